//! The start and the end of an object's life.

use super::{Location, Object, Pointer};
use crate::ast::Lowering;
use crate::ast::analysis::plan::{Extent, Storage};
use crate::ast::analysis::points_to::allocation_source;
use crate::ast::analysis::targets::{ObjectId, Source, Targets};
use crate::ast::number::{Number, range_of, unsigned_bits};
use ir_specs::ast::{ExprId, Length, VariableId};
use ir_specs::origin::{CheckKind, Event, Limit};
use ir_specs::source::Span;
use ir_specs::term::{Node, Term, Terms, Var};
use ir_specs::value::Scalar;
use ir_specs::word::Operator;
use std::ops::Range;

impl Lowering<'_> {
    /// The instance of `id` that belongs to the current activation.
    pub(super) fn own_instance(&mut self, id: ObjectId) -> Pointer {
        let first = self.start_of(id);
        match self.analysis.plans[id].storage {
            Storage::Single => first,
            Storage::Stacked => {
                let depth =
                    self.frame().context.depth.expect("only a recursion has stacked objects");
                let depth = self.number(depth, false);
                self.instance(id, depth)
            }
            Storage::Pool { .. } => {
                let tag = self.instance_tag(id);
                Pointer { tag: self.terms.variable(tag), ..first }
            }
        }
    }

    fn instance_tag(&mut self, id: ObjectId) -> Var {
        if let Some(&tag) = self.frame().instances.get(&id) {
            return tag;
        }
        let name = format!("{}.instance", self.analysis.plans[id].name);
        let tag = self.local(&name, Scalar::Unsigned(self.tag_bits), None);
        self.frame_mut().instances.insert(id, tag);
        tag
    }

    /// At the start of an activation, it has no instances from pools.
    pub(in crate::ast) fn clear_instances(&mut self) {
        for id in self.frame().mortals.clone() {
            if let Storage::Pool { .. } = self.analysis.plans[id].storage {
                let tag = self.instance_tag(id);
                self.assign_integer(tag, 0);
            }
        }
    }

    /// Starts the life of a variable in memory, without giving it a value.
    pub(in crate::ast) fn begin_variable(&mut self, variable: VariableId) -> Location {
        let object = self.object(self.analysis.pointers.object(Source::Variable(variable)));
        let span = self.program[variable].span;
        let lengths = self.layouts.peel(self.program[variable].ty).0;
        let extents = lengths.into_iter().zip(&object.plan.shape.extents).map(|pair| match pair {
            (Length::Computed(length), Extent::UpTo(_)) => {
                let length = self.integer(length);
                let is_natural = self.is_between(0, length, i128::MAX);
                let is_defined = self.require(
                    CheckKind::Bounds,
                    span,
                    "the length of the array is negative",
                    is_natural,
                );
                let none = self.literal(0);
                self.choose_number(is_defined, length.assuming(0, i128::MAX), none)
            }
            (_, extent) => self.literal(extent.most()),
        });
        let extents = extents.collect();
        let pointer = self.begin(&object, extents, span);
        for part in object.variables() {
            self.history.variables[part].declared = self.history.clock;
        }
        self.trusted(pointer)
    }

    pub(in crate::ast) fn allocate(
        &mut self,
        site: ExprId,
        count: ExprId,
        zeroed: bool,
    ) -> Pointer {
        let object =
            self.object(self.analysis.pointers.object(allocation_source(self.layouts, site)));
        let (span, ty) = (self.program[site].span, self.program[count].ty);
        if self.layouts.bytes(self.layouts.pointee(site)).is_none() {
            self.unsupported(span, "an allocation of variable-length arrays");
        }
        let count = self.value(count);
        let is_unsigned = self.layouts.scalar(ty).is_some_and(|scalar| !scalar.is_signed());
        let product = count.terms().first().copied().filter(|_| is_unsigned);
        let count = match product.filter(|&bits| range_of(&self.terms, bits, false).is_none()) {
            // Any count this large exceeds every capacity, so its exact value does not matter.
            Some(bits) => {
                let most = self.terms.integer(self.terms.width(bits), u64::MAX.into());
                let is_huge = self.terms.less(false, most, bits);
                let capped = self.terms.select(is_huge, most, bits);
                let capped = self.terms.extract(capped, 0, u64::BITS);
                self.number(capped, false)
            }
            None => self.number_of(count, ty),
        };
        let grains = match object.plan.shape.extents[0] {
            Extent::Fixed(grains) => self.literal(grains),
            Extent::UpTo(_) => self.count_in_grains(&object, count, product),
        };
        let pointer = self.begin(&object, vec![grains], span);
        self.initialise(&object, &pointer, zeroed, object.used.is_some());
        pointer
    }

    /// Turns the count of an allocation, whose bits are `product` if it is unsigned, into grains.
    fn count_in_grains(&mut self, object: &Object, count: Number, product: Option<Term>) -> Number {
        let shape = &object.plan.shape;
        // `n * sizeof(T)` is just `n`.
        if let Some((factor, size, divisor)) =
            product.and_then(|term| as_product(&self.terms, term))
            && let Some(bytes) = (size / divisor).checked_mul(shape.counted_bytes)
            && size.is_multiple_of(divisor)
            && bytes.is_multiple_of(shape.grain)
        {
            let factor = self.number(factor, false);
            return self.scaled(factor, bytes / shape.grain);
        }
        if shape.counted_bytes.is_multiple_of(shape.grain) {
            return self.scaled(count, shape.counted_bytes / shape.grain);
        }
        let bytes = self.scaled(count, shape.counted_bytes);
        self.divided(bytes, shape.grain).0
    }

    fn begin(&mut self, object: &Object, mut extents: Vec<Number>, span: Span) -> Pointer {
        let (plan, mark) = (object.plan, self.mark());
        if !plan.shape.is_fixed() {
            self.check_length(object, &extents, span);
        }
        let pointer = match object.used {
            Some(used) => self.next_instance(object, used, span),
            None => self.own_instance(object.id),
        };
        let instance = self.instance_index(&pointer, object);
        for (extent, variable) in extents.iter_mut().zip(&object.extents) {
            if let &Some(variable) = variable {
                self.hold(mark, [&mut extent.term]);
                let length = self.bits(*extent, self.terms[variable].ty.scalar.width());
                self.set_element(variable, instance, length);
            }
        }
        self.set_alive(&pointer, object, true);
        pointer
    }

    fn check_length(&mut self, object: &Object, extents: &[Number], span: Span) {
        let (shape, mut product, mut conditions) =
            (&object.plan.shape, self.literal(1), Vec::new());
        for (&extent, planned) in extents.iter().zip(&shape.extents) {
            // The count is not negative, as the front end has seen to.
            let extent = extent.assuming(0, i128::MAX);
            conditions.push(self.is_between(0, extent, planned.most().into()));
            product = self.times(product, extent.assuming(0, planned.most().into()));
        }
        conditions.push(self.is_between(0, product, shape.most_grains().into()));
        let fits = self.terms.all(conditions);
        self.origins.bounds.object_length = Some(self.settings.capacity.object_length);
        let message = format!("`{}` is longer than the model allows", object.plan.name);
        self.check(Event::Limit(Limit::ObjectLength), span, &message, fits);
    }

    fn next_instance(&mut self, object: &Object, used: Var, span: Span) -> Pointer {
        let count = self.terms.variable(used);
        let count = self.number(count, false);
        if object.plan.storage == (Storage::Pool { may_run_out: true }) {
            self.origins.bounds.heap_objects = Some(self.settings.capacity.heap_objects);
            let has_room = self.is_between(0, count, (object.plan.instances - 1).into());
            let message = format!("the model has no room for another `{}`", object.plan.name);
            self.check(Event::Limit(Limit::HeapObjects), span, &message, has_room);
        }
        let pointer = self.instance(object.id, count);
        let tag = match object.plan.home {
            Some(_) if !object.plan.piles_up => self.instance_tag(object.id),
            _ => self.local("new", Scalar::Unsigned(self.tag_bits), None),
        };
        self.assign(tag, pointer.tag);
        self.increase(used, 1);
        Pointer { tag: self.terms.variable(tag), ..pointer }
    }

    fn set_alive(&mut self, pointer: &Pointer, object: &Object, is_alive: bool) {
        if let Some(alive) = object.alive {
            let (instance, is_alive) =
                (self.instance_index(pointer, object), self.terms.truth(is_alive));
            self.set_element(alive, instance, is_alive);
        }
    }

    /// Makes the whole object at `location` zero, or arbitrary.
    pub(in crate::ast) fn initialise_all(&mut self, location: &Location, zeroed: bool) {
        for (_, object) in self.data_objects(&location.pointer) {
            self.initialise(&object, &location.pointer, zeroed, false);
        }
    }

    /// `is_fresh` says that this instance and all later ones have never been written.
    fn initialise(&mut self, object: &Object, pointer: &Pointer, zeroed: bool, is_fresh: bool) {
        let instance = self.instance_index(pointer, object);
        let data = object.columns.iter().map(|column| (column.data, zeroed));
        let tags = object.columns.iter().map(|column| (column.tag, true));
        for (variable, zeroed) in
            data.chain(tags).filter_map(|(variable, zeroed)| Some((variable?, zeroed)))
        {
            let ty = self.terms[variable].ty.clone();
            let (cells, zero) =
                (ty.length() / object.plan.instances, self.terms.integer(ty.scalar.width(), 0));
            match (object.plan.instances, zeroed) {
                (1, true) => self.fill(variable, zero),
                (1, false) => self.havoc(variable),
                (_, true) if is_fresh => {}
                (_, false) if is_fresh && cells > 1 => {
                    let is_first = self.terms.is(instance, 0);
                    self.when(is_first, |this| this.havoc(variable));
                }
                _ => {
                    let cells_of_one = self.literal(cells);
                    self.repeat(cells_of_one, |this, cell| {
                        let index = this.nested_index(instance, cells, cell);
                        let value = if zeroed { zero } else { this.arbitrary_cell(variable) };
                        this.set_element(variable, index, value);
                    });
                }
            }
        }
    }

    fn arbitrary_cell(&mut self, column: Var) -> Term {
        let (name, scalar) = (self.terms[column].name.clone(), self.terms[column].ty.scalar);
        let cell = self.local(&name, scalar, None);
        self.havoc(cell);
        self.terms.variable(cell)
    }

    pub(in crate::ast) fn havoc_all_instances(&mut self, id: ObjectId) {
        let object = self.object(id);
        object.columns.iter().filter_map(|column| column.data).for_each(|data| self.havoc(data));
    }

    /// Records the death of the current activation's objects whose scope `ends`.
    pub(in crate::ast) fn end_lives(&mut self, ends: impl Fn(&Range<u32>) -> bool) {
        for id in self.frame().mortals.clone() {
            let plan = &self.analysis.plans[id];
            if !plan.home.as_ref().is_some_and(|(_, scope)| ends(scope)) {
                continue;
            }
            let object = self.object(id);
            if !plan.piles_up {
                let mut pointer = self.own_instance(id);
                if let Storage::Pool { .. } = plan.storage {
                    pointer.targets = Targets::start_of(id).with(&Targets::null()).into();
                }
                let has_begun = self.points_into(&pointer, id);
                self.when(has_begun, |this| this.set_alive(&pointer, &object, false));
            } else if self.frame().context.depth.is_some() {
                self.unsupported(plan.span, "`alloca` in a loop of a recursive function");
            } else {
                let dead = self.terms.truth(false);
                object.alive.into_iter().for_each(|alive| self.fill(alive, dead));
            }
        }
    }

    pub(in crate::ast) fn free(&mut self, pointer: ExprId, span: Span) {
        let pointer = self.pointer(pointer);
        let mut blocks = self.data_objects(&pointer);
        blocks.retain(|(_, object)| object.plan.is_heap);
        let is_block =
            self.points_into_one_of(&pointer, blocks.iter().map(|block| block.0).collect());
        let is_start = self.is_zero(pointer.offset);
        let (is_block, is_null) = (self.terms.and(is_block, is_start), self.is_null(&pointer));
        let is_accepted = self.terms.or(is_null, is_block);
        let message = "the pointer that is freed is not the start of an allocated block";
        self.require(CheckKind::Pointer, span, message, is_accepted);
        let mut is_alive = Vec::new();
        for (is_it, object) in &blocks {
            let alive = self.is_alive(&pointer, object);
            is_alive.push(self.terms.implies(*is_it, alive));
        }
        let is_alive = self.terms.all(is_alive);
        self.require(CheckKind::Pointer, span, "the block has been freed before", is_alive);
        for (is_it, object) in blocks {
            let is_freed = self.terms.and(is_it, is_start);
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
