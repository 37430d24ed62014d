//! The meaning of terms.

use super::{Node, Term, Terms, Var};
use crate::value::{Array, Scalar, Value};
use crate::word::Word;
use cranelift_entity::{EntityRef, PrimaryMap};
use std::collections::BTreeMap;

/// A value for every variable, zero at first, and so for every term.
pub struct Environment<'a> {
    terms: &'a Terms,
    variables: PrimaryMap<Var, Value>,
    /// Each term's last value, which holds while its epoch is the current one.
    cache: Vec<(u64, Value)>,
    epoch: u64,
    /// The cached arrays. Dropping them lets a store work in place.
    cached_arrays: Vec<Term>,
    pending: Vec<Term>,
}

impl<'a> Environment<'a> {
    pub fn new(terms: &'a Terms) -> Self {
        let variables =
            terms.variables.values().map(|variable| Value::zero(variable.ty.sort())).collect();
        let cache = vec![(0, Word::from(false).into()); terms.nodes.len()];
        Self { terms, variables, cache, epoch: 1, cached_arrays: Vec::new(), pending: Vec::new() }
    }

    pub fn get(&self, variable: Var) -> &Value {
        &self.variables[variable]
    }

    pub fn set(&mut self, variable: Var, value: Value) {
        self.forget();
        self.variables[variable] = value;
    }

    pub fn store(&mut self, array: Var, index: u32, element: Word) {
        self.forget();
        self.variables[array].set_element(index, element);
    }

    /// Gives each variable the value that its term has before any of them changes.
    pub(crate) fn set_together(&mut self, updates: impl Iterator<Item = (Var, Term)>) {
        let values: Vec<(Var, Value)> =
            updates.map(|(variable, term)| (variable, self.value(term).clone())).collect();
        for (variable, value) in values {
            self.set(variable, value);
        }
    }

    /// Drops the bits that registers of the narrower types would not keep.
    pub(crate) fn narrow(&mut self, narrowed: &BTreeMap<Var, Scalar>) {
        for (&variable, stored) in narrowed {
            let value = self.get(variable).map(|word| stored.round_trip(word));
            self.set(variable, value);
        }
    }

    pub fn holds(&mut self, condition: Term) -> bool {
        !self.word(condition).is_zero()
    }

    pub fn word(&mut self, term: Term) -> Word {
        self.value(term).word()
    }

    pub fn value(&mut self, root: Term) -> &Value {
        let base = self.pending.len();
        self.pending.push(root);
        while let Some(&term) = self.pending[base..].last() {
            if self.known(term).is_err() {
                match self.compute(term) {
                    Ok(value) => {
                        if matches!(value, Value::Array(_)) {
                            self.cached_arrays.push(term);
                        }
                        self.cache[term.index()] = (self.epoch, value);
                    }
                    Err(operand) => {
                        self.pending.push(operand);
                        continue;
                    }
                }
            }
            self.pending.pop();
        }
        &self.cache[root.index()].1
    }

    fn forget(&mut self) {
        self.epoch += 1;
        for term in self.cached_arrays.drain(..) {
            self.cache[term.index()] = (0, Word::from(false).into());
        }
    }

    #[inline]
    fn known(&self, term: Term) -> Result<&Value, Term> {
        let (epoch, value) = &self.cache[term.index()];
        if *epoch == self.epoch { Ok(value) } else { Err(term) }
    }

    /// The value of `term`, or an operand that must be computed first.
    #[inline]
    fn compute(&mut self, term: Term) -> Result<Value, Term> {
        let word = |operand: Term| match self.terms[operand] {
            Node::Constant(word) => Ok(word),
            Node::Variable(variable) => Ok(self.variables[variable].word()),
            _ => self.known(operand).map(Value::word),
        };
        Ok(match self.terms[term] {
            Node::Constant(word) => word.into(),
            Node::Variable(variable) => self.variables[variable].clone(),
            Node::Not(value) => (!word(value)?).into(),
            Node::Binary(operator, left, right) => operator.apply(word(left)?, word(right)?).into(),
            Node::Select(condition, then, otherwise) => {
                self.known(if word(condition)?.is_zero() { otherwise } else { then })?.clone()
            }
            Node::Extend { value, width, signed } => word(value)?.resize(width, signed).into(),
            Node::Extract { value, low, width } => word(value)?.extract(low, width).into(),
            Node::Read(array, index) => {
                self.known(array)?.element(word(index)?.unsigned() as u32).into()
            }
            Node::Write(array, index, value) => {
                let (index, value) = (word(index)?.unsigned() as u32, word(value)?);
                let mut copy = self.known(array)?.clone();
                copy.set_element(index, value);
                copy
            }
            Node::Fill { value, .. } => Array::filled(word(value)?).into(),
            Node::Quantified { quantifier, index, low, high, body } => {
                let (low, high) = (word(low)?, word(high)?);
                // The body gets epochs of its own, so that what the caller has computed stays valid.
                let outer: Vec<(Term, Value)> = (self.pending.iter())
                    .flat_map(|&waiting| self.terms[waiting].operands())
                    .filter_map(|operand| Some((operand, self.known(operand).ok()?.clone())))
                    .collect();
                let bound = self.variables[index].clone();
                let mut result = quantifier.identity(self.terms.width(body));
                for value in low.signed()..=high.signed() {
                    self.set(index, Word::from_signed(low.width(), value).into());
                    result = quantifier.operator().apply(result, self.word(body));
                    if quantifier.is_decided(result) {
                        break;
                    }
                }
                self.set(index, bound);
                self.restore(outer);
                result.into()
            }
        })
    }

    /// Caches again what terms that are still being computed were waiting with.
    fn restore(&mut self, values: Vec<(Term, Value)>) {
        for (term, value) in values {
            self.cache[term.index()] = (self.epoch, value);
        }
    }
}
