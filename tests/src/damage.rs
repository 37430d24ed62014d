//! Fuzzing of the readers: good files are damaged, and must give errors or a valid program.

use crate::command::Scratch;
use crate::pick;
use driver::database::{self, Build, Database};
use fastrand::Rng;
use ir_specs::diagnostic::Severity;
use ir_specs::stage::{Ir, Stage};
use passes::settings::Settings;
use std::path::Path;

/// Each reader, by the folder of the tests that holds its samples and by their extensions.
pub const READERS: [(&str, &str, &[&str]); 6] = [
    ("psq", "cases", &["psq"]),
    ("c", "cases", &["c"]),
    ("cpp", "cases", &["cpp"]),
    ("java", "cases", &["java"]),
    ("annotations", "cases/contracts", &["c", "java"]),
    ("ron", "fixtures/version-1", &["ron"]),
];

const ODDITIES: [&str; 24] = [
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    "\"",
    "'",
    "/*",
    "//@ ",
    "\\",
    "@",
    "\0",
    "é",
    "\u{201c}",
    "𝄞",
    "\r",
    "-",
    "0",
    "0x",
    "128",
    "4294967295",
    "18446744073709551616",
    "170141183460469231731687303715884105727",
];

/// The extension and the text of each sample.
pub struct Samples(Vec<(&'static str, String)>);

impl Samples {
    /// Those of one of [`READERS`].
    pub fn of(reader: &str) -> Option<Self> {
        let (_, folder, extensions) = READERS.into_iter().find(|(name, ..)| *name == reader)?;
        let (mut pending, mut samples) =
            (vec![Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)], Vec::new());
        while let Some(path) = pending.pop() {
            pending
                .extend(path.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()));
            let extension =
                extensions.iter().find(|&&own| path.extension().is_some_and(|end| end == own));
            samples.extend(extension.copied().zip(std::fs::read_to_string(&path).ok()));
        }
        samples.sort();
        Some(Self(samples))
    }

    /// The extension and the text of a damaged sample.
    pub fn damaged(&self, seed: u64) -> (&'static str, String) {
        let random = &mut Rng::with_seed(seed);
        let [(extension, text), (_, other)] =
            [(); 2].map(|()| &self.0[random.usize(..self.0.len())]);
        let (mut words, foreign) = (words(text), words(other));
        for _ in 0..pick(random, &[1, 1, 1, 2, 2, 3, 8]) {
            let at = random.usize(..words.len());
            let end = (at + random.usize(1..12)).min(words.len());
            let from = random.usize(..foreign.len());
            match random.u8(..12) {
                0 => drop(words.drain(at.max(1)..end.max(1))),
                1 => words.truncate(at + 1),
                2 => words.insert(at, pick(random, &ODDITIES)),
                3 => words[at] = pick(random, &ODDITIES),
                4 => drop(
                    words.splice(at..at, foreign[from..].iter().copied().take(random.usize(1..30))),
                ),
                5 => drop(words.splice(at..at, words[at..end].repeat(pick(random, &[1, 2, 40])))),
                // A word of the same class often leaves a program that reaches the later phases.
                _ => {
                    let pool = if random.bool() { &foreign } else { &words };
                    let alike = pool.iter().copied().filter(|word| class(word) == class(words[at]));
                    words[at] = random.choice(alike.collect::<Vec<_>>()).unwrap_or(foreign[from]);
                }
            }
        }
        (extension, words.concat())
    }
}

/// Reads the file and lowers it. It panics at a fault, and says whether the file was a program.
pub fn read(scratch: &Scratch, extension: &str, text: &str) -> bool {
    let (db, paths) = (Database::default(), [scratch.write(format!("damaged.{extension}"), text)]);
    let Ok(project) = driver::input::load(&db, &paths, Default::default()) else { return false };
    if let Some(program) = database::ast(&db, project).program {
        program.validate().expect("a front end gives a valid `ast`");
    }
    let settings = Settings { width: 8, array_size: 2, ..Settings::default() };
    let stage =
        project.dump(&db).as_ref().map_or(Stage::Core, |dump| dump.stage().max(Stage::Netlist));
    let compiled = database::compile(&db, Build::new(&db, project, settings), stage);
    for found in &compiled.diagnostics {
        assert_ne!(found.severity, Severity::Fault, "{found:?}");
        assert!(found.span.is_none_or(|span| project.sources(&db).contains(span)), "{found:?}");
    }
    compiled.program.is_some()
}

fn words(text: &str) -> Vec<&str> {
    let (mut words, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
        let length = (rest.len() - rest.trim_start_matches(is_letter).len()).max(first.len_utf8());
        let after = rest[length..].trim_start_matches(' ');
        words.push(&rest[..rest.len() - after.len()]);
        rest = after;
    }
    words
}

fn class(word: &str) -> [bool; 4] {
    [char::is_numeric, char::is_uppercase, char::is_alphabetic, |first| {
        "+-*/%<>&|^!~".contains(first)
    }]
    .map(|test| word.starts_with(test))
}
