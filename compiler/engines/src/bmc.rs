//! Bounded model checking, with the paper's termination bound: once no run is still going after
//! θ steps, the search has covered every run.

use super::unrolling::Unrolling;
use super::{Answer, GaveUp, Task};
use ir_specs::aig::Literal;

pub(super) fn run(task: &mut Task) -> Result<Answer, GaveUp> {
    search(task, usize::MAX)?.ok_or(GaveUp::Exhausted)
}

/// `None` if no run reaches the goal within `depth` steps, and some may be longer.
pub(super) fn search(task: &Task, depth: usize) -> Result<Option<Answer>, GaveUp> {
    let mut unrolling = Unrolling::from_reset(task)?;
    while unrolling.frames.len() < depth {
        // A call to the solver costs as much as the whole formula, so later calls cover more steps.
        let first = unrolling.frames.len();
        for _ in first..depth.min(first + 1 + first / 4) {
            task.checkpoint()?;
            if unrolling.extend()?.continues == Literal::FALSE {
                break;
            }
        }
        let Unrolling { solver, frames, .. } = &mut unrolling;
        let reaches_goal = solver.graph.any(frames[first..].iter().map(|frame| frame.reaches_goal));
        if reaches_goal != Literal::FALSE {
            if solver.solve(&[reaches_goal])? {
                return Ok(Some(Answer::Run(unrolling.choices(0..unrolling.frames.len()))));
            }
            solver.require(!reaches_goal);
        }
        task.searched(frames.len() as u64);
        if let Some(theta) = unrolling.termination_bound(first)? {
            return Ok(Some(Answer::ended_after(theta)));
        }
    }
    Ok(None)
}
