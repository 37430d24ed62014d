//! The inputs of an entry while `simple-inputs` is assumed: a tree of objects of their declared
//! classes, and of arrays of `MAXSIZE` elements.

use super::Launch;
use crate::common::Checker;
use crate::java::Java;
use crate::java::class::ClassId;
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
        ty: TypeId,
        repeats: bool,
    ) -> Option<ExprId> {
        let span = launch.span;
        match self.sort(ty) {
            _ if self.is_plain(ty) && !repeats => {
                let parameter = self.parameter(launch.launcher, name, ty, span);
                Some(self.builder.place(parameter, span))
            }
            sort if sort.is_primitive() => {
                Some(self.builder.expression(ExprKind::Arbitrary(name.into()), ty, span))
            }
            Sort::Array(element) => {
                let element = self.simple_value(launch, &format!("{name}[]"), element, true)?;
                let int = self.int();
                let length = self.builder.expression(ExprKind::MaxSize, int, span);
                let array = self.nested_arrays(ty, &[length], span);
                Some(self.filled(array, element))
            }
            Sort::Class(class) if self.classes[class].is_enum => {
                self.any_constant(name, class, span)
            }
            Sort::Class(class) => self.simple_object(launch, name, class, repeats),
            _ => None,
        }
    }

    /// A field that nothing reads stays zero.
    fn simple_object(
        &mut self,
        launch: &mut Launch,
        name: &str,
        class: ClassId,
        repeats: bool,
    ) -> Option<ExprId> {
        let span = launch.span;
        launch.parts += 1;
        if !self.can_make(launch, class) || launch.parts > MOST_PARTS {
            return None;
        }
        launch.path.push(class);
        let (mut steps, object) = self.input_object(class, span);
        for field in self.classes.instance_fields(class) {
            if self.classes[field].is_read || self.classes[field].node.is_none() {
                let (name, ty) =
                    (format!("{name}.{}", self.classes[field].name), self.field_type(field));
                let (value, copy) =
                    (self.simple_value(launch, &name, ty, repeats)?, self.copy(object));
                let place = self.field_place(copy, field, span);
                steps.push(self.store(place, value));
            }
        }
        launch.path.pop();
        Some(self.after(steps, object, span))
    }
}
