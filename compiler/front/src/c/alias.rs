//! Functions with the attribute `alias`, which are other names for one that their file defines.

use super::C;
use super::function::RoutineId;
use super::names::Meaning;
use ir_specs::ast::ExprKind;

impl C {
    /// Finds what each alias stands for, once all files are read. A definition takes its place.
    pub(super) fn resolve_aliases(&mut self) {
        for (alias, unit, name) in std::mem::take(&mut self.functions.aliases) {
            let found =
                self.bound_in(self.units[unit].root, &name).pop().and_then(Meaning::routine);
            let [own, other] =
                [alias, found.unwrap_or(alias)].map(|one| self.functions.all[one].clone());
            if own.definition.is_some() {
                continue;
            }
            let [a, b] =
                [own.signature, other.signature].map(|signature| self.types.function(signature));
            let Some(target) =
                found.filter(|_| other.definition.is_some() && self.are_compatible(a, b))
            else {
                self.functions.all[alias].refusal = Some("this alias of a symbol");
                self.replace_addresses(
                    alias,
                    ExprKind::Unsupported("this alias of a symbol".into()),
                );
                continue;
            };
            self.functions.all[alias].target = Some(target);
            self.functions.all[target].is_address_taken |= own.is_address_taken;
            let function = self.function_of(target);
            self.replace_addresses(alias, ExprKind::FunctionAddress(function));
        }
    }

    /// The function that a use of `routine` means.
    pub(super) fn aliased(&self, routine: RoutineId) -> RoutineId {
        self.functions.all[routine].target.unwrap_or(routine)
    }

    /// Puts `new` wherever an initialiser has taken the address of `routine`.
    pub(super) fn replace_addresses(&mut self, routine: RoutineId, new: ExprKind) {
        let Some(function) = self.functions.all[routine].function else { return };
        for expression in self.builder.program.expressions.values_mut() {
            if expression.kind == ExprKind::FunctionAddress(function) {
                expression.kind = new.clone();
            }
        }
    }
}
