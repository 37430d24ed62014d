//! The control-flow graph: blocks of instructions, some of which start a step of the circuit.

mod draw;
mod interpret;
mod print;
mod validate;

pub use interpret::Path;

use crate::core::Instruction;
use crate::origin::Origins;
use crate::source::Span;
use crate::term::{Term, Terms, Var};
use crate::value::Scalar;
use petgraph::stable_graph::{NodeIndex, StableDiGraph};
use petgraph::visit::{DfsPostOrder, EdgeRef, Walker};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

pub type BlockId = NodeIndex<u32>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Program {
    pub entry: BlockId,
    /// A block has a `True` and a `False` edge if it branches, and otherwise at most an `Always`
    /// edge. A run finishes at the end of a block without edges.
    pub graph: StableDiGraph<Block, Edge>,
    /// Variables, or arrays' elements, that fit a narrower type whenever a step starts and they
    /// are still needed. Only that many bits are kept from step to step.
    pub narrowed: BTreeMap<Var, Scalar>,
    pub terms: Terms,
    pub origins: Arc<Origins>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Block {
    /// Whether a step ends when it gets here. True of the entry and of a block on every cycle.
    pub starts_step: bool,
    /// The statement that it begins with.
    pub span: Span,
    /// Each with the statement that it is a part of.
    pub instructions: Vec<(Instruction, Span)>,
    pub branch: Option<(Term, Span)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Edge {
    Always,
    True,
    False,
}

impl Edge {
    /// The edge that a branch takes when its condition is `truth`.
    pub fn when(truth: bool) -> Self {
        if truth { Self::True } else { Self::False }
    }
}

impl Program {
    pub fn successors(&self, block: BlockId) -> impl Iterator<Item = (Edge, BlockId)> + '_ {
        self.graph.edges(block).map(|edge| (*edge.weight(), edge.target()))
    }

    pub fn successor(&self, block: BlockId, edge: Edge) -> Option<BlockId> {
        self.successors(block).find(|&(found, _)| found == edge).map(|(_, target)| target)
    }

    /// The reachable blocks. Only an edge that closes a cycle leads to an earlier one, or to itself.
    pub fn reverse_postorder(&self) -> Vec<BlockId> {
        let mut order: Vec<BlockId> =
            DfsPostOrder::new(&self.graph, self.entry).iter(&self.graph).collect();
        order.reverse();
        order
    }
}

impl Block {
    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let instructions =
            self.instructions.iter_mut().flat_map(|(instruction, _)| instruction.terms_mut());
        instructions.chain(self.branch.as_mut().map(|(condition, _)| condition))
    }
}
