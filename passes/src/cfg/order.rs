//! The order in which forward analyses visit blocks.

use ir_specs::cfg::{BlockId, Program};
use petgraph::visit::NodeIndexable;

/// The reachable blocks in reverse postorder.
pub(super) struct Order {
    pub(super) blocks: Vec<BlockId>,
    ranks: Vec<usize>,
}

impl Order {
    pub(super) fn new(program: &Program) -> Self {
        let blocks = program.reverse_postorder();
        let mut ranks = vec![usize::MAX; program.graph.node_bound()];
        for (rank, block) in blocks.iter().enumerate() {
            ranks[block.index()] = rank;
        }
        Self { blocks, ranks }
    }

    /// An order in which a block comes after all that lead to it within one step.
    pub(super) fn within_steps(program: &Program) -> Self {
        let mut order = Self::new(program);
        let inner = petgraph::visit::EdgeFiltered::from_fn(&program.graph, |edge| {
            !program.graph[petgraph::visit::EdgeRef::target(&edge)].starts_step
        });
        let goes_back = |&block: &BlockId| {
            program.successors(block).any(|(_, next)| {
                !program.graph[next].starts_step && order.closes_cycle(block, next)
            })
        };
        if order.blocks.iter().any(goes_back) {
            let sorted =
                petgraph::algo::toposort(&inner, None).expect("a step starts on every cycle");
            order.blocks =
                sorted.into_iter().filter(|&block| order.rank(block) != usize::MAX).collect();
            for (rank, block) in order.blocks.iter().enumerate() {
                order.ranks[block.index()] = rank;
            }
        }
        order
    }

    pub(super) fn rank(&self, block: BlockId) -> usize {
        self.ranks[block.index()]
    }

    /// Whether an edge leads backwards. Every cycle has one that does.
    pub(super) fn closes_cycle(&self, from: BlockId, to: BlockId) -> bool {
        self.rank(to) <= self.rank(from)
    }
}
