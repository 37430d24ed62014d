//! A sequential and-inverter graph, with one output for each check. Every latch resets to zero.

mod draw;
mod graph;
mod interpret;
mod print;
mod validate;

pub use graph::{Graph, Literal, Node, NodeId};
pub use interpret::Simulator;

use crate::origin::{CheckId, InputId, Origins};
use crate::value::Type;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The fields mean what those of [`netlist::Program`](crate::netlist::Program) do. Every leaf of
/// the graph is one bit of an input or one latch.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Program {
    pub inputs: BTreeMap<InputId, Input>,
    pub registers: Vec<Register>,
    pub outputs: BTreeMap<CheckId, Literal>,
    pub finishes: Literal,
    pub continues: Literal,
    pub graph: Graph,
    pub origins: Arc<Origins>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Input {
    /// Element by element, least significant first.
    pub bits: Vec<NodeId>,
    pub used: Literal,
}

/// The latches that hold one variable.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Register {
    /// Not unique.
    pub name: String,
    /// As it is stored, so after narrowing.
    pub ty: Type,
    /// Bits that are always zero, or that nothing needs, may be missing.
    pub latches: Vec<Latch>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Latch {
    /// Its place among the register's bits, counted as those of an [`Input`] are.
    pub bit: u32,
    pub node: NodeId,
    pub next: Literal,
}

impl Program {
    pub fn latches(&self) -> impl Iterator<Item = &Latch> {
        self.registers.iter().flat_map(|register| &register.latches)
    }

    pub fn input_bits(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.inputs.values().flat_map(|input| input.bits.iter().copied())
    }

    /// Every root but the next values of the latches.
    pub fn conditions(&self) -> impl Iterator<Item = Literal> + '_ {
        let used = self.inputs.values().map(|input| input.used);
        self.outputs.values().copied().chain([self.finishes, self.continues]).chain(used)
    }
}
