//! The operators on integers, defined once for the interpreter and for constant expressions.
//!
//! An exact integer is a word of the greatest width. No program that can be lowered needs more.

use super::{BinaryOp, Expr, Hazard, Node, Program, RESERVED, Type, UnaryOp};
use crate::word::{MAX_WIDTH, Operator, Word};

impl BinaryOp {
    /// The operator on words. For a comparison it is `==` or `<`, and the flags say whether the
    /// operands are swapped first and whether the result is negated.
    #[doc(hidden)]
    pub fn on_words(self, signed: bool) -> (Operator, [bool; 2]) {
        let either = |with: Operator, without: Operator| if signed { with } else { without };
        let less = either(Operator::SignedLess, Operator::UnsignedLess);
        let operator = match self {
            Self::Add => Operator::Add,
            Self::Subtract => Operator::Subtract,
            Self::Multiply => Operator::Multiply,
            Self::Divide => either(Operator::SignedDivide, Operator::UnsignedDivide),
            Self::Remainder => either(Operator::SignedRemainder, Operator::UnsignedRemainder),
            Self::And => Operator::And,
            Self::Or => Operator::Or,
            Self::Xor => Operator::Xor,
            Self::ShiftLeft => Operator::ShiftLeft,
            Self::ShiftRight => either(Operator::SignedShiftRight, Operator::UnsignedShiftRight),
            Self::Equal => Operator::Equal,
            Self::NotEqual => return (Operator::Equal, [false, true]),
            Self::Less => less,
            Self::LessEqual => return (less, [true, true]),
            Self::Greater => return (less, [true, false]),
            Self::GreaterEqual => return (less, [false, true]),
        };
        (operator, [false; 2])
    }

    /// The test for an overflow of a signed sum, difference or product.
    #[doc(hidden)]
    pub fn overflow(self) -> Option<Operator> {
        match self {
            Self::Add => Some(Operator::AddOverflows),
            Self::Subtract => Some(Operator::SubtractOverflows),
            Self::Multiply => Some(Operator::MultiplyOverflows),
            _ => None,
        }
    }
}

/// A value with its sign.
#[derive(Clone, Copy)]
pub(super) struct Integer {
    pub(super) word: Word,
    pub(super) signed: bool,
}

impl Integer {
    pub(super) fn new(value: i128, ty: Type) -> Self {
        let width = if let Type::Scalar(scalar) = ty { scalar.width() } else { MAX_WIDTH };
        Self { word: Word::from_signed(width, value), signed: ty.is_signed() }
    }

    /// Its value, or the greatest one if it has none that small.
    pub(super) fn value(self) -> i128 {
        match self.signed {
            true => self.word.signed(),
            false => self.word.unsigned().try_into().unwrap_or(i128::MAX),
        }
    }

    pub(super) fn convert(self, ty: Type) -> Word {
        match ty {
            Type::BOOL => (!self.word.is_zero()).into(),
            Type::Scalar(scalar) => self.word.resize(scalar.width(), self.signed),
            _ => self.word.resize(MAX_WIDTH, self.signed),
        }
    }

    pub(super) fn unary(self, operator: UnaryOp) -> Word {
        match operator {
            UnaryOp::Negate => Operator::Subtract.apply(Word::zero(self.word.width()), self.word),
            UnaryOp::Complement | UnaryOp::Not => !self.word,
        }
    }

    pub(super) fn binary(self, operator: BinaryOp, other: Self) -> Word {
        let (operator, [swaps, negates]) = operator.on_words(self.signed);
        let (left, right) = (self.word, other.word.resize(self.word.width(), other.signed));
        let result = if swaps { operator.apply(right, left) } else { operator.apply(left, right) };
        if negates { !result } else { result }
    }
}

/// Whether `hazard` befalls `operation`, of type `ty`, at these operands. A lone one comes twice.
pub(super) fn befalls(hazard: Hazard, operation: &Node, ty: Type, [a, b]: [Integer; 2]) -> bool {
    let width = a.word.width();
    let is_count = b.value() >= 0 && (ty == Type::Exact || b.value() < width.into());
    let is_least = a.word == Word::signed_min(width);
    match (hazard, operation) {
        (Hazard::ZeroDivisor, _) => b.word.is_zero(),
        (Hazard::ShiftCount, _) => !is_count,
        (Hazard::NegativeShift, _) => a.value() < 0,
        (Hazard::Overflow, &Node::Binary(operator, ..)) => match operator.overflow() {
            Some(test) => !test.apply(a.word, b.word).is_zero(),
            None if operator.is_shift() => {
                let shifted = Integer { word: a.binary(operator, b), ..a };
                is_count && shifted.binary(BinaryOp::ShiftRight, b) != a.word
            }
            None => is_least && b.word.is_all_ones(),
        },
        (Hazard::Overflow, Node::Unary(..)) => is_least,
        (Hazard::Overflow, _) => {
            Integer { word: a.convert(ty), signed: ty.is_signed() }.value() != a.value()
        }
    }
}

impl Program {
    /// The value of an integer expression over literals, and over `MAXSIZE` if that is given.
    pub fn fold(&self, expression: Expr, array_size: Option<u64>) -> Option<i128> {
        let folded = self.fold_integer(expression, array_size)?;
        (folded.signed || i128::try_from(folded.word.unsigned()).is_ok()).then(|| folded.value())
    }

    fn fold_integer(&self, expression: Expr, array_size: Option<u64>) -> Option<Integer> {
        let ty = Some(self[expression].ty).filter(|ty| ty.is_integer())?;
        let operand = |operand: Expr| self.fold_integer(operand, array_size);
        let word = match self[expression].node {
            Node::Constant(value) => Integer::new(value, ty).word,
            Node::MaxSize => Integer::new(array_size?.into(), ty).word,
            Node::Convert(value) => operand(value)?.convert(ty),
            Node::Unary(operator, value) => operand(value)?.unary(operator),
            // Long chains lean left, so the right operand ends most searches sooner.
            Node::Binary(operator, left, right) => {
                let right = operand(right)?;
                operand(left)?.binary(operator, right)
            }
            Node::Partial { operation, ref hazards, .. } => {
                let node = &self[operation].node;
                let operands = node.operands();
                let last = operand(**operands.last()?)?;
                let first = if operands.len() > 1 { operand(*operands[0])? } else { last };
                if hazards.iter().any(|&hazard| befalls(hazard, node, ty, [first, last])) {
                    return None;
                }
                apply(node, ty, [first, last])
            }
            _ => return None,
        };
        Some(Integer { word, signed: ty.is_signed() })
    }

    /// A number that divides an integer expression unless its arithmetic wraps.
    #[doc(hidden)]
    pub fn divisor(&self, expression: Expr) -> u64 {
        match self[expression].node {
            Node::Constant(value) => value.unsigned_abs().try_into().unwrap_or(1),
            Node::Convert(value) | Node::Partial { operation: value, .. }
                if self[value].ty.is_integer() =>
            {
                self.divisor(value)
            }
            Node::Binary(BinaryOp::Multiply, left, right) => {
                self.divisor(left).checked_mul(self.divisor(right)).unwrap_or(1)
            }
            Node::Binary(BinaryOp::Add | BinaryOp::Subtract, left, right) => {
                num_integer::gcd(self.divisor(left), self.divisor(right))
            }
            _ => 1,
        }
    }

    /// Whether an integer expression is a constant that no object has for its address.
    #[doc(hidden)]
    pub fn is_reserved(&self, address: Expr) -> bool {
        let wrapped = |value| Word::from_signed(self.pointer_bits(), value).signed();
        self.fold(address, None).is_some_and(|value| wrapped(value).abs() < RESERVED.into())
    }
}

/// The result of a unary or binary operation, or of a conversion, on integers.
pub(super) fn apply(operation: &Node, ty: Type, [a, b]: [Integer; 2]) -> Word {
    match *operation {
        Node::Unary(operator, _) => a.unary(operator),
        Node::Binary(operator, ..) => a.binary(operator, b),
        _ => a.convert(ty),
    }
}
