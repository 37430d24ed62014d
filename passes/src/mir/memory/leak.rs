//! The check for allocated blocks that nothing points to when the program ends.
//!
//! A block is lost exactly if some set of blocks lacks it although it holds all that the roots and
//! its own members point to. So the run guesses a set, and fails if the guess is such a set.

use super::Lowering;
use super::number::Number;
use super::object::Object;
use super::pointer::Pointer;
use super::register::Value;
use crate::mir::analysis::targets::Targets;
use indexmap::{IndexMap, IndexSet};
use ir_specs::mir::{Fault, FindLeaks, Lifetime, Scope, SiteId};
use ir_specs::origin::Check;
use ir_specs::term::{INDEX_WIDTH, Term, Var};
use ir_specs::value::Type;

/// Where there is room for more instances or elements, the search visits only those in use.
const FEW: i128 = 64;

/// For each object that the roots may lead to, whether each instance is in the set.
type Guess = IndexMap<SiteId, Var>;

struct Roots {
    pointers: Vec<Pointer>,
    objects: Vec<SiteId>,
}

impl Lowering<'_> {
    pub(super) fn find_leaks(&mut self, search: &FindLeaks) {
        let roots = self.roots(search);
        let mut reachable: IndexSet<SiteId> = roots.objects.iter().copied().collect();
        reachable.extend(roots.pointers.iter().flat_map(|pointer| pointer.targets.objects.keys()));
        let mut next = 0;
        while let Some(&holder) = reachable.get_index(next) {
            reachable.extend(self.pointers.objects[holder].referents());
            next += 1;
        }
        let is_block = |&id: &SiteId| {
            self.program[id].lifetime == Lifetime::Heap
                && !self.pointers.objects[id].extents.is_empty()
        };
        let blocks: Vec<SiteId> = self.program.sites.keys().filter(is_block).collect();
        let guess: Guess = (blocks.iter().filter(|id| reachable.contains(*id)))
            .map(|&id| (id, self.guess_members(id)))
            .collect();
        let is_closed = self.is_closed(&roots, &guess);
        for id in blocks {
            let object = self.object(id);
            let made = self.instances_made(&object, FEW);
            let none_is_left = self.for_all_in_turn(made, |this, instance| {
                let pointer = this.instance(id, instance);
                let alive = this.is_alive(&pointer, &object);
                let is_kept = if guess.contains_key(&id) {
                    this.is_member(&pointer, &guess)
                } else {
                    this.out.terms.truth(false)
                };
                this.out.terms.implies(alive, is_kept)
            });
            let holds = if guess.contains_key(&id) {
                self.out.terms.implies(is_closed, none_is_left)
            } else {
                none_is_left
            };
            let check = if !search.knows_callers {
                Some(Check::unsupported(
                    self.out.span,
                    "leaks at an exit from a recursive or shared function",
                ))
            } else if self.pointers.has_casts_back && self.pointers.exposed.contains(&id) {
                Some(Check::unsupported(
                    self.program[id].span,
                    "leaks of a block whose address may be kept as a number",
                ))
            } else {
                Fault::Leak(id).check(self.program, self.out.span)
            };
            check.into_iter().for_each(|check| self.out.check(&check, holds));
        }
    }

    /// The pointers that the statement names, the globals, and the objects that are not on the heap.
    fn roots(&mut self, search: &FindLeaks) -> Roots {
        let mut pointers: Vec<Pointer> =
            search.roots.iter().map(|&root| self.pointer(root)).collect();
        for (register, targets) in self.pointers.registers.iter() {
            if self.program[register].scope == Scope::Global
                && !targets.objects.is_empty()
                && let Value::Pointer(pointer) = self.home(register)
            {
                pointers.push(pointer);
            }
        }
        let is_root = |&id: &SiteId| {
            !matches!(self.program[id].lifetime, Lifetime::Heap | Lifetime::Temporary)
                && !self.pointers.objects[id].referents().is_empty()
        };
        Roots { pointers, objects: self.program.sites.keys().filter(is_root).collect() }
    }

    fn guess_members(&mut self, id: SiteId) -> Var {
        let object = self.object(id);
        let ty: Type = self.out.terms[object.alive.expect("blocks are watched")].ty.clone();
        let members = self.out.local(&format!("{}.reachable", object.plan.name), ty, None);
        self.out.havoc(members);
        members
    }

    /// Whether the set holds every block that a root or a living member points to.
    fn is_closed(&mut self, roots: &Roots, guess: &Guess) -> Term {
        let mut conditions: Vec<Term> =
            roots.pointers.iter().map(|root| self.is_member(root, guess)).collect();
        for &id in roots.objects.iter().chain(guess.keys()).filter(|_| !guess.is_empty()) {
            let holder = self.object(id);
            let made = self.instances_made(&holder, FEW);
            conditions.push(self.for_all_in_turn(made, |this, instance| {
                let pointer = this.instance(id, instance);
                let counts = [this.is_alive(&pointer, &holder), this.is_member(&pointer, guess)];
                let (counts, leads_inside) =
                    (this.out.terms.all(counts), this.leads_inside(&holder, instance, guess));
                this.out.terms.implies(counts, leads_inside)
            }));
        }
        self.out.terms.all(conditions)
    }

    /// Whether every pointer in one instance of `holder` points to a member, or to no block.
    fn leads_inside(&mut self, holder: &Object, instance: Number, guess: &Guess) -> Term {
        let elements = self.elements_used(holder, instance);
        let (instance, mut conditions) = (self.out.bits(instance, INDEX_WIDTH), Vec::new());
        for column in holder.columns.iter().filter(|column| column.tag.is_some()) {
            let cells = holder.plan.shape.capacity * column.leaf.count();
            let used = self.out.scaled(elements, column.leaf.count());
            conditions.push(self.for_all(used, |this, cell| {
                let index = this.out.nested_index(instance, cells, cell);
                let pointer = this.pointer_in(column, |this, part| this.out.element(part, index));
                let targets = pointer.targets.as_ref().clone().with(&Targets::null());
                this.is_member(&Pointer { targets: targets.into(), ..pointer }, guess)
            }));
        }
        self.out.terms.all(conditions)
    }

    /// No further element of one instance of `holder` has been written.
    fn elements_used(&mut self, holder: &Object, instance: Number) -> Number {
        let shape = &holder.plan.shape;
        if i128::from(shape.capacity) <= FEW {
            return self.out.literal(shape.capacity);
        }
        let pointer = self.instance(holder.id, instance);
        let bytes = self.size_of(&pointer, holder, 1);
        let rounded_up = self.out.plus_constant(bytes, shape.element_bytes - 1);
        self.out.divided(rounded_up, shape.element_bytes).0.assuming(0, shape.capacity.into())
    }

    /// False only if `pointer` points to a block that the set lacks.
    fn is_member(&mut self, pointer: &Pointer, guess: &Guess) -> Term {
        let mut conditions = Vec::new();
        for (is_it, object) in self.data_objects(pointer) {
            if let Some(&members) = guess.get(&object.id) {
                let instance = self.instance_index(pointer, &object);
                let is_member = self.out.element(members, instance);
                conditions.push(self.out.terms.implies(is_it, is_member));
            }
        }
        self.out.terms.all(conditions)
    }
}
