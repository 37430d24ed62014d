//! Runs that depend on a guess at a library's function. One counts only with the true results.

use super::confirm::STRIDE;
use engines::{GaveUp, Task};
use fastrand::Rng;
use ir_specs::core::{Instruction, Kind, Machine, Program};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::{Check, CheckId, Input, InputId, Origins};
use ir_specs::run::{Choices, Oracle, Outcome};
use passes::sample::{Bias, Sampler};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

/// The statements that the variations of one run may take together.
const EFFORT: u64 = 500_000;
/// The elements of a random array after these all have one value.
const RANDOM_ELEMENTS: u64 = 16;

/// `program` as the engines see it: it takes its guesses from the oracle.
pub(super) fn believing(program: &Program) -> Program {
    let mut program = program.clone();
    Arc::make_mut(&mut program.origins).forget_operands();
    program
}

/// Whether the interpreter could take a guess for a true result, as that of a dump does.
pub(super) fn has_blind(origins: &Origins) -> bool {
    origins.guesses.values().any(|guess| guess.operands.is_none())
}

/// Why a run that fails `check` does not count.
pub(super) fn excuse(origins: &Origins, check: &Check) -> GaveUp {
    let mut names = Vec::from_iter(origins.guesses.values().map(|guess| guess.operation.name()));
    names.sort_unstable();
    names.dedup();
    let message = format!(
        "a run may fail here, but psqc knows only bounds for `{}`, and has found none that does with the true values",
        names.join("`, `")
    );
    GaveUp::Because(Diagnostic::warning(check.span, message))
}

/// A run that fails a check that `will_do`, with the true results in place of the guesses. It is
/// `choices`, or else one in which some inputs are random.
pub(super) fn true_run(
    task: &Task,
    program: &Program,
    choices: &Choices,
    will_do: &dyn Fn(CheckId) -> bool,
) -> Result<Option<Choices>, GaveUp> {
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    let mut seeds = Rng::with_seed(hasher.hash_one(format!("{choices:?}")));
    let setup = program.terms.nodes().len() as u64 / 4;
    let mut effort = 0;
    for attempt in 0.. {
        let (seed, bias) = (seeds.u64(..), [Bias::Interesting, Bias::Readable][attempt % 2]);
        let varied = |id: InputId, input: &Input, uses: usize| {
            let mut random = Rng::with_seed(hasher.hash_one((seed, id, uses)));
            match attempt > 0 && random.bool() {
                true => {
                    Sampler { bias, dictionary: &[] }.value(&mut random, &input.ty, RANDOM_ELEMENTS)
                }
                false => choices.value(id, input, uses),
            }
        };
        let (mut machine, mut taken) = (Machine::new(program, &varied), Choices::default());
        let (mut outcome, limit) =
            (Outcome::OutOfFuel, effort + if attempt == 0 { 20 * EFFORT } else { EFFORT });
        while outcome == Outcome::OutOfFuel && effort < limit {
            task.checkpoint()?;
            effort += 1;
            outcome = machine.run(STRIDE, |seen, state| {
                effort += 1;
                if let Kind::Do(Instruction::Havoc(target, input)) = seen.statement.kind {
                    taken.push(input, state.get(target).clone());
                }
            });
        }
        effort += setup;
        match outcome {
            Outcome::Failed(check) if will_do(check) => return Ok(Some(taken)),
            _ if effort > EFFORT => break,
            _ => {}
        }
    }
    Ok(None)
}
