//! Methods and constructors as functions: their signatures and their bodies.

use super::call::Message;
use super::class::{CONSTRUCTOR, ClassId, Form, MethodId, Signature};
use super::generic::Ty;
use super::types::Sort;
use super::{Code, Java};
use crate::common::{self, Checker};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;
use std::rc::Rc;

impl Java {
    /// Makes a function of each method that the user has written in `class`.
    pub(super) fn declare_methods(&mut self, class: ClassId) {
        let mut methods: Vec<MethodId> =
            self.classes[class].methods.values().flatten().copied().collect();
        methods.retain(|&method| {
            self.classes[method].node.is_some() && !self.classes[method].is_generated
        });
        methods.sort_by_key(|method| method.as_u32());
        for method in methods {
            let function = self.function_of(method);
            let namesakes = self.classes[class].methods[&self.classes[method].name].clone();
            let mut earlier = namesakes.into_iter().take_while(|&other| other != method);
            let is_modelled = self
                .signature(method)
                .parameters
                .iter()
                .all(|&ty| self.sort(ty) != Sort::Unmodelled);
            if let Some(function) = function.filter(|_| is_modelled)
                && earlier.any(|other| self.have_same_parameters(class, method, other))
            {
                let span = self.builder.program[function].span;
                self.builder.error(span, "this is declared twice with the same parameters");
            }
        }
    }

    /// The static `main` of the earliest file that has one. There, one that takes strings wins,
    /// and then that of the class which the file is named after.
    pub(super) fn main_method(&mut self) -> Option<MethodId> {
        let mut found = Vec::new();
        for method in self.classes.methods.keys() {
            let declared = &self.classes[method];
            let class = declared.class;
            if let (true, "main", Some(file)) =
                (declared.is_static, &declared.name[..], self.classes.unit(class).file)
            {
                let path = std::path::Path::new(&self.builder.program.sources.files[file].name);
                let is_namesake =
                    path.file_stem().is_some_and(|stem| *stem == *self.classes[class].name);
                found.push(((file, !self.takes_strings(method), !is_namesake), method));
            }
        }
        found.into_iter().min_by_key(|(rank, _)| *rank).map(|(_, method)| method)
    }

    pub(super) fn takes_strings(&mut self, method: MethodId) -> bool {
        let is_string = |java: &Self, ty| matches!(java.sort(ty), Sort::Class(class) if java.classes.is(class, "String"));
        matches!(self.signature(method).parameters[..], [ty] if is_string(self, self.element_type(ty)))
    }

    pub(super) fn signature(&mut self, method: MethodId) -> Rc<Signature> {
        if let Some(known) = &self.classes[method].signature {
            return known.clone();
        }
        let signature = self.signature_with(method, None);
        self.classes[method].signature.insert(signature).clone()
    }

    /// The function of one of the user's methods, if that has a body.
    pub(super) fn function_of(&mut self, method: MethodId) -> Option<FunctionId> {
        if self.classes[method].function.is_none() && self.classes[method].has_body() {
            let function =
                self.declare_function(method, None, self.classes[self.classes[method].class].span);
            self.classes[method].function = Some(function);
            self.unchecked.push_back((method, function));
        }
        self.classes[method].function
    }

    /// Checks the bodies of the user's functions that have none yet.
    pub(super) fn check_bodies(&mut self) {
        while let Some((method, function)) = self.unchecked.pop_front() {
            self.check_body(method, function, None);
        }
    }

    /// A new function for a method of the library, all of which lies at `user`. It runs on arrays of
    /// `element`, if that is given.
    pub(super) fn instantiate(
        &mut self,
        method: MethodId,
        element: Option<TypeId>,
        user: Span,
    ) -> FunctionId {
        self.hiding_variables(|java| {
            let function = java.declare_function(method, element, user);
            java.check_body(method, function, element);
            function
        })
    }

    /// Runs `check`, and keeps the variables that it declares out of traces.
    pub(super) fn hiding_variables<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let first = self.builder.program.variables.len();
        let result = check(self);
        let new = self.builder.program.variables.values_mut().skip(first);
        new.filter(|variable| variable.owner.is_some())
            .for_each(|variable| variable.is_hidden = true);
        result
    }

    /// A function of `class` without a body. Unless it is static, its first parameter is `this`.
    pub(super) fn function(
        &mut self,
        class: ClassId,
        name: &str,
        result: TypeId,
        is_static: bool,
        span: Span,
    ) -> FunctionId {
        let function = self.builder.program.functions.push(Function {
            name: format!("{}.{name}", self.classes[class].name),
            span,
            parameters: Vec::new(),
            result,
            body: None,
            postconditions: Vec::new(),
            has_contract: false,
            is_hidden: !self.classes.is_users(class),
        });
        self.flow.own_functions.insert(function);
        if !is_static {
            let ty = self.own_ty(class);
            let this = self.generic_parameter(function, "this", ty, span);
            self.objects.never_null.insert(this);
        }
        function
    }

    pub(super) fn parameter(
        &mut self,
        function: FunctionId,
        name: &str,
        ty: TypeId,
        span: Span,
    ) -> VariableId {
        let variable = self.builder.variable(name, ty, span);
        self.builder.program.variables[variable].owner = Some(function);
        self.builder.program.functions[function].parameters.push(variable);
        variable
    }

    pub(super) fn generic_parameter(
        &mut self,
        function: FunctionId,
        name: &str,
        ty: Ty,
        span: Span,
    ) -> VariableId {
        let erased = self.erasure(&ty);
        let variable = self.parameter(function, name, erased, span);
        self.give_ty(variable, ty);
        variable
    }

    /// `value` as the result of the present function.
    pub(super) fn as_result(&mut self, mut value: ExprId) -> ExprId {
        let function = self.builder.frame.function.expect("only a function has a result");
        self.context.code.results.push(self.ty_of(value));
        if let Some(ty) = self.context.code.result.clone().filter(|ty| *ty != Ty::Unknown) {
            let erased = self.erasure(&ty);
            value = self.convert(value, erased);
        }
        let declared = self.builder.program[function].result;
        match self.sort_of(value).is_reference() && self.sort(declared).is_reference() {
            true => self.checked_cast(self.unnarrowed(value), declared, self.span_of(value)),
            false => self.convert(value, declared),
        }
    }

    /// Runs `check` in the class of `method`. Generated text lies at that class's name.
    fn within_method<T>(
        &mut self,
        method: MethodId,
        user: Span,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.within(self.classes[method].class, user, |java| {
            if java.classes[method].is_generated {
                (java.builder.locate, java.context.sees_all) = (Box::new(move |_| user), true);
            }
            check(java)
        })
    }

    fn signature_with(&mut self, method: MethodId, element: Option<TypeId>) -> Rc<Signature> {
        let (class, node) = (self.classes[method].class, self.classes[method].node.clone());
        self.within_method(method, self.classes[class].span, |java| {
            java.context.element = element;
            let declared = java.classes[method].parameters.clone();
            let generic_result =
                match node.as_ref().and_then(|node| Some((node.find(SyntaxKind::Type)?, node))) {
                    Some((base, node)) => java.declared_ty(&base, node),
                    None => Ty::Plain(java.builder.void()),
                };
            let generic_parameters: Vec<Ty> =
                declared.iter().map(|node| java.declared_ty(&node.child(1), node)).collect();
            let last_dimension = declared.last().and_then(|last| last.find(SyntaxKind::Dimension));
            Rc::new(Signature {
                parameters: generic_parameters.iter().map(|ty| java.erasure(ty)).collect(),
                result: java.erasure(&generic_result),
                is_variadic: last_dimension
                    .is_some_and(|dimension| dimension.token().text() == "..."),
                variables: java.type_parameters(node.as_ref(), class),
                generic_parameters,
                generic_result,
            })
        })
    }

    fn signature_on(&mut self, method: MethodId, element: Option<TypeId>) -> Rc<Signature> {
        if element.is_some() {
            self.signature_with(method, element)
        } else {
            self.signature(method)
        }
    }

    fn declare_function(
        &mut self,
        method: MethodId,
        element: Option<TypeId>,
        user: Span,
    ) -> FunctionId {
        let (class, signature) = (self.classes[method].class, self.signature_on(method, element));
        self.within_method(method, user, |java| {
            let token = java.classes[method].node.as_ref().and_then(NodeExt::name);
            let span = token.map_or(user, |name| java.builder.token_span(&name));
            let (name, is_static) =
                (java.classes[method].name.clone(), java.classes[method].is_static);
            let is_written = java.classes.is_users(class) && !java.classes[method].is_generated;
            let shown =
                if is_written || name == CONSTRUCTOR { name.clone() } else { format!("<{name}>") };
            let function = java.function(class, &shown, signature.result, is_static, span);
            if let Some(field) = java.classes[class].outer_instance.filter(|_| name == CONSTRUCTOR)
            {
                let ty = java.field_type(field);
                java.parameter(function, "outer this", ty, span);
            }
            for (node, ty) in
                java.classes[method].parameters.clone().iter().zip(&signature.generic_parameters)
            {
                let name = node.name().expect("a parameter has a name");
                java.generic_parameter(
                    function,
                    name.text(),
                    ty.clone(),
                    java.builder.token_span(&name),
                );
            }
            function
        })
    }

    fn check_body(&mut self, method: MethodId, function: FunctionId, element: Option<TypeId>) {
        let (node, signature) =
            (self.classes[method].node.clone(), self.signature_on(method, element));
        let Function { span, parameters, .. } = self.builder.program[function].clone();
        self.within_method(method, span, |java| {
            (java.context.element, java.context.code) =
                (element, Code::returning(signature.generic_result.clone()));
            java.context.this =
                parameters.first().copied().filter(|_| !java.classes[method].is_static);
            parameters.iter().for_each(|&parameter| java.bind_variable(parameter));
            let block = node.as_ref().and_then(|node| node.find(SyntaxKind::Block));
            let span = block.as_ref().map_or(span, |block| java.builder.span(block));
            common::statement::function_body(java, function, span, |java| {
                let mut nodes: Vec<SyntaxNode> =
                    block.iter().flat_map(SyntaxNode::children).collect();
                let mut steps = java.contracts(method, function);
                let is_constructor = java.classes[method].name == CONSTRUCTOR;
                if is_constructor {
                    steps.extend(java.constructor_start(&parameters, &mut nodes, span));
                }
                steps.extend(nodes.iter().map(|node| java.statement(node)));
                if is_constructor
                    && node.as_ref().is_none_or(|node| node.find(SyntaxKind::Parameters).is_none())
                {
                    steps.extend(java.store_components(&parameters, span));
                }
                steps.extend(block.iter().flat_map(|block| java.closing_assertions(block)));
                java.with_patterns(steps)
            });
        });
    }

    /// What runs before the rest of a constructor. Takes a `this(..)` or `super(..)` from `body`.
    fn constructor_start(
        &mut self,
        parameters: &[VariableId],
        body: &mut Vec<SyntaxNode>,
        span: Span,
    ) -> Vec<StmtId> {
        let (class, mut steps) = (self.context.class, Vec::new());
        let first = body.iter().position(|node| node.kind() != SyntaxKind::Contract);
        let call = first.and_then(|first| Some((first, chained_call(&body[first])?))).map(
            |(first, call)| {
                body.remove(first);
                call
            },
        );
        let is_own = call.as_ref().is_some_and(|call| call.child(0).text() == "this");
        let mut outer = None;
        if let Some(field) = self.classes[class].outer_instance {
            let [this, around] =
                [0, 1].map(|position| self.builder.place(parameters[position], span));
            outer = is_own.then(|| self.copy(around));
            steps.push(self.store_field(this, field, around));
        }
        let span = call.as_ref().map_or(span, |call| self.builder.span(call));
        let arguments = call.map(|call| self.arguments(&call)).unwrap_or_default();
        let next = self.classes.superclass(class).filter(|_| !is_own).unwrap_or(class);
        let [this, own] = [(); 2].map(|()| self.builder.place(parameters[0], span));
        let message = Message { arguments, ..Message::new(CONSTRUCTOR, Vec::new(), span) };
        steps.push(self.chained_construction(next, this, outer, message));
        if !is_own {
            steps.extend(self.initialise_fields(class, own));
        }
        steps
    }

    /// The end of a record's constructor, if that has no parameters of its own.
    fn store_components(&mut self, parameters: &[VariableId], span: Span) -> Vec<StmtId> {
        let class = self.context.class;
        let fields = if self.classes[class].form == Form::Record {
            self.classes.instance_fields_of(class)
        } else {
            Vec::new()
        };
        let stores = fields.into_iter().zip(&parameters[1..]).map(|(field, &parameter)| {
            let [this, value] = [parameters[0], parameter].map(|one| self.builder.place(one, span));
            self.store_field(this, field, value)
        });
        stores.collect()
    }
}

/// The call in `this(..);` or `super(..);`
fn chained_call(statement: &SyntaxNode) -> Option<SyntaxNode> {
    let call = statement
        .find(SyntaxKind::Call)
        .filter(|_| statement.kind() == SyntaxKind::ExpressionStatement)?;
    let callee = call.child(0);
    (callee.text() == "this" || callee.text() == "super").then_some(call)
}
