//! Eager bit-blasting: each query becomes a circuit for a new SAT solver.
//!
//! It is exact but for array elements, which are free.

use super::scheduler::Turn;
use super::{GaveUp, Model, SatSolver, Solver};
use ir_specs::term::{Term, Terms};
use passes::netlist::circuit::{self, Bits};
use rustc_hash::FxHashMap;

pub struct BitSolver {
    turn: Turn,
    facts: Vec<Term>,
    /// The solver of the last query, and the bits of its words.
    last: Option<(SatSolver, FxHashMap<Term, Bits>)>,
}

impl BitSolver {
    /// A solver that pauses and stops with `turn`.
    pub fn new(turn: &Turn) -> Self {
        Self { turn: turn.clone(), facts: Vec::new(), last: None }
    }
}

impl Solver for BitSolver {
    fn require(&mut self, _: &mut Terms, condition: Term) {
        self.facts.push(condition);
    }

    fn solve_within(
        &mut self,
        terms: &mut Terms,
        assumptions: &[Term],
        conflicts: Option<u32>,
    ) -> Result<Option<bool>, GaveUp> {
        let (sat, words) = self.last.insert((SatSolver::new(&self.turn), FxHashMap::default()));
        let cone = terms.cone(self.facts.iter().chain(assumptions).copied());
        for term in cone.into_iter().filter(|&term| !terms.sort(term).is_array()) {
            let built = circuit::of_node(&mut sat.graph, terms[term], |operand| &words[&operand]);
            let leaves = || (0..terms.width(term)).map(|_| sat.graph.leaf()).collect();
            words.insert(term, built.unwrap_or_else(leaves));
        }
        self.facts.iter().for_each(|fact| sat.require(words[fact][0]));
        let assumed: Vec<_> = assumptions.iter().map(|assumption| words[assumption][0]).collect();
        sat.solve_within(&assumed, conflicts)
    }

    fn failed(&mut self, assumption: Term) -> bool {
        let (sat, words) = self.last.as_mut().expect("a refutation comes from a query");
        sat.failed(words[&assumption][0])
    }

    fn take_model(&mut self, _: &Terms) -> Model {
        let (mut sat, words) = self.last.take().expect("a model comes from a query");
        words.iter().map(|(&term, bits)| (term, sat.word(bits))).collect()
    }
}
