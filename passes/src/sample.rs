//! Biased random values, for random testing of a program.
//!
//! Uniform words almost never pass a precondition or hit a comparison. So, as in a fuzzer, values
//! lean to small numbers, to boundary values, and to a dictionary of the program's constants.

use fastrand::Rng;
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
