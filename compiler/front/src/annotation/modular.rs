//! Modular verification of contracts that do not say what they assign.

use super::reach::{self, parts, target};
use crate::common::{Builder, contract};
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::source::Span;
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
        let may_throw = builder.annotations.specified.get(&id).is_some_and(|own| own.may_throw);
        let Some(globals) = written_globals(builder, id).filter(|_| !has_late_clause && !may_throw)
        else {
            continue;
        };
        let effects = globals.into_iter().map(|global| forget(builder, global, span)).collect();
        let effects = builder.statement(StmtKind::Sequence(effects), span);
        steps.insert(start, builder.statement(StmtKind::Summary(effects), span));
        builder.program.statements[body].kind = StmtKind::Scope(steps);
    }
    rely_on_summaries(builder);
}

/// A scalar is assigned, since to `old` a variable that is declared anew has no past.
fn forget(builder: &mut Builder, global: VariableId, span: Span) -> StmtId {
    let Variable { name, ty, .. } = builder.program[global].clone();
    if !builder.program[ty].is_scalar() && !matches!(builder.program[ty], Type::Float(_)) {
        return builder.statement(StmtKind::Declare(global, Initial::Arbitrary), span);
    }
    let (place, value) =
        (builder.place(global, span), builder.expression(ExprKind::Arbitrary(name), ty, span));
    let assignment = builder.assign(place, value, span);
    builder.evaluate(assignment)
}

/// A run that starts in a caller says nothing of the bodies that contracts stand for.
fn rely_on_summaries(builder: &mut Builder) {
    let program = &builder.program;
    let is_summarised = |&id: &FunctionId| {
        let mut statements = reach::statements(program, reach::code(program, id));
        program[id].has_contract && statements.any(|one| matches!(one.kind, StmtKind::Summary(_)))
    };
    let summarised: BTreeSet<FunctionId> = program.functions.keys().filter(is_summarised).collect();
    let callers =
        program.functions.keys().filter(|id| !program.launchers.values().any(|one| one == id));
    let calls = callers.flat_map(|caller| {
        reach::callees(program, caller).into_iter().map(move |callee| (caller, callee))
    });
    let calls: BTreeSet<_> =
        calls.filter(|(caller, callee)| caller != callee && summarised.contains(callee)).collect();
    for (caller, callee) in calls {
        let Function { ref name, span, .. } = builder.program[callee];
        let message = format!(
            "`{name}` keeps its contract, which is verified too unless `--entry` leaves it out"
        );
        builder.frame.function = Some(caller);
        builder.rely(Assumption::TrustedContracts, span, &message);
    }
    builder.frame.function = None;
}

/// `None` unless they and the result are all that its callers and its postconditions see of it.
fn written_globals(builder: &Builder, id: FunctionId) -> Option<Vec<VariableId>> {
    let program = &builder.program;
    let Function { result, ref postconditions, ref parameters, .. } = program[id];
    let targets = parts(program, id).into_iter().filter_map(|part| target(program, part));
    let written = targets.collect::<Option<BTreeSet<VariableId>>>()?;
    // An array or a record is made arbitrary by declaring it anew, which hides its past from `old`.
    let is_in_memory = |kind: &ExprKind| kind.is_place() && !matches!(kind, ExprKind::Variable(_));
    let looks_back = program.expressions.values().any(|value| {
        let ExprKind::Old(_, past) = value.kind else { return false };
        let mut parts = reach::expressions(program, program.descendants(Child::Expression(past)));
        !program[value.ty].is_scalar() || parts.any(is_in_memory)
    });
    let is_nameable = |&variable: &VariableId| match program[variable] {
        Variable { owner: Some(owner), ty, .. } => {
            !program[owner].parameters.contains(&variable) || program[ty].is_scalar()
        }
        Variable { ty, .. } => {
            !program.holds_pointers(ty) && (program[ty].is_scalar() || !looks_back)
        }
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
    // The globals that annotations have made up track the run through the body.
    let is_tracked = reach::expressions(program, parts(program, id)).any(
        |kind| matches!(kind, ExprKind::Variable(own) if builder.annotations.globals.contains(own)),
    );
    let is_plain = program.script != Some(id)
        && !is_tracked
        && !needs_the_body
        && !program.holds_pointers(result)
        && written.iter().all(is_nameable);
    is_plain.then(|| {
        written.iter().copied().filter(|&variable| program[variable].owner.is_none()).collect()
    })
}
