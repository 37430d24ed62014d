//! What an engine is given: the goal, the program at any stage, and its turn on a core.

use super::{GaveUp, Question};
use certificate::Part;
use driver::database::{self, Build, Compiled, Database, Project};
use ir_specs::aig::Literal;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::{Bounds, CheckId, Event, Limit, Origins};
use ir_specs::term::Node;
use ir_specs::{aig, cfg, core, oneloop};
use passes::registry::Record;
use passes::settings::{Capacity, Settings};
use solve::abc::Reduction;
use solve::scheduler::Turn;
use std::cell::Cell;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

pub struct Task {
    pub goal: Goal,
    /// What the stages are built with. An engine may change them, and answers for the last.
    pub settings: Settings,
    pub turn: Turn,
    pub board: Arc<Board>,
    pub context: Arc<Context>,
    /// Whether the stage that was last asked for has more runs than the program.
    pub is_abstract: Cell<bool>,
    /// What [`Task::aig`] gives, where one engine has built a circuit for another.
    pub circuit: Option<Arc<aig::Program>>,
    pub db: Database,
}

/// The runs that an engine looks for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Goal {
    /// One that fails a check. A run that reaches one of the `ignored` limits just ends.
    Safety { ignored: BTreeSet<Limit> },
    /// One that never ends.
    Termination,
    /// One that ends in any way but by a failed assumption.
    Ending,
}

/// What all engines share while one entry is verified.
pub struct Context {
    pub project: Project,
    /// The capacities that must stay as they are.
    pub fixed: BTreeSet<Limit>,
    pub abc: Option<PathBuf>,
    pub abc_script: Option<String>,
    pub abc_transcript: Option<Arc<Mutex<String>>>,
    /// Set once a run is known that assumptions do not cut short, so a proof is not vacuous.
    pub has_live_run: AtomicBool,
    /// The lowerings and passes on the way to the deepest stage that was asked for.
    pub records: Mutex<Vec<Record>>,
    pub reduction: Mutex<Option<Reduction>>,
    /// While a certificate is made, the arguments that its checker has accepted, with their bounds.
    pub evidence: Option<Mutex<Vec<(Part, Bounds)>>>,
}

/// What the engines that start together, on one goal and with the same settings, share.
#[derive(Default)]
pub struct Board {
    /// No run reaches the goal within this many steps.
    pub steps_searched: AtomicU64,
    /// Whether a run has made a block too long for a lifted engine, which has gone on without it.
    pub is_outgrown: AtomicBool,
    /// Held by the engine that is having ABC reduce the circuit.
    pub(super) reducing: Mutex<()>,
    /// The reduced circuit, as AIGER.
    pub(super) reduced: OnceLock<Vec<u8>>,
}

/// The stages below `cfg` take seconds to build for a program of many more blocks than this, so the
/// engines on `cfg` get a head start for each further block.
const MANY_BLOCKS: usize = 3_000;
const HEAD_START: Duration = Duration::from_micros(350);
const LONGEST_HEAD_START: Duration = Duration::from_secs(10);

impl Task {
    /// `core` before any pass.
    pub fn lowered(&self) -> Result<Arc<core::Program>, GaveUp> {
        let program = self.compile(|db, build| database::lowered(db, build).clone())?;
        self.is_abstract.set(program.origins.is_abstract);
        Ok(program)
    }

    pub fn cfg(&self) -> Result<Arc<cfg::Program>, GaveUp> {
        let program = self.compile(|db, build| database::cfg(db, build).clone())?;
        self.is_abstract.set(program.origins.is_abstract);
        Ok(program)
    }

    pub fn oneloop(&self) -> Result<Arc<oneloop::Program>, GaveUp> {
        self.give_head_start()?;
        let program = self.compile(|db, build| database::oneloop(db, build).clone())?;
        self.is_abstract.set(program.origins.is_abstract);
        Ok(program)
    }

    /// For an engine that gives up where the user has had quantifiers kept as terms.
    pub fn plain_oneloop(&self) -> Result<Arc<oneloop::Program>, GaveUp> {
        let program = self.oneloop()?;
        let is_plain =
            !program.terms.nodes().values().any(|node| matches!(node, Node::Quantified { .. }));
        is_plain.then_some(program).ok_or(GaveUp::Exhausted)
    }

    pub fn aig(&self) -> Result<Arc<aig::Program>, GaveUp> {
        let program = match &self.circuit {
            Some(circuit) => circuit.clone(),
            None => {
                self.give_head_start()?;
                self.compile(|db, build| database::aig(db, build).clone())?
            }
        };
        self.is_abstract.set(program.origins.is_abstract);
        Ok(program)
    }

    /// Waits until it is this engine's turn. Call it every millisecond or so.
    pub fn checkpoint(&self) -> Result<(), GaveUp> {
        self.turn.checkpoint()
    }

    /// Raises to `large` each capacity that the program depends on and that is not fixed.
    pub fn lift_capacity(&mut self, large: Capacity) -> Result<(), GaveUp> {
        let is_free = |limit| !self.context.fixed.contains(&limit);
        if ![Limit::Depth, Limit::HeapObjects, Limit::ObjectLength].into_iter().any(is_free) {
            return Ok(());
        }
        let bounds = self.lowered()?.origins.bounds;
        let capacity = &mut self.settings.capacity;
        if bounds.depth.is_some() && is_free(Limit::Depth) {
            capacity.depth = capacity.depth.max(large.depth);
        }
        if bounds.heap_objects.is_some() && is_free(Limit::HeapObjects) {
            capacity.heap_objects = capacity.heap_objects.max(large.heap_objects);
        }
        if bounds.object_length.is_some() && is_free(Limit::ObjectLength) {
            capacity.object_length = capacity.object_length.max(large.object_length);
        }
        Ok(())
    }

    pub fn wants_evidence(&self) -> bool {
        self.context.evidence.is_some()
    }

    /// Tells the others, and the user, that no run reaches the goal within `steps`.
    pub fn searched(&self, steps: u64) {
        self.board.steps_searched.fetch_max(steps, Ordering::Relaxed);
    }

    fn give_head_start(&self) -> Result<(), GaveUp> {
        // A dump of a later stage has no `cfg`.
        let blocks = self.cfg().map_or(0, |program| program.graph.node_count());
        let further = u32::try_from(blocks.saturating_sub(MANY_BLOCKS)).unwrap_or(u32::MAX);
        self.turn.postpone((HEAD_START * further).min(LONGEST_HEAD_START))
    }

    /// Every engine profits from a stage, so the one that happens to build it is not charged.
    fn compile<P>(
        &self,
        query: impl for<'db> FnOnce(&'db Database, Build<'db>) -> Compiled<Arc<P>>,
    ) -> Result<Arc<P>, GaveUp> {
        self.checkpoint()?;
        let build = Build::new(&self.db, self.context.project, self.settings.clone());
        let Compiled { program, diagnostics, records } =
            self.turn.free_of_charge(|| query(&self.db, build));
        let mut deepest = self.context.records.lock().expect("nothing panics under this lock");
        if records.last().map(|last| last.stage) >= deepest.last().map(|last| last.stage) {
            *deepest = records;
        }
        drop(deepest);
        self.checkpoint()?;
        let fatal = || diagnostics.into_iter().find(Diagnostic::is_fatal);
        program.ok_or_else(|| fatal().map_or(GaveUp::Exhausted, GaveUp::Because))
    }
}

impl Goal {
    pub fn question(&self) -> Question {
        match self {
            Self::Safety { .. } => Question::Safety,
            Self::Termination => Question::Termination,
            Self::Ending => Question::Ending,
        }
    }

    /// Whether a run that fails `check` reaches the goal.
    pub fn includes(&self, origins: &Origins, check: CheckId) -> bool {
        match (self, origins.checks[check].event) {
            (Self::Safety { ignored }, Event::Limit(limit)) => !ignored.contains(&limit),
            (Self::Safety { .. } | Self::Ending, _) => true,
            (Self::Termination, _) => false,
        }
    }

    /// The conditions under any of which `step` reaches the goal.
    pub fn in_step<'a>(
        &'a self,
        origins: &'a Origins,
        step: &'a oneloop::Step,
    ) -> impl Iterator<Item = ir_specs::term::Term> + 'a {
        let failures = step.failures.iter().filter(|&(&check, _)| self.includes(origins, check));
        failures.map(|(_, &fails)| fails).chain((*self == Self::Ending).then_some(step.finishes))
    }

    /// The literals, any of which rises in the step that reaches the goal.
    pub fn in_circuit(&self, circuit: &aig::Program) -> Vec<Literal> {
        let outputs =
            circuit.outputs.iter().filter(|&(&check, _)| self.includes(&circuit.origins, check));
        let finishes = (*self == Self::Ending).then_some(circuit.finishes);
        outputs.map(|(_, &output)| output).chain(finishes).collect()
    }
}
