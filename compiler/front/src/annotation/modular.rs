//! Modular verification of contracts that do not say what they assign.

use super::reach::{holds_pointers, parts, target};
use crate::common::{Builder, contract};
use ir_specs::ast::*;
use std::collections::BTreeSet;

/// Lets each contract without `assigns` stand for its function, if that writes only variables.
pub(crate) fn add_summaries(builder: &mut Builder) {
    builder.program.is_modular = true;
    for id in builder.program.functions.keys() {
        let Function { body: Some(body), has_contract: true, span, .. } = builder.program[id]
        else {
            continue;
        };
        let StmtKind::Scope(mut steps) = builder.program[body].kind.clone() else { continue };
        let program = &builder.program;
        let is_opening = |step: &&StmtId| {
            matches!(program[**step].kind, StmtKind::Require(_) | StmtKind::Snapshot(_))
        };
        let start = steps.iter().take_while(is_opening).count();
        let parts_of = |&step: &StmtId| program.descendants(Child::Statement(step));
        let has_late_clause = steps[start..].iter().flat_map(parts_of).any(|part| {
            let Child::Statement(part) = part else { return false };
            matches!(program[part].kind, StmtKind::Summary(_) | StmtKind::Require(_))
        });
        let Some(globals) = written_globals(builder, id).filter(|_| !has_late_clause) else {
            continue;
        };
        let forget =
            |global| builder.statement(StmtKind::Declare(global, Initial::Arbitrary), span);
        let effects = globals.into_iter().map(forget).collect();
        let effects = builder.statement(StmtKind::Sequence(effects), span);
        steps.insert(start, builder.statement(StmtKind::Summary(effects), span));
        builder.program.statements[body].kind = StmtKind::Scope(steps);
    }
}

/// `None` unless they and the result are all that its callers and its postconditions see of it.
fn written_globals(builder: &Builder, id: FunctionId) -> Option<Vec<VariableId>> {
    let program = &builder.program;
    let Function { result, ref postconditions, ref parameters, .. } = program[id];
    let targets = parts(program, id).0.into_iter().filter_map(|part| target(program, part));
    let written = targets.collect::<Option<BTreeSet<VariableId>>>()?;
    let is_nameable = |&variable: &VariableId| match program[variable] {
        Variable { owner: Some(owner), ty, .. } => {
            !program[owner].parameters.contains(&variable) || program[ty].is_scalar()
        }
        Variable { ty, .. } => !holds_pointers(program, ty),
    };
    // A postcondition of `@post` sees the locals and the parameters as they are at the end.
    let is_lost = |part: Child| {
        let Child::Expression(part) = part else { return false };
        let ExprKind::Variable(variable) = program[part].kind else { return false };
        written.contains(&variable) && parameters.contains(&variable)
    };
    let needs_the_body = postconditions.iter().any(|&clause| {
        contract::reads_a_local(builder, clause)
            || program.descendants(Child::Expression(clause)).any(is_lost)
    });
    let is_plain = program.script != Some(id)
        && !needs_the_body
        && !holds_pointers(program, result)
        && written.iter().all(is_nameable);
    is_plain.then(|| {
        written.iter().copied().filter(|&variable| program[variable].owner.is_none()).collect()
    })
}
