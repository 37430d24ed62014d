//! The interpreter of `cfg`. A unit of fuel runs one block.

use super::{BlockId, Edge, Program};
use crate::run::{Oracle, Outcome, Run, Supply};
use crate::term::Environment;
use std::collections::BTreeMap;

/// Where a run has been.
#[derive(Debug, Default)]
pub struct Path {
    /// How often it left each block by each edge.
    pub(super) taken: BTreeMap<(BlockId, Edge), u64>,
    /// The block in which it fails a check.
    pub(super) failure: Option<BlockId>,
}

impl Run for Program {
    fn run(&self, oracle: &dyn Oracle, fuel: u64) -> Outcome {
        self.run_observed(oracle, fuel, |_, _, _| {})
    }
}

impl Program {
    pub fn path(&self, oracle: &dyn Oracle, fuel: u64) -> Path {
        let (mut taken, mut last) = (BTreeMap::new(), self.entry);
        let outcome = self.run_observed(oracle, fuel, |from, edge, to| {
            *taken.entry((from, edge)).or_default() += 1;
            last = to;
        });
        Path { taken, failure: matches!(outcome, Outcome::Failed(_)).then_some(last) }
    }

    fn run_observed(
        &self,
        oracle: &dyn Oracle,
        fuel: u64,
        mut observe: impl FnMut(BlockId, Edge, BlockId),
    ) -> Outcome {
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
            observe(at, edge, next);
            at = next;
        }
        Outcome::OutOfFuel
    }
}
