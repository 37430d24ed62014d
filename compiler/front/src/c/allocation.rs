//! `new` and `delete`.

use super::C;
use super::types::{Extent, Ty};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

impl C {
    pub(super) fn new_expression(&mut self, node: &SyntaxNode) -> ExprId {
        let (span, dimensions): (_, Vec<SyntaxNode>) =
            (self.span(node), node.find_all(SyntaxKind::Dimension).collect());
        let mut ty = self.type_of_name(&node.find(SyntaxKind::TypeName).expect("`new` has a type"));
        for inner in dimensions.iter().skip(1).rev() {
            ty = self.array_type(ty, inner);
        }
        let (pointer, initialiser) = (self.types.pointer(ty), node.find(SyntaxKind::Initialiser));
        let is_array = !dimensions.is_empty();
        self.effects += 1;
        let refusal = match self.unmodelled(ty) {
            _ if node.find(SyntaxKind::Skipped).is_some() => Some("placement `new`"),
            None if is_array && self.traits(ty).needs_destruction => {
                Some("`new[]` of objects with destructors")
            }
            None if self.has_auto(ty) => Some("`new auto`"),
            None if self.size_of(ty).is_none() || ty == Ty::VOID => {
                Some("`new` of a type without a size")
            }
            other => other,
        };
        if let Some(name) = refusal {
            return self.unsupported(name, pointer, span);
        }
        let count = match dimensions.first().map(SyntaxNode::first_child) {
            Some(Some(length)) => self.integer_operand(&length),
            Some(None) => return self.unsupported("`new[]` without a length", pointer, span),
            None => self.constant(1, Ty::INT, span),
        };
        let (length, count) = (self.constant_value(count), self.cast(count, self.size_type()));
        let has_values =
            initialiser.as_ref().is_some_and(|list| list.child(0).first_child().is_some());
        let whole = match length.and_then(|length| u64::try_from(length).ok()) {
            Some(length) if is_array => self.types.array(ty, Extent::Fixed(length)),
            None if has_values || self.traits(ty).needs_construction => {
                return self.unsupported(
                    "the initialisation of `new[]` of a computed length",
                    pointer,
                    span,
                );
            }
            _ => ty,
        };
        let plan = self.plan(whole, initialiser.as_ref(), node);
        let zeroed = plan.is_zeroed || length.is_none() && initialiser.is_some();
        let allocation = ExprKind::Allocate { count, zeroed, lifetime: Lifetime::New { is_array } };
        let allocation = self.make(allocation, pointer, span);
        if plan.entries.is_empty() || length.is_none() {
            return allocation;
        }
        let to_whole = self.types.pointer(whole);
        let address = self.retype(allocation, to_whole);
        let (held, declaration) = self.hold(address);
        let [address, result] = [(); 2].map(|()| self.variable(held, span));
        let object = self.dereference(address, span);
        let statements = [vec![declaration], self.carry_out(plan, object, zeroed)].concat();
        let result = self.cast(result, pointer);
        self.after(statements, Some(result), span)
    }

    pub(super) fn delete_expression(&mut self, node: &SyntaxNode) -> ExprId {
        let (operand, span) = (self.operand(&node.child(0)), self.span(node));
        let (pointer, is_array) =
            (self.value(operand), node.tokens().any(|token| token.text() == "["));
        self.effects += 1;
        let Some(ty) = self.types.pointee(self.type_of(pointer)) else {
            return self.dereference(pointer, span);
        };
        if let Some(name) = self.unmodelled(ty) {
            return self.unsupported(name, Ty::VOID, span);
        }
        self.note_use_as_whole(self.type_of(pointer), span);
        let (held, declaration) = self.hold(pointer);
        let [tested, measured, address, freed] = [(); 4].map(|()| self.variable(held, span));
        let object = self.dereference(address, span);
        let check = if is_array { None } else { self.require_whole_object(measured, ty, span) };
        let steps = [Vec::from_iter(check), self.destroy(object)].concat();
        if steps.is_empty() {
            return self.make(ExprKind::Delete { pointer, is_array }, Ty::VOID, span);
        }
        let (condition, then) = (self.cast(tested, Ty::BOOL), StmtKind::Sequence(steps));
        let then = self.builder.statement(then, span);
        let destruction =
            self.builder.statement(StmtKind::If { condition, then, otherwise: None }, span);
        let release = self.make(ExprKind::Delete { pointer: freed, is_array }, Ty::VOID, span);
        self.after(vec![declaration, destruction], Some(release), span)
    }

    /// A check that `pointer` does not lead to the base part of an object, if `ty` is a base class.
    fn require_whole_object(&mut self, pointer: ExprId, ty: Ty, span: Span) -> Option<StmtId> {
        let (record, size) = (ty.record()?, self.size_type());
        self.classes.values().find(|class| class.base == Some(record))?;
        let (own, expected) =
            (self.make(ExprKind::Length(pointer), size, span), self.size_expression(ty, span));
        let condition = self.builder.binary(BinaryOp::LessEqual, own, expected, span);
        let message =
            "the object is deleted through a base class without a virtual destructor".into();
        Some(
            self.builder
                .statement(StmtKind::Check { kind: CheckKind::Pointer, condition, message }, span),
        )
    }
}
