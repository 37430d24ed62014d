//! The terms of a step, in terms of the inputs of the whole run.

use super::memory::Memory;
use cranelift_entity::SecondaryMap;
use ir_specs::term::{Node, Term, Terms, Var};
use ir_specs::word::Operator::{And, Or};

/// Translates from the terms of the plans into terms of its own, whose variables are inputs.
#[derive(Default)]
pub(super) struct Evaluator {
    pub(super) terms: Terms,
    pub(super) memory: Memory,
    /// Values hold while their step is the current one.
    variables: SecondaryMap<Var, Option<(u64, Term)>>,
    values: SecondaryMap<Term, Option<(u64, Term)>>,
    step: u64,
}

impl Evaluator {
    /// Starts a step with these values. Any other variable that it reads is a new input.
    pub(super) fn begin(&mut self, variables: &[Var], values: &[Term]) {
        self.step += 1;
        for (&variable, &value) in variables.iter().zip(values) {
            self.variables[variable] = Some((self.step, value));
        }
    }

    pub(super) fn variable(&mut self, source: &Terms, variable: Var) -> Term {
        if let Some((step, value)) = self.variables[variable]
            && step == self.step
        {
            return value;
        }
        let input = self.terms.temporary("", source[variable].ty.clone());
        let value = self.terms.variable(input);
        self.variables[variable] = Some((self.step, value));
        value
    }

    /// Operands that a constant makes irrelevant are not looked at.
    pub(super) fn term(&mut self, source: &Terms, root: Term) -> Term {
        let mut pending = Vec::new();
        let mut term = root;
        loop {
            match self.known(term).or_else(|_| self.compute(source, term)) {
                Err(operand) => pending.push(std::mem::replace(&mut term, operand)),
                Ok(value) => {
                    self.values[term] = Some((self.step, value));
                    let Some(user) = pending.pop() else { return value };
                    term = user;
                }
            }
        }
    }

    fn known(&self, term: Term) -> Result<Term, Term> {
        self.values[term].filter(|&(step, _)| step == self.step).map(|(_, value)| value).ok_or(term)
    }

    /// The value of `term`, or an operand that is needed first.
    fn compute(&mut self, source: &Terms, term: Term) -> Result<Term, Term> {
        match source[term] {
            Node::Variable(variable) => return Ok(self.variable(source, variable)),
            Node::Select(condition, then, otherwise)
                if let Some(truth) = self.terms.as_truth(self.known(condition)?) =>
            {
                return self.known(if truth { then } else { otherwise });
            }
            Node::Binary(operator @ (And | Or), left, _)
                if source.width(term) == 1
                    && self.terms.as_truth(self.known(left)?) == Some(operator == Or) =>
            {
                return self.known(left);
            }
            node => node.operands().try_for_each(|operand| self.known(operand).map(drop))?,
        }
        let node = source[term].map_operands(|operand| self.known(operand).unwrap_or(operand));
        if let Node::Quantified { quantifier, index, low, high, body } = node {
            let own = self.variable(source, index);
            let index = self.terms.as_variable(own).expect("a step does not set an index");
            return Ok(self.terms.build(Node::Quantified { quantifier, index, low, high, body }));
        }
        let Self { terms, memory, .. } = self;
        Ok(match node {
            Node::Read(array, index) => memory.read(terms, array, index),
            Node::Write(array, index, value) => memory.write(terms, array, index, value),
            Node::Select(condition, then, otherwise) => {
                memory.select(terms, condition, then, otherwise)
            }
            _ => terms.build(node),
        })
    }
}
