//! Taking a word apart into a sign, an exponent and a significand, and rounding those to a word.

use super::wire::Wire;
use ir_specs::float::{Format, Rounding};

/// `significand` has its point after its top bit, which need not be set.
#[derive(Clone, Copy)]
pub(super) struct Number<'c, 'p> {
    pub(super) is_negative: Wire<'c, 'p>,
    /// Signed, and without a bias.
    pub(super) exponent: Wire<'c, 'p>,
    pub(super) significand: Wire<'c, 'p>,
}

/// An operand. Its `number` means nothing if it is infinite or a NaN.
#[derive(Clone, Copy)]
pub(super) struct Unpacked<'c, 'p> {
    pub(super) format: Format,
    pub(super) number: Number<'c, 'p>,
    /// It orders the absolute values.
    pub(super) magnitude: Wire<'c, 'p>,
    pub(super) is_zero: Wire<'c, 'p>,
    pub(super) is_infinite: Wire<'c, 'p>,
    pub(super) is_nan: Wire<'c, 'p>,
}

/// How results are made.
#[derive(Clone, Copy)]
pub(super) struct Rounder<'c, 'p> {
    pub(super) format: Format,
    /// The position of a [`Rounding`].
    pub(super) mode: Wire<'c, 'p>,
}

impl<'c, 'p> Unpacked<'c, 'p> {
    pub(super) fn new(word: Wire<'c, 'p>, format: Format, exponent_width: u32) -> Self {
        let field = word.bits(format.stored_digits(), format.exponent_bits);
        let (fraction, is_subnormal) = (word.resize(format.precision - 1), field.is(0));
        let biased = is_subnormal.pick(field.like(1), field);
        let mut magnitude = word.resize(word.width - 1);
        let infinity = magnitude.like(format.infinity().signed());
        let (mut leading, mut is_nan) = (!is_subnormal, infinity.below(magnitude));
        let is_infinite = magnitude.equals(infinity);
        if format.stores_leading_digit() {
            leading = word.bit(format.precision - 1);
            is_nan = is_nan | !(leading | is_subnormal);
            magnitude = leading.pick(biased, field).join(word.resize(format.precision));
        }
        let exponent = biased.resize(exponent_width) - word.constant(exponent_width, format.bias());
        let number =
            Number { is_negative: word.top(), exponent, significand: leading.join(fraction) };
        Self { format, number, magnitude, is_zero: magnitude.is(0), is_infinite, is_nan }
    }
}

impl<'c, 'p> Number<'c, 'p> {
    /// With its top bit set, unless it is zero. No more than `zeros` bits come before the first one.
    pub(super) fn normalised(self, zeros: u32) -> Self {
        let (mut significand, mut count) = (self.significand, self.exponent.like(0));
        for step in (0..(zeros + 1).next_power_of_two().ilog2()).rev().map(|power| 1 << power) {
            let is_short = (significand >> (significand.width - step)).is(0);
            significand = is_short.pick(significand << step, significand);
            count = count | is_short.pick(count.like(step.into()), count.like(0));
        }
        Self { significand, exponent: self.exponent - count, ..self }
    }

    /// Likewise, for any significand.
    pub(super) fn fully_normalised(self) -> Self {
        self.normalised(self.significand.width - 1)
    }

    /// `self` where `condition` holds, and elsewhere `other`.
    pub(super) fn or(self, condition: Wire<'c, 'p>, other: Self) -> Self {
        Self {
            is_negative: condition.pick(self.is_negative, other.is_negative),
            exponent: condition.pick(self.exponent, other.exponent),
            significand: condition.pick(self.significand, other.significand),
        }
    }
}

impl<'c, 'p> Rounder<'c, 'p> {
    pub(super) fn is(self, rounding: Rounding) -> Wire<'c, 'p> {
        self.mode.is(rounding as i128)
    }

    /// The word for a `number` that is normalised. Its lowest bit may stand for all that follow.
    pub(super) fn round(self, number: Number<'c, 'p>) -> Wire<'c, 'p> {
        let Number { is_negative, exponent, significand } = number;
        let Format { exponent_bits, precision } = self.format;
        let digits = match significand.width.checked_sub(precision + 1) {
            Some(rest @ 1..) => {
                significand.bits(rest, precision + 1).join(!significand.resize(rest).is(0))
            }
            _ => significand.padded(precision + 2),
        };
        // One less than the field of the exponent, since the leading digit is added to it.
        let field = exponent + exponent.like(self.format.bias() - 1);
        let (is_tiny, zero) = (field.top(), field.like(0));
        let digits = digits.sticky_shift(is_tiny.pick(zero - field, zero));
        let (width, kept) =
            (exponent_bits + precision - 1, self.without_guard_bits(is_negative, digits));
        let finite =
            is_tiny.pick(zero, field).resize(exponent_bits).padded(width) + kept.resize(width);
        let infinity = finite.like(-1) << (precision - 1);
        let is_cut = self.is(Rounding::TowardZero)
            | is_negative.pick(self.is(Rounding::Up), self.is(Rounding::Down));
        let largest = is_cut.pick(infinity - infinity.like(1), infinity);
        let magnitude = exponent.like(self.format.bias()).less(exponent).pick(largest, finite);
        self.pack(is_negative, significand.top().pick(magnitude, magnitude.like(0)))
    }

    /// `digits` rounded to all but its last two, with a bit for the carry.
    pub(super) fn without_guard_bits(
        self,
        is_negative: Wire<'c, 'p>,
        digits: Wire<'c, 'p>,
    ) -> Wire<'c, 'p> {
        let [sticky, half, is_odd] = [0, 1, 2].map(|position| digits.bit(position));
        let is_outward = is_negative.pick(self.is(Rounding::Down), self.is(Rounding::Up));
        let is_directed =
            self.is(Rounding::Down) | self.is(Rounding::Up) | self.is(Rounding::TowardZero);
        let is_nearer = half & (sticky | is_odd | self.is(Rounding::NearestAway));
        let carries = is_directed.pick(is_outward & (half | sticky), is_nearer);
        digits.bits(2, digits.width - 1) + carries.resize(digits.width - 1)
    }

    pub(super) fn zero(self, is_negative: Wire<'c, 'p>) -> Wire<'c, 'p> {
        is_negative.padded(self.format.width())
    }

    pub(super) fn infinity(self, is_negative: Wire<'c, 'p>) -> Wire<'c, 'p> {
        let zero = self.zero(is_negative);
        zero | zero.like(self.format.infinity().signed())
    }

    /// `result`, unless an operand is a NaN or the operation `is_invalid`.
    pub(super) fn unless_nan(
        self,
        operands: &[Unpacked<'c, 'p>],
        is_invalid: Wire<'c, 'p>,
        result: Wire<'c, 'p>,
    ) -> Wire<'c, 'p> {
        let valid = is_invalid.pick(result.like(self.format.default_nan().signed()), result);
        operands.iter().rfold(valid, |later, operand| {
            let (own, wanted) = (operand.format.precision - 1, self.format.precision - 1);
            let fraction = operand.number.significand.resize(own);
            let fraction =
                if own > wanted { fraction >> (own - wanted) } else { fraction.padded(wanted) };
            let quiet = result.like(self.format.quiet_bit() as i128);
            let nan =
                self.infinity(operand.number.is_negative) | quiet | fraction.resize(result.width);
            operand.is_nan.pick(nan, later)
        })
    }

    /// `magnitude` is the field of the exponent, and then the fraction.
    fn pack(self, is_negative: Wire<'c, 'p>, magnitude: Wire<'c, 'p>) -> Wire<'c, 'p> {
        if !self.format.stores_leading_digit() {
            return is_negative.join(magnitude);
        }
        let fraction = magnitude.resize(self.format.precision - 1);
        let field = magnitude.bits(fraction.width, self.format.exponent_bits);
        is_negative.join(field).join(!field.is(0)).join(fraction)
    }
}
