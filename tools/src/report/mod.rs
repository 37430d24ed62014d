//! A verdict, for people and for scripts.

pub(crate) mod coverage;
mod json;
mod sarif;
mod text;
pub(crate) mod values;

pub(crate) use json::json;
pub(crate) use sarif::sarif;
pub(crate) use text::{inputs, summary, text};

use verify::{Report, Verdict};

pub(crate) const VIOLATED: u8 = 10;
pub(crate) const UNDECIDED: u8 = 5;
pub(crate) const FAULT: u8 = 6;

/// The parts of a report that only a flag adds.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extras {
    pub(crate) stats: bool,
    pub(crate) invariants: bool,
    pub(crate) each_check: bool,
}

pub(crate) fn exit_code(report: &Report) -> u8 {
    match report.verdict {
        Verdict::Proved => 0,
        Verdict::Violated => VIOLATED,
        Verdict::Bounded | Verdict::Vacuous | Verdict::Unknown => UNDECIDED,
        Verdict::Error if report.is_fault() => FAULT,
        Verdict::Error => 2,
    }
}
