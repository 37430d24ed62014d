//! Reads of variables and memory, and the ranges of `\valid` and `\separated`.

use super::parser::{self, Kind, Term};
use super::term::{Binding, Scope, Terms};
use super::{Gap, Host, Understood, gap};
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

/// The elements from `low` to `high` after a pointer.
#[derive(Clone)]
pub(super) struct Range {
    pub(super) base: Term,
    pub(super) low: Term,
    pub(super) high: Term,
    pub(super) scope: Scope,
}

/// A range that a precondition calls valid.
#[derive(Clone)]
pub(super) struct Extent {
    pub(super) range: Range,
    pub(super) is_certain: bool,
    pub(super) is_bound: bool,
}

impl Range {
    /// The set of pointers that `term` is, such as `a + (0 .. n - 1)`, `&a[1 .. 2]` or `p`.
    pub(super) fn of(term: &Term, scope: &Scope) -> Self {
        let zero = parser::node(Kind::Number(0), term.span);
        let (base, index) = match &term.kind {
            Kind::Binary("+", base, index) => (base, index),
            Kind::Unary("&", place) if let Kind::Index(base, index) = &place.kind => (base, index),
            Kind::Unary("&", place) if let Kind::Unary("*", pointer) = &place.kind => {
                return Self::of(pointer, scope);
            }
            _ => {
                return Self {
                    base: term.clone(),
                    low: zero.clone(),
                    high: zero,
                    scope: scope.clone(),
                };
            }
        };
        let (low, high) = match &index.kind {
            Kind::Binary("..", low, high) => (low.clone(), high.clone()),
            _ if index.is("*") => (
                zero,
                parser::plus(
                    &parser::node(Kind::Member(base.clone(), "length".into()), index.span),
                    -1,
                ),
            ),
            _ => (index.clone(), index.clone()),
        };
        let inner = Self::of(base, scope);
        let moved = |end: &Term, by: &Term| {
            if matches!(by.kind, Kind::Number(0)) {
                end.clone()
            } else {
                parser::binary("+", by, end)
            }
        };
        Self { low: moved(&low, &inner.low), high: moved(&high, &inner.high), ..inner }
    }

    /// Itself where it `is_certain` to be valid, and otherwise empty unless it is.
    pub(super) fn unless_invalid(self, is_certain: bool) -> Self {
        let span = self.base.span;
        let set = parser::binary("+", &self.base, &parser::binary("..", &self.low, &self.high));
        let is_valid = parser::node(
            Kind::Call(parser::node(Kind::Name("\\valid".into()), span), Vec::new(), vec![set]),
            span,
        );
        let high = parser::node(
            Kind::Conditional(is_valid, self.high.clone(), parser::plus(&self.low, -1)),
            span,
        );
        if is_certain { self } else { Self { high, ..self } }
    }

    pub(super) fn count(&self) -> Term {
        match (&self.low.kind, &self.high.kind) {
            (Kind::Number(0), Kind::Binary("-", count, one))
                if matches!(one.kind, Kind::Number(1)) =>
            {
                count.clone()
            }
            (&Kind::Number(low), &Kind::Number(high)) => parser::node(
                Kind::Number(high.saturating_sub(low).saturating_add(1)),
                self.high.span,
            ),
            _ => parser::plus(&parser::binary("-", &self.high, &self.low), 1),
        }
    }
}

impl<H: Host> Terms<'_, H> {
    /// A variable, an element or a field, at the moment of `scope`.
    pub(super) fn read(&mut self, term: &Term, scope: &Scope) -> Understood<ExprId> {
        let span = term.span;
        match &term.kind {
            Kind::Name(name) => {
                let moment = match scope.names.get(name) {
                    Some(&Binding::Formal(_, Some(entry))) => Some(entry),
                    _ => scope.now,
                };
                let variable = self.variable(name, scope, span)?;
                self.at_moment(moment, |_| Ok(Vec::new()), |_, _| Ok(variable))
            }
            Kind::Member(object, name) if self.b().annotations.is_jml => {
                self.java_member(object, name, term, scope)
            }
            Kind::Member(object, name) => {
                // The field of a struct in memory is read by itself, since other fields may be unset.
                let is_in_memory = matches!(object.kind, Kind::Unary("*", _) | Kind::Index(..));
                if !is_in_memory {
                    let record = self.operand(object, scope)?;
                    return self.field(record, name, span);
                }
                self.element(object, scope, |terms, record| terms.field(record, name, span))
            }
            _ => self.element(term, scope, |_, element| Ok(element)),
        }
    }

    /// `part` of what `*p` or `a[i]` holds.
    fn element(
        &mut self,
        term: &Term,
        scope: &Scope,
        part: impl FnOnce(&mut Self, ExprId) -> Understood<ExprId>,
    ) -> Understood<ExprId> {
        self.at_moment(
            scope.now,
            |terms| terms.address_parts(term, scope),
            |terms, parts| {
                let (mut steps, is_jml) = (Vec::new(), terms.b().annotations.is_jml);
                let parts = if is_jml {
                    terms.checked_index(&parts, term.span, &mut steps)?
                } else {
                    parts
                };
                let pointer = parts.get(1).map_or(parts[0], |&index| terms.offset(parts[0], index));
                let element = terms.dereference(pointer, term.span)?;
                part(terms, element).map(|value| terms.after(steps, value))
            },
        )
    }

    /// The pointer of `*p`, or the pointer and the index of `a[i]`.
    fn address_parts(&mut self, term: &Term, scope: &Scope) -> Understood<Vec<ExprId>> {
        let (Kind::Unary(_, pointer) | Kind::Index(pointer, _)) = &term.kind else {
            return gap(term.span, "this as a place");
        };
        let pointer = self.operand(pointer, scope)?;
        let mut parts = vec![self.decayed(pointer)];
        if !self.is_pointer(parts[0]) {
            return gap(term.span, "an access through what is no pointer or array");
        }
        if let Kind::Index(_, index) = &term.kind {
            parts.push(self.integer(index, scope)?);
        }
        Ok(parts)
    }

    /// Java's accesses are guarded by its front end, so those of JML must be here.
    fn checked_index(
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

    fn java_member(
        &mut self,
        object: &Term,
        name: &str,
        whole: &Term,
        scope: &Scope,
    ) -> Understood<ExprId> {
        let (span, missing) =
            (whole.span, || Gap(whole.span, format!("the member `{name}` in an annotation")));
        if let Some(path) = path(whole, scope) {
            return self.at_moment(
                scope.now,
                |_| Ok(Vec::new()),
                |terms, _| terms.host.snippet(&path, &[], span).ok_or_else(missing),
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
                false => terms.host.snippet(&format!("held.{name}"), &[object], span),
            };
            Ok(terms.after(steps, value.ok_or_else(missing)?))
        })
    }

    pub(super) fn variable(&mut self, name: &str, scope: &Scope, span: Span) -> Understood<ExprId> {
        let found = match scope.names.get(name) {
            Some(&Binding::Formal(variable, _)) => Some(self.b().place(variable, span)),
            Some(_) => None,
            None => self.host.named(name, scope.is_global, span),
        };
        let found = found
            .ok_or_else(|| Gap(span, format!("the name `{name}`, which is not known here")))?;
        if let Type::Unmodelled { name, .. } = self.ty(found) { gap(span, name) } else { Ok(found) }
    }

    fn field(&mut self, record: ExprId, name: &str, span: Span) -> Understood<ExprId> {
        let Type::Record(id) = self.ty(record) else {
            return gap(span, "a field of what is no struct");
        };
        let program = &self.b().program;
        let mut fields = (0..).zip(&program.records[id].fields);
        let found = fields.find(|(_, field)| {
            field.name == name && !matches!(program[field.ty], Type::Unmodelled { .. })
        });
        let (position, ty) = found
            .map(|(position, field)| (position, field.ty))
            .ok_or_else(|| Gap(span, format!("the field `{name}`")))?;
        Ok(self.b().expression(ExprKind::Field(record, position), ty, span))
    }

    /// `term` as a place of the present, if it is one.
    pub(super) fn place(&mut self, term: &Term, scope: &Scope) -> Understood<Option<ExprId>> {
        let place = match &term.kind {
            Kind::Name(name)
                if let Some(Binding::Argument(term, outer, _)) = scope.names.get(name) =>
            {
                return self.place(term, outer);
            }
            Kind::Name(name) => self.variable(name, scope, term.span)?,
            Kind::Member(record, name) => match self.place(record, scope)? {
                Some(record) => self.field(record, name, term.span)?,
                None => return Ok(None),
            },
            Kind::Unary("*", _) | Kind::Index(..) => {
                let parts = self.address_parts(term, scope)?;
                let pointer = parts.get(1).map_or(parts[0], |&index| self.offset(parts[0], index));
                self.dereference(pointer, term.span)?
            }
            _ => return Ok(None),
        };
        Ok(self.b().program[place].kind.is_place().then_some(place))
    }

    /// The pointer that lies `position` elements after the base of `range`.
    pub(super) fn pointer_at(&mut self, range: &Range, position: &Term) -> Understood<ExprId> {
        let base = self.operand(&range.base, &range.scope)?;
        let base = self.decayed(base);
        if !self.is_pointer(base) {
            return gap(range.base.span, "this as a pointer");
        }
        if let Kind::Number(0) = position.kind {
            return Ok(base);
        }
        let position = self.integer(position, &range.scope)?;
        Ok(self.offset(base, position))
    }

    pub(super) fn valid(&mut self, term: &Term, scope: &Scope) -> Understood<ExprId> {
        let range = Range::of(term, &scope.with_goal(None));
        self.extents.push(Extent {
            range: range.clone(),
            is_certain: self.is_conjunct,
            is_bound: self.is_bound,
        });
        let is_empty = self.relate("<", &range.high, &range.low, scope)?;
        let operands = |terms: &mut Self| {
            Ok(vec![terms.pointer_at(&range, &range.low)?, terms.integer(&range.count(), scope)?])
        };
        let is_valid = self.at_moment(scope.now, operands, |terms, parts| {
            Ok(terms.predicate(ExprKind::Valid(parts[0], parts[1]), term.span))
        })?;
        Ok(self.logical(LogicalOp::Or, is_empty, is_valid))
    }

    pub(super) fn are_separated(
        &mut self,
        one: &Range,
        other: &Range,
        span: Span,
    ) -> Understood<ExprId> {
        let mut reasons = Vec::new();
        for range in [one, other] {
            reasons.push(self.relate("<", &range.high, &range.low, &range.scope)?);
        }
        let (first, second) =
            (self.pointer_at(one, &one.low)?, self.pointer_at(other, &other.low)?);
        let is_shared = self.predicate(ExprKind::SameObject(first, second), span);
        reasons.push(self.not(is_shared));
        for (early, late) in [(one, other), (other, one)] {
            let (end, start) = (
                self.pointer_at(early, &parser::plus(&early.high, 1))?,
                self.pointer_at(late, &late.low)?,
            );
            let ty = self.b().program[end].ty;
            let start = self.b().cast(start, ty);
            reasons.push(self.b().binary(BinaryOp::LessEqual, end, start, span));
        }
        Ok(self.join(LogicalOp::Or, reasons, span))
    }
}

/// `a.b.c`, where `a` is a name of the program that is no parameter.
pub(super) fn path(term: &Term, scope: &Scope) -> Option<String> {
    match &term.kind {
        Kind::Name(name) if !scope.names.contains_key(name) && !name.starts_with('\\') => {
            Some(name.clone())
        }
        Kind::Member(object, name) => Some(format!("{}.{name}", path(object, scope)?)),
        _ => None,
    }
}
