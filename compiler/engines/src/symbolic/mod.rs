//! Bounded model checking on words, by symbolic execution with state merging and iterative
//! deepening.
//!
//! Runs are not kept in lock step. A loop is followed to its end before the runs that left it are
//! merged and go on, so counters, indexes and the stack stay constant. Each round cuts loops off at
//! their bounds, and the next raises those. A round that cuts nothing has covered every run.

mod conditions;
mod cuts;
mod deductive;
mod evaluate;
mod guesses;
mod ledger;
mod memory;
mod paths;
mod plan;
mod round;
mod scans;
mod schedule;
mod shrink;
mod state;

pub(super) use deductive::run as deductive;
pub(super) use paths::run as paths;
pub(super) use shrink::run as shrink;

use super::simulate::CAPACITY;
use super::{Answer, GaveUp, Goal, Task};
use cranelift_entity::SecondaryMap;
use ir_specs::oneloop::{Location, Program};
use ir_specs::origin::{Event, Limit};
use ir_specs::run::{Outcome, Run};
use ledger::Halt;
use plan::Plans;
use round::Round;
use schedule::Schedule;
use std::sync::atomic::Ordering;

const LONGEST_RUN: u64 = 1 << 24;

/// How far a round goes.
struct Bounds {
    /// How often each loop may go round while other runs wait for it.
    iterations: SecondaryMap<Location, u64>,
    /// What one query may take.
    conflicts: u32,
}

impl Default for Bounds {
    fn default() -> Self {
        Self { iterations: SecondaryMap::with_default(2), conflicts: 1000 }
    }
}

pub(super) fn run(task: &mut Task) -> Result<Answer, GaveUp> {
    // Capacity costs nothing here until a run uses it.
    task.lift_capacity(CAPACITY)?;
    let (program, mut goal) = (task.plain_oneloop()?, task.goal.clone());
    loop {
        let is_own = goal == task.goal;
        let answer = search(&program, &goal, task, is_own)?;
        match (&answer, &mut goal) {
            (Answer::Proof(_), _) if !is_own => return Err(GaveUp::Exhausted),
            // There will be no proof, but a run that stays within the limit may still fail.
            (Answer::Run(choices), Goal::Safety { ignored })
                if let Outcome::Failed(check) = program.run(choices, LONGEST_RUN)
                    && let Event::Limit(limit) = program.origins.checks[check].event
                    && !task.context.fixed.contains(&limit) =>
            {
                task.board.is_outgrown.fetch_or(limit == Limit::ObjectLength, Ordering::Relaxed);
                ignored.insert(limit);
            }
            _ => return Ok(answer),
        }
    }
}

/// Progress is made known only if `program` and `goal` are the task's own.
fn search(program: &Program, goal: &Goal, task: &Task, is_own: bool) -> Result<Answer, GaveUp> {
    let (mut plans, schedule) = (Plans::new(program, true), Schedule::new(program));
    plans.drops_early_ends = *goal != Goal::Ending;
    let mut bounds = Bounds::default();
    loop {
        let mut round = Round::new(&mut plans, &schedule, &bounds, goal, task, is_own);
        match round.run() {
            Ok(Some(theta)) => return Ok(Answer::ended_after(theta)),
            Ok(None) => bounds = round.next_bounds(),
            Err(Halt::Found) => return Ok(Answer::Run(round.choices())),
            Err(Halt::GaveUp(reason)) => return Err(reason),
        }
    }
}
