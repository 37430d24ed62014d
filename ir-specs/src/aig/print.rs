//! The text form of `aig`, and the names of its leaves.

use super::{Literal, Node, NodeId, Program};
use crate::listing;
use crate::names::UniqueNames;
use crate::value::Type;
use cranelift_entity::{EntitySet, SecondaryMap};
use std::fmt::{self, Display, Formatter};

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "// {}\n", listing::title(self, &self.origins))?;
        let leaves = self.leaf_names();
        let name = |literal: Literal| match (literal.as_constant(), &leaves[literal.node()]) {
            (Some(truth), _) => u8::from(truth).to_string(),
            (None, leaf) => {
                let sign = if literal.is_negated() { "!" } else { "" };
                if leaf.is_empty() {
                    format!("{sign}{}", literal.node())
                } else {
                    format!("{sign}{leaf}")
                }
            }
        };
        for input in self.inputs.values() {
            match input.bits[..] {
                [first, .., last] => writeln!(f, "input {} .. {}", leaves[first], leaves[last])?,
                [only] => writeln!(f, "input {}", leaves[only])?,
                [] => {}
            }
        }
        let conditions =
            self.origins.named_conditions(&self.outputs, self.finishes, self.continues);
        for (gate, left, right) in self.gates_under(conditions.iter().map(|(_, root)| *root)) {
            writeln!(f, "{gate} = {} & {}", name(left), name(right))?;
        }
        for latch in self.latches() {
            writeln!(f, "latch {} <- {}", leaves[latch.node], name(latch.next))?;
        }
        conditions.iter().try_for_each(|(label, root)| writeln!(f, "{label} = {}", name(*root)))
    }
}

impl Program {
    /// A unique name for each leaf: `x[3]` is bit 3 of `x`, and `a[2][3]` bit 3 of element 2.
    pub fn leaf_names(&self) -> SecondaryMap<NodeId, String> {
        let (mut words, mut names) = (UniqueNames::default(), SecondaryMap::new());
        let bit_name = |word: &str, ty: &Type, bit: u32| match ty.scalar.width() {
            width if ty.is_array() => format!("{word}[{}][{}]", bit / width, bit % width),
            _ => format!("{word}[{bit}]"),
        };
        for register in &self.registers {
            let word = words.identifier(&register.name);
            for latch in &register.latches {
                names[latch.node] = bit_name(&word, &register.ty, latch.bit);
            }
        }
        for (&id, input) in &self.inputs {
            let origin = &self.origins.inputs[id];
            let word = words.identifier(&format!("{}.in", origin.name));
            for (bit, &node) in (0..).zip(&input.bits) {
                names[node] = bit_name(&word, &origin.ty, bit);
            }
        }
        names
    }

    /// The gates that `roots` and the latches need, operands first, each with its operands.
    pub fn gates_under(
        &self,
        roots: impl IntoIterator<Item = Literal>,
    ) -> Vec<(NodeId, Literal, Literal)> {
        let mut needed = EntitySet::<NodeId>::new();
        needed.extend(self.latches().map(|latch| latch.next).chain(roots).map(Literal::node));
        let mut gates = Vec::new();
        for (id, node) in self.graph.nodes().iter().rev() {
            if let Node::And(left, right) = *node
                && needed.contains(id)
            {
                needed.extend([left.node(), right.node()]);
                gates.push((id, left, right));
            }
        }
        gates.reverse();
        gates
    }
}
