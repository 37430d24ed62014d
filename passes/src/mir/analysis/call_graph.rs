//! The call graph and its strongly connected components: what recurs, how often a function can
//! run, and what is too large to inline.

use super::cycles::with_repetition;
use indexmap::IndexSet;
use ir_specs::mir::{FunctionId, Kind, Program};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

/// Inlining may grow a program to this many statements, or by this factor.
const INLINED_SIZE: u64 = 60_000;
const INLINED_GROWTH: u64 = 4;
/// Once some functions must be shared anyway, the program is made this small.
const SHARED_SIZE: u64 = 1_000;

/// Of the functions that the start can reach.
#[derive(Debug)]
pub struct CallGraph {
    /// An edge for each call, which says whether that may repeat.
    pub(super) graph: DiGraph<FunctionId, bool>,
    /// Callees come before their callers.
    components: Vec<Component>,
    ranks: FxHashMap<FunctionId, usize>,
}

/// Functions that call each other, or one that is on no cycle.
#[derive(Debug)]
pub(crate) struct Component {
    pub members: Vec<FunctionId>,
    pub is_recursive: bool,
    /// Whether calls jump to one copy of it.
    pub is_shared: bool,
    /// The most activations of one member in a run, if there is a bound.
    pub runs: Option<u64>,
    /// The most calls of one member that stand in the component itself.
    pub most_inner_calls: u64,
    size: u64,
    /// The other components that it calls, once for each call, and whether that call repeats.
    calls: Vec<(usize, bool)>,
    callers: usize,
}

impl CallGraph {
    pub fn new(program: &Program) -> Self {
        let (mut reached, mut sizes, mut edges) =
            (IndexSet::from([program.start]), Vec::new(), Vec::new());
        while let Some(&function) = reached.get_index(sizes.len()) {
            let (caller, mut size) = (NodeIndex::new(sizes.len()), 1);
            for (statement, repeats) in with_repetition(&program[function].body) {
                // Checks are left out, so that the choice of them does not change what is inlined.
                size += u64::from(!matches!(statement.kind, Kind::Check { is_written: false, .. }));
                if let Kind::Call(call) = &statement.kind {
                    edges.push((
                        caller,
                        NodeIndex::new(reached.insert_full(call.function).0),
                        repeats,
                    ));
                }
            }
            sizes.push(size);
        }
        let mut graph = DiGraph::new();
        reached.into_iter().for_each(|function| _ = graph.add_node(function));
        edges.into_iter().for_each(|(from, to, repeats)| _ = graph.add_edge(from, to, repeats));
        let mut calls = Self { graph, components: Vec::new(), ranks: FxHashMap::default() };
        for mut members in kosaraju_scc(&calls.graph) {
            members.sort();
            calls.add_component(&members, members.iter().map(|node| sizes[node.index()]).sum());
        }
        calls.count_runs(program.start);
        calls.share_large_components();
        calls
    }

    /// The start comes first.
    pub(crate) fn functions(&self) -> impl Iterator<Item = FunctionId> {
        self.graph.node_weights().copied()
    }

    pub(crate) fn component(&self, function: FunctionId) -> &Component {
        &self.components[self.rank(function)]
    }

    /// Equal within a component, and never lower for a caller than for its callee.
    pub(in crate::mir) fn rank(&self, function: FunctionId) -> usize {
        self.ranks[&function]
    }

    fn add_component(&mut self, nodes: &[NodeIndex], size: u64) {
        let (rank, graph) = (self.components.len(), &self.graph);
        self.ranks.extend(nodes.iter().map(|&node| (graph[node], rank)));
        let (mut inner, mut calls) = (FxHashMap::<NodeIndex, u64>::default(), Vec::new());
        for edge in nodes.iter().flat_map(|&node| graph.edges(node)) {
            match self.ranks[&graph[edge.target()]] {
                own if own == rank => *inner.entry(edge.target()).or_default() += 1,
                callee => calls.push((callee, *edge.weight())),
            }
        }
        calls.iter().for_each(|&(callee, _)| self.components[callee].callers += 1);
        self.components.push(Component {
            members: nodes.iter().map(|&node| graph[node]).collect(),
            is_recursive: !inner.is_empty(),
            is_shared: false,
            runs: Some(0),
            most_inner_calls: inner.into_values().max().unwrap_or(0),
            size,
            calls,
            callers: 0,
        });
    }

    fn count_runs(&mut self, start: FunctionId) {
        self.components[self.ranks[&start]].runs = Some(1);
        for rank in (0..self.components.len()).rev() {
            let (callees, rest) = self.components.split_at_mut(rank);
            let caller = &mut rest[0];
            caller.runs = caller.runs.filter(|_| !caller.is_recursive);
            for &(callee, repeats) in &caller.calls {
                let both = callees[callee].runs.zip(caller.runs.filter(|_| !repeats));
                callees[callee].runs = both.and_then(|(so_far, more)| so_far.checked_add(more));
            }
        }
    }

    /// Shares ever smaller functions until the lowered program is small enough.
    fn share_large_components(&mut self) {
        let written: u64 = self.components.iter().map(|component| component.size).sum();
        if self.share_above(None) <= INLINED_SIZE.max(written * INLINED_GROWTH) {
            return;
        }
        let budget = SHARED_SIZE.max(written * INLINED_GROWTH);
        let mut threshold = budget;
        while self.share_above(Some(threshold)) > budget && threshold > 0 {
            threshold /= 2;
        }
    }

    /// Gives the size of the lowered program.
    fn share_above(&mut self, threshold: Option<u64>) -> u64 {
        let (mut call_sizes, mut total) = (Vec::new(), 0u64);
        for component in &mut self.components {
            let inlined = component.calls.iter().map(|&(callee, _)| call_sizes[callee]);
            let size = inlined.fold(component.size, u64::saturating_add);
            component.is_shared =
                component.callers > 1 && threshold.is_some_and(|threshold| size > threshold);
            if component.is_shared || component.callers == 0 {
                total = total.saturating_add(size);
            }
            call_sizes.push(if component.is_shared { 1 } else { size });
        }
        total
    }
}
