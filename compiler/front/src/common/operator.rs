//! Operators, once their operands have been converted.

use super::{Builder, Checker};
use crate::syntax::{NodeExt, SyntaxNode};
use ir_specs::ast::{BinaryOp, ExprId, ExprKind, LogicalOp};
use ir_specs::source::Span;

/// The operator that `text` stands for, alone or in a compound assignment, `++` or `--`.
pub(crate) fn binary_operator(text: &str) -> Option<BinaryOp> {
    Some(match text {
        "+" | "+=" | "++" => BinaryOp::Add,
        "-" | "-=" | "--" => BinaryOp::Subtract,
        "*" | "*=" => BinaryOp::Multiply,
        "/" | "/=" => BinaryOp::Divide,
        "%" | "%=" => BinaryOp::Remainder,
        "&" | "&=" => BinaryOp::And,
        "|" | "|=" => BinaryOp::Or,
        "^" | "^=" => BinaryOp::Xor,
        "<<" | "<<=" => BinaryOp::ShiftLeft,
        ">>" | ">>=" => BinaryOp::ShiftRight,
        "==" => BinaryOp::Equal,
        "!=" => BinaryOp::NotEqual,
        "<" => BinaryOp::Less,
        "<=" => BinaryOp::LessEqual,
        ">" => BinaryOp::Greater,
        ">=" => BinaryOp::GreaterEqual,
        _ => return None,
    })
}

/// A `Binary` node, if its operator is `&&`, `||` or an implication.
pub(crate) fn logical(checker: &mut impl Checker, node: &SyntaxNode) -> Option<ExprId> {
    let operator = match node.token().text() {
        "&&" => LogicalOp::And,
        "||" => LogicalOp::Or,
        "->" | "==>" => LogicalOp::Implies,
        _ => return None,
    };
    let (left, right) = (checker.condition(&node.child(0)), checker.condition(&node.child(1)));
    let builder = checker.builder();
    let (truth, span) = (builder.bool(), builder.span(node));
    Some(builder.expression(ExprKind::Logical(operator, left, right), truth, span))
}

/// A `Comma` node.
pub(crate) fn comma(checker: &mut impl Checker, node: &SyntaxNode) -> ExprId {
    let mut parts: Vec<ExprId> = node.children().map(|part| checker.expression(&part)).collect();
    let (last, span) = (parts.pop().expect("a comma has operands"), checker.builder().span(node));
    checker.builder().then(&parts, last, span)
}

impl Builder {
    /// The result is a `Bool` for a comparison, and otherwise has the type of `left`.
    pub(crate) fn binary(
        &mut self,
        operator: BinaryOp,
        left: ExprId,
        right: ExprId,
        span: Span,
    ) -> ExprId {
        let ty = if operator.is_comparison() { self.bool() } else { self.program[left].ty };
        self.expression(ExprKind::Binary(operator, left, right), ty, span)
    }
}
