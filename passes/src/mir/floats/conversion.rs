//! Comparisons, and conversions between formats and integers.

use super::number::{Number, Rounder, Unpacked};
use super::wire::Wire;
use ir_specs::mir::BinaryOp;
use ir_specs::value::Scalar;

pub(super) fn compare<'c, 'p>(operator: BinaryOp, [a, b]: [Unpacked<'c, 'p>; 2]) -> Wire<'c, 'p> {
    let is_ordered = !(a.is_nan | b.is_nan);
    let are_zero = a.is_zero & b.is_zero;
    let less = |a: Unpacked<'c, 'p>, b: Unpacked<'c, 'p>| {
        let (first, second) = (a.number.is_negative, b.number.is_negative);
        let within = first.pick(b.magnitude.below(a.magnitude), a.magnitude.below(b.magnitude));
        (first ^ second).pick(first & !are_zero, within)
    };
    let is_same = !(a.number.is_negative ^ b.number.is_negative) & a.magnitude.equals(b.magnitude);
    match operator {
        BinaryOp::Equal => is_ordered & (is_same | are_zero),
        BinaryOp::NotEqual => !(is_ordered & (is_same | are_zero)),
        BinaryOp::Less => is_ordered & less(a, b),
        BinaryOp::Greater => is_ordered & less(b, a),
        BinaryOp::LessEqual => is_ordered & !less(b, a),
        _ => is_ordered & !less(a, b),
    }
}

pub(super) fn to_integer<'c, 'p>(a: Unpacked<'c, 'p>, to: Scalar) -> Wire<'c, 'p> {
    let (Number { is_negative, exponent, significand }, width) = (a.number, to.width());
    let digits = significand.padded(significand.width.max(width));
    let places = exponent.like(i128::from(digits.width) - 1) - exponent;
    let whole = digits.shifted_right(places.resize(digits.width.ilog2() + 1)).resize(width);
    let (zero, ones) = (whole.like(0), whole.like(-1));
    let (value, limit) = match to.is_signed() {
        true => {
            let most = if width > 1 { ones >> 1 } else { zero };
            (is_negative.pick(zero - whole, whole), is_negative.pick(!most, most))
        }
        false => (is_negative.pick(zero, whole), is_negative.pick(zero, ones)),
    };
    let fits = exponent.less(exponent.like((width - u32::from(to.is_signed())).into()));
    (a.is_nan | exponent.top()).pick(zero, (fits & !a.is_infinite).pick(value, limit))
}

impl<'c, 'p> Rounder<'c, 'p> {
    pub(super) fn of_integer(
        self,
        value: Wire<'c, 'p>,
        is_signed: bool,
        exponent_width: u32,
    ) -> Wire<'c, 'p> {
        let is_negative = if is_signed { value.top() } else { value.constant(1, 0) };
        let significand = is_negative.pick(value.like(0) - value, value).resize(value.width.max(2));
        let exponent = value.constant(exponent_width, (significand.width - 1).into());
        self.round(Number { is_negative, exponent, significand }.fully_normalised())
    }

    /// The word for `number` if `operand` is finite, and otherwise that for `operand`.
    pub(super) fn in_place_of(
        self,
        operand: Unpacked<'c, 'p>,
        number: Number<'c, 'p>,
    ) -> Wire<'c, 'p> {
        let finite = self.round(number.fully_normalised());
        let result = operand.is_infinite.pick(self.infinity(number.is_negative), finite);
        self.unless_nan(&[operand], operand.is_nan.like(0), result)
    }
}
