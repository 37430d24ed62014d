//! Copying and filling more than one scalar: records, `memmove` and `memset`.
//!
//! Each goes by the fields of the elements that the program names, padding included, so that typed
//! columns meet typed columns. Where the program names no type, pointers go as whole words. Where
//! neither can be exact, it goes byte by byte.

use super::Lowering;
use super::locate::{Hit, Location};
use super::number::Number;
use super::object::Object;
use super::pointer::Pointer;
use super::register::Value;
use crate::mir::analysis::leaves::{Cell, Leaf, cover};
use crate::mir::analysis::may_overlap_askew;
use crate::mir::analysis::targets::Targets;
use ir_specs::core::Statement;
use ir_specs::mir::{Expr, InputId, LayoutId, Place, Transfer};
use ir_specs::term::{Term, Var};
use ir_specs::value::Scalar;
use ir_specs::word::Operator;
use std::rc::Rc;

impl<'a> Lowering<'a> {
    pub(super) fn copy(&mut self, transfer: &Transfer, from: &Place, undefined: Option<InputId>) {
        let moves_pointers = self.pointers.word_copies.contains(&from.base);
        let (mut to, mut from) = (self.location(&transfer.to), self.location(from));
        let mut bytes = self.integer(transfer.bytes);
        self.out
            .stabilise(to.terms_mut().into_iter().chain(from.terms_mut()).chain([&mut bytes.term]));
        let (ends, layout) = ([&to, &from], transfer.to.layout);
        if transfer.is_assignment {
            return self.copy_leaves(ends, &cover(self.program, layout), undefined);
        }
        self.unless_empty(bytes, |this| {
            let (at_once, is_whole) = this.block(|this| this.copy_columns(ends, bytes));
            this.otherwise_piecewise(is_whole, at_once, |this| {
                this.copy_elements(ends, bytes, layout, moves_pointers, undefined)
            });
        });
    }

    /// Assigns whole columns, and gives the condition under which that is the copy.
    fn copy_columns(&mut self, [to, from]: [&Location; 2], bytes: Number) -> Term {
        let objects = self.only_object(to).zip(self.only_object(from));
        let Some((target, source)) = objects.filter(|(to, from)| are_alike(to, from)) else {
            return self.out.terms.truth(false);
        };
        let both = [self.is_all_of(to, &target, bytes), self.is_all_of(from, &source, bytes)];
        let is_whole = self.out.terms.all(both);
        for (to, from) in target.contents().zip(source.contents()) {
            let value = self.out.terms.variable(from);
            self.out.assign(to, value);
        }
        is_whole
    }

    fn copy_elements(
        &mut self,
        ends: [&Location; 2],
        bytes: Number,
        layout: LayoutId,
        moves_pointers: bool,
        undefined: Option<InputId>,
    ) {
        let (pointers, size) = (ends.map(|side| self.pointer_to(side)), self.program.bytes(layout));
        let targets = pointers.each_ref().map(|pointer| &*pointer.targets);
        let is_askew = may_overlap_askew(targets, size, bytes.as_constant());
        let is_backwards = self.must_go_backwards(&pointers);
        let copy_by = |this: &mut Self, leaves: &[Leaf], size: u64| {
            let count = this.out.divided(bytes, size).0;
            this.repeat(count, |this, round| {
                let last = this.out.plus_constant(count, -1);
                let mirrored = this.out.exactly(Operator::Subtract, last, round);
                let index =
                    this.out.choose_number(is_backwards, mirrored.assuming(0, count.high), round);
                let [to, from] = ends.map(|side| element(side.clone(), index, size));
                this.copy_leaves([&to, &from], leaves, undefined);
            });
        };
        let is_wordwise = match size == 1 && moves_pointers {
            true => self.are_whole_words(&pointers, bytes),
            false => self.out.terms.truth(false),
        };
        let (by_words, ()) = self.block(|this| {
            if this.out.terms.as_truth(is_wordwise) != Some(false) {
                copy_by(this, &[Leaf::word(this.program)], this.program.pointer_bytes.into());
            }
        });
        self.otherwise_piecewise(is_wordwise, by_words, |this| match is_askew {
            true => copy_by(this, &[Leaf::raw(0, 1, 1)], 1),
            false => copy_by(this, &cover(this.program, layout), size),
        });
    }

    /// Whether `bytes` and the offsets of both pointers are multiples of the size of a pointer.
    fn are_whole_words(&mut self, pointers: &[Pointer; 2], bytes: Number) -> Term {
        let [to, from] = pointers.each_ref().map(|pointer| self.offset_in(pointer, 1));
        let each = [to, from, bytes].map(|number| {
            let low_bits = self.out.bits(number, self.program.pointer_bytes.ilog2());
            self.out.terms.is(low_bits, 0)
        });
        self.out.terms.all(each)
    }

    /// Whether going forwards would overwrite what is still to be read.
    fn must_go_backwards(&mut self, [to, from]: &[Pointer; 2]) -> Term {
        let [ahead, behind] = [to, from].map(|pointer| self.offset_in(pointer, 1));
        let conditions = [self.share_an_object(to, from), self.out.is_less(behind, ahead)];
        self.out.terms.all(conditions)
    }

    fn copy_leaves(
        &mut self,
        [to, from]: [&Location; 2],
        leaves: &[Leaf],
        undefined: Option<InputId>,
    ) {
        for leaf in leaves {
            if let (Some(to), Some(from)) =
                (self.whole_column(to, leaf), self.whole_column(from, leaf))
                && self.out.terms[to].ty.sort() == self.out.terms[from].ty.sort()
            {
                let value = self.out.terms.variable(from);
                self.out.assign(to, value);
                continue;
            }
            self.for_each_cell(leaf, 0, [to.clone(), from.clone()], &|this, [to, from]| {
                if this.is_kept(&to, leaf.cell, leaf.bytes) {
                    let value = this.load(&from, leaf.cell, leaf.bytes);
                    let value = this.or_arbitrary(value, from.is_valid, undefined);
                    this.store(&to, leaf.cell, leaf.bytes, value);
                }
            });
        }
    }

    /// What a part of a copy is read as, where the read may be bad.
    fn or_arbitrary(&mut self, value: Value, is_valid: Term, undefined: Option<InputId>) -> Value {
        let Some(input) = undefined.filter(|_| self.out.terms.as_truth(is_valid) != Some(true))
        else {
            return value;
        };
        let scalar = match &value {
            Value::Pointer(_) => {
                Scalar::Signed(self.offset_bits(&Targets::garbage()).expect("it has some"))
            }
            value => Scalar::Unsigned(self.out.terms.width(value.terms()[0])),
        };
        let (variable, source) = (self.out.local("undefined", scalar, None), &self.program[input]);
        self.out.assign_integer(variable, 0);
        let is_invalid = self.out.terms.not(is_valid);
        self.when(is_invalid, |this| {
            let own = this.out.havoc(variable);
            let own = &mut this.out.origins.inputs[own];
            (own.name, own.span, own.is_undefined) = (source.name.clone(), source.span, true);
        });
        let any = self.out.terms.variable(variable);
        let any = match value {
            Value::Pointer(_) => {
                let offset = self.out.stored_offset(Some(any));
                Value::Pointer(Pointer {
                    offset,
                    targets: Targets::garbage().into(),
                    ..self.null()
                })
            }
            _ => Value::Scalar(any),
        };
        self.choose(is_valid, value, any)
    }

    /// Visits the copies of `leaf` in the records at `locations`, from dimension `depth` inwards.
    fn for_each_cell<const N: usize>(
        &mut self,
        leaf: &Leaf,
        depth: usize,
        mut locations: [Location; N],
        visit: &dyn Fn(&mut Self, [Location; N]),
    ) {
        let Some(dimension) = leaf.dimensions.get(depth) else {
            locations.iter_mut().for_each(|at| at.offset.constant += i128::from(leaf.offset));
            return visit(self, locations);
        };
        let count = self.out.literal(dimension.count);
        self.repeat(count, |this, index| {
            let elements =
                locations.clone().map(|location| element(location, index, dimension.stride));
            this.for_each_cell(leaf, depth + 1, elements, visit);
        });
    }

    /// The array that holds just this leaf of the record at `location`, if there is one.
    fn whole_column(&mut self, location: &Location, leaf: &Leaf) -> Option<Var> {
        let object = self.only_object(location).filter(|object| object.plan.shape.capacity == 1)?;
        let offset = self.offset_within(location, &object).0;
        let column = object.columns.iter().find(|column| {
            i128::from(column.leaf.offset) == offset.constant + i128::from(leaf.offset)
                && !column.leaf.holds_pointers()
                && (column.leaf.bytes, &column.leaf.dimensions) == (leaf.bytes, &leaf.dimensions)
        })?;
        let is_plain =
            offset.steps.is_empty() && !leaf.holds_pointers() && !leaf.dimensions.is_empty();
        column.data.filter(|_| is_plain && self.out.terms.as_truth(location.is_valid) == Some(true))
    }

    /// The object of a location, if it can only be one with a single instance.
    fn only_object(&mut self, location: &Location) -> Option<Rc<Object<'a>>> {
        let [(_, object)] = &self.data_objects(&location.pointer)[..] else { return None };
        (object.plan.instances == 1).then(|| object.clone())
    }

    /// Whether `bytes` bytes at a location are all of `object`.
    fn is_all_of(&mut self, location: &Location, object: &Object, bytes: Number) -> Term {
        let size = self.size_of(&location.pointer, object, 1);
        let is_as_large = self.out.is_equal(size, bytes);
        self.out.terms.and(location.is_valid, is_as_large)
    }

    pub(super) fn fill(&mut self, transfer: &Transfer, byte: Expr) {
        let (mut to, byte) = (self.location(&transfer.to), self.integer(byte));
        let (mut byte, mut bytes) = (self.out.bits(byte, 8), self.integer(transfer.bytes));
        self.out.stabilise(to.terms_mut().into_iter().chain([&mut byte, &mut bytes.term]));
        let clears = self.out.terms.as_constant(byte).is_some_and(|byte| byte.is_zero());
        self.unless_empty(bytes, |this| {
            let has_pointers =
                |object: &Object| object.columns.iter().any(|one| one.leaf.holds_pointers());
            let whole = this.only_object(&to).filter(|object| clears || !has_pointers(object));
            let mut is_whole = this.out.terms.truth(false);
            let (at_once, ()) = this.block(|this| {
                let Some(object) = whole else { return };
                is_whole = this.is_all_of(&to, &object, bytes);
                for variable in object.cells() {
                    let pattern = this.pattern(byte, this.out.terms[variable].ty.scalar.width());
                    this.out.fill(variable, pattern);
                }
                let only = this.out.terms.position(0);
                this.restart_tail(&object, only, true);
            });
            this.otherwise_piecewise(is_whole, at_once, |this| {
                this.fill_elements(transfer, &to, byte, bytes)
            });
        });
    }

    fn fill_elements(&mut self, transfer: &Transfer, to: &Location, byte: Term, bytes: Number) {
        let last = self.out.plus_constant(bytes, -1).assuming(0, i128::MAX);
        let last_byte = i128::from(self.program.pointer_bytes) - 1;
        for (end, edge) in [(to.clone(), 0), (element(to.clone(), last, 1), last_byte)] {
            self.note_cut(&end, |this, hit: &Hit| {
                let is_whole = this.out.is_between(edge, hit.within, edge);
                this.out.terms.not(is_whole)
            });
        }
        let (leaves, size) =
            (cover(self.program, transfer.to.layout), self.program.bytes(transfer.to.layout));
        let count = self.out.divided(bytes, size).0;
        self.repeat(count, |this, index| {
            for leaf in &leaves {
                let pattern = this.pattern(byte, leaf.bytes as u32 * 8);
                let value = match leaf.cell {
                    Cell::Integer(_) => Value::Scalar(pattern),
                    Cell::Pointer | Cell::Mixed => Value::Pointer(this.bare(pattern)),
                };
                this.for_each_cell(leaf, 0, [element(to.clone(), index, size)], &|this, [cell]| {
                    this.write(&cell, leaf.cell, leaf.bytes, value.clone(), true);
                });
            }
        });
    }

    /// `width` bits of `byte` over and over.
    fn pattern(&mut self, byte: Term, width: u32) -> Term {
        let bytes = (1..width.div_ceil(8))
            .fold(byte, |all, _| self.out.terms.binary(Operator::Concat, all, byte));
        self.out.terms.resize(bytes, width, false)
    }

    fn unless_empty(&mut self, bytes: Number, write: impl FnOnce(&mut Self)) {
        let is_empty = self.out.is_zero(bytes);
        let has_bytes = self.out.terms.not(is_empty);
        self.when(has_bytes, write);
    }

    fn otherwise_piecewise(
        &mut self,
        is_whole: Term,
        at_once: Vec<Statement>,
        piecewise: impl FnOnce(&mut Self),
    ) {
        let is_needed = self.out.terms.as_truth(is_whole) != Some(true);
        let piecewise = if is_needed { self.block(piecewise).0 } else { Vec::new() };
        self.out.branch(is_whole, at_once, piecewise);
    }
}

fn element(mut array: Location, index: Number, stride: u64) -> Location {
    array.offset.add(index, stride);
    array
}

/// Whether assigning each column copies one object to the other.
fn are_alike(first: &Object, second: &Object) -> bool {
    let (first, second) = (&first.plan.shape, &second.plan.shape);
    (first.capacity, first.element_bytes, &first.leaves)
        == (second.capacity, second.element_bytes, &second.leaves)
        && first.capacity > 1
        && first.tail == second.tail
        && (first.tail == 0 || first.extents == second.extents)
        && !first.leaves.iter().any(Leaf::holds_pointers)
}
