//! `new`, and the calls of constructors.

use super::Java;
use super::call::{Argument, Message, Prepared, Receiver};
use super::class::{CONSTRUCTOR, ClassId, FieldId, Method, MethodId, OBJECT, Visibility};
use super::generic::Ty;
use super::imports::names_in;
use super::types::Sort;
use crate::common::Checker;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

/// What is made, beside the constructor and its arguments.
pub(super) struct Creation {
    pub(super) class: ClassId,
    /// The object around it, if that is written.
    pub(super) outer: Option<ExprId>,
    /// That of an anonymous subclass.
    pub(super) body: Option<SyntaxNode>,
    /// The constant of an enum that it is, with its ordinal.
    pub(super) constant: Option<(FieldId, usize)>,
}

impl Creation {
    pub(super) fn of(class: ClassId) -> Self {
        Self { class, outer: None, body: None, constant: None }
    }
}

impl Java {
    /// A `New` node.
    pub(super) fn creation(&mut self, node: &SyntaxNode) -> Argument {
        let span = self.builder.span(node);
        let outer = node.first_child().filter(|first| first.kind() != SyntaxKind::Type);
        let outer = outer.map(|outer| self.expression(&outer));
        let named = node.find(SyntaxKind::Type).expect("`new` names a type");
        let class = match self.created_class(outer, &names_in(&named), span) {
            Ok(class) => class,
            Err(spoilt) => return Argument::Value(spoilt),
        };
        let list = named.find_all(SyntaxKind::TypeParameters).last();
        let around = match (outer, self.classes[class].outer) {
            (Some(outer), Some(wanted)) => self.view(&self.ty_of(outer), wanted),
            _ => self.outer_ty(class, None),
        };
        let owner = if list.as_ref().is_some_and(|list| list.first_child().is_none()) {
            self.diamond(class, around.as_ref())
        } else {
            let arguments = self.type_arguments(list);
            self.applied(class, arguments, around.as_ref())
        };
        let creation =
            Creation { outer, body: node.find(SyntaxKind::Class), ..Creation::of(class) };
        let arguments = self.arguments(node);
        self.construction(creation, owner, arguments, span)
    }

    /// `class<>`
    pub(super) fn diamond(&mut self, class: ClassId, outer: Option<&Ty>) -> Ty {
        let holes = self.class_parameters(class).into_iter().map(Ty::Hole).collect();
        self.applied(class, holes, outer)
    }

    /// Chooses the constructor for a new object of type `owner`.
    pub(super) fn construction(
        &mut self,
        creation: Creation,
        owner: Ty,
        arguments: Vec<Argument>,
        span: Span,
    ) -> Argument {
        let declared = &self.classes[creation.class];
        let (name, class) =
            (declared.name.clone(), if declared.is_interface() { OBJECT } else { creation.class });
        if self.classes.is_opaque(class) {
            return Argument::Value(self.unsupported(&format!("the class `{name}`"), span));
        } else if declared.is_abstract && creation.body.is_none() {
            let message = format!("`{name}` is abstract, and has no objects of its own");
            return Argument::Value(self.builder.error(span, message));
        } else if declared.is_enum() && creation.constant.is_none() {
            return Argument::Value(
                self.builder.error(span, "an enum has no objects but its constants"),
            );
        }
        let message = Message { arguments, ..Message::new(CONSTRUCTOR, Vec::new(), span) };
        self.prepared(message.to(class, owner), |_, _| Receiver::New(creation))
    }

    /// `new class(values)`, for a class of the library.
    pub(super) fn library_object(
        &mut self,
        class: &str,
        values: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        let class = self.library(class);
        let (owner, arguments) =
            (self.diamond(class, None), values.into_iter().map(Argument::Value).collect());
        let prepared = self.construction(Creation::of(class), owner, arguments, span);
        self.finish(prepared, None)
    }

    /// The object of type `ty` that `constructor` makes of `values`.
    pub(super) fn new_object(
        &mut self,
        creation: Creation,
        constructor: MethodId,
        values: Vec<ExprId>,
        ty: Ty,
        span: Span,
    ) -> ExprId {
        let Creation { class: named, outer, body, constant } = creation;
        let class = body.as_ref().map_or(named, |body| self.anonymous_class(body, ty.clone()));
        if let Some(name) = self.unmodelled_override(class) {
            return self.unsupported(&name, span);
        }
        let mut steps = Vec::new();
        let outer = outer.map(|outer| {
            let outer = self.keep(&mut steps, "outer", outer);
            let outer = self.builder.place(outer, span);
            self.guard_null(&mut steps, outer, span);
            outer
        });
        steps.extend(self.initialisations_for_object(class, span));
        let object = self.blank_object(&mut steps, class, span);
        self.store_captures(&mut steps, object, class);
        if let Some(field) = self.classes[class].outer_instance.filter(|_| body.is_some()) {
            let around = self.enclosing_instance(self.context.class, self.context.class, span);
            steps.push(self.store_field(object, field, around));
        }
        if let Some((field, ordinal)) = constant {
            steps.extend(self.name_constant(object, field, ordinal));
        }
        let this = self.copy(object);
        steps.push(self.constructor_call(constructor, this, outer, values, span));
        if body.is_some() {
            steps.extend(self.initialise_fields(class, object));
        }
        let (object, ty) = match body {
            Some(_) if constant.is_none() => (object, self.own_ty(class)),
            _ => {
                let erased = self.class_type(named);
                (self.retype(object, erased), ty)
            }
        };
        let object = self.after(steps, object, span);
        self.with_ty(object, ty)
    }

    /// `this(..)` or `super(..)`, which runs a constructor of `class` on `this`.
    pub(super) fn chained_construction(
        &mut self,
        class: ClassId,
        this: ExprId,
        outer: Option<ExprId>,
        message: Message,
    ) -> StmtId {
        let (own, span) = (self.own_ty(self.context.class), message.span);
        if self.classes.is_opaque(class) {
            return self.refusal(&format!("the class `{}`", self.classes[class].name), span);
        }
        let passed =
            match self.prepared(message.to(class, own), |_, _| Receiver::Static(Vec::new())) {
                Argument::Call(call) => {
                    let Prepared { choice, .. } = *call;
                    let method = choice.method;
                    self.pass(choice, None).map(|(values, _)| (method, values))
                }
                other => Err(self.finish(other, None)),
            };
        match passed {
            Ok((method, values)) => self.constructor_call(method, this, outer, values, span),
            Err(spoilt) => self.builder.evaluate(spoilt),
        }
    }

    /// The ordinal of the settled `constant` of an enum, which is not null.
    pub(super) fn ordinal(&mut self, constant: ExprId) -> ExprId {
        let (class, constant) = (self.library("Enum"), self.copy(constant));
        self.field_place(constant, self.classes[class].fields["ordinal"], self.span_of(constant))
    }

    /// `outer` is the object around `this`, if it is given.
    fn constructor_call(
        &mut self,
        method: MethodId,
        this: ExprId,
        outer: Option<ExprId>,
        values: Vec<ExprId>,
        span: Span,
    ) -> StmtId {
        let (class, mut objects) = (self.classes[method].class, vec![this]);
        if self.does_nothing(class) {
            return self.placeholder(span);
        }
        if let (Some(_), Some(wanted)) =
            (self.classes[class].outer_instance, self.classes[class].outer)
        {
            objects.push(outer.unwrap_or_else(|| {
                // An object cannot lie around itself.
                let is_own = self.as_variable(this) == self.context.this;
                let mut around =
                    self.classes.enclosing(self.context.class).into_iter().skip(is_own.into());
                let around = around.find(|&around| self.classes.inherits(around, wanted));
                self.enclosing_instance(around.unwrap_or(wanted), wanted, span)
            }));
        }
        let call = self
            .spoilt(&objects)
            .unwrap_or_else(|| self.direct_call(method, [objects, values].concat(), span));
        self.builder.evaluate(call)
    }

    /// Whether `class` is one of the library that has no code to make an object.
    fn does_nothing(&mut self, class: ClassId) -> bool {
        self.classes.lineage(class).to_vec().into_iter().all(|owner| {
            !self.classes.is_users(owner)
                && self.classes[self.classes[owner].methods[CONSTRUCTOR][0]].node.is_none()
                && !self.has_field_initialisers(owner)
        })
    }

    fn created_class(
        &mut self,
        outer: Option<ExprId>,
        names: &[String],
        span: Span,
    ) -> Result<ClassId, ExprId> {
        match outer.map(|outer| (outer, self.sort_of(outer))) {
            Some((_, Sort::Class(around))) => {
                let name = names.join(".");
                self.member_class(around, &name).ok_or_else(|| self.no_member(around, &name, span))
            }
            Some((outer, _)) => Err(self.mismatch(outer, "an object")),
            None => self.class_or_error(names, span).ok_or_else(|| self.builder.erroneous(span)),
        }
    }

    /// Gives the settled `object` the name of `field`, and its ordinal.
    fn name_constant(&mut self, object: ExprId, field: FieldId, ordinal: usize) -> Vec<StmtId> {
        let (class, int, span) = (self.library("Enum"), self.int(), self.span_of(object));
        if self.wrapped(ordinal as i128, int) != ordinal as i128 {
            return vec![
                self.refusal(&format!("the ordinal {ordinal} in {} bits", self.width), span),
            ];
        }
        let name: Vec<u16> = self.classes[field].name.encode_utf16().collect();
        let values = [
            ("ordinal", self.number(ordinal as i128, int, span)),
            ("name", self.string_literal(&name, span)),
        ];
        values
            .map(|(name, value)| self.store_field(object, self.classes[class].fields[name], value))
            .into()
    }

    /// The classes of the library need not call their own methods as the JDK's do. So the user may
    /// override only those that are marked `@Overridable`, and those of `Object`.
    fn unmodelled_override(&self, class: ClassId) -> Option<String> {
        let classes = &self.classes;
        let (own, inherited): (Vec<ClassId>, Vec<ClassId>) =
            classes.lineage(class).iter().partition(|&&owner| classes.is_users(owner));
        let parent = *inherited.first().filter(|&&parent| {
            !classes[parent].has_modifier("@Overridable")
                && !classes.descends_from(parent, "Throwable")
        })?;
        let overrides = |method: &&Method| {
            let is_closed = |&owner: &ClassId| {
                let mut theirs = classes[owner]
                    .methods
                    .get(&method.name)
                    .into_iter()
                    .flatten()
                    .map(|&other| &classes[other]);
                theirs.any(|other| {
                    other.visibility == Visibility::Public
                        && other.parameters.len() == method.parameters.len()
                        && !other.has_modifier("@Overridable")
                })
            };
            method.is_virtual()
                && !classes[OBJECT].methods.contains_key(&method.name)
                && classes[parent].ancestors.iter().any(is_closed)
        };
        let methods = own.iter().flat_map(|&owner| classes[owner].methods.values().flatten());
        let method = methods.map(|&method| &classes[method]).find(overrides)?;
        Some(format!("an override of `{}.{}`", classes[parent].name, method.name))
    }
}
