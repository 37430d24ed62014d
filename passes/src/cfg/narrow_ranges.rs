//! Bit-width reduction by range analysis: keeps only as many bits of each variable from step to
//! step as its range needs.

use super::liveness::Liveness;
use super::ranges;
use crate::interval::Interval;
use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use ir_specs::cfg::Program;
use ir_specs::term::Var;
use std::collections::BTreeMap;

pub(crate) const PASS: Pass = Pass {
    name: "narrow-ranges",
    summary: "store each variable in as few bits as its range needs",
    when: When::Optimising,
    transform: Transform::Cfg(run),
};

fn run(program: &mut Program, _: &Settings) {
    let liveness = Liveness::new(program);
    let mut hulls: BTreeMap<Var, Interval> = BTreeMap::new();
    for (block, state) in ranges::at_steps(program, &liveness) {
        for (variable, _) in liveness.on_entry(block).entries() {
            let hull = hulls.entry(variable).or_default();
            *hull = hull.hull(state.variables().get(variable));
        }
    }
    let types = hulls.into_iter().map(|(variable, hull)| (variable, hull.scalar()));
    program.narrowed = types
        .filter(|&(variable, stored)| stored.width() < program.terms[variable].ty.scalar.width())
        .collect();
}
