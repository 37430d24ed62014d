//! A solver that reads words as integers: CDCL(T) for linear integer arithmetic.
//!
//! Proofs about arrays turn on chains such as `x <= j < i <= n`. Over bits each link costs hundreds
//! of conflicts; here the chain is one. A refutation is always right. A solution can be spurious,
//! since operators that are not linear, and array elements, are mere unknowns.

mod clauses;
mod encode;
mod problem;
mod rational;
mod search;
mod simplex;

use super::scheduler::Turn;
use super::{GaveUp, Model, Solver};
use encode::Encoder;
use ir_specs::term::{Term, Terms};
use ir_specs::word::Word;
use search::{Found, Search};

/// Each query is encoded and searched afresh.
pub struct LinearSolver {
    turn: Turn,
    facts: Vec<Term>,
    /// What the last query has found.
    core: Vec<Term>,
    model: Model,
}

impl LinearSolver {
    /// A solver that pauses and stops with `turn`.
    pub fn new(turn: &Turn) -> Self {
        Self { turn: turn.clone(), facts: Vec::new(), core: Vec::new(), model: Model::default() }
    }
}

impl Solver for LinearSolver {
    fn require(&mut self, _: &mut Terms, condition: Term) {
        self.facts.push(condition);
    }

    fn solve_within(
        &mut self,
        terms: &mut Terms,
        assumptions: &[Term],
        conflicts: Option<u32>,
    ) -> Result<Option<bool>, GaveUp> {
        let Some(Encoder { mut problem, truths, forms, .. }) =
            Encoder::encode(terms, self.facts.iter().chain(assumptions).copied())
        else {
            return Ok(None);
        };
        problem.facts.extend(self.facts.iter().map(|fact| truths[fact]));
        let assumed: Vec<_> = assumptions.iter().map(|assumption| truths[assumption]).collect();
        let (mut search, most) = (Search::new(problem), conflicts.map_or(u64::MAX, u64::from));
        match search.run(&assumed, |spent| spent < most && self.turn.checkpoint().is_ok()) {
            Found::Nothing => self.turn.checkpoint().map(|()| None),
            Found::Refutation(needed) => {
                let place = |literal| assumed.iter().position(|&other| other == literal);
                self.core =
                    needed.into_iter().filter_map(place).map(|at| assumptions[at]).collect();
                Ok(Some(false))
            }
            Found::Solution => {
                let truths = truths.into_iter().map(|(term, truth)| {
                    (term, (search.clauses.value(truth) == Some(true)).into())
                });
                let value = |&(column, factor): &(_, i128)| {
                    factor * search.problem.simplex.value(column).floor()
                };
                let words = forms.into_iter().map(|(term, form)| {
                    let sum = form.terms.iter().map(value).fold(form.constant, i128::wrapping_add);
                    (term, Word::from_signed(terms.width(term), sum))
                });
                self.model = truths.chain(words).collect();
                Ok(Some(true))
            }
        }
    }

    fn failed(&mut self, assumption: Term) -> bool {
        self.core.contains(&assumption)
    }

    fn take_model(&mut self, _: &Terms) -> Model {
        std::mem::take(&mut self.model)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ir_specs::term::Environment;
    use ir_specs::value::Scalar;
    use ir_specs::word::Operator::{self, *};

    const WIDTH: u32 = 3;

    /// Random conditions over three variables.
    fn conditions(
        random: &mut fastrand::Rng,
        terms: &mut Terms,
        operators: &[Operator],
    ) -> Vec<Term> {
        let variables =
            [true, true, false].map(|signed| terms.temporary("x", Scalar::integer(WIDTH, signed)));
        let mut words: Vec<Term> = variables.map(|variable| terms.variable(variable)).into();
        words.extend([(); 2].map(|()| terms.integer(WIDTH, random.i128(..))));
        let mut truths = vec![terms.less(true, words[0], words[1])];
        for _ in 0..24 {
            let [a, b] = [(); 2].map(|()| words[random.usize(..words.len())]);
            let [c, d] = [(); 2].map(|()| truths[random.usize(..truths.len())]);
            let term = match random.u8(..12) {
                0 => terms.select(c, a, b),
                1 => terms.not(c),
                2 => terms.implies(c, d),
                3 => terms.extract(a, random.u32(..2), random.u32(1..3)),
                4 => terms.resize(c, WIDTH, random.bool()),
                _ => terms.binary(operators[random.usize(..operators.len())], a, b),
            };
            if terms.width(term) == 1 {
                truths.push(term)
            } else {
                words.push(terms.resize(term, WIDTH, random.bool()))
            }
        }
        truths.split_off(truths.len().saturating_sub(4))
    }

    fn has_solution(terms: &Terms, conditions: &[Term]) -> bool {
        let mut environment = Environment::new(terms);
        (0..1 << (3 * WIDTH)).any(|bits| {
            for (variable, shift) in terms.variables().keys().zip([0, WIDTH, 2 * WIDTH]) {
                environment.set(variable, Word::new(WIDTH, bits >> shift).into());
            }
            conditions.iter().all(|&condition| environment.holds(condition))
        })
    }

    /// How many of the random problems that have no solution are refuted, and how many there are.
    fn refuted(operators: &[Operator]) -> (u32, u32) {
        let (mut refuted, mut unsolvable) = (0, 0);
        for seed in 0..1500 {
            let mut terms = Terms::default();
            let conditions = conditions(&mut fastrand::Rng::with_seed(seed), &mut terms, operators);
            unsolvable += u32::from(!has_solution(&terms, &conditions));
            let mut solver = LinearSolver::new(&Turn::endless());
            if solver.solve_within(&mut terms, &conditions, None).unwrap() == Some(false) {
                let needed: Vec<Term> =
                    conditions.into_iter().filter(|&condition| solver.failed(condition)).collect();
                assert!(!has_solution(&terms, &needed), "seed {seed}");
                refuted += 1;
            }
        }
        (refuted, unsolvable)
    }

    #[test]
    fn only_what_has_no_solution_is_refuted() {
        let (refuted, unsolvable) = refuted(&Operator::ALL);
        assert!(refuted > unsolvable * 3 / 4, "{refuted} of {unsolvable}");
    }

    #[test]
    fn nearly_every_linear_problem_is_decided() {
        let (refuted, unsolvable) =
            refuted(&[Add, Subtract, Equal, SignedLess, UnsignedLess, AddOverflows]);
        assert!(refuted > unsolvable * 97 / 100, "{refuted} of {unsolvable}");
    }

    #[test]
    fn pigeons_need_holes() {
        let mut terms = Terms::default();
        let pigeons = [(); 6]
            .map(|()| terms.temporary("pigeon", Scalar::Unsigned(32)))
            .map(|pigeon| terms.variable(pigeon));
        let mut solver = LinearSolver::new(&Turn::endless());
        for (position, &pigeon) in pigeons.iter().enumerate() {
            for &other in &pigeons[..position] {
                let differ = terms.differ(pigeon, other);
                solver.require(&mut terms, differ);
            }
        }
        for (holes, fits) in [(5, false), (6, true)] {
            let holes = terms.integer(32, holes);
            let housed = pigeons.map(|pigeon| terms.less(false, pigeon, holes));
            let answer = solver.solve_within(&mut terms, &housed, None).unwrap();
            assert_eq!(answer == Some(true), fits);
        }
    }
}
