//! What is asked once no run fails: whether an endless run loses a block, whether each assertion can
//! be reached, and whether recursion stays shallow. An open question leaves the proof standing, and
//! its assumption listed.

use super::report::{DEEP_RECURSION, USUAL_DEPTH};
use super::watch::LAST_WORDS;
use super::{Options, Report, Verdict, decide};
use driver::database::{self, Build, Database, Project};
use ir_specs::assumption::{Assumption, Reliance};
use ir_specs::ast::Language;
use ir_specs::origin::{Check, CheckKind, Limit};
use ir_specs::stage::Stage;
use passes::ast::{PROBE, with_probes};
use passes::registry::AnyProgram;
use passes::settings::Settings;
use std::time::{Duration, Instant};

/// The least time for a question that the user has not asked, and for one that they have.
pub(super) const GLANCE: Duration = Duration::from_millis(500);
const PATIENCE: Duration = Duration::from_secs(10);

/// As [`decide`], with these questions after a proof.
pub(super) fn prove(
    db: &Database,
    project: Project,
    settings: &Settings,
    options: &Options,
) -> Report {
    let start = Instant::now();
    let mut report = decide(db, project, settings, options);
    if report.verdict != Verdict::Proved {
        return report;
    }
    let finds_leaks = settings.checks.is_on(CheckKind::Leak, Language::C);
    let can_lower = project.dump(db).as_ref().is_none_or(|dump| dump.stage() == Stage::Ast);
    if finds_leaks
        && can_lower
        && report.relies_on(Assumption::NoLeaks)
        && let Some(options) = afterwards(options, start, GLANCE)
    {
        report = leaks_in_loops(db, project, settings, &options, report);
    }
    if report.verdict == Verdict::Proved
        && project.options(db).lifted.contains(&Assumption::AssertionsReachable)
        && report.relies_on(Assumption::AssertionsReachable)
        && let Some(options) = afterwards(options, start, PATIENCE)
    {
        reach_assertions(db, project, settings, &options, &mut report);
    }
    let is_deep = |one: &Reliance| one.message == DEEP_RECURSION;
    if project.options(db).lifted.contains(&Assumption::EnoughMemory)
        && report.reliances.iter().any(is_deep)
        && let Some(options) = afterwards(options, start, GLANCE)
        && stays_shallow(db, project, settings, &options)
    {
        report.reliances.retain(|one| !is_deep(one));
    }
    if settings.checks.only.is_some() {
        // A property says itself what counts as a fault.
        report.forget(Assumption::RunsEnd);
        report.forget(Assumption::AssertionsReachable);
        (!finds_leaks).then(|| report.forget(Assumption::NoLeaks));
    }
    report
}

/// The options for work after a proof that began at `start`. It gets as long as that took, or
/// `least`, but only half of what can be spared, so that the proof is reported in time.
pub(super) fn afterwards(options: &Options, start: Instant, least: Duration) -> Option<Options> {
    let (now, mut time) = (Instant::now(), start.elapsed().max(least));
    if let Some(end) = options.deadline {
        time = time.min(end.saturating_duration_since(now).checked_sub(LAST_WORDS)? / 2);
    }
    Some(Options {
        deadline: Some(now + time),
        engines: vec!["embedded".into()],
        abc_script: None,
        decides_each_check: false,
        certifies: false,
        ..options.clone()
    })
}

/// A search for leaks in each round of each loop is too dear for the proof itself.
fn leaks_in_loops(
    db: &Database,
    project: Project,
    settings: &Settings,
    options: &Options,
    mut proof: Report,
) -> Report {
    let mut settings = settings.clone();
    settings.refinement.finds_leaks_in_loops = true;
    let closer = decide(db, project, &settings, options);
    match closer.verdict {
        Verdict::Violated => return closer,
        Verdict::Proved if !closer.relies_on(Assumption::NoLeaks) => {
            proof.forget(Assumption::NoLeaks)
        }
        _ => {}
    }
    proof
}

fn stays_shallow(db: &Database, project: Project, settings: &Settings, options: &Options) -> bool {
    let (mut settings, mut options) = (settings.clone(), options.clone());
    settings.checks.removed.insert(CheckKind::Termination);
    settings.capacity.depth = USUAL_DEPTH;
    options.fixed.insert(Limit::Depth);
    // The others either prove at any depth, or would build the whole stack.
    options.engines = vec!["symbolic".into()];
    decide(db, project, &settings, &options).verdict == Verdict::Proved
}

/// Makes `proof` vacuous if no run comes to some assertion.
fn reach_assertions(
    db: &Database,
    project: Project,
    settings: &Settings,
    options: &Options,
    proof: &mut Report,
) {
    let Some(program) = database::ast(db, project).program else { return };
    if !settings.checks.is_on(CheckKind::Assert, program.language) {
        return;
    }
    let probed = AnyProgram::Ast(with_probes(&program).into());
    let probed = Project::of_dump(db, program.sources.clone(), project.options(db).clone(), probed);
    let mut settings = settings.clone();
    settings.checks.removed.insert(CheckKind::Termination);
    let Some(core) = &database::lowered(db, Build::new(db, probed, settings.clone())).program
    else {
        return;
    };
    let mut open: Vec<&Check> =
        core.origins.checks.values().filter(|check| check.message == PROBE).collect();
    settings.checks.assumed.extend(proof.checks.iter().map(|(check, _)| check.clone()));
    while let Some(first) = open.iter().map(|check| check.span).min() {
        let found = decide(db, probed, &settings, options);
        match (found.verdict, found.counterexample) {
            (_, Some(run)) if open.contains(&&run.check) => {
                open.retain(|&check| *check != run.check);
                settings.checks.assumed.insert(run.check);
            }
            (Verdict::Proved, _) => {
                (proof.verdict, proof.unreached_assertion) = (Verdict::Vacuous, Some(first));
                proof
                    .checks
                    .iter_mut()
                    .filter(|(check, _)| open.iter().any(|probe| probe.span == check.span))
                    .for_each(|(_, verdict)| *verdict = Verdict::Vacuous);
                return;
            }
            _ => return,
        }
    }
    proof.forget(Assumption::AssertionsReachable);
}
