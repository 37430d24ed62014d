//! The statements of `mir`.

use super::{Contents, Expr, Fold, FunctionId, InputId, Label, Place, Register, SiteId};
use crate::float::Operation;
use crate::origin::Check;
use crate::source::Span;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Statement {
    pub kind: Kind,
    /// The simple statement, condition or clause of the source that it is a part of.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    Assign(Register, Expr),
    /// Gives the register the input's next value. A pointer becomes a bare address.
    Havoc(Register, InputId),
    Float(Box<Float>),
    /// For its faults alone.
    Evaluate(Expr),
    /// Ends the run, blocked, unless the condition holds.
    Assume(Expr),
    /// Ends the run, failed, unless the condition holds.
    Check {
        check: Arc<Check>,
        holds: Expr,
        /// Whether the user wrote it. Then it gets a verdict even if it is plain that it holds.
        is_written: bool,
    },

    If {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    /// Repeats until a jump leaves it.
    Loop(Vec<Statement>),
    Label(Label),
    Goto(Label),
    /// Finishes the run.
    Halt,
    Quantify(Box<Quantify>),

    Call(Box<Call>),
    Dispatch(Box<Dispatch>),
    /// Pushes a register's value to the slot at a depth of the register's own stack.
    Push(Register, Expr),
    /// Takes it back.
    Pop(Register, Expr),
    /// Where a call of the function with this name begins. It does nothing.
    Enter(Arc<str>, Span),
    /// Where the latest call that has begun ends. It does nothing.
    Leave,

    Allocate(Box<Allocate>),
    /// Gives the whole object under a pointer new contents. Earlier snapshots no longer hold it.
    Reset(Expr, Contents),
    /// Writes arbitrary bytes over the whole object under a pointer, which lives on as it does after a store.
    Overwrite(Expr, InputId),
    /// Takes [`Property::Recent`](super::Property::Recent) of this number from every object.
    Epoch(u32),
    /// Ends the life of the frame's object under a pointer, if there is one.
    Release(Expr),
    /// The same for all objects that this activation has made at a site. Where recursion has become
    /// jumps, those are the ones of this [depth](Allocate::depth).
    ReleaseAll(SiteId, Option<Expr>),
    /// Ends the life of the block that starts at `pointer`.
    Free {
        pointer: Expr,
        /// Whether it faults, unless that is null or a living block.
        is_partial: bool,
        span: Span,
    },
    /// Evaluates the place, then the value, and then makes the access.
    Store(Box<Place>, Expr),
    /// `memmove`, from the second place. The input is for the bytes of a bad read.
    Copy(Box<Transfer>, Box<Place>, Option<InputId>),
    /// `memset`, with the low 8 bits of an integer.
    Fill(Box<Transfer>, Expr),
    FindLeaks(Box<FindLeaks>),

    Clause(Box<Clause>),
    /// Runs unless this activation is the entry. In a function that has one, a postcondition is
    /// then assumed and not checked.
    Summarise(Vec<Statement>),
    /// Keeps the globals, the memory and these registers of the function, for looking back.
    Snapshot(Register, Vec<Register>),
    /// Runs in the state of the snapshot. What it does to that state does not last.
    Past(Register, Vec<Statement>),
    /// Tells the user, once, what psqc assumes here. It does nothing.
    Warn {
        span: Span,
        message: String,
        help: Option<String>,
    },
}

/// An operation of floating point, which cannot fault.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Float {
    pub operation: Operation,
    pub into: Register,
    pub operands: Vec<Expr>,
    /// The position of a [mode](crate::float::Rounding). Without one it rounds to nearest.
    pub rounding: Option<Expr>,
}

/// `result` starts at the fold's identity. For each signed `index` from `low` to `high`, `body` runs
/// and `value` is joined to `result`, until that is decided. `body` does not change the bounds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Quantify {
    pub fold: Fold,
    pub result: Register,
    pub index: Register,
    pub low: Expr,
    pub high: Expr,
    pub body: Vec<Statement>,
    pub value: Expr,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Call {
    pub function: FunctionId,
    pub arguments: Vec<Expr>,
    pub result: Option<Register>,
    /// Whether it starts the activation that is being verified.
    pub is_entry: bool,
    /// The caller's pointers that keep blocks from being lost meanwhile.
    pub roots: Vec<Expr>,
    /// Of the call itself.
    pub span: Span,
}

/// A call through a pointer. It runs the arm of the function that `pointer` leads to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Dispatch {
    pub pointer: Expr,
    pub arms: Vec<(SiteId, Vec<Statement>)>,
    /// Whether `pointer` is known to lead to some function.
    pub is_function: bool,
    pub otherwise: Vec<Statement>,
}

/// Makes an object, and sets `into` to its start.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Allocate {
    pub into: Register,
    pub site: SiteId,
    /// Integers that are not negative, outermost first.
    pub extents: Vec<Expr>,
    pub contents: Contents,
    /// Where recursion has become jumps, how many calls lie under the activation that it is for.
    pub depth: Option<Expr>,
}

/// The destination of a copy or a fill. With no bytes it does nothing, and cannot fault.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Transfer {
    /// The size of its layout divides `bytes`.
    pub to: Place,
    pub bytes: Expr,
    /// Whether it assigns one record, whose source is that record or else apart from it.
    pub is_assignment: bool,
}

/// Fails if a block on the heap lives that nothing leads to. Globals count as roots, and so do
/// other living objects, `roots`, and those of the calls in progress.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FindLeaks {
    pub roots: Vec<Expr>,
    /// Whether it starts a round of an endless loop. Then it is left out below a call with a result.
    pub is_round: bool,
    /// False only in an older dump, where calls have become jumps and their roots are lost.
    pub knows_callers: bool,
}

/// A clause of a contract. `setup` runs first, if the clause counts at all.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Clause {
    pub kind: ClauseKind,
    pub setup: Vec<Statement>,
    pub holds: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ClauseKind {
    /// Assumed in the entry, and checked elsewhere.
    Requires,
    Ensures,
    Invariant,
}

impl Kind {
    /// A check that psqc has added.
    pub fn check(check: Check, holds: Expr) -> Self {
        Self::Check { check: check.into(), holds, is_written: false }
    }

    /// An `if` without an `else`.
    pub fn when(condition: Expr, then: Vec<Statement>) -> Self {
        Self::If { condition, then, otherwise: Vec::new() }
    }

    /// A copy in which each of the [blocks](Self::blocks) is empty.
    #[doc(hidden)]
    pub fn without_blocks(&self) -> Self {
        match *self {
            Self::If { condition, .. } => Self::when(condition, Vec::new()),
            Self::Loop(_) => Self::Loop(Vec::new()),
            Self::Summarise(_) => Self::Summarise(Vec::new()),
            Self::Past(snapshot, _) => Self::Past(snapshot, Vec::new()),
            Self::Quantify(ref own) => {
                Self::Quantify(Quantify { body: Vec::new(), ..**own }.into())
            }
            Self::Clause(ref own) => Self::Clause(Clause { setup: Vec::new(), ..**own }.into()),
            Self::Dispatch(ref own) => {
                let arms = own.arms.iter().map(|&(site, _)| (site, Vec::new())).collect();
                Self::Dispatch(Dispatch { arms, otherwise: Vec::new(), ..**own }.into())
            }
            _ => self.clone(),
        }
    }

    pub fn at(self, span: Span) -> Statement {
        Statement { kind: self, span }
    }
}
