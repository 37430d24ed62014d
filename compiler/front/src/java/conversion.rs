//! The conversions of assignments, casts and operators, boxing among them.

use super::Java;
use super::class::{ClassId, OBJECT};
use super::flow::Question;
use super::generic::Ty;
use super::place::Place;
use super::types::{Fit, Sort};
use ir_specs::ast::*;
use ir_specs::source::Span;

/// Each primitive type, and the class of its boxes.
pub(super) const BOXES: [(&str, &str); 8] = [
    ("boolean", "Boolean"),
    ("byte", "Byte"),
    ("short", "Short"),
    ("char", "Character"),
    ("int", "Integer"),
    ("long", "Long"),
    ("float", "Float"),
    ("double", "Double"),
];

const UNKNOWN_TYPE: &str = "a use of a value whose type psqc has not inferred";

impl Java {
    /// Reports that `value` is not what is `wanted`, unless its type is in doubt.
    pub(super) fn mismatch(&mut self, value: ExprId, wanted: &str) -> ExprId {
        let Expr { ty, span, .. } = self.builder.program[value];
        if self.is_unknown(value) {
            return self.unsupported(UNKNOWN_TYPE, span);
        }
        self.spoilt(&[value]).unwrap_or_else(|| {
            self.builder.error(span, format!("expected {wanted}, found `{}`", self.type_name(ty)))
        })
    }

    pub(super) fn is_unknown(&self, value: ExprId) -> bool {
        let mut ty = self.ty_of(value);
        while let Ty::Array(inner) | Ty::Extends(inner) = ty {
            ty = Ty::clone(&inner);
        }
        ty == Ty::Unknown
    }

    /// Whether `value` can be passed as a `to`, and with `may_box` also by boxing or unboxing.
    pub(super) fn value_fit(&mut self, value: ExprId, to: TypeId, may_box: bool) -> Fit {
        let (from, ty) = (self.type_of(value), self.ty_of(value));
        let mut fit = self.fit(from, to);
        if fit != Fit::Yes && self.is_unknown(value) {
            return if may_box || self.sort(to).is_reference() { Fit::Maybe } else { Fit::No };
        }
        for (class, _) in if fit == Fit::Yes { Vec::new() } else { self.class_bounds(&ty) } {
            let bound = self.class_type(class);
            fit = fit.max(self.fit(bound, to));
        }
        if fit == Fit::No && may_box {
            let other = if self.sort(to).is_primitive() {
                self.unboxed_type(from)
            } else {
                self.boxed_type(from)
            };
            fit = self.fit(other, to);
        }
        fit
    }

    /// `value` converted as by an assignment.
    pub(super) fn assignable(&mut self, value: ExprId, ty: TypeId) -> ExprId {
        let Expr { ty: from, span, ref kind } = self.builder.program[value];
        match (kind, &self.builder.program[ty]) {
            (ExprKind::Unsupported(name), _) if self.sort(from) == Sort::Unmodelled => {
                return self.unsupported_as(&name.clone(), ty, span);
            }
            (_, Type::Unmodelled { name, .. }) => {
                return self.unsupported_as(&name.clone(), ty, span);
            }
            _ if from == ty => return value,
            _ => {}
        }
        let (plain, is_reference) = (self.unboxed_type(ty), self.sort(ty).is_reference());
        match (self.value_fit(value, ty, true), self.sort(from).is_reference(), is_reference) {
            (Fit::Yes, true, true) => self.checked_cast(self.unnarrowed(value), ty, span),
            (Fit::Maybe, true, true) if self.is_unknown(value) => {
                self.checked_cast(value, ty, span)
            }
            (Fit::Yes, true, false) => {
                let value = self.unboxed(value);
                self.retype(value, ty)
            }
            (Fit::Yes, false, true) => {
                let value = self.boxed(value);
                self.assignable(value, ty)
            }
            (Fit::Yes, false, false) => self.retype(value, ty),
            (Fit::Maybe, ..) => {
                let name = format!("`{}` as `{}`", self.type_name(from), self.type_name(ty));
                self.unsupported_as(
                    if self.is_unknown(value) { UNKNOWN_TYPE } else { &name },
                    ty,
                    span,
                )
            }
            _ if self.can_narrow(value, plain) => {
                let value = self.retype(value, plain);
                self.assignable(value, ty)
            }
            _ if self.sort(from).is_number() && self.sort(ty).is_number() => {
                let (from, to) = (self.type_name(from), self.type_name(ty));
                self.builder.error(span, format!("`{from}` as `{to}` needs a cast"))
            }
            _ => self.mismatch(value, &format!("`{}`", self.type_name(ty))),
        }
    }

    /// `(Object) value`
    pub(super) fn as_object(&mut self, value: ExprId) -> ExprId {
        let object = self.class_type(OBJECT);
        let value = self.assignable(value, object);
        self.with_ty(value, Ty::Plain(object))
    }

    /// `(ty) value`
    pub(super) fn cast(&mut self, value: ExprId, ty: TypeId, span: Span) -> ExprId {
        // The operand of a cast has a type of its own, whatever the result is passed as.
        self.switch_results.remove(&value);
        let from = self.type_of(value);
        match (self.sort(from), self.sort(ty)) {
            (from, to) if from.is_number() && to.is_number() => self.retype(value, ty),
            (from, to) if from.is_reference() && to.is_reference() => {
                self.checked_cast(self.unnarrowed(value), ty, span)
            }
            (Sort::Class(_), to)
                if to.is_primitive()
                    && self.unboxed_type(from) == from
                    && !self.is_unknown(value) =>
            {
                let boxed = self.boxed_type(ty);
                let value = self.checked_cast(value, boxed, span);
                self.unboxed(value)
            }
            _ => self.assignable(value, ty),
        }
    }

    /// The reference `value` as a `ty`. It throws if its object is none.
    pub(super) fn checked_cast(&mut self, value: ExprId, ty: TypeId, span: Span) -> ExprId {
        match self.is_subtype(self.type_of(value), ty) {
            true => self.retype(value, ty),
            false => self.ask(Question::Cast, vec![value], ty, span),
        }
    }

    /// `value` as `ty`, without a check. A constant stays one.
    pub(super) fn retype(&mut self, value: ExprId, ty: TypeId) -> ExprId {
        match self.builder.program[value] {
            Expr { ty: from, .. }
                if from != ty
                    && [from, ty].iter().any(|&side| self.sort(side) == Sort::Floating) =>
            {
                self.floating_conversion(value, ty)
            }
            Expr { kind: ExprKind::Constant(number), span, .. } => {
                self.number(self.wrapped(number, ty), ty, span)
            }
            _ => self.builder.cast(value, ty),
        }
    }

    /// What the box `value` holds. Any other value stays as it is.
    pub(super) fn unboxed(&mut self, value: ExprId) -> ExprId {
        match self.sort_of(value) {
            Sort::Class(class) if self.is_box(class) => {
                let field = self.classes[class].fields["value"];
                self.read(Place::Field(value, field), self.span_of(value))
            }
            _ => value,
        }
    }

    /// The box of the primitive `value`.
    pub(super) fn boxed(&mut self, value: ExprId) -> ExprId {
        let Expr { ty, span, .. } = self.builder.program[value];
        let results = self.switch_results.get(&value).into_iter().flatten();
        if results.copied().any(|result| self.type_of(result) != ty) {
            return self.unsupported("boxing a `switch` whose results differ in type", span);
        } else if self.builder.program[ty] == Type::Exact {
            return self.unsupported("boxing the result of exact arithmetic", span);
        }
        let boxed = self.boxed_type(ty);
        self.library_call(&self.type_name(boxed), "valueOf", vec![value], span)
    }

    pub(super) fn is_box(&self, class: ClassId) -> bool {
        BOXES.iter().any(|(_, name)| self.classes.is(class, name))
    }

    /// The class of the boxes of a primitive type, and any other type as it is.
    pub(super) fn boxed_type(&mut self, ty: TypeId) -> TypeId {
        if !self.sort(ty).is_primitive() {
            return ty;
        }
        let name = self.type_name(ty);
        let (_, class) =
            BOXES.iter().find(|(own, _)| *own == name).expect("each primitive has a box");
        let class = self.library(class);
        self.class_type(class)
    }

    pub(super) fn boxed_ty(&mut self, ty: &Ty) -> Ty {
        if let Ty::Plain(ty) = *ty { Ty::Plain(self.boxed_type(ty)) } else { ty.clone() }
    }

    /// What the boxes of type `ty` hold, and any other type as it is.
    pub(super) fn unboxed_type(&mut self, ty: TypeId) -> TypeId {
        let Sort::Class(class) = self.sort(ty) else { return ty };
        let found = BOXES.iter().find(|(_, name)| self.classes.is(class, name));
        found.and_then(|(name, _)| self.primitive_named(name)).unwrap_or(ty)
    }

    /// The type of `?:`, a `switch` or an operator that has these operands, of which none is spoilt.
    /// With `is_passed`, it must fit just those parameters that each of them fits.
    pub(super) fn common_ty(&mut self, values: &[ExprId], is_passed: bool) -> Ty {
        let tys: Vec<Ty> = values.iter().map(|&value| self.ty_of(value)).collect();
        let plain: Vec<TypeId> =
            values.iter().map(|&value| self.unboxed_type(self.type_of(value))).collect();
        let are_all = |test: fn(Sort) -> bool| plain.iter().all(|&ty| test(self.sort(ty)));
        if tys.iter().all(|ty| *ty == tys[0]) {
            return tys[0].clone();
        } else if are_all(|sort| sort == Sort::Boolean) {
            return Ty::Plain(plain[0]);
        } else if !are_all(Sort::is_number) {
            let boxed: Vec<Ty> = tys.iter().map(|ty| self.boxed_ty(ty)).collect();
            return self.least_upper_bound(&boxed);
        }
        let holds = |ty: TypeId| {
            values.iter().zip(&plain).all(|(&value, &own)| {
                self.is_subtype(own, ty)
                    || !is_passed && self.rank(own) == 4 && self.is_small_constant(value, ty)
            })
        };
        let narrowest =
            plain.iter().copied().filter(|&ty| holds(ty)).min_by_key(|&ty| self.rank(ty));
        let is_exact = are_all(|sort| sort == Sort::Integer)
            && plain.iter().any(|&ty| self.builder.program[ty] == Type::Exact);
        Ty::Plain(narrowest.filter(|_| !is_exact).unwrap_or_else(|| self.promoted(&plain)))
    }

    /// Whether an assignment makes `value` an integer of type `ty` without a cast.
    fn can_narrow(&self, value: ExprId, ty: TypeId) -> bool {
        let fits = |&result: &ExprId| {
            self.is_subtype(self.type_of(result), ty) || self.can_narrow(result, ty)
        };
        match self.switch_results.get(&value) {
            Some(results) => self.sort_of(value) == Sort::Integer && results.iter().all(fits),
            None => self.is_small_constant(value, ty),
        }
    }

    /// Whether `value` is a constant, and no `long`, that the integer type `ty` can hold.
    fn is_small_constant(&self, value: ExprId, ty: TypeId) -> bool {
        self.sort(ty) == Sort::Integer
            && self.rank(self.type_of(value)) <= 4
            && self.constant(value).is_some_and(|number| self.wrapped(number, ty) == number)
    }
}
