//! Which variables matter at each location.

use cranelift_entity::SecondaryMap;
use ir_specs::oneloop::{Location, Program, Step};
use ir_specs::term::Var;
use std::collections::BTreeSet;

/// The variables whose values at each location can affect how a run goes on or ends.
pub fn live_variables(program: &Program) -> SecondaryMap<Location, BTreeSet<Var>> {
    let primaries: BTreeSet<Var> = program.primaries.values().copied().collect();
    let mut predecessors: SecondaryMap<Location, Vec<Location>> = SecondaryMap::new();
    for (location, step) in &program.steps {
        step.jumps.keys().for_each(|&target| predecessors[target].push(location));
    }
    let mut live: SecondaryMap<Location, BTreeSet<Var>> = SecondaryMap::new();
    let mut stale: BTreeSet<Location> = program.steps.keys().collect();
    while let Some(location) = stale.pop_last() {
        let step = &program.steps[location];
        let after = live_after(step, &live);
        let updates = after.iter().filter_map(|variable| step.updates.get(variable)).copied();
        let mut before: BTreeSet<Var> =
            program.terms.support(step.conditions().chain(updates)).into_iter().collect();
        before.retain(|variable| !primaries.contains(variable));
        before.extend(after.iter().filter(|variable| !step.updates.contains_key(variable)));
        if before != live[location] {
            live[location] = before;
            stale.extend(&predecessors[location]);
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
