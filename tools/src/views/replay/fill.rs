//! Uninitialised memory in C. A harness cannot give each variable its value, but gcc can fill all
//! of them with zeros or with a pattern, and the interpreter tells whether either will do.

use super::{Replay, runs};
use crate::views::inputs::LONGEST_RUN;
use ir_specs::core::{Instruction, Kind, Machine, Program};
use ir_specs::origin::{Input, InputId};
use ir_specs::run::{Oracle, Outcome};
use ir_specs::source::Span;
use ir_specs::value::{Scalar, Value};
use ir_specs::word::Word;
use std::collections::BTreeSet;

const ZEROS: &str = "-ftrivial-auto-var-init=zero";
const PATTERN: &str = "-ftrivial-auto-var-init=pattern -DPSQC_PATTERN";
/// What gcc's pattern makes of an integer.
const PATTERN_BITS: u128 = u128::from_le_bytes([0xfe; 16]);

/// The flags for gcc. The inputs that they take care of leave `replay`.
pub(super) fn choose(replay: &mut Replay) -> &'static str {
    // What a call such as `printf()` gives is not memory.
    let left = replay.inputs.values().flatten().filter(|input| !input.name.ends_with(')'));
    let are_zero = left.clone().flat_map(runs).all(|(word, _)| word.is_zero());
    let mut unset: BTreeSet<(String, Span)> =
        left.map(|input| (input.name.clone(), input.span)).collect();
    let mut flags = are_zero.then_some(ZEROS);
    if let Some((program, choices)) = crate::views::execution(replay.run) {
        let inputs = &program.origins.inputs;
        let key = |input: &Input| (input.name.clone(), input.span);
        for input in inputs.values().filter(|input| input.is_undefined) {
            unset.remove(&key(input));
        }
        let filled: BTreeSet<InputId> =
            inputs.keys().filter(|&id| unset.contains(&key(&inputs[id]))).collect();
        flags = flags.or_else(|| {
            let wanted = course(program, choices, &filled);
            let will_do = |bits: u128| {
                let oracle = |id: InputId, input: &Input, uses: usize| match filled.contains(&id) {
                    true => Value::zero(input.ty.sort()).map(|word| Word::new(word.width(), bits)),
                    false => choices.value(id, input, uses),
                };
                wanted.0 != Outcome::OutOfFuel && course(program, &oracle, &filled) == wanted
            };
            // The pattern is no truth value.
            let has_truth = filled.iter().any(|&id| inputs[id].ty.scalar == Scalar::Bool);
            will_do(0)
                .then_some(ZEROS)
                .or_else(|| (!has_truth && will_do(PATTERN_BITS)).then_some(PATTERN))
        });
    }
    if flags.is_some() {
        for inputs in replay.inputs.values_mut() {
            inputs.retain(|input| !unset.contains(&(input.name.clone(), input.span)));
        }
    }
    flags.unwrap_or(ZEROS)
}

/// How a run ends, and the order in which it takes the inputs that the harness gives.
fn course(
    program: &Program,
    oracle: &dyn Oracle,
    filled: &BTreeSet<InputId>,
) -> (Outcome, Vec<InputId>) {
    let mut order = Vec::new();
    let outcome = Machine::new(program, oracle).run(LONGEST_RUN, |seen, _| {
        if let Kind::Do(Instruction::Havoc(_, id)) = seen.statement.kind
            && !filled.contains(&id)
        {
            order.push(id);
        }
    });
    (outcome, order)
}
