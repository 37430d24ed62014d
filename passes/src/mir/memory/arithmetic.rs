//! The operators on machine integers and on exact ones.

use super::builder::Builder;
use super::number::{Number, range_after, range_of, signed_range};
use ir_specs::mir::BinaryOp;
use ir_specs::origin::Check;
use ir_specs::source::Span;
use ir_specs::term::Term;
use ir_specs::word::{MAX_WIDTH, Operator};

/// How far an exact integer can be shifted to the left by a count that is not constant.
const EXACT_SHIFT: i128 = 64;

impl Builder {
    /// The operands have one width.
    pub(super) fn machine_binary(
        &mut self,
        operator: BinaryOp,
        [left, right]: [Term; 2],
        signed: bool,
    ) -> Term {
        let (operator, [swaps, negates]) = operator.on_words(signed);
        let (left, right) = if swaps { (right, left) } else { (left, right) };
        let result = self.terms.binary(operator, left, right);
        if negates { self.terms.not(result) } else { result }
    }

    pub(super) fn overflows(&mut self, operator: BinaryOp, left: Term, right: Term) -> Term {
        let (least, most) = signed_range(self.terms.width(left));
        let operands = range_of(&self.terms, left, true).zip(range_of(&self.terms, right, true));
        let range =
            operands.and_then(|(one, other)| range_after(operator.on_words(true).0, one, other));
        match operator.overflow() {
            Some(test) if range.is_none_or(|(low, high)| low < least || most < high) => {
                self.terms.binary(test, left, right)
            }
            _ => self.terms.truth(false),
        }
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
                self.exactly(operator.on_words(true).0, left, right)
            }
            BinaryOp::Divide | BinaryOp::Remainder => self.exact_divide(operator, left, right),
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight => {
                self.exact_shift(operator, left, right, span)
            }
            _ => {
                let (left, right) = self.aligned(left, right);
                let result = self.terms.binary(operator.on_words(true).0, left, right);
                self.number(result, true)
            }
        }
    }

    fn exact_divide(&mut self, operator: BinaryOp, left: Number, right: Number) -> Number {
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
        self.exact_result(operator, [left, right], range)
    }

    fn exact_shift(
        &mut self,
        operator: BinaryOp,
        value: Number,
        count: Number,
        span: Span,
    ) -> Number {
        if operator == BinaryOp::ShiftRight {
            return self.exact_result(
                operator,
                [value, count],
                (value.low.min(0), value.high.max(0)),
            );
        }
        let spare = i128::from(MAX_WIDTH - self.width_for(value.low, value.high));
        let most =
            count.as_constant().unwrap_or(count.high.min(EXACT_SHIFT)).clamp(0, spare.min(126));
        let is_near = self.is_between(i128::MIN, count, most);
        let construct = format!("an exact shift by more than {most} bits");
        self.check(&Check::unsupported(span, &construct), is_near);
        let range = range_after(Operator::Multiply, (value.low, value.high), (1, 1 << most));
        let range = self.within_reach(range);
        self.exact_result(operator, [value, count.assuming(0, most)], range)
    }

    /// Applies `operator` at a width that holds its operands and the range of its result.
    fn exact_result(
        &mut self,
        operator: BinaryOp,
        operands: [Number; 2],
        (low, high): (i128, i128),
    ) -> Number {
        let widths = operands.map(|operand| self.width_for(operand.low, operand.high));
        let width = self.width_for(low, high).max(widths[0]).max(widths[1]);
        let [left, right] = operands.map(|operand| self.bits(operand, width));
        let result = self.terms.binary(operator.on_words(true).0, left, right);
        self.number(result, true).assuming(low, high)
    }
}
