//! Exact fractions. An operation whose result does not fit gives `None`.

use num_integer::gcd;
use std::cmp::Ordering;

/// In lowest terms, with a positive denominator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Rational(i128, i128);

impl Rational {
    pub(super) const ZERO: Rational = Rational(0, 1);

    pub(super) fn is_integer(self) -> bool {
        self.1 == 1
    }

    pub(super) fn is_positive(self) -> bool {
        self.0 > 0
    }

    pub(super) fn floor(self) -> i128 {
        if self.is_integer() { self.0 } else { self.0.div_euclid(self.1) }
    }

    pub(super) fn compare(self, integer: i128) -> Ordering {
        self.floor().cmp(&integer).then(self.1.cmp(&1))
    }

    pub(super) fn negated(self) -> Option<Self> {
        Some(Self(self.0.checked_neg()?, self.1))
    }

    /// Of a fraction that is not zero.
    pub(super) fn inverse(self) -> Option<Self> {
        Some(Self(self.1 * self.0.signum(), self.0.checked_abs()?))
    }

    pub(super) fn times(self, other: Self) -> Option<Self> {
        Self::reduced(self.0.checked_mul(other.0)?, self.1.checked_mul(other.1)?)
    }

    pub(super) fn plus(self, other: Self) -> Option<Self> {
        if self.1 == other.1 {
            return Self::reduced(self.0.checked_add(other.0)?, self.1);
        }
        let sum = self.0.checked_mul(other.1)?.checked_add(other.0.checked_mul(self.1)?)?;
        Self::reduced(sum, self.1.checked_mul(other.1)?)
    }

    fn reduced(numerator: i128, denominator: i128) -> Option<Self> {
        if denominator == 1 {
            return Some(numerator.into());
        }
        let common = gcd(numerator.checked_abs()?, denominator);
        Some(Self(numerator / common, denominator / common))
    }
}

impl From<i128> for Rational {
    fn from(integer: i128) -> Self {
        Self(integer, 1)
    }
}
