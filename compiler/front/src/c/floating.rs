//! Floating-point literals, operators and conversions.

use super::C;
use super::plan::Plan;
use super::types::{Kind, Precision, Rank, Sign, Ty};
use crate::common::FLOATING_AS_EXACT;
use ir_specs::ast::*;
use ir_specs::float::{Format, Operation};
use ir_specs::source::Span;
use ir_specs::word::Word;

impl C {
    pub(super) fn floating_literal(&mut self, text: &str, span: Span) -> Result<ExprId, String> {
        let (digits, ty) = match (text.strip_suffix('f'), text.strip_suffix('l')) {
            (Some(digits), _) => (digits, Ty::FLOAT),
            (_, Some(digits)) => (digits, Ty::LONG_DOUBLE),
            _ => (text, Ty::DOUBLE),
        };
        let has_other_suffix = digits.ends_with(['i', 'j', 'q', 'w', 'd', 'x'])
            || ["f16", "f32", "f64", "f128"].iter().any(|suffix| digits.ends_with(suffix));
        match format_of(ty).parse(digits) {
            Some(value) => Ok(self.constant(value.unsigned() as i128, ty, span)),
            None if has_other_suffix => {
                Ok(self.unsupported(OTHER_FLOATS, Ty::unmodelled(OTHER_FLOATS), span))
            }
            None => Err(format!("`{text}` is not a number")),
        }
    }

    /// `operation` under the present rounding mode, or its value if that is known.
    pub(super) fn float(
        &mut self,
        operation: Operation,
        operands: &[ExprId],
        ty: Ty,
        span: Span,
    ) -> ExprId {
        let rounding = ty.is_floating().then(|| self.rounding_mode(span)).flatten();
        self.rounded(operation, operands, rounding, ty, span)
    }

    pub(super) fn rounded(
        &mut self,
        operation: Operation,
        operands: &[ExprId],
        rounding: Option<ExprId>,
        ty: Ty,
        span: Span,
    ) -> ExprId {
        let result =
            self.make(ExprKind::Float { operation, operands: operands.into(), rounding }, ty, span);
        let is_literal =
            |&operand: &ExprId| matches!(self.builder.program[operand].kind, ExprKind::Constant(_));
        let value = operands.iter().all(is_literal).then(|| self.constant_value(result)).flatten();
        // The bits of a NaN are an assumption, which lowering lists.
        let is_nan = |&value: &i128| {
            ty.is_floating()
                && format_of(ty).is_nan(Word::from_signed(format_of(ty).width(), value))
        };
        value.filter(|value| !is_nan(value)).map_or(result, |value| self.constant(value, ty, span))
    }

    /// The variable that holds the rounding mode, in a function of a program that can set that.
    pub(super) fn rounding_mode(&mut self, span: Span) -> Option<ExprId> {
        if self.builder.frame.function.is_none() || !self.functions.prelude.sets_rounding() {
            return None;
        }
        let mode = (self.rounding)
            .unwrap_or_else(|| self.hidden_global("rounding", Plan::zero(Ty::UNSIGNED), span));
        self.rounding = Some(mode);
        Some(self.variable(mode, span))
    }

    /// `left operator right` for two values, if one is floating and the operator applies.
    pub(super) fn floating_operation(
        &mut self,
        operator: BinaryOp,
        operands: [ExprId; 2],
        span: Span,
    ) -> Option<ExprId> {
        use BinaryOp::{Add, Divide, Multiply, Subtract};
        let common = floating_type(operands.map(|operand| self.type_of(operand)))?;
        let ty = match operator {
            Add | Subtract | Multiply | Divide => common,
            _ => operator.is_comparison().then(|| self.truth_type())?,
        };
        let operands = operands.map(|operand| self.cast(operand, common));
        Some(self.float(Operation::Binary(operator), &operands, ty, span))
    }

    /// The scalar `value` as another, where one of the two is floating.
    pub(super) fn floating_conversion(&mut self, value: ExprId, to: Ty) -> ExprId {
        let (from, span) = (self.type_of(value), self.span_of(value));
        match (from.kind, to.kind) {
            _ if from.is_pointer() || to.is_pointer() => self.mismatch(value, to),
            (_, Kind::Exact) => self.unsupported(FLOATING_AS_EXACT, to, span),
            (Kind::Exact, _) => {
                let whole = self.retype(value, Ty::integer(Rank::Int128, Sign::Signed));
                self.float(Operation::Convert, &[whole], to, span)
            }
            (_, Kind::Bool | Kind::Truth) => {
                let zero = self.constant(0, from, span);
                self.float(Operation::Binary(BinaryOp::NotEqual), &[value, zero], to, span)
            }
            (Kind::Bool | Kind::Truth, _) => {
                let number = self.retype(value, Ty::INT);
                self.float(Operation::Convert, &[number], to, span)
            }
            _ => self.float(Operation::Convert, &[value], to, span),
        }
    }

    pub(super) fn floating_negation(&mut self, value: ExprId, span: Span) -> ExprId {
        let ty = self.type_of(value);
        let sign = format_of(ty).sign_bit() as i128;
        if let ExprKind::Constant(bits) = self.builder.program[value].kind {
            return self.constant(bits ^ sign, ty, span);
        }
        let (bits, word) = (self.bits_of(value), ty.bits_type());
        let sign = self.constant(sign, word, span);
        let flipped = self.make(ExprKind::Binary(BinaryOp::Xor, bits, sign), word, span);
        self.make(ExprKind::Reinterpret(flipped), ty, span)
    }

    pub(super) fn bits_of(&mut self, value: ExprId) -> ExprId {
        self.make(
            ExprKind::Reinterpret(value),
            self.type_of(value).bits_type(),
            self.span_of(value),
        )
    }
}

/// What psqc refuses of floating point.
pub(super) const OTHER_FLOATS: &str =
    "floating types other than `float`, `double` and `long double`";

/// The usual arithmetic conversions, where one of two numbers is floating.
pub(super) fn floating_type(types: [Ty; 2]) -> Option<Ty> {
    let precision =
        |ty: Ty| if let Kind::Floating(precision) = ty.kind { Some(precision) } else { None };
    let most = types.into_iter().filter_map(precision).max()?;
    types.iter().all(|ty| ty.is_number()).then_some(Ty::of(Kind::Floating(most)))
}

/// That of a floating type.
pub(super) fn format_of(ty: Ty) -> Format {
    let width = match ty.kind {
        Kind::Floating(Precision::Single) => 32,
        Kind::Floating(Precision::Double) => 64,
        _ => 80,
    };
    Format::of(width).expect("these are formats")
}
