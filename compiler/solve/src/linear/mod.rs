//! A solver that reads words as integers.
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

use encode::Encoder;
use ir_specs::term::{Term, Terms};
use ir_specs::word::Word;
use rustc_hash::FxHashMap;
use search::{Found, Search};

pub enum Solved {
    /// A value for every word in the conditions.
    Solution(FxHashMap<Term, Word>),
    /// With the positions of the assumptions that it needs.
    Refutation(Vec<usize>),
    Undecided,
}

/// Looks for a way to make all `facts` and `assumptions` true, for as long as `go_on` allows, which
/// is told the number of conflicts.
pub fn solve(
    terms: &Terms,
    facts: &[Term],
    assumptions: &[Term],
    go_on: impl FnMut(u64) -> bool,
) -> Solved {
    let Some(Encoder { mut problem, truths, forms, .. }) =
        Encoder::encode(terms, facts.iter().chain(assumptions).copied())
    else {
        return Solved::Undecided;
    };
    problem.facts.extend(facts.iter().map(|fact| truths[fact]));
    let assumed: Vec<_> = assumptions.iter().map(|assumption| truths[assumption]).collect();
    let mut search = Search::new(problem);
    match search.run(&assumed, go_on) {
        Found::Nothing => Solved::Undecided,
        Found::Refutation(needed) => Solved::Refutation(
            needed
                .iter()
                .filter_map(|literal| assumed.iter().position(|other| other == literal))
                .collect(),
        ),
        Found::Solution => {
            let truths = truths
                .into_iter()
                .map(|(term, truth)| (term, (search.clauses.value(truth) == Some(true)).into()));
            let words = forms.into_iter().map(|(term, form)| {
                let parts = form
                    .terms
                    .iter()
                    .map(|&(column, factor)| factor * search.problem.simplex.value(column).floor());
                (
                    term,
                    Word::from_signed(
                        terms.width(term),
                        parts.fold(form.constant, i128::wrapping_add),
                    ),
                )
            });
            Solved::Solution(truths.chain(words).collect())
        }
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
            if let Solved::Refutation(needed) = solve(&terms, &[], &conditions, |_| true) {
                let needed: Vec<Term> =
                    needed.into_iter().map(|position| conditions[position]).collect();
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
        let mut facts = Vec::new();
        for (position, &pigeon) in pigeons.iter().enumerate() {
            facts.extend(pigeons[..position].iter().map(|&other| terms.differ(pigeon, other)));
        }
        for (holes, fits) in [(5, false), (6, true)] {
            let holes = terms.integer(32, holes);
            let housed = pigeons.map(|pigeon| terms.less(false, pigeon, holes));
            assert_eq!(
                matches!(solve(&terms, &facts, &housed, |_| true), Solved::Solution(_)),
                fits
            );
        }
    }
}
