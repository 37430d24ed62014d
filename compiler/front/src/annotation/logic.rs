//! Calls in annotations: the built-in functions, and the user's definitions, which are expanded.

use super::definition::Definition;
use super::term::{Binding, Scope, Terms};
use super::tree::{self, Kind, Term};
use super::{Host, Understood, gap, parser, set};
use ir_specs::ast::*;
use ir_specs::source::Span;
use std::rc::Rc;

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
        let extreme =
            |operator, a: &Term, b: &Term| tree::conditional(&tree::binary(operator, a, b), a, b);
        match (name, arguments, labels) {
            ("\\old", [term], []) => self.value(
                term,
                &scope.at(if scope.labels.contains_key("Old") { "Old" } else { "Pre" }, span)?,
            ),
            ("\\at", [term, label], []) if let Kind::Name(label) = &label.kind => {
                self.value(term, &scope.at(label, span)?)
            }
            ("\\valid" | "\\valid_read", [pointers], [] | [_]) => {
                let then = labels.first().map(|label| scope.at(label, span)).transpose()?;
                self.valid(pointers, name == "\\valid", then.as_ref().unwrap_or(scope))
            }
            ("\\separated", [_, _, ..], []) => self.separated(arguments, scope, span),
            ("\\subset", [small, large], []) if set::is_set(small) => {
                self.value(&set::inclusion(small, large), scope)
            }
            ("\\nonnullelements", [array], []) if self.b().annotations.is_jml => {
                let text = r"a != \null && \forall integer i; 0 <= i < a.length ==> a[i] != \null";
                let array = Binding::Argument(array.clone(), Rc::new(scope.clone()), false);
                self.value(&parser::parse(text, span)?, &scope.with("a", array))
            }
            ("\\union" | "\\inter", ..) => gap(span, "a set here"),
            ("\\max", [a, b], []) => self.value(&extreme(">", a, b), scope),
            ("\\min", [a, b], []) => self.value(&extreme("<", a, b), scope),
            ("\\abs", [a], []) => self.value(&extreme(">", a, &tree::unary("-", a)), scope),
            ("\\sum" | "\\numof", [low, high, term], [])
                if let Kind::Binder(_, (_, index), None, body) = &term.kind =>
            {
                let fold = if name == "\\sum" { Fold::Sum } else { Fold::Count };
                self.quantify(fold, index, [low, high], scope, span, |terms, inner| {
                    terms.folded(fold, body, inner)
                })
            }
            ("\\product" | "\\max" | "\\min", [low, high, term], [])
                if let Kind::Binder(_, variable, None, body) = &term.kind =>
            {
                let index = tree::name(&variable.1, span);
                let range = set::membership(&index, &tree::binary("..", low, high));
                if low.mentions(&variable.1) || high.mentions(&variable.1) {
                    return gap(span, "a range that mentions the name of its own variable");
                }
                let kind = Kind::Binder(name.into(), variable.clone(), Some(range), body.clone());
                self.value(&tree::node(kind, span), scope)
            }
            _ if name.starts_with('\\') => (self.floating_call(name, arguments, scope))
                .unwrap_or_else(|| gap(span, format!("`{name}` in this form"))),
            _ if self.b().annotations.is_jml => self.java_call(function, arguments, scope, span),
            _ => self.expand(name, labels, arguments, scope, span),
        }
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
        let (body, inner) =
            (definition.body.clone()?, self.enter(&definition, labels, arguments, scope, span)?);
        if scope.expanding.iter().any(|outer| Rc::ptr_eq(outer, &definition)) {
            return self.call_compiled(&definition, &inner, span);
        }
        self.descend(&definition, &body, &inner, span).unwrap_or_else(|| self.value(&body, &inner))
    }

    /// The scope of the body of `definition`, at a call.
    fn enter(
        &mut self,
        definition: &Rc<Definition>,
        labels: &[String],
        arguments: &[Term],
        scope: &Scope,
        span: Span,
    ) -> Understood<Scope> {
        let moments = labels.iter().map(|label| scope.at(label, span).map(|scope| scope.now));
        let mut moments = moments.collect::<Understood<Vec<_>>>()?;
        moments.extend(labels.is_empty().then_some(scope.now));
        if moments.len() != definition.labels.len().max(1) {
            return gap(span, format!("`{}` with {} labels", definition.name, labels.len()));
        }
        let labels = definition.labels.iter().cloned().zip(moments.iter().copied());
        let outer = Rc::new(scope.clone());
        let names = definition.parameters.iter().zip(arguments).map(|((ty, name), argument)| {
            let is_pointer = ty.pointers > 0
                || self
                    .type_named(ty, span)
                    .is_ok_and(|ty| matches!(self.b().program[ty], Type::Pointer(_)));
            let argument = match () {
                _ if is_pointer => tree::unary(tree::AS_POINTER, argument),
                _ if ty.is("real") => {
                    tree::node(Kind::Cast(ty.clone(), argument.clone()), argument.span)
                }
                _ => argument.clone(),
            };
            (name.clone(), Binding::Argument(argument, outer.clone(), ty.is("integer")))
        });
        Ok(Scope {
            names: names.collect(),
            labels: labels.chain([("Here".into(), moments[0])]).collect(),
            now: moments[0],
            goal: scope.goal,
            expanding: scope.expanding.iter().chain([definition]).cloned().collect(),
            ..Scope::global()
        })
    }

    /// Whether `name` is a definition without parameters, which no variable hides.
    pub(super) fn is_logic_constant(&mut self, name: &str, scope: &Scope, span: Span) -> bool {
        let mut namesakes = self.b().annotations.definitions.get(name).into_iter().flatten();
        namesakes.any(|definition| definition.parameters.is_empty())
            && self.host.named(name, scope.sight, span).is_none()
    }

    /// What an argument, a `\let` or a call of a definition stands for, and the scope of that.
    pub(super) fn unfold(
        &mut self,
        term: &Term,
        scope: &Scope,
    ) -> Understood<Option<(Term, Scope)>> {
        let (name, labels, arguments) = match &term.kind {
            Kind::Name(name) => match scope.names.get(name) {
                Some(Binding::Argument(term, outer, _)) => {
                    return Ok(Some((term.clone(), outer.with_goal(None))));
                }
                None if self.is_logic_constant(name, scope, term.span) => (name, &[][..], &[][..]),
                _ => return Ok(None),
            },
            Kind::Call(function, labels, arguments)
                if let Kind::Name(name) = &function.kind
                    && !name.starts_with('\\') =>
            {
                (name, &labels[..], &arguments[..])
            }
            _ => return Ok(None),
        };
        let definition = self.overload(name, arguments, scope, term.span)?;
        let inner = self.enter(&definition, labels, arguments, scope, term.span)?;
        Ok(Some((definition.body.clone()?, inner)))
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
}
