//! `throw` and `try`, as jumps around the state that [`super::unwind`] describes.

use super::Java;
use super::class::{ClassId, OBJECT};
use super::generic::Ty;
use super::place::Place;
use super::types::Sort;
use super::unwind::{Fault, State};
use crate::common::Checker;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;
use rustc_hash::FxHashSet;

impl Java {
    pub(super) fn throw(&mut self, node: &SyntaxNode) -> StmtKind {
        let value = self.expression(&node.child(0));
        self.throw_value(value, self.builder.span(node))
    }

    pub(super) fn throw_value(&mut self, value: ExprId, span: Span) -> StmtKind {
        let throwable = self.library("Throwable");
        let class = if let Sort::Class(class) = self.sort_of(value) { class } else { throwable };
        let ty = self.class_type(throwable);
        let value = self.convert(value, ty);
        if matches!(self.builder.program[value].kind, ExprKind::Unsupported(_)) {
            return StmtKind::Evaluate(value);
        }
        let (mut steps, object) = self.non_null(value, span);
        steps.extend(self.raise(class, object, span));
        StmtKind::Sequence(steps)
    }

    pub(super) fn attempt(&mut self, node: &SyntaxNode) -> StmtKind {
        let span = self.builder.span(node);
        StmtKind::Scope(match node.find(SyntaxKind::Finally) {
            Some(finally) => self.with_finally(
                [span, self.builder.span(&finally)],
                |java| java.with_catches(node, span),
                |java, _| java.statement(&finally.child(0)),
            ),
            None => self.with_catches(node, span),
        })
    }

    /// The block of the `try` at `node`, with the `resources` that are not open yet.
    fn with_resources(&mut self, node: &SyntaxNode, resources: &[SyntaxNode]) -> StmtId {
        let Some((resource, later)) = resources.split_first() else {
            return self.statement(&node.find(SyntaxKind::Block).expect("a `try` has a block"));
        };
        let (span, mut steps) = (self.builder.span(resource), Vec::new());
        self.scoped(|java| {
            let value = match resource.find(SyntaxKind::Declarator) {
                Some(declarator) => {
                    steps.extend(java.local(resource, &declarator));
                    let local = java
                        .local_named(declarator.token().text(), &declarator)
                        .expect("it has been declared");
                    java.read(Place::Local(local), span)
                }
                None => java.expression(resource),
            };
            if !java.sort_of(value).is_reference() {
                let spoilt = java.mismatch(value, "an object");
                return steps
                    .extend([java.builder.evaluate(spoilt), java.with_resources(node, later)]);
            }
            let resource = java.keep(&mut steps, "resource", value);
            let body = |java: &mut Self| vec![java.with_resources(node, later)];
            steps.extend(java.with_finally([span; 2], body, |java, is_pending| {
                java.close(resource, is_pending, span)
            }));
        });
        self.builder.statement(StmtKind::Scope(steps), span)
    }

    /// Closes `resource`. If an exception `is_pending`, any further one is suppressed.
    fn close(&mut self, resource: VariableId, is_pending: ExprId, span: Span) -> StmtId {
        let call = |java: &mut Self| {
            let resource = java.builder.place(resource, span);
            let call = java.send(resource, "close", Vec::new(), span);
            java.discard(call)
        };
        let anything = vec![self.library("Throwable")];
        let (then, otherwise) = (self.tolerating(anything, span, call), Some(call(self)));
        let (close, resource) = (
            self.builder.statement(StmtKind::If { condition: is_pending, then, otherwise }, span),
            self.builder.place(resource, span),
        );
        let exists = self.compare(BinaryOp::NotEqual, resource, 0);
        self.when(exists, vec![close])
    }

    fn with_catches(&mut self, node: &SyntaxNode, span: Span) -> Vec<StmtId> {
        let clauses: Vec<(SyntaxNode, Vec<ClassId>)> = node
            .find_all(SyntaxKind::Catch)
            .map(|clause| (clause.clone(), self.caught_by(&clause)))
            .collect();
        let resources: Vec<SyntaxNode> =
            node.find_all(SyntaxKind::Resources).flat_map(|list| list.children()).collect();
        if clauses.is_empty() {
            return vec![self.with_resources(node, &resources)];
        }
        let caught = clauses.iter().flat_map(|(_, classes)| classes.iter().copied()).collect();
        let (state, end) = (self.exception_state(span), self.builder.label("tried"));
        let mut steps = Vec::new();
        let was_guarded = self.start_guarding(&mut steps, state, span);
        let (body, landing, pass_on) =
            self.in_region(Some(caught), span, |java| java.with_resources(node, &resources));
        let leave = self.builder.statement(StmtKind::Goto(end), span);
        let body = self.builder.statement(StmtKind::Sequence(vec![body, leave]), span);
        self.redirect_exits(&mut steps, body, |java, exit| {
            vec![java.restore(state.is_guarded, was_guarded, span), exit]
        });
        steps.extend([body, landing, self.restore(state.is_guarded, was_guarded, span)]);
        for (clause, classes) in clauses {
            let span = self.builder.span(&clause.child(0));
            let matches = self.ask_caught(classes.clone(), false, span);
            let mut handler = self.scoped(|java| java.handler(&clause, &classes, state));
            handler.push(self.builder.statement(StmtKind::Goto(end), span));
            steps.push(self.when(matches, handler));
        }
        steps.extend([pass_on, self.builder.statement(StmtKind::Label(end), span)]);
        steps
    }

    /// The statement that `body` makes, which may end by an exception of the `caught` classes.
    pub(super) fn tolerating(
        &mut self,
        caught: Vec<ClassId>,
        span: Span,
        body: impl FnOnce(&mut Self) -> StmtId,
    ) -> StmtId {
        if caught.is_empty() {
            return body(self);
        }
        let (state, mut steps) = (self.exception_state(span), Vec::new());
        let was_guarded = self.start_guarding(&mut steps, state, span);
        let (body, landing, pass_on) = self.in_region(Some(caught.clone()), span, body);
        let (is_pending, is_caught) = (self.is_pending(span), self.ask_caught(caught, false, span));
        let is_other = self.not(is_caught);
        let is_other = self.logical(LogicalOp::And, is_pending, is_other);
        steps.extend([
            body,
            landing,
            self.restore(state.is_guarded, was_guarded, span),
            self.when(is_other, vec![pass_on]),
        ]);
        self.builder.statement(StmtKind::Scope(steps), span)
    }

    /// `body` and then `last`, which is told whether an exception is pending. That runs once, and then
    /// takes up the exception or the jump that led to it.
    fn with_finally(
        &mut self,
        [span, last_span]: [Span; 2],
        body: impl FnOnce(&mut Self) -> Vec<StmtId>,
        last: impl FnOnce(&mut Self, ExprId) -> StmtId,
    ) -> Vec<StmtId> {
        let (state, mut steps) = (self.exception_state(span), Vec::new());
        let was_guarded = self.start_guarding(&mut steps, state, span);
        let (body, landing, pass_on) = self.in_region(None, span, |java| {
            let steps = body(java);
            java.builder.statement(StmtKind::Scope(steps), span)
        });
        let (start, counter) = (self.builder.label("finally"), self.integer_type(8, true));
        let none = self.number(0, counter, span);
        let (taken, mut exits) = (self.keep(&mut steps, "exit", none), Vec::new());
        self.redirect_exits(&mut steps, body, |java, exit| {
            exits.push(exit);
            vec![
                java.set_number(taken, exits.len() as i128, span),
                java.builder.statement(StmtKind::Goto(start), span),
            ]
        });
        let span = last_span;
        let start = self.builder.statement(StmtKind::Label(start), span);
        steps.extend([body, landing, start, self.restore(state.is_guarded, was_guarded, span)]);
        let mut resume = Vec::new();
        let [_, _, thrown] = [state.site, state.object, state.thrown].map(|global| {
            let value = self.builder.place(global, span);
            let kept = self.keep(&mut steps, "pending", value);
            resume.push(self.restore(global, kept, span));
            self.builder.place(kept, span)
        });
        resume.push(pass_on);
        let [was_pending, is_pending] =
            [(); 2].map(|()| self.compare(BinaryOp::NotEqual, thrown, 0));
        steps.extend([self.set_number(state.thrown, 0, span), last(self, was_pending)]);
        steps.push(self.when(is_pending, resume));
        for (number, exit) in (1..).zip(exits) {
            let taken = self.builder.place(taken, span);
            let is_taken = self.compare(BinaryOp::Equal, taken, number);
            steps.push(self.when(is_taken, vec![exit]));
        }
        steps
    }

    fn caught_by(&mut self, clause: &SyntaxNode) -> Vec<ClassId> {
        let mut classes = Vec::new();
        for node in clause.child(0).find_all(SyntaxKind::Type) {
            let throwable = self.library("Throwable");
            let (ty, throwable) = (self.named_type(&node), self.class_type(throwable));
            match self.sort(ty) {
                Sort::Class(class) if self.may_be_subtype(ty, throwable) => classes.push(class),
                Sort::Unmodelled => {}
                _ => _ = self.builder.error(self.builder.span(&node), "this is not an exception"),
            }
        }
        classes
    }

    /// The body of a `catch`. A fault gets its object only here, if the body uses that.
    fn handler(&mut self, clause: &SyntaxNode, classes: &[ClassId], state: State) -> Vec<StmtId> {
        let (name, body) =
            (clause.child(0).name().expect("a parameter has a name"), clause.child(1));
        let (span, throwable, mut steps) =
            (self.builder.token_span(&name), self.library("Throwable"), Vec::new());
        let each = classes
            .iter()
            .chain(classes.is_empty().then_some(&throwable))
            .map(|&class| Ty::Plain(self.class_type(class)));
        let each: Vec<Ty> = each.collect();
        let mut caught = self.least_upper_bound(&each);
        // A class that is known by name alone has no known superclass.
        if caught == Ty::Plain(self.class_type(OBJECT)) {
            caught = Ty::Plain(self.class_type(throwable));
        }
        let ty = self.erasure(&caught);
        let variable = self.builder.variable(name.text(), ty, span);
        self.give_ty(variable, caught);
        if body
            .descendants()
            .any(|node| node.kind() == SyntaxKind::Reference && node.text() == name.text())
        {
            self.exceptions.needs_objects = true;
            let (make, object) = (
                self.objects_of_faults(classes, state, span),
                self.builder.place(state.object, span),
            );
            let is_missing = self.compare(BinaryOp::Equal, object, 0);
            let object = Initial::Value(self.retype(object, ty));
            steps.extend([
                self.when(is_missing, make),
                self.builder.statement(StmtKind::Declare(variable, object), span),
            ]);
        }
        self.bind_variable(variable);
        steps.extend([self.set_number(state.thrown, 0, span), self.statement(&body)]);
        steps
    }

    /// The steps that make the object of the pending fault, which is of one of the `caught` classes.
    fn objects_of_faults(&mut self, caught: &[ClassId], state: State, span: Span) -> Vec<StmtId> {
        let mut steps = Vec::new();
        for fault in Fault::ALL {
            let class = self.library(fault.class());
            if caught.iter().any(|&one| self.classes.inherits(class, one)) {
                let message = match fault {
                    Fault::Division => self.string_of("/ by zero", span),
                    _ => self.library_call("String", "ofException", Vec::new(), span),
                };
                let (object, ty) = (
                    self.library_object(fault.class(), vec![message], span),
                    self.builder.program[state.object].ty,
                );
                let (is_it, object) =
                    (self.ask_caught(vec![class], true, span), self.retype(object, ty));
                // No call may find an exception pending.
                let own =
                    vec![self.set_number(state.thrown, 0, span), self.set(state.object, object)];
                steps.push(self.when(is_it, own));
            }
        }
        steps
    }

    /// Notes that a `try` has begun, and gives the variable that holds whether one had before.
    fn start_guarding(&mut self, steps: &mut Vec<StmtId>, state: State, span: Span) -> VariableId {
        let is_guarded = self.builder.place(state.is_guarded, span);
        let was_guarded = self.keep(steps, "was in try", is_guarded);
        steps.push(self.set_number(state.is_guarded, 1, span));
        was_guarded
    }

    fn restore(&mut self, global: VariableId, kept: VariableId, span: Span) -> StmtId {
        let value = self.builder.place(kept, span);
        self.set(global, value)
    }

    /// Puts what `instead` makes of each jump or `return` that leaves `body` in its place. A result
    /// is evaluated first, into a variable whose declaration is added to `steps`.
    fn redirect_exits(
        &mut self,
        steps: &mut Vec<StmtId>,
        body: StmtId,
        mut instead: impl FnMut(&mut Self, StmtId) -> Vec<StmtId>,
    ) {
        let program = &self.builder.program;
        let (mut inside, mut exits) = (FxHashSet::default(), Vec::new());
        for part in program.descendants(Child::Statement(body)) {
            let Child::Statement(statement) = part else { continue };
            match program[statement].kind {
                StmtKind::Label(label) => _ = inside.insert(label),
                StmtKind::Goto(_) | StmtKind::Return(_) => exits.push(statement),
                _ => {}
            }
        }
        let mut result = None;
        for exit in exits {
            let Stmt { mut kind, span } = self.builder.program[exit].clone();
            let mut replacement = Vec::new();
            match kind {
                StmtKind::Goto(label) if inside.contains(&label) => continue,
                StmtKind::Return(Some(value)) if self.spoilt(&[value]).is_some() => continue,
                StmtKind::Return(Some(value)) => {
                    let result = *result.get_or_insert_with(|| {
                        let result =
                            self.builder.hidden_variable("result", self.type_of(value), span);
                        steps.push(
                            self.builder.statement(StmtKind::Declare(result, Initial::Zero), span),
                        );
                        result
                    });
                    replacement.push(self.set(result, value));
                    kind = StmtKind::Return(Some(self.builder.place(result, span)));
                }
                _ => {}
            }
            let moved = self.builder.statement(kind, span);
            replacement.extend(instead(self, moved));
            self.fill(exit, replacement);
        }
    }
}
