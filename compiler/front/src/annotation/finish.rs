//! The clauses that can be settled only once every function is known.

use super::reach::{exposed, parts, writes_memory};
use crate::common::Builder;
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;

/// Deals with `terminates` and `exits`, and refuses the clauses that nothing has taken.
pub(crate) fn finish(builder: &mut Builder) {
    settle_kept_memory(builder);
    for (id, finished) in std::mem::take(&mut builder.annotations.finished) {
        let program = &builder.program;
        let (parts, is_recursive) = parts(program, id);
        let statements = parts.iter().filter_map(|part| {
            if let Child::Statement(one) = part { Some(&program[*one]) } else { None }
        });
        let statements: Vec<&Stmt> = statements.collect();
        let may_repeat = |statement: &&Stmt| match &statement.kind {
            StmtKind::Loop(repeat) => {
                repeat.step.is_none()
                    || !builder.annotations.ranked_loops.contains(&statement.span)
                        && !is_of_clause(program, repeat)
            }
            &StmtKind::Goto(label) => !["break", "continue"].contains(&&*program.labels[label]),
            _ => false,
        };
        let is_endless = finished.terminates && (is_recursive || statements.iter().any(may_repeat));
        let halt = statements
            .iter()
            .find(|statement| statement.kind == StmtKind::Halt)
            .and(finished.never_exits);
        builder.program.must_terminate.extend(is_endless.then_some(id));
        if let Some(span) = halt {
            let (refusal, truth) = (
                ExprKind::Unsupported("`exits` in a function that can end the program".into()),
                builder.bool(),
            );
            let refusal = builder.expression(refusal, truth, span);
            builder.program.functions[id].postconditions.push(refusal);
        }
    }
    let annotations = &builder.annotations;
    let unused = annotations
        .clauses
        .values()
        .flatten()
        .filter(|clause| !annotations.used.contains(&clause.span));
    let errors = unused.map(|clause| match &clause.kind {
        super::ClauseKind::Unknown(super::Gap(span, what)) => {
            Diagnostic::error(*span, format!("psqc does not model {what}"))
        }
        _ => Diagnostic::error(clause.span, "psqc cannot check this clause in this place"),
    });
    // Where a function has an error, its clauses are not read.
    let errors: Vec<Diagnostic> = errors
        .take(if builder.diagnostics.iter().any(Diagnostic::is_fatal) { 0 } else { usize::MAX })
        .collect();
    builder.diagnostics.extend(errors);
}

/// A function that writes only locals keeps all memory, which spares the engines a quantifier.
fn settle_kept_memory(builder: &mut Builder) {
    let claims = std::mem::take(&mut builder.annotations.kept_memory);
    for claims in claims.chunk_by(|one, next| one.0 == next.0) {
        if !writes_memory(&builder.program, claims[0].0) {
            claims.iter().for_each(|&(_, claim)| {
                builder.program.expressions[claim].kind = ExprKind::Constant(1)
            });
        }
    }
}

/// Whether an annotation has made the loop, which counts to a bound.
fn is_of_clause(program: &Program, repeat: &Loop) -> bool {
    let Some(StmtKind::Evaluate(step)) = repeat.step.map(|step| &program[step].kind) else {
        return false;
    };
    exposed(program, Child::Expression(*step))
        .all(|variable| variable.is_some_and(|variable| program[variable].is_hidden))
}
