//! Bit-vector arithmetic, defined once for constant folding and for every interpreter.

use serde::{Deserialize, Serialize};

/// The widest word.
pub const MAX_WIDTH: u32 = 128;

/// A vector of 1 to [`MAX_WIDTH`] bits. It has no sign; operators choose how to read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "(u32, u128)", into = "(u32, u128)")]
pub struct Word {
    width: u32,
    bits: u128,
}

/// The operators on two words. They are total, and agree with SMT-LIB's.
///
/// Both operands have one width, except those of `Concat`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Operator {
    And,
    Or,
    Xor,
    Add,
    Subtract,
    Multiply,
    UnsignedDivide,
    /// Truncates towards zero.
    SignedDivide,
    UnsignedRemainder,
    /// Takes the sign of the dividend.
    SignedRemainder,
    ShiftLeft,
    UnsignedShiftRight,
    SignedShiftRight,
    Equal,
    UnsignedLess,
    SignedLess,
    /// Whether the exact sum of two signed words does not fit their width.
    AddOverflows,
    SubtractOverflows,
    MultiplyOverflows,
    /// The left operand gives the high bits.
    Concat,
}

impl Operator {
    pub const ALL: [Operator; 20] = {
        use Operator::*;
        [
            And,
            Or,
            Xor,
            Add,
            Subtract,
            Multiply,
            UnsignedDivide,
            SignedDivide,
            UnsignedRemainder,
            SignedRemainder,
            ShiftLeft,
            UnsignedShiftRight,
            SignedShiftRight,
            Equal,
            UnsignedLess,
            SignedLess,
            AddOverflows,
            SubtractOverflows,
            MultiplyOverflows,
            Concat,
        ]
    };

    /// Whether the result is one bit, whatever the width of the operands.
    pub fn is_predicate(self) -> bool {
        use Operator::*;
        matches!(
            self,
            Equal
                | UnsignedLess
                | SignedLess
                | AddOverflows
                | SubtractOverflows
                | MultiplyOverflows
        )
    }

    pub fn is_commutative(self) -> bool {
        use Operator::*;
        matches!(self, And | Or | Xor | Add | Multiply | Equal | AddOverflows | MultiplyOverflows)
    }

    #[inline]
    pub fn apply(self, left: Word, right: Word) -> Word {
        let (width, a, b) = (left.width, left.bits, right.bits);
        let word = |bits: u128| Word::new(width, bits);
        let overflows = |exact: Option<i128>| {
            Word::from(exact.is_none_or(|value| Word::from_signed(width, value).signed() != value))
        };
        let shifts_all_out = b >= u128::from(width);
        match self {
            Self::And => word(a & b),
            Self::Or => word(a | b),
            Self::Xor => word(a ^ b),
            Self::Add => word(a.wrapping_add(b)),
            Self::Subtract => word(a.wrapping_sub(b)),
            Self::Multiply => word(a.wrapping_mul(b)),
            Self::UnsignedDivide => word(a.checked_div(b).unwrap_or(u128::MAX)),
            Self::UnsignedRemainder => word(a.checked_rem(b).unwrap_or(a)),
            Self::SignedDivide if b == 0 => word(if left.signed() < 0 { 1 } else { u128::MAX }),
            Self::SignedDivide => word(left.signed().wrapping_div(right.signed()) as u128),
            Self::SignedRemainder if b == 0 => left,
            Self::SignedRemainder => word(left.signed().wrapping_rem(right.signed()) as u128),
            Self::ShiftLeft | Self::UnsignedShiftRight if shifts_all_out => word(0),
            Self::ShiftLeft => word(a << b),
            Self::UnsignedShiftRight => word(a >> b),
            Self::SignedShiftRight => word((left.signed() >> b.min(127)) as u128),
            Self::Equal => Word::from(a == b),
            Self::UnsignedLess => Word::from(a < b),
            Self::SignedLess => Word::from(left.signed() < right.signed()),
            Self::AddOverflows => overflows(left.signed().checked_add(right.signed())),
            Self::SubtractOverflows => overflows(left.signed().checked_sub(right.signed())),
            Self::MultiplyOverflows => overflows(left.signed().checked_mul(right.signed())),
            Self::Concat => Word::new(width + right.width, a << right.width | b),
        }
    }
}

impl Word {
    /// The low `width` bits of `bits`.
    #[inline]
    pub fn new(width: u32, bits: u128) -> Self {
        debug_assert!((1..=MAX_WIDTH).contains(&width));
        Self { width, bits: bits & (u128::MAX >> (MAX_WIDTH - width)) }
    }

    pub fn from_signed(width: u32, value: i128) -> Self {
        Self::new(width, value as u128)
    }

    pub fn zero(width: u32) -> Self {
        Self::new(width, 0)
    }

    pub fn signed_min(width: u32) -> Self {
        Self::new(width, 1 << (width - 1))
    }

    pub fn signed_max(width: u32) -> Self {
        !Self::signed_min(width)
    }

    pub fn width(self) -> u32 {
        self.width
    }

    pub fn unsigned(self) -> u128 {
        self.bits
    }

    #[inline]
    pub fn signed(self) -> i128 {
        let spare = MAX_WIDTH - self.width;
        (self.bits << spare) as i128 >> spare
    }

    pub fn is_zero(self) -> bool {
        self.bits == 0
    }

    pub fn is_all_ones(self) -> bool {
        (!self).is_zero()
    }

    pub fn bit(self, position: u32) -> bool {
        self.bits >> position & 1 == 1
    }

    /// Truncates or extends to `width`.
    pub fn resize(self, width: u32, signed: bool) -> Self {
        Self::new(width, if signed { self.signed() as u128 } else { self.bits })
    }

    pub fn extract(self, low: u32, width: u32) -> Self {
        Self::new(width, self.bits >> low)
    }
}

impl std::ops::Not for Word {
    type Output = Word;

    fn not(self) -> Word {
        Word::new(self.width, !self.bits)
    }
}

impl From<bool> for Word {
    fn from(truth: bool) -> Self {
        Self { width: 1, bits: truth.into() }
    }
}

impl From<Word> for (u32, u128) {
    fn from(word: Word) -> Self {
        (word.width, word.bits)
    }
}

impl TryFrom<(u32, u128)> for Word {
    type Error = String;

    fn try_from((width, bits): (u32, u128)) -> Result<Self, String> {
        if (1..=MAX_WIDTH).contains(&width) && Word::new(width, bits).bits == bits {
            Ok(Self { width, bits })
        } else {
            Err(format!("{bits} is not a word of {width} bits"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn signed(operator: Operator, left: i128, right: i128) -> i128 {
        operator.apply(Word::from_signed(8, left), Word::from_signed(8, right)).signed()
    }

    #[test]
    fn operators_agree_with_the_machine_on_every_byte() {
        for (a, b) in (i8::MIN..=i8::MAX).flat_map(|a| (i8::MIN..=i8::MAX).map(move |b| (a, b))) {
            let result = |operator| signed(operator, a.into(), b.into()) as i8;
            assert_eq!(result(Operator::Multiply), a.wrapping_mul(b));
            assert_eq!(result(Operator::AddOverflows) != 0, a.checked_add(b).is_none());
            assert_eq!(result(Operator::SubtractOverflows) != 0, a.checked_sub(b).is_none());
            assert_eq!(result(Operator::MultiplyOverflows) != 0, a.checked_mul(b).is_none());
            assert_eq!(result(Operator::ShiftLeft), a.unbounded_shl((b as u8).into()));
            assert_eq!(result(Operator::SignedShiftRight), a.unbounded_shr((b as u8).into()));
            if b != 0 {
                assert_eq!(result(Operator::SignedDivide), a.wrapping_div(b));
                assert_eq!(result(Operator::SignedRemainder), a.wrapping_rem(b));
                assert_eq!(result(Operator::UnsignedDivide) as u8, a as u8 / b as u8);
            }
        }
    }

    #[test]
    fn division_by_zero_follows_smt_lib() {
        assert_eq!(signed(Operator::UnsignedDivide, 7, 0), -1);
        assert_eq!(signed(Operator::SignedDivide, -7, 0), 1);
        assert_eq!(signed(Operator::SignedRemainder, -7, 0), -7);
    }
}
