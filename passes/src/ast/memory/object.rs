//! The `core` variables that an object is made of.

use super::Pointer;
use crate::ast::Lowering;
use crate::ast::analysis::layout::{Cell, Leaf};
use crate::ast::analysis::plan::{Extent, Plan, Storage};
use crate::ast::analysis::targets::{ObjectId, Source, Targets};
use crate::ast::number::{Number, unsigned_bits};
use ir_specs::core::{Instruction, Kind};
use ir_specs::term::{INDEX_WIDTH, Node, Term, Var};
use ir_specs::value::{Scalar, Type};
use ir_specs::word::Operator;
use std::rc::Rc;

pub(in crate::ast) struct Object<'a> {
    pub id: ObjectId,
    pub plan: &'a Plan,
    pub columns: Vec<Column<'a>>,
    /// For each extent that is not fixed, its value in each instance.
    pub extents: Vec<Option<Var>>,
    pub alive: Option<Var>,
    /// How many instances of a pool have been handed out.
    pub used: Option<Var>,
}

/// One leaf of all elements of all instances.
pub(in crate::ast) struct Column<'a> {
    pub leaf: &'a Leaf,
    /// The integers, or the offsets of pointers that need one.
    pub data: Option<Var>,
    pub tag: Option<Var>,
    pub targets: Rc<Targets>,
}

impl Object<'_> {
    pub(in crate::ast) fn variables(&self) -> Vec<Var> {
        let cells = self.columns.iter().flat_map(|column| [column.data, column.tag]);
        cells.chain(self.extents.iter().copied()).flatten().collect()
    }
}

impl<'a> Lowering<'a> {
    /// The variables of an object, which are declared when it is first needed.
    pub(in crate::ast) fn object(&mut self, id: ObjectId) -> Rc<Object<'a>> {
        if let Some(object) = &self.objects[id] {
            return object.clone();
        }
        let first = self.terms.variables().len();
        let object = Rc::new(self.declare_object(id));
        // It has been there all along, as far as `old` is concerned, unless it holds a result.
        let source = self.analysis.pointers.objects[id].source;
        let declared =
            if matches!(source, Source::Temporary(_) | Source::Result(_)) { u64::MAX } else { 0 };
        for variable in self.terms.variables().keys().skip(first) {
            self.history.variables[variable].declared = declared;
        }
        self.objects[id] = Some(object.clone());
        object
    }

    fn declare_object(&mut self, id: ObjectId) -> Object<'a> {
        let plan = &self.analysis.plans[id];
        plan.shape.refusal.iter().for_each(|refusal| self.refuse(refusal.clone()));
        let instances: Vec<u64> =
            (plan.storage != Storage::Single).then_some(plan.instances).into_iter().collect();
        let bookkeeping = |this: &mut Self, name: &str, scalar: Scalar| {
            let ty = Type { scalar, dimensions: instances.clone() };
            this.global(&format!("{}.{name}", plan.name), ty, None)
        };
        let extents = (plan.shape.extents.iter())
            .map(|&extent| {
                let Extent::UpTo(most) = extent else { return None };
                Some(bookkeeping(self, "length", Scalar::Signed(self.width_for(0, most.into()))))
            })
            .collect();
        let alive = plan.is_mortal.then(|| bookkeeping(self, "alive", Scalar::Bool));
        let usage = &self.analysis.pointers.objects[id];
        let is_counted = matches!(plan.storage, Storage::Pool { .. })
            && !matches!(usage.source, Source::Input(..));
        let used = is_counted.then(|| {
            self.global(
                &format!("{}.used", plan.name),
                Scalar::Unsigned(unsigned_bits(plan.instances)),
                None,
            )
        });
        let fixed: Vec<u64> = plan.shape.extents.iter().map(|extent| extent.most()).collect();
        let is_block = matches!(usage.source, Source::Allocation(_) | Source::Class(_));
        let is_as_declared = fixed.iter().try_fold(1u64, |all, &one| all.checked_mul(one))
            == Some(plan.shape.capacity);
        let rows = match plan.shape.capacity {
            _ if is_as_declared && !is_block => fixed,
            1 => Vec::new(),
            capacity => vec![capacity],
        };
        let outer = [instances, rows].concat();
        let columns =
            plan.shape.leaves.iter().map(|leaf| self.declare_column(id, leaf, &outer)).collect();
        Object { id, plan, columns, extents, alive, used }
    }

    fn declare_column(&mut self, id: ObjectId, leaf: &'a Leaf, outer: &[u64]) -> Column<'a> {
        let plan = &self.analysis.plans[id];
        let inner = leaf.dimensions.iter().map(|dimension| dimension.count);
        let dimensions: Vec<u64> = outer.iter().copied().chain(inner).collect();
        let declare = |this: &mut Self, suffix: &str, scalar: Scalar| {
            let (name, ty) = (
                format!("{}{}{suffix}", plan.name, leaf.path),
                Type { scalar, dimensions: dimensions.clone() },
            );
            this.global(&name, ty, (!plan.is_hidden).then_some(plan.span))
        };
        if let Cell::Integer(scalar) = leaf.cell {
            return Column {
                leaf,
                data: Some(declare(self, "", scalar)),
                tag: None,
                targets: Rc::default(),
            };
        }
        let mut targets = self.analysis.pointers.objects[id].contents(plan.shape.footprint(leaf));
        if leaf.cell == Cell::Mixed {
            targets.absorb(&Targets::integers());
        }
        let tag = (!targets.objects.is_empty())
            .then(|| declare(self, "", Scalar::Unsigned(self.tag_bits)));
        let data =
            self.offset_bits(&targets).map(|bits| declare(self, ".offset", Scalar::Signed(bits)));
        Column { leaf, data, tag, targets: targets.into() }
    }

    /// An element of a variable, which may be a scalar and then is its only one.
    pub(in crate::ast) fn element(&mut self, variable: Var, index: Term) -> Term {
        let whole = self.terms.variable(variable);
        if self.terms[variable].ty.is_array() { self.terms.read(whole, index) } else { whole }
    }

    pub(in crate::ast) fn set_element(&mut self, variable: Var, index: Term, value: Term) {
        if self.terms[variable].ty.is_array() {
            self.emit(Kind::Do(Instruction::Store { array: variable, index, value }));
        } else {
            self.assign(variable, value);
        }
    }

    /// Sets every element of a variable.
    pub(super) fn fill(&mut self, variable: Var, value: Term) {
        let ty = &self.terms[variable].ty;
        let whole = if ty.is_array() {
            self.terms.build(Node::Fill { value, length: ty.length() })
        } else {
            value
        };
        self.assign(variable, whole);
    }

    /// `outer * count + inner`, as an index.
    pub(super) fn nested_index(&mut self, outer: Term, count: u64, inner: Number) -> Term {
        let (count, inner) = (self.terms.position(count), self.bits(inner, INDEX_WIDTH));
        let start = self.terms.binary(Operator::Multiply, outer, count);
        self.terms.binary(Operator::Add, start, inner)
    }

    /// Which instance of `object` a pointer into it means, as an index.
    pub(super) fn instance_index(&mut self, pointer: &Pointer, object: &Object) -> Term {
        if object.plan.instances == 1 {
            return self.terms.position(0);
        }
        let instance = self.terms.offset(pointer.tag, -i128::from(object.plan.first_tag));
        self.terms.resize(instance, INDEX_WIDTH, false)
    }

    /// The extent at `position` of the instance that a pointer into `object` means.
    pub(super) fn extent(&mut self, pointer: &Pointer, object: &Object, position: usize) -> Number {
        let most = object.plan.shape.extents[position].most();
        let Some(variable) = object.extents[position] else { return self.literal(most) };
        let instance = self.instance_index(pointer, object);
        Number { term: self.element(variable, instance), low: 0, high: most.into() }
    }

    /// The size of that instance, in grains.
    pub(super) fn grains(&mut self, pointer: &Pointer, object: &Object) -> Number {
        let one = self.literal(1);
        (0..object.extents.len()).fold(one, |product, position| {
            let extent = self.extent(pointer, object, position);
            self.exactly(Operator::Multiply, product, extent)
        })
    }

    /// What `measure` says of the object that `pointer` points into, and zero if there is none.
    pub(super) fn measure(
        &mut self,
        pointer: &Pointer,
        measure: impl Fn(&mut Self, &Object) -> Number,
    ) -> Number {
        let mut result = pointer.targets.may_be_invalid().then(|| self.literal(0));
        for &id in pointer.targets.objects.keys().rev() {
            let object = self.object(id);
            let (is_it, size) = (self.points_into(pointer, id), measure(self, &object));
            result = Some(result.map_or(size, |other| self.choose_number(is_it, size, other)));
        }
        result.unwrap_or_else(|| self.literal(0))
    }

    /// The `count` that the object under `pointer` was allocated with; outside Java, its bytes.
    pub(in crate::ast) fn allocated_count(&mut self, pointer: &Pointer) -> Number {
        let mut pointer = pointer.clone();
        let is_java = self.program.language == ir_specs::ast::Language::Java;
        // Java has tested for null.
        if is_java {
            Rc::make_mut(&mut pointer.targets).null = false;
        }
        self.measure(&pointer, |this, object| {
            let (shape, grains) = (&object.plan.shape, this.grains(&pointer, object));
            let unit = if is_java { shape.counted_bytes } else { 1 };
            if shape.grain.is_multiple_of(unit) {
                return this.scaled(grains, shape.grain / unit);
            }
            let bytes = this.scaled(grains, shape.grain);
            this.divided(bytes, unit).0
        })
    }
}
