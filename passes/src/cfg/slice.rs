//! Backward program slicing: removes what no check depends on.
//!
//! Loops and assumptions stay, relevant or not: without them a run could get further than it does.

use super::liveness::Liveness;
use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use ir_specs::cfg::Program;

pub(crate) const PASS: Pass = Pass {
    name: "slice",
    summary: "remove assignments and branches that no check depends on",
    when: When::Optimising,
    transform: Transform::Cfg(run),
};

/// Removing a branch can kill more variables. What is left after this many rounds goes in `oneloop`.
const ROUNDS: usize = 3;

fn run(program: &mut Program, _: &Settings) {
    for _ in 0..ROUNDS {
        let mut liveness = Liveness::new(program);
        for block in program.reverse_postorder() {
            let mut needed = Vec::new();
            liveness.walk(program, block, |is_needed| needed.push(is_needed));
            program.graph[block].instructions.retain(|_| needed.pop() == Some(true));
        }
        let edges = program.graph.edge_count();
        super::tidy(program);
        if program.graph.edge_count() == edges {
            break;
        }
    }
}
