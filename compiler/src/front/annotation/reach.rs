//! What a function and its callees can do, and the clauses that depend on it.

use crate::front::common::Builder;
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
use std::collections::BTreeSet;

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
        let program = &builder.program;
        let mut written =
            parts(program, claims[0].0).0.into_iter().filter_map(|part| target(program, part));
        if written
            .all(|variable| variable.is_some_and(|variable| program[variable].owner.is_some()))
        {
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

/// Lets each contract without `assigns` stand for its function, if that writes only variables.
pub(crate) fn add_summaries(builder: &mut Builder) {
    builder.program.is_modular = true;
    for id in builder.program.functions.keys() {
        let program = &builder.program;
        let Function {
            body: Some(body),
            has_contract: true,
            result,
            span,
            ref postconditions,
            ref parameters,
            ..
        } = program[id]
        else {
            continue;
        };
        let StmtKind::Scope(steps) = program[body].kind.clone() else { continue };
        let start = steps
            .iter()
            .take_while(|&&step| {
                matches!(program[step].kind, StmtKind::Require(_) | StmtKind::Snapshot(_))
            })
            .count();
        let written: BTreeSet<Option<VariableId>> =
            parts(program, id).0.into_iter().filter_map(|part| target(program, part)).collect();
        let is_plain = |variable: VariableId| !holds_pointers(program, program[variable].ty);
        let is_nameable = |variable: &Option<VariableId>| {
            variable.is_some_and(|variable| match program[variable].owner {
                Some(owner) => {
                    !program[owner].parameters.contains(&variable)
                        || program[program[variable].ty].is_scalar()
                }
                None => is_plain(variable),
            })
        };
        // A postcondition of `@post` sees the locals and the parameters as they are at the end.
        let is_lost = |variable: VariableId| {
            written.contains(&Some(variable)) && parameters.contains(&variable)
        };
        let reads_locals = postconditions.iter().any(|&clause| {
            let mut parts = program.descendants(Child::Expression(clause));
            crate::front::common::contract::reads_a_local(builder, clause)
                || parts.any(|part| matches!(part, Child::Expression(part) if matches!(program[part].kind, ExprKind::Variable(variable) if is_lost(variable))))
        });
        let is_late = |&step: &StmtId| {
            program.descendants(Child::Statement(step)).any(|part| {
            matches!(part, Child::Statement(part) if matches!(program[part].kind, StmtKind::Summary(_) | StmtKind::Require(_)))
        })
        };
        if program.script == Some(id)
            || reads_locals
            || holds_pointers(program, result)
            || !written.iter().all(is_nameable)
            || steps[start..].iter().any(is_late)
        {
            continue;
        }
        let globals: Vec<VariableId> = written
            .into_iter()
            .flatten()
            .filter(|&variable| program[variable].owner.is_none())
            .collect();
        let effects = globals
            .into_iter()
            .map(|global| builder.statement(StmtKind::Declare(global, Initial::Arbitrary), span))
            .collect();
        let effects = builder.statement(StmtKind::Sequence(effects), span);
        let summary = builder.statement(StmtKind::Summary(effects), span);
        builder.program.statements[body].kind =
            StmtKind::Scope([&steps[..start], &[summary], &steps[start..]].concat());
    }
}

/// All the code that a call of `function` can run, and whether some of it may recur.
pub(super) fn parts(program: &Program, function: FunctionId) -> (Vec<Child>, bool) {
    let (mut parts, mut calls) =
        (Vec::new(), petgraph::graphmap::DiGraphMap::<FunctionId, ()>::new());
    let (mut pending, mut seen) = (vec![function], BTreeSet::from([function]));
    while let Some(caller) = pending.pop() {
        let posts = program[caller].postconditions.iter().copied().map(Child::Expression);
        for part in program[caller]
            .body
            .map(Child::Statement)
            .into_iter()
            .chain(posts)
            .flat_map(|root| program.descendants(root))
        {
            parts.push(part);
            let callees: Vec<FunctionId> = match part {
                Child::Expression(call) if let ExprKind::Call(callee, _) = program[call].kind => {
                    match callee {
                        Callee::Function(callee) => vec![callee],
                        Callee::Pointer(_) => program.functions.keys().collect(),
                    }
                }
                _ => continue,
            };
            callees.iter().for_each(|&callee| _ = calls.add_edge(caller, callee, ()));
            pending.extend(callees.into_iter().filter(|&callee| seen.insert(callee)));
        }
    }
    (parts, petgraph::algo::is_cyclic_directed(&calls))
}

/// The variables that `root` assigns or takes the address of, with `None` for other memory.
pub(super) fn exposed(program: &Program, root: Child) -> impl Iterator<Item = Option<VariableId>> {
    program.descendants(root).filter_map(|part| match part {
        Child::Expression(value) if let ExprKind::AddressOf(place) = program[value].kind => {
            Some(variable_of(program, place))
        }
        _ => target(program, part),
    })
}

/// What `part` writes, if it does: a variable, or `None` for other memory.
fn target(program: &Program, part: Child) -> Option<Option<VariableId>> {
    let Child::Expression(value) = part else { return None };
    match program[value].kind {
        ExprKind::Assign { place, .. } => Some(variable_of(program, place)),
        ExprKind::CopyBytes { .. } | ExprKind::FillBytes { .. } | ExprKind::Free(_) => Some(None),
        _ => None,
    }
}

fn variable_of(program: &Program, place: ExprId) -> Option<VariableId> {
    match program[place].kind {
        ExprKind::Variable(variable) => Some(variable),
        ExprKind::Index(whole, _) | ExprKind::Field(whole, _) => variable_of(program, whole),
        _ => None,
    }
}

pub(super) fn holds_pointers(program: &Program, ty: TypeId) -> bool {
    match program[ty] {
        Type::Pointer(_) => true,
        Type::Array(element, _) => holds_pointers(program, element),
        Type::Record(record) => {
            program.records[record].fields.iter().any(|field| holds_pointers(program, field.ty))
        }
        _ => false,
    }
}
