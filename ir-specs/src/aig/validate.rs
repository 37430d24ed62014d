//! The invariants of `aig`:
//!
//! - The first node, and no other, is the constant. A gate's operands come before it.
//! - Every leaf is exactly one input bit or latch, and an input has a leaf for each of its bits.
//! - Every id is declared, and every span lies in the sources.

use super::{Node, NodeId, Program};
use crate::stage::{Invalid, Ir, Size, Stage, ensure};
use crate::value::Type;
use cranelift_entity::{EntityRef, EntitySet};

impl Ir for Program {
    const STAGE: Stage = Stage::Aig;

    fn validate(&self) -> Result<(), Invalid> {
        self.origins.validate()?;
        self.outputs.keys().try_for_each(|&check| self.origins.validate_check(check))?;
        let nodes = self.graph.nodes();
        for literal in self.conditions().chain(self.latches().map(|latch| latch.next)) {
            ensure!(nodes.is_valid(literal.node()), "{} is not declared", literal.node());
        }
        let bits = |ty: &Type| ty.length() * u64::from(ty.scalar.width());
        for (&id, input) in &self.inputs {
            ensure!(
                bits(self.origins.input_type(id)?) == input.bits.len() as u64,
                "{id} has the wrong number of bits"
            );
        }
        for register in &self.registers {
            let fits = register.ty.is_valid()
                && register.latches.iter().all(|latch| u64::from(latch.bit) < bits(&register.ty));
            ensure!(fits, "the latches of `{}` do not fit its type", register.name);
        }
        let mut driven = EntitySet::<NodeId>::new();
        for leaf in self.input_bits().chain(self.latches().map(|latch| latch.node)) {
            ensure!(
                nodes.get(leaf) == Some(&Node::Leaf) && driven.insert(leaf),
                "{leaf} is not a leaf of its own"
            );
        }
        for (id, node) in nodes {
            ensure!((id.index() == 0) == (*node == Node::False), "{id} is out of place");
            match node {
                Node::False => {}
                Node::Leaf => {
                    ensure!(driven.contains(id), "{id} is neither an input nor a latch");
                }
                Node::And(a, b) => {
                    ensure!(a.node() < id && b.node() < id, "{id} comes before an operand");
                }
            }
        }
        Ok(())
    }

    fn size(&self) -> Size {
        let gates =
            self.graph.nodes().values().filter(|node| matches!(node, Node::And(..))).count();
        vec![
            ("inputs", self.input_bits().count()),
            ("latches", self.latches().count()),
            ("gates", gates),
            ("levels", self.graph.levels()),
        ]
    }
}
