//! What JML needs of Java: its names, types and calls, and the contracts of its methods.

use super::class::{CONSTRUCTOR, Class, ClassId, FieldId, Form, MethodId};
use super::imports::names_in;
use super::types::Sort;
use super::{Java, grammar};
use crate::annotation::{self, Contract, Host, Method, Modifier, Sight, Specification, TypeName};
use crate::common::{self, Checker, contract};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;
use rowan::{TextRange, TextSize};

/// The Java annotations that stand for clauses in some tools.
const CLAUSE_ANNOTATIONS: [&str; 5] = ["Requires", "Ensures", "Invariant", "Assignable", "Signals"];

impl Java {
    /// Takes the annotations of the declarations in `class`, also of those without a body that
    /// nothing implements.
    pub(super) fn read_declarations(&mut self, class: ClassId) {
        self.read_nullness(class);
        self.invariants(class);
        for method in self.classes[class].methods.values().flatten().copied().collect::<Vec<_>>() {
            self.declaration(method);
        }
    }

    /// Warns of each contract that a lambda would inherit.
    pub(super) fn warn_of_unseen_overrides(&mut self) {
        for class in self.classes.users() {
            let Class { form: Form::Lambda(_), span, ref ancestors, .. } = self.classes[class]
            else {
                continue;
            };
            let Some(method) = self.functional_method(ancestors[2]) else { continue };
            if self.declarations(method).iter().any(|own| own.specification.says_anything()) {
                let message = format!(
                    "the contract of `{}` is not checked for a lambda",
                    self.classes[method].name
                );
                self.builder.diagnostics.push(Diagnostic::warning(span, message));
            }
        }
    }

    /// Makes entries of what must establish invariants and has no text: default constructors, and
    /// the initialisation of classes.
    pub(super) fn add_implicit_entries(&mut self, class: ClassId) {
        let span = self.classes[class].span;
        for method in self.classes[class].methods.get(CONSTRUCTOR).cloned().unwrap_or_default() {
            if self.classes[method].node.is_none() && self.is_specified(method) {
                self.function_of(method);
            }
        }
        let invariants = self
            .invariants(class)
            .as_invariants(sight_of(class), |is_static| is_static.then_some(false));
        let fields =
            Contract::of_non_null(Vec::new(), &[], &self.non_null_fields(class, true, false));
        let contracts: Vec<Contract> = invariants.into_iter().chain(fields).collect();
        if !contracts.is_empty() {
            let void = self.builder.void();
            let function = self.function(class, "<initial state>", void, true, span);
            self.within(class, span, |java| {
                common::statement::function_body(java, function, span, |java| {
                    let steps = annotation::function(java, &contracts, true);
                    steps.into_iter().chain(java.trigger(class, span)).collect()
                })
            });
        }
    }

    /// What `method` starts with.
    pub(super) fn contracts(&mut self, method: MethodId, function: FunctionId) -> Vec<StmtId> {
        if self.classes[method].name == CONSTRUCTOR {
            let this = self.builder.program[function].parameters[0];
            self.builder.annotations.writes.unborn.insert(this);
        }
        if self.builder.annotations.is_empty()
            || self.in_library()
            || self.classes[method].is_generated
        {
            return Vec::new();
        }
        let mut contracts = Vec::new();
        if self.is_specified(method) {
            self.specified.insert(function);
            if self.has_marked_parameter(method) {
                self.builder.annotations.guarded.insert(function);
            }
            let declarations = self.declarations(method);
            contracts.extend(self.non_null_contracts(method));
            contracts.extend(self.invariant_contracts(method, &declarations));
            contracts.extend(self.invariants_of_arguments(method, function, &declarations));
            contracts.extend(Contract::of_method(&declarations));
        }
        annotation::function(self, &contracts, true)
    }

    /// Whether JML says anything of `method`, in its own declaration or in one that it inherits.
    pub(super) fn is_specified(&mut self, method: MethodId) -> bool {
        let declarations = self.declarations(method);
        declarations.iter().any(|one| one.specification.says_anything())
            || !self.invariant_contracts(method, &declarations).is_empty()
            || self.promises_non_null(method)
    }

    /// The exceptions by which the specification of `method` lets it end.
    pub(super) fn allowed_exceptions(&mut self, method: MethodId) -> Vec<ClassId> {
        let (span, mut classes) = (self.classes[self.classes[method].class].span, Vec::new());
        for declaration in self.declarations(method) {
            for name in declaration.exceptions() {
                classes.extend(
                    self.in_sight(declaration.sight, |java| java.class_called(&name, span)),
                );
            }
        }
        classes
    }

    fn invariant_contracts(&mut self, method: MethodId, declarations: &[Method]) -> Vec<Contract> {
        let (declared, is_constructor) =
            (&self.classes[method], self.classes[method].name == CONSTRUCTOR);
        let (ancestors, has_this) =
            (self.classes[declared.class].ancestors.clone(), !declared.is_static);
        let is_assumed =
            |is_static| if is_static { Some(true) } else { has_this.then_some(!is_constructor) };
        if is_helper(declarations) {
            return Vec::new();
        }
        ancestors
            .into_iter()
            .rev()
            .filter_map(|class| self.invariants(class).as_invariants(sight_of(class), is_assumed))
            .collect()
    }

    /// A method may assume the invariants of its arguments too, and must keep them.
    fn invariants_of_arguments(
        &mut self,
        method: MethodId,
        function: FunctionId,
        declarations: &[Method],
    ) -> Vec<Contract> {
        let nodes = self.classes[method].parameters.clone();
        let (variables, mut contracts) =
            (self.builder.program[function].parameters.clone(), Vec::new());
        for (node, variable) in nodes.iter().rev().zip(variables.into_iter().rev()) {
            let Sort::Class(class) = self.sort(self.builder.program[variable].ty) else { continue };
            if self.nullness.is_nullable(node) || is_helper(declarations) {
                continue;
            }
            for owner in self.classes[class].ancestors.clone() {
                let sight = Sight { this: Some(variable), ..sight_of(owner) };
                contracts.extend(
                    self.invariants(owner)
                        .as_invariants(sight, |is_static| (!is_static).then_some(true)),
                );
            }
        }
        contracts
    }

    fn invariants(&mut self, class: ClassId) -> Specification {
        let members = self.classes[class].node.iter().flat_map(SyntaxNode::children_with_tokens);
        let members =
            members.skip_while(|member| member.as_token().is_none_or(|token| token.text() != "{"));
        let starts = members.skip(1).map(|member| member.text_range().start());
        let members: Vec<Span> =
            starts.filter_map(|start| self.span_in(class, start, start)).collect();
        Specification::take_invariants(&mut self.builder.annotations, &members)
    }

    /// That of `method`, and then those of the methods that it overrides or implements.
    fn declarations(&mut self, method: MethodId) -> Vec<Method> {
        let overridden = self.overridden(method);
        [method].into_iter().chain(overridden).filter_map(|one| self.declaration(one)).collect()
    }

    pub(super) fn overridden(&mut self, method: MethodId) -> Vec<MethodId> {
        let (own, name, mut found) =
            (self.classes[method].class, self.classes[method].name.clone(), Vec::new());
        for class in [own].into_iter().chain(self.classes[own].instances.clone()) {
            let owners = self.classes[class].ancestors.iter();
            let namesakes = owners
                .flat_map(|&owner| self.classes[owner].methods.get(&name).into_iter().flatten());
            for other in namesakes.copied().collect::<Vec<_>>() {
                if self.classes[other].is_virtual()
                    && other != method
                    && !found.contains(&other)
                    && self.implementation(class, other) == method
                {
                    found.push(other);
                }
            }
        }
        found
    }

    pub(super) fn declaration(&mut self, method: MethodId) -> Option<Method> {
        let declared = Some(&self.classes[method]).filter(|declared| !declared.is_generated)?;
        let (class, node) = (declared.class, declared.node.clone()?);
        let (list, whole) = (node.find(SyntaxKind::Parameters)?.text_range(), node.text_range());
        let end = node
            .find(SyntaxKind::Block)
            .map_or(whole.end() - TextSize::new(1), |body| body.text_range().start());
        let header = [
            self.span_in(class, whole.start(), list.start())?,
            self.span_in(class, list.end(), end)?,
        ];
        let mut specification = Specification::take(&mut self.builder.annotations, &header);
        self.add_java_annotations(&mut specification, class, &node);
        if let Some(span) = self.class_modifiers(class).find(Modifier::Pure) {
            specification.add(Modifier::Pure, span);
        }
        let types = node.find_all(SyntaxKind::Supertypes).flat_map(|list| list.children());
        // These would excuse every null reference and every index out of bounds.
        let is_specific = |names: &Vec<String>| {
            !["Throwable", "Exception", "RuntimeException"]
                .iter()
                .any(|wide| names.last().is_some_and(|last| last == wide))
        };
        Some(Method {
            specification,
            parameters: (self.classes[method].parameters.iter())
                .filter_map(|one| Some(one.name()?.text().to_owned()))
                .collect(),
            sight: sight_of(class),
            throws: types
                .map(|ty| names_in(&ty))
                .filter(is_specific)
                .map(|names| TypeName::plain(&names.join(".")))
                .collect(),
        })
    }

    pub(super) fn class_modifiers(&mut self, class: ClassId) -> Specification {
        let Some(node) = self.classes[class].node.clone() else { return Specification::default() };
        let end = node
            .tokens()
            .find(|token| token.text() == "{")
            .map_or(node.text_range(), |brace| brace.text_range());
        let Some(header) = self.span_in(class, node.text_range().start(), end.start()) else {
            return Specification::default();
        };
        let allowed = [Modifier::Pure, Modifier::NullableByDefault, Modifier::NonNullByDefault];
        let mut modifiers =
            Specification::take_modifiers(&mut self.builder.annotations, header, &allowed);
        self.add_java_annotations(&mut modifiers, class, &node);
        modifiers
    }

    /// Adds the modifiers that `@Nullable` and its like stand for, before a `declaration` in
    /// `class`.
    pub(super) fn add_java_annotations(
        &mut self,
        to: &mut Specification,
        class: ClassId,
        declaration: &SyntaxNode,
    ) {
        for word in declaration.find_all(SyntaxKind::Modifiers).flat_map(|all| all.tokens()) {
            let (name, range) = (word.text().trim_start_matches('@'), word.text_range());
            let Some(span) = self.span_in(class, range.start(), range.end()) else { continue };
            match Modifier::named(name) {
                Some(modifier) if name.starts_with(char::is_uppercase) => to.add(modifier, span),
                _ if CLAUSE_ANNOTATIONS.contains(&name) => self.builder.diagnostics.push(
                    Diagnostic::warning(span, "this is not checked; write it as JML, in a comment"),
                ),
                _ => {}
            }
        }
    }

    /// A part of the file of `class`, unless that is the library's.
    pub(super) fn span_in(&self, class: ClassId, start: TextSize, end: TextSize) -> Option<Span> {
        self.classes.unit(class).span(TextRange::new(start, end))
    }

    fn class_called(&mut self, name: &TypeName, span: Span) -> Option<ClassId> {
        let names: Vec<String> = name.words.concat().split('.').map(str::to_owned).collect();
        self.class_or_error(&names, span)
    }

    /// Runs `check` on what `sight` sees.
    fn in_sight<T>(&mut self, sight: Sight, check: impl FnOnce(&mut Self) -> T) -> T {
        let class = sight.class.map_or(self.context.class, ClassId::from_u32);
        let outer = (self.context.class, self.context.this);
        (self.context.class, self.context.this) = (class, sight.this.or(self.context.this));
        let locals = sight.is_global.then(|| std::mem::take(&mut self.context.locals));
        let result = check(self);
        locals.into_iter().for_each(|locals| self.context.locals = locals);
        (self.context.class, self.context.this) = outer;
        result
    }

    /// The expression `node` in a specification, unless it has an error.
    fn attempt_snippet(&mut self, node: &SyntaxNode, variables: &[VariableId]) -> Option<ExprId> {
        let reported = self.builder.diagnostics.len();
        let value = self.scoped(|java| {
            variables.iter().for_each(|&variable| java.bind_variable(variable));
            contract::specify(java, |java| java.expression(node))
        });
        self.builder.diagnostics.drain(reported..).all(|found| !found.is_fatal()).then_some(value)
    }
}

impl Host for Java {
    fn named(&mut self, name: &str, sight: Sight, span: Span) -> Option<ExprId> {
        self.snippet(name, &[], sight, span)
    }

    fn type_named(&mut self, name: &TypeName) -> Option<TypeId> {
        let [word] = &name.words[..] else { return None };
        self.primitive_named(word)
            .filter(|&ty| matches!(self.sort(ty), Sort::Integer | Sort::Floating))
    }

    fn shared_variables(&mut self) -> Vec<String> {
        let lineage = self.classes.lineage(self.context.class).to_vec();
        let own = lineage.into_iter().filter(|&class| self.classes.is_users(class));
        let fields: Vec<_> = own.flat_map(|class| self.classes[class].fields.clone()).collect();
        let mut is_in_sight = |field: FieldId| {
            let (ty, declared) = (self.field_type(field), &self.classes[field]);
            declared.node.is_some()
                && self.sort(ty) != Sort::Unmodelled
                && (declared.is_static || self.context.this.is_some())
        };
        fields.into_iter().filter(|(_, field)| is_in_sight(*field)).map(|(name, _)| name).collect()
    }

    fn snippet(
        &mut self,
        text: &str,
        variables: &[VariableId],
        sight: Sight,
        span: Span,
    ) -> Option<ExprId> {
        let parse = grammar::parse_expression(text);
        let node = parse.root().first_child().filter(|_| parse.errors.is_empty())?;
        let locate = std::mem::replace(&mut self.builder.locate, Box::new(move |_| span));
        let value = self.in_sight(sight, |java| {
            // `spec_public` shows a specification more than Java's rules do.
            java.attempt_snippet(&node, variables).or_else(|| {
                java.context.sees_all = true;
                let value = java.attempt_snippet(&node, variables);
                java.context.sees_all = false;
                value
            })
        });
        self.builder.locate = locate;
        value
    }

    fn thrown(&mut self, class: &TypeName, sight: Sight, span: Span) -> Option<[ExprId; 2]> {
        let class = self.in_sight(sight, |java| java.class_called(class, span))?;
        let (state, ty) = (self.exception_state(span), self.class_type(class));
        let object = self.builder.place(state.object, span);
        self.exceptions.needs_objects |= self.classes.is_users(class);
        let exception = match self.classes.is_users(class) {
            true => self.retype(object, ty),
            false => self.unsupported_as("an exception of the library in `signals`", ty, span),
        };
        Some([self.ask_caught(vec![class], false, span), exception])
    }
}

fn sight_of(class: ClassId) -> Sight {
    Sight { class: Some(class.as_u32()), ..Sight::default() }
}

fn is_helper(declarations: &[Method]) -> bool {
    declarations.iter().any(|one| one.specification.find(Modifier::Helper).is_some())
}
