//! Calls of methods.
//!
//! The type of a generic call may depend on where it stands. So a call is first prepared, which
//! chooses its method, and is finished once the type that is expected of it is known.

use super::Java;
use super::class::{ClassId, MethodId, OBJECT};
use super::creation::Creation;
use super::expression::{Meaning, member_name};
use super::flow::Question;
use super::generic::Ty;
use super::overload::{Choice, Request};
use super::types::Sort;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

/// An expression, as far as it can be checked without knowing what is expected of it.
pub(super) enum Argument {
    Value(ExprId),
    /// A lambda or a method reference.
    Function(SyntaxNode),
    Call(Box<Prepared>),
}

pub(super) struct Prepared {
    pub(super) choice: Choice,
    pub(super) receiver: Receiver,
}

pub(super) enum Receiver {
    /// There is none, after these steps.
    Static(Vec<StmtId>),
    Object {
        object: ExprId,
        is_virtual: bool,
    },
    New(Creation),
}

/// A method's name and what is passed to it.
pub(super) struct Message<'a> {
    pub(super) name: &'a str,
    pub(super) type_arguments: Vec<Ty>,
    pub(super) arguments: Vec<Argument>,
    pub(super) span: Span,
}

impl Argument {
    pub(super) fn value(&self) -> Option<ExprId> {
        if let Self::Value(value) = *self { Some(value) } else { None }
    }
}

impl<'a> Message<'a> {
    pub(super) fn new(name: &'a str, values: Vec<ExprId>, span: Span) -> Self {
        Self {
            name,
            type_arguments: Vec::new(),
            arguments: values.into_iter().map(Argument::Value).collect(),
            span,
        }
    }

    pub(super) fn to(self, class: ClassId, owner: Ty) -> Request<'a> {
        let Self { name, type_arguments, arguments, span } = self;
        Request { class, owner, name, type_arguments, arguments, span }
    }
}

impl Java {
    /// A `Call` node.
    pub(super) fn call(&mut self, node: &SyntaxNode) -> Argument {
        let (callee, span) = (node.child(0), self.builder.span(node));
        if !matches!(callee.kind(), SyntaxKind::Reference | SyntaxKind::Member) {
            return Argument::Value(
                self.builder.error(self.builder.span(&callee), "this is not a method"),
            );
        }
        let token = member_name(&callee);
        let (name, qualifier) = (token.text(), callee.first_child());
        if token.kind() == SyntaxKind::Keyword {
            return Argument::Value(match qualifier {
                Some(_) if name == "super" => self.unsupported("`super` after an object", span),
                _ => self
                    .builder
                    .error(span, "only the first statement of a constructor can call another"),
            });
        }
        let meaning = qualifier.as_ref().map(|qualifier| self.meaning(qualifier));
        let type_arguments = self.type_arguments(callee.find(SyntaxKind::TypeParameters));
        let message = Message { name, type_arguments, arguments: self.arguments(node), span };
        match meaning.zip(qualifier) {
            None => self.unqualified_call(message),
            Some((Meaning::Class(class), _)) => self.call_in(class, false, message),
            Some((meaning, qualifier)) => {
                let object = self.value(meaning, self.builder.span(&qualifier));
                self.call_on(object, !is_super(&qualifier), message)
            }
        }
    }

    /// The `Arguments` of `node`, if it has any.
    pub(super) fn arguments(&mut self, node: &SyntaxNode) -> Vec<Argument> {
        let nodes = node.find_all(SyntaxKind::Arguments).flat_map(|list| list.children());
        let each = nodes.map(|node| match self.prepare(&node) {
            // Without the erasure of its result, no overload could be chosen around it.
            Argument::Call(call)
                if !matches!(call.choice.result, Ty::Applied(..))
                    || !call.choice.result.has_holes() =>
            {
                Argument::Value(self.finish(Argument::Call(call), None))
            }
            other => other,
        });
        each.collect()
    }

    /// The value of `argument`, which is to be an `expected` if anything.
    pub(super) fn finish(&mut self, argument: Argument, expected: Option<&Ty>) -> ExprId {
        let Prepared { choice, receiver } = match argument {
            Argument::Value(value) => return value,
            Argument::Function(node) => {
                return self.function_value(
                    &node,
                    expected.unwrap_or(&Ty::Unknown),
                    &mut Default::default(),
                );
            }
            Argument::Call(prepared) => *prepared,
        };
        let Choice { method, span, .. } = choice;
        let (values, mut ty) = match self.pass(choice, expected) {
            Ok(passed) => passed,
            Err(spoilt) => return spoilt,
        };
        let result = match receiver {
            Receiver::New(creation) => return self.new_object(creation, method, values, ty, span),
            Receiver::Static(steps) => {
                let result = self.static_call(method, values, span);
                self.after(steps, result, span)
            }
            Receiver::Object { object, is_virtual } => {
                if matches!(
                    (self.sort_of(object), &self.classes[method].name[..]),
                    (Sort::Array(_), "clone" | "like")
                ) {
                    ty = self.ty_of(object);
                }
                self.dispatch(method, [vec![object], values].concat(), is_virtual, span)
            }
        };
        self.narrowed(result, ty)
    }

    /// `object.name(arguments)`
    pub(super) fn call_on(
        &mut self,
        object: ExprId,
        is_virtual: bool,
        message: Message,
    ) -> Argument {
        let (owner, span) = (self.ty_of(object), message.span);
        let mut classes: Vec<ClassId> =
            self.class_bounds(&owner).into_iter().map(|(class, _)| class).collect();
        classes.extend(matches!(self.sort_of(object), Sort::Array(_)).then_some(OBJECT));
        let found =
            classes.iter().copied().find(|&class| !self.overloads(class, message.name).is_empty());
        let class = match found.or(classes.first().copied()) {
            Some(class) if found.is_some() || !self.is_unknown(object) => class,
            _ => return Argument::Value(self.mismatch(object, "an object")),
        };
        if let Some(result) = self.formatting(class, Some(object), &message) {
            return Argument::Value(result);
        }
        let receiver = |java: &mut Self, method: MethodId| {
            if java.classes[method].is_static {
                return Receiver::Static(vec![java.discard(object)]);
            }
            let ty = java.class_type(class);
            let is_other_bound = !java.is_subtype(java.type_of(object), ty);
            let object = if is_other_bound { java.checked_cast(object, ty, span) } else { object };
            Receiver::Object { object, is_virtual }
        };
        self.prepared(message.to(class, owner), receiver)
    }

    /// A call of a method of `class` without an object. If the class `is_around` this code, an
    /// instance method gets its `this`.
    pub(super) fn call_in(
        &mut self,
        class: ClassId,
        is_around: bool,
        message: Message,
    ) -> Argument {
        if let Some(result) =
            self.formatting(class, None, &message).or_else(|| self.intrinsic(class, &message))
        {
            return Argument::Value(result);
        }
        let (owner, Message { name, span, .. }) = (self.own_ty(class), &message);
        let (name, span) = (*name, *span);
        self.prepared(message.to(class, owner), |java, method| {
            let object = match java.classes[method].is_static {
                true => return Receiver::Static(Vec::new()),
                false if is_around => java.enclosing_instance(class, class, span),
                false => java.builder.error(span, format!("`{name}` needs an object")),
            };
            Receiver::Object { object, is_virtual: true }
        })
    }

    /// A call of a static method of the library, which need not be public.
    pub(super) fn library_call(
        &mut self,
        class: &str,
        name: &str,
        values: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        let (class, saw_all) =
            (self.library(class), std::mem::replace(&mut self.context.sees_all, true));
        let call = self.call_in(class, false, Message::new(name, values, span));
        self.context.sees_all = saw_all;
        self.finish(call, None)
    }

    /// `object.name(values)`
    pub(super) fn send(
        &mut self,
        object: ExprId,
        name: &str,
        values: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        let call = self.call_on(object, true, Message::new(name, values, span));
        self.finish(call, None)
    }

    /// The call that `request` asks for, on what `receiver` gives for its method.
    pub(super) fn prepared(
        &mut self,
        request: Request,
        receiver: impl FnOnce(&mut Self, MethodId) -> Receiver,
    ) -> Argument {
        match self.choose(request) {
            Ok(choice) => Argument::Call(Box::new(Prepared {
                receiver: receiver(self, choice.method),
                choice,
            })),
            Err(spoilt) => Argument::Value(spoilt),
        }
    }

    /// Runs just `method`. `operands` have the types of its parameters, apart from the class of the object.
    pub(super) fn direct_call(
        &mut self,
        method: MethodId,
        operands: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        let (class, result) = (self.classes[method].class, self.signature(method).result);
        if let Some(native) = self.native(method, &operands, span) {
            return native;
        } else if !self.classes.is_users(class) {
            return self.ask(Question::Call { method, is_virtual: false }, operands, result, span);
        }
        match self.function_of(method) {
            Some(function) => self.invoke(function, operands, false, span),
            None => self.missing_body(method, result, span),
        }
    }

    pub(super) fn missing_body(&mut self, method: MethodId, ty: TypeId, span: Span) -> ExprId {
        let (class, name) = (self.classes[method].class, &self.classes[method].name);
        let reason = if self.classes.is_users(class) { ", which has no body here" } else { "" };
        self.unsupported_as(&format!("`{}.{name}`{reason}", self.classes[class].name), ty, span)
    }

    fn unqualified_call(&mut self, message: Message) -> Argument {
        let Message { name, span, .. } = message;
        for class in self.classes.enclosing(self.context.class) {
            if !self.overloads(class, name).is_empty() {
                return self.call_in(class, true, message);
            }
        }
        let imported = self.static_imports(name);
        let mut owners = imported.iter().filter(|&&class| !self.overloads(class, name).is_empty());
        Argument::Value(match (owners.next(), owners.next(), &imported[..]) {
            (Some(_), Some(_), _) => {
                self.unsupported(&format!("imports of `{name}` from two classes"), span)
            }
            (Some(&class), ..) | (None, _, &[class]) => return self.call_in(class, false, message),
            _ if name == "old" => {
                self.builder.error(span, "`old` is known only in `@post` and `@invariant`")
            }
            _ => self.undeclared(name, span),
        })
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

    /// Calls `method` on the first of `operands`.
    fn dispatch(
        &mut self,
        mut method: MethodId,
        mut operands: Vec<ExprId>,
        is_virtual: bool,
        span: Span,
    ) -> ExprId {
        if let Some(spoilt) = self.spoilt(&operands) {
            return spoilt;
        }
        let mut steps = Vec::new();
        if !self.is_never_null(operands[0]) {
            steps = self.settle_all(&mut operands);
            self.guard_null(&mut steps, operands[0], span);
        }
        if let (false, Sort::Class(class)) = (is_virtual, self.sort_of(operands[0])) {
            method = self.implementation(class, method);
            self.classes[method].is_called_as_super = true;
        }
        let is_built_in = self.classes.is(self.classes[method].class, "String")
            && !self.classes[method].has_body();
        let result = if is_virtual && self.classes[method].is_virtual() && !is_built_in {
            let ty = self.signature(method).result;
            self.ask(Question::Call { method, is_virtual }, operands, ty, span)
        } else {
            self.direct_call(method, operands, span)
        };
        self.after(steps, result, span)
    }
}

/// Whether `qualifier` is `super` or `C.super`.
pub(super) fn is_super(qualifier: &SyntaxNode) -> bool {
    qualifier.tokens().last().is_some_and(|last| last.text() == "super")
}
