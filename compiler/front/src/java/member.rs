//! Finding fields, and the objects that they belong to.

use super::Java;
use super::class::{ClassId, DeclaredField, FieldId, Visibility};
use super::expression::Meaning;
use super::generic::Ty;
use super::place::Place;
use crate::syntax::NodeExt;
use ir_specs::ast::*;
use ir_specs::source::Span;

impl Java {
    /// A field that `class` declares or inherits.
    pub(super) fn find_field(&self, class: ClassId, name: &str) -> Option<FieldId> {
        let ancestors = self.classes[class].ancestors.iter();
        let mut fields =
            ancestors.filter_map(|&owner| self.classes[owner].fields.get(name).copied());
        fields.find(|&field| {
            self.is_member(class, self.classes[field].class, self.classes[field].visibility)
        })
    }

    /// Whether a member of `owner` is one of `class` too, and can be seen from here.
    pub(super) fn is_member(&self, class: ClassId, owner: ClassId, visibility: Visibility) -> bool {
        self.context.sees_all
            || (owner == class || visibility != Visibility::Private)
                && self.classes.sees(self.context.class, owner, visibility)
    }

    /// A use of a member that the table does not give `class`.
    pub(super) fn no_member(&mut self, class: ClassId, name: &str, span: Span) -> ExprId {
        let (classes, owner) = (&self.classes, &self.classes[class].name);
        let is_hidden = classes[class].ancestors.iter().any(|&ancestor| {
            classes[ancestor].fields.contains_key(name)
                || classes[ancestor].methods.contains_key(name)
        });
        if classes.is_open(class) {
            self.unsupported(&format!("`{owner}.{name}`"), span)
        } else if is_hidden {
            self.builder.error(span, format!("`{owner}.{name}` cannot be used like this here"))
        } else {
            self.builder.error(span, format!("`{owner}` has no member `{name}`"))
        }
    }

    /// A field by its simple name, which `around`, a class around this code, has.
    pub(super) fn own_field(&mut self, around: ClassId, field: FieldId, span: Span) -> Meaning {
        if self.classes[field].is_static || self.field_constant(field).is_some() {
            return Meaning::Place(Place::Static(Vec::new(), field));
        }
        let object = self.enclosing_instance(around, around, span);
        self.field_of(Some(object), field, span)
    }

    /// A field after an object, or else after a class.
    pub(super) fn field_of(
        &mut self,
        object: Option<ExprId>,
        field: FieldId,
        span: Span,
    ) -> Meaning {
        match object {
            Some(object) if self.spoilt(&[object]).is_some() => Meaning::Value(object),
            _ if self.classes[field].is_static => {
                let steps = object.map(|object| self.discard(object));
                Meaning::Place(Place::Static(steps.into_iter().collect(), field))
            }
            Some(object) => Meaning::Place(Place::Field(object, field)),
            None => {
                let name = &self.classes[field].name;
                Meaning::Value(self.builder.error(span, format!("`{name}` needs an object")))
            }
        }
    }

    /// `around.this` as an object of class `class`.
    pub(super) fn enclosing_instance(
        &mut self,
        around: ClassId,
        class: ClassId,
        span: Span,
    ) -> ExprId {
        let mut object = self.context.this.map(|this| self.builder.place(this, span));
        for inner in self.classes.enclosing(self.context.class) {
            match (object, self.classes[inner].outer_instance) {
                (Some(object), _) if inner == around => {
                    let (erased, own) = (self.class_type(class), self.own_ty(around));
                    let (object, ty) = (self.retype(object, erased), self.view(&own, class));
                    return self.with_ty(object, ty.unwrap_or(Ty::Plain(erased)));
                }
                (Some(inside), Some(field)) => object = Some(self.field_place(inside, field, span)),
                _ => break,
            }
        }
        let name = &self.classes[around].name;
        self.builder
            .error(span, format!("this needs an object of `{name}`, and there is none here"))
    }

    /// The erasure of the type that `field` is declared with.
    pub(super) fn field_type(&mut self, field: FieldId) -> TypeId {
        let ty = self.field_ty(field);
        self.erasure(&ty)
    }

    pub(super) fn field_ty(&mut self, field: FieldId) -> Ty {
        let DeclaredField { class, ref ty, ref node, .. } = self.classes[field];
        let ty = match (ty.clone(), self.classes[field].declaration().zip(node.clone())) {
            (Some(known), _) => return known,
            (None, Some((declaration, node))) => {
                self.within(class, self.classes[class].span, |java| {
                    java.declared_ty(&declaration.child(1), &node)
                })
            }
            (None, None) => Ty::Plain(self.class_type(class)),
        };
        self.classes[field].ty.insert(ty).clone()
    }

    /// The global that holds a static field.
    pub(super) fn static_variable(&mut self, field: FieldId) -> VariableId {
        if let Some(variable) = self.classes[field].variable {
            return variable;
        }
        let (class, ty) = (self.classes[field].class, self.field_type(field));
        let name = format!("{}.{}", self.classes[class].name, self.classes[field].name);
        let token =
            self.classes[field].node.as_ref().and_then(NodeExt::name).expect("a field has a name");
        let span =
            self.within(class, self.classes[class].span, |java| java.builder.token_span(&token));
        let variable = self.hidden_global(&name, ty, span);
        if self.classes.is_users(class) {
            self.builder.program.variables[variable].is_hidden =
                self.classes[field].is_enum_constant();
        } else {
            self.objects.never_null.insert(variable);
            self.flow.idle_statics.insert(variable, field);
        }
        *self.classes[field].variable.insert(variable)
    }
}
