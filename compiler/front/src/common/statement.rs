//! The statements that all languages share.

use super::{Checker, Frame, contract};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::{ExprId, FunctionId, Loop, StmtId, StmtKind, Type};
use ir_specs::source::Span;

/// Checks the body of `function`, whose parameters are in scope, and gives it to the function.
pub(crate) fn function_body<C: Checker>(
    checker: &mut C,
    function: FunctionId,
    span: Span,
    statements: impl FnOnce(&mut C) -> Vec<StmtId>,
) {
    let frame = Frame { function: Some(function), ..Frame::default() };
    let outer = std::mem::replace(&mut checker.builder().frame, frame);
    let statements = statements(checker);
    let builder = checker.builder();
    let statements = contract::attach(builder, function, statements);
    builder.program.functions[function].body =
        Some(builder.statement(StmtKind::Scope(statements), span));
    builder.frame = outer;
}

/// The statements in a node, in the present scope.
pub(crate) fn statements(checker: &mut impl Checker, node: &SyntaxNode) -> Vec<StmtId> {
    let own: Vec<StmtId> = node.children().map(|statement| checker.statement(&statement)).collect();
    [own, checker.closing_assertions(node)].concat()
}

/// Any statement that [`crate::syntax::statement`] parses by itself.
pub(crate) fn statement(checker: &mut impl Checker, node: &SyntaxNode) -> StmtId {
    let span = checker.builder().span(node);
    let kind = match node.kind() {
        SyntaxKind::Block => StmtKind::Scope(checker.scoped(|checker| statements(checker, node))),
        SyntaxKind::Empty => StmtKind::Sequence(Vec::new()),
        SyntaxKind::ExpressionStatement => StmtKind::Evaluate(checker.expression(&node.child(0))),
        SyntaxKind::If => StmtKind::If {
            condition: checker.condition(&node.child(0)),
            then: substatement(checker, &node.child(1)),
            otherwise: node.children().nth(2).map(|otherwise| substatement(checker, &otherwise)),
        },
        SyntaxKind::While | SyntaxKind::Do | SyntaxKind::For => {
            checker.scoped(|checker| repetition(checker, node))
        }
        SyntaxKind::Break | SyntaxKind::Continue => {
            let builder = checker.builder();
            let targets = if node.kind() == SyntaxKind::Break {
                &builder.frame.breaks
            } else {
                &builder.frame.continues
            };
            match targets.last() {
                Some(&label) => StmtKind::Goto(label),
                None => StmtKind::Evaluate(
                    builder.error(span, format!("`{}` is not inside a loop", node.token())),
                ),
            }
        }
        SyntaxKind::Return => StmtKind::Return(returned(checker, node)),
        SyntaxKind::Contract => contract::statement(checker, node),
        _ => {
            StmtKind::Evaluate(checker.builder().error(span, "this cannot stand among statements"))
        }
    };
    checker.builder().statement(kind, span)
}

/// The branch of an `if` or the body of a loop, which is a scope even without braces.
pub(crate) fn substatement(checker: &mut impl Checker, node: &SyntaxNode) -> StmtId {
    checker.scoped(|checker| checker.statement(node))
}

/// A loop with the labels of its `break` and `continue`. `parts` checks it, with those in force.
pub(crate) fn labelled_loop<C: Checker>(
    checker: &mut C,
    span: Span,
    parts: impl FnOnce(&mut C) -> Loop,
) -> [StmtId; 2] {
    let builder = checker.builder();
    let (exit, next) = (builder.label("break"), builder.label("continue"));
    builder.frame.breaks.push(exit);
    builder.frame.continues.push(next);
    let repeat = parts(checker);
    let builder = checker.builder();
    builder.frame.breaks.pop();
    builder.frame.continues.pop();
    let [exit, next] = [exit, next].map(|label| builder.statement(StmtKind::Label(label), span));
    let body = builder
        .statement(StmtKind::Sequence(vec![repeat.body, next]), builder.program[repeat.body].span);
    [builder.statement(StmtKind::Loop(Loop { body, ..repeat }), span), exit]
}

fn repetition(checker: &mut impl Checker, node: &SyntaxNode) -> StmtKind {
    let parts = node.children().skip_while(contract::is_invariant);
    let parts: Vec<SyntaxNode> = parts.filter(|part| part.kind() != SyntaxKind::Clause).collect();
    let (start, condition, step, body) = match node.kind() {
        SyntaxKind::While => (None, Some(parts[0].clone()), None, &parts[1]),
        SyntaxKind::Do => (None, Some(parts[1].clone()), None, &parts[0]),
        _ => (parts[0].first_child(), parts[1].first_child(), parts[2].first_child(), &parts[3]),
    };
    let mut start = Vec::from_iter(start.map(|start| checker.statement(&start)));
    let invariants = contract::invariants(checker, node);
    let condition = condition.map(|condition| checker.condition(&condition));
    let step = step.map(|step| {
        let step = checker.expression(&step);
        checker.builder().evaluate(step)
    });
    let (tests_first, span) = (node.kind() != SyntaxKind::Do, checker.builder().span(node));
    let [repeat, exit] = labelled_loop(checker, span, |checker| {
        checker.annotate_loop(span, &mut start, |checker| Loop {
            invariants,
            condition,
            tests_first,
            body: substatement(checker, body),
            step,
        })
    });
    let repeat = checker.with_loop_contract(node, &start, repeat);
    StmtKind::Scope(start.into_iter().chain([repeat, exit]).collect())
}

fn returned(checker: &mut impl Checker, node: &SyntaxNode) -> Option<ExprId> {
    let value = node.first_child().map(|value| checker.expression(&value));
    let builder = checker.builder();
    let span = builder.span(node);
    let Some(function) =
        builder.frame.function.filter(|&function| builder.program.script != Some(function))
    else {
        return Some(builder.error(span, "`return` is not inside a function"));
    };
    let (result, name) = (builder.program[function].result, &builder.program[function].name);
    match (value, builder.program[result] == Type::Void) {
        (None, true) => None,
        (None, false) => Some(builder.error(span, format!("`{name}` must return a value"))),
        (Some(_), true) => {
            Some(builder.error(span, format!("`{name}` is `void`, so it returns no value")))
        }
        (Some(value), false) => Some(checker.convert(value, result)),
    }
}
