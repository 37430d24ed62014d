//! Which settings each part of the pipeline depends on.
//!
//! A query is keyed on those alone, and sees the defaults in place of the others. So a pass that
//! starts to read a further setting must have it listed here.

use ir_specs::stage::Stage;
use passes::registry;
use passes::settings::{Checks, Selection, Settings};
use std::collections::BTreeSet;

/// How far down the pipeline a query reaches.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    Translation,
    Inlining,
    Stacks,
    Memory,
    Lowered,
    Core,
    Cfg,
    Oneloop,
    Netlist,
    Aig,
}

impl Reach {
    /// The last stage whose passes it runs.
    fn stage(self) -> Stage {
        match self {
            Self::Translation => Stage::Ast,
            Self::Inlining | Self::Stacks | Self::Memory | Self::Lowered => Stage::Mir,
            Self::Core => Stage::Core,
            Self::Cfg => Stage::Cfg,
            Self::Oneloop => Stage::Oneloop,
            Self::Netlist => Stage::Netlist,
            Self::Aig => Stage::Aig,
        }
    }

    pub(super) fn restrict(self, settings: &Settings) -> Settings {
        let mut passes = registry::all();
        passes.retain(|pass| pass.stage() <= self.stage() && pass.runs(settings));
        // Nobody knows what another crate's pass reads.
        if passes.iter().any(|pass| !pass.is_built_in()) {
            return settings.clone();
        }
        let (only, dumped) =
            (passes.iter().map(|pass| pass.name.into()), settings.passes.dumped.clone());
        let mut own = Settings {
            width: settings.width,
            entry: settings.entry.clone(),
            checks: Checks { assumed: BTreeSet::new(), ..settings.checks.clone() },
            passes: Selection { only: Some(only.collect()), dumped, ..Selection::default() },
            ..Settings::default()
        };
        own.refinement.finds_leaks_in_loops = settings.refinement.finds_leaks_in_loops;
        if self >= Self::Inlining {
            own.refinement.exact_addresses = settings.refinement.exact_addresses;
            own.refinement.keeps_floats = settings.refinement.keeps_floats;
        }
        if self >= Self::Stacks {
            own.capacity.depth = settings.capacity.depth;
        }
        if self >= Self::Memory {
            (own.array_size, own.capacity) = (settings.array_size, settings.capacity);
        }
        if self >= Self::Lowered {
            own.checks.assumed.clone_from(&settings.checks.assumed);
        }
        if self >= Self::Core {
            own.quantifiers = settings.quantifiers;
        }
        if self >= Self::Oneloop {
            own.refinement.clone_from(&settings.refinement);
        }
        own
    }
}
