//! Checks an engine's answer. Runs are replayed on `core` as it was before its passes and then on
//! `mir`, or else on the stage that was loaded from a dump.

use super::meaning::{Witness, has_tails};
use super::trace::{self, Recorder};
use super::{Counterexample, Execution, InputValue, guesses, repetition, shrink};
use cranelift_entity::EntityRef;
use engines::{Answer, GaveUp, Goal, Lasso, Proof, Task, run_quickly};
use ir_specs::core::{self, Machine};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::{Bounds, Check, CheckId, CheckKind, Event, InputId, Limit, Origins};
use ir_specs::run::{Choices, Outcome, Run};
use ir_specs::source::{FileId, Span};
use ir_specs::value::Value;
use passes::registry::AnyProgram;
use std::ops::ControlFlow;
use std::sync::Arc;

/// Statements, or steps of a lower stage, between two checkpoints.
pub(super) const STRIDE: u64 = 10_000;

/// A run of more statements is finished on the fast machine, and its later steps are not shown.
const LONGEST_TRACE: u64 = 3_000_000;

pub(super) enum Finding {
    Proof(Proof),
    /// A run that reaches the goal. For [`Goal::Ending`] nobody looks at it.
    Reached(Option<Counterexample>),
    Limit(Limit, Check),
    Unsupported(Check),
}

/// What runs are replayed on.
enum Reference {
    Core(Arc<core::Program>),
    Dump(Arc<dyn Run>, Arc<Origins>),
}

/// A run that does not replay is a fault, unless it comes from an abstraction.
pub(super) fn confirm(
    engine: &str,
    task: &Task,
    answer: Answer,
) -> Result<(Finding, Bounds), GaveUp> {
    let answer = super::certify::admit(task, answer)?;
    let is_abstract = task.is_abstract.get();
    let reference = Reference::of(task)?;
    let origins = reference.origins();
    // An answer is at hand, so this comes before the other engines' search for one.
    task.turn.reweigh(16.0);
    let finding = match answer {
        Answer::ProofAtAnyDepth(proof) => {
            return Ok((Finding::Proof(proof), Bounds { depth: None, ..origins.bounds }));
        }
        Answer::Proof(proof) => Some(Finding::Proof(proof)),
        _ if origins.is_abstract => return Err(GaveUp::Exhausted),
        Answer::Run(_) | Answer::Lasso(_) if task.goal == Goal::Ending => {
            Some(Finding::Reached(None))
        }
        Answer::Run(choices) => reference.replay(task, choices)?,
        Answer::Lasso(lasso) => reference.replay_lasso(task, &lasso, is_abstract)?,
    };
    let message =
        format!("the run that the engine `{engine}` found does not replay on the program");
    match finding {
        Some(finding) => Ok((finding, origins.bounds)),
        None if is_abstract || has_tails(task) || !origins.guesses.is_empty() => {
            Err(GaveUp::Exhausted)
        }
        None => Err(GaveUp::Because(Diagnostic::fault(message))),
    }
}

impl Reference {
    fn of(task: &Task) -> Result<Self, GaveUp> {
        Ok(match task.context.project.dump(&task.db) {
            Some(AnyProgram::Cfg(dump)) => Self::Dump(dump.clone(), dump.origins.clone()),
            Some(AnyProgram::Oneloop(dump)) => Self::Dump(dump.clone(), dump.origins.clone()),
            Some(AnyProgram::Netlist(dump)) => Self::Dump(dump.clone(), dump.origins.clone()),
            Some(AnyProgram::Aig(dump)) => Self::Dump(dump.clone(), dump.origins.clone()),
            Some(AnyProgram::Ast(_) | AnyProgram::Mir(_) | AnyProgram::Core(_)) | None => {
                Self::Core(task.lowered()?)
            }
        })
    }

    fn origins(&self) -> &Origins {
        match self {
            Self::Core(program) => &program.origins,
            Self::Dump(_, origins) => origins,
        }
    }

    /// `None` if the run does not reach the goal.
    fn replay(&self, task: &Task, mut choices: Choices) -> Result<Option<Finding>, GaveUp> {
        if !self.origins().guesses.is_empty() {
            match self.without_guesses(task, &choices)? {
                ControlFlow::Break(finding) => return Ok(finding),
                ControlFlow::Continue(true_run) => choices = true_run,
            }
        }
        let (outcome, recorder) = match self {
            Self::Core(program) => {
                record(task, program, &choices).map(|(end, run)| (end, Some(run)))?
            }
            Self::Dump(program, _) => (run_to_the_end(task, &**program, &choices)?, None),
        };
        let id = match outcome {
            Outcome::Failed(id) if task.goal.includes(self.origins(), id) => id,
            _ => return Ok(None),
        };
        let check = self.origins().checks[id].clone();
        Ok(Some(match (check.event, self, recorder) {
            (Event::Limit(limit), ..) => Finding::Limit(limit, check),
            (Event::Unsupported, ..) => Finding::Unsupported(check),
            (_, Self::Core(program), Some((mut recorder, mut witness))) => {
                let options = task.context.project.options(&task.db);
                let is_changed = options.only_error_calls
                    && zero_undefined_values(program, &mut choices, id, recorder.statements)?;
                // Without its assumptions a program tends to fail in many ways, so the plainest is sought.
                let will_do = |other| {
                    let is_failure =
                        matches!(program.origins.checks[other].event, Event::Failure(_));
                    other == id || is_failure && !options.lifted.is_empty()
                };
                let shrunk = shrink::shrink(program, &mut choices, &will_do, recorder.statements);
                let check = program.origins.checks[shrunk.unwrap_or(id)].clone();
                if shrunk.is_some() || is_changed {
                    (recorder, witness) = record(task, program, &choices)?.1;
                }
                witness.confirm(task, &check)?;
                let execution = Some(Execution { program: program.clone(), choices });
                Finding::Reached(Some(Counterexample { execution, ..recorder.finish(check) }))
            }
            _ => Finding::Reached(Some(inputs_only(self.origins(), &choices, check))),
        }))
    }

    /// The run to go on with, where `choices` has guesses. A limit or a refusal may rest on them,
    /// since neither is a verdict against the program.
    fn without_guesses(
        &self,
        task: &Task,
        choices: &Choices,
    ) -> Result<ControlFlow<Option<Finding>, Choices>, GaveUp> {
        let origins = self.origins();
        let outcome = match self {
            Self::Core(program) => run_to_the_end(task, &guesses::believing(program), choices)?,
            Self::Dump(program, _) => run_to_the_end(task, &**program, choices)?,
        };
        let check = match outcome {
            Outcome::Failed(id) if task.goal.includes(origins, id) => origins.checks[id].clone(),
            _ => return Ok(ControlFlow::Break(None)),
        };
        let will_do = |id| {
            task.goal.includes(origins, id) && matches!(origins.checks[id].event, Event::Failure(_))
        };
        Ok(match (check.event, self) {
            (Event::Limit(limit), _) => ControlFlow::Break(Some(Finding::Limit(limit, check))),
            (Event::Unsupported, _) => ControlFlow::Break(Some(Finding::Unsupported(check))),
            (_, Self::Core(program))
                if !guesses::has_blind(origins)
                    && let Some(run) = guesses::true_run(task, program, choices, &will_do)? =>
            {
                ControlFlow::Continue(run)
            }
            _ => return Err(guesses::excuse(origins, &check)),
        })
    }

    /// `None` if the run ends. After an abstraction, a guess or a registered pass, it must also be seen to
    /// repeat.
    fn replay_lasso(
        &self,
        task: &Task,
        lasso: &Lasso,
        is_abstract: bool,
    ) -> Result<Option<Finding>, GaveUp> {
        let has_guesses = !self.origins().guesses.is_empty();
        let counterexample = match self {
            _ if guesses::has_blind(self.origins()) => None,
            Self::Core(program) => repetition::replay(task, program, lasso)?,
            Self::Dump(program, origins) => (program.run(lasso, STRIDE) == Outcome::OutOfFuel)
                .then(|| inputs_only(origins, &lasso.stem, endless(Span(FileId::new(0), 0, 0)))),
        };
        let is_trusted = !is_abstract
            && !has_guesses
            && !passes::registry::registered().iter().any(|pass| pass.runs(&task.settings));
        let is_certain = |found: &Counterexample| is_trusted || found.repetition.is_some();
        Ok(counterexample.filter(is_certain).map(|found| Finding::Reached(Some(found))))
    }
}

/// SV-COMP's reachability presumes that no run is undefined. So a run counts only if it still
/// fails `check` with every undefined value zero. Says whether any was not.
fn zero_undefined_values(
    program: &core::Program,
    choices: &mut Choices,
    check: CheckId,
    statements: u64,
) -> Result<bool, GaveUp> {
    let inputs = &program.origins.inputs;
    let is_used = |id: InputId, values: &[Value]| {
        inputs.get(id).is_some_and(|input| input.is_undefined)
            && values.iter().any(|value| !value.word().is_zero())
    };
    let Some(first) =
        choices.0.iter().find(|(id, values)| is_used(**id, values)).map(|(&id, _)| id)
    else {
        return Ok(false);
    };
    choices.0.retain(|&id, values| !is_used(id, values));
    if program.run(choices, 4 * statements + STRIDE) == Outcome::Failed(check) {
        return Ok(true);
    }
    let warning = Diagnostic::warning(
        inputs[first].span,
        "a run reaches the error, but only after this is undefined",
    );
    Err(GaveUp::Because(warning.with_help("run without `--property` to see that fault")))
}

/// The check that a run fails by staying in the loop at `span`.
pub(super) fn endless(span: Span) -> Check {
    let message = "this loop never ends".to_owned();
    Check { event: Event::Failure(CheckKind::Termination), span, message }
}

fn record<'a>(
    task: &Task,
    program: &'a core::Program,
    choices: &Choices,
) -> Result<(Outcome, (Recorder<'a>, Witness)), GaveUp> {
    let (mut machine, mut recorder) = (Machine::new(program, choices), Recorder::new(program));
    let mut witness = Witness::new(task);
    for stride in 1.. {
        let outcome = machine.run(STRIDE, |seen, state| {
            recorder.observe(seen, state);
            witness.observe(seen, state);
        });
        if outcome != Outcome::OutOfFuel {
            witness.complete();
            return Ok((outcome, (recorder, witness)));
        }
        task.checkpoint()?;
        if stride * STRIDE == LONGEST_TRACE
            && program.origins.guesses.is_empty()
            && let Some(outcome) = run_quickly(task, program, choices)?
        {
            recorder.skip_to(outcome);
            return Ok((outcome, (recorder, witness)));
        }
    }
    Err(GaveUp::Exhausted)
}

fn run_to_the_end(task: &Task, program: &dyn Run, choices: &Choices) -> Result<Outcome, GaveUp> {
    let mut fuel = STRIDE;
    loop {
        match program.run(choices, fuel) {
            Outcome::OutOfFuel => task.checkpoint()?,
            outcome => return Ok(outcome),
        }
        fuel *= 2;
    }
}

/// A stage below `core` has no statements to show.
fn inputs_only(origins: &Origins, choices: &Choices, check: Check) -> Counterexample {
    let mut values = choices.0.iter().flat_map(|(&id, values)| {
        let input = origins.inputs.get(id);
        values.iter().filter_map(move |value| Some(InputValue::new(input?, value.clone())))
    });
    Counterexample {
        check,
        entry: None,
        inputs: values.by_ref().take(trace::MOST_INPUTS).collect(),
        omitted_inputs: values.count() as u64,
        steps: Vec::new(),
        repetition: None,
        execution: None,
    }
}
