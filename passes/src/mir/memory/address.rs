//! Addresses. Each exposed object takes an arbitrary one when it is made, and a number that is cast
//! to a pointer looks for the object that lies there.

use super::Lowering;
use super::number::Number;
use super::object::Object;
use super::pointer::Pointer;
use crate::mir::analysis::targets::Targets;
use ir_specs::assumption::{Assumption, Reliance};
use ir_specs::mir::{BinaryOp, Lifetime, RESERVED, SiteId};
use ir_specs::origin::{Check, Event};
use ir_specs::source::Span;
use ir_specs::term::Term;
use ir_specs::value::Scalar;
use ir_specs::word::Operator;

const WANTS_ADDRESSES: &str = "this needs the address of an object, which `--addresses` provides";
const ASSUMES_NO_BOUNDARY: &str =
    "an address that becomes a pointer is not both the end of one object and the start of another";

/// Whether a run that fails with this message can be followed under
/// [`exact_addresses`](crate::settings::Refinement::exact_addresses).
pub fn wants_addresses(message: &str) -> bool {
    message == WANTS_ADDRESSES
}

/// Where an instance lies.
struct Placed {
    pointer: Pointer,
    start: Term,
    size: Number,
}

/// What can be said of a pointer's address without knowing that of its object.
struct Whereabouts {
    /// It is a bare address at which no object can lie.
    is_reserved: Term,
    /// It is that of a byte of a living object.
    is_inside: Term,
    /// It lies in its object, living or dead, or just past it.
    is_in_reach: Term,
}

impl Lowering<'_> {
    /// Ends the runs in which `is_needed` holds, since some object has no address.
    pub(super) fn want_addresses(&mut self, is_needed: Term, span: Span) {
        let check = Check { event: Event::Unsupported, span, message: WANTS_ADDRESSES.into() };
        let is_spared = self.out.terms.not(is_needed);
        self.out.check(&check, is_spared);
    }

    /// The address of `pointer`, for the runs in which `is_needed` holds.
    pub(super) fn address(&mut self, pointer: &Pointer, is_needed: Term, span: Span) -> Term {
        let (mut start, mut unexposed) =
            (self.out.terms.integer(self.program.pointer_bits(), 0), Vec::new());
        for (is_it, object) in self.targets(pointer, |_| true) {
            let Some(addresses) = object.address else {
                unexposed.push(is_it);
                continue;
            };
            let instance = self.instance_index(pointer, &object);
            let own = self.out.element(addresses, instance);
            start = self.out.terms.select(is_it, own, start);
        }
        let lacks_one = self.out.terms.any(unexposed);
        let is_stuck = self.out.terms.and(is_needed, lacks_one);
        self.want_addresses(is_stuck, span);
        let offset = self.offset_bytes(pointer);
        self.out.terms.binary(Operator::Add, start, offset)
    }

    /// The addresses of both, if they can be needed and all their objects have one.
    pub(super) fn addresses(
        &mut self,
        pointers: &[Pointer; 2],
        is_needed: Term,
        span: Span,
    ) -> Option<[Term; 2]> {
        let mut sites = pointers.iter().flat_map(|pointer| pointer.targets.objects.keys());
        if self.out.terms.as_truth(is_needed) == Some(false)
            || !sites.all(|site| self.pointers.exposed.contains(site))
        {
            self.want_addresses(is_needed, span);
            return None;
        }
        Some(pointers.each_ref().map(|pointer| self.address(pointer, is_needed, span)))
    }

    pub(super) fn have_one_address(&mut self, pointers: &[Pointer; 2], span: Span) -> Term {
        let are_equal = self.compare(BinaryOp::Equal, pointers, span);
        let [one, other] = pointers.each_ref().map(|pointer| self.whereabouts(pointer));
        let reasons = [
            self.out.terms.equal(pointers[0].tag, pointers[1].tag),
            self.out.terms.and(one.is_inside, other.is_inside),
            self.out.terms.and(one.is_reserved, other.is_in_reach),
            self.out.terms.and(other.is_reserved, one.is_in_reach),
        ];
        let is_plain = self.out.terms.any(reasons);
        let is_needed = self.out.terms.not(is_plain);
        let Some([one, other]) = self.addresses(pointers, is_needed, span) else {
            return are_equal;
        };
        let by_address = self.out.terms.equal(one, other);
        self.out.terms.select(is_needed, by_address, are_equal)
    }

    fn whereabouts(&mut self, pointer: &Pointer) -> Whereabouts {
        let (is_bare, mut is_reserved) = (self.has_no_object(pointer), self.out.terms.truth(true));
        if pointer.targets.integers || pointer.targets.garbage && pointer.targets.unit > 0 {
            let address = self.offset_bytes(pointer);
            is_reserved = self.is_reserved(address);
        }
        let (offset, mut inside, mut in_reach) =
            (self.offset_in(pointer, 1), Vec::new(), Vec::new());
        let (is_first, is_natural) =
            (self.out.is_zero(offset), self.out.is_between(0, offset, i128::MAX));
        for (is_it, object) in self.targets(pointer, |_| true) {
            let (size, is_alive) =
                (self.size_of(pointer, &object, 1), self.is_alive(pointer, &object));
            let (is_below, is_at_most) =
                (self.out.is_less(offset, size), self.out.is_at_most(offset, size));
            let is_byte = self.out.terms.or(is_first, is_below);
            inside.push(self.out.terms.all([is_it, is_alive, is_natural, is_byte]));
            in_reach.push(self.out.terms.all([is_it, is_natural, is_at_most]));
        }
        Whereabouts {
            is_reserved: self.out.terms.and(is_bare, is_reserved),
            is_inside: self.out.terms.any(inside),
            is_in_reach: self.out.terms.any(in_reach),
        }
    }

    fn is_reserved(&mut self, address: Term) -> Term {
        let address = self.out.number(address, true);
        self.out.is_between(-i128::from(RESERVED - 1), address, (RESERVED - 1).into())
    }

    /// The pointer with this address that leads into no object.
    pub(super) fn bare(&mut self, address: Term) -> Pointer {
        let offset = self.out.number(address, true);
        let null = self.null();
        if offset.as_constant() == Some(0) {
            null
        } else {
            Pointer { offset, targets: Targets::integers().into(), ..null }
        }
    }

    /// The pointer that `address` is cast to, for the runs in which `is_needed` holds.
    pub(super) fn pointer_at(&mut self, address: Term, is_needed: Term) -> Pointer {
        let is_reserved = self.is_reserved(address);
        if self.pointers.exposed.is_empty() || self.out.terms.as_truth(is_reserved) == Some(true) {
            return self.bare(address);
        }
        let sites = self.pointers.exposed.iter();
        if sites.map(|&site| self.object(site).plan.instances).sum::<u64>() > 1 {
            let (span, message) = (Some(self.out.span), ASSUMES_NO_BOUNDARY.into());
            let reliance = Reliance { assumption: Assumption::ObjectsApart, span, message };
            Reliance::add(&mut self.out.origins.reliances, reliance);
        }
        let tag = self.out.local("cast", Scalar::Unsigned(self.tag_bits), None);
        let offset =
            self.out.local("cast.offset", Scalar::Signed(self.program.pointer_bits()), None);
        let (tag_now, offset_now) = (self.out.terms.variable(tag), self.out.terms.variable(offset));
        self.out.assign_integer(tag, 0);
        self.out.assign(offset, address);
        self.when(is_needed, |this| {
            this.for_each_placed(|this, Placed { pointer, start, size }| {
                let gap = this.gap(start, address);
                let is_here = this.out.is_at_most(gap, size);
                this.when(is_here, |this| {
                    // The end of one object may be the start of the next. A cast cannot tell which
                    // is meant, so such a run is left to stand with the two apart.
                    let is_first = this.out.terms.is(tag_now, 0);
                    this.out.assume(is_first);
                    this.out.assign(tag, pointer.tag);
                    let bits = this.out.bits(gap, this.program.pointer_bits());
                    this.out.assign(offset, bits);
                });
            })
        });
        let offset = self.out.stored_offset(Some(offset_now));
        Pointer { tag: tag_now, offset, targets: self.pointers.cast_back().into() }
    }

    /// Visits each instance that has an address and lives.
    fn for_each_placed(&mut self, visit: impl Fn(&mut Self, Placed)) {
        for &site in &self.pointers.exposed {
            let object = self.object(site);
            self.for_each_instance(&object, |this, pointer| {
                let instance = this.instance_index(&pointer, &object);
                let start = this.out.element(object.address.expect("it is exposed"), instance);
                let (is_unborn, is_alive) =
                    (this.out.terms.is(start, 0), this.is_alive(&pointer, &object));
                let is_born = this.out.terms.not(is_unborn);
                let (is_placed, size) =
                    (this.out.terms.and(is_born, is_alive), this.size_of(&pointer, &object, 1));
                this.when(is_placed, |this| visit(this, Placed { pointer, start, size }));
            });
        }
    }

    pub(super) fn place_statics(&mut self) {
        let is_static = |site: &&SiteId| {
            matches!(self.program[**site].lifetime, Lifetime::Static(_) | Lifetime::Code)
        };
        for site in self.pointers.exposed.iter().filter(is_static).copied().collect::<Vec<_>>() {
            let (object, pointer) = (self.object(site), self.start_of(site));
            self.at(self.program[site].span, |this| this.place(&object, &pointer));
        }
    }

    /// Gives a new instance an address, if it needs one: aligned, and apart from all that live.
    pub(super) fn place(&mut self, object: &Object, pointer: &Pointer) {
        let Some(addresses) = object.address else { return };
        let (bits, low) = (self.program.pointer_bits(), self.program[object.id].alignment.ilog2());
        let shift = self
            .out
            .arbitrary(&format!("{}.placement", object.plan.name), Scalar::Unsigned(bits - low));
        // Each tag counts from a spot of its own, so that zero is a placement that works.
        let spot = self.out.terms.resize(pointer.tag, bits, false);
        let spacing = (bits - 1).saturating_sub(self.tag_bits).max(low);
        let [shift, spot] = [(shift, low), (spot, spacing)].map(|(value, by)| {
            let (value, by) = (
                self.out.terms.resize(value, bits, false),
                self.out.terms.integer(bits, by.into()),
            );
            self.out.terms.binary(Operator::ShiftLeft, value, by)
        });
        let start = self.out.terms.binary(Operator::Xor, shift, spot);
        let size = self.size_of(pointer, object, 1);
        let (first, room) = (self.out.number(start, false), self.room_taken(size));
        let end = self.out.plus(first, room);
        let ends = [first, end].map(|end| {
            self.out.is_between(RESERVED.into(), end, (1 << bits) - i128::from(RESERVED))
        });
        let fits = self.out.terms.all(ends);
        self.out.assume(fits);
        self.for_each_placed(|this, other| {
            // A cast looks at the same differences, which spares the solver most of the reasoning.
            let other_room = this.room_taken(other.size);
            let gaps = [(start, room, other.start), (other.start, other_room, start)].map(
                |(from, room, to)| {
                    let gap = this.gap(from, to);
                    this.out.is_at_most(room, gap)
                },
            );
            let (is_same, are_apart) =
                (this.out.terms.equal(other.pointer.tag, pointer.tag), this.out.terms.all(gaps));
            let are_apart = this.out.terms.or(is_same, are_apart);
            this.out.assume(are_apart);
        });
        let instance = self.instance_index(pointer, object);
        self.out.set_element(addresses, instance, start);
        let mark = self.out.leave_mark(format!("{}_placed", object.plan.name));
        self.replay.note_address(mark, object.id, start);
    }

    /// Even an empty object takes a byte.
    fn room_taken(&mut self, size: Number) -> Number {
        let (one, is_empty) = (self.out.literal(1), self.out.is_zero(size));
        self.out.choose_number(is_empty, one, size)
    }

    /// How far up from one address the other lies, going round the address space if need be.
    fn gap(&mut self, from: Term, to: Term) -> Number {
        let difference = self.out.terms.binary(Operator::Subtract, to, from);
        self.out.number(difference, false)
    }
}
