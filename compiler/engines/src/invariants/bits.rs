//! Decides ground facts bit by bit, for the lemmas that integers cannot show.

use ir_specs::term::{Term, Terms};
use passes::netlist::circuit::{self, Bits};
use rustc_hash::FxHashMap;
use solve::linear::Solved;
use solve::scheduler::Turn;
use solve::{GaveUp, sat};

/// As [`solve::linear::solve`], and exact but for array elements, which are free.
pub(super) fn solve(
    turn: &Turn,
    terms: &Terms,
    facts: &[Term],
    assumptions: &[Term],
    conflicts: u32,
) -> Result<Solved, GaveUp> {
    let mut solver = sat::Solver::new(turn);
    let mut words: FxHashMap<Term, Bits> = FxHashMap::default();
    for term in terms
        .cone(facts.iter().chain(assumptions).copied())
        .into_iter()
        .filter(|&term| !terms.sort(term).is_array())
    {
        let built = circuit::of_node(&mut solver.graph, terms[term], |operand| &words[&operand]);
        words.insert(
            term,
            built.unwrap_or_else(|| (0..terms.width(term)).map(|_| solver.graph.leaf()).collect()),
        );
    }
    facts.iter().for_each(|fact| solver.require(words[fact][0]));
    let assumed: Vec<_> = assumptions.iter().map(|assumption| words[assumption][0]).collect();
    Ok(match solver.solve_within(&assumed, Some(conflicts))? {
        Some(true) => {
            Solved::Solution(words.iter().map(|(&term, bits)| (term, solver.word(bits))).collect())
        }
        Some(false) => Solved::Refutation(
            (0..assumed.len()).filter(|&position| solver.failed(assumed[position])).collect(),
        ),
        None => Solved::Undecided,
    })
}
