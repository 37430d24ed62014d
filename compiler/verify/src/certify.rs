//! Makes and checks certificates.
//!
//! After a proof the embedded engines run again, and only an answer counts whose evidence the
//! checker accepts. So asking for a certificate cannot lose a verdict.

use super::search::{self, Problem};
use super::{Job, Options, Report, Verdict, watch};
use certificate::{Certificate, Part, Recipe, Refusal};
use driver::database::{self, Build, Database, Project};
use engines::{Answer, Context, ENGINES, GaveUp, Goal, Proof, Task};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::Event;
use passes::settings::Settings;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// How long evidence is looked for, where the user has set no time limit.
const PATIENCE: Duration = Duration::from_secs(60);

/// `proved` if the certificate shows that no run fails a check, and otherwise an error that says why.
pub fn check_certificate(
    db: &Database,
    project: Project,
    settings: &Settings,
    options: &Options,
    certificate: Certificate,
) -> Report {
    let (own, settings) = (db.clone(), settings.clone());
    let report = watch::supervise(options, move |watch| {
        let go_on = || watch.stop.get().is_none();
        match certificate::check(&own, project, &settings, &certificate, &go_on) {
            Ok(bounds) => {
                let terminates = certificate::needs_termination(&own, project, &settings);
                let lowered = database::lowered(&own, Build::new(&own, project, settings));
                let checks = lowered.program.iter().flat_map(|core| core.origins.checks.values());
                let checks = checks.filter(|check| matches!(check.event, Event::Failure(_)));
                let mut proved = Report {
                    terminates,
                    verdict: Verdict::Proved,
                    bounds: Some(bounds),
                    engine: Some("certificate".into()),
                    checks: checks.map(|check| (check.clone(), Verdict::Proved)).collect(),
                    diagnostics: lowered.diagnostics.clone(),
                    ..Report::default()
                };
                if let Some(core) = &lowered.program {
                    proved.list_assumptions(&core.origins, project.dump(&own).is_some());
                }
                super::entries::join(vec![proved])
            }
            Err(Refusal::Program(error)) => Report::error(error),
            Err(Refusal::Because(reason)) => Report::error(
                Diagnostic::error(None, format!("the certificate is refused: {reason}"))
                    .with_help("it needs the program and the flags that it was made with"),
            ),
            Err(Refusal::Interrupted) => {
                Report { stopped: watch.stop.get().copied(), ..Report::default() }
            }
        }
    });
    Report { sources: project.sources(db).clone(), ..report }
}

/// `report`, with a certificate or a warning if it is a proof and one was asked for.
pub(super) fn add_certificate(
    job: &Job,
    project: Project,
    settings: &Settings,
    mut report: Report,
) -> Report {
    if !job.options.certifies || report.verdict != Verdict::Proved {
        return report;
    }
    let plain = Arc::into_inner(search::context(job, project)).expect("it has just been made");
    let mut settings = settings.clone();
    settings.passes.skipped.insert(certificate::NARROW_RANGES.into());
    let mut engines = job.engines.clone();
    if !engines.iter().any(|engine| engine.gives_evidence) {
        engines = ENGINES.iter().collect();
    }
    engines.retain(|engine| engine.gives_evidence);
    let problem = Problem {
        context: Arc::new(Context { evidence: Some(Mutex::default()), ..plain }),
        settings: settings.clone(),
        goal: Goal::Safety { ignored: [].into() },
        needs_termination: certificate::needs_termination(&job.db, project, &settings),
        engines,
        until: job.options.deadline.is_none().then(|| Instant::now() + PATIENCE),
    };
    let second = search::decide(job, &problem);
    if second.is_fault() {
        return second;
    }
    if second.verdict == Verdict::Violated {
        let [prover, refuter] = [report.engine, second.engine].map(Option::unwrap_or_default);
        return Report::disagreement(&prover, &refuter);
    }
    report.certificate = assemble(&problem);
    if report.certificate.is_none() {
        let warning = Diagnostic::warning(None, "no evidence was found that the checker accepts");
        report.diagnostics.push(warning.with_help("so there is no certificate; allow more time"));
    }
    report
}

/// While a certificate is made, lets a proof pass only if the checker accepts its evidence.
pub(super) fn admit(task: &Task, mut answer: Answer) -> Result<Answer, GaveUp> {
    let (Some(accepted), Answer::Proof(proof) | Answer::ProofAtAnyDepth(proof)) =
        (&task.context.evidence, &mut answer)
    else {
        return Ok(answer);
    };
    if matches!(&task.goal, Goal::Safety { ignored } if !ignored.is_empty()) {
        // It is no proof, and only tells the search to make more room.
        return Ok(answer);
    }
    let (argument, terms) = proof.evidence.as_deref().cloned().ok_or(GaveUp::Exhausted)?;
    let is_apt = task.goal != Goal::Termination || argument.shows_termination();
    *proof = Proof { theta: proof.theta.filter(|_| argument.shows_termination()), ..proof.clone() };
    let part = Part { recipe: Recipe::of(&task.settings), argument, terms };

    task.turn.reweigh(4.0);
    let go_on = || task.checkpoint().is_ok();
    match certificate::check_part(&task.db, task.context.project, &task.settings, &part, &go_on) {
        Ok(bounds) if is_apt => accepted.lock().expect("not poisoned").push((part, bounds)),
        Err(Refusal::Interrupted) => return Err(GaveUp::Stopped),
        _ => return Err(GaveUp::Exhausted),
    }
    Ok(answer)
}

fn assemble(problem: &Problem) -> Option<Certificate> {
    let accepted = problem.context.evidence.as_ref()?.lock().expect("not poisoned");
    accepted.iter().filter(|(part, _)| part.argument.shows_safety()).find_map(|(safety, needed)| {
        if !problem.needs_termination || safety.argument.shows_termination() {
            return Some(Certificate::new(safety.clone(), None));
        }
        let mut ends = accepted.iter().filter(|(part, _)| part.argument.shows_termination());
        let (termination, _) = ends.find(|(_, bounds)| bounds.has_room_for(*needed))?;
        Some(Certificate::new(safety.clone(), Some(termination.clone())))
    })
}
