//! Floating-point numbers in annotations. JML computes with them as Java does, and ACSL takes them
//! for [real numbers](super::real).

use super::term::{Scope, Terms};
use super::tree::{self, Kind, Term, TypeName};
use super::{Host, Understood, gap};
use crate::common::operator::binary_operator;
use ir_specs::ast::*;
use ir_specs::float::{Format, Operation, Rounding};
use ir_specs::source::Span;

/// ACSL's names for the operations of IEEE 754, before `_float` or `_double`.
#[rustfmt::skip]
const OPERATIONS: [(&str, &str); 10] = [
    ("\\add", "+"), ("\\sub", "-"), ("\\mul", "*"), ("\\div", "/"), ("\\eq", "=="), ("\\ne", "!="),
    ("\\lt", "<"), ("\\le", "<="), ("\\gt", ">"), ("\\ge", ">="),
];

impl<H: Host> Terms<'_, H> {
    pub(super) fn format_of(&mut self, value: ExprId) -> Option<Format> {
        self.ty(value).machine_scalar()?.format()
    }

    /// Whether it is floating or real.
    pub(super) fn is_fractional(&mut self, value: ExprId) -> bool {
        self.format_of(value).is_some() || self.is_enclosure(value)
    }

    /// `left operator right`, of which one is fractional.
    pub(super) fn fractional_binary(
        &mut self,
        operator: BinaryOp,
        operands: [ExprId; 2],
        span: Span,
    ) -> Understood<ExprId> {
        use BinaryOp::{Add, Divide, Multiply, Remainder, Subtract};
        let is_jml = self.b().annotations.is_jml;
        let are_floats = operands.iter().all(|&operand| self.format_of(operand).is_some());
        match operator {
            _ if operator.is_comparison() && !is_jml && !are_floats => {
                self.compare_reals(operator, operands, span)
            }
            Add | Subtract | Multiply | Divide if !is_jml => {
                self.combine_reals(operator, operands, span)
            }
            _ if operator.is_comparison()
                || is_jml && matches!(operator, Add | Subtract | Multiply | Divide | Remainder) =>
            {
                let operands = self.promoted(operands)?;
                Ok(self.operate(operator, operands, Rounding::Nearest))
            }
            _ => gap(span, "this operator on real numbers"),
        }
    }

    /// Two values, of which one is fractional, as one type.
    pub(super) fn fractional_alike(&mut self, values: [ExprId; 2]) -> Understood<[ExprId; 2]> {
        let are_floats = values.iter().all(|&value| self.format_of(value).is_some());
        if are_floats || self.b().annotations.is_jml {
            return self.promoted(values);
        }
        Ok([self.enclosure(values[0])?, self.enclosure(values[1])?])
    }

    pub(super) fn fractional_negation(&mut self, value: ExprId) -> Understood<ExprId> {
        let Some(format) = self.format_of(value) else { return self.negated_real(value) };
        let (Expr { ty, span, .. }, bits) = (self.b().program[value].clone(), self.bits(value));
        let word = self.b().program[bits].ty;
        let sign = self.b().expression(ExprKind::Constant(format.sign_bit() as i128), word, span);
        let flipped = self.b().binary(BinaryOp::Xor, bits, sign, span);
        Ok(self.b().expression(ExprKind::Reinterpret(flipped), ty, span))
    }

    /// `(ty) operand`, for a floating `ty`. One operation on numbers of that type is IEEE 754's.
    pub(super) fn rounded_to(
        &mut self,
        ty: TypeId,
        operand: &Term,
        scope: &Scope,
    ) -> Understood<ExprId> {
        let value = match &operand.kind {
            Kind::Real(digits) => {
                return Ok(self.numeral(digits, ty, Rounding::Nearest, operand.span));
            }
            Kind::Binary(symbol @ ("+" | "-" | "*" | "/"), left, right) => {
                let operator = binary_operator(symbol).expect("it is arithmetic");
                let operands = [self.operand(left, scope)?, self.operand(right, scope)?];
                if operands.iter().all(|&one| self.b().program[one].ty == ty) {
                    return Ok(self.operate(operator, operands, Rounding::Nearest));
                }
                self.on_values(operator, operands, operand.span)?
            }
            _ => self.operand(operand, scope)?,
        };
        if self.is_enclosure(value) {
            return self.rounded_real(value, ty);
        }
        self.converted(value, ty, Rounding::Nearest)
    }

    /// The whole part of the floating `value`, on its way to the integer type `ty`.
    pub(super) fn truncated(&mut self, value: ExprId, ty: TypeId) -> ExprId {
        // Java saturates at the ends of an `int` or a `long`.
        let is_jml = self.b().annotations.is_jml;
        let bits = match self.b().program[ty] {
            Type::Integer(IntegerType { bits, .. }) if is_jml => bits.max(32),
            _ => 128,
        };
        let whole = self.signed_type(bits);
        self.float(Operation::Convert, vec![value], whole, Rounding::Nearest)
    }

    /// A call of one of ACSL's functions on floating-point numbers, if `name` is one.
    pub(super) fn floating_call(
        &mut self,
        name: &str,
        arguments: &[Term],
        scope: &Scope,
    ) -> Option<Understood<ExprId>> {
        let typed = name.rsplit_once('_').filter(|(_, ty)| ["float", "double"].contains(ty));
        let cast = |term: &Term| {
            Some(tree::node(Kind::Cast(TypeName::plain(typed?.1), term.clone()), term.span))
        };
        let term = match (name, arguments) {
            ("\\is_NaN", [x]) => tree::binary("!=", x, x),
            ("\\is_finite", [x]) => {
                return Some(self.compare_to_infinity(
                    x,
                    &[(BinaryOp::Less, "inf"), (BinaryOp::Greater, "-inf")],
                    scope,
                ));
            }
            ("\\is_plus_infinity", [x]) => {
                return Some(self.compare_to_infinity(x, &[(BinaryOp::Equal, "inf")], scope));
            }
            ("\\is_minus_infinity", [x]) => {
                return Some(self.compare_to_infinity(x, &[(BinaryOp::Equal, "-inf")], scope));
            }
            ("\\is_infinite", [x]) => {
                let [above, below] = ["\\is_plus_infinity", "\\is_minus_infinity"]
                    .map(|test| tree::call(test, vec![x.clone()], x.span));
                tree::binary("||", &above, &below)
            }
            (_, [x]) if typed?.0 == "\\neg" => tree::unary("-", &cast(x)?),
            (_, [x, y]) => {
                let (_, symbol) = OPERATIONS
                    .into_iter()
                    .find(|(own, _)| Some(*own) == typed.map(|(stem, _)| stem))?;
                let result = tree::binary(symbol, &cast(x)?, &cast(y)?);
                if "+-*/".contains(symbol) { cast(&result)? } else { result }
            }
            _ => return None,
        };
        Some(self.operand(&term, scope))
    }

    fn compare_to_infinity(
        &mut self,
        term: &Term,
        tests: &[(BinaryOp, &str)],
        scope: &Scope,
    ) -> Understood<ExprId> {
        let mut all = Vec::new();
        for &(operator, text) in tests {
            let value = self.operand(term, scope)?;
            if self.format_of(value).is_none() {
                return gap(term.span, "this as a floating-point number");
            }
            let ty = self.b().program[value].ty;
            let infinity = self.numeral(text, ty, Rounding::Nearest, term.span);
            all.push(self.operate(operator, [value, infinity], Rounding::Nearest));
        }
        Ok(self.join(LogicalOp::And, all, term.span))
    }

    /// The bits of a floating `value`, as an integer. Any other stays as it is.
    pub(super) fn bits(&mut self, value: ExprId) -> ExprId {
        let Type::Float(FloatType { bits, bytes }) = self.ty(value) else { return value };
        let (ty, span) = (
            self.b().ty(Type::Integer(IntegerType { bits, signed: false, bytes })),
            self.span_of(value),
        );
        self.b().expression(ExprKind::Reinterpret(value), ty, span)
    }

    pub(super) fn numeral(
        &mut self,
        digits: &str,
        ty: TypeId,
        rounding: Rounding,
        span: Span,
    ) -> ExprId {
        let format = self.b().program[ty].machine_scalar().and_then(|own| own.format());
        let word = format
            .and_then(|own| own.parse_rounding(digits, rounding))
            .expect("it has been parsed");
        self.b().expression(ExprKind::Constant(word.unsigned() as i128), ty, span)
    }

    /// The operands have one floating type.
    pub(super) fn operate(
        &mut self,
        operator: BinaryOp,
        operands: [ExprId; 2],
        rounding: Rounding,
    ) -> ExprId {
        let ty = if operator.is_comparison() {
            self.b().bool()
        } else {
            self.b().program[operands[0]].ty
        };
        self.float(Operation::Binary(operator), operands.into(), ty, rounding)
    }

    /// An integer or a floating `value` as the floating `ty`.
    pub(super) fn converted(
        &mut self,
        value: ExprId,
        ty: TypeId,
        rounding: Rounding,
    ) -> Understood<ExprId> {
        let value = match self.ty(value) {
            _ if self.b().program[value].ty == ty => return Ok(value),
            Type::Float(_) | Type::Integer(_) => value,
            _ => {
                let (exact, whole) = (self.exact(value)?, self.signed_type(128));
                self.b().cast(exact, whole)
            }
        };
        Ok(self.float(Operation::Convert, vec![value], ty, rounding))
    }

    /// As the wider of their floating types.
    fn promoted(&mut self, values: [ExprId; 2]) -> Understood<[ExprId; 2]> {
        let widths = values.map(|value| self.format_of(value).map(Format::width));
        let ty = self.b().program[values[usize::from(widths[1] > widths[0])]].ty;
        Ok([
            self.converted(values[0], ty, Rounding::Nearest)?,
            self.converted(values[1], ty, Rounding::Nearest)?,
        ])
    }

    fn float(
        &mut self,
        operation: Operation,
        operands: Vec<ExprId>,
        ty: TypeId,
        rounding: Rounding,
    ) -> ExprId {
        let (span, int) = (self.span_of(operands[0]), self.signed_type(32));
        let rounding = (rounding != Rounding::Nearest)
            .then(|| self.b().expression(ExprKind::Constant(rounding as i128), int, span));
        self.b().expression(ExprKind::Float { operation, operands, rounding }, ty, span)
    }
}
