//! Tells a proof from one that holds only because an assumption ends every run.
//!
//! Usually a simulated run has already finished, and nothing is left to do. Otherwise the embedded
//! engines get a moment; if they cannot decide, the proof stands and says so.

use super::search::{self, Problem};
use super::{Job, Report, Verdict};
use driver::database::Project;
use engines::{ENGINES, Goal};
use ir_specs::core::{self, Instruction, Kind, Statement};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::{Check, CheckKind, Event, Origins};
use ir_specs::source::Span;
use passes::registry::AnyProgram;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

/// For deciding, and as much again for naming the assumption.
const PATIENCE: Duration = Duration::from_secs(2);

/// Changes the verdict of `report`, a proof of `problem`, if it is vacuous.
pub(super) fn examine(
    job: &Job,
    problem: &Problem,
    program: Option<&core::Program>,
    report: &mut Report,
) {
    let is_assumption =
        |statement: &Statement| matches!(statement.kind, Kind::Do(Instruction::Assume(_)));
    if problem.context.has_live_run.load(Ordering::Relaxed)
        || program.is_some_and(|program| !core::walk(&program.body).any(is_assumption))
    {
        return;
    }
    // Half of what is left, so that the proof is reported before the deadline.
    let left = job.options.deadline.map(|end| end.saturating_duration_since(Instant::now()) / 2);
    let ending = Problem {
        goal: Goal::Ending,
        needs_termination: !problem.needs_termination && report.theta.is_none(),
        engines: ENGINES.iter().filter(|engine| !engine.needs_abc).collect(),
        until: Some(Instant::now() + PATIENCE.min(left.unwrap_or(PATIENCE))),
        ..problem.clone()
    };
    match search::decide(job, &ending).verdict {
        Verdict::Proved => {
            report.verdict = Verdict::Vacuous;
            report.vacuous_assumption =
                program.and_then(|program| last_blocker(job, &ending, program));
        }
        Verdict::Violated => {}
        _ => {
            let message = "psqc has not decided whether any run meets the assumptions";
            let help = "if none does, the proof is vacuous";
            report.diagnostics.push(Diagnostic::warning(None, message).with_help(help));
        }
    }
}

/// The last assumption in the text that ends some run. Runs that pass the earlier ones fail there.
fn last_blocker(job: &Job, ending: &Problem, program: &core::Program) -> Option<Span> {
    let (mut found, mut passed) = (None, 0);
    let until = Some(Instant::now() + PATIENCE);
    loop {
        let (mut probe, mut origins, mut spans) =
            (program.clone(), (*program.origins).clone(), vec![]);
        check_assumptions(&mut probe.body, passed, &mut origins, &mut spans);
        match spans[passed..] {
            [] => return found,
            [only] if found.is_none() => return Some(only),
            _ => probe.origins = Arc::new(origins),
        }
        let (sources, dump) = (probe.origins.sources.clone(), AnyProgram::Core(Arc::new(probe)));
        let project = Project::of_dump(&job.db, sources, Default::default(), dump);
        let problem = Problem {
            context: search::context(job, project),
            goal: Goal::Safety { ignored: [].into() },
            needs_termination: false,
            until,
            ..ending.clone()
        };
        let failed = search::decide(job, &problem).counterexample.map(|failure| failure.check);
        let Some((check, number)) =
            failed.and_then(|check| Some((check.span, check.message.parse::<usize>().ok()?)))
        else {
            return found;
        };
        (found, passed) = (Some(check), number + 1);
    }
}

/// Turns the assumptions from number `first` on into checks, each with its number as its message,
/// and the program's own checks into assumptions. `spans` gathers those of all assumptions.
fn check_assumptions(
    block: &mut [Statement],
    first: usize,
    origins: &mut Origins,
    spans: &mut Vec<Span>,
) {
    for statement in block {
        match statement.kind {
            Kind::Do(Instruction::Check(_, holds)) => {
                statement.kind = Kind::Do(Instruction::Assume(holds))
            }
            Kind::Do(Instruction::Assume(holds)) => {
                if spans.len() >= first {
                    let (event, message) =
                        (Event::Failure(CheckKind::Assert), spans.len().to_string());
                    let check = origins.checks.push(Check { event, span: statement.span, message });
                    statement.kind = Kind::Do(Instruction::Check(check, holds));
                }
                spans.push(statement.span);
            }
            _ => statement
                .blocks_mut()
                .for_each(|block| check_assumptions(block, first, origins, spans)),
        }
    }
}
