//! The invariants of `mir`:
//!
//! - Every id is declared, and every span lies in the sources.
//! - An expression comes after its operands, and a layout after its parts. Neither is absurdly large.
//! - Operands have the types that their statement or expression asks for.
//! - A register that is not global belongs to one function. An exact one is assigned once.
//! - A label is placed once, and jumped to only from its own function.
//! - The start takes no arguments, and nothing calls it.

mod operands;
mod tables;

use super::*;
use crate::stage::{Invalid, Ir, Size, Stage, ensure};
use cranelift_entity::{EntitySet, SecondaryMap};

impl Ir for Program {
    const STAGE: Stage = Stage::Mir;

    fn validate(&self) -> Result<(), Invalid> {
        tables::validate(self)?;
        let takes_nothing = |start: &Function| start.parameters.is_empty();
        ensure!(self.functions.get(self.start).is_some_and(takes_nothing), "there is no start");
        for (id, function) in &self.functions {
            let mut own = function.parameters.iter().chain(&function.result);
            let is_passable = |variable: &Variable| {
                variable.scope != Scope::Global
                    && !matches!(variable.ty, Type::Exact | Type::Snapshot)
            };
            let is_sound = own.all(|&one| self.registers.get(one).is_some_and(is_passable));
            ensure!(is_sound && self.sources.contains(function.span), "{id} is ill-declared");
        }
        let (mut placed, mut assigned) = (SecondaryMap::<_, Option<_>>::new(), EntitySet::new());
        let mut owners = SecondaryMap::<_, Option<_>>::new();
        for (id, function) in &self.functions {
            for statement in walk(&function.body) {
                let is_declared = statement.kind.parts().into_iter().all(|part| match part {
                    Part::Expr(&expression) => self.expressions.is_valid(expression),
                    Part::Read(&register) | Part::Write(&register) => {
                        self.registers.is_valid(register)
                    }
                    Part::Label(&label) => self.labels.is_valid(label),
                });
                ensure!(
                    self.sources.contains(statement.span),
                    "{id} has a span outside the sources"
                );
                let place = || self.sources.place(statement.span);
                let is_sound = is_declared && operands::statement(self, &statement.kind);
                ensure!(is_sound, "a statement of {id}, from {}, is ill-formed", place());
                if let Kind::Label(label) = statement.kind {
                    ensure!(placed[label].replace(id).is_none(), "{label} is placed twice");
                }
                if !matches!(statement.kind, Kind::Havoc(..) | Kind::Pop(..)) {
                    for exact in statement.kind.written().filter(|&one| self[one].ty == Type::Exact)
                    {
                        ensure!(assigned.insert(exact), "{exact} is exact, and assigned twice");
                    }
                }
            }
            for statement in walk(&function.body) {
                if let Kind::Goto(label) = statement.kind {
                    ensure!(placed[label] == Some(id), "{id} jumps to {label}, which it lacks");
                }
            }
            for local in self.registers_of(id) {
                let is_own =
                    self[local].scope == Scope::Global || owners[local].replace(id).is_none();
                ensure!(is_own, "{local} belongs to two functions");
            }
        }
        Ok(())
    }

    fn size(&self) -> Size {
        vec![
            ("functions", self.functions.len()),
            ("statements", self.statements().count()),
            ("sites", self.sites.len()),
        ]
    }
}
