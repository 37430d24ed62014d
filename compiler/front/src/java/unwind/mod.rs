//! Where exceptions go.
//!
//! Each place that throws starts as a placeholder. Once the whole call graph is known, one that no
//! `catch` or `finally` can lie around becomes a failed check, and costs nothing more. Any other
//! notes its exception in the [`State`] and jumps to the handler, or returns; only the calls that
//! it can come out of test for it. An exception that leaves the last `try` fails the check of the
//! place that threw it.

mod flow;

use super::Java;
use super::class::ClassId;
use cranelift_entity::{PrimaryMap, entity_impl};
use flow::Flow;
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use std::collections::BTreeSet;

/// The exceptions that Java throws by itself.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    Null,
    Index,
    Size,
    Division,
    Cast,
}

/// The globals that hold an exception on its way.
#[derive(Clone, Copy)]
pub(super) struct State {
    /// The tag of its class, or zero if there is none.
    pub(super) thrown: VariableId,
    /// Null until the exception needs an object.
    pub(super) object: VariableId,
    /// The number of the place that threw it.
    pub(super) site: VariableId,
    /// Whether the run is inside any `try`.
    pub(super) is_guarded: VariableId,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct RegionId(u32);
entity_impl!(RegionId);

#[derive(Default)]
pub(super) struct Exceptions {
    state: Option<State>,
    regions: PrimaryMap<RegionId, Region>,
    sites: Vec<Site>,
    calls: Vec<Call>,
    /// Whether any `catch` uses its parameter.
    pub(super) needs_objects: bool,
}

#[derive(Clone, Copy)]
struct Position {
    function: Option<FunctionId>,
    region: Option<RegionId>,
}

/// The code that some `catch` clauses, or one `finally`, lie around.
struct Region {
    position: Position,
    /// `None` for a `finally`.
    caught: Option<Vec<ClassId>>,
    landing: LabelId,
    /// The placeholder that sends on what the handler leaves.
    pass_on: StmtId,
}

/// A place that throws.
struct Site {
    position: Position,
    placeholder: StmtId,
    /// Those that the exception can have.
    classes: Vec<ClassId>,
    /// Settled.
    object: Option<ExprId>,
    kind: CheckKind,
    message: String,
}

struct Call {
    position: Position,
    expression: ExprId,
    callee: FunctionId,
    /// Whether it stands in a specification or initialises a class, so that nothing may come out.
    is_sealed: bool,
}

impl Java {
    /// Adds the step that throws `fault` if `fails`. In a specification it is a mere check.
    pub(super) fn guard(
        &mut self,
        steps: &mut Vec<StmtId>,
        fails: ExprId,
        fault: Fault,
        span: Span,
    ) {
        let (class, kind, message) = match fault {
            Fault::Null => ("NullPointerException", CheckKind::Pointer, "the reference is null"),
            Fault::Index => (
                "ArrayIndexOutOfBoundsException",
                CheckKind::Bounds,
                "the index is outside the array",
            ),
            Fault::Size => (
                "NegativeArraySizeException",
                CheckKind::Bounds,
                "the length of the array is negative",
            ),
            Fault::Division => ("ArithmeticException", CheckKind::DivZero, "the divisor is zero"),
            Fault::Cast => {
                ("ClassCastException", CheckKind::Pointer, "the object is of another class")
            }
        };
        if self.in_specification() {
            let condition = self.not(fails);
            return steps.push(
                self.builder
                    .statement(StmtKind::Check { kind, condition, message: message.into() }, span),
            );
        }
        let site = self.site(vec![self.classes.library(class)], None, kind, message.into(), span);
        steps.push(self.when(fails, vec![site]));
    }

    /// The user's `throw` of a `class`, which is exactly one of `classes`.
    pub(super) fn raise(
        &mut self,
        class: ClassId,
        classes: Vec<ClassId>,
        object: Option<ExprId>,
        span: Span,
    ) -> StmtId {
        let message = format!("nothing catches this `{}`", self.classes[class].name);
        self.site(classes, object, CheckKind::Exception, message, span)
    }

    /// The library's `throw` of a new `class`.
    pub(super) fn raise_in_library(
        &mut self,
        class: ClassId,
        message: String,
        span: Span,
    ) -> StmtId {
        self.site(vec![class], None, CheckKind::Exception, message, span)
    }

    /// Any call. An operand that is an object becomes one of its parameter's class.
    pub(super) fn invoke(
        &mut self,
        callee: FunctionId,
        operands: Vec<ExprId>,
        is_sealed: bool,
        span: Span,
    ) -> ExprId {
        let Function { parameters, result, .. } = self.builder.program[callee].clone();
        let arguments = operands.into_iter().zip(parameters);
        let arguments = arguments
            .map(|(value, parameter)| self.builder.cast(value, self.builder.program[parameter].ty));
        let kind = ExprKind::Call(Callee::Function(callee), arguments.collect());
        let expression = self.builder.expression(kind, result, span);
        let (position, is_sealed) = (self.position(), is_sealed || self.in_specification());
        self.exceptions.calls.push(Call { position, expression, callee, is_sealed });
        expression
    }

    /// Checks `body` under a handler. Gives it, the label where its exceptions land, and the
    /// statement that sends on those which are still pending.
    pub(super) fn in_region(
        &mut self,
        caught: Option<Vec<ClassId>>,
        span: Span,
        body: impl FnOnce(&mut Self) -> StmtId,
    ) -> (StmtId, StmtId, StmtId) {
        let (position, landing, pass_on) =
            (self.position(), self.builder.label("catch"), self.placeholder(span));
        self.context.region =
            Some(self.exceptions.regions.push(Region { position, caught, landing, pass_on }));
        let body = body(self);
        self.context.region = position.region;
        (body, self.builder.statement(StmtKind::Label(landing), span), pass_on)
    }

    pub(super) fn exception_state(&mut self, span: Span) -> State {
        if let Some(state) = self.exceptions.state {
            return state;
        }
        let (tag, object) = (self.tag_type(), self.class_type(self.classes.library("Throwable")));
        let (site, truth) = (
            self.builder.ty(Type::Integer(IntegerType { bits: 32, signed: false, bytes: 4 })),
            self.builder.bool(),
        );
        let state = State {
            thrown: self.hidden_global("thrown", tag, span),
            object: self.hidden_global("exception", object, span),
            site: self.hidden_global("thrown at", site, span),
            is_guarded: self.hidden_global("is in try", truth, span),
        };
        *self.exceptions.state.insert(state)
    }

    /// Fills in every placeholder, and adds the tests after calls.
    pub(super) fn route_exceptions(&mut self) {
        let flow = self.flow();
        let (mut reports, mut leaving) = (Vec::new(), BTreeSet::new());
        for (number, site) in std::mem::take(&mut self.exceptions.sites).iter().enumerate() {
            let steps = match flow.handled.contains(&number) {
                true => self.handled_throw(site, number, &flow, &mut reports, &mut leaving),
                false => self.failure(site, None),
            };
            self.fill(site.placeholder, steps);
        }
        for &call in &flow.throwing {
            self.test_after(call, &mut leaving);
        }
        let report = self.reporting_function(reports);
        for region in self.exceptions.regions.keys().filter(|region| flow.passed.contains(region)) {
            let Region { position, pass_on, .. } = self.exceptions.regions[region];
            let span = self.builder.program[pass_on].span;
            let (callee, void) =
                (Callee::Function(report.expect("an exception gets past")), self.builder.void());
            let report = self.builder.expression(ExprKind::Call(callee, Vec::new()), void, span);
            let report = vec![self.builder.evaluate(report)];
            let steps = self.leave(position, Some(report), &mut leaving, span);
            self.fill(pass_on, steps);
        }
        for function in leaving {
            self.excuse_postconditions(function);
        }
    }

    fn position(&self) -> Position {
        Position { function: self.builder.frame.function, region: self.context.region }
    }

    fn site(
        &mut self,
        classes: Vec<ClassId>,
        object: Option<ExprId>,
        kind: CheckKind,
        message: String,
        span: Span,
    ) -> StmtId {
        let (position, placeholder) = (self.position(), self.placeholder(span));
        self.exceptions.sites.push(Site { position, placeholder, classes, object, kind, message });
        placeholder
    }

    /// The steps of a site whose exception may meet a handler.
    fn handled_throw(
        &mut self,
        site: &Site,
        number: usize,
        flow: &Flow,
        reports: &mut Vec<StmtId>,
        leaving: &mut BTreeSet<FunctionId>,
    ) -> Vec<StmtId> {
        let span = self.builder.program[site.placeholder].span;
        let state = self.exception_state(span);
        let tag = self.thrown_tag(site, span);
        let mut steps = vec![self.set(state.thrown, tag)];
        if self.exceptions.needs_objects {
            let ty = self.builder.program[state.object].ty;
            let object = site
                .object
                .map(|object| self.copy(object))
                .unwrap_or_else(|| self.number(0, ty, span));
            let object = self.retype(object, ty);
            steps.push(self.set(state.object, object));
        }
        if site.classes.iter().any(|class| flow.passing.contains(class)) {
            steps.push(self.set_number(state.site, number as i128, span));
            let thrown_at = self.builder.place(state.site, span);
            let (is_here, failure) = (
                self.compare(BinaryOp::Equal, thrown_at, number as i128),
                self.failure(site, Some(state)),
            );
            reports.push(self.when(is_here, failure));
        }
        let failure = site.position.region.is_none().then(|| self.failure(site, Some(state)));
        steps.extend(self.leave(site.position, failure, leaving, span));
        steps
    }

    fn thrown_tag(&mut self, site: &Site, span: Span) -> ExprId {
        match (&site.classes[..], site.object) {
            ([_, _, ..] | [], Some(object)) => self.tag_of(object),
            (classes, _) => {
                let ty = self.tag_type();
                self.number(self.classes[classes[0]].tag.into(), ty, span)
            }
        }
    }

    /// Ends the run for the exception of `site`, which is in `state` if that is given. An
    /// `AssertionError` is a failed assertion.
    fn failure(&mut self, site: &Site, state: Option<State>) -> Vec<StmtId> {
        let span = self.builder.program[site.placeholder].span;
        let assertion = self.classes.library("AssertionError");
        let (assertions, others): (Vec<ClassId>, Vec<ClassId>) =
            site.classes.iter().partition(|&&class| self.classes.inherits(class, assertion));
        let mut steps = Vec::new();
        for (kind, own, rest) in
            [(CheckKind::Assert, &assertions, &others), (site.kind, &others, &assertions)]
        {
            if !own.is_empty() {
                let tag = match state {
                    Some(state) => self.builder.place(state.thrown, span),
                    None if rest.is_empty() => self.truth(false, span),
                    None => self.thrown_tag(site, span),
                };
                let (condition, message) = (self.is_one_of(tag, rest), site.message.clone());
                steps.push(StmtKind::Check { kind, condition, message });
            }
        }
        steps.push(StmtKind::Halt);
        steps.into_iter().map(|kind| self.builder.statement(kind, span)).collect()
    }

    /// Sends a pending exception on from `position`. `uncaught` runs if no `try` is left.
    fn leave(
        &mut self,
        position: Position,
        uncaught: Option<Vec<StmtId>>,
        leaving: &mut BTreeSet<FunctionId>,
        span: Span,
    ) -> Vec<StmtId> {
        if let Some(region) = position.region {
            return vec![
                self.builder
                    .statement(StmtKind::Goto(self.exceptions.regions[region].landing), span),
            ];
        }
        let function = position.function.expect("only a function has a handler around it");
        leaving.insert(function);
        let mut steps = Vec::new();
        if let Some(uncaught) = uncaught {
            let is_guarded = self.exception_state(span).is_guarded;
            let is_guarded = self.builder.place(is_guarded, span);
            let is_last = self.not(is_guarded);
            steps.push(self.when(is_last, uncaught));
        }
        let ty = self.builder.program[function].result;
        let value = match self.builder.program[ty].clone() {
            Type::Void => None,
            Type::Unmodelled { name, .. } => {
                Some(self.builder.expression(ExprKind::Unsupported(name), ty, span))
            }
            _ => Some(self.number(0, ty, span)),
        };
        steps.push(self.builder.statement(StmtKind::Return(value), span));
        steps
    }

    fn test_after(&mut self, call: usize, leaving: &mut BTreeSet<FunctionId>) {
        let Call { position, expression, is_sealed, .. } = self.exceptions.calls[call];
        let Expr { kind, ty, span } = self.builder.program[expression].clone();
        let (call, mut steps) = (self.builder.expression(kind, ty, span), Vec::new());
        let result = if self.builder.program[ty] == Type::Void {
            steps.push(self.builder.evaluate(call));
            None
        } else {
            let result = self.keep(&mut steps, "result", call);
            self.builder.program.variables[result].owner = position.function;
            Some(self.builder.place(result, span))
        };
        let onward = if is_sealed {
            let name = "an exception out of a class initialiser or a specification, inside `try`";
            vec![self.refusal(name, span)]
        } else {
            self.leave(position, None, leaving, span)
        };
        let is_pending = self.is_pending(span);
        steps.push(self.when(is_pending, onward));
        self.builder.program.expressions[expression].kind = ExprKind::Then(steps, result);
    }

    fn reporting_function(&mut self, reports: Vec<StmtId>) -> Option<FunctionId> {
        let (span, void) = (self.builder.program[*reports.first()?].span, self.builder.void());
        let function =
            self.function(self.classes.library("Throwable"), "<uncaught>", void, true, span);
        self.builder.program.functions[function].body =
            Some(self.builder.statement(StmtKind::Scope(reports), span));
        Some(function)
    }

    /// A method that ends by an exception owes only JML's invariants and `signals`.
    fn excuse_postconditions(&mut self, function: FunctionId) {
        for position in 0..self.builder.program[function].postconditions.len() {
            let clause = self.builder.program[function].postconditions[position];
            if self.builder.annotations.is_unconditional(clause) {
                continue;
            }
            let is_pending = self.is_pending(self.span_of(clause));
            let excused = self.logical(LogicalOp::Or, is_pending, clause);
            self.builder.program.functions[function].postconditions[position] = excused;
        }
    }

    fn is_pending(&mut self, span: Span) -> ExprId {
        let thrown = self.exception_state(span).thrown;
        let thrown = self.builder.place(thrown, span);
        self.compare(BinaryOp::NotEqual, thrown, 0)
    }
}
