//! The operators on integers, with their checks.

use super::Lowering;
use super::number::{Number, range_after, range_of, signed_range};
use ir_specs::ast::{BinaryOp, Language};
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use ir_specs::term::Term;
use ir_specs::value::Scalar;
use ir_specs::word::{MAX_WIDTH, Operator};

/// How far an exact integer can be shifted to the left by a count that is not constant.
const EXACT_SHIFT: i128 = 64;

const BY_ZERO: &str = "the divisor is zero";
const BAD_COUNT: &str = "the shift count is out of range";

impl Lowering<'_> {
    /// Any operator but a shift, on machine integers of type `ty`.
    pub(super) fn machine_binary(
        &mut self,
        operator: BinaryOp,
        [left, right]: [Term; 2],
        ty: Scalar,
        span: Span,
    ) -> Term {
        match operator {
            BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply => {
                let operator = word_operator(operator, true);
                if ty.is_signed() && self.is_on(CheckKind::Overflow) {
                    self.check_overflow(operator, left, right, span);
                }
                self.terms.binary(operator, left, right)
            }
            BinaryOp::Divide | BinaryOp::Remainder => self.divide(operator, left, right, ty, span),
            BinaryOp::Equal => self.terms.equal(left, right),
            BinaryOp::NotEqual => self.terms.differ(left, right),
            BinaryOp::Less => self.terms.less(ty.is_signed(), left, right),
            BinaryOp::LessEqual => self.terms.at_most(ty.is_signed(), left, right),
            BinaryOp::Greater => self.terms.less(ty.is_signed(), right, left),
            BinaryOp::GreaterEqual => self.terms.at_most(ty.is_signed(), right, left),
            _ => self.terms.binary(word_operator(operator, ty.is_signed()), left, right),
        }
    }

    fn check_overflow(&mut self, operator: Operator, left: Term, right: Term, span: Span) {
        let (least, most) = signed_range(self.terms.width(left));
        let operands = range_of(&self.terms, left, true).zip(range_of(&self.terms, right, true));
        let range = operands.and_then(|(left, right)| range_after(operator, left, right));
        if range.is_some_and(|(low, high)| least <= low && high <= most) {
            return;
        }
        let (test, message) = match operator {
            Operator::Add => (Operator::AddOverflows, "the sum overflows"),
            Operator::Subtract => (Operator::SubtractOverflows, "the difference overflows"),
            _ => (Operator::MultiplyOverflows, "the product overflows"),
        };
        let overflows = self.terms.binary(test, left, right);
        let fits = self.terms.not(overflows);
        self.require(CheckKind::Overflow, span, message, fits);
    }

    pub(super) fn machine_negate(&mut self, value: Term, ty: Scalar, span: Span) -> Term {
        if ty.is_signed() {
            let is_least = self.terms.is(value, signed_range(ty.width()).0);
            let fits = self.terms.not(is_least);
            self.require(CheckKind::Overflow, span, "the negation overflows", fits);
        }
        self.terms.negate(value)
    }

    fn divide(
        &mut self,
        operator: BinaryOp,
        left: Term,
        right: Term,
        ty: Scalar,
        span: Span,
    ) -> Term {
        let is_zero = self.terms.is(right, 0);
        let is_nonzero = self.terms.not(is_zero);
        let is_defined = self.require(CheckKind::DivZero, span, BY_ZERO, is_nonzero);
        // Java's remainder is exact even where its quotient is not.
        let is_exact = operator == BinaryOp::Remainder && self.program.language == Language::Java;
        if ty.is_signed() && !is_exact {
            let extremes =
                [self.terms.is(left, signed_range(ty.width()).0), self.terms.is(right, -1)];
            let overflows = self.terms.all(extremes);
            let fits = self.terms.not(overflows);
            self.require(CheckKind::Overflow, span, "the quotient overflows", fits);
        }
        let result = self.terms.binary(word_operator(operator, ty.is_signed()), left, right);
        self.or_arbitrary(result, ty, is_defined, span)
    }

    pub(super) fn machine_shift(
        &mut self,
        operator: BinaryOp,
        value: Term,
        count: Number,
        ty: Scalar,
        span: Span,
    ) -> Term {
        let in_range = self.is_between(0, count, i128::from(ty.width()) - 1);
        let is_defined = self.require(CheckKind::Shift, span, BAD_COUNT, in_range);
        let count = self.bits(count, ty.width());
        let result = self.terms.binary(word_operator(operator, ty.is_signed()), value, count);
        if operator == BinaryOp::ShiftLeft && ty.is_signed() && self.program.language == Language::C
        {
            let zero = self.terms.integer(ty.width(), 0);
            let is_natural = self.terms.at_most(true, zero, value);
            self.require(CheckKind::Shift, span, "a negative value is shifted left", is_natural);
            let back = self.terms.binary(Operator::SignedShiftRight, result, count);
            let fits = self.terms.equal(back, value);
            let fits = self.terms.implies(is_defined, fits);
            self.require(CheckKind::Overflow, span, "the shift overflows", fits);
        }
        self.or_arbitrary(result, ty, is_defined, span)
    }

    pub(super) fn exact_compare(
        &mut self,
        operator: BinaryOp,
        left: Number,
        right: Number,
    ) -> Term {
        match operator {
            BinaryOp::Less => self.is_less(left, right),
            BinaryOp::LessEqual => self.is_at_most(left, right),
            BinaryOp::Greater => self.is_less(right, left),
            BinaryOp::GreaterEqual => self.is_at_most(right, left),
            _ => {
                let equal = self.is_equal(left, right);
                if operator == BinaryOp::Equal { equal } else { self.terms.not(equal) }
            }
        }
    }

    /// Any operator but a comparison, on exact integers.
    pub(super) fn exact_binary(
        &mut self,
        operator: BinaryOp,
        left: Number,
        right: Number,
        span: Span,
    ) -> Number {
        match operator {
            BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply => {
                self.exactly(word_operator(operator, true), left, right)
            }
            BinaryOp::Divide | BinaryOp::Remainder => {
                self.exact_divide(operator, left, right, span)
            }
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight => {
                self.exact_shift(operator, left, right, span)
            }
            _ => {
                let (left, right) = self.aligned(left, right);
                let result = self.terms.binary(word_operator(operator, true), left, right);
                self.number(result, true)
            }
        }
    }

    fn exact_divide(
        &mut self,
        operator: BinaryOp,
        left: Number,
        right: Number,
        span: Span,
    ) -> Number {
        let is_zero = self.is_zero(right);
        let is_nonzero = self.terms.not(is_zero);
        let is_defined = self.require(CheckKind::DivZero, span, BY_ZERO, is_nonzero);
        let (low, high) = (left.low.min(0), left.high.max(0));
        let range = if operator == BinaryOp::Remainder {
            let most = right.high.saturating_sub(1).max(!right.low).max(0);
            Some((low.max(-most), high.min(most)))
        } else if right.low >= 0 {
            Some((low / right.low.max(1), high / right.low.max(1)))
        } else {
            low.checked_neg().map(|negated| (low.min(-high), high.max(negated)))
        };
        let range = self.within_reach(range);
        self.exact_result(operator, [left, right], range, is_defined, span)
    }

    fn exact_shift(
        &mut self,
        operator: BinaryOp,
        value: Number,
        count: Number,
        span: Span,
    ) -> Number {
        let is_natural = self.is_between(0, count, i128::MAX);
        let is_defined = self.require(CheckKind::Shift, span, BAD_COUNT, is_natural);
        if operator == BinaryOp::ShiftRight {
            let range = (value.low.min(0), value.high.max(0));
            return self.exact_result(operator, [value, count], range, is_defined, span);
        }
        let spare = i128::from(MAX_WIDTH - self.width_for(value.low, value.high));
        let most =
            count.as_constant().unwrap_or(count.high.min(EXACT_SHIFT)).clamp(0, spare.min(126));
        let is_near = self.is_between(i128::MIN, count, most);
        self.unsupported_unless(is_near, span, &format!("an exact shift by more than {most} bits"));
        let range = range_after(Operator::Multiply, (value.low, value.high), (1, 1 << most));
        let range = self.within_reach(range);
        self.exact_result(operator, [value, count.assuming(0, most)], range, is_defined, span)
    }

    /// Applies `operator` at a width that holds its operands and the `range` of its result.
    fn exact_result(
        &mut self,
        operator: BinaryOp,
        operands: [Number; 2],
        (low, high): (i128, i128),
        is_defined: Term,
        span: Span,
    ) -> Number {
        let widths = operands.map(|operand| self.width_for(operand.low, operand.high));
        let width = self.width_for(low, high).max(widths[0]).max(widths[1]);
        let [left, right] = operands.map(|operand| self.bits(operand, width));
        let result = self.terms.binary(word_operator(operator, true), left, right);
        let result = self.or_arbitrary(result, Scalar::Signed(width), is_defined, span);
        let result = self.number(result, true);
        if self.terms.as_truth(is_defined) == Some(true) {
            result.assuming(low, high)
        } else {
            result
        }
    }

    /// An exact integer as a machine integer.
    pub(super) fn exact_as(&mut self, number: Number, ty: Scalar, span: Span) -> Term {
        let (least, most) = signed_range((ty.width() + u32::from(!ty.is_signed())).min(MAX_WIDTH));
        let fits = self.is_between(if ty.is_signed() { least } else { 0 }, number, most);
        self.require(CheckKind::Overflow, span, "the value does not fit its type", fits);
        self.bits(number, ty.width())
    }
}

fn word_operator(operator: BinaryOp, signed: bool) -> Operator {
    match (operator, signed) {
        (BinaryOp::Add, _) => Operator::Add,
        (BinaryOp::Subtract, _) => Operator::Subtract,
        (BinaryOp::Multiply, _) => Operator::Multiply,
        (BinaryOp::Divide, true) => Operator::SignedDivide,
        (BinaryOp::Divide, false) => Operator::UnsignedDivide,
        (BinaryOp::Remainder, true) => Operator::SignedRemainder,
        (BinaryOp::Remainder, false) => Operator::UnsignedRemainder,
        (BinaryOp::And, _) => Operator::And,
        (BinaryOp::Or, _) => Operator::Or,
        (BinaryOp::Xor, _) => Operator::Xor,
        (BinaryOp::ShiftLeft, _) => Operator::ShiftLeft,
        (BinaryOp::ShiftRight, true) => Operator::SignedShiftRight,
        (BinaryOp::ShiftRight, false) => Operator::UnsignedShiftRight,
        _ => unreachable!("a comparison takes more than one operator"),
    }
}
