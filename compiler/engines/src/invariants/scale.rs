//! A copy of a program whose large constant is a variable, so that sample runs can be short.
//!
//! Samples only suggest invariants, so a copy that behaves differently costs a proof at worst.

use super::shapes::{as_comparison, as_offset, outcomes};
use ir_specs::oneloop::{Program, Step};
use ir_specs::term::{Node, Rewriter, Term, Terms, Var};
use ir_specs::value::Scalar;
use ir_specs::word::{Operator, Word};
use std::collections::{BTreeMap, BTreeSet};

/// Constants up to this are small enough as they are.
const SMALL: i128 = 9;
/// How many indexes of a quantifier a sample looks at.
const LONGEST_RANGE: i128 = 40;

pub(super) struct Scale {
    /// The variable, and the constant that it stands for.
    pub(super) size: Option<(Var, i128)>,
    rewriter: Rewriter,
}

/// The constant that most likely says how long the program runs: the length of an array, or else the
/// bound of a counter.
pub(super) fn dominant_size(program: &Program) -> Option<i128> {
    let terms = &program.terms;
    let cone = terms.cone(program.steps.values().flat_map(Step::terms));
    let updates = program.steps.values().flat_map(|step| &step.updates);
    let counters: BTreeSet<Var> = updates
        .filter(|&(&variable, &next)| counts(terms, variable, next))
        .map(|(&variable, _)| variable)
        .collect();
    let mut votes: BTreeMap<i128, u32> = BTreeMap::new();
    for &term in &cone {
        let Some((_, left, right)) = as_comparison(terms, term) else { continue };
        for (side, other) in [(left, right), (right, left)] {
            let is_counter =
                as_offset(terms, other).is_some_and(|(variable, _)| counters.contains(&variable));
            *votes.entry(terms.as_constant(side).map_or(0, Word::signed)).or_default() +=
                u32::from(is_counter);
        }
    }
    let lengths = cone
        .iter()
        .filter_map(|&term| terms.as_variable(term))
        .flat_map(|variable| &terms[variable].ty.dimensions);
    let lengths: BTreeSet<i128> = lengths.map(|&length| length.into()).collect();
    let is_mentioned = |length: i128| {
        cone.iter().any(|&term| {
            terms.as_constant(term).is_some_and(|word| word.signed().abs_diff(length) <= 2)
        })
    };
    for &length in lengths.iter().filter(|&&length| is_mentioned(length)) {
        *votes.entry(length).or_default() += 100;
    }
    // With arrays, even a mere bound on a length is worth making small.
    let least_votes =
        |constant: i128| u32::from(lengths.is_empty() || !(1000..1 << 30).contains(&constant));
    for (_, &next) in program.steps[program.entry()]
        .updates
        .iter()
        .filter(|(variable, _)| counters.contains(variable))
    {
        *votes.entry(terms.as_constant(next).map_or(0, Word::signed)).or_default() += 1;
    }
    votes
        .into_iter()
        .filter(|&(constant, votes)| constant > SMALL && votes >= least_votes(constant))
        .max_by_key(|&(constant, votes)| (votes, constant))
        .map(|(constant, _)| constant)
}

/// Whether `next` adds a constant to `variable` on some path.
fn counts(terms: &Terms, variable: Var, next: Term) -> bool {
    let mut offsets =
        outcomes(terms, next).into_iter().filter_map(|outcome| as_offset(terms, outcome));
    offsets.any(|(base, offset)| base == variable && offset != 0)
}

impl Scale {
    pub(super) fn new(terms: &mut Terms, size: Option<i128>) -> Self {
        Self {
            size: size.map(|size| (terms.temporary("size", Scalar::Signed(64)), size)),
            rewriter: Rewriter::default(),
        }
    }

    /// `term` over the variable, and with no quantifier that takes long to evaluate.
    pub(super) fn apply(&mut self, terms: &mut Terms, term: Term) -> Term {
        let size = self.size;
        self.rewriter.rewrite(terms, term, |terms, _, node| match node {
            Node::Constant(word) => {
                let (variable, size) = size?;
                let (halves, rest) = in_halves(word.signed(), size)?;
                let variable = terms.variable(variable);
                let (factor, two) = (terms.integer(64, halves), terms.integer(64, 2));
                let doubled = terms.binary(Operator::Multiply, variable, factor);
                let scaled = terms.binary(Operator::SignedDivide, doubled, two);
                let scaled = terms.offset(scaled, rest);
                Some(terms.resize(scaled, word.width(), true))
            }
            Node::Quantified { quantifier, index, low, high, body } if terms.width(low) > 8 => {
                let cut = terms.offset(low, LONGEST_RANGE);
                let is_long = terms.less(true, cut, high);
                let high = terms.select(is_long, cut, high);
                Some(terms.build(Node::Quantified { quantifier, index, low, high, body }))
            }
            _ => None,
        })
    }

    /// What `constant` is where the size is `small`.
    pub(super) fn constant(&self, constant: i128, small: i128) -> i128 {
        let parts = self.size.and_then(|(_, size)| in_halves(constant, size));
        parts.map_or(constant, |(halves, rest)| halves * small / 2 + rest)
    }
}

/// `constant` as a few halves of `size` and a small rest.
fn in_halves(constant: i128, size: i128) -> Option<(i128, i128)> {
    let near = [2, 4, 6, 8, 16, 1, -2]
        .into_iter()
        .map(|halves| Some((halves, constant.checked_sub(size.checked_mul(halves)? / 2)?)));
    near.flatten().find(|(_, rest)| rest.unsigned_abs() <= 2 && constant.unsigned_abs() > 4)
}
