//! Reading and writing one scalar in memory. An access of another size or kind than the cells that
//! it meets reads or writes the right bytes of each.

use super::Lowering;
use super::locate::{Hit, Location, Pieces};
use super::object::{Column, Object};
use super::pointer::Pointer;
use super::register::Value;
use crate::mir::analysis::leaves::Cell;
use ir_specs::term::{Term, Var};
use ir_specs::value::Scalar;
use ir_specs::word::Operator;
use std::rc::Rc;

/// An object that an access may be to, and where it would fall.
struct Candidate<'a> {
    condition: Term,
    object: Rc<Object<'a>>,
    pieces: Pieces,
    /// Whether the access is of a pointer, which the object keeps as the bytes of its address.
    is_raw: bool,
}

impl<'a> Lowering<'a> {
    /// Where an access may fall. The conditions take its validity for granted.
    fn candidates(&mut self, location: &Location, cell: Cell, bytes: u64) -> Vec<Candidate<'a>> {
        let always = self.out.terms.truth(true);
        let objects = self.data_objects(&location.pointer);
        let (mut is_exhaustive, is_alone) = (true, objects.len() == 1);
        let mut candidates = Vec::new();
        for (condition, object) in objects {
            let condition = if is_alone { always } else { condition };
            let is_pointer = !matches!(cell, Cell::Integer(_));
            let is_raw = is_pointer && self.pointers.objects[object.id].is_raw;
            let own = if is_raw { Cell::Integer(self.address_scalar()) } else { cell };
            let mut pieces = self.pieces(location, &object, own, bytes);
            if is_pointer && !is_raw && !self.program[object.id].is_typed {
                let is_cell = self.out.terms.any(pieces.hits[0].iter().map(|hit| hit.condition));
                let parts = [location.is_valid, condition, self.out.terms.not(is_cell)];
                let is_among_other_data = self.out.terms.all(parts);
                self.want_addresses(is_among_other_data, location.span);
            }
            is_exhaustive &= !pieces.may_be_dropped;
            for hits in &mut pieces.hits {
                if let ([only], false) = (&mut hits[..], pieces.may_be_dropped) {
                    only.condition = always;
                }
            }
            if pieces.hits.iter().any(|hits| !hits.is_empty()) {
                candidates.push(Candidate { condition, object, pieces, is_raw });
            }
        }
        if let ([only], true) = (&mut candidates[..], is_exhaustive) {
            only.condition = always;
        }
        candidates
    }

    fn address_scalar(&self) -> Scalar {
        Scalar::Unsigned(self.program.pointer_bits())
    }

    /// Whether a write of an integer at `location` can reach a cell.
    pub(super) fn is_kept(&mut self, location: &Location, cell: Cell, bytes: u64) -> bool {
        !matches!(cell, Cell::Integer(_)) || !self.candidates(location, cell, bytes).is_empty()
    }

    pub(super) fn load(&mut self, location: &Location, cell: Cell, bytes: u64) -> Value {
        let mut result = None;
        for candidate in self.candidates(location, cell, bytes).iter().rev() {
            let value = match cell {
                Cell::Integer(scalar) => {
                    Value::Scalar(self.load_integer(location, candidate, scalar))
                }
                _ if candidate.is_raw => {
                    let address = self.load_integer(location, candidate, self.address_scalar());
                    let is_read = self.out.terms.and(location.is_valid, candidate.condition);
                    Value::Pointer(self.pointer_at(address, is_read))
                }
                _ => Value::Pointer(self.load_pointer(location, candidate)),
            };
            result = Some(match result {
                Some(other) => self.choose(candidate.condition, value, other),
                None => value,
            });
        }
        result.unwrap_or_else(|| match cell {
            Cell::Integer(scalar) => Value::Scalar(self.out.terms.integer(scalar.width(), 0)),
            _ => Value::Pointer(self.null()),
        })
    }

    fn load_pointer(&mut self, location: &Location, candidate: &Candidate) -> Pointer {
        let mut result = None;
        for hit in candidate.pieces.hits[0].iter().rev() {
            let pointer = self.pointer_hit(location, &candidate.object, hit);
            result = Some(match result {
                Some(other) => self.choose_pointer(hit.condition, &pointer, &other),
                None => pointer,
            });
        }
        result.unwrap_or_else(|| self.null())
    }

    fn pointer_hit(&mut self, location: &Location, object: &Object, hit: &Hit) -> Pointer {
        self.pointer_in(&object.columns[hit.column], |this, part| {
            this.read_cell(&location.pointer, object, part, (hit.element, hit.index))
        })
    }

    /// The pointer whose tag and offset `read` takes from the variables of `column`.
    pub(super) fn pointer_in(
        &mut self,
        column: &Column,
        read: impl Fn(&mut Self, Var) -> Term,
    ) -> Pointer {
        let [tag, offset] = [column.tag, column.data].map(|part| part.map(|part| read(self, part)));
        let tag = tag.unwrap_or_else(|| self.null().tag);
        Pointer { tag, offset: self.out.stored_offset(offset), targets: column.targets.clone() }
    }

    fn load_integer(&mut self, location: &Location, candidate: &Candidate, scalar: Scalar) -> Term {
        let is_whole = candidate.pieces.hits.len() == 1;
        let width = if is_whole { scalar.width() } else { candidate.pieces.bytes as u32 * 8 };
        let mut word = None;
        for hits in &candidate.pieces.hits {
            let mut piece = None;
            for hit in hits.iter().rev() {
                let is_read =
                    self.out.terms.all([location.is_valid, candidate.condition, hit.condition]);
                let cell = self.cell_bits(location, &candidate.object, hit, is_read);
                let low = self.out.scaled(hit.within, 8);
                let low = self.out.bits(low, self.out.terms.width(cell));
                let shifted = self.out.terms.binary(Operator::UnsignedShiftRight, cell, low);
                let bits = self.out.terms.resize(shifted, width, false);
                piece = Some(
                    piece.map_or(bits, |other| self.out.terms.select(hit.condition, bits, other)),
                );
            }
            let piece = piece.unwrap_or_else(|| self.out.terms.integer(width, 0));
            word = Some(
                word.map_or(piece, |lower| self.out.terms.binary(Operator::Concat, piece, lower)),
            );
        }
        self.out.terms.resize(word.expect("an access has a piece"), scalar.width(), false)
    }

    /// All bytes of a cell, for the runs in which `is_needed` holds. A pointer's are its address.
    fn cell_bits(
        &mut self,
        location: &Location,
        object: &Object,
        hit: &Hit,
        is_needed: Term,
    ) -> Term {
        let column = &object.columns[hit.column];
        let Some(data) = column.data.filter(|_| !column.leaf.holds_pointers()) else {
            let pointer = self.pointer_hit(location, object, hit);
            return self.address(&pointer, is_needed, location.span);
        };
        let bits = self.read_cell(&location.pointer, object, data, (hit.element, hit.index));
        let scalar = self.out.terms[data].ty.scalar;
        self.out.terms.resize(bits, column.leaf.bytes as u32 * 8, scalar.is_signed())
    }

    pub(super) fn store(&mut self, location: &Location, cell: Cell, bytes: u64, value: Value) {
        self.write(location, cell, bytes, value, false);
    }

    /// `is_filler` says that the bits are no address, and that the rest of a pointer which they land
    /// in is overwritten too.
    pub(super) fn write(
        &mut self,
        location: &Location,
        cell: Cell,
        bytes: u64,
        mut value: Value,
        is_filler: bool,
    ) {
        if let (Cell::Integer(scalar), Value::Scalar(bits)) = (cell, &mut value) {
            *bits = self.out.terms.resize(*bits, bytes as u32 * 8, scalar.is_signed());
        }
        let candidates = self.candidates(location, cell, bytes);
        let values: Vec<Value> = (candidates.iter())
            .map(|candidate| match &value {
                Value::Pointer(pointer) if candidate.is_raw => {
                    let is_written = self.out.terms.and(location.is_valid, candidate.condition);
                    Value::Scalar(self.address(pointer, is_written, location.span))
                }
                value => value.clone(),
            })
            .collect();
        let start = self.out.mark();
        for (Candidate { condition, object, pieces, .. }, value) in
            candidates.into_iter().zip(values)
        {
            let width = pieces.bytes as u32 * 8;
            for (position, hits) in pieces.hits.into_iter().enumerate() {
                for mut hit in hits {
                    let (mut piece, mut location) = (value.clone(), location.clone());
                    if let Value::Scalar(bits) = &mut piece {
                        *bits = self.out.terms.extract(*bits, position as u32 * width, width);
                    }
                    hit.condition =
                        self.out.terms.all([location.is_valid, condition, hit.condition]);
                    let own = [&mut hit.condition, &mut hit.index, &mut hit.within.term];
                    let tail = [&mut hit.element.term, &mut location.pointer.tag];
                    let tail = tail.into_iter().filter(|_| object.tail.is_some());
                    self.out.hold(start, piece.terms_mut().into_iter().chain(own).chain(tail));
                    self.when(hit.condition, |this| {
                        let mark = this.out.mark();
                        this.claim_tail(&location.pointer, &object, &hit);
                        let own = [&mut hit.index, &mut hit.within.term, &mut hit.element.term];
                        this.out.hold(mark, piece.terms_mut().into_iter().chain(own));
                        match piece {
                            Value::Pointer(pointer) => {
                                this.store_pointer(&object.columns[hit.column], hit.index, &pointer)
                            }
                            piece => this.store_bits(
                                &location,
                                &object,
                                hit,
                                piece.terms()[0],
                                is_filler,
                            ),
                        }
                    });
                }
            }
        }
    }

    fn store_pointer(&mut self, column: &Column, mut index: Term, pointer: &Pointer) {
        let (offset, mark) = (self.offset_in(pointer, column.targets.unit), self.out.mark());
        column.tag.into_iter().for_each(|tags| self.out.set_element(tags, index, pointer.tag));
        if let Some(offsets) = column.data {
            let mut offset = self.out.bits(offset, self.out.terms[offsets].ty.scalar.width());
            self.out.hold(mark, [&mut index, &mut offset]);
            self.out.set_element(offsets, index, offset);
        }
    }

    fn store_bits(
        &mut self,
        location: &Location,
        object: &Object,
        hit: Hit,
        mut bits: Term,
        is_filler: bool,
    ) {
        let column = &object.columns[hit.column];
        if u64::from(self.out.terms.width(bits)) < column.leaf.bytes * 8 {
            let is_needed = self.out.terms.truth(!is_filler);
            let (old, low) =
                (self.cell_bits(location, object, &hit, is_needed), self.out.scaled(hit.within, 8));
            bits = self.out.insert_bits(old, low, bits);
        }
        if column.leaf.holds_pointers() {
            // A cell that no object can come to is never read as a pointer, or only as a bare one.
            let always = self.out.terms.truth(true);
            let is_bare = is_filler || column.tag.is_none();
            let pointer = if is_bare { self.bare(bits) } else { self.pointer_at(bits, always) };
            return self.store_pointer(column, hit.index, &pointer);
        }
        let data = column.data.expect("integers have a variable");
        let bits = self.out.terms.resize(bits, self.out.terms[data].ty.scalar.width(), false);
        self.out.set_element(data, hit.index, bits);
    }

    /// Reads the cell under the byte at `location`, if it holds a pointer that `cuts` says is cut
    /// there. That ends the run unless the pointer has an address.
    pub(super) fn note_cut(&mut self, location: &Location, cuts: impl Fn(&mut Self, &Hit) -> Term) {
        for Candidate { condition, object, pieces, .. } in
            self.candidates(location, Cell::Integer(Scalar::Unsigned(8)), 1)
        {
            for hit in
                pieces.hits.iter().flatten().filter(|hit| object.columns[hit.column].tag.is_some())
            {
                let parts = [location.is_valid, condition, hit.condition, cuts(self, hit)];
                let is_cut = self.out.terms.all(parts);
                self.cell_bits(location, &object, hit, is_cut);
            }
        }
    }
}
