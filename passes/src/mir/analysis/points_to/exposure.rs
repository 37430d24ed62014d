//! Which objects are exposed: those whose addresses, as numbers, can make a difference to a run.
//!
//! A cast to a number always exposes. An order, a distance or an access to bytes mostly only seems
//! to need an address, since the analysis cannot tell the members of a union apart, nor keep an
//! index inside its field. So those expose only in a thorough analysis. After any other, a run that
//! does need the address ends at a check, and the verifier starts again.

use super::Usage;
use super::flow::Flow;
use crate::mir::analysis::leaves::leaves;
use crate::mir::analysis::offsets::{Footprint, Strip};
use crate::mir::analysis::targets::Targets;
use ir_specs::mir::*;

impl Flow<'_> {
    pub(super) fn expose(&mut self, targets: &Targets) {
        for &site in targets.objects.keys() {
            self.has_changed |= self.known.exposed.insert(site);
        }
        if targets.garbage {
            self.has_changed |= std::mem::replace(&mut self.garbage.unit, 1) != 1;
        }
    }

    /// Within one object, offsets tell the order of two pointers and their distance.
    pub(super) fn order(&mut self, pointers: [Expr; 2]) {
        let sides = pointers.map(|pointer| self.pointer(pointer));
        let may_differ = self.may_differ(&sides[0], &sides[1]);
        if self.is_thorough && (may_differ || sides.iter().any(|side| side.may_be_invalid())) {
            sides.iter().for_each(|side| self.expose(side));
        }
    }

    /// Living objects lie apart, so only a number, a dead object or a pointer that has strayed can
    /// have another's address.
    pub(super) fn compare_addresses(&mut self, pointers: [Expr; 2]) {
        let [one, other] = pointers.map(|pointer| self.pointer(pointer));
        let may_be_dead = |site: &SiteId| {
            self.known.objects[*site].is_freed || self.program[*site].census().escapes
        };
        let is_reused = self.may_differ(&one, &other)
            && one.objects.keys().chain(other.objects.keys()).any(may_be_dead);
        let meets_number = |side: &Targets, number: &Targets| {
            (number.integers || number.garbage) && !side.objects.is_empty()
        };
        let may_stray = |side: &Targets| !side.objects.is_empty() && side.unit > 0;
        let strays = (may_stray(&one) || may_stray(&other))
            && (self.may_differ(&one, &other) || one.may_be_invalid() || other.may_be_invalid());
        if self.is_thorough
            && (is_reused || strays || meets_number(&one, &other) || meets_number(&other, &one))
        {
            [one, other].iter().for_each(|side| self.expose(side));
        }
    }

    /// Whether the two may point into different objects.
    fn may_differ(&self, one: &Targets, other: &Targets) -> bool {
        let is_lone =
            |site: SiteId| match (&self.program[site].lifetime, self.program[site].census()) {
                (Lifetime::Static(_) | Lifetime::Code, _) => true,
                (_, Census { births, .. }) if births == [Some(1)] => true,
                (lifetime, census) => {
                    lifetime.is_local()
                        && !(census.escapes || census.is_recursive || census.piles_up)
                }
            };
        let mut sites = one.objects.keys().chain(other.objects.keys());
        let Some(&first) =
            sites.next().filter(|_| !one.objects.is_empty() && !other.objects.is_empty())
        else {
            return false;
        };
        sites.any(|&site| site != first) || !is_lone(first)
    }

    /// Exposes what the pointers point to whose bytes are read or cut. Says whether any was new.
    pub(super) fn expose_what_is_read(&mut self) -> bool {
        let word = u64::from(self.program.pointer_bytes);
        for site in self.program.sites.keys().filter(|&site| !self.program[site].is_typed) {
            let usage = &self.known.objects[site];
            let is_raw = usage.is_raw || self.has_odd_pointer(site, usage);
            let is_cut = |at: &Footprint| {
                at.cells.bytes < word || !at.cells.start.divisor().is_multiple_of(word)
            };
            let (mut read, mut is_cast_back) = (Targets::default(), is_raw);
            for (&at, pointer) in usage.accesses.iter().filter(|(_, access)| access.as_pointer) {
                let mut is_read = is_raw;
                for (other, bits) in usage.accesses.iter().filter(|(other, _)| other.overlaps(at)) {
                    let cuts = (bits.writes_bits || bits.fills_bits) && is_cut(other);
                    is_read |= self.is_thorough && (bits.reads_bits || cuts);
                    is_cast_back |= bits.writes_bits;
                }
                if is_read {
                    read.absorb(&pointer.stored);
                }
            }
            self.known.has_casts_back |= is_cast_back;
            self.has_changed |=
                std::mem::replace(&mut self.known.objects[site].is_raw, is_raw) != is_raw;
            self.expose(&read);
        }
        std::mem::take(&mut self.has_changed)
    }

    /// Whether a pointer may be accessed where it is not aligned. Unless the analysis is thorough,
    /// that must be certain or else be a copy, and no type of the object may have one there.
    fn has_odd_pointer(&self, site: SiteId, usage: &Usage) -> bool {
        let word = u64::from(self.program.pointer_bytes);
        let has_field = |at: &Footprint| {
            self.program[site].element.iter().chain(&usage.views).any(|&layout| {
                let period = self.program.bytes(layout);
                let mut fields =
                    leaves(self.program, layout).into_iter().filter(|leaf| leaf.holds_pointers());
                let first_byte = |strip: Strip| Strip { bytes: 1, ..strip };
                fields.any(|leaf| {
                    first_byte(leaf.footprint(period).cells).overlaps(first_byte(at.cells))
                })
            })
        };
        usage.accesses.iter().any(|(at, access)| {
            let start = at.cells.start;
            let is_likely = || {
                (start.modulus.is_multiple_of(word) || access.is_pointer_copied) && !has_field(at)
            };
            access.as_pointer
                && !start.divisor().is_multiple_of(word)
                && (self.is_thorough || is_likely())
        })
    }
}
