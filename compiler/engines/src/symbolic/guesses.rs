//! What a loop's counters usually do: each moves one way, stops at the bound that the loop tests,
//! and keeps in step with the others.

use super::plan::{Plan, Plans};
use ir_specs::oneloop::Location;
use ir_specs::term::{Node, Term, Terms, Var};
use ir_specs::word::Operator;
use std::collections::BTreeSet;

/// The most counters that are compared in pairs, and the most tests that give a bound.
const PAIRED: usize = 6;
const TESTS: usize = 12;

/// Conditions on the variables at `head`, and on their [earlier](Plans::earlier) values.
pub(super) fn guesses(
    plans: &mut Plans,
    head: Location,
    plan: &Plan,
    changed: &BTreeSet<Var>,
) -> Vec<Term> {
    let words = changed.iter().copied().filter(|&variable| !plans.terms[variable].ty.is_array());
    let words: Vec<Var> = words.collect();
    let (mut all, mut distances) = (Vec::new(), Vec::new());
    for variable in words {
        let (earlier, terms) = (plans.earlier(variable), &mut plans.terms);
        let (now, then, is_signed) = (
            terms.variable(variable),
            terms.variable(earlier),
            terms[variable].ty.scalar.is_signed(),
        );
        if is_counter(plans, variable) {
            let terms = &mut plans.terms;
            all.extend([terms.at_most(is_signed, then, now), terms.at_most(is_signed, now, then)]);
            distances.push(terms.binary(Operator::Subtract, now, then));
        } else {
            all.push(plans.terms.equal(now, then));
        }
    }
    let (terms, live) = (&mut plans.terms, &plans.live[head]);
    distances.truncate(PAIRED);
    for (position, &one) in distances.iter().enumerate() {
        for &other in &distances[..position] {
            let width = terms.width(one).min(terms.width(other));
            let [one, other] = [one, other].map(|distance| terms.extract(distance, 0, width));
            let opposite = terms.negate(other);
            all.extend([terms.equal(one, other), terms.equal(one, opposite)]);
        }
    }
    let is_bound = |terms: &Terms, test: Term| {
        let read = terms.support([test]);
        read.iter().all(|one| live.contains(one) && !terms[*one].ty.is_array())
            && read.iter().any(|one| changed.contains(one))
    };
    let tests =
        terms.cone(plan.exits.iter().map(|exit| exit.condition)).into_iter().filter_map(|test| {
            let (sides, orders): (_, &[bool]) = match terms[test] {
                Node::Binary(Operator::SignedLess, left, right) => ([left, right], &[true]),
                Node::Binary(Operator::UnsignedLess, left, right) => ([left, right], &[false]),
                Node::Binary(Operator::Equal, left, right) if terms.width(left) > 1 => {
                    ([left, right], &[true, false])
                }
                _ => return None,
            };
            is_bound(terms, test).then_some((sides, orders))
        });
    for ([left, right], orders) in tests.take(TESTS).collect::<Vec<_>>() {
        for &is_signed in orders {
            all.extend([
                terms.at_most(is_signed, left, right),
                terms.at_most(is_signed, right, left),
            ]);
        }
    }
    all.sort_unstable();
    all.dedup();
    all
}

/// Whether some step adds to `variable`, or takes from it.
fn is_counter(plans: &Plans, variable: Var) -> bool {
    let terms = &plans.program.terms;
    let updates =
        plans.program.steps.values().filter_map(|step| step.updates.get(&variable).copied());
    let (mut pending, mut seen): (Vec<Term>, _) = (updates.collect(), BTreeSet::new());
    while let Some(value) = pending.pop() {
        match terms[value] {
            _ if !seen.insert(value) => {}
            Node::Select(_, then, otherwise) => pending.extend([then, otherwise]),
            Node::Extend { value, .. } | Node::Extract { value, .. } => pending.push(value),
            Node::Binary(Operator::Add | Operator::Subtract, ..)
                if terms.support([value]).contains(&variable) =>
            {
                return true;
            }
            _ => {}
        }
    }
    false
}
