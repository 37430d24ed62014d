//! Deductive verification: symbolic execution in which each loop is [cut](super::cuts), and
//! quantifiers stay whole. Its cost depends neither on how long a loop runs nor on an array's length.

use super::Bounds;
use super::cuts::{Cuts, is_invariant};
use super::ledger::Halt;
use super::plan::Plans;
use super::round::Round;
use super::schedule::Schedule;
use crate::simulate::CAPACITY;
use crate::{Answer, GaveUp, Proof, Task};
use ir_specs::core::{self, Kind};
use ir_specs::value::MAX_LENGTH;
use passes::settings::{Capacity, StepSize};

/// The rounds that are peeled off each loop, in each attempt.
const PEELED: [u64; 2] = [0, 8];
/// How much more time it takes where the user has written invariants.
const ANNOTATED_WEIGHT: f64 = 4.0;

pub(crate) fn run(task: &mut Task) -> Result<Answer, GaveUp> {
    let lowered = task.lowered()?;
    let has = |is_it: fn(&Kind) -> bool| {
        core::walk(&lowered.body).any(|statement| is_it(&statement.kind))
    };
    let (origins, has_quantifiers) =
        (&lowered.origins, has(|kind| matches!(kind, Kind::Quantify(_))));
    // The depth of a recursion is no counter that a guess could follow.
    if origins.bounds.depth.is_some()
        || !has_quantifiers && !has(|kind| matches!(kind, Kind::Loop(_)))
    {
        return Err(GaveUp::Exhausted);
    }
    if origins.checks.keys().any(|check| is_invariant(origins, check)) {
        task.turn.reweigh(ANNOTATED_WEIGHT);
    }
    task.lift_capacity(Capacity { object_length: MAX_LENGTH, ..CAPACITY })?;
    task.settings.step = StepSize::Region;
    task.settings.passes.added.extend(has_quantifiers.then(|| "keep-quantifiers".into()));
    let program = task.oneloop()?;
    let (mut plans, schedule, bounds) =
        (Plans::new(&program, true), Schedule::new(&program), Bounds::default());
    plans.drops_early_ends = true;
    for peeled in PEELED {
        let mut round = Round::new(&mut plans, &schedule, &bounds, &task.goal, task, false);
        round.cuts = Some(Cuts::after(peeled));
        if has_quantifiers {
            round.ledger.allow_quantifiers();
        }
        match round.run() {
            Ok(_) => return Ok(Answer::Proof(Proof::default())),
            Err(Halt::Found) => {}
            Err(Halt::GaveUp(reason)) => return Err(reason),
        }
    }
    Err(GaveUp::Exhausted)
}
