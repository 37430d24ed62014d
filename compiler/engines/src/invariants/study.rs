//! Prepares what is known of each location: its vocabulary, filled from sample runs.

use super::equalities;
use super::knowledge::{Knowledge, load};
use super::samples::{self, State};
use super::scale::Scale;
use super::vocabulary::{Material, Vocabulary};
use cranelift_entity::PrimaryMap;
use ir_specs::oneloop::{Location, Program, Step};
use ir_specs::term::{Environment, Term, Terms, Var};
use std::cmp::Ordering;
use std::collections::BTreeSet;

/// How many states suffice to find the linear equalities among them.
const STATES_FOR_EQUALITIES: usize = 300;
/// With at most this many columns, so many comparisons split the states into cases.
const FEW_COLUMNS: usize = 12;
const CASES: usize = 6;

/// Samples run with `size` made small. Equalities wrap if `wraps`. `None` once `go_on` says no.
pub(super) fn study(
    program: &mut Program,
    material: &Material,
    size: Option<i128>,
    wraps: bool,
    mut go_on: impl FnMut() -> bool,
) -> Option<PrimaryMap<Location, Knowledge>> {
    let live = passes::oneloop::live_variables(program);
    let mut scale = Scale::new(&mut program.terms, size);
    let mut steps = program.steps.clone();
    for term in steps.values_mut().flat_map(Step::terms_mut) {
        *term = scale.apply(&mut program.terms, *term);
    }
    let scaled = Program { steps, ..program.clone() };
    let states = samples::sample(&scaled, &live, &scale, &material.harvest, &mut go_on);
    let terms = &mut program.terms;
    let at = |location: Location| {
        let (live, states) = (&live[location], &states[location]);
        let mut vocabulary = Vocabulary::new(terms, material, live);
        add_equalities(terms, material, &mut scale, (live, states), wraps, &mut vocabulary);
        let mut knowledge = Knowledge::new(vocabulary);
        knowledge.add_samples(terms, material, &mut scale, live, states);
        go_on().then_some(knowledge)
    };
    program.steps.keys().map(at).collect()
}

/// Adds the linear equalities of all states, and those of the states on each side of a comparison.
fn add_equalities(
    terms: &mut Terms,
    material: &Material,
    scale: &mut Scale,
    (live, states): (&BTreeSet<Var>, &[State]),
    wraps: bool,
    vocabulary: &mut Vocabulary,
) {
    let Material { harvest, classes, indexes } = material;
    let is_index =
        |variable: Var| classes.of_variable(variable) == classes.of_variable(indexes.variables[0]);
    let constants = [1].into_iter().chain(scale.size.map(|(_, size)| size));
    let mut columns: Vec<Term> = constants.map(|constant| terms.integer(64, constant)).collect();
    columns.extend(equalities::columns(terms, harvest, live, is_index));
    let is_scalar = |side: Term| {
        terms.support([side]).iter().all(|read| live.contains(read) && !terms[*read].ty.is_array())
    };
    let cases = harvest.pairs.iter().filter(|&&(left, right)| is_scalar(left) && is_scalar(right));
    let cases: Vec<Term> = cases
        .take(if columns.len() <= FEW_COLUMNS { CASES } else { 0 })
        .flat_map(|&(left, right)| [left, right])
        .collect();
    let scaled: Vec<Term> =
        columns.iter().chain(&cases).map(|&column| scale.apply(terms, column)).collect();
    let mut environment = Environment::new(terms);
    let row = |state: &State| {
        load(&mut environment, scale, live, state);
        scaled.iter().map(|&column| environment.word(column).signed()).collect()
    };
    let rows: Vec<Vec<i128>> =
        states.iter().step_by(states.len() / STATES_FOR_EQUALITIES + 1).map(row).collect();
    let mut add = |holds: &dyn Fn(&[i128]) -> bool,
                   least: usize,
                   add: fn(&mut Vocabulary, &mut Terms, &Material, Term, Term)| {
        let rows: Vec<&[i128]> =
            rows.iter().filter(|row| holds(row)).map(|row| &row[..columns.len()]).collect();
        for factors in if rows.len() < least {
            Vec::new()
        } else {
            equalities::null_space(columns.len(), &rows)
        } {
            let [left, right] = equalities::sides(terms, &columns, &factors, wraps);
            add(vocabulary, terms, material, left, right);
        }
    };
    add(&|_| true, 1, Vocabulary::add_solitary);
    for left in (columns.len()..scaled.len()).step_by(2) {
        for holds in [Ordering::is_lt, Ordering::is_gt, Ordering::is_eq, Ordering::is_ne] {
            add(&|row| holds(row[left].cmp(&row[left + 1])), 2 * columns.len(), Vocabulary::add);
        }
    }
}
