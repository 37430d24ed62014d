//! The clauses that can be settled only once every function is known.

use super::build::{keep, rewrite};
use super::frame::Unnamed;
use super::{ClauseKind, effects, exits, reach, termination, writes};
use crate::common::Builder;
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;
use std::collections::BTreeSet;

/// How many lemmas and axioms a warning names.
const NAMES_SHOWN: usize = 5;

/// Completes the contracts, and refuses the clauses that nothing has taken.
pub(crate) fn finish(builder: &mut Builder) {
    // Where a function has an error, its clauses are not read.
    if builder.diagnostics.iter().any(Diagnostic::is_fatal) {
        return;
    }
    settle_kept_memory(builder);
    exits::report_unspecified(builder);
    if builder.annotations.is_jml {
        effects::report(builder);
    }
    for (function, specified) in builder.annotations.specified.clone() {
        for (span, is_of_free) in specified.heap_bans {
            ban_heap(builder, function, span, is_of_free);
        }
        specified.exits.into_iter().for_each(|clause| exits::check(builder, function, clause));
        for unnamed in specified.frames {
            keep_unnamed_globals(builder, reach::parts(&builder.program, function), unnamed);
        }
    }
    for (roots, unnamed) in std::mem::take(&mut builder.annotations.marks.loop_frames) {
        keep_unnamed_globals(builder, reach::parts_from(&builder.program, &roots), unnamed);
    }
    termination::settle(builder);
    writes::check_all(builder);
    assume_lenient_accesses(builder);
    let globals = builder.annotations.globals.clone().into_iter();
    let declare = |global| {
        builder.statement(StmtKind::Declare(global, Initial::Zero), builder.program[global].span)
    };
    let declarations: Vec<StmtId> = globals.map(declare).collect();
    builder.program.startup.splice(0..0, declarations);
    report_unused(builder);
}

fn report_unused(Builder { annotations, diagnostics, .. }: &mut Builder) {
    let clauses = annotations.clauses.values().flatten();
    let unused = clauses.filter(|clause| !annotations.used.contains(&clause.span));
    diagnostics.extend(unused.map(|clause| match &clause.kind {
        ClauseKind::Unknown(gap) => gap.error(),
        _ => Diagnostic::error(clause.span, "psqc cannot check this clause in this place"),
    }));
    annotations.unchecked.sort_by_key(|statement| statement.span);
    annotations.unchecked.dedup_by_key(|statement| statement.span);
    let Some(first) = annotations.unchecked.first() else { return };
    let mut names: Vec<String> =
        annotations.unchecked.iter().map(|one| format!("`{}`", one.name)).collect();
    if names.len() > NAMES_SHOWN {
        names.splice(
            NAMES_SHOWN..,
            [format!("and {} more", annotations.unchecked.len() - NAMES_SHOWN)],
        );
    }
    let message =
        format!("these lemmas and axioms are neither checked nor used: {}", names.join(", "));
    diagnostics.push(Diagnostic::warning(first.span, message));
}

/// A function that writes only locals keeps all memory, which spares the engines a quantifier.
fn settle_kept_memory(builder: &mut Builder) {
    let claims = std::mem::take(&mut builder.annotations.marks.kept_memory);
    for claims in claims.chunk_by(|one, next| one.0 == next.0) {
        if !reach::writes_memory(&builder.program, claims[0].0) {
            claims.iter().for_each(|&(_, claim)| {
                builder.program.expressions[claim].kind = ExprKind::Constant(1)
            });
        }
    }
}

/// `allocates \nothing` or `frees \nothing` is known to hold only if no code could break it.
fn ban_heap(builder: &mut Builder, function: FunctionId, span: Span, is_of_free: bool) {
    let program = &builder.program;
    let may_break = |kind: &ExprKind| match kind {
        ExprKind::Allocate { lifetime: Lifetime::Heap | Lifetime::New { .. }, .. } => !is_of_free,
        ExprKind::Free(_) | ExprKind::Delete { .. } => is_of_free,
        _ => false,
    };
    if reach::expressions(program, reach::parts(program, function)).any(may_break) {
        let (what, truth) = ("this clause of a function that uses the heap", builder.bool());
        let refusal = builder.expression(ExprKind::Unsupported(what.into()), truth, span);
        builder.program.functions[function].postconditions.push(refusal);
    }
}

/// No `assigns` can list a static local, or a static of another file, so they must keep their
/// values.
fn keep_unnamed_globals(
    builder: &mut Builder,
    parts: Vec<Child>,
    Unnamed { claim, then, named }: Unnamed,
) {
    let (program, Expr { ty: truth, span, .. }) =
        (&builder.program, builder.program[claim].clone());
    let mut written: BTreeSet<_> =
        parts.iter().filter_map(|&part| reach::target(program, part)).collect();
    if written.contains(&None) {
        written.extend(reach::expressions(program, parts).filter_map(|kind| match *kind {
            ExprKind::AddressOf(place) => Some(reach::variable_of(program, place)),
            _ => None,
        }));
    }
    for global in written.into_iter().flatten().filter(|one| !named.contains(one)) {
        let Variable { ref name, ty, owner: None, is_hidden: false, is_read_only: false, .. } =
            builder.program[global]
        else {
            continue;
        };
        let is_kept = if builder.program[ty].is_scalar() {
            let [now, before] = [(); 2].map(|()| builder.place(global, span));
            let before = builder.expression(ExprKind::Old(then, before), ty, span);
            builder.binary(BinaryOp::Equal, now, before, span)
        } else {
            let what = format!("`assigns` beside `{name}`, which it cannot name");
            builder.expression(ExprKind::Unsupported(what), truth, span)
        };
        let earlier = builder.program.expressions.push(builder.program[claim].clone());
        builder.program.expressions[claim].kind =
            ExprKind::Logical(LogicalOp::And, earlier, is_kept);
    }
}

fn assume_lenient_accesses(builder: &mut Builder) {
    let Some((flag, accesses)) = builder.annotations.marks.lenient.take() else { return };
    for (access, function) in accesses {
        let Some(&Child::Expression(operand)) =
            builder.program.children(Child::Expression(access)).first()
        else {
            continue;
        };
        let narrow = builder.program[access].ty;
        rewrite(builder, Some(function), operand, |builder, operand| {
            let (Expr { ty, span, .. }, mut steps) = (builder.program[operand].clone(), Vec::new());
            let (truth, exact) = (builder.bool(), builder.exact());
            let wide =
                builder.ty(Type::Integer(IntegerType { bits: 128, signed: true, bytes: 16 }));
            let operand = if ty == exact { builder.cast(operand, wide) } else { operand };
            let held = keep(builder, operand, &mut steps);
            let [is_lenient, tested, again, value] =
                [flag, held, held, held].map(|one| builder.place(one, span));
            let is_safe = if ty == exact {
                let wrapped = builder.cast(tested, narrow);
                let wrapped = builder.cast(wrapped, wide);
                ExprKind::Binary(BinaryOp::Equal, wrapped, again)
            } else {
                ExprKind::Valid(tested, builder.expression(ExprKind::Constant(1), exact, span))
            };
            let is_safe = builder.expression(is_safe, truth, span);
            let assumed = builder.expression(
                ExprKind::Logical(LogicalOp::Implies, is_lenient, is_safe),
                truth,
                span,
            );
            steps.push(builder.statement(StmtKind::Assume(assumed), span));
            let value = builder.cast(value, ty);
            builder.expression(ExprKind::Then(steps, Some(value)), ty, span)
        });
    }
}
