//! IEEE 754 floating point, defined once for constant folding and for the interpreter of `mir`.
//!
//! A number is the word of its bits. Where the standard leaves the bits of a NaN open, they are those
//! of x86-64: the first NaN among the operands, made quiet, or else the quiet one with only its sign set.

mod format;
mod function;
mod text;

pub use format::Format;
pub use function::Function;

use crate::ast::BinaryOp;
use crate::value::Scalar;
use crate::word::Word;
use format::with_type;
use rustc_apfloat::{Float, FloatConvert, Round, ieee::Quad};
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;

/// The operands have one type, and so has the result unless that is stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Operation {
    /// A sum, a difference, a product, a quotient, the remainder of a quotient that is truncated, or a
    /// comparison. That gives a truth value, and of a NaN only `!=` holds.
    Binary(BinaryOp),
    SquareRoot,
    /// `a * b + c`, rounded once. Not for 80 bits.
    MultiplyAdd,
    /// Rounds to a whole number.
    Round,
    /// To or from an integer, or to another format. An integer is truncated and saturates, and a NaN
    /// gives zero.
    Convert,
    /// It takes no rounding mode.
    Library(Function),
}

/// A rounding mode is given at run time as its position here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Rounding {
    /// With ties to even.
    #[default]
    Nearest,
    Down,
    Up,
    TowardZero,
    NearestAway,
}

impl Rounding {
    pub const ALL: [Self; 5] =
        [Self::Nearest, Self::Down, Self::Up, Self::TowardZero, Self::NearestAway];

    /// A number that is no mode's position stands for the default.
    pub fn at(position: i128) -> Self {
        usize::try_from(position).ok().and_then(|at| Self::ALL.get(at).copied()).unwrap_or_default()
    }

    fn mode(self) -> Round {
        match self {
            Self::Nearest => Round::NearestTiesToEven,
            Self::Down => Round::TowardNegative,
            Self::Up => Round::TowardPositive,
            Self::TowardZero => Round::TowardZero,
            Self::NearestAway => Round::NearestTiesToAway,
        }
    }
}

impl Operation {
    pub fn name(self) -> &'static str {
        match self {
            Self::Binary(BinaryOp::Add) => "fadd",
            Self::Binary(BinaryOp::Subtract) => "fsub",
            Self::Binary(BinaryOp::Multiply) => "fmul",
            Self::Binary(BinaryOp::Divide) => "fdiv",
            Self::Binary(BinaryOp::Equal) => "feq",
            Self::Binary(BinaryOp::NotEqual) => "fne",
            Self::Binary(BinaryOp::Less) => "flt",
            Self::Binary(BinaryOp::LessEqual) => "fle",
            Self::Binary(BinaryOp::Greater) => "fgt",
            Self::Binary(BinaryOp::GreaterEqual) => "fge",
            Self::Binary(_) => "frem",
            Self::SquareRoot => "fsqrt",
            Self::MultiplyAdd => "fma",
            Self::Round => "fround",
            Self::Convert => "fconvert",
            Self::Library(function) => function.name(),
        }
    }

    /// Whether it takes `operands` and gives a `result`.
    pub fn fits(self, operands: &[Scalar], result: Scalar) -> bool {
        use BinaryOp::{Add, Divide, Multiply, Remainder, Subtract};
        let is_float = |scalar: Scalar| scalar.format().is_some();
        match (self, operands) {
            (Self::Library(function), _) => function.fits(operands, result),
            (Self::Convert, &[from]) => {
                (is_float(from) || is_float(result)) && result != Scalar::Bool
            }
            (Self::Binary(operator), &[a, b]) if operator.is_comparison() => {
                is_float(a) && a == b && result == Scalar::Bool
            }
            (Self::Binary(Add | Subtract | Multiply | Divide | Remainder), [_, _])
            | (Self::SquareRoot | Self::Round, [_])
            | (Self::MultiplyAdd, [_, _, _]) => {
                is_float(result)
                    && operands.iter().all(|&operand| operand == result)
                    && (self != Self::MultiplyAdd || result.width() <= 64)
            }
            _ => false,
        }
    }

    /// The `result` for `operands` of the type `from`. The types must [fit](Self::fits).
    pub fn apply(
        self,
        from: Scalar,
        operands: &[Word],
        result: Scalar,
        rounding: Rounding,
    ) -> Word {
        if let (Self::Library(function), Some(format)) = (self, result.format()) {
            return function.apply(operands, format);
        }
        let Some(format) = from.format() else {
            let to = result.format().expect("one side is floating");
            return to.nearest_to(
                operands[0].resize(128, from.is_signed()),
                from.is_signed(),
                rounding,
            );
        };
        let nan = operands.iter().copied().find(|&operand| format.is_nan(operand));
        match (self, nan, result.format()) {
            (Self::Binary(operator), Some(_), None) => (operator == BinaryOp::NotEqual).into(),
            (_, Some(_), None) => Word::zero(result.width()),
            (_, Some(nan), Some(to)) => to.quiet_nan(format, nan),
            _ => with_type!(format, |T| self.on_numbers::<T>(
                format,
                operands,
                result,
                rounding.mode()
            )),
        }
    }

    fn on_numbers<T>(self, format: Format, operands: &[Word], result: Scalar, mode: Round) -> Word
    where
        T: Float + FloatConvert<Quad>,
    {
        let at = |position: usize| T::from_bits(format.canonical(operands[position]).unsigned());
        let value = match self {
            Self::Binary(operator) if operator.is_comparison() => {
                let order = at(0).partial_cmp(&at(1)).unwrap_or(Ordering::Equal);
                return (operator.apply(order as i128, 0) == Some(1)).into();
            }
            Self::Binary(BinaryOp::Add) => at(0).add_r(at(1), mode).value,
            Self::Binary(BinaryOp::Subtract) => at(0).sub_r(at(1), mode).value,
            Self::Binary(BinaryOp::Multiply) => at(0).mul_r(at(1), mode).value,
            Self::Binary(BinaryOp::Divide) => at(0).div_r(at(1), mode).value,
            Self::Binary(_) => at(0).c_fmod(at(1)).value,
            Self::SquareRoot => square_root(at(0), mode),
            Self::MultiplyAdd => at(0).mul_add_r(at(1), at(2), mode).value,
            Self::Round => at(0).round_to_integral(mode).value,
            Self::Library(_) => unreachable!("it has been applied"),
            Self::Convert => return converted(at(0).convert(&mut false).value, result, mode),
        };
        if value.is_nan() {
            format.default_nan()
        } else {
            Word::new(format.width(), value.to_bits())
        }
    }
}

fn converted(value: Quad, to: Scalar, mode: Round) -> Word {
    let (width, is_exact) = (to.width() as usize, &mut false);
    let bits = match to.format() {
        Some(format) => with_type!(format, |T| {
            FloatConvert::<T>::convert_r(value, mode, is_exact).value.to_bits()
        }),
        None if to.is_signed() => value.to_i128_r(width, Round::TowardZero, is_exact).value as u128,
        None => value.to_u128_r(width, Round::TowardZero, is_exact).value,
    };
    Word::new(to.width(), bits)
}

/// Digit by digit, with two more than the result has, and a last that says whether there are others.
fn square_root<T: Float>(value: T, mode: Round) -> T {
    if value.is_zero() || value == T::INFINITY {
        return value;
    } else if value.is_negative() {
        return T::NAN;
    }
    let (precision, exponent) = (T::PRECISION as i32, value.ilogb());
    let significand = value.scalbn(precision - 1 - exponent).to_u128(128).value;
    let mut digits = significand << (127 - precision + (exponent & 1));
    let (mut root, mut rest) = (0u128, 0u128);
    for _ in 0..precision + 2 {
        (rest, digits) = (rest << 2 | digits >> 126, digits << 2);
        let fits = rest > root << 2;
        (rest, root) =
            (if fits { rest - (root << 2 | 1) } else { rest }, root << 1 | u128::from(fits));
    }
    let rounded = T::from_u128_r(root << 1 | u128::from(rest != 0), mode).value;
    rounded.scalbn((exponent >> 1) - precision - 2)
}
