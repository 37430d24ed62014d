//! How pointers flow into and out of memory.

use super::Access;
use super::flow::Flow;
use crate::mir::analysis::leaves::{Cell, Leaf, cover};
use crate::mir::analysis::offsets::{Congruence, Footprint, Strip};
use crate::mir::analysis::targets::Targets;
use ir_specs::mir::*;
use std::rc::Rc;

/// The addresses that a place may have.
#[derive(Clone)]
pub(super) struct Region {
    pub(super) base: Rc<Targets>,
    pub(super) displacement: Congruence,
    /// The outermost array that it lies in, from `base`.
    array: Option<Strip>,
}

impl Flow<'_> {
    pub(super) fn region(&mut self, place: &Place) -> Region {
        place.operands().into_iter().skip(1).for_each(|&operand| drop(self.value(operand)));
        let mut region = Region {
            base: self.base(place.base),
            displacement: Congruence::default(),
            array: None,
        };
        let mut record = None;
        for &step in &place.path {
            let distance = match step {
                Step::Field(own, position) => {
                    record.get_or_insert(own);
                    Congruence::exactly(self.program.field(own, position).offset)
                }
                Step::Index { index, scale, stride, length } => {
                    let count = length.filter(|_| scale.is_none() && record.is_some());
                    let count =
                        count.and_then(|count| u64::try_from(self.program.fold(count, None)?).ok());
                    if let Some(bytes @ 1..) = count.and_then(|count| count.checked_mul(stride)) {
                        region.array.get_or_insert(Strip { start: region.displacement, bytes });
                    }
                    Congruence::multiples(if self.program.fold(index, None) == Some(0) {
                        0
                    } else {
                        stride
                    })
                }
            };
            region.displacement = region.displacement.plus(distance);
        }
        self.view(&region.base, record.unwrap_or(place.layout));
        region
    }

    pub(super) fn view(&mut self, targets: &Targets, layout: LayoutId) {
        let bytes = self.program.bytes(layout).max(1);
        for (&site, offsets) in &targets.objects {
            let is_data = !matches!(self.program[layout], Layout::Opaque { bytes: 1 });
            if is_data
                && self.program[site].element.is_none()
                && offsets.divisor().is_multiple_of(bytes)
            {
                self.known.objects[site].views.insert(layout);
            }
        }
    }

    pub(super) fn load(&mut self, place: &Place, ty: Type) -> Option<Targets> {
        let (region, access) = (self.region(place), self.access(ty));
        let access = Access { reads_bits: !access.as_pointer, ..access };
        let touched = self.touch(&region, self.program.bytes(place.layout), &access);
        access.as_pointer.then(|| self.contents(&touched))
    }

    pub(super) fn store(&mut self, place: &Place, value: Expr) {
        let (region, access) = (self.region(place), self.access(self.program[value].ty));
        let stored = Targets::clone(&self.pointer(value));
        let access = Access { writes_bits: !access.as_pointer, stored, ..access };
        self.touch(&region, self.program.bytes(place.layout), &access);
    }

    fn access(&self, ty: Type) -> Access {
        let width =
            if let Type::Scalar(own) = ty { own.width() } else { self.program.pointer_bits() };
        Access { width, as_pointer: ty == Type::Pointer, ..Access::default() }
    }

    pub(super) fn copy(&mut self, transfer: &Transfer, from: &Place, may_miss: bool) {
        let (size, bytes) = (self.program.bytes(transfer.to.layout), transfer.bytes);
        let (regions, source) = ([&transfer.to, from].map(|place| self.region(place)), from.base);
        self.value(bytes);
        let [to, from] =
            regions.each_ref().map(|one| Targets::clone(&one.base).moved(one.displacement));
        let length = self.program.fold(bytes, None);
        let is_askew = !transfer.is_assignment && may_overlap_askew([&to, &from], size, length);
        let units = [(cover(self.program, transfer.to.layout), size)].into_iter();
        for (leaves, size) in units.chain(is_askew.then(|| (vec![Leaf::raw(0, 1, 1)], 1))) {
            let [to, from] = regions.each_ref().map(|region| self.elements(region, size, bytes));
            leaves.iter().for_each(|leaf| self.copy_leaf([&to, &from], leaf, transfer, may_miss));
        }
        let word = u64::from(self.program.pointer_bytes);
        if size == 1
            && length.is_none_or(|all| all % i128::from(word) == 0)
            && self.may_hold_pointers(&regions[1], bytes)
        {
            self.has_changed |= self.known.word_copies.insert(source);
        }
        if size == 1 && self.known.word_copies.contains(&source) {
            let [to, from] =
                regions.each_ref().map(|region| self.elements(region, word, bytes).aligned(word));
            self.copy_leaf([&to, &from], &Leaf::word(self.program), transfer, may_miss);
        }
    }

    fn may_hold_pointers(&mut self, region: &Region, bytes: Expr) -> bool {
        let touched = self.touch(&self.elements(region, 1, bytes), 1, &Access::default());
        touched.into_iter().any(|(site, at)| {
            let mut accesses = self.known.objects[site].accesses.iter();
            accesses.any(|(other, access)| !access.stored.objects.is_empty() && other.overlaps(at))
        })
    }

    fn copy_leaf(
        &mut self,
        [to, from]: [&Region; 2],
        leaf: &Leaf,
        transfer: &Transfer,
        may_miss: bool,
    ) {
        let as_pointer = leaf.holds_pointers();
        let is_pointer_copied = as_pointer && !transfer.is_assignment;
        let mut access = Access {
            as_pointer,
            is_pointer_copied,
            is_mixed: leaf.cell == Cell::Mixed,
            ..Access::default()
        };
        let read = self.touch(
            &from.at(leaf),
            leaf.bytes,
            &Access { reads_bits: !as_pointer, ..access.clone() },
        );
        if as_pointer {
            access.stored = self.contents(&read);
            let extras = [(may_miss, &self.garbage), (access.is_mixed, &Targets::integers())];
            extras
                .into_iter()
                .filter(|(applies, _)| *applies)
                .for_each(|(_, more)| _ = access.stored.absorb(more));
        }
        let written =
            self.touch(&to.at(leaf), leaf.bytes, &Access { writes_bits: !as_pointer, ..access });
        self.known.copies.push([read, written]);
    }

    pub(super) fn fill(&mut self, transfer: &Transfer, byte: Expr) {
        let (size, region) = (self.program.bytes(transfer.to.layout), self.region(&transfer.to));
        [byte, transfer.bytes].into_iter().for_each(|operand| drop(self.value(operand)));
        let region = self.elements(&region, size, transfer.bytes);
        let clears = self.program.fold(byte, None) == Some(0);
        for leaf in cover(self.program, transfer.to.layout) {
            let access = match leaf.holds_pointers() {
                true if clears => {
                    Access { as_pointer: true, stored: Targets::null(), ..Access::default() }
                }
                true => {
                    Access { as_pointer: true, stored: Targets::integers(), ..Access::default() }
                }
                false => Access { fills_bits: true, ..Access::default() },
            };
            self.touch(&region.at(&leaf), leaf.bytes, &access);
        }
    }

    /// The elements, of `size` bytes each, that `bytes` bytes from `region` on consist of.
    fn elements(&self, region: &Region, size: u64, bytes: Expr) -> Region {
        let length = self.program.fold(bytes, None).and_then(|bytes| u64::try_from(bytes).ok());
        if length == Some(size) {
            return region.clone();
        }
        Region {
            base: region.base.clone(),
            displacement: region.displacement.plus(Congruence::multiples(size)),
            array: region.array.or(length.map(|bytes| Strip { start: region.displacement, bytes })),
        }
    }

    fn contents(&self, touched: &[(SiteId, Footprint)]) -> Targets {
        let each = touched.iter().map(|&(site, footprint)| self.known.contents(site, footprint));
        each.fold(Targets::default(), |all, one| all.with(&one))
    }

    /// Notes an access of `bytes` bytes, and gives where it may fall.
    fn touch(&mut self, region: &Region, bytes: u64, access: &Access) -> Vec<(SiteId, Footprint)> {
        let cells = Strip { start: region.displacement, bytes };
        let footprint = Footprint { cells, extent: region.array.unwrap_or(cells) };
        // Integers never meet pointers in a typed object.
        let matters = |site: SiteId| access.as_pointer || !self.program[site].is_typed;
        let objects = region.base.objects.iter().filter(|(site, _)| matters(**site));
        let touched: Vec<_> = objects.map(|(&site, &at)| (site, footprint.moved(at))).collect();
        for &(site, footprint) in &touched {
            self.has_changed |=
                self.known.objects[site].accesses.entry(footprint).or_default().absorb(access);
        }
        touched
    }
}

impl Access {
    /// Says whether anything was new.
    fn absorb(&mut self, other: &Self) -> bool {
        let flags = [
            (&mut self.as_pointer, other.as_pointer),
            (&mut self.is_pointer_copied, other.is_pointer_copied),
            (&mut self.is_mixed, other.is_mixed),
            (&mut self.reads_bits, other.reads_bits),
            (&mut self.writes_bits, other.writes_bits),
            (&mut self.fills_bits, other.fills_bits),
        ];
        let mut is_new = self.stored.absorb(&other.stored);
        for (own, more) in flags {
            is_new |= more && !std::mem::replace(own, true);
        }
        self.width = self.width.max(other.width);
        is_new
    }
}

impl Region {
    /// It, given that it starts at a multiple of `word` in its object.
    fn aligned(&self, word: u64) -> Self {
        let mut base = Targets::clone(&self.base);
        let is_aligned = |offsets: &Congruence| offsets.divisor().is_multiple_of(word);
        if is_aligned(&self.displacement) && base.objects.values().all(is_aligned) {
            return self.clone();
        }
        base.objects.values_mut().for_each(|offsets| *offsets = Congruence::multiples(word));
        Self { base: base.into(), displacement: Congruence::default(), array: None }
    }

    /// The part of it that `leaf` is.
    fn at(&self, leaf: &Leaf) -> Self {
        let footprint = leaf.footprint(0).moved(self.displacement);
        let array = self.array.or(Some(footprint.extent));
        Self { displacement: footprint.cells.start, array, ..self.clone() }
    }
}

/// Whether a copy of `length` bytes, in elements of `size` bytes, may have an element of its source
/// that overlaps one of its destination only in part. It must then go byte by byte.
pub(in crate::mir) fn may_overlap_askew(
    [to, from]: [&Targets; 2],
    size: u64,
    length: Option<i128>,
) -> bool {
    to.objects.iter().any(|(site, &ahead)| {
        from.objects.get(site).is_some_and(|behind| {
            let distance = ahead.plus(Congruence::new(-behind.residue, behind.modulus));
            let is_apart =
                distance.modulus == 0 && length.is_some_and(|all| distance.residue.abs() >= all);
            !is_apart && !distance.divisor().is_multiple_of(size)
        })
    })
}
