//! Copying and filling more than one scalar: records, `memmove` and `memset`.

use super::{Location, Object};
use crate::ast::Lowering;
use crate::ast::analysis::layout::{Cell, Leaf};
use crate::ast::number::Number;
use crate::ast::value::Value;
use ir_specs::ast::{ExprId, TypeId};
use ir_specs::core::Kind;
use ir_specs::source::Span;
use ir_specs::term::{Term, Var};
use ir_specs::value::Scalar;
use ir_specs::word::Operator;
use std::rc::Rc;

/// A fixed number of rounds up to this is written out.
const ROUNDS_UNROLLED: i128 = 16;

impl<'a> Lowering<'a> {
    /// Runs `body` for each number from zero to before `count`, which it must not change.
    pub(in crate::ast) fn repeat(&mut self, count: Number, body: impl Fn(&mut Self, Number)) {
        if let Some(count @ ..=ROUNDS_UNROLLED) = count.as_constant() {
            for round in 0..count {
                let round = self.literal(round);
                body(self, round);
            }
            return;
        }
        let high = count.high.max(1);
        let (counter, done) = (
            self.local("round", Scalar::Signed(self.width_for(0, high)), None),
            self.label("done"),
        );
        let round = Number { term: self.terms.variable(counter), low: 0, high };
        self.assign_integer(counter, 0);
        let (rounds, ()) = self.block(|this| {
            let is_done = this.is_at_most(count, round);
            this.when(is_done, |this| this.emit(Kind::Goto(done)));
            body(this, round.assuming(0, high - 1));
            this.increase(counter, 1);
        });
        self.emit(Kind::Loop(rounds));
        self.emit(Kind::Label(done));
    }

    /// Copies a record of type `ty`.
    pub(in crate::ast) fn copy(&mut self, to: Location, from: Location, ty: TypeId) {
        let bytes = self.layouts.grain(ty);
        let (mut from, mut to) = (self.verify_bytes(from, bytes), self.verify_bytes(to, bytes));
        self.stabilise(to.terms_mut().into_iter().chain(from.terms_mut()));
        self.copy_leaves(&to, &from, &self.layouts.leaves(ty));
    }

    fn copy_leaves(&mut self, to: &Location, from: &Location, leaves: &[Leaf]) {
        for leaf in leaves {
            if let (Some(to), Some(from)) =
                (self.whole_column(to, leaf), self.whole_column(from, leaf))
            {
                let value = self.terms.variable(from);
                self.assign(to, value);
                continue;
            }
            self.for_each_cell(leaf, 0, [to.clone(), from.clone()], &|this, [to, from]| {
                let value = this.load(&from, leaf.cell, leaf.bytes);
                this.store(&to, leaf.cell, leaf.bytes, value);
            });
        }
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
        let count = self.literal(dimension.count);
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
                && (column.leaf.cell, column.leaf.bytes, &column.leaf.dimensions)
                    == (leaf.cell, leaf.bytes, &leaf.dimensions)
        })?;
        let is_plain =
            offset.steps.is_empty() && !leaf.holds_pointers() && !leaf.dimensions.is_empty();
        column.data.filter(|_| is_plain && self.terms.as_truth(location.is_valid) == Some(true))
    }

    /// The object of a verified location, if it can only be one with a single instance.
    fn only_object(&mut self, location: &Location) -> Option<Rc<Object<'a>>> {
        let [(_, object)] = &self.data_objects(&location.pointer)[..] else { return None };
        (object.plan.instances == 1).then(|| object.clone())
    }

    /// Whether `bytes` bytes at a verified location are all of `object`.
    fn is_all_of(&mut self, location: &Location, object: &Object, bytes: Number) -> Term {
        let grains = self.grains(&location.pointer, object);
        let size = self.scaled(grains, object.plan.shape.grain);
        let is_as_large = self.is_equal(size, bytes);
        self.terms.and(location.is_valid, is_as_large)
    }

    pub(in crate::ast) fn copy_bytes(&mut self, operands: [ExprId; 3], span: Span) {
        let unit = self.layouts.unit_of_transfer(&operands[..2], operands[2]);
        let [to, from, bytes] = self.operands(operands);
        let mut bytes = self.number_of(bytes, self.program[operands[2]].ty);
        self.stabilise([&mut bytes.term]);
        self.unless_empty(bytes, |this| {
            let [from, to] = [from, to].map(|pointer| this.block_at(pointer, bytes, span));
            let whole = this
                .only_object(&to)
                .zip(this.only_object(&from))
                .filter(|(to, from)| are_alike(to, from));
            let mut is_whole = this.terms.truth(false);
            let (at_once, ()) = this.block(|this| {
                let Some((target, source)) = whole else { return };
                let both =
                    [this.is_all_of(&to, &target, bytes), this.is_all_of(&from, &source, bytes)];
                is_whole = this.terms.all(both);
                for (to, from) in target
                    .columns
                    .iter()
                    .zip(&source.columns)
                    .filter_map(|(to, from)| to.data.zip(from.data))
                {
                    let value = this.terms.variable(from);
                    this.assign(to, value);
                }
            });
            this.otherwise_piecewise(is_whole, at_once, |this| {
                this.move_elements(&to, &from, bytes, unit)
            });
        });
    }

    /// Copies backwards where going forwards would overwrite what is still to be read.
    fn move_elements(
        &mut self,
        to: &Location,
        from: &Location,
        bytes: Number,
        unit: Option<TypeId>,
    ) {
        let (leaves, size, count) = self.elements(bytes, unit);
        let [target, source] = [to, from].map(|side| &side.pointer);
        let may_overlap =
            target.targets.objects.keys().any(|object| source.targets.objects.contains_key(object));
        let [ahead, behind] = [target, source].map(|pointer| self.offset_in(pointer, 1));
        let conditions = [
            self.terms.truth(may_overlap),
            self.terms.equal(target.tag, source.tag),
            self.is_less(behind, ahead),
        ];
        let is_backwards = self.terms.all(conditions);
        self.repeat(count, |this, round| {
            let last = this.plus_constant(count, -1);
            let mirrored = this.exactly(Operator::Subtract, last, round).assuming(0, count.high);
            let index = this.choose_number(is_backwards, mirrored, round);
            let [to, from] = [to, from].map(|side| element(side.clone(), index, size));
            this.copy_leaves(&to, &from, &leaves);
        });
    }

    pub(in crate::ast) fn fill_bytes(&mut self, operands: [ExprId; 3], span: Span) {
        let unit = self.layouts.unit_of_transfer(&operands[..1], operands[2]);
        let [to, byte, bytes] = self.operands(operands);
        let byte = self.number_of(byte, self.program[operands[1]].ty);
        let (mut byte, mut bytes) =
            (self.bits(byte, 8), self.number_of(bytes, self.program[operands[2]].ty));
        self.stabilise([&mut byte, &mut bytes.term]);
        let clears = self.terms.as_constant(byte).is_some_and(|byte| byte.is_zero());
        self.unless_empty(bytes, |this| {
            let to = this.block_at(to, bytes, span);
            let has_pointers =
                |object: &Object| object.columns.iter().any(|column| column.leaf.holds_pointers());
            let whole = this.only_object(&to).filter(|object| clears || !has_pointers(object));
            let mut is_whole = this.terms.truth(false);
            let (at_once, ()) = this.block(|this| {
                let Some(object) = whole else { return };
                is_whole = this.is_all_of(&to, &object, bytes);
                for variable in
                    object.columns.iter().flat_map(|column| [column.data, column.tag]).flatten()
                {
                    let pattern = this.pattern(byte, this.terms[variable].ty.scalar.width());
                    this.fill(variable, pattern);
                }
            });
            this.otherwise_piecewise(is_whole, at_once, |this| {
                this.fill_elements(&to, byte, bytes, unit)
            });
        });
    }

    fn fill_elements(&mut self, to: &Location, byte: Term, bytes: Number, unit: Option<TypeId>) {
        let (leaves, size, count) = self.elements(bytes, unit);
        self.repeat(count, |this, index| {
            for leaf in &leaves {
                let width = if let Cell::Integer(scalar) = leaf.cell {
                    scalar.width()
                } else {
                    leaf.bytes as u32 * 8
                };
                let pattern = this.pattern(byte, width);
                this.for_each_cell(leaf, 0, [element(to.clone(), index, size)], &|this, [cell]| {
                    this.store(&cell, leaf.cell, leaf.bytes, Value::Scalar(pattern));
                });
            }
        });
    }

    /// `width` bits of `byte` over and over.
    fn pattern(&mut self, byte: Term, width: u32) -> Term {
        let bytes = (1..width.div_ceil(8))
            .fold(byte, |all, _| self.terms.binary(Operator::Concat, all, byte));
        self.terms.resize(bytes, width, false)
    }

    /// The leaves, the size and the number of the elements that `bytes` bytes are moved in.
    fn elements(&mut self, bytes: Number, unit: Option<TypeId>) -> (Vec<Leaf>, u64, Number) {
        let Some(ty) = unit else { return (vec![Leaf::raw(0, 1, 1)], 1, bytes) };
        let size = self.layouts.grain(ty);
        (self.layouts.leaves(ty), size, self.divided(bytes, size).0)
    }

    /// The verified location of `bytes` bytes under a pointer.
    fn block_at(&mut self, pointer: Value, bytes: Number, span: Span) -> Location {
        let pointer = self.pointer_of(pointer);
        let location = Location { is_trusted: false, span, ..self.trusted(pointer) };
        let mut location = self.verify(location, bytes);
        self.stabilise(location.terms_mut());
        location
    }

    fn unless_empty(&mut self, bytes: Number, write: impl FnOnce(&mut Self)) {
        let is_empty = self.is_zero(bytes);
        let has_bytes = self.terms.not(is_empty);
        self.when(has_bytes, write);
    }

    fn otherwise_piecewise(
        &mut self,
        is_whole: Term,
        at_once: Vec<ir_specs::core::Statement>,
        piecewise: impl FnOnce(&mut Self),
    ) {
        let is_needed = self.terms.as_truth(is_whole) != Some(true);
        let piecewise = if is_needed { self.block(piecewise).0 } else { Vec::new() };
        self.branch(is_whole, at_once, piecewise);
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
        && !first.leaves.iter().any(Leaf::holds_pointers)
}
