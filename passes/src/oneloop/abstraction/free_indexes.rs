//! Skolemisation and quantifier instantiation, with prophecy variables: replaces each `forall` and
//! `exists` by a few of its instances.
//!
//! Instances of a `forall` hold whenever it does, and equal it if one of them is at a witness: an
//! index where it fails, if there is one. A run guesses the witnesses that it needs. One that it
//! needs only once is guessed at the start and frozen, so that an invariant can speak of it.

use super::assumed::{self, Fact};
use super::universal::{self, Needs, Sites, Universal};
use super::{checking_loops, edit};
use crate::oneloop::live_variables;
use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use ir_specs::oneloop::{Location, Program};
use ir_specs::term::{Node, Quantifier, Term, Terms, Var};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

pub(crate) const PASS: Pass = Pass {
    name: "free-indexes",
    summary: "show a quantifier at one arbitrary index, and assume it where arrays are read",
    when: When::OnRequest,
    transform: Transform::Oneloop(run),
};

/// Each round takes away one alternation of `forall` and `exists`. What is left becomes arbitrary.
const ROUNDS: usize = 3;

fn run(program: &mut Program, _: &Settings) {
    let conditions = program.steps.values().flat_map(|step| step.terms()).map(|it| (it, true));
    let has_quantifiers = !universal::quantifiers(&program.terms, conditions).is_empty();
    if !has_quantifiers
        && !edit::all_terms(program).iter().any(|&it| program.terms.sort(it).is_array())
    {
        return;
    }
    edit::isolate_entry(program);
    let mut frozen = checking_loops::freeze_counters(program);
    if has_quantifiers {
        eliminate_quantifiers(program, &mut frozen);
    }
    guess_at_entry(program, &frozen);
    edit::finish(program);
}

fn eliminate_quantifiers(program: &mut Program, frozen: &mut Vec<Var>) {
    let mut facts = assumed::facts(program, &[]);
    let repeating = repeating_locations(program);
    for _ in 0..ROUNDS {
        let (mut shared, earlier) = (Vec::new(), frozen.len());
        let witnessed: Vec<Witnessed> = (program.steps.keys())
            .map(|at| witness(program, at, repeating.contains(&at), &mut shared, frozen))
            .collect();
        let own = frozen[earlier..].to_vec();
        frozen.append(&mut shared);
        let instances = witnessed.iter().flat_map(|it| it.instances.values().copied());
        let failures = program.steps.values().flat_map(|step| step.failures.values().copied());
        let cells: BTreeSet<Term> =
            read_sites(&program.terms, instances.chain(failures)).into_values().flatten().collect();
        let (changing, live) = (edit::changing_variables(program), live_variables(program));
        for (location, witnessed) in program.steps.keys().zip(witnessed) {
            let is_fixed = |variable: &Var| {
                frozen.contains(variable)
                    || live[location].contains(variable) && !changing.contains(variable)
            };
            let mut cells = cells.clone();
            cells.retain(|&site| program.terms.support([site]).iter().all(is_fixed));
            instantiate(program, location, &witnessed, &facts, &cells);
        }
        facts = if own.is_empty() { Vec::new() } else { assumed::facts(program, &own) };
    }
    edit::forget_quantifiers(program, |terms, term| {
        matches!(terms[term], Node::Quantified { quantifier: Quantifier::Sum, .. })
    });
}

/// The locations that a run can come to twice.
fn repeating_locations(program: &Program) -> BTreeSet<Location> {
    let jumps =
        program.steps.iter().flat_map(|(from, it)| it.jumps.keys().map(move |&to| (from, to)));
    let graph: DiGraphMap<Location, ()> = jumps.collect();
    let cycles = kosaraju_scc(&graph).into_iter();
    cycles.filter(|it| it.len() > 1 || graph.contains_edge(it[0], it[0])).flatten().collect()
}

/// The quantifiers of a step that need witnesses.
#[derive(Default)]
struct Witnessed {
    /// The instance of each at its witness, read as a `forall`.
    instances: FxHashMap<Term, Term>,
    /// Those that the program checks. More instances would only give it more to show.
    only_shown: BTreeSet<Term>,
}

/// Chooses the witnesses of a step.
///
/// A run ends only once, so the witnesses that only its end needs are `shared` by all steps and
/// checks. Those that it needs to go on are `frozen` on their own, unless the step `repeats`.
fn witness(
    program: &mut Program,
    location: Location,
    repeats: bool,
    shared: &mut Vec<Var>,
    frozen: &mut Vec<Var>,
) -> Witnessed {
    let (step, terms) = (&program.steps[location], &program.terms);
    if universal::quantifiers(terms, step.terms().map(|term| (term, true))).is_empty() {
        return Witnessed::default();
    }
    let needing = |found: BTreeMap<Term, Needs>| -> BTreeSet<Term> {
        found.into_iter().filter(|(_, needs)| needs.witness).map(|(term, _)| term).collect()
    };
    let values = step.updates.values().map(|&next| (next, false));
    let jumps = step.jumps.values().map(|&taken| (taken, true));
    let to_go_on = needing(universal::quantifiers(terms, values.chain(jumps)));
    // For each way to end, the quantifiers that need witnesses and the indexes that they have taken.
    let mut ends: Vec<(BTreeSet<Term>, Vec<Var>)> =
        (step.failures.values().chain([&step.finishes]))
            .map(|&end| (needing(universal::quantifiers(terms, [(end, true)])), Vec::new()))
            .collect();
    let all: BTreeSet<Term> =
        ends.iter().flat_map(|end| &end.0).chain(&to_go_on).copied().collect();

    let mut instances = FxHashMap::default();
    for quantified in all {
        let condition = as_forall(&mut program.terms, quantified, quantified);
        let universal = Universal::new(&mut program.terms, condition);
        let mut values = Vec::new();
        for &index in &universal.indexes {
            let mut chosen = index;
            if !to_go_on.contains(&quantified) {
                let mut own: Vec<_> =
                    ends.iter_mut().filter(|it| it.0.contains(&quantified)).collect();
                let fits = |other: &&Var| {
                    program.terms[**other].ty == program.terms[index].ty
                        && own.iter().all(|(_, taken)| !taken.contains(other))
                };
                match shared.iter().find(fits) {
                    Some(&other) => chosen = other,
                    None => shared.push(index),
                }
                own.iter_mut().for_each(|(_, taken)| taken.push(chosen));
            } else if repeats {
                edit::make_primary(program, index, &[location]);
            } else {
                frozen.push(index);
            }
            values.push(program.terms.variable(chosen));
        }
        instances.insert(quantified, universal.instance(&mut program.terms, &values));
    }
    let only_shown = instances.keys().filter(|it| !to_go_on.contains(it)).copied().collect();
    Witnessed { instances, only_shown }
}

/// Replaces the quantifiers of a step, and assumes the facts that hold there.
fn instantiate(
    program: &mut Program,
    location: Location,
    Witnessed { instances: witnessed, only_shown }: &Witnessed,
    facts: &[Fact],
    cells: &BTreeSet<Term>,
) {
    let (step, terms) = (&program.steps[location], &mut program.terms);
    let values = step.updates.values().map(|&next| (next, false));
    let found = universal::quantifiers(terms, values.chain(step.conditions().map(|it| (it, true))));
    let mut sites = read_sites(terms, step.terms().chain(witnessed.values().copied()));
    for term in terms.cone(step.terms()).into_iter().filter(|&it| terms.sort(it).is_array()) {
        sites.entry(terms.sort(term)).or_default().extend(cells);
    }
    let mut replacements = FxHashMap::default();
    for (quantified, needs) in found {
        let mut holds = witnessed.get(&quantified).copied().unwrap_or_else(|| terms.truth(true));
        if needs.every_index && !only_shown.contains(&quantified) {
            let condition = as_forall(terms, quantified, quantified);
            let instances = Universal::transitive(terms, condition).instances(terms, &sites);
            holds = terms.and(holds, instances);
        }
        replacements.insert(quantified, as_forall(terms, quantified, holds));
    }
    let holding = facts.iter().filter(|fact| fact.locations.contains(&location));
    let known: Vec<Term> = holding.map(|fact| fact.universal.instances(terms, &sites)).collect();
    let known = terms.all(known);
    if !replacements.is_empty() {
        edit::replace_quantifiers(program, location, &replacements);
    }
    edit::assume(program, location, known);
}

/// `value`, negated if `quantified` is an `exists`.
fn as_forall(terms: &mut Terms, quantified: Term, value: Term) -> Term {
    match terms[quantified] {
        Node::Quantified { quantifier: Quantifier::Exists, .. } => terms.not(value),
        _ => value,
    }
}

fn read_sites(terms: &Terms, roots: impl IntoIterator<Item = Term>) -> Sites {
    let mut sites = Sites::new();
    for term in edit::outside_quantifiers(terms, roots) {
        // An index with a quantifier could put one binder inside a copy of itself.
        if let Node::Read(array, index) = terms[term]
            && !edit::has_quantifier(terms, [index])
        {
            sites.entry(terms.sort(array)).or_default().insert(index);
        }
    }
    sites
}

/// Lets the first step give arbitrary values to variables that nothing updates.
fn guess_at_entry(program: &mut Program, frozen: &[Var]) {
    let entry = program.entry();
    let mut guesses = BTreeMap::new();
    for &variable in frozen {
        let declared = program.terms[variable].clone();
        let guess = program.terms.temporary(format!("{}_nondet", declared.name), declared.ty);
        edit::make_primary(program, guess, &[entry]);
        guesses.insert(variable, program.terms.variable(guess));
    }
    edit::rewrite_step(program, entry, |terms, term, _| {
        guesses.get(&terms.as_variable(term)?).copied()
    });
    program.steps[entry].updates.extend(guesses);
}
