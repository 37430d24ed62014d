//! The quantified conditions that a run has passed, and where they still hold.

use super::edit;
use super::universal::Universal;
use cranelift_entity::SecondaryMap;
use ir_specs::oneloop::{Location, Program};
use ir_specs::term::{Node, Rewriter, Term, Terms, Var};
use ir_specs::word::Operator;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// What holds of the registers whenever a run is at one of `locations`.
pub(super) struct Fact {
    pub(super) universal: Universal,
    pub(super) locations: BTreeSet<Location>,
}

type Live = SecondaryMap<Location, BTreeSet<Var>>;

/// The facts about `witnesses`, which nothing updates, or without any, those with quantifiers.
/// Adds registers that remember the words that they speak of, where none does.
pub(super) fn facts(program: &mut Program, witnesses: &[Var]) -> Vec<Fact> {
    let is_subject = |node: Node| match node {
        Node::Variable(variable) => witnesses.contains(&variable),
        _ => witnesses.is_empty() && matches!(node, Node::Quantified { .. }),
    };
    let mut live = crate::oneloop::live_variables(program);
    program.steps.keys().for_each(|location| live[location].extend(witnesses));
    let mut facts = Vec::new();
    for source in program.steps.keys() {
        let mut targets: BTreeMap<Term, Vec<Location>> = BTreeMap::new();
        for (&target, &taken) in &program.steps[source].jumps {
            for condition in consequences(&program.terms, taken, is_subject) {
                targets.entry(condition).or_default().push(target);
            }
        }
        for (condition, targets) in targets {
            facts.extend(remember(program, &live, source, condition, targets));
        }
    }
    facts
}

/// The parts of `condition` that have a subject in them, and must hold if it does.
fn consequences(
    terms: &Terms,
    condition: Term,
    is_subject: impl Fn(Node) -> bool,
) -> BTreeSet<Term> {
    let mut parts: FxHashMap<Term, BTreeSet<Term>> = FxHashMap::default();
    for term in terms.cone([condition]) {
        let node = terms[term];
        if !is_subject(node) && !node.operands().any(|operand| parts.contains_key(&operand)) {
            continue;
        }
        let of = |operand: Term| parts.get(&operand).cloned().unwrap_or_default();
        let found = match node {
            Node::Binary(Operator::And, left, right) => &of(left) | &of(right),
            Node::Binary(Operator::Or, left, right) | Node::Select(_, left, right) => {
                &of(left) & &of(right)
            }
            _ => BTreeSet::new(),
        };
        parts.insert(term, if found.is_empty() { BTreeSet::from([term]) } else { found });
    }
    parts.remove(&condition).unwrap_or_default()
}

/// The fact that `condition` held when the step at `source` jumped to one of `targets`.
fn remember(
    program: &mut Program,
    live: &Live,
    source: Location,
    condition: Term,
    mut targets: Vec<Location>,
) -> Option<Fact> {
    let holders = holders(program, live, source, &targets);
    let free = program.terms.support([condition]);
    let mut copies = BTreeMap::new();
    let after = Rewriter::default().rewrite(&mut program.terms, condition, |terms, term, _| {
        let register = holders.get(&term).copied().or_else(|| {
            let variable = terms.as_variable(term).filter(|variable| free.contains(variable))?;
            let name = format!("{}_assumed", terms[variable].name);
            let copy = terms.temporary(name, terms[variable].ty.clone());
            copies.insert(copy, term);
            Some(copy)
        });
        Some(terms.variable(register?))
    });
    let read = program.terms.support([after]);
    copies.retain(|copy, _| read.contains(copy));
    let universal = Universal::transitive(&mut program.terms, after);
    if edit::has_quantifier(&program.terms, [after]) && universal.indexes.is_empty()
        || copies.keys().any(|&copy| program.terms[copy].ty.is_array())
    {
        return None;
    }
    // A narrowed register keeps its whole value only where it is live.
    targets.retain(|&at| read.iter().all(|it| copies.contains_key(it) || live[at].contains(it)));
    program.steps[source].updates.extend(copies);
    let mut locations = where_kept(program, source, &targets, &read);
    locations.retain(|&at| {
        read.iter().all(|it| !program.terms[*it].ty.is_array() || live[at].contains(it))
    });
    Some(Fact { universal, locations })
}

/// For terms of the step at `source`, a register that has their value after it. Words are taken
/// only from registers that no other step changes, and arrays preferably so.
fn holders(
    program: &mut Program,
    live: &Live,
    source: Location,
    targets: &[Location],
) -> FxHashMap<Term, Var> {
    let others = program.steps.iter().filter(|&(location, _)| location != source);
    let changing: BTreeSet<Var> = others.flat_map(|(_, it)| it.updates.keys().copied()).collect();
    let mut registers: Vec<Var> = targets.iter().flat_map(|&at| &live[at]).copied().collect();
    registers.retain(|it| !changing.contains(it) || program.terms[*it].ty.is_array());
    registers.sort_by_key(|register| !changing.contains(register));
    let mut holders = FxHashMap::default();
    for register in registers {
        let unchanged = program.terms.variable(register);
        let next = *program.steps[source].updates.get(&register).unwrap_or(&unchanged);
        if program.terms.as_constant(next).is_none() {
            holders.insert(next, register);
        }
    }
    holders
}

/// Where every run has jumped from `source` to one of `targets`, and not changed `read` since.
fn where_kept(
    program: &Program,
    source: Location,
    targets: &[Location],
    read: &[Var],
) -> BTreeSet<Location> {
    let mut kept: BTreeSet<Location> = program.steps.keys().skip(1).collect();
    let mut losing: Vec<Location> = vec![program.entry()];
    losing.extend(kept.iter().filter(|&&location| {
        location == source || read.iter().any(|it| program.steps[location].updates.contains_key(it))
    }));
    while let Some(location) = losing.pop() {
        for target in program.steps[location].jumps.keys() {
            if !(location == source && targets.contains(target)) && kept.remove(target) {
                losing.push(*target);
            }
        }
    }
    kept
}
