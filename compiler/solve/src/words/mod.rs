//! An exact, incremental solver for conditions over [`Terms`], without quantifiers.
//!
//! Terms are bit-blasted when a query first needs them. An array costs only what is read of it,
//! however long it is. Every call on one solver must pass the same `Terms`, which may have grown.

mod arrays;
mod blast;
mod congruence;
mod model;
#[cfg(test)]
mod tests;

use super::scheduler::Turn;
use super::{GaveUp, sat};
use arrays::Arrays;
use congruence::Congruence;
use ir_specs::aig::Literal;
use ir_specs::term::{Term, Terms};
use model::Model;
use passes::netlist::circuit::Bits;
use rustc_hash::FxHashMap;

/// A gate and its clauses take about 300 bytes, so this keeps a solver within 2 GB.
const MOST_GATES: usize = 6_000_000;

pub struct Solver {
    sat: sat::Solver,
    turn: Turn,
    bits: FxHashMap<Term, Bits>,
    arrays: Arrays,
    congruence: Congruence,
    model: Model,
    /// The literal that stood for each condition of the last query.
    asked: FxHashMap<Term, Literal>,
    /// Why an assumption could not be taken in. Every later query ends with it.
    abandoned: Option<GaveUp>,
}

impl Solver {
    /// A solver that pauses and stops with `turn`.
    pub fn new(turn: &Turn) -> Self {
        Self {
            sat: sat::Solver::new(turn),
            turn: turn.clone(),
            bits: FxHashMap::default(),
            arrays: Arrays::default(),
            congruence: Congruence::default(),
            model: Model::default(),
            asked: FxHashMap::default(),
            abandoned: None,
        }
    }

    /// From now on, `condition` holds. Bits that it fixes fold away in later terms, so ranges are
    /// best assumed first.
    pub fn assume(&mut self, terms: &mut Terms, condition: Term) {
        match self.literal(terms, condition) {
            Ok(Literal::TRUE) => {}
            Ok(holds) => self.sat.require(holds),
            Err(reason) => self.abandoned = Some(reason),
        }
    }

    /// Whether `conditions` and all that is assumed can hold together, or `None` if one call to
    /// the SAT solver takes more than `conflicts`.
    pub fn solve_within(
        &mut self,
        terms: &mut Terms,
        conditions: &[Term],
        conflicts: Option<u32>,
    ) -> Result<Option<bool>, GaveUp> {
        self.abandoned.clone().map_or(Ok(()), Err)?;
        let literals = conditions.iter().map(|&condition| self.literal(terms, condition));
        let literals = literals.collect::<Result<Vec<Literal>, GaveUp>>()?;
        self.asked = conditions.iter().copied().zip(literals.iter().copied()).collect();
        self.model = Model::default();
        loop {
            let answer = self.sat.solve_within(&literals, conflicts)?;
            if answer != Some(true) || !self.refine_reads(terms) {
                return Ok(answer);
            }
        }
    }

    /// How large the formula has grown.
    pub fn gates(&self) -> usize {
        self.sat.graph.nodes().len()
    }

    /// Whether the refutation that has just been found needed `condition`, which it was given.
    pub fn failed(&mut self, condition: Term) -> bool {
        self.sat.failed(self.asked[&condition])
    }
}
