//! The call graph: what recurs, how often a function can run, and what is too large to inline.

use super::Body;
use super::points_to::PointsTo;
use ir_specs::ast::{Child, FunctionId, Program};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

/// More often than any bound.
pub(super) const UNBOUNDED: u64 = u64::MAX;

/// Inlining may grow a program to this many nodes, or by this factor.
const INLINED_SIZE: u64 = 300_000;
const INLINED_GROWTH: u64 = 4;
/// Once some functions must be shared anyway, the program is made this small.
const SHARED_SIZE: u64 = 5_000;

pub(in crate::ast) struct CallGraph {
    /// Callees come before their callers.
    components: Vec<Component>,
    component_of: FxHashMap<Body, usize>,
}

/// Functions that call each other, or one that is on no cycle.
pub(in crate::ast) struct Component {
    pub members: Vec<FunctionId>,
    pub is_recursive: bool,
    /// Whether calls jump to one copy of it.
    pub is_shared: bool,
    /// The most activations of one member in a run.
    pub(super) runs: u64,
    size: u64,
    /// The other components that it calls, once for each call, and whether that call repeats.
    calls: Vec<(usize, bool)>,
    callers: usize,
}

impl CallGraph {
    pub(super) fn new(program: &Program, pointers: &PointsTo, roots: &[Body]) -> Self {
        let outlines = &pointers.outlines;
        let node = |body: Body| NodeIndex::new(outlines.get_index_of(&body).expect("it can run"));
        let mut graph = DiGraph::<Body, bool>::new();
        outlines.keys().for_each(|&body| _ = graph.add_node(body));
        for (&body, outline) in outlines {
            for &call in &outline.calls {
                let repeats = outline.repeats(outline.position(Child::Expression(call)));
                for callee in pointers.callees(program, call) {
                    graph.add_edge(node(body), node(Some(callee)), repeats);
                }
            }
        }
        let mut calls = Self { components: Vec::new(), component_of: FxHashMap::default() };
        for mut members in kosaraju_scc(&graph) {
            members.sort();
            calls.add_component(&graph, &members, pointers);
        }
        calls.count_runs(roots);
        calls.share_large_components();
        calls
    }

    pub(in crate::ast) fn component(&self, body: Body) -> &Component {
        &self.components[self.rank(body)]
    }

    /// Equal within a component, and never lower for a caller than for its callee.
    pub(in crate::ast) fn rank(&self, body: Body) -> usize {
        self.component_of[&body]
    }

    fn add_component(
        &mut self,
        graph: &DiGraph<Body, bool>,
        nodes: &[NodeIndex],
        known: &PointsTo,
    ) {
        use petgraph::visit::EdgeRef;
        let rank = self.components.len();
        self.component_of.extend(nodes.iter().map(|&node| (graph[node], rank)));
        let edges = nodes.iter().flat_map(|&node| graph.edges(node));
        let (inner, calls): (Vec<_>, Vec<_>) = edges
            .map(|edge| (self.rank(graph[edge.target()]), *edge.weight()))
            .partition(|&(callee, _)| callee == rank);
        calls.iter().for_each(|&(callee, _)| self.components[callee].callers += 1);
        self.components.push(Component {
            members: nodes.iter().filter_map(|&node| graph[node]).collect(),
            is_recursive: !inner.is_empty(),
            is_shared: false,
            runs: 0,
            size: nodes.iter().map(|&node| u64::from(known.outlines[&graph[node]].size) + 1).sum(),
            calls,
            callers: 0,
        });
    }

    fn count_runs(&mut self, roots: &[Body]) {
        for root in roots {
            self.components[self.component_of[root]].runs = 1;
        }
        for rank in (0..self.components.len()).rev() {
            let (callees, rest) = self.components.split_at_mut(rank);
            let caller = &mut rest[0];
            if caller.is_recursive {
                caller.runs = UNBOUNDED;
            }
            for &(callee, repeats) in &caller.calls {
                let more = if repeats { UNBOUNDED } else { caller.runs };
                callees[callee].runs = callees[callee].runs.saturating_add(more);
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
