//! Java's unary, binary and conditional operators.

use super::Java;
use super::class::OBJECT;
use super::flow::Question;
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
        let value = self.unboxed(value);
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
        self.wrapping([value], |java, [value]| {
            java.builder.expression(ExprKind::Unary(operator, value), java.type_of(value), span)
        })
    }

    /// The operator `text`, also of a compound assignment, on two values.
    pub(super) fn binary(&mut self, text: &str, left: ExprId, right: ExprId, span: Span) -> ExprId {
        use BinaryOp::*;
        if let Some(spoilt) = self.spoilt(&[left, right]) {
            return spoilt;
        }
        // Only `>>>` is Java's own.
        let operator = operator::binary_operator(text).unwrap_or(ShiftRight);
        let are_references = [left, right].iter().all(|&side| self.sort_of(side).is_reference());
        if operator == Add && (self.is_string(left) || self.is_string(right)) {
            return self.concatenation(left, right, span);
        } else if are_references && matches!(operator, Equal | NotEqual) {
            let are_same = self.are_same([left, right], span);
            return if operator == Equal { are_same } else { self.negated(are_same) };
        }
        let [left, right] = [left, right].map(|side| self.unboxed(side));
        match (self.sort_of(left), self.sort_of(right), operator) {
            (Sort::Integer, Sort::Integer, ShiftLeft | ShiftRight) => {
                self.shift(operator, text.starts_with(">>>"), left, right, span)
            }
            (Sort::Integer, Sort::Integer, _) => {
                let ty = self.arithmetic(&[left, right]);
                let operands = [left, right].map(|side| self.retype(side, ty));
                let can_fail = matches!(operator, Divide | Remainder)
                    && self.constant(right).is_none_or(|divisor| divisor == 0);
                let apply = |java: &mut Self, [left, right]: [ExprId; 2]| {
                    java.builder.binary(operator, left, right, span)
                };
                if matches!(operator, Add | Subtract | Multiply) {
                    return self.wrapping(operands, apply);
                } else if !can_fail {
                    return apply(self, operands);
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
            (Sort::Boolean, _, And | Or | Xor | Equal | NotEqual) => {
                self.mismatch(right, "`boolean`")
            }
            _ if self.is_unknown(right) => self.mismatch(right, "a number"),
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
        span: Span,
    ) -> ExprId {
        if let Some(spoilt) = self.spoilt(&arms) {
            return spoilt;
        }
        let common = self.common_ty(&arms, false);
        let ty = self.erasure(&common);
        if let Some(&void) = arms.iter().find(|&&arm| self.sort_of(arm) == Sort::Void) {
            return self.mismatch(void, "a value");
        }
        let [then, otherwise] = arms.map(|arm| self.convert(arm, ty));
        let texts = arms.map(|arm| self.constants.text(&self.builder.program, arm).is_some());
        match self.constant(condition).filter(|_| texts == [true; 2]) {
            Some(0) => otherwise,
            Some(_) => then,
            None => self.spoilt(&[then, otherwise]).unwrap_or_else(|| {
                let choice = self.builder.expression(
                    ExprKind::Conditional(condition, then, otherwise),
                    ty,
                    span,
                );
                self.with_ty(choice, common)
            }),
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

    /// `==` on two references.
    fn are_same(&mut self, sides: [ExprId; 2], span: Span) -> ExprId {
        let sides = sides.map(|side| self.unnarrowed(side));
        let [first, second] = sides.map(|side| self.sort_of(side));
        let ty = match (first, second) {
            (Sort::Null, _) => self.type_of(sides[1]),
            _ if second == Sort::Null || first == second => self.type_of(sides[0]),
            _ => self.class_type(OBJECT),
        };
        let [left, right] = sides.map(|side| self.retype(side, ty));
        let texts = sides.map(|side| self.constants.text(&self.builder.program, side));
        if let [Some(one), Some(other)] = texts {
            return self.truth(one == other, span);
        }
        let may_be_shared =
            |sort: Sort| matches!(sort, Sort::Class(class) if !self.classes.is_users(class));
        if self.in_library() || !may_be_shared(first) || !may_be_shared(second) {
            return self.builder.binary(BinaryOp::Equal, left, right, span);
        }
        let truth = self.builder.bool();
        self.ask(Question::Same, vec![left, right], truth, span)
    }

    fn negated(&mut self, are_same: ExprId) -> ExprId {
        match self.builder.program[are_same] {
            Expr { kind: ExprKind::Binary(_, left, right), span, .. } => {
                self.builder.binary(BinaryOp::NotEqual, left, right, span)
            }
            _ => self.not(are_same),
        }
    }

    /// What `apply` makes of integers of one type. In the library that is never an overflow.
    fn wrapping<const N: usize>(
        &mut self,
        operands: [ExprId; N],
        apply: impl FnOnce(&mut Self, [ExprId; N]) -> ExprId,
    ) -> ExprId {
        let ty = self.type_of(operands[0]);
        let own = if self.in_library() { self.integer_type(self.rank(ty), false) } else { ty };
        let operands = operands.map(|operand| self.retype(operand, own));
        let result = apply(self, operands);
        self.builder.cast(result, ty)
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
        let is_unsigned = is_unsigned || operator == BinaryOp::ShiftLeft && self.in_library();
        let ty = if is_unsigned { unsigned } else { self.arithmetic(&[value]) };
        let value = self.retype(value, ty);
        let result = self.builder.binary(operator, value, count, span);
        if is_unsigned { self.retype(result, own) } else { result }
    }
}
