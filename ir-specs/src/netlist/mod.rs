//! A word-level sequential circuit: inputs, registers, memories and one output for each check.
//!
//! `pc` is a register like any other. Every register resets to zero.

mod draw;
mod interpret;
mod print;
mod validate;

use crate::origin::{CheckId, InputId, Origins};
use crate::term::{Term, Terms, Var};
use crate::value::Scalar;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Program {
    pub inputs: BTreeMap<InputId, Input>,
    /// Each register's next value. A register of array sort is a memory.
    pub registers: BTreeMap<Var, Term>,
    /// Registers that store only the bits of a narrower type, and are read extended.
    pub narrowed: BTreeMap<Var, Scalar>,
    /// Each rises in the step in which its check fails. A check without one cannot fail.
    pub outputs: BTreeMap<CheckId, Term>,
    /// Rises in the step in which the run finishes.
    pub finishes: Term,
    /// Whether the run goes on after this step. Once it has fallen, nothing rises again.
    pub continues: Term,
    pub terms: Terms,
    pub origins: Arc<Origins>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Input {
    pub variable: Var,
    /// Whether this step uses up the value. It serves only to turn a trace into a run.
    pub used: Term,
}

impl Program {
    pub fn roots(&self) -> impl Iterator<Item = Term> + '_ {
        self.registers.values().copied().chain(self.conditions())
    }

    /// Every root but the next values of the registers.
    pub fn conditions(&self) -> impl Iterator<Item = Term> + '_ {
        let used = self.inputs.values().map(|input| input.used);
        self.outputs.values().copied().chain([self.finishes, self.continues]).chain(used)
    }

    /// Drops the terms that nothing uses.
    pub fn compact(&mut self) {
        let used = self.inputs.values_mut().map(|input| &mut input.used);
        let listed = self.registers.values_mut().chain(self.outputs.values_mut()).chain(used);
        self.terms.compact(listed.chain([&mut self.finishes, &mut self.continues]));
    }
}
