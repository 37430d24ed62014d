//! What GCC's flags mean. Each is honoured, known to be harmless, or refused.

use super::harmless;
use front::{DataModel, Flag, Standard};
use ir_specs::ast::Language;
use ir_specs::diagnostic::Diagnostic;
use std::collections::{BTreeSet, VecDeque};
use std::path::Path;

/// More than any build has, and an end to those that name each other.
const MOST_RESPONSE_FILES: usize = 200;

/// The flags that do no more than these.
#[rustfmt::skip]
const ABBREVIATIONS: [(&str, &str); 14] = [
    ("-pthread", "-D_REENTRANT"), ("-mmmx", "-D__MMX__"), ("-msse", "-mmmx -D__SSE__"), ("-msse2", "-msse -D__SSE2__"),
    ("-fno-exceptions", "-U__EXCEPTIONS -U__cpp_exceptions"), ("-fno-rtti", "-U__GXX_RTTI -U__cpp_rtti"),
    ("-fPIC", "-U__PIE__ -U__pie__"), ("-fpic", "-fPIC -D__PIC__ -D__pic__"),
    ("-fno-PIE", "-fPIC -U__PIC__ -U__pic__"), ("-fno-pie", "-fno-PIE"), ("-fno-PIC", "-fno-PIE"),
    ("-fno-pic", "-fno-PIE"), ("-fno-signed-char", "-funsigned-char"), ("-fno-unsigned-char", "-fsigned-char"),
];

#[derive(Clone, Default)]
pub(super) struct Meaning {
    pub(super) flags: Vec<Flag>,
    pub(super) data_model: Option<DataModel>,
    pub(super) is_char_unsigned: Option<bool>,
    /// What `-x` names.
    pub(super) language: Option<String>,
    /// Whether `-ansi` is given, which for C++ names a standard that psqc cannot honour.
    is_ansi: bool,
    /// The words that are no flags.
    pub(super) operands: Vec<String>,
    /// Those that psqc cannot honour, and that no later one has taken back.
    pub(super) refused: Vec<String>,
    /// The [`subject`] of each flag.
    subjects: BTreeSet<String>,
}

impl Meaning {
    /// Of `words`, for a compiler that runs in `directory`.
    pub(super) fn of(words: &[String], directory: &Path) -> Result<Self, Diagnostic> {
        let (mut meaning, mut response_files) = (Self::default(), 0);
        let mut pending: VecDeque<String> = words.iter().cloned().collect();
        while let Some(word) = pending.pop_front() {
            let error = |problem| Diagnostic::error(None, format!("`{word}` {problem}"));
            let replacement: Vec<String> = if let Some(path) = word.strip_prefix('@') {
                response_files += 1;
                if response_files > MOST_RESPONSE_FILES {
                    return Err(error("leads to response files without end"));
                }
                let text = front::read_text(&directory.join(path))?.replace("\r\n", "\n");
                shlex::split(&text).ok_or_else(|| error("has a quotation that is never closed"))?
            } else if let Some(list) = word.strip_prefix("-Wp,") {
                // The preprocessor's own `-MD` has a file, as the driver's `-MF` does.
                let each = list.split(',');
                each.map(|one| if ["-MD", "-MMD"].contains(&one) { "-MF" } else { one }.into())
                    .collect()
            } else if let Some((_, long)) = ABBREVIATIONS.iter().find(|(short, _)| *short == word) {
                long.split(' ').map(Into::into).collect()
            } else {
                meaning
                    .take(&word, &mut pending, directory)
                    .ok_or_else(|| error("needs a value"))?;
                continue;
            };
            replacement.into_iter().rev().for_each(|word| pending.push_front(word));
        }
        Ok(meaning)
    }

    /// Fails on a flag that is refused, unless the `later` ones take it back.
    pub(super) fn require_honoured(&self, later: &Self, place: &str) -> Result<(), Diagnostic> {
        let Some(flag) = self.refused.iter().find(|flag| !later.subjects.contains(&subject(flag)))
        else {
            return Ok(());
        };
        let help = match subject(flag).as_str() {
            "-std" | "-std++" => {
                "it reads C90 to C17, `c2x` and C++11 to C++17; the last `-std=` counts".into()
            }
            "-march" => "it has the macros of `-march=x86-64`; the last `-march=` counts".into(),
            "--target" => "it models x86; `--cflags=--target=x86_64-linux-gnu` reads it so, and \
                `-m32` and `-funsigned-char` adjust that"
                .into(),
            "-fasm" | "-fgnu-keywords" => "`-std=` decides which words are keywords".into(),
            "-fwrapv" => "`-fno-wrapv --no-check overflow` lets signed arithmetic wrap".into(),
            subject if subject.starts_with("-f") || subject.starts_with("-m") => {
                let negated = format!("{}no-{}", &subject[..2], &subject[2..]);
                let opposite = if flag.starts_with(&negated) { subject } else { &negated };
                format!("it may change what the program means; a later `{opposite}` takes it back")
            }
            _ => "it may change what the program means".into(),
        };
        Err(Diagnostic::error(None, format!("psqc cannot honour `{flag}`{place}")).with_help(help))
    }

    /// `None` if `word` needs a value, and `rest` has none.
    fn take(&mut self, word: &str, rest: &mut VecDeque<String>, directory: &Path) -> Option<()> {
        let with_value = ["-D", "-U", "-x"].iter().chain(&Flag::WITH_PATH);
        let mut with_value = with_value.chain(&harmless::WITH_VALUE).copied();
        if !["-include-pch", "-I-"].contains(&word)
            && let Some(flag) = with_value.find(|flag| word.starts_with(flag))
        {
            let value = if word == flag { rest.pop_front()? } else { word[flag.len()..].into() };
            match flag {
                _ if value.is_empty() => return None,
                "-D" => self.flags.push(Flag::Define(value)),
                "-U" => self.flags.push(Flag::Undefine(value)),
                "-x" => self.language = Some(value),
                _ if Flag::WITH_PATH.contains(&flag) => {
                    self.flags.push(located(flag, &value, directory))
                }
                _ => {}
            }
            return Some(());
        }
        let own = subject(word);
        let is_taken_back = |flag: &String| subject(flag) == own;
        self.refused.retain(|flag| !is_taken_back(flag));
        match word {
            "-m32" => self.data_model = Some(DataModel::Ilp32),
            "-m64" => self.data_model = Some(DataModel::Lp64),
            "-funsigned-char" => self.is_char_unsigned = Some(true),
            "-fsigned-char" => self.is_char_unsigned = Some(false),
            "-ansi" => {
                self.is_ansi = true;
                rest.push_front("-std=c90".into());
            }
            "-fhosted" => self.flags.retain(|flag| *flag != Flag::Freestanding),
            "-trigraphs" => self.flags.push(Flag::Trigraphs),
            "-ffreestanding" => self.flags.push(Flag::Freestanding),
            _ if let Some(standard) = word.strip_prefix("-std=").and_then(Standard::named) => {
                self.flags.push(Flag::Standard(standard))
            }
            _ if !word.starts_with('-') => self.operands.push(word.into()),
            _ if harmless::is_harmless(word) => {}
            _ => self.refused.push(word.into()),
        }
        self.subjects.insert(own);
        Some(())
    }

    /// Refuses what does not suit a file whose extension, by which psqc goes, says `language`.
    pub(super) fn require_language(&mut self, language: Language) {
        let own = if language == Language::Cpp { "c++" } else { "c" };
        let other = self.language.as_ref().filter(|&named| named != own && named != "none");
        self.refused.extend(other.map(|named| format!("-x {named}")));
        if self.is_ansi && language == Language::Cpp && !self.subjects.contains("-std++") {
            self.refused.push("-std=c++98".into());
        }
    }
}

/// What `flag` decides, so that a later flag with the same subject takes its place.
fn subject(flag: &str) -> String {
    match flag.split('=').next().unwrap_or_default() {
        "-std" if flag.contains("++") => "-std++".into(),
        name => name.replacen("-fno-", "-f", 1).replacen("-mno-", "-m", 1),
    }
}

fn located(flag: &'static str, path: &str, directory: &Path) -> Flag {
    let within = Flag::Path(flag, super::database::shortened(&directory.join(path)));
    // A header that is not in the directory is looked for as `#include` does.
    let is_searched = within.is_prefix() && !directory.join(path).exists();
    if is_searched || directory == Path::new("") { Flag::Path(flag, path.into()) } else { within }
}
