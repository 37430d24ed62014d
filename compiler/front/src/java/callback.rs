//! Where the library calls a method that the user may have overridden. The library's own versions
//! have no effect, so a program without such an override pays nothing.

use super::Java;
use super::class::{ClassId, MethodId};
use super::types::Sort;
use crate::common::Checker;
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;

/// What the library asks of an object.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Callback {
    Text,
    /// The library throws if `toString` gives null.
    TextThatIsNotNull,
    Hash,
    FillInStackTrace,
    GetCause,
    InitCause,
    Finalize,
}

/// psqc keeps no causes of exceptions, which `printStackTrace` describes too.
#[derive(Default)]
pub(super) struct Causes {
    /// Whether describing some cause may run the user's code.
    have_effects: bool,
    /// The placeholders at which they are described.
    printed: Vec<StmtId>,
}

impl Callback {
    /// The classes and names of methods, of which the library's version of each calls the next.
    fn chain(self, is_throwable: bool) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Text | Self::TextThatIsNotNull if is_throwable => &[
                ("Object", "toString"),
                ("Throwable", "getLocalizedMessage"),
                ("Throwable", "getMessage"),
            ],
            Self::Text | Self::TextThatIsNotNull => {
                &[("Object", "toString"), ("Object", "hashCode")]
            }
            Self::Hash => &[("Object", "hashCode")],
            Self::Finalize => &[("Object", "finalize")],
            _ if !is_throwable => &[],
            Self::FillInStackTrace => &[("Throwable", "fillInStackTrace")],
            Self::GetCause => &[("Throwable", "getCause")],
            Self::InitCause => &[("Throwable", "initCause")],
        }
    }
}

impl Java {
    /// The steps that evaluate `values` and then turn each into text, which is dropped.
    pub(super) fn describe(&mut self, values: &mut [ExprId], callback: Callback) -> Vec<StmtId> {
        let needed: Vec<usize> =
            (0..values.len()).filter(|&one| self.overrides(values[one], callback)).collect();
        let mut steps = self.hold(values, &needed);
        for position in needed {
            steps.extend(self.call_back(values[position], callback));
        }
        steps
    }

    /// The steps that evaluate `values`. Those at the positions that are `needed` become settled.
    pub(super) fn hold(&mut self, values: &mut [ExprId], needed: &[usize]) -> Vec<StmtId> {
        let mut steps = Vec::new();
        for (position, value) in values.iter_mut().enumerate() {
            if self.sort_of(*value) == Sort::Void {
                self.mismatch(*value, "a value");
            } else if needed.contains(&position) {
                let kept = self.keep(&mut steps, "argument", *value);
                *value = self.builder.place(kept, self.span_of(*value));
            } else {
                steps.push(self.discard(*value));
            }
        }
        steps
    }

    /// Whether `callback` may run the user's code on `value`.
    pub(super) fn overrides(&mut self, value: ExprId, callback: Callback) -> bool {
        matches!(self.sort_of(value), Sort::Class(class) if !self.overriders(class, callback).is_empty())
    }

    /// Runs the user's part of `callback` on the settled `object`, unless that is null.
    pub(super) fn call_back(&mut self, object: ExprId, callback: Callback) -> Vec<StmtId> {
        let (Sort::Class(class), span) = (self.sort_of(object), self.span_of(object)) else {
            return Vec::new();
        };
        let mut steps = Vec::new();
        for (method, instances) in self.overriders(class, callback) {
            let mut applies = self.compare(BinaryOp::NotEqual, object, 0);
            if instances != self.classes[class].instances {
                let tag = self.tag_of(object);
                let is_overriding = self.is_one_of(tag, &instances);
                applies = self.logical(LogicalOp::And, applies, is_overriding);
            }
            let this = self.copy(object);
            let result = self.direct_call(method, vec![this], span);
            let call = match (callback, &self.classes[method].name[..]) {
                (Callback::TextThatIsNotNull, "toString") if self.is_string(result) => {
                    self.non_null(result, span).0
                }
                _ => vec![self.discard(result)],
            };
            steps.push(self.when(applies, call));
        }
        steps
    }

    /// A constructor of the library's exception `class`. `this` is settled, and given if it is an
    /// object of the user's.
    pub(super) fn exception_constructor(
        &mut self,
        class: ClassId,
        this: Option<ExprId>,
        arguments: &mut [ExprId],
        span: Span,
    ) -> Vec<StmtId> {
        let throwable = self.classes.library("Throwable");
        for &argument in &*arguments {
            if let Sort::Class(own) = self.sort_of(argument) {
                let mut described =
                    self.overriders(own, Callback::Text).into_iter().flat_map(|(_, all)| all);
                self.causes.have_effects |=
                    described.any(|instance| self.classes.inherits(instance, throwable));
            }
        }
        let fill = this.map(|this| self.call_back(this, Callback::FillInStackTrace));
        let mut fill = fill.unwrap_or_default();
        match *arguments {
            // `AssertionError(detail)` describes first, and then takes an exception as its cause.
            [detail] if class == self.classes.library("AssertionError") => {
                let mut steps = [self.describe(arguments, Callback::Text), fill].concat();
                if matches!(self.sort_of(detail), Sort::Class(_))
                    && !self.is_string(detail)
                    && this.is_some_and(|this| self.overrides(this, Callback::InitCause))
                {
                    steps.push(self.refusal("an override of `initCause`", span));
                }
                steps
            }
            [cause] if self.overrides(cause, Callback::Text) => {
                let steps = self.hold(arguments, &[0]);
                [steps, fill, self.call_back(arguments[0], Callback::Text)].concat()
            }
            [_, _, _, is_writable] if !fill.is_empty() => {
                let truth = self.builder.bool();
                let is_writable = self.convert(is_writable, truth);
                fill = vec![self.when(is_writable, fill)];
                [self.hold(&mut arguments[..3], &[]), fill].concat()
            }
            _ => [self.hold(arguments, &[]), fill].concat(),
        }
    }

    /// The end of `printStackTrace`.
    pub(super) fn print_causes(&mut self, span: Span) -> ExprId {
        let (placeholder, void) = (self.placeholder(span), self.builder.void());
        self.causes.printed.push(placeholder);
        self.builder.expression(ExprKind::Then(vec![placeholder], None), void, span)
    }

    /// Once all code is checked, reports the overrides whose calls by the library are not modelled.
    pub(super) fn report_lost_callbacks(&mut self) {
        let throwable = self.classes.library("Throwable");
        if self.causes.have_effects || !self.overriders(throwable, Callback::GetCause).is_empty() {
            for placeholder in std::mem::take(&mut self.causes.printed) {
                let name =
                    "`printStackTrace` where `getCause`, or the text of a cause, is overridden";
                let refusal = self.refusal(name, self.builder.program[placeholder].span);
                self.fill(placeholder, vec![refusal]);
            }
        }
        for (method, _) in self.overriders(self.classes.library("Object"), Callback::Finalize) {
            if let Some(function) = self.classes[method].function {
                let message = "psqc assumes that the garbage collector never calls this `finalize`";
                let warning = Diagnostic::warning(self.builder.program[function].span, message);
                self.builder.diagnostics.push(warning);
            }
        }
    }

    /// The first of the user's methods that `callback` comes to, for each class below `class`.
    fn overriders(&mut self, class: ClassId, callback: Callback) -> Vec<(MethodId, Vec<ClassId>)> {
        let mut found: Vec<(MethodId, Vec<ClassId>)> = Vec::new();
        for instance in self.classes[class].instances.clone() {
            let is_throwable = self.classes.inherits(instance, self.classes.library("Throwable"));
            let target = callback.chain(is_throwable).iter().find_map(|&(owner, name)| {
                let method = self.classes[self.classes.library(owner)].methods[name][0];
                Some(self.implementation(instance, method))
                    .filter(|&target| self.classes.is_users(self.classes[target].class))
            });
            let Some(target) = target else { continue };
            match found.iter_mut().find(|(other, _)| *other == target) {
                Some((_, instances)) => instances.push(instance),
                None => found.push((target, vec![instance])),
            }
        }
        found
    }
}
