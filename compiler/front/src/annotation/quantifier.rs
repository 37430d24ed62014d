//! Binders. Their variables range over all integers, so the range is found in the guard.

use super::accumulate::LEAST;
use super::memory::Range;
use super::term::{Binding, Scope, Terms, limits};
use super::tree::{self, Kind, Term, TypeName, binary};
use super::{Host, Understood, gap};
use ir_specs::ast::*;
use ir_specs::source::Span;
use std::rc::Rc;

/// The width of the integers on which a lemma over all of them is tested.
pub(super) const SAMPLE_BITS: u32 = 6;
/// How often the disjunctions in the guard of one binder are split, one within another.
const MOST_SPLITS: usize = 64;

/// Binders of one kind that follow each other, taken apart.
#[derive(Clone)]
pub(super) struct Nest {
    fold: Fold,
    pub(super) variables: Vec<(TypeName, String)>,
    pub(super) guards: Vec<Term>,
    pub(super) body: Option<Term>,
    splits: usize,
    span: Span,
    /// What some guards are the negation of, and those guards.
    exception: Option<(Term, Vec<Term>)>,
}

impl<H: Host> Terms<'_, H> {
    pub(super) fn binder(&mut self, term: &Term, scope: &Scope) -> Understood<ExprId> {
        let Kind::Binder(word, ..) = &term.kind else { unreachable!("only binders come here") };
        let fold = match &**word {
            "\\forall" => Fold::Forall,
            "\\exists" => Fold::Exists,
            "\\sum" => Fold::Sum,
            "\\num_of" => Fold::Count,
            "\\product" | "\\max" | "\\min" | LEAST => return self.accumulate(term, scope),
            "\\set" => return gap(term.span, "a set here"),
            _ => return gap(term.span, format!("`{word}` in this form")),
        };
        let term = self.with_equations(term, scope);
        self.bind(Nest::of(fold, word, &term), 0, scope)
    }

    /// The nest from its variable at `position` on.
    fn bind(&mut self, mut nest: Nest, position: usize, scope: &Scope) -> Understood<ExprId> {
        let (fold, span) = (nest.fold, nest.span);
        let Some((ty, name)) = nest.variables.get(position).cloned() else {
            return self.guarded(&nest, scope);
        };
        let ty = self.type_named(&ty, span)?;
        let is_last = position + 1 == nest.variables.len();
        let (whole, is_pointer) = (nest.clone(), matches!(self.b().program[ty], Type::Pointer(_)));
        if is_pointer && let Some(value) = nest.only_value(position) {
            let value = Binding::Argument(value, Rc::new(scope.clone()), false);
            return self.bind(nest, position + 1, &scope.with(&name, value));
        }
        if let [Some(low), Some(high)] = self.range(&mut nest, position, ty)? {
            if is_last && let Some(valid) = nest.as_valid_range(&name, [&low, &high]) {
                return self.condition(&valid, scope);
            }
            // A count over several variables is a sum of counts.
            let own = if fold == Fold::Count && !is_last { Fold::Sum } else { fold };
            return self.quantify(own, &name, [&low, &high], scope, span, |terms, inner| {
                terms.bind(nest, position + 1, inner)
            });
        }
        if let Some([first, second]) = whole.split(&name) {
            let (first, second) =
                (self.bind(first, position, scope)?, self.bind(second, position, scope)?);
            return Ok(match fold {
                Fold::Forall => self.logical(LogicalOp::And, first, second),
                Fold::Exists => self.logical(LogicalOp::Or, first, second),
                Fold::Sum | Fold::Count => self.compute(BinaryOp::Add, first, second),
            });
        }
        let is_used = whole.guards.iter().chain(&whole.body).any(|term| term.mentions(&name));
        if !is_used && matches!(fold, Fold::Forall | Fold::Exists) {
            return self.bind(whole, position + 1, scope);
        }
        // A check of "for all" is a check of one arbitrary value.
        let is_universal =
            matches!((fold, scope.goal), (Fold::Forall, Some(true)) | (Fold::Exists, Some(false)));
        let is_exact = self.b().program[ty] == Type::Exact;
        if !is_universal || is_exact && !self.may_sample {
            return gap(
                span,
                format!("a quantifier whose guard does not bound `{name}` on both sides"),
            );
        }
        self.has_sampled |= is_exact;
        let sample = Type::Integer(IntegerType { bits: SAMPLE_BITS, signed: true, bytes: 1 });
        let (ty, mut steps) = (if is_exact { self.b().ty(sample) } else { ty }, Vec::new());
        let variable = self.declare(&name, ty, Initial::Arbitrary, span, &mut steps);
        let outer = std::mem::replace(&mut self.is_bound, true);
        let holds = self.bind(whole, position + 1, &scope.with(&name, Binding::Logical(variable)));
        self.is_bound = outer;
        Ok(self.after(steps, holds?))
    }

    /// The ends of the variable at `position`, from its guards or its type. The guards say the
    /// rest.
    pub(super) fn range(
        &mut self,
        nest: &mut Nest,
        position: usize,
        ty: TypeId,
    ) -> Understood<[Option<Term>; 2]> {
        let [low, high] = [false, true].map(|is_upper| nest.take_end(position, is_upper));
        let (span, name) = (nest.span, tree::name(&nest.variables[position].1, nest.span));
        let integer = match self.b().program[ty] {
            Type::Exact => return Ok([low, high]),
            Type::Bool => IntegerType { bits: 1, signed: false, bytes: 1 },
            Type::Integer(integer @ IntegerType { bits: ..=64, .. }) => integer,
            Type::Pointer(_) if nest.split(&nest.variables[position].1).is_some() => {
                return Ok([None, None]);
            }
            _ => return gap(span, "a quantifier over what is not an integer"),
        };
        let (least, most) = limits(integer);
        let [least, most] = [least, most].map(|limit| tree::number(limit, span));
        // Not plain comparisons, so that they are never taken for ends of a range.
        let fits = [binary("<=", &least, &name), binary("<=", &name, &most)];
        nest.guards.splice(0..0, fits.map(|guard| tree::unary("+", &guard)));
        let is_small = integer.bits <= 8;
        Ok([
            low.or((is_small || !integer.signed).then_some(least)),
            high.or(is_small.then_some(most)),
        ])
    }

    fn guarded(&mut self, nest: &Nest, scope: &Scope) -> Understood<ExprId> {
        let goal = match nest.fold {
            Fold::Forall => scope.goal.map(|goal| !goal),
            Fold::Exists => scope.goal,
            Fold::Sum | Fold::Count => None,
        };
        let mut guards = nest.guards.clone();
        // Of a NaN, `a >= b` is not the negation of `a < b`. So those that bound nothing are put back.
        if let Some((exception, negated)) = &nest.exception
            && guards.iter().any(|guard| negated.contains(guard))
        {
            guards.retain(|guard| !negated.contains(guard));
            guards.push(tree::unary("!", exception));
        }
        let guards = guards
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
    /// The binders that `word` starts, from `term` on.
    pub(super) fn of(fold: Fold, word: &str, term: &Term) -> Self {
        let (variables, guards) = (Vec::new(), Vec::new());
        let (mut nest, mut rest) = (
            Self {
                fold,
                variables,
                guards,
                body: None,
                exception: None,
                splits: 0,
                span: term.span,
            },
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
            Fold::Forall
                if let Kind::Unary("!", exception) = &rest.kind
                    && nest.guards.is_empty() =>
            {
                nest.guards = exception.conjuncts();
                nest.body = Some(tree::name("\\false", rest.span));
            }
            // `k < 0 || n <= k || P`
            Fold::Forall
                if let Kind::Binary("||", exception, claim) = &rest.kind
                    && nest.guards.is_empty() =>
            {
                nest.guards = tree::negation(exception).conjuncts();
                nest.exception = Some((exception.clone(), nest.guards.clone()));
                nest.body = Some(claim.clone());
            }
            Fold::Forall | Fold::Sum => nest.body = Some(rest.clone()),
        }
        nest
    }

    /// Two nests that together say the same, and in which more guards may bound `name`.
    fn split(&self, name: &str) -> Option<[Self; 2]> {
        let parts = |guards: [Vec<Term>; 2], bodies: [Option<Term>; 2]| {
            let [first, second] = [0, 1].map(|side| {
                let (mut guards, mut body) = (guards[side].clone(), bodies[side].clone());
                while let Some(Kind::Binary("==>", guard, rest)) =
                    body.clone().as_ref().map(|body| &body.kind)
                {
                    guards.extend(guard.conjuncts());
                    body = Some(rest.clone());
                }
                Self { guards, body, splits: self.splits + 1, ..self.clone() }
            });
            (self.splits < MOST_SPLITS).then_some([first, second])
        };
        for (at, guard) in self.guards.iter().enumerate().filter(|(_, guard)| guard.mentions(name))
        {
            let Kind::Binary("||", left, right) = &guard.kind else { continue };
            // A sum must not take a value twice.
            let is_new =
                matches!(self.fold, Fold::Sum | Fold::Count).then(|| tree::unary("!", left));
            let sides = [left.conjuncts(), right.conjuncts().into_iter().chain(is_new).collect()];
            let guards =
                sides.map(|own| [&self.guards[..at], &own, &self.guards[at + 1..]].concat());
            return parts(guards, [self.body.clone(), self.body.clone()]);
        }
        let guards = || self.guards.clone();
        match &self.body.as_ref().filter(|_| self.fold == Fold::Forall)?.kind {
            Kind::Binary("&&", left, right) => {
                parts([guards(), guards()], [left, right].map(|one| Some(one.clone())))
            }
            _ => None,
        }
    }

    /// What a guard says that the variable at `position` equals.
    fn only_value(&self, position: usize) -> Option<Term> {
        let (name, later) = (&self.variables[position].1, &self.variables[position..]);
        self.guards.iter().find_map(|guard| match &guard.kind {
            Kind::Binary("==", own, other) | Kind::Binary("==", other, own)
                if own.is(name) && later.iter().all(|(_, name)| !other.mentions(name)) =>
            {
                Some(other.clone())
            }
            _ => None,
        })
    }

    /// `\valid(a + (low .. high))`, if that is what the nest says of each `a + name`.
    fn as_valid_range(&self, name: &str, [low, high]: [&Term; 2]) -> Option<Term> {
        let Kind::Call(word, labels, arguments) = &self.body.as_ref()?.kind else { return None };
        let range = Range::of(arguments.first()?, &Scope::default());
        let is_plain = self.fold == Fold::Forall
            && (word.is("\\valid") || word.is("\\valid_read"))
            && self.guards.iter().all(|guard| matches!(guard.kind, Kind::Unary("+", _)))
            && (self.guards.is_empty() || matches!(low.kind, Kind::Number(0..)))
            && range.low.is(name)
            && range.high.is(name)
            && !range.base.mentions(name);
        let set = binary("+", &range.base, &binary("..", low, high));
        is_plain.then(|| tree::node(Kind::Call(word.clone(), labels.clone(), vec![set]), self.span))
    }

    /// The upper or the lower end of a variable, over the earlier ones. A guard that says no more goes.
    fn take_end(&mut self, position: usize, is_upper: bool) -> Option<Term> {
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
        let mut weaker = None;
        for (at, guard) in self.guards.iter().enumerate() {
            let Some((other, distance)) = end_in(guard, name, is_upper, &is_known) else {
                continue;
            };
            // An equation comes last, since it may read what the other guards protect.
            let is_equation = matches!(guard.kind, Kind::Binary("==", ..));
            if is_known(&other) && !is_equation {
                return Some((Some(at), tree::plus(&other, distance)));
            }
            let next = (first..self.variables.len())
                .find(|&next| fuel > 0 && other.is(&self.variables[next].1));
            let end = match is_known(&other) {
                true => Some(other),
                false => {
                    next.and_then(|next| Some(self.find_end(next, first, is_upper, fuel - 1)?.1))
                }
            };
            weaker = weaker.or(end.map(|end| (None, tree::plus(&end, distance))));
        }
        weaker
    }
}

/// The upper or the lower end that the comparison `guard` gives `name`, as a term and a number to
/// add.
pub(super) fn end_in(
    guard: &Term,
    name: &str,
    is_upper: bool,
    is_known: &impl Fn(&Term) -> bool,
) -> Option<(Term, i128)> {
    let Kind::Binary(operator @ ("<" | "<=" | ">" | ">=" | "=="), left, right) = &guard.kind else {
        return None;
    };
    let is_left =
        if *operator == "==" { left.mentions(name) } else { operator.starts_with('<') == is_upper };
    let (own, other) = if is_left { (left, right) } else { (right, left) };
    let other = match &own.kind {
        _ if own.is(name) => other.clone(),
        Kind::Binary("+", variable, by) | Kind::Binary("+", by, variable)
            if variable.is(name) && is_known(by) =>
        {
            binary("-", other, by)
        }
        Kind::Binary("-", variable, by) if variable.is(name) && is_known(by) => {
            binary("+", other, by)
        }
        _ => return None,
    };
    Some((other, i128::from(!operator.ends_with('=')) * if is_upper { -1 } else { 1 }))
}
