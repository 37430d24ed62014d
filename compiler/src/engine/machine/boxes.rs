//! From sets of the machine's states to an invariant of `oneloop`.

use super::Code;
use crate::certificate::{Argument, Invariant};
use crate::engine::{Proof, Task};
use ir_specs::cfg;
use ir_specs::term::{INDEX_WIDTH, Term, Terms, Var};
use ir_specs::value::Scalar;
use std::ops::RangeInclusive;

/// After these passes a variable of `oneloop` need not have the value that it has in `cfg`.
pub(super) const UNWANTED_PASSES: [&str; 2] = ["merge-copies", "dead-variables"];
/// More would take too long to check.
const MOST_BOXES: usize = 200_000;

/// A step, and the unsigned values there of its words and then, if given, of its memories' elements.
pub(in crate::engine) type Box = (usize, Vec<RangeInclusive<u64>>);

/// The proof that `boxes` hold every state of every run.
pub(in crate::engine) fn proof(
    task: &Task,
    program: &cfg::Program,
    code: &Code,
    boxes: impl ExactSizeIterator<Item = Box>,
) -> Proof {
    if !task.wants_evidence() || boxes.len() > MOST_BOXES {
        return Proof::default();
    }
    let (mut terms, locations) = (program.terms.clone(), passes::cfg::locations(program));
    let index = terms.temporary("x", Scalar::Signed(INDEX_WIDTH));
    let mut invariant: Invariant = locations.values().map(|&at| (at, Vec::new())).collect();
    for (step, values) in boxes {
        let start = &code.starts[step];
        let (arrays, words): (Vec<Var>, Vec<Var>) =
            start.variables.iter().partition(|&&variable| terms[variable].ty.is_array());
        let (mut values, mut conditions) = (values.into_iter(), Vec::new());
        for variable in words {
            let whole = terms.variable(variable);
            for low in (0..terms.width(whole)).step_by(64) {
                let part = terms.extract(whole, low, (terms.width(whole) - low).min(64));
                conditions.extend(values.next().map(|range| is_within(&mut terms, part, range)));
            }
        }
        for (array, range) in arrays.into_iter().zip(values) {
            let [array, position] = [array, index].map(|variable| terms.variable(variable));
            let element = terms.read(array, position);
            let holds = is_within(&mut terms, element, range);
            conditions.push(terms.for_all_indexes(index, holds));
        }
        invariant.entry(locations[&start.block]).or_default().push(terms.all(conditions));
    }
    Proof::over(Argument::Invariant(invariant), terms)
}

fn is_within(terms: &mut Terms, word: Term, range: RangeInclusive<u64>) -> Term {
    let (width, (low, high)) = (terms.width(word), range.into_inner());
    let largest = u64::MAX >> (64 - width);
    let [low, high] = [low, high].map(|end| terms.integer(width, end.min(largest).into()));
    if low == high {
        return terms.equal(word, low);
    }
    let ends = [terms.at_most(false, low, word), terms.at_most(false, word, high)];
    terms.all(ends)
}
