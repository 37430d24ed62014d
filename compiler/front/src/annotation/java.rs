//! The terms that only JML has: Java's members, calls and operators.

use super::clauses::{Clause, ClauseKind};
use super::memory::Range;
use super::term::{Binding, Scope, Terms};
use super::tree::{self, Kind, Term, TypeName};
use super::{Gap, Host, Understood, gap};
use crate::common::Builder;
use indexmap::IndexSet;
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

impl<H: Host> Terms<'_, H> {
    /// Java's accesses are guarded by its front end, so those of JML must be here.
    pub(super) fn checked_index(
        &mut self,
        parts: &[ExprId],
        span: Span,
        steps: &mut Vec<StmtId>,
    ) -> Understood<Vec<ExprId>> {
        let &[array, index] = parts else { return gap(span, "`*` in JML") };
        let [array, index] = [array, index].map(|part| self.hold(part, steps));
        let (length, zero) = (self.length(array, span), self.number(0, span));
        let [low, high] = [(); 2].map(|()| self.place_of(index));
        let ends = vec![
            self.compute(BinaryOp::Less, high, length),
            self.compute(BinaryOp::LessEqual, zero, low),
        ];
        let (condition, message) =
            (self.join(LogicalOp::And, ends, span), "the index is outside the array".into());
        steps.push(
            self.b()
                .statement(StmtKind::Check { kind: CheckKind::Bounds, condition, message }, span),
        );
        Ok(vec![self.place_of(array), self.place_of(index)])
    }

    fn length(&mut self, array: VariableId, span: Span) -> ExprId {
        let ([tested, array], truth, int) =
            ([(); 2].map(|()| self.place_of(array)), self.b().bool(), self.host.int());
        let (condition, message) = (self.b().cast(tested, truth), "the array is null".into());
        let check = self
            .b()
            .statement(StmtKind::Check { kind: CheckKind::Pointer, condition, message }, span);
        let length = self.b().expression(ExprKind::Length(array), int, span);
        self.after(vec![check], length)
    }

    pub(super) fn java_member(
        &mut self,
        object: &Term,
        name: &str,
        whole: &Term,
        scope: &Scope,
    ) -> Understood<ExprId> {
        let (span, missing) =
            (whole.span, || Gap::new(whole.span, format!("the member `{name}` in an annotation")));
        if let Some(path) = path(whole, scope) {
            return self.at_moment(
                scope.now,
                |_| Ok(Vec::new()),
                |terms, _| terms.host.snippet(&path, &[], scope.sight, span).ok_or_else(missing),
            );
        }
        let operands = |terms: &mut Self| Ok(vec![terms.operand(object, scope)?]);
        self.at_moment(scope.now, operands, |terms, parts| {
            let mut steps = Vec::new();
            let object = terms.hold(parts[0], &mut steps);
            let is_array = match terms.ty(parts[0]) {
                Type::Pointer(to) => !matches!(terms.b().program[to], Type::Record(_)),
                _ => false,
            };
            let value = match is_array && name == "length" {
                true => Some(terms.length(object, span)),
                false => terms.host.snippet(&format!("held.{name}"), &[object], scope.sight, span),
            };
            Ok(terms.after(steps, value.ok_or_else(missing)?))
        })
    }

    pub(super) fn java_call(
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
            arguments.iter().chain(receiver).map(|term| terms.java_argument(term, scope)).collect()
        };
        self.at_moment(scope.now, operands, |terms, operands| {
            let (mut steps, mut variables) = (Vec::new(), Vec::new());
            for (position, operand) in operands.into_iter().enumerate() {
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
            let value = terms.host.snippet(
                &format!("{callee}({})", list.join(", ")),
                &variables,
                scope.sight,
                span,
            );
            Ok(terms.after(steps, value.ok_or(Gap::new(span, "this call in an annotation"))?))
        })
    }

    /// `term` as an argument, which has a type of Java's even where it is computed exactly.
    fn java_argument(&mut self, term: &Term, scope: &Scope) -> Understood<ExprId> {
        let value = self.operand(term, scope)?;
        if self.ty(value) != Type::Exact {
            return Ok(value);
        }
        let name = if self.is_long(term, scope).unwrap_or(false) { "long" } else { "int" };
        let ty = self.type_named(&TypeName::plain(name), term.span)?;
        Ok(self.narrowed(value, ty, &format!("an argument beyond the range of `{name}`")))
    }

    /// The Java expression `text`, in which `held` is the value of `operand`.
    pub(super) fn apply_java(
        &mut self,
        text: &str,
        operand: &Term,
        scope: &Scope,
        span: Span,
    ) -> Understood<ExprId> {
        let (value, mut steps) = (self.operand(operand, scope)?, Vec::new());
        let held = self.hold(value, &mut steps);
        let value = self.host.snippet(text, &[held], scope.sight, span);
        Ok(self.after(steps, value.ok_or(Gap::new(span, "this cast or `instanceof`"))?))
    }

    /// What `signals` or `signals_only` claims at the end of a method.
    pub(super) fn signals(&mut self, clause: &Clause, scope: &Scope) -> Understood<ExprId> {
        let span = clause.span;
        let thrown = |terms: &mut Self, class: &TypeName| {
            let found = terms.host.thrown(class, scope.sight, span);
            found.ok_or_else(|| {
                Gap::new(span, format!("`{}` as an exception", class.words.concat()))
            })
        };
        let (is_thrown, holds) = match &clause.kind {
            ClauseKind::Signals(class, name, holds) => {
                let ([is_thrown, exception], mut steps) = (thrown(self, class)?, Vec::new());
                let scope = match name.as_ref().filter(|name| holds.mentions(name)) {
                    Some(name) => {
                        &scope.with(name, Binding::Logical(self.hold(exception, &mut steps)))
                    }
                    None => scope,
                };
                (is_thrown, self.condition(holds, scope).map(|holds| self.after(steps, holds))?)
            }
            ClauseKind::SignalsOnly(classes) => {
                let each = classes
                    .iter()
                    .map(|class| Ok(thrown(self, class)?[0]))
                    .collect::<Understood<_>>()?;
                (
                    thrown(self, &TypeName::plain("java.lang.Exception"))?[0],
                    self.join(LogicalOp::Or, each, span),
                )
            }
            _ => unreachable!("no other clause comes here"),
        };
        Ok(self.logical(LogicalOp::Implies, is_thrown, holds))
    }

    /// The arrays of numbers that the parameters, the `variables` and the `used` locals hold.
    pub(super) fn arrays_in_sight(
        &mut self,
        variables: &[(String, bool)],
        used: Vec<VariableId>,
        span: Span,
    ) -> Vec<Range> {
        let Builder { program, frame, annotations, .. } = self.b();
        let parameters = frame.function.iter().flat_map(|&function| &program[function].parameters);
        let own = parameters
            .chain(&used)
            .map(|&one| program[one].name.clone())
            .filter(|name| name != "this");
        let names: IndexSet<String> =
            own.chain(variables.iter().map(|(name, _)| name.clone())).collect();
        let (scope, mut ranges) = (annotations.current.scope.clone(), Vec::new());
        for name in names {
            let (base, low) = (tree::name(&name, span), tree::number(0, span));
            let Ok(Type::Pointer(to)) = self.operand(&base, &scope).map(|value| self.ty(value))
            else {
                continue;
            };
            if !matches!(self.b().program[to], Type::Integer(_) | Type::Bool) {
                let message =
                    format!("this clause is not checked for the objects that `{name}` leads to");
                self.b().diagnostics.push(Diagnostic::warning(span, message));
            } else if !variables.contains(&(name, false)) {
                let length = tree::node(Kind::Member(base.clone(), "length".into()), span);
                let high = tree::plus(&tree::conditional(&base, &length, &low), -1);
                ranges.push(Range { base, low, high, scope: scope.clone() });
            }
        }
        ranges
    }

    /// `>>>` works on the bits of an `int` or a `long`, as in Java.
    pub(super) fn unsigned_shift(
        &mut self,
        value: &Term,
        count: &Term,
        scope: &Scope,
    ) -> Understood<ExprId> {
        let (name, span) = (if self.is_long(value, scope)? { "long" } else { "int" }, value.span);
        let ty = self.type_named(&TypeName::plain(name), span)?;
        let Type::Integer(IntegerType { bits, .. }) = self.b().program[ty] else {
            return gap(span, "`>>>` here");
        };
        let unsigned = tree::binary("&", value, &tree::number((1 << bits) - 1, span));
        let count =
            tree::binary("&", count, &tree::number(i128::from(bits.next_power_of_two()) - 1, span));
        let shifted = tree::binary(">>", &unsigned, &count);
        self.value(&tree::node(Kind::Cast(TypeName::plain(name), shifted), span), scope)
    }

    /// Whether Java would give `term` the type `long`.
    fn is_long(&mut self, term: &Term, scope: &Scope) -> Understood<bool> {
        Ok(match &term.kind {
            Kind::Unary(_, operand) | Kind::Binary("<<" | ">>" | ">>>", operand, _) => {
                self.is_long(operand, scope)?
            }
            Kind::Binary(_, left, right) | Kind::Conditional(_, left, right) => {
                self.is_long(left, scope)? || self.is_long(right, scope)?
            }
            Kind::Number(_) => false,
            _ => match self.operand(term, scope).map(|value| self.ty(value))? {
                Type::Integer(integer) => integer.bytes == 8,
                _ if let Some([old]) = term.arguments_of("\\old") => self.is_long(old, scope)?,
                _ => return gap(term.span, "`>>>` on this"),
            },
        })
    }
}

/// `a.b.c`, where `a` is a name of the program that is no parameter.
fn path(term: &Term, scope: &Scope) -> Option<String> {
    match &term.kind {
        Kind::Name(name) if !scope.names.contains_key(name) && !name.starts_with('\\') => {
            Some(name.clone())
        }
        Kind::Member(object, name) => Some(format!("{}.{name}", path(object, scope)?)),
        _ => None,
    }
}
