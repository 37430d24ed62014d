//! CBMC's vocabulary: its primitives on memory, its quantifiers, and its contracts of functions and
//! loops. Unlike ACSL's, these clauses are expressions of C.

mod contract;
mod equality;
mod history;
mod launcher;
mod loops;
mod offer;
mod primitive;
mod quantifier;
mod target;
mod uninterpreted;

pub(super) use contract::Contracts;

use super::C;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

/// What the clause that is being checked can refer to.
#[derive(Default)]
pub(super) struct View {
    /// What `__CPROVER_old` looks back to, and what `__CPROVER_loop_entry` does.
    old: Option<SnapshotId>,
    loop_entry: Option<SnapshotId>,
    /// The arrays that have been named as they were at a snapshot.
    past_arrays: rustc_hash::FxHashMap<ExprId, SnapshotId>,
    /// In a function's clause, the starts and ends, in turn, of what `__CPROVER_is_fresh` has accepted.
    fresh: Option<Vec<VariableId>>,
}

/// Small pieces of `ast`.
impl C {
    fn branches(&mut self, condition: ExprId, arms: [Vec<StmtId>; 2]) -> StmtId {
        let span = self.span_of(condition);
        let [then, otherwise] =
            arms.map(|arm| self.builder.statement(StmtKind::Sequence(arm), span));
        self.builder.statement(StmtKind::If { condition, then, otherwise: Some(otherwise) }, span)
    }

    fn set_place(&mut self, place: ExprId, value: ExprId) -> StmtId {
        let (value, span) = (self.cast(value, self.type_of(place)), self.span_of(place));
        let assignment = self.builder.assign(place, value, span);
        self.builder.evaluate(assignment)
    }

    fn join(&mut self, operator: LogicalOp, left: ExprId, right: ExprId) -> ExprId {
        let span = self.span_of(left).cover(self.span_of(right));
        self.make(ExprKind::Logical(operator, left, right), self.truth_type(), span)
    }

    /// An arbitrary truth value, which a counterexample calls `name`.
    fn choice_of(&mut self, name: String, span: Span) -> ExprId {
        self.make(ExprKind::Arbitrary(name), self.truth_type(), span)
    }

    fn excerpt(&self, node: &SyntaxNode) -> String {
        self.builder.program.sources.excerpt(self.span(node))
    }
}

fn unwrapped(node: &SyntaxNode) -> SyntaxNode {
    let mut node = node.clone();
    while node.kind() == SyntaxKind::Parenthesised {
        node = node.child(0);
    }
    node
}

/// The operator and the operands of a `Binary` node.
fn as_binary(node: &SyntaxNode) -> Option<(String, SyntaxNode, SyntaxNode)> {
    let node = Some(unwrapped(node)).filter(|node| node.kind() == SyntaxKind::Binary)?;
    Some((node.token().text().into(), node.child(0), node.child(1)))
}

/// What follows `__CPROVER_` in the name that `node` calls, and the arguments.
fn as_primitive(node: &SyntaxNode) -> Option<(String, Vec<SyntaxNode>)> {
    let node = Some(unwrapped(node)).filter(|node| node.kind() == SyntaxKind::Call)?;
    let name = node.child(0).to_string();
    Some((name.strip_prefix("__CPROVER_")?.into(), node.child(1).children().collect()))
}

/// The operands of `a && b && c`, or else `node` itself.
fn conjuncts(node: &SyntaxNode) -> Vec<SyntaxNode> {
    let (mut pending, mut found) = (vec![node.clone()], Vec::new());
    while let Some(next) = pending.pop() {
        match as_binary(&next) {
            Some((operator, left, right)) if operator == "&&" => pending.extend([right, left]),
            _ => found.push(next),
        }
    }
    found
}

/// Those of `clauses` whose word is `__CPROVER_` and then `word`.
fn of_kind(clauses: &[SyntaxNode], word: &str) -> Vec<SyntaxNode> {
    let is_it =
        |clause: &&SyntaxNode| clause.token().text().strip_prefix("__CPROVER_") == Some(word);
    clauses.iter().filter(is_it).cloned().collect()
}
