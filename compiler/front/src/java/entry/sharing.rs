//! Lets the references in an entry's inputs be the same.
//!
//! Each is first built as a new object. Once all are known, each *slot* that takes a reference
//! gets the choice of every fitting *candidate* that exists by then.

use super::Launch;
use crate::java::Java;
use crate::java::types::Sort;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;

/// The most factors in the size of a pool.
const MOST_DIMENSIONS: u32 = 3;

/// How often a launcher comes to a part of the inputs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Repetition {
    Certain,
    AtMostOnce,
    /// At most `MAXSIZE` to this power.
    Elements(u32),
    Unbounded,
}

#[derive(Default)]
pub(super) struct Sharing {
    slots: Vec<Slot>,
    candidates: Vec<Candidate>,
}

struct Slot {
    name: String,
    value: ExprId,
    /// How many candidates come before it.
    earlier: usize,
    repetition: Repetition,
}

struct Candidate {
    name: String,
    object: VariableId,
    /// The placeholder that notes the object, if any slot can take it.
    note: StmtId,
    repetition: Repetition,
    /// Whether the static state holds it. Then it is older than any slot, and may be of a subclass.
    is_held: bool,
}

/// Where the objects of a candidate are noted.
#[derive(Clone, Copy)]
enum Notes {
    /// Null until there is one.
    Single(VariableId),
    Pool {
        objects: VariableId,
        count: VariableId,
    },
}

impl Repetition {
    pub(super) fn optional_if(self, is_optional: bool) -> Self {
        if is_optional && self == Self::Certain { Self::AtMostOnce } else { self }
    }

    pub(super) fn for_each_element(self) -> Self {
        match self {
            Self::Certain | Self::AtMostOnce => Self::Elements(1),
            Self::Elements(power @ ..MOST_DIMENSIONS) => Self::Elements(power + 1),
            _ => Self::Unbounded,
        }
    }

    fn is_repeated(self) -> bool {
        matches!(self, Self::Elements(_) | Self::Unbounded)
    }
}

impl Launch<'_> {
    /// Runs `build` for a part that has this `repetition`.
    pub(super) fn with<T>(
        &mut self,
        repetition: Repetition,
        build: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.repetition, repetition);
        let result = build(self);
        self.repetition = outer;
        result
    }
}

impl Sharing {
    pub(super) fn has_slots(&self) -> bool {
        !self.slots.is_empty()
    }
}

impl Java {
    /// The new object that `build` gives, or else another that fits.
    pub(super) fn slot(
        &mut self,
        launch: &mut Launch,
        name: &str,
        build: impl FnOnce(&mut Self, &mut Launch) -> Option<ExprId>,
    ) -> Option<ExprId> {
        let (earlier, repetition) = (launch.sharing.candidates.len(), launch.repetition);
        let value = build(self, launch)?;
        if !matches!(self.sort_of(value), Sort::Class(class) if self.classes[class].is_enum()) {
            launch.sharing.slots.push(Slot { name: name.into(), value, earlier, repetition });
        }
        Some(value)
    }

    /// The step after which slots may take the new `object`.
    pub(super) fn offer_new(
        &mut self,
        launch: &mut Launch,
        name: &str,
        object: VariableId,
    ) -> StmtId {
        self.offer(launch, name, object, false)
    }

    /// Likewise for an object of the static state, if any slot can take it.
    pub(super) fn offer_held(
        &mut self,
        launch: &mut Launch,
        name: &str,
        object: VariableId,
    ) -> Option<StmtId> {
        let ty = self.builder.program[object].ty;
        let is_wanted = self.shows_sharing(launch.footprint, ty)
            && launch.sharing.slots.iter().any(|slot| self.can_take(slot, ty, true));
        is_wanted.then(|| self.offer(launch, name, object, true))
    }

    /// Gives each slot its choices, and gives the declarations that they need.
    pub(super) fn share(&mut self, launch: &mut Launch) -> Vec<StmtId> {
        let (Sharing { slots, candidates }, mut steps) =
            (std::mem::take(&mut launch.sharing), Vec::new());
        for (position, candidate) in candidates.iter().enumerate() {
            let ty = self.builder.program[candidate.object].ty;
            let can_follow = |slot: &Slot| {
                candidate.is_held
                    || position < slot.earlier
                    || slot.repetition.is_repeated() && candidate.repetition.is_repeated()
            };
            let takers: Vec<&Slot> = (slots.iter())
                .filter(|slot| can_follow(slot) && self.can_take(slot, ty, candidate.is_held))
                .collect();
            if !takers.is_empty() && self.shows_sharing(launch.footprint, ty) {
                let notes = self.note(&mut steps, candidate);
                takers.into_iter().for_each(|slot| self.add_choice(slot, candidate, notes));
            }
        }
        steps
    }

    fn offer(
        &mut self,
        launch: &mut Launch,
        name: &str,
        object: VariableId,
        is_held: bool,
    ) -> StmtId {
        let (name, note, repetition) =
            (name.into(), self.placeholder(launch.span), launch.repetition);
        launch.sharing.candidates.push(Candidate { name, object, note, repetition, is_held });
        note
    }

    fn can_take(&self, slot: &Slot, ty: TypeId, may_be_subclass: bool) -> bool {
        match (self.sort(ty), self.sort_of(slot.value)) {
            (Sort::Class(own), Sort::Class(wanted)) if may_be_subclass => {
                self.classes[own].instances.iter().any(|&one| self.classes.inherits(one, wanted))
            }
            (Sort::Class(own), Sort::Class(wanted)) => self.classes.inherits(own, wanted),
            _ => ty == self.type_of(slot.value),
        }
    }

    /// Adds the declarations of the notes of `candidate`, and has it write them.
    fn note(&mut self, steps: &mut Vec<StmtId>, candidate: &Candidate) -> Notes {
        let Variable { ty, span, .. } = self.builder.program[candidate.object];
        let (object, name) = (self.builder.place(candidate.object, span), &candidate.name);
        let Repetition::Elements(power) = candidate.repetition else {
            let null = self.number(0, ty, span);
            let single = self.keep(steps, "earlier", null);
            let mut note = self.set(single, object);
            if candidate.repetition == Repetition::Unbounded {
                let message = format!("at most one of `{name}` is referred to twice");
                self.builder.rely(Assumption::SimpleInputs, span, &message);
                let is_chosen = self.choice(format!("{name} is shared"), span);
                note = self.when(is_chosen, vec![note]);
            }
            self.fill(candidate.note, vec![note]);
            return Notes::Single(single);
        };
        let (exact, long) = (self.builder.exact(), self.integer_type(8, true));
        let mut room = self.builder.expression(ExprKind::MaxSize, exact, span);
        for _ in 1..power {
            let factor = self.builder.expression(ExprKind::MaxSize, exact, span);
            room = self.builder.binary(BinaryOp::Multiply, room, factor, span);
        }
        let pool = self.builder.ty(Type::Pointer(ty));
        let pool = self.nested_arrays(pool, &[room], span);
        let [zero, one] = [0, 1].map(|number| self.number(number, long, span));
        let (objects, count) = (self.keep(steps, "earlier", pool), self.keep(steps, "count", zero));
        let [pool, end, counted] = [objects, count, count].map(|own| self.builder.place(own, span));
        let (place, more) = (
            self.element_place(pool, end, span),
            self.builder.binary(BinaryOp::Add, counted, one, span),
        );
        let note = vec![self.store(place, object), self.set(count, more)];
        self.fill(candidate.note, note);
        Notes::Pool { objects, count }
    }

    fn add_choice(&mut self, slot: &Slot, candidate: &Candidate, notes: Notes) {
        let Expr { kind, ty, span } = self.builder.program[slot.value].clone();
        let choice = format!("{} == {}", slot.name, candidate.name);
        let (is_possible, earlier) = match notes {
            Notes::Single(single) => {
                let earlier = self.builder.place(single, span);
                let mut fits = self.compare(BinaryOp::NotEqual, earlier, 0);
                if !self.is_subtype(self.type_of(earlier), ty) {
                    fits = self.is_instance(earlier, ty);
                }
                (fits, earlier)
            }
            Notes::Pool { objects, count } => {
                let [pool, count] = [objects, count].map(|own| self.builder.place(own, span));
                let which = ExprKind::Arbitrary(format!("{choice}, number"));
                let which = self.builder.expression(which, self.type_of(count), span);
                let (mut steps, [which]) = self.settle([which]);
                let [index, end] = [which, count].map(|value| self.copy(value));
                for bound in [
                    self.compare(BinaryOp::GreaterEqual, which, 0),
                    self.builder.binary(BinaryOp::Less, index, end, span),
                ] {
                    steps.push(self.builder.statement(StmtKind::Assume(bound), span));
                }
                let earlier = self.element_place(pool, which, span);
                (self.compare(BinaryOp::Greater, count, 0), self.after(steps, earlier, span))
            }
        };
        let (is_chosen, others) =
            (self.choice(choice, span), self.builder.expression(kind, ty, span));
        let condition = self.logical(LogicalOp::And, is_possible, is_chosen);
        let earlier = self.retype(earlier, ty);
        self.builder.program.expressions[slot.value].kind =
            ExprKind::Conditional(condition, earlier, others);
    }
}
