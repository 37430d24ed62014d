//! Floating point. Each operation is a statement, so that a pass can put a circuit in its place.

use super::Translator;
use ir_specs::assumption::Assumption;
use ir_specs::ast::{ExprId, TypeId};
use ir_specs::float::{Format, Function, Operation, Rounding};
use ir_specs::mir::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use ir_specs::value::Scalar;
use ir_specs::word::Word;

impl Translator<'_> {
    pub(super) fn float(
        &mut self,
        operation: Operation,
        (operands, rounding): (&[ExprId], Option<ExprId>),
        ty: TypeId,
        span: Span,
    ) -> Expr {
        let all: Vec<ExprId> = operands.iter().copied().chain(rounding).collect();
        let values = self.in_order(&all, Self::value).into_iter().zip(&all);
        let mut operands: Vec<Expr> =
            values.map(|(value, &own)| self.plain(value, self.ast[own].ty)).collect();
        self.out.settle(&mut operands);
        let (rounding, ty) = (rounding.and_then(|_| operands.pop()), self.register_type(ty));
        let (ty, first) = (ty.expect("it is a scalar"), operands[0]);
        let result = self.operate(operation, operands, rounding, ty, span);
        match (self.out.mir[first].ty.scalar().and_then(Scalar::format), ty) {
            _ if operation == Operation::Library(Function::Numeral) => result,
            _ if let Operation::Library(function) = operation => {
                let (name, most) = (function.name(), Function::TOLERANCE);
                let message =
                    format!("`{name}` is within {most} units in the last place of this machine's");
                self.rely(Assumption::StandardFloats, span, &message);
                result
            }
            _ if self.rules.has_exact_floats => result,
            (Some(format), Type::Scalar(to @ (Scalar::Signed(_) | Scalar::Unsigned(_)))) => {
                let fits = self.fits(first, format, to, span);
                self.unless_undefined(fits, result, span)
            }
            (_, Type::BOOL) => result,
            _ => {
                let message = "each operation is rounded once, to its own type, and a NaN has the bits that x86-64 gives it";
                self.rely(Assumption::StandardFloats, span, message);
                result
            }
        }
    }

    /// The bits of an integer as a floating-point number, or the reverse.
    pub(super) fn reinterpret(&mut self, operand: ExprId, ty: TypeId, span: Span) -> Expr {
        let [bits] = self.operands([operand]);
        self.typed(Node::Convert(bits), ty, span)
    }

    fn operate(
        &mut self,
        operation: Operation,
        operands: Vec<Expr>,
        rounding: Option<Expr>,
        ty: Type,
        span: Span,
    ) -> Expr {
        let into = self.out.mir.temporary("result", ty, Scope::Statement);
        self.out.emit(Kind::Float(Float { operation, into, operands, rounding }.into()));
        self.out.mir.read(into, span)
    }

    /// Whether the whole part of `value` is a `to`.
    fn fits(&mut self, value: Expr, format: Format, to: Scalar, span: Span) -> Expr {
        let (ty, digits) = (self.out.mir[value].ty, to.width() - u32::from(to.is_signed()));
        let above = format.parse(&format!("0x1p{digits}")).expect("it is a number");
        let least = if to.is_signed() { Word::signed_min(to.width()).signed() } else { 0 };
        let (test, below) = match least.checked_sub(1) {
            Some(outside) => (BinaryOp::Greater, format.number(outside, Rounding::Down)),
            None => (BinaryOp::GreaterEqual, format.number(least, Rounding::Down)),
        };
        let [low, high] = [(test, below), (BinaryOp::Less, above)].map(|(test, bound)| {
            let bound = self.out.mir.constant(bound.unsigned() as i128, ty, span);
            self.operate(Operation::Binary(test), vec![value, bound], None, Type::BOOL, span)
        });
        self.out.mir.and(low, high)
    }

    /// `result` if it `fits`. Otherwise the run fails, or goes on with any value.
    fn unless_undefined(&mut self, fits: Expr, result: Expr, span: Span) -> Expr {
        if self.out.is_on(CheckKind::Overflow) {
            self.out.require(CheckKind::Overflow, span, "the value does not fit its type", fits);
        } else if let Some(register) = self.out.mir[result].node.register() {
            let (input, is_outside) = (self.out.undefined(span), self.out.mir.not(fits));
            self.when(is_outside, |this| this.out.emit(Kind::Havoc(register, input)));
        }
        result
    }
}
