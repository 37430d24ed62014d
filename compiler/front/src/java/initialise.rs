//! The initialisers of classes and of their objects.
//!
//! Java initialises a class at its first use. Where no program could tell the difference, psqc
//! does it before the run, so that uses pay nothing.

use super::Java;
use super::class::{CONSTRUCTOR, ClassId, FieldId, Form, has_modifier};
use super::creation::Creation;
use super::place::Place;
use super::statement::initialiser;
use super::types::Sort;
use crate::common::{self, Checker};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

/// What initialises a class at its first use.
#[derive(Clone, Copy)]
pub(super) struct Initialiser {
    pub(super) function: FunctionId,
    pub(super) has_started: VariableId,
}

/// One step of an initialisation.
enum Part {
    Field(FieldId, SyntaxNode),
    EnumConstant(FieldId, SyntaxNode, usize),
    Block(SyntaxNode),
}

impl Java {
    pub(super) fn initialise_classes(&mut self, classes: &[ClassId]) {
        let mut own = classes.to_vec();
        own.sort_by_key(|&class| self.classes[class].ancestors.len());
        let mut work = Vec::new();
        for class in own {
            let span = self.classes[class].span;
            work.push(self.within(class, span, |java| java.plan(class, span)));
        }
        for (class, statics, instance) in work {
            let span = self.classes[class].span;
            self.within(class, span, |java| {
                match java.classes[class].initialiser {
                    Some(initialiser) => java.class_initialiser(initialiser, &statics, span),
                    None => {
                        let steps = java.run_parts(&statics);
                        java.builder.program.startup.extend(steps);
                    }
                }
                if let Some(function) = java.classes[class].field_initialiser {
                    java.field_initialiser(function, &instance);
                }
            });
        }
    }

    /// The step that runs the initialisers of the fields that `class` declares, on the settled `object`.
    pub(super) fn initialise_fields(&mut self, class: ClassId, object: ExprId) -> Option<StmtId> {
        let span = self.span_of(object);
        let mut function = self.classes[class].field_initialiser;
        // The library's are made anew for each use, as its methods are.
        if !self.classes.is_users(class) && self.has_field_initialisers(class) {
            function = Some(self.hiding_variables(|java| {
                java.within(class, span, |java| {
                    let (parts, void) = (java.parts(class, false), java.builder.void());
                    let function = java.function(class, "<fields>", void, false, span);
                    java.field_initialiser(function, &parts);
                    function
                })
            }));
        }
        let object = self.copy(object);
        let call = self.invoke(function?, vec![object], false, span);
        Some(self.builder.evaluate(call))
    }

    pub(super) fn has_field_initialisers(&mut self, class: ClassId) -> bool {
        !self.parts(class, false).is_empty()
    }

    /// The step that sets a static `field` of the library, which the user first reads at `span`.
    pub(super) fn initialise_library_static(&mut self, field: FieldId, span: Span) -> StmtId {
        let value = self.classes[field]
            .node
            .as_ref()
            .and_then(initialiser)
            .expect("the library initialises its fields");
        self.within(self.classes[field].class, span, |java| {
            java.run_part(&Part::Field(field, value))
        })
    }

    /// What must be done before an object of `class` is made here.
    pub(super) fn initialisations_for_object(&mut self, class: ClassId, span: Span) -> Vec<StmtId> {
        let mut all =
            if self.has_name(class) { Vec::new() } else { self.initialised_before(class) };
        all.push(class);
        all.into_iter().filter_map(|class| self.initialisation(class, span)).collect()
    }

    /// What a use of `class` from here must do first.
    pub(super) fn initialisation(&mut self, class: ClassId, span: Span) -> Option<StmtId> {
        // Code of a subclass runs only once the initialisation of its superclasses has begun, and
        // that of an anonymous class once the code around it has run.
        let is_default_method = self.classes[class].is_interface() && self.context.this.is_some();
        let around = std::iter::successors(Some(self.context.class), |&own| {
            self.classes[own].outer.filter(|_| !self.has_name(own))
        });
        let has_begun = !is_default_method
            && around.into_iter().any(|own| self.classes.lineage(own).contains(&class));
        if has_begun || self.context.is_probing {
            return None;
        }
        self.trigger(class, span)
    }

    pub(super) fn trigger(&mut self, class: ClassId, span: Span) -> Option<StmtId> {
        let Initialiser { function, has_started } = self.classes[class].initialiser?;
        let has_started = self.builder.place(has_started, span);
        let (is_first, call) =
            (self.not(has_started), self.invoke(function, Vec::new(), true, span));
        let call = self.builder.evaluate(call);
        Some(self.when(is_first, vec![call]))
    }

    /// Whether an assignment to `place` here is part of the initialisation of its class or object.
    pub(super) fn initialises(&self, place: &Place) -> bool {
        let (class, function) = (&self.classes[self.context.class], self.builder.frame.function);
        match *place {
            Place::Static(_, field) => {
                self.classes[field].class == self.context.class
                    && class.initialiser.map(|initialiser| initialiser.function) == function
            }
            Place::Field(object, _) => {
                let mut constructors = class.methods.get(CONSTRUCTOR).into_iter().flatten();
                self.as_variable(self.unconverted(object))
                    .is_some_and(|own| Some(own) == self.context.this)
                    && (class.field_initialiser == function
                        || constructors.any(|&method| self.classes[method].function == function))
            }
            Place::Local(_) | Place::Element(..) => false,
        }
    }

    fn has_name(&self, class: ClassId) -> bool {
        !matches!(self.classes[class].form, Form::Anonymous | Form::Lambda(_))
    }

    fn field_initialiser(&mut self, function: FunctionId, parts: &[Part]) {
        let Function { span, ref parameters, .. } = self.builder.program[function];
        self.context.this = Some(parameters[0]);
        common::statement::function_body(self, function, span, |java| java.run_parts(parts));
    }

    /// Makes the functions that `class` needs, and gives its static parts and those of its objects.
    fn plan(&mut self, class: ClassId, span: Span) -> (ClassId, Vec<Part>, Vec<Part>) {
        let (statics, instance) = (self.parts(class, true), self.parts(class, false));
        let void = self.builder.void();
        if !instance.is_empty() {
            let function = self.function(class, "<fields>", void, false, span);
            self.builder
                .annotations
                .writes
                .unborn
                .insert(self.builder.program[function].parameters[0]);
            self.classes[class].field_initialiser = Some(function);
        }
        let waits = self.has_name(class)
            && self
                .initialised_before(class)
                .iter()
                .any(|&parent| self.classes[parent].initialiser.is_some());
        if waits || !statics.iter().all(|part| self.is_inert(part)) {
            let (function, truth) =
                (self.function(class, "<static>", void, true, span), self.builder.bool());
            let name = format!("{} is initialised", self.classes[class].name);
            let has_started = self.hidden_global(&name, truth, span);
            self.builder.annotations.writes.initialisers.insert(function);
            self.classes[class].initialiser = Some(Initialiser { function, has_started });
        }
        (class, statics, instance)
    }

    fn class_initialiser(&mut self, initialiser: Initialiser, parts: &[Part], span: Span) {
        common::statement::function_body(self, initialiser.function, span, |java| {
            let mut steps = vec![java.set_number(initialiser.has_started, 1, span)];
            for parent in java.initialised_before(java.context.class) {
                steps.extend(java.trigger(parent, span));
            }
            steps.extend(java.run_parts(parts));
            steps
        });
    }

    /// The superclass, and then the interfaces that have default methods, each after its own.
    fn initialised_before(&self, class: ClassId) -> Vec<ClassId> {
        let classes = &self.classes;
        if classes[class].is_interface() {
            return Vec::new();
        }
        let (mut order, mut pending) = (Vec::new(), Vec::new());
        for &interface in &classes[class].ancestors[classes.lineage(class).len()..] {
            while let Some(done) = pending.pop_if(|&mut last| !classes.inherits(last, interface)) {
                order.push(done);
            }
            pending.push(interface);
        }
        order.extend(pending.into_iter().rev());
        order.retain(|&interface| {
            classes[interface]
                .methods
                .values()
                .flatten()
                .any(|&method| classes[method].has_body() && !classes[method].is_static)
        });
        classes.superclass(class).into_iter().chain(order).collect()
    }

    /// The static initialisers of `class`, or the others, in their order.
    fn parts(&mut self, class: ClassId, are_static: bool) -> Vec<Part> {
        let mut parts = Vec::new();
        for member in self.classes[class].node.clone().iter().flat_map(SyntaxNode::children) {
            let field = |java: &Self, node: &SyntaxNode| {
                java.classes[class].fields[node.name().expect("a field has a name").text()]
            };
            match member.kind() {
                SyntaxKind::EnumConstant if are_static => {
                    parts.push(Part::EnumConstant(field(self, &member), member, parts.len()))
                }
                SyntaxKind::Function
                    if member.name().is_none() && has_modifier(&member, "static") == are_static =>
                {
                    parts.push(Part::Block(member.child(1)))
                }
                _ => {
                    for declarator in member.find_all(SyntaxKind::Declarator) {
                        let field = field(self, &declarator);
                        let value = initialiser(&declarator).filter(|_| {
                            self.classes[field].is_static == are_static
                                && self.field_constant(field).is_none()
                        });
                        parts.extend(value.map(|value| Part::Field(field, value)));
                    }
                }
            }
        }
        parts
    }

    fn run_parts(&mut self, parts: &[Part]) -> Vec<StmtId> {
        let steps = parts.iter().map(|part| self.run_part(part)).collect();
        self.with_patterns(steps)
    }

    fn run_part(&mut self, part: &Part) -> StmtId {
        let (field, value) = match *part {
            Part::Block(ref block) => return self.statement(block),
            Part::Field(field, ref node) => {
                let ty = self.field_ty(field);
                (field, self.initial_value(node, &ty))
            }
            Part::EnumConstant(field, ref node, ordinal) => {
                let (class, span) = (self.context.class, self.builder.span(node));
                let creation = Creation {
                    body: node.find(SyntaxKind::Class),
                    constant: Some((field, ordinal)),
                    ..Creation::of(class)
                };
                let (owner, arguments) = (self.own_ty(class), self.arguments(node));
                let prepared = self.construction(creation, owner, arguments, span);
                (field, self.finish(prepared, None))
            }
        };
        let span = self.classes[field]
            .node
            .as_ref()
            .map_or(self.span_of(value), |node| self.builder.span(node));
        let place = match self.context.this {
            _ if self.spoilt(&[value]).is_some() => return self.builder.evaluate(value),
            Some(this) => {
                let this = self.builder.place(this, span);
                self.field_place(this, field, span)
            }
            None => {
                let variable = self.static_variable(field);
                self.builder.place(variable, span)
            }
        };
        let assignment = self.builder.assign(place, value, span);
        self.builder.evaluate(assignment)
    }

    /// Whether a part cannot fail, and neither reads nor changes anything else.
    fn is_inert(&mut self, part: &Part) -> bool {
        match *part {
            Part::Block(_) => false,
            Part::Field(field, ref node) => {
                let ty = self.field_type(field);
                self.is_inert_value(node, ty)
            }
            Part::EnumConstant(_, ref node, _) => {
                let class = &self.classes[self.context.class];
                class.field_initialiser.is_none()
                    && self.classes[class.methods[CONSTRUCTOR][0]].node.is_none()
                    && node.children().count() == 1
                    && self.width == 32
            }
        }
    }

    fn is_inert_value(&mut self, node: &SyntaxNode, ty: TypeId) -> bool {
        match (node.kind(), self.sort(ty)) {
            (SyntaxKind::InitialiserList, Sort::Array(element)) => {
                self.width == 32 && node.children().all(|part| self.is_inert_value(&part, element))
            }
            _ => node.text() == "null" || self.probe(node, ty).is_some(),
        }
    }
}
