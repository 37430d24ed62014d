//! ACSL's `exits`: what holds if a function ends the program.

use super::build::new_function;
use super::clauses::ClauseKind;
use super::function::{Case, Writer};
use super::term::{Binding, Scope, Terms};
use super::tree::{self, Kind, Term};
use super::{Host, reach};
use crate::common::Builder;
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use std::collections::BTreeMap;
use std::rc::Rc;

const STATUS: &str = "\\exit_status";

#[derive(Clone, Copy)]
pub(super) struct Exits {
    /// Set if the run has started in the function, and the clause applies.
    applies: VariableId,
    /// Evaluates the clause.
    holds: FunctionId,
    span: Span,
}

/// What must run before `exit` for a clause to know its `status`, which has no effects.
pub(crate) fn note_exit_status(host: &mut impl Host, status: ExprId) -> Vec<StmtId> {
    let mut terms = Terms::new(host);
    if !terms.b().annotations.words.contains(STATUS) {
        return Vec::new();
    }
    let span = terms.span_of(status);
    let [value, is_known] = terms.exit_status(span);
    vec![terms.set(value, status), terms.set_flag(is_known, true)]
}

impl<H: Host> Writer<'_, H> {
    pub(super) fn exits(&mut self, holds: &Term, case: &Case, span: Span) {
        let [applies, again] = [(); 2]
            .map(|()| self.terms.clause(span, |terms| terms.some_applies(&[case.guard()], span)));
        if !holds.is("\\false") {
            self.add_possibility("the call ends the program", again, StmtKind::Halt);
        }
        if self.has_body && !holds.is("\\true") {
            let (flag, is_entry) = (self.terms.flag("exits", span), self.is_entry());
            let (condition, set) = (
                self.terms.logical(LogicalOp::And, is_entry, applies),
                self.terms.set_flag(flag, true),
            );
            self.checks.push(self.terms.when(condition, vec![set]));
            let holds = self.terms.at_exit(holds, &case.behaviour.parameters, span);
            self.specified.exits.push(Exits { applies: flag, holds, span });
        }
    }
}

impl<H: Host> Terms<'_, H> {
    /// The globals that hold the argument of `exit`, and whether that has been noted.
    fn exit_status(&mut self, span: Span) -> [VariableId; 2] {
        let (known, int) = (self.b().annotations.exit_status, self.host.int());
        let globals = known.unwrap_or_else(|| {
            [self.global("exit status", int, span), self.flag("has an exit status", span)]
        });
        *self.b().annotations.exit_status.insert(globals)
    }

    /// A function for `holds`. It may be called deep in a callee, where the `parameters` are out of
    /// reach.
    fn at_exit(&mut self, holds: &Term, parameters: &[String], span: Span) -> FunctionId {
        let refusal = |what: &str| tree::node(Kind::Refusal(what.into()), span);
        let mut scope = Scope::global();
        for name in parameters {
            scope = scope.with(
                name,
                Binding::Argument(refusal("a parameter in `exits`"), Rc::default(), false),
            );
        }
        if holds.mentions(STATUS) {
            let [value, is_known] =
                self.exit_status(span).map(|global| Binding::Formal(global, None));
            let globals = Scope::default().with("value", value).with("is known", is_known);
            let [value, is_known] = ["value", "is known"].map(|name| tree::name(name, span));
            let status = tree::conditional(
                &is_known,
                &value,
                &refusal("the status with which the program ends here"),
            );
            scope = scope.with(STATUS, Binding::Argument(status, Rc::new(globals), false));
        }
        let truth = self.b().bool();
        let function = new_function(self.b(), "<exits>".into(), &[], truth, span);
        self.define(function, |terms| {
            let holds = terms.clause(span, |terms| terms.condition(holds, &scope));
            vec![terms.b().statement(StmtKind::Return(Some(holds)), span)]
        });
        function
    }
}

/// Checks the clause wherever `function` can end the program.
pub(super) fn check(
    builder: &mut Builder,
    function: FunctionId,
    Exits { applies, holds, span }: Exits,
) {
    for part in reach::parts(&builder.program, function) {
        let Child::Statement(halt) = part else { continue };
        if builder.program[halt].kind != StmtKind::Halt {
            continue;
        }
        let (applies, truth) = (builder.place(applies, span), builder.bool());
        let holds =
            builder.expression(ExprKind::Call(Callee::Function(holds), Vec::new()), truth, span);
        let condition =
            builder.expression(ExprKind::Logical(LogicalOp::Implies, applies, holds), truth, span);
        let message = "the function ends the program, and this does not hold".into();
        let check = StmtKind::Check { kind: CheckKind::Post, condition, message };
        let steps = vec![
            builder.statement(check, span),
            builder.statement(StmtKind::Halt, builder.program[halt].span),
        ];
        builder.program.statements[halt].kind = StmtKind::Sequence(steps);
    }
}

/// Whether the default behaviour has an `exits`, or each of the others.
pub(super) fn are_covered(cases: &[Case]) -> bool {
    let has_one = |case: &Case| {
        case.behaviour.clauses.iter().any(|clause| matches!(clause.kind, ClauseKind::Exits(_)))
    };
    has_one(&cases[0]) || cases.len() > 1 && cases[1..].iter().all(has_one)
}

/// A contract without `exits` is commonly read as `exits \false`, so its proof must not seem to show that.
pub(super) fn report_unspecified(Builder { program, annotations, diagnostics, .. }: &mut Builder) {
    let mut found = BTreeMap::new();
    for (&function, _) in annotations.specified.iter().filter(|(_, own)| !own.covers_exits) {
        for part in reach::parts(program, function) {
            let steps: Vec<&Stmt> = reach::statements(program, program.children(part)).collect();
            // The end after a failed check is no exit.
            if let Some(halt) = steps.iter().find(|step| step.kind == StmtKind::Halt)
                && !steps.iter().any(|step| matches!(step.kind, StmtKind::Check { .. }))
            {
                found.entry(halt.span).or_insert(&program[function].name);
            }
        }
    }
    diagnostics.extend(found.into_iter().map(|(span, name)| {
        let message = format!(
            "a run that comes here ends the program, and `{name}` then owes no postcondition"
        );
        Diagnostic::warning(span, message)
    }));
}
