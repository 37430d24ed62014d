//! Values that become unions: by a cast, or as the argument for a transparent union.

use super::C;
use super::plan::{Entry, Plan};
use super::types::Ty;
use ir_specs::ast::*;

impl C {
    /// `operand` as the member of the union `ty` that has its type.
    pub(super) fn cast_to_union(&mut self, operand: ExprId, ty: Ty) -> ExprId {
        let own = self.types.decayed(self.type_of(operand)).settled();
        match self.union_members(ty).into_iter().position(|member| self.are_compatible(member, own))
        {
            Some(position) => self.union_with(operand, ty, position),
            None => self.cast(operand, ty),
        }
    }

    /// `argument` for a parameter of type `ty`, as a member of that if it is a transparent union.
    pub(super) fn through_union(&mut self, argument: ExprId, ty: Ty) -> ExprId {
        let own = self.types.decayed(self.type_of(argument));
        if !ty.record().is_some_and(|record| self.classes[record].is_transparent)
            || own.kind == ty.kind
        {
            return argument;
        }
        // All pointers have the same bytes.
        let is_pointer = own.is_pointer() || self.is_null_constant(argument);
        match self
            .union_members(ty)
            .into_iter()
            .position(|member| is_pointer && member.is_pointer())
        {
            Some(position) => self.union_with(argument, ty, position),
            None => self.cast_to_union(argument, ty),
        }
    }

    fn union_members(&self, ty: Ty) -> Vec<Ty> {
        let class = ty.record().map(|record| &self.classes[record]).filter(|class| class.is_union);
        class
            .into_iter()
            .flat_map(|class| &class.members)
            .map(|member| Ty::of(member.ty.kind))
            .collect()
    }

    fn union_with(&mut self, operand: ExprId, ty: Ty, position: usize) -> ExprId {
        let (span, member) = (self.span_of(operand), self.union_members(ty)[position]);
        if self.builder.frame.function.is_none() || self.builder.frame.contracts.is_exact() {
            return self.unsupported("casts to a union in a constant or a specification", ty, span);
        }
        let mut plan = Plan { is_zeroed: false, ..Plan::zero(Ty::of(ty.kind)) };
        plan.entries.insert(vec![position as u64], Entry::Value(self.cast(operand, member)));
        let variable = self.hidden_variable("union", plan.ty, span);
        let statements = self.initialise(variable, plan, span);
        let value = self.variable(variable, span);
        self.after(statements, Some(value), span)
    }
}
