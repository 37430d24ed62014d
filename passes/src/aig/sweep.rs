//! Sequential cone-of-influence reduction: removes the gates and latches that no output depends on.

use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use cranelift_entity::{EntitySet, SecondaryMap};
use ir_specs::aig::{Graph, Literal, Node, NodeId, Program};

pub(crate) const PASS: Pass = Pass {
    name: "sweep",
    summary: "remove gates and latches that no output depends on",
    when: When::Default,
    transform: Transform::Aig(run),
};

fn run(program: &mut Program, _: &Settings) {
    let needed = cone(program);
    // Taking the nodes frees the old table of gates before the new one grows.
    let old: cranelift_entity::PrimaryMap<NodeId, Node> =
        Vec::from(std::mem::take(&mut program.graph)).into();
    let (mut graph, mut renamed) = (Graph::default(), SecondaryMap::new());
    for id in needed.iter() {
        renamed[id] = match old[id] {
            Node::False => Literal::FALSE,
            Node::Leaf => graph.leaf(),
            Node::And(left, right) => graph.and(left.map(&renamed), right.map(&renamed)),
        };
    }
    for register in &mut program.registers {
        register.latches.retain(|latch| needed.contains(latch.node));
        for latch in &mut register.latches {
            (latch.node, latch.next) = (renamed[latch.node].node(), latch.next.map(&renamed));
        }
    }
    program.registers.retain(|register| !register.latches.is_empty());
    for input in program.inputs.values_mut() {
        input.bits.iter_mut().for_each(|bit| *bit = renamed[*bit].node());
        input.used = input.used.map(&renamed);
    }
    for root in program.outputs.values_mut().chain([&mut program.finishes, &mut program.continues])
    {
        *root = root.map(&renamed);
    }
    program.graph = graph;
}

/// The nodes that the conditions depend on, in this step or an earlier one, and all input bits.
fn cone(program: &Program) -> EntitySet<NodeId> {
    let mut next: SecondaryMap<NodeId, Literal> = SecondaryMap::new();
    program.latches().for_each(|latch| next[latch.node] = latch.next);
    let mut needed = EntitySet::new();
    let mut pending: Vec<NodeId> =
        program.conditions().map(Literal::node).chain(program.input_bits()).collect();
    while let Some(id) = pending.pop() {
        if needed.insert(id) {
            match program.graph.nodes()[id] {
                Node::And(left, right) => pending.extend([left.node(), right.node()]),
                Node::False | Node::Leaf => pending.push(next[id].node()),
            }
        }
    }
    needed
}
