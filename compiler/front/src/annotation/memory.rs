//! Reads of variables and memory, and the ranges of `\valid` and `\separated`.

use super::term::{Binding, Moment, Scope, Terms};
use super::tree::{self, Kind, OPEN_END, Term};
use super::{Gap, Host, Understood, gap, set};
use crate::common::Builder;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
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
    pub(super) is_writable: bool,
}

/// What a read in an annotation does where there is no memory.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum InvalidRead {
    /// It fails a check. ACSL gives it some unknown value, but that is seldom what was meant.
    Faults,
    /// As in ACSL, for a contract that has made memory valid only under a condition.
    IsArbitrary,
    EndsRun,
}

impl Range {
    /// The set of pointers that `term` is, such as `a + (0 .. n - 1)`, `&a[1 .. 2]` or `p`.
    pub(super) fn of(term: &Term, scope: &Scope) -> Self {
        let zero = tree::node(Kind::Number(0), term.span);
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
                tree::plus(
                    &tree::node(Kind::Member(base.clone(), "length".into()), index.span),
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
                tree::binary("+", by, end)
            }
        };
        Self { low: moved(&low, &inner.low), high: moved(&high, &inner.high), ..inner }
    }

    /// Itself where it `is_certain` to be valid, and otherwise empty unless it is.
    pub(super) fn unless_invalid(self, is_certain: bool) -> Self {
        let span = self.base.span;
        let set = tree::binary("+", &self.base, &tree::binary("..", &self.low, &self.high));
        let is_valid = tree::call("\\valid_read", vec![set], span);
        let high = tree::conditional(&is_valid, &self.high, &tree::plus(&self.low, -1));
        if is_certain { self } else { Self { high, ..self } }
    }

    pub(super) fn count(&self) -> Term {
        match (&self.low.kind, &self.high.kind) {
            (low, high) if low == high => tree::number(1, self.high.span),
            (Kind::Number(0), Kind::Binary("-", count, one))
                if matches!(one.kind, Kind::Number(1)) =>
            {
                count.clone()
            }
            (&Kind::Number(low), &Kind::Number(high)) => {
                tree::node(Kind::Number(high.saturating_sub(low).saturating_add(1)), self.high.span)
            }
            _ => tree::plus(&tree::binary("-", &self.high, &self.low), 1),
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
                if !scope.names.contains_key(name) && self.is_unborn(variable, moment) {
                    return gap(span, format!("`{name}` at a label where it does not exist yet"));
                }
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
                    let field = self.field(record, name, span)?;
                    let Type::Array(..) = self.ty(field) else { return Ok(field) };
                    let (array, moment) = self.original(field);
                    self.arrays.insert(array, moment);
                    return Ok(array);
                }
                self.element(object, scope, |terms, record| terms.field(record, name, span))
            }
            _ => self.element(term, scope, |_, element| Ok(element)),
        }
    }

    /// The place that `value` is read from, and when. An old struct is a copy, at another address.
    fn original(&mut self, value: ExprId) -> (ExprId, Moment) {
        let Expr { kind, ty, span } = self.b().program[value].clone();
        match kind {
            ExprKind::Old(then, place) => (self.original(place).0, Some(then)),
            ExprKind::Then(steps, Some(inner)) => {
                let (place, moment) = self.original(inner);
                (self.after(steps, place), moment)
            }
            ExprKind::Field(record, position) => {
                let ((mut record, moment), mut steps) = (self.original(record), Vec::new());
                while let ExprKind::Then(own, Some(inner)) = self.b().program[record].kind.clone() {
                    steps.extend(own);
                    record = inner;
                }
                let field = self.b().expression(ExprKind::Field(record, position), ty, span);
                (self.after(steps, field), moment)
            }
            _ => (value, None),
        }
    }

    /// JML's `\old` leaves such a local as it is.
    fn is_unborn(&mut self, place: ExprId, moment: Option<SnapshotId>) -> bool {
        let Builder { program, annotations, .. } = self.b();
        let (ExprKind::Variable(variable), Some(moment)) = (&program[place].kind, moment) else {
            return false;
        };
        let is_late = variable.as_u32() as usize >= annotations.births[&moment];
        is_late && program[*variable].owner.is_some() && !annotations.is_jml
    }

    /// `part` of what `*p` or `a[i]` holds.
    fn element(
        &mut self,
        term: &Term,
        scope: &Scope,
        part: impl FnOnce(&mut Self, ExprId) -> Understood<ExprId>,
    ) -> Understood<ExprId> {
        let before = self.present_reads;
        let (parts, moment) = self.address_parts(term, scope)?;
        self.look_back(moment, before, parts, |terms, parts| {
            let (mut steps, is_jml) = (Vec::new(), terms.b().annotations.is_jml);
            let parts =
                if is_jml { terms.checked_index(&parts, term.span, &mut steps)? } else { parts };
            let pointer = parts.get(1).map_or(parts[0], |&index| terms.offset(parts[0], index));
            let value = terms.load(pointer, term.span, &mut steps, part)?;
            Ok(terms.after(steps, value))
        })
    }

    /// `part` of what `pointer` points to, once `steps` have run.
    fn load(
        &mut self,
        mut pointer: ExprId,
        span: Span,
        steps: &mut Vec<StmtId>,
        part: impl FnOnce(&mut Self, ExprId) -> Understood<ExprId>,
    ) -> Understood<ExprId> {
        let is_valid = (self.invalid_read != InvalidRead::Faults).then(|| {
            let held = self.hold(pointer, steps);
            pointer = self.place_of(held);
            let valid = ExprKind::Valid(self.place_of(held), self.number(1, span));
            self.predicate(valid, span)
        });
        let value = self.dereference(pointer, span).and_then(|element| part(self, element))?;
        match (is_valid, self.invalid_read) {
            (Some(is_valid), InvalidRead::EndsRun) => steps.push(self.assume(is_valid)),
            (Some(is_valid), _) if self.ty(value).is_scalar() || self.is_fractional(value) => {
                let (name, ty) =
                    (self.b().program.sources.excerpt(span), self.b().program[value].ty);
                let unknown = self.b().expression(ExprKind::Arbitrary(name), ty, span);
                return Ok(self.choose(is_valid, value, unknown));
            }
            _ => {}
        }
        Ok(value)
    }

    /// The pointer of `*p`, or the pointer and the index of `a[i]`, and when the element is read.
    fn address_parts(&mut self, term: &Term, scope: &Scope) -> Understood<(Vec<ExprId>, Moment)> {
        let (Kind::Unary(_, pointer) | Kind::Index(pointer, _)) = &term.kind else {
            return gap(term.span, "this as a place");
        };
        let pointer = self.operand(pointer, scope)?;
        let is_array = matches!(self.ty(pointer), Type::Array(..));
        let moment = *self.arrays.get(&pointer).filter(|_| is_array).unwrap_or(&scope.now);
        let mut parts = vec![self.decayed(pointer)];
        if !self.is_pointer(parts[0]) {
            return gap(term.span, "an access through what is no pointer or array");
        }
        if let Kind::Index(_, index) = &term.kind {
            parts.push(self.integer(index, scope)?);
        }
        Ok((parts, moment))
    }

    pub(super) fn variable(&mut self, name: &str, scope: &Scope, span: Span) -> Understood<ExprId> {
        let found = match scope.names.get(name) {
            Some(&Binding::Formal(variable, _)) => Some(self.b().place(variable, span)),
            Some(_) => None,
            None => self.host.named(name, scope.sight, span),
        };
        let found = found
            .ok_or_else(|| Gap::new(span, format!("the name `{name}`, which is not known here")))?;
        match self.ty(found) {
            Type::Unmodelled { name, .. } => gap(span, name),
            _ => Ok(found),
        }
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
            .ok_or_else(|| Gap::new(span, format!("the field `{name}`")))?;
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
                let (parts, _) = self.address_parts(term, scope)?;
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

    /// `\valid` of a set of pointers, or unless it `is_writable` `\valid_read`.
    pub(super) fn valid(
        &mut self,
        set: &Term,
        is_writable: bool,
        scope: &Scope,
    ) -> Understood<ExprId> {
        let Builder { program, frame, .. } = self.b();
        if scope.goal == Some(false)
            && frame.function.is_some_and(|own| program[own].name != "main")
        {
            let message = "no more memory is valid or writable than the precondition says";
            self.b().rely(Assumption::SimpleInputs, set.span, message);
        }
        let mut all = Vec::new();
        for member in set::members(set) {
            let word = if is_writable { "\\valid" } else { "\\valid_read" };
            let range = Range::of(&member, &scope.with_goal(None));
            all.push(
                match set::Family::of(&member, &member).filter(|_| set::is_set(&range.base)) {
                    Some(family) => {
                        let each = tree::call(word, vec![family.set.clone()], set.span);
                        self.condition(&family.all(&each), scope)?
                    }
                    None => self.valid_range(range, is_writable, member.span)?,
                },
            );
        }
        Ok(self.join(LogicalOp::And, all, set.span))
    }

    fn valid_range(&mut self, range: Range, is_writable: bool, span: Span) -> Understood<ExprId> {
        let (is_certain, is_bound, scope) = (self.is_conjunct, self.is_bound, &range.scope);
        self.extents.push(Extent { range: range.clone(), is_certain, is_bound, is_writable });
        let is_empty = self.relate("<", &range.high, &range.low, scope)?;
        let operands = |terms: &mut Self| {
            Ok(vec![terms.pointer_at(&range, &range.low)?, terms.integer(&range.count(), scope)?])
        };
        let mut is_valid = self.at_moment(scope.now, operands, |terms, parts| {
            Ok(terms.predicate(ExprKind::Valid(parts[0], parts[1]), span))
        })?;
        if is_writable {
            let first = self.pointer_at(&range, &range.low)?;
            let may_change = self.predicate(ExprKind::Writable(first), span);
            is_valid = self.logical(LogicalOp::And, is_valid, may_change);
        }
        Ok(self.logical(LogicalOp::Or, is_empty, is_valid))
    }

    /// `\separated` of sets of pointers.
    pub(super) fn separated(
        &mut self,
        sets: &[Term],
        scope: &Scope,
        span: Span,
    ) -> Understood<ExprId> {
        let (scope, mut all) = (&scope.with_goal(None), Vec::new());
        for (position, late) in sets.iter().enumerate() {
            for one in sets[..position].iter().flat_map(set::members) {
                for other in set::members(late) {
                    all.push(self.are_apart(&one, &other, scope, span)?);
                }
            }
        }
        let all = self.join(LogicalOp::And, all, span);
        self.b().annotations.marks.separations.insert(all);
        Ok(all)
    }

    fn are_apart(
        &mut self,
        one: &Term,
        other: &Term,
        scope: &Scope,
        span: Span,
    ) -> Understood<ExprId> {
        for (own, rest) in [(one, other), (other, one)] {
            let base = Range::of(own, scope).base;
            if let Some(family) = set::Family::of(own, rest).filter(|_| set::is_set(&base)) {
                let each = tree::call("\\separated", vec![family.set.clone(), rest.clone()], span);
                return self.side(&family.all(&each), scope);
            }
        }
        let [one, other] = [one, other].map(|pointers| Range::of(pointers, scope));
        let (is_closed, mut reasons) = (|end: &Term| !end.mentions(OPEN_END), Vec::new());
        let mut starts = Vec::new();
        for range in [&one, &other] {
            if is_closed(&range.low) && is_closed(&range.high) {
                reasons.push(self.relate("<", &range.high, &range.low, scope)?);
            }
            starts.push(self.pointer_at(range, &tree::number(0, span))?);
        }
        let is_shared = self.predicate(ExprKind::SameObject(starts[0], starts[1]), span);
        reasons.push(self.not(is_shared));
        for (early, late) in [(&one, &other), (&other, &one)] {
            if is_closed(&early.high) && is_closed(&late.low) {
                let end = self.pointer_at(early, &tree::plus(&early.high, 1))?;
                let (start, ty) = (self.pointer_at(late, &late.low)?, self.b().program[end].ty);
                let start = self.b().cast(start, ty);
                reasons.push(self.b().binary(BinaryOp::LessEqual, end, start, span));
            }
        }
        Ok(self.join(LogicalOp::Or, reasons, span))
    }
}
