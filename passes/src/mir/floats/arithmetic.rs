//! The operations that give a floating-point number from others of its format.

use super::number::{Number, Rounder, Unpacked};
use super::wire::{Circuit, Wire};
use ir_specs::float::Rounding;

impl<'c, 'p> Rounder<'c, 'p> {
    pub(super) fn add(self, [a, b]: [Unpacked<'c, 'p>; 2], subtracts: bool) -> Wire<'c, 'p> {
        let is_negative = if subtracts { !b.number.is_negative } else { b.number.is_negative };
        let (x, y) = (a.number, Number { is_negative, ..b.number });
        let sum = self.sum(x, y, a.magnitude.below(b.magnitude));
        let infinity = self.infinity(a.is_infinite.pick(x.is_negative, is_negative));
        let is_invalid = a.is_infinite & b.is_infinite & (x.is_negative ^ is_negative);
        self.unless_nan(&[a, b], is_invalid, (a.is_infinite | b.is_infinite).pick(infinity, sum))
    }

    /// The significands are equally wide, and `is_second_larger` compares the absolute values.
    fn sum(
        self,
        x: Number<'c, 'p>,
        y: Number<'c, 'p>,
        is_second_larger: Wire<'c, 'p>,
    ) -> Wire<'c, 'p> {
        let (large, small) = (y.or(is_second_larger, x), x.or(is_second_larger, y));
        // There is a bit for the carry above, and the guard, round and sticky bits below.
        let [kept, moved] =
            [large, small].map(|one| one.significand.resize(one.significand.width + 4) << 3);
        let moved = moved.sticky_shift(large.exponent - small.exponent);
        let cancels = x.is_negative ^ y.is_negative;
        let significand = kept + cancels.pick(!moved, moved) + cancels.resize(kept.width);
        let is_negative =
            (cancels & significand.is(0)).pick(self.is(Rounding::Down), large.is_negative);
        let exponent = large.exponent + large.exponent.like(1);
        self.round(Number { is_negative, exponent, significand }.fully_normalised())
    }

    pub(super) fn multiply(self, [a, b]: [Unpacked<'c, 'p>; 2]) -> Wire<'c, 'p> {
        let (product, is_infinite, is_invalid) = product(a, b);
        let result = is_infinite.pick(self.infinity(product.is_negative), self.round(product));
        self.unless_nan(&[a, b], is_invalid, result)
    }

    pub(super) fn multiply_add(self, [a, b, c]: [Unpacked<'c, 'p>; 3]) -> Wire<'c, 'p> {
        let (x, is_infinite, is_invalid) = product(a, b);
        let y = c.number.fully_normalised();
        let y = Number { significand: y.significand.padded(x.significand.width), ..y };
        let is_less = x
            .exponent
            .equals(y.exponent)
            .pick(x.significand.below(y.significand), x.exponent.less(y.exponent));
        let sum = self.sum(x, y, a.is_zero | b.is_zero | !c.is_zero & is_less);
        let infinity = self.infinity(is_infinite.pick(x.is_negative, y.is_negative));
        let is_invalid = is_invalid | is_infinite & c.is_infinite & (x.is_negative ^ y.is_negative);
        self.unless_nan(&[a, b, c], is_invalid, (is_infinite | c.is_infinite).pick(infinity, sum))
    }

    /// Restoring division, a digit at a time.
    pub(super) fn divide(self, [a, b]: [Unpacked<'c, 'p>; 2]) -> Wire<'c, 'p> {
        let [x, y] = [a, b].map(|operand| operand.number.fully_normalised());
        let [mut rest, divisor] =
            [x, y].map(|one| one.significand.resize(self.format.precision + 1));
        let mut quotient = rest.constant(self.format.precision + 2, 0);
        for position in (0..quotient.width).rev() {
            let (fits, left) = take_away(rest, divisor);
            (quotient, rest) = (quotient | fits.resize(quotient.width) << position, left << 1);
        }
        let is_negative = x.is_negative ^ y.is_negative;
        let exact = Number {
            is_negative,
            exponent: x.exponent - y.exponent,
            significand: quotient.join(!rest.is(0)),
        };
        let finite = b.is_infinite.pick(self.zero(is_negative), self.round(exact.normalised(1)));
        let is_invalid = a.is_zero & b.is_zero | a.is_infinite & b.is_infinite;
        self.unless_nan(
            &[a, b],
            is_invalid,
            (a.is_infinite | b.is_zero).pick(self.infinity(is_negative), finite),
        )
    }

    /// It is exact, and takes a round for each unit by which the exponents differ.
    pub(super) fn remainder(
        self,
        circuit: &'c Circuit<'p>,
        [a, b]: [Unpacked<'c, 'p>; 2],
    ) -> Wire<'c, 'p> {
        let [x, y] = [a, b].map(|operand| operand.number.fully_normalised());
        let is_invalid = a.is_infinite | b.is_zero;
        let is_reduced = a.magnitude.below(b.magnitude);
        let is_plain = is_reduced | is_invalid | a.is_nan | b.is_nan;
        let rounds = is_plain.pick(x.exponent.like(0), x.exponent - y.exponent);
        let [first, divisor] = [x, y].map(|one| one.significand.resize(self.format.precision + 1));
        let [rest, _, divisor] =
            circuit.repeat([first, rounds, divisor], |[rest, rounds, divisor]| {
                (rounds.is(0), [take_away(rest, divisor).1 << 1, rounds - rounds.like(1), divisor])
            });
        let significand = take_away(rest, divisor).1.resize(self.format.precision);
        let left = Number { significand, exponent: y.exponent, ..x };
        self.unless_nan(&[a, b], is_invalid, self.round(x.or(is_reduced, left).fully_normalised()))
    }

    /// A digit at a time, from two of the operand's.
    pub(super) fn square_root(self, a: Unpacked<'c, 'p>) -> Wire<'c, 'p> {
        let (x, precision) = (a.number.fully_normalised(), self.format.precision);
        let wide = x.significand.resize(precision + 1);
        let mut digits = x.exponent.bit(0).pick(wide << 1, wide);
        let (mut root, mut rest) =
            (wide.constant(precision + 4, 0), wide.constant(precision + 4, 0));
        for _ in 0..=precision {
            let next = rest << 2 | digits.bits(precision - 1, 2).resize(rest.width);
            let (fits, left) = take_away(next, root << 2 | root.like(1));
            (digits, rest, root) = (digits << 2, left, root << 1 | fits.resize(root.width));
        }
        let exponent = x.exponent.top().join(x.exponent.bits(1, x.exponent.width - 1));
        let significand = root.resize(precision + 1).join(!rest.is(0));
        let finite = self.round(Number { exponent, significand, ..x });
        let result = a.is_infinite.pick(self.infinity(x.is_negative), finite);
        self.unless_nan(&[a], x.is_negative & !a.is_zero, result)
    }

    pub(super) fn round_to_whole(self, a: Unpacked<'c, 'p>) -> Wire<'c, 'p> {
        let Number { is_negative, exponent, significand } = a.number;
        let last = exponent.like(i128::from(self.format.precision) - 1);
        let is_whole = last.less(exponent);
        let fraction_bits = is_whole.pick(exponent.like(0), last - exponent);
        let digits = significand.padded(significand.width + 2).sticky_shift(fraction_bits);
        let significand = self.without_guard_bits(is_negative, digits);
        let exponent = is_whole.pick(exponent, last) + last.like(1);
        self.in_place_of(a, Number { is_negative, exponent, significand })
    }
}

/// The normalised exact product, whether it is infinite instead, and whether it is invalid.
fn product<'c, 'p>(
    a: Unpacked<'c, 'p>,
    b: Unpacked<'c, 'p>,
) -> (Number<'c, 'p>, Wire<'c, 'p>, Wire<'c, 'p>) {
    let (x, y, width) = (a.number, b.number, 2 * a.format.precision);
    let product = Number {
        is_negative: x.is_negative ^ y.is_negative,
        exponent: x.exponent + y.exponent + x.exponent.like(1),
        significand: x.significand.resize(width) * y.significand.resize(width),
    };
    let is_infinite = a.is_infinite | b.is_infinite;
    (product.fully_normalised(), is_infinite, is_infinite & (a.is_zero | b.is_zero))
}

/// Whether `part` is no more than `whole`, and what is left if it is then taken away.
fn take_away<'c, 'p>(whole: Wire<'c, 'p>, part: Wire<'c, 'p>) -> (Wire<'c, 'p>, Wire<'c, 'p>) {
    let difference = whole.resize(whole.width + 1) - part.resize(whole.width + 1);
    let is_short = difference.top();
    (!is_short, is_short.pick(whole, difference.resize(whole.width)))
}
