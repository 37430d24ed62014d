//! What the text forms of all stages share.

use crate::origin::{CheckId, Origins};
use crate::source::{FileId, Sources, Span};
use crate::stage::Ir;
use crate::term::Var;
use crate::term::print::Printer;
use crate::value::Scalar;
use std::collections::BTreeMap;
use std::fmt::Display;

/// The most characters of source text that a dump quotes in one place.
pub(crate) const QUOTE_LENGTH: usize = 60;

/// In the alternate text form, `{:#}`, these enclose the place that the next lines came from.
/// Users' text is printed without control characters, so it cannot imitate them.
const MARK: [char; 2] = ['\u{1}', '\u{2}'];

/// The lines of a program's text form, each with the start of the statement that it came from.
/// Stages below `cfg` have no statements.
pub fn located_lines(program: &dyn Display) -> Vec<(String, Option<Span>)> {
    let mut place = None;
    let locate = |line: &str| {
        let (mut text, mut rest) = (String::new(), line);
        while let Some((before, marked)) = rest.split_once(MARK[0]) {
            let (mark, after) = marked.split_once(MARK[1]).unwrap_or(("", marked));
            place = mark.split_once(':').and_then(|(file, start)| {
                let start = start.parse().ok()?;
                Some(Span(FileId::from_u32(file.parse().ok()?), start, start))
            });
            text += before;
            rest = after;
        }
        text += rest;
        if matches!(text.trim_start_matches([' ', '|']), "" | "}" | "} else {") {
            place = None;
        }
        (text, place)
    };
    format!("{program:#}").lines().map(locate).collect()
}

/// What [`located_lines`] reads, if `is_wanted`.
pub(crate) fn mark(is_wanted: bool, place: Option<Span>) -> String {
    if !is_wanted {
        return String::new();
    }
    let place = place.map(|span| format!("{}:{}", span.file().as_u32(), span.1));
    format!("{}{}{}", MARK[0], place.unwrap_or_default(), MARK[1])
}

/// The stage, the first file and the bounds.
pub(crate) fn title<P: Ir>(_: &P, origins: &Origins) -> String {
    format!("{} of {}, at {}", P::STAGE.name(), first_file(&origins.sources), origins.bounds)
}

pub(crate) fn first_file(sources: &Sources) -> String {
    let name = sources.files.values().next().map_or("nothing", |file| &file.name);
    on_one_line(name)
}

/// `text` with nothing in it that could end a comment.
pub(crate) fn on_one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// The line and the text of a statement.
pub(crate) fn quote(sources: &Sources, span: Span) -> String {
    format!("{}: {}", sources.line(span), sources.summary(span, QUOTE_LENGTH))
}

/// Two spaces a level, up to a limit that keeps the text linear however deep the program is.
pub(crate) fn indentation(depth: usize) -> String {
    "  ".repeat(depth.min(24))
}

/// `int8 a[4]`, or `int8 i : uint3` where only the bits of a narrower type are kept.
pub(crate) fn declaration(
    printer: &Printer,
    variable: Var,
    narrowed: &BTreeMap<Var, Scalar>,
) -> String {
    let ty = &printer.terms[variable].ty;
    let dimensions: String = ty.dimensions.iter().map(|length| format!("[{length}]")).collect();
    let stored = narrowed.get(&variable).map_or(String::new(), |stored| format!(" : {stored}"));
    format!("{} {}{dimensions}{stored}", ty.scalar, printer.name(variable))
}

impl Origins {
    /// The outputs of a circuit, and then its two other conditions, each with its label.
    pub(crate) fn named_conditions<T: Copy>(
        &self,
        outputs: &BTreeMap<CheckId, T>,
        finishes: T,
        continues: T,
    ) -> Vec<(String, T)> {
        let names = self.check_names();
        let outputs =
            outputs.iter().map(|(&check, &root)| (format!("output {}", names[check]), root));
        outputs.chain([("finishes".into(), finishes), ("continues".into(), continues)]).collect()
    }
}
