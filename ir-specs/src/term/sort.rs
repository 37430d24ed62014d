//! The sorting rules. No [`Terms`] breaks them, not even one that was read from a file.

use super::{INDEX_WIDTH, Node, Quantifier, Sort, Term, Terms, Var, Variable};
use crate::origin::Origins;
use crate::stage::{Invalid, ensure};
use crate::value::{MAX_LENGTH, Scalar};
use crate::word::{MAX_WIDTH, Operator};
use cranelift_entity::PrimaryMap;
use serde::Deserialize;
use std::collections::BTreeMap;

impl Terms {
    /// The sort of `node`, or `None` if its operands are missing or do not fit.
    pub(super) fn sort_of(&self, node: Node) -> Option<Sort> {
        let sort = |term: Term| self.sorts.get(term).copied();
        let bits = |term: Term| sort(term).filter(|sort| !sort.is_array()).map(Sort::width);
        let array = |array: Term, index: Term| {
            sort(array).filter(|sort| sort.is_array() && bits(index) == Some(INDEX_WIDTH))
        };
        match node {
            Node::Constant(word) => Some(Sort::Bits(word.width())),
            Node::Variable(variable) => Some(self.variables.get(variable)?.ty.sort()),
            Node::Not(value) => bits(value).map(Sort::Bits),
            Node::Binary(Operator::Concat, high, low) => {
                Some(bits(high)? + bits(low)?).filter(|&width| width <= MAX_WIDTH).map(Sort::Bits)
            }
            Node::Binary(operator, left, right) => {
                let width = if operator.is_predicate() { 1 } else { bits(left)? };
                (bits(left)? == bits(right)?).then_some(Sort::Bits(width))
            }
            Node::Select(condition, then, otherwise) => {
                sort(then).filter(|&s| bits(condition) == Some(1) && sort(otherwise) == Some(s))
            }
            Node::Extend { value, width, .. } => {
                (bits(value)? < width && width <= MAX_WIDTH).then_some(Sort::Bits(width))
            }
            Node::Extract { value, low, width } => {
                (width > 0 && low.checked_add(width)? <= bits(value)?).then_some(Sort::Bits(width))
            }
            Node::Read(from, index) => Some(Sort::Bits(array(from, index)?.width())),
            Node::Write(into, index, value) => {
                array(into, index).filter(|sort| bits(value) == Some(sort.width()))
            }
            Node::Fill { value, length } => (1..=MAX_LENGTH)
                .contains(&length)
                .then_some(Sort::Array { width: bits(value)?, length }),
            Node::Quantified { quantifier, index, low, high, body } => {
                let counter = self.variables.get(index)?.ty.sort();
                let in_range =
                    !counter.is_array() && sort(low)? == counter && sort(high)? == counter;
                let folds = quantifier == Quantifier::Sum || bits(body)? == 1;
                (in_range && folds).then_some(Sort::Bits(bits(body)?))
            }
        }
    }

    pub(crate) fn validate(&self, origins: &Origins) -> Result<(), Invalid> {
        origins.validate()?;
        let mut spans = self.variables.values().filter_map(|variable| variable.declared);
        spans.try_for_each(|span| origins.validate_span(span))
    }

    pub(crate) fn validate_narrowed(
        &self,
        narrowed: &BTreeMap<Var, Scalar>,
    ) -> Result<(), Invalid> {
        for (&variable, stored) in narrowed {
            let narrower = 1..self.declared_sort(variable)?.width();
            ensure!(
                narrower.contains(&stored.width()),
                "{variable} cannot be narrowed to {stored:?}"
            );
        }
        Ok(())
    }

    pub(crate) fn expect_sort(&self, term: Term, sort: Sort) -> Result<(), Invalid> {
        ensure!(self.sorts.get(term) == Some(&sort), "{term} is not a term of sort {sort:?}");
        Ok(())
    }

    pub(crate) fn declared_sort(&self, variable: Var) -> Result<Sort, Invalid> {
        let declared = self.variables.get(variable).map(|variable| variable.ty.sort());
        declared.ok_or_else(|| Invalid(format!("{variable} is not declared")))
    }
}

/// [`Terms`] as a dump holds them.
#[derive(Deserialize)]
#[serde(rename = "Terms")]
pub(super) struct Unchecked {
    #[serde(with = "crate::entity::table")]
    variables: PrimaryMap<Var, Variable>,
    #[serde(with = "crate::entity::table")]
    nodes: PrimaryMap<Term, Node>,
}

impl TryFrom<Unchecked> for Terms {
    type Error = Invalid;

    fn try_from(Unchecked { variables, nodes }: Unchecked) -> Result<Self, Invalid> {
        for (id, variable) in &variables {
            ensure!(variable.ty.is_valid(), "{id} has an impossible type");
        }
        let mut terms = Terms { variables, ..Terms::default() };
        for (term, node) in nodes {
            let sort = terms.sort_of(node);
            terms.push(node, sort.ok_or_else(|| Invalid(format!("{term} is ill-sorted")))?);
        }
        Ok(terms)
    }
}
