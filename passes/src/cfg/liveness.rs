//! Strong liveness, the complement of faint variables: which variables can still affect a check, an
//! assumption or a branch.
//!
//! A read counts only if what it feeds is live itself, so a counter that nothing tests is dead.

use super::order::Order;
use super::variable_map::VariableMap;
use ir_specs::cfg::{BlockId, Program};
use ir_specs::core::Instruction;
use ir_specs::term::{Term, Terms, Var};
use petgraph::Direction;
use petgraph::visit::NodeIndexable;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// For each block that starts a step, the variables whose values there can affect the run.
pub fn live_at_steps(program: &Program) -> FxHashMap<BlockId, Vec<Var>> {
    let liveness = Liveness::new(program);
    let live = |block| liveness.on_entry(block).entries().map(|(variable, _)| variable).collect();
    let starts = program.graph.node_indices().filter(|&block| program.graph[block].starts_step);
    starts.map(|block| (block, live(block))).collect()
}

/// A chain of copies round a loop grows by one variable a sweep. After this many sweeps, every
/// assignment counts whose variable matters anywhere, which is safe and settles at once.
const EXACT_SWEEPS: u32 = 8;

pub(super) type Live = VariableMap<bool>;

pub(super) struct Liveness {
    on_entry: Vec<Live>,
    supports: FxHashMap<Term, Vec<Var>>,
    /// Whose assignments count as needed even where they are dead.
    presumed: FxHashSet<Var>,
}

impl Liveness {
    pub(super) fn new(program: &Program) -> Self {
        let none = Live::new(program.terms.variables().len());
        let mut liveness = Self {
            on_entry: vec![none; program.graph.node_bound()],
            supports: FxHashMap::default(),
            presumed: FxHashSet::default(),
        };
        let order = Order::new(program);
        // Whole sweeps from the last block to the first, over the blocks that are out of date.
        let mut stale: BTreeSet<usize> = (0..order.blocks.len()).collect();
        let (mut last, mut sweeps) = (usize::MAX, 1);
        while let Some(&rank) = stale.range(..last).next_back().or(stale.last()) {
            stale.remove(&rank);
            sweeps += u32::from(rank >= std::mem::replace(&mut last, rank));
            if sweeps > EXACT_SWEEPS && liveness.presumed.is_empty() {
                liveness.presumed = relevant(program);
                stale.extend(0..order.blocks.len());
            }
            let block = order.blocks[rank];
            let live = liveness.walk(program, block, |_| {});
            let mut old = std::mem::replace(&mut liveness.on_entry[block.index()], live.clone());
            let sources = program.graph.neighbors_directed(block, Direction::Incoming);
            let sources: Vec<usize> =
                sources.map(|from| order.rank(from)).filter(|&from| from != usize::MAX).collect();
            // Sets are compared only where a cycle closes, since that costs their size.
            if sources.iter().all(|&from| from < rank) || old.join(&live, |_, _, _| true) {
                stale.extend(sources);
            }
        }
        liveness.presumed.clear();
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
        after.for_each(|other| live.unite(other));
        if let Some((condition, _)) = program.graph[block].branch {
            self.read(&program.terms, condition, &mut live);
        }
        for &(instruction, _) in program.graph[block].instructions.iter().rev() {
            let needed = instruction
                .target()
                .is_none_or(|target| live.get(target) || self.presumed.contains(&target));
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

/// The variables that some condition depends on, whatever the order of the instructions.
fn relevant(program: &Program) -> FxHashSet<Var> {
    let (mut pending, mut sources) = (Vec::new(), FxHashMap::<Var, Vec<Term>>::default());
    for block in program.graph.node_weights() {
        pending.extend(block.branch.map(|(condition, _)| condition));
        for (instruction, _) in &block.instructions {
            let list = instruction
                .target()
                .map_or(&mut pending, |target| sources.entry(target).or_default());
            list.extend(instruction.terms());
        }
    }
    let (mut seen, mut relevant) = (FxHashSet::default(), FxHashSet::default());
    while let Some(term) = pending.pop() {
        if seen.insert(term) {
            pending.extend(program.terms[term].operands());
            let variable = program.terms.as_variable(term);
            relevant.extend(variable);
            pending.extend(
                variable.and_then(|variable| sources.remove(&variable)).into_iter().flatten(),
            );
        }
    }
    relevant
}
