//! The abstract transfer functions: what each operator does to intervals of signed values.

use super::Interval;
use ir_specs::term::{Node, Term, Terms};
use ir_specs::word::Operator;

impl Interval {
    /// The values of `term`, from those of its operands. An array's are those of its elements.
    pub fn of(terms: &Terms, term: Term, mut operand: impl FnMut(Term) -> Self) -> Self {
        let full = Self::full(terms.width(term));
        let bounded = match terms[term] {
            Node::Constant(word) => Some(Self::exactly(word)),
            Node::Not(value) => Some(operand(value).complement()),
            Node::Binary(operator, left, right) => {
                binary(operator, operand(left), operand(right), terms.width(left))
            }
            Node::Select(condition, then, otherwise) => {
                Some(match operand(condition).as_constant(1) {
                    Some(truth) => operand(if truth.is_zero() { otherwise } else { then }),
                    None => operand(then).hull(operand(otherwise)),
                })
            }
            Node::Extend { value, signed: true, .. } | Node::Extract { value, low: 0, .. } => {
                Some(operand(value))
            }
            Node::Extend { value, .. } => operand(value).unsigned(terms.width(value)),
            Node::Read(value, _) | Node::Fill { value, .. } => Some(operand(value)),
            Node::Write(array, _, value) => Some(operand(array).hull(operand(value))),
            Node::Variable(_) | Node::Extract { .. } | Node::Quantified { .. } => None,
        };
        bounded.filter(|bounded| full.includes(*bounded)).unwrap_or(full)
    }

    /// The same words, read without a sign.
    fn unsigned(self, width: u32) -> Option<Self> {
        let modulus = 2_i128.checked_pow(width)?;
        Some(match (self.low < 0, self.high < 0) {
            (false, _) => self,
            (true, true) => Self { low: self.low + modulus, high: self.high + modulus },
            (true, false) => Self { low: 0, high: modulus - 1 },
        })
    }
}

/// `None`, or an interval that does not fit the result, stands for any value.
fn binary(operator: Operator, left: Interval, right: Interval, width: u32) -> Option<Interval> {
    use Operator::*;
    if let (Some(left), Some(right), false) =
        (left.as_constant(width), right.as_constant(width), operator == Concat)
    {
        return Some(Interval::exactly(operator.apply(left, right)));
    }
    let decided = |truth: bool| Interval::exactly(truth.into());
    let less = |a: Interval, b: Interval| {
        (a.high < b.low || a.low >= b.high).then(|| decided(a.high < b.low))
    };
    let fits = |exact: Option<Interval>| {
        (Interval::full(width).meet(exact?) == exact).then(|| decided(false))
    };
    let natural = left.low >= 0 && right.low >= 0;
    let shifts = |by: i128| u32::try_from(by).ok().filter(|&by| by < width.min(127));
    match operator {
        Add => left.corners(right, i128::checked_add),
        Subtract => left.corners(right, i128::checked_sub),
        Multiply => left.corners(right, i128::checked_mul),
        AddOverflows => fits(binary(Add, left, right, width)),
        SubtractOverflows => fits(binary(Subtract, left, right, width)),
        MultiplyOverflows => fits(binary(Multiply, left, right, width)),
        SignedDivide | UnsignedDivide
            if (right.low > 0 || right.high < 0) && (natural || operator == SignedDivide) =>
        {
            left.corners(right, i128::checked_div)
        }
        SignedRemainder if right.low > 0 => Some(Interval {
            low: left.low.clamp(1 - right.high, 0),
            high: left.high.clamp(0, right.high - 1),
        }),
        UnsignedRemainder if right.low > 0 => Some(Interval { low: 0, high: right.high - 1 }),
        ShiftLeft => left.corners(right, |value, by| value.checked_mul(1 << shifts(by)?)),
        SignedShiftRight => left.corners(right, |value, by| Some(value >> shifts(by)?)),
        UnsignedShiftRight => {
            left.unsigned(width)?.corners(right, |value, by| Some(value >> shifts(by)?))
        }
        And => [left, right]
            .into_iter()
            .filter(|side| side.low >= 0)
            .map(|side| side.high)
            .min()
            .map(|high| Interval { low: 0, high }),
        Or if left.high < 0 || right.high < 0 => [left, right]
            .into_iter()
            .filter(|side| side.high < 0)
            .map(|side| side.low)
            .max()
            .map(|low| Interval { low, high: -1 }),
        Or | Xor if natural => Some(Interval {
            low: 0,
            high: i128::MAX >> (left.high | right.high).leading_zeros().saturating_sub(1),
        }),
        Equal => left.meet(right).is_none().then(|| decided(false)),
        SignedLess => less(left, right),
        UnsignedLess => less(left.unsigned(width)?, right.unsigned(width)?),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ir_specs::value::Scalar;
    use ir_specs::word::Word;

    #[test]
    fn every_result_lies_in_its_interval() {
        for width in [1, 3] {
            let Interval { low, high } = Interval::full(width);
            let all: Vec<Interval> = (low..=high)
                .flat_map(|low| (low..=high).map(move |high| Interval { low, high }))
                .collect();
            for (operator, &left, &right) in Operator::ALL
                .into_iter()
                .flat_map(|o| all.iter().map(move |l| (o, l)))
                .flat_map(|(o, l)| all.iter().map(move |r| (o, l, r)))
            {
                let mut terms = Terms::default();
                let [a, b] = [(); 2]
                    .map(|()| terms.temporary("x", Scalar::Signed(width)))
                    .map(|variable| terms.variable(variable));
                let term = terms.binary(operator, a, b);
                let result =
                    Interval::of(&terms, term, |operand| if operand == a { left } else { right });
                for (a, b) in (left.low..=left.high)
                    .flat_map(|a| (right.low..=right.high).map(move |b| (a, b)))
                {
                    let value =
                        operator.apply(Word::from_signed(width, a), Word::from_signed(width, b));
                    assert!(
                        result.meet(Interval::exactly(value)).is_some(),
                        "{a} {operator:?} {b} in {left:?}, {right:?}"
                    );
                }
            }
        }
    }
}
