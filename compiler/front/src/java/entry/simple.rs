//! The inputs of an entry while `simple-inputs` is assumed: a tree of objects of their declared
//! classes, and of arrays of `MAXSIZE` elements.

use super::Launch;
use super::standard::Maker;
use crate::common::Checker;
use crate::java::Java;
use crate::java::class::ClassId;
use crate::java::generic::Ty;
use crate::java::types::Sort;
use ir_specs::ast::*;

/// The most objects that are described.
const MOST_PARTS: usize = 64;

impl Java {
    /// Whether `ty` is a number, a truth value or an array of them, which the lowering can give.
    pub(super) fn is_plain(&self, ty: TypeId) -> bool {
        match self.sort(ty) {
            Sort::Array(element) => self.is_plain(element),
            _ => self.is_primitive(ty),
        }
    }

    /// A value of type `ty`, if one can be built. Where it `repeats`, each evaluation gives a new one.
    pub(super) fn simple_value(
        &mut self,
        launch: &mut Launch,
        name: &str,
        declared: &Ty,
        repeats: bool,
    ) -> Option<ExprId> {
        let (span, wanted, own) = (
            launch.span,
            self.erasure(declared.without_wildcard()),
            self.representative(launch, name, declared),
        );
        let (ty, int) = (self.erasure(&own), self.int());
        let length = self.builder.expression(ExprKind::MaxSize, int, span);
        let value = match self.sort(ty) {
            _ if self.is_plain(ty) && !repeats => {
                let parameter = self.parameter(launch.launcher, name, ty, span);
                self.builder.place(parameter, span)
            }
            sort if sort.is_primitive() => {
                self.builder.expression(ExprKind::Arbitrary(name.into()), ty, span)
            }
            Sort::Array(_) => {
                let element = self.element_ty(&own)?;
                let element = self.repeated_value(launch, &format!("{name}[]"), &element)?;
                let (element, array) = (
                    self.retype(element, self.element_type(ty)),
                    self.nested_arrays(ty, &[length], span),
                );
                self.filled(array, element)
            }
            Sort::Class(class) if self.classes[class].is_enum() => {
                self.any_constant(name, class, span)?
            }
            Sort::Class(class) if self.is_container(class) => {
                let mut steps = Vec::new();
                let object =
                    self.container(&mut steps, launch, (name, &own), length, Self::repeated_value)?;
                let object = self.builder.place(object, span);
                self.after(steps, object, span)
            }
            Sort::Class(class) if self.classes[class].is_abstract => {
                let first = *self.classes[class].instances.first()?;
                self.of_subclass(launch, name, first, repeats)?
            }
            Sort::Class(class) => self.simple_object(launch, name, class, &own, repeats)?,
            _ => return None,
        };
        Some(self.retype(value, wanted))
    }

    /// A value of `class`, where the declared one is abstract.
    pub(super) fn of_subclass(
        &mut self,
        launch: &mut Launch,
        name: &str,
        class: ClassId,
        repeats: bool,
    ) -> Option<ExprId> {
        self.rely_on_class(launch, name, class);
        let ty = Ty::Plain(self.class_type(class));
        self.simple_value(launch, name, &ty, repeats)
    }

    fn repeated_value(&mut self, launch: &mut Launch, name: &str, ty: &Ty) -> Option<ExprId> {
        self.simple_value(launch, name, ty, true)
    }

    /// An object of `class`, whose type is `ty`. A field that nothing reads stays zero.
    fn simple_object(
        &mut self,
        launch: &mut Launch,
        name: &str,
        class: ClassId,
        ty: &Ty,
        repeats: bool,
    ) -> Option<ExprId> {
        let span = launch.span;
        launch.parts += 1;
        if !self.can_make(launch, class) || launch.parts > MOST_PARTS {
            return None;
        }
        launch.path.push(class);
        let (mut steps, object) = self.input_object(class, span);
        let make: Maker = if repeats {
            Self::repeated_value
        } else {
            |java, launch, name, ty| java.simple_value(launch, name, ty, false)
        };
        steps.extend(self.standard_fields(launch, name, object, class, make)?);
        for field in self.fields_in(launch.footprint, class) {
            let (name, declared) =
                (format!("{name}.{}", self.classes[field].name), self.field_ty(field));
            let own = self.member_ty(ty, self.classes[field].class, &declared);
            let value = make(self, launch, &name, &own)?;
            steps.push(self.store_field(object, field, value));
        }
        launch.path.pop();
        Some(self.after(steps, object, span))
    }
}
