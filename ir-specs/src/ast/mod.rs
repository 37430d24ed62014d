//! The typed, name-resolved program, the same for every language.
//!
//! Front ends make every conversion explicit and reduce their own features (references, classes,
//! exceptions) to what is here. Operands are evaluated left to right. Nothing here depends on a
//! bound, so changing one repeats neither parsing nor type checking.

mod children;
mod draw;
mod expression;
pub(crate) mod notation;
mod print;
mod types;
mod validate;

pub use children::Child;
pub use expression::{BinaryOp, Callee, Expr, ExprKind, Fold, Lifetime, LogicalOp, UnaryOp};
pub use types::{BitField, Field, FloatType, IntegerType, Length, Record, RecordId, Type, TypeId};

use crate::assumption::{Assumption, Reliance};
use crate::origin::CheckKind;
use crate::source::{Sources, Span};
use cranelift_entity::PrimaryMap;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

entity!(FunctionId, "function");
entity!(VariableId, "variable");
entity!(
    /// Every statement has one parent, except that `startup` and `script` share declarations.
    StmtId,
    "stmt"
);
entity!(
    /// Every expression has one parent.
    ExprId,
    "expr"
);
entity!(
    /// Placed once, and jumped to only from its own function.
    LabelId,
    "label"
);
entity!(
    /// A moment that [`ExprKind::Old`] looks back to.
    SnapshotId,
    "snapshot"
);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Program {
    pub language: Language,
    /// The size of a pointer in [`Record`] layouts and to `sizeof`.
    pub pointer_bytes: u32,
    /// Declares every global, perhaps more than once, and initialises it. It runs before the entry function.
    pub startup: Vec<StmtId>,
    /// The top-level statements of a PSQ file, as a function. Where there is one, it is the default
    /// entry and runs *in place of* `startup`, so it declares the globals itself. Its
    /// preconditions are assumed.
    pub script: Option<FunctionId>,
    /// The default entry where there is no script.
    pub main: Option<FunctionId>,
    /// For a function that needs more than arbitrary arguments to be the entry, the one that a run
    /// starts in instead. That prepares it and then calls it, and this call counts as the entry.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub launchers: BTreeMap<FunctionId, FunctionId>,
    /// The functions whose contracts ask for a proof of termination.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub must_terminate: Vec<FunctionId>,
    /// Whether contracts stand for their functions, so that each is a default entry beside `main`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_modular: bool,
    /// The default entries beside `main`: the functions that annotations ask to be verified.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub annotated: Vec<FunctionId>,
    /// Whether the program has asked for no entry, so that `annotated` holds the outermost functions.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_plain: bool,
    /// The globals that code outside the program can name.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub external: Vec<VariableId>,
    /// The pointer parameters that no caller can make null: `this`, and references.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub references: Vec<VariableId>,
    /// The assumptions that the user has lifted.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub lifted: BTreeSet<Assumption>,
    /// What the front end has assumed in each function, or with `None` for every run.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub reliances: Vec<(Option<FunctionId>, Reliance)>,
    #[serde(with = "crate::entity::table")]
    pub functions: PrimaryMap<FunctionId, Function>,
    #[serde(with = "crate::entity::table")]
    pub variables: PrimaryMap<VariableId, Variable>,
    #[serde(with = "crate::entity::table")]
    pub statements: PrimaryMap<StmtId, Stmt>,
    #[serde(with = "crate::entity::table")]
    pub expressions: PrimaryMap<ExprId, Expr>,
    /// The name of each label. Those of `break` and `continue` are named so.
    #[serde(with = "crate::entity::table")]
    pub labels: PrimaryMap<LabelId, String>,
    /// The name of each snapshot: that of its `@pre`, or empty.
    #[serde(with = "crate::entity::table")]
    pub snapshots: PrimaryMap<SnapshotId, String>,
    /// Each type once, after its parts, so that equal ids are equal types.
    #[serde(with = "crate::entity::table")]
    pub types: PrimaryMap<TypeId, Type>,
    #[serde(with = "crate::entity::table")]
    pub records: PrimaryMap<RecordId, Record>,
    pub sources: Sources,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Language {
    Psq,
    C,
    Cpp,
    /// Its front end guards every access, division and shift itself, since a fault there throws.
    /// So of the implicit checks only `overflow` applies, and only on request.
    Java,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Function {
    /// What `--entry` matches, in whole or after the last `.` or `::`.
    pub name: String,
    /// Of the name.
    pub span: Span,
    /// An array is passed by reference, anything else by value. For the entry function they are
    /// arbitrary, and each array, or pointer to data, has an object of its own.
    pub parameters: Vec<VariableId>,
    pub result: TypeId,
    /// Falling off its end returns an arbitrary value. `None` for a function that is only
    /// declared: a call warns, changes nothing and gives an arbitrary value.
    pub body: Option<StmtId>,
    /// Checked at every return. They see parameters and locals as they are then.
    pub postconditions: Vec<ExprId>,
    /// Whether the user wrote a `@pre` or a `@post`, which makes it a default entry.
    pub has_contract: bool,
    /// Whether traces leave its result out, as that of a function of a library.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_hidden: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Variable {
    pub name: String,
    pub ty: TypeId,
    pub span: Span,
    /// The function whose frames hold it; `None` for a global or a static.
    pub owner: Option<FunctionId>,
    /// Made up by the front end, and left out of traces.
    pub is_hidden: bool,
    /// Whether a write through a pointer is a fault. So is any write to such a global, once a function runs.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_read_only: bool,
    /// A power of two that divides its address: that of its type, or more if it asks for more.
    /// Only C and C++ state it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub alignment: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

/// Conditions are of type `Bool`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum StmtKind {
    /// Starts a variable's life, which ends with the nearest [`StmtKind::Scope`] or the function.
    /// A local whose declaration is jumped over is arbitrary.
    Declare(VariableId, Initial),
    Evaluate(ExprId),
    /// Statements in a row that are not a scope of their own.
    Sequence(Vec<StmtId>),
    Scope(Vec<StmtId>),
    If {
        condition: ExprId,
        then: StmtId,
        otherwise: Option<StmtId>,
    },
    Loop(Loop),
    /// Jumps to the label of the first case that holds `value`, or else to `default`. The labels
    /// stand in the statements that follow.
    Switch {
        value: ExprId,
        cases: Vec<Case>,
        default: LabelId,
    },
    Label(LabelId),
    Goto(LabelId),
    Return(Option<ExprId>),
    Assume(ExprId),
    /// If checks of this kind are off, `condition` is evaluated only for its effects.
    Check {
        kind: CheckKind,
        condition: ExprId,
        message: String,
    },
    /// A clause of `@pre`: assumed where the run entered this function first, checked at a call.
    Require(ExprId),
    /// A clause of a top-level `@post`.
    Ensure(ExprId),
    Snapshot(SnapshotId),
    /// Unless the run started in this activation: runs the statement, returns an arbitrary value,
    /// and assumes the postconditions in place of checking them.
    Summary(StmtId),
    Assigns(Assigns),
    /// Ends the run, as `exit` and `abort` do.
    Halt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Initial {
    /// Afresh each time the declaration runs.
    Arbitrary,
    /// Every element and field. An initialiser list is this and then assignments.
    Zero,
    /// Of the variable's type, which is not an array.
    Value(ExprId),
}

/// `while`, `do` and `for`. `break` is a jump to a label after it, and `continue` to one at the
/// end of `body`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Loop {
    /// Checked at the start of each round, before the condition.
    pub invariants: Vec<ExprId>,
    pub condition: Option<ExprId>,
    /// False for `do`, which tests after the body.
    pub tests_first: bool,
    pub body: StmtId,
    pub step: Option<StmtId>,
}

/// A frame condition: `body`, and all that it calls, may change only what is listed and what they
/// make themselves. The lists are evaluated first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Assigns {
    /// Of the check that any other write fails.
    pub kind: CheckKind,
    pub variables: Vec<VariableId>,
    /// Each is a pointer, which may be null, and a number of bytes.
    pub ranges: Vec<[ExprId; 2]>,
    /// The blocks that may be freed.
    pub blocks: Vec<ExprId>,
    pub body: StmtId,
}

/// The values from `low` to `high` inclusive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Case {
    pub low: i128,
    pub high: i128,
    pub label: LabelId,
}

impl Program {
    pub fn new(language: Language, sources: Sources) -> Self {
        Self {
            language,
            pointer_bytes: 8,
            startup: Vec::new(),
            script: None,
            main: None,
            launchers: BTreeMap::new(),
            must_terminate: Vec::new(),
            is_modular: false,
            annotated: Vec::new(),
            is_plain: false,
            external: Vec::new(),
            references: Vec::new(),
            lifted: BTreeSet::new(),
            reliances: Vec::new(),
            functions: PrimaryMap::new(),
            variables: PrimaryMap::new(),
            statements: PrimaryMap::new(),
            expressions: PrimaryMap::new(),
            labels: PrimaryMap::new(),
            snapshots: PrimaryMap::new(),
            types: PrimaryMap::new(),
            records: PrimaryMap::new(),
            sources,
        }
    }

    pub fn type_of(&self, expression: ExprId) -> &Type {
        &self[self[expression].ty]
    }

    pub fn holds_pointers(&self, ty: TypeId) -> bool {
        match self[ty] {
            Type::Pointer(_) => true,
            Type::Array(element, _) => self.holds_pointers(element),
            Type::Record(record) => {
                self[record].fields.iter().any(|field| self.holds_pointers(field.ty))
            }
            _ => false,
        }
    }
}

index_by! {
    FunctionId => functions: Function,
    VariableId => variables: Variable,
    StmtId => statements: Stmt,
    ExprId => expressions: Expr,
    TypeId => types: Type,
    RecordId => records: Record,
}
