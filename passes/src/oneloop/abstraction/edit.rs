//! The changes to a program that all abstractions are made of.

use ir_specs::oneloop::{Location, Program, Step};
use ir_specs::origin::Input;
use ir_specs::term::{Node, Rewriter, Term, Terms, Var};
use ir_specs::value::Scalar;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// Marks the program as an abstraction, and drops what it no longer needs.
pub(super) fn finish(program: &mut Program) {
    Arc::make_mut(&mut program.origins).is_abstract = true;
    crate::oneloop::dead_variables::remove_dead(program);
}

/// Makes `variable` arbitrary afresh in each step at `locations`.
pub(super) fn make_primary(program: &mut Program, variable: Var, locations: &[Location]) {
    let Some(&first) = locations.first() else { return };
    let (declared, span) = (&program.terms[variable], program.steps[first].span);
    let input =
        Input { name: declared.name.clone(), ty: declared.ty.clone(), span, is_undefined: false };
    let input = Arc::make_mut(&mut program.origins).inputs.push(input);
    program.primaries.insert(input, variable);
    let always = program.terms.truth(true);
    for &location in locations {
        program.steps[location].uses.insert(input, always);
    }
}

/// Blocks the runs in which `condition` is false at `location`.
pub(super) fn assume(program: &mut Program, location: Location, condition: Term) {
    let step = &mut program.steps[location];
    for end in step.jumps.values_mut().chain(step.failures.values_mut()).chain([&mut step.finishes])
    {
        *end = program.terms.and(condition, *end);
    }
}

/// Rebuilds every term of the step with a rule for [`Rewriter::rewrite`].
pub(super) fn rewrite_step(
    program: &mut Program,
    location: Location,
    mut rule: impl FnMut(&mut Terms, Term, Node) -> Option<Term>,
) {
    let mut rewriter = Rewriter::default();
    for term in program.steps[location].terms_mut() {
        *term = rewriter.rewrite(&mut program.terms, *term, &mut rule);
    }
}

/// Replaces quantifiers where they stand outside all others.
pub(super) fn replace_quantifiers(
    program: &mut Program,
    location: Location,
    replacements: &FxHashMap<Term, Term>,
) {
    rewrite_step(program, location, |_, term, node| {
        matches!(node, Node::Quantified { .. }).then(|| *replacements.get(&term).unwrap_or(&term))
    });
}

/// Gives an arbitrary value to each outermost quantifier that is not to be kept.
pub(super) fn forget_quantifiers(program: &mut Program, keep: impl Fn(&Terms, Term) -> bool) {
    for location in program.steps.keys() {
        let mut replacements = FxHashMap::default();
        for term in outside_quantifiers(&program.terms, program.steps[location].terms()) {
            if let Node::Quantified { quantifier, .. } = program.terms[term]
                && !keep(&program.terms, term)
            {
                let scalar = Scalar::Unsigned(program.terms.width(term));
                let any = program.terms.temporary(quantifier.name(), scalar);
                make_primary(program, any, &[location]);
                replacements.insert(term, program.terms.variable(any));
            }
        }
        if !replacements.is_empty() {
            replace_quantifiers(program, location, &replacements);
        }
    }
}

pub(super) fn has_quantifier(terms: &Terms, roots: impl IntoIterator<Item = Term>) -> bool {
    terms.cone(roots).into_iter().any(|term| matches!(terms[term], Node::Quantified { .. }))
}

/// Like [`Terms::cone`], but without looking into quantifiers.
pub(super) fn outside_quantifiers(
    terms: &Terms,
    roots: impl IntoIterator<Item = Term>,
) -> BTreeSet<Term> {
    let (mut pending, mut seen): (Vec<Term>, _) = (roots.into_iter().collect(), BTreeSet::new());
    while let Some(term) = pending.pop() {
        if seen.insert(term) && !matches!(terms[term], Node::Quantified { .. }) {
            pending.extend(terms[term].operands());
        }
    }
    seen
}

/// Sees to it that no step jumps to the entry, by putting an empty one in front if need be.
pub(super) fn isolate_entry(program: &mut Program) {
    let entry = program.entry();
    if program.steps.values().all(|step| !step.jumps.contains_key(&entry)) {
        return;
    }
    let moved = program.steps.push(program.steps[entry].clone());
    for step in program.steps.values_mut() {
        if let Some(taken) = step.jumps.remove(&entry) {
            step.jumps.insert(moved, taken);
        }
    }
    program.steps[entry] = Step {
        span: program.steps[moved].span,
        updates: BTreeMap::new(),
        jumps: BTreeMap::from([(moved, program.terms.truth(true))]),
        failures: BTreeMap::new(),
        finishes: program.terms.truth(false),
        uses: BTreeMap::new(),
    };
}

/// The variables that change from step to step: the primaries, and all that a step after the first
/// updates.
pub(super) fn changing_variables(program: &Program) -> FxHashSet<Var> {
    let updated = program.steps.values().skip(1).flat_map(|step| step.updates.keys());
    updated.chain(program.primaries.values()).copied().collect()
}

/// Every term of every step, operands first.
pub(super) fn all_terms(program: &Program) -> Vec<Term> {
    program.terms.cone(program.steps.values().flat_map(Step::terms))
}

/// The value of `variable`, extended to `width` bits as its type says.
pub(super) fn widened(terms: &mut Terms, variable: Var, width: u32) -> Term {
    let value = terms.variable(variable);
    terms.resize(value, width, terms[variable].ty.scalar.is_signed())
}

/// A register that holds the value of a term over other registers.
pub(super) struct Tracked {
    pub(super) term: Term,
    pub(super) register: Var,
    /// Where it does: wherever all that the term reads is live, the entry apart.
    pub(super) locations: BTreeSet<Location>,
}

/// Gives each register the updates that keep it equal to its term. The entry must be isolated.
pub(super) fn track(program: &mut Program, wanted: Vec<(Term, Var)>) -> Vec<Tracked> {
    let live = crate::oneloop::live_variables(program);
    let tracked = wanted.into_iter().map(|(term, register)| {
        let read = program.terms.support([term]);
        let is_live = |at: &Location| read.iter().all(|variable| live[*at].contains(variable));
        let locations = program.steps.keys().skip(1).filter(is_live).collect();
        Tracked { term, register, locations }
    });
    let tracked: Vec<Tracked> = tracked.collect();
    for (location, step) in &mut program.steps {
        let mut rewriter = Rewriter::default();
        for &Tracked { term, register, ref locations } in &tracked {
            if !step.jumps.keys().any(|target| locations.contains(target)) {
                continue;
            }
            let terms = &mut program.terms;
            let next = rewriter.substitute(terms, term, |read| step.updates.get(&read).copied());
            if next != term || !locations.contains(&location) {
                let width = terms[register].ty.scalar.width();
                step.updates.insert(register, terms.resize(next, width, false));
            }
        }
    }
    tracked
}
