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
use super::flow::Question;
use cranelift_entity::{PrimaryMap, entity_impl};
use flow::Flow;
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use std::cell::OnceCell;
use std::collections::BTreeSet;

/// The exceptions that Java throws by itself.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    Null,
    Index,
    Size,
    Division,
    Cast,
    Store,
}

impl Fault {
    pub(super) const ALL: [Self; 6] =
        [Self::Null, Self::Index, Self::Size, Self::Division, Self::Cast, Self::Store];

    pub(super) fn class(self) -> &'static str {
        self.description().0
    }

    /// Its class, the check that it fails, and what that says.
    fn description(self) -> (&'static str, CheckKind, &'static str) {
        match self {
            Self::Null => ("NullPointerException", CheckKind::Pointer, "the reference is null"),
            Self::Index => (
                "ArrayIndexOutOfBoundsException",
                CheckKind::Bounds,
                "the index is outside the array",
            ),
            Self::Size => (
                "NegativeArraySizeException",
                CheckKind::Bounds,
                "the length of the array is negative",
            ),
            Self::Division => ("ArithmeticException", CheckKind::DivZero, "the divisor is zero"),
            Self::Cast => {
                ("ClassCastException", CheckKind::Pointer, "the object is of another class")
            }
            Self::Store => (
                "ArrayStoreException",
                CheckKind::Pointer,
                "the array cannot hold an object of this class",
            ),
        }
    }
}

/// The globals that hold an exception on its way.
#[derive(Clone, Copy)]
pub(super) struct State {
    /// The number of its class, or zero if there is none.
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

#[derive(Clone, Copy)]
pub(super) struct SiteId(usize);

#[derive(Default)]
pub(super) struct Exceptions {
    state: Option<State>,
    regions: PrimaryMap<RegionId, Region>,
    sites: Vec<Site>,
    calls: Vec<Call>,
    /// Once all are known, the classes that are thrown. A class and its subclasses lie in a row.
    thrown: OnceCell<Vec<ClassId>>,
    /// Whether any `catch` uses its parameter.
    pub(super) needs_objects: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) function: Option<FunctionId>,
    pub(super) region: Option<RegionId>,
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

impl Exceptions {
    pub(super) fn holds_thrown_object(&self, variable: VariableId) -> bool {
        self.state.is_some_and(|state| state.object == variable)
    }

    pub(super) fn set_classes(&mut self, SiteId(site): SiteId, classes: Vec<ClassId>) {
        self.sites[site].classes = classes;
    }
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
        let (class, kind, message) = fault.description();
        if self.in_specification() {
            let condition = self.not(fails);
            return steps.push(
                self.builder
                    .statement(StmtKind::Check { kind, condition, message: message.into() }, span),
            );
        }
        let class = self.library(class);
        let site = self.site(vec![class], None, kind, message.into(), span);
        steps.push(self.when(fails, vec![site]));
    }

    /// A `throw` of the settled `object`, which is a `class`. What the library throws for a null or
    /// an index fails the same check as the language's own fault.
    pub(super) fn raise(&mut self, class: ClassId, object: ExprId, span: Span) -> [StmtId; 2] {
        let (name, classes) = (&self.classes[class].name, &self.classes);
        let is_like = |fault: &Fault| {
            let own =
                fault.class().trim_start_matches(if name.contains("Index") { "Array" } else { "" });
            self.in_library()
                && !matches!(fault, Fault::Division)
                && classes.descends_from(class, own)
        };
        let kind = Fault::ALL
            .into_iter()
            .find(is_like)
            .map_or(CheckKind::Exception, |fault| fault.description().1);
        let message = match self.in_library() {
            true => format!("nothing catches the `{name}` that this throws"),
            false => format!("nothing catches this `{name}`"),
        };
        let (operands, void) = (vec![self.copy(object)], self.builder.void());
        let classify =
            self.ask(Question::Throw(SiteId(self.exceptions.sites.len())), operands, void, span);
        [self.builder.evaluate(classify), self.site(Vec::new(), Some(object), kind, message, span)]
    }

    /// Whether the pending exception is of one of `classes`, or unless `is_exact` of a subclass.
    pub(super) fn ask_caught(
        &mut self,
        classes: Vec<ClassId>,
        is_exact: bool,
        span: Span,
    ) -> ExprId {
        let truth = self.builder.bool();
        self.ask(Question::Caught { classes, is_exact }, Vec::new(), truth, span)
    }

    /// The answer to that, once all exceptions are known.
    pub(super) fn is_caught(&mut self, caught: &[ClassId], is_exact: bool, span: Span) -> ExprId {
        let fits = |&class: &ClassId| {
            caught.iter().any(|&one| one == class || !is_exact && self.classes.inherits(class, one))
        };
        let classes: Vec<ClassId> = self.thrown_classes().iter().copied().filter(fits).collect();
        let thrown = self.exception_state(span).thrown;
        let thrown = self.builder.place(thrown, span);
        self.is_among(thrown, &classes)
    }

    /// Makes the expression `old` what `new` is, which has no parent.
    pub(super) fn replace(&mut self, old: ExprId, new: ExprId) {
        self.builder.program.expressions[old].kind = self.builder.program[new].kind.clone();
        if let Some(call) = self.exceptions.calls.last_mut().filter(|call| call.expression == new) {
            call.expression = old;
        }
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
        self.context.code.region =
            Some(self.exceptions.regions.push(Region { position, caught, landing, pass_on }));
        let body = body(self);
        self.context.code.region = position.region;
        (body, self.builder.statement(StmtKind::Label(landing), span), pass_on)
    }

    pub(super) fn exception_state(&mut self, span: Span) -> State {
        if let Some(state) = self.exceptions.state {
            return state;
        }
        let throwable = self.library("Throwable");
        let (tag, object) = (self.class_number_type(), self.class_type(throwable));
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
        let flow = self.exception_flow();
        self.thrown_classes();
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

    pub(super) fn position(&self) -> Position {
        Position { function: self.builder.frame.function, region: self.context.code.region }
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

    fn thrown_classes(&self) -> &[ClassId] {
        self.exceptions.thrown.get_or_init(|| {
            let all = self.exceptions.sites.iter().flat_map(|site| &site.classes);
            let mut all = Vec::from_iter(all.copied().collect::<BTreeSet<ClassId>>());
            all.sort_by_cached_key(|&class| {
                Vec::from_iter(self.classes.lineage(class).iter().rev().copied())
            });
            all
        })
    }

    fn class_number(&self, class: ClassId) -> i128 {
        self.thrown_classes().iter().position(|&other| other == class).expect("it is thrown")
            as i128
            + 1
    }

    fn class_number_type(&mut self) -> TypeId {
        self.builder.ty(Type::Integer(IntegerType { bits: 16, signed: false, bytes: 4 }))
    }

    /// Whether the settled `number` is that of one of `classes`.
    fn is_among(&mut self, number: ExprId, classes: &[ClassId]) -> ExprId {
        let mut numbers: Vec<i128> =
            classes.iter().map(|&class| self.class_number(class)).collect();
        numbers.sort_unstable();
        let mut any = None;
        for row in numbers.chunk_by(|low, high| high - low <= 1) {
            let test = match *row {
                [low, .., high] => {
                    let above = self.compare(BinaryOp::GreaterEqual, number, low);
                    let below = self.compare(BinaryOp::LessEqual, number, high);
                    self.logical(LogicalOp::And, above, below)
                }
                _ => self.compare(BinaryOp::Equal, number, row[0]),
            };
            any = Some(any.map_or(test, |any| self.logical(LogicalOp::Or, any, test)));
        }
        any.unwrap_or_else(|| self.truth(false, self.span_of(number)))
    }

    /// Whether the object of `site` is exactly of one of `classes`.
    fn throws_one_of(&mut self, site: &Site, classes: &[ClassId], span: Span) -> ExprId {
        let types: Vec<TypeId> = classes.iter().map(|&class| self.class_type(class)).collect();
        match site.object {
            Some(object) => self.is_one_of(object, &types),
            None => self.truth(!classes.is_empty(), span),
        }
    }

    /// The number of the class that `site` throws.
    fn thrown_tag(&mut self, site: &Site, span: Span) -> ExprId {
        let (ty, mut choice) = (self.class_number_type(), None);
        for &class in &site.classes {
            let own = self.number(self.class_number(class), ty, span);
            choice = Some(choice.map_or(own, |others| {
                let is_it = self.throws_one_of(site, &[class], span);
                self.builder.expression(ExprKind::Conditional(is_it, own, others), ty, span)
            }));
        }
        choice.expect("a site that is handled has a class")
    }

    /// Ends the run for the exception of `site`, which is in `state` if that is given. An
    /// `AssertionError` is a failed assertion.
    fn failure(&mut self, site: &Site, state: Option<State>) -> Vec<StmtId> {
        let span = self.builder.program[site.placeholder].span;
        let kind_of = |java: &Self, class: ClassId| match () {
            _ if java.classes.descends_from(class, "AssertionError") => Some(CheckKind::Assert),
            _ if !java.options.only_runtime_exceptions => Some(site.kind),
            _ => java.classes.descends_from(class, "RuntimeException").then_some(site.kind),
        };
        let mut steps = Vec::new();
        for kind in [CheckKind::Assert, site.kind] {
            let rest: Vec<ClassId> = site
                .classes
                .iter()
                .copied()
                .filter(|&class| kind_of(self, class) != Some(kind))
                .collect();
            if rest.len() < site.classes.len() {
                let condition = match state {
                    Some(state) => {
                        let thrown = self.builder.place(state.thrown, span);
                        self.is_among(thrown, &rest)
                    }
                    None => self.throws_one_of(site, &rest, span),
                };
                steps.push(StmtKind::Check { kind, condition, message: site.message.clone() });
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
        let throwable = self.library("Throwable");
        let function = self.function(throwable, "<uncaught>", void, true, span);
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

    pub(super) fn is_pending(&mut self, span: Span) -> ExprId {
        let thrown = self.exception_state(span).thrown;
        let thrown = self.builder.place(thrown, span);
        self.compare(BinaryOp::NotEqual, thrown, 0)
    }
}
