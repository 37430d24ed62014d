//! Cell abstraction of arrays: keeps only a few distinguished cells of each. Other reads are
//! arbitrary, and agree within a step.
//!
//! The cells are those at frozen indexes, at constants, and where an index variable points.

use super::edit;
use super::uninterpreted::{self, Application, Theory};
use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use ir_specs::oneloop::Program;
use ir_specs::term::{Node, Term, Terms, Var};
use ir_specs::value::Scalar;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

pub(crate) const PASS: Pass = Pass {
    name: "abstract-cells",
    summary: "keep a few cells of each array, and let other reads give any value",
    when: When::OnRequest,
    transform: Transform::Oneloop(run),
};

/// How many cells of each kind an array keeps.
const FROZEN_CELLS: usize = 6;
const CONSTANT_CELLS: usize = 32;
const MOVING_CELLS: usize = 4;

fn run(program: &mut Program, settings: &Settings) {
    let exact_length = settings.refinement.exact_length;
    let is_large = |terms: &Terms, array: Var| {
        terms[array].ty.is_array() && terms[array].ty.length() > exact_length
    };
    let terms = &program.terms;
    if !terms.support(edit::all_terms(program)).into_iter().any(|it| is_large(terms, it)) {
        return;
    }
    edit::isolate_entry(program);
    edit::forget_quantifiers(program, |_, _| false);
    let mut arrays = program.registers();
    arrays.retain(|&array| is_large(&program.terms, array));
    let written = written_constants(program, &arrays);
    let mut cells = Cells { exact_length, narrowed: program.narrowed.clone() };
    uninterpreted::simplify(program, &mut cells);
    let tracked = tracked_cells(program, &cells, &arrays, written);
    uninterpreted::forget(program, &mut cells, tracked);
    for step in program.steps.values_mut() {
        step.updates.retain(|variable, _| !arrays.contains(variable));
    }
    edit::finish(program);
}

/// For each array, the constant indexes at which its updates write.
fn written_constants(program: &Program, arrays: &BTreeSet<Var>) -> BTreeMap<Var, BTreeSet<Term>> {
    let (terms, mut written) = (&program.terms, BTreeMap::<Var, BTreeSet<Term>>::new());
    let updates = program.steps.values().flat_map(|step| &step.updates);
    for (&array, &next) in updates.filter(|(array, _)| arrays.contains(array)) {
        for version in versions(terms, next) {
            if let Node::Write(_, index, _) = terms[version] {
                written.entry(array).or_default().extend(terms.as_constant(index).map(|_| index));
            }
        }
    }
    written
}

fn tracked_cells(
    program: &mut Program,
    cells: &Cells,
    arrays: &BTreeSet<Var>,
    mut constant: BTreeMap<Var, BTreeSet<Term>>,
) -> Vec<Term> {
    let (changing, lingering) = (edit::changing_variables(program), lingering_pointers(program));
    let (mut frozen, mut moving) = (BTreeSet::new(), BTreeMap::<Var, BTreeSet<Term>>::new());
    for read in uninterpreted::over_registers(program, cells) {
        let terms = &program.terms;
        let Node::Read(array, index) = terms[read] else { continue };
        let Some(array) = terms.as_variable(array) else { continue };
        let variables = terms.support([index]);
        match variables[..] {
            [] => constant.entry(array).or_default().insert(index),
            _ if variables.iter().any(|&variable| terms[variable].ty.is_array()) => false,
            _ if !variables.iter().any(|it| changing.contains(it)) => frozen.insert(index),
            [pointer] if lingering.contains(&(array, pointer)) => {
                moving.entry(array).or_default().insert(index)
            }
            _ => false,
        };
    }
    let mut tracked = Vec::new();
    for array in arrays {
        let whole = program.terms.variable(*array);
        // Values go from array to array, so each keeps the cells that any is asked for in the end.
        let indexes = (frozen.iter().rev().take(FROZEN_CELLS))
            .chain(constant.get(array).into_iter().flatten().take(CONSTANT_CELLS))
            .chain(moving.get(array).into_iter().flatten().take(MOVING_CELLS));
        tracked.extend(indexes.map(|&index| program.terms.read(whole, index)));
    }
    tracked
}

/// Each array and variable such that some step may leave the variable pointing at a cell that it
/// has read. A cell that a counter has just moved on to is arbitrary, and not worth keeping.
fn lingering_pointers(program: &Program) -> BTreeSet<(Var, Var)> {
    let (terms, mut lingering) = (&program.terms, BTreeSet::new());
    for step in program.steps.values() {
        let mut seen = BTreeSet::new();
        for term in terms.cone(step.terms()) {
            let Node::Read(array, index) = terms[term] else { continue };
            let (Some(array), &[pointer]) = (terms.as_variable(array), &terms.support([index])[..])
            else {
                continue;
            };
            let moves_on = step.updates.get(&pointer).is_some_and(|&next| {
                let is_step = |value: Term| terms.split_offset(value).0 != Some(value);
                match terms[next] {
                    Node::Select(_, then, otherwise) => is_step(then) && is_step(otherwise),
                    _ => is_step(next),
                }
            });
            if !seen.insert((array, pointer)) || !moves_on {
                lingering.insert((array, pointer));
            }
        }
    }
    lingering
}

/// `array` and the arrays that it is made from, those first.
fn versions(terms: &Terms, array: Term) -> BTreeSet<Term> {
    let (mut pending, mut seen) = (vec![array], BTreeSet::new());
    while let Some(term) = pending.pop() {
        if seen.insert(term) {
            pending.extend(terms[term].operands().filter(|&it| terms.sort(it).is_array()));
        }
    }
    seen
}

struct Cells {
    exact_length: u64,
    narrowed: BTreeMap<Var, Scalar>,
}

impl Theory for Cells {
    fn result(&self, terms: &Terms, node: Node) -> Option<Scalar> {
        let Node::Read(array, _) = node else { return None };
        let array = terms.as_variable(array)?;
        let ty = &terms[array].ty;
        (ty.length() > self.exact_length).then(|| *self.narrowed.get(&array).unwrap_or(&ty.scalar))
    }

    /// Moves a read past all writes.
    fn simplify(&mut self, terms: &mut Terms, node: Node) -> Option<Term> {
        let Node::Read(array, index) = node else { return None };
        if terms.sort(array).length() <= self.exact_length {
            return None;
        }
        let mut values: FxHashMap<Term, Term> = FxHashMap::default();
        for version in versions(terms, array) {
            let value = match terms[version] {
                Node::Write(before, written, value) => {
                    let hits = terms.equal(index, written);
                    terms.select(hits, value, values[&before])
                }
                Node::Select(condition, then, otherwise) => {
                    terms.select(condition, values[&then], values[&otherwise])
                }
                _ => terms.read(version, index),
            };
            values.insert(version, value);
        }
        Some(values[&array])
    }

    fn relate(&self, terms: &mut Terms, one: Application, other: Application) -> Option<Term> {
        let (Node::Read(array, here), Node::Read(same, there)) = (one.node, other.node) else {
            return None;
        };
        let meet = (array == same).then(|| terms.equal(here, there))?;
        (terms.as_truth(meet) != Some(false)).then(|| {
            let agree = terms.equal(one.value, other.value);
            terms.implies(meet, agree)
        })
    }
}
