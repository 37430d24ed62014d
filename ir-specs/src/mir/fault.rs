//! The ways in which an operation can be undefined, and the check that each one fails.

use super::{BinaryOp, ClauseKind, Node, Program, SiteId};
use crate::origin::{Check, CheckKind, Event};
use crate::source::Span;
use serde::{Deserialize, Serialize};

/// What a [`Node::Partial`] must be guarded against, in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Hazard {
    /// It leaves the result undefined.
    ZeroDivisor,
    /// It leaves the result undefined. A count is below the width of a machine integer.
    ShiftCount,
    NegativeShift,
    /// The result wraps.
    Overflow,
}

#[derive(Clone, Copy, Debug)]
pub enum Fault<'a> {
    /// Of this operation.
    Hazard(Hazard, &'a Node),
    /// Into the array with this text.
    Index(Span),
    NoObject,
    DeadObject,
    ReadOnly,
    OutsideObject,
    /// Of the source and the target of a `memcpy`.
    Overlap,
    NoBlock,
    DeadBlock,
    ForeignBlock,
    Leak(SiteId),
    Clause(ClauseKind),
}

impl Hazard {
    pub fn kind(self) -> CheckKind {
        match self {
            Self::ZeroDivisor => CheckKind::DivZero,
            Self::ShiftCount | Self::NegativeShift => CheckKind::Shift,
            Self::Overflow => CheckKind::Overflow,
        }
    }

    #[doc(hidden)]
    pub fn leaves_undefined(self) -> bool {
        matches!(self, Self::ZeroDivisor | Self::ShiftCount)
    }
}

impl Fault<'_> {
    pub fn kind(self) -> CheckKind {
        match self {
            Self::Hazard(hazard, _) => hazard.kind(),
            Self::Index(_) | Self::OutsideObject => CheckKind::Bounds,
            Self::NoObject
            | Self::DeadObject
            | Self::ReadOnly
            | Self::ForeignBlock
            | Self::Overlap
            | Self::NoBlock
            | Self::DeadBlock => CheckKind::Pointer,
            Self::Leak(_) => CheckKind::Leak,
            Self::Clause(ClauseKind::Requires) => CheckKind::Pre,
            Self::Clause(ClauseKind::Ensures) => CheckKind::Post,
            Self::Clause(ClauseKind::Invariant) => CheckKind::Invariant,
        }
    }

    /// The check that a run fails by this fault at `span`, unless that kind of check is off.
    pub fn check(self, program: &Program, span: Span) -> Option<Check> {
        if !program.checks.contains(&self.kind()) {
            return None;
        }
        let message = match self {
            Self::Hazard(Hazard::ZeroDivisor, _) => "the divisor is zero",
            Self::Hazard(Hazard::ShiftCount, _) => "the shift count is out of range",
            Self::Hazard(Hazard::NegativeShift, _) => "a negative value is shifted left",
            Self::Hazard(Hazard::Overflow, operation) => match operation {
                Node::Binary(BinaryOp::Add, ..) => "the sum overflows",
                Node::Binary(BinaryOp::Subtract, ..) => "the difference overflows",
                Node::Binary(BinaryOp::Multiply, ..) => "the product overflows",
                Node::Binary(BinaryOp::ShiftLeft, ..) => "the shift overflows",
                Node::Binary(..) => "the quotient overflows",
                Node::Unary(..) => "the negation overflows",
                _ => "the value does not fit its type",
            },
            Self::Index(array) => {
                &format!("the index is outside `{}`", program.sources.excerpt(array))
            }
            Self::NoObject => "the pointer is null or invalid",
            Self::DeadObject => "the object has been freed, or its scope has ended",
            Self::ReadOnly => "the object that is written is read-only",
            Self::ForeignBlock => "`free`, `delete` or `delete[]` does not match the allocation",
            Self::OutsideObject => "the access is outside the object",
            Self::Overlap => "the source and the target of `memcpy` overlap",
            Self::NoBlock => "the pointer that is freed is not the start of an allocated block",
            Self::DeadBlock => "the block has been freed before",
            Self::Leak(_) => {
                "the block that is allocated here is never freed, and nothing points to it"
            }
            Self::Clause(ClauseKind::Requires) => "the precondition does not hold at a call",
            Self::Clause(ClauseKind::Ensures) => "the postcondition does not hold",
            Self::Clause(ClauseKind::Invariant) => "the invariant does not hold",
        };
        let span = if let Self::Leak(site) = self { program[site].span } else { span };
        Some(Check { event: Event::Failure(self.kind()), span, message: message.into() })
    }
}
