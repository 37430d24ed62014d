//! The DOT form of `aig`: one step, from inputs and latches on the left to next values and outputs
//! on the right. A ring marks a negation.
//!
//! Nobody can follow many gates, so a large circuit is drawn by words: each register and output
//! with the gates that only it needs, and the gates that they share by what they serve.

use super::{Literal, NodeId, Program};
use crate::listing;
use crate::picture::{Direction, End, Picture, Role};
use cranelift_entity::SecondaryMap;
use std::collections::{BTreeMap, BTreeSet};

/// The most gates and leaves that are drawn one by one.
const MOST_NODES_DRAWN: usize = 200;

/// A register's next value, or an output.
struct Sink {
    name: String,
    role: Role,
    /// Each with the latch that it loads.
    bits: Vec<(Literal, Option<NodeId>)>,
}

/// An input or a register.
struct Source {
    name: String,
    role: Role,
    bits: Vec<NodeId>,
}

type Gate = (NodeId, Literal, Literal);

impl Program {
    pub fn to_dot(&self) -> String {
        let (sources, sinks) = (self.sources(), self.sinks());
        let gates = self.gates_under(self.outputs.values().copied());
        let mut roles = SecondaryMap::<NodeId, Option<Role>>::new();
        for sink in &sinks {
            for (bit, _) in &sink.bits {
                roles[bit.node()] = sink.role.and(roles[bit.node()]);
            }
        }
        for &(gate, left, right) in gates.iter().rev() {
            for operand in [left.node(), right.node()] {
                roles[operand] = roles[gate].unwrap_or(Role::Plain).and(roles[operand]);
            }
        }
        let role = |node: NodeId| roles[node].unwrap_or(Role::Plain);
        let title = format!("{}: {} gates", listing::title(self, &self.origins), gates.len());
        let mut picture = Picture::new(&title, Direction::Right);
        let leaves: usize = sources.iter().map(|source| source.bits.len()).sum();
        if gates.len() + leaves <= MOST_NODES_DRAWN {
            self.draw_gates(&mut picture, &sources, &gates, &sinks, role);
        } else {
            draw_words(&mut picture, &sources, &gates, &sinks, role);
        }
        picture.finish()
    }

    fn sources(&self) -> Vec<Source> {
        let inputs = self.inputs.iter().map(|(&id, input)| Source {
            name: format!("{}.in", self.origins.inputs[id].name),
            role: Role::Input,
            bits: input.bits.clone(),
        });
        let registers = self.registers.iter().map(|register| Source {
            name: register.name.clone(),
            role: Role::of_register(&register.name),
            bits: register.latches.iter().map(|latch| latch.node).collect(),
        });
        inputs.chain(registers).filter(|source| !source.bits.is_empty()).collect()
    }

    fn sinks(&self) -> Vec<Sink> {
        let registers = self.registers.iter().map(|register| Sink {
            name: format!("next {}", register.name),
            role: Role::of_register(&register.name),
            bits: register.latches.iter().map(|latch| (latch.next, Some(latch.node))).collect(),
        });
        let names = self.origins.check_names();
        let outputs = self.outputs.iter().map(|(&check, &output)| Sink {
            name: names[check].clone(),
            role: Role::Check,
            bits: vec![(output, None)],
        });
        registers.chain(outputs).filter(|sink| !sink.bits.is_empty()).collect()
    }

    fn draw_gates(
        &self,
        picture: &mut Picture,
        sources: &[Source],
        gates: &[Gate],
        sinks: &[Sink],
        role: impl Fn(NodeId) -> Role,
    ) {
        picture.set(&[("ranksep", "0.35"), ("nodesep", "0.12")]);
        let names = self.leaf_names();
        let wire = |picture: &mut Picture, from: Literal, to: &str, role| {
            let head = if from.is_negated() { "odot" } else { "none" };
            picture.edge(&from.node().to_string(), to, role, "", &[("arrowhead", head)]);
        };
        for source in sources {
            picture.cluster(&source.name, |picture| {
                for &bit in &source.bits {
                    picture.node(&bit.to_string(), source.role, &names[bit], "");
                }
            });
        }
        for &(gate, left, right) in gates {
            picture.gate(&gate.to_string(), role(gate));
            wire(picture, left, &gate.to_string(), role(gate));
            wire(picture, right, &gate.to_string(), role(gate));
        }
        for (number, sink) in sinks.iter().enumerate() {
            let bits = || (0..).map(|at| format!("sink{number}_{at}")).zip(&sink.bits);
            let draw = |picture: &mut Picture| {
                for (id, (bit, latch)) in bits() {
                    let name = latch.map_or(&sink.name, |latch| &names[latch]);
                    let constant =
                        bit.as_constant().map(|truth| format!("always {}", u8::from(truth)));
                    picture.node(&id, sink.role, name, &constant.unwrap_or_default());
                }
            };
            if sink.role == Role::Check {
                draw(picture)
            } else {
                picture.cluster(&sink.name, draw)
            }
            for (id, (bit, _)) in bits().filter(|(_, (bit, _))| bit.as_constant().is_none()) {
                wire(picture, *bit, &id, sink.role);
            }
        }
    }
}

/// What a node of the circuit is drawn as a part of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Source(usize),
    Shared(Role),
    Sink(usize),
}

fn draw_words(
    picture: &mut Picture,
    sources: &[Source],
    gates: &[Gate],
    sinks: &[Sink],
    role: impl Fn(NodeId) -> Role,
) {
    picture.set(&[("ranksep", "1")]);
    let mut uses: Vec<(NodeId, Part)> = Vec::new();
    let mut parts = SecondaryMap::<NodeId, Option<Part>>::new();
    let mut note_use = |parts: &mut SecondaryMap<_, Option<Part>>, node: NodeId, user: Part| {
        let is_own = matches!(user, Part::Sink(_)) && parts[node].is_none_or(|known| known == user);
        parts[node] = Some(if is_own { user } else { Part::Shared(role(node)) });
        uses.push((node, user));
    };
    for (number, sink) in sinks.iter().enumerate() {
        sink.bits.iter().for_each(|(bit, _)| note_use(&mut parts, bit.node(), Part::Sink(number)));
    }
    let mut sizes: BTreeMap<Part, usize> = BTreeMap::new();
    for &(gate, left, right) in gates.iter().rev() {
        let part = parts[gate].expect("each gate has a user with a larger id");
        *sizes.entry(part).or_default() += 1;
        [left, right].into_iter().for_each(|operand| note_use(&mut parts, operand.node(), part));
    }
    parts[Literal::FALSE.node()] = None;
    for (number, source) in sources.iter().enumerate() {
        source.bits.iter().for_each(|&bit| parts[bit] = Some(Part::Source(number)));
    }

    let describe = |part: Part| match part {
        Part::Source(number) => (format!("source{number}"), sources[number].role),
        Part::Shared(role) => (format!("shared{role:?}"), role),
        Part::Sink(number) => (format!("sink{number}"), sinks[number].role),
    };
    let node = |picture: &mut Picture, part: Part, name: &str, count: usize, noun: &str| {
        let (id, role) = describe(part);
        let plural = if count == 1 { "" } else { "s" };
        picture.node(&id, role, name, &format!("{count} {noun}{plural}"));
    };
    picture.line_up(End::First, |picture| {
        for (title, are_inputs) in [("inputs", true), ("latches", false)] {
            picture.cluster(title, |picture| {
                for (number, Source { name, role, bits }) in sources.iter().enumerate() {
                    if (*role == Role::Input) == are_inputs {
                        node(picture, Part::Source(number), name, bits.len(), "bit");
                    }
                }
            });
        }
    });
    for (&part, &size) in &sizes {
        let name = match part {
            Part::Shared(Role::Check) => "shared by checks",
            Part::Shared(Role::Data) => "shared by registers",
            Part::Shared(_) => "shared logic",
            Part::Source(_) | Part::Sink(_) => continue,
        };
        node(picture, part, name, size, "gate");
    }
    picture.line_up(End::Last, |picture| {
        for (title, are_checks) in [("next values", false), ("outputs", true)] {
            picture.cluster(title, |picture| {
                for (number, Sink { name, role, .. }) in sinks.iter().enumerate() {
                    if (*role == Role::Check) == are_checks {
                        let size = sizes.get(&Part::Sink(number)).copied().unwrap_or(0);
                        node(picture, Part::Sink(number), name, size, "gate");
                    }
                }
            });
        }
    });
    let wires: BTreeSet<(Part, Part)> =
        uses.into_iter().filter_map(|(node, user)| Some((parts[node]?, user))).collect();
    for (from, to) in wires.into_iter().filter(|(from, to)| from != to) {
        let (to, role) = describe(to);
        picture.edge(&describe(from).0, &to, role, "", &[("penwidth", "0.7")]);
    }
}
