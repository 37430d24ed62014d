//! A short look at a proved program with its assumptions lifted.
//!
//! All are lifted at once. If that gives no proof, they are tried in turn, so that a failure names the
//! one that hid it. What is shown not to be needed leaves the proof's list.

use super::follow_up::{GLANCE, afterwards, prove};
use super::{Counterexample, Options, Report, Verdict};
use driver::database::{Database, Project};
use ir_specs::assumption::Assumption;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::stage::Stage;
use passes::settings::Settings;
use std::collections::BTreeSet;
use std::time::Instant;

#[derive(Clone)]
pub struct SecondLook {
    /// The assumptions that the user has confirmed.
    pub kept: BTreeSet<Assumption>,
    /// The inputs of a run, each as a warning shows it.
    pub show_inputs: fn(&Counterexample) -> Vec<String>,
}

impl SecondLook {
    /// `proof` was begun at `start`.
    pub(super) fn take(
        &self,
        (db, project, settings): (&Database, Project, &Settings),
        options: &Options,
        start: Instant,
        proof: &mut Report,
    ) {
        // Lifting these changes nothing.
        let is_open = |one: &Assumption| {
            !matches!(
                one,
                Assumption::TrustedContracts
                    | Assumption::FreeAliasing
                    | Assumption::DeclaredAssembly
            ) && proof.relies_on(*one)
                && !self.kept.contains(one)
                && !project.options(db).lifted.contains(one)
        };
        let open: Vec<Assumption> = Assumption::ALL.iter().copied().filter(is_open).collect();
        if open.is_empty()
            || project.dump(db).as_ref().is_some_and(|dump| dump.stage() != Stage::Ast)
        {
            return;
        }
        let Some(options) = afterwards(options, start, GLANCE) else { return };
        let end = options.deadline.expect("it has been given one");
        // Each try gets its share of the time that is left.
        let attempt = |lifted: &[Assumption], tries_left: usize| {
            let (now, mut settings) = (Instant::now(), settings.clone());
            let deadline = Some(now + end.saturating_duration_since(now) / tries_left as u32);
            settings.checks.added.extend(lifted.iter().filter_map(|one| one.check()));
            prove(
                db,
                project.lifting(db, lifted),
                &settings,
                &Options { deadline, ..options.clone() },
            )
        };
        let whole = attempt(&open, open.len().min(2));
        if whole.verdict == Verdict::Proved {
            return proof.take_assumptions(whole);
        }
        let (mut needless, mut warnings) = (Vec::new(), Vec::new());
        for (at, &next) in
            open.iter().enumerate().filter(|_| open.len() > 1 && Instant::now() < end)
        {
            let found = attempt(&[&needless[..], &[next]].concat(), open.len() - at);
            warnings.extend(self.warning(&[next], &found));
            if found.verdict == Verdict::Proved {
                needless.push(next);
                proof.take_assumptions(found);
            }
        }
        if warnings.is_empty() {
            warnings.extend(self.warning(&open, &whole));
        }
        proof.diagnostics.append(&mut warnings);
    }

    /// What the user should know of the report `found`, which was made without the `lifted` assumptions.
    fn warning(&self, lifted: &[Assumption], found: &Report) -> Option<Diagnostic> {
        let names: Vec<&str> = lifted.iter().map(|one| one.name()).collect();
        let (without, flag) = (
            format!("without `{}`", names.join("`, `")),
            format!("`--no-assume {}`", names.join(",")),
        );
        if let Some(span) = found.unreached_assertion {
            return Some(Diagnostic::warning(span, "no run comes to this assertion"));
        }
        if let Some(fault) = found.diagnostics.iter().find(|_| found.is_fault()) {
            let message = format!("a second look {without} has failed: {}", fault.message);
            return Some(Diagnostic::warning(None, message));
        }
        let run = found.counterexample.as_ref()?;
        let inputs = (self.show_inputs)(run).join(", ");
        let given = if inputs.is_empty() { inputs } else { format!("the inputs are {inputs}; ") };
        let warning =
            Diagnostic::warning(run.check.span, format!("{without}, {}", run.check.message));
        Some(warning.with_help(format!("{given}{flag} shows the run")))
    }
}

impl Report {
    /// Rests this proof on what `other`, a proof of the same with less assumed, rests on.
    fn take_assumptions(&mut self, other: Report) {
        self.reliances = other.reliances;
        self.is_for_every_length |= other.is_for_every_length;
    }
}
