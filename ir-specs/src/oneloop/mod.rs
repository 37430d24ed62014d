//! The paper's one-loop program: one simultaneous assignment to all variables, keyed on `pc`.
//!
//! It is stored by value of `pc`, which is how invariants are found, and printed by variable, as
//! the paper does. Every variable starts at zero, and `pc` at the first location.

mod draw;
mod interpret;
mod print;
mod validate;

pub use interpret::Machine;

use crate::origin::{CheckId, InputId, Origins};
use crate::source::Span;
use crate::term::{Term, Terms, Var};
use crate::value::Scalar;
use cranelift_entity::{EntityRef, PrimaryMap};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

entity!(
    /// A value of `pc`, other than the one for a run that has ended.
    Location,
    "L"
);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Program {
    #[serde(with = "crate::entity::table")]
    pub steps: PrimaryMap<Location, Step>,
    /// The paper's `primary` variables, which are arbitrary afresh in every step.
    pub primaries: BTreeMap<InputId, Var>,
    /// Variables of which only the bits of a narrower type are kept from step to step.
    pub narrowed: BTreeMap<Var, Scalar>,
    pub terms: Terms,
    pub origins: Arc<Origins>,
}

/// What happens when `pc` is at one location. Terms read the state from before the step.
///
/// At most one of the conditions in `jumps`, `failures` and `finishes` holds. Where none does, an
/// assumption has blocked the run. Only a jump lets it go on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    /// The statement that it begins with.
    pub span: Span,
    /// Other variables keep their values.
    pub updates: BTreeMap<Var, Term>,
    pub jumps: BTreeMap<Location, Term>,
    pub failures: BTreeMap<CheckId, Term>,
    pub finishes: Term,
    /// The inputs that the step may use up, and when it does.
    pub uses: BTreeMap<InputId, Term>,
}

impl Program {
    /// Where every run starts.
    pub fn entry(&self) -> Location {
        Location::new(0)
    }

    /// The variables that hold state: all that a step reads or updates, less the primaries.
    pub fn registers(&self) -> BTreeSet<Var> {
        let read = self.terms.support(self.steps.values().flat_map(Step::terms));
        let updated = self.steps.values().flat_map(|step| step.updates.keys().copied());
        let mut registers: BTreeSet<Var> = updated.chain(read).collect();
        for primary in self.primaries.values() {
            registers.remove(primary);
        }
        registers
    }
}

impl Step {
    /// The conditions, which is every term but those of `updates`.
    pub fn conditions(&self) -> impl Iterator<Item = Term> + '_ {
        let listed = self.jumps.values().chain(self.failures.values()).chain(self.uses.values());
        listed.copied().chain([self.finishes])
    }

    pub fn terms(&self) -> impl Iterator<Item = Term> + '_ {
        self.updates.values().copied().chain(self.conditions())
    }

    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        (self.updates.values_mut().chain(self.jumps.values_mut()))
            .chain(self.failures.values_mut().chain(self.uses.values_mut()))
            .chain([&mut self.finishes])
    }
}
