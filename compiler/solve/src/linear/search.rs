//! Conflict-driven search over a circuit whose leaves may be bounds on linear forms.
//!
//! A bound is always decided the way that the simplex's present solution has it, so that bounds
//! which do not matter cause no conflicts. CaDiCaL's interface for theories cannot say that, which
//! is why this search is not CaDiCaL.

use super::clauses::Clauses;
use super::problem::Problem;
use super::simplex::{Side, Trouble};
use cranelift_entity::SecondaryMap;
use ir_specs::aig::{Literal, Node, NodeId};
use std::collections::BinaryHeap;

/// How often the search splits on a fractional value before it takes the solution as it is.
const SPLITS: usize = 24;
const CONFLICTS_PER_RESTART: u64 = 150;

pub(super) enum Found {
    Solution,
    /// With the assumptions that it needs.
    Refutation(Vec<Literal>),
    Nothing,
}

pub(super) struct Search {
    pub(super) problem: Problem,
    pub(super) clauses: Clauses,
    /// For each literal on the trail that the simplex has seen, its mark before that.
    marks: Vec<usize>,
    activities: SecondaryMap<NodeId, Activity>,
    /// Nodes by the bits of their activity. Entries that are out of date are skipped.
    queue: BinaryHeap<(u64, NodeId)>,
    bump: f64,
}

#[derive(Clone, Copy, Default)]
struct Activity {
    /// Zero for a gate that has been in no conflict. The leaves decide it.
    score: f64,
    last_value: bool,
    is_queued: bool,
}

impl Search {
    pub(super) fn new(problem: Problem) -> Self {
        let mut search = Self {
            problem,
            clauses: Clauses::default(),
            marks: Vec::new(),
            activities: SecondaryMap::new(),
            queue: BinaryHeap::new(),
            bump: 1.0,
        };
        for id in search.problem.graph.nodes().keys().collect::<Vec<_>>() {
            let gate = Literal::from(id);
            match search.problem.graph.nodes()[id] {
                Node::False => search.clauses.imply(vec![Literal::TRUE]),
                Node::Leaf => search.raise(id, 1e-9 / f64::from(id.as_u32())),
                Node::And(a, b) => [vec![!gate, a], vec![!gate, b], vec![gate, !a, !b]]
                    .into_iter()
                    .for_each(|clause| search.clauses.add(clause)),
            }
        }
        for (tighter, looser) in search.problem.implications() {
            search.clauses.add(vec![!tighter, looser]);
        }
        search
    }

    /// `go_on` is asked at each conflict, with their number.
    pub(super) fn run(
        &mut self,
        assumptions: &[Literal],
        mut go_on: impl FnMut(u64) -> bool,
    ) -> Found {
        for fact in std::mem::take(&mut self.problem.facts) {
            match self.clauses.value(fact) {
                None => self.clauses.imply(vec![fact]),
                Some(false) => return Found::Refutation(Vec::new()),
                Some(true) => {}
            }
        }
        let (mut conflicts, mut splits) = (0, 0);
        loop {
            let conflict = match self.clauses.propagate().map(|()| self.check_bounds()) {
                Err(clause) => clause,
                Ok(Err(Trouble::Conflict(reasons))) => {
                    reasons.into_iter().map(|reason| !reason).collect()
                }
                Ok(Err(Trouble::Overflow)) => return Found::Nothing,
                Ok(Ok(())) => {
                    let decision = match assumptions.get(self.clauses.level()) {
                        Some(&assumed) if self.clauses.value(assumed) == Some(false) => {
                            return Found::Refutation(
                                [self.clauses.decisions_behind(assumed), vec![assumed]].concat(),
                            );
                        }
                        Some(&assumed) => Some(assumed),
                        None => self.most_active().or_else(|| self.split(&mut splits)),
                    };
                    let Some(decision) = decision else { return Found::Solution };
                    self.clauses.decide(decision);
                    continue;
                }
            };
            conflicts += 1;
            if self.clauses.level_of(&conflict) == 0 {
                return Found::Refutation(Vec::new());
            }
            if !go_on(conflicts) {
                return Found::Nothing;
            }
            self.learn(&conflict);
            if conflicts % CONFLICTS_PER_RESTART == 0 {
                self.backtrack(assumptions.len());
            }
        }
    }

    fn check_bounds(&mut self) -> Result<(), Trouble> {
        let simplex = &mut self.problem.simplex;
        while let Some(&literal) = self.clauses.trail.get(self.marks.len()) {
            self.marks.push(simplex.mark());
            if let Some((column, limit)) = self.problem.atoms[literal.node()] {
                let (side, limit) = if literal.is_negated() {
                    (Side::Lower, limit + 1)
                } else {
                    (Side::Upper, limit)
                };
                simplex.bound(column, side, limit, literal)?;
            }
        }
        simplex.check()
    }

    fn learn(&mut self, conflict: &[Literal]) {
        self.backtrack(self.clauses.level_of(conflict));
        let mut involved = Vec::new();
        let learnt = self.clauses.analyse(conflict, |node| involved.push(node));
        self.backtrack(self.clauses.level_of(&learnt[1..]));
        self.clauses.imply(learnt);
        involved.into_iter().for_each(|node| self.raise(node, self.bump));
        self.bump *= 1.05;
        if self.bump > 1e100 {
            self.bump *= 1e-100;
            self.queue.clear();
            for node in self.activities.keys().collect::<Vec<_>>() {
                let score = std::mem::take(&mut self.activities[node].score);
                if score > 0.0 {
                    self.raise(node, (score * 1e-100).max(f64::MIN_POSITIVE));
                }
            }
        }
    }

    fn backtrack(&mut self, level: usize) {
        for literal in self.clauses.backtrack(level) {
            let activity = &mut self.activities[literal.node()];
            activity.last_value = !literal.is_negated();
            if activity.score > 0.0 && !activity.is_queued {
                self.raise(literal.node(), 0.0);
            }
        }
        if let Some(&mark) = self.marks.get(self.clauses.trail.len()) {
            self.problem.simplex.retract(mark);
            self.marks.truncate(self.clauses.trail.len());
        }
    }

    fn raise(&mut self, node: NodeId, amount: f64) {
        let activity = &mut self.activities[node];
        activity.score += amount;
        activity.is_queued = true;
        self.queue.push((activity.score.to_bits(), node));
    }

    fn most_active(&mut self) -> Option<Literal> {
        while let Some((score, node)) = self.queue.pop() {
            let activity = &mut self.activities[node];
            activity.is_queued &= score != activity.score.to_bits();
            if score == activity.score.to_bits() && self.clauses.value(node.into()).is_none() {
                let by_simplex = self.problem.atoms[node].map(|(column, limit)| {
                    self.problem.simplex.value(column).compare(limit).is_le()
                });
                return Some(
                    Literal::from(node).negate_if(!by_simplex.unwrap_or(activity.last_value)),
                );
            }
        }
        None
    }

    /// A new bound that cuts off a fractional value, towards zero.
    fn split(&mut self, splits: &mut usize) -> Option<Literal> {
        let simplex = &self.problem.simplex;
        let fractional: Vec<_> =
            self.problem.unknowns().filter(|&column| !simplex.value(column).is_integer()).collect();
        let column =
            *fractional.get(*splits % fractional.len().max(1)).filter(|_| *splits < SPLITS)?;
        *splits += 1;
        let limit = simplex.value(column).floor();
        let atom = self.problem.atom(column, limit);
        self.raise(atom.node(), self.bump);
        Some(atom.negate_if(limit < 0))
    }
}
