//! Classes that are declared in code, and the variables that their objects take copies of.

use super::{Class, ClassId, FieldId, Form};
use crate::java::generic::Ty;
use crate::java::{Java, Local};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

#[derive(Clone, Copy)]
pub(super) struct Capture {
    local: Local,
    field: FieldId,
    /// Whether the class names it, and does not just pass it on to another.
    is_named: bool,
}

impl Java {
    /// A `Class` node among statements.
    pub(in crate::java) fn local_class(&mut self, node: &SyntaxNode) {
        let (here, first) = (self.context.class, self.classes.all.len());
        let class = self.declare(node, self.classes[here].unit, Some(here));
        self.context.local_classes.push((self.classes[class].simple_name().into(), class));
        self.admit_local(class, first, node);
    }

    /// The `Class` node after `new parent(..)` or after the constant of an enum.
    pub(in crate::java) fn anonymous_class(&mut self, node: &SyntaxNode, parent: Ty) -> ClassId {
        let first = self.classes.all.len();
        let class = self.nameless(Form::Anonymous, parent, self.builder.span(node));
        let class = self.declare_body(class, node, self.context.this.is_some());
        self.admit_local(class, first, node);
        class
    }

    /// The class of the objects that run `function` as an `interface`.
    pub(in crate::java) fn lambda_class(
        &mut self,
        function: FunctionId,
        interface: Ty,
        span: Span,
    ) -> ClassId {
        let class = self.nameless(Form::Lambda(function), interface, span);
        let class = self.classes.all.push(class);
        self.link(class);
        class
    }

    /// The variable called `name` that `class` has captured.
    pub(in crate::java) fn capture_named(&self, class: ClassId, name: &str) -> Option<Local> {
        let named = self.classes[class].captures.iter().filter(|capture| capture.is_named);
        named
            .map(|capture| capture.local)
            .find(|local| self.builder.program[local.variable].name == name)
    }

    /// The value of `local`, which a class around this code may hold a copy of.
    pub(in crate::java) fn captured_value(&mut self, local: Local, span: Span) -> ExprId {
        if let Some(constant) = local.constant {
            return self.copy_to(constant, span);
        }
        for class in self.classes.enclosing(self.context.class) {
            let mut captures = self.classes[class].captures.iter();
            if let Some(&Capture { field, .. }) =
                captures.find(|one| one.local.variable == local.variable)
            {
                let object = self.enclosing_instance(class, class, span);
                if self.spoilt(&[object]).is_some() {
                    return object;
                }
                let (value, ty) =
                    (self.field_place(object, field, span), self.variable_ty(local.variable));
                return self.with_ty(value, ty);
            }
        }
        self.builder.place(local.variable, span)
    }

    /// Gives the settled new `object` of `class` its copies, before any constructor runs.
    pub(in crate::java) fn store_captures(
        &mut self,
        steps: &mut Vec<StmtId>,
        object: ExprId,
        class: ClassId,
    ) {
        let span = self.span_of(object);
        for Capture { local, field, .. } in self.all_captures(class) {
            let (value, object) = (self.captured_value(local, span), self.copy(object));
            let place = self.field_place(object, field, span);
            if self.spoilt(&[value]).is_none() {
                steps.push(self.store(place, value));
            }
        }
    }

    fn all_captures(&self, class: ClassId) -> Vec<Capture> {
        let lineage = self.classes.lineage(class).iter();
        lineage.flat_map(|&owner| self.classes[owner].captures.iter().copied()).collect()
    }

    fn nameless(&mut self, form: Form, parent: Ty, span: Span) -> Class {
        let (here, erased) = (self.context.class, self.erasure(&parent));
        let kind = if form == Form::Anonymous { "anonymous" } else { "lambda" };
        let class = Class::new(
            format!("<{kind} {}>", self.type_name(erased).replace('.', " ")),
            span,
            form,
            self.classes[here].unit,
        );
        Class { outer: Some(here), is_local: true, supertypes: Some(vec![parent]), ..class }
    }

    /// `class` and those nested in it are the classes from `first` on.
    fn admit_local(&mut self, class: ClassId, first: usize, node: &SyntaxNode) {
        let new: Vec<ClassId> = self.classes.all.keys().skip(first).collect();
        self.classes[class].scope = self.context.local_classes.clone();
        new.iter().for_each(|&one| self.link(one));
        if matches!(self.classes[class].form, Form::Class | Form::Anonymous) {
            self.find_captures(class, node);
        }
        if self.classes.is_users(class) {
            self.admit(&new);
        }
    }

    /// Goes by names alone, so that a variable which the class hides is copied in vain.
    fn find_captures(&mut self, class: ClassId, node: &SyntaxNode) {
        for part in node.descendants() {
            let (SyntaxKind::Reference | SyntaxKind::Type, Some(name)) = (part.kind(), part.name())
            else {
                continue;
            };
            if let Some(local) = self.local_named(name.text(), node) {
                self.capture(class, local, true);
            }
            let other = self.context.local_classes.iter().rfind(|(own, _)| own == name.text());
            for capture in other.map(|&(_, other)| self.all_captures(other)).unwrap_or_default() {
                self.capture(class, capture.local, false);
            }
        }
    }

    fn capture(&mut self, class: ClassId, local: Local, is_named: bool) {
        let captures = &mut self.classes[class].captures;
        if let Some(known) = captures.iter_mut().find(|one| one.local.variable == local.variable) {
            known.is_named |= is_named;
            return;
        }
        let Variable { name, ty, .. } = &self.builder.program[local.variable];
        let name = format!("captured {name} {}", captures.len());
        let field = self.add_field(class, &name, Ty::Plain(*ty));
        self.classes[class].captures.push(Capture { local, field, is_named });
    }
}
