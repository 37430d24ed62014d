//! RON dumps, written and read back: `(version: 1, program: Core((...)))`.
//!
//! The version comes first, and a dump of another version is refused before the rest is parsed.
//! The serialised form of every IR type is part of the format. A new field needs a default; any
//! other change needs a new version, and a reader for the old one.

use crate::database::{Database, Project};
use front::Options;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::stage::Ir;
use passes::registry::AnyProgram;
use ron::error::{Error, SpannedError};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const VERSION: u64 = 1;
/// What the large stack holds. One level of `core` statements takes about six.
const DEEPEST_NESTING: usize = 100_000;
const LINE_LENGTH: usize = 100;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Dump {
    version: Version1,
    program: AnyProgram,
}

/// The first field of a stored file. Any other number is refused.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "u64", into = "u64")]
pub struct Version1;

pub(super) fn write(program: &AnyProgram) -> Result<String, Diagnostic> {
    let dump = Dump { version: Version1, program: program.clone() };
    to_text("A stage that psqc can read back.", &dump)
}

/// `value` as RON, under a `heading` that says what it is.
pub fn to_text(heading: &str, value: &impl Serialize) -> Result<String, Diagnostic> {
    let on_one_line = ron::ser::PrettyConfig::new().depth_limit(0);
    let text = options().to_string_pretty(value, on_one_line).map_err(|error| match error {
        Error::ExceededRecursionLimit => {
            Diagnostic::error(None, "the program is nested too deeply for a RON dump")
        }
        error => Diagnostic::fault(format!("cannot write RON: {error}")),
    })?;
    Ok(format!("// {heading}\n{}\n", break_lines(&text)))
}

/// What `text` holds, or else `:line:column: problem`.
pub fn from_text<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    options().from_str(text).map_err(|SpannedError { code, span }| {
        let problem = match code {
            Error::ExceededRecursionLimit => "it is nested too deeply".to_owned(),
            Error::Message(message) => message,
            _ if span.end.line >= text.lines().count() && !text.trim_end().ends_with("\n)") => {
                "it ends too early".to_owned()
            }
            code => code.to_string(),
        };
        format!(":{}:{}: {problem}", span.end.line, span.end.col)
    })
}

pub(crate) fn is_dump(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron"))
}

/// The project that goes on from the one dump in `paths`.
pub(crate) fn load(
    db: &Database,
    paths: &[PathBuf],
    front: Options,
) -> Result<Project, Diagnostic> {
    let [path] = paths else {
        return Err(Diagnostic::error(
            None,
            "a dump is a whole program, so it must be the only file",
        ));
    };
    let refuse = |problem: String| {
        Diagnostic::error(None, format!("cannot load the dump {}{problem}", path.display()))
    };
    let text = front::read_text(path)?;
    let Dump { program, .. } = from_text(&text).map_err(refuse)?;
    project(db, program, front).map_err(refuse)
}

/// The project that goes on from a stage that was read from a file, or else `: problem`.
pub fn project(db: &Database, program: AnyProgram, front: Options) -> Result<Project, String> {
    at_any_stage!(&program, stage => stage.validate())
        .map_err(|invalid| format!(": it is damaged: {invalid}"))?;
    let sources = match &program {
        AnyProgram::Ast(program) => Some(program.sources.clone()),
        AnyProgram::Mir(program) => Some(program.sources.clone()),
        lowered => lowered.origins().map(|origins| origins.sources.clone()),
    };
    Ok(Project::of_dump(db, sources.unwrap_or_default(), front, program))
}

fn options() -> ron::Options {
    ron::Options::default().with_recursion_limit(DEEPEST_NESTING)
}

/// Gives each part of a bracket that is too long a line of its own. Numbers fill their lines.
fn break_lines(flat: &str) -> String {
    let (bytes, ends) = (flat.as_bytes(), group_ends(flat));
    let (mut text, mut line_start) = (String::new(), 0);
    // For each open bracket, whether its contents start on a new line.
    let (mut open, mut depth, mut at) = (Vec::new(), 0, 0);
    while at < flat.len() {
        let column = text.len() - line_start;
        let (mut end, mut before, mut after) = (at + 1, false, false);
        match bytes[at] {
            b'"' => end = ends[at] as usize,
            b'(' | b'[' | b'{' if column + ends[at] as usize - at < LINE_LENGTH => {
                end = ends[at] as usize
            }
            b'(' | b'[' | b'{' => {
                after = ends[at + 1] + 1 != ends[at] && ends[at] as usize != at + 2;
                open.push(after);
                depth += usize::from(after);
            }
            b')' | b']' | b'}' => {
                before = open.pop() == Some(true);
                depth -= usize::from(before);
            }
            b',' => {
                let joins_numbers = bytes[at - 1].is_ascii_digit()
                    && flat[at + 1..].trim_start().starts_with(|c: char| c.is_ascii_digit());
                after = !joins_numbers || column > LINE_LENGTH - 10;
            }
            b' ' if text.ends_with([' ', '\n']) => {
                at = end;
                continue;
            }
            _ => {}
        }
        for (new_line, part) in [(before, &flat[at..end]), (after, "")] {
            if new_line {
                line_start = text.len() + 1;
                text += &format!("\n{:1$}", "", 2 * depth.min(16));
            }
            text += part;
        }
        at = end;
    }
    text
}

/// At each bracket or quote that opens, the offset just after the one that closes it.
fn group_ends(flat: &str) -> Vec<u64> {
    let (mut ends, mut open) = (vec![0; flat.len()], Vec::new());
    let (mut bytes, mut is_quoted) = (flat.bytes().enumerate(), false);
    while let Some((at, byte)) = bytes.next() {
        match (byte, is_quoted) {
            (b'\\', true) => drop(bytes.next()),
            (b'(' | b'[' | b'{' | b'"', false) => open.push(at),
            (b')' | b']' | b'}', false) | (b'"', true) => {
                ends[open.pop().expect("RON is balanced")] = at as u64 + 1
            }
            _ => {}
        }
        is_quoted ^= byte == b'"';
    }
    ends
}

impl TryFrom<u64> for Version1 {
    type Error = String;

    fn try_from(version: u64) -> Result<Self, String> {
        match version {
            VERSION => Ok(Self),
            ..VERSION => Err(format!("there is no format version {version}")),
            _ => Err(format!(
                "it has format version {version}, which needs a newer psqc; this one reads up to \
                 version {VERSION}"
            )),
        }
    }
}

impl From<Version1> for u64 {
    fn from(_: Version1) -> u64 {
        VERSION
    }
}
