//! The expressions of `ast`.

use super::ExprId;
use super::{FunctionId, SnapshotId, StmtId, TypeId, VariableId};
use crate::float::Operation;
use crate::source::Span;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: TypeId,
    pub span: Span,
}

/// `Variable`, `Index`, `Field` and `Deref` are places. A place that stands as a value is read,
/// and a record is copied. An array is a value only as an argument.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ExprKind {
    /// An integer, a truth value (0 or 1), the bits of a `Float`, or the null pointer (0). Lowering
    /// refuses a `Word` that does not fit the width.
    Constant(i128),
    /// `MAXSIZE`, of any integer type.
    MaxSize,
    /// A fresh arbitrary scalar, with the name that counterexamples give it.
    Arbitrary(String),

    Variable(VariableId),
    /// An element of an array place, at an index of any integer type. The index is checked against
    /// the array's own length, except directly under `AddressOf`, which may point past the end.
    Index(ExprId, ExprId),
    /// A field of a record, by its position.
    Field(ExprId, u32),
    Deref(ExprId),

    /// The address of a place. Its type may point to the place's first part, as when an array
    /// decays.
    AddressOf(ExprId),
    FunctionAddress(FunctionId),
    /// A pointer moved by an integer number of what it points to, or of bytes for `void`.
    Offset(ExprId, ExprId),
    /// How many elements the first pointer lies past the second.
    Distance(ExprId, ExprId),

    Unary(UnaryOp, ExprId),
    /// The operands have one type, except that a shift count has its own. `Bool` has only the
    /// bitwise operators and equality; pointers have only comparisons.
    Binary(BinaryOp, ExprId, ExprId),
    /// Evaluates its right operand only if needed.
    Logical(LogicalOp, ExprId, ExprId),
    Conditional(ExprId, ExprId, ExprId),
    /// A scalar as another, or anything as `Void`. To `Bool` it tests against zero. Between
    /// integers it wraps, except that an `Exact` that does not fit fails an overflow check.
    Convert(ExprId),
    /// Rounds to nearest, unless an integer gives the [mode](crate::float::Rounding). Outside Java, a
    /// conversion to an integer that does not fit fails an overflow check.
    Float {
        operation: Operation,
        operands: Vec<ExprId>,
        rounding: Option<ExprId>,
    },
    /// The bits of a `Float` as an integer, or the low bits of an integer as a `Float`.
    Reinterpret(ExprId),

    /// Evaluates the operands of the place, then the value, then stores it and yields what the place
    /// now holds. Inside `value`, `Current` is what the place held before `value` began.
    Assign {
        place: ExprId,
        value: ExprId,
        yields_old: bool,
    },
    /// See `Assign`; the nearest one counts.
    Current,
    /// The arguments have the types of the parameters, apart from open lengths, and there are as
    /// many. A front end evaluates variadic arguments itself.
    Call(Callee, Vec<ExprId>),
    /// Runs statements, which may jump away, and then yields a value, or `Void`.
    Then(Vec<StmtId>, Option<ExprId>),

    /// A pointer to a new object of `count` times what the pointer's type points to, or of `count`
    /// bytes for `void`. It never fails. `count` is an integer that is not negative.
    Allocate {
        count: ExprId,
        zeroed: bool,
        lifetime: Lifetime,
    },
    /// The `count` with which the object under a pointer was allocated; in C and C++, its bytes.
    Length(ExprId),
    /// Whether so many elements from the pointer on, at least one, lie in a living object.
    Valid(ExprId, ExprId),
    /// Likewise for so many bytes, which may be none.
    Accessible(ExprId, ExprId),
    /// The start of the object that a pointer leads into, or null if there is none.
    Start(ExprId),
    /// False just if the pointer leads into an object that must not be written.
    Writable(ExprId),
    /// Whether the pointer leads into an object that was allocated or declared as one or more of
    /// this type.
    IsOf(ExprId, TypeId),
    /// Whether two pointers lead into one object.
    SameObject(ExprId, ExprId),
    /// `free`, of type `Void`.
    Free(ExprId),
    /// `delete` or `delete[]` after the destructors, of type `Void`.
    Delete {
        pointer: ExprId,
        is_array: bool,
    },
    /// `memmove` or `memcpy`, of type `Void`.
    CopyBytes {
        to: ExprId,
        from: ExprId,
        bytes: ExprId,
        /// Whether the two ranges must not overlap.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        are_apart: bool,
    },
    /// `memset`, of type `Void`. The low 8 bits of the integer `value` count.
    FillBytes {
        to: ExprId,
        value: ExprId,
        bytes: ExprId,
    },
    /// Writes so many arbitrary bytes, or else over the whole object. Of type `Void`.
    HavocBytes {
        to: ExprId,
        bytes: Option<ExprId>,
    },

    /// Ends the run at the model's limit on the length of objects, since one that is
    /// [growing](Lifetime::Growing) is full. Of type `Void`.
    Outgrown,

    /// `rv`, in a postcondition.
    Result,
    /// What the expression gives in the state of the snapshot. Quantified indexes keep their
    /// present values.
    Old(SnapshotId, ExprId),
    /// `index`, `low` and `high` have one signed integer type. `forall` and `exists` stop at the first
    /// index that decides them. `count` and `sum`, and the body of `sum`, are `Exact`.
    Quantified {
        fold: Fold,
        index: VariableId,
        low: ExprId,
        high: ExprId,
        body: ExprId,
    },

    /// A construct that psqc does not model, by its name ("complex numbers"). It has any type and
    /// can stand for a place. The program is refused if a run can evaluate it.
    Unsupported(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Callee {
    Function(FunctionId),
    Pointer(ExprId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Lifetime {
    /// Until `Free`.
    Heap,
    /// Until a `Delete` of the same form.
    New { is_array: bool },
    /// Until the function returns, as with `alloca`.
    Frame,
    /// Likewise, for an entry's argument that only its launcher may write.
    ReadOnly,
    /// For ever, as in Java. All records of one type are stored together.
    Collected,
    /// Likewise, but stored apart from what other expressions allocate, and left out of traces.
    Separate,
    /// Likewise, for an array that the model may make shorter than its count. The program watches
    /// its `Length`.
    Growing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fold {
    Forall,
    Exists,
    Count,
    Sum,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum UnaryOp {
    Negate,
    /// `~` on an integer.
    Complement,
    /// `!` on a `Bool`.
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum LogicalOp {
    And,
    Or,
    Implies,
}

/// The type of the left operand says whether an operator is signed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl BinaryOp {
    pub fn is_comparison(self) -> bool {
        use BinaryOp::*;
        matches!(self, Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual)
    }

    /// The result on integers that never wrap, unless it is undefined or too large.
    pub fn apply(self, left: i128, right: i128) -> Option<i128> {
        Some(match self {
            Self::Add => left.checked_add(right)?,
            Self::Subtract => left.checked_sub(right)?,
            Self::Multiply => left.checked_mul(right)?,
            Self::Divide => left.checked_div(right)?,
            Self::Remainder => left.checked_rem(right)?,
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
            Self::ShiftLeft => left.checked_mul(2_i128.checked_pow(right.try_into().ok()?)?)?,
            Self::ShiftRight => left.checked_shr(right.try_into().ok()?)?,
            Self::Equal => (left == right).into(),
            Self::NotEqual => (left != right).into(),
            Self::Less => (left < right).into(),
            Self::LessEqual => (left <= right).into(),
            Self::Greater => (left > right).into(),
            Self::GreaterEqual => (left >= right).into(),
        })
    }

    pub fn is_shift(self) -> bool {
        matches!(self, Self::ShiftLeft | Self::ShiftRight)
    }
}

impl ExprKind {
    pub fn is_place(&self) -> bool {
        matches!(
            self,
            Self::Variable(_)
                | Self::Index(..)
                | Self::Field(..)
                | Self::Deref(_)
                | Self::Unsupported(_)
        )
    }
}
