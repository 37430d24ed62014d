//! The abstract value of a pointer: the sites that it may point into, and at which offsets.

use super::offsets::Congruence;
use ir_specs::mir::SiteId;
use num_integer::gcd;
use std::collections::BTreeMap;

/// The values that a pointer may have.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::mir) struct Targets {
    pub objects: BTreeMap<SiteId, Congruence>,
    /// What its offset counts, in bytes. Zero if it never leaves the start of an object.
    pub unit: u64,
    pub null: bool,
    /// Whether it may never have been given a value.
    pub garbage: bool,
    /// Whether it may be any bare address.
    pub integers: bool,
}

impl Targets {
    pub(in crate::mir) fn start_of(object: SiteId) -> Self {
        Self { objects: [(object, Congruence::default())].into(), ..Self::default() }
    }

    pub(in crate::mir) fn null() -> Self {
        Self { null: true, ..Self::default() }
    }

    pub(in crate::mir) fn garbage() -> Self {
        Self { garbage: true, ..Self::default() }
    }

    pub(in crate::mir) fn integers() -> Self {
        Self { integers: true, unit: 1, ..Self::default() }
    }

    /// Whether it may point into no object at all.
    pub(in crate::mir) fn may_be_invalid(&self) -> bool {
        self.null || self.garbage || self.integers
    }

    /// Adds the values of `other`, and says whether any was new.
    pub(in crate::mir) fn absorb(&mut self, other: &Self) -> bool {
        let summary =
            |all: &Self| (all.objects.len(), all.unit, all.null, all.garbage, all.integers);
        let (before, mut has_widened) = (summary(self), false);
        for (&object, &offsets) in &other.objects {
            let known = self.objects.entry(object).or_insert(offsets);
            let joined = known.join(offsets);
            has_widened |= std::mem::replace(known, joined) != joined;
        }
        self.unit = gcd(self.unit, other.unit);
        self.null |= other.null;
        self.garbage |= other.garbage;
        self.integers |= other.integers;
        has_widened || summary(self) != before
    }

    pub(in crate::mir) fn with(mut self, other: &Self) -> Self {
        self.absorb(other);
        self
    }

    /// The starts of its objects, and null for what leads into none.
    pub(in crate::mir) fn starts(&self) -> Self {
        let objects = self.objects.keys().map(|&object| (object, Congruence::default())).collect();
        Self { objects, null: self.may_be_invalid(), ..Self::default() }
    }

    pub(in crate::mir) fn moved(mut self, by: Congruence) -> Self {
        self.objects.values_mut().for_each(|offsets| *offsets = offsets.plus(by));
        self.unit = gcd(self.unit, by.divisor());
        self
    }
}
