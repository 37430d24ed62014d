//! Linear equalities that hold in all samples, such as `i + j == n - 1` or that two counts agree.

use super::harvest::Harvest;
use super::shapes::as_offset;
use indexmap::IndexSet;
use ir_specs::term::{Node, Rewriter, Term, Terms, Var};
use ir_specs::word::Operator;
use num_integer::gcd;
use std::collections::BTreeSet;

const MOST_COLUMNS: usize = 80;
/// An equality with larger factors, or more terms, is more likely chance than law.
const LARGEST_FACTOR: i128 = 1 << 24;
const MOST_TERMS: usize = 6;

/// The words that an equality may relate: the variables, their remainders and products if the program has any, and
/// the specification's sums over the ranges and at the indexes that a loop may have reached.
pub(super) fn columns(
    terms: &mut Terms,
    harvest: &Harvest,
    live: &BTreeSet<Var>,
    is_index: impl Fn(Var) -> bool,
) -> Vec<Term> {
    let scalars: Vec<Var> = live
        .iter()
        .copied()
        .filter(|&variable| {
            !terms[variable].ty.is_array() && (2..=64).contains(&terms[variable].ty.scalar.width())
        })
        .collect();
    let mut columns: IndexSet<Term> =
        scalars.iter().map(|&variable| terms.variable(variable)).collect();
    for &variable in scalars.iter().take(if harvest.period > 2 { 4 } else { 0 }) {
        let (value, period) = (
            terms.variable(variable),
            terms.integer(terms[variable].ty.scalar.width(), harvest.period),
        );
        let is_signed = terms[variable].ty.scalar.is_signed();
        columns.insert(terms.binary(
            if is_signed { Operator::SignedRemainder } else { Operator::UnsignedRemainder },
            value,
            period,
        ));
    }
    let is_product = |term: &Term| matches!(terms[*term], Node::Binary(Operator::Multiply, _, factor) if terms.as_constant(factor).is_none());
    if scalars.len() <= 5
        && terms
            .cone(harvest.pairs.iter().flat_map(|&(left, right)| [left, right]))
            .iter()
            .any(is_product)
    {
        let wide: Vec<Term> =
            columns.iter().filter(|&&column| terms.width(column) <= 32).copied().collect();
        let wide: Vec<Term> =
            wide.into_iter().map(|column| terms.resize(column, 64, true)).collect();
        for (position, &one) in wide.iter().enumerate() {
            columns.extend(
                wide[position..].iter().map(|&other| terms.binary(Operator::Multiply, one, other)),
            );
        }
    }
    let (mut suffixes, mut parts) = (IndexSet::new(), IndexSet::new());
    columns.extend(&harvest.sums);
    for &sum in &harvest.sums {
        let Node::Quantified { quantifier, index, low, high, body } = terms[sum] else { continue };

        let cells: Vec<Term> = terms
            .cone([body])
            .into_iter()
            .filter(|&part| matches!(terms[part], Node::Read(..)))
            .collect();
        for &variable in &scalars {
            let value = terms.variable(variable);
            if is_index(variable) {
                let at = terms.resize(value, terms.width(low), true);
                let before = terms.offset(at, -1);
                columns.insert(terms.build(Node::Quantified {
                    quantifier,
                    index,
                    low,
                    high: before,
                    body,
                }));
                suffixes.insert(terms.build(Node::Quantified {
                    quantifier,
                    index,
                    low: at,
                    high,
                    body,
                }));
            } else if let [cell] = cells[..]
                && terms.width(cell) == terms.width(value)
            {
                parts.insert(
                    Rewriter::default()
                        .rewrite(terms, body, |_, part, _| (part == cell).then_some(value)),
                );
            }
        }
        for &cell in &harvest.cells {
            if let Node::Read(_, at) = terms[cell]
                && as_offset(terms, at).is_some()
            {
                let at = terms.resize(at, terms.width(low), true);
                parts.insert(terms.instantiate(body, index, at));
            }
        }
    }
    columns.extend(parts.into_iter().chain(suffixes));
    let is_live = |&column: &Term| terms.support([column]).iter().all(|read| live.contains(read));
    columns.into_iter().filter(is_live).take(MOST_COLUMNS).collect()
}

/// A basis of the factors `f` for which `f . row == 0` in every row. Each names one late column in
/// terms of earlier ones.
pub(super) fn null_space(width: usize, rows: &[&[i128]]) -> Vec<Vec<i128>> {
    let mut basis: Vec<Vec<i128>> = (0..width)
        .map(|column| (0..width).map(|other| (other == column).into()).collect())
        .collect();
    for &row in rows {
        let product = |factors: &[i128]| {
            factors.iter().zip(row).try_fold(0_i128, |sum, (factor, value)| {
                sum.checked_add(factor.checked_mul(*value)?)
            })
        };
        let Some(position) = basis.iter().position(|factors| product(factors) != Some(0)) else {
            continue;
        };
        let pivot = basis.remove(position);
        let eliminate = |factors: Vec<i128>| {
            let (own, pivots) = (product(&factors)?, product(&pivot)?);
            let mixed = factors.iter().zip(&pivot).map(|(factor, other)| {
                factor.checked_mul(pivots)?.checked_sub(other.checked_mul(own)?)
            });
            let mixed: Vec<i128> = mixed.collect::<Option<_>>()?;
            let common = mixed
                .iter()
                .try_fold(0, |common, factor| Some(gcd(common, factor.checked_abs()?)))?;
            mixed.into_iter().map(|factor| factor.checked_div(common)).collect()
        };
        basis = basis.into_iter().filter_map(eliminate).collect();
    }
    basis.retain(|factors| {
        factors.iter().all(|factor| factor.abs() <= LARGEST_FACTOR)
            && factors.iter().filter(|&&factor| factor != 0).count() <= MOST_TERMS
    });
    basis
}

/// The two sides of the equality, with positive factors. They wrap as the variables do if `wraps`,
/// and are otherwise too wide to.
pub(super) fn sides(
    terms: &mut Terms,
    columns: &[Term],
    factors: &[i128],
    wraps: bool,
) -> [Term; 2] {
    let used = || columns.iter().zip(factors).filter(|&(_, &factor)| factor != 0);
    let widths = used()
        .filter(|(column, _)| terms.as_constant(**column).is_none())
        .map(|(&column, _)| terms.width(column));
    let total: i128 = used().map(|(_, factor)| factor.abs()).sum();
    let width = if wraps {
        widths.min().unwrap_or(32)
    } else {
        (widths.max().unwrap_or(0).max(32) + total.ilog2() + 2).min(110)
    };
    [1, -1].map(|sign| {
        let zero = terms.integer(width, 0);
        used().filter(|&(_, &factor)| factor.signum() == sign).fold(
            zero,
            |sum, (&column, &factor)| {
                let signed = terms
                    .as_variable(column)
                    .is_none_or(|variable| terms[variable].ty.scalar.is_signed());
                let (column, factor) =
                    (terms.resize(column, width, signed), terms.integer(width, factor.abs()));
                let term = terms.binary(Operator::Multiply, column, factor);
                terms.binary(Operator::Add, sum, term)
            },
        )
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_one_law_of_the_rows_is_found() {
        let rows = [(0, 5), (1, 7), (4, 2), (3, 3)].map(|(i, n)| vec![1, i, n, n - 1 - 2 * i]);
        let basis = super::null_space(4, &rows.each_ref().map(|row| &row[..]));
        let normalised: Vec<Vec<i128>> = basis
            .iter()
            .map(|factors| factors.iter().map(|factor| factor * factors[3]).collect())
            .collect();
        assert_eq!(normalised, [[1, 2, -1, 1]]);
    }
}
