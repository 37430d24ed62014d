//! The `core` variables that an object is made of.

use super::Lowering;
use super::number::Number;
use super::pointer::Pointer;
use super::tail::Tail;
use crate::mir::analysis::layouts::{Extent, Plan, Storage};
use crate::mir::analysis::leaves::{Cell, Leaf};
use crate::mir::analysis::targets::Targets;
use crate::mir::unsigned_bits;
use ir_specs::mir::{Lifetime, Property, Site, SiteId};
use ir_specs::term::{INDEX_WIDTH, Term, Var};
use ir_specs::value::{Scalar, Type};
use ir_specs::word::Operator;
use std::collections::BTreeMap;
use std::rc::Rc;

/// All instances of a site. Each variable beside the columns has an element for each instance.
pub(super) struct Object<'a> {
    pub id: SiteId,
    pub plan: &'a Plan,
    pub columns: Vec<Column<'a>>,
    /// For each extent that is not fixed, its value.
    pub extents: Vec<Option<Var>>,
    pub alive: Option<Var>,
    /// For each epoch that is asked about, whether it has been made in that.
    pub recent: BTreeMap<u32, Var>,
    /// Where it is exposed. It is zero until the instance is made.
    pub address: Option<Var>,
    pub tail: Option<Tail>,
    /// For blocks on the frames of a recursion, the depth of the activation that made each.
    pub owner: Option<Var>,
    /// How many instances of a pool have been handed out.
    pub used: Option<Var>,
}

/// One leaf of all elements of all instances.
pub(super) struct Column<'a> {
    pub leaf: &'a Leaf,
    /// The integers, or the offsets of pointers that need one.
    pub data: Option<Var>,
    pub tag: Option<Var>,
    pub targets: Rc<Targets>,
}

impl Object<'_> {
    /// Those that hold what the program has written.
    pub(super) fn cells(&self) -> impl Iterator<Item = Var> {
        self.columns.iter().flat_map(|column| [column.data, column.tag]).flatten()
    }

    /// Those that say what its bytes are.
    pub(super) fn contents(&self) -> impl Iterator<Item = Var> {
        self.cells().chain(self.tail.iter().flat_map(Tail::variables))
    }

    /// Those that a new life starts afresh.
    pub(super) fn variables(&self) -> impl Iterator<Item = Var> {
        let others = self.extents.iter().copied().chain([self.alive, self.address]);
        self.contents().chain(others.flatten())
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn object(&mut self, id: SiteId) -> Rc<Object<'a>> {
        if let Some(object) = &self.objects[id] {
            return object.clone();
        }
        let object = Rc::new(self.declare_object(id));
        if self.program[id].lifetime == Lifetime::Temporary {
            object.variables().for_each(|part| self.out.history.variables[part].born = u64::MAX);
        }
        self.objects[id].insert(object).clone()
    }

    fn declare_object(&mut self, id: SiteId) -> Object<'a> {
        let (plan, site) = (&self.layouts.plans[id], &self.program[id]);
        plan.shape.refusal.iter().for_each(|refusal| self.out.refuse(refusal.clone()));
        let instances = Vec::from_iter((plan.storage != Storage::Single).then_some(plan.instances));
        let bookkeeping = |this: &mut Self, name: &str, scalar: Scalar, declared| {
            let ty = Type { scalar, dimensions: instances.clone() };
            this.out.global(&format!("{}.{name}", plan.name), ty, declared)
        };
        let counter = |this: &mut Self, name: &str, most: u64| {
            bookkeeping(this, name, Scalar::Signed(this.out.width_for(0, most.into())), None)
        };
        let extents = (plan.shape.extents.iter())
            .map(|&extent| {
                if let Extent::UpTo(most) = extent {
                    Some(counter(self, "length", most))
                } else {
                    None
                }
            })
            .collect();
        let tail = (plan.shape.tail > 0).then(|| Tail {
            held: (0..plan.shape.tail)
                .map(|_| counter(self, "tail", plan.shape.extents[0].most()))
                .collect(),
            is_uniform: bookkeeping(self, "uniform", Scalar::Bool, None),
            seen: counter(self, "seen", plan.shape.extents[0].most()),
        });
        let is_pool = matches!(plan.storage, Storage::Pool { .. });
        let is_owned = is_pool && plan.is_mortal && site.is_block && site.census().is_recursive;
        let owner =
            self.program.depth.filter(|_| is_owned).map(|most| counter(self, "owner", most.into()));
        let alive = plan.is_mortal.then(|| bookkeeping(self, "alive", Scalar::Bool, None));
        let epochs = self.pointers.objects[id].epochs.iter();
        let recent =
            epochs.map(|&epoch| (epoch, bookkeeping(self, "recent", Scalar::Bool, None))).collect();
        let address = self.pointers.exposed.contains(&id).then(|| {
            bookkeeping(
                self,
                "address",
                Scalar::Unsigned(self.program.pointer_bits()),
                Some(site.span),
            )
        });
        let used = is_pool.then(|| {
            let scalar = Scalar::Unsigned(unsigned_bits(plan.instances));
            self.out.global(&format!("{}.used", plan.name), scalar, None)
        });
        let fixed: Vec<u64> = plan.shape.extents.iter().map(|extent| extent.most()).collect();
        let is_as_declared = fixed.iter().try_fold(1u64, |all, &one| all.checked_mul(one))
            == Some(plan.shape.capacity);
        let rows = match plan.shape.capacity {
            _ if is_as_declared && !site.is_block => fixed,
            1 => Vec::new(),
            capacity => vec![capacity],
        };
        let outer = [instances, rows].concat();
        let columns =
            plan.shape.leaves.iter().map(|leaf| self.declare_column(id, leaf, &outer)).collect();
        Object { id, plan, columns, extents, alive, recent, address, tail, owner, used }
    }

    fn declare_column(&mut self, id: SiteId, leaf: &'a Leaf, outer: &[u64]) -> Column<'a> {
        let (plan, site) = (&self.layouts.plans[id], &self.program[id]);
        let inner = leaf.dimensions.iter().map(|dimension| dimension.count);
        let dimensions: Vec<u64> = outer.iter().copied().chain(inner).collect();
        let declare = |this: &mut Self, suffix: &str, scalar: Scalar| {
            let (name, ty) = (
                format!("{}{}{suffix}", plan.name, leaf.path),
                Type { scalar, dimensions: dimensions.clone() },
            );
            this.out.global(&name, ty, (!site.is_hidden).then_some(site.span))
        };
        if let Cell::Integer(scalar) = leaf.cell {
            return Column {
                leaf,
                data: Some(declare(self, "", scalar)),
                tag: None,
                targets: Rc::default(),
            };
        }
        let mut targets = self.pointers.contents(id, plan.shape.footprint(leaf));
        if leaf.cell == Cell::Mixed {
            targets.absorb(&Targets::integers());
        }
        let tag = (!targets.objects.is_empty())
            .then(|| declare(self, "", Scalar::Unsigned(self.tag_bits)));
        let data =
            self.offset_bits(&targets).map(|bits| declare(self, ".offset", Scalar::Signed(bits)));
        Column { leaf, data, tag, targets: targets.into() }
    }

    /// Which instance of `object` a pointer into it means, as an index.
    pub(super) fn instance_index(&mut self, pointer: &Pointer, object: &Object) -> Term {
        if object.plan.instances == 1 {
            return self.out.terms.position(0);
        }
        let instance = self.out.terms.offset(pointer.tag, -i128::from(object.plan.first_tag));
        self.out.terms.resize(instance, INDEX_WIDTH, false)
    }

    /// The extent at `position` of the instance that a pointer into `object` means.
    pub(super) fn extent(&mut self, pointer: &Pointer, object: &Object, position: usize) -> Number {
        let most = object.plan.shape.extents[position].most();
        let Some(variable) = object.extents[position] else { return self.out.literal(most) };
        let instance = self.instance_index(pointer, object);
        Number { term: self.out.element(variable, instance), low: 0, high: most.into() }
    }

    /// The size of that instance, in grains.
    pub(super) fn grains(&mut self, pointer: &Pointer, object: &Object) -> Number {
        let one = self.out.literal(1);
        (0..object.extents.len()).fold(one, |product, position| {
            let extent = self.extent(pointer, object, position);
            self.out.exactly(Operator::Multiply, product, extent)
        })
    }

    /// What `measure` says of the object that `pointer` points into, and zero if there is none.
    pub(super) fn measure(
        &mut self,
        pointer: &Pointer,
        measure: impl Fn(&mut Self, &Object) -> Number,
    ) -> Number {
        let mut result = pointer.targets.may_be_invalid().then(|| self.out.literal(0));
        for &id in pointer.targets.objects.keys().rev() {
            let object = self.object(id);
            let (is_it, size) = (self.points_into(pointer, id), measure(self, &object));
            result = Some(result.map_or(size, |other| self.out.choose_number(is_it, size, other)));
        }
        result.unwrap_or_else(|| self.out.literal(0))
    }

    /// The size of the object under `pointer`, in `unit`s.
    pub(super) fn size(&mut self, mut pointer: Pointer, unit: u64) -> Number {
        Rc::make_mut(&mut pointer.targets).null = false;
        self.measure(&pointer, |this, object| this.size_of(&pointer, object, unit))
    }

    pub(super) fn size_of(&mut self, pointer: &Pointer, object: &Object, unit: u64) -> Number {
        let (grain, grains) = (object.plan.shape.grain, self.grains(pointer, object));
        if grain.is_multiple_of(unit) {
            return self.out.scaled(grains, grain / unit);
        }
        let bytes = self.out.scaled(grains, grain);
        self.out.divided(bytes, unit).0
    }

    pub(super) fn is_alive(&mut self, pointer: &Pointer, object: &Object) -> Term {
        let Some(alive) = object.alive else { return self.out.terms.truth(true) };
        let instance = self.instance_index(pointer, object);
        self.out.element(alive, instance)
    }

    /// The targets of `pointer` that `is_wanted` accepts, each with when it is the one.
    pub(super) fn targets(
        &mut self,
        pointer: &Pointer,
        is_wanted: impl Fn(&Site) -> bool,
    ) -> Vec<(Term, Rc<Object<'a>>)> {
        let mut objects = Vec::new();
        for &id in pointer.targets.objects.keys().filter(|&&id| is_wanted(&self.program[id])) {
            let is_it = self.points_into(pointer, id);
            if self.out.terms.as_truth(is_it) != Some(false) {
                objects.push((is_it, self.object(id)));
            }
        }
        objects
    }

    pub(super) fn data_objects(&mut self, pointer: &Pointer) -> Vec<(Term, Rc<Object<'a>>)> {
        self.targets(pointer, |site| site.can_have(Property::Data))
    }

    /// What `holds` says of the object that `pointer` leads into, if it leads into one.
    pub(super) fn of_its_object(
        &mut self,
        pointer: &Pointer,
        holds: impl Fn(&mut Self, &Object<'a>) -> Term,
    ) -> Term {
        let mut conditions = Vec::new();
        for (is_it, object) in self.data_objects(pointer) {
            let holds = holds(self, &object);
            let is_alone = pointer.targets.objects.len() == 1;
            conditions.push(if is_alone { holds } else { self.out.terms.implies(is_it, holds) });
        }
        self.out.terms.all(conditions)
    }

    pub(super) fn has(&mut self, property: Property, pointer: &Pointer) -> Term {
        let objects = match property {
            Property::Alive => {
                return self.of_its_object(pointer, |this, object| this.is_alive(pointer, object));
            }
            _ => self.targets(pointer, |site| site.can_have(property)),
        };
        if let Property::Recent(epoch) = property {
            let each = objects.into_iter().map(|(is_it, object)| {
                let instance = self.instance_index(pointer, &object);
                let is_recent = self.out.element(object.recent[&epoch], instance);
                self.out.terms.and(is_it, is_recent)
            });
            let each: Vec<Term> = each.collect();
            return self.out.terms.any(each);
        }
        let is_one = if objects.len() < pointer.targets.objects.len() || objects.is_empty() {
            self.out.terms.any(objects.into_iter().map(|(is_it, _)| is_it))
        } else {
            let is_elsewhere = self.has_no_object(pointer);
            self.out.terms.not(is_elsewhere)
        };
        let excess = match property {
            Property::Block => pointer.offset,
            Property::Aligned(bytes) if !pointer.targets.unit.is_multiple_of(bytes) => {
                let offset = self.offset_in(pointer, 1);
                self.out.wrapped(offset, bytes.ilog2())
            }
            _ => return is_one,
        };
        let is_start = self.out.is_zero(excess);
        self.out.terms.and(is_one, is_start)
    }
}
