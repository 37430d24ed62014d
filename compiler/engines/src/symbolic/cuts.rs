//! Floyd's method: a loop is not unrolled but cut, so that one round stands for all.
//!
//! What the loop changes becomes arbitrary, and all else stays known. The user's invariants are
//! shown on the way in and after the round, and assumed in between. So are those of a few
//! [guesses](super::guesses) that survive Houdini's elimination. It can only prove.

use super::guesses::guesses;
use super::ledger::{Entry, Halt};
use super::plan::Action;
use super::round::Round;
use super::scans::passed_positions;
use super::state::State;
use crate::GaveUp;
use ir_specs::oneloop::Location;
use ir_specs::origin::{CheckId, CheckKind, Event, Origins};
use ir_specs::term::{Term, Var};
use ir_specs::value::Scalar;
use std::collections::BTreeSet;

/// How many rounds come before a cut as long as constants decide that the loop goes on.
const DECIDED_ROUNDS: u64 = 32;
/// What one question about guesses may take.
const CONFLICTS: u32 = 5_000;

#[derive(Default)]
pub(super) struct Cuts {
    /// How many rounds of a loop without invariants come before its cut, in case it ends by then.
    peeled: u64,
    /// The loops whose one round is in progress, outermost first.
    open: Vec<Cut>,
    /// Those of the outermost open loop and all within it.
    guesses: Vec<Guess>,
}

struct Cut {
    head: Location,
    /// The values on the way in, which the guesses compare with.
    before: Vec<Term>,
    /// The further variables of the guesses, with their values.
    parameters: Vec<(Var, Term)>,
    /// Each guess over the plans' terms, and its position among all.
    guesses: Vec<(Term, usize)>,
}

struct Guess {
    /// Whether it is assumed.
    is_kept: Term,
    /// When a run breaks it.
    breaches: Vec<Term>,
}

impl Cuts {
    pub(super) fn after(peeled: u64) -> Self {
        Self { peeled, ..Self::default() }
    }

    /// Whether the guesses that obligations rest on are still in doubt.
    pub(super) fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    /// Whether the step at `location` may take `check` for granted.
    pub(super) fn assumes(&self, origins: &Origins, location: Location, check: CheckId) -> bool {
        self.open.last().is_some_and(|cut| cut.head == location) && is_invariant(origins, check)
    }
}

pub(super) fn is_invariant(origins: &Origins, check: CheckId) -> bool {
    origins.checks[check].event == Event::Failure(CheckKind::Invariant)
}

impl Round<'_, '_> {
    /// Whether `state`, which has waited at `rank`, takes its step. At a cut it is changed first.
    pub(super) fn passes(&mut self, rank: usize, state: &mut State) -> Result<bool, Halt> {
        let head = self.schedule.location(rank);
        let Some(stretch) = self.schedule.stretch(head) else { return Ok(true) };
        let is_back = self.schedule.repeats(rank);
        if is_back && self.cuts().open.last().is_some_and(|cut| cut.head == head) {
            self.show_invariants(state);
            return Ok(false);
        }
        let changed = self.changed_in(head);
        let rounds = &mut self.loops[head].iterations;
        *rounds = if is_back { *rounds + 1 } else { 0 };
        let rounds = *rounds;
        let is_early = rounds < self.cuts().peeled && self.is_users_loop(&changed)
            || rounds < DECIDED_ROUNDS && self.is_decided(head, state);
        if is_back && self.is_ruled_out(state)? {
            return Ok(false);
        } else if is_early && !self.has_invariants(head) {
            return Ok(true);
        } else if self.waiting.keys().any(|(_, other)| stretch.contains(other)) {
            // A run that jumps into the loop is not covered by one from its head.
            return Err(GaveUp::Exhausted.into());
        }
        self.cut(head, &changed, state)?;
        Ok(true)
    }

    /// Ends the cuts of the loops that lie before `rank`.
    pub(super) fn close_cuts(&mut self, rank: usize) -> Result<(), Halt> {
        let (schedule, Some(cuts)) = (self.schedule, &mut self.cuts) else { return Ok(()) };
        cuts.open.retain(|cut| schedule.stretch(cut.head).is_some_and(|own| own.contains(&rank)));
        if cuts.is_open() {
            return Ok(());
        }
        let guesses = std::mem::take(&mut cuts.guesses);
        self.eliminate(guesses)
    }

    fn cuts(&mut self) -> &mut Cuts {
        self.cuts.as_mut().expect("this round cuts loops")
    }

    fn is_users_loop(&self, changed: &BTreeSet<Var>) -> bool {
        let terms = &self.plans.program.terms;
        changed.iter().any(|&one| terms[one].declared.is_some() && !terms[one].ty.is_array())
    }

    fn has_invariants(&self, head: Location) -> bool {
        let program = self.plans.program;
        program.steps[head].failures.keys().any(|&check| is_invariant(&program.origins, check))
    }

    /// Whether the loop at `head` can be left from there, and constants say if `state` stays in it.
    fn is_decided(&mut self, head: Location, state: &State) -> bool {
        let (plan, stretch) =
            (self.plans.at(head, &self.task.turn), self.schedule.stretch(head).unwrap_or_default());
        self.values.begin(&self.plans.live[head], &state.values);
        let (staying, leaving): (Vec<_>, Vec<_>) = plan
            .exits
            .iter()
            .partition(|exit| stretch.contains(&self.schedule.rank(None, exit.target)));
        (!leaving.is_empty() || self.plans.terms.as_truth(plan.finishes).is_none())
            && staying.into_iter().all(|exit| {
                let condition = self.values.term(&self.plans.terms, exit.condition);
                self.values.terms.as_truth(condition).is_some()
            })
    }

    fn is_ruled_out(&mut self, state: &State) -> Result<bool, Halt> {
        let (terms, guard) = (&mut self.values.terms, self.guards.term(state.guard));
        let assumed = self.ledger.unflushed_assumptions(terms);
        let goes_on = terms.and(assumed, guard);
        Ok(self.ledger.admits(terms, goes_on, CONFLICTS)? == Some(false))
    }

    /// The variables that a round of the loop at `head` may leave with another value.
    fn changed_in(&mut self, head: Location) -> BTreeSet<Var> {
        let (stretch, mut changed) =
            (self.schedule.stretch(head).unwrap_or_default(), BTreeSet::new());
        for location in stretch.clone().map(|rank| self.schedule.location(rank)) {
            let plan = self.plans.at(location, &self.task.turn);
            let staying = plan
                .exits
                .iter()
                .filter(|exit| stretch.contains(&self.schedule.rank(None, exit.target)));
            let pairs =
                staying.flat_map(|exit| self.plans.live[exit.target].iter().zip(&exit.values));
            let others = pairs.filter(|&(&variable, &value)| {
                self.plans.terms.as_variable(value) != Some(variable)
            });
            changed.extend(others.map(|(&variable, _)| variable));
        }
        changed.retain(|variable| self.plans.live[head].contains(variable));
        changed
    }

    fn cut(
        &mut self,
        head: Location,
        changed: &BTreeSet<Var>,
        state: &mut State,
    ) -> Result<(), Halt> {
        if !self.cuts().is_open() {
            self.flush(None)?;
        }
        let plan = self.plans.at(head, &self.task.turn);
        let mut guessed = guesses(self.plans, head, &plan, changed);
        self.values.begin(&self.plans.live[head], &state.values);
        let passed = passed_positions(self.plans, (head, &plan), changed, &mut self.values);
        guessed.extend(passed.iter().map(|passed| passed.guess));
        let parameters = passed.iter().map(|passed| (passed.parameter, passed.value)).collect();
        let first = self.cuts().guesses.len();
        for _ in &guessed {
            let is_kept = self.values.terms.temporary("kept", Scalar::Bool);
            let is_kept = self.values.terms.variable(is_kept);
            self.cuts().guesses.push(Guess { is_kept, breaches: Vec::new() });
        }
        let guessed: Vec<(Term, usize)> = guessed.into_iter().zip(first..).collect();
        self.cuts().open.push(Cut {
            head,
            before: state.values.clone(),
            parameters,
            guesses: guessed.clone(),
        });
        self.show_invariants(state);
        let terms = &mut self.values.terms;
        for (variable, value) in self.plans.live[head].iter().zip(&mut state.values) {
            let ty = &self.plans.terms[*variable].ty;
            let narrow = self.plans.program.narrowed.get(variable).filter(|_| !ty.is_array());
            if changed.contains(variable) {
                let any = terms.temporary("", narrow.map_or(ty.clone(), |&narrow| narrow.into()));
                let any = terms.variable(any);
                *value = narrow
                    .map_or(any, |narrow| terms.resize(any, ty.scalar.width(), narrow.is_signed()));
            }
        }
        self.look_at(state);
        for (guess, position) in guessed {
            let (holds, is_kept) =
                (self.values.term(&self.plans.terms, guess), self.cuts().guesses[position].is_kept);
            let assumed = self.values.terms.implies(is_kept, holds);
            self.assume(state.guard, assumed);
        }
        Ok(())
    }

    /// Has the evaluator see `state` at the head of the innermost cut, beside the values on the way in.
    fn look_at(&mut self, state: &State) {
        let cut = self.cuts.as_ref().and_then(|cuts| cuts.open.last()).expect("a cut is open");
        let live = self.plans.live[cut.head].clone();
        let earlier = live.iter().map(|&variable| self.plans.earlier(variable));
        let (parameters, given): (Vec<Var>, Vec<Term>) = cut.parameters.iter().copied().unzip();
        let variables: Vec<Var> = earlier.chain(live.iter().copied()).chain(parameters).collect();
        self.values.begin(&variables, &[&cut.before[..], &state.values, &given].concat());
    }

    /// Asks that `state`, at the head of the innermost cut, meet its invariants and its guesses.
    fn show_invariants(&mut self, state: &State) {
        self.look_at(state);
        let Cut { head, guesses, .. } = self.cuts().open.last().expect("a cut is open");
        let (head, guesses) = (*head, guesses.clone());
        let assumed = self.ledger.unflushed_assumptions(&mut self.values.terms);
        for (guess, position) in guesses {
            let broken = self.plans.terms.not(guess);
            if let Some(breach) = self.reached(state.guard, broken) {
                let breach = self.values.terms.and(assumed, breach);
                self.cuts().guesses[position].breaches.push(breach);
            }
        }
        for &action in &self.plans.at(head, &self.task.turn).actions {
            if let Action::Fail(check, fails) = action
                && is_invariant(&self.plans.program.origins, check)
                && let Some(fails) = self.reached(state.guard, fails)
            {
                self.ledger.push(Entry::Seek(fails));
            }
        }
    }

    /// Drops the guesses that a run can break while all others are assumed, until none is left to drop.
    fn eliminate(&mut self, guesses: Vec<Guess>) -> Result<(), Halt> {
        let terms = &mut self.values.terms;
        let mut standing: Vec<(Term, Term)> =
            guesses.into_iter().map(|guess| (guess.is_kept, terms.any(guess.breaches))).collect();
        // Those before `next` have been shown since the last one fell.
        let (mut next, mut batch) = (0, usize::MAX);
        while next < standing.len() {
            let asked = next..next.saturating_add(batch).min(standing.len());
            let kept = terms.all(standing.iter().map(|&(is_kept, _)| is_kept));
            let breach = terms.any(standing[asked.clone()].iter().map(|&(_, breach)| breach));
            let question = terms.and(kept, breach);
            let (answer, before) =
                (self.ledger.admits(terms, question, CONFLICTS)?, standing.len());
            if answer == Some(true) {
                standing.retain(|&(_, breach)| !self.ledger.holds(terms, breach));
            }
            match answer {
                Some(false) => next = asked.end,
                _ if standing.len() < before => next = 0,
                _ if asked.len() > 1 => batch = 1,
                _ => (_, next) = (standing.remove(next), 0),
            }
        }
        standing.into_iter().for_each(|(is_kept, _)| self.ledger.require(terms, is_kept));
        Ok(())
    }
}
