//! Assignments, plain and compound, and `++` and `--`.

use super::C;
use super::types::{Kind, Ty};
use super::value::{Category, Facts};
use crate::common::operator::binary_operator;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;

impl C {
    /// `++` or `--`
    pub(super) fn step(&mut self, node: &SyntaxNode, is_postfix: bool) -> ExprId {
        let (place, one) =
            (self.operand(&node.child(0)), self.constant(1, Ty::INT, self.span(node)));
        let zero = is_postfix.then(|| self.constant(0, Ty::INT, self.span(node)));
        let operands: Vec<ExprId> = [place].into_iter().chain(zero).collect();
        let overloaded = self.overloaded_operator(node.token().text(), &operands, node);
        overloaded.unwrap_or_else(|| self.store(place, one, node, is_postfix))
    }

    pub(super) fn assignment(&mut self, node: &SyntaxNode) -> ExprId {
        let (target, token) = (node.child(0), node.token());
        if target.kind() == SyntaxKind::Conditional {
            return self.error(node, "put parentheses around this assignment, or around the `?:`");
        }
        let mut place = self.operand(&target);
        let (effects, mut value) = (self.effects, self.operand(&node.child(1)));
        let (is_compound, ty) = (token.text() != "=", self.type_of(place));
        if let Some(result) = self.overloaded_operator(token.text(), &[place, value], node) {
            return result;
        } else if self.is_list(value) && !ty.is_array() {
            value = self.implicitly(value, ty);
        }
        // A compound assignment of C reads its place after the calls on its right. In C++ all of
        // the right comes first.
        let is_right_first = match self.is_cpp() {
            true => self.sides_interfere(place, value, is_compound),
            false => {
                let may_call =
                    |kind: &ExprKind| matches!(kind, ExprKind::Call(..) | ExprKind::Then(..));
                is_compound && self.effects > effects && self.has_part(value, may_call)
            }
        };
        let mut statements = Vec::new();
        if is_right_first && self.types.decayed(self.type_of(value)).is_scalar() {
            let message = "the right of a compound assignment is evaluated before its left";
            let is_open = !self.is_cpp()
                && self.is_lvalue(place)
                && !self.is_fixed(place)
                && self.tries_each_order(&[place, value], message);
            value = self.hold_operand(value, &mut statements);
            if is_open {
                let mut left = Vec::new();
                place = self.settle(place, &mut left);
                statements = Vec::from_iter(self.in_open_order(vec![statements, left]));
            }
        }
        let stored = self.store(place, value, node, false);
        self.preceded(statements, stored)
    }

    /// Stores `value`, or what the operator of `node` makes of it and the place's own.
    fn store(
        &mut self,
        place: ExprId,
        value: ExprId,
        node: &SyntaxNode,
        yields_old: bool,
    ) -> ExprId {
        let (Facts { ty, bits, .. }, span, token) =
            (self.facts(place), self.span(node), node.token());
        self.effects += 1;
        if let Some(refused) = self.refusal(&[place], span) {
            return refused;
        }
        let complaint = match ty.kind {
            _ if self.builder.frame.contracts.is_exact() => Some("a specification cannot assign"),
            Kind::Array(..) => Some("an array cannot be assigned"),
            _ if !self.is_lvalue(place) || ty.kind == Kind::Void => Some("this cannot be assigned"),
            _ if ty.is_const => Some("this is `const`, so it cannot be assigned"),
            _ if token.text() == ">>>=" => Some("C has no `>>>=`"),
            _ => None,
        };
        if let Some(complaint) = complaint {
            return self.error(&node.child(0), complaint);
        }
        let Some(operator) = binary_operator(token.text()) else {
            let value = self.implicitly(value, ty);
            return self.assign(place, value, false, node);
        };
        let seen = (ty.is_scalar() && self.may_have_changed(ty, self.span_of(place))).then(|| {
            let value = self.any_value(place);
            self.hold(value)
        });
        let current = seen.map_or(ExprKind::Current, |(held, _)| ExprKind::Variable(held));
        let current = self.make(current, ty, self.span_of(place));
        self.with_facts(current, Facts { bits, ..Facts::prvalue(ty) });
        let result = self.operation(operator, current, value, span);
        let result = self.cast(result, ty);
        let stored = self.assign(place, result, yields_old, node);
        match seen {
            Some((held, declaration)) if yields_old => {
                let (statements, old) =
                    (vec![declaration, self.builder.evaluate(stored)], self.variable(held, span));
                self.after(statements, Some(old), span)
            }
            _ => self.preceded(Vec::from_iter(seen.map(|(_, declaration)| declaration)), stored),
        }
    }

    fn assign(
        &mut self,
        place: ExprId,
        value: ExprId,
        yields_old: bool,
        node: &SyntaxNode,
    ) -> ExprId {
        let (Facts { ty, bits, .. }, span) = (self.facts(place), self.span(node));
        let category =
            if self.is_cpp() && !yields_old { Category::Lvalue } else { Category::Prvalue };
        self.at_place(place, |c, place| {
            let stored = c.make(ExprKind::Assign { place, value, yields_old }, ty, span);
            c.with_facts(stored, Facts { category, bits, ..Facts::prvalue(ty) })
        })
    }
}
