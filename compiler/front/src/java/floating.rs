//! Floating-point literals, operators and conversions, and the methods of the library that they need.

use super::Java;
use super::types::Sort;
use crate::common::FLOATING_AS_EXACT;
use ir_specs::ast::*;
use ir_specs::float::{Format, Function, Operation, Rounding};
use ir_specs::source::Span;
use ir_specs::word::Word;

impl Java {
    pub(super) fn floating_type(&mut self, bytes: u32) -> TypeId {
        self.builder.ty(Type::Float(FloatType { bits: 8 * bytes, bytes }))
    }

    /// `text` is in lower case, and has no underscores.
    pub(super) fn floating_literal(&mut self, text: &str, sign: i128, span: Span) -> ExprId {
        let ty = self.floating_type(if text.ends_with('f') { 4 } else { 8 });
        let (format, digits) = (self.format(ty), text.strip_suffix(['f', 'd']).unwrap_or(text));
        let significand = digits.split(if digits.starts_with("0x") { 'p' } else { 'e' }).next();
        let is_zero = significand.is_some_and(|own| own.chars().all(|c| "0x.".contains(c)));
        let problem = match format.parse(digits) {
            Some(value) if value == format.infinity() => "is too large",
            Some(value) if value.is_zero() && !is_zero => "is too small",
            Some(value) => {
                let sign = if sign < 0 { format.sign_bit() } else { 0 };
                return self.number((value.unsigned() | sign) as i128, ty, span);
            }
            None => "is not a number of Java",
        };
        self.builder.error(span, format!("`{text}` {problem}"))
    }

    /// `left operator right` for two numbers, of which one is floating.
    pub(super) fn floating_operation(
        &mut self,
        operator: BinaryOp,
        operands: [ExprId; 2],
        span: Span,
    ) -> ExprId {
        let common = self.common_ty(&operands, false);
        let common = self.erasure(&common);
        let ty = if operator.is_comparison() { self.builder.bool() } else { common };
        let operands = operands.map(|operand| self.retype(operand, common));
        self.float(Operation::Binary(operator), &operands, ty, span)
    }

    pub(super) fn floating_negation(&mut self, value: ExprId, span: Span) -> ExprId {
        let ty = self.type_of(value);
        let sign = self.format(ty).sign_bit() as i128;
        if let Some(bits) = self.constant(value) {
            return self.number(bits ^ sign, ty, span);
        }
        let word = self.integer_type(8, false);
        let (bits, sign) = (self.reinterpreted(value, word), self.number(sign, word, span));
        let flipped = self.builder.binary(BinaryOp::Xor, bits, sign, span);
        self.reinterpreted(flipped, ty)
    }

    /// The number `value` as another, where one of the two is floating.
    pub(super) fn floating_conversion(&mut self, value: ExprId, ty: TypeId) -> ExprId {
        let Expr { ty: from, span, .. } = self.builder.program[value];
        if self.builder.program[ty] == Type::Exact {
            return self.builder.expression(
                ExprKind::Unsupported(FLOATING_AS_EXACT.into()),
                ty,
                span,
            );
        }
        let widest =
            self.builder.ty(Type::Integer(IntegerType { bits: 128, signed: true, bytes: 16 }));
        let value = if self.builder.program[from] == Type::Exact {
            self.builder.cast(value, widest)
        } else {
            value
        };
        // Only an `int` or a `long` saturates, and a narrower type takes the low bits of the `int`.
        let wide = if self.sort(ty) == Sort::Integer { self.promoted(&[ty]) } else { ty };
        let converted = self.float(Operation::Convert, &[value], wide, span);
        if wide == ty { converted } else { self.retype(converted, ty) }
    }

    /// A call of a native method of `Math`, `Float` or `Double`, whose result is a `ty`.
    pub(super) fn floating_method(
        &mut self,
        name: &str,
        operands: &[ExprId],
        ty: TypeId,
        span: Span,
    ) -> Option<ExprId> {
        let (operation, mode) = match name {
            "sqrt" => (Operation::SquareRoot, Rounding::Nearest),
            "fma" => (Operation::MultiplyAdd, Rounding::Nearest),
            "floor" => (Operation::Round, Rounding::Down),
            "ceil" => (Operation::Round, Rounding::Up),
            "rint" => (Operation::Round, Rounding::Nearest),
            "power" => (Operation::Library(Function::Pow), Rounding::Nearest),
            "nearest" => (Operation::Library(Function::Numeral), Rounding::Nearest),
            _ if let Some(function) = Function::named(name) => {
                (Operation::Library(function), Rounding::Nearest)
            }
            "intBitsToFloat" | "longBitsToDouble" | "bitsOf" => {
                return Some(self.reinterpreted(operands[0], ty));
            }
            _ => return None,
        };
        let long = self.integer_type(8, true);
        let rounding = (mode != Rounding::Nearest).then(|| self.number(mode as i128, long, span));
        let operands = operands.into();
        Some(self.builder.expression(ExprKind::Float { operation, operands, rounding }, ty, span))
    }

    /// What `+` on strings makes of a constant, if it has so few digits that every JDK writes the same.
    pub(super) fn floating_text(&self, bits: i128, ty: TypeId) -> Option<String> {
        let format = self.format(ty);
        let text = format.show(Word::from_signed(format.width(), bits));
        let (whole, fraction) = text.trim_start_matches('-').split_once('.')?;
        let is_plain =
            fraction.bytes().all(|digit| digit.is_ascii_digit()) && !fraction.starts_with("000");
        (is_plain && whole.len() + fraction.len() <= 6).then_some(text)
    }

    /// `operation`, or its value if the operands are constants.
    fn float(
        &mut self,
        operation: Operation,
        operands: &[ExprId],
        ty: TypeId,
        span: Span,
    ) -> ExprId {
        let [from, to] = [self.type_of(operands[0]), ty]
            .map(|side| self.builder.program[side].machine_scalar().expect("it is a number"));
        let word =
            |&operand: &ExprId| Some(Word::from_signed(from.width(), self.constant(operand)?));
        let kind = match operands.iter().map(word).collect::<Option<Vec<Word>>>() {
            Some(words) => {
                let bits = operation.apply(from, &words, to, Rounding::Nearest).unsigned();
                ExprKind::Constant(self.wrapped(bits as i128, ty))
            }
            None => ExprKind::Float { operation, operands: operands.into(), rounding: None },
        };
        self.builder.expression(kind, ty, span)
    }

    fn reinterpreted(&mut self, value: ExprId, ty: TypeId) -> ExprId {
        self.builder.expression(ExprKind::Reinterpret(value), ty, self.span_of(value))
    }

    fn format(&self, ty: TypeId) -> Format {
        self.builder.program[ty]
            .machine_scalar()
            .and_then(|own| own.format())
            .expect("it is floating")
    }
}
