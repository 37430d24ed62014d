//! Checks the arguments that follow all runs for some number of steps.

use super::model::{Model, State};
use super::{Refusal, proceed, refusal, require};
use ir_specs::oneloop::{Location, Machine};
use ir_specs::run::{Choices, Outcome};
use ir_specs::term::{Rewriter, Term};
use std::collections::BTreeMap;

/// An argument that takes more terms than this would exhaust the memory.
const MOST_TERMS: usize = 4_000_000;

/// Where the runs are after some number of steps: the condition for each location, and the state.
type Frontier = BTreeMap<Location, (Term, State)>;

pub(super) fn check_bound(model: &mut Model, theta: u64) -> Result<(), Refusal> {
    let frontier = check_first_steps(model, theta)?;
    let goes_on = model.terms.any(frontier.values().map(|&(is_here, _)| is_here));
    require(model.is_impossible(goes_on)?, format!("a run takes more than {theta} steps"))
}

pub(super) fn check_induction(model: &mut Model, depth: u64) -> Result<(), Refusal> {
    check_first_steps(model, depth)?;

    for location in model.program.steps.keys() {
        let first = Frontier::from([(location, (model.terms.truth(true), State::new()))]);
        let (frontier, _) = unroll(model, first, depth)?;
        let (_, fails) = unroll(model, frontier, 1)?;
        require(model.is_impossible(fails)?, format!("a failure can follow {depth} good steps"))?;
    }
    Ok(())
}

/// A run that reads no input is every run, and needs no solver.
pub(super) fn check_sole_run(model: &Model, steps: u64) -> Result<(), Refusal> {
    let (mut program, no_inputs) = (model.program.clone(), Choices::default());
    program.terms = model.terms.clone();
    let mut machine = Machine::new(&program, &no_inputs);
    for _ in 0..steps {
        proceed(model.go_on)?;
        let mut uses = program.steps[machine.pc].uses.values();
        require(!uses.any(|&used| machine.state.holds(used)), "the run reads an input")?;
        match machine.step() {
            Some(Outcome::Failed(_)) => return Err(refusal("the run fails a check")),
            Some(_) => return Ok(()),
            None => {}
        }
    }
    Err(refusal(format!("the run takes more than {steps} steps")))
}

fn check_first_steps(model: &mut Model, steps: u64) -> Result<Frontier, Refusal> {
    let start = (model.terms.truth(true), model.initial_state());
    let (frontier, fails) = unroll(model, Frontier::from([(model.program.entry(), start)]), steps)?;
    require(model.is_impossible(fails)?, format!("a run fails within {steps} steps"))?;
    Ok(frontier)
}

/// The runs after `steps` more, and the condition under which one fails meanwhile.
fn unroll(
    model: &mut Model,
    mut frontier: Frontier,
    steps: u64,
) -> Result<(Frontier, Term), Refusal> {
    let mut fails = model.terms.truth(false);
    for _ in 0..steps {
        if frontier.is_empty() {
            break;
        }
        require(model.terms.nodes().len() <= MOST_TERMS, "it is too large to check")?;
        for (location, (is_here, state)) in std::mem::take(&mut frontier) {
            proceed(model.go_on)?;
            let fails_here = take_step(model, location, is_here, state, &mut frontier);
            fails = model.terms.or(fails, fails_here);
        }
    }
    Ok((frontier, fails))
}

/// Adds the runs that go on to `frontier`, and gives the condition under which one fails.
fn take_step(
    model: &mut Model,
    location: Location,
    is_here: Term,
    state: State,
    frontier: &mut Frontier,
) -> Term {
    let (step, mut rewriter) = (model.program.steps[location].clone(), Rewriter::default());
    let (mut before, mut after) = (state.clone(), state);
    for &primary in model.program.primaries.values() {
        let fresh = model.terms.temporary("input", model.terms[primary].ty.clone());
        before.insert(primary, model.terms.variable(fresh));
    }
    for (register, value) in model.next_state(location) {
        after.insert(register, model.within(&before, &mut rewriter, value));
    }
    let mut happens = |model: &mut Model, condition: Term| {
        let holds = model.within(&before, &mut rewriter, condition);
        model.terms.and(is_here, holds)
    };
    for (&target, &taken) in &step.jumps {
        let taken = happens(model, taken);
        if model.terms.as_truth(taken) == Some(false) {
            continue;
        }
        let never = model.terms.truth(false);
        let (is_there, merged) = frontier.entry(target).or_insert_with(|| (never, after.clone()));
        *is_there = model.terms.or(*is_there, taken);
        for &register in &model.registers {
            let itself = model.terms.variable(register);
            let [new, old] =
                [&after, &*merged].map(|state| *state.get(&register).unwrap_or(&itself));
            merged.insert(register, model.terms.select(taken, new, old));
        }
    }
    let fails = model.terms.any(step.failures.values().copied());
    happens(model, fails)
}
