//! Reading and assigning variables, fields and elements, with their guards in Java's order.

use super::class::FieldId;
use super::expression::Meaning;
use super::flow::Question;
use super::generic::Ty;
use super::types::Sort;
use super::unwind::Fault;
use super::{Java, Local};
use crate::common::Checker;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

/// Something that can be assigned, before any guard.
pub(super) enum Place {
    Local(Local),
    /// A static field or a constant, after the steps that evaluate what stands before its dot.
    Static(Vec<StmtId>, FieldId),
    Field(ExprId, FieldId),
    /// An array and an index.
    Element(ExprId, ExprId),
}

impl Java {
    pub(super) fn read(&mut self, place: Place, span: Span) -> ExprId {
        let ty = self.place_ty(&place);
        let erased = self.erasure(&ty);
        if let Some(unusable) = self.unusable(erased, span) {
            return unusable;
        }
        let constant = match place {
            Place::Local(local) => local.constant,
            Place::Static(_, field) | Place::Field(_, field) => self.field_constant(field),
            Place::Element(..) => None,
        };
        let (steps, value) = match (constant, place) {
            (Some(constant), Place::Static(steps, _)) => (steps, self.copy_to(constant, span)),
            (Some(constant), Place::Field(object, _)) => {
                (self.non_null(object, span).0, self.copy_to(constant, span))
            }
            (Some(constant), _) => (Vec::new(), self.copy_to(constant, span)),
            (None, place) => self.open(place, None, span),
        };
        let value = self.after(steps, value, span);
        self.narrowed(value, ty)
    }

    /// `=`, `+=` and the like, `++` and `--`.
    pub(super) fn assignment(&mut self, node: &SyntaxNode) -> ExprId {
        let (target, span) = (node.child(0), self.builder.span(node));
        let (meaning, target_span) = (self.meaning(&target), self.builder.span(&target));
        let operator = node.token();
        let expected =
            if let Meaning::Place(place) = &meaning { Some(self.place_ty(place)) } else { None };
        let mut value = if node.kind() == SyntaxKind::Assignment {
            self.any_expression(
                &node.child(1),
                expected.as_ref().filter(|_| operator.text() == "="),
            )
        } else {
            let int = self.int();
            self.number(1, int, span)
        };
        let place = match meaning {
            _ if self.in_specification() => {
                return self.builder.error(span, "a specification cannot assign; equality is `==`");
            }
            Meaning::Place(place) if self.is_fixed(&place) => {
                return self.builder.error(target_span, "this is `final`, and cannot be assigned");
            }
            Meaning::Place(place) => place,
            other => {
                let other = self.value(other, target_span);
                return self.spoilt(&[other]).unwrap_or_else(|| {
                    self.builder.error(
                        target_span,
                        "only a variable, a field or an element can be assigned",
                    )
                });
            }
        };
        self.resolved_assignments.insert(node.clone());
        if let Place::Static(_, field) | Place::Field(_, field) = place {
            self.classes[field].is_reassigned |= !self.initialises(&place);
        }
        let ty = expected.expect("a place has a type");
        let (erased, declared) = (self.erasure(ty.without_wildcard()), self.place_type(&place));
        if let Some(unusable) = self.unusable(erased, span) {
            return unusable;
        }
        let (steps, place) = if operator.text() == "=" {
            // What is not known of a type argument does not matter to the field.
            value = self
                .convert(value, if self.is_subtype(erased, declared) { erased } else { declared });
            value = self.convert(value, declared);
            value = self.stored_non_null(&place, value);
            self.open(place, Some(&mut value), target_span)
        } else if matches!(place, Place::Element(..)) && self.may_hold_subtypes(declared) {
            return self.unsupported("a compound assignment to an element that has subtypes", span);
        } else {
            let current = self.builder.expression(ExprKind::Current, declared, target_span);
            let (current, plain) = (self.narrowed(current, ty.clone()), self.unboxed_type(erased));
            value = self.binary(operator.text(), current, value, span);
            value = self.cast(value, plain, span);
            value = self.convert(value, declared);
            self.open(place, None, target_span)
        };
        if let Some(spoilt) = self.spoilt(&[value]) {
            return spoilt;
        }
        let yields_old = node.kind() == SyntaxKind::Postfix;
        let assignment =
            self.builder.expression(ExprKind::Assign { place, value, yields_old }, declared, span);
        let assignment = self.after(steps, assignment, span);
        self.narrowed(assignment, ty)
    }

    /// An `Index` node.
    pub(super) fn element(&mut self, node: &SyntaxNode) -> Meaning {
        let [array, index] = [0, 1].map(|position| self.expression(&node.child(position)));
        match self.sort_of(array) {
            Sort::Array(_) => Meaning::Place(Place::Element(array, self.index(index))),
            _ => Meaning::Value(self.mismatch(array, "an array")),
        }
    }

    /// The steps that evaluate `object` and guard against null, and the object, settled.
    pub(super) fn non_null(&mut self, object: ExprId, span: Span) -> (Vec<StmtId>, ExprId) {
        let (mut steps, [object]) = self.settle([object]);
        self.guard_null(&mut steps, object, span);
        (steps, object)
    }

    pub(super) fn guard_null(&mut self, steps: &mut Vec<StmtId>, object: ExprId, span: Span) {
        if !self.is_never_null(object) {
            let is_null = self.compare(BinaryOp::Equal, object, 0);
            self.guard(steps, is_null, Fault::Null, span);
        }
    }

    /// The steps up to the access, and the place itself. A value that is `stored` there is
    /// evaluated after the operands of the place, but before its guards.
    fn open(
        &mut self,
        place: Place,
        stored: Option<&mut ExprId>,
        span: Span,
    ) -> (Vec<StmtId>, ExprId) {
        let mut operands = match place {
            Place::Local(local) => return (Vec::new(), self.builder.place(local.variable, span)),
            Place::Static(mut steps, field) => {
                if let Some(trigger) = self.initialisation(self.classes[field].class, span) {
                    if let Some(value) = stored {
                        let kept = self.keep(&mut steps, "value", *value);
                        *value = self.builder.place(kept, span);
                    }
                    steps.push(trigger);
                }
                let variable = self.static_variable(field);
                return (steps, self.builder.place(variable, span));
            }
            Place::Field(object, field) if self.is_never_null(object) => {
                return (Vec::new(), self.field_place(object, field, span));
            }
            Place::Element(array, index) if self.is_trusted(array) => {
                return (Vec::new(), self.element_place(array, index, span));
            }
            Place::Field(object, _) => vec![object],
            Place::Element(array, index) => vec![array, index],
        };
        operands.extend(stored.as_deref());
        let mut steps = self.settle_all(&mut operands);
        if let Some(value) = stored {
            *value = operands[operands.len() - 1];
        }
        self.guard_null(&mut steps, operands[0], span);
        if let Place::Field(_, field) = place {
            return (steps, self.field_place(operands[0], field, span));
        }
        self.guard_index(&mut steps, operands[0], operands[1], span);
        if let [array, _, value] = operands[..]
            && self.may_hold_subtypes(self.element_type(self.type_of(array)))
        {
            let (operands, void) = (vec![self.copy(array), self.copy(value)], self.builder.void());
            let check = self.ask(Question::Store, operands, void, span);
            steps.push(self.builder.evaluate(check));
        }
        (steps, self.element_place(operands[0], operands[1], span))
    }

    /// Whether an array of `element` may have been made as one of a subtype.
    fn may_hold_subtypes(&self, element: TypeId) -> bool {
        match self.sort(element) {
            Sort::Array(inner) => self.may_hold_subtypes(inner),
            sort => matches!(sort, Sort::Class(class) if !self.classes[class].is_final()),
        }
    }

    fn place_ty(&mut self, place: &Place) -> Ty {
        match *place {
            Place::Local(local) => self.variable_ty(local.variable),
            Place::Static(_, field) => self.field_ty(field),
            Place::Field(object, field) => {
                let declared = self.field_ty(field);
                self.member_ty(&self.ty_of(object), self.classes[field].class, &declared)
            }
            Place::Element(array, _) => {
                self.element_ty(&self.ty_of(array)).expect("it is an array")
            }
        }
    }

    /// The erasure of the type that `place` is declared with.
    fn place_type(&mut self, place: &Place) -> TypeId {
        match *place {
            Place::Local(local) => self.builder.program[local.variable].ty,
            Place::Static(_, field) | Place::Field(_, field) => self.field_type(field),
            Place::Element(array, _) => self.element_type(self.type_of(array)),
        }
    }

    fn is_fixed(&self, place: &Place) -> bool {
        match *place {
            Place::Local(local) => local.is_fixed,
            Place::Static(_, field) | Place::Field(_, field) => {
                let field = &self.classes[field];
                field.is_final
                    && field.node.as_ref().and_then(super::statement::initialiser).is_some()
            }
            Place::Element(..) => false,
        }
    }
}
