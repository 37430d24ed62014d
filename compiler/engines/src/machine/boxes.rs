//! From sets of the machine's states to an invariant of `oneloop`.

use super::Code;
use crate::{Proof, Task};
use certificate::{Argument, Invariant};
use ir_specs::cfg;
use ir_specs::term::{INDEX_WIDTH, Term, Terms, Var};
use ir_specs::value::Scalar;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// After these passes a variable of `oneloop` need not have the value that it has in `cfg`.
pub(super) const UNWANTED_PASSES: [&str; 2] = ["merge-copies", "dead-variables"];
/// More would take too long to check.
const MOST_BOXES: usize = 200_000;
/// Up to so many at a step are cases of their own, in which the checker can fold constants.
const FEW_BOXES: usize = 500;

/// A step, and the unsigned values there of its words and then, if given, of its memories' elements.
pub(crate) type Box = (usize, Vec<RangeInclusive<u64>>);

/// The proof that `boxes` hold every state of every run.
pub(crate) fn proof(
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
    let mut rows: BTreeMap<usize, Vec<Row>> = BTreeMap::new();
    for (step, values) in boxes {
        rows.entry(step)
            .or_default()
            .push(values.into_iter().map(RangeInclusive::into_inner).collect());
    }
    for (step, mut rows) in rows {
        let start = &code.starts[step];
        let (arrays, words): (Vec<Var>, Vec<Var>) =
            start.variables.iter().partition(|&&variable| terms[variable].ty.is_array());
        let mut columns = Vec::new();
        for variable in words {
            let whole = terms.variable(variable);
            for low in (0..terms.width(whole)).step_by(64) {
                columns.push((terms.extract(whole, low, (terms.width(whole) - low).min(64)), None));
            }
        }
        for array in arrays {
            let [array, position] = [array, index].map(|variable| terms.variable(variable));
            columns.push((terms.read(array, position), Some(index)));
        }
        columns.truncate(rows[0].len());
        rows.sort_unstable();
        let cases = rows.chunks(if rows.len() <= FEW_BOXES { 1 } else { rows.len() });
        let cases = cases.map(|rows| diagram(&mut terms, &columns, rows)).collect();
        invariant.insert(locations[&start.block], cases);
    }
    Proof::over(Argument::Invariant(invariant), terms)
}

/// The ends of a box's ranges.
type Row = Vec<(u64, u64)>;

/// That the words of `columns` lie in one of the sorted `rows`, which they are the last part of.
/// Equal tails become one term, so variables that vary apart cost a sum and not a product.
fn diagram(terms: &mut Terms, columns: &[(Term, Option<Var>)], rows: &[Row]) -> Term {
    let Some((&(word, index), rest)) = columns.split_first() else { return terms.truth(true) };
    let column = rows[0].len() - columns.len();
    let mut tails: BTreeMap<Term, Vec<(u64, u64)>> = BTreeMap::new();
    for group in rows.chunk_by(|one, next| one[column] == next[column]) {
        let (ranges, (low, high)) =
            (tails.entry(diagram(terms, rest, group)).or_default(), group[0][column]);
        match ranges.last_mut() {
            Some((_, end)) if index.is_none() && low <= end.saturating_add(1) => {
                *end = high.max(*end)
            }
            _ => ranges.push((low, high)),
        }
    }
    let mut cases = Vec::new();
    for (tail, ranges) in tails {
        let each = ranges.into_iter().map(|(low, high)| {
            let holds = is_within(terms, word, low..=high);
            index.map_or(holds, |index| terms.for_all_indexes(index, holds))
        });
        let each: Vec<Term> = each.collect();
        let head = terms.any(each);
        cases.push(terms.and(head, tail));
    }
    terms.any(cases)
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
