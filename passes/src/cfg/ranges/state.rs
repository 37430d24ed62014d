//! An interval for every variable, and what instructions and conditions do to it.

use crate::cfg::variable_map::VariableMap;
use crate::interval::Interval;
use ir_specs::core::Instruction;
use ir_specs::term::{Node, Term, Terms};
use ir_specs::word::Operator;

/// How deep into a term the analysis looks, and at how many nodes. Beyond, any value is possible.
const DEPTH: u32 = 48;
const NODES: u32 = 400;

/// How many earlier assumptions are tried again after a new one. `lo <= hi` says more once `hi` is
/// bounded.
const RECENT: usize = 8;

#[derive(Clone)]
pub(in crate::cfg) struct State {
    pub(super) variables: VariableMap<Interval>,
    /// The latest comparisons that are known to hold.
    recent: Vec<(Term, bool)>,
}

impl State {
    pub(super) fn initial(terms: &Terms) -> Self {
        Self { variables: VariableMap::new(terms.variables().len()), recent: Vec::new() }
    }

    pub(in crate::cfg) fn variables(&self) -> &VariableMap<Interval> {
        &self.variables
    }

    pub(super) fn join(&mut self, other: &Self) {
        self.variables.join(&other.variables, |_, own, others| own.hull(others));
        self.recent.retain(|known| other.recent.contains(known));
    }

    /// The state after `instruction`, unless no run gets past it.
    pub(in crate::cfg) fn after(mut self, terms: &Terms, instruction: Instruction) -> Option<Self> {
        let (target, value) = match instruction {
            Instruction::Assume(condition) | Instruction::Check(_, condition) => {
                return self.given(terms, condition, true);
            }
            Instruction::Assign(target, value) => (target, self.evaluate(terms, value)),
            Instruction::Store { array, value, .. } => {
                (array, self.evaluate(terms, value).hull(self.variables.get(array)))
            }
            Instruction::Havoc(target, _) => {
                (target, Interval::full(terms[target].ty.scalar.width()))
            }
        };
        self.variables.set(target, value);
        self.recent.clear();
        Some(self)
    }

    /// The state where `condition` is `truth`, unless it cannot be.
    pub(in crate::cfg) fn given(
        mut self,
        terms: &Terms,
        condition: Term,
        truth: bool,
    ) -> Option<Self> {
        self.restrict(terms, condition, Interval::exactly(truth.into()), DEPTH, &mut { NODES })?;
        let recent = std::mem::take(&mut self.recent);
        let recent = &recent[recent.len().saturating_sub(RECENT)..];
        for &(comparison, truth) in recent.iter().rev().skip(1) {
            self.restrict(terms, comparison, Interval::exactly(truth.into()), DEPTH, &mut {
                NODES
            })?;
        }
        self.recent = recent.to_vec();
        Some(self)
    }

    fn evaluate(&self, terms: &Terms, term: Term) -> Interval {
        self.evaluate_within(terms, term, DEPTH, &mut { NODES })
    }

    fn evaluate_within(&self, terms: &Terms, term: Term, depth: u32, nodes: &mut u32) -> Interval {
        match terms[term] {
            Node::Variable(variable) => self.variables.get(variable),
            _ if depth == 0 || *nodes == 0 => Interval::full(terms.width(term)),
            _ => {
                *nodes -= 1;
                Interval::of(terms, term, |operand| {
                    self.evaluate_within(terms, operand, depth - 1, nodes)
                })
            }
        }
    }

    /// Narrows the variables of `term`, given that its value lies in `allowed`. `None` if it cannot.
    fn restrict(
        &mut self,
        terms: &Terms,
        term: Term,
        allowed: Interval,
        depth: u32,
        nodes: &mut u32,
    ) -> Option<()> {
        use Operator::*;
        if depth == 0 || *nodes == 0 {
            return Some(());
        }
        *nodes -= 1;
        let truth =
            allowed.as_constant(1).filter(|_| terms.width(term) == 1).map(|truth| !truth.is_zero());
        let mut inner = |state: &mut Self, operand, allowed| {
            state.restrict(terms, operand, allowed, depth - 1, nodes)
        };
        match (terms[term], truth) {
            (Node::Variable(variable), _) => {
                self.variables.set(variable, self.variables.get(variable).meet(allowed)?)
            }
            (Node::Not(value), _) => inner(self, value, allowed.complement())?,
            (Node::Binary(And, left, right), Some(true))
            | (Node::Binary(Or, left, right), Some(false)) => {
                inner(self, left, allowed)?;
                inner(self, right, allowed)?;
            }
            (Node::Binary(And | Or, left, right), Some(_)) => {
                let mut other = self.clone();
                match (inner(self, left, allowed), inner(&mut other, right, allowed)) {
                    (Some(()), Some(())) => self.join(&other),
                    (Some(()), None) => {}
                    (None, possible) => *self = possible.map(|()| other)?,
                }
            }
            (
                Node::Binary(operator @ (Equal | SignedLess | UnsignedLess), left, right),
                Some(truth),
            ) => {
                let sides = compared(
                    operator,
                    truth,
                    self.evaluate(terms, left),
                    self.evaluate(terms, right),
                )?;
                inner(self, left, sides[0])?;
                inner(self, right, sides[1])?;
                if terms.as_constant(left).or(terms.as_constant(right)).is_none()
                    || !self.recent.is_empty()
                {
                    self.recent.push((term, truth));
                }
            }
            (Node::Extend { value, signed, .. }, _)
                if signed || self.evaluate(terms, value).low >= 0 =>
            {
                inner(self, value, allowed.meet(Interval::full(terms.width(value)))?)?;
            }
            (Node::Binary(Add, base, offset), _)
                if let Some(base_values) = self.unwrapped(terms, base, offset, allowed) =>
            {
                inner(self, base, base_values)?;
            }
            _ => _ = self.evaluate(terms, term).meet(allowed)?,
        }
        Some(())
    }

    /// The values of `base` for which `base + offset` lies in `sums`, if the offset is constant and
    /// the sum cannot wrap.
    fn unwrapped(
        &self,
        terms: &Terms,
        base: Term,
        offset: Term,
        sums: Interval,
    ) -> Option<Interval> {
        let (offset, values) = (terms.as_constant(offset)?.signed(), self.evaluate(terms, base));
        let shift = |by: i128, Interval { low, high }: Interval| {
            Some(Interval { low: low.checked_add(by)?, high: high.checked_add(by)? })
        };
        let (shifted, full) = (shift(offset, values)?, Interval::full(terms.width(base)));
        shift(offset.checked_neg()?, shifted.meet(sums).filter(|_| full.includes(shifted))?)
    }
}

/// What is left of two intervals given the outcome of their comparison.
fn compared(
    operator: Operator,
    truth: bool,
    left: Interval,
    right: Interval,
) -> Option<[Interval; 2]> {
    let natural = Interval { low: 0, high: i128::MAX };
    match (operator, truth) {
        (Operator::Equal, true) => left.where_equal(right),
        (Operator::Equal, false) => left.where_different(right),
        (Operator::SignedLess, true) => left.where_less(right),
        (Operator::SignedLess, false) => left.where_at_least(right),
        (_, true) if right.low >= 0 => left.meet(natural)?.where_less(right),
        (_, false) if left.low >= 0 => left.where_at_least(right.meet(natural)?),
        _ => Some([left, right]),
    }
}
