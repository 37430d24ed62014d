//! That a function ends: `terminates` and `decreases`.

use super::Host;
use super::build::{keep, new_function, rewrite};
use super::function::{Case, Writer};
use super::reach;
use super::term::{Binding, Scope};
use super::tree::{self, Term};
use crate::common::Builder;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

#[derive(Clone, Default)]
pub(super) struct Ending {
    promise: Option<Promise>,
    measure: Option<Measure>,
}

#[derive(Clone, Copy, PartialEq)]
enum Promise {
    Nothing,
    Terminates,
    /// Under a condition, which the function assumes if a run starts with this flag set.
    TerminatesIf(VariableId),
}

#[derive(Clone, Copy)]
struct Measure {
    /// Computes it from the arguments of a call.
    function: FunctionId,
    at_start: VariableId,
    span: Span,
}

impl<H: Host> Writer<'_, H> {
    pub(super) fn terminates(&mut self, condition: &Term, case: &Case, span: Span) {
        let assumptions = case.behaviour.assumptions.iter().cloned();
        let condition = tree::join("&&", assumptions.chain([condition.clone()]), span);
        let [holds, again] = [(); 2]
            .map(|()| self.terms.clause(span, |terms| terms.condition(&condition, &case.before)));
        let promise = match self.terms.constant(holds) {
            Some(0) => Promise::Nothing,
            Some(_) => Promise::Terminates,
            None => {
                let flag = match self.specified.ending.promise {
                    Some(Promise::TerminatesIf(_)) => {
                        self.ensure(case, span, |_| {
                            super::gap(span, "several conditions for termination")
                        });
                        return;
                    }
                    _ => self.terms.flag("must terminate", span),
                };
                let is_asked = self.terms.place_of(flag);
                let steps = vec![self.terms.assume(holds), self.terms.set_flag(flag, false)];
                self.checks.push(self.terms.when(is_asked, steps));
                Promise::TerminatesIf(flag)
            }
        };
        if promise != Promise::Terminates {
            let body = self.terms.b().statement(StmtKind::Sequence(Vec::new()), span);
            let endless = Loop {
                invariants: Vec::new(),
                condition: None,
                tests_first: true,
                body,
                step: None,
            };
            let may_diverge = self.terms.not(again);
            self.add_possibility("the call does not return", may_diverge, StmtKind::Loop(endless));
        }
        if self.specified.ending.promise != Some(Promise::Terminates) {
            self.specified.ending.promise = Some(promise);
        }
    }

    pub(super) fn decreases(&mut self, measure: &Term, case: &Case, span: Span) {
        let (wide, builder) = (self.terms.signed_type(128), self.terms.b());
        let parameters = builder.program[self.id].parameters.clone();
        let types: Vec<TypeId> = parameters.iter().map(|&one| builder.program[one].ty).collect();
        let function = new_function(builder, "<measure>".into(), &types, wide, span);
        let formals = case
            .behaviour
            .parameters
            .iter()
            .rev()
            .zip(builder.program[function].parameters.iter().rev());
        let names =
            formals.map(|(name, &own)| (name.clone(), Binding::Formal(own, None))).collect();
        let scope = Scope { names, ..case.before.clone() };
        self.terms.define(function, |terms| {
            let value = match terms.integer(measure, &scope) {
                Ok(value) => terms.b().cast(value, wide),
                Err(gap) => terms.b().expression(ExprKind::Unsupported(gap.what), wide, gap.span),
            };
            // The fields of Java's `this` cannot be read from here.
            let Builder { program, .. } = terms.b();
            let is_foreign =
                |one: VariableId| program[one].owner.is_some_and(|owner| owner != function);
            let reads_this = reach::variables(program, Child::Expression(value)).any(is_foreign);
            let value = match reads_this {
                true => terms.b().expression(
                    ExprKind::Unsupported("a measure that reads `this`".into()),
                    wide,
                    span,
                ),
                false => value,
            };
            vec![terms.b().statement(StmtKind::Return(Some(value)), span)]
        });
        let arguments = parameters.into_iter().map(|one| self.terms.place_of(one)).collect();
        let value = self.terms.invoke(function, arguments, span);
        let at_start = self.terms.hold(value, &mut self.checks);
        self.specified.ending.measure = Some(Measure { function, at_start, span });
    }

    /// Lets a call that the contract stands for do `what`, if `condition` holds.
    pub(super) fn add_possibility(&mut self, name: &str, condition: ExprId, what: StmtKind) {
        let span = self.terms.span_of(condition);
        let (choice, what) = (self.terms.choice(name, span), self.terms.b().statement(what, span));
        let condition = self.terms.logical(LogicalOp::And, condition, choice);
        self.effects.push(self.terms.when(condition, vec![what]));
    }
}

/// Adds the checks that the entries' contracts ask for, and says which entries must be shown to
/// end.
pub(super) fn settle(builder: &mut Builder) {
    let all: Vec<(FunctionId, Ending)> =
        builder.annotations.specified.iter().map(|(&id, own)| (id, own.ending.clone())).collect();
    for (id, Ending { promise, measure }) in all {
        measure.into_iter().for_each(|measure| check_measure(builder, id, measure));
        match promise.or(measure.map(|_| Promise::Terminates)) {
            Some(Promise::Terminates) if !sources_of_divergence(builder, id).is_empty() => {
                builder.program.must_terminate.push(id)
            }
            Some(Promise::TerminatesIf(flag)) if !sources_of_divergence(builder, id).is_empty() => {
                add_terminating_entry(builder, id, flag)
            }
            _ => {}
        }
    }
    if !builder.annotations.comments.ghost_code.is_empty() {
        for entry in builder.program.annotated.clone().into_iter().chain(builder.program.main) {
            require_ghost_code_to_end(builder, entry);
        }
    }
}

/// Endless ghost code would hide all that follows it.
fn require_ghost_code_to_end(builder: &mut Builder, entry: FunctionId) {
    let sources = sources_of_divergence(builder, entry).into_iter();
    let (ghost, real): (Vec<Span>, Vec<Span>) =
        sources.partition(|&span| builder.annotations.is_ghost(span));
    match ghost.first() {
        _ if builder.program.must_terminate.contains(&entry) => {}
        Some(_) if real.is_empty() => builder.program.must_terminate.push(entry),
        Some(&span) => {
            builder.frame.function = Some(entry);
            builder.rely(Assumption::RunsEnd, span, "this ghost code ends");
            builder.frame.function = None;
        }
        None => {}
    }
}

/// The loops without a variant, the jumps and the recursions without a measure that `function` can
/// run.
fn sources_of_divergence(builder: &Builder, function: FunctionId) -> Vec<Span> {
    let Builder { program, annotations, .. } = builder;
    let statements = reach::statements(program, reach::parts(program, function));
    let may_repeat = |statement: &&Stmt| match &statement.kind {
        StmtKind::Loop(repeat) => {
            !annotations.marks.ranked_loops.contains(&statement.span)
                && !is_of_clause(program, repeat)
        }
        &StmtKind::Goto(label) => !["break", "continue"].contains(&&*program.labels[label]),
        _ => false,
    };
    let is_ranked = |id: FunctionId| {
        let measure = annotations.specified.get(&id).and_then(|own| own.ending.measure);
        let is_of_logic = annotations.compiled.values().any(|&own| own == id);
        is_of_logic || measure.is_some() && !reach::calls_pointer(program, id)
    };
    let functions = reach::functions(program, function).into_iter();
    let recursive = functions.filter(|&id| !is_ranked(id) && reach::can_call(program, id, id));
    statements
        .filter(may_repeat)
        .map(|one| one.span)
        .chain(recursive.map(|id| program[id].span))
        .collect()
}

/// Whether an annotation has made the loop, which counts to a bound.
fn is_of_clause(program: &Program, repeat: &Loop) -> bool {
    let Some(StmtKind::Evaluate(step)) = repeat.step.map(|step| &program[step].kind) else {
        return false;
    };
    reach::exposed(program, Child::Expression(*step))
        .all(|variable| variable.is_some_and(|variable| program[variable].is_hidden))
}

/// A second entry for `function`, from just the states in which it promises to terminate.
fn add_terminating_entry(builder: &mut Builder, function: FunctionId, flag: VariableId) {
    let start = *builder.program.launchers.get(&function).unwrap_or(&function);
    let Function { span, parameters, result, .. } = builder.program[start].clone();
    let types: Vec<TypeId> = parameters.iter().map(|&one| builder.program[one].ty).collect();
    let (name, void, truth) = (
        format!("termination of {}", builder.program[function].name),
        builder.void(),
        builder.bool(),
    );
    let entry = new_function(builder, name, &types, void, span);
    let mut arguments = Vec::new();
    for (own, original) in builder.program[entry].parameters.clone().into_iter().zip(parameters) {
        builder.program.variables[own] =
            Variable { owner: Some(entry), ..builder.program[original].clone() };
        arguments.push(builder.place(own, span));
    }
    let (place, value) =
        (builder.place(flag, span), builder.expression(ExprKind::Constant(1), truth, span));
    let call = builder.expression(ExprKind::Call(Callee::Function(start), arguments), result, span);
    let steps = [builder.assign(place, value, span), call].map(|step| builder.evaluate(step));
    builder.program.functions[entry].body =
        Some(builder.statement(StmtKind::Scope(steps.into()), span));
    builder.program.annotated.push(entry);
    builder.program.must_terminate.push(entry);
}

/// Checks at each call in `caller` that can lead back to it that the callee's measure is smaller.
fn check_measure(
    builder: &mut Builder,
    caller: FunctionId,
    Measure { at_start, span, .. }: Measure,
) {
    let Builder { program, annotations, .. } = &*builder;
    let calls = reach::code(program, caller).filter_map(|part| {
        let Child::Expression(call) = part else { return None };
        let ExprKind::Call(Callee::Function(callee), arguments) = &program[call].kind else {
            return None;
        };
        let measure = annotations.specified.get(callee)?.ending.measure?;
        reach::can_call(program, *callee, caller)
            .then(|| (call, *callee, arguments.clone(), measure.function))
    });
    for (call, callee, arguments, measure) in calls.collect::<Vec<_>>() {
        rewrite(builder, Some(caller), call, |builder, call| {
            let (mut steps, wide, truth) =
                (Vec::new(), builder.program[at_start].ty, builder.bool());
            let held: Vec<VariableId> =
                arguments.iter().map(|&one| keep(builder, one, &mut steps)).collect();
            let [passed, measured] =
                [(); 2].map(|()| held.iter().map(|&one| builder.place(one, span)).collect());
            builder.program.expressions[call].kind =
                ExprKind::Call(Callee::Function(callee), passed);
            let next =
                builder.expression(ExprKind::Call(Callee::Function(measure), measured), wide, span);
            let ([now, again], zero) = (
                [(); 2].map(|()| builder.place(at_start, span)),
                builder.expression(ExprKind::Constant(0), wide, span),
            );
            let (is_natural, falls) = (
                builder.binary(BinaryOp::LessEqual, zero, now, span),
                builder.binary(BinaryOp::Less, next, again, span),
            );
            let condition = builder.expression(
                ExprKind::Logical(LogicalOp::And, is_natural, falls),
                truth,
                span,
            );
            let (message, Expr { ty, span, .. }) = (
                "the measure is negative, or does not decrease".into(),
                builder.program[call].clone(),
            );
            steps.push(
                builder
                    .statement(StmtKind::Check { kind: CheckKind::Pre, condition, message }, span),
            );
            builder.expression(ExprKind::Then(steps, Some(call)), ty, span)
        });
    }
}
