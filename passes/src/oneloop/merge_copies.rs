//! Copy propagation by optimistic value numbering: reads one variable in place of another that
//! always has the same value at a location.
//!
//! Inlined calls and `old` make many such copies. Once nothing reads them, they are dead.

use super::live_variables;
use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use cranelift_entity::SecondaryMap;
use ir_specs::oneloop::{Location, Program};
use ir_specs::term::{Rewriter, Term, Var};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

pub(crate) const PASS: Pass = Pass {
    name: "merge-copies",
    summary: "read one variable in place of another that always equals it",
    when: When::Optimising,
    transform: Transform::Oneloop(run),
};

/// For each live variable, the first of those that equal it.
type Originals = BTreeMap<Var, Var>;

fn run(program: &mut Program, _: &Settings) {
    let originals = originals(program);
    for (location, step) in &mut program.steps {
        let Some(originals) = &originals[location] else { continue };
        let copies: BTreeMap<Var, Term> =
            (originals.iter().filter(|(copy, original)| copy != original))
                .map(|(&copy, &original)| (copy, program.terms.variable(original)))
                .collect();
        if copies.is_empty() {
            continue;
        }
        let mut rewriter = Rewriter::default();
        for term in step.terms_mut() {
            *term = rewriter
                .substitute(&mut program.terms, *term, |variable| copies.get(&variable).copied());
        }
    }
}

/// Starts from the guess that all variables are equal, and splits classes until every step keeps them.
fn originals(program: &mut Program) -> SecondaryMap<Location, Option<Originals>> {
    let live = live_variables(program);
    let mut known: SecondaryMap<Location, Option<Originals>> = SecondaryMap::new();
    known[program.entry()] =
        Some(live[program.entry()].iter().map(|&variable| (variable, variable)).collect());
    let mut stale = BTreeSet::from([program.entry()]);
    while let Some(location) = stale.pop_first() {
        let (step, terms) = (&program.steps[location], &mut program.terms);
        let before: BTreeMap<Var, Term> = (known[location].iter().flatten())
            .map(|(&copy, &original)| (copy, terms.variable(original)))
            .collect();
        let mut rewriter = Rewriter::default();
        for &target in step.jumps.keys() {
            let mut classes: FxHashMap<_, Var> = FxHashMap::default();
            let refined = live[target].iter().map(|&variable| {
                let next = step
                    .updates
                    .get(&variable)
                    .copied()
                    .unwrap_or_else(|| terms.variable(variable));
                let next = rewriter.substitute(terms, next, |read| before.get(&read).copied());
                let class = known[target].as_ref().map(|originals| originals[&variable]);
                // Equal values stay equal only in registers that keep the same bits of them.
                let stored = program.narrowed.get(&variable);
                (variable, *classes.entry((class, next, stored)).or_insert(variable))
            });
            let refined = Some(refined.collect());
            if known[target] != refined {
                known[target] = refined;
                stale.insert(target);
            }
        }
    }
    known
}
