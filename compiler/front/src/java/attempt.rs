//! `throw` and `try`, as jumps around the state that [`super::unwind`] describes.

use super::Java;
use super::class::ClassId;
use super::types::{Fit, Sort};
use super::unwind::State;
use crate::common::Checker;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;
use rustc_hash::FxHashSet;

impl Java {
    pub(super) fn throw(&mut self, node: &SyntaxNode) -> StmtKind {
        let (value, span) = (self.expression(&node.child(0)), self.builder.span(node));
        let ty = self.class_type(self.classes.library("Throwable"));
        let class = match self.sort_of(value) {
            Sort::Class(class) if self.fit(self.type_of(value), ty) == Fit::Yes => class,
            Sort::Null => self.classes.library("Throwable"),
            _ => return StmtKind::Evaluate(self.convert(value, ty)),
        };
        let is_new = node.child(0).kind() == SyntaxKind::New;
        if is_new && !self.classes.is_users(class) {
            let steps = vec![self.discard(value), self.raise(class, vec![class], None, span)];
            return StmtKind::Sequence(steps);
        }
        let value = if self.sort_of(value) == Sort::Null { self.retype(value, ty) } else { value };
        let (mut steps, object) = self.non_null(value, span);
        let classes = if is_new { vec![class] } else { self.classes[class].instances.clone() };
        steps.push(self.raise(class, classes, Some(object), span));
        StmtKind::Sequence(steps)
    }

    pub(super) fn attempt(&mut self, node: &SyntaxNode) -> StmtKind {
        let span = self.builder.span(node);
        if let Some(resources) = node.find(SyntaxKind::Resources) {
            return StmtKind::Evaluate(
                self.unsupported("`try` with resources", self.builder.span(&resources)),
            );
        }
        StmtKind::Scope(match node.find(SyntaxKind::Finally) {
            Some(finally) => self.with_finally(node, &finally, span),
            None => self.with_catches(node, span),
        })
    }

    fn with_catches(&mut self, node: &SyntaxNode, span: Span) -> Vec<StmtId> {
        let clauses: Vec<(SyntaxNode, Vec<ClassId>)> = node
            .find_all(SyntaxKind::Catch)
            .map(|clause| (clause.clone(), self.caught_by(&clause)))
            .collect();
        if clauses.is_empty() {
            return vec![self.statement(&node.child(0))];
        }
        let caught = clauses.iter().flat_map(|(_, classes)| classes.iter().copied()).collect();
        let (state, end) = (self.exception_state(span), self.builder.label("tried"));
        let mut steps = Vec::new();
        let was_guarded = self.start_guarding(&mut steps, state, span);
        let (body, landing, pass_on) =
            self.in_region(Some(caught), span, |java| java.statement(&node.child(0)));
        let leave = self.builder.statement(StmtKind::Goto(end), span);
        let body = self.builder.statement(StmtKind::Sequence(vec![body, leave]), span);
        self.redirect_exits(&mut steps, body, |java, exit| {
            vec![java.restore(state.is_guarded, was_guarded, span), exit]
        });
        steps.extend([body, landing, self.restore(state.is_guarded, was_guarded, span)]);
        for (clause, classes) in clauses {
            let span = self.builder.span(&clause.child(0));
            let instances: Vec<ClassId> =
                classes.iter().flat_map(|&class| self.classes[class].instances.clone()).collect();
            let thrown = self.builder.place(state.thrown, span);
            let matches = self.is_one_of(thrown, &instances);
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
        let (thrown, mut others) = (
            self.builder.place(state.thrown, span),
            self.classes[self.classes.library("Throwable")].instances.clone(),
        );
        others.retain(|&other| !caught.iter().any(|&class| self.classes.inherits(other, class)));
        let (body, landing, pass_on) = self.in_region(Some(caught), span, body);
        let is_other = self.is_one_of(thrown, &others);
        steps.extend([
            body,
            landing,
            self.restore(state.is_guarded, was_guarded, span),
            self.when(is_other, vec![pass_on]),
        ]);
        self.builder.statement(StmtKind::Scope(steps), span)
    }

    /// The block runs once, and then takes up the exception or the jump that led to it.
    fn with_finally(&mut self, node: &SyntaxNode, finally: &SyntaxNode, span: Span) -> Vec<StmtId> {
        let (state, mut steps) = (self.exception_state(span), Vec::new());
        let was_guarded = self.start_guarding(&mut steps, state, span);
        let (body, landing, pass_on) = self.in_region(None, span, |java| {
            let steps = java.with_catches(node, span);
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
        let span = self.builder.span(finally);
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
        steps.extend([self.set_number(state.thrown, 0, span), self.statement(&finally.child(0))]);
        let is_pending = self.compare(BinaryOp::NotEqual, thrown, 0);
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
            let (ty, throwable) =
                (self.named_type(&node), self.class_type(self.classes.library("Throwable")));
            match self.sort(ty) {
                Sort::Class(class) if self.fit(ty, throwable) != Fit::No => classes.push(class),
                Sort::Unmodelled => {}
                _ => _ = self.builder.error(self.builder.span(&node), "this is not an exception"),
            }
        }
        classes
    }

    /// The body of a `catch`. An exception gets its object only here, if the body uses that.
    fn handler(&mut self, clause: &SyntaxNode, classes: &[ClassId], state: State) -> Vec<StmtId> {
        let (name, body) =
            (clause.child(0).name().expect("a parameter has a name"), clause.child(1));
        let (span, throwable) = (self.builder.token_span(&name), self.classes.library("Throwable"));
        let class = if classes.is_empty() { throwable } else { self.common_ancestor(classes) };
        let (ty, mut steps) = (self.class_type(class), Vec::new());
        let variable = self.builder.variable(name.text(), ty, span);
        if body
            .descendants()
            .any(|node| node.kind() == SyntaxKind::Reference && node.text() == name.text())
        {
            self.exceptions.needs_objects = true;
            let (mut make, object) = (Vec::new(), self.builder.place(state.object, span));
            let (made, tag) = (
                self.blank_object(&mut make, throwable, span),
                self.builder.place(state.thrown, span),
            );
            make.extend([self.store_tag(made, throwable, tag), self.set(state.object, made)]);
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
