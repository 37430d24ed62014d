//! The text form of `netlist`: declarations, shared wires, next values and outputs.

use super::Program;
use crate::listing;
use crate::term::Term;
use crate::term::print::{Inline, Printer};
use std::fmt::{self, Display, Formatter};

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "// {}\n", listing::title(self, &self.origins))?;
        let mut printer = Printer::new(&self.terms);
        let declare = |variable| listing::declaration(&printer, variable, &self.narrowed);
        for input in self.inputs.values() {
            writeln!(f, "input {};", declare(input.variable))?;
        }
        for &register in self.registers.keys() {
            let kind = if self.terms[register].ty.is_array() { "memory" } else { "register" };
            writeln!(f, "{kind} {};", declare(register))?;
        }
        writeln!(f)?;
        let conditions =
            self.origins.named_conditions(&self.outputs, self.finishes, self.continues);
        let roots = self.next_values().chain(conditions.iter().map(|&(_, root)| (root, true)));
        let group = printer.group(roots, Inline::LISTING);
        group.lets().try_for_each(|line| writeln!(f, "{line}"))?;
        for (&register, (next, signed)) in self.registers.keys().zip(self.next_values()) {
            let next = printer.text(&group, next, signed).text;
            writeln!(f, "{} <- {next};", printer.name(register))?;
        }
        conditions.iter().try_for_each(|(label, root)| {
            writeln!(f, "{label} = {};", printer.text(&group, *root, true).text)
        })
    }
}

impl Program {
    /// The next value of each register, and whether it is signed.
    pub(super) fn next_values(&self) -> impl Iterator<Item = (Term, bool)> + '_ {
        let registers = self.registers.iter();
        registers.map(|(&register, &next)| (next, self.terms[register].ty.scalar.is_signed()))
    }
}
