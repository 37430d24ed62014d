//! Shorthands for [`Terms::build`].

use super::{INDEX_WIDTH, Node, Sort, Term, Terms, Var};
use crate::word::{Operator, Word};
use std::cmp::Ordering;

impl Terms {
    pub fn constant(&mut self, word: Word) -> Term {
        self.build(Node::Constant(word))
    }

    /// `value`, wrapped to `width` bits.
    pub fn integer(&mut self, width: u32, value: i128) -> Term {
        self.constant(Word::from_signed(width, value))
    }

    pub fn truth(&mut self, truth: bool) -> Term {
        self.constant(truth.into())
    }

    pub fn zero(&mut self, sort: Sort) -> Term {
        let value = self.integer(sort.width(), 0);
        match sort {
            Sort::Bits(_) => value,
            Sort::Array { length, .. } => self.build(Node::Fill { value, length }),
        }
    }

    pub fn variable(&mut self, variable: Var) -> Term {
        self.build(Node::Variable(variable))
    }

    pub fn not(&mut self, value: Term) -> Term {
        self.build(Node::Not(value))
    }

    pub fn negate(&mut self, value: Term) -> Term {
        let zero = self.zero(self.sort(value));
        self.binary(Operator::Subtract, zero, value)
    }

    pub fn binary(&mut self, operator: Operator, left: Term, right: Term) -> Term {
        self.build(Node::Binary(operator, left, right))
    }

    pub fn and(&mut self, left: Term, right: Term) -> Term {
        self.binary(Operator::And, left, right)
    }

    pub fn or(&mut self, left: Term, right: Term) -> Term {
        self.binary(Operator::Or, left, right)
    }

    pub fn implies(&mut self, premise: Term, conclusion: Term) -> Term {
        let excused = self.not(premise);
        self.or(excused, conclusion)
    }

    pub fn all(&mut self, conditions: impl IntoIterator<Item = Term>) -> Term {
        let identity = self.truth(true);
        conditions.into_iter().fold(identity, |all, condition| self.and(all, condition))
    }

    pub fn any(&mut self, conditions: impl IntoIterator<Item = Term>) -> Term {
        let identity = self.truth(false);
        conditions.into_iter().fold(identity, |any, condition| self.or(any, condition))
    }

    /// `value + offset`, wrapping.
    pub fn offset(&mut self, value: Term, offset: i128) -> Term {
        let offset = self.integer(self.width(value), offset);
        self.binary(Operator::Add, value, offset)
    }

    pub fn equal(&mut self, left: Term, right: Term) -> Term {
        self.binary(Operator::Equal, left, right)
    }

    pub fn differ(&mut self, left: Term, right: Term) -> Term {
        let equal = self.equal(left, right);
        self.not(equal)
    }

    /// `value == integer`, at the width of `value`.
    pub fn is(&mut self, value: Term, integer: i128) -> Term {
        let integer = self.integer(self.width(value), integer);
        self.equal(value, integer)
    }

    pub fn less(&mut self, signed: bool, left: Term, right: Term) -> Term {
        self.binary(if signed { Operator::SignedLess } else { Operator::UnsignedLess }, left, right)
    }

    pub fn at_most(&mut self, signed: bool, left: Term, right: Term) -> Term {
        let greater = self.less(signed, right, left);
        self.not(greater)
    }

    /// `low <= value && value <= high`, signed.
    pub fn between(&mut self, low: Term, value: Term, high: Term) -> Term {
        let (above, below) = (self.at_most(true, low, value), self.at_most(true, value, high));
        self.and(above, below)
    }

    pub fn select(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        self.build(Node::Select(condition, then, otherwise))
    }

    /// Truncates or extends to `width`.
    pub fn resize(&mut self, value: Term, width: u32, signed: bool) -> Term {
        match width.cmp(&self.width(value)) {
            Ordering::Less => self.extract(value, 0, width),
            Ordering::Equal => value,
            Ordering::Greater => self.build(Node::Extend { value, width, signed }),
        }
    }

    pub fn extract(&mut self, value: Term, low: u32, width: u32) -> Term {
        self.build(Node::Extract { value, low, width })
    }

    /// The constant index of element `position`.
    pub fn position(&mut self, position: u64) -> Term {
        self.integer(INDEX_WIDTH, position.into())
    }

    /// That `body` holds for every value of `index` that is not negative.
    pub fn for_all_indexes(&mut self, index: Var, body: Term) -> Term {
        let [low, high] = [0, i32::MAX as u64].map(|position| self.position(position));
        self.build(Node::Quantified {
            quantifier: super::Quantifier::Forall,
            index,
            low,
            high,
            body,
        })
    }

    pub fn read(&mut self, array: Term, index: Term) -> Term {
        self.build(Node::Read(array, index))
    }

    pub fn write(&mut self, array: Term, index: Term, value: Term) -> Term {
        self.build(Node::Write(array, index, value))
    }
}
