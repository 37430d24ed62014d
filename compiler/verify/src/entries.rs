//! Verifies each entry of the program on its own, and joins the results.

use super::search::{self, Problem};
use super::{Job, Report, Stop, Verdict, each_check, vacuity};
use certificate::needs_termination;
use driver::database::{self, Build, Database, Project};
use engines::Goal;
use indexmap::IndexMap;
use ir_specs::assumption::Reliance;
use ir_specs::ast::Function;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::{Check, Event};
use ir_specs::stage::Stage;
use passes::registry::AnyProgram;
use passes::settings::Settings;
use std::time::{Duration, Instant};

/// Several entries take turns, each four times as long as the last, so that a hard proof cannot
/// hide an easy failure in a later one.
const FIRST_TURN: Duration = Duration::from_secs(1);

pub(super) fn verify_all(job: &Job, project: Project, settings: &Settings) -> Report {
    let names = match names(&job.db, project, settings) {
        Ok(names) if names.len() > 1 => names,
        Ok(_) => return join(vec![verify_entry(job, project, settings, None)]),
        Err(diagnostics) => {
            return Report { verdict: Verdict::Error, diagnostics, ..Report::default() };
        }
    };
    let mut reports = vec![Report { stopped: Some(Stop::Time), ..Report::default() }; names.len()];
    let is_open = |report: &Report| report.stopped == Some(Stop::Time);
    let mut turn = FIRST_TURN;
    while reports.iter().any(is_open) {
        for (index, name) in names.iter().enumerate() {
            if !is_open(&reports[index]) {
                continue;
            }
            let is_last = reports.iter().filter(|report| is_open(report)).count() == 1;
            let settings = Settings { entry: Some(name.clone()), ..settings.clone() };
            *job.watch.entry.lock().expect("nothing panics under this lock") = Some(name.clone());
            let mut report =
                verify_entry(job, project, &settings, (!is_last).then(|| Instant::now() + turn));
            for run in report.counterexample.iter_mut().chain(&mut report.other_counterexamples) {
                run.entry = Some(name.clone());
            }
            let is_decisive = match report.verdict {
                Verdict::Violated => !job.options.decides_each_check,
                verdict => verdict == Verdict::Error,
            };
            if report.verdict != Verdict::Unknown
                || reports[index].verdict == Verdict::Unknown
                || !is_open(&report)
            {
                reports[index] = report;
            }
            if is_decisive || job.watch.stop.get().is_some() {
                return join(reports);
            }
        }
        turn *= 4;
    }
    join(reports)
}

/// What a proof from the default entries leaves out, as warnings.
pub(super) fn unverified(db: &Database, project: Project, settings: &Settings) -> Vec<Diagnostic> {
    let program = database::ast(db, project).program.filter(|_| settings.entry.is_none());
    let Some(program) = program.filter(|_| settings.checks.only.is_none()) else {
        return Vec::new();
    };
    let entries = passes::ast::entries(&program, settings).unwrap_or_default();
    let others = program.functions.iter().filter(|(id, function)| {
        function.has_contract && function.body.is_some() && !entries.contains(id)
    });
    let warn = |(_, Function { name, span, .. }): (_, &Function)| {
        Diagnostic::warning(
            *span,
            format!("the contract of `{name}` is checked only where a run calls it"),
        )
        .with_help(format!("`--entry {name}` verifies it for all inputs"))
    };
    let plain = program.is_plain.then(|| {
        let names: Vec<&str> = entries.iter().map(|&entry| &*program[entry].name).collect();
        let message = format!(
            "there is no `main` and no contract, so runs start in `{}`",
            names.join("`, `")
        );
        Diagnostic::warning(None, message)
            .with_help("any other function is checked only at its calls")
    });
    others.map(warn).chain(plain).collect()
}

/// The names of the entries; none for a dump that has been lowered already.
pub(super) fn names(
    db: &Database,
    project: Project,
    settings: &Settings,
) -> Result<Vec<String>, Vec<Diagnostic>> {
    if project.dump(db).as_ref().is_some_and(|dump| dump.stage() != Stage::Ast) {
        return Ok(Vec::new());
    }
    let mut compiled = database::ast(db, project);
    let Some(program) = compiled.program else { return Err(compiled.diagnostics) };
    let entries = passes::ast::entries(&program, settings).map_err(|error| {
        compiled.diagnostics.push(error);
        compiled.diagnostics
    })?;
    let mut names: Vec<String> =
        entries.iter().map(|&id| program.functions[id].name.clone()).collect();
    // Overloads cannot be told apart by name, so a run then starts in an arbitrary entry.
    if names.iter().collect::<std::collections::BTreeSet<_>>().len() < names.len() {
        names.clear();
    }
    Ok(names)
}

fn verify_entry(
    job: &Job,
    project: Project,
    settings: &Settings,
    until: Option<Instant>,
) -> Report {
    let (origins, core, mut diagnostics) = match project.dump(&job.db) {
        Some(AnyProgram::Cfg(program)) => (program.origins.clone(), None, Vec::new()),
        Some(AnyProgram::Oneloop(program)) => (program.origins.clone(), None, Vec::new()),
        Some(AnyProgram::Netlist(program)) => (program.origins.clone(), None, Vec::new()),
        Some(AnyProgram::Aig(program)) => (program.origins.clone(), None, Vec::new()),
        Some(AnyProgram::Ast(_) | AnyProgram::Mir(_) | AnyProgram::Core(_)) | None => {
            let lowered =
                database::lowered(&job.db, Build::new(&job.db, project, settings.clone()));
            let diagnostics = lowered.diagnostics.clone();
            let Some(core) = lowered.program.clone() else {
                return Report { verdict: Verdict::Error, diagnostics, ..Report::default() };
            };
            (core.origins.clone(), Some(core), diagnostics)
        }
    };
    let problem = Problem {
        context: search::context(job, project),
        settings: settings.clone(),
        goal: Goal::Safety { ignored: [].into() },
        needs_termination: needs_termination(&job.db, project, settings),
        engines: job.engines.clone(),
        until,
    };
    let own = origins.checks.values().filter(|check| matches!(check.event, Event::Failure(_)));
    let own: Vec<Check> = own.cloned().collect();
    let mut report = match job.options.decides_each_check && core.is_some() {
        true => each_check::decide(job, &problem, &own),
        false => search::decide(job, &problem),
    };
    report.records = std::mem::take(&mut problem.context.records.lock().expect("not poisoned"));
    report.reduction = *problem.context.reduction.lock().expect("not poisoned");
    if report.verdict == Verdict::Proved {
        vacuity::examine(job, &problem, core.as_deref(), &mut report);
    }
    let others = match report.verdict {
        Verdict::Violated | Verdict::Error => Verdict::Unknown,
        verdict => verdict,
    };
    if report.checks.is_empty() || report.verdict == Verdict::Vacuous {
        report.checks = own.into_iter().map(|check| (check, others)).collect();
    }
    let failed = report.counterexample.as_ref().map(|failure| failure.check.clone());
    report.checks.extend(failed.map(|check| (check, Verdict::Violated)));
    report.bounds.get_or_insert(origins.bounds);
    report.terminates = problem.needs_termination && report.verdict == Verdict::Proved;
    report.list_assumptions(&origins, project.dump(&job.db).is_some());
    report.sources = origins.sources.clone();
    diagnostics.append(&mut report.diagnostics);
    Report { diagnostics, ..report }
}

/// The worst report, with the checks and diagnostics of all. Copies of a check count as one.
pub(super) fn join(reports: Vec<Report>) -> Report {
    let mut checks: IndexMap<Check, Verdict> = IndexMap::new();
    let (mut diagnostics, mut invariants, mut runs) = (Vec::new(), Vec::new(), IndexMap::new());
    for report in &reports {
        for (check, verdict) in &report.checks {
            let worst = checks.entry(check.clone()).or_insert(*verdict);
            *worst = std::cmp::max_by_key(*worst, *verdict, |&verdict| gravity(verdict));
        }
        for run in report.counterexamples() {
            runs.entry(run.check.clone()).or_insert_with(|| run.clone());
        }
        let new = report.diagnostics.iter().filter(|found| !diagnostics.contains(*found));
        diagnostics.extend(new.cloned().collect::<Vec<_>>());
        invariants.extend(report.invariants.iter().cloned());
    }
    // An entry that has not been tried may fail any check.
    if reports.iter().any(|report| report.bounds.is_none()) {
        let claims = checks.values_mut().filter(|verdict| **verdict != Verdict::Violated);
        claims.for_each(|verdict| *verdict = Verdict::Unknown);
    }
    let theta = reports.iter().try_fold(0, |most, report| Some(report.theta?.max(most)));
    let mut reliances = Vec::new();
    for reliance in reports.iter().flat_map(|report| &report.reliances) {
        Reliance::add(&mut reliances, reliance.clone());
    }
    reliances.sort_by_key(|reliance| reliance.assumption);
    let has_array_size = reports.iter().any(|report| report.has_array_size);
    let is_for_every_length = reports.iter().any(|report| report.is_for_every_length);
    let terminates = reports.iter().all(|report| report.terminates);
    let worst = reports.into_iter().rev().max_by_key(|report| gravity(report.verdict));
    let (checks, worst) = (checks.into_iter().collect(), worst.unwrap_or_default());
    let other_counterexamples =
        runs.into_values().skip(worst.counterexample.iter().len()).collect();
    Report {
        checks,
        reliances,
        has_array_size,
        is_for_every_length,
        terminates,
        diagnostics,
        invariants,
        theta,
        other_counterexamples,
        ..worst
    }
}

fn gravity(verdict: Verdict) -> u8 {
    match verdict {
        Verdict::Proved => 0,
        Verdict::Vacuous => 1,
        Verdict::Bounded => 2,
        Verdict::Unknown => 3,
        Verdict::Violated => 4,
        Verdict::Error => 5,
    }
}
