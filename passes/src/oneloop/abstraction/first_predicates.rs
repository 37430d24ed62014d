//! The comparisons that get latches before any run has asked for them.
//!
//! They are the program's own, and those within each family of variables: the variables that are
//! compared with each other, computed from each other or counted together, such as all indexes, or all elements.

use super::edit;
use crate::predicates::{PostState, is_comparison, stores};
use cranelift_entity::{EntityRef, SecondaryMap};
use ir_specs::oneloop::Program;
use ir_specs::term::{Node, Sort, Term, Terms, Var};
use ir_specs::word::{MAX_WIDTH, Operator};
use petgraph::unionfind::UnionFind;
use std::collections::{BTreeMap, BTreeSet};

/// The most nodes in one predicate, counted as in a tree.
const LARGEST_PREDICATE: usize = 9;
/// A family with more variables live at once, or more constants, gets no comparisons of that kind.
const MOST_RELATIVES: usize = 10;
const MOST_CONSTANTS: usize = 4;
const MOST_PREDICATES: usize = 400;

pub(super) fn first_predicates(program: &mut Program, words: &BTreeSet<Var>) -> BTreeSet<Term> {
    let mut predicates = own_comparisons(program);
    let live = crate::oneloop::live_variables(program);
    for Family { members, constants } in families(program, words) {
        let (terms, mut pairs) = (&mut program.terms, BTreeSet::new());
        for location in program.steps.keys() {
            let here: Vec<&Var> = members.intersection(&live[location]).collect();
            for (count, &&one) in here.iter().enumerate().filter(|_| here.len() <= MOST_RELATIVES) {
                pairs.extend(here[..count].iter().map(|&&other| (one, other)));
            }
        }
        predicates.extend(pairs.into_iter().flat_map(|(one, other)| order(terms, one, other)));
        for &member in members.iter().filter(|_| constants.len() <= MOST_CONSTANTS) {
            let (value, scalar) = (terms.variable(member), terms[member].ty.scalar);
            for &constant in &constants {
                let constant = terms.integer(scalar.width(), constant);
                predicates.push(terms.less(scalar.is_signed(), value, constant));
                predicates.push(terms.less(scalar.is_signed(), constant, value));
            }
        }
    }
    let mut distinct = BTreeSet::new();
    for predicate in predicates {
        if distinct.len() < MOST_PREDICATES && program.terms.as_constant(predicate).is_none() {
            distinct.insert(predicate);
        }
    }
    distinct
}

/// Those over registers, where an input counts as the register that it is put in.
fn own_comparisons(program: &mut Program) -> Vec<Term> {
    let primaries: BTreeSet<Var> = program.primaries.values().copied().collect();
    let (terms, mut found) = (&mut program.terms, Vec::new());
    let mut sizes: SecondaryMap<Term, usize> = SecondaryMap::new();
    for step in program.steps.values() {
        let is_input = |value| terms.as_variable(value).is_some_and(|it| primaries.contains(&it));
        let mut after = PostState::new(stores(terms, step).filter(|&(value, _)| is_input(value)));
        for term in terms.cone(step.terms()) {
            sizes[term] = terms[term].operands().fold(1, |sum, it| sizes[it].saturating_add(sum));
            if is_comparison(terms, term) && sizes[term] <= LARGEST_PREDICATE {
                let held = after.restate(terms, term);
                let read = terms.support([held]);
                found.extend((!read.iter().any(|it| primaries.contains(it))).then_some(held));
            }
        }
    }
    found
}

#[derive(Default)]
struct Family {
    members: BTreeSet<Var>,
    /// What any of them is set to or compared with.
    constants: BTreeSet<i128>,
}

fn families(program: &mut Program, words: &BTreeSet<Var>) -> Vec<Family> {
    let mut links: Vec<(Term, Term)> = Vec::new();
    for (&register, &next) in program.steps.values().flat_map(|step| &step.updates) {
        links.push((program.terms.variable(register), next));
    }
    // What one step counts up or down goes together, whether or not it is ever compared.
    for step in program.steps.values() {
        let terms = &program.terms;
        let counters = terms.cone(step.updates.values().copied()).into_iter().filter_map(|term| {
            let (base, offset) = terms.split_offset(term);
            let is_updated = step.updates.contains_key(&terms.as_variable(base?)?);
            base.filter(|_| is_updated && offset.signed().unsigned_abs() == 1)
        });
        links.extend(counters.collect::<Vec<Term>>().windows(2).map(|pair| (pair[0], pair[1])));
    }
    let members: Vec<(Var, Term)> =
        words.iter().map(|&it| (it, program.terms.variable(it))).collect();
    let terms = &program.terms;
    for term in edit::all_terms(program) {
        use Operator::*;
        match terms[term] {
            Node::Binary(_, left, right) if is_comparison(terms, term) => links.push((left, right)),
            Node::Extend { value, .. } | Node::Extract { value, low: 0, .. } => {
                links.push((term, value))
            }
            Node::Select(_, then, otherwise) => links.extend([(term, then), (term, otherwise)]),
            Node::Binary(Add | Subtract | SignedDivide | UnsignedDivide, ..)
            | Node::Binary(SignedShiftRight | UnsignedShiftRight, ..) => {
                let parts = terms[term].operands().filter(|&it| terms.as_constant(it).is_none());
                links.extend(parts.map(|part| (term, part)));
            }
            _ => {}
        }
    }
    links.retain(|&(one, other)| terms.sort(one) != Sort::BOOL && terms.sort(other) != Sort::BOOL);
    let mut sets = UnionFind::new(terms.nodes().len());
    let mut constants = Vec::new();
    for (one, other) in links {
        match (terms.as_constant(one), terms.as_constant(other)) {
            (Some(word), _) => constants.push((other, word.signed())),
            (_, Some(word)) => constants.push((one, word.signed())),
            _ => _ = sets.union(one.index(), other.index()),
        }
    }
    let mut families: BTreeMap<usize, Family> = BTreeMap::new();
    for (variable, term) in members {
        families.entry(sets.find_mut(term.index())).or_default().members.insert(variable);
    }
    for (term, constant) in constants {
        let family = families.entry(sets.find_mut(term.index()));
        family.and_modify(|family| _ = family.constants.insert(constant));
    }
    families.into_values().collect()
}

/// `one < other` and `other < one`, by their values as numbers.
fn order(terms: &mut Terms, one: Var, other: Var) -> [Term; 2] {
    let [a, b] = [one, other].map(|variable| terms[variable].ty.scalar);
    let signed = a.is_signed() || b.is_signed();
    let [a, b] = [a, b].map(|scalar| scalar.width() + u32::from(scalar.is_signed() != signed));
    let [one, other] = [one, other].map(|it| edit::widened(terms, it, a.max(b).min(MAX_WIDTH)));
    [terms.less(signed, one, other), terms.less(signed, other, one)]
}
