//! Which variables can still affect a check, an assumption or a branch.
//!
//! A read counts only if what it feeds is live itself, so a counter that nothing tests is dead.

use super::order::Order;
use super::variable_map::VariableMap;
use ir_specs::cfg::{BlockId, Program};
use ir_specs::core::Instruction;
use ir_specs::term::{Term, Terms, Var};
use petgraph::Direction;
use petgraph::visit::NodeIndexable;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// For each block that starts a step, the variables whose values there can affect the run.
pub fn live_at_steps(program: &Program) -> FxHashMap<BlockId, Vec<Var>> {
    let liveness = Liveness::new(program);
    let live = |block| liveness.on_entry(block).entries().map(|(variable, _)| variable).collect();
    let starts = program.graph.node_indices().filter(|&block| program.graph[block].starts_step);
    starts.map(|block| (block, live(block))).collect()
}

pub(super) type Live = VariableMap<bool>;

pub(super) struct Liveness {
    on_entry: Vec<Live>,
    supports: FxHashMap<Term, Vec<Var>>,
}

impl Liveness {
    pub(super) fn new(program: &Program) -> Self {
        let none = Live::new(program.terms.variables().len());
        let mut liveness = Self {
            on_entry: vec![none; program.graph.node_bound()],
            supports: FxHashMap::default(),
        };
        let order = Order::new(program);
        // Whole sweeps from the last block to the first, over the blocks that are out of date.
        let (mut stale, mut sweep): (BTreeSet<usize>, usize) =
            ((0..order.blocks.len()).collect(), usize::MAX);
        while let Some(&rank) = stale.range(..sweep).next_back().or(stale.last()) {
            stale.remove(&rank);
            sweep = rank;
            let block = order.blocks[rank];
            let live = liveness.walk(program, block, |_| {});
            if liveness.on_entry[block.index()].join(&live, |_, _, _| true) {
                liveness.on_entry[block.index()] = live;
                let predecessors = program.graph.neighbors_directed(block, Direction::Incoming);
                stale.extend(
                    predecessors.map(|from| order.rank(from)).filter(|&rank| rank != usize::MAX),
                );
            }
        }
        liveness
    }

    pub(super) fn on_entry(&self, block: BlockId) -> &Live {
        &self.on_entry[block.index()]
    }

    /// Goes backwards through `block`, telling `is_needed` of each instruction whether it is, and
    /// gives what is live before the first.
    pub(super) fn walk(
        &mut self,
        program: &Program,
        block: BlockId,
        mut is_needed: impl FnMut(bool),
    ) -> Live {
        let mut after = program.successors(block).map(|(_, next)| &self.on_entry[next.index()]);
        let mut live =
            after.next().cloned().unwrap_or_else(|| Live::new(program.terms.variables().len()));
        after.for_each(|other| _ = live.join(other, |_, _, _| true));
        if let Some((condition, _)) = program.graph[block].branch {
            self.read(&program.terms, condition, &mut live);
        }
        for &(instruction, _) in program.graph[block].instructions.iter().rev() {
            let needed = instruction.target().is_none_or(|target| live.get(target));
            is_needed(needed);
            if let Instruction::Assign(target, _) | Instruction::Havoc(target, _) = instruction {
                live.set(target, false);
            }
            if needed {
                instruction.terms().for_each(|term| self.read(&program.terms, term, &mut live));
            }
        }
        live
    }

    fn read(&mut self, terms: &Terms, term: Term, live: &mut Live) {
        for &variable in self.supports.entry(term).or_insert_with(|| terms.support([term])).iter() {
            live.set(variable, true);
        }
    }
}
