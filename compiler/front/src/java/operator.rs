//! Java's unary, binary and conditional operators.

use super::Java;
use super::types::Sort;
use super::unwind::Fault;
use crate::common::{Checker, operator};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

impl Java {
    /// `-x`, `+x`, `~x` or `!x`
    pub(super) fn prefix(&mut self, node: &SyntaxNode) -> ExprId {
        let (sign, operand, span) = (node.token(), node.child(0), self.builder.span(node));
        // The smallest `int` is a literal, although its magnitude does not fit.
        if sign.text() == "-"
            && operand.kind() == SyntaxKind::Literal
            && operand.token().kind() == SyntaxKind::Number
        {
            return self.literal(&operand, -1, span);
        }
        if sign.text() == "!" {
            let (condition, ty) = (self.condition(&operand), self.builder.bool());
            return self.builder.expression(ExprKind::Unary(UnaryOp::Not, condition), ty, span);
        }
        let value = self.expression(&operand);
        match (self.sort_of(value), sign.text()) {
            (Sort::Integer, _) => {}
            (Sort::Floating, "-") => return self.floating_negation(value, span),
            (Sort::Floating, "+") => return value,
            _ => return self.mismatch(value, "an integer"),
        }
        let ty = self.arithmetic(&[value]);
        let value = self.retype(value, ty);
        let operator = match sign.text() {
            "-" => UnaryOp::Negate,
            "~" => UnaryOp::Complement,
            _ => return value,
        };
        self.builder.expression(ExprKind::Unary(operator, value), ty, span)
    }

    /// The operator `text`, also of a compound assignment, on two values.
    pub(super) fn binary(&mut self, text: &str, left: ExprId, right: ExprId, span: Span) -> ExprId {
        use BinaryOp::*;
        if let Some(spoilt) = self.spoilt(&[left, right]) {
            return spoilt;
        }
        // Only `>>>` is Java's own.
        let operator = operator::binary_operator(text).unwrap_or(ShiftRight);
        match (self.sort_of(left), self.sort_of(right), operator) {
            (Sort::Integer, Sort::Integer, ShiftLeft | ShiftRight) => {
                self.shift(operator, text.starts_with(">>>"), left, right, span)
            }
            (Sort::Integer, Sort::Integer, _) => {
                let ty = self.arithmetic(&[left, right]);
                let operands = [left, right].map(|side| self.retype(side, ty));
                let can_fail = matches!(operator, Divide | Remainder)
                    && self.constant(right).is_none_or(|divisor| divisor == 0);
                if !can_fail {
                    return self.builder.binary(operator, operands[0], operands[1], span);
                }
                let (mut steps, [left, right]) = self.settle(operands);
                let is_zero = self.compare(Equal, right, 0);
                self.guard(&mut steps, is_zero, Fault::Division, span);
                let result = self.builder.binary(operator, left, right, span);
                self.after(steps, result, span)
            }
            (first, second, _)
                if first.is_number()
                    && second.is_number()
                    && (operator.is_comparison()
                        || matches!(operator, Add | Subtract | Multiply | Divide | Remainder)) =>
            {
                self.floating_operation(operator, [left, right], span)
            }
            (Sort::Boolean, Sort::Boolean, And | Or | Xor | Equal | NotEqual) => {
                self.builder.binary(operator, left, right, span)
            }
            (.., Add) if self.is_string(left) || self.is_string(right) => {
                self.concatenation(left, right, span)
            }
            (first, second, Equal | NotEqual) if first.is_reference() && second.is_reference() => {
                let ty = match (first, second) {
                    (Sort::Null, _) => self.type_of(right),
                    _ if second == Sort::Null || first == second => self.type_of(left),
                    _ => self.class_type(self.classes.library("Object")),
                };
                let [left, right] = [left, right].map(|side| self.retype(side, ty));
                self.builder.binary(operator, left, right, span)
            }
            (Sort::Boolean, _, And | Or | Xor | Equal | NotEqual) => {
                self.mismatch(right, "`boolean`")
            }
            (Sort::Floating, second, _) if !second.is_number() => self.mismatch(right, "a number"),
            (Sort::Integer, ..) => self.mismatch(right, "an integer"),
            _ => self.mismatch(left, "an integer"),
        }
    }

    /// `condition ? then : otherwise`
    pub(super) fn conditional(
        &mut self,
        condition: ExprId,
        arms: [ExprId; 2],
        is_passed: bool,
        span: Span,
    ) -> ExprId {
        if let Some(spoilt) = self.spoilt(&arms) {
            return spoilt;
        }
        let ty = self.common_type(&arms, is_passed);
        if let Some(unusable) = self.unusable(ty, span) {
            return unusable;
        }
        let [then, otherwise] = arms.map(|arm| self.convert(arm, ty));
        let texts = arms.map(|arm| self.strings.text(&self.builder.program, arm).is_some());
        match self.constant(condition).filter(|_| texts == [true; 2]) {
            Some(0) => otherwise,
            Some(_) => then,
            None => {
                self.builder.expression(ExprKind::Conditional(condition, then, otherwise), ty, span)
            }
        }
    }

    /// The type that arithmetic on these integers has here.
    pub(super) fn arithmetic(&mut self, operands: &[ExprId]) -> TypeId {
        if self.in_specification() {
            return self.builder.exact();
        }
        let types: Vec<TypeId> = operands.iter().map(|&operand| self.type_of(operand)).collect();
        self.promoted(&types)
    }

    /// The count is taken modulo the width of the left operand, or of a `long` if that is exact.
    fn shift(
        &mut self,
        operator: BinaryOp,
        is_unsigned: bool,
        value: ExprId,
        count: ExprId,
        span: Span,
    ) -> ExprId {
        let own = self.promoted(&[self.type_of(value)]);
        let (bits, bytes) = match self.builder.program[own] {
            Type::Integer(IntegerType { bits, bytes, .. }) => (bits, bytes),
            _ if is_unsigned => {
                let message = "`>>>` needs a width; cast this to `int` or `long`";
                return self.builder.error(self.span_of(value), message);
            }
            _ => (64, 8),
        };
        let unsigned = self.integer_type(bytes, false);
        let count = self.retype(count, unsigned);
        let count = match self.constant(count) {
            Some(count) => self.number(count % i128::from(bits), unsigned, span),
            None => {
                let (operator, modulus) = match bits.is_power_of_two() {
                    true => (BinaryOp::And, bits - 1),
                    false => (BinaryOp::Remainder, bits),
                };
                let modulus = self.number(modulus.into(), unsigned, span);
                self.builder.binary(operator, count, modulus, span)
            }
        };
        let ty = if is_unsigned { unsigned } else { self.arithmetic(&[value]) };
        let value = self.retype(value, ty);
        let result = self.builder.binary(operator, value, count, span);
        if is_unsigned { self.retype(result, own) } else { result }
    }
}
