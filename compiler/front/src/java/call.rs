//! Calls of methods and constructors, and `new`.

use super::Java;
use super::class::{CONSTRUCTOR, ClassId, MethodId, Visibility};
use super::expression::{Meaning, member_name};
use super::imports::names_in;
use super::types::Sort;
use crate::common::Checker;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

impl Java {
    /// A `Call` node.
    pub(super) fn call(&mut self, node: &SyntaxNode) -> ExprId {
        let (callee, span) = (node.child(0), self.builder.span(node));
        if !matches!(callee.kind(), SyntaxKind::Reference | SyntaxKind::Member) {
            return self.builder.error(self.builder.span(&callee), "this is not a method");
        }
        let token = member_name(&callee);
        let (name, qualifier) = (token.text(), callee.first_child());
        if token.kind() == SyntaxKind::Keyword {
            return match qualifier {
                Some(_) if name == "super" => self.unsupported("`super` after an object", span),
                _ => self
                    .builder
                    .error(span, "only the first statement of a constructor can call another"),
            };
        }
        let Some(qualifier) = qualifier else {
            let arguments = self.arguments(node);
            return self.unqualified_call(name, arguments, span);
        };
        if self.is_printing(&qualifier, name) {
            let arguments = self.arguments(node);
            return self.print(name, arguments, span);
        }
        let (meaning, arguments) = (self.meaning(&qualifier), self.arguments(node));
        if let Meaning::Class(class) = meaning {
            return self.call_in(class, None, name, arguments, span);
        }
        let object = self.value(meaning, self.builder.span(&qualifier));
        let is_super = qualifier.tokens().last().is_some_and(|last| last.text() == "super");
        self.call_on(object, name, arguments, !is_super, span)
    }

    /// `object.name(arguments)`
    pub(super) fn call_on(
        &mut self,
        object: ExprId,
        name: &str,
        arguments: Vec<ExprId>,
        is_virtual: bool,
        span: Span,
    ) -> ExprId {
        match self.sort_of(object) {
            Sort::Class(class) => match self.choose(class, name, arguments, span) {
                Ok((method, arguments)) if self.classes[method].is_static => {
                    let steps = vec![self.discard(object)];
                    let result = self.static_call(method, arguments, span);
                    self.after(steps, result, span)
                }
                Ok((method, arguments)) => self.dispatch(
                    class,
                    method,
                    [vec![object], arguments].concat(),
                    is_virtual,
                    span,
                ),
                Err(spoilt) => spoilt,
            },
            Sort::Array(_) if name == "clone" && arguments.is_empty() => {
                self.call_in(self.classes.library("Arrays"), None, "duplicate", vec![object], span)
            }
            Sort::Array(_) => self.unsupported(&format!("`{name}` of an array"), span),
            _ => self.mismatch(object, "an object"),
        }
    }

    /// A `New` node.
    pub(super) fn creation(&mut self, node: &SyntaxNode) -> ExprId {
        let span = self.builder.span(node);
        let outer = node.first_child().filter(|first| first.kind() != SyntaxKind::Type);
        let outer = outer.map(|outer| self.expression(&outer));
        let names = names_in(&node.find(SyntaxKind::Type).expect("`new` names a type"));
        let class = match outer.map(|outer| (outer, self.sort_of(outer))) {
            Some((_, Sort::Class(around))) => match self.member_class(around, &names.join(".")) {
                Some(class) => class,
                None => return self.no_member(around, &names.join("."), span),
            },
            Some((outer, _)) => return self.mismatch(outer, "an object"),
            None => match self.class_or_error(&names, span) {
                Some(class) => class,
                None => return self.builder.erroneous(span),
            },
        };
        if self.classes[class].is_enum {
            return self.builder.error(span, "an enum has no objects but its constants");
        }
        self.construction(class, node, outer, None)
    }

    /// A new object, for a `New` node or for the `EnumConstant` with this `ordinal`.
    pub(super) fn construction(
        &mut self,
        class: ClassId,
        node: &SyntaxNode,
        outer: Option<ExprId>,
        ordinal: Option<usize>,
    ) -> ExprId {
        let (span, name) = (self.builder.span(node), self.classes[class].name.clone());
        let (arguments, mut steps) = (self.arguments(node), Vec::new());
        if node.find(SyntaxKind::Class).is_some() {
            return self.unsupported("anonymous classes", span);
        } else if !self.classes.is_users(class) || self.classes.is_opaque(class) {
            let object = self.library_construction(&mut steps, class, None, arguments, span);
            return self.after(steps, object, span);
        } else if self.classes[class].is_abstract {
            return self
                .builder
                .error(span, format!("`{name}` is abstract, and has no objects of its own"));
        }
        let outer = outer.map(|outer| {
            let outer = self.keep(&mut steps, "outer", outer);
            let outer = self.builder.place(outer, span);
            self.guard_null(&mut steps, outer, span);
            outer
        });
        steps.extend(self.initialisation(class, span));
        let object = self.blank_object(&mut steps, class, span);
        steps.push(self.give_tag(object, class));
        if let Some(ordinal) = ordinal {
            let (place, int) = (self.ordinal(object), self.int());
            if self.wrapped(ordinal as i128, int) != ordinal as i128 {
                return self
                    .unsupported(&format!("the ordinal {ordinal} in {} bits", self.width), span);
            }
            let ordinal = self.number(ordinal as i128, int, span);
            steps.push(self.store(place, ordinal));
        }
        let this = self.copy(object);
        steps.push(self.constructor_call(class, this, outer, arguments, span));
        self.after(steps, object, span)
    }

    /// Runs a constructor of `class` on `this`. `outer` is the object around, if it is given.
    pub(super) fn constructor_call(
        &mut self,
        class: ClassId,
        this: ExprId,
        outer: Option<ExprId>,
        arguments: Vec<ExprId>,
        span: Span,
    ) -> StmtId {
        if !self.classes.is_users(class) || self.classes.is_opaque(class) {
            let mut steps = Vec::new();
            let object = self.library_construction(&mut steps, class, Some(this), arguments, span);
            steps.push(self.discard(object));
            return self.builder.statement(StmtKind::Sequence(steps), span);
        }
        let mut objects = vec![this];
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
        let call = match self.choose(class, CONSTRUCTOR, arguments, span) {
            Ok((method, arguments)) => {
                self.direct_call(method, [objects, arguments].concat(), span)
            }
            Err(spoilt) => spoilt,
        };
        self.builder.evaluate(call)
    }

    /// The values in the `Arguments` of `node`, if it has any.
    pub(super) fn arguments(&mut self, node: &SyntaxNode) -> Vec<ExprId> {
        let arguments = node.find_all(SyntaxKind::Arguments).flat_map(|list| list.children());
        arguments.map(|argument| self.expression(&argument)).collect()
    }

    /// The ordinal of the settled `constant` of an enum, which is not null.
    pub(super) fn ordinal(&mut self, constant: ExprId) -> ExprId {
        let field = self.classes[self.classes.library("Enum")].fields["ordinal"];
        let constant = self.copy(constant);
        self.field_place(constant, field, self.span_of(constant))
    }

    fn unqualified_call(&mut self, name: &str, arguments: Vec<ExprId>, span: Span) -> ExprId {
        for class in self.classes.enclosing(self.context.class) {
            if !self.overloads(class, name).is_empty()
                || self.classes[class].is_enum && name == "values"
            {
                return self.call_in(class, Some(class), name, arguments, span);
            }
        }
        let imported = self.static_imports(name);
        let mut owners = imported.iter().filter(|&&class| !self.overloads(class, name).is_empty());
        match (owners.next(), owners.next(), &imported[..]) {
            (Some(_), Some(_), _) => {
                self.unsupported(&format!("imports of `{name}` from two classes"), span)
            }
            (Some(&class), ..) | (None, _, &[class]) => {
                self.call_in(class, None, name, arguments, span)
            }
            _ if name == "old" => {
                self.builder.error(span, "`old` is known only in `@post` and `@invariant`")
            }
            _ => self.undeclared(name, span),
        }
    }

    /// A call of a method of `class` without an object. An instance method gets `around.this`.
    fn call_in(
        &mut self,
        class: ClassId,
        around: Option<ClassId>,
        name: &str,
        arguments: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        if let Some(result) = self.built_in(class, name, &arguments, span) {
            return result;
        }
        match (self.choose(class, name, arguments, span), around) {
            (Err(spoilt), _) => spoilt,
            (Ok((method, arguments)), _) if self.classes[method].is_static => {
                self.static_call(method, arguments, span)
            }
            (Ok((method, arguments)), Some(around)) => {
                let this = self.enclosing_instance(around, around, span);
                self.spoilt(&[this]).unwrap_or_else(|| {
                    self.dispatch(class, method, [vec![this], arguments].concat(), true, span)
                })
            }
            _ => self.builder.error(span, format!("`{name}` needs an object")),
        }
    }

    /// The class is initialised after the arguments are evaluated.
    fn static_call(&mut self, method: MethodId, mut arguments: Vec<ExprId>, span: Span) -> ExprId {
        let mut steps = Vec::new();
        if let Some(trigger) = self.initialisation(self.classes[method].class, span) {
            for argument in &mut arguments {
                let kept = self.keep(&mut steps, "argument", *argument);
                *argument = self.builder.place(kept, span);
            }
            steps.push(trigger);
        }
        let result = self.direct_call(method, arguments, span);
        self.after(steps, result, span)
    }

    /// Calls `method` on the first of `operands`, an object of static type `class`.
    fn dispatch(
        &mut self,
        class: ClassId,
        method: MethodId,
        mut operands: Vec<ExprId>,
        is_virtual: bool,
        span: Span,
    ) -> ExprId {
        let mut targets: Vec<(MethodId, Vec<ClassId>)> = Vec::new();
        if is_virtual && self.classes[method].visibility != Visibility::Private {
            for instance in self.classes[class].instances.clone() {
                let target = self.implementation(instance, method);
                match targets.iter_mut().find(|(other, _)| *other == target) {
                    Some((_, instances)) => instances.push(instance),
                    None => targets.push((target, vec![instance])),
                }
            }
        }
        let last = match targets.pop() {
            Some((target, _)) => target,
            None if is_virtual => method,
            None => self.implementation(class, method),
        };
        self.classes[last].is_called_as_super |= !is_virtual;
        let mut steps = Vec::new();
        if !targets.is_empty() || !self.is_never_null(operands[0]) {
            steps = self.settle_all(&mut operands);
            self.guard_null(&mut steps, operands[0], span);
        }
        let ty = self.signature(method).result;
        let call = self.direct_call(last, operands.clone(), span);
        let mut result = self.result_as(call, ty);
        for (target, instances) in targets {
            let tag = self.tag_of(operands[0]);
            let test = self.is_one_of(tag, &instances);
            let copies = operands.iter().map(|&operand| self.copy(operand)).collect();
            let call = self.direct_call(target, copies, span);
            let call = self.result_as(call, ty);
            result = self.builder.expression(ExprKind::Conditional(test, call, result), ty, span);
        }
        self.after(steps, result, span)
    }

    /// An overriding method may have a narrower result.
    fn result_as(&mut self, call: ExprId, ty: TypeId) -> ExprId {
        if self.type_of(call) == ty { call } else { self.convert(call, ty) }
    }

    /// `operands` have the types of the parameters, apart from the classes of the objects.
    pub(super) fn direct_call(
        &mut self,
        method: MethodId,
        operands: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        let result = self.signature(method).result;
        let Some(function) = self.function_for(method, None, span) else {
            let (class, name) =
                (&self.classes[self.classes[method].class].name, &self.classes[method].name);
            let name = format!("`{class}.{name}`, which has no body here");
            return self.builder.expression(ExprKind::Unsupported(name), result, span);
        };
        self.unusable(result, span).unwrap_or_else(|| self.invoke(function, operands, false, span))
    }
}
