//! What a verification gives back.

use ir_specs::assumption::{Assumption, Reliance};
use ir_specs::diagnostic::{Diagnostic, Severity};
use ir_specs::origin::{Bounds, Check, Origins};
use ir_specs::source::{Sources, Span};
use ir_specs::value::{Type, Value};
use passes::registry::Record;
use passes::settings::{Capacity, Refinement, Settings};
use solve::abc::Reduction;

/// So many calls fit the stack of any system.
pub(super) const USUAL_DEPTH: u32 = 1024;
pub(super) const DEEP_RECURSION: &str = "the stack holds every recursion";

#[derive(Clone, Debug, Default)]
pub struct Report {
    pub verdict: Verdict,
    /// Of the model that the verdict is about; `None` if the program did not compile.
    pub bounds: Option<Bounds>,
    /// The engine that gave the answer.
    pub engine: Option<String>,
    /// The paper's termination bound: every run has ended after this many steps.
    pub theta: Option<u64>,
    /// The program's own checks, without the limits of the model.
    pub checks: Vec<(Check, Verdict)>,
    /// What a proof assumes.
    pub reliances: Vec<Reliance>,
    /// Whether the model gives arrays the one length that `bounds` has.
    pub has_array_size: bool,
    /// Whether a proof holds whatever `MAXSIZE` is, although the program uses that.
    pub is_for_every_length: bool,
    /// Whether termination was asked for, and is part of a proof.
    pub terminates: bool,
    /// With [`Verdict::Violated`].
    pub counterexample: Option<Counterexample>,
    /// One for each further check that fails, if every check was to be decided.
    pub other_counterexamples: Vec<Counterexample>,
    /// With [`Verdict::Vacuous`], the assumption that no run gets past, if the stage knows it.
    pub vacuous_assumption: Option<Span>,
    /// With [`Verdict::Vacuous`], an assertion that no run comes to, although runs finish.
    pub unreached_assertion: Option<Span>,
    /// With [`Verdict::Bounded`], the limit of the model that some run reaches.
    pub limit: Option<Check>,
    /// With [`Verdict::Unknown`] or [`Verdict::Bounded`], why psqc went no further.
    pub stopped: Option<Stop>,
    /// No run fails within this many steps of the circuit.
    pub steps_searched: Option<u64>,
    /// The invariants that a proof used, in source terms.
    pub invariants: Vec<engines::SourceInvariant>,
    /// With [`Verdict::Proved`], if it was asked for and the checker has accepted it.
    pub certificate: Option<super::Certificate>,
    /// That of the model which the verdict is about. It is finer than the given one if a run has
    /// needed addresses, or if a leak has been found in a loop.
    pub refinement: Option<Refinement>,
    /// ABC's reductions, if it ran them.
    pub reduction: Option<Reduction>,
    /// If it was asked for. It has no bearing on the verdict.
    pub coverage: Option<super::Coverage>,
    pub diagnostics: Vec<Diagnostic>,
    /// The lowerings and passes that the engines needed.
    pub records: Vec<Record>,
    /// What every span of the report points into.
    pub sources: Sources,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verdict {
    Proved,
    Violated,
    Bounded,
    Vacuous,
    #[default]
    Unknown,
    /// The diagnostics say why.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Time,
    Memory,
    Cancelled,
    /// Every engine has given up.
    Engines,
}

/// A run that fails a check, as it was replayed on the program.
#[derive(Clone, Debug)]
pub struct Counterexample {
    /// For termination, the span is a statement of the loop.
    pub check: Check,
    /// The function that the run starts in, where there was a choice.
    pub entry: Option<String>,
    /// In the order of use. An input that is used again is listed again.
    pub inputs: Vec<InputValue>,
    /// How many further inputs a very long run used.
    pub omitted_inputs: u64,
    /// Empty for a dump of a stage below `core`. The last is where the run fails or repeats.
    pub steps: Vec<Step>,
    /// For termination, what the run comes back to for ever.
    pub repetition: Option<Repetition>,
    /// `None` for termination, and for a dump of a stage below `core`.
    pub execution: Option<Execution>,
}

/// What it takes to make the whole run again.
#[derive(Clone, Debug)]
pub struct Execution {
    /// Before any pass.
    pub program: std::sync::Arc<ir_specs::core::Program>,
    pub choices: ir_specs::run::Choices,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputValue {
    pub name: String,
    pub ty: Type,
    pub span: Span,
    pub value: Value,
}

/// One of the user's statements or conditions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// From 0. A very long run keeps its first and last steps, so the numbers may jump.
    pub number: u64,
    pub span: Span,
    /// For a condition, whether it held.
    pub taken: Option<bool>,
    /// The user's variables that it set.
    pub changes: Vec<Change>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub name: String,
    /// Of the whole variable.
    pub ty: Type,
    /// Where one element was set, its flat index; `value` is then that element.
    pub element: Option<u32>,
    pub value: Value,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repetition {
    /// The steps from this number to the last repeat for ever.
    pub first_step: u64,
    /// The user's variables that are the same each time round.
    pub state: Vec<Change>,
}

impl Verdict {
    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Violated => "violated",
            Self::Bounded => "bounded",
            Self::Vacuous => "vacuous",
            Self::Unknown => "unknown",
            Self::Error => "error",
        }
    }
}

impl Report {
    pub(super) fn error(diagnostic: Diagnostic) -> Self {
        Self { verdict: Verdict::Error, diagnostics: vec![diagnostic], ..Self::default() }
    }

    pub(super) fn disagreement(prover: &str, refuter: &str) -> Self {
        Self::error(Diagnostic::fault(format!(
            "`{prover}` proved the program, but `{refuter}` found a failure"
        )))
    }

    /// Says what this report on the model with `origins` rests on.
    pub(super) fn list_assumptions(&mut self, origins: &Origins, is_dump: bool) {
        origins.reliances.iter().for_each(|one| Reliance::add(&mut self.reliances, one.clone()));
        // A dump of the first release does not say whether it has used the array size.
        self.has_array_size =
            self.relies_on(Assumption::ArraySize) || is_dump && origins.reliances.is_empty();
        self.is_for_every_length = origins.inputs.values().any(|input| input.name == "MAXSIZE");
        if self.terminates || self.theta.is_some() {
            self.forget(Assumption::RunsEnd);
            self.reliances.retain(|one| one.message != passes::ast::NO_ENDLESS_LEAK);
        }
        let depth = self.bounds.and_then(|bounds| bounds.depth);
        if origins.bounds.depth.is_some() && depth.is_none_or(|depth| depth > USUAL_DEPTH) {
            let (assumption, message) = (Assumption::EnoughMemory, DEEP_RECURSION.into());
            self.reliances.push(Reliance { assumption, span: None, message });
        }
    }

    pub(super) fn relies_on(&self, assumption: Assumption) -> bool {
        self.reliances.iter().any(|reliance| reliance.assumption == assumption)
    }

    pub(super) fn forget(&mut self, assumption: Assumption) {
        self.reliances.retain(|reliance| reliance.assumption != assumption);
    }

    /// `settings` at the entry and the capacities that the verdict is about.
    pub fn settings(&self, settings: Settings) -> Settings {
        let (bounds, given) = (self.bounds.unwrap_or_default(), settings.capacity);
        let capacity = Capacity {
            depth: bounds.depth.unwrap_or(given.depth),
            heap_objects: bounds.heap_objects.unwrap_or(given.heap_objects),
            object_length: bounds.object_length.unwrap_or(given.object_length),
        };
        let entry = self.counterexample.as_ref().and_then(|run| run.entry.clone());
        let refinement = self.refinement.clone().unwrap_or(settings.refinement);
        Settings { capacity, entry: entry.or(settings.entry), refinement, ..settings }
    }

    pub fn counterexamples(&self) -> impl Iterator<Item = &Counterexample> {
        self.counterexample.iter().chain(&self.other_counterexamples)
    }

    /// Whether the verdict is an error of psqc or an engine, and not of the input.
    pub fn is_fault(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Fault)
    }
}
