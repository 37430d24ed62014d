//! A Boolean circuit over bounds on linear forms of integer unknowns.

use super::simplex::{Column, Simplex};
use cranelift_entity::SecondaryMap;
use ir_specs::aig::{Graph, Literal, NodeId};
use num_integer::gcd;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// No form may reach this far from zero, so that sums of a few never overflow.
const HUGE: i128 = 1 << 122;

#[derive(Default)]
pub(super) struct Problem {
    pub(super) graph: Graph,
    pub(super) simplex: Simplex,
    pub(super) facts: Vec<Literal>,
    /// The leaves that mean `column <= limit`.
    pub(super) atoms: SecondaryMap<NodeId, Option<(Column, i128)>>,
    leaves: BTreeMap<(Column, i128), Literal>,
    forms: FxHashMap<Vec<(Column, i128)>, Column>,
    ranges: BTreeMap<Column, (i128, i128)>,
}

/// A sum of unknowns times factors, sorted by column, and a constant.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Form {
    pub(super) terms: Vec<(Column, i128)>,
    pub(super) constant: i128,
}

impl Form {
    pub(super) fn constant(constant: i128) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub(super) fn of(unknown: Column) -> Self {
        Self { terms: vec![(unknown, 1)], constant: 0 }
    }

    /// `self + factor * other`
    pub(super) fn plus(&self, factor: i128, other: &Self) -> Option<Self> {
        let mut terms = self.terms.clone();
        for &(column, coefficient) in &other.terms {
            let added = factor.checked_mul(coefficient)?;
            match terms.binary_search_by_key(&column, |&(column, _)| column) {
                Ok(position) => terms[position].1 = terms[position].1.checked_add(added)?,
                Err(position) => terms.insert(position, (column, added)),
            }
        }
        terms.retain(|&(_, coefficient)| coefficient != 0);
        Some(Self {
            terms,
            constant: self.constant.checked_add(factor.checked_mul(other.constant)?)?,
        })
    }

    pub(super) fn offset(&self, constant: i128) -> Option<Self> {
        self.plus(1, &Self::constant(constant))
    }
}

/// The methods that give an `Option` fail only on numbers that are too large.
impl Problem {
    pub(super) fn unknown(&mut self, (low, high): (i128, i128)) -> Form {
        let column = self.simplex.unknown(low, high);
        self.ranges.insert(column, (low, high));
        Form::of(column)
    }

    pub(super) fn unknowns(&self) -> impl Iterator<Item = Column> + '_ {
        self.ranges.keys().copied()
    }

    /// The least and the greatest value that the ranges of its unknowns allow.
    pub(super) fn range(&self, form: &Form) -> Option<(i128, i128)> {
        let range = form.terms.iter().try_fold(
            (form.constant, form.constant),
            |(low, high), (column, factor)| {
                let (one, other) = (
                    self.ranges[column].0.checked_mul(*factor)?,
                    self.ranges[column].1.checked_mul(*factor)?,
                );
                Some((low.checked_add(one.min(other))?, high.checked_add(one.max(other))?))
            },
        );
        range.filter(|&(low, high)| -HUGE < low && high < HUGE)
    }

    pub(super) fn at_most(&mut self, left: &Form, right: &Form) -> Option<Literal> {
        let excess = left.plus(-1, right)?;
        let (low, high) = self.range(&excess)?;
        if high <= 0 || low > 0 {
            return Some((high <= 0).into());
        }
        // Over the integers a common factor can go, and `-f <= c` is `!(f <= -c - 1)`.
        let common = excess.terms.iter().fold(0, |common, &(_, factor)| gcd(common, factor.abs()));
        let (sign, limit) = (excess.terms[0].1.signum(), (-excess.constant).div_euclid(common));
        let terms: Vec<(Column, i128)> =
            excess.terms.iter().map(|&(column, factor)| (column, sign * factor / common)).collect();
        let column = match (&terms[..], self.forms.get(&terms)) {
            (&[(column, _)], _) | (_, Some(&column)) => column,
            _ => {
                let column = self.simplex.form(&terms)?;
                self.forms.insert(terms, column);
                column
            }
        };
        Some(if sign > 0 { self.atom(column, limit) } else { !self.atom(column, -limit - 1) })
    }

    pub(super) fn equal(&mut self, left: &Form, right: &Form) -> Option<Literal> {
        let (below, above) = (self.at_most(left, right)?, self.at_most(right, left)?);
        Some(self.graph.and(below, above))
    }

    pub(super) fn within(&mut self, form: &Form, (low, high): (i128, i128)) -> Option<Literal> {
        let (above, below) =
            (self.at_most(&Form::constant(low), form)?, self.at_most(form, &Form::constant(high))?);
        Some(self.graph.and(above, below))
    }

    pub(super) fn require(&mut self, premise: Literal, conclusion: Literal) {
        let fact = self.graph.or(!premise, conclusion);
        self.facts.push(fact);
    }

    pub(super) fn require_equal(
        &mut self,
        premise: Literal,
        left: &Form,
        right: &Form,
    ) -> Option<()> {
        if premise != Literal::FALSE {
            let equal = self.equal(left, right)?;
            self.require(premise, equal);
        }
        Some(())
    }

    /// The leaf for `column <= limit`.
    pub(super) fn atom(&mut self, column: Column, limit: i128) -> Literal {
        *self.leaves.entry((column, limit)).or_insert_with(|| {
            let leaf = self.graph.leaf();
            self.atoms[leaf.node()] = Some((column, limit));
            leaf
        })
    }

    /// Each bound with the next looser one on the same form.
    pub(super) fn implications(&self) -> Vec<(Literal, Literal)> {
        let neighbours = self.leaves.iter().zip(self.leaves.iter().skip(1));
        neighbours
            .filter(|((one, _), (other, _))| one.0 == other.0)
            .map(|((_, &tighter), (_, &looser))| (tighter, looser))
            .collect()
    }
}
