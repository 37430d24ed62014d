//! The answers that can be read off the one-loop program: no step reaches the goal, or no step
//! can run twice.

use super::{Answer, GaveUp, Goal, Proof, Task};
use certificate::Argument;
use cranelift_entity::SecondaryMap;
use ir_specs::oneloop::{Location, Program};
use petgraph::graphmap::DiGraphMap;

pub(super) fn run(task: &mut Task) -> Result<Answer, GaveUp> {
    let program = task.oneloop()?;
    let theta = longest_path(&program);
    let mut conditions =
        program.steps.values().flat_map(|step| task.goal.in_step(&program.origins, step));
    let is_proved = match task.goal {
        Goal::Termination => theta.is_some(),
        _ => conditions.all(|condition| program.terms.as_truth(condition) == Some(false)),
    };
    let argument = match task.goal {
        Goal::Termination => Argument::Ranking { invariant: [].into(), descent: Vec::new() },
        _ => Argument::Invariant([].into()),
    };
    is_proved
        .then(|| Answer::Proof(Proof { theta, ..Proof::by(argument) }))
        .ok_or(GaveUp::Exhausted)
}

/// The most steps that a run can take, unless they form a cycle.
fn longest_path(program: &Program) -> Option<u64> {
    let jumps = program.steps.iter();
    let jumps = jumps.flat_map(|(from, step)| step.jumps.keys().map(move |&to| (from, to)));
    let graph: DiGraphMap<Location, ()> = DiGraphMap::from_edges(jumps);
    let mut lengths = SecondaryMap::with_default(1);
    for location in petgraph::algo::toposort(&graph, None).ok()?.into_iter().rev() {
        lengths[location] = 1 + graph.neighbors(location).map(|to| lengths[to]).max().unwrap_or(0);
    }
    Some(lengths[program.entry()])
}
