//! Ripple-carry adders, shift-and-add multipliers with Booth recoding of constants, and restoring
//! dividers.

use super::{Bits, as_constant, constant, less, not, resize, select};
use ir_specs::aig::{Graph, Literal};
use ir_specs::word::Word;

/// The sum, and the carry out of it.
pub(super) fn add(
    graph: &mut Graph,
    left: &[Literal],
    right: &[Literal],
    mut carry: Literal,
) -> (Bits, Literal) {
    let mut sum = Bits::with_capacity(left.len());
    for (&a, &b) in left.iter().zip(right) {
        let half = graph.xor(a, b);
        sum.push(graph.xor(half, carry));
        carry = majority(graph, a, b, carry);
    }
    (sum, carry)
}

/// The difference, and whether nothing was borrowed.
pub(super) fn subtract(graph: &mut Graph, left: &[Literal], right: &[Literal]) -> (Bits, Literal) {
    add(graph, left, &not(right), Literal::TRUE)
}

pub(super) fn majority(graph: &mut Graph, a: Literal, b: Literal, c: Literal) -> Literal {
    let (both, either) = (graph.and(a, b), graph.or(a, b));
    match (a.as_constant().or(b.as_constant()), c) {
        (Some(true), _) => graph.or(both, c),
        (_, Literal::TRUE) => either,
        _ => {
            let carried = graph.and(either, c);
            graph.or(both, carried)
        }
    }
}

pub(super) fn multiply(graph: &mut Graph, left: &[Literal], right: &[Literal]) -> Bits {
    // The operand with fewer unknown bits picks the rows. The order also lets `a * b` share `b * a`.
    let unknown = |bits: &[Literal]| bits.iter().filter(|bit| bit.as_constant().is_none()).count();
    let (value, picker) =
        if (unknown(left), left) < (unknown(right), right) { (right, left) } else { (left, right) };
    let mut product = vec![Literal::FALSE; value.len()];
    let mut carry = false;
    for (shift, &picks) in picker.iter().enumerate() {
        let rest = &product[shift..];
        let upper = if unknown(picker) > 0 {
            let row: Bits = value[..rest.len()].iter().map(|&bit| graph.and(bit, picks)).collect();
            add(graph, rest, &row, Literal::FALSE).0
        } else if (picks == Literal::TRUE) == carry {
            continue;
        } else {
            // A run of ones in a constant is one subtraction and one addition.
            carry = picker.get(shift + 1) == Some(&Literal::TRUE);
            if carry {
                subtract(graph, rest, value).0
            } else {
                add(graph, rest, value, Literal::FALSE).0
            }
        };
        product[shift..].copy_from_slice(&upper);
    }
    product
}

pub(super) fn multiply_overflows(
    graph: &mut Graph,
    left: &[Literal],
    right: &[Literal],
) -> Literal {
    let width = left.len();
    if let Some(factor) =
        as_constant(right).map(Word::signed).filter(|factor| factor.unsigned_abs() > 1)
    {
        let ends = [Word::signed_min(width as u32), Word::signed_max(width as u32)]
            .map(|end| end.signed() / factor);
        let [low, high] = [ends[0].min(ends[1]), ends[0].max(ends[1])]
            .map(|end| constant(Word::from_signed(width as u32, end)));
        let (below, above) = (less(graph, left, &low, true), less(graph, &high, left, true));
        return graph.or(below, above);
    }
    // Either the magnitudes have too many digits between them, or one more bit holds the product.
    let digits = |graph: &mut Graph, bits: &[Literal]| -> Bits {
        bits[..width - 1].iter().map(|&bit| graph.xor(bit, bits[width - 1])).collect()
    };
    let (left_digits, right_digits) = (digits(graph, left), digits(graph, right));
    let (mut right_is_long, mut too_long) = (Literal::FALSE, Literal::FALSE);
    for position in 1..width - 1 {
        right_is_long = graph.or(right_is_long, right_digits[width - 1 - position]);
        let both = graph.and(left_digits[position], right_is_long);
        too_long = graph.or(too_long, both);
    }
    let product = multiply(graph, &resize(left, width + 1, true), &resize(right, width + 1, true));
    let wraps = graph.xor(product[width], product[width - 1]);
    graph.or(too_long, wraps)
}

/// The quotient and the remainder, by long division.
pub(super) fn divide(graph: &mut Graph, dividend: &[Literal], divisor: &[Literal]) -> (Bits, Bits) {
    let width = dividend.len();
    if let Some(power) =
        as_constant(divisor).map(Word::unsigned).filter(|divisor| divisor.is_power_of_two())
    {
        let (low, high) = dividend.split_at(power.ilog2() as usize);
        return (resize(high, width, false), resize(low, width, false));
    }
    // The remainder never needs more bits than the divisor has.
    let digits = divisor.iter().rposition(|&bit| bit != Literal::FALSE).map_or(0, |top| top + 1);
    let subtrahend = resize(divisor, digits + 1, false);
    let (mut quotient, mut remainder) = (vec![Literal::FALSE; width], Bits::new());
    for position in (0..width).rev() {
        remainder.insert(0, dividend[position]);
        let (difference, fits) = subtract(graph, &remainder, &subtrahend);
        let too_short = graph.any(subtrahend[remainder.len()..].iter().copied());
        quotient[position] = graph.and(fits, !too_short);
        remainder.truncate(digits);
        remainder = select(graph, quotient[position], &difference, &remainder);
    }
    let mut remainder = resize(&remainder, width, false);
    let by_zero = !graph.any(divisor.iter().copied());
    for position in digits..width {
        remainder[position] = graph.and(by_zero, dividend[position]);
    }
    (quotient, remainder)
}

pub(super) fn signed_divide(
    graph: &mut Graph,
    dividend: &[Literal],
    divisor: &[Literal],
) -> (Bits, Bits) {
    let (dividend_sign, divisor_sign) = (dividend[dividend.len() - 1], divisor[divisor.len() - 1]);
    let (dividend, divisor) =
        (negate_if(graph, dividend, dividend_sign), negate_if(graph, divisor, divisor_sign));
    let (quotient, remainder) = divide(graph, &dividend, &divisor);
    let opposed = graph.xor(dividend_sign, divisor_sign);
    (negate_if(graph, &quotient, opposed), negate_if(graph, &remainder, dividend_sign))
}

/// Negation flips every bit above the lowest one that is set.
fn negate_if(graph: &mut Graph, value: &[Literal], condition: Literal) -> Bits {
    let mut any_below = Literal::FALSE;
    let flip = |&bit: &Literal| {
        let flips = graph.and(condition, any_below);
        any_below = graph.or(any_below, bit);
        graph.xor(bit, flips)
    };
    value.iter().map(flip).collect()
}
