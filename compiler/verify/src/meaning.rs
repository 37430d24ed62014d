//! Replays a run of `core` on `mir`, as that was before any pass, so that no pass can invent one.

use super::confirm::STRIDE;
use driver::database::{self, Build};
use engines::{GaveUp, Task};
use ir_specs::core::Observation;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::mir::{Ending, Machine};
use ir_specs::origin::{Check, CheckKind, Event};
use ir_specs::stage::Stage;
use ir_specs::term::Environment;
use passes::mir::memory::{Lowered, Script};
use std::sync::Arc;

/// How many statements of `mir` one of `core` may stand for, beyond a first allowance.
const SLACK: u64 = 100;
const ALLOWANCE: u64 = 10_000_000;
/// How much is replayed of a run that `core` was not watched to the end of.
const PREFIX: u64 = 300_000;

/// Watches a run of `core`, and writes down the one of `mir` that it stands for.
pub(super) struct Witness {
    /// `None` for a dump that is past `mir`.
    lowered: Option<Arc<Lowered>>,
    script: Script,
    statements: u64,
}

impl Witness {
    pub(super) fn new(task: &Task) -> Self {
        let lowered = database::memory(&task.db, build(task)).program.clone();
        Self { lowered, script: Script::default(), statements: 0 }
    }

    pub(super) fn observe(&mut self, seen: Observation<'_>, state: &mut Environment<'_>) {
        self.statements += 1;
        if let Some(lowered) = &self.lowered {
            lowered.replay.observe(seen, state, &mut self.script);
        }
    }

    /// Says that the run has been watched to its end.
    pub(super) fn complete(&mut self) {
        self.script.is_complete = true;
    }

    /// Requires the run to fail `check` on `mir`. If it has not been watched to its end, then it must
    /// only not end in another way within the part that has.
    pub(super) fn confirm(mut self, task: &Task, check: &Check) -> Result<(), GaveUp> {
        let (db, is_complete) = (&task.db, self.script.is_complete);
        let Some(program) = self.lowered.and(database::mir(db, build(task)).program.clone()) else {
            return Ok(());
        };
        let is_leak = |check: &Check| check.event == Event::Failure(CheckKind::Leak);
        let mut machine = Machine::new(&program, task.settings.array_size, &mut self.script);
        if !is_leak(check) {
            machine = machine.ignoring_leaks();
        }
        let fuel = if is_complete {
            self.statements * SLACK + ALLOWANCE
        } else {
            self.statements.min(PREFIX)
        };
        let mut ending = None;
        for _ in 0..fuel.div_ceil(STRIDE) {
            ending = machine.run(STRIDE);
            if ending.is_some() {
                break;
            }
            task.checkpoint()?;
        }
        match ending {
            // Of several lost blocks, `core` may blame any.
            Some(Ending::Failed(own)) if own == *check || is_leak(&own) => return Ok(()),
            // Such a model has runs that the program lacks, so a part of one shows nothing.
            _ if has_tails(task) => return Err(GaveUp::Exhausted),
            None | Some(Ending::CutShort) if !is_complete => return Ok(()),
            _ => {}
        }
        let is_foreign = |pass: &&passes::registry::Pass| {
            pass.stage() == Stage::Mir && pass.runs(&task.settings)
        };
        Err(GaveUp::Because(if passes::registry::registered().iter().any(is_foreign) {
            Diagnostic::fault("a failing run does not replay on the program from before its passes")
        } else if machine.has_been_undefined() {
            Diagnostic::warning(
                check.span,
                "a run may fail here, but only after something undefined",
            )
            .with_help("turn on all checks to see that fault")
        } else {
            Diagnostic::warning(
                check.span,
                "a run of the model fails here, but does not replay on the program",
            )
        }))
    }
}

pub(super) fn has_tails(task: &Task) -> bool {
    database::has_tails(&task.db, build(task))
}

fn build(task: &Task) -> Build<'_> {
    Build::new(&task.db, task.context.project, task.settings.clone())
}
