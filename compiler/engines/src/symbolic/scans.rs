//! Loops that scan an array, as `strlen` does: the test held at each position that has been passed.
//!
//! That is guessed only for the positions at which the run has looked at the array or put a constant,
//! since a terminator would be at one of those.

use super::evaluate::Evaluator;
use super::plan::{Plan, Plans};
use ir_specs::oneloop::Location;
use ir_specs::term::{Node, Term, Var};
use ir_specs::word::Operator;
use std::collections::BTreeSet;

/// The most reads of the test that count.
const READS: usize = 2;

/// A guess over the plans' terms, which has a `parameter` with a `value` in the evaluator's.
pub(super) struct Passed {
    pub(super) guess: Term,
    pub(super) parameter: Var,
    pub(super) value: Term,
}

/// `values` must be looking at the state on the way into the loop at `head`.
pub(super) fn passed_positions(
    plans: &mut Plans,
    (head, plan): (Location, &Plan),
    changed: &BTreeSet<Var>,
    values: &mut Evaluator,
) -> Vec<Passed> {
    let back = plan.exits.iter().filter(|exit| exit.target == head);
    let stays = plans.terms.any(back.map(|exit| exit.condition));
    let mut counters = plans.terms.support([stays]).into_iter().filter(|one| changed.contains(one));
    let (Some(counter), None) = (counters.next(), counters.next()) else { return Vec::new() };
    let (earlier, terms) = (plans.earlier(counter), &mut plans.terms);
    let reads = terms.cone([stays]).into_iter().filter_map(|part| match terms[part] {
        Node::Read(array, index) if terms.support([index]).contains(&counter) => {
            Some([array, index])
        }
        _ => None,
    });
    let (reads, mut all): (Vec<_>, _) = (reads.take(READS).collect(), Vec::new());
    for read in reads.into_iter().filter(|_| !terms[counter].ty.is_array()).collect::<Vec<_>>() {
        let [array, first] = read.map(|part| values.term(terms, part));
        for position in values.memory.landmarks(&values.terms, array) {
            let parameter = terms.temporary("distance", terms[counter].ty.clone());
            let [now, start, distance] =
                [counter, earlier, parameter].map(|one| terms.variable(one));
            let gone = terms.binary(Operator::Subtract, now, start);
            let there = terms.binary(Operator::Add, start, distance);
            let (is_passed, stayed) =
                (terms.less(false, distance, gone), terms.instantiate(stays, counter, there));
            let value = values.terms.binary(Operator::Subtract, position, first);
            let value = values.terms.resize(value, terms.width(now), false);
            all.push(Passed { guess: terms.implies(is_passed, stayed), parameter, value });
        }
    }
    all
}
