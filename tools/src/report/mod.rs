//! A verdict, for people and for scripts.

mod json;
mod text;
pub(crate) mod values;

pub(crate) use json::{Extras, json};
pub(crate) use text::text;

use compiler::verify::{Report, Verdict};

pub(crate) const VIOLATED: u8 = 10;
pub(crate) const UNDECIDED: u8 = 5;
pub(crate) const FAULT: u8 = 6;

pub(crate) fn exit_code(report: &Report) -> u8 {
    match report.verdict {
        Verdict::Proved => 0,
        Verdict::Violated => VIOLATED,
        Verdict::Bounded | Verdict::Vacuous | Verdict::Unknown => UNDECIDED,
        Verdict::Error if report.is_fault() => FAULT,
        Verdict::Error => 2,
    }
}
