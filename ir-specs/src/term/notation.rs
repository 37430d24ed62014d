//! How one node of a term is written: C's operators, with what the simplifier took away put back.
//!
//! An operator that reads its operands as unsigned carries a `u`, as in `<u`. A cast names the
//! width that a word is extended or cut to; that of an array index is left out.

use super::{Node, Term, Terms, Var};
use crate::value::Scalar;
use crate::word::{Operator, Word};
use rustc_hash::FxHashMap;

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    Assignment,
    Conditional,
    Implies,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Comparison,
    Shift,
    Sum,
    Product,
    Prefix,
    Atom,
}

pub(super) struct Notation {
    pub(super) precedence: Precedence,
    pub(super) pieces: Vec<Piece>,
}

pub(super) enum Piece {
    Text(String),
    Name(Var),
    /// In parentheses if it binds less tightly than `precedence`.
    Operand {
        term: Term,
        precedence: Precedence,
        signed: bool,
    },
}

/// Whether the programmer thinks of each term as signed. Constants have no entry.
pub(super) type Signs = FxHashMap<Term, bool>;

impl Precedence {
    /// What the right operand of an operator that groups to the left must have.
    pub(crate) fn tighter(self) -> Self {
        use Precedence::*;
        match self {
            Assignment => Conditional,
            Conditional => Implies,
            Implies => Or,
            Or => And,
            And => BitOr,
            BitOr => BitXor,
            BitXor => BitAnd,
            BitAnd => Comparison,
            Comparison => Shift,
            Shift => Sum,
            Sum => Product,
            Product => Prefix,
            Prefix | Atom => Atom,
        }
    }
}

/// The signs of the terms of a cone, from the types of their variables.
pub(super) fn signs(terms: &Terms, cone: &[Term]) -> Signs {
    let mut signs = Signs::default();
    for &term in cone {
        let of = |operand: Term| signs.get(&operand).copied();
        let sign = match terms[term] {
            Node::Constant(_) => None,
            Node::Variable(variable) => Some(terms[variable].ty.scalar.is_signed()),
            Node::Extend { signed, .. } => Some(signed),
            Node::Binary(operator, a, b) => operator_sign(operator).or(of(a)).or(of(b)),
            Node::Select(_, a, b) => of(a).or(of(b)),
            Node::Not(value)
            | Node::Extract { value, .. }
            | Node::Fill { value, .. }
            | Node::Read(value, _)
            | Node::Write(value, ..)
            | Node::Quantified { body: value, .. } => of(value),
        };
        signs.extend(sign.map(|sign| (term, sign)));
    }
    signs
}

/// The notation of `term`, whose value is read as `signed`.
pub(super) fn notation(terms: &Terms, signs: &Signs, term: Term, signed: bool) -> Notation {
    use Precedence::*;
    let operand = |term, precedence| Piece::Operand { term, precedence, signed };
    let alone = |term| Piece::Operand { term, precedence: Conditional, signed: true };
    let index = |index: Term| match terms[index] {
        Node::Extend { value, signed, .. } => {
            Piece::Operand { term: value, precedence: Conditional, signed }
        }
        Node::Extract { value, low: 0, .. } => alone(value),
        _ => Piece::Operand { term: index, precedence: Conditional, signed: false },
    };
    let cast = |width: u32, signed: bool| format!("({})", Scalar::integer(width, signed));
    let (precedence, pieces) = match terms[term] {
        Node::Constant(word) => return constant(word, signed),
        Node::Variable(variable) => (Atom, vec![Piece::Name(variable)]),
        Node::Not(value) => match terms[value] {
            Node::Binary(Operator::Equal, a, b) => return compare(signs, None, a, "!=", b),
            Node::Binary(Operator::SignedLess, a, b) => {
                return compare(signs, Some(true), b, "<=", a);
            }
            Node::Binary(Operator::UnsignedLess, a, b) => {
                return compare(signs, Some(false), b, "<=u", a);
            }
            _ if terms.width(value) == 1 => (Prefix, vec![text("!"), operand(value, Prefix)]),
            _ => (Prefix, vec![text("~"), operand(value, Prefix)]),
        },
        Node::Binary(operator, a, b) => return binary(terms, signs, operator, a, b, signed),
        Node::Select(condition, then, otherwise) => {
            let (condition, then) = (operand(condition, Implies), operand(then, Implies));
            let otherwise = operand(otherwise, Conditional);
            (Conditional, vec![condition, text(" ? "), then, text(" : "), otherwise])
        }
        Node::Extend { value, width, signed } => {
            let mut casts = cast(width, signed);
            if signs.get(&value).is_some_and(|&own| own != signed) {
                casts += &cast(terms.width(value), signed);
            }
            (Prefix, vec![text(casts), Piece::Operand { term: value, precedence: Prefix, signed }])
        }
        Node::Extract { value, low: 0, width } if width > 1 => {
            (Prefix, vec![text(cast(width, signed)), operand(value, Prefix)])
        }
        Node::Extract { value, low, width } => {
            (Atom, vec![operand(value, Atom), text(format!("[{}:{low}]", low + width - 1))])
        }
        Node::Read(array, at) => {
            (Atom, vec![operand(array, Atom), text("["), index(at), text("]")])
        }
        Node::Write(array, at, value) => {
            let (array, value) = (operand(array, Atom), operand(value, Conditional));
            (Atom, vec![array, text("["), index(at), text(" := "), value, text("]")])
        }
        Node::Fill { value, .. } => {
            (Atom, vec![text("{"), operand(value, Conditional), text(", ...}")])
        }
        Node::Quantified { quantifier, index, low, high, body } => {
            let mut pieces = vec![text(quantifier.name()), text(" ("), Piece::Name(index)];
            pieces.extend([text(") ["), alone(low), text(" .. "), alone(high), text("] { ")]);
            pieces.extend([operand(body, Conditional), text(" }")]);
            (Atom, pieces)
        }
    };
    Notation { precedence, pieces }
}

fn binary(
    terms: &Terms,
    signs: &Signs,
    operator: Operator,
    left: Term,
    right: Term,
    signed: bool,
) -> Notation {
    use Precedence::*;
    let signed = operator_sign(operator).unwrap_or(signed);
    let operand = |term, precedence| Piece::Operand { term, precedence, signed };
    let is_truth = terms.width(left) == 1;
    let (symbol, precedence) = match operator {
        Operator::Equal => return compare(signs, None, left, "==", right),
        Operator::SignedLess | Operator::UnsignedLess => {
            let (less, greater) = if signed { ("<", ">") } else { ("<u", ">u") };
            return match terms.as_constant(left) {
                Some(_) => compare(signs, Some(signed), right, greater, left),
                None => compare(signs, Some(signed), left, less, right),
            };
        }
        Operator::Subtract if terms.as_constant(left).is_some_and(Word::is_zero) => {
            return Notation { precedence: Prefix, pieces: vec![text("-"), operand(right, Atom)] };
        }
        Operator::Add
            if let Some(offset) = terms.as_constant(right)
                && offset.signed() < 0
                && offset != Word::signed_min(offset.width()) =>
        {
            let pieces = vec![operand(left, Sum), text(format!(" - {}", -offset.signed()))];
            return Notation { precedence: Sum, pieces };
        }
        Operator::Concat => {
            let [high, low] = [left, right].map(|term| Piece::Operand {
                term,
                precedence: Conditional,
                signed: false,
            });
            let pieces = vec![text("concat("), high, text(", "), low, text(")")];
            return Notation { precedence: Atom, pieces };
        }
        Operator::And if is_truth => ("&&", And),
        Operator::Or if is_truth => ("||", Or),
        Operator::And => ("&", BitAnd),
        Operator::Or => ("|", BitOr),
        Operator::Xor => ("^", BitXor),
        Operator::Add | Operator::AddOverflows => ("+", Sum),
        Operator::Subtract | Operator::SubtractOverflows => ("-", Sum),
        Operator::Multiply | Operator::MultiplyOverflows => ("*", Product),
        Operator::SignedDivide => ("/", Product),
        Operator::UnsignedDivide => ("/u", Product),
        Operator::SignedRemainder => ("%", Product),
        Operator::UnsignedRemainder => ("%u", Product),
        Operator::ShiftLeft => ("<<", Shift),
        Operator::SignedShiftRight => (">>", Shift),
        Operator::UnsignedShiftRight => (">>u", Shift),
    };
    let associates = matches!(operator, Operator::And | Operator::Or | Operator::Xor);
    let right = operand(right, if associates { precedence } else { precedence.tighter() });
    let mut pieces = vec![operand(left, precedence), text(format!(" {symbol} ")), right];
    if operator.is_predicate() {
        pieces.insert(0, text("overflows("));
        pieces.push(text(")"));
        return Notation { precedence: Atom, pieces };
    }
    Notation { precedence, pieces }
}

/// Without `signed`, a constant takes the sign of the other side.
fn compare(signs: &Signs, signed: Option<bool>, left: Term, symbol: &str, right: Term) -> Notation {
    let signed = signed.or(signs.get(&left).or(signs.get(&right)).copied()).unwrap_or(true);
    let side = |term| Piece::Operand { term, precedence: Precedence::Shift, signed };
    let pieces = vec![side(left), text(format!(" {symbol} ")), side(right)];
    Notation { precedence: Precedence::Comparison, pieces }
}

fn constant(word: Word, signed: bool) -> Notation {
    let scalar =
        if word.width() == 1 { Scalar::Bool } else { Scalar::integer(word.width(), signed) };
    let digits = scalar.show(word);
    let precedence = if digits.starts_with('-') { Precedence::Prefix } else { Precedence::Atom };
    Notation { precedence, pieces: vec![text(digits)] }
}

/// How an operator reads its operands, where that matters.
pub(super) fn operator_sign(operator: Operator) -> Option<bool> {
    use Operator::*;
    match operator {
        SignedDivide | SignedRemainder | SignedShiftRight | SignedLess | AddOverflows
        | SubtractOverflows | MultiplyOverflows => Some(true),
        UnsignedDivide | UnsignedRemainder | UnsignedShiftRight | UnsignedLess => Some(false),
        And | Or | Xor | Add | Subtract | Multiply | ShiftLeft | Equal | Concat => None,
    }
}

fn text(text: impl Into<String>) -> Piece {
    Piece::Text(text.into())
}
