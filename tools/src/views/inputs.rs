//! Every input of a counterexample, which itself lists only the first of a long run.

use ir_specs::core::{Instruction, Kind, Machine};
use ir_specs::run::Outcome;
use std::collections::BTreeMap;
use verify::{Counterexample, InputValue};

/// The most statements that are followed.
pub(super) const LONGEST_RUN: u64 = 30_000_000;
const STRIDE: u64 = 10_000;

/// The inputs in the order of use, and whether any that follow them are zero.
pub(crate) fn all_inputs(run: &Counterexample) -> (Vec<InputValue>, bool) {
    let Some((program, choices)) = super::execution(run) else { return (run.inputs.clone(), true) };
    let mut unused: usize = choices.0.values().map(Vec::len).sum();
    let (mut machine, mut uses) = (Machine::new(program, choices), BTreeMap::new());
    let (mut outcome, mut statements, mut all) = (Outcome::OutOfFuel, 0, Vec::new());
    while outcome == Outcome::OutOfFuel && unused > 0 && statements < LONGEST_RUN {
        statements += STRIDE;
        outcome = machine.run(STRIDE, |seen, state| {
            if let Kind::Do(Instruction::Havoc(target, id)) = seen.statement.kind {
                let used: &mut usize = uses.entry(id).or_default();
                *used += 1;
                unused -= usize::from(choices.0.get(&id).is_some_and(|v| *used <= v.len()));
                if !program.origins.guesses.contains_key(&id) {
                    all.push(InputValue::new(
                        &program.origins.inputs[id],
                        state.get(target).clone(),
                    ));
                }
            }
        });
    }
    (if all.len() > run.inputs.len() { all } else { run.inputs.clone() }, statements < LONGEST_RUN)
}
