//! Grounding `count` and `sum`.
//!
//! A write changes a sum by the difference at one index. What is left is a sum over array
//! variables, which is the difference of two entries in a table of its prefix sums.

use super::{Grounder, Range};
use ir_specs::term::{INDEX_WIDTH, Node, Rewriter, Term, Terms, Var};
use ir_specs::value::{MAX_LENGTH, Scalar, Type};
use ir_specs::word::{Operator, Word};
use passes::interval::Interval;
use rustc_hash::FxHashMap;

/// The most bits in the terms of a sum that is modelled.
const WIDEST_TERM: u32 = 66;

#[derive(Default)]
pub(super) struct Sums {
    /// The table of each body, which is written over the one index of its width.
    prefixes: FxHashMap<Term, Term>,
    indexes: FxHashMap<u32, Var>,
}

impl Sums {
    pub(super) fn is_prefix(&self, array: Term) -> bool {
        self.prefixes.values().any(|&table| table == array)
    }
}

impl Grounder {
    pub(super) fn sum(&mut self, range: Range) -> Term {
        let (width, index_width) = (self.terms.width(range.body), self.terms.width(range.low));
        let summand = summand_values(&self.terms, range.body);
        let bits = 129 - summand.magnitude().leading_zeros();
        if bits > WIDEST_TERM {
            return self.fresh(Scalar::Signed(width));
        }
        // No sum over a range that is modelled wraps at this width.
        let wide = bits + INDEX_WIDTH + 4;
        let index = *self
            .sums
            .indexes
            .entry(index_width)
            .or_insert_with(|| self.terms.temporary("k", Scalar::Signed(index_width)));
        let shared = self.terms.variable(index);
        let body = self.body_at(range, shared);
        let [low, high] =
            [range.low, range.high].map(|bound| self.terms.resize(bound, INDEX_WIDTH, true));
        let exact = self.exact_sum(Range { index, body, ..range }, (low, high), wide);

        let total = self.fresh(Scalar::Signed(wide));
        let largest = Word::signed_max(index_width).signed().min(i128::from(i32::MAX) - 1);
        let (zero, largest) =
            (self.terms.integer(index_width, 0), self.terms.integer(index_width, largest));
        let is_empty = self.terms.less(true, range.high, range.low);
        let is_modelled = [
            self.terms.at_most(true, zero, range.low),
            self.terms.not(is_empty),
            self.terms.at_most(true, range.high, largest),
        ];
        let [first, last] = [low, high].map(|bound| self.terms.resize(bound, wide, true));
        let span = self.terms.binary(Operator::Subtract, last, first);
        let length = self.terms.offset(span, 1);
        let [least, most] = [summand.low, summand.high].map(|each| {
            let each = self.terms.integer(wide, each);
            self.terms.binary(Operator::Multiply, length, each)
        });
        let known = [self.terms.equal(total, exact), self.terms.between(least, total, most)];
        let (is_modelled, known, is_zero) =
            (self.terms.all(is_modelled), self.terms.all(known), self.terms.is(total, 0));
        for (premise, conclusion) in [(is_modelled, known), (is_empty, is_zero)] {
            let fact = self.terms.implies(premise, conclusion);
            self.require(fact);
        }
        // A range that is not modelled may have any sum, even one that `wide` cannot hold.
        let (covered, any) =
            (self.terms.or(is_modelled, is_empty), self.fresh(Scalar::Signed(width)));
        let total = self.terms.resize(total, width, true);
        self.terms.select(covered, total, any)
    }

    /// The sum at the width `wide`, given that `bounds` are natural and in order.
    fn exact_sum(&mut self, range: Range, bounds: (Term, Term), wide: u32) -> Term {
        let index = self.terms.variable(range.index);
        let place = self.terms.resize(index, INDEX_WIDTH, true);
        let written = self.terms.cone([range.body]).into_iter().rev().find_map(|term| {
            match self.terms[term] {
                Node::Read(array, at) if at == place && self.terms.as_variable(array).is_none() => {
                    Some((term, array))
                }
                _ => None,
            }
        });
        let Some((read, array)) = written else {
            return self.prefix_difference(range, bounds, wide);
        };
        let made = self.terms[array];
        let mut over = |other: Term| {
            let other = self.terms.read(other, place);
            Range {
                body: Rewriter::default().rewrite(&mut self.terms, range.body, |_, term, _| {
                    (term == read).then_some(other)
                }),
                ..range
            }
        };
        match made {
            Node::Select(condition, then, otherwise) => {
                let [then, otherwise] =
                    [over(then), over(otherwise)].map(|arm| self.exact_sum(arm, bounds, wide));
                self.terms.select(condition, then, otherwise)
            }
            Node::Write(before, at, _) => {
                let before = over(before);
                let [new, old] = [range, before].map(|range| self.term_at(range, at, wide));
                let (change, none) =
                    (self.terms.binary(Operator::Subtract, new, old), self.terms.integer(wide, 0));
                let is_inside = self.terms.between(bounds.0, at, bounds.1);
                let (change, rest) = (
                    self.terms.select(is_inside, change, none),
                    self.exact_sum(before, bounds, wide),
                );
                self.terms.binary(Operator::Add, rest, change)
            }
            _ => self.prefix_difference(range, bounds, wide),
        }
    }

    fn prefix_difference(&mut self, range: Range, (low, high): (Term, Term), wide: u32) -> Term {
        // The width is part of the key, since it is that of the table.
        let key = self.terms.resize(range.body, wide, true);
        let table = *self.sums.prefixes.entry(key).or_insert_with(|| {
            let table =
                self.terms.temporary("prefix", Type::array(Scalar::Signed(wide - 3), MAX_LENGTH));
            self.terms.variable(table)
        });
        let mut steps = Vec::new();
        for at in [low, high] {
            let after = self.terms.offset(at, 1);
            let [before, after] = [at, after].map(|at| {
                let entry = self.terms.read(table, at);
                self.terms.resize(entry, wide, true)
            });
            let (zero, largest) =
                (self.terms.position(0), self.terms.position(i32::MAX as u64 - 1));
            let term = self.term_at(range, at, wide);
            let (is_natural, grown) = (
                self.terms.between(zero, at, largest),
                self.terms.binary(Operator::Add, before, term),
            );
            let step = self.terms.equal(after, grown);
            let fact = self.terms.implies(is_natural, step);
            self.require(fact);
            steps.push((before, after));
        }
        self.terms.binary(Operator::Subtract, steps[1].1, steps[0].0)
    }

    fn term_at(&mut self, range: Range, at: Term, wide: u32) -> Term {
        let term = self.body_at(range, at);
        self.terms.resize(term, wide, true)
    }
}

/// The values that the constants and extensions at the top of `term` allow.
fn summand_values(terms: &Terms, term: Term) -> Interval {
    match terms[term] {
        Node::Extend { signed: false, .. } => {
            Interval::of(terms, term, |operand| Interval::full(terms.width(operand)))
        }
        Node::Constant(_) | Node::Extend { .. } | Node::Select(..) => {
            Interval::of(terms, term, |operand| summand_values(terms, operand))
        }
        _ => Interval::full(terms.width(term)),
    }
}
