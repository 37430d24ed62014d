//! The assertions that a run should be able to reach, and probes that tell whether one does.

use super::survey::{Body, parts};
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

/// The message of the check that a run may fail by coming to an assertion.
pub const PROBE: &str = "a run comes to this assertion";

/// The statements of `body` that test an assertion, each with that assertion's span. One that can
/// only fail, as `assert(0)`, is meant to be out of reach and is left out.
pub(super) fn assertions(program: &Program, body: Body) -> impl Iterator<Item = (StmtId, Span)> {
    parts(program, body).filter_map(|part| {
        let Child::Statement(statement) = part else { return None };
        let (condition, holds, span) = match program[statement].kind {
            StmtKind::Check { kind: CheckKind::Assert, condition, .. } => {
                (condition, true, program[statement].span)
            }
            StmtKind::If { condition, then, otherwise } => {
                let mut arms = [(Some(then), false), (otherwise, true)].into_iter();
                arms.find_map(|(arm, holds)| {
                    let span = failure(program, Child::Statement(arm?))?;
                    let is_its_test = span.cover(program[condition].span) == span;
                    is_its_test.then_some((condition, holds, span))
                })?
            }
            _ => return None,
        };
        (truth(program, condition) != Some(!holds)).then_some((statement, span))
    })
}

/// The span of the failing assertion that `part` starts with.
fn failure(program: &Program, part: Child) -> Option<Span> {
    match part {
        Child::Statement(statement) => match program[statement].kind {
            StmtKind::Check { kind: CheckKind::Assert, condition, .. } => {
                (truth(program, condition) == Some(false)).then_some(program[statement].span)
            }
            StmtKind::Sequence(_) | StmtKind::Scope(_) | StmtKind::Evaluate(_) => {
                failure(program, *program.children(part).first()?)
            }
            _ => None,
        },
        Child::Expression(value) => match program[value].kind {
            ExprKind::Then(..) => failure(program, *program.children(part).first()?),
            _ => None,
        },
    }
}

/// The value of a condition that is plain without a run.
fn truth(program: &Program, condition: ExprId) -> Option<bool> {
    match program[condition].kind {
        ExprKind::Constant(value) => Some(value != 0),
        ExprKind::AddressOf(_) => Some(true),
        ExprKind::Convert(inner) => truth(program, inner),
        ExprKind::Unary(UnaryOp::Not, inner) => truth(program, inner).map(|inner| !inner),
        ExprKind::Logical(LogicalOp::And, left, right) => {
            [left, right].map(|side| truth(program, side)).contains(&Some(false)).then_some(false)
        }
        _ => None,
    }
}

/// `program` with a check before each assertion, which any run that comes there may fail.
pub fn with_probes(program: &Program) -> Program {
    let mut probed = program.clone();
    let known = program.types.iter().find(|(_, ty)| **ty == Type::Bool).map(|(id, _)| id);
    let Some(ty) = known else { return probed };
    let all = program.functions.keys().flat_map(|function| assertions(program, Some(function)));
    for (statement, span) in all {
        let kind = ExprKind::Arbitrary("goes on".into());
        let condition = probed.expressions.push(Expr { kind, ty, span });
        let kind = StmtKind::Check { kind: CheckKind::Assert, condition, message: PROBE.into() };
        let both = [Stmt { kind, span }, program[statement].clone()];
        let both = both.map(|part| probed.statements.push(part));
        probed.statements[statement].kind = StmtKind::Sequence(both.into());
    }
    probed
}
