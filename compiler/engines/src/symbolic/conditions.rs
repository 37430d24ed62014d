//! The structure of conditions: their conjuncts, their cases, and what several of them share.

use ir_specs::term::{Node, Sort, Term, Terms};
use ir_specs::word::Operator::{And, Or};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::ops::Range;

/// How many conjuncts the arms of a selection may differ in, and still have the rest factored out.
const FACTORING_DISTANCE: usize = 1000;

/// Conditions of which some holds exactly if `condition` does, in order.
pub(super) fn disjuncts(terms: &mut Terms, condition: Term) -> Vec<Term> {
    let (mut pending, mut seen, mut found) = (vec![condition], FxHashSet::default(), Vec::new());
    while let Some(term) = pending.pop() {
        match terms[term] {
            _ if !seen.insert(term) => {}
            Node::Binary(Or, left, right) => pending.extend([right, left]),
            Node::Not(inner) if let Node::Binary(And, left, right) = terms[inner] => {
                pending.extend([terms.not(right), terms.not(left)]);
            }
            _ => found.push(term),
        }
    }
    found
}

/// Splits `condition` at the disjunction that it ends in. Each case keeps the rest as its context.
pub(super) fn cases(terms: &mut Terms, condition: Term) -> Vec<Term> {
    let (mut context, mut goal) = (terms.truth(true), condition);
    loop {
        let (premise, rest) = match terms[goal] {
            Node::Binary(And, left, right) => (left, right),
            Node::Not(inner) if let Node::Binary(Or, left, right) = terms[inner] => {
                (terms.not(left), terms.not(right))
            }
            _ => break,
        };
        (context, goal) = (terms.and(context, premise), rest);
    }
    disjuncts(terms, goal).into_iter().map(|case| terms.and(context, case)).collect()
}

/// `c ? s && x : s && y` as `s && (c ? x : y)`, so that a solver that knows it also knows `s`.
pub(super) fn factor_selection(terms: &mut Terms, node: Node) -> Option<Term> {
    let Node::Select(condition, then, otherwise) = node else { return None };
    if terms.sort(then) != Sort::BOOL {
        return None;
    }
    let (mut spines, mut rests) = ([then, otherwise], [Vec::new(), Vec::new()]);
    while spines[0] != spines[1] {
        let later = usize::from(spines[1] > spines[0]);
        let Node::Binary(And, spine, rest) = terms[spines[later]] else { return None };
        if rests[later].len() == FACTORING_DISTANCE {
            return None;
        }
        spines[later] = spine;
        rests[later].push(rest);
    }
    let [then, otherwise] = rests.map(|rest| terms.all(rest.into_iter().rev()));
    let differing = terms.select(condition, then, otherwise);
    Some(terms.and(spines[0], differing))
}

/// For each position in `conditions`, the conjuncts that all from there on have, and no longer
/// stretch has.
pub(super) fn shared_conjuncts(terms: &Terms, conditions: &[Term]) -> Vec<Vec<Term>> {
    let mut shared = vec![Vec::new(); conditions.len()];
    // The positions that have each term as a conjunct. Users come before their operands.
    let mut holders: BTreeMap<Term, Vec<Range<usize>>> = BTreeMap::new();
    for (position, &condition) in conditions.iter().enumerate() {
        holders.entry(condition).or_default().push(position..position + 1);
    }
    while let Some((term, mut stretches)) = holders.pop_last() {
        stretches.sort_unstable_by_key(|stretch| stretch.start);
        stretches.dedup_by(|next, joined| {
            let touches = next.start <= joined.end;
            if touches {
                joined.end = joined.end.max(next.end);
            }
            touches
        });
        match (terms[term], stretches.last()) {
            (Node::Binary(And, left, right), _) => {
                for operand in [left, right] {
                    holders.entry(operand).or_default().extend(stretches.iter().cloned());
                }
            }
            (_, Some(last)) if last.end == conditions.len() => shared[last.start].push(term),
            _ => {}
        }
    }
    shared.iter_mut().for_each(|conjuncts| conjuncts.reverse());
    shared
}
