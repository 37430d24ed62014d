//! Pointers as values: their arithmetic and their comparisons.

use super::Lowering;
use super::builder::Builder;
use super::number::{Number, signed_range};
use crate::mir::analysis::offsets::{Congruence, gcd_with};
use crate::mir::analysis::targets::Targets;
use ir_specs::mir::{BinaryOp, Expr, Register, SiteId};
use ir_specs::source::Span;
use ir_specs::term::Term;
use ir_specs::value::Scalar;
use ir_specs::word::Operator;
use num_integer::gcd;
use std::rc::Rc;

/// The offset of a pointer that only needs one to tell a few kinds of garbage from null.
const GARBAGE_BITS: u32 = 2;
/// Offsets wrap at this width, as addresses do.
const OFFSET_BITS: u32 = 64;

/// With tag zero it points into no object, and its offset is its address. So null is all zeros.
#[derive(Clone, Debug)]
pub(super) struct Pointer {
    pub tag: Term,
    /// In the unit of `targets`.
    pub offset: Number,
    pub targets: Rc<Targets>,
}

impl Pointer {
    pub(super) fn terms_mut(&mut self) -> [&mut Term; 2] {
        [&mut self.tag, &mut self.offset.term]
    }
}

impl Builder {
    /// An offset as it is read from where it is kept, if anywhere.
    pub(super) fn stored_offset(&mut self, offset: Option<Term>) -> Number {
        let Some(term) = offset else { return self.literal(0) };
        let (low, high) = signed_range(self.terms.width(term));
        Number { term, low, high }
    }

    /// A number that is a multiple of `divisor`, divided by it.
    fn quotient(&mut self, multiple: Number, divisor: u64) -> Number {
        if divisor == 1 {
            return multiple;
        }
        let operand = self.literal(divisor);
        let (dividend, mut operand) = self.aligned(multiple, operand);
        let mut operator = Operator::SignedDivide;
        if divisor.is_power_of_two() {
            operand = self.terms.integer(self.terms.width(operand), divisor.ilog2().into());
            operator = Operator::SignedShiftRight;
        }
        let quotient = self.terms.binary(operator, dividend, operand);
        self.number(quotient, true)
    }

    /// `count` times `size`, wrapped as an offset is.
    pub(super) fn times(&mut self, count: Number, size: Number) -> Number {
        let count = self.wrapped(count, OFFSET_BITS);
        let product = self.exactly(Operator::Multiply, count, size);
        self.wrapped(product, OFFSET_BITS)
    }
}

impl Lowering<'_> {
    pub(super) fn null(&mut self) -> Pointer {
        let (tag, offset) = (self.out.terms.integer(self.tag_bits, 0), self.out.literal(0));
        Pointer { tag, offset, targets: Targets::null().into() }
    }

    pub(super) fn start_of(&mut self, object: SiteId) -> Pointer {
        let first = self.out.literal(0);
        self.instance(object, first)
    }

    pub(super) fn instance(&mut self, object: SiteId, instance: Number) -> Pointer {
        let instance = self.out.bits(instance, self.tag_bits);
        let tag = self.out.terms.offset(instance, self.layouts.plans[object].first_tag.into());
        Pointer { tag, offset: self.out.literal(0), targets: Targets::start_of(object).into() }
    }

    /// The width of the variable that holds the offset of a pointer to `targets`, if it needs one.
    pub(super) fn offset_bits(&self, targets: &Targets) -> Option<u32> {
        if targets.unit > 0 {
            Some(self.program.pointer_bits())
        } else {
            targets.garbage.then_some(GARBAGE_BITS)
        }
    }

    pub(super) fn pointer_register(&mut self, register: Register) -> Pointer {
        let targets = Rc::new(self.pointers.registers[register].clone());
        let mut objects = targets.objects.keys().map(|&object| &self.layouts.plans[object]);
        let tag = match (objects.next(), objects.next()) {
            (None, _) => self.out.terms.integer(self.tag_bits, 0),
            (Some(only), None) if only.instances == 1 && !targets.may_be_invalid() => {
                self.out.terms.integer(self.tag_bits, only.first_tag.into())
            }
            _ => self.part(register, "", Scalar::Unsigned(self.tag_bits)),
        };
        let offset = self
            .offset_bits(&targets)
            .map(|bits| self.part(register, ".offset", Scalar::Signed(bits)));
        Pointer { tag, offset: self.out.stored_offset(offset), targets }
    }

    pub(super) fn set_pointer(&mut self, register: &Pointer, pointer: Pointer) {
        let offset = self.offset_in(&pointer, register.targets.unit);
        let (mut offset, mark) =
            (self.out.bits(offset, self.out.terms.width(register.offset.term)), self.out.mark());
        self.set_term(register.tag, pointer.tag);
        if let Some(variable) = self.out.terms.as_variable(register.offset.term) {
            self.out.hold(mark, [&mut offset]);
            self.out.assign(variable, offset);
        }
    }

    /// The offset of `pointer` in another unit, which analysis has shown to divide it.
    pub(super) fn offset_in(&mut self, pointer: &Pointer, unit: u64) -> Number {
        let own = pointer.targets.unit;
        if own == 0 || unit == 0 {
            return pointer.offset;
        }
        let common = gcd(own, unit);
        let fine = self.out.scaled(pointer.offset, own / common);
        let fine = self.out.wrapped(fine, OFFSET_BITS);
        self.out.quotient(fine, unit / common)
    }

    /// `pointer` moved by `count` times `stride` bytes.
    pub(super) fn moved(&mut self, pointer: &Pointer, count: Number, stride: u64) -> Pointer {
        let count = self.out.wrapped(count, OFFSET_BITS);
        let step = match count.as_constant() {
            _ if stride == 0 => return pointer.clone(),
            Some(0) => return pointer.clone(),
            Some(count) if i32::try_from(count).is_ok() => {
                Congruence::exactly(count * i128::from(stride))
            }
            _ => Congruence::multiples(stride),
        };
        let mut targets = Targets::clone(&pointer.targets).moved(step);
        targets.unit = gcd(gcd_with(targets.unit, step.residue), stride);
        let base = if pointer.targets.unit == 0 {
            self.out.literal(0)
        } else {
            self.offset_in(pointer, targets.unit)
        };
        let distance = self.out.scaled(count, stride / targets.unit);
        let offset = self.out.plus(base, distance);
        Pointer {
            tag: pointer.tag,
            offset: self.out.wrapped(offset, OFFSET_BITS),
            targets: targets.into(),
        }
    }

    /// `pointer` after a `cast`. The run ends unless it lands where the analysis expects.
    pub(super) fn viewed(&mut self, mut pointer: Pointer, cast: Expr, span: Span) -> Pointer {
        for &(site, offsets) in self.pointers.landings.get(&cast).into_iter().flatten() {
            if !pointer.targets.objects.contains_key(&site) {
                continue;
            }
            let (is_it, offset) = (self.points_into(&pointer, site), self.offset_in(&pointer, 1));
            let is_natural = self.out.is_between(0, offset, i128::MAX);
            let rest = match offsets.modulus {
                0 => offset,
                modulus => self.out.divided(offset, modulus).1,
            };
            let is_in_step = self.out.is_between(offsets.residue, rest, offsets.residue);
            let lands = self.out.terms.and(is_natural, is_in_step);
            let misses = self.out.terms.not(lands);
            let is_stuck = self.out.terms.and(is_it, misses);
            self.want_addresses(is_stuck, span);
            Rc::make_mut(&mut pointer.targets).objects.insert(site, offsets);
        }
        pointer
    }

    /// By how many `stride`s the first pointer lies past the second.
    pub(super) fn distance(&mut self, pointers: &[Pointer; 2], stride: u64, span: Span) -> Number {
        let unit = pointers.iter().fold(stride, |unit, pointer| gcd(unit, pointer.targets.unit));
        let [to, from] = pointers.each_ref().map(|pointer| self.offset_in(pointer, unit));
        let difference = self.out.exactly(Operator::Subtract, to, from);
        let difference = self.out.wrapped(difference, self.program.pointer_bits());
        let within = self.out.quotient(difference, stride / unit);
        let differ = self.out.terms.differ(pointers[0].tag, pointers[1].tag);
        let Some(addresses) = self.addresses(pointers, differ, span) else { return within };
        let bytes = self.out.machine_binary(BinaryOp::Subtract, addresses, true);
        let stride = self.out.terms.integer(self.program.pointer_bits(), stride.into());
        let between = self.out.machine_binary(BinaryOp::Divide, [bytes, stride], true);
        let between = self.out.number(between, true);
        self.out.choose_number(differ, between, within)
    }

    pub(super) fn compare(
        &mut self,
        operator: BinaryOp,
        pointers: &[Pointer; 2],
        span: Span,
    ) -> Term {
        let unit = gcd(pointers[0].targets.unit, pointers[1].targets.unit);
        let [left, right] = pointers.each_ref().map(|pointer| {
            let offset = self.offset_in(pointer, unit);
            self.out.wrapped(offset, self.program.pointer_bits())
        });
        let differ = self.out.terms.differ(pointers[0].tag, pointers[1].tag);
        if let BinaryOp::Equal | BinaryOp::NotEqual = operator {
            let parts = [self.out.terms.not(differ), self.out.is_equal(left, right)];
            let equal = self.out.terms.all(parts);
            return if operator == BinaryOp::Equal { equal } else { self.out.terms.not(equal) };
        }
        let mut order = self.out.exact_compare(operator, left, right);
        if pointers.iter().any(|pointer| pointer.targets.integers) {
            let bare = pointers.each_ref().map(|pointer| self.offset_bytes(pointer));
            let (is_bare, by_number) =
                (self.has_no_object(&pointers[0]), self.out.machine_binary(operator, bare, false));
            order = self.out.terms.select(is_bare, by_number, order);
        }
        let Some(addresses) = self.addresses(pointers, differ, span) else { return order };
        let by_address = self.out.machine_binary(operator, addresses, false);
        self.out.terms.select(differ, by_address, order)
    }

    /// The offset in bytes, as wide as an address. For a pointer into no object it is the address.
    pub(super) fn offset_bytes(&mut self, pointer: &Pointer) -> Term {
        let bytes = self.offset_in(pointer, 1);
        self.out.bits(bytes, self.program.pointer_bits())
    }

    pub(super) fn share_an_object(&mut self, one: &Pointer, other: &Pointer) -> Term {
        let may_share =
            one.targets.objects.keys().any(|object| other.targets.objects.contains_key(object));
        let is_nowhere = self.has_no_object(one);
        let parts = [
            self.out.terms.truth(may_share),
            self.out.terms.not(is_nowhere),
            self.out.terms.equal(one.tag, other.tag),
        ];
        self.out.terms.all(parts)
    }

    pub(super) fn is_null(&mut self, pointer: &Pointer) -> Term {
        let offset = self.out.wrapped(pointer.offset, self.program.pointer_bits());
        let parts = [self.has_no_object(pointer), self.out.is_zero(offset)];
        self.out.terms.all(parts)
    }

    pub(super) fn has_no_object(&mut self, pointer: &Pointer) -> Term {
        if pointer.targets.may_be_invalid() || pointer.targets.objects.is_empty() {
            self.out.terms.is(pointer.tag, 0)
        } else {
            self.out.terms.truth(false)
        }
    }

    /// Whether `pointer` points into an instance of `object`, which is one of its targets.
    pub(super) fn points_into(&mut self, pointer: &Pointer, object: SiteId) -> Term {
        let plan = &self.layouts.plans[object];
        if pointer.targets.objects.len() == 1 {
            let is_elsewhere = self.has_no_object(pointer);
            return self.out.terms.not(is_elsewhere);
        }
        if plan.instances == 1 {
            return self.out.terms.is(pointer.tag, plan.first_tag.into());
        }
        let tag = self.out.number(pointer.tag, false);
        self.out.is_between(
            plan.first_tag.into(),
            tag,
            (plan.first_tag + plan.instances - 1).into(),
        )
    }

    pub(super) fn choose_pointer(
        &mut self,
        condition: Term,
        then: &Pointer,
        otherwise: &Pointer,
    ) -> Pointer {
        if let Some(truth) = self.out.terms.as_truth(condition) {
            return if truth { then } else { otherwise }.clone();
        }
        let targets = Targets::clone(&then.targets).with(&otherwise.targets);
        let [first, second] = [then, otherwise].map(|arm| self.offset_in(arm, targets.unit));
        let offset = self.out.choose_number(condition, first, second);
        Pointer {
            tag: self.out.terms.select(condition, then.tag, otherwise.tag),
            offset,
            targets: targets.into(),
        }
    }
}
