//! Dead-code elimination, or cone of influence on words: removes the updates, inputs and locations
//! that no outcome depends on.

use super::liveness::{live_after, live_variables};
use crate::registry::{Pass, Transform, When};
use cranelift_entity::{EntityRef, SecondaryMap};
use ir_specs::oneloop::{Location, Program, Step};
use ir_specs::term::Var;
use std::collections::BTreeSet;

pub(crate) const PASS: Pass = Pass {
    name: "dead-variables",
    summary: "remove variables, inputs and locations that no outcome depends on",
    when: When::Optimising,
    transform: Transform::Oneloop(|program, _| remove_dead(program)),
};

pub(super) fn remove_dead(program: &mut Program) {
    drop_unreachable(program);
    loop {
        let live = live_variables(program);
        for step in program.steps.values_mut() {
            let after = live_after(step, &live);
            step.updates.retain(|variable, next| {
                after.contains(variable) && program.terms.as_variable(*next) != Some(*variable)
            });
        }
        if !drop_unread_inputs(program) {
            break;
        }
    }
    let registers = program.registers();
    program.narrowed.retain(|variable, _| registers.contains(variable));
    program.terms.compact(program.steps.values_mut().flat_map(Step::terms_mut));
}

/// Says whether there were any.
fn drop_unread_inputs(program: &mut Program) -> bool {
    let read: BTreeSet<Var> =
        program.terms.support(program.steps.values().flat_map(Step::terms)).into_iter().collect();
    let before = program.primaries.len();
    program.primaries.retain(|_, primary| read.contains(primary));
    for step in program.steps.values_mut() {
        step.uses.retain(|input, _| program.primaries.contains_key(input));
    }
    program.primaries.len() < before
}

fn drop_unreachable(program: &mut Program) {
    let (mut reached, mut pending) = (BTreeSet::new(), vec![program.entry()]);
    while let Some(location) = pending.pop() {
        if reached.insert(location) {
            let step = &mut program.steps[location];
            step.jumps.retain(|_, taken| program.terms.as_truth(*taken) != Some(false));
            step.failures.retain(|_, fails| program.terms.as_truth(*fails) != Some(false));
            pending.extend(step.jumps.keys());
        }
    }
    let mut renamed = SecondaryMap::with_default(program.entry());
    reached.iter().enumerate().for_each(|(index, &old)| renamed[old] = Location::new(index));
    let kept = std::mem::take(&mut program.steps)
        .into_iter()
        .filter(|(location, _)| reached.contains(location));
    let relabel = |step: Step| Step {
        jumps: step.jumps.iter().map(|(&target, &taken)| (renamed[target], taken)).collect(),
        ..step
    };
    program.steps = kept.map(|(_, step)| relabel(step)).collect();
}
