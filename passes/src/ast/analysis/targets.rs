//! The objects of a program, and the sets of them that a pointer may point into.

use super::Body;
use super::offsets::{Congruence, Footprint};
use indexmap::{IndexMap, IndexSet};
use ir_specs::ast::{ExprId, FunctionId, TypeId, VariableId};
use num_integer::gcd;
use std::collections::BTreeMap;

/// Everything that one [`Source`] creates.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::ast) struct ObjectId(u32);
cranelift_entity::entity_impl!(ObjectId, "object");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::ast) enum Source {
    /// An array, a record, or a scalar whose address is taken.
    Variable(VariableId),
    /// The copy of a record that an expression yields.
    Temporary(ExprId),
    /// A record on its way into a parameter.
    Argument(VariableId),
    /// A record on its way out of a function.
    Result(FunctionId),
    Allocation(ExprId),
    /// Every Java object of one class.
    Class(TypeId),
    /// What a parameter of the entry refers to, through this many further pointers.
    Input(VariableId, u32),
    Function(FunctionId),
}

/// The values that a pointer may have.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::ast) struct Targets {
    pub objects: BTreeMap<ObjectId, Congruence>,
    /// What its offset counts, in bytes. Zero if it never leaves the start of an object.
    pub unit: u64,
    pub null: bool,
    /// Whether it may never have been given a value.
    pub garbage: bool,
    /// Whether it may have been made from any integer.
    pub integers: bool,
}

/// What the program does with an object.
pub(in crate::ast) struct Usage {
    pub source: Source,
    /// The pointers that it holds before any is stored.
    pub initial: Targets,
    pub accesses: IndexMap<Footprint, Access>,
    /// The types that pointers to its start are given.
    pub views: IndexSet<TypeId>,
    /// The expressions that allocate it, or the one that it is the temporary of.
    pub sites: IndexSet<(Body, ExprId)>,
    /// The place that first takes its address, for its name.
    pub namesake: Option<String>,
    pub is_mentioned: bool,
    pub is_addressed: bool,
    pub is_freed: bool,
}

#[derive(Default)]
pub(in crate::ast) struct Access {
    pub as_integer: bool,
    pub as_pointer: bool,
    pub stored: Targets,
}

impl Targets {
    pub(in crate::ast) fn start_of(object: ObjectId) -> Self {
        Self { objects: [(object, Congruence::default())].into(), ..Self::default() }
    }

    pub(in crate::ast) fn null() -> Self {
        Self { null: true, ..Self::default() }
    }

    pub(in crate::ast) fn garbage() -> Self {
        Self { garbage: true, ..Self::default() }
    }

    pub(in crate::ast) fn integers() -> Self {
        Self { integers: true, unit: 1, ..Self::default() }
    }

    /// Whether it may point into no object at all.
    pub(in crate::ast) fn may_be_invalid(&self) -> bool {
        self.null || self.garbage || self.integers
    }

    /// Adds the values of `other`, and says whether any was new.
    pub(in crate::ast) fn absorb(&mut self, other: &Self) -> bool {
        let summary =
            |all: &Self| (all.objects.len(), all.unit, all.null, all.garbage, all.integers);
        let (before, mut has_widened) = (summary(self), false);
        for (&object, &offsets) in &other.objects {
            let known = self.objects.entry(object).or_insert(offsets);
            let joined = known.join(offsets);
            has_widened |= std::mem::replace(known, joined) != joined;
        }
        self.unit = gcd(self.unit, other.unit);
        self.null |= other.null;
        self.garbage |= other.garbage;
        self.integers |= other.integers;
        has_widened || summary(self) != before
    }

    pub(in crate::ast) fn with(mut self, other: &Self) -> Self {
        self.absorb(other);
        self
    }

    pub(in crate::ast) fn moved(mut self, by: Congruence) -> Self {
        self.objects.values_mut().for_each(|offsets| *offsets = offsets.plus(by));
        self.unit = gcd(self.unit, by.divisor());
        self
    }
}

impl Usage {
    pub(super) fn new(source: Source) -> Self {
        Self {
            source,
            initial: Targets::default(),
            accesses: IndexMap::new(),
            views: IndexSet::new(),
            sites: IndexSet::new(),
            namesake: None,
            is_mentioned: false,
            is_addressed: false,
            is_freed: false,
        }
    }

    /// What a pointer in these bytes may be.
    pub(in crate::ast) fn contents(&self, footprint: Footprint) -> Targets {
        let mut contents = self.initial.clone();
        for (_, access) in self.accesses.iter().filter(|(other, _)| other.overlaps(footprint)) {
            contents.absorb(&access.stored);
            if access.as_integer {
                contents.absorb(&Targets::integers());
            }
        }
        contents
    }

    /// The objects that it may hold a pointer into, some more than once.
    pub(in crate::ast) fn referents(&self) -> impl Iterator<Item = ObjectId> + '_ {
        let held = self.accesses.values().map(|access| &access.stored).chain([&self.initial]);
        held.flat_map(|targets| targets.objects.keys().copied())
    }
}
