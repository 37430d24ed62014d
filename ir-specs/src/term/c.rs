//! Terms as expressions of C over the user's variables, for other tools to read.
//!
//! Signed arithmetic that wraps in the term overflows in C, and a name may mean something else where
//! the text is put. Whoever relies on the text must have it proved.

use super::notation::{Signs, operator_sign, signs};
use super::{Node, Term, Terms};
use crate::value::Scalar;
use crate::word::Operator;

/// The most nodes in an expression, counting each use of a shared one.
const LARGEST: usize = 200;

impl Terms {
    /// `None` if `condition` is large, names what psqc has made up, or needs an operator that C lacks.
    #[doc(hidden)]
    pub fn in_c(&self, condition: Term) -> Option<String> {
        let mut writer =
            Writer { terms: self, signs: signs(self, &self.cone([condition])), room: LARGEST };
        writer.bare(condition, true)
    }
}

struct Writer<'a> {
    terms: &'a Terms,
    signs: Signs,
    room: usize,
}

impl Writer<'_> {
    /// `term` as an operand that is read as `signed`.
    fn operand(&mut self, term: Term, signed: bool) -> Option<String> {
        let (own, width) =
            (self.signs.get(&term).copied().unwrap_or(signed), self.terms.width(term));
        let text = self.bare(term, own)?;
        let is_primary =
            matches!(self.terms[term], Node::Constant(_) | Node::Variable(_) | Node::Read(..));
        let text = if is_primary { text } else { format!("({text})") };
        if own == signed || width == 1 { Some(text) } else { cast(width, signed, &text) }
    }

    /// `term` without parentheses around it. `signed` is its own sign, where it has one.
    fn bare(&mut self, term: Term, signed: bool) -> Option<String> {
        self.room = self.room.checked_sub(1)?;
        let (terms, width) = (self.terms, self.terms.width(term));
        Some(match terms[term] {
            Node::Constant(word) if width == 1 => u8::from(!word.is_zero()).to_string(),
            Node::Constant(word) => {
                Scalar::integer(width, signed).show(word) + if signed { "" } else { "u" }
            }
            Node::Variable(variable) => {
                terms[variable].declared.map(|_| terms[variable].name.clone())?
            }
            Node::Not(value) if width > 1 => {
                cast(width, signed, &format!("~{}", self.operand(value, signed)?))?
            }
            Node::Not(value) => match terms[value] {
                Node::Binary(operator @ Operator::Equal, a, b) => {
                    self.compare(operator, a, "!=", b)?
                }
                Node::Binary(operator @ (Operator::SignedLess | Operator::UnsignedLess), a, b) => {
                    self.compare(operator, b, "<=", a)?
                }
                _ => format!("!{}", self.operand(value, signed)?),
            },
            Node::Binary(operator @ Operator::Equal, a, b) => self.compare(operator, a, "==", b)?,
            Node::Binary(operator @ (Operator::SignedLess | Operator::UnsignedLess), a, b) => {
                self.compare(operator, a, "<", b)?
            }
            Node::Binary(operator, a, b) => {
                let symbol = symbol(operator, width)?;
                let text =
                    format!("{} {symbol} {}", self.operand(a, signed)?, self.operand(b, signed)?);
                // C computes in `int` what is narrower.
                if matches!(width, 8 | 16) {
                    cast(width, signed, &format!("({text})"))?
                } else {
                    text
                }
            }
            Node::Select(condition, then, otherwise) => {
                let [condition, then, otherwise] =
                    [condition, then, otherwise].map(|part| self.operand(part, signed));
                format!("{} ? {} : {}", condition?, then?, otherwise?)
            }
            Node::Extend { value, signed, .. } => {
                cast(width.next_power_of_two().max(32), signed, &self.operand(value, signed)?)?
            }
            Node::Extract { value, low: 0, .. } => {
                cast(width, signed, &self.operand(value, signed)?)?
            }
            Node::Read(array, index) => {
                let own = self.signs.get(&index).copied().unwrap_or(true);
                format!("{}[{}]", self.operand(array, signed)?, self.bare(index, own)?)
            }
            Node::Extract { .. }
            | Node::Write(..)
            | Node::Fill { .. }
            | Node::Quantified { .. } => return None,
        })
    }

    fn compare(
        &mut self,
        operator: Operator,
        left: Term,
        symbol: &str,
        right: Term,
    ) -> Option<String> {
        let own = self.signs.get(&left).or(self.signs.get(&right)).copied();
        let signed = operator_sign(operator).or(own).unwrap_or(true);
        Some(format!("{} {symbol} {}", self.operand(left, signed)?, self.operand(right, signed)?))
    }
}

fn symbol(operator: Operator, width: u32) -> Option<&'static str> {
    use Operator::*;
    Some(match operator {
        And if width == 1 => "&&",
        Or if width == 1 => "||",
        And => "&",
        Or => "|",
        Xor => "^",
        Add => "+",
        Subtract => "-",
        Multiply => "*",
        SignedDivide | UnsignedDivide => "/",
        SignedRemainder | UnsignedRemainder => "%",
        ShiftLeft => "<<",
        SignedShiftRight | UnsignedShiftRight => ">>",
        _ => return None,
    })
}

fn cast(width: u32, signed: bool, operand: &str) -> Option<String> {
    let ty = match width {
        8 if signed => "signed char",
        8 => "char",
        16 => "short",
        32 => "int",
        64 => "long long",
        _ => return None,
    };
    Some(format!("({}{ty}) {operand}", if signed { "" } else { "unsigned " }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::{FileId, Span};
    use crate::term::Variable;

    fn declare(terms: &mut Terms, name: &str, scalar: Scalar) -> Term {
        let declared = Some(Span(FileId::from_u32(0), 0, 0));
        let variable = terms.declare(Variable { name: name.into(), ty: scalar.into(), declared });
        terms.variable(variable)
    }

    #[test]
    fn signs_and_widths_become_casts() {
        let terms = &mut Terms::default();
        let (i, n) =
            (declare(terms, "i", Scalar::Signed(32)), declare(terms, "n", Scalar::Unsigned(32)));
        let is_below = terms.less(false, i, n);
        assert_eq!(terms.in_c(is_below).unwrap(), "(unsigned int) i < n");
        let c = declare(terms, "c", Scalar::Unsigned(8));
        let square = terms.binary(Operator::Multiply, c, c);
        let differs = terms.differ(c, square);
        assert_eq!(terms.in_c(differs).unwrap(), "c != ((unsigned char) (c * c))");
    }

    #[test]
    fn what_c_cannot_say_has_no_text() {
        let terms = &mut Terms::default();
        let (i, made_up) =
            (declare(terms, "i", Scalar::Signed(32)), terms.temporary("t", Scalar::Bool));
        let (overflows, made_up) =
            (terms.binary(Operator::AddOverflows, i, i), terms.variable(made_up));
        assert_eq!([terms.in_c(overflows), terms.in_c(made_up)], [None, None]);
    }
}
