//! The constructs that can be undefined in a way that no check looks for. A proof lists each.

use super::C;
use super::types::{Kind, Signature, Ty};
use ir_specs::assumption::Assumption;
use ir_specs::ast::{BinaryOp, ExprId, VariableId};
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

impl C {
    /// The prelude and the contracts are trusted.
    pub(super) fn note_unchecked(&mut self, span: Span, message: &str) {
        if self.context.site.is_none() && !self.builder.frame.contracts.is_exact() {
            self.builder.rely(Assumption::DefinedBehaviour, span, message);
        }
    }

    /// For a conversion of the scalar `value` to `to`.
    pub(super) fn note_conversion(&mut self, value: ExprId, to: Ty) {
        let (from, span) = (self.type_of(value), self.span_of(value));
        if matches!(to.kind, Kind::Enumeration(_))
            && from.kind != to.kind
            && self.constant_value(value) != Some(0)
        {
            self.note_unchecked(span, "what becomes an enumeration is within its range");
        }
        let (Some(from), Some(to)) = (self.types.pointee(from), self.types.pointee(to)) else {
            return;
        };
        let is_literal = self.literal_text(value).is_some();
        if from.is_const && !to.is_const && !is_literal && self.may_miss_const_writes() {
            self.note_unchecked(
                span,
                "no `const` member, or `const` object that runs code, is written",
            );
        }
        if self.distance_to_base(to, from) > Some(0) {
            self.note_unchecked(span, "an object that is cast down has that class");
        }
    }

    /// For a call that no prototype has converted the `arguments` of, as psqc does.
    pub(super) fn note_loose_call(
        &mut self,
        signature: &Signature,
        arguments: &[ExprId],
        span: Span,
    ) {
        let fits = |(&argument, &parameter): (&ExprId, &Ty)| match self.facts(argument) {
            facts if facts.ty.is_integer() => {
                self.promoted(facts.ty, facts.bits).kind == parameter.kind
            }
            facts if facts.ty.kind == Ty::FLOAT.kind => parameter.kind == Ty::DOUBLE.kind,
            facts if facts.ty.is_floating() => parameter.kind == facts.ty.kind,
            facts => self.types.decayed(facts.ty).is_pointer() && parameter.is_pointer(),
        };
        let parameters = &signature.parameters;
        if arguments.len() != parameters.len() || !arguments.iter().zip(parameters).all(fits) {
            self.note_unchecked(span, "a call without a prototype converts its arguments");
        }
    }

    pub(super) fn has_array(&self, ty: Ty) -> bool {
        let mut members = ty.record().into_iter().flat_map(|record| &self.classes[record].members);
        ty.is_array() || members.any(|member| self.has_array(member.ty))
    }

    /// The lowering checks the `length` of an array that is declared, but not of one in a type alone.
    pub(super) fn require_positive(&mut self, length: VariableId, span: Span) {
        if !self.builder.assumes(
            Assumption::DefinedBehaviour,
            span,
            "a variable length in a type is positive",
        ) {
            let ty = self.variables[length].ty;
            let (length, zero) = (self.variable(length, span), self.constant(0, ty, span));
            let holds = self.builder.binary(BinaryOp::Greater, length, zero, span);
            let check = self.requirement(
                CheckKind::Bounds,
                holds,
                "the length of the array is not positive",
                span,
            );
            self.local.setup.push(self.builder.evaluate(check));
        }
    }

    /// Whether something `const` may not be [protected](Self::protect).
    fn may_miss_const_writes(&self) -> bool {
        let mut members = self.classes.values().flat_map(|class| &class.members);
        self.is_cpp() || members.any(|member| member.ty.is_const)
    }

    /// For arithmetic on a `pointer`, or its `delete`.
    pub(super) fn note_use_as_whole(&mut self, pointer: Ty, span: Span) {
        let is_base = |record| self.classes.values().any(|class| class.base == Some(record));
        if self.types.pointee(pointer).and_then(Ty::record).is_some_and(is_base) {
            self.note_unchecked(
                span,
                "a pointer to a base that is moved or deleted leads to no derived object",
            );
        }
    }
}
