//! The types that come from expressions: `auto`, `decltype` and `typeof`.

use super::C;
use super::types::{Kind, Ty};
use super::value::Category;
use crate::common::Checker;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::{ExprId, ExprKind};

impl C {
    pub(super) fn has_auto(&self, ty: Ty) -> bool {
        self.types.base(ty).kind == Kind::Auto
    }

    /// `pattern`, which may have `auto` in it, as it must be for `value`.
    pub(super) fn deduced(&mut self, pattern: Ty, value: ExprId) -> Ty {
        let mut given = self.type_of(value).settled();
        let Kind::Reference { is_rvalue, .. } = pattern.kind else {
            let given = self.types.decayed(given);
            return self.matched(pattern, given);
        };
        if let ExprKind::FunctionAddress(_) = self.builder.program[value].kind {
            given = self.types.pointee(given).unwrap_or(given);
        }
        let referent = self.types.referent(pattern).unwrap_or_default();
        let is_forwarded = referent == Ty::of(Kind::Auto) && self.is_lvalue(value);
        let referent = self.matched(referent, given);
        self.types.reference(referent, is_rvalue && !is_forwarded)
    }

    /// The type of the variable `name`, which is declared as `pattern`.
    pub(super) fn deduce_variable(
        &mut self,
        pattern: Ty,
        initialiser: Option<&SyntaxNode>,
        name: &SyntaxNode,
    ) -> Ty {
        let value = match initialiser
            .map(|initialiser| (initialiser.tokens().count(), initialiser.child(0)))
        {
            Some((0, list)) => list.first_child(),
            other => other.map(|(_, value)| value),
        };
        let Some(value) = value else {
            self.error(name, "`auto` needs one value to take its type from");
            return Ty::ERRONEOUS;
        };
        let value = self.scoped(|c| c.operand(&value));
        match self.unmodelled(self.type_of(value)) {
            Some(name) => Ty::unmodelled(name),
            None => self.deduced(pattern, value),
        }
    }

    /// `typeof`, `decltype` or `_Atomic`.
    pub(super) fn type_operator(&mut self, node: &SyntaxNode) -> Ty {
        let (operand, word) = (node.child(0), node.token());
        match (word.text(), operand.kind()) {
            ("_Atomic", _) => return Ty::unmodelled("atomic types"),
            ("decltype", SyntaxKind::TypeName) => return Ty::unmodelled("`decltype(auto)`"),
            (_, SyntaxKind::TypeName) => return self.type_of_name(&operand),
            _ => {}
        }
        let value = self.operand(&operand);
        let (ty, kind) = (self.type_of(value).settled(), &self.builder.program[value].kind);
        match (operand.kind(), self.facts(value).category) {
            (SyntaxKind::Reference, _) if matches!(kind, ExprKind::FunctionAddress(_)) => {
                self.types.pointee(ty).unwrap_or(ty)
            }
            _ if word.text() != "decltype" || self.unmodelled(ty).is_some() => ty,
            (SyntaxKind::Reference | SyntaxKind::Member, _) => self.declared_type(value),
            (_, Category::Prvalue) => ty,
            (_, category) => self.types.reference(ty, category == Category::Xvalue),
        }
    }

    /// `pattern` with the part of `given` that stands where it has `auto`.
    fn matched(&mut self, pattern: Ty, given: Ty) -> Ty {
        match self.types.pointee(pattern).zip(self.types.pointee(given)) {
            _ if !self.has_auto(pattern) => pattern,
            Some((own, other)) => {
                let to = self.matched(own, other);
                self.types.pointer(to).qualified_like(pattern)
            }
            None => given.qualified_like(pattern),
        }
    }

    /// The type with which the variable or the member that `value` names is declared.
    fn declared_type(&self, value: ExprId) -> Ty {
        match self.builder.program[value].kind {
            ExprKind::Then(_, Some(last)) => self.declared_type(last),
            ExprKind::Deref(reference) => self.declared_type(reference),
            ExprKind::Field(whole, position) if let Some(record) = self.type_of(whole).record() => {
                self.classes[record].members[position as usize].ty
            }
            _ => self.type_of(value).settled(),
        }
    }
}
