//! Ackermann's reduction: replaces the applications of a function by arbitrary values that agree
//! with each other.
//!
//! Reads, sums and products are all treated so. Values agree within a step. To agree from step to
//! step, some applications are tracked: a register holds the value that they have in each state.

use super::edit::{self, Tracked};
use ir_specs::oneloop::{Location, Program};
use ir_specs::term::{Node, Rewriter, Term, Terms, Var};
use ir_specs::value::Scalar;
use rustc_hash::FxHashMap;

/// An application is related to no more than this many others, so that a step grows linearly.
const MOST_RELATED: usize = 64;

/// What an abstraction knows of the functions that it forgets.
pub(super) trait Theory {
    /// If `node` is an application: a type that holds its value.
    fn result(&self, terms: &Terms, node: Node) -> Option<Scalar>;

    /// An equal term whose applications are simpler, if there is one.
    fn simplify(&mut self, _: &mut Terms, _: Node) -> Option<Term> {
        None
    }

    /// What holds of any one application.
    fn bound(&self, terms: &mut Terms, _: Application) -> Term {
        terms.truth(true)
    }

    /// What holds of two applications, if they are of one function.
    fn relate(&self, terms: &mut Terms, one: Application, other: Application) -> Option<Term>;
}

#[derive(Clone, Copy)]
pub(super) struct Application {
    /// Its operands are abstract already.
    pub(super) node: Node,
    pub(super) value: Term,
}

/// Gives the applications that each step had. The entry must be isolated.
pub(super) fn forget(
    program: &mut Program,
    theory: &mut impl Theory,
    tracked: impl IntoIterator<Item = Term>,
) -> Vec<Vec<Application>> {
    let terms = &mut program.terms;
    let registers = tracked.into_iter().filter_map(|term| {
        let scalar = theory.result(terms, terms[term])?;
        Some((term, terms.temporary(name(terms, term), scalar)))
    });
    let registers = registers.collect();
    let tracked = edit::track(program, registers);
    simplify(program, theory);
    program.steps.keys().map(|location| forget_in(program, location, theory, &tracked)).collect()
}

pub(super) fn simplify(program: &mut Program, theory: &mut impl Theory) {
    for location in program.steps.keys() {
        edit::rewrite_step(program, location, |terms, _, node| theory.simplify(terms, node));
    }
}

/// The applications that read nothing but registers, and so can be tracked.
pub(super) fn over_registers(program: &Program, theory: &impl Theory) -> Vec<Term> {
    let (terms, mut found) = (&program.terms, edit::all_terms(program));
    let mut varies = cranelift_entity::EntitySet::<Term>::new();
    let primaries: std::collections::BTreeSet<Var> = program.primaries.values().copied().collect();
    found.retain(|&term| {
        if terms.as_variable(term).is_some_and(|variable| primaries.contains(&variable))
            || terms[term].operands().any(|operand| varies.contains(operand))
        {
            varies.insert(term);
        }
        !varies.contains(term) && theory.result(terms, terms[term]).is_some()
    });
    found
}

fn forget_in(
    program: &mut Program,
    location: Location,
    theory: &impl Theory,
    tracked: &[Tracked],
) -> Vec<Application> {
    let here = tracked.iter().filter(|tracked| tracked.locations.contains(&location));
    let registers: FxHashMap<Term, Var> = here.clone().map(|it| (it.term, it.register)).collect();
    let (mut applications, mut fresh) = (Vec::new(), Vec::new());
    let mut rule = |terms: &mut Terms, term: Term, node: Node| {
        let scalar = theory.result(terms, node)?;
        let variable = registers.get(&term).copied().unwrap_or_else(|| {
            let any = terms.temporary(format!("{}_nondet", name(terms, term)), scalar);
            fresh.push(any);
            any
        });
        let value = edit::widened(terms, variable, terms.width(term));
        applications.push(Application { node, value });
        Some(value)
    };
    let (mut rewriter, terms) = (Rewriter::default(), &mut program.terms);
    for tracked in here {
        rewriter.rewrite(terms, tracked.term, &mut rule);
    }
    for term in program.steps[location].terms_mut() {
        *term = rewriter.rewrite(terms, *term, &mut rule);
    }
    let mut known = Vec::new();
    for (count, &one) in applications.iter().enumerate() {
        known.push(theory.bound(terms, one));
        let earlier = applications[..count].iter();
        known.extend(earlier.filter_map(|&it| theory.relate(terms, one, it)).take(MOST_RELATED));
    }
    let known = terms.all(known);
    edit::assume(program, location, known);
    fresh.into_iter().for_each(|any| edit::make_primary(program, any, &[location]));
    applications
}

/// A short name for the variable that stands for `term`.
pub(super) fn name(terms: &Terms, term: Term) -> String {
    let read = terms.support([term]);
    let mut words: Vec<&str> = read.iter().take(3).map(|&it| &terms[it].name[..]).collect();
    words.insert(
        0,
        match terms[term] {
            Node::Read(..) => "cell",
            Node::Quantified { .. } => "sum",
            _ if terms.width(term) == 1 => "test",
            _ => "result",
        },
    );
    words.join("_")
}
