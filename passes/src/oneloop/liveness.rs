//! Strong liveness: which variables matter at each location.

use cranelift_entity::SecondaryMap;
use ir_specs::oneloop::{Location, Program, Step};
use ir_specs::term::{Node, Term, Var};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// The variables whose values at each location can affect how a run goes on or ends.
pub fn live_variables(program: &Program) -> SecondaryMap<Location, BTreeSet<Var>> {
    let primaries: BTreeSet<Var> = program.primaries.values().copied().collect();
    let mut predecessors: SecondaryMap<Location, Vec<Location>> = SecondaryMap::new();
    for (location, step) in &program.steps {
        step.jumps.keys().for_each(|&target| predecessors[target].push(location));
    }
    let mut live: SecondaryMap<Location, BTreeSet<Var>> = SecondaryMap::new();
    // Terms whose values, in the state at a location, matter.
    let mut pending: Vec<(Location, Term)> = Vec::new();
    for (location, step) in &program.steps {
        pending.extend(step.conditions().map(|condition| (location, condition)));
    }
    let (mut seen, mut read) = (FxHashSet::default(), Vec::new());
    while let Some((location, term)) = pending.pop() {
        // A quantifier binds its index, so it is asked for its free variables.
        if !seen.insert((location, term)) {
            continue;
        } else if let Node::Variable(_) | Node::Quantified { .. } = program.terms[term] {
            let free = program.terms.support([term]).into_iter();
            read.extend(free.filter(|free| !primaries.contains(free)).map(|free| (location, free)));
        } else {
            pending.extend(program.terms[term].operands().map(|operand| (location, operand)));
        }
        while let Some((location, variable)) = read.pop() {
            if live[location].insert(variable) {
                for &from in &predecessors[location] {
                    match program.steps[from].updates.get(&variable) {
                        Some(&next) => pending.push((from, next)),
                        None => read.push((from, variable)),
                    }
                }
            }
        }
    }
    live
}

pub(super) fn live_after(
    step: &Step,
    live: &SecondaryMap<Location, BTreeSet<Var>>,
) -> BTreeSet<Var> {
    step.jumps.keys().flat_map(|&target| &live[target]).copied().collect()
}
