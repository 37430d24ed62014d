//! One pass through the program, within given bounds.

use super::Bounds;
use super::cuts::Cuts;
use super::evaluate::Evaluator;
use super::ledger::{Entry, Halt, Ledger};
use super::plan::{Action, Exit, Plans};
use super::schedule::Schedule;
use super::state::{Guard, Guards, State};
use crate::{GaveUp, Goal, Task};
use cranelift_entity::SecondaryMap;
use ir_specs::oneloop::Location;
use ir_specs::origin::InputId;
use ir_specs::run::Choices;
use ir_specs::term::Term;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::atomic::Ordering;

/// A term takes about 150 bytes with its tables.
const MOST_TERMS: usize = 5_000_000;
/// The work, in terms and steps, past which a round is taken to be as costly as a hard query.
const LARGE_ROUND: u64 = 20_000;
/// How much more time the engine takes once it has covered every run, and only solving is left.
const COVERED_WEIGHT: f64 = 4.0;
/// How many iterations that split no run count as one that does.
const CHEAP_ITERATIONS: u64 = 256;

pub(super) struct Round<'a, 'p> {
    pub(super) plans: &'a mut Plans<'p>,
    pub(super) schedule: &'a Schedule,
    bounds: &'a Bounds,
    goal: &'a Goal,
    pub(super) task: &'a Task,
    is_own: bool,
    pub(super) values: Evaluator,
    pub(super) guards: Guards,
    pub(super) ledger: Ledger,
    /// Deeper calls run first, and only runs at one depth merge.
    pub(super) waiting: BTreeMap<(Reverse<u128>, usize), Vec<State>>,
    pub(super) loops: SecondaryMap<Location, Loop>,
    /// Present if loops are cut, and not unrolled.
    pub(super) cuts: Option<Cuts>,
    /// Each input's value and when it is used, in the order of execution.
    inputs: Vec<(InputId, Term, Term)>,
    /// When a run finishes.
    finishes: Term,
    /// How many steps have sent runs different ways.
    splits: u64,
    theta: u64,
    /// The fewest steps of a run that was cut off.
    shortest_cut: Option<u64>,
    /// The work done, in terms and steps, at which the ledger is flushed next.
    next_flush: u64,
    steps: u64,
}

#[derive(Clone, Default)]
pub(super) struct Loop {
    /// Since the loop was entered, in units of a cheap iteration.
    cost: u64,
    pub(super) iterations: u64,
    splits_seen: u64,
    /// How many times in a row the solver has let it go on, or was not asked.
    streak: u64,
    next_query: u64,
    /// Whether it was cut off where the solver found that runs go on, or could not tell.
    is_short: bool,
    is_in_doubt: bool,
}

impl<'a, 'p> Round<'a, 'p> {
    pub(super) fn new(
        plans: &'a mut Plans<'p>,
        schedule: &'a Schedule,
        bounds: &'a Bounds,
        goal: &'a Goal,
        task: &'a Task,
        is_own: bool,
    ) -> Self {
        let mut values = Evaluator::default();
        let (terms, entry) = (&mut values.terms, plans.program.entry());
        let zeros = plans.live[entry].iter().map(|&live| terms.zero(plans.terms[live].ty.sort()));
        let start = State {
            guard: Guards::ALWAYS,
            values: zeros.collect(),
            fewest_steps: 0,
            most_steps: 0,
        };
        Self {
            waiting: BTreeMap::from([((Reverse(0), schedule.rank(None, entry)), vec![start])]),
            guards: Guards::new(terms),
            ledger: Ledger::new(terms, &task.turn),
            finishes: terms.truth(false),
            plans,
            schedule,
            bounds,
            goal,
            task,
            is_own,
            values,
            loops: SecondaryMap::new(),
            cuts: None,
            inputs: Vec::new(),
            splits: 0,
            theta: 0,
            shortest_cut: None,
            next_flush: 0,
            steps: 0,
        }
    }

    /// The termination bound θ, if no run reaches the goal and none was cut off.
    pub(super) fn run(&mut self) -> Result<Option<u64>, Halt> {
        while let Some(((_, rank), states)) = self.waiting.pop_first() {
            self.task.checkpoint()?;
            self.close_cuts(rank)?;
            let Evaluator { terms, memory, .. } = &mut self.values;
            let mut state = self.guards.merge(terms, memory, states);
            if self.waiting.is_empty() {
                // Nothing that is still to come concerns any other run.
                self.assume(Guards::ALWAYS, self.guards.term(state.guard));
                state.guard = Guards::ALWAYS;
            }
            if self.work() >= self.next_flush && !self.cuts.as_ref().is_some_and(Cuts::is_open) {
                self.flush(Some(&state))?;
            }
            let location = self.schedule.location(rank);
            if self.cuts.is_some() {
                if !self.passes(rank, &mut state)? {
                    continue;
                }
            } else if !self.schedule.repeats(rank) {
                let entered = &mut self.loops[location];
                (entered.cost, entered.iterations, entered.splits_seen) = (0, 0, self.splits);
            } else if !self.goes_round(location, &state)? {
                continue;
            }
            self.step(location, &state);
        }
        self.close_cuts(usize::MAX)?;
        self.flush(None)?;
        let is_large = self.work() > LARGE_ROUND;
        let (terms, mut conflicts) = (&mut self.values.terms, self.bounds.conflicts);
        if self.shortest_cut.is_some() {
            if is_large {
                self.ledger.retry(terms, conflicts)?;
            }
            return Ok(None);
        }
        if self.is_own {
            self.task.turn.reweigh(COVERED_WEIGHT);
        }
        while !self.ledger.is_settled() {
            conflicts = conflicts.saturating_mul(2);
            self.ledger.retry(terms, conflicts)?;
        }
        if self.is_own && self.ledger.admits(terms, self.finishes, conflicts)? == Some(true) {
            self.task.context.has_live_run.store(true, Ordering::Relaxed);
        }
        Ok(Some(self.theta))
    }

    /// The inputs of the run that was found.
    pub(super) fn choices(&mut self) -> Choices {
        let (solver, terms) = (&mut self.ledger.solver, &self.values.terms);
        let mut choices = Choices::default();
        for &(input, value, used) in &self.inputs {
            if solver.holds(terms, used) {
                choices.push(input, solver.value(terms, value));
            }
        }
        choices
    }

    /// While rounds are small, the next soon covers more, so little is spent on hard queries.
    pub(super) fn next_bounds(&self) -> Bounds {
        let (mut iterations, is_large) =
            (self.bounds.iterations.clone(), self.work() > LARGE_ROUND);
        for (head, seen) in self.loops.iter() {
            let bound = &mut iterations[head];
            if seen.is_short {
                *bound = bound.saturating_mul(if is_large || *bound < 4 { 2 } else { 4 });
            } else if seen.is_in_doubt {
                *bound += 1 + *bound / 4;
            }
        }
        let is_hard = is_large || self.loops.values().any(|seen| seen.is_in_doubt);
        Bounds {
            iterations,
            conflicts: self.bounds.conflicts.saturating_mul(1 + u32::from(is_hard)),
        }
    }

    /// Whether `state` enters the loop at `head` once more.
    fn goes_round(&mut self, head: Location, state: &State) -> Result<bool, Halt> {
        // Cutting a loop off is of use only if it keeps other runs from being searched.
        let holds_up_others = !self.waiting.is_empty() || self.shortest_cut.is_some();
        let seen = &mut self.loops[head];
        let has_split = std::mem::replace(&mut seen.splits_seen, self.splits) != self.splits;
        seen.cost += if has_split { CHEAP_ITERATIONS } else { 1 };
        seen.iterations += 1;
        seen.streak += u64::from(has_split);
        let bound = self.bounds.iterations[head].saturating_mul(CHEAP_ITERATIONS);
        let is_cut = holds_up_others && seen.cost > bound;
        // A loop that keeps going is asked about ever more rarely.
        let is_due = match has_split {
            true => seen.streak >= seen.next_query,
            false => {
                seen.iterations.is_multiple_of(CHEAP_ITERATIONS)
                    && seen.iterations.is_power_of_two()
            }
        };
        if !is_cut && !is_due {
            return Ok(true);
        }
        self.flush(Some(state))?;
        let guard = self.guards.term(state.guard);
        let answer = self.ledger.admits(&mut self.values.terms, guard, self.bounds.conflicts)?;
        let seen = &mut self.loops[head];
        if answer == Some(false) {
            (seen.streak, seen.next_query) = (0, 0);
            let never = self.values.terms.truth(false);
            self.assume(state.guard, never);
            return Ok(false);
        }
        seen.next_query = seen.streak + 1 + seen.streak / 8;
        if is_cut {
            *(if answer.is_some() { &mut seen.is_short } else { &mut seen.is_in_doubt }) = true;
            self.shortest_cut = self.shortest_cut.into_iter().chain([state.fewest_steps]).min();
        }
        Ok(!is_cut)
    }

    fn step(&mut self, location: Location, state: &State) {
        let (plan, guard) = (self.plans.at(location, &self.task.turn), state.guard);
        let (program, goal) = (self.plans.program, self.goal);
        self.steps += 1;
        self.theta = self.theta.max(state.most_steps + 1);
        self.values.begin(&self.plans.live[location], &state.values);
        for &(input, used) in &plan.uses {
            if let Some(used) = self.reached(guard, used) {
                let value = self.values.variable(&self.plans.terms, program.primaries[&input]);
                self.inputs.push((input, value, used));
            }
        }
        for &action in &plan.actions {
            match action {
                Action::Require(condition) => {
                    let condition = self.values.term(&self.plans.terms, condition);
                    self.assume(guard, condition);
                    if self.values.terms.as_truth(condition) == Some(false) {
                        return;
                    }
                }
                Action::Fail(check, fails)
                    if self
                        .cuts
                        .as_ref()
                        .is_some_and(|cuts| cuts.assumes(&program.origins, location, check)) =>
                {
                    let fails = self.values.term(&self.plans.terms, fails);
                    let holds = self.values.terms.not(fails);
                    self.assume(guard, holds);
                }
                Action::Fail(check, fails) if goal.includes(&program.origins, check) => {
                    self.reached(guard, fails)
                        .into_iter()
                        .for_each(|fails| self.ledger.push(Entry::Seek(fails)));
                }
                Action::Fail(..) => {}
            }
        }
        let finishes = self.reached(guard, plan.finishes);
        if let Some(finishes) = finishes {
            self.finishes = self.values.terms.or(self.finishes, finishes);
            if *goal == Goal::Ending {
                self.ledger.push(Entry::Seek(finishes));
            }
        }
        let exits = plan.exits.iter().filter_map(|exit| {
            let condition = self.values.term(&self.plans.terms, exit.condition);
            (self.values.terms.as_truth(condition) != Some(false)).then_some((exit, condition))
        });
        let exits: Vec<(&Exit, Term)> = exits.collect();
        if let ([(exit, condition)], None) = (&exits[..], finishes) {
            self.assume(guard, *condition);
            return self.arrive(location, exit, guard, state);
        }
        self.splits += u64::from(!exits.is_empty());
        for (exit, condition) in exits {
            let guard = self.guards.narrow(&mut self.values.terms, guard, condition);
            self.arrive(location, exit, guard, state);
        }
    }

    fn arrive(&mut self, source: Location, exit: &Exit, guard: Guard, from: &State) {
        let values = exit.values.iter().map(|&value| self.values.term(&self.plans.terms, value));
        let values: Vec<Term> = values.collect();
        let depths = (self.plans.live[exit.target].iter().zip(&values))
            .filter(|(variable, _)| self.plans.depths.contains(variable))
            .filter_map(|(_, &value)| self.values.terms.as_constant(value));
        let depth = depths.fold(0_u128, |sum, depth| sum.saturating_add(depth.unsigned()));
        let (fewest_steps, most_steps) = (from.fewest_steps + 1, from.most_steps + 1);
        (self.waiting.entry((Reverse(depth), self.schedule.rank(Some(source), exit.target))))
            .or_default()
            .push(State { guard, values, fewest_steps, most_steps });
    }

    /// When the runs under `guard` meet a condition of the plan, unless they never do.
    pub(super) fn reached(&mut self, guard: Guard, condition: Term) -> Option<Term> {
        let condition = self.values.term(&self.plans.terms, condition);
        let reached = self.values.terms.and(self.guards.term(guard), condition);
        (self.values.terms.as_truth(reached) != Some(false)).then_some(reached)
    }

    pub(super) fn assume(&mut self, guard: Guard, condition: Term) {
        let assumed = self.values.terms.implies(self.guards.term(guard), condition);
        if self.values.terms.as_truth(assumed) != Some(true) {
            self.ledger.push(Entry::Assume(assumed));
        }
    }

    fn work(&self) -> u64 {
        self.steps + self.values.terms.nodes().len() as u64
    }

    /// Checks what has been executed. `running` is a state that is not among the waiting ones.
    pub(super) fn flush(&mut self, running: Option<&State>) -> Result<(), Halt> {
        self.ledger.flush(&mut self.values.terms, self.bounds.conflicts)?;
        if self.values.terms.nodes().len().max(self.inputs.len()) > MOST_TERMS {
            return Err(GaveUp::Exhausted.into());
        }
        self.next_flush = self.work() + (self.work() / 2).min(MOST_TERMS as u64 / 4);
        let going = self.waiting.values().flatten().chain(running).map(|state| state.fewest_steps);
        if let Some(steps) = going.chain(self.shortest_cut).min()
            && self.is_own
            && self.ledger.is_settled()
        {
            self.task.searched(steps);
        }
        Ok(())
    }
}
