//! Methods and constructors as functions: their signatures and their bodies.

use super::Java;
use super::class::{CONSTRUCTOR, ClassId, MethodId, Signature};
use super::types::Sort;
use crate::common::{self, Checker};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

/// A function that is still to be checked.
pub(super) struct Body {
    method: MethodId,
    function: FunctionId,
    element: Option<TypeId>,
}

impl Java {
    /// Makes a function of each of the user's methods.
    pub(super) fn declare_methods(&mut self) {
        let own = self.classes.methods.keys().filter(|&method| {
            self.classes.is_users(self.classes[method].class) && self.classes[method].node.is_some()
        });
        for method in own.collect::<Vec<_>>() {
            let (class, name) = (self.classes[method].class, self.classes[method].name.clone());
            let function = self.function_for(method, None, self.classes[class].span);
            let mut earlier = self.classes[class].methods[&name]
                .clone()
                .into_iter()
                .take_while(|&other| other != method);
            let is_modelled =
                self.signature(method).parameters.iter().all(|&ty| !self.is_generic(ty));
            if let Some(function) = function.filter(|_| is_modelled)
                && earlier.any(|other| self.have_same_parameters(method, other))
            {
                self.builder.error(
                    self.builder.program[function].span,
                    "this is declared twice with the same parameters",
                );
            }
        }
        self.unchecked.reverse();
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
        let signature = self.signature(method);
        let string = Sort::Class(self.classes.library("String"));
        matches!(signature.parameters[..], [ty] if matches!(self.sort(ty), Sort::Array(element) if self.sort(element) == string))
    }

    pub(super) fn signature(&mut self, method: MethodId) -> Signature {
        if let Some(known) = &self.classes[method].signature {
            return known.clone();
        }
        let signature = self.signature_with(method, None);
        self.classes[method].signature.insert(signature).clone()
    }

    /// The signature where `T` stands for `element`.
    pub(super) fn signature_with(
        &mut self,
        method: MethodId,
        element: Option<TypeId>,
    ) -> Signature {
        let (class, node) = (self.classes[method].class, self.classes[method].node.clone());
        self.within(class, self.classes[class].span, |java| {
            java.context.element = element;
            let declared: Vec<SyntaxNode> = parameters(node.as_ref()).collect();
            let result = match node.and_then(|node| Some((node.find(SyntaxKind::Type)?, node))) {
                Some((base, node)) => java.declared_type(&base, &node),
                None => java.builder.void(),
            };
            let last_dimension = declared.last().and_then(|last| last.find(SyntaxKind::Dimension));
            Signature {
                parameters: declared
                    .iter()
                    .map(|node| java.declared_type(&node.child(1), node))
                    .collect(),
                result,
                is_variadic: last_dimension
                    .is_some_and(|dimension| dimension.token().text() == "..."),
            }
        })
    }

    /// The function of `method`, if it has a body. A method of the library gets a new one for each
    /// `user`, so that a failure in it is reported there.
    pub(super) fn function_for(
        &mut self,
        method: MethodId,
        element: Option<TypeId>,
        user: Span,
    ) -> Option<FunctionId> {
        let (class, node) = (self.classes[method].class, self.classes[method].node.clone());
        if self.classes[method].function.is_some()
            || node.as_ref().is_some_and(|node| node.find(SyntaxKind::Block).is_none())
        {
            return self.classes[method].function;
        }
        let (signature, is_users) =
            (self.signature_with(method, element), self.classes.is_users(class));
        let function = self.within(class, user, |java| {
            let token = node.as_ref().and_then(NodeExt::name);
            let span = token.map_or(user, |name| java.builder.token_span(&name));
            let (name, is_static) =
                (java.classes[method].name.clone(), java.classes[method].is_static);
            let name = if is_users { name } else { format!("<{name}>") };
            let function = java.function(class, &name, signature.result, is_static, span);
            if let Some(field) = java.classes[class].outer_instance.filter(|_| name == CONSTRUCTOR)
            {
                let ty = java.field_type(field);
                java.parameter(function, "outer this", ty, span);
            }
            for (node, ty) in parameters(node.as_ref()).zip(signature.parameters) {
                let name = node.name().expect("a parameter has a name");
                java.parameter(function, name.text(), ty, java.builder.token_span(&name));
            }
            function
        });
        self.classes[method].function = Some(function).filter(|_| is_users);
        self.unchecked.push(Body { method, function, element });
        Some(function)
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
        });
        if !is_static {
            let ty = self.class_type(class);
            let this = self.parameter(function, "this", ty, span);
            self.objects.never_null.insert(this);
        }
        function
    }

    pub(super) fn check_body(&mut self, Body { method, function, element }: Body) {
        let (class, node) = (self.classes[method].class, self.classes[method].node.clone());
        let Function { span, parameters, .. } = self.builder.program[function].clone();
        let first_variable = self.builder.program.variables.len();
        self.within(class, span, |java| {
            java.context.element = element;
            java.context.this =
                parameters.first().copied().filter(|_| !java.classes[method].is_static);
            parameters.iter().for_each(|&parameter| java.bind_variable(parameter));
            let block = node.as_ref().and_then(|node| node.find(SyntaxKind::Block));
            let span = block.as_ref().map_or(span, |block| java.builder.span(block));
            common::statement::function_body(java, function, span, |java| {
                let mut nodes: Vec<SyntaxNode> =
                    block.iter().flat_map(SyntaxNode::children).collect();
                let mut steps = java.contracts(method, function);
                steps.extend(match java.classes[method].name == CONSTRUCTOR {
                    true => java.constructor_start(&parameters, &mut nodes, span),
                    false => Vec::new(),
                });
                steps.extend(nodes.iter().map(|node| java.statement(node)));
                steps.extend(block.iter().flat_map(|block| java.closing_assertions(block)));
                steps
            });
        });
        if !self.classes.is_users(class) {
            let variables = &mut self.builder.program.variables;
            for variable in parameters.into_iter().chain(variables.keys().skip(first_variable)) {
                variables[variable].is_hidden = true;
            }
        }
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
            let place = self.field_place(this, field, span);
            steps.push(self.store(place, around));
        }
        let span = call.as_ref().map_or(span, |call| self.builder.span(call));
        let arguments = call.map(|call| self.arguments(&call)).unwrap_or_default();
        let next = self.classes.superclass(class).filter(|_| !is_own).unwrap_or(class);
        let this = self.builder.place(parameters[0], span);
        steps.push(self.constructor_call(next, this, outer, arguments, span));
        if let Some(fields) = self.classes[class].field_initialiser.filter(|_| !is_own) {
            let this = self.builder.place(parameters[0], span);
            let call = self.invoke(fields, vec![this], false, span);
            steps.push(self.builder.evaluate(call));
        }
        steps
    }
}

pub(super) fn parameters(method: Option<&SyntaxNode>) -> impl Iterator<Item = SyntaxNode> + use<> {
    let list = method.and_then(|method| method.find(SyntaxKind::Parameters));
    list.into_iter().flat_map(|list| list.children())
}

/// The call in `this(..);` or `super(..);`
fn chained_call(statement: &SyntaxNode) -> Option<SyntaxNode> {
    let call = statement
        .find(SyntaxKind::Call)
        .filter(|_| statement.kind() == SyntaxKind::ExpressionStatement)?;
    let callee = call.child(0);
    (callee.text() == "this" || callee.text() == "super").then_some(call)
}
