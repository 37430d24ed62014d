//! Binds each call to the functions that its objects make it run.

use super::Question;
use super::points_to::ObjectId;
use crate::common;
use crate::java::Java;
use crate::java::class::{ClassId, Form, MethodId, OBJECT};
use crate::java::types::Sort;
use ir_specs::ast::*;
use ir_specs::source::Span;
use rustc_hash::FxHashMap;

/// After so many functions for one call of the user's, further calls of a method share one.
const MOST_INSTANCES: usize = 400;

/// A method, with the type of its object where the code depends on that.
pub(super) type Selector = (MethodId, Option<TypeId>);

/// What a call does for some of its objects.
#[derive(Default)]
pub(super) struct Target {
    pub(super) types: Vec<TypeId>,
    /// `None` if the method has no body, or need not run.
    pub(super) function: Option<FunctionId>,
    pub(super) lacks_body: bool,
    /// Those that have come before the function was needed.
    waiting: Vec<ObjectId>,
}

/// The functions that have been made of the library's methods.
#[derive(Default)]
pub(super) struct Instances {
    /// What each was made of, and the function that calls it.
    origins: FxHashMap<FunctionId, (Selector, Option<FunctionId>)>,
    /// By the user's call at which they lie: how many there are, and the latest for each selector.
    counts: FxHashMap<Span, usize>,
    latest: FxHashMap<(Span, Selector), FunctionId>,
}

impl Java {
    pub(super) fn bind_static(&mut self, call: ExprId, method: MethodId) {
        self.flow.answers[&call].targets.entry((method, None)).or_default();
        self.bind_target(call, (method, None), 0);
    }

    /// `object` has come to an operand that decides `query`.
    pub(super) fn bind_for(&mut self, query: ExprId, object: ObjectId) {
        let (asked, ty) = (
            &self.flow.queries[self.flow.answers[&query].query],
            self.flow.pointers.objects[object].ty,
        );
        let (Question::Call { method, is_virtual }, is_discarded) =
            (&asked.question, asked.is_discarded)
        else {
            return self.bind_comparison(query, ty);
        };
        let selector = self.selector_for(*method, *is_virtual, ty);
        let target = self.flow.answers[&query].targets.entry(selector).or_default();
        target.types.extend(Some(ty).filter(|ty| !target.types.contains(ty)));
        target.waiting.push(object);
        if target.function.is_none() {
            let (declared, own) =
                (&self.classes[selector.0], &mut self.flow.pointers.objects[object]);
            let is_marked =
                |mark| !self.classes.is_users(declared.class) && declared.has_modifier(mark);
            if is_marked("@Lazy") && !own.is_read {
                return own.waiting.push(query);
            } else if is_discarded && is_marked("@Effectless") {
                return;
            }
            self.bind_target(query, selector, 1);
        }
        let target = &mut self.flow.answers[&query].targets[&selector];
        let (objects, function) = (std::mem::take(&mut target.waiting), target.function);
        if let Some(this) = function
            .and_then(|function| self.variable_node(self.builder.program[function].parameters[0]))
        {
            objects.into_iter().for_each(|object| self.flow.pointers.put(object, this));
        }
    }

    /// Two boxes may be one object of a cache. An object of type `ty` has come to one side.
    fn bind_comparison(&mut self, query: ExprId, ty: TypeId) {
        let answer = &self.flow.answers[&query];
        let is_on = |&side| self.flow.pointers.types_in(side).contains(&ty);
        if answer.targets.is_empty()
            && matches!(self.sort(ty), Sort::Class(class) if self.is_box(class))
            && answer.operands.iter().all(is_on)
        {
            self.bind_static(query, self.classes[OBJECT].methods["areSame"][0]);
        }
    }

    /// What a call of `method` runs on an object of type `ty`.
    fn selector_for(&mut self, method: MethodId, is_virtual: bool, ty: TypeId) -> Selector {
        let Sort::Class(class) = self.sort(ty) else {
            let arrays = self.library("Array");
            return match self.classes[arrays].methods.get(&self.classes[method].name) {
                Some(own) => (own[0], Some(ty)),
                None => (method, self.classes[method].has_modifier("native").then_some(ty)),
            };
        };
        let method = if is_virtual { self.implementation(class, method) } else { method };
        let is_lambda = matches!(self.classes[class].form, Form::Lambda(_))
            && self.classes[method].is_abstract();
        let is_per_class =
            is_lambda || self.classes[method].class == OBJECT && !self.classes[method].has_body();
        (method, is_per_class.then_some(ty))
    }

    /// Gives the target of `call` its function, and passes that the operands from `first` on.
    fn bind_target(&mut self, call: ExprId, selector: Selector, first: usize) {
        let (answer, span) = (&self.flow.answers[&call], self.span_of(call));
        let (operands, result) = (answer.operands.clone(), answer.result);
        let function =
            self.function_for(selector, self.flow.queries[answer.query].position.function, span);
        let target = &mut self.flow.answers[&call].targets[&selector];
        (target.function, target.lacks_body) = (function, function.is_none());
        let Some(function) = function else { return };
        self.flow.reached.insert(function);
        for (from, parameter) in
            operands.into_iter().zip(self.builder.program[function].parameters.clone()).skip(first)
        {
            let into = self.variable_node(parameter);
            self.flow.pointers.connect(from, into);
        }
        let own = self.result_node(function);
        self.flow.pointers.connect(own, result);
    }

    fn function_for(
        &mut self,
        selector: Selector,
        caller: Option<FunctionId>,
        span: Span,
    ) -> Option<FunctionId> {
        let (method, ty) = selector;
        let class = self.classes[method].class;
        match ty.map(|ty| (ty, self.sort(ty))) {
            Some((_, Sort::Class(own)))
                if let (Form::Lambda(function), true) =
                    (self.classes[own].form, class != OBJECT) =>
            {
                Some(function)
            }
            Some((ty, _)) if class == OBJECT => self.native_of_object(method, ty, span),
            _ if self.classes.is_users(class) => self.function_of(method),
            _ => self.classes[method].has_body().then(|| self.instance(selector, caller, span)),
        }
    }

    /// A function for a method of the library. It is new, so that the objects of one call do not
    /// seem to come to another, unless it has none or the library seems to recur.
    fn instance(
        &mut self,
        selector: Selector,
        caller: Option<FunctionId>,
        span: Span,
    ) -> FunctionId {
        let (method, ty) = selector;
        let has_no_objects = ty.is_none() && self.classes[method].is_static && {
            let signature = self.signature(method);
            signature
                .parameters
                .iter()
                .chain([&signature.result])
                .all(|&ty| !self.sort(ty).is_reference())
        };
        let Instances { origins, counts, latest } = &mut self.flow.instances;
        let callers = std::iter::successors(caller, |function| origins.get(function)?.1);
        let alike: Vec<FunctionId> = callers
            .filter(|one| origins.get(one).is_some_and(|(own, _)| *own == selector))
            .collect();
        let count = counts.entry(span).or_default();
        match latest.get(&(span, selector)) {
            _ if alike.len() > 2 => return alike[0],
            Some(&shared) if has_no_objects || *count >= MOST_INSTANCES => return shared,
            _ => *count += 1,
        }
        let function = self.instantiate(method, ty.map(|ty| self.element_type(ty)), span);
        self.flow.instances.origins.insert(function, (selector, caller));
        self.flow.instances.latest.insert((span, selector), function);
        function
    }

    /// `getClass`, or the copy that `clone` makes, for objects of type `ty`.
    fn native_of_object(&mut self, method: MethodId, ty: TypeId, span: Span) -> Option<FunctionId> {
        let name = self.classes[method].name.clone();
        let class = if let Sort::Class(class) = self.sort(ty) { Some(class) } else { None };
        // The JDK has other classes behind its interfaces.
        let is_as_in_the_jdk = |class: ClassId| {
            self.classes.is_users(class) || self.classes[class].has_modifier("public")
        };
        if !matches!(&name[..], "getClass" | "copy") || !class.is_none_or(is_as_in_the_jdk) {
            return None;
        }
        let result = self.signature(method).result;
        let function = self.function(OBJECT, &format!("<{name}>"), result, true, span);
        let this = self.parameter(function, "this", ty, span);
        self.builder.program.variables[this].is_hidden = true;
        self.within(OBJECT, span, |java| {
            common::statement::function_body(java, function, span, |java| {
                let value = match class.filter(|_| name == "copy") {
                    Some(class) => java.shallow_copy(this, class, span),
                    None => java.class_literal(ty, span),
                };
                let value = java.retype(value, result);
                vec![java.builder.statement(StmtKind::Return(Some(value)), span)]
            })
        });
        Some(function)
    }

    fn shallow_copy(&mut self, original: VariableId, class: ClassId, span: Span) -> ExprId {
        let mut steps = Vec::new();
        let copy = self.blank_object(&mut steps, class, span);
        for field in self.classes.instance_fields(class) {
            if self.classes[field].class != OBJECT {
                let original = self.builder.place(original, span);
                let value = self.field_place(original, field, span);
                steps.push(self.store_field(copy, field, value));
            }
        }
        self.after(steps, copy, span)
    }
}
