//! Conversions: implicit and explicit ones, promotions, and the binding of references.

use super::C;
use super::construction::Form;
use super::layout::MISPLACED;
use super::plan::Plan;
use super::types::{Kind, Rank, Sign, Ty};
use super::value::{Facts, Literal};
use crate::common::constant::wrap;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

impl C {
    /// `operand` converted as by an assignment. For a reference, the result is the address.
    pub(super) fn implicitly(&mut self, operand: ExprId, to: Ty) -> ExprId {
        let is_checked = self.is_cpp()
            && to.record().is_none()
            && !matches!(self.builder.program[operand].kind, ExprKind::Unsupported(_));
        if is_checked && self.cost(operand, to, true).is_none() {
            return self.mismatch(operand, to);
        }
        self.cast(operand, to)
    }

    /// `operand` converted as by a cast, but by no `explicit` constructor. For a reference, the
    /// result is the address.
    pub(super) fn cast(&mut self, operand: ExprId, to: Ty) -> ExprId {
        if self.is_list(operand) {
            return self.convert_list(operand, to);
        } else if let Some(referent) = self.types.referent(to) {
            return self.bind_reference(operand, referent, to);
        }
        let (to, span) = (Ty::of(to.kind), self.span_of(operand));
        if self.is_cpp() && to.record().is_some() {
            return self.class_value(operand, to, Form::Copy);
        }
        let value = if to == Ty::VOID { self.unread(operand) } else { self.value(operand) };
        let from = self.type_of(value);
        match self.unmodelled(from).into_iter().chain(self.unmodelled(to)).min() {
            Some("") => self.builder.erroneous(span),
            Some(name) => self.unsupported(name, to, span),
            None if self.exposes_layout(from, to) => self.unsupported(MISPLACED, to, span),
            None if from != to
                && (from.is_floating() && to.is_scalar()
                    || from.is_scalar() && to.is_floating()) =>
            {
                self.floating_conversion(value, to)
            }
            None if from == to || to == Ty::VOID || from.is_scalar() && to.is_scalar() => {
                self.note_conversion(value, to);
                self.retype(value, to)
            }
            None => self.mismatch(value, to),
        }
    }

    /// A cast that the program writes, and that starts with `word`.
    pub(super) fn cast_explicitly(
        &mut self,
        operand: ExprId,
        to: Ty,
        word: &str,
        span: Span,
    ) -> ExprId {
        let from = self.type_of(operand);
        let result = match self.types.referent(to) {
            _ if word == "dynamic_cast" => self.unsupported("run-time types", to, span),
            Some(referent) if self.is_cast_in_place(operand, to, word) => {
                let (address, pointer) = (self.address(operand), self.types.pointer(referent));
                let address = self.cast(address, pointer);
                self.retype(address, to)
            }
            _ if to.record().is_some() && self.is_cpp() => {
                self.class_value(operand, to, Form::Direct)
            }
            _ if to.record().is_some() && from.kind != to.kind => self.cast_to_union(operand, to),
            _ => self.cast(operand, to),
        };
        // Only this makes `(long)&((T *)0)->field` a constant rather than a use of null.
        let folded =
            (from.is_pointer() && to.is_integer()).then(|| self.constant_value(result)).flatten();
        match folded {
            Some(value) => self.constant(value, to, span),
            None if self.types.referent(to).is_some() => self.through_result(result),
            None => self.with_facts(result, Facts::prvalue(self.type_of(result))),
        }
    }

    /// What has an error or is not modelled, as an expression of type `ty`.
    pub(super) fn stop_as(&mut self, stop: ExprId, ty: Ty) -> ExprId {
        let Expr { kind, span, .. } = self.builder.program[stop].clone();
        let stop = self.make(kind, ty, span);
        self.with_facts(stop, Facts::prvalue(ty))
    }

    /// The scalar `value` as another scalar, or anything as what it is or as `void`.
    pub(super) fn retype(&mut self, value: ExprId, to: Ty) -> ExprId {
        let (Expr { kind, ty: from, span }, lowered) =
            (self.builder.program[value].clone(), self.lower_type(to));
        let converted = match kind {
            _ if from == lowered => value,
            ExprKind::Constant(constant)
                if let Some(constant) = self.converted_constant(constant, from, lowered) =>
            {
                self.builder.program.expressions[value] =
                    Expr { kind: ExprKind::Constant(constant), ty: lowered, span };
                value
            }
            _ if self.give_allocation_a_type(value, to) => value,
            _ => self.builder.expression(ExprKind::Convert(value), lowered, span),
        };
        self.with_facts(converted, Facts::prvalue(to))
    }

    /// The integer promotions, which in a specification make every integer exact.
    pub(super) fn promote(&mut self, operand: ExprId) -> ExprId {
        let value = self.value(operand);
        let facts = self.facts(value);
        match facts.ty.is_integer() {
            true if self.builder.frame.contracts.is_exact() => self.retype(value, Ty::EXACT),
            true => self.retype(value, self.promoted(facts.ty, facts.bits)),
            false => value,
        }
    }

    /// What a value of the integer type `ty` becomes, given the width of its bit-field.
    pub(super) fn promoted(&self, ty: Ty, bits: Option<u32>) -> Ty {
        let (model, ty) =
            (self.types.model, self.enumeration_of(ty).map_or(ty, |known| known.promoted));
        let Kind::Integer(rank, sign) = ty.kind else {
            return if ty.kind == Kind::Exact { Ty::EXACT } else { Ty::INT };
        };
        let (width, int) = (bits.unwrap_or(model.bits(rank)), model.bits(Rank::Int));
        match if model.is_signed(rank, sign) { Sign::Signed } else { Sign::Unsigned } {
            sign if rank >= Rank::Int && (bits.is_none() || width > int) => Ty::integer(rank, sign),
            Sign::Unsigned if width == int => Ty::UNSIGNED,
            _ => Ty::INT,
        }
    }

    /// The usual arithmetic conversions of two integers.
    pub(super) fn balance(&mut self, left: ExprId, right: ExprId) -> [ExprId; 2] {
        let operands = [left, right].map(|operand| self.promote(operand));
        let ty = match operands.map(|operand| self.type_of(operand).kind) {
            [Kind::Integer(a, sign), Kind::Integer(b, other)] if sign == other => {
                Ty::integer(a.max(b), sign)
            }
            [Kind::Integer(unsigned, Sign::Unsigned), Kind::Integer(signed, _)]
            | [Kind::Integer(signed, _), Kind::Integer(unsigned, _)] => {
                let holds_all = self.types.model.bits(signed) > self.types.model.bits(unsigned);
                Ty::integer(
                    signed.max(unsigned),
                    if holds_all { Sign::Signed } else { Sign::Unsigned },
                )
            }
            _ => Ty::EXACT,
        };
        operands.map(|operand| self.retype(operand, ty))
    }

    /// Whether the integer type `ty` has this value.
    pub(super) fn fits(&self, value: i128, ty: Ty) -> bool {
        match self.underlying(ty).kind {
            Kind::Integer(rank, sign) => {
                let model = self.types.model;
                wrap(value, model.bits(rank), model.is_signed(rank, sign)) == Some(value)
            }
            Kind::Exact => true,
            _ => matches!(value, 0 | 1),
        }
    }

    pub(super) fn is_null_constant(&self, value: ExprId) -> bool {
        let Facts { ty, literal, .. } = self.facts(value);
        let is_zero = !self.is_cpp() && self.builder.program[value].kind == ExprKind::Constant(0);
        ty.kind == Kind::Null
            || literal == Some(Literal::Zero)
            || is_zero && (ty.is_integer() || self.types.pointee(ty) == Some(Ty::VOID))
    }

    pub(super) fn mismatch(&mut self, value: ExprId, expected: Ty) -> ExprId {
        let (expected, found) = (self.type_name(expected), self.type_name(self.type_of(value)));
        self.builder.error(self.span_of(value), format!("expected `{expected}`, found `{found}`"))
    }

    /// A prvalue of the class `to` that is made of `operand`.
    fn class_value(&mut self, operand: ExprId, to: Ty, form: Form) -> ExprId {
        let span = self.span_of(operand);
        if !self.is_prvalue(operand) || self.type_of(operand).kind != to.kind {
            let entry = self.construct(to, vec![operand], form, span);
            return self.prvalue(Plan::of(to, entry), span);
        }
        self.with_facts(operand, Facts::prvalue(to))
    }

    /// Whether a cast to `reference` that starts with `word` refers to `operand` itself.
    fn is_cast_in_place(&mut self, operand: ExprId, reference: Ty, word: &str) -> bool {
        let (Facts { ty, bits, .. }, referent) =
            (self.facts(operand), self.types.referent(reference).unwrap_or_default());
        let may_go_down = self.is_lvalue(operand)
            || matches!(reference.kind, Kind::Reference { is_rvalue: true, .. });
        bits.is_none()
            && !referent.is_function()
            && !self.is_list(operand)
            && (self.is_related(ty, referent)
                || !self.is_prvalue(operand)
                    && (may_go_down && self.is_related(referent, ty)
                        || ["const_cast", "reinterpret_cast"].contains(&word)
                        || word == "(" && self.cost(operand, reference, true).is_none()))
    }

    fn bind_reference(&mut self, operand: ExprId, referent: Ty, reference: Ty) -> ExprId {
        let Facts { ty, bits, .. } = self.facts(operand);
        let address = if referent.is_function() {
            self.value(operand)
        } else if self.is_related(ty, referent) && bits.is_none() {
            let object = self.existing(operand);
            self.address(object)
        } else {
            let value = self.cast(operand, referent);
            self.with_facts(value, Facts::prvalue(referent));
            self.address(value)
        };
        self.retype(address, reference)
    }

    /// `object`, which a reference or `this` is to stand for, so that it must be there.
    pub(super) fn existing(&mut self, object: ExprId) -> ExprId {
        let (facts, span) = (self.facts(object), self.span_of(object));
        let ExprKind::Deref(pointer) = self.builder.program[object].kind else { return object };
        let is_known = matches!(self.builder.program[pointer].kind, ExprKind::Variable(variable)
            if self.local.this == Some(variable) || self.builder.program[variable].is_hidden);
        let message = "a reference or `this` that stands for no object is no fault";
        if is_known
            || !matches!(self.type_of(pointer).kind, Kind::Pointer(_))
            || self.builder.frame.function.is_none()
            || self.builder.frame.contracts.is_exact()
            || self.size_of(facts.ty).is_none()
            || self.builder.assumes(Assumption::PointersInRange, span, message)
        {
            return object;
        }
        let (held, declaration) = self.hold(pointer);
        let [tested, result] = [(); 2].map(|()| self.variable(held, span));
        let one = self.constant(1, Ty::INT, span);
        let holds = self.make(ExprKind::Valid(tested, one), Ty::BOOL, span);
        let check =
            self.requirement(CheckKind::Undefined, holds, "the pointer leads to no object", span);
        let statements = vec![declaration, self.builder.evaluate(check)];
        let address = self.after(statements, Some(result), span);
        let place = self.make(ExprKind::Deref(address), facts.ty, span);
        self.with_facts(place, facts)
    }
}
