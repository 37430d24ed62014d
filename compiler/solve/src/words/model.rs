//! Values in the model that the last query found. Nothing may have been assumed since.
//!
//! What no query has mentioned is zero.

use super::Solver;
use ir_specs::term::{Node, Term, Terms};
use ir_specs::value::{Array, Value};
use ir_specs::word::Word;
use rustc_hash::FxHashMap;

impl Solver {
    pub fn holds(&mut self, terms: &Terms, condition: Term) -> bool {
        !self.word(terms, condition).is_zero()
    }

    /// The value of a word or of an array.
    pub fn value(&mut self, terms: &Terms, term: Term) -> Value {
        if !terms.sort(term).is_array() {
            return self.word(terms, term).into();
        }
        let (mut source, mut writes) = (term, Vec::new());
        let mut array = loop {
            match terms[source] {
                Node::Write(before, index, value) => {
                    writes.push((self.word(terms, index), self.word(terms, value)));
                    source = before;
                }
                Node::Select(condition, then, otherwise) => {
                    source = if self.holds(terms, condition) { then } else { otherwise };
                }
                Node::Fill { value, .. } => break Array::filled(self.word(terms, value)),
                _ => break self.elements(terms, source).clone(),
            }
        };
        for (index, value) in writes.into_iter().rev() {
            array.set(index.unsigned() as u32, value);
        }
        let mut within = Array::filled(array.fill());
        let length = terms.sort(term).length();
        let cells = array.cells().take_while(|&(index, _)| u64::from(index) < length);
        cells.for_each(|(index, value)| within.set(index, value));
        within.into()
    }

    pub fn word(&mut self, terms: &Terms, root: Term) -> Word {
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            match self.known(term).or_else(|_| self.compute(terms, term)) {
                Ok(word) => {
                    self.model.words.insert(term, word);
                    pending.pop();
                }
                Err(operand) => pending.push(operand),
            }
        }
        self.model.words[&root]
    }

    fn known(&self, term: Term) -> Result<Word, Term> {
        self.model.words.get(&term).copied().ok_or(term)
    }

    /// The value of a word, or a term whose value is needed first.
    fn compute(&mut self, terms: &Terms, term: Term) -> Result<Word, Term> {
        if let Some(bits) = self.bits.get(&term) {
            return Ok(self.sat.word(bits));
        }
        Ok(match terms[term] {
            Node::Constant(word) => word,
            Node::Variable(_) => Word::zero(terms.width(term)),
            Node::Not(value) => !self.known(value)?,
            Node::Binary(operator, left, right) => {
                operator.apply(self.known(left)?, self.known(right)?)
            }
            Node::Select(condition, then, otherwise) => {
                self.known(if self.known(condition)?.is_zero() { otherwise } else { then })?
            }
            Node::Extend { value, width, signed } => self.known(value)?.resize(width, signed),
            Node::Extract { value, low, width } => self.known(value)?.extract(low, width),
            Node::Read(array, index) => self.element(terms, array, self.known(index)?)?,
            Node::Write(..) | Node::Fill { .. } | Node::Quantified { .. } => {
                unreachable!("{term} is a word, and the solver is given no quantifiers")
            }
        })
    }

    fn element(&mut self, terms: &Terms, mut array: Term, index: Word) -> Result<Word, Term> {
        loop {
            array = match terms[array] {
                Node::Write(_, written, value) if self.known(written)? == index => {
                    return self.known(value);
                }
                Node::Write(before, ..) => before,
                Node::Select(condition, _, otherwise) if self.known(condition)?.is_zero() => {
                    otherwise
                }
                Node::Select(_, then, _) => then,
                Node::Fill { value, .. } => return self.known(value),
                _ => return Ok(self.elements(terms, array).get(index.unsigned() as u32)),
            }
        }
    }

    fn elements(&mut self, terms: &Terms, variable: Term) -> &Array {
        if !self.model.arrays.contains_key(&variable) {
            let mut array = Array::filled(Word::zero(terms.width(variable)));
            for read in self.arrays.reads(variable) {
                array.set(self.sat.word(&read.index).unsigned() as u32, self.sat.word(&read.value));
            }
            self.model.arrays.insert(variable, array);
        }
        &self.model.arrays[&variable]
    }
}

/// What has been asked of the last model.
#[derive(Default)]
pub(super) struct Model {
    words: FxHashMap<Term, Word>,
    arrays: FxHashMap<Term, Array>,
}
