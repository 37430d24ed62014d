//! Integers that never wrap, for specifications, indexes and sizes. Interval arithmetic finds a
//! width that holds each.

use super::builder::Builder;
use crate::mir::signed_bits;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::term::{Node, Term, Terms};
use ir_specs::word::{MAX_WIDTH, Operator, Word};

/// A signed term whose value lies from `low` to `high`, wherever the value matters.
#[derive(Clone, Copy, Debug)]
pub(super) struct Number {
    pub term: Term,
    pub low: i128,
    pub high: i128,
}

impl Number {
    pub(super) fn as_constant(self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    /// The same term, for use only where it is known to lie from `low` to `high`.
    pub(super) fn assuming(self, low: i128, high: i128) -> Self {
        let (low, high) = (self.low.max(low), self.high.min(high));
        if low <= high { Self { low, high, ..self } } else { self }
    }
}

/// The least and the greatest signed value of `width` bits.
pub(super) fn signed_range(width: u32) -> (i128, i128) {
    (Word::signed_min(width).signed(), Word::signed_max(width).signed())
}

/// The values that `term` can have, from its width and its extensions. `None` past `i128`.
pub(super) fn range_of(terms: &Terms, term: Term, signed: bool) -> Option<(i128, i128)> {
    let value_of =
        |word: Word| if signed { Some(word.signed()) } else { word.unsigned().try_into().ok() };
    match terms[term] {
        Node::Constant(word) => value_of(word).map(|value| (value, value)),
        Node::Extend { value, signed: inner, .. } if signed || !inner => {
            range_of(terms, value, inner)
        }
        Node::Binary(Operator::Multiply, left, right)
            if !signed && let Some(product) = unwrapped_product(terms, left, right) =>
        {
            Some(product)
        }
        _ if signed => Some(signed_range(terms.width(term))),
        _ => Some((0, value_of(!Word::zero(terms.width(term)))?)),
    }
}

/// The values of an unsigned product of widened words, if it cannot wrap.
fn unwrapped_product(terms: &Terms, left: Term, right: Term) -> Option<(i128, i128)> {
    let is_widened =
        |factor: &Term| matches!(terms[*factor], Node::Extend { .. } | Node::Constant(_));
    let range = |factor: Term| range_of(terms, Some(factor).filter(is_widened)?, false);
    let (low, high) = range_after(Operator::Multiply, range(left)?, range(right)?)?;
    (i128::BITS - high.leading_zeros() <= terms.width(left)).then_some((low, high))
}

/// The values that a sum, difference or product can have. `None` past `i128`.
pub(super) fn range_after(
    operator: Operator,
    (a, b): (i128, i128),
    (c, d): (i128, i128),
) -> Option<(i128, i128)> {
    Some(match operator {
        Operator::Add => (a.checked_add(c)?, b.checked_add(d)?),
        Operator::Subtract => (a.checked_sub(d)?, b.checked_sub(c)?),
        _ => {
            let ends = [a.checked_mul(c)?, a.checked_mul(d)?, b.checked_mul(c)?, b.checked_mul(d)?];
            (ends.into_iter().min()?, ends.into_iter().max()?)
        }
    })
}

impl Builder {
    /// The least width that holds the values. It is never less than that of `int`, so that what
    /// fits an `int` stays one.
    pub(super) fn width_for(&self, low: i128, high: i128) -> u32 {
        signed_bits(low).max(signed_bits(high)).max(self.origins.bounds.width)
    }

    pub(super) fn literal(&mut self, value: impl Into<i128>) -> Number {
        let value = value.into();
        let term = self.terms.integer(self.width_for(value, value), value);
        Number { term, low: value, high: value }
    }

    /// The value of a machine integer.
    pub(super) fn number(&mut self, term: Term, signed: bool) -> Number {
        let (low, high) = self.within_reach(range_of(&self.terms, term, signed));
        if low == high {
            return self.literal(low);
        }
        Number { term: self.terms.resize(term, self.width_for(low, high), signed), low, high }
    }

    /// Refuses a range that is too wide for any word.
    pub(super) fn within_reach(&mut self, range: Option<(i128, i128)>) -> (i128, i128) {
        range.unwrap_or_else(|| {
            let message = format!("exact arithmetic here needs more than {MAX_WIDTH} bits");
            let help = "multiply fewer values at once, or choose a smaller `--width`";
            self.refuse(Diagnostic::error(self.span, message).with_help(help));
            (0, 0)
        })
    }

    /// The low `width` bits of a number.
    pub(super) fn bits(&mut self, number: Number, width: u32) -> Term {
        match number.as_constant() {
            Some(value) => self.terms.integer(width, value),
            None => self.terms.resize(number.term, width, true),
        }
    }

    /// A number wrapped to `width` signed bits.
    pub(super) fn wrapped(&mut self, number: Number, width: u32) -> Number {
        if fits(number, signed_range(width)) {
            return number;
        }
        let bits = self.bits(number, width);
        self.number(bits, true)
    }

    pub(super) fn plus(&mut self, left: Number, right: Number) -> Number {
        self.exactly(Operator::Add, left, right)
    }

    pub(super) fn plus_constant(&mut self, left: Number, right: impl Into<i128>) -> Number {
        let right = self.literal(right);
        self.plus(left, right)
    }

    pub(super) fn scaled(&mut self, left: Number, right: impl Into<i128>) -> Number {
        let right = self.literal(right);
        self.exactly(Operator::Multiply, left, right)
    }

    /// A sum, difference or product.
    pub(super) fn exactly(&mut self, operator: Operator, left: Number, right: Number) -> Number {
        let range = range_after(operator, (left.low, left.high), (right.low, right.high));
        let (low, high) = self.within_reach(range);
        if low == high {
            return self.literal(low);
        }
        let width = self.width_for(low, high);
        let (left, right) = (self.bits(left, width), self.bits(right, width));
        Number { term: self.terms.binary(operator, left, right), low, high }
    }

    /// The quotient and the remainder of a number that is not negative.
    pub(super) fn divided(&mut self, dividend: Number, divisor: u64) -> (Number, Number) {
        let (dividend, divisor) = (dividend.assuming(0, i128::MAX), i128::from(divisor));
        if dividend.high < divisor {
            return (self.literal(0), dividend);
        }
        if let Some(value) = dividend.as_constant() {
            return (self.literal(value / divisor), self.literal(value % divisor));
        }
        let width = self.width_for(0, dividend.high);
        let bits = self.bits(dividend, width);
        let parts = if divisor.count_ones() == 1 {
            [(Operator::UnsignedShiftRight, divisor.ilog2().into()), (Operator::And, divisor - 1)]
        } else {
            [(Operator::UnsignedDivide, divisor), (Operator::UnsignedRemainder, divisor)]
        };
        let [quotient, remainder] = parts.map(|(operator, operand)| {
            let operand = self.terms.integer(width, operand);
            self.terms.binary(operator, bits, operand)
        });
        (
            Number { term: quotient, low: dividend.low / divisor, high: dividend.high / divisor },
            Number { term: remainder, low: 0, high: divisor - 1 },
        )
    }

    /// Both as terms of one width.
    pub(super) fn aligned(&mut self, left: Number, right: Number) -> (Term, Term) {
        let width = self.width_for(left.low.min(right.low), left.high.max(right.high));
        (self.bits(left, width), self.bits(right, width))
    }

    pub(super) fn is_less(&mut self, left: Number, right: Number) -> Term {
        if left.high < right.low || right.high <= left.low {
            return self.terms.truth(left.high < right.low);
        }
        let (right, left) = self.move_offset(right, left);
        let (left, right) = self.move_offset(left, right);
        let (left, right) = self.aligned(left, right);
        self.terms.less(true, left, right)
    }

    pub(super) fn is_at_most(&mut self, left: Number, right: Number) -> Term {
        let greater = self.is_less(right, left);
        self.terms.not(greater)
    }

    pub(super) fn is_equal(&mut self, left: Number, right: Number) -> Term {
        if left.high < right.low || right.high < left.low {
            return self.terms.truth(false);
        }
        let (left, right) = self.aligned(left, right);
        self.terms.equal(left, right)
    }

    pub(super) fn is_zero(&mut self, number: Number) -> Term {
        let zero = self.literal(0);
        self.is_equal(number, zero)
    }

    /// `0 <= index && index < length`.
    pub(super) fn is_index(&mut self, index: Number, length: Number) -> Term {
        let zero = self.literal(0);
        let ends = [self.is_at_most(zero, index), self.is_less(index, length)];
        self.terms.all(ends)
    }

    pub(super) fn is_between(&mut self, low: i128, number: Number, high: i128) -> Term {
        let (low, high) = (self.literal(low), self.literal(high));
        let ends = [self.is_at_most(low, number), self.is_at_most(number, high)];
        self.terms.all(ends)
    }

    pub(super) fn choose_number(
        &mut self,
        condition: Term,
        then: Number,
        otherwise: Number,
    ) -> Number {
        if let Some(truth) = self.terms.as_truth(condition) {
            return if truth { then } else { otherwise };
        }
        let (first, second) = self.aligned(then, otherwise);
        let term = self.terms.select(condition, first, second);
        Number { term, low: then.low.min(otherwise.low), high: then.high.max(otherwise.high) }
    }

    /// Turns the sides `x + c` and `d` of a comparison into `x` and `d - c`, which are narrower.
    fn move_offset(&mut self, sum: Number, constant: Number) -> (Number, Number) {
        if let (Some(base), offset) = self.terms.split_offset(sum.term)
            && !offset.is_zero()
            && let Some(moved) = constant.as_constant().and_then(|d| d.checked_sub(offset.signed()))
            && let Some(range) = range_of(&self.terms, base, true)
            && let Some((low, high)) =
                range_after(Operator::Add, range, (offset.signed(), offset.signed()))
            && fits(Number { low, high, ..sum }, signed_range(offset.width()))
        {
            return (self.number(base, true), self.literal(moved));
        }
        (sum, constant)
    }
}

pub(super) fn fits(number: Number, (low, high): (i128, i128)) -> bool {
    low <= number.low && number.high <= high
}
