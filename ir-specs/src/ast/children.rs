//! The tree structure of `ast`, for walks that treat most nodes alike.

use super::{Callee, ExprId, ExprKind, Function, Initial, Program, StmtId, StmtKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Child {
    Statement(StmtId),
    Expression(ExprId),
}

impl Program {
    /// The direct parts of `parent`, in the order of the source.
    pub fn children(&self, parent: Child) -> Vec<Child> {
        match parent {
            Child::Statement(statement) => statement_children(&self[statement].kind),
            Child::Expression(expression) => expression_children(&self[expression].kind),
        }
    }

    /// `root` and everything in it, each before its parts.
    pub fn descendants(&self, root: Child) -> impl Iterator<Item = Child> + '_ {
        let mut pending = vec![root];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(self.children(next).into_iter().rev());
            Some(next)
        })
    }
}

impl Function {
    /// Its body and its postconditions.
    pub fn roots(&self) -> impl Iterator<Item = Child> + '_ {
        let postconditions = self.postconditions.iter().copied().map(Child::Expression);
        self.body.map(Child::Statement).into_iter().chain(postconditions)
    }
}

fn statement_children(kind: &StmtKind) -> Vec<Child> {
    use Child::{Expression, Statement};
    match kind {
        StmtKind::Declare(_, Initial::Value(value))
        | StmtKind::Evaluate(value)
        | StmtKind::Switch { value, .. }
        | StmtKind::Return(Some(value))
        | StmtKind::Assume(value)
        | StmtKind::Check { condition: value, .. }
        | StmtKind::Require(value)
        | StmtKind::Ensure(value) => vec![Expression(*value)],
        StmtKind::Sequence(parts) | StmtKind::Scope(parts) => {
            parts.iter().copied().map(Statement).collect()
        }
        StmtKind::If { condition, then, otherwise } => [Expression(*condition), Statement(*then)]
            .into_iter()
            .chain(otherwise.map(Statement))
            .collect(),
        StmtKind::Loop(repeat) => {
            let tests = repeat.invariants.iter().copied().chain(repeat.condition).map(Expression);
            tests.chain([Statement(repeat.body)]).chain(repeat.step.map(Statement)).collect()
        }
        StmtKind::Summary(effects) => vec![Statement(*effects)],
        StmtKind::Assigns(frame) => {
            let listed = frame.ranges.iter().flatten().chain(&frame.blocks);
            listed.copied().map(Expression).chain([Statement(frame.body)]).collect()
        }
        StmtKind::Declare(..)
        | StmtKind::Label(_)
        | StmtKind::Goto(_)
        | StmtKind::Return(None)
        | StmtKind::Snapshot(_)
        | StmtKind::Halt => Vec::new(),
    }
}

fn expression_children(kind: &ExprKind) -> Vec<Child> {
    use ExprKind::*;
    let operands = match *kind {
        Constant(_) | MaxSize | Arbitrary(_) | Variable(_) | FunctionAddress(_) | Current
        | Result | Outgrown | Unsupported(_) => Vec::new(),
        Field(a, _)
        | Deref(a)
        | AddressOf(a)
        | Unary(_, a)
        | Convert(a)
        | Reinterpret(a)
        | Allocate { count: a, .. }
        | Length(a)
        | Free(a)
        | Delete { pointer: a, .. }
        | Writable(a)
        | IsOf(a, _)
        | Start(a)
        | HavocBytes { to: a, bytes: None }
        | Old(_, a) => vec![a],
        Index(a, b)
        | Offset(a, b)
        | Distance(a, b)
        | Valid(a, b)
        | Accessible(a, b)
        | HavocBytes { to: a, bytes: Some(b) }
        | SameObject(a, b)
        | Binary(_, a, b)
        | Logical(_, a, b)
        | Assign { place: a, value: b, .. } => vec![a, b],
        Conditional(a, b, c)
        | CopyBytes { to: a, from: b, bytes: c, .. }
        | FillBytes { to: a, value: b, bytes: c }
        | Quantified { low: a, high: b, body: c, .. } => vec![a, b, c],
        Float { ref operands, rounding, .. } => operands.iter().copied().chain(rounding).collect(),
        Call(Callee::Function(_), ref arguments) => arguments.clone(),
        Call(Callee::Pointer(pointer), ref arguments) => [&[pointer], &arguments[..]].concat(),
        Then(ref statements, value) => {
            let statements = statements.iter().copied().map(Child::Statement);
            return statements.chain(value.map(Child::Expression)).collect();
        }
    };
    operands.into_iter().map(Child::Expression).collect()
}
