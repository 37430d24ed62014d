//! The check for allocated blocks that nothing points to when the program ends.
//!
//! A block is lost exactly if some set of blocks lacks it although it holds all that the roots and
//! its own members point to. So the run guesses a set, and fails if the guess is such a set.

use super::{Object, Pointer};
use crate::ast::Lowering;
use crate::ast::analysis::targets::{ObjectId, Source, Targets};
use crate::ast::number::Number;
use crate::ast::value::Value;
use indexmap::{IndexMap, IndexSet};
use ir_specs::ast::{self, FunctionId};
use ir_specs::origin::{CheckKind, Event};
use ir_specs::term::{INDEX_WIDTH, Quantifier, Term, Var};
use ir_specs::value::Type;

/// For each object that the roots may lead to, whether each instance is in the set.
type Guess = IndexMap<ObjectId, Var>;

#[derive(Default)]
struct Roots {
    pointers: Vec<Pointer>,
    objects: Vec<ObjectId>,
}

impl Lowering<'_> {
    pub(in crate::ast) fn check_leaks(&mut self) {
        if !self.is_on(CheckKind::Leak) {
            return;
        }
        let (plans, roots) = (&self.analysis.plans, self.roots());
        let mut reachable: IndexSet<ObjectId> = roots.objects.iter().copied().collect();
        reachable.extend(roots.pointers.iter().flat_map(|pointer| pointer.targets.objects.keys()));
        let mut next = 0;
        while let Some(&holder) = reachable.get_index(next) {
            reachable.extend(self.analysis.pointers.objects[holder].referents());
            next += 1;
        }
        let blocks: Vec<ObjectId> = plans.keys().filter(|&id| plans[id].is_heap).collect();
        let guess: Guess = (blocks.iter().filter(|id| reachable.contains(*id)))
            .map(|&id| (id, self.guess_members(id)))
            .collect();
        let is_closed = self.is_closed(&roots, &guess);
        for id in blocks {
            let object = self.object(id);
            let none_is_left = self.for_all(object.plan.instances, |this, instance| {
                let pointer = this.instance(id, instance);
                let alive = this.is_alive(&pointer, &object);
                let is_kept = if guess.contains_key(&id) {
                    this.is_member(&pointer, &guess)
                } else {
                    this.terms.truth(false)
                };
                this.terms.implies(alive, is_kept)
            });
            let holds = if guess.contains_key(&id) {
                self.terms.implies(is_closed, none_is_left)
            } else {
                none_is_left
            };
            if self.knows_all_callers() {
                let message =
                    "the block that is allocated here is never freed, and nothing points to it";
                self.check(Event::Failure(CheckKind::Leak), object.plan.span, message, holds);
            } else {
                self.unsupported_unless(
                    holds,
                    self.span,
                    "leaks at an exit from a recursive or shared function",
                );
            }
        }
    }

    /// Whether no caller can hold a pointer in an operand that waits for this call's result.
    pub(in crate::ast) fn knows_all_roots(&self) -> bool {
        let is_void =
            |function: FunctionId| self.program[self.program[function].result] == ast::Type::Void;
        self.knows_all_callers()
            && self.frames.iter().skip(1).all(|frame| frame.body.is_some_and(is_void))
    }

    /// Whether the frames being inlined are all the activations that there are.
    fn knows_all_callers(&self) -> bool {
        self.frames.iter().all(|frame| frame.context.depth.is_none())
            && self
                .frames
                .first()
                .is_none_or(|frame| self.terms.as_truth(frame.context.is_entry) == Some(true))
    }

    /// The globals, and the variables in scope in each activation.
    fn roots(&self) -> Roots {
        let (analysis, mut roots) = (self.analysis, Roots::default());
        let mut registers: Vec<&Value> = self.globals.values().collect();
        let is_static = |&id: &ObjectId| match analysis.pointers.objects[id].source {
            Source::Variable(_) => analysis.plans[id].home.is_none(),
            source => matches!(source, Source::Input(..)),
        };
        roots.objects.extend(analysis.plans.keys().filter(is_static));
        for frame in &self.frames {
            let is_in_scope = |variable| {
                frame
                    .outline
                    .declaration(variable)
                    .is_none_or(|at| at.is_in_force_at(frame.position))
            };
            let in_scope = frame.registers.iter().filter(|(variable, _)| is_in_scope(**variable));
            registers.extend(in_scope.map(|(_, register)| register));
            roots.objects.extend(analysis.residents(frame.body).filter(|&id| {
                match analysis.pointers.objects[id].source {
                    Source::Variable(variable) => is_in_scope(variable),
                    source => matches!(source, Source::Allocation(_)),
                }
            }));
        }
        roots.objects.retain(|&id| analysis.pointers.objects[id].referents().next().is_some());
        for register in registers {
            if let Value::Pointer(pointer) = register {
                roots.pointers.push(pointer.clone());
            }
        }
        roots
    }

    fn guess_members(&mut self, id: ObjectId) -> Var {
        let object = self.object(id);
        let ty: Type = self.terms[object.alive.expect("blocks are watched")].ty.clone();
        let members = self.local(&format!("{}.reachable", object.plan.name), ty, None);
        self.havoc(members);
        members
    }

    /// Whether the set holds every block that a root or a living member points to.
    fn is_closed(&mut self, roots: &Roots, guess: &Guess) -> Term {
        let mut conditions: Vec<Term> =
            roots.pointers.iter().map(|root| self.is_member(root, guess)).collect();
        for &id in roots.objects.iter().chain(guess.keys()).filter(|_| !guess.is_empty()) {
            let holder = self.object(id);
            conditions.push(self.for_all(holder.plan.instances, |this, instance| {
                let pointer = this.instance(id, instance);
                let counts = [this.is_alive(&pointer, &holder), this.is_member(&pointer, guess)];
                let (counts, leads_inside) =
                    (this.terms.all(counts), this.leads_inside(&holder, instance, guess));
                this.terms.implies(counts, leads_inside)
            }));
        }
        self.terms.all(conditions)
    }

    /// Whether every pointer in one instance of `holder` points to a member, or to no block.
    fn leads_inside(&mut self, holder: &Object, instance: Number, guess: &Guess) -> Term {
        let (instance, mut conditions) = (self.bits(instance, INDEX_WIDTH), Vec::new());
        for column in holder.columns.iter().filter(|column| column.tag.is_some()) {
            let cells = holder.plan.shape.capacity * column.leaf.count();
            conditions.push(self.for_all(cells, |this, cell| {
                let index = this.nested_index(instance, cells, cell);
                let pointer = this.pointer_in(column, index);
                let targets = pointer.targets.as_ref().clone().with(&Targets::null());
                this.is_member(&Pointer { targets: targets.into(), ..pointer }, guess)
            }));
        }
        self.terms.all(conditions)
    }

    /// False only if `pointer` points to a block that the set lacks.
    fn is_member(&mut self, pointer: &Pointer, guess: &Guess) -> Term {
        let mut conditions = Vec::new();
        for (is_it, object) in self.data_objects(pointer) {
            if let Some(&members) = guess.get(&object.id) {
                let instance = self.instance_index(pointer, &object);
                let is_member = self.element(members, instance);
                conditions.push(self.terms.implies(is_it, is_member));
            }
        }
        self.terms.all(conditions)
    }

    fn for_all(&mut self, count: u64, holds: impl FnOnce(&mut Self, Number) -> Term) -> Term {
        let bounds = [self.literal(0), self.literal(count - 1)];
        if count == 1 {
            return holds(self, bounds[0]);
        }
        let all = self.quantify(Quantifier::Forall, "each", bounds, None, |this, index| {
            Value::Scalar(holds(this, index))
        });
        self.scalar_of(all, 1)
    }
}
