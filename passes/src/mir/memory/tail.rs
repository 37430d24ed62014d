//! Blocks that are longer than any array of `core`.
//!
//! The last few rows of their columns stand for all further elements. Like a cache, they hold those
//! that were written last, the latest in the very last row. The row before them is what all others
//! hold, for as long as the block is uniform. After that it holds the other that was read last, and a
//! further one reads as arbitrary. That only adds runs, so a proof holds; and a failing run counts only
//! once it has replayed on `mir`.

use super::Lowering;
use super::locate::Hit;
use super::number::Number;
use super::object::Object;
use super::pointer::Pointer;
use ir_specs::term::{Term, Var};
use ir_specs::word::Operator;

/// The bookkeeping of such a block.
pub(super) struct Tail {
    /// The elements that the last rows hold, from the very last back. Zero is for none.
    pub held: Vec<Var>,
    /// Whether all far elements that are not held are alike.
    pub is_uniform: Var,
    /// If they are not, the one that the row before the held ones has.
    pub seen: Var,
}

impl Tail {
    pub(super) fn variables(&self) -> impl Iterator<Item = Var> {
        self.held.iter().copied().chain([self.is_uniform, self.seen])
    }
}

impl Lowering<'_> {
    /// For when all cells of an instance have just been given one value, or arbitrary ones.
    pub(super) fn restart_tail(&mut self, object: &Object, instance: Term, is_uniform: bool) {
        let Some(tail) = &object.tail else { return };
        for &held in tail.held.iter().chain([&tail.seen]) {
            let none = self.out.terms.integer(self.out.terms[held].ty.scalar.width(), 0);
            self.out.set_element(held, instance, none);
        }
        let is_uniform = self.out.terms.truth(is_uniform);
        self.out.set_element(tail.is_uniform, instance, is_uniform);
    }

    /// The row of the columns that `element` is written to.
    pub(super) fn row(&mut self, object: &Object, element: Number) -> Number {
        if object.tail.is_none() {
            return element;
        }
        let last = self.out.literal(object.plan.shape.capacity - 1);
        let first = self.out.literal(first_of_tail(object));
        let is_near = self.out.is_less(element, first);
        self.out.choose_number(is_near, element.assuming(0, first.low), last)
    }

    /// Whether `element` lies in the tail, and is not the one that `held` names.
    fn misses(&mut self, pointer: &Pointer, object: &Object, element: Number, held: Var) -> Term {
        let instance = self.instance_index(pointer, object);
        let held = self.out.element(held, instance);
        let held = self.out.number(held, true);
        let is_far = self.out.is_between(first_of_tail(object).into(), element, i128::MAX);
        let is_held = self.out.is_equal(held, element);
        let is_other = self.out.terms.not(is_held);
        self.out.terms.and(is_far, is_other)
    }

    fn cells_in_a_row(&self, object: &Object, column: Var) -> u64 {
        self.out.terms[column].ty.length() / (object.plan.instances * object.plan.shape.capacity)
    }

    /// The cell of `column` so many rows before `index`, and what it holds.
    fn cell_before(
        &mut self,
        object: &Object,
        column: Var,
        index: Term,
        rows: usize,
    ) -> (Term, Term) {
        let cells = self.out.terms.position(self.cells_in_a_row(object, column) * rows as u64);
        let index = self.out.terms.binary(Operator::Subtract, index, cells);
        (index, self.out.element(column, index))
    }

    /// What `element` holds in `column`, where its [row](Self::row) has the cell `index`.
    pub(super) fn read_cell(
        &mut self,
        pointer: &Pointer,
        object: &Object,
        column: Var,
        (element, index): (Number, Term),
    ) -> Term {
        let Some(tail) = &object.tail else { return self.out.element(column, index) };
        let is_unknown = self.is_unknown(pointer, object, tail, element);
        self.see(pointer, object, tail, element, is_unknown);
        let mut value = self.remembered(pointer, object, tail, column, (element, index));
        // The next read may change the rows.
        self.out.stabilise([&mut value]);
        value
    }

    /// Whether no row stands for `element`.
    fn is_unknown(
        &mut self,
        pointer: &Pointer,
        object: &Object,
        tail: &Tail,
        element: Number,
    ) -> Term {
        let instance = self.instance_index(pointer, object);
        let is_uniform = self.out.element(tail.is_uniform, instance);
        let is_varied = self.out.terms.not(is_uniform);
        tail.held.iter().chain([&tail.seen]).fold(is_varied, |all, &held| {
            let misses = self.misses(pointer, object, element, held);
            self.out.terms.and(all, misses)
        })
    }

    /// The cell of the row that stands for `element`, if one does.
    fn remembered(
        &mut self,
        pointer: &Pointer,
        object: &Object,
        tail: &Tail,
        column: Var,
        (element, index): (Number, Term),
    ) -> Term {
        let (_, unheld) = self.cell_before(object, column, index, tail.held.len());
        tail.held.iter().enumerate().rev().fold(unheld, |older, (age, &held)| {
            let (misses, (_, own)) = (
                self.misses(pointer, object, element, held),
                self.cell_before(object, column, index, age),
            );
            // A near element misses nothing, and is its own row.
            self.out.terms.select(misses, older, own)
        })
    }

    /// Makes the row before the held ones stand for `element`, if that `is_unknown`.
    fn see(
        &mut self,
        pointer: &Pointer,
        object: &Object,
        tail: &Tail,
        element: Number,
        is_unknown: Term,
    ) {
        let instance = self.instance_index(pointer, object);
        self.when(is_unknown, |this| {
            let first = this.out.literal(first_of_tail(object));
            let row = this.out.nested_index(instance, object.plan.shape.capacity, first);
            for column in object.cells() {
                this.write_cells(column, row, this.cells_in_a_row(object, column), false);
            }
            let seen = this.out.bits(element, this.out.terms[tail.seen].ty.scalar.width());
            this.out.set_element(tail.seen, instance, seen);
        });
    }

    /// Makes the last row hold the element of `hit`, if that lies in the tail, before it is written.
    pub(super) fn claim_tail(&mut self, pointer: &Pointer, object: &Object, hit: &Hit) {
        let Some(tail) = &object.tail else { return };
        let (latest, oldest) = (tail.held[0], tail.held[tail.held.len() - 1]);
        let misses = self.misses(pointer, object, hit.element, latest);
        self.when(misses, |this| {
            let (mut pointer, mut element) = (pointer.clone(), hit.element);
            this.out.stabilise([&mut pointer.tag, &mut element.term]);
            let (instance, capacity) =
                (this.instance_index(&pointer, object), object.plan.shape.capacity);
            let last = this.out.literal(capacity - 1);
            let row = this.out.nested_index(instance, capacity, last);
            for column in object.cells() {
                match tail.held.len() {
                    1 => this.write_cells(column, row, this.cells_in_a_row(object, column), false),
                    _ => this.shift_rows(&pointer, object, tail, column, (element, row)),
                }
            }
            let [evicted, was_uniform, seen] =
                [oldest, tail.is_uniform, tail.seen].map(|part| this.out.element(part, instance));
            let (is_outdated, none) = (
                this.out.terms.equal(seen, evicted),
                this.out.terms.integer(this.out.terms.width(seen), 0),
            );
            let seen = this.out.terms.select(is_outdated, none, seen);
            this.out.set_element(tail.seen, instance, seen);
            let evicts_none = this.out.terms.is(evicted, 0);
            let is_uniform = this.out.terms.and(was_uniform, evicts_none);
            this.out.set_element(tail.is_uniform, instance, is_uniform);
            for pair in tail.held.windows(2).rev() {
                let newer = this.out.element(pair[0], instance);
                this.out.set_element(pair[1], instance, newer);
            }
            let held = this.out.bits(element, this.out.terms[latest].ty.scalar.width());
            this.out.set_element(latest, instance, held);
        });
    }

    /// Makes each row of the tail one older, and fetches `element` into the last.
    fn shift_rows(
        &mut self,
        pointer: &Pointer,
        object: &Object,
        tail: &Tail,
        column: Var,
        (element, last): (Number, Term),
    ) {
        let any = self.out.arbitrary(&object.plan.name, self.out.terms[column].ty.scalar);
        let (is_unknown, known) = (
            self.is_unknown(pointer, object, tail, element),
            self.remembered(pointer, object, tail, column, (element, last)),
        );
        let mut fetched = self.out.terms.select(is_unknown, any, known);
        self.out.stabilise([&mut fetched]);
        for age in (1..tail.held.len()).rev() {
            let [(older, _), (_, newer)] =
                [age, age - 1].map(|rows| self.cell_before(object, column, last, rows));
            self.out.set_element(column, older, newer);
        }
        self.out.set_element(column, last, fetched);
    }
}

fn first_of_tail(object: &Object) -> u64 {
    object.plan.shape.capacity - object.plan.shape.tail - 1
}
