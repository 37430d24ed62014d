//! Static records whose flexible array member is initialised.
//!
//! The variable gets a type in which that member has a length, and is used through a cast.

use super::C;
use super::plan::Plan;
use super::types::{Extent, Kind, Ty};
use ir_specs::ast::*;

impl C {
    /// Gives `plan` a type with room for the elements of the flexible member, if it has any, and
    /// casts the uses of `variable` that have been checked already.
    pub(super) fn make_room(&mut self, plan: &mut Plan, variable: VariableId) {
        let Some((record, position, element)) = self.flexible_member(plan.ty) else { return };
        let path = [position as u64];
        let Some(last) = plan.paths_in(&path).filter_map(|path| path.get(1)).max() else { return };
        let array = self.types.array(element, Extent::Fixed(last + 1));
        let (mut class, mut layout) =
            (self.classes[record].clone(), self.builder.program[record].clone());
        (class.members[position].ty, layout.fields[position].ty) = (array, self.lower_type(array));
        let end = layout.fields[position].offset + self.size_of(array).unwrap_or(0);
        layout.bytes = layout.bytes.max(end);
        layout.name += &format!("[{}]", last + 1);
        let longer = self.builder.program.records.push(layout);
        self.classes[longer] = class;
        let declared = plan.ty;
        plan.ty.kind = Kind::Record(longer);
        self.set_type(variable, plan.ty);
        for used in self.builder.program.expressions.keys() {
            if self.builder.program[used].kind == ExprKind::Variable(variable) {
                let whole = self.variable(variable, self.span_of(used));
                let view = self.as_declared(whole, declared);
                self.builder.program.expressions[used] = self.builder.program[view].clone();
            }
        }
    }

    /// The variable `whole`, which may have been given such a type, as what it was `declared`.
    pub(super) fn as_declared(&mut self, whole: ExprId, declared: Ty) -> ExprId {
        if !self.has_room(self.type_of(whole), declared) {
            return whole;
        }
        let (address, pointer) = (self.address(whole), self.types.pointer(declared));
        let address = self.retype(address, pointer);
        self.dereference(address, self.span_of(whole))
    }

    /// Whether `ty` is the type with room that a variable has in place of the `declared` one.
    pub(super) fn has_room(&self, ty: Ty, declared: Ty) -> bool {
        ty.record().zip(declared.record()).is_some_and(|(own, declared)| own != declared)
    }

    /// The record `ty`, and the position and the elements of its flexible member.
    pub(super) fn flexible_member(&self, ty: Ty) -> Option<(RecordId, usize, Ty)> {
        let members = &self.classes[ty.record()?].members;
        let (element, Extent::Unknown) = self.types.element(members.last()?.ty)? else {
            return None;
        };
        Some((ty.record()?, members.len() - 1, element))
    }
}
