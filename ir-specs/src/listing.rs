//! What the text forms of all stages share.

use crate::origin::{CheckId, Origins};
use crate::source::{Sources, Span};
use crate::stage::Ir;
use crate::term::Var;
use crate::term::print::Printer;
use crate::value::Scalar;
use std::collections::BTreeMap;

/// The most characters of source text that a dump quotes in one place.
pub(crate) const QUOTE_LENGTH: usize = 60;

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
