//! Statements.

use super::Lowering;
use ir_specs::core;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::mir::*;
use ir_specs::origin::CallMark;

impl Lowering<'_> {
    pub(super) fn statements(&mut self, block: &[Statement]) {
        let opened = self.registers.open_block();
        self.open_statements(block);
        self.registers.close_block(opened);
    }

    /// The same, in a block that goes on after them.
    pub(super) fn open_statements(&mut self, block: &[Statement]) {
        for Statement { kind, span } in block {
            self.at(*span, |this| this.statement(kind));
        }
    }

    fn statement(&mut self, kind: &Kind) {
        match *kind {
            Kind::Assign(target, value) => {
                let value = self.value(value);
                return self.set(target, value);
            }
            Kind::Havoc(target, input) => return self.havoc(target, input),
            Kind::Evaluate(_) => return,
            Kind::Assume(condition) => {
                let holds = self.scalar(condition);
                return self.out.assume(holds);
            }
            Kind::Check { ref check, holds, is_written } => {
                let holds = self.scalar(holds);
                if is_written {
                    self.out.check_id(check);
                }
                return self.out.check(check, holds);
            }
            Kind::If { condition, ref then, ref otherwise } => {
                return self.branch(condition, [then, otherwise]);
            }
            Kind::Loop(ref body) => {
                self.registers.forget();
                let body = self.block(|this| this.statements(body)).0;
                self.out.emit(core::Kind::Loop(body));
            }
            Kind::Label(label) => {
                let label = self.label(label);
                self.out.emit(core::Kind::Label(label));
                self.registers.forget();
            }
            Kind::Goto(label) => {
                let label = self.label(label);
                self.out.emit(core::Kind::Goto(label));
            }
            Kind::Halt => self.out.emit(core::Kind::Halt),
            Kind::Quantify(ref quantify) => self.quantifier(quantify),
            Kind::Call(ref call) => self.summarised_call(call),
            Kind::Push(register, depth) => self.move_to_stack(register, depth, true),
            Kind::Pop(register, depth) => self.move_to_stack(register, depth, false),
            Kind::Enter(ref name, span) => {
                self.mark_call(format!("enter_{name}"), CallMark::Enter(name.clone(), span))
            }
            Kind::Leave => self.mark_call("leave".into(), CallMark::Leave),
            Kind::Allocate(ref allocate) => self.allocate(allocate),
            Kind::Reset(pointer, contents) => self.reset(pointer, contents),
            Kind::Overwrite(pointer, input) => {
                _ = self.overwrite(pointer, Contents::Arbitrary(input))
            }
            Kind::Epoch(epoch) => self.begin_epoch(epoch),
            Kind::Release(pointer) => self.release(pointer),
            Kind::ReleaseAll(site, depth) => self.release_all(site, depth),
            Kind::Free { pointer, .. } => self.free(pointer),
            Kind::Store(ref place, value) => {
                let (location, value) = (self.location(place), self.value(value));
                let (cell, bytes) = self.cell_of(place);
                self.store(&location, cell, bytes, value);
            }
            Kind::Copy(ref transfer, ref from, undefined) => self.copy(transfer, from, undefined),
            Kind::Fill(ref transfer, byte) => self.fill(transfer, byte),
            Kind::FindLeaks(ref search) => self.find_leaks(search),
            Kind::Snapshot(snapshot, _) => self.take_snapshot(snapshot),
            Kind::Past(snapshot, ref body) => {
                self.look_back(snapshot, |this| {
                    this.statements(body);
                    None
                });
                self.registers.forget();
            }
            Kind::Warn { span, ref message, ref help } => {
                self.out
                    .warn(Diagnostic { help: help.clone(), ..Diagnostic::warning(span, message) });
            }
            Kind::Float(ref float) => self.guess(float),
            Kind::Dispatch(_) | Kind::Clause(_) | Kind::Summarise(_) => {
                unreachable!("their passes have run")
            }
        }
        self.registers.forget_expressions();
    }

    fn branch(&mut self, condition: Expr, arms: [&[Statement]; 2]) {
        let condition = self.scalar(condition);
        let truth = self.out.terms.as_truth(condition);
        // What the user wrote gets its verdict, even where no run comes to it.
        let is_needed = |one: &Statement| {
            matches!(one.kind, Kind::Label(_) | Kind::Check { is_written: true, .. })
        };
        let [then, otherwise] = [(true, arms[0]), (false, arms[1])].map(|(is_then, arm)| {
            let is_dead = truth == Some(!is_then) && !walk(arm).any(is_needed);
            if is_dead { Vec::new() } else { self.block(|this| this.statements(arm)).0 }
        });
        self.out.branch(condition, then, otherwise);
    }

    fn label(&mut self, label: Label) -> core::Label {
        *self.labels[label].get_or_insert_with(|| self.out.label(&self.program.labels[label]))
    }

    fn mark_call(&mut self, name: String, mark: CallMark) {
        let label = self.out.leave_mark(name);
        self.out.origins.calls.insert(label, mark);
    }
}
