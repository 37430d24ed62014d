//! What `const`, `volatile` and `restrict` mean for a run.

use super::C;
use super::types::{Kind, Ty};
use crate::syntax::{NodeExt, SyntaxNode};
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::source::Span;

impl C {
    /// Makes a write to `variable` a fault if it is `const`, and nothing of its own writes to it
    /// through a pointer.
    pub(super) fn protect(&mut self, variable: VariableId) {
        let ty = self.variables[variable].ty;
        let traits = self.traits(ty);
        self.builder.program.variables[variable].is_read_only = ty.is_const
            && !(traits.needs_construction || traits.needs_destruction || traits.has_mutable);
    }

    /// The value of `object`, in which what is `volatile` may be anything.
    pub(super) fn read(&mut self, object: ExprId) -> ExprId {
        let (ty, span) = (self.type_of(object), self.span_of(object));
        if !self.may_have_changed(ty, span) {
            return object;
        } else if ty.is_scalar() {
            let (access, value) = (self.builder.evaluate(object), self.any_value(object));
            return self.after(vec![access], Some(value), span);
        }
        let (copy, declaration) = self.hold(object);
        let [place, result] = [(); 2].map(|()| self.variable(copy, span));
        let statements = [vec![declaration], self.forget(place, true)].concat();
        self.after(statements, Some(result), span)
    }

    /// Whether a read of an object of type `ty` can give what the program has not written.
    pub(super) fn may_have_changed(&mut self, ty: Ty, span: Span) -> bool {
        let message = "this `volatile` object holds what the program last wrote to it";
        (ty.is_volatile || self.traits(ty).has_volatile)
            && (ty.is_scalar() || ty.record().is_some())
            && !self.builder.frame.contracts.is_exact()
            && !self.builder.assumes(Assumption::PlainVolatile, span, message)
    }

    /// Any value that the scalar `object` can hold.
    pub(super) fn any_value(&mut self, object: ExprId) -> ExprId {
        let (facts, span) = (self.facts(object), self.span_of(object));
        let (ty, name) = (Ty::of(facts.ty.kind), self.builder.program.sources.excerpt(span));
        let value = self.make(ExprKind::Arbitrary(name), ty, span);
        let (Some(bits), Kind::Integer(rank, _)) = (facts.bits, self.underlying(ty).kind) else {
            return value;
        };
        let excess = self.constant((self.types.model.bits(rank) - bits).into(), ty, span);
        self.make(ExprKind::Binary(BinaryOp::ShiftRight, value, excess), ty, span)
    }

    /// Gives any value to all scalars, or only the `volatile` ones, in a place without effects.
    pub(super) fn forget(&mut self, place: ExprId, only_volatile: bool) -> Vec<StmtId> {
        let (ty, span) = (self.type_of(place), self.span_of(place));
        let is_spared = only_volatile && !ty.is_volatile && !self.traits(ty).has_volatile;
        match ty.kind {
            _ if is_spared || self.unmodelled(ty).is_some() => Vec::new(),
            Kind::Array(..) => {
                self.for_each_element(place, false, |c, element| c.forget(element, only_volatile))
            }
            Kind::Record(record) => (0..self.classes[record].members.len() as u32)
                .flat_map(|position| {
                    let object = self.copy(place);
                    let member = self.field_at(object, position, span);
                    self.forget(member, only_volatile)
                })
                .collect(),
            _ => {
                let value = self.any_value(place);
                let assignment = self.builder.assign(place, value, span);
                vec![self.builder.evaluate(assignment)]
            }
        }
    }

    /// Notes a `restrict` among the tokens of `node`. In a prototype it promises nothing.
    pub(super) fn note_restrict(&mut self, node: &SyntaxNode) {
        let found = node.tokens().find(|token| token.text().trim_matches('_') == "restrict");
        if let Some(token) =
            found.filter(|_| !self.local.in_prototype && self.context.site.is_none())
        {
            let message =
                "this `restrict` pointer behaves as any other, also where it has an alias";
            self.builder.rely(Assumption::FreeAliasing, self.builder.token_span(&token), message);
        }
    }
}
