//! The contract of a function: what it checks, and what stands for the function at a call.

use super::offer::Offer;
use super::target::Targets;
use super::{View, of_kind};
use crate::Reading;
use crate::c::function::RoutineId;
use crate::c::names::Meaning;
use crate::c::{C, Context};
use crate::common::Checker;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use indexmap::IndexMap;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::source::Span;

pub(super) const RESULT: &str = "__CPROVER_return_value";

/// The declarations with clauses that each function has.
pub(in crate::c) type Contracts = IndexMap<RoutineId, Vec<Contract>>;

#[derive(Clone)]
pub(in crate::c) struct Contract {
    context: Context,
    span: Span,
    /// What this declaration calls the parameters.
    names: Vec<String>,
    clauses: Vec<SyntaxNode>,
}

impl C {
    /// Keeps the clauses of `declarator`, unless another unit has had them from the same header.
    pub(in crate::c) fn take_clauses(
        &mut self,
        routine: RoutineId,
        declarator: &SyntaxNode,
        names: &[String],
    ) {
        let clauses: Vec<SyntaxNode> = declarator.find_all(SyntaxKind::Clause).collect();
        if clauses.is_empty() || self.options.annotations == Reading::None {
            return;
        }
        let (span, context) = (self.span(declarator), self.context);
        self.functions.all[routine].context.get_or_insert(context);
        let known = self.contracts.entry(routine).or_default();
        if known.iter().all(|other| other.span != span) {
            known.push(Contract { context, span, names: names.into(), clauses });
        }
    }

    /// Gives the present function, which is `routine`, its postconditions, and gives the statements
    /// that it starts with.
    pub(in crate::c) fn clause_statements(&mut self, routine: RoutineId) -> Vec<StmtId> {
        let (Some(function), true) =
            (self.builder.frame.function, self.contracts.contains_key(&routine))
        else {
            return Vec::new();
        };
        let Function { parameters, span, .. } = self.builder.program[function].clone();
        // To a postcondition, a parameter is the argument.
        let (arguments, mut steps): (Vec<VariableId>, Vec<StmtId>) = (parameters.iter())
            .map(|&parameter| {
                let value = self.held(parameter);
                self.hold(value)
            })
            .unzip();
        let snapshot = self.builder.program.snapshots.push("old".into());
        let (mut fresh, mut requirements) = (Vec::new(), Vec::new());
        for (word, old) in [("requires", None), ("ensures", Some(snapshot))] {
            self.in_clauses(routine, &arguments, |c, clauses| {
                c.local.view =
                    View { old, fresh: Some(std::mem::take(&mut fresh)), ..View::default() };
                for clause in of_kind(clauses, word) {
                    if old.is_some() {
                        c.ensure(function, &clause.child(0));
                    } else {
                        let holds = c.clause(&clause.child(0));
                        requirements
                            .push(c.builder.statement(StmtKind::Require(holds), c.span(&clause)));
                    }
                }
                fresh = c.local.view.fresh.take().unwrap_or_default();
            });
        }
        steps.extend(self.declare_null(fresh));
        steps.extend(requirements);
        steps.push(self.builder.statement(StmtKind::Snapshot(snapshot), span));
        steps.extend(self.summary(routine, &arguments, snapshot));
        steps
    }

    /// Runs `read` on the clauses of each declaration of `routine`, whose parameters are `variables`.
    pub(super) fn in_clauses(
        &mut self,
        routine: RoutineId,
        variables: &[VariableId],
        mut read: impl FnMut(&mut Self, &[SyntaxNode]),
    ) {
        for Contract { context, names, clauses, .. } in self.contracts[&routine].clone() {
            self.within(context, |c| {
                c.local.routine = Some(routine);
                c.scoped(|c| {
                    // The first parameter may be `this`.
                    for (name, &variable) in names.iter().rev().zip(variables.iter().rev()) {
                        c.local.names.bind(name, Meaning::Variable(variable));
                    }
                    read(c, &clauses)
                })
            });
        }
    }

    fn ensure(&mut self, function: FunctionId, node: &SyntaxNode) {
        let (ty, span) = (self.builder.program[function].result, self.span(node));
        let post = self.scoped(|c| {
            let mut setup = Vec::new();
            if c.builder.program[ty] != Type::Void {
                let result = c.builder.expression(ExprKind::Result, ty, span);
                let (held, declaration) = c.hold(result);
                c.local.names.bind(RESULT, Meaning::Variable(held));
                setup.push(declaration);
            }
            let holds = c.clause(node);
            c.after(setup, Some(holds), span)
        });
        self.builder.program.functions[function].postconditions.push(post);
    }

    /// What stands for the function at a call, if anything does. No clause can say all that a body
    /// does to a pointer, so a body that gives or assigns one is used.
    fn summary(
        &mut self,
        routine: RoutineId,
        arguments: &[VariableId],
        snapshot: SnapshotId,
    ) -> Option<StmtId> {
        let (function, known) = (self.function_of(routine), self.functions.all[routine].clone());
        let (has_body, ty, span) = (known.definition.is_some(), known.signature.result, known.span);
        if has_body && !self.options.is_modular {
            return None;
        }
        let mut targets = Targets::default();
        self.in_clauses(routine, arguments, |c, clauses| c.read_targets(clauses, &mut targets));
        let program = &self.builder.program;
        let sets_pointers =
            targets.has_pointers || program.holds_pointers(program[function].result);
        if has_body && sets_pointers {
            return None;
        }
        self.builder.program.functions[function].has_contract |= has_body;
        if !has_body {
            self.builder.rely(
                Assumption::TrustedContracts,
                span,
                &format!("`{}` keeps its contract", known.name),
            );
        }
        let mut steps = self.forget_targets(targets);
        if sets_pointers {
            let message = format!(
                "the pointers that `{}` sets lead only where its postconditions say",
                known.name
            );
            self.builder.rely(Assumption::TrustedContracts, span, &message);
            let result = (self.builder.program[self.builder.program[function].result]
                != Type::Void)
                .then(|| {
                    let result = self.hidden_variable(&format!("{}()", known.name), ty, span);
                    steps.push(
                        self.builder.statement(StmtKind::Declare(result, Initial::Arbitrary), span),
                    );
                    result
                });
            self.in_clauses(routine, arguments, |c, clauses| {
                c.local.view.old = Some(snapshot);
                result
                    .into_iter()
                    .for_each(|result| _ = c.local.names.bind(RESULT, Meaning::Variable(result)));
                for clause in of_kind(clauses, "ensures") {
                    steps.extend(c.offers(
                        &clause.child(0),
                        Offer { lifetime: Lifetime::Heap, is_after: true },
                    ));
                }
            });
            let result = result.map(|result| self.held(result));
            steps.push(self.builder.statement(StmtKind::Return(result), span));
        }
        let effects = self.builder.statement(StmtKind::Scope(steps), span);
        Some(self.builder.statement(StmtKind::Summary(effects), span))
    }
}
