//! Gathers what a program compares, from which its invariants are likely to be made.

use super::shapes::{as_comparison, as_offset, is_small, unresized, without_writes};
use indexmap::IndexSet;
use ir_specs::oneloop::{Program, Step};
use ir_specs::origin::{CheckKind, Event};
use ir_specs::term::{INDEX_WIDTH, Node, Quantifier, Rewriter, Term, Terms, Var};
use ir_specs::value::Scalar;
use ir_specs::word::Operator;
use num_integer::gcd;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// The most nodes in an operand that is worth keeping.
const OPERAND_NODES: usize = 14;
const ALTERNATIVES: usize = 4;
const LONGEST_PERIOD: i128 = 16;

/// The two indexes that invariants quantify over. They range over the natural numbers.
#[derive(Clone, Copy)]
pub(super) struct Indexes {
    pub(super) variables: [Var; 2],
    pub(super) terms: [Term; 2],
}

#[derive(Default)]
pub(super) struct Harvest {
    /// Words that are compared or stored, also with quantified indexes in place of the program's.
    pub(super) pairs: IndexSet<(Term, Term)>,
    /// Reads of array variables.
    pub(super) cells: IndexSet<Term>,
    pub(super) sums: IndexSet<Term>,
    pub(super) existentials: IndexSet<Term>,
    /// The user's `@invariant` clauses.
    pub(super) hints: IndexSet<Term>,
    /// Whether the lowest bits of words matter anywhere.
    pub(super) has_bit_operators: bool,
    /// A multiple of the small strides by which variables count.
    pub(super) period: i128,
    /// The variables that are only ever given constants.
    pub(super) flags: BTreeSet<Var>,
}

impl Indexes {
    pub(super) fn declare(terms: &mut Terms) -> Self {
        let variables = ["x", "y"].map(|name| terms.temporary(name, Scalar::Signed(INDEX_WIDTH)));
        Self { variables, terms: variables.map(|variable| terms.variable(variable)) }
    }

    /// `term` with `positions` in place of the indexes.
    pub(super) fn at(
        self,
        terms: &mut Terms,
        rewriter: &mut Rewriter,
        term: Term,
        positions: [Term; 2],
    ) -> Term {
        rewriter.substitute(terms, term, |variable| {
            self.variables.iter().position(|&index| index == variable).map(|which| positions[which])
        })
    }
}

pub(super) fn harvest(program: &mut Program, indexes: Indexes) -> Harvest {
    let mut harvest = Harvest { period: 1, flags: program.registers(), ..Harvest::default() };
    let Program { steps, terms, primaries, origins, .. } = program;
    for step in steps.values() {
        for roots in [step.terms().collect(), in_terms_of_results(terms, step)] {
            let mut plain = Rewriter::default();
            for term in terms.cone(roots) {
                harvest.look_at(terms, &mut plain, term, indexes);
            }
        }
        for (&variable, &next) in &step.updates {
            for outcome in super::shapes::outcomes(terms, next) {
                let stride = as_offset(terms, outcome)
                    .filter(|&(base, _)| base == variable)
                    .map(|(_, stride)| stride.saturating_abs());
                if stride != Some(0) && terms.as_constant(outcome).is_none() {
                    harvest.flags.remove(&variable);
                }
                let period = stride
                    .filter(|stride| (2..=LONGEST_PERIOD).contains(stride))
                    .map(|stride| harvest.period * stride / gcd(harvest.period, stride));
                harvest.period =
                    period.filter(|&period| period <= LONGEST_PERIOD).unwrap_or(harvest.period);
            }
        }
        for (&check, &fails) in &step.failures {
            if origins.checks[check].event == Event::Failure(CheckKind::Invariant) {
                let mut parts = terms.conjuncts(fails, &mut FxHashSet::default());
                parts.retain(|&part| {
                    terms
                        .support([part])
                        .iter()
                        .all(|read| !primaries.values().any(|primary| primary == read))
                });
                let broken = terms.all(parts);
                harvest.hints.insert(terms.not(broken));
            }
        }
    }
    harvest
}

/// The step's terms with each variable in place of the value that it gets. That turns what a
/// precondition says of inputs into what it says of the state.
fn in_terms_of_results(terms: &mut Terms, step: &Step) -> Vec<Term> {
    let mut results: FxHashMap<Term, Term> = FxHashMap::default();
    for (&variable, &next) in &step.updates {
        if terms.as_constant(next).is_none() {
            results.entry(next).or_insert(terms.variable(variable));
        }
    }
    let mut rewriter = Rewriter::default();
    step.conditions()
        .map(|root| rewriter.rewrite(terms, root, |_, term, _| results.get(&term).copied()))
        .collect()
}

impl Harvest {
    fn look_at(&mut self, terms: &mut Terms, plain: &mut Rewriter, term: Term, indexes: Indexes) {
        use Operator::*;
        let pairs = match terms[term] {
            Node::Write(array, index, value) => {
                let cell = terms.read(super::shapes::base_array(terms, array), index);
                vec![(cell, value)]
            }
            Node::Read(..) if terms.width(term) == 1 => vec![(term, terms.truth(false))],
            Node::Quantified { quantifier, low, high, .. } => {
                let whole = without_writes(terms, plain, term);
                match quantifier {
                    Quantifier::Forall => {}
                    Quantifier::Exists => _ = self.existentials.insert(whole),
                    Quantifier::Sum => _ = self.sums.insert(whole),
                }
                let ends = [low, high].into_iter().filter(|&end| terms.as_constant(end).is_some());
                ends.map(|end| (indexes.terms[0], end)).collect()
            }
            Node::Binary(And | Or | Xor | SignedRemainder | UnsignedRemainder, ..)
                if terms.width(term) > 1 =>
            {
                self.has_bit_operators = true;
                return;
            }
            _ => as_comparison(terms, term)
                .map(|(_, left, right)| (left, right))
                .into_iter()
                .collect(),
        };
        for (left, right) in pairs {
            if !is_small(terms, left, 4 * OPERAND_NODES)
                || !is_small(terms, right, 4 * OPERAND_NODES)
            {
                continue;
            }
            let [lefts, rights] = [left, right].map(|side| {
                let side = without_writes(terms, plain, side);
                alternatives(terms, side)
            });
            for (&left, &right) in
                lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)))
            {
                self.pairs.insert((left, right));
                self.generalise(terms, [left, right], indexes);
            }
        }
    }

    /// Adds the pair for any index in place of each variable by which it reads an array.
    fn generalise(&mut self, terms: &mut Terms, pair: [Term; 2], indexes: Indexes) {
        let mut subscripts: IndexSet<(Var, i128)> = IndexSet::new();
        for cell in terms.cone(pair) {
            let Node::Read(_, index) = terms[cell] else { continue };
            if terms.as_constant(index).is_some_and(|index| index.signed() < 0) {
                self.pairs.shift_remove(&(pair[0], pair[1]));
                return;
            }
            self.cells.insert(cell);
            match (as_offset(terms, index), terms[unresized(terms, index)]) {
                (Some(subscript), _) => subscripts.extend([subscript]),
                (None, node)
                    if !matches!(
                        node,
                        Node::Binary(Operator::Add | Operator::Subtract | Operator::Multiply, ..)
                    ) => {}
                (None, _) => subscripts.extend(
                    terms
                        .support([index])
                        .into_iter()
                        .filter(|&part| !terms[part].ty.is_array())
                        .map(|part| (part, 0)),
                ),
            }
        }
        let mut firsts: Vec<(Var, i128)> = Vec::new();
        for (variable, offset) in subscripts.into_iter().take(4) {
            if firsts.iter().all(|&(earlier, _)| earlier != variable) {
                firsts.push((variable, offset));
            }
        }
        let singles = firsts.iter().map(|&one| vec![one]);
        for chosen in singles.chain(firsts.get(..2).map(<[_]>::to_vec)) {
            let values: FxHashMap<Var, Term> = (chosen.iter().zip(indexes.terms))
                .map(|(&(variable, offset), index)| {
                    let index = terms.resize(index, terms[variable].ty.scalar.width(), true);
                    (variable, terms.offset(index, -offset))
                })
                .collect();
            let [left, right] = pair.map(|side| {
                Rewriter::default()
                    .substitute(terms, side, |variable| values.get(&variable).copied())
            });
            self.pairs.insert((left, right));
        }
    }
}

/// What `term` can be, by the outcomes of the selections in it. None that is large or has a quantifier.
fn alternatives(terms: &mut Terms, term: Term) -> Vec<Term> {
    let (mut pending, mut found) = (vec![term], Vec::new());
    while let Some(next) = pending.pop().filter(|_| found.len() < ALTERNATIVES) {
        let cone = terms.cone([next]);
        match cone.iter().rev().find_map(|&part| {
            if let Node::Select(_, then, otherwise) = terms[part] {
                Some((part, [otherwise, then]))
            } else {
                None
            }
        }) {
            Some((choice, arms)) => pending.extend(arms.map(|arm| {
                Rewriter::default()
                    .rewrite(terms, next, |_, part, _| (part == choice).then_some(arm))
            })),
            None => found.push((
                next,
                cone.iter().all(|&part| !matches!(terms[part], Node::Quantified { .. })),
            )),
        }
    }
    found
        .into_iter()
        .filter(|&(found, is_plain)| is_plain && is_small(terms, found, OPERAND_NODES))
        .map(|(found, _)| found)
        .collect()
}
