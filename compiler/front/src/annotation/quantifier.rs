//! Binders. Their variables range over all integers, so the range is found in the guard.

use super::parser::{self, Kind, Term};
use super::term::{Binding, Scope, Terms, limits};
use super::{Host, Understood, gap};
use ir_specs::ast::*;
use ir_specs::source::Span;

/// Binders of one kind that follow each other, taken apart.
struct Nest {
    fold: Fold,
    variables: Vec<(parser::TypeName, String)>,
    guards: Vec<Term>,
    body: Option<Term>,
    span: Span,
}

/// That `low + gap <= high`.
struct Order<'a> {
    low: &'a Term,
    high: &'a Term,
    gap: i128,
}

impl<H: Host> Terms<'_, H> {
    pub(super) fn binder(&mut self, term: &Term, scope: &Scope) -> Understood<ExprId> {
        let Kind::Binder(word, ..) = &term.kind else { unreachable!("only binders come here") };
        let fold = match &**word {
            "\\forall" => Fold::Forall,
            "\\exists" => Fold::Exists,
            "\\sum" => Fold::Sum,
            "\\num_of" => Fold::Count,
            _ => return gap(term.span, format!("`{word}` in this form")),
        };
        let (mut nest, mut rest) = (
            Nest { fold, variables: Vec::new(), guards: Vec::new(), body: None, span: term.span },
            term,
        );
        loop {
            rest = match &rest.kind {
                Kind::Binder(same, variable, range, body) if same == word => {
                    let is_captured = nest.guards.iter().any(|guard| guard.mentions(&variable.1));
                    if is_captured || nest.variables.iter().any(|(_, name)| *name == variable.1) {
                        break;
                    }
                    nest.variables.push(variable.clone());
                    nest.guards.extend(range.iter().flat_map(|range| range.conjuncts()));
                    body
                }
                Kind::Binary("==>", guard, body) if fold == Fold::Forall => {
                    nest.guards.extend(guard.conjuncts());
                    body
                }
                _ => break,
            };
        }
        match fold {
            Fold::Exists | Fold::Count => nest.guards.extend(rest.conjuncts()),
            Fold::Forall | Fold::Sum => nest.body = Some(rest.clone()),
        }
        self.bind(&mut nest, 0, scope)
    }

    /// The nest from its variable at `position` on.
    fn bind(&mut self, nest: &mut Nest, position: usize, scope: &Scope) -> Understood<ExprId> {
        let (fold, span) = (nest.fold, nest.span);
        let Some((ty, name)) = nest.variables.get(position).cloned() else {
            return self.guarded(nest, scope);
        };
        let ty = self.type_named(&ty, span)?;
        let (mut low, mut high) = (nest.end(position, false), nest.end(position, true));
        match self.b().program[ty] {
            Type::Exact => {}
            Type::Integer(integer @ IntegerType { bits: ..=64, .. }) => {
                let (least, most) = limits(integer);
                let [least, most] =
                    [least, most].map(|limit| parser::node(Kind::Number(limit), span));
                let is_small = integer.bits <= 8;
                let [variable, is_natural] = [Kind::Name(name.clone()), Kind::Number(0)]
                    .map(|kind| parser::node(kind, span));
                low = low
                    .or(is_small.then(|| least.clone()))
                    .or((!integer.signed).then_some(is_natural));
                high = high.or(is_small.then(|| most.clone()));
                nest.guards.splice(
                    0..0,
                    [
                        parser::binary("<=", &least, &variable),
                        parser::binary("<=", &variable, &most),
                    ]
                    .map(|guard| {
                        // Not a plain comparison, so that it is never taken for an end of the range.
                        parser::node(Kind::Unary("+", guard), span)
                    }),
                );
            }
            _ => return gap(span, "a quantifier over what is not an integer"),
        }
        if let (Some(low), Some(high)) = (&low, &high) {
            // A count over several variables is a sum of counts.
            let is_last = position + 1 == nest.variables.len();
            let own = if fold == Fold::Count && !is_last { Fold::Sum } else { fold };
            return self.quantify(own, &name, [low, high], scope, span, |terms, inner| {
                terms.bind(nest, position + 1, inner)
            });
        }
        // A check of "for all" is a check of one arbitrary value.
        let is_universal =
            matches!((fold, scope.goal), (Fold::Forall, Some(true)) | (Fold::Exists, Some(false)));
        if !is_universal || self.b().program[ty] == Type::Exact {
            return gap(
                span,
                format!("a quantifier whose guard does not bound `{name}` on both sides"),
            );
        }
        nest.guards.extend([(low, "<="), (high, ">=")].into_iter().filter_map(
            |(end, operator)| {
                Some(parser::binary(operator, &end?, &parser::node(Kind::Name(name.clone()), span)))
            },
        ));
        let mut steps = Vec::new();
        let variable = self.declare(&name, ty, Initial::Arbitrary, span, &mut steps);
        let holds =
            self.bind(nest, position + 1, &scope.with(&name, Binding::Logical(variable)))?;
        Ok(self.after(steps, holds))
    }

    fn guarded(&mut self, nest: &Nest, scope: &Scope) -> Understood<ExprId> {
        let goal = match nest.fold {
            Fold::Forall => scope.goal.map(|goal| !goal),
            Fold::Exists => scope.goal,
            Fold::Sum | Fold::Count => None,
        };
        let guards = nest
            .guards
            .iter()
            .map(|guard| self.side(guard, &scope.with_goal(goal)))
            .collect::<Understood<_>>()?;
        let guard = self.join(LogicalOp::And, guards, nest.span);
        let Some(body) = &nest.body else { return Ok(guard) };
        let body = self.folded(nest.fold, body, scope)?;
        Ok(match nest.fold {
            _ if nest.guards.is_empty() => body,
            Fold::Sum => {
                let zero = self.number(0, nest.span);
                self.choose(guard, body, zero)
            }
            _ => self.logical(LogicalOp::Implies, guard, body),
        })
    }

    /// `body` as what `fold` folds.
    pub(super) fn folded(&mut self, fold: Fold, body: &Term, scope: &Scope) -> Understood<ExprId> {
        match fold {
            Fold::Sum => self.integer(body, scope),
            Fold::Count => self.side(body, &scope.with_goal(None)),
            Fold::Forall | Fold::Exists => self.side(body, scope),
        }
    }

    pub(super) fn quantify(
        &mut self,
        fold: Fold,
        name: &str,
        [low, high]: [&Term; 2],
        scope: &Scope,
        span: Span,
        body: impl FnOnce(&mut Self, &Scope) -> Understood<ExprId>,
    ) -> Understood<ExprId> {
        let (low, high, exact) =
            (self.integer(low, scope)?, self.integer(high, scope)?, self.b().exact());
        let index = self.b().variable(name, exact, span);
        let was_bound = std::mem::replace(&mut self.is_bound, true);
        let body = body(self, &scope.with(name, Binding::Logical(index)));
        self.is_bound = was_bound;
        let ty = if let Fold::Sum | Fold::Count = fold { exact } else { self.b().bool() };
        Ok(self.b().expression(
            ExprKind::Quantified { fold, index, low, high, body: body? },
            ty,
            span,
        ))
    }
}

impl Nest {
    /// The upper or the lower end of a variable, over the earlier ones. A guard that says no more goes.
    fn end(&mut self, position: usize, is_upper: bool) -> Option<Term> {
        let (guard, end) = self.find_end(position, position, is_upper, self.variables.len())?;
        guard.into_iter().for_each(|guard| drop(self.guards.remove(guard)));
        Some(end)
    }

    /// An end of the variable at `position` that mentions none from `first` on.
    fn find_end(
        &self,
        position: usize,
        first: usize,
        is_upper: bool,
        fuel: usize,
    ) -> Option<(Option<usize>, Term)> {
        let (name, later) = (&self.variables[position].1, &self.variables[first..]);
        let is_known = |term: &Term| !later.iter().any(|(_, name)| term.mentions(name));
        let sign = if is_upper { -1 } else { 1 };
        let mut indirect = None;
        for (at, guard) in self.guards.iter().enumerate() {
            let Some(Order { low, high, gap }) = order(guard) else { continue };
            let (own, other) = if is_upper { (low, high) } else { (high, low) };
            let other = match &own.kind {
                _ if own.is(name) => other.clone(),
                Kind::Binary("+", variable, by) if variable.is(name) && is_known(by) => {
                    parser::binary("-", other, by)
                }
                Kind::Binary("-", variable, by) if variable.is(name) && is_known(by) => {
                    parser::binary("+", other, by)
                }
                _ => continue,
            };
            if is_known(&other) {
                return Some((Some(at), parser::plus(&other, sign * gap)));
            }
            let next = (first..self.variables.len())
                .find(|&next| fuel > 0 && other.is(&self.variables[next].1));
            let through = || Some(self.find_end(next?, first, is_upper, fuel - 1)?.1);
            indirect =
                indirect.or_else(|| through().map(|end| (None, parser::plus(&end, sign * gap))));
        }
        indirect
    }
}

fn order(guard: &Term) -> Option<Order<'_>> {
    let Kind::Binary(operator @ ("<" | "<=" | ">" | ">="), left, right) = &guard.kind else {
        return None;
    };
    let (low, high) = if operator.starts_with('<') { (left, right) } else { (right, left) };
    Some(Order { low, high, gap: (!operator.ends_with('=')).into() })
}
