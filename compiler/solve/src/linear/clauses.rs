//! The Boolean half of the search: clauses, unit propagation and learning from conflicts.

use cranelift_entity::SecondaryMap;
use ir_specs::aig::{Literal, NodeId};

#[derive(Default)]
pub(super) struct Clauses {
    /// The first two literals of each are watched.
    clauses: Vec<Vec<Literal>>,
    /// For each node and sign, the clauses that watch that literal.
    watches: SecondaryMap<NodeId, [Vec<usize>; 2]>,
    assignments: SecondaryMap<NodeId, Assignment>,
    /// The true literals, in the order in which they became so.
    pub(super) trail: Vec<Literal>,
    /// Where each decision stands in the trail.
    decisions: Vec<usize>,
    propagated: usize,
}

#[derive(Clone, Copy, Default)]
struct Assignment {
    value: Option<bool>,
    level: usize,
    reason: Option<usize>,
}

impl Clauses {
    pub(super) fn value(&self, literal: Literal) -> Option<bool> {
        self.assignments[literal.node()].value.map(|value| value != literal.is_negated())
    }

    pub(super) fn level(&self) -> usize {
        self.decisions.len()
    }

    /// The level at which all of `literals` have a value.
    pub(super) fn level_of(&self, literals: &[Literal]) -> usize {
        literals.iter().map(|literal| self.assignments[literal.node()].level).max().unwrap_or(0)
    }

    /// Adds a clause whose first two literals are not false.
    pub(super) fn add(&mut self, clause: Vec<Literal>) {
        for &watched in &clause[..2] {
            self.watches[watched.node()][usize::from(watched.is_negated())]
                .push(self.clauses.len());
        }
        self.clauses.push(clause);
    }

    /// Adds a clause that is false but for its first literal, and makes that true.
    pub(super) fn imply(&mut self, clause: Vec<Literal>) {
        self.assign(clause[0], (clause.len() > 1).then_some(self.clauses.len()));
        if clause.len() > 1 {
            self.add(clause);
        }
    }

    /// Opens a level, in which `literal` is true.
    pub(super) fn decide(&mut self, literal: Literal) {
        self.decisions.push(self.trail.len());
        if self.value(literal).is_none() {
            self.assign(literal, None);
        }
    }

    /// Goes back to `level`, and gives the literals that have lost their value.
    pub(super) fn backtrack(&mut self, level: usize) -> Vec<Literal> {
        let undone =
            self.trail.split_off(self.decisions.get(level).copied().unwrap_or(self.trail.len()));
        undone.iter().for_each(|literal| self.assignments[literal.node()].value = None);
        self.decisions.truncate(level);
        self.propagated = self.propagated.min(self.trail.len());
        undone
    }

    /// Assigns all that follows, or gives a clause that has become false.
    pub(super) fn propagate(&mut self) -> Result<(), Vec<Literal>> {
        while let Some(falsified) = self.trail.get(self.propagated).map(|&literal| !literal) {
            self.propagated += 1;
            let mut watching = std::mem::take(
                &mut self.watches[falsified.node()][usize::from(falsified.is_negated())],
            );
            let mut conflict = None;
            watching
                .retain(|&index| conflict.is_some() || self.visit(index, falsified, &mut conflict));
            self.watches[falsified.node()][usize::from(falsified.is_negated())] = watching;
            if let Some(index) = conflict {
                return Err(self.clauses[index].clone());
            }
        }
        Ok(())
    }

    /// From a false clause with a literal of the present level, the clause to learn: one literal
    /// of this level, and then the others with the latest first. `involved` sees each node on the way.
    pub(super) fn analyse(
        &self,
        conflict: &[Literal],
        mut involved: impl FnMut(NodeId),
    ) -> Vec<Literal> {
        let (mut seen, mut learnt, mut open) =
            (vec![false; self.assignments.capacity()], Vec::new(), 0);
        let (mut clause, mut trail) = (conflict, self.trail.iter().rev());
        let index = |literal: &Literal| literal.node().as_u32() as usize;
        let pivot = loop {
            for literal in clause {
                let level = self.assignments[literal.node()].level;
                if level > 0 && !std::mem::replace(&mut seen[index(literal)], true) {
                    involved(literal.node());
                    if level == self.level() { open += 1 } else { learnt.push(*literal) }
                }
            }
            let latest = *trail
                .find(|literal| seen[index(literal)])
                .expect("an open literal is on the trail");
            open -= 1;
            match self.reason(latest).filter(|_| open > 0) {
                Some(reason) => clause = reason,
                None => break !latest,
            }
        };
        let is_covered =
            |literal: &Literal| seen[index(literal)] || self.level_of(&[*literal]) == 0;
        learnt.retain(|&literal| {
            !self.reason(literal).is_some_and(|reason| reason.iter().all(is_covered))
        });
        learnt.sort_by_key(|&literal| std::cmp::Reverse(self.level_of(&[literal])));
        learnt.insert(0, pivot);
        learnt
    }

    /// The decisions that gave `literal` its value.
    pub(super) fn decisions_behind(&self, literal: Literal) -> Vec<Literal> {
        let (mut needed, mut decisions) = (SecondaryMap::<NodeId, bool>::new(), Vec::new());
        needed[literal.node()] = true;
        for &assigned in
            self.trail[self.decisions.first().copied().unwrap_or(self.trail.len())..].iter().rev()
        {
            match self.reason(assigned) {
                _ if !needed[assigned.node()] => {}
                Some(reason) => reason.iter().for_each(|cause| needed[cause.node()] = true),
                None => decisions.push(assigned),
            }
        }
        decisions
    }

    fn reason(&self, literal: Literal) -> Option<&[Literal]> {
        self.assignments[literal.node()].reason.map(|index| &self.clauses[index][..])
    }

    fn assign(&mut self, literal: Literal, reason: Option<usize>) {
        self.assignments[literal.node()] =
            Assignment { value: Some(!literal.is_negated()), level: self.level(), reason };
        self.trail.push(literal);
    }

    /// Looks at a clause whose watched literal has become false, and says whether it keeps that watch.
    fn visit(&mut self, index: usize, falsified: Literal, conflict: &mut Option<usize>) -> bool {
        if self.clauses[index][0] == falsified {
            self.clauses[index].swap(0, 1);
        }
        let (clause, other) = (&self.clauses[index], self.clauses[index][0]);
        if self.value(other) == Some(true) {
            return true;
        }
        if let Some(position) =
            (2..clause.len()).find(|&position| self.value(clause[position]) != Some(false))
        {
            let watched = clause[position];
            self.clauses[index].swap(1, position);
            self.watches[watched.node()][usize::from(watched.is_negated())].push(index);
            return false;
        }
        match self.value(other) {
            None => self.assign(other, Some(index)),
            Some(_) => *conflict = Some(index),
        }
        true
    }
}
