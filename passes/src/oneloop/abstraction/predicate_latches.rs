//! Predicate abstraction: keeps only the truth of some comparisons from step to step, each in a
//! latch.
//!
//! Each step takes the words that it needs as inputs, and assumes that they agree with the latches.
//! An engine then learns clauses over comparisons, which it could not say in few clauses over bits.

use super::edit;
use super::first_predicates::first_predicates;
use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use ir_specs::oneloop::{Location, Program};
use ir_specs::term::{Term, Var};
use ir_specs::value::Scalar;
use std::collections::{BTreeMap, BTreeSet};

pub(crate) const PASS: Pass = Pass {
    name: "predicate-latches",
    summary: "keep comparisons between variables from step to step, and not the variables",
    when: When::OnRequest,
    transform: Transform::Oneloop(run),
};

/// A variable of no more bits than this is kept as it is.
const EXACT_BITS: u32 = 2;

fn run(program: &mut Program, settings: &Settings) {
    prepare(program);
    latch(program, settings);
    edit::finish(program);
}

/// What [`latch`] needs. It leaves the first step without registers to read.
pub(super) fn prepare(program: &mut Program) {
    edit::isolate_entry(program);
    edit::forget_quantifiers(program, |_, _| false);
    let (entry, registers) = (program.entry(), program.registers());
    let live = crate::oneloop::live_variables(program);
    for &variable in &live[entry] {
        let zero = program.terms.zero(program.terms[variable].ty.sort());
        program.steps[entry].updates.entry(variable).or_insert(zero);
    }
    edit::rewrite_step(program, entry, |terms, term, _| {
        registers.contains(&terms.as_variable(term)?).then(|| terms.zero(terms.sort(term)))
    });
}

pub(super) struct Latched {
    /// For each variable that is gone, what stands in its place.
    pub(super) inputs: BTreeMap<Var, Term>,
    pub(super) predicates: BTreeSet<Term>,
}

/// Adds terms and variables, but renumbers nothing.
pub(super) fn latch(program: &mut Program, settings: &Settings) -> Latched {
    let stored = |program: &Program, variable: Var| {
        *program.narrowed.get(&variable).unwrap_or(&program.terms[variable].ty.scalar)
    };
    let mut words = program.registers();
    words.retain(|&variable| {
        !program.terms[variable].ty.is_array()
            && stored(program, variable).width() > EXACT_BITS
            && !settings.refinement.exact_variables.contains(&variable)
    });
    let mut predicates = first_predicates(program, &words);
    predicates.extend(settings.refinement.predicates.iter().map(|it| it.build(&mut program.terms)));
    let terms = &mut program.terms;
    predicates.retain(|&it| terms.support([it]).iter().any(|read| words.contains(read)));
    let latches = predicates.iter().map(|&predicate| {
        (predicate, terms.temporary(super::uninterpreted::name(terms, predicate), Scalar::Bool))
    });
    let latches = latches.collect();
    let tracked = edit::track(program, latches);
    for location in program.steps.keys() {
        let terms = &mut program.terms;
        let here = tracked.iter().filter(|tracked| tracked.locations.contains(&location));
        let agreements = here.map(|tracked| {
            let latch = terms.variable(tracked.register);
            terms.equal(latch, tracked.term)
        });
        let agreements: Vec<Term> = agreements.collect();
        let agree = terms.all(agreements);
        edit::assume(program, location, agree);
        program.steps[location].updates.retain(|variable, _| !words.contains(variable));
    }

    let mut readers: BTreeMap<Var, Vec<Location>> = BTreeMap::new();
    for (location, step) in &program.steps {
        let read = program.terms.support(step.terms());
        read.into_iter().for_each(|variable| readers.entry(variable).or_default().push(location));
    }
    let mut inputs = BTreeMap::new();
    for word in words {
        let (name, scalar) = (format!("{}_now", program.terms[word].name), stored(program, word));
        let now = program.terms.temporary(name, scalar);
        edit::make_primary(program, now, &readers.remove(&word).unwrap_or_default());
        let width = program.terms[word].ty.scalar.width();
        inputs.insert(word, edit::widened(&mut program.terms, now, width));
    }
    for location in program.steps.keys() {
        edit::rewrite_step(program, location, |terms, term, _| {
            inputs.get(&terms.as_variable(term)?).copied()
        });
    }
    Latched { inputs, predicates }
}
