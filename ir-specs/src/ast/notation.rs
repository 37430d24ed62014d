//! The symbol or word for each kind of expression of `ast`, in text and in pictures.

use super::{BinaryOp, ExprKind, Fold, Lifetime, LogicalOp, UnaryOp};
use crate::term::notation::Precedence::{self, *};

pub(super) fn operator(kind: &ExprKind) -> (&'static str, Precedence) {
    let word = match kind {
        ExprKind::Binary(operator, ..) => return binary(*operator),
        ExprKind::Logical(LogicalOp::And, ..) => return ("&&", And),
        ExprKind::Logical(LogicalOp::Or, ..) => return ("||", Or),
        ExprKind::Logical(LogicalOp::Implies, ..) => return ("->", Implies),
        ExprKind::Offset(..) => return ("+", Sum),
        ExprKind::Distance(..) => return ("-", Sum),
        ExprKind::Conditional(..) => return ("?:", Conditional),
        ExprKind::Assign { yields_old: false, .. } => return ("=", Assignment),
        ExprKind::Assign { yields_old: true, .. } => return ("<-", Assignment),
        ExprKind::Deref(_) => return ("*", Prefix),
        ExprKind::AddressOf(_) => return ("&", Prefix),
        ExprKind::Unary(UnaryOp::Negate, _) => return ("-", Prefix),
        ExprKind::Unary(UnaryOp::Complement, _) => return ("~", Prefix),
        ExprKind::Unary(UnaryOp::Not, _) => return ("!", Prefix),
        ExprKind::Convert(_) => return ("convert", Prefix),
        ExprKind::Constant(..0) => return ("constant", Prefix),
        ExprKind::Constant(_) => "constant",
        ExprKind::Float { operation, .. } => operation.name(),
        ExprKind::Reinterpret(_) => "reinterpret",
        ExprKind::MaxSize => "MAXSIZE",
        ExprKind::Arbitrary(_) => "nondet()",
        ExprKind::Variable(_) => "variable",
        ExprKind::Index(..) => "[ ]",
        ExprKind::Field(..) => ".",
        ExprKind::FunctionAddress(_) => "function",
        ExprKind::Current => "current",
        ExprKind::Call(..) => "call",
        ExprKind::Then(..) => "({ })",
        ExprKind::Allocate { lifetime: Lifetime::Heap, zeroed: false, .. } => "malloc",
        ExprKind::Allocate { lifetime: Lifetime::Heap, zeroed: true, .. } => "calloc",
        ExprKind::Allocate { lifetime: Lifetime::Frame, .. } => "alloca",
        ExprKind::Allocate { lifetime: Lifetime::Collected, .. } => "new",
        ExprKind::Allocate { lifetime: Lifetime::Separate, .. } => "new separate",
        ExprKind::Allocate { lifetime: Lifetime::Growing, .. } => "new growing",
        ExprKind::Outgrown => "outgrown",
        ExprKind::IsOf(..) => "is_of",
        ExprKind::Allocate { lifetime: Lifetime::New { is_array: false }, .. } => "operator new",
        ExprKind::Allocate { lifetime: Lifetime::New { is_array: true }, .. } => "operator new[]",
        ExprKind::Allocate { lifetime: Lifetime::ReadOnly, .. } => "read_only",
        ExprKind::Delete { is_array: false, .. } => "delete",
        ExprKind::Delete { is_array: true, .. } => "delete[]",
        ExprKind::Writable(_) => "writable",
        ExprKind::Length(_) => "length",
        ExprKind::Valid(..) => "valid",
        ExprKind::Accessible(..) => "accessible",
        ExprKind::Start(_) => "start",
        ExprKind::HavocBytes { .. } => "havoc",
        ExprKind::SameObject(..) => "same_object",
        ExprKind::Free(_) => "free",
        ExprKind::CopyBytes { are_apart: true, .. } => "memcpy",
        ExprKind::CopyBytes { .. } => "memmove",
        ExprKind::FillBytes { .. } => "memset",
        ExprKind::Result => "rv",
        ExprKind::Old(..) => "old",
        ExprKind::Quantified { fold, .. } => fold.name(),
        ExprKind::Unsupported(_) => "unsupported",
    };
    (word, Atom)
}

impl Fold {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Forall => "forall",
            Self::Exists => "exists",
            Self::Count => "count",
            Self::Sum => "sum",
        }
    }
}

pub(crate) fn binary(operator: BinaryOp) -> (&'static str, Precedence) {
    match operator {
        BinaryOp::Add => ("+", Sum),
        BinaryOp::Subtract => ("-", Sum),
        BinaryOp::Multiply => ("*", Product),
        BinaryOp::Divide => ("/", Product),
        BinaryOp::Remainder => ("%", Product),
        BinaryOp::And => ("&", BitAnd),
        BinaryOp::Or => ("|", BitOr),
        BinaryOp::Xor => ("^", BitXor),
        BinaryOp::ShiftLeft => ("<<", Shift),
        BinaryOp::ShiftRight => (">>", Shift),
        BinaryOp::Equal => ("==", Comparison),
        BinaryOp::NotEqual => ("!=", Comparison),
        BinaryOp::Less => ("<", Comparison),
        BinaryOp::LessEqual => ("<=", Comparison),
        BinaryOp::Greater => (">", Comparison),
        BinaryOp::GreaterEqual => (">=", Comparison),
    }
}
