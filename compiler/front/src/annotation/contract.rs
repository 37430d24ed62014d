//! The clauses before a function, sorted into behaviours, and when each of those applies.

use super::clauses::{Clause, ClauseKind, Role};
use super::function::{Case, Guard, Writer};
use super::term::{Scope, Terms};
use super::tree::{self, Term};
use super::{Annotations, Host, Sight, Understood, gap};
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

/// In ACSL, a behaviour that always applies and then the named ones. In JML, cases of which one
/// must apply.
#[derive(Clone)]
pub(crate) struct Contract {
    pub(super) behaviours: Vec<Behaviour>,
    pub(crate) span: Span,
}

/// The clauses that apply under the same assumptions.
#[derive(Clone, Default)]
pub(super) struct Behaviour {
    pub(super) name: String,
    pub(super) assumptions: Vec<Term>,
    pub(super) clauses: Vec<Clause>,
    /// What its declaration calls the parameters.
    pub(super) parameters: Vec<String>,
    pub(super) sight: Sight,
}

impl Contract {
    /// The ACSL contract before the tokens that start within `header`, if there is one.
    pub(crate) fn take(
        annotations: &mut Annotations,
        header: Span,
        parameters: Vec<String>,
    ) -> Option<Self> {
        let is_of_contract = |clause: &Clause| !matches!(clause.kind, ClauseKind::Assert(_));
        Self::of(annotations.take(header, is_of_contract), parameters)
    }

    pub(super) fn of(clauses: Vec<Clause>, parameters: Vec<String>) -> Option<Self> {
        let (span, default) =
            (clauses.first()?.span, Behaviour { parameters, ..Behaviour::default() });
        let mut behaviours = vec![default.clone()];
        for clause in clauses {
            let last = behaviours.last_mut().expect("there is a default behaviour");
            match clause.kind {
                ClauseKind::Behaviour(name) => {
                    behaviours.push(Behaviour { name, ..default.clone() })
                }
                ClauseKind::Assumes(holds) => last.assumptions.push(holds),
                _ => last.clauses.push(clause),
            }
        }
        Some(Self { behaviours, span })
    }
}

impl<H: Host> Writer<'_, H> {
    /// Checks that some of the behaviours applies, or that no two do.
    pub(super) fn cover(&mut self, is_complete: bool, names: &[String], all: &[Case], span: Span) {
        let chosen =
            all.iter().filter(|case| names.is_empty() || names.contains(&case.behaviour.name));
        let chosen: Vec<Guard> = chosen.map(Case::guard).collect();
        let condition = self.terms.clause(span, |terms| {
            if chosen.len() < names.len() {
                return gap(span, "a list with a behaviour that the contract lacks");
            } else if is_complete {
                return terms.some_applies(&chosen, span);
            }
            let mut pairs = Vec::new();
            for (late, one) in chosen.iter().enumerate().skip(1) {
                let another = terms.some_applies(&chosen[..late], span)?;
                pairs.push(terms.under(one, |terms| Ok(terms.not(another)))?);
            }
            Ok(terms.join(LogicalOp::And, pairs, span))
        });
        let message = if is_complete { "no behaviour applies" } else { "two behaviours apply" };
        self.checks.push(self.terms.check(CheckKind::Post, condition, message, span));
    }
}

impl<H: Host> Terms<'_, H> {
    pub(super) fn some_applies(&mut self, guards: &[Guard], span: Span) -> Understood<ExprId> {
        let each = guards.iter().map(|(assumptions, scope)| {
            self.side(&tree::join("&&", assumptions.clone(), span), scope)
        });
        each.collect::<Understood<_>>().map(|each| self.join(LogicalOp::Or, each, span))
    }

    /// That `claim` holds if `guard` does.
    pub(super) fn under(
        &mut self,
        guard: &Guard,
        claim: impl FnOnce(&mut Self) -> Understood<ExprId>,
    ) -> Understood<ExprId> {
        let Some(first) = guard.0.first() else { return claim(self) };
        let (applies, holds) =
            (self.some_applies(std::slice::from_ref(guard), first.span)?, claim(self)?);
        Ok(self.logical(LogicalOp::Implies, applies, holds))
    }

    /// `holds` as a condition to check. One that is admitted is assumed instead, and so passes.
    pub(super) fn in_role(
        &mut self,
        holds: &Term,
        role: Role,
        scope: &Scope,
    ) -> Understood<ExprId> {
        if role != Role::OnlyAssumed {
            return self.condition(holds, scope);
        }
        let assumed = self.condition(holds, &scope.with_goal(None))?;
        let (assumption, truth) = (self.assume(assumed), self.truth(true, holds.span));
        Ok(self.after(vec![assumption], truth))
    }
}
