//! A harness that makes the user's own program, under its own compiler, take a counterexample.
//!
//! The harness knows inputs by name: each function that gives arbitrary values has a queue of
//! them, and each part of an entry's parameters has a value.

mod c;
mod c_objects;
mod fill;
mod java;

use super::Subject;
use driver::database;
use ir_specs::ast::{self, FunctionId, Language};
use ir_specs::origin::{CheckKind, Event};
use ir_specs::source::Span;
use ir_specs::value::Value;
use ir_specs::word::Word;
use passes::settings::Settings;
use std::collections::BTreeMap;
use std::path::Path;
use verify::{Counterexample, InputValue};

/// The most names that a caveat lists.
const MOST_NAMES: usize = 5;

pub(super) struct Harness {
    pub(super) text: String,
    /// Why the real run may differ. The text says so too.
    pub(super) caveats: Vec<String>,
}

/// What both languages' harnesses are made from.
struct Replay<'a> {
    program: &'a ast::Program,
    run: &'a Counterexample,
    entry: FunctionId,
    array_size: u64,
    options: &'a front::Options,
    /// The files that a compiler is given.
    files: Vec<String>,
    /// Where the harness will be.
    path: String,
    /// The inputs that the harness does not give yet, by name, each in the order of use.
    inputs: BTreeMap<String, Vec<InputValue>>,
    caveats: Vec<String>,
}

/// The harness for `run`, to be saved at `path`, or why there is none.
pub(super) fn harness(
    subject: &Subject,
    run: &Counterexample,
    path: &Path,
) -> Result<Harness, String> {
    let Subject { db, project, settings } = subject;
    let program = database::ast(db, *project).program.filter(|_| project.dump(db).is_none());
    let program = program.ok_or("a dump is no program that a compiler takes")?;
    let settings =
        Settings { entry: run.entry.clone().or(settings.entry.clone()), ..settings.clone() };
    let entries = passes::ast::entries(&program, &settings).map_err(|error| error.message)?;
    let [entry] = entries[..] else { return Err("several entries have the same name".to_owned()) };
    let mut replay = Replay {
        program: &program,
        run,
        entry,
        array_size: settings.array_size,
        options: project.options(db),
        files: project.files(db).iter().map(|file| file.name(db).clone()).collect(),
        path: path.display().to_string(),
        inputs: BTreeMap::new(),
        caveats: Vec::new(),
    };
    replay.gather_inputs();
    replay.add_general_caveats();
    let text = match program.language {
        Language::C | Language::Cpp => c::harness(&mut replay),
        Language::Java => java::harness(&mut replay),
        Language::Psq => return Err("PSQ has no compiler but psqc".to_owned()),
    };
    Ok(Harness { text, caveats: replay.caveats })
}

impl Replay<'_> {
    fn gather_inputs(&mut self) {
        let (inputs, is_complete) = super::all_inputs(self.run);
        if !is_complete {
            self.caveat("the run is so long that its last inputs are left zero");
        }
        for input in inputs {
            self.inputs.entry(input.name.clone()).or_default().push(input);
        }
    }

    fn add_general_caveats(&mut self) {
        if let Some(width) = self.options.int_width.filter(|&width| width != 32) {
            self.caveat(format!("the run is for `--width {width}`, and a real `int` has 32 bits"));
        }
        if !self.options.lifted.is_empty() {
            self.caveat(
                "the run may break a lifted assumption, which the harness does not bring about",
            );
        }
        match self.kind() {
            Some(CheckKind::Pre | CheckKind::Post | CheckKind::Invariant) => {
                self.caveat("the run breaks a contract, which compiled code does not check");
            }
            Some(CheckKind::Termination) => {
                self.caveat("the run never ends, and inputs after those given here are zero");
            }
            _ => {}
        }
        let texts = self.program.sources.files.values().map(|file| &file.text);
        let mut lines = texts.flat_map(|text| text.lines()).map(str::trim_start);
        if lines.any(|line| ["@pre", "@post", "@invariant"].iter().any(|at| line.starts_with(at))) {
            self.caveat("no compiler takes `@pre`, `@post` or `@invariant`, so comment them out");
        }
    }

    fn kind(&self) -> Option<CheckKind> {
        if let Event::Failure(kind) = self.run.check.event { Some(kind) } else { None }
    }

    fn caveat(&mut self, text: impl Into<String>) {
        self.caveats.push(text.into());
    }

    /// The comment at the top. No input is given after this.
    fn header(&mut self, command: &str) -> String {
        let left = self.inputs.iter().filter(|(_, uses)| !uses.is_empty());
        let mut names: Vec<String> = left.map(|(name, _)| format!("`{name}`")).collect();
        if names.len() > MOST_NAMES {
            names.splice(MOST_NAMES.., ["others".to_owned()]);
        }
        if !names.is_empty() {
            self.caveat(format!(
                "the run chooses values that no harness can force, such as those of uninitialised \
                 memory or undefined operations: {}",
                names.join(", ")
            ));
        }
        let check = &self.run.check;
        let mut lines = vec![
            format!("A replay, by psqc, of a run that fails at {}:", self.place(check.span)),
            format!("{}.", check.message),
            String::new(),
            "Build and run it from the directory in which psqc ran:".to_owned(),
            format!("$ {command}"),
        ];
        for caveat in &self.caveats {
            lines.extend([String::new(), format!("The real run may differ: {caveat}.")]);
        }
        // Both languages let a backslash end a comment or extend it: `\u000a`, or at a line's end,
        // where this text never has one.
        let safe = |line: &String| line.replace(char::is_control, " ").replace("\\u", "\\\\u");
        lines.iter().map(|line| format!("// {}", safe(line)).trim_end().to_owned() + "\n").collect()
    }

    fn place(&self, span: Span) -> String {
        self.program.sources.position(span).to_string()
    }

    /// Every identifier of the sources, comments included.
    fn words(&self) -> std::collections::BTreeSet<String> {
        let texts = self.program.sources.files.values().map(|file| &file.text);
        let words =
            texts.flat_map(|text| text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'));
        words.collect::<std::collections::BTreeSet<_>>().into_iter().map(str::to_owned).collect()
    }
}

/// The elements of an input in order, as values that each repeat so many times.
fn runs(input: &InputValue) -> Vec<(Word, u64)> {
    let array = match &input.value {
        Value::Word(word) => return vec![(*word, 1)],
        Value::Array(array) => array,
    };
    let (mut runs, mut next, length) = (Vec::new(), 0, input.ty.length());
    for (index, word) in array.cells().take_while(|&(index, _)| u64::from(index) < length) {
        runs.extend([(array.fill(), u64::from(index) - next), (word, 1)]);
        next = u64::from(index) + 1;
    }
    runs.push((array.fill(), length - next));
    runs.retain(|&(_, count)| count > 0);
    runs
}

/// The elements of all `inputs` in order, as numbers that each repeat so many times.
fn queue(inputs: &[InputValue]) -> Vec<(i128, u64)> {
    let mut queue: Vec<(i128, u64)> = Vec::new();
    for input in inputs {
        for (word, count) in runs(input) {
            // The bits of a `double` must fit a `long`.
            let is_signed = input.ty.scalar.is_signed() || input.ty.scalar.format().is_some();
            let number = word.resize(128, is_signed).signed();
            match queue.last_mut() {
                Some((last, repeats)) if *last == number => *repeats += count,
                _ => queue.push((number, count)),
            }
        }
    }
    queue
}

/// `word` as one word of a shell command, which no program takes for a flag.
fn quoted_path(path: &str) -> String {
    quoted(&if path.starts_with(['-', '@']) { format!("./{path}") } else { path.to_owned() })
}

fn quoted(word: &str) -> String {
    shlex::try_quote(word).map_or_else(|_| "''".to_owned(), |word| word.into_owned())
}
