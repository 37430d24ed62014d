//! From a byte offset in an object to the cells that lie there.
//!
//! An offset stays a sum of indexes times strides for as long as possible, so that the usual access
//! finds its cell by the program's own indexes, without a division.

use super::Lowering;
use super::builder::Builder;
use super::number::{Number, range_after};
use super::object::Object;
use super::pointer::Pointer;
use crate::mir::analysis::leaves::{Cell, Leaf};
use crate::mir::analysis::offsets::{Congruence, Strip, gcd_with};
use ir_specs::mir::{Layout, Place, Safety, Step};
use ir_specs::source::Span;
use ir_specs::term::Term;
use ir_specs::word::Operator;
use num_integer::gcd;

/// What a place lowers to.
#[derive(Clone, Debug)]
pub(super) struct Location {
    pub pointer: Pointer,
    /// From where `pointer` points.
    pub offset: Offset,
    /// False where an access is bad and no check has stopped the run.
    pub is_valid: Term,
    pub span: Span,
}

/// A number of bytes: `constant`, and each step's count times its stride.
#[derive(Clone, Debug, Default)]
pub(super) struct Offset {
    pub steps: Vec<(Number, u64)>,
    pub constant: i128,
}

/// A cell that a piece of an access may lie in.
pub(super) struct Hit {
    pub condition: Term,
    pub column: usize,
    pub index: Term,
    /// The element of the object that the cell is a part of.
    pub element: Number,
    /// The byte of the cell at which the piece starts.
    pub within: Number,
}

/// An access to one object, cut into pieces that each lie in one cell. The lowest comes first.
pub(super) struct Pieces {
    pub bytes: u64,
    pub hits: Vec<Vec<Hit>>,
    /// Whether a piece may lie in padding that has no cells.
    pub may_be_dropped: bool,
}

impl Offset {
    pub(super) fn add(&mut self, count: Number, stride: u64) {
        match count.as_constant() {
            Some(count) => {
                self.constant = self.constant.saturating_add(count.saturating_mul(stride.into()))
            }
            None if stride > 0 => self.steps.push((count, stride)),
            None => {}
        }
    }

    fn plus(&self, bytes: i128) -> Self {
        Self { constant: self.constant.saturating_add(bytes), steps: self.steps.clone() }
    }

    fn range(&self) -> Option<(i128, i128)> {
        self.steps.iter().try_fold((self.constant, self.constant), |sum, &(count, stride)| {
            let stride = i128::from(stride);
            let step = range_after(Operator::Multiply, (count.low, count.high), (stride, stride))?;
            range_after(Operator::Add, sum, step)
        })
    }

    fn congruence(&self) -> Congruence {
        Congruence::new(
            self.constant,
            self.steps.iter().fold(0, |all, &(_, stride)| gcd(all, stride)),
        )
    }

    /// The part that is a multiple of `stride`, and the rest, if `bytes` bytes from there are
    /// sure to lie within one stride.
    fn split(&self, stride: u64, bytes: u64) -> Option<(Self, Self)> {
        let (whole, steps) = self.steps.iter().partition(|(_, own)| own.is_multiple_of(stride));
        let rest = Self { steps, constant: self.constant };
        let (low, high) = rest.range()?;
        let constant = low - low.rem_euclid(stride.into());
        (high.checked_sub(constant)? <= i128::from(stride) - i128::from(bytes))
            .then(|| (Self { steps: whole, constant }, rest.plus(-constant)))
    }
}

impl Location {
    pub(super) fn terms_mut(&mut self) -> Vec<&mut Term> {
        let steps = self.offset.steps.iter_mut().map(|(count, _)| &mut count.term);
        self.pointer.terms_mut().into_iter().chain(steps).chain([&mut self.is_valid]).collect()
    }
}

impl Builder {
    /// `offset` as one number of `unit`s, which must divide all its parts.
    pub(super) fn total(&mut self, offset: &Offset, unit: u64) -> Number {
        let zero = self.literal(0);
        let sum = offset.steps.iter().fold(zero, |sum, &(count, stride)| {
            let step = self.scaled(count, stride / unit);
            self.plus(sum, step)
        });
        self.plus_constant(sum, offset.constant / i128::from(unit))
    }

    /// The quotient and the remainder. Unless the offset splits, it must not be negative.
    fn divide_offset(&mut self, offset: &Offset, stride: u64) -> (Number, Offset) {
        if let Some((whole, rest)) = offset.split(stride, 1) {
            return (self.total(&whole, stride), rest);
        }
        let unit = gcd(offset.congruence().divisor(), stride);
        let total = self.total(offset, unit);
        let (quotient, remainder) = self.divided(total, stride / unit);
        let mut rest = Offset::default();
        rest.add(remainder, unit);
        (quotient, rest)
    }
}

impl Lowering<'_> {
    pub(super) fn location(&mut self, place: &Place) -> Location {
        let (mut pointer, mut offset) = (self.pointer(place.base), Offset::default());
        for &step in &place.path {
            match step {
                Step::Field(record, position) => {
                    offset = offset.plus(self.program.field(record, position).offset.into())
                }
                Step::Index { index, scale, stride, length } => {
                    let mut index = self.offset_count(index);
                    if let Some(length) = length.map(|length| self.integer(length)) {
                        // No run uses this element, and no term should.
                        if index.high < 0 || length.high <= index.low {
                            pointer = self.null();
                        }
                        index = index.assuming(0, length.high - 1);
                    }
                    let scale = match scale {
                        Some(scale) => self.integer(scale),
                        None => self.out.literal(1),
                    };
                    offset.add(self.out.times(index, scale), stride);
                }
            }
        }
        let is_valid = match place.safety {
            Safety::If(condition) => self.scalar(condition),
            _ => self.out.terms.truth(true),
        };
        Location { pointer, offset, is_valid, span: place.span }
    }

    /// How the scalar at `place` is read and written.
    pub(super) fn cell_of(&self, place: &Place) -> (Cell, u64) {
        match self.program[place.layout] {
            Layout::Integer { scalar, bytes } => (Cell::Integer(scalar), bytes),
            _ => (Cell::Pointer, self.program.pointer_bytes.into()),
        }
    }

    pub(super) fn pointer_to(&mut self, location: &Location) -> Pointer {
        let mut pointer = location.pointer.clone();
        for &(count, stride) in &location.offset.steps {
            pointer = self.moved(&pointer, count, stride);
        }
        let constant = location.offset.constant;
        let stride = gcd_with(0, constant).max(1);
        let count = self.out.literal(constant / i128::from(stride));
        self.moved(&pointer, count, stride)
    }

    /// The offset of `location` from the start of `object`, and what is known about it.
    pub(super) fn offset_within(
        &self,
        location: &Location,
        object: &Object,
    ) -> (Offset, Congruence) {
        let (targets, mut offset) = (&location.pointer.targets, location.offset.clone());
        let base = targets.objects[&object.id];
        if base.modulus == 0 {
            offset = offset.plus(base.residue);
        } else {
            offset.add(location.pointer.offset, targets.unit);
        }
        let known = if offset.steps.is_empty() {
            offset.congruence()
        } else {
            base.plus(location.offset.congruence())
        };
        (offset, known)
    }

    /// Whether `bytes` bytes at `location` lie inside `object`.
    pub(super) fn is_inside(
        &mut self,
        location: &Location,
        object: &Object,
        bytes: Number,
    ) -> Term {
        let (offset, grain) = (self.offset_within(location, object).0, object.plan.shape.grain);
        let grains = self.grains(&location.pointer, object);
        let size = bytes.as_constant().and_then(|bytes| u64::try_from(bytes).ok());
        if let Some((whole, _)) =
            size.filter(|&size| size > 0).and_then(|size| offset.split(grain, size))
        {
            let index = self.out.total(&whole, grain);
            return self.out.is_index(index, grains);
        }
        let (start, size) = (self.out.total(&offset, 1), self.out.scaled(grains, grain));
        let room = self.out.exactly(Operator::Subtract, size, bytes);
        let ends = [self.out.is_between(0, start, i128::MAX), self.out.is_at_most(start, room)];
        self.out.terms.all(ends)
    }

    /// Where an access that lies inside `object` falls. A pointer is never cut.
    pub(super) fn pieces(
        &mut self,
        location: &Location,
        object: &Object,
        cell: Cell,
        bytes: u64,
    ) -> Pieces {
        let shape = &object.plan.shape;
        let (offset, known) = self.offset_within(location, object);
        let in_element = match shape.capacity {
            1 => Some(offset.clone()),
            _ => offset.split(shape.element_bytes, bytes).map(|(_, rest)| rest),
        };
        let range = in_element.and_then(|rest| rest.range()).unwrap_or((i128::MIN, i128::MAX));
        let is_pointer = !matches!(cell, Cell::Integer(_));
        let is_typed = self.program[object.id].is_typed;
        let may_hold = |leaf: &Leaf| {
            let (footprint, strip) = (shape.footprint(leaf), Strip { start: known, bytes });
            let end = i128::from(leaf.offset) + i128::from(footprint.extent.bytes);
            (leaf.holds_pointers() || !is_pointer)
                && (!is_typed || leaf.holds_pointers() == is_pointer && leaf.bytes == bytes)
                && range.0 < end
                && i128::from(leaf.offset) < range.1.saturating_add(bytes.into())
                && footprint.cells.overlaps(strip)
                && footprint.extent.overlaps(strip)
        };
        let columns: Vec<usize> =
            (0..shape.leaves.len()).filter(|&at| may_hold(&shape.leaves[at])).collect();
        let gaps: Vec<&Leaf> = shape.gaps.iter().filter(|gap| may_hold(gap)).collect();
        let met = columns.iter().map(|&column| &shape.leaves[column]).chain(gaps.iter().copied());
        let size = met.fold(bytes, |size, leaf| {
            let start = shape.footprint(leaf).cells.start;
            gcd_with(
                gcd(gcd(size, leaf.bytes), gcd(known.modulus, start.modulus)),
                known.residue - start.residue,
            )
        });
        let size = if is_pointer { bytes } else { size };
        let instance = self.instance_index(&location.pointer, object);
        let hits = (0..bytes / size).map(|piece| {
            let offset = offset.plus((piece * size).into());
            let (element, rest) = match shape.capacity {
                1 => (self.out.literal(0), offset),
                _ => self.out.divide_offset(&offset, shape.element_bytes),
            };
            let row = self.row(object, element);
            let row = self.out.nested_index(instance, shape.capacity, row);
            let hits = columns
                .iter()
                .filter_map(|&column| self.hit(object, column, (element, row), &rest, size));
            hits.collect()
        });
        Pieces { bytes: size, hits: hits.collect(), may_be_dropped: !gaps.is_empty() }
    }

    /// Where `bytes` bytes at `offset` in an element fall in a column, unless they never do.
    fn hit(
        &mut self,
        object: &Object,
        column: usize,
        (element, row): (Number, Term),
        offset: &Offset,
        bytes: u64,
    ) -> Option<Hit> {
        let leaf = object.columns[column].leaf;
        let (mut rest, mut index) = (offset.plus(-i128::from(leaf.offset)), row);
        let mut conditions = Vec::new();
        for dimension in &leaf.dimensions {
            if rest.split(dimension.stride, 1).is_none() {
                let total = self.out.total(&rest, 1);
                conditions.push(self.out.is_between(0, total, i128::MAX));
            }
            let position;
            (position, rest) = self.out.divide_offset(&rest, dimension.stride);
            conditions.push(self.out.is_between(0, position, i128::from(dimension.count) - 1));
            index = self.out.nested_index(index, dimension.count, position);
        }
        let (within, last) = (self.out.total(&rest, 1), i128::from(leaf.bytes) - i128::from(bytes));
        conditions.push(self.out.is_between(0, within, last));
        let condition = self.out.terms.all(conditions);
        let within = within.assuming(0, last);
        (self.out.terms.as_truth(condition) != Some(false)).then_some(Hit {
            condition,
            column,
            index,
            element,
            within,
        })
    }
}
