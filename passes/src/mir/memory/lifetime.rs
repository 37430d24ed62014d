//! The start and the end of an object's life.

use super::Lowering;
use super::number::{Number, range_of};
use super::object::Object;
use super::pointer::Pointer;
use super::register::Value;
use crate::mir::analysis::layouts::{Extent, Storage};
use crate::mir::unsigned_bits;
use ir_specs::mir::{self, Allocate, Contents, Expr, Lifetime, SiteId};
use ir_specs::origin::{Check, Event, Limit};
use ir_specs::term::{Node, Term, Terms, Var};
use ir_specs::value::Scalar;
use ir_specs::word::Operator;
use std::rc::Rc;

impl<'a> Lowering<'a> {
    pub(super) fn allocate(&mut self, allocate: &Allocate) {
        let (object, site) = (self.object(allocate.site), &self.program[allocate.site]);
        let (plan, depth) = (object.plan, allocate.depth.map(|depth| self.integer(depth)));
        self.note_allocation(site);
        let planned = plan.shape.extents.iter().zip(&allocate.extents);
        let extents = planned.map(|(&planned, &given)| match planned {
            Extent::Fixed(extent) => self.out.literal(extent),
            Extent::UpTo(_) if site.is_block => self.grains_for(&object, given),
            Extent::UpTo(_) => self.integer(given).assuming(0, i128::MAX),
        });
        let (extents, mark): (Vec<Number>, _) = (extents.collect(), self.out.mark());
        if !plan.shape.is_fixed() {
            self.check_length(&object, &extents);
        } else if site.is_growing {
            self.out.origins.bounds.object_length = Some(self.settings.capacity.object_length);
        }
        let instance = match (object.used, depth) {
            (Some(used), _) => self.next_instance(&object, used),
            (None, Some(depth)) if plan.storage == Storage::Stacked => depth,
            _ => self.out.literal(0),
        };
        let pointer = self.instance(object.id, instance);
        self.set(allocate.into, Value::Pointer(pointer.clone()));
        let Value::Pointer(Pointer { tag, .. }) = self.home(allocate.into) else {
            unreachable!("it is one")
        };
        let pointer = Pointer { tag, ..pointer };
        object.used.into_iter().for_each(|used| self.out.increase(used, 1));
        let instance = self.instance_index(&pointer, &object);
        let zero = self.out.literal(0);
        let extents = extents.into_iter().zip(object.extents.iter().copied());
        for (mut value, variable) in extents.chain([(depth.unwrap_or(zero), object.owner)]) {
            if let Some(variable) = variable {
                self.out.hold(mark, [&mut value.term]);
                let bits = self.out.bits(value, self.out.terms[variable].ty.scalar.width());
                self.out.set_element(variable, instance, bits);
            }
        }
        self.place(&object, &pointer);
        self.set_alive(&pointer, &object, true);
        for &recent in object.recent.values() {
            let yes = self.out.terms.truth(true);
            self.out.set_element(recent, instance, yes);
        }
        self.initialise(&object, &pointer, allocate.contents, object.used.is_some());
        if site.lifetime.is_local() {
            self.note_born(&object);
        }
    }

    pub(super) fn reset(&mut self, pointer: Expr, contents: Contents) {
        self.overwrite(pointer, contents).iter().for_each(|object| self.note_born(object));
    }

    /// Gives the objects that `pointer` may lead into.
    pub(super) fn overwrite(&mut self, pointer: Expr, contents: Contents) -> Vec<Rc<Object<'a>>> {
        let mut pointer = self.pointer(pointer);
        self.out.stabilise(pointer.terms_mut());
        let (conditions, objects): (Vec<_>, Vec<_>) =
            self.data_objects(&pointer).into_iter().unzip();
        for (is_it, object) in conditions.into_iter().zip(&objects) {
            self.when(is_it, |this| this.initialise(object, &pointer, contents, false));
        }
        objects
    }

    pub(super) fn begin_epoch(&mut self, epoch: u32) {
        for (site, _) in
            self.pointers.objects.iter().filter(|(_, usage)| usage.epochs.contains(&epoch))
        {
            let (object, no) = (self.object(site), self.out.terms.truth(false));
            self.out.fill(object.recent[&epoch], no);
        }
    }

    fn note_born(&mut self, object: &Object) {
        for part in object.variables() {
            let born = &mut self.out.history.variables[part].born;
            *born = self.out.history.clock.max(*born);
        }
    }

    /// Turns the count of a block into grains.
    fn grains_for(&mut self, object: &Object, count: Expr) -> Number {
        let (grain, unit) = (object.plan.shape.grain, self.program.unit(object.id));
        let is_unsigned = matches!(self.program[count].ty, mir::Type::Scalar(Scalar::Unsigned(_)));
        let product = is_unsigned.then(|| self.scalar(count));
        // `n * sizeof(T)` is just `n`.
        if let Some((factor, size, divisor)) =
            product.and_then(|term| as_product(&self.out.terms, term))
            && let Some(bytes) = (size / divisor).checked_mul(unit)
            && size.is_multiple_of(divisor)
            && bytes.is_multiple_of(grain)
        {
            let factor = self.out.number(factor, false);
            return self.out.scaled(factor, bytes / grain);
        }
        let count = match product {
            // Any count this large exceeds every capacity, so its exact value does not matter.
            Some(bits) if range_of(&self.out.terms, bits, false).is_none() => {
                let most = self.out.terms.integer(self.out.terms.width(bits), u64::MAX.into());
                let is_huge = self.out.terms.less(false, most, bits);
                let capped = self.out.terms.select(is_huge, most, bits);
                let capped = self.out.terms.extract(capped, 0, u64::BITS);
                self.out.number(capped, false)
            }
            Some(bits) => self.out.number(bits, false),
            None => self.integer(count),
        };
        if unit.is_multiple_of(grain) {
            return self.out.scaled(count, unit / grain);
        }
        let bytes = self.out.scaled(count, unit);
        self.out.divided(bytes, grain).0
    }

    fn check_length(&mut self, object: &Object, extents: &[Number]) {
        let (shape, mut product, mut conditions) =
            (&object.plan.shape, self.out.literal(1), Vec::new());
        for (&extent, planned) in extents.iter().zip(&shape.extents) {
            // The count is not negative, as the front end has seen to.
            let extent = extent.assuming(0, i128::MAX);
            conditions.push(self.out.is_between(0, extent, planned.most().into()));
            product = self.out.times(product, extent.assuming(0, planned.most().into()));
        }
        conditions.push(self.out.is_between(0, product, shape.most_grains().into()));
        let fits = self.out.terms.all(conditions);
        self.out.origins.bounds.object_length = Some(self.settings.capacity.object_length);
        let message = format!("`{}` is longer than the model allows", object.plan.name);
        self.check_limit(Limit::ObjectLength, object, message, fits);
    }

    fn next_instance(&mut self, object: &Object, used: Var) -> Number {
        let count = self.out.terms.variable(used);
        let count = self.out.number(count, false);
        if object.plan.storage == (Storage::Pool { may_run_out: true }) {
            self.out.origins.bounds.heap_objects = Some(self.settings.capacity.heap_objects);
            let has_room = self.out.is_between(0, count, (object.plan.instances - 1).into());
            let message = format!("the model has no room for another `{}`", object.plan.name);
            self.check_limit(Limit::HeapObjects, object, message, has_room);
        }
        count
    }

    fn check_limit(&mut self, limit: Limit, object: &Object, message: String, holds: Term) {
        let span = self.program[object.id].span;
        self.out.check(&Check { event: Event::Limit(limit), span, message }, holds);
    }

    fn set_alive(&mut self, pointer: &Pointer, object: &Object, is_alive: bool) {
        if let Some(alive) = object.alive {
            let (instance, is_alive) =
                (self.instance_index(pointer, object), self.out.terms.truth(is_alive));
            self.out.set_element(alive, instance, is_alive);
        }
    }

    /// `is_fresh` says that this instance and all later ones have never been written.
    fn initialise(
        &mut self,
        object: &Object,
        pointer: &Pointer,
        contents: Contents,
        is_fresh: bool,
    ) {
        let instance = self.instance_index(pointer, object);
        self.restart_tail(object, instance, contents == Contents::Zero);
        if contents == Contents::Unset {
            return;
        }
        let is_typed = self.program[object.id].is_typed;
        let is_zero = |holds_pointers| contents == Contents::Zero || is_typed && holds_pointers;
        let data = object
            .columns
            .iter()
            .map(|column| (column.data, is_zero(column.leaf.holds_pointers())));
        let tags = object.columns.iter().map(|column| (column.tag, true));
        for (variable, zeroed) in
            data.chain(tags).filter_map(|(variable, zeroed)| Some((variable?, zeroed)))
        {
            let ty = &self.out.terms[variable].ty;
            let (cells, width) = (ty.length() / object.plan.instances, ty.scalar.width());
            match (object.plan.instances, zeroed) {
                (1, true) => {
                    let zero = self.out.terms.integer(width, 0);
                    self.out.fill(variable, zero);
                }
                (1, false) => _ = self.out.havoc(variable),
                (_, true) if is_fresh => {}
                (_, false) if is_fresh && cells > 1 => {
                    let is_first = self.out.terms.is(instance, 0);
                    self.when(is_first, |this| _ = this.out.havoc(variable));
                }
                _ => self.write_cells(variable, instance, cells, zeroed),
            }
        }
        if let Contents::Arbitrary(input) = contents {
            let mark = self.out.leave_mark(format!("{}_filled", object.plan.name));
            self.replay.note_contents(mark, input, object, instance);
        }
    }

    /// Makes the `row` of a column, which has so many `cells`, zero or else arbitrary.
    pub(super) fn write_cells(&mut self, column: Var, row: Term, cells: u64, zeroed: bool) {
        let (name, scalar) =
            (self.out.terms[column].name.clone(), self.out.terms[column].ty.scalar);
        let count = self.out.literal(cells);
        self.repeat(count, |this, cell| {
            let index = this.out.nested_index(row, cells, cell);
            let value = if zeroed {
                this.out.terms.integer(scalar.width(), 0)
            } else {
                this.out.arbitrary(&name, scalar)
            };
            this.out.set_element(column, index, value);
        });
    }

    /// Visits each instance that may have been made.
    pub(super) fn for_each_instance(
        &mut self,
        object: &Object,
        visit: impl Fn(&mut Self, Pointer),
    ) {
        let count = self.instances_made(object, super::builder::ROUNDS_UNROLLED);
        self.repeat(count, |this, instance| {
            let pointer = this.instance(object.id, instance);
            visit(this, pointer);
        });
    }

    /// No further instance has been made. It is a constant if there is room for only `few`.
    pub(super) fn instances_made(&mut self, object: &Object, few: i128) -> Number {
        let all = object.plan.instances;
        let Some(used) = object.used.filter(|_| i128::from(all) > few) else {
            return self.out.literal(all);
        };
        let used = self.out.terms.variable(used);
        self.out.number(used, false).assuming(0, all.into())
    }

    pub(super) fn release(&mut self, pointer: Expr) {
        let pointer = self.pointer(pointer);
        if pointer.targets.objects.keys().any(|&site| self.layouts.plans[site].is_mortal) {
            for (is_it, object) in self.targets(&pointer, |site| site.lifetime.is_local()) {
                self.when(is_it, |this| this.set_alive(&pointer, &object, false));
            }
        }
    }

    pub(super) fn release_all(&mut self, site: SiteId, depth: Option<Expr>) {
        if !self.layouts.plans[site].is_mortal {
            return;
        }
        let (object, depth) = (self.object(site), depth.map(|depth| self.integer(depth)));
        match (depth, object.owner) {
            (Some(depth), Some(owners)) => self.for_each_instance(&object, |this, pointer| {
                let instance = this.instance_index(&pointer, &object);
                let owner = this.out.element(owners, instance);
                let owner = this.out.number(owner, true);
                let is_own = this.out.is_equal(owner, depth);
                this.when(is_own, |this| this.set_alive(&pointer, &object, false));
            }),
            (Some(depth), None) => {
                let pointer = self.instance(site, depth);
                self.set_alive(&pointer, &object, false);
            }
            (None, _) => {
                let dead = self.out.terms.truth(false);
                object.alive.into_iter().for_each(|alive| self.out.fill(alive, dead));
            }
        }
    }

    pub(super) fn free(&mut self, pointer: Expr) {
        let pointer = self.pointer(pointer);
        let is_start = self.out.is_zero(pointer.offset);
        for (is_it, object) in self.targets(&pointer, |site| site.lifetime == Lifetime::Heap) {
            let is_freed = self.out.terms.and(is_it, is_start);
            self.when(is_freed, |this| this.set_alive(&pointer, &object, false));
        }
    }
}

/// `term` as `factor * size / divisor`, unsigned, where the last two are constants. The product
/// wraps only if the factor was negative, and then both are beyond every limit.
fn as_product(terms: &Terms, term: Term) -> Option<(Term, u64, u64)> {
    let constant = |term: Term| u64::try_from(terms.as_constant(term)?.unsigned()).ok();
    let (product, divisor) = match terms[term] {
        Node::Binary(Operator::UnsignedDivide, product, divisor) => (product, constant(divisor)?),
        Node::Binary(Operator::UnsignedShiftRight, product, count) => {
            (product, 1u64.checked_shl(constant(count)?.try_into().ok()?)?)
        }
        _ => (term, 1),
    };
    let Node::Binary(Operator::Multiply, factor, size) = terms[product] else { return None };
    let (Node::Extend { value, width, .. }, size) = (terms[factor], constant(size)?) else {
        return None;
    };
    let has_room = terms.width(value) + unsigned_bits(size) < width;
    (has_room && divisor > 0).then_some((factor, size, divisor))
}
