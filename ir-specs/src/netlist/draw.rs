//! The DOT form of `netlist`: one step, from inputs and registers on the left to next values and
//! outputs on the right. A wire has the colour of what it serves, or is grey if that is several.
//!
//! Nearly everything reads `pc`, and nearly every register itself, so those wires are left out.

use super::Program;
use crate::listing;
use crate::picture::{Direction, End, Picture, Role};
use crate::term::print::{Inline, Printer, Text};
use crate::term::{Term, Var};
use rustc_hash::FxHashMap;

impl Program {
    pub fn to_dot(&self) -> String {
        let mut picture = Picture::new(&listing::title(self, &self.origins), Direction::Right);
        picture.set(&[("ranksep", "0.9")]);
        let mut printer = Printer::new(&self.terms);
        let conditions =
            self.origins.named_conditions(&self.outputs, self.finishes, self.continues);
        let roots = self.next_values().chain(conditions.iter().map(|&(_, root)| (root, true)));
        let group = printer.group(roots, Inline::LISTING);
        let role_of = |register: Var| Role::of_register(&self.terms[register].name);

        let declare = |variable| listing::declaration(&printer, variable, &self.narrowed);
        picture.line_up(End::First, |picture| {
            picture.cluster("inputs", |picture| {
                for input in self.inputs.values() {
                    picture.node(
                        &input.variable.to_string(),
                        Role::Input,
                        &declare(input.variable),
                        "",
                    );
                }
            });
            picture.cluster("registers and memories", |picture| {
                for &register in self.registers.keys() {
                    picture.node(&register.to_string(), role_of(register), &declare(register), "");
                }
            });
        });

        let mut sinks: Vec<(String, Role, Text)> = Vec::new();
        picture.line_up(End::Last, |picture| {
            picture.cluster("next values", |picture| {
                for (&register, (next, signed)) in self.registers.keys().zip(self.next_values()) {
                    let (id, mut value) =
                        (format!("next_{register}"), printer.text(&group, next, signed));
                    let text = format!("{} <- {}", printer.name(register), value.text);
                    picture.node(&id, role_of(register), &text, "");
                    value.reads.retain(|&read| self.terms.as_variable(read) != Some(register));
                    sinks.push((id, role_of(register), value));
                }
            });
            picture.cluster("outputs", |picture| {
                for (position, (label, root)) in conditions.iter().enumerate() {
                    let role =
                        if position < self.outputs.len() { Role::Check } else { Role::Control };
                    let (id, value) =
                        (format!("output{position}"), printer.text(&group, *root, true));
                    picture.node(&id, role, &format!("{label} = {}", value.text), "");
                    sinks.push((id, role, value));
                }
            });
        });

        let mut roles: FxHashMap<Term, Option<Role>> = FxHashMap::default();
        for (id, role, value) in &sinks {
            self.wire(&mut picture, &mut roles, id, *role, value);
        }
        for definition in group.definitions.iter().rev() {
            let role = roles.get(&definition.term).copied().flatten().unwrap_or(Role::Plain);
            let (id, value) = (definition.term.to_string(), &definition.value);
            picture.node(&id, role, &format!("{} = {}", definition.name, value.text), "");
            self.wire(&mut picture, &mut roles, &id, role, value);
        }
        picture.finish()
    }

    /// Connects the node `to` with what its `value` reads, which thereby serves `role`.
    fn wire(
        &self,
        picture: &mut Picture,
        roles: &mut FxHashMap<Term, Option<Role>>,
        to: &str,
        role: Role,
        value: &Text,
    ) {
        for &read in &value.reads {
            let known = roles.entry(read).or_default();
            *known = role.and(*known);
            let (from, width) = match self.terms.as_variable(read) {
                Some(variable)
                    if Role::of_register(&self.terms[variable].name) == Role::Control =>
                {
                    continue;
                }
                Some(variable) => (variable.to_string(), "0.4"),
                None => (read.to_string(), "1"),
            };
            picture.edge(&from, to, role, "", &[("penwidth", width)]);
        }
    }
}
