//! What a search has assumed and what it must show, in the order of execution.
//!
//! An assumption says nothing about the checks before it. So it becomes a fact of the solver only
//! when those are proved, and until then it is a condition of every later query.

use super::conditions::cases;
use crate::GaveUp;
use crate::ground::Grounder;
use ir_specs::term::{Term, Terms};
use solve::scheduler::Turn;
use solve::{Solver, WordSolver};
use std::collections::VecDeque;

/// The most queries that one batch of entries is shared out among.
const QUERIES: usize = 256;

type Grounding = fn(&mut Grounder, Term) -> Term;

pub(super) struct Ledger {
    pub(super) solver: WordSolver,
    /// Present if conditions may have quantifiers. A run that is found may then be no real one.
    grounder: Option<Grounder>,
    /// What the solver has not seen yet.
    entries: Vec<Entry>,
    /// The obligations that were too hard at first sight.
    open: VecDeque<Obligation>,
    /// The assumptions that are not yet facts.
    deferred: Term,
}

#[derive(Clone, Copy)]
pub(super) enum Entry {
    /// Only runs that meet it get further.
    Assume(Term),
    /// A run that meets it is what the search is looking for.
    Seek(Term),
}

struct Obligation {
    /// The deferred assumptions before it.
    assumed: Term,
    condition: Term,
}

/// Why a search cannot go on.
pub(super) enum Halt {
    /// The solver's model is a run that was sought.
    Found,
    GaveUp(GaveUp),
}

impl From<GaveUp> for Halt {
    fn from(reason: GaveUp) -> Self {
        Self::GaveUp(reason)
    }
}

impl Ledger {
    pub(super) fn new(terms: &mut Terms, turn: &Turn) -> Self {
        let (solver, deferred) = (WordSolver::new(turn), terms.truth(true));
        Self { solver, grounder: None, entries: Vec::new(), open: VecDeque::new(), deferred }
    }

    pub(super) fn allow_quantifiers(&mut self) {
        self.grounder = Some(Grounder::default());
    }

    /// What the entries since the last flush assume.
    pub(super) fn unflushed_assumptions(&self, terms: &mut Terms) -> Term {
        terms.all(self.entries.iter().filter_map(|&entry| match entry {
            Entry::Assume(condition) => Some(condition),
            Entry::Seek(_) => None,
        }))
    }

    pub(super) fn require(&mut self, terms: &mut Terms, fact: Term) {
        let fact = self.grounded(terms, fact, Grounder::admit);
        self.solver.require(terms, fact);
    }

    /// Whether the solver's last model meets `condition`.
    pub(super) fn holds(&mut self, terms: &mut Terms, condition: Term) -> bool {
        // Telling the solver a fact would drop the model.
        let condition = self.translated(terms, condition, Grounder::ground);
        self.solver.holds(terms, condition)
    }

    /// What `ground` makes of `condition`. The solver learns what that rests on.
    fn grounded(&mut self, terms: &mut Terms, condition: Term, ground: Grounding) -> Term {
        let condition = self.translated(terms, condition, ground);
        let facts = self.grounder.iter_mut().flat_map(|grounder| grounder.facts.drain(..));
        facts.for_each(|fact| self.solver.require(terms, fact));
        condition
    }

    fn translated(&mut self, terms: &mut Terms, condition: Term, ground: Grounding) -> Term {
        let Some(grounder) = &mut self.grounder else { return condition };
        std::mem::swap(terms, &mut grounder.terms);
        let condition = ground(grounder, condition);
        std::mem::swap(terms, &mut grounder.terms);
        condition
    }

    fn solve(
        &mut self,
        terms: &mut Terms,
        conditions: [Term; 2],
        conflicts: u32,
    ) -> Result<Option<bool>, GaveUp> {
        let conditions =
            conditions.map(|condition| self.grounded(terms, condition, Grounder::admit));
        self.solver.solve_within(terms, &conditions, Some(conflicts))
    }

    pub(super) fn push(&mut self, entry: Entry) {
        self.entries.push(entry);
    }

    /// Whether all that the solver has seen is proved.
    pub(super) fn is_settled(&self) -> bool {
        self.open.is_empty()
    }

    /// Gives the new entries to the solver, and each query at most `conflicts`.
    pub(super) fn flush(&mut self, terms: &mut Terms, conflicts: u32) -> Result<(), Halt> {
        let entries = std::mem::take(&mut self.entries);
        let Some(last) = entries.iter().rposition(|entry| matches!(entry, Entry::Seek(_))) else {
            return self.take(terms, &entries, conflicts);
        };
        let (mut rest, mut size) = (&entries[..=last], last / QUERIES + 1);
        while !rest.is_empty() {
            let (batch, open) = (rest.split_off(..size.min(rest.len())), self.open.len());
            self.take(terms, batch.unwrap_or_default(), conflicts)?;
            if self.open.len() > open {
                size *= 4;
            }
        }
        self.take(terms, &entries[last + 1..], conflicts)
    }

    /// Whether a run that meets all assumptions so far can meet `condition`. Needs a flush first.
    pub(super) fn admits(
        &mut self,
        terms: &mut Terms,
        condition: Term,
        conflicts: u32,
    ) -> Result<Option<bool>, GaveUp> {
        self.solve(terms, [self.deferred, condition], conflicts)
    }

    /// Tries each open obligation once more, and splits those that are still too hard.
    pub(super) fn retry(&mut self, terms: &mut Terms, conflicts: u32) -> Result<(), Halt> {
        for obligation in std::mem::take(&mut self.open) {
            let assumed = obligation.assumed;
            for condition in cases(terms, obligation.condition) {
                self.attempt(terms, Obligation { assumed, condition }, conflicts)?;
            }
        }
        self.release(terms);
        Ok(())
    }

    /// Makes one query of all that `entries` seek.
    fn take(&mut self, terms: &mut Terms, entries: &[Entry], conflicts: u32) -> Result<(), Halt> {
        let (mut assumed, mut since, mut sought) = (self.deferred, terms.truth(true), Vec::new());
        for &entry in entries {
            match entry {
                Entry::Assume(condition) => {
                    self.deferred = terms.and(self.deferred, condition);
                    if sought.is_empty() {
                        self.release(terms);
                        assumed = self.deferred;
                    } else {
                        since = terms.and(since, condition);
                    }
                }
                Entry::Seek(condition) => sought.push(terms.and(since, condition)),
            }
        }
        if !sought.is_empty() {
            let condition = terms.any(sought);
            self.attempt(terms, Obligation { assumed, condition }, conflicts)?;
            self.release(terms);
        }
        Ok(())
    }

    fn attempt(
        &mut self,
        terms: &mut Terms,
        mut obligation: Obligation,
        conflicts: u32,
    ) -> Result<(), Halt> {
        if self.open.is_empty() {
            self.require(terms, obligation.assumed);
            obligation.assumed = terms.truth(true);
        }
        let conditions = [obligation.assumed, obligation.condition];
        match self.solve(terms, conditions, conflicts)? {
            Some(true) => return Err(Halt::Found),
            None => self.open.push_back(obligation),
            Some(false) => {
                let both = terms.all(conditions);
                let proved = terms.not(both);
                let proved = self.grounded(terms, proved, Grounder::ground);
                self.solver.require(terms, proved);
            }
        }
        Ok(())
    }

    fn release(&mut self, terms: &mut Terms) {
        if self.open.is_empty() {
            self.require(terms, self.deferred);
            self.deferred = terms.truth(true);
        }
    }
}
