//! The binary formats, and the fields of their words.

use super::Rounding;
use crate::word::Word;
use rustc_apfloat::Float;

/// A sign, an exponent and a fraction, from the top bit down. x87's has a bit for the leading digit too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    pub exponent_bits: u32,
    /// The digits of a significand, with the leading one.
    pub precision: u32,
}

/// Evaluates `$body` with `$name` as rustc_apfloat's type for `$format`.
macro_rules! with_type {
    ($format:expr, |$name:ident| $body:expr) => {
        with_type!($format, $name, $body, 8 Float8E5M2, 32 Single, 64 Double, _ X87DoubleExtended)
    };
    ($format:expr, $name:ident, $body:expr, $($width:tt $own:ident),*) => {
        match $format.width() {
            $($width => {
                type $name = rustc_apfloat::ieee::$own;
                $body
            })*
        }
    };
}
pub(super) use with_type;

impl Format {
    /// That of `float`, `double` or x87's `long double`. One of 8 bits is small enough to test in full.
    pub fn of(width: u32) -> Option<Self> {
        let (exponent_bits, precision) = match width {
            8 => (5, 3),
            32 => (8, 24),
            64 => (11, 53),
            80 => (15, 64),
            _ => return None,
        };
        Some(Self { exponent_bits, precision })
    }

    pub fn width(self) -> u32 {
        1 + self.exponent_bits + self.stored_digits()
    }

    /// The bits below the exponent.
    pub fn stored_digits(self) -> u32 {
        self.precision - u32::from(!self.stores_leading_digit())
    }

    pub fn stores_leading_digit(self) -> bool {
        self.precision == 64
    }

    /// What the field of the exponent holds for the exponent zero.
    pub fn bias(self) -> i128 {
        (1 << (self.exponent_bits - 1)) - 1
    }

    pub fn infinity(self) -> Word {
        let leading = u128::from(self.stores_leading_digit()) << (self.precision - 1);
        Word::new(self.width(), ((1 << self.exponent_bits) - 1) << self.stored_digits() | leading)
    }

    /// The bit of the fraction that makes a NaN quiet.
    pub fn quiet_bit(self) -> u128 {
        1 << (self.precision - 2)
    }

    pub fn sign_bit(self) -> u128 {
        1 << (self.width() - 1)
    }

    /// The result of an invalid operation.
    pub fn default_nan(self) -> Word {
        Word::new(self.width(), self.sign_bit() | self.infinity().unsigned() | self.quiet_bit())
    }

    /// As on x87, so is a word whose leading digit is missing.
    pub fn is_nan(self, word: Word) -> bool {
        let lacks_digit = self.stores_leading_digit() && !word.bit(self.precision - 1);
        let exponent = self.exponent(word);
        exponent.is_all_ones() && self.fraction(word) != 0 || lacks_digit && !exponent.is_zero()
    }

    /// The number that `value` rounds to.
    pub fn number(self, value: i128, rounding: Rounding) -> Word {
        self.nearest_to(Word::from_signed(128, value), true, rounding)
    }

    pub(super) fn nearest_to(self, value: Word, is_signed: bool, rounding: Rounding) -> Word {
        let bits = with_type!(self, |T| match is_signed {
            true => T::from_i128_r(value.signed(), rounding.mode()).value.to_bits(),
            false => T::from_u128_r(value.unsigned(), rounding.mode()).value.to_bits(),
        });
        Word::new(self.width(), bits)
    }

    /// The quiet NaN with the sign of `nan`, which is of the format `from`, and the top of its fraction.
    pub(super) fn quiet_nan(self, from: Self, nan: Word) -> Word {
        let sign = if nan.bit(from.width() - 1) { self.sign_bit() } else { 0 };
        let fraction = from.fraction(nan) << (64 - from.precision) >> (64 - self.precision);
        Word::new(self.width(), sign | self.infinity().unsigned() | self.quiet_bit() | fraction)
    }

    /// x87 takes a subnormal number with a leading digit for the normal one of the same value.
    pub(super) fn canonical(self, word: Word) -> Word {
        let is_odd = self.stores_leading_digit()
            && self.exponent(word).is_zero()
            && word.bit(self.precision - 1);
        Word::new(self.width(), word.unsigned() | u128::from(is_odd) << self.stored_digits())
    }

    pub(super) fn fraction(self, word: Word) -> u128 {
        word.extract(0, self.precision - 1).unsigned()
    }

    fn exponent(self, word: Word) -> Word {
        word.extract(self.stored_digits(), self.exponent_bits)
    }
}
