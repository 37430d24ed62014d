//! Facts about quantifiers, which the solver takes for unknown words.
//!
//! Each fact is an instance of a `forall`, or names an index at which a false one fails. They hold
//! whichever are chosen, so only [`instance`] and [`witness`] must be right.

use indexmap::IndexSet;
use ir_specs::term::{Node, Quantifier, Term, Terms};
use ir_specs::value::Scalar;
use ir_specs::word::Operator;
use rustc_hash::FxHashSet;

const MOST_INDEXES: usize = 16;
const MOST_FACTS: usize = 20_000;

#[derive(Default)]
struct Walk {
    /// The terms that have been followed, each with a truth that it may need.
    seen: FxHashSet<(Term, bool)>,
    indexes: IndexSet<Term>,
    universals: Vec<Term>,
    facts: Vec<Term>,
}

/// What is likely to help in refuting `conditions`.
pub(super) fn facts(terms: &mut Terms, conditions: &[Term]) -> Vec<Term> {
    let mut walk = Walk::default();
    conditions.iter().for_each(|&condition| walk.follow(terms, condition));
    let indexes: Vec<Term> = walk.indexes.iter().copied().take(MOST_INDEXES).collect();
    while let Some(universal) = walk.universals.pop().filter(|_| walk.facts.len() < MOST_FACTS) {
        let offsets = offsets(terms, universal);
        for (&index, &offset) in
            indexes.iter().flat_map(|at| offsets.iter().map(move |by| (at, by)))
        {
            let position = terms.offset(index, -offset);
            let Some((everywhere, there)) = instance(terms, universal, position) else { break };
            walk.facts.push(terms.implies(everywhere, there));
            walk.follow(terms, there);
        }
    }
    walk.facts
}

pub(super) fn has_any(terms: &Terms, root: Term) -> bool {
    terms.cone([root]).into_iter().any(|term| matches!(terms[term], Node::Quantified { .. }))
}

impl Walk {
    /// Finds the quantifiers and the reads that can help to make `root` true.
    fn follow(&mut self, terms: &mut Terms, root: Term) {
        let mut pending = vec![(root, true)];
        while let Some((term, truth)) = pending.pop() {
            match terms[term] {
                _ if !self.seen.insert((term, truth)) => {}
                Node::Quantified { quantifier: Quantifier::Sum, .. } => {}
                Node::Quantified { quantifier, .. }
                    if truth == (quantifier == Quantifier::Forall) =>
                {
                    self.universals.push(term)
                }
                Node::Quantified { .. } => {
                    let Some((index, fact, fails_there)) = witness(terms, term) else { continue };
                    self.indexes.shift_insert(0, index);
                    self.facts.push(fact);
                    pending.push((fails_there, true));
                }
                Node::Not(operand) => pending.push((operand, !truth)),
                Node::Binary(Operator::And | Operator::Or, a, b) => {
                    pending.extend([(a, truth), (b, truth)])
                }
                node => {
                    if let Node::Read(_, index) = node {
                        self.indexes.insert(index);
                    }
                    pending.extend(node.operands().flat_map(|part| [(part, true), (part, false)]))
                }
            }
        }
    }
}

/// `quantified` as the claim that something holds everywhere, and that claim at `position`.
/// `None` if a copy of the quantifier within its body would capture the index.
fn instance(terms: &mut Terms, quantified: Term, position: Term) -> Option<(Term, Term)> {
    let Node::Quantified { quantifier, index, low, high, body } = terms[quantified] else {
        return None;
    };
    let rebinds =
        |term: Term| matches!(terms[term], Node::Quantified { index: inner, .. } if inner == index);
    if terms.cone([body]).into_iter().any(rebinds) {
        return None;
    }
    let position = terms.resize(position, terms.width(low), true);
    let (mut everywhere, mut holds) = (quantified, terms.instantiate(body, index, position));
    if quantifier == Quantifier::Exists {
        (everywhere, holds) = (terms.not(everywhere), terms.not(holds));
    }
    let is_inside = terms.between(low, position, high);
    Some((everywhere, terms.implies(is_inside, holds)))
}

/// A new index; the fact that the claim holds everywhere or fails there; and that it fails there.
fn witness(terms: &mut Terms, quantified: Term) -> Option<(Term, Term, Term)> {
    let low = terms[quantified].operands().next()?;
    let index = terms.temporary("witness", Scalar::Signed(terms.width(low)));
    let index = terms.variable(index);
    let (everywhere, there) = instance(terms, quantified, index)?;
    let fails_there = terms.not(there);
    Some((index, terms.or(everywhere, fails_there), fails_there))
}

/// Zero, and the constants that the body adds to its index.
fn offsets(terms: &Terms, quantified: Term) -> IndexSet<i128> {
    let Node::Quantified { index, body, .. } = terms[quantified] else { return IndexSet::new() };
    let offset = |term: Term| {
        let (base, offset) = terms.split_offset(term);
        (terms.support(base) == [index]).then(|| offset.signed())
    };
    [0].into_iter().chain(terms.cone([body]).into_iter().filter_map(offset)).collect()
}
