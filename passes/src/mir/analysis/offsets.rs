//! What is known about a byte offset before a run: Granger's domain of congruences.

use num_integer::gcd;

/// The offsets `residue + k * modulus`. A modulus of zero leaves only the residue.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::mir) struct Congruence {
    pub residue: i128,
    pub modulus: u64,
}

/// The bytes that an access or a field may cover. Each strip alone holds them all: `cells` tells
/// the fields of an array's elements apart, and `extent` keeps an array from its neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::mir) struct Footprint {
    pub cells: Strip,
    pub extent: Strip,
}

/// `bytes` bytes from each offset of `start`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::mir) struct Strip {
    pub start: Congruence,
    pub bytes: u64,
}

/// The greatest common divisor of `divisor` and a signed offset.
pub(in crate::mir) fn gcd_with(divisor: u64, offset: i128) -> u64 {
    match divisor {
        0 => u64::try_from(offset.unsigned_abs()).unwrap_or(1),
        _ => gcd(divisor, offset.rem_euclid(divisor.into()) as u64),
    }
}

impl Congruence {
    pub(in crate::mir) fn new(residue: i128, modulus: u64) -> Self {
        Self { residue: residue.checked_rem_euclid(modulus.into()).unwrap_or(residue), modulus }
    }

    pub(in crate::mir) fn exactly(offset: impl Into<i128>) -> Self {
        Self::new(offset.into(), 0)
    }

    pub(in crate::mir) fn multiples(stride: u64) -> Self {
        Self::new(0, stride)
    }

    pub(in crate::mir) fn plus(self, other: Self) -> Self {
        Self::new(self.residue + other.residue, gcd(self.modulus, other.modulus))
    }

    pub(in crate::mir) fn join(self, other: Self) -> Self {
        let modulus = gcd_with(gcd(self.modulus, other.modulus), self.residue - other.residue);
        Self::new(self.residue, modulus)
    }

    /// What divides every one of the offsets.
    pub(in crate::mir) fn divisor(self) -> u64 {
        gcd_with(self.modulus, self.residue)
    }
}

impl Strip {
    pub(in crate::mir) fn overlaps(self, other: Self) -> bool {
        let modulus = gcd(self.start.modulus, other.start.modulus);
        let ahead = Congruence::new(other.start.residue - self.start.residue, modulus).residue;
        let is_within = |ahead: i128| -i128::from(other.bytes) < ahead && ahead < self.bytes.into();
        is_within(ahead) || is_within(ahead - i128::from(modulus))
    }

    pub(in crate::mir) fn moved(self, by: Congruence) -> Self {
        Self { start: self.start.plus(by), ..self }
    }
}

impl Footprint {
    pub(in crate::mir) fn overlaps(self, other: Self) -> bool {
        self.cells.overlaps(other.cells) && self.extent.overlaps(other.extent)
    }

    pub(in crate::mir) fn moved(self, by: Congruence) -> Self {
        Self { cells: self.cells.moved(by), extent: self.extent.moved(by) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strips_overlap_exactly_when_they_share_a_byte() {
        let strips: Vec<Strip> = [0, 4, 6, 8]
            .into_iter()
            .flat_map(|modulus| (0..7).map(move |residue| Congruence::new(residue, modulus)))
            .flat_map(|start| [1, 2, 4].map(|bytes| Strip { start, bytes }))
            .collect();
        let covers = |strip: Strip, byte: i128| {
            let into = Congruence::new(byte - strip.start.residue, strip.start.modulus).residue;
            (0..strip.bytes.into()).contains(&into)
        };
        for &a in &strips {
            for &b in &strips {
                let share = (0..48).any(|byte| covers(a, byte) && covers(b, byte));
                assert_eq!(a.overlaps(b), share, "{a:?} and {b:?}");
            }
        }
    }
}
