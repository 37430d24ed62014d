//! The interval domain of abstract interpretation.
//!
//! The lattice and the narrowing by comparisons are the same for any type of bound. Passes and
//! solvers read words as signed, in `i128`; the engines on machine code read them as unsigned, in
//! `u64`. Widening belongs to each analysis, since each has thresholds of its own.

mod transfer;

use ir_specs::value::Scalar;
use ir_specs::word::Word;
use std::ops::{Add, Sub};

/// The numbers from `low` to `high`, both included. It is never empty: `None` stands for that. The
/// default holds only zero, which every variable starts at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Interval<T = i128> {
    pub low: T,
    pub high: T,
}

impl<T: Copy + Ord + From<bool> + Add<Output = T> + Sub<Output = T>> Interval<T> {
    #[inline]
    pub fn single(value: T) -> Self {
        Self { low: value, high: value }
    }

    #[inline]
    pub fn is_single(self) -> bool {
        self.low == self.high
    }

    #[inline]
    pub fn includes(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    /// The join.
    #[inline]
    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    #[inline]
    pub fn meet(self, other: Self) -> Option<Self> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        if low <= high { Some(Self { low, high }) } else { None }
    }

    /// The values up to `last` and those above it, if there are both.
    #[inline]
    pub fn split_after(self, last: T) -> Option<[Self; 2]> {
        if last < self.low || self.high <= last {
            return None;
        }
        Some([Self { high: last, ..self }, Self { low: last + true.into(), ..self }])
    }

    /// What is left of the two where they are equal.
    #[inline]
    pub fn where_equal(self, other: Self) -> Option<[Self; 2]> {
        Some([self.meet(other)?; 2])
    }

    /// What is left of the two where they differ.
    #[inline]
    pub fn where_different(self, other: Self) -> Option<[Self; 2]> {
        Some([self.without(other)?, other.without(self)?])
    }

    /// What is left of the two where the first is less.
    #[inline]
    pub fn where_less(self, other: Self) -> Option<[Self; 2]> {
        if self.low >= other.high {
            return None;
        }
        let (high, low) = (other.high - true.into(), self.low + true.into());
        Some([
            Self { high: self.high.min(high), ..self },
            Self { low: other.low.max(low), ..other },
        ])
    }

    /// What is left of the two where the first is not less.
    #[inline]
    pub fn where_at_least(self, other: Self) -> Option<[Self; 2]> {
        if self.high < other.low {
            return None;
        }
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        Some([Self { low, ..self }, Self { high, ..other }])
    }

    /// Only a single value at an end can be taken out.
    #[inline]
    fn without(self, other: Self) -> Option<Self> {
        match other.is_single() {
            true if self == other => None,
            true if self.low == other.low => Some(Self { low: self.low + true.into(), ..self }),
            true if self.high == other.low => Some(Self { high: self.high - true.into(), ..self }),
            _ => Some(self),
        }
    }
}

/// Words by their signed values. So a true condition is -1.
impl Interval {
    pub fn full(width: u32) -> Self {
        Self { low: Word::signed_min(width).signed(), high: Word::signed_max(width).signed() }
    }

    pub fn exactly(word: Word) -> Self {
        Self::single(word.signed())
    }

    pub fn as_constant(self, width: u32) -> Option<Word> {
        self.is_single().then(|| Word::from_signed(width, self.low))
    }

    /// The narrowest type that holds it.
    pub fn scalar(self) -> Scalar {
        let magnitude =
            (128 - self.high.max(!self.low).max(0).leading_zeros()).max((self.low >= 0).into());
        if self.low < 0 { Scalar::Signed(magnitude + 1) } else { Scalar::Unsigned(magnitude) }
    }

    /// The greatest absolute value, or `i128::MAX` if that is less.
    #[inline]
    pub fn magnitude(self) -> i128 {
        self.low.saturating_abs().max(self.high.saturating_abs())
    }

    /// The values with every bit flipped.
    pub fn complement(self) -> Self {
        Self { low: !self.high, high: !self.low }
    }

    /// The results of an operation that is monotonic in each operand, before any wrapping.
    #[inline]
    pub fn corners(
        self,
        other: Self,
        operation: impl Fn(i128, i128) -> Option<i128>,
    ) -> Option<Self> {
        let [a, b] = [operation(self.low, other.low)?, operation(self.low, other.high)?];
        let [c, d] = [operation(self.high, other.low)?, operation(self.high, other.high)?];
        Some(Self { low: a.min(b).min(c).min(d), high: a.max(b).max(c).max(d) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comparison_leaves_the_hull_of_the_values_that_pass_it() {
        type Narrow = fn(Interval<u64>, Interval<u64>) -> Option<[Interval<u64>; 2]>;
        type Holds = fn(&u64, &u64) -> bool;
        let comparisons: [(Narrow, Holds); 4] = [
            (Interval::where_equal, u64::eq),
            (Interval::where_different, u64::ne),
            (Interval::where_less, u64::lt),
            (Interval::where_at_least, u64::ge),
        ];
        for (least, most) in [(0, 3), (u64::MAX - 3, u64::MAX)] {
            let all = || {
                (least..=most).flat_map(|low| (low..=most).map(move |high| Interval { low, high }))
            };
            for (left, right) in all().flat_map(|left| all().map(move |right| (left, right))) {
                for (narrow, holds) in comparisons {
                    let hulls = (left.low..=left.high)
                        .flat_map(|a| (right.low..=right.high).map(move |b| [a, b]))
                        .filter(|[a, b]| holds(a, b))
                        .map(|pair| pair.map(Interval::single))
                        .reduce(|[a, b], [c, d]| [a.hull(c), b.hull(d)]);
                    assert_eq!(narrow(left, right), hulls, "{left:?}, {right:?}");
                }
            }
        }
    }

    #[test]
    fn the_narrowest_type_holds_both_ends() {
        let scalar = |low, high| Interval { low, high }.scalar();
        assert_eq!(
            [scalar(0, 0), scalar(0, 8), scalar(-1, 0), scalar(-8, 7), scalar(-9, -9)],
            [
                Scalar::Unsigned(1),
                Scalar::Unsigned(4),
                Scalar::Signed(1),
                Scalar::Signed(4),
                Scalar::Signed(5)
            ]
        );
    }
}
