//! k-induction: no k good steps from any state are followed by a bad one, and the first k are good.

use super::unrolling::Unrolling;
use super::{Answer, GaveUp, Proof, Task, bmc};
use certificate::Argument;

/// Deeper inductions are rare, and their time is better spent on other engines.
const DEEPEST: usize = 64;

pub(super) fn run(task: &mut Task) -> Result<Answer, GaveUp> {
    let mut paths = Unrolling::from_anywhere(task)?;
    for good_steps in 0..=DEEPEST {
        let frame = paths.extend()?;
        let (reaches_goal, continues) = (frame.reaches_goal, frame.continues);
        if !paths.solver.solve(&[reaches_goal])? {
            task.turn.reweigh(8.0);
            let proof = Proof::by(Argument::Induction { depth: good_steps as u64 });
            return Ok(bmc::search(task, good_steps)?.unwrap_or(Answer::Proof(proof)));
        }
        paths.solver.require(continues);
        paths.solver.require(!reaches_goal);
    }
    Err(GaveUp::Exhausted)
}
