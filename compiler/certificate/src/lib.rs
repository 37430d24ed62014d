//! Certificates: the evidence for a proof, and the checker that confirms it.
//!
//! The checker compiles the program to `oneloop` afresh, and asks a SAT solver of its own whether
//! the evidence holds there. It uses no code of the engines, and believes nothing in the file.

mod evidence;
mod invariant;
mod model;
mod quantifiers;
mod ranking;
mod solver;
mod unrolling;

pub use evidence::{Argument, Certificate, Descent, Invariant, Part, Rank, Recipe, Relation};
pub use model::{NARROW_RANGES, with_summaries};

use driver::database::{Database, Project};
use ir_specs::ast::Language;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::{Bounds, CheckKind};
use model::Model;
use passes::settings::Settings;

/// Why evidence is not accepted.
#[derive(Debug)]
pub enum Refusal {
    Because(String),
    /// The program does not compile.
    Program(Diagnostic),
    Interrupted,
}

/// Asked every few milliseconds. The check ends once it says no.
pub type GoOn<'a> = &'a dyn Fn() -> bool;

/// The bounds at which the certificate shows that the project fails no check of `settings`.
pub fn check(
    db: &Database,
    project: Project,
    settings: &Settings,
    certificate: &Certificate,
    go_on: GoOn,
) -> Result<Bounds, Refusal> {
    let Certificate { safety, termination, .. } = certificate;
    require(safety.argument.shows_safety(), "it has no argument that the checks hold")?;
    let bounds = check_part(db, project, settings, safety, go_on)?;
    if needs_termination(db, project, settings) && !safety.argument.shows_termination() {
        let part = termination.as_ref().filter(|part| part.argument.shows_termination());
        let part = part.ok_or_else(|| refusal("it has no argument that every run ends"))?;
        // A limit of the model ends a run too, so there must be room for every run.
        let has_room = check_part(db, project, settings, part, go_on)?.has_room_for(bounds);
        require(has_room, "its runs end only because the stack or the heap is full")?;
    }
    Ok(bounds)
}

/// The bounds of the model for which the argument holds.
pub fn check_part(
    db: &Database,
    project: Project,
    settings: &Settings,
    part: &Part,
    go_on: GoOn,
) -> Result<Bounds, Refusal> {
    let mut model = Model::new(db, project, settings, part, go_on)?;
    let bounds = model.program.origins.bounds;
    match &part.argument {
        Argument::Invariant(invariant) => invariant::check_safety(&mut model, invariant, &[])?,
        Argument::Summaries { invariant, relations } => {
            invariant::check_safety(&mut model, invariant, relations)?;
            return Ok(Bounds { depth: None, ..bounds });
        }
        &Argument::Induction { depth } => unrolling::check_induction(&mut model, depth)?,
        &Argument::Bound { theta } => unrolling::check_bound(&mut model, theta)?,
        &Argument::SoleRun { steps } => unrolling::check_sole_run(&model, steps)?,
        Argument::Ranking { invariant, descent } => ranking::check(&mut model, invariant, descent)?,
    }
    Ok(bounds)
}

/// Whether a proof must show that every run ends: the flags ask for it, or an entry's contract.
pub fn needs_termination(db: &Database, project: Project, settings: &Settings) -> bool {
    let (checks, ast) = (&settings.checks, driver::database::ast(db, project).program);
    let is_promised = ast.is_some_and(|program| {
        let entries = passes::ast::entries(&program, settings).unwrap_or_default();
        checks.is_on(CheckKind::Post, program.language)
            && entries.iter().any(|entry| program.must_terminate.contains(entry))
    });
    // No language has it on by default.
    checks.is_on(CheckKind::Termination, Language::Psq)
        || is_promised && !checks.removed.contains(&CheckKind::Termination)
}

fn refusal(reason: impl Into<String>) -> Refusal {
    Refusal::Because(reason.into())
}

fn require(holds: bool, otherwise: impl Into<String>) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(refusal(otherwise)) }
}

fn proceed(go_on: GoOn) -> Result<(), Refusal> {
    if go_on() { Ok(()) } else { Err(Refusal::Interrupted) }
}
