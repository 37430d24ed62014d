//! Reading and writing one scalar in memory, with the checks that come first.

use super::locate::{Hit, Pieces};
use super::object::Column;
use super::{Location, Object, Pointer};
use crate::ast::Lowering;
use crate::ast::analysis::layout::Cell;
use crate::ast::analysis::targets::{Source, Targets};
use crate::ast::number::Number;
use crate::ast::value::Value;
use ir_specs::ast::{ExprId, Language};
use ir_specs::origin::CheckKind;
use ir_specs::term::Term;
use ir_specs::value::{MAX_LENGTH, Scalar};
use ir_specs::word::Operator;
use std::rc::Rc;

/// An object that an access may be to, and where it would fall.
struct Candidate<'a> {
    condition: Term,
    object: Rc<Object<'a>>,
    pieces: Pieces,
}

impl<'a> Lowering<'a> {
    pub(super) fn verify_bytes(&mut self, location: Location, bytes: u64) -> Location {
        let bytes = self.literal(bytes);
        self.verify(location, bytes)
    }

    /// Checks that `bytes` bytes at `location` lie in a living object.
    pub(super) fn verify(&mut self, location: Location, bytes: Number) -> Location {
        let (pointer, span) = (&location.pointer, location.span);
        if self.program.language == Language::Java && pointer.targets.garbage {
            let is_unknown = self.has_no_object(pointer);
            let is_known = self.terms.not(is_unknown);
            self.unsupported_unless(
                is_known,
                span,
                "an object that a field of an argument refers to",
            );
        }
        if location.is_trusted || self.program.language == Language::Java {
            return location;
        }
        let (mut is_data, mut is_alive, mut is_inside) = (Vec::new(), Vec::new(), Vec::new());
        for (is_it, object) in self.data_objects(pointer) {
            is_data.push(is_it);
            // A lone object is implied by the check before.
            let is_it =
                if pointer.targets.objects.len() == 1 { self.terms.truth(true) } else { is_it };
            let (alive, inside) =
                (self.is_alive(pointer, &object), self.is_inside(&location, &object, bytes));
            is_alive.push(self.terms.implies(is_it, alive));
            is_inside.push(self.terms.implies(is_it, inside));
        }
        let is_data = self.points_into_one_of(pointer, is_data);
        let (is_alive, is_inside) = (self.terms.all(is_alive), self.terms.all(is_inside));
        let is_data =
            self.require(CheckKind::Pointer, span, "the pointer is null or invalid", is_data);
        let is_alive = self.require(
            CheckKind::Pointer,
            span,
            "the object has been freed, or its scope has ended",
            is_alive,
        );
        let is_object = self.terms.all([location.is_valid, is_data, is_alive]);
        let is_inside = self.terms.implies(is_object, is_inside);
        let is_inside =
            self.require(CheckKind::Bounds, span, "the access is outside the object", is_inside);
        Location { is_valid: self.terms.and(is_object, is_inside), is_trusted: true, ..location }
    }

    /// Whether `count` elements from `pointer` on lie in a living object.
    pub(in crate::ast) fn is_valid(&mut self, pointer: ExprId, count: ExprId) -> Term {
        let [start, number] = self.operands([pointer, count]);
        let (start, number) =
            (self.pointer_of(start), self.number_of(number, self.program[count].ty));
        let size = self.layouts.bytes(self.layouts.pointee(pointer)).unwrap_or(1).max(1);
        let (last, mut cases) = (self.plus_constant(number, -1), Vec::new());
        // The two ends are tested as accesses, which is cheaper than a range of bytes.
        let ends = [start.clone(), self.moved(&start, last, size)].map(|end| self.trusted(end));
        let fits = self.is_between(1, number, MAX_LENGTH.into());
        for (is_it, object) in self.data_objects(&start) {
            let size = self.literal(size);
            let [first, last] = ends.each_ref().map(|end| self.is_inside(end, &object, size));
            let parts = [is_it, fits, self.is_alive(&start, &object), first, last];
            cases.push(self.terms.all(parts));
        }
        self.terms.any(cases)
    }

    /// Whether one of `conditions` holds, which each say that `pointer` points into one target.
    pub(super) fn points_into_one_of(&mut self, pointer: &Pointer, conditions: Vec<Term>) -> Term {
        if conditions.len() < pointer.targets.objects.len() || conditions.is_empty() {
            return self.terms.any(conditions);
        }
        let is_elsewhere = self.has_no_object(pointer);
        self.terms.not(is_elsewhere)
    }

    pub(super) fn is_alive(&mut self, pointer: &Pointer, object: &Object) -> Term {
        let Some(alive) = object.alive else { return self.terms.truth(true) };
        let instance = self.instance_index(pointer, object);
        self.element(alive, instance)
    }

    /// The targets of `pointer` that are not functions, each with when it is the one.
    pub(super) fn data_objects(&mut self, pointer: &Pointer) -> Vec<(Term, Rc<Object<'a>>)> {
        let mut objects = Vec::new();
        for &id in pointer.targets.objects.keys() {
            let is_it = self.points_into(pointer, id);
            let is_function =
                matches!(self.analysis.pointers.objects[id].source, Source::Function(_));
            if !is_function && self.terms.as_truth(is_it) != Some(false) {
                objects.push((is_it, self.object(id)));
            }
        }
        objects
    }

    /// Where a verified access may fall. The conditions take its validity for granted.
    fn candidates(&mut self, location: &Location, cell: Cell, bytes: u64) -> Vec<Candidate<'a>> {
        let always = self.terms.truth(true);
        let objects = self.data_objects(&location.pointer);
        let is_alone = objects.len() == 1;
        let mut candidates = Vec::new();
        for (condition, object) in objects {
            let condition = if is_alone { always } else { condition };
            let mut pieces = self.pieces(location, &object, cell, bytes);
            let is_c = matches!(self.program.language, Language::C | Language::Cpp);
            if is_c && !matches!(cell, Cell::Integer(_)) {
                let is_cell = self.terms.any(pieces.hits[0].iter().map(|hit| hit.condition));
                let is_here = self.terms.and(location.is_valid, condition);
                let is_modelled = self.terms.implies(is_here, is_cell);
                self.unsupported_unless(
                    is_modelled,
                    location.span,
                    "a pointer that is stored among other data",
                );
            }
            for hits in &mut pieces.hits {
                if let [only] = &mut hits[..] {
                    only.condition = always;
                }
            }
            if pieces.hits.iter().any(|hits| !hits.is_empty()) {
                candidates.push(Candidate { condition, object, pieces });
            }
        }
        if let [only] = &mut candidates[..] {
            only.condition = always;
        }
        candidates
    }

    /// Reads at a verified location.
    pub(in crate::ast) fn load(&mut self, location: &Location, cell: Cell, bytes: u64) -> Value {
        let mut result = None;
        for candidate in self.candidates(location, cell, bytes).iter().rev() {
            let value = match cell {
                Cell::Integer(scalar) => {
                    Value::Scalar(self.load_integer(location, candidate, scalar))
                }
                Cell::Pointer | Cell::Mixed => Value::Pointer(self.load_pointer(candidate)),
            };
            result = Some(match result {
                Some(other) => self.choose(candidate.condition, value, other),
                None => value,
            });
        }
        let Cell::Integer(scalar) = cell else {
            let pointer = self.pointer_of(result.unwrap_or(Value::Void));
            return Value::Pointer(self.or_garbage(pointer, location));
        };
        let value = self.scalar_of(result.unwrap_or(Value::Void), scalar.width());
        Value::Scalar(self.or_arbitrary(value, scalar, location.is_valid, location.span))
    }

    fn or_garbage(&mut self, pointer: Pointer, location: &Location) -> Pointer {
        if self.terms.as_truth(location.is_valid) == Some(true) {
            return pointer;
        }
        let targets = Targets::clone(&pointer.targets).with(&Targets::garbage());
        let bits = self.offset_bits(&targets).expect("garbage has an offset");
        let (offset, none) = (self.bits(pointer.offset, bits), self.null().tag);
        let offset =
            self.or_arbitrary(offset, Scalar::Signed(bits), location.is_valid, location.span);
        let tag = self.terms.select(location.is_valid, pointer.tag, none);
        Pointer { tag, offset: self.stored_offset(Some(offset)), targets: targets.into() }
    }

    fn load_pointer(&mut self, candidate: &Candidate) -> Pointer {
        let mut result = None;
        for hit in candidate.pieces.hits[0].iter().rev() {
            let pointer = self.pointer_in(&candidate.object.columns[hit.column], hit.index);
            result = Some(match result {
                Some(other) => self.choose_pointer(hit.condition, &pointer, &other),
                None => pointer,
            });
        }
        result.unwrap_or_else(|| self.null())
    }

    pub(super) fn pointer_in(&mut self, column: &Column, index: Term) -> Pointer {
        let tag = match column.tag {
            Some(tags) => self.element(tags, index),
            None => self.null().tag,
        };
        let offset = column.data.map(|offsets| self.element(offsets, index));
        Pointer { tag, offset: self.stored_offset(offset), targets: column.targets.clone() }
    }

    fn load_integer(&mut self, location: &Location, candidate: &Candidate, scalar: Scalar) -> Term {
        let is_whole = candidate.pieces.hits.len() == 1;
        let width = if is_whole { scalar.width() } else { candidate.pieces.bytes as u32 * 8 };
        let mut word = None;
        for hits in &candidate.pieces.hits {
            let mut piece = None;
            for hit in hits.iter().rev() {
                let column = &candidate.object.columns[hit.column];
                if column.leaf.holds_pointers() {
                    let pointer = self.pointer_in(column, hit.index);
                    let is_plain = self.terms.is(pointer.tag, 0);
                    let is_read =
                        self.terms.all([location.is_valid, candidate.condition, hit.condition]);
                    let is_modelled = self.terms.implies(is_read, is_plain);
                    self.unsupported_unless(is_modelled, location.span, "the bytes of a pointer");
                }
                let (cell, low) = (self.cell_bits(column, hit.index), self.scaled(hit.within, 8));
                let low = self.bits(low, self.terms.width(cell));
                let shifted = self.terms.binary(Operator::UnsignedShiftRight, cell, low);
                let bits = self.terms.resize(shifted, width, false);
                piece =
                    Some(piece.map_or(bits, |other| self.terms.select(hit.condition, bits, other)));
            }
            let piece = piece.unwrap_or_else(|| self.terms.integer(width, 0));
            word =
                Some(word.map_or(piece, |lower| self.terms.binary(Operator::Concat, piece, lower)));
        }
        self.terms.resize(word.expect("an access has a piece"), scalar.width(), false)
    }

    /// All bytes of a cell, which for a pointer are those of its offset.
    fn cell_bits(&mut self, column: &Column, index: Term) -> Term {
        let width = column.leaf.bytes as u32 * 8;
        let Some(data) = column.data else { return self.terms.integer(width, 0) };
        let bits = self.element(data, index);
        self.terms.resize(bits, width, self.terms[data].ty.scalar.is_signed())
    }

    /// Writes at a verified location.
    pub(in crate::ast) fn store(
        &mut self,
        location: &Location,
        cell: Cell,
        bytes: u64,
        value: Value,
    ) {
        let value = match cell {
            Cell::Integer(scalar) => {
                let bits = self.scalar_of(value, scalar.width());
                Value::Scalar(self.terms.resize(bits, bytes as u32 * 8, scalar.is_signed()))
            }
            Cell::Pointer | Cell::Mixed => Value::Pointer(self.pointer_of(value)),
        };
        let candidates = self.candidates(location, cell, bytes);
        let start = self.mark();
        for Candidate { condition, object, pieces } in candidates {
            let width = pieces.bytes as u32 * 8;
            for (position, hits) in pieces.hits.into_iter().enumerate() {
                for mut hit in hits {
                    let mut piece = match value {
                        Value::Scalar(bits) => {
                            Value::Scalar(self.terms.extract(bits, position as u32 * width, width))
                        }
                        _ => value.clone(),
                    };
                    hit.condition = self.terms.all([location.is_valid, condition, hit.condition]);
                    let own = [&mut hit.condition, &mut hit.index, &mut hit.within.term];
                    self.hold(start, piece.terms_mut().into_iter().chain(own));
                    let column = &object.columns[hit.column];
                    self.when(hit.condition, |this| match piece {
                        Value::Pointer(pointer) => this.store_pointer(column, hit.index, &pointer),
                        piece => {
                            let bits = this.scalar_of(piece, width);
                            this.store_bits(location, column, &hit, bits);
                        }
                    });
                }
            }
        }
    }

    fn store_pointer(&mut self, column: &Column, mut index: Term, pointer: &Pointer) {
        let (offset, mark) = (self.offset_in(pointer, column.targets.unit), self.mark());
        column.tag.into_iter().for_each(|tags| self.set_element(tags, index, pointer.tag));
        if let Some(offsets) = column.data {
            let mut offset = self.bits(offset, self.terms[offsets].ty.scalar.width());
            self.hold(mark, [&mut index, &mut offset]);
            self.set_element(offsets, index, offset);
        }
    }

    fn store_bits(&mut self, location: &Location, column: &Column, hit: &Hit, bits: Term) {
        let is_integer = column.targets.integers || !column.leaf.holds_pointers();
        let Some(data) = column.data.filter(|_| is_integer) else {
            return self.unsupported(location.span, "the bytes of a pointer");
        };
        let (mut cell, mut index, mark) = (bits, hit.index, self.mark());
        if u64::from(self.terms.width(bits)) < column.leaf.bytes * 8 {
            let (old, low) = (self.cell_bits(column, index), self.scaled(hit.within, 8));
            cell = self.insert_bits(old, low, bits);
        }
        let cell = self.terms.resize(cell, self.terms[data].ty.scalar.width(), false);
        self.set_element(data, index, cell);
        if let Some(tags) = column.tag {
            self.hold(mark, [&mut index]);
            let none = self.null().tag;
            self.set_element(tags, index, none);
        }
    }
}
