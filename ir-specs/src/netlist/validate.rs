//! The invariants of `netlist`:
//!
//! - Every id is declared, every span lies in the sources, and every term has the sort of its use.
//! - Every variable that is read is either one input or a register.
//! - Only registers are narrowed, and to fewer bits than their own type.

use super::Program;
use crate::stage::{Invalid, Ir, Size, Stage, ensure};
use crate::term::{Sort, Var};
use rustc_hash::FxHashSet;

impl Ir for Program {
    const STAGE: Stage = Stage::Netlist;

    fn validate(&self) -> Result<(), Invalid> {
        let terms = &self.terms;
        terms.validate(&self.origins)?;
        terms.validate_narrowed(&self.narrowed)?;
        self.conditions().try_for_each(|condition| terms.expect_sort(condition, Sort::BOOL))?;
        self.outputs.keys().try_for_each(|&check| self.origins.validate_check(check))?;
        for (&register, &next) in &self.registers {
            terms.expect_sort(next, terms.declared_sort(register)?)?;
        }
        for variable in self.narrowed.keys() {
            ensure!(
                self.registers.contains_key(variable),
                "{variable} is narrowed but is no register"
            );
        }
        let mut driven: FxHashSet<Var> = self.registers.keys().copied().collect();
        for (&id, input) in &self.inputs {
            let variable = input.variable;
            ensure!(
                self.origins.input_type(id)?.sort() == terms.declared_sort(variable)?,
                "{id} does not fit {variable}"
            );
            ensure!(driven.insert(variable), "{variable} is driven twice");
        }
        for variable in terms.support(self.roots()) {
            ensure!(driven.contains(&variable), "{variable} is read but not driven");
        }
        Ok(())
    }

    fn size(&self) -> Size {
        let memories =
            self.registers.keys().filter(|&&register| self.terms[register].ty.is_array()).count();
        vec![
            ("registers", self.registers.len() - memories),
            ("memories", memories),
            ("terms", self.terms.cone(self.roots()).len()),
        ]
    }
}
