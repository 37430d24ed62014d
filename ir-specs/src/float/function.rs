//! The functions of a library that no circuit computes. A model guesses their results within bounds,
//! and a run that is replayed takes them from this machine's library.

use super::Format;
use crate::value::Scalar;
use crate::word::Word;
use serde::{Deserialize, Serialize};

macro_rules! functions {
    ($($variant:ident $name:literal $method:ident($($second:ident)?),)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Function {
            $($variant,)*
            /// The number nearest to a numeral. Its operands are 64-bit integers: the first digits;
            /// the digit 1 and then any others; the exponent; and the radix. That is 10, or else 16
            /// with an exponent of 2.
            Numeral,
        }

        impl Function {
            /// With their names in math.h.
            pub const ELEMENTARY: &[Self] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                    Self::Numeral => "numeral",
                }
            }

            pub fn arity(self) -> usize {
                match self {
                    $(Self::$variant => ["x", $(stringify!($second))?].len(),)*
                    Self::Numeral => 4,
                }
            }

            /// The result in `format`. The types must [fit](Self::fits).
            pub fn apply(self, operands: &[Word], format: Format) -> Word {
                let single = |at: usize| f32::from_bits(operands[at].unsigned() as u32);
                let double = |at: usize| f64::from_bits(operands[at].unsigned() as u64);
                let bits: u64 = match (self, format.width()) {
                    $((Self::$variant, 32) => single(0).$method($({ let $second = 1; single($second) })?).to_bits().into(),
                    (Self::$variant, _) => double(0).$method($({ let $second = 1; double($second) })?).to_bits(),)*
                    (Self::Numeral, _) => return numeral(operands, format),
                };
                Word::new(format.width(), bits.into())
            }
        }
    };
}

functions! {
    Acos "acos" acos(), Asin "asin" asin(), Atan "atan" atan(), Atan2 "atan2" atan2(y),
    Cbrt "cbrt" cbrt(), Cos "cos" cos(), Cosh "cosh" cosh(), Exp "exp" exp(), Exp2 "exp2" exp2(),
    Expm1 "expm1" exp_m1(), Hypot "hypot" hypot(y), Log "log" ln(), Log10 "log10" log10(),
    Log1p "log1p" ln_1p(), Log2 "log2" log2(), Pow "pow" powf(y), Sin "sin" sin(),
    Sinh "sinh" sinh(), Tan "tan" tan(), Tanh "tanh" tanh(),
}

impl Function {
    /// How far, in units in the last place, another library's result is taken to lie from this one's.
    pub const TOLERANCE: u32 = 16;

    pub fn named(name: &str) -> Option<Self> {
        Self::ELEMENTARY.iter().copied().find(|function| function.name() == name)
    }

    /// Whether it takes `operands` and gives a `result`.
    pub fn fits(self, operands: &[Scalar], result: Scalar) -> bool {
        let operand = if self == Self::Numeral { Scalar::Signed(64) } else { result };
        matches!(result, Scalar::Float(32 | 64)) && operands == vec![operand; self.arity()]
    }
}

fn numeral(operands: &[Word], format: Format) -> Word {
    let [first, others] = [0, 1].map(|at| operands[at].unsigned());
    let exponent = operands[2].signed().clamp(-9999, 9999);
    let text = match operands[3].unsigned() {
        16 => format!("0x{first:x}{}p{exponent}", &format!("{others:x}")[1..]),
        _ => format!("{first}{}e{exponent}", &others.to_string()[1..]),
    };
    format.parse(&text).expect("it is a numeral")
}
