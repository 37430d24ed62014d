//! Decides bounds on linear forms over the rationals, by the simplex method of Dutertre and de Moura.
//!
//! Bounds come and go with the Boolean search. The values stay, so that each check starts from the
//! last solution.

use super::rational::Rational;
use ir_specs::aig::Literal;

/// An unknown, or the name of a linear form over unknowns.
pub(super) type Column = usize;

#[derive(Default)]
pub(super) struct Simplex {
    columns: Vec<Quantity>,
    rows: Vec<Row>,
    /// The bounds that newer ones have replaced.
    replaced: Vec<(Column, Side, Option<Bound>)>,
    /// Whether a value may lie outside its bounds.
    is_stale: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Lower,
    Upper,
}

/// Why bounds have no solution.
pub(super) enum Trouble {
    /// The reasons of bounds that contradict each other.
    Conflict(Vec<Literal>),
    /// A number grew too large to go on.
    Overflow,
}

struct Quantity {
    value: Rational,
    bounds: [Option<Bound>; 2],
    /// The row that defines it, if it is basic.
    row: Option<usize>,
}

#[derive(Clone, Copy)]
struct Bound {
    limit: i128,
    reason: Literal,
}

/// `basic` is the sum of `terms`, which are not basic, and are sorted by column.
struct Row {
    basic: Column,
    terms: Vec<(Column, Rational)>,
}

impl Simplex {
    pub(super) fn unknown(&mut self, low: i128, high: i128) -> Column {
        let bounds = [low, high].map(|limit| Some(Bound { limit, reason: Literal::TRUE }));
        self.columns.push(Quantity { value: 0.clamp(low, high).into(), bounds, row: None });
        self.columns.len() - 1
    }

    /// Names a form. All are named before the first check.
    pub(super) fn form(&mut self, terms: &[(Column, i128)]) -> Option<Column> {
        let terms: Vec<(Column, Rational)> =
            terms.iter().map(|&(column, factor)| (column, factor.into())).collect();
        let value = terms.iter().try_fold(Rational::ZERO, |sum, &(column, factor)| {
            sum.plus(factor.times(self.value(column))?)
        })?;
        self.columns.push(Quantity { value, bounds: [None, None], row: Some(self.rows.len()) });
        self.rows.push(Row { basic: self.columns.len() - 1, terms });
        Some(self.columns.len() - 1)
    }

    pub(super) fn value(&self, column: Column) -> Rational {
        self.columns[column].value
    }

    /// What [`Simplex::retract`] comes back to.
    pub(super) fn mark(&self) -> usize {
        self.replaced.len()
    }

    pub(super) fn retract(&mut self, mark: usize) {
        for (column, side, bound) in self.replaced.drain(mark..).rev() {
            self.columns[column].bounds[side as usize] = bound;
        }
    }

    pub(super) fn bound(
        &mut self,
        column: Column,
        side: Side,
        limit: i128,
        reason: Literal,
    ) -> Result<(), Trouble> {
        let quantity = &mut self.columns[column];
        let [own, opposite] = [side, side.opposite()].map(|side| quantity.bounds[side as usize]);
        if own.is_some_and(|own| !side.excludes(limit, own.limit.into())) {
            return Ok(());
        }
        if let Some(opposite) =
            opposite.filter(|opposite| side.excludes(limit, opposite.limit.into()))
        {
            return Err(Trouble::Conflict(vec![reason, opposite.reason]));
        }
        self.replaced.push((column, side, own));
        quantity.bounds[side as usize] = Some(Bound { limit, reason });
        if side.excludes(limit, quantity.value) {
            self.is_stale = true;
            if quantity.row.is_none() {
                self.assign(column, limit.into()).ok_or(Trouble::Overflow)?;
            }
        }
        Ok(())
    }

    /// Moves the values within all bounds. Taking the first column each time rules out cycles.
    pub(super) fn check(&mut self) -> Result<(), Trouble> {
        while self.is_stale {
            let violations =
                self.rows.iter().filter_map(|row| Some((row, self.violated(row.basic)?)));
            let Some((row, (side, bound))) = violations.min_by_key(|(row, _)| row.basic) else {
                break;
            };
            // What keeps each term from moving the row towards its bound.
            let obstacle = |&(column, factor): &(Column, Rational)| {
                let Quantity { value, bounds, .. } = &self.columns[column];
                let side = if factor.is_positive() { side.opposite() } else { side };
                bounds[side as usize].filter(|bound| value.compare(bound.limit).is_eq())
            };
            let Some(&(entering, _)) = row.terms.iter().find(|term| obstacle(term).is_none())
            else {
                let reasons =
                    row.terms.iter().filter_map(obstacle).chain([bound]).map(|bound| bound.reason);
                return Err(Trouble::Conflict(reasons.collect()));
            };
            let leaving = row.basic;
            self.pivot(leaving, entering)
                .and_then(|()| self.assign(leaving, bound.limit.into()))
                .ok_or(Trouble::Overflow)?;
        }
        self.is_stale = false;
        Ok(())
    }

    fn violated(&self, column: Column) -> Option<(Side, Bound)> {
        let Quantity { value, bounds, .. } = &self.columns[column];
        [Side::Lower, Side::Upper].into_iter().find_map(|side| {
            Some((side, bounds[side as usize].filter(|bound| side.excludes(bound.limit, *value))?))
        })
    }

    /// Sets a column that is not basic, and with it the rows that it is in.
    fn assign(&mut self, column: Column, value: Rational) -> Option<()> {
        let change = value.plus(self.value(column).negated()?)?;
        self.columns[column].value = value;
        for row in &self.rows {
            if let Some(position) = row.find(column) {
                let basic = &mut self.columns[row.basic].value;
                *basic = basic.plus(row.terms[position].1.times(change)?)?;
            }
        }
        Some(())
    }

    fn pivot(&mut self, leaving: Column, entering: Column) -> Option<()> {
        let index = self.columns[leaving].row.take()?;
        self.columns[entering].row = Some(index);
        let position = self.rows[index].find(entering)?;
        let mut rest = std::mem::take(&mut self.rows[index].terms);
        let inverse = rest.remove(position).1.inverse()?;
        let solved = combine(&[(leaving, inverse)], inverse.negated()?, &rest)?;
        for row in &mut self.rows {
            if let Some(position) = row.find(entering) {
                let (_, factor) = row.terms.remove(position);
                row.terms = combine(&row.terms, factor, &solved)?;
            }
        }
        self.rows[index] = Row { basic: entering, terms: solved };
        Some(())
    }
}

impl Side {
    fn opposite(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    /// Whether a bound on this side rules `value` out.
    fn excludes(self, limit: i128, value: Rational) -> bool {
        if self == Self::Lower {
            value.compare(limit).is_lt()
        } else {
            value.compare(limit).is_gt()
        }
    }
}

impl Row {
    fn find(&self, column: Column) -> Option<usize> {
        self.terms.iter().position(|&(found, _)| found == column)
    }
}

/// `base + factor * added`
fn combine(
    base: &[(Column, Rational)],
    factor: Rational,
    added: &[(Column, Rational)],
) -> Option<Vec<(Column, Rational)>> {
    let (mut sum, mut base) =
        (Vec::with_capacity(base.len() + added.len()), base.iter().copied().peekable());
    for &(column, coefficient) in added {
        sum.extend(std::iter::from_fn(|| base.next_if(|&(earlier, _)| earlier < column)));
        let own = base.next_if(|&(same, _)| same == column).map_or(Rational::ZERO, |(_, own)| own);
        sum.extend(
            Some((column, own.plus(factor.times(coefficient)?)?))
                .filter(|&(_, total)| total != Rational::ZERO),
        );
    }
    sum.extend(base);
    Some(sum)
}
