//! Statements, and the scopes that they enter and leave.

use super::Translator;
use ir_specs::ast::{self, Case, Initial, LabelId, StmtId, StmtKind};
use ir_specs::mir::*;
use ir_specs::origin::{Check, CheckKind, Event};

impl Translator<'_> {
    pub(super) fn statement(&mut self, statement: StmtId) {
        use StmtKind::{Assume, Check, Ensure, Require, Summary};
        self.at(self.ast[statement].span, |this| match this.ast[statement].kind {
            Assume(_) | Check { .. } | Require(_) | Ensure(_) | Summary(_) => {
                this.specifying(|this| this.statement_here(statement))
            }
            _ => this.statement_here(statement),
        });
    }

    pub(super) fn specifying(&mut self, write: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.frame.is_specifying, true);
        write(self);
        self.frame.is_specifying = outer;
    }

    fn statement_here(&mut self, statement: StmtId) {
        match self.ast[statement].kind {
            StmtKind::Declare(variable, initial) => self.declare(variable, initial),
            StmtKind::Evaluate(expression) => self.discard(expression),
            StmtKind::Sequence(ref parts) => parts.iter().for_each(|&part| self.statement(part)),
            StmtKind::Scope(ref parts) => {
                let (living, roots) = (self.frame.living.len(), self.frame.roots.len());
                if self.frame.body.and_then(|function| self.ast[function].body) != Some(statement) {
                    self.begin_hoisted(self.frame.outline.position(statement));
                }
                parts.iter().for_each(|&part| self.statement(part));
                self.end_lives(living, None);
                self.frame.living.truncate(living);
                self.frame.roots.truncate(roots);
            }
            StmtKind::If { condition, then, otherwise } => {
                self.out.span = self.ast[condition].span;
                let condition = self.condition(condition);
                let then = self.block(|this| this.statement(then)).0;
                let otherwise = self.block(|this| otherwise.map(|arm| this.statement(arm))).0;
                self.out.emit(Kind::If { condition, then, otherwise });
            }
            StmtKind::Loop(ref repeat) => self.repetition(repeat),
            StmtKind::Switch { value, ref cases, default } => {
                self.out.span = self.ast[value].span;
                let (mut value, from) = (self.exact(value), self.frame.outline.position(statement));
                self.out.settle([&mut value]);
                for &Case { low, high, label } in cases {
                    let mir = &mut self.out.mir;
                    let matches = if low == high {
                        mir.with_constant(BinaryOp::Equal, value, low)
                    } else {
                        mir.is_between(low, value, high)
                    };
                    self.when(matches, |this| this.jump(from, label));
                }
                self.jump(from, default);
            }
            StmtKind::Label(label) => {
                let label = self.label(label);
                self.out.emit(Kind::Label(label));
            }
            StmtKind::Goto(label) => self.jump(self.frame.outline.position(statement), label),
            StmtKind::Return(value) => self.give_back(value),
            StmtKind::Assume(condition) => {
                let condition = self.condition(condition);
                self.out.emit(Kind::Assume(condition));
            }
            StmtKind::Check { kind, condition, ref message } if self.out.is_on(kind) => {
                let holds = self.condition(condition);
                let (event, span) = (Event::Failure(kind), self.out.span);
                let check = Check { event, span, message: message.clone() }.into();
                self.out.emit(Kind::Check { check, holds, is_written: true });
            }
            StmtKind::Check { condition, .. } => self.discard(condition),
            StmtKind::Require(clause) => self.clause_here(ClauseKind::Requires, clause),
            StmtKind::Ensure(clause) => self.clause(ClauseKind::Ensures, clause),
            StmtKind::Snapshot(snapshot) => self.take_snapshot(snapshot),
            StmtKind::Summary(effects) => self.summary(effects),
            StmtKind::Assigns(ref frame) => self.confined(statement, frame),
            StmtKind::Halt => {
                self.find_leaks(false);
                self.out.emit(Kind::Halt);
            }
        }
    }

    fn repetition(&mut self, repeat: &ast::Loop) {
        let done = self.out.label("done");
        let mut truth = repeat.condition.map_or(Some(true), |_| None);
        let mut test = |this: &mut Self| {
            let Some(condition) = repeat.condition else { return };
            this.at(this.ast[condition].span, |this| {
                let start = this.out.clock;
                let condition = this.condition(condition);
                let value = this.out.mir.fold(condition, None).filter(|_| this.out.clock == start);
                truth = value.map(|value| value != 0);
                // A trace tells whether the branch's condition held, so it must be the user's.
                let otherwise = vec![Kind::Goto(done).at(this.out.span)];
                this.out.emit(Kind::If { condition, then: Vec::new(), otherwise });
            });
        };
        let search = self.block(|this| this.find_leaks(true)).0;
        let (mut body, ()) = self.block(|this| {
            for &invariant in &repeat.invariants {
                this.specifying(|this| this.clause(ClauseKind::Invariant, invariant));
            }
            if repeat.tests_first {
                test(this);
            }
            this.statement(repeat.body);
            repeat.step.into_iter().for_each(|step| this.statement(step));
            if !repeat.tests_first {
                test(this);
            }
        });
        match truth {
            Some(false) if !repeat.tests_first => {
                body.pop();
                return self.out.body.extend(body);
            }
            // A run that stays in the program's main loop never comes to the search at its end.
            Some(true) => drop(body.splice(..0, search)),
            _ if self.settings.refinement.finds_leaks_in_loops => drop(body.splice(..0, search)),
            _ => {}
        }
        self.out.emit(Kind::Loop(body));
        self.out.emit(Kind::Label(done));
    }

    /// Ends the lives that the jump leaves, and starts those that it enters.
    fn jump(&mut self, from: u32, label: LabelId) {
        let to = self.frame.outline.label_position(label);
        let (living, roots) = (self.frame.living.len(), self.frame.roots.len());
        if to < from && self.settings.refinement.finds_leaks_in_loops {
            self.find_leaks(true);
        }
        self.end_lives(0, Some(to));
        let around = self.frame.hoisted.range(..=to).filter(|(_, own)| to < own[0].0);
        let entered = around.filter(|&(&start, own)| !(start..own[0].0).contains(&from));
        for scope in entered.map(|(&start, _)| start).collect::<Vec<_>>() {
            self.begin_hoisted(scope);
        }
        for variable in self.frame.outline.skipped(from, label) {
            // Front ends assign their own variables before they read them.
            let is_assigned_first = self.rules.assigns_before_use || self.ast[variable].is_hidden;
            if !is_assigned_first || self.survey.is_in_memory(variable) {
                self.declare(variable, Initial::Arbitrary);
            }
        }
        self.frame.living.truncate(living);
        self.frame.roots.truncate(roots);
        let label = self.label(label);
        self.out.emit(Kind::Goto(label));
    }

    fn label(&mut self, label: LabelId) -> Label {
        *self.frame.labels.entry(label).or_insert_with(|| self.out.label(&self.ast.labels[label]))
    }

    pub(super) fn find_leaks(&mut self, is_round: bool) {
        if self.out.is_on(CheckKind::Leak) {
            let search = FindLeaks { roots: self.roots(), is_round, knows_callers: true };
            self.out.emit(Kind::FindLeaks(search.into()));
        }
    }

    /// The pointers in the variables in scope, where leaks are looked for.
    pub(super) fn roots(&mut self) -> Vec<Expr> {
        let (is_wanted, span) = (self.out.is_on(CheckKind::Leak), self.out.span);
        let roots = self.frame.roots.iter().take_while(|_| is_wanted);
        roots.map(|&root| self.out.mir.read(root, span)).collect()
    }
}
