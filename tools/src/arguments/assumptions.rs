//! The flags that lift assumptions, or keep them.

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser};
use ir_specs::assumption::Assumption;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::CheckKind;
use ir_specs::value::MAX_LENGTH;
use std::collections::BTreeSet;

const ASSUMPTIONS: &str = "Assumptions";

#[derive(Args, Clone)]
pub(super) struct AssumptionFlags {
    /// Lift every assumption, and turn on every check
    #[arg(long, help_heading = ASSUMPTIONS)]
    strict: bool,
    /// Lift an assumption
    #[arg(long, value_name = "NAME", help_heading = ASSUMPTIONS, value_delimiter = ',', value_parser = names())]
    no_assume: Vec<String>,
    /// Keep an assumption, in spite of --strict and of the second look after a proof
    #[arg(long, value_name = "NAME", help_heading = ASSUMPTIONS, value_delimiter = ',', value_parser = names(), hide_possible_values = true)]
    assume: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ArraySize {
    Fixed(u64),
    Any,
}

impl AssumptionFlags {
    /// A name beats `all`, which beats `--strict`. A size or a check that the user gives beats both.
    pub(super) fn lifted(
        &self,
        array_size: Option<ArraySize>,
        unchecked: &[CheckKind],
    ) -> Result<BTreeSet<Assumption>, Diagnostic> {
        let mut named = self.no_assume.clone();
        named.extend(
            (array_size == Some(ArraySize::Any)).then(|| Assumption::ArraySize.name().into()),
        );
        if let Some(name) = named.iter().find(|name| self.assume.contains(name)) {
            return Err(Diagnostic::error(None, format!("`{name}` is both kept and lifted")));
        }
        let mut kept = self.kept(unchecked);
        kept.extend(array_size.map(|_| Assumption::ArraySize));
        let lifts_all = self.strict || named.iter().any(|name| name == "all");
        let is_lifted = |one: &Assumption| {
            named.iter().any(|name| name == one.name()) || lifts_all && !kept.contains(one)
        };
        Ok(Assumption::ALL.iter().copied().filter(is_lifted).collect())
    }

    /// Those that the user has confirmed, by name or by turning their check off.
    pub(super) fn kept(&self, unchecked: &[CheckKind]) -> BTreeSet<Assumption> {
        let is_kept = |one: &Assumption| {
            self.assume.iter().any(|name| name == one.name() || name == "all")
                || one.check().is_some_and(|kind| unchecked.contains(&kind))
        };
        Assumption::ALL.iter().copied().filter(is_kept).collect()
    }

    /// The kinds of check that these flags turn on.
    pub(super) fn checks(
        &self,
        lifted: &BTreeSet<Assumption>,
        unchecked: &[CheckKind],
    ) -> impl Iterator<Item = CheckKind> {
        let is_assumed = |kind| Assumption::ALL.iter().any(|one| one.check() == Some(kind));
        let others = CheckKind::ALL.into_iter();
        let others = others
            .filter(move |&kind| self.strict && !is_assumed(kind) && !unchecked.contains(&kind));
        lifted.iter().filter_map(|one| one.check()).chain(others)
    }
}

fn names() -> PossibleValuesParser {
    let each = Assumption::ALL.iter().map(|one| PossibleValue::new(one.name()).help(one.summary()));
    PossibleValuesParser::new(each.chain([PossibleValue::new("all")]))
}

pub(super) fn array_size(text: &str) -> Result<ArraySize, String> {
    match text.parse() {
        Ok(size @ 1..=MAX_LENGTH) => Ok(ArraySize::Fixed(size)),
        _ if text == "any" => Ok(ArraySize::Any),
        _ => Err(format!("expected `any`, or a number from 1 to {MAX_LENGTH}")),
    }
}
