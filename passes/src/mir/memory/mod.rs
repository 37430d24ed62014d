//! The last pass on `mir`: memory becomes variables and arrays, and what is left is `core`.
//!
//! An object is split into columns, one variable for each field (Burstall and Bornat's model of
//! components as arrays). A pointer is a fat pointer: a tag, which names one instance of one site,
//! and an offset. [`Layouts`] has chosen the columns, and [`PointsTo`] tells each access which
//! objects it must choose among. `docs/memory.md` describes the model.

mod access;
mod address;
mod arithmetic;
mod builder;
mod bytes;
mod expression;
mod finish;
mod guess;
mod leak;
mod lifetime;
mod locate;
mod number;
mod object;
mod pointer;
mod quantifier;
mod register;
mod replay;
mod snapshot;
mod stack;
mod statement;
pub mod summary;
mod tail;

pub use address::wants_addresses;
pub use replay::{Replay, Script};

use super::analysis::{Layouts, PointsTo};
use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use cranelift_entity::SecondaryMap;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::{core, mir};
use std::rc::Rc;

pub(crate) const PASS: Pass = Pass {
    name: "memory",
    summary: "split objects into columns and pointers into tags and offsets, which gives `core`",
    when: When::Required,
    transform: Transform::Memory,
};

/// What the pass gives.
#[derive(Debug)]
pub struct Lowered {
    pub program: std::sync::Arc<core::Program>,
    pub replay: Replay,
    pub warnings: Vec<Diagnostic>,
}

/// `program` has been through all other passes, and the analyses are of it.
pub fn lower(
    program: &mir::Program,
    pointers: &PointsTo,
    layouts: &Layouts,
    settings: &Settings,
) -> Result<Lowered, Diagnostic> {
    use mir::Construct::{Calls, Contracts, Dispatch, Faults, Floats};
    if cfg!(debug_assertions)
        && let Some(left) = program.find(&[Faults, Contracts, Dispatch, Calls, Floats])
        && !(left == Floats && settings.refinement.keeps_floats)
    {
        return Err(Diagnostic::fault(format!(
            "`memory` runs too early: there are still {}",
            left.name()
        )));
    }
    let mut lowering = Lowering::new(program, pointers, layouts, settings);
    lowering.start();
    lowering.finish(Vec::new())
}

struct Lowering<'a> {
    program: &'a mir::Program,
    pointers: &'a PointsTo,
    layouts: &'a Layouts,
    settings: &'a Settings,
    out: builder::Builder,
    tag_bits: u32,
    /// What the parts of `mir` have become. Each is declared when it is first needed.
    objects: SecondaryMap<mir::SiteId, Option<Rc<object::Object<'a>>>>,
    registers: register::Registers,
    labels: SecondaryMap<mir::Label, Option<core::Label>>,
    snapshots: snapshot::Snapshots,
    /// The stack of each variable that recursive calls save.
    stacks: SecondaryMap<ir_specs::term::Var, Option<ir_specs::term::Var>>,
    replay: Replay,
    /// Present if calls are left, which become relations.
    summaries: Option<summary::Summariser>,
}

impl<'a> Lowering<'a> {
    fn new(
        program: &'a mir::Program,
        pointers: &'a PointsTo,
        layouts: &'a Layouts,
        settings: &'a Settings,
    ) -> Self {
        let last_tag = layouts.plans.values().map(|plan| plan.first_tag + plan.instances - 1).max();
        Self {
            program,
            pointers,
            layouts,
            settings,
            out: builder::Builder::new(program, settings),
            tag_bits: super::unsigned_bits(last_tag.unwrap_or(0)),
            objects: SecondaryMap::new(),
            registers: Default::default(),
            labels: SecondaryMap::new(),
            snapshots: Default::default(),
            stacks: SecondaryMap::new(),
            replay: Replay::default(),
            summaries: None,
        }
    }

    fn start(&mut self) {
        let (mut body, ()) = self.block(|this| {
            this.place_statics();
            this.statements(&this.program[this.program.start].body);
        });
        self.fill_snapshots(&mut body);
        self.out.body = body;
    }
}
