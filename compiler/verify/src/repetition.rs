//! Replays a run that never ends, and finds the state that it comes back to.
//!
//! The state is the position, the variables that can affect control, and which value each of their
//! inputs gives next. Where it repeats, the replay has shown by itself that the run is endless.

use super::confirm::{STRIDE, endless};
use super::meaning::Witness;
use super::trace::{self, Recorder};
use super::{Counterexample, Repetition};
use cranelift_entity::{EntitySet, SecondaryMap};
use engines::{GaveUp, Lasso, Task};
use ir_specs::core::{Instruction, Kind, Machine, Program, Statement};
use ir_specs::origin::InputId;
use ir_specs::run::Outcome;
use ir_specs::term::{Term, Var};
use ir_specs::value::Value;

/// How many statements a run must last if no state is seen to repeat.
const LONGEST_REPLAY: u64 = 300_000;
/// How many of them are then shown.
const SHOWN: u64 = 200;

/// The state at a loop or label.
struct Visit<'a> {
    statement: &'a Statement,
    /// How many statements had run by then, this one included.
    time: u64,
    values: Vec<Value>,
    uses: SecondaryMap<InputId, usize>,
}

/// `None` if the run ends.
pub(super) fn replay(
    task: &Task,
    program: &Program,
    lasso: &Lasso,
) -> Result<Option<Counterexample>, GaveUp> {
    let relevant = relevant_variables(program);
    let variables: Vec<Var> = relevant.iter().collect();
    let (mut machine, mut witness) = (Machine::new(program, lasso), Witness::new(task));
    let (mut time, mut uses) = (0, SecondaryMap::<InputId, usize>::new());
    let (mut saved, mut back_at, mut last_loop) = (None::<Visit>, None, None);
    while back_at.is_none() && time < LONGEST_REPLAY {
        task.checkpoint()?;
        let outcome = machine.run(STRIDE / 10, |seen, state| {
            time += 1;
            witness.observe(seen, state);
            match seen.statement.kind {
                _ if back_at.is_some() => {}
                Kind::Do(Instruction::Havoc(target, input)) if relevant.contains(target) => {
                    uses[input] += 1
                }
                Kind::Loop(_) | Kind::Label(_) => {
                    let is_back = saved.as_ref().is_some_and(|visit| {
                        std::ptr::eq(visit.statement, seen.statement)
                            && variables
                                .iter()
                                .map(|&variable| state.get(variable))
                                .eq(&visit.values)
                            && uses.iter().all(|(input, &now)| {
                                lasso.phase(input, now) == lasso.phase(input, visit.uses[input])
                            })
                    });
                    if matches!(seen.statement.kind, Kind::Loop(_)) {
                        last_loop = Some((seen.statement.span, time));
                    }
                    if is_back {
                        back_at = Some(time);
                    } else if saved.as_ref().is_none_or(|visit| 2 * time >= 3 * visit.time) {
                        let values = variables.iter().map(|&variable| state.get(variable).clone());
                        let (statement, uses) = (seen.statement, uses.clone());
                        saved = Some(Visit { statement, time, values: values.collect(), uses });
                    }
                }
                _ => {}
            }
        });
        if outcome != Outcome::OutOfFuel {
            return Ok(None);
        }
    }
    let Some(visit) = saved else { return Ok(None) };

    let (mut machine, mut recorder) = (Machine::new(program, lasso), Recorder::new(program));
    let mut run_until = |time: u64| {
        while recorder.statements < time {
            machine.run(1, |seen, state| recorder.observe(seen, state));
        }
        recorder.steps
    };
    let repetition = back_at.map(|_| {
        let own = variables.iter().zip(visit.values);
        let own = own.filter(|&(&variable, _)| program.terms[variable].declared.is_some());
        let state = own.map(|(&variable, value)| trace::change(program, variable, None, value));
        Repetition { first_step: run_until(visit.time), state: state.collect() }
    });
    run_until(back_at.unwrap_or(SHOWN));
    let within = last_loop.filter(|&(_, time)| time >= visit.time);
    let span = within.map_or(visit.statement.span, |(span, _)| span);
    witness.confirm(task, &endless(span))?;
    Ok(Some(Counterexample { repetition, ..recorder.finish(endless(span)) }))
}

/// The variables that can affect where a run goes, or whether it ends.
fn relevant_variables(program: &Program) -> EntitySet<Var> {
    let mut relevant = EntitySet::new();
    loop {
        let (before, mut roots) = (relevant.iter().count(), Vec::new());
        gather(&program.body, &relevant, &mut roots);
        roots.extend(
            program.origins.guesses.values().flat_map(|guess| guess.operands.iter().flatten()),
        );
        relevant.extend(program.terms.support(roots));
        if relevant.iter().count() == before {
            return relevant;
        }
    }
}

/// Adds the terms of `block` that matter, and says whether anything in it does.
fn gather(block: &[Statement], relevant: &EntitySet<Var>, roots: &mut Vec<Term>) -> bool {
    let mut any = false;
    for statement in block {
        let inner =
            statement.blocks().fold(false, |any, block| any | gather(block, relevant, roots));
        let (matters, terms) = match &statement.kind {
            Kind::Do(instruction) => (
                instruction.target().is_none_or(|target| relevant.contains(target)),
                instruction.terms().collect(),
            ),
            Kind::If { condition, .. } => (inner, vec![*condition]),
            Kind::Quantify(quantify) => (true, vec![quantify.low, quantify.high, quantify.value]),
            Kind::Loop(_) | Kind::Label(_) | Kind::Goto(_) | Kind::Halt => (true, Vec::new()),
        };
        if matters {
            roots.extend(terms);
        }
        any |= matters;
    }
    any
}
