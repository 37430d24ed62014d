//! A verdict for each check, and not only for the first that fails.
//!
//! A check that is settled becomes an assumption, since a run ends at its first failure. The open
//! ones are tried together, and one by one while that gives no answer.

use super::search::{self, Problem};
use super::{Job, Report, Stop, Verdict};
use indexmap::IndexMap;
use ir_specs::diagnostic::Severity;
use ir_specs::origin::{Check, CheckKind, Event};
use std::time::{Duration, Instant};

/// For all open checks together, and again for all of them apart. Each round has four times more.
const FIRST_ROUND: Duration = Duration::from_secs(2);

struct Ledger<'a> {
    job: &'a Job,
    problem: Problem,
    /// [`Verdict::Unknown`] while a check is open.
    verdicts: IndexMap<Check, Verdict>,
    failures: Vec<Report>,
}

/// As [`search::decide`], with the verdict of each of `checks` in the report.
pub(super) fn decide(job: &Job, problem: &Problem, checks: &[Check]) -> Report {
    let verdicts = checks.iter().map(|check| (check.clone(), Verdict::Unknown)).collect();
    let mut ledger = Ledger { job, problem: problem.clone(), verdicts, failures: Vec::new() };
    let mut round = FIRST_ROUND;
    loop {
        let open = ledger.open();
        if open.is_empty() && !ledger.failures.is_empty() && !ledger.problem.needs_termination {
            return ledger.close(Report::default());
        }
        let Some(joint) = ledger.attempt(&open, true, (open.len() > 1).then_some(round)) else {
            continue;
        };
        if joint.stopped.is_none() || open.len() <= 1 || ledger.is_late() {
            return ledger.close(joint);
        }
        let share = (round / open.len() as u32).max(round / 16);
        for check in &open {
            if !ledger.is_late()
                && let Some(alone) = ledger.attempt(std::slice::from_ref(check), false, Some(share))
                && alone.verdict == Verdict::Proved
            {
                ledger.verdicts[check] = Verdict::Proved;
            }
        }
        if joint.stopped != Some(Stop::Time) && ledger.open().len() == open.len() {
            return ledger.close(joint);
        }
        round *= 4;
    }
}

impl Ledger<'_> {
    fn open(&self) -> Vec<Check> {
        let open = self.verdicts.iter().filter(|(_, verdict)| **verdict == Verdict::Unknown);
        open.map(|(check, _)| check.clone()).collect()
    }

    fn is_late(&self) -> bool {
        self.job.watch.stop.get().is_some()
            || self.problem.until.is_some_and(|time| Instant::now() >= time)
    }

    /// The report on `checks`, unless it is a failure, which is entered.
    fn attempt(
        &mut self,
        checks: &[Check],
        is_joint: bool,
        time: Option<Duration>,
    ) -> Option<Report> {
        let mut problem = self.problem.clone();
        problem.settings.checks.assumed.extend(self.verdicts.keys().cloned());
        checks.iter().for_each(|check| _ = problem.settings.checks.assumed.remove(check));
        problem.needs_termination &= is_joint;
        problem.until =
            time.map(|time| Instant::now() + time).into_iter().chain(problem.until).min();
        let report = search::decide(self.job, &problem);
        let Some(failure) = &report.counterexample else { return Some(report) };
        self.problem.needs_termination &=
            failure.check.event != Event::Failure(CheckKind::Termination);
        self.verdicts.insert(failure.check.clone(), Verdict::Violated);
        self.failures.push(report);
        None
    }

    /// The whole report, of which `last` speaks for the open checks.
    fn close(mut self, mut last: Report) -> Report {
        let open = self.verdicts.values_mut().filter(|verdict| **verdict == Verdict::Unknown);
        open.filter(|_| last.verdict != Verdict::Error).for_each(|verdict| *verdict = last.verdict);
        let (checks, mut failures) =
            (self.verdicts.into_iter().collect(), self.failures.into_iter());
        let Some(first) = failures.next().filter(|_| !last.is_fault()) else {
            return Report { checks, ..last };
        };
        // A construct that is not modelled does not take a failure back.
        last.diagnostics.iter_mut().for_each(|found| found.severity = Severity::Warning);
        Report {
            checks,
            other_counterexamples: failures.filter_map(|failure| failure.counterexample).collect(),
            stopped: last.stopped,
            diagnostics: last.diagnostics,
            ..first
        }
    }
}
