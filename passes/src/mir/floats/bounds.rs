//! What is known of the functions that no circuit computes.

use super::number::{Rounder, Unpacked};
use super::wire::Wire;
use ir_specs::float::{Format, Function};
use ir_specs::word::Word;
use std::f64::consts::FRAC_PI_2;

/// With their negations, these cut the numbers into pieces. A function is NaN on all of a piece or on
/// none of it, and only the periodic ones are not monotonic there.
const CUTS: &str = "0 0x1p-20 0.125 0.25 0.5 0.75 1 1.25 1.5 2 3 4 8 16 64 512 0x1p20 0x1p64 inf";
/// These are pieces of their own, since the functions have exact values or poles there.
const POINTS: [&str; 3] = ["0", "1", "inf"];

/// Whether `function` may give `result` for `operands`, which are all of one format.
pub(super) fn allows<'c, 'p>(
    function: Function,
    operands: &[Unpacked<'c, 'p>],
    result: Unpacked<'c, 'p>,
) -> Wire<'c, 'p> {
    let is_size = !result.is_nan & !result.number.is_negative;
    match (function, operands) {
        (Function::Pow, &[x, y]) => power(x, y, result),
        (Function::Hypot, &[x, y]) => {
            let larger = x.magnitude.below(y.magnitude).pick(y.magnitude, x.magnitude);
            let twice = larger + larger.like(1 << result.format.stored_digits());
            let (has_nan, is_infinite) = (x.is_nan | y.is_nan, x.is_infinite | y.is_infinite);
            let finite = !has_nan & is_between(result, larger, twice);
            // An infinity wins over a quiet NaN, but not over a signalling one.
            has_nan & result.is_nan | is_size & is_infinite.pick(result.is_infinite, finite)
        }
        (Function::Atan2, &[y, x]) => {
            let most = x
                .number
                .is_negative
                .pick(size(x, "3.141592653589793"), size(x, "1.5707963267948966"));
            let is_angle = result.number.is_negative.equals(y.number.is_negative)
                & is_between(result, most.like(0), most);
            (x.is_nan | y.is_nan).pick(result.is_nan, is_angle)
        }
        (_, &[x]) => piecewise(function, x, result),
        _ => is_size,
    }
}

fn power<'c, 'p>(
    x: Unpacked<'c, 'p>,
    y: Unpacked<'c, 'p>,
    result: Unpacked<'c, 'p>,
) -> Wire<'c, 'p> {
    let is = |value: Unpacked<'c, 'p>, text| {
        !value.number.is_negative & value.magnitude.equals(size(x, text))
    };
    let is_size = !result.is_nan & !result.number.is_negative;
    let one = size(x, "1");
    let grows = one.below(x.magnitude) ^ y.number.is_negative;
    let on_its_side = grows.pick(!result.magnitude.below(one), !one.below(result.magnitude));
    let rounder = Rounder { format: x.format, mode: one.constant(u8::BITS, 0) };
    let square = rounder.multiply([x, x]).resize(one.width);
    let number = is(y, "2").pick(
        is_size & is_between(result, square, square),
        x.number.is_negative | is_size & on_its_side,
    );
    // A signalling NaN may give a NaN where a quiet one gives 1.
    let is_one = y.is_zero | is(x, "1");
    (x.is_nan | y.is_nan)
        .pick(result.is_nan | is_one & is(result, "1"), is_one.pick(is(result, "1"), number))
}

/// Whether the magnitude of `value` lies between two others, give or take the tolerance.
fn is_between<'c, 'p>(
    value: Unpacked<'c, 'p>,
    least: Wire<'c, 'p>,
    most: Wire<'c, 'p>,
) -> Wire<'c, 'p> {
    let [own, least, most] = [value.magnitude, least, most].map(|size| size.resize(size.width + 1));
    let slack = own.like(Function::TOLERANCE.into());
    !(own + slack).below(least) & !(most + slack).below(own)
}

/// The magnitude of the number `text`, in the format of `like`.
fn size<'c, 'p>(like: Unpacked<'c, 'p>, text: &str) -> Wire<'c, 'p> {
    like.magnitude.like(parsed(like.format, text) as i128)
}

fn parsed(format: Format, text: &str) -> u128 {
    format.parse(text).expect("it is a number").unsigned()
}

fn piecewise<'c, 'p>(
    function: Function,
    x: Unpacked<'c, 'p>,
    result: Unpacked<'c, 'p>,
) -> Wire<'c, 'p> {
    let format = x.format;
    let after_points = POINTS.into_iter().map(|text| parsed(format, text) + 1);
    let mut starts =
        Vec::from_iter(CUTS.split(' ').map(|text| parsed(format, text)).chain(after_points));
    starts.sort_unstable();
    let is_before = Vec::from_iter(
        starts.iter().map(|&start| x.magnitude.below(x.magnitude.like(start as i128))),
    );
    let [positive, negative] = [0, format.sign_bit()].map(|sign| {
        let pieces = starts.windows(2).zip(&is_before[1..]).rev();
        pieces.fold(result.is_nan, |later, (ends, is_within)| {
            let ends = [ends[0], ends[1] - 1].map(|size| Word::new(format.width(), sign | size));
            let fits = range(function, ends, format)
                .map_or(result.is_nan, |ranks| has_rank_within(result, ranks));
            is_within.pick(fits, later)
        })
    });
    x.number.is_negative.pick(negative, positive)
}

/// The ranks of the least and the greatest result between two operands, unless that is NaN.
fn range(function: Function, ends: [Word; 2], format: Format) -> Option<[i128; 2]> {
    let quarters = ends.map(|end| (value(end).abs() / FRAC_PI_2).floor());
    let has_turn = quarters[0] != quarters[1] && value(ends[0]).is_finite();
    let extreme = match function {
        Function::Sin | Function::Cos if has_turn => Some(parsed(format, "1")),
        Function::Tan if has_turn => Some(format.infinity().unsigned() - 1),
        _ => None,
    };
    if let Some(size) = extreme {
        return Some([!size as i128, size as i128]);
    }
    let results = ends.map(|end| function.apply(&[end], format));
    if format.is_nan(results[0]) {
        return None;
    }
    let ranks = results.into_iter().flat_map(|result| near(result, format));
    Some([ranks.clone().min()?, ranks.max()?])
}

/// The ranks of the ends of what another library may give, where this one gives the number `result`.
/// They do not pass 0, 1 or infinity.
fn near(result: Word, format: Format) -> [i128; 2] {
    let (size, slack) = (result.unsigned() & !format.sign_bit(), Function::TOLERANCE.into());
    let marks = POINTS.map(|text| parsed(format, text)).into_iter();
    let least =
        marks.clone().filter(|&mark| mark <= size).fold(size.saturating_sub(slack), u128::max);
    let most = marks.filter(|&mark| mark >= size).fold(size + slack, u128::min);
    let [least, most] = [least, most].map(|size| size as i128);
    if result.signed() < 0 { [!most, !least] } else { [least, most] }
}

/// Ranks are the integers that order the numbers, with -1 for the negative zero.
fn has_rank_within<'c, 'p>(value: Unpacked<'c, 'p>, [least, most]: [i128; 2]) -> Wire<'c, 'p> {
    let size = value.magnitude.resize(value.format.width());
    let rank = value.number.is_negative.pick(!size, size);
    !rank.less(rank.like(least)) & !rank.like(most).less(rank)
}

/// Whether `result` is near to what `function` gives for the `known` operands, if `operands` are those.
pub(super) fn allows_at<'c, 'p>(
    function: Function,
    (operands, known): (&[Wire<'c, 'p>], &[Word]),
    result: Unpacked<'c, 'p>,
) -> Wire<'c, 'p> {
    let value = function.apply(known, result.format);
    let fits = match result.format.is_nan(value) {
        true => result.is_nan,
        false => has_rank_within(result, near(value, result.format)),
    };
    operands.iter().zip(known).fold(fits, |fits, (own, word)| fits | !own.is(word.signed()))
}

fn value(number: Word) -> f64 {
    match number.width() {
        32 => f32::from_bits(number.unsigned() as u32).into(),
        _ => f64::from_bits(number.unsigned() as u64),
    }
}
