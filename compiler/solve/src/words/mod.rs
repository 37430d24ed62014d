//! An exact, incremental solver for bit-vectors and arrays (QF_ABV).
//!
//! Terms are bit-blasted when a query first needs them. An array costs only what is read of it,
//! however long it is.

mod arrays;
mod blast;
mod congruence;
mod model;
#[cfg(test)]
mod tests;

use super::scheduler::Turn;
use super::{GaveUp, Model, SatSolver, Solver};
use arrays::Arrays;
use congruence::Congruence;
use ir_specs::aig::Literal;
use ir_specs::term::{Node, Term, Terms};
use ir_specs::word::Operator;
use model::Values;
use passes::netlist::circuit::Bits;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// A gate and its clauses take about 300 bytes, so this keeps a solver within 2 GB.
const MOST_GATES: usize = 6_000_000;

pub struct WordSolver {
    sat: SatSolver,
    turn: Turn,
    bits: FxHashMap<Term, Bits>,
    arrays: Arrays,
    congruence: Congruence,
    model: Values,
    /// The literal that stood for each condition of the last query.
    asked: FxHashMap<Term, Literal>,
    /// Why a required condition could not be taken in. Every later query ends with it.
    abandoned: Option<GaveUp>,
}

impl WordSolver {
    /// A solver that pauses and stops with `turn`.
    pub fn new(turn: &Turn) -> Self {
        Self {
            sat: SatSolver::new(turn),
            turn: turn.clone(),
            bits: FxHashMap::default(),
            arrays: Arrays::default(),
            congruence: Congruence::default(),
            model: Values::default(),
            asked: FxHashMap::default(),
            abandoned: None,
        }
    }

    /// How large the formula has grown.
    pub fn gates(&self) -> usize {
        self.sat.graph.nodes().len()
    }

    /// The parts of `condition` that must all hold, oldest first. What has gates already stays whole.
    fn new_conjuncts(&self, terms: &mut Terms, condition: Term) -> BTreeSet<Term> {
        let (mut pending, mut seen) = (vec![condition], FxHashSet::default());
        let mut conjuncts = BTreeSet::new();
        while let Some(term) = pending.pop() {
            match terms[term] {
                _ if !seen.insert(term) => {}
                _ if self.bits.contains_key(&term) => _ = conjuncts.insert(term),
                Node::Binary(Operator::And, left, right) => pending.extend([left, right]),
                Node::Not(inner) if let Node::Binary(Operator::Or, left, right) = terms[inner] => {
                    pending.extend([terms.not(left), terms.not(right)]);
                }
                _ => _ = conjuncts.insert(term),
            }
        }
        conjuncts
    }
}

impl Solver for WordSolver {
    /// Bits that a conjunct fixes fold away in later terms, so ranges are best required first.
    fn require(&mut self, terms: &mut Terms, condition: Term) {
        for conjunct in self.new_conjuncts(terms, condition) {
            match self.literal(terms, conjunct) {
                Ok(Literal::TRUE) => {}
                Ok(holds) => self.sat.require(holds),
                Err(reason) => return self.abandoned = Some(reason),
            }
        }
    }

    fn solve_within(
        &mut self,
        terms: &mut Terms,
        conditions: &[Term],
        conflicts: Option<u32>,
    ) -> Result<Option<bool>, GaveUp> {
        self.abandoned.clone().map_or(Ok(()), Err)?;
        let literals = conditions.iter().map(|&condition| self.literal(terms, condition));
        let literals = literals.collect::<Result<Vec<Literal>, GaveUp>>()?;
        self.asked = conditions.iter().copied().zip(literals.iter().copied()).collect();
        self.model = Values::default();
        loop {
            let answer = self.sat.solve_within(&literals, conflicts)?;
            if answer != Some(true) || !self.refine_reads(terms) {
                return Ok(answer);
            }
        }
    }

    fn failed(&mut self, assumption: Term) -> bool {
        self.sat.failed(self.asked[&assumption])
    }

    /// [`WordSolver::value`] costs only what is asked for.
    fn take_model(&mut self, terms: &Terms) -> Model {
        let seen: Vec<Term> = self.bits.keys().copied().collect();
        seen.into_iter().map(|term| (term, self.word(terms, term))).collect()
    }
}
