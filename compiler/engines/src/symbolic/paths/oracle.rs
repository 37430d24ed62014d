//! Which ways a path can go, with as few calls to the solver as may be.

use super::facts::Facts;
use crate::GaveUp;
use ir_specs::term::{Term, Terms};
use rustc_hash::FxHashMap;
use solve::scheduler::Turn;
use solve::words::Solver;

/// How many refutations of one condition are remembered.
const CORES: usize = 64;
/// A model costs as much as the whole formula, so the solver is renewed when other paths have
/// added this many gates to it.
const SPARE_GATES: usize = 6000;
/// A site that has forked this often in a row is asked about only once in so many times.
const TRUSTED_STREAK: u32 = 8;

/// What a query may take if no answer depends on it. Some paths are impossible only because there
/// are too few slots for their nodes, and following those is far cheaper than refuting them.
pub(super) const CONFLICTS: u32 = 500;

pub(super) struct Oracle {
    pub(super) solver: Solver,
    turn: Turn,
    /// The size of the solver after its first query.
    first_gates: Option<usize>,
    /// For each condition, sets of decisions that rule it out, the most useful last.
    cores: FxHashMap<Term, Vec<Vec<Term>>>,
    sites: FxHashMap<Term, Site>,
}

/// How a condition of the program has turned out so far.
#[derive(Clone, Copy, Default)]
struct Site {
    forks_in_a_row: u32,
    last_forced: bool,
}

pub(super) enum Ruling {
    Always(bool),
    /// Neither way is known to be impossible.
    Either,
    /// No run takes this many of the first decisions.
    Infeasible(usize),
}

impl Oracle {
    pub(super) fn new(turn: &Turn) -> Self {
        let (cores, sites) = Default::default();
        Self { solver: Solver::new(turn), turn: turn.clone(), first_gates: None, cores, sites }
    }

    pub(super) fn rule(
        &mut self,
        terms: &mut Terms,
        facts: &Facts,
        condition: Term,
        site: Term,
    ) -> Result<Ruling, GaveUp> {
        let Site { forks_in_a_row, last_forced } =
            self.sites.get(&site).copied().unwrap_or_default();
        let mut sides = [(false, condition), (true, terms.not(condition))];
        sides.rotate_left(usize::from(last_forced));
        for (truth, contrary) in sides {
            let cores = self.cores.get_mut(&contrary).map_or(&mut [][..], Vec::as_mut_slice);
            let is_known = |&decision: &Term| facts.truth(terms, decision) == Some(true);
            if let Some(place) = cores.iter().rposition(|core| core.iter().all(is_known)) {
                cores[place..].rotate_left(1);
                return Ok(Ruling::Always(truth));
            }
        }
        let is_trusted = forks_in_a_row > TRUSTED_STREAK && forks_in_a_row % TRUSTED_STREAK != 0;
        for (truth, contrary) in sides.into_iter().filter(|_| !is_trusted) {
            if self.admits(terms, facts, Some(contrary), Some(CONFLICTS))? != Some(false) {
                continue;
            }
            self.sites.insert(site, Site { forks_in_a_row: 0, last_forced: truth });
            if !self.solver.failed(contrary) {
                return Ok(Ruling::Infeasible(self.refuted_decisions(facts)));
            }
            let core = facts.decisions().iter().copied().filter(|&one| self.solver.failed(one));
            let cores = self.cores.entry(contrary).or_default();
            cores.push(core.collect());
            cores.drain(..cores.len().saturating_sub(CORES));
            return Ok(Ruling::Always(truth));
        }
        let forks_in_a_row = forks_in_a_row.wrapping_add(1);
        self.sites.insert(site, Site { forks_in_a_row, last_forced });
        Ok(Ruling::Either)
    }

    /// How many of the first decisions the refutation that has just been found rests on.
    pub(super) fn refuted_decisions(&mut self, facts: &Facts) -> usize {
        let last = facts.decisions().iter().rposition(|&decision| self.solver.failed(decision));
        last.map_or(0, |last| last + 1)
    }

    /// Whether some run takes the path and meets `more`.
    pub(super) fn admits(
        &mut self,
        terms: &mut Terms,
        facts: &Facts,
        more: Option<Term>,
        conflicts: Option<u32>,
    ) -> Result<Option<bool>, GaveUp> {
        if self.first_gates.is_some_and(|first| self.solver.gates() > 2 * first + SPARE_GATES) {
            (self.solver, self.first_gates) = (Solver::new(&self.turn), None);
        }
        let conditions: Vec<Term> = facts.decisions().iter().copied().chain(more).collect();
        let answer = self.solver.solve_within(terms, &conditions, conflicts)?;
        self.first_gates.get_or_insert(self.solver.gates());
        Ok(answer)
    }
}
