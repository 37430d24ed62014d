//! Calls in annotations: the built-in functions, and the user's definitions, which are expanded.
//!
//! A definition that calls itself with one argument moved by one becomes a sum, or else a loop.

use super::clauses::Definition;
use super::memory::{Range, path};
use super::parser::{self, Kind, Term};
use super::term::{Binding, Scope, Terms, limits};
use super::{Gap, Host, Understood, gap};
use ir_specs::ast::*;
use ir_specs::source::Span;
use std::rc::Rc;

/// How a recursive definition runs down to its base case.
struct Descent {
    parameter: Term,
    name: String,
    /// Whether each call has a smaller argument.
    falls: bool,
    /// The last value at which the base case applies.
    bound: Term,
    base: Term,
    step: Term,
}

impl<H: Host> Terms<'_, H> {
    pub(super) fn call(
        &mut self,
        function: &Term,
        labels: &[String],
        arguments: &[Term],
        scope: &Scope,
        span: Span,
    ) -> Understood<ExprId> {
        let name = if let Kind::Name(name) = &function.kind { name.as_str() } else { "" };
        let extreme = |operator, a: &Term, b: &Term| {
            parser::node(
                Kind::Conditional(parser::binary(operator, a, b), a.clone(), b.clone()),
                span,
            )
        };
        match (name, arguments, labels) {
            ("\\old", [term], []) => self.value(
                term,
                &scope.at(if scope.labels.contains_key("Old") { "Old" } else { "Pre" }, span)?,
            ),
            ("\\at", [term, label], []) if let Kind::Name(label) = &label.kind => {
                self.value(term, &scope.at(label, span)?)
            }
            ("\\valid" | "\\valid_read", [pointers], []) => self.valid(pointers, scope),
            ("\\valid" | "\\valid_read", [pointers], [label]) => {
                self.valid(pointers, &scope.at(label, span)?)
            }
            ("\\separated", [_, _, ..], []) => {
                let ranges: Vec<Range> =
                    arguments.iter().map(|set| Range::of(set, &scope.with_goal(None))).collect();
                let pairs =
                    (0..ranges.len()).flat_map(|late| (0..late).map(move |early| (early, late)));
                let each = pairs
                    .map(|(early, late)| self.are_separated(&ranges[early], &ranges[late], span));
                each.collect::<Understood<_>>().map(|each| self.join(LogicalOp::And, each, span))
            }
            ("\\max", [a, b], []) => self.value(&extreme(">", a, b), scope),
            ("\\min", [a, b], []) => self.value(&extreme("<", a, b), scope),
            ("\\abs", [a], []) => self
                .value(&extreme(">", a, &parser::node(Kind::Unary("-", a.clone()), span)), scope),
            ("\\sum" | "\\numof", [low, high, term], [])
                if let Kind::Binder(_, (_, index), None, body) = &term.kind =>
            {
                let fold = if name == "\\sum" { Fold::Sum } else { Fold::Count };
                self.quantify(fold, index, [low, high], scope, span, |terms, inner| {
                    terms.folded(fold, body, inner)
                })
            }
            _ if name.starts_with('\\') => gap(span, format!("`{name}` in this form")),
            _ if self.b().annotations.is_jml => self.java_call(function, arguments, scope, span),
            _ => self.expand(name, labels, arguments, scope, span),
        }
    }

    fn java_call(
        &mut self,
        function: &Term,
        arguments: &[Term],
        scope: &Scope,
        span: Span,
    ) -> Understood<ExprId> {
        let (callee, receiver) = match (path(function, scope), &function.kind) {
            (Some(path), _) => (path, None),
            (None, Kind::Member(receiver, name)) => {
                (format!("held{}.{name}", arguments.len()), Some(receiver))
            }
            _ => return gap(span, "this call"),
        };
        let operands = |terms: &mut Self| {
            arguments.iter().chain(receiver).map(|term| terms.operand(term, scope)).collect()
        };
        self.at_moment(scope.now, operands, |terms, operands| {
            let (mut steps, mut variables) = (Vec::new(), Vec::new());
            for (position, mut operand) in operands.into_iter().enumerate() {
                if terms.ty(operand) == Type::Exact {
                    let int = terms.host.int();
                    operand = terms.b().cast(operand, int);
                }
                let ty = terms.b().program[operand].ty;
                variables.push(terms.declare(
                    &format!("held{position}"),
                    ty,
                    Initial::Value(operand),
                    span,
                    &mut steps,
                ));
            }
            let list: Vec<String> =
                (0..arguments.len()).map(|position| format!("held{position}")).collect();
            let value =
                terms.host.snippet(&format!("{callee}({})", list.join(", ")), &variables, span);
            Ok(terms.after(steps, value.ok_or(Gap(span, "this call in an annotation".into()))?))
        })
    }

    fn expand(
        &mut self,
        name: &str,
        labels: &[String],
        arguments: &[Term],
        scope: &Scope,
        span: Span,
    ) -> Understood<ExprId> {
        let definition = self.overload(name, arguments, scope, span)?;
        if let Some((_, last)) =
            scope.recursion.as_ref().filter(|(own, _)| Rc::ptr_eq(own, &definition))
        {
            return Ok(self.b().place(*last, span));
        }
        let moments = labels.iter().map(|label| scope.at(label, span).map(|scope| scope.now));
        let mut moments = moments.collect::<Understood<Vec<_>>>()?;
        moments.extend(labels.is_empty().then_some(scope.now));
        if moments.len() != definition.labels.len().max(1) {
            return gap(span, format!("`{name}` with {} labels", labels.len()));
        }
        let labels = definition.labels.iter().cloned().zip(moments.iter().copied());
        let labels = labels.chain([("Here".into(), moments[0])]).collect();
        let mut inner = Scope {
            labels,
            now: moments[0],
            is_global: true,
            goal: scope.goal,
            ..Scope::default()
        };
        let outer = Rc::new(scope.clone());
        for ((ty, name), argument) in definition.parameters.iter().zip(arguments) {
            let is_exact = ty.words == ["integer"] && ty.pointers == 0;
            inner
                .names
                .insert(name.clone(), Binding::Argument(argument.clone(), outer.clone(), is_exact));
        }
        let body = definition.body.clone()?;
        if own_calls(&definition, &body).is_empty() {
            return self.value(&body, &inner);
        }
        let descent = Descent::of(&definition, &body);
        let descent = descent.ok_or_else(|| {
            Gap(span, format!("`{name}`, whose recursion does not count to a bound by one"))
        })?;
        self.recursion(&definition, &body, &descent, &inner.with_goal(None), span)
    }

    /// The definition whose parameters fit the arguments best.
    fn overload(
        &mut self,
        name: &str,
        arguments: &[Term],
        scope: &Scope,
        span: Span,
    ) -> Understood<Rc<Definition>> {
        let mut all = self.b().annotations.definitions.get(name).cloned().unwrap_or_default();
        all.retain(|definition| definition.parameters.len() == arguments.len());
        if all.len() > 1 {
            let mut types = Vec::new();
            for argument in arguments {
                let value = self.operand(argument, scope)?;
                let value = self.decayed(value);
                types.push(self.b().program[value].ty);
            }
            let mut costs = Vec::new();
            for definition in &all {
                let wanted = definition
                    .parameters
                    .iter()
                    .map(|(ty, _)| self.type_named(ty, span))
                    .collect::<Understood<Vec<_>>>()?;
                let program = &self.b().program;
                costs.push(
                    types
                        .iter()
                        .zip(wanted)
                        .map(|(&given, wanted)| match (&program[given], &program[wanted]) {
                            _ if given == wanted => 0,
                            (Type::Integer(_) | Type::Bool, Type::Exact) => 1,
                            (given, wanted) if given.is_integer() && wanted.is_integer() => 100,
                            _ => 10_000,
                        })
                        .sum::<u32>(),
                );
            }
            let (least, mut costs) = (costs.iter().copied().min(), costs.into_iter());
            all.retain(|_| costs.next() == least);
        }
        match &all[..] {
            [only] => Ok(only.clone()),
            [] => gap(
                span,
                format!("`{name}`, which is no predicate or logic function of these arguments"),
            ),
            _ => gap(span, format!("`{name}`, which has several definitions for these arguments")),
        }
    }

    fn recursion(
        &mut self,
        definition: &Rc<Definition>,
        body: &Term,
        descent: &Descent,
        scope: &Scope,
        span: Span,
    ) -> Understood<ExprId> {
        let Descent { parameter, name, falls, bound, base, step } = descent;
        let is_base = parser::binary(if *falls { "<=" } else { ">=" }, parameter, bound);
        let first =
            parser::node(Kind::Conditional(is_base, parameter.clone(), bound.clone()), span);
        let is_own_call = |term: &Term| {
            own_calls(definition, term).first().is_some_and(|call| Rc::ptr_eq(call, term))
        };
        if let (Kind::Conditional(..), Kind::Binary("+", left, right)) = (&body.kind, &step.kind)
            && let Some((_, addend)) = [(left, right), (right, left)]
                .into_iter()
                .find(|(call, rest)| is_own_call(call) && own_calls(definition, rest).is_empty())
        {
            let start = self.integer(
                base,
                &scope.with(name, Binding::Argument(first, Rc::new(scope.clone()), true)),
            )?;
            let ends = if *falls {
                [&parser::plus(bound, 1), parameter]
            } else {
                [parameter, &parser::plus(bound, -1)]
            };
            let sum = self.quantify(Fold::Sum, name, ends, scope, span, |terms, inner| {
                terms.integer(addend, inner)
            })?;
            return Ok(self.compute(BinaryOp::Add, start, sum));
        }
        let (mut steps, mut round) = (Vec::new(), Vec::new());
        let (first, last) = (self.integer(&first, scope)?, self.integer(parameter, scope)?);
        let ty = if definition.is_predicate { self.b().bool() } else { self.signed_type(64) };
        let (counter, result) = (
            self.hold(first, &mut steps),
            self.declare(&definition.name, ty, Initial::Zero, span, &mut steps),
        );
        let inner = Scope {
            recursion: Some((definition.clone(), result)),
            ..scope.with(name, Binding::Logical(counter))
        };
        let value = match definition.is_predicate {
            true => self.side(body, &inner)?,
            false => {
                self.integer(body, &inner).map(|value| self.within_64_bits(value, &mut round))?
            }
        };
        let place = self.place_of(result);
        round.push(self.store(place, value));
        steps.push(self.count_to(counter, last, *falls, round));
        let result = self.place_of(result);
        let value = self.after(steps, result);
        if definition.is_predicate { Ok(value) } else { self.exact(value) }
    }

    /// `value`, or a refusal if it does not fit.
    fn within_64_bits(&mut self, value: ExprId, steps: &mut Vec<StmtId>) -> ExprId {
        let (wide, span) = (self.signed_type(128), self.span_of(value));
        let value = self.b().cast(value, wide);
        let held = self.hold(value, steps);
        let (least, most) = limits(IntegerType { bits: 64, signed: true, bytes: 8 });
        let ends = [(BinaryOp::GreaterEqual, least), (BinaryOp::LessEqual, most)].map(
            |(operator, end)| {
                let (value, end) =
                    (self.place_of(held), self.b().expression(ExprKind::Constant(end), wide, span));
                self.b().binary(operator, value, end, span)
            },
        );
        let (fits, value) = (self.join(LogicalOp::And, ends.into(), span), self.place_of(held));
        let refusal = ExprKind::Unsupported("a recursive logic function beyond 64 bits".into());
        let refusal = self.b().expression(refusal, wide, span);
        self.choose(fits, value, refusal)
    }
}

fn own_calls(definition: &Definition, term: &Term) -> Vec<Term> {
    let is_own = |part: &Term| {
        let Kind::Call(function, _, arguments) = &part.kind else { return false };
        function.is(&definition.name) && arguments.len() == definition.parameters.len()
    };
    term.parts().into_iter().filter(is_own).collect()
}

impl Descent {
    fn of(definition: &Definition, body: &Term) -> Option<Self> {
        let mut moves = Vec::new();
        for call in own_calls(definition, body) {
            let Kind::Call(_, labels, arguments) = &call.kind else { return None };
            (labels.is_empty() || *labels == definition.labels).then_some(())?;
            let mut changed = definition
                .parameters
                .iter()
                .zip(arguments)
                .filter(|((_, name), argument)| !argument.is(name));
            let ((_, name), argument) = changed.next().filter(|_| changed.next().is_none())?;
            let Kind::Binary(operator @ ("+" | "-"), from, by) = &argument.kind else {
                return None;
            };
            (from.is(name) && matches!(by.kind, Kind::Number(1))).then_some(())?;
            moves.push((name.clone(), *operator == "-"));
        }
        moves.dedup();
        let [(name, falls)] = <[_; 1]>::try_from(moves).ok()?;
        let is_rebound = |part: &Term| {
            let (Kind::Let(bound, ..) | Kind::Binder(_, (_, bound), ..)) = &part.kind else {
                return false;
            };
            definition.parameters.iter().any(|(_, name)| name == bound)
        };
        let (mut choice, mut lets) = (body, Vec::new());
        while let Kind::Let(name, _, rest) = &choice.kind {
            choice = rest;
            lets.push(name);
        }
        let Kind::Conditional(test, then, otherwise) = &choice.kind else { return None };
        let Kind::Binary(operator, left, right) = &test.kind else { return None };
        let (parameter, other) = if left.is(&name) { (left, right) } else { (right, left) };
        // Whether `test` holds for the small values of the parameter, and whether it holds at `other`.
        let (is_below, is_closed) =
            (operator.starts_with('<') == left.is(&name), operator.ends_with('='));
        let (base, step) = if is_below == falls { (then, otherwise) } else { (otherwise, then) };
        let reach = i128::from(is_closed == (is_below == falls)) - 1;
        let mentions = |term: &Term| lets.iter().any(|name| term.mentions(name));
        let is_plain = ["<", "<=", ">", ">="].contains(operator)
            && parameter.is(&name)
            && !other.mentions(&name)
            && !mentions(other)
            && [base, other].iter().all(|term| own_calls(definition, term).is_empty())
            && !mentions(base)
            && !body.parts().iter().any(is_rebound);
        let bound = parser::plus(other, if falls { reach } else { -reach });
        is_plain.then(|| Self {
            parameter: parameter.clone(),
            name,
            falls,
            bound,
            base: base.clone(),
            step: step.clone(),
        })
    }
}
