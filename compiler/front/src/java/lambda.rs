//! Lambdas and method references. Each is a class with one function, whose objects hold copies of
//! the variables that the function uses.

use super::call::{Argument, Message, is_super};
use super::class::{ClassId, MethodId};
use super::creation::Creation;
use super::expression::{Meaning, member_name};
use super::generic::{Inference, Relation, Ty};
use super::types::{Fit, Sort};
use super::{Code, Java};
use crate::common::{self, Checker};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use indexmap::IndexMap;
use ir_specs::ast::*;
use ir_specs::source::Span;

/// The one abstract method of an interface, with the types that it has there.
struct Descriptor {
    method: MethodId,
    parameters: Vec<Ty>,
    result: Ty,
}

/// What stands before the `::` of a method reference.
enum Subject {
    Type(Ty),
    Object { object: VariableId, is_virtual: bool },
}

impl Java {
    /// Whether the lambda or method reference `node` has the shape of the interface `ty`.
    pub(super) fn can_implement(&mut self, node: &SyntaxNode, ty: TypeId) -> Fit {
        if matches!(self.sort(ty), Sort::Class(class) if self.classes.is_opaque(class)) {
            return Fit::Maybe;
        }
        let Some(descriptor) = self.descriptor(&Ty::Plain(ty)) else { return Fit::No };
        if node.kind() != SyntaxKind::Lambda {
            return Fit::Yes;
        }
        let (body, is_void) = (node.child(1), self.is_void(&descriptor));
        let has_shape = match body.kind() {
            SyntaxKind::Block if is_void => !returns_a_value(&body),
            SyntaxKind::Block => returns_a_value(&body) || !super::pattern::can_complete(&body),
            kind => {
                !is_void
                    || matches!(
                        kind,
                        SyntaxKind::Call
                            | SyntaxKind::New
                            | SyntaxKind::Assignment
                            | SyntaxKind::Prefix
                            | SyntaxKind::Postfix
                    )
            }
        };
        (has_shape && node.child(0).children().count() == descriptor.parameters.len()).into()
    }

    /// Whether Java would rather have the lambda `node` be an `own`, which has a result, than a `theirs`.
    pub(super) fn prefers_result(
        &mut self,
        node: &SyntaxNode,
        own: TypeId,
        theirs: TypeId,
    ) -> bool {
        let is_bare = node.kind() == SyntaxKind::Lambda && node.child(0).first_child().is_none();
        let are_void =
            [own, theirs].map(|ty| self.descriptor(&Ty::Plain(ty)).map(|one| self.is_void(&one)));
        is_bare && node.child(1).kind() != SyntaxKind::Call && are_void == [Some(false), Some(true)]
    }

    /// Whether `inference` has something to say of each parameter of a function of type `formal`.
    pub(super) fn knows_parameters(&mut self, inference: &Inference, formal: &Ty) -> bool {
        self.descriptor(formal)
            .is_some_and(|one| one.parameters.iter().all(|ty| inference.settles(ty, false)))
    }

    /// The lambda or method reference `node` as a `formal`, of whose holes it tells `inference`.
    pub(super) fn function_value(
        &mut self,
        node: &SyntaxNode,
        formal: &Ty,
        inference: &mut Inference,
    ) -> ExprId {
        let span = self.builder.span(node);
        let formal = if let Ty::Hole(_) = formal {
            self.inferred(inference, formal)
        } else {
            formal.clone()
        };
        let erased = self.erasure(&formal);
        let Some(descriptor) =
            self.descriptor(&formal).filter(|_| self.can_implement(node, erased) == Fit::Yes)
        else {
            return self.unsupported(
                "a lambda or a method reference whose interface psqc does not know",
                span,
            );
        };
        let mut steps = Vec::new();
        let subject = match node.kind() {
            SyntaxKind::Lambda => None,
            _ => match self.subject(&node.child(0), &mut steps) {
                Ok(subject) => Some(subject),
                Err(spoilt) => return spoilt,
            },
        };
        let parameters = self.parameter_tys(node, subject.as_ref(), &descriptor, inference);
        let is_exact = inference.settles(&descriptor.result, true)
            || !matches!(descriptor.result, Ty::Hole(_));
        let result =
            if is_exact { self.inferred(inference, &descriptor.result) } else { Ty::Unknown };

        let (first_variable, first_expression) =
            (self.builder.program.variables.len(), self.builder.program.expressions.len());
        let declared = self.signature(descriptor.method).result;
        let function = self.function(self.context.class, "<lambda>", declared, true, span);
        let interface = self.inferred(inference, &formal);
        let class = self.lambda_class(function, interface, span);
        let own = self.class_type(class);
        self.parameter(function, "lambda", own, span);
        for result in self.lambda_body(node, subject, function, parameters, result) {
            self.constrain(inference, &descriptor.result, &result, Relation::Below);
        }
        let captured = self.close_over(class, function, first_variable, first_expression);

        steps.extend(self.initialisations_for_object(class, span));
        let object = match captured.is_empty() {
            true => self.only_object(class, span),
            false => self.blank_object(&mut steps, class, span),
        };
        for (variable, field) in captured.into_iter().zip(self.classes.instance_fields_of(class)) {
            let value = self.builder.place(variable, span);
            steps.push(self.store_field(object, field, value));
        }
        let (object, ty) = (self.retype(object, erased), self.inferred(inference, &formal));
        let object = self.after(steps, object, span);
        self.with_ty(object, ty)
    }

    /// The abstract method of `class` that a lambda stands for, if it is such an interface.
    pub(super) fn functional_method(&mut self, class: ClassId) -> Option<MethodId> {
        let ancestors =
            self.classes[class].ancestors.iter().filter(|_| self.classes[class].is_interface());
        let methods: Vec<MethodId> = ancestors
            .flat_map(|&owner| self.classes[owner].methods.values().flatten())
            .copied()
            .collect();
        let mut open = methods
            .into_iter()
            .filter(|&method| {
                self.classes[method].is_abstract() && self.implementation(class, method) == method
            })
            .collect::<Vec<_>>()
            .into_iter();
        let first = open.next()?;
        open.all(|other| self.classes[other].name == self.classes[first].name).then_some(first)
    }

    fn descriptor(&mut self, ty: &Ty) -> Option<Descriptor> {
        let (class, ty) = self.class_bounds(ty).into_iter().next()?;
        let method = self.functional_method(class)?;
        let bindings =
            ty.bindings().iter().map(|(variable, ty)| (*variable, ty.without_wildcard().clone()));
        let ty = if ty.bindings().is_empty() {
            ty.clone()
        } else {
            Ty::Applied(class, bindings.collect())
        };
        let (signature, owner) = (self.signature(method), self.classes[method].class);
        let parameters = signature
            .generic_parameters
            .iter()
            .map(|one| self.member_ty(&ty, owner, one))
            .collect();
        Some(Descriptor {
            method,
            parameters,
            result: self.member_ty(&ty, owner, &signature.generic_result),
        })
    }

    fn is_void(&mut self, descriptor: &Descriptor) -> bool {
        descriptor.result == Ty::Plain(self.builder.void())
    }

    /// Evaluates what stands before `::`, if that is an object.
    fn subject(&mut self, node: &SyntaxNode, steps: &mut Vec<StmtId>) -> Result<Subject, ExprId> {
        if node.kind() == SyntaxKind::Type {
            return Ok(Subject::Type(self.named_ty(node)));
        }
        if node.kind() == SyntaxKind::Reference
            && let Some(variable) = self.type_variable_named(node, node.token().text())
        {
            return Ok(Subject::Type(Ty::Variable(variable)));
        }
        let span = self.builder.span(node);
        let object = match self.meaning(node) {
            Meaning::Class(class) => return Ok(Subject::Type(Ty::Plain(self.class_type(class)))),
            meaning => self.value(meaning, span),
        };
        if !self.sort_of(object).is_reference() {
            return Err(self.mismatch(object, "an object"));
        }
        let (is_never_null, object) =
            (self.is_never_null(object), self.keep(steps, "object", object));
        if !is_never_null {
            let tested = self.builder.place(object, span);
            self.guard_null(steps, tested, span);
        }
        self.objects.never_null.insert(object);
        Ok(Subject::Object { object, is_virtual: !is_super(node) })
    }

    /// The types of the parameters: those that are written, or else those that are inferred.
    fn parameter_tys(
        &mut self,
        node: &SyntaxNode,
        subject: Option<&Subject>,
        descriptor: &Descriptor,
        inference: &mut Inference,
    ) -> Vec<Ty> {
        let mut written: Vec<Option<Ty>> = vec![None; descriptor.parameters.len()];
        match subject {
            None => {
                for (known, parameter) in written.iter_mut().zip(node.child(0).children()) {
                    let base = parameter.find(SyntaxKind::Type).filter(|base| base.text() != "var");
                    *known = base.map(|base| self.declared_ty(&base, &parameter));
                }
            }
            Some(Subject::Type(ty))
                if !descriptor.parameters.iter().all(|one| inference.settles(one, false)) =>
            {
                let hints = self.parameters_of_only(
                    ty,
                    member_name(node).text(),
                    descriptor.parameters.len(),
                );
                for (formal, hint) in descriptor.parameters.iter().zip(hints) {
                    self.constrain(inference, formal, &hint, Relation::Above);
                }
            }
            Some(_) => {}
        }
        for (formal, known) in descriptor.parameters.iter().zip(&written) {
            known.iter().for_each(|known| self.constrain(inference, formal, known, Relation::Same));
        }
        let each = descriptor.parameters.iter().zip(written);
        each.map(|(formal, known)| known.unwrap_or_else(|| self.inferred(inference, formal)))
            .collect()
    }

    /// What `ty::name` takes, if just one method of that name can take `count` values.
    fn parameters_of_only(&mut self, ty: &Ty, name: &str, count: usize) -> Vec<Ty> {
        let Some((class, _)) = self.class_bounds(ty).into_iter().next() else { return Vec::new() };
        let mut found = Vec::new();
        for method in self.overloads(class, name) {
            let receiver = (!self.classes[method].is_static).then(|| ty.clone());
            let own: Vec<Ty> = receiver
                .into_iter()
                .chain(self.signature(method).parameters.iter().copied().map(Ty::Plain))
                .collect();
            found.extend((own.len() == count).then_some(own));
        }
        if found.len() == 1 { found.remove(0) } else { Vec::new() }
    }

    /// Checks the code of `function` among the variables in scope, and gives the types of its results.
    fn lambda_body(
        &mut self,
        node: &SyntaxNode,
        subject: Option<Subject>,
        function: FunctionId,
        parameters: Vec<Ty>,
        result: Ty,
    ) -> Vec<Ty> {
        let (span, is_void) = (self.builder.span(node), result == Ty::Plain(self.builder.void()));
        let mut names = node
            .find_all(SyntaxKind::Parameters)
            .flat_map(|list| list.children())
            .filter_map(|one| one.name());
        let variables: Vec<VariableId> = (parameters.into_iter())
            .map(|ty| match names.next() {
                Some(name) => self.generic_parameter(
                    function,
                    name.text(),
                    ty,
                    self.builder.token_span(&name),
                ),
                None => self.generic_parameter(function, "argument", ty, span),
            })
            .collect();
        let outer = std::mem::replace(&mut self.context.code, Code::returning(result.clone()));
        common::statement::function_body(self, function, span, |java| {
            let own = java.scoped(|java| {
                let value = match subject {
                    Some(subject) => {
                        let call =
                            java.referred_call(subject, member_name(node).text(), &variables, span);
                        java.finish(call, Some(&result))
                    }
                    None => {
                        variables.iter().for_each(|&variable| java.bind_variable(variable));
                        if node.child(1).kind() == SyntaxKind::Block {
                            return java.statement(&node.child(1));
                        }
                        java.expression_as(&node.child(1), &result)
                    }
                };
                if is_void {
                    return java.discard(value);
                }
                let value = java.as_result(value);
                java.builder.statement(StmtKind::Return(Some(value)), span)
            });
            java.with_patterns(vec![own])
        });
        std::mem::replace(&mut self.context.code, outer).results
    }

    /// The call that `subject::name` makes of `parameters`.
    fn referred_call(
        &mut self,
        subject: Subject,
        name: &str,
        parameters: &[VariableId],
        span: Span,
    ) -> Argument {
        let mut values: Vec<ExprId> =
            parameters.iter().map(|&one| self.builder.place(one, span)).collect();
        let ty = match subject {
            Subject::Type(ty) => ty,
            Subject::Object { object, is_virtual } => {
                let object = self.builder.place(object, span);
                return self.call_on(object, is_virtual, Message::new(name, values, span));
            }
        };
        let erased = self.erasure(&ty);
        match (self.sort(erased), name, &values[..]) {
            (Sort::Array(_), "new", &[length]) => {
                let length = self.index(length);
                let array = self.new_array(erased, vec![length], span);
                Argument::Value(self.with_ty(array, ty))
            }
            (Sort::Class(class), "new", _) => {
                let owner = if let Ty::Plain(_) = ty { self.diamond(class, None) } else { ty };
                self.construction(
                    Creation::of(class),
                    owner,
                    values.into_iter().map(Argument::Value).collect(),
                    span,
                )
            }
            (Sort::Class(class), ..)
                if values.is_empty() || self.has_static_for(class, name, &values) =>
            {
                self.call_in(class, false, Message::new(name, values, span))
            }
            (_, _, []) => {
                Argument::Value(self.builder.error(span, format!("`{name}` needs an object")))
            }
            _ => {
                let first = values.remove(0);
                let view = self
                    .class_bounds(&ty)
                    .first()
                    .and_then(|&(class, _)| self.view(&self.ty_of(first), class));
                let object = self.convert(first, erased);
                let object = self.with_ty(object, view.unwrap_or(ty));
                self.call_on(object, true, Message::new(name, values, span))
            }
        }
    }

    fn has_static_for(&mut self, class: ClassId, name: &str, values: &[ExprId]) -> bool {
        self.overloads(class, name).into_iter().any(|method| {
            let signature = self.signature(method);
            let mut pairs = values.iter().zip(&signature.parameters);
            self.classes[method].is_static
                && (signature.is_variadic
                    || values.len() == signature.parameters.len()
                        && pairs.all(|(&value, &ty)| self.value_fit(value, ty, true) != Fit::No))
        })
    }

    /// Makes `function`, which has the variables and expressions from these on, read the older
    /// variables from its object. Gives those, in the order of the fields.
    fn close_over(
        &mut self,
        class: ClassId,
        function: FunctionId,
        first_variable: usize,
        first_expression: usize,
    ) -> Vec<VariableId> {
        let (mut copies, program) = (IndexMap::new(), &mut self.builder.program);
        for expression in program.expressions.values_mut().skip(first_expression) {
            if let ExprKind::Variable(variable) = &mut expression.kind
                && (variable.as_u32() as usize) < first_variable
                && program.variables[*variable].owner.is_some()
            {
                let copy =
                    Variable { owner: Some(function), ..program.variables[*variable].clone() };
                *variable =
                    *copies.entry(*variable).or_insert_with(|| program.variables.push(copy));
            }
        }
        let (this, span, mut steps) =
            (program[function].parameters[0], program[function].span, Vec::new());
        self.builder.program.variables[this].is_hidden = true;
        for (position, &copy) in copies.values().enumerate() {
            let Variable { name, ty, .. } = self.builder.program[copy].clone();
            let field =
                self.add_field(class, &format!("captured {name} {position}"), Ty::Plain(ty));
            let this = self.builder.place(this, span);
            let value = Initial::Value(self.field_place(this, field, span));
            steps.push(self.builder.statement(StmtKind::Declare(copy, value), span));
        }
        steps.extend(self.builder.program[function].body);
        self.builder.program.functions[function].body =
            Some(self.builder.statement(StmtKind::Scope(steps), span));
        self.flow.lambdas.extend(self.builder.frame.function.map(|maker| (maker, function)));
        copies.into_keys().collect()
    }
}

/// Whether `node` has a `return` with a value, outside the lambdas and classes in it.
fn returns_a_value(node: &SyntaxNode) -> bool {
    match node.kind() {
        SyntaxKind::Return => node.first_child().is_some(),
        SyntaxKind::Lambda | SyntaxKind::Class => false,
        _ => node.children().any(|part| returns_a_value(&part)),
    }
}
