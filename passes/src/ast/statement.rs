//! Statements, and the scopes that they enter and leave.

use super::Lowering;
use super::analysis::targets::Source;
use super::memory::Place;
use ir_specs::ast::*;
use ir_specs::core::{self, Instruction, Kind};
use ir_specs::origin::CheckKind;
use std::ops::Range;

impl Lowering<'_> {
    pub(super) fn statement(&mut self, statement: StmtId) {
        self.at(self.program[statement].span, |this| this.statement_here(statement));
    }

    fn statement_here(&mut self, statement: StmtId) {
        let outline = self.frame().outline;
        let position = || outline.position(Child::Statement(statement));
        match self.program[statement].kind {
            StmtKind::Declare(variable, initial) => self.declare(variable, initial),
            StmtKind::Evaluate(expression) => self.discard(expression),
            StmtKind::Sequence(ref parts) => parts.iter().for_each(|&part| self.statement(part)),
            StmtKind::Scope(ref parts) => {
                parts.iter().for_each(|&part| self.statement(part));
                self.end_lives(|scope| scope.start == position());
            }
            StmtKind::If { condition, then, otherwise } => {
                self.span = self.program[condition].span;
                let condition = self.condition(condition);
                let then = self.block(|this| this.statement(then)).0;
                let otherwise = self.block(|this| otherwise.map(|arm| this.statement(arm))).0;
                self.branch(condition, then, otherwise);
            }
            StmtKind::Loop(ref repeat) => self.repetition(repeat, position()),
            StmtKind::Switch { value, ref cases, default } => {
                self.span = self.program[value].span;
                let value = self.integer(value);
                for &Case { low, high, label } in cases {
                    let matches = if low == high {
                        let case = self.literal(low);
                        self.is_equal(value, case)
                    } else {
                        self.is_between(low, value, high)
                    };
                    self.when(matches, |this| this.jump(position(), label));
                }
                self.jump(position(), default);
            }
            StmtKind::Label(label) => {
                let label = self.core_label(label);
                self.emit(Kind::Label(label));
            }
            StmtKind::Goto(label) => self.jump(position(), label),
            StmtKind::Return(value) => self.give_back(value),
            StmtKind::Assume(condition) => {
                let condition = self.condition(condition);
                self.emit(Kind::Do(Instruction::Assume(condition)));
            }
            StmtKind::Check { kind, condition, ref message } if self.is_on(kind) => {
                let holds = self.condition(condition);
                self.check_written(kind, message, holds);
            }
            StmtKind::Check { condition, .. } => self.discard(condition),
            StmtKind::Require(clause) => self.precondition(clause),
            StmtKind::Ensure(clause) => self.clause(CheckKind::Post, clause),
            StmtKind::Snapshot(snapshot) => self.take_snapshot(snapshot),
            StmtKind::Summary(effects) => self.summary(effects),
            StmtKind::Halt => {
                self.frame_mut().position = position();
                self.check_leaks();
                self.emit(Kind::Halt);
            }
        }
    }

    pub(super) fn declare(&mut self, variable: VariableId, initial: Initial) {
        let ty = self.program[variable].ty;
        let is_unset = initial == Initial::Arbitrary
            || self.frame().outline.self_referring.contains(&variable);
        let place = if self.analysis.pointers.is_in_memory(variable) {
            let object = self.analysis.pointers.object(Source::Variable(variable));
            if !self.analysis.pointers.objects[object].is_mentioned {
                return;
            }
            let location = self.begin_variable(variable);
            if is_unset || initial == Initial::Zero {
                self.initialise_all(&location, !is_unset);
            }
            Place::Memory(location)
        } else {
            let register = self.register(variable);
            for part in self.terms.support(register.terms()) {
                self.history.variables[part].declared = self.history.clock;
            }
            if is_unset {
                self.set_arbitrary(&register);
            } else if initial == Initial::Zero {
                let zero = self.zero(ty);
                self.set(&register, zero, ty);
            }
            Place::Register(register)
        };
        if let Initial::Value(value) = initial {
            let value = self.value(value);
            self.write(place, value, ty);
        }
    }

    fn repetition(&mut self, repeat: &Loop, position: u32) {
        let done = self.label("done");
        let test = |this: &mut Self| {
            let Some(condition) = repeat.condition else { return };
            this.at(this.program[condition].span, |this| {
                let holds = this.condition(condition);
                // A trace tells whether the branch's condition held, so it must be the user's.
                let leave = this.block(|this| this.emit(Kind::Goto(done))).0;
                this.branch(holds, Vec::new(), leave);
            });
        };
        let (body, ()) = self.block(|this| {
            // A run that stays in the program's main loop never comes to the check at its end.
            let is_endless = repeat.condition.is_none_or(|test| {
                this.analysis.layouts.constant(test).is_some_and(|truth| truth != 0)
            });
            if is_endless && this.knows_all_roots() {
                this.frame_mut().position = position;
                this.check_leaks();
            }
            repeat.invariants.iter().for_each(|&clause| this.clause(CheckKind::Invariant, clause));
            if repeat.tests_first {
                test(this);
            }
            this.statement(repeat.body);
            repeat.step.into_iter().for_each(|step| this.statement(step));
            if !repeat.tests_first {
                test(this);
            }
        });
        self.emit(Kind::Loop(body));
        self.emit(Kind::Label(done));
    }

    /// Ends the lives that the jump leaves, and starts those whose declarations it skips.
    fn jump(&mut self, from: u32, label: LabelId) {
        let outline = self.frame().outline;
        let to = outline.label_position(label);
        self.end_lives(|scope: &Range<u32>| scope.contains(&from) && !scope.contains(&to));
        for variable in outline.skipped(from, label).into_iter().rev() {
            // Java, and front ends with their own variables, assign before they read.
            let is_assigned_first =
                self.program.language == Language::Java || self.program[variable].is_hidden;
            if !is_assigned_first || self.analysis.pointers.is_in_memory(variable) {
                self.declare(variable, Initial::Arbitrary);
            }
        }
        let label = self.core_label(label);
        self.emit(Kind::Goto(label));
    }

    fn core_label(&mut self, label: LabelId) -> core::Label {
        if let Some(&known) = self.frame().labels.get(&label) {
            return known;
        }
        let fresh = self.label(&self.program.labels[label]);
        self.frame_mut().labels.insert(label, fresh);
        fresh
    }
}
