//! Recursive definitions. One that moves an argument by one towards a bound becomes a sum or a
//! loop, which need no stack. Any other becomes a recursive function.

use super::build::new_function;
use super::definition::Definition;
use super::quantifier::end_in;
use super::term::{Binding, Scope, Terms, limits};
use super::tree::{self, Kind, Term, binary};
use super::{Host, Understood, gap};
use ir_specs::ast::*;
use ir_specs::source::Span;
use std::rc::Rc;

/// How a recursive definition runs down to its base case.
struct Descent {
    name: String,
    /// Whether each call has a smaller argument.
    falls: bool,
    /// The last value at which it does not call itself.
    bound: Term,
    /// Whether it calls itself for ever beyond the bound.
    is_partial: bool,
}

impl<H: Host> Terms<'_, H> {
    /// The value of `definition` in the scope of its `body`, if it has a [`Descent`].
    pub(super) fn descend(
        &mut self,
        definition: &Rc<Definition>,
        body: &Term,
        scope: &Scope,
        span: Span,
    ) -> Option<Understood<ExprId>> {
        let (descent, scope) = (Descent::of(definition, body)?, &scope.with_goal(None));
        let parameter = tree::name(&descent.name, span);
        let is_beyond = binary(if descent.falls { "<" } else { ">" }, &parameter, &descent.bound);
        let endless = format!("`{}` where its recursion does not end", definition.name);
        let beyond =
            if descent.is_partial { tree::node(Kind::Refusal(endless), span) } else { parameter };
        let first = tree::conditional(&is_beyond, &beyond, &descent.bound);
        self.has_recursion = true;
        Some(match descent.as_sum(definition, body) {
            Some([base, addend]) => {
                let base = if descent.is_partial {
                    tree::conditional(&is_beyond, &beyond, &base)
                } else {
                    base
                };
                self.sum_up(&descent, &first, [base, addend], scope, span)
            }
            None => self.iterate(definition, body, &descent, &first, scope),
        })
    }

    fn sum_up(
        &mut self,
        Descent { name, falls, bound, .. }: &Descent,
        first: &Term,
        [base, addend]: [Term; 2],
        scope: &Scope,
        span: Span,
    ) -> Understood<ExprId> {
        let first = Binding::Argument(first.clone(), Rc::new(scope.clone()), true);
        let (start, last) =
            (self.integer(&base, &scope.with(name, first))?, tree::name(name, span));
        let ends =
            if *falls { [&tree::plus(bound, 1), &last] } else { [&last, &tree::plus(bound, -1)] };
        let sum = self.quantify(Fold::Sum, name, ends, scope, span, |terms, inner| {
            terms.integer(&addend, inner)
        })?;
        Ok(self.compute(BinaryOp::Add, start, sum))
    }

    /// Computes the values one from another, starting at `first`.
    fn iterate(
        &mut self,
        definition: &Rc<Definition>,
        body: &Term,
        Descent { name, falls, .. }: &Descent,
        first: &Term,
        scope: &Scope,
    ) -> Understood<ExprId> {
        let (mut steps, span) = (Vec::new(), first.span);
        let (first, last) =
            (self.integer(first, scope)?, self.integer(&tree::name(name, span), scope)?);
        let ty = self.result_type(definition);
        let counter = self.hold(first, &mut steps);
        let result = self.declare(&definition.name, ty, Initial::Zero, span, &mut steps);
        let inner = Scope {
            recursion: Some((definition.clone(), result)),
            ..scope.with(name, Binding::Logical(counter))
        };
        let value = self.result(definition, body, &inner)?;
        let round = vec![self.set(result, value)];
        steps.push(self.count_to(counter, last, *falls, round));
        let result = self.place_of(result);
        Ok(self.after(steps, result))
    }

    /// A call of the function that computes `definition`, with the arguments that `scope` binds.
    pub(super) fn call_compiled(
        &mut self,
        definition: &Rc<Definition>,
        scope: &Scope,
        span: Span,
    ) -> Understood<ExprId> {
        if definition.labels.len() > 1 {
            let what = "whose recursion has several labels, and does not count to a bound by one";
            return gap(span, format!("`{}`, {what}", definition.name));
        }
        self.has_recursion = true;
        let function = self.compile(definition)?;
        let parameters = self.b().program[function].parameters.clone();
        let operands = |terms: &mut Self| {
            let each =
                definition.parameters.iter().zip(parameters).map(|((ty, name), parameter)| {
                    let value = terms.operand(&tree::name(name, span), scope)?;
                    let value = if ty.is("integer") {
                        terms.within_64_bits(value)
                    } else {
                        terms.decayed(value)
                    };
                    let wanted = terms.b().program[parameter].ty;
                    let fits = terms.ty(value).is_scalar()
                        && !terms.is_enclosure(value)
                        && terms.b().program[wanted].is_scalar()
                        || terms.b().program[value].ty == wanted;
                    if fits {
                        Ok(terms.b().cast(value, wanted))
                    } else {
                        gap(span, "this argument")
                    }
                });
            each.collect()
        };
        self.at_moment(scope.now, operands, |terms, arguments| {
            Ok(terms.invoke(function, arguments, span))
        })
    }

    fn compile(&mut self, definition: &Rc<Definition>) -> Understood<FunctionId> {
        let (body, span) = (definition.body.clone()?, definition.span);
        if let Some(&function) = self.b().annotations.compiled.get(&span) {
            return Ok(function);
        }
        let mut types = Vec::new();
        for (ty, _) in &definition.parameters {
            types.push(if ty.is("integer") {
                self.signed_type(64)
            } else {
                self.type_named(ty, span)?
            });
        }
        let (name, result) = (format!("<{}>", definition.name), self.result_type(definition));
        let function = new_function(self.b(), name, &types, result, span);
        self.b().annotations.compiled.insert(span, function);
        let names = definition.parameters.iter().map(|(_, name)| name.clone());
        let parameters = self.b().program[function].parameters.clone();
        let labels = definition.labels.iter().cloned().chain(["Here".into()]);
        let scope = Scope {
            names: names.zip(parameters.into_iter().map(Binding::Logical)).collect(),
            labels: labels.map(|label| (label, None)).collect(),
            expanding: vec![definition.clone()],
            ..Scope::global()
        };
        self.define(function, |terms| {
            let value = terms.result(definition, &body, &scope).unwrap_or_else(|gap| {
                terms.b().expression(ExprKind::Unsupported(gap.what), result, gap.span)
            });
            vec![terms.b().statement(StmtKind::Return(Some(value)), span)]
        });
        Ok(function)
    }

    fn result_type(&mut self, definition: &Definition) -> TypeId {
        if definition.is_predicate { self.b().bool() } else { self.signed_type(64) }
    }

    fn result(
        &mut self,
        definition: &Definition,
        body: &Term,
        scope: &Scope,
    ) -> Understood<ExprId> {
        match definition.is_predicate {
            true => self.side(body, scope),
            false => self.integer(body, scope).map(|value| self.within_64_bits(value)),
        }
    }

    pub(super) fn within_64_bits(&mut self, value: ExprId) -> ExprId {
        let long = self.signed_type(64);
        self.narrowed(value, long, "a recursion or a product beyond 64 bits")
    }

    /// `value` as an integer of the type `narrow`, or a refusal of `what` if it does not fit.
    pub(super) fn narrowed(&mut self, value: ExprId, narrow: TypeId, what: &str) -> ExprId {
        let Type::Integer(integer) = self.b().program[narrow] else {
            unreachable!("only integers are narrow")
        };
        let (wide, span) = (self.signed_type(128), self.span_of(value));
        let (value, mut steps) = (self.b().cast(value, wide), Vec::new());
        let held = self.hold(value, &mut steps);
        let (least, most) = limits(integer);
        let ends = [(BinaryOp::GreaterEqual, least), (BinaryOp::LessEqual, most)].map(
            |(operator, end)| {
                let (value, end) =
                    (self.place_of(held), self.b().expression(ExprKind::Constant(end), wide, span));
                self.b().binary(operator, value, end, span)
            },
        );
        let (fits, value) = (self.join(LogicalOp::And, ends.into(), span), self.place_of(held));
        let refusal = ExprKind::Unsupported(what.into());
        let (value, refusal) =
            (self.b().cast(value, narrow), self.b().expression(refusal, narrow, span));
        let value = self.choose(fits, value, refusal);
        self.after(steps, value)
    }
}

impl Descent {
    fn of(definition: &Definition, body: &Term) -> Option<Self> {
        let mut calls = Vec::new();
        find_calls(definition, body, &[], &mut calls);
        let (name, falls) = movement(definition, &calls.first()?.0)?;
        let parts = body.parts();
        let bound_names: Vec<&str> = parts.iter().filter_map(|part| part.binds()).collect();
        let is_known = |term: &Term| {
            !term.mentions(&name)
                && !recurs(definition, term)
                && !bound_names.iter().any(|bound| term.mentions(bound))
        };
        let limit = |(call, conditions): &(Term, Vec<Term>)| {
            (movement(definition, call)? == (name.clone(), falls)).then_some(())?;
            let ordered = conditions.iter().find_map(|one| last_base(one, &name, falls, is_known));
            let unequal = conditions.iter().find_map(|one| match &one.kind {
                Kind::Binary("!=", own, other) | Kind::Binary("!=", other, own)
                    if own.is(&name) && is_known(other) =>
                {
                    Some((other.clone(), true))
                }
                _ => None,
            });
            ordered.map(|bound| (bound, false)).or(unequal)
        };
        let mut limits = calls.iter().map(limit).collect::<Option<Vec<_>>>()?;
        limits.dedup();
        let [(bound, is_partial)] = <[_; 1]>::try_from(limits).ok()?;
        let is_rebound = definition.parameters.iter().any(|(_, own)| bound_names.contains(&&**own));
        (!is_rebound).then_some(Self { name, falls, bound, is_partial })
    }

    /// The base case and what each call adds, if that is all there is to `body`.
    fn as_sum(&self, definition: &Definition, body: &Term) -> Option<[Term; 2]> {
        let Kind::Conditional(test, then, otherwise) = &body.kind else { return None };
        let (goes_on, base, step) = match recurs(definition, then) {
            true => (test.clone(), otherwise, then),
            false => (tree::negation(test), then, otherwise),
        };
        let is_bound = match &goes_on.kind {
            Kind::Binary("!=", left, right) if self.is_partial => [(left, right), (right, left)]
                .iter()
                .any(|(own, other)| own.is(&self.name) && **other == self.bound),
            _ => {
                last_base(&goes_on, &self.name, self.falls, |_| true).as_ref() == Some(&self.bound)
            }
        };
        let is_plain = is_bound && !definition.is_predicate && !recurs(definition, base);
        Some([base.clone(), addend(definition, step).filter(|_| is_plain)?])
    }
}

/// The last value of `name` at which `condition` fails, if that is all it says.
fn last_base(
    condition: &Term,
    name: &str,
    falls: bool,
    is_known: impl Fn(&Term) -> bool,
) -> Option<Term> {
    let is_order = matches!(condition.kind, Kind::Binary("<" | "<=" | ">" | ">=", ..));
    let (other, distance) = end_in(condition, name, !falls, &is_known)
        .filter(|(other, _)| is_order && is_known(other))?;
    Some(tree::plus(&other, distance + if falls { -1 } else { 1 }))
}

/// What `step` adds to the one call of `definition` on each of its paths.
fn addend(definition: &Definition, step: &Term) -> Option<Term> {
    let is_plain = |term: &Term| !recurs(definition, term);
    let add = |rest: Term, operator, other: &Term| match rest.kind {
        Kind::Number(0) if operator == "+" => other.clone(),
        _ => binary(operator, &rest, other),
    };
    match &step.kind {
        _ if is_call(definition, step) => Some(tree::number(0, step.span)),
        Kind::Binary(operator @ ("+" | "-"), rest, other) if is_plain(other) => {
            Some(add(addend(definition, rest)?, operator, other))
        }
        Kind::Binary("+", other, rest) if is_plain(other) => {
            Some(add(addend(definition, rest)?, "+", other))
        }
        Kind::Conditional(test, then, otherwise) if is_plain(test) => Some(tree::conditional(
            test,
            &addend(definition, then)?,
            &addend(definition, otherwise)?,
        )),
        _ => None,
    }
}

fn is_call(definition: &Definition, term: &Term) -> bool {
    term.arguments_of(&definition.name)
        .is_some_and(|given| given.len() == definition.parameters.len())
}

fn recurs(definition: &Definition, term: &Term) -> bool {
    term.parts().iter().any(|part| is_call(definition, part))
}

/// Adds the calls of `definition` in `term`, each with the conditions under which it is evaluated.
fn find_calls(
    definition: &Definition,
    term: &Term,
    known: &[Term],
    found: &mut Vec<(Term, Vec<Term>)>,
) {
    // The value of a `\let` is evaluated where it is used.
    if let Kind::Let(name, value, body) = &term.kind {
        let body = if recurs(definition, value) { &body.substitute(name, value) } else { body };
        return find_calls(definition, body, known, found);
    }
    found.extend(is_call(definition, term).then(|| (term.clone(), known.to_vec())));
    let operands = term.operands();
    for (position, operand) in operands.iter().enumerate() {
        let learnt = match (&term.kind, position) {
            (Kind::Conditional(..) | Kind::Binary("&&" | "==>", ..), 1) => operands[0].conjuncts(),
            (Kind::Conditional(..), 2) | (Kind::Binary("||", ..), 1) => {
                tree::negation(&operands[0]).conjuncts()
            }
            _ => Vec::new(),
        };
        find_calls(definition, operand, &[known, &learnt].concat(), found);
    }
}

/// The one parameter that `call` moves by one, and whether it makes it smaller.
fn movement(definition: &Definition, call: &Term) -> Option<(String, bool)> {
    let Kind::Call(_, labels, arguments) = &call.kind else { return None };
    let is_here = definition.labels.len() <= 1 && *labels == ["Here"];
    (labels.is_empty() || is_here || *labels == definition.labels).then_some(())?;
    let pairs = definition.parameters.iter().zip(arguments);
    let mut changed = pairs.filter(|((_, name), argument)| !argument.is(name));
    let ((_, name), argument) = changed.next().filter(|_| changed.next().is_none())?;
    let Kind::Binary(operator @ ("+" | "-"), from, by) = &argument.kind else { return None };
    (from.is(name) && by.kind == Kind::Number(1)).then(|| (name.clone(), *operator == "-"))
}
