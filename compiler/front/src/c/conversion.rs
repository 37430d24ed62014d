//! Conversions: implicit and explicit ones, promotions, and the binding of references.

use super::C;
use super::types::{Kind, Rank, Sign, Ty};
use super::value::Facts;
use ir_specs::ast::*;

impl C {
    /// `operand` converted as by an assignment. For a reference, the result is the address.
    pub(super) fn implicitly(&mut self, operand: ExprId, to: Ty) -> ExprId {
        let from = self.type_of(operand);
        let is_modelled = self.unmodelled(from).or(self.unmodelled(to)).is_none();
        if self.is_cpp() && is_modelled && self.conversion_cost(operand, to, true).is_none() {
            return self.mismatch(operand, to);
        }
        self.cast(operand, to)
    }

    /// `operand` converted as by a cast. For a reference, the result is the address.
    pub(super) fn cast(&mut self, operand: ExprId, to: Ty) -> ExprId {
        if let Some(referent) = self.types.referent(to) {
            return self.bind_reference(operand, referent, to);
        }
        let (to, span) = (Ty::of(to.kind), self.span_of(operand));
        if let (Some(base), 1..) =
            (to.record(), self.distance_to_base(self.type_of(operand), to).unwrap_or(0))
        {
            let part = self.base_part(operand, base);
            return self.cast(part, to);
        }
        let value = self.value(operand);
        let from = self.type_of(value);
        if let Some(whole) = self.whole_part(value, to) {
            return self.constant(whole, to, span);
        }
        if let Some(name) = self.unmodelled(from).into_iter().chain(self.unmodelled(to)).min() {
            return match name {
                "" => self.builder.erroneous(span),
                _ => self.unsupported(name, to, span),
            };
        }
        match to.kind {
            Kind::Record(record) if self.classes[record].needs_destruction => {
                self.unsupported("temporaries and copies of objects with destructors", to, span)
            }
            _ if from == to || to == Ty::VOID || from.is_scalar() && to.is_scalar() => {
                self.retype(value, to)
            }
            Kind::Record(record) if !self.classes[record].constructors.is_empty() => {
                self.converting_construction(value, to)
            }
            _ => self.mismatch(value, to),
        }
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
            ExprKind::Allocate { .. } if self.give_allocation_a_type(value, to) => value,
            _ => self.builder.expression(ExprKind::Convert(value), lowered, span),
        };
        self.with_facts(converted, Facts { ty: to, is_lvalue: false, bits: None })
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
        match sign {
            _ if rank >= Rank::Int && (bits.is_none() || width > int) => Ty::of(ty.kind),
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
                super::constant::wrap(value, self.types.model.bits(rank), sign != Sign::Unsigned)
                    == Some(value)
            }
            Kind::Exact => true,
            _ => matches!(value, 0 | 1),
        }
    }

    pub(super) fn is_null_constant(&self, value: ExprId) -> bool {
        let ty = self.type_of(value);
        let is_zero = self.builder.program[value].kind == ExprKind::Constant(0);
        ty.kind == Kind::Null
            || is_zero && (ty.is_integer() || self.types.pointee(ty) == Some(Ty::VOID))
    }

    pub(super) fn mismatch(&mut self, value: ExprId, expected: Ty) -> ExprId {
        let (expected, found) = (self.type_name(expected), self.type_name(self.type_of(value)));
        self.builder.error(self.span_of(value), format!("expected `{expected}`, found `{found}`"))
    }

    fn bind_reference(&mut self, operand: ExprId, referent: Ty, reference: Ty) -> ExprId {
        let Facts { ty, bits, .. } = self.facts(operand);
        let is_related = ty.kind == referent.kind || self.distance_to_base(ty, referent).is_some();
        let address = if referent.is_function() {
            operand
        } else if is_related && bits.is_none() {
            self.address(operand)
        } else {
            let value = self.cast(operand, referent);
            let facts = Facts { is_lvalue: false, ..self.facts(value) };
            self.with_facts(value, facts);
            self.address(value)
        };
        self.retype(address, reference)
    }

    /// A floating-point literal as the integer type `to`, if it fits.
    fn whole_part(&self, value: ExprId, to: Ty) -> Option<i128> {
        let whole = *self.floating_literals.get(&value)? as i128;
        (matches!(to.kind, Kind::Integer(..)) && self.fits(whole, to) && whole.abs() < 1 << 53)
            .then_some(whole)
    }
}
