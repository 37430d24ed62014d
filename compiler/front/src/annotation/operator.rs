//! The operators and the casts of annotations.

use super::build::size_of;
use super::real::ENCLOSURE;
use super::term::{Binding, Scope, Terms, limits};
use super::tree::{self, Kind, Term, TypeName};
use super::{Gap, Host, Understood, gap, parser, set};
use crate::common::operator::binary_operator;
use ir_specs::ast::*;
use ir_specs::source::Span;
use std::rc::Rc;

impl<H: Host> Terms<'_, H> {
    pub(super) fn binary(
        &mut self,
        operator: &str,
        [left, right]: [&Term; 2],
        scope: &Scope,
        span: Span,
    ) -> Understood<ExprId> {
        // ACSL's connectives commute, and what cannot fail may be the guard of what can.
        let commutes = matches!(operator, "&&" | "||") && !self.b().annotations.is_jml;
        let is_swapped = commutes && !self.can_fail(right, scope) && self.can_fail(left, scope);
        let [left, right] = if is_swapped { [right, left] } else { [left, right] };
        match operator {
            "&&" => {
                let (left, right) = (self.condition(left, scope)?, self.condition(right, scope)?);
                return Ok(self.logical(LogicalOp::And, left, right));
            }
            "||" | "==>" => {
                let is_implication = operator == "==>";
                let left = self
                    .side(left, &scope.with_goal(scope.goal.map(|goal| goal != is_implication)))?;
                let right = self.side(right, scope)?;
                return Ok(self.logical(
                    if is_implication { LogicalOp::Implies } else { LogicalOp::Or },
                    left,
                    right,
                ));
            }
            "<==>" | "<=!=>" | "^^" => {
                let scope = &scope.with_goal(None);
                let (left, right) = (self.side(left, scope)?, self.side(right, scope)?);
                let operator =
                    if operator == "<==>" { BinaryOp::Equal } else { BinaryOp::NotEqual };
                return Ok(self.b().binary(operator, left, right, span));
            }
            "\\in" => return self.contains(right, left, scope),
            "==" | "!=" if set::is_set(left) || set::is_set(right) => {
                let same =
                    tree::binary("&&", &set::inclusion(left, right), &set::inclusion(right, left));
                return self.operand(
                    &if operator == "==" { same } else { tree::unary("!", &same) },
                    scope,
                );
            }
            ">>>" => return self.unsigned_shift(left, right, scope),
            "instanceof" if let Kind::Type(class) = &right.kind => {
                return self.apply_java(
                    &format!("held instanceof {}", class.in_java()),
                    left,
                    scope,
                    span,
                );
            }
            _ => {}
        }
        let operator = binary_operator(operator).ok_or(Gap::new(span, "a range here"))?;
        let terms = [left, right];
        let [left, right] = [self.operand(left, scope)?, self.operand(right, scope)?];
        if let BinaryOp::Equal | BinaryOp::NotEqual = operator
            && let types @ ([Type::Array(..), Type::Array(..)] | [Type::Record(_), Type::Record(_)]) =
                [self.ty(left), self.ty(right)]
        {
            let are_equal = self.are_equal(terms, types, scope, span)?;
            return Ok(if operator == BinaryOp::Equal { are_equal } else { self.not(are_equal) });
        }
        self.on_values(operator, [left, right], span)
    }

    /// `left operator right`, on numbers and pointers.
    pub(super) fn on_values(
        &mut self,
        operator: BinaryOp,
        operands: [ExprId; 2],
        span: Span,
    ) -> Understood<ExprId> {
        if operands.iter().any(|&operand| self.is_fractional(operand)) {
            return self.fractional_binary(operator, operands, span);
        }
        let [left, right] = operands.map(|operand| self.decayed(operand));
        let (kind, ty) = match (operator, self.is_pointer(left), self.is_pointer(right)) {
            (BinaryOp::Add, true, false) => {
                (ExprKind::Offset(left, self.exact(right)?), self.b().program[left].ty)
            }
            (BinaryOp::Add, false, true) => {
                (ExprKind::Offset(right, self.exact(left)?), self.b().program[right].ty)
            }
            (BinaryOp::Subtract, true, false) => {
                let (zero, right) = (self.number(0, span), self.exact(right)?);
                (
                    ExprKind::Offset(left, self.b().binary(operator, zero, right, span)),
                    self.b().program[left].ty,
                )
            }
            (BinaryOp::Subtract, true, true) => (ExprKind::Distance(left, right), self.b().exact()),
            (_, false, false) | (BinaryOp::Equal | BinaryOp::NotEqual, ..) | (_, true, true)
                if operator.is_comparison() || !self.is_pointer(left) =>
            {
                use BinaryOp::*;
                let [left, right] = self
                    .alike([left, right], !matches!(operator, Equal | NotEqual | And | Or | Xor))?;
                if !self.ty(left).is_scalar() {
                    return gap(span, "an order of structs");
                }
                return Ok(self.b().binary(operator, left, right, span));
            }
            _ => return gap(span, "this operation on pointers"),
        };
        Ok(self.b().expression(kind, ty, span))
    }

    /// Two arrays or two structs are equal if all their parts are.
    fn are_equal(
        &mut self,
        [left, right]: [&Term; 2],
        types: [Type; 2],
        scope: &Scope,
        span: Span,
    ) -> Understood<ExprId> {
        let claims: Vec<String> = match types {
            [Type::Array(_, Length::Fixed(length)), Type::Array(_, Length::Fixed(same))]
                if length == same =>
            {
                vec![format!(r"\forall integer i; 0 <= i < {length} ==> a[i] == b[i]")]
            }
            [Type::Record(record), Type::Record(same)] if record == same => {
                let names = self.b().program[record].fields.iter().map(|field| &field.name);
                if names.clone().any(String::is_empty) {
                    return gap(span, "a comparison of structs with unnamed fields");
                }
                names.map(|name| format!("a.{name} == b.{name}")).collect()
            }
            _ => return gap(span, "a comparison of these types"),
        };
        let claims =
            claims.iter().map(|text| parser::parse(text, span)).collect::<Understood<Vec<_>>>()?;
        let [left, right] = [left, right]
            .map(|term| Binding::Argument(term.clone(), Rc::new(scope.clone()), false));
        self.operand(&tree::join("&&", claims, span), &scope.with("a", left).with("b", right))
    }

    /// Two values as one type. Two truth values stay so, unless `needs_numbers`.
    pub(super) fn alike(
        &mut self,
        values: [ExprId; 2],
        needs_numbers: bool,
    ) -> Understood<[ExprId; 2]> {
        if values.iter().any(|&value| self.is_fractional(value)) {
            return self.fractional_alike(values);
        }
        let [left, right] = values.map(|value| self.decayed(value));
        let pointer = [left, right].into_iter().find(|&value| self.is_pointer(value));
        match (pointer, self.ty(left), self.ty(right)) {
            (Some(pointer), ..) => {
                let ty = self.b().program[pointer].ty;
                Ok([left, right].map(|value| self.b().cast(value, ty)))
            }
            (None, Type::Bool, Type::Bool) if !needs_numbers => Ok([left, right]),
            (None, Type::Record(one), Type::Record(other)) if one == other => Ok([left, right]),
            _ => Ok([self.exact(left)?, self.exact(right)?]),
        }
    }

    pub(super) fn size(&mut self, operand: &Term, scope: &Scope) -> Understood<ExprId> {
        let span = operand.span;
        let ty = match &operand.kind {
            Kind::Type(name) => self.type_named(name, span)?,
            Kind::Name(name)
                if !scope.names.contains_key(name)
                    && let Some(ty) = self.host.type_named(&TypeName::plain(name)) =>
            {
                ty
            }
            _ => self.operand(operand, scope).map(|value| self.b().program[value].ty)?,
        };
        let bytes = size_of(&self.b().program, ty).ok_or(Gap::new(span, "the size of this"))?;
        Ok(self.number(bytes.into(), span))
    }

    /// A cast to a machine integer wraps.
    pub(super) fn cast(
        &mut self,
        name: &TypeName,
        operand: &Term,
        scope: &Scope,
    ) -> Understood<ExprId> {
        let span = operand.span;
        let ty = match self.type_named(name, span) {
            Err(_) if name.is("real") => {
                return self.operand(operand, scope).and_then(|value| self.enclosure(value));
            }
            Ok(ty) if matches!(self.b().program[ty], Type::Float(_)) => {
                return self.rounded_to(ty, operand, scope);
            }
            Err(_) if self.b().annotations.is_jml => {
                return self.apply_java(
                    &format!("({}) held", name.in_java()),
                    operand,
                    scope,
                    span,
                );
            }
            ty => ty?,
        };
        let value = self.operand(operand, scope)?;
        let mut value = self.decayed(value);
        if self.is_enclosure(value) || self.b().program[ty] == Type::Integer(ENCLOSURE) {
            return gap(span, "this cast");
        } else if self.is_fractional(value) && self.b().program[ty].is_integer() {
            value = self.truncated(value, ty);
        }
        if let Type::Integer(integer @ IntegerType { bits: ..=64, .. }) = self.b().program[ty] {
            let (least, most) = limits(integer);
            value = self.exact(value)?;
            for (operator, amount) in
                [(BinaryOp::Subtract, least), (BinaryOp::And, most - least), (BinaryOp::Add, least)]
            {
                let amount = self.number(amount, span);
                value = self.b().binary(operator, value, amount, span);
            }
        }
        let are_scalars = self.ty(value).is_scalar() && self.b().program[ty].is_scalar();
        if are_scalars { Ok(self.b().cast(value, ty)) } else { gap(span, "this cast") }
    }

    /// Whether evaluating `term` could fail a check.
    pub(super) fn can_fail(&mut self, term: &Term, scope: &Scope) -> bool {
        let is_partial = match &term.kind {
            Kind::Call(function, ..) => !function.is("\\valid") && !function.is("\\valid_read"),
            Kind::Unary(operator, _) => *operator == "*",
            Kind::Binary(operator, ..) => ["/", "%", "<<", ">>", "\\in"].contains(operator),
            Kind::Index(..)
            | Kind::Member(..)
            | Kind::Binder(..)
            | Kind::Let(..)
            | Kind::Refusal(_) => true,
            Kind::Name(name) => match scope.names.get(name) {
                Some(Binding::Argument(term, outer, _)) => {
                    self.spend() && self.can_fail(term, outer)
                }
                _ => self.b().annotations.definitions.contains_key(name),
            },
            _ => false,
        };
        is_partial || term.operands().iter().any(|operand| self.can_fail(operand, scope))
    }
}
