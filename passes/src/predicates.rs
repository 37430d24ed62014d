//! Predicate harvesting: the comparisons and constants that a program mentions.
//!
//! They are the candidates from which predicate abstraction, Houdini, and the searches for lemmas
//! and ranking functions start. A missing or useless one can cost a proof, but makes none wrong.

use ir_specs::oneloop::Step;
use ir_specs::term::{Node, Rewriter, Term, Terms, Var};
use ir_specs::word::Operator::{self, Equal, SignedLess, UnsignedLess};
use ir_specs::word::Word;
use rustc_hash::FxHashMap;

/// The comparisons under `roots`, operands first.
pub fn comparisons<I: IntoIterator<Item = Term>>(
    terms: &Terms,
    roots: I,
) -> impl Iterator<Item = Term> + use<'_, I> {
    terms.cone(roots).into_iter().filter(|&term| is_comparison(terms, term))
}

pub fn is_comparison(terms: &Terms, term: Term) -> bool {
    as_comparison(terms, term).is_some()
}

/// The operator and the two sides of a comparison of words. One of truths is a connective.
pub fn as_comparison(terms: &Terms, term: Term) -> Option<(Operator, Term, Term)> {
    match terms[term] {
        Node::Binary(operator @ (Equal | SignedLess | UnsignedLess), left, right)
            if terms.width(left) > 1 =>
        {
            Some((operator, left, right))
        }
        _ => None,
    }
}

/// The signed values of the constants among `terms`, apart from truths. Some may repeat.
pub fn constants(terms: &Terms) -> impl Iterator<Item = i128> {
    let words = terms.nodes().keys().filter_map(|term| terms.as_constant(term));
    words.filter(|word| word.width() > 1).map(Word::signed)
}

/// Each variable that `step` sets to something other than a constant, after that value.
pub fn stores(terms: &Terms, step: &Step) -> impl DoubleEndedIterator<Item = (Term, Var)> {
    let stores = step.updates.iter().map(|(&variable, &value)| (value, variable));
    stores.filter(|&(value, _)| terms.as_constant(value).is_none())
}

/// Restates terms of a step over the state after it. That turns a test of an input, or of a value
/// that is about to be stored, into a predicate over variables.
pub struct PostState {
    holders: FxHashMap<Term, Var>,
    rewriter: Rewriter,
}

impl PostState {
    /// Of several [`stores`] of one value, the last counts.
    pub fn new(stores: impl Iterator<Item = (Term, Var)>) -> Self {
        Self { holders: stores.collect(), rewriter: Rewriter::default() }
    }

    /// `term` with each stored value replaced by the variable that holds it.
    pub fn restate(&mut self, terms: &mut Terms, term: Term) -> Term {
        let holder = |terms: &mut Terms, old, _| Some(terms.variable(*self.holders.get(&old)?));
        self.rewriter.rewrite(terms, term, holder)
    }
}
