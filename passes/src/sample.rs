//! Biased random values, for random testing of a program.
//!
//! Uniform words almost never pass a precondition or hit a comparison. So, as in a fuzzer, values
//! lean to small numbers, to boundary values, and to a dictionary of the program's constants.

use fastrand::Rng;
use ir_specs::ast::BinaryOp;
use ir_specs::float::{Format, Operation, Rounding};
use ir_specs::value::{Array, Scalar, Type, Value};
use ir_specs::word::Word;

#[derive(Clone, Copy)]
pub struct Sampler<'a> {
    pub bias: Bias,
    /// The program's constants. Without any, zero stands in.
    pub dictionary: &'a [i128],
}

#[derive(Clone, Copy)]
pub enum Bias {
    /// At most two digits, for a person to read. A saved shell session stores only its seed, so
    /// these draws must never change.
    Readable,
    /// Uniform, with both ends included.
    Between(i128, i128),
    /// The same, but one in eight is next to a constant.
    MostlyBetween(i128, i128),
    /// One of the constants.
    Dictionary,
    /// Next to a constant or to where words wrap, a negated constant, from -1 to `small`, or any.
    Boundaries { small: i128 },
    /// As `Boundaries`, with more of the constants themselves, and numbers of every magnitude.
    Interesting,
}

impl Sampler<'_> {
    /// A word, or an array whose elements after the first `varied` are all the same.
    pub fn value(self, random: &mut Rng, ty: &Type, varied: u64) -> Value {
        let mut word = || self.word(random, ty.scalar);
        if !ty.is_array() {
            return word().into();
        }
        let mut array = Array::filled(word());
        (0..ty.length().min(varied)).for_each(|index| array.set(index as u32, word()));
        array.into()
    }

    #[inline]
    pub fn word(self, random: &mut Rng, scalar: Scalar) -> Word {
        Word::from_signed(scalar.width(), self.number(random, scalar))
    }

    /// What [`Sampler::word`] gives, before it wraps.
    #[inline]
    pub fn number(self, random: &mut Rng, scalar: Scalar) -> i128 {
        match scalar.format() {
            Some(format) => self.floating(random, format) as i128,
            None => self.integer(random, scalar),
        }
    }

    /// The bits of a number. Dictionaries hold the bits of a program's floating constants too.
    fn floating(self, random: &mut Rng, format: Format) -> u128 {
        let (width, infinity) = (format.width(), format.infinity().unsigned());
        let has_edges = matches!(self.bias, Bias::Boundaries { .. } | Bias::Interesting);
        let sign = if random.bool() { format.sign_bit() } else { 0 };
        match random.u8(..8) {
            _ if matches!(self.bias, Bias::Dictionary) => self.constant(random) as u128 | sign,
            0 if has_edges => {
                [0, 1, infinity - 1, infinity, infinity | format.quiet_bit()][random.usize(..5)]
                    | sign
            }
            1 | 2 if has_edges => self.near_constant(random) as u128 ^ sign,
            3 if has_edges => random.u128(..),
            4 | 5 if has_edges => fraction(format, random.i128(-4096..=4096), 10),
            _ => fraction(format, self.integer(random, Scalar::Signed(width.min(32))), 0),
        }
    }

    #[inline]
    fn integer(self, random: &mut Rng, scalar: Scalar) -> i128 {
        let width = scalar.width();
        match self.bias {
            Bias::Readable => {
                let least = if scalar.is_signed() { -100 } else { 0 };
                if random.bool() { random.i128(0..10) } else { random.i128(least..100) }
            }
            Bias::Between(low, high) => random.i128(low..=high),
            Bias::MostlyBetween(low, high) => match random.u8(..8) {
                0 if !self.dictionary.is_empty() => self.near_constant(random),
                _ => random.i128(low..=high),
            },
            Bias::Dictionary => self.constant(random),
            Bias::Boundaries { small } => match random.u8(..6) {
                0 => random.i128(-1..=small),
                1 | 2 => self.near_constant(random),
                3 => self.constant(random).wrapping_neg(),
                4 => Word::signed_max(width).signed().wrapping_add(random.i128(-1..=2)),
                _ => random.i128(..),
            },
            Bias::Interesting => {
                let near = i128::from(random.i8(-1..=1));
                match random.u8(..8) {
                    0 | 1 => random.i8(-2..8).into(),
                    2 | 3 => self.constant(random),
                    4 => self.constant(random).wrapping_add(near),
                    5 => Word::signed_min(width).signed().wrapping_add(near),
                    6 => (random.u128(..) >> (127 - random.u32(..width))) as i128,
                    _ => random.i128(..),
                }
            }
        }
    }

    #[inline]
    fn constant(self, random: &mut Rng) -> i128 {
        match self.dictionary {
            [] => 0,
            constants => constants[random.usize(..constants.len())],
        }
    }

    fn near_constant(self, random: &mut Rng) -> i128 {
        self.constant(random).wrapping_add(random.i128(-1..=1))
    }
}

/// The bits of `numerator` over two to the power of `places`.
pub fn fraction(format: Format, numerator: i128, places: u32) -> u128 {
    let operands = [numerator, 1 << places].map(|whole| format.number(whole, Rounding::Nearest));
    let scalar = Scalar::Float(format.width());
    Operation::Binary(BinaryOp::Divide)
        .apply(scalar, &operands, scalar, Rounding::Nearest)
        .unsigned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seed_keeps_its_readable_values() {
        let (sampler, mut random) =
            (Sampler { bias: Bias::Readable, dictionary: &[] }, Rng::with_seed(1));
        let drawn = [Scalar::Signed(32), Scalar::Unsigned(32)]
            .map(|scalar| [(); 8].map(|()| sampler.number(&mut random, scalar)));
        assert_eq!(drawn, [[6, 0, 69, 0, 8, 5, 34, 8], [4, 9, 8, 0, 2, 45, 1, 44]]);
    }
}
