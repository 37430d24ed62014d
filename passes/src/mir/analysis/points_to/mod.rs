//! Andersen's points-to analysis: which functions can run, where each pointer can point, and which
//! objects need an address.
//!
//! It is by inclusion and tells fields apart, and it ignores the order of statements. It has no
//! calling contexts of its own, but after inlining each call has its own registers.

mod container;
mod exposure;
mod flow;
mod memory;

use super::offsets::{Congruence, Footprint};
use super::targets::Targets;
use crate::settings::Settings;
use cranelift_entity::SecondaryMap;
use indexmap::{IndexMap, IndexSet};
use ir_specs::mir::{Expr, LayoutId, Program, Register, SiteId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

pub(in crate::mir) use memory::may_overlap_askew;

#[derive(Debug, Default)]
pub struct PointsTo {
    pub(in crate::mir) registers: SecondaryMap<Register, Targets>,
    pub(in crate::mir) objects: SecondaryMap<SiteId, Usage>,
    /// The sites whose addresses can matter as numbers.
    pub(in crate::mir) exposed: BTreeSet<SiteId>,
    /// Whether a number can become a pointer into one of those.
    pub(in crate::mir) has_casts_back: bool,
    /// The bytes that each part of a copy may read, and those that it may write.
    pub(super) copies: Vec<[Vec<(SiteId, Footprint)>; 2]>,
    /// The sources of the copies of plain bytes that may move pointers. Those go by whole words
    /// wherever their ends are aligned, so that no pointer is taken apart.
    pub(in crate::mir) word_copies: FxHashSet<Expr>,
    /// For a [cast](container), the offsets that it is taken to give in some objects.
    pub(in crate::mir) landings: FxHashMap<Expr, Vec<(SiteId, Congruence)>>,
    /// For the pointer of each call through one.
    callees: FxHashMap<Expr, Targets>,
}

/// What the program does with the objects of a site.
#[derive(Clone, Debug, Default)]
pub(in crate::mir) struct Usage {
    /// The pointers that they hold before any is stored.
    pub initial: Targets,
    pub accesses: IndexMap<Footprint, Access>,
    /// What pointers to their start are taken to point to.
    pub views: IndexSet<LayoutId>,
    /// The extents of each statement that allocates one.
    pub extents: IndexSet<Vec<Expr>>,
    /// Whether a pointer to one is ever more than the way to a variable's own object.
    pub is_addressed: bool,
    pub is_freed: bool,
    /// The epochs of which it is asked whether they are recent.
    pub epochs: BTreeSet<u32>,
    /// Whether pointers lie at odd places in them, and so are kept as the bytes of their addresses.
    pub is_raw: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::mir) struct Access {
    /// The most bits that a load or a store has here. Zero where bytes are only copied or filled.
    pub width: u32,
    pub as_pointer: bool,
    pub is_pointer_copied: bool,
    /// Whether a word is copied that may as well be a pointer as an integer.
    pub is_mixed: bool,
    pub reads_bits: bool,
    pub writes_bits: bool,
    pub fills_bits: bool,
    pub stored: Targets,
}

impl PointsTo {
    /// `program` must have no implicit faults.
    pub fn new(program: &Program, settings: &Settings) -> Self {
        let mut flow = flow::Flow::new(program, settings.refinement.exact_addresses);
        while flow.visit_all() || flow.expose_what_is_read() {}
        flow.known
    }

    /// Where the pointer of a dispatch may point.
    pub(in crate::mir) fn callees(&self, pointer: Expr) -> Targets {
        self.callees.get(&pointer).cloned().unwrap_or_default()
    }

    /// What a pointer that is made from an integer may be.
    pub(in crate::mir) fn cast_back(&self) -> Targets {
        let objects = self.exposed.iter().map(|&site| (site, Congruence::multiples(1))).collect();
        Targets { objects, ..Targets::integers() }
    }

    /// What a pointer in these bytes of an object of `site` may be.
    pub(in crate::mir) fn contents(&self, site: SiteId, footprint: Footprint) -> Targets {
        let usage = &self.objects[site];
        let (mut contents, mut is_cast) = (usage.initial.clone(), usage.is_raw);
        for (_, access) in usage.accesses.iter().filter(|(other, _)| other.overlaps(footprint)) {
            contents.absorb(&access.stored);
            if access.reads_bits || access.fills_bits {
                contents.absorb(&Targets::integers());
            }
            is_cast |= access.writes_bits;
        }
        if is_cast { contents.with(&self.cast_back()) } else { contents }
    }
}

impl Usage {
    /// The sites that a pointer which is stored in one of them may point into.
    pub(in crate::mir) fn referents(&self) -> BTreeSet<SiteId> {
        let stored = self.accesses.values().map(|access| &access.stored);
        stored.flat_map(|targets| targets.objects.keys().copied()).collect()
    }
}
