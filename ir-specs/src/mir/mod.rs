//! The whole program with no language left in it: functions, calls, loads, stores, allocation and
//! contracts. Its [interpreter](Machine), over memory that is plain bytes, is what a program means.
//!
//! Statements have the effects, and expressions have none, though they may fault. Passes take out
//! one [`Construct`] at a time. Nothing here depends on the array size or on the size of the heap.

mod arithmetic;
mod construct;
mod draw;
mod expression;
mod fault;
mod interpret;
mod memory;
mod notation;
mod print;
mod rewrite;
mod statement;
mod validate;
mod visit;

pub use crate::ast::{BinaryOp, Fold, UnaryOp};
pub use construct::Construct;
pub use expression::{Expr, Expression, Node, Place, Property, Safety, Step, Type};
pub use fault::{Fault, Hazard};
pub use interpret::{Bytes, Ending, Machine, Oracle};
pub use memory::{
    Allocator, Census, Contents, Field, Layout, LayoutId, Lifetime, RESERVED, Site, SiteId,
};
pub use rewrite::Rewriter;
pub use statement::{
    Allocate, Call, Clause, ClauseKind, Dispatch, FindLeaks, Float, Kind, Quantify, Statement,
    Transfer,
};
pub use visit::{Part, PartMut, walk, walk_mut};

use crate::assumption::Reliance;
use crate::origin::CheckKind;
use crate::source::{Sources, Span};
use cranelift_entity::PrimaryMap;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

entity!(FunctionId, "function");
entity!(
    /// Holds one value, and has no address. One that is not global belongs to one function.
    Register,
    "register"
);
entity!(
    /// Placed once, and jumped to only from its own function.
    Label,
    "label"
);
entity!(
    /// A source of arbitrary values. All copies of a statement share its input, so the values that
    /// each input gives, in order, fix a run both before and after any pass.
    InputId,
    "input"
);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Program {
    /// A run calls it, with no arguments, and has finished when it returns.
    pub start: FunctionId,
    /// Bits in an `int`, which is the least that an exact integer is given.
    pub width: u32,
    pub pointer_bytes: u32,
    /// Once recursion has become jumps, how many frames its stacks hold.
    pub depth: Option<u32>,
    /// The faults that end a run. After any other, a bad read or operation gives an arbitrary
    /// value, and a bad write does nothing.
    pub checks: BTreeSet<CheckKind>,
    #[serde(with = "crate::entity::table")]
    pub functions: PrimaryMap<FunctionId, Function>,
    #[serde(with = "crate::entity::table")]
    pub registers: PrimaryMap<Register, Variable>,
    /// Operands come before their users.
    #[serde(with = "crate::entity::table")]
    pub expressions: PrimaryMap<Expr, Expression>,
    #[serde(with = "crate::entity::table")]
    pub sites: PrimaryMap<SiteId, Site>,
    /// Parts come before the whole.
    #[serde(with = "crate::entity::table")]
    pub layouts: PrimaryMap<LayoutId, Layout>,
    /// A name for each label. Not unique.
    #[serde(with = "crate::entity::table")]
    pub labels: PrimaryMap<Label, String>,
    #[serde(with = "crate::entity::table")]
    pub inputs: PrimaryMap<InputId, Input>,
    /// The pointers that are only compared, and let go before a new object could be taken for theirs.
    /// So an object does not escape by them. `escape` empties the list.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub weak: Vec<Register>,
    /// What a proof about it assumes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub reliances: Vec<Reliance>,
    pub sources: Sources,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Function {
    pub name: String,
    /// Of the name.
    pub span: Span,
    pub parameters: Vec<Register>,
    /// What it holds at the end of `body`, which is the only way to return, is the result.
    pub result: Option<Register>,
    pub body: Vec<Statement>,
}

/// What a [`Register`] is. A global starts at zero, and any other is set before its value matters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Variable {
    /// Not unique.
    pub name: String,
    pub ty: Type,
    /// Where the user declared it; `None` for one that psqc made up, which traces leave out.
    pub declared: Option<Span>,
    pub scope: Scope,
}

/// For how long a register's value is needed. A longer one comes first, and is never wrong for a local.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Scope {
    Global,
    /// A block of its function, inside this many others.
    Block(u32),
    /// One statement of the source.
    Statement,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Input {
    /// The variable that receives it, or the call that gives it. Not unique.
    pub name: String,
    pub span: Span,
    /// Whether it is the result of a fault that does not end the run.
    pub is_undefined: bool,
}

impl Program {
    pub fn pointer_bits(&self) -> u32 {
        self.pointer_bytes * 8
    }

    /// Declares a register that is not the user's.
    pub fn temporary(&mut self, name: impl Into<String>, ty: Type, scope: Scope) -> Register {
        self.registers.push(Variable { name: name.into(), ty, declared: None, scope })
    }

    /// Calls `rewrite` on the body of each function, which is out of the program meanwhile.
    pub fn rewrite_bodies(
        &mut self,
        mut rewrite: impl FnMut(&mut Self, FunctionId, &mut Vec<Statement>),
    ) {
        for function in self.functions.keys() {
            let mut body = std::mem::take(&mut self.functions[function].body);
            rewrite(self, function, &mut body);
            self.functions[function].body = body;
        }
    }

    /// Every statement of every function.
    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.functions.values().flat_map(|function| walk(&function.body))
    }
}

index_by! {
    FunctionId => functions: Function,
    Register => registers: Variable,
    Expr => expressions: Expression,
    SiteId => sites: Site,
    LayoutId => layouts: Layout,
    InputId => inputs: Input,
}
