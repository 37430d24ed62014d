//! The interpreter of `cfg`. A unit of fuel runs one block.

use super::{Edge, Program};
use crate::run::{Oracle, Outcome, Run, Supply};
use crate::term::Environment;

impl Run for Program {
    fn run(&self, oracle: &dyn Oracle, fuel: u64) -> Outcome {
        let mut state = Environment::new(&self.terms);
        let mut supply = Supply::new(oracle, &self.origins);
        let mut at = self.entry;
        for _ in 0..fuel {
            let block = &self.graph[at];
            if block.starts_step {
                state.narrow(&self.narrowed);
            }
            for (instruction, _) in &block.instructions {
                if let Some(outcome) = instruction.execute(&mut state, &mut supply) {
                    return outcome;
                }
            }
            let edge = block
                .branch
                .map_or(Edge::Always, |(condition, _)| Edge::when(state.holds(condition)));
            let Some(next) = self.successor(at, edge) else { return Outcome::Finished };
            at = next;
        }
        Outcome::OutOfFuel
    }
}
