//! What the interpreters of all stages share: where arbitrary values come from, and how a run ends.
//!
//! A run is fixed by the values that each input gives the first, second, ... time it is used. That
//! does not depend on how statements are grouped into steps, so one [`Choices`] drives every stage.

use crate::origin::{CheckId, Input, InputId};
use crate::value::Value;
use cranelift_entity::SecondaryMap;
use std::collections::BTreeMap;

/// A stage that has an interpreter.
pub trait Run {
    /// Runs for at most `fuel` statements or steps.
    fn run(&self, oracle: &dyn Oracle, fuel: u64) -> Outcome;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Finished,
    /// An assumption did not hold.
    Blocked,
    Failed(CheckId),
    OutOfFuel,
}

/// The source of arbitrary values. It must answer the same question in the same way.
pub trait Oracle {
    /// What `id`, which `input` describes, gives after `uses` earlier uses.
    fn value(&self, id: InputId, input: &Input, uses: usize) -> Value;
}

impl<F: Fn(InputId, &Input, usize) -> Value> Oracle for F {
    fn value(&self, id: InputId, input: &Input, uses: usize) -> Value {
        self(id, input, uses)
    }
}

/// The values of one run, for each input in the order of use. All further values are zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Choices(pub BTreeMap<InputId, Vec<Value>>);

impl Choices {
    pub fn push(&mut self, input: InputId, value: Value) {
        self.0.entry(input).or_default().push(value);
    }
}

impl Oracle for Choices {
    fn value(&self, id: InputId, input: &Input, uses: usize) -> Value {
        let chosen = self.0.get(&id).and_then(|values| values.get(uses));
        chosen.cloned().unwrap_or_else(|| Value::zero(input.ty.sort()))
    }
}

/// An oracle, and how often each input has been used.
pub(crate) struct Supply<'a> {
    oracle: &'a dyn Oracle,
    origins: &'a crate::origin::Origins,
    uses: SecondaryMap<InputId, usize>,
}

impl<'a> Supply<'a> {
    pub(crate) fn new(oracle: &'a dyn Oracle, origins: &'a crate::origin::Origins) -> Self {
        Self { oracle, origins, uses: SecondaryMap::new() }
    }

    /// The next value of `input`. A circuit needs it before it knows whether the step uses it.
    pub(crate) fn peek(&self, input: InputId) -> Value {
        self.oracle.value(input, &self.origins.inputs[input], self.uses[input])
    }

    pub(crate) fn advance(&mut self, input: InputId) {
        self.uses[input] += 1;
    }
}
