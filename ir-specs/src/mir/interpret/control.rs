//! Statements: control flow, calls, contracts and snapshots.

use super::code::{Code, Instruction};
use super::memory::Pointer;
use super::{Ending, Frame, Going, Machine, Present, Snapshot, Value};
use crate::mir::arithmetic::Integer;
use crate::mir::*;
use crate::source::Span;
use crate::word::Word;
use std::rc::Rc;

impl<'a> Machine<'a> {
    pub(super) fn execute(&mut self, code: &Code<'a>, instruction: Instruction<'a>) -> Going {
        match instruction {
            Instruction::Start(statement, skip) => self.start(code, statement, skip)?,
            Instruction::Jump(target) => self.at = target,
            Instruction::Fold(quantify, body) => self.fold(quantify, body)?,
            Instruction::Judge(clause, span) => self.judge(clause, span)?,
            Instruction::Resume => self.resume(),
            Instruction::Return => self.give_back()?,
        }
        Ok(())
    }

    fn start(&mut self, code: &Code<'a>, statement: &'a Statement, skip: usize) -> Going {
        let mut enters = true;
        match statement.kind {
            Kind::Assign(target, value) => self.registers[target] = self.evaluate(value)?,
            Kind::Havoc(target, input) => {
                self.registers[target] = self.input(input, self.program[target].ty)?
            }
            Kind::Float(ref float) => self.registers[float.into] = self.float(float)?,
            Kind::Evaluate(value) => drop(self.evaluate(value)?),
            Kind::Assume(condition) => {
                self.holds(condition)?.then_some(()).ok_or(Ending::Blocked)?
            }
            Kind::Check { ref check, holds, .. } => {
                if !self.holds(holds)? {
                    return Err(Ending::Failed((**check).clone()).into());
                }
            }
            Kind::If { condition, .. } => enters = self.holds(condition)?,
            Kind::Goto(label) => self.at = code.labels[label],
            Kind::Halt => return Err(Ending::Finished.into()),
            Kind::Quantify(ref quantify) => {
                let (low, high) = (self.integer(quantify.low)?, self.integer(quantify.high)?);
                let identity = (quantify.fold == Fold::Forall).into();
                self.set_integer(quantify.result, identity);
                self.set_integer(quantify.index, low.value());
                enters = low.value() <= high.value();
            }
            Kind::Call(ref call) => self.call(code, call)?,
            Kind::Dispatch(ref dispatch) => {
                let pointer = self.pointer(dispatch.pointer)?;
                let site = self.memory.site(pointer);
                let arm = dispatch.arms.iter().position(|&(own, _)| Some(own) == site);
                self.at = code.arms[&(self.at - 1)][arm.unwrap_or(dispatch.arms.len())];
            }
            Kind::Push(register, depth) => {
                let slot = (register, self.integer(depth)?.value());
                self.stacks.insert(slot, self.registers[register].clone());
            }
            Kind::Pop(register, depth) => {
                let slot = (register, self.integer(depth)?.value());
                let zero = || Value::zero(self.program[register].ty);
                self.registers[register] = self.stacks.get(&slot).cloned().unwrap_or_else(zero);
            }
            Kind::Allocate(ref allocate) => self.allocate(allocate)?,
            Kind::Reset(pointer, contents) => self.reset(pointer, contents)?,
            Kind::Overwrite(pointer, input) => self.overwrite(pointer, input)?,
            Kind::Epoch(epoch) => self.memory.begin_epoch(epoch),
            Kind::Release(pointer) => {
                let pointer = self.pointer(pointer)?;
                self.memory.kill(pointer);
            }
            Kind::ReleaseAll(site, depth) => {
                let depth = self.depth(depth)?;
                self.memory.kill_all(site, self.frame().first_object, depth)
            }
            Kind::Free { pointer, is_partial, span } => self.free(pointer, is_partial, span)?,
            Kind::Store(ref place, value) => self.store(place, value)?,
            Kind::Copy(ref transfer, ref from, undefined) => {
                self.copy(transfer, from, undefined)?
            }
            Kind::Fill(ref transfer, byte) => self.fill(transfer, byte)?,
            Kind::FindLeaks(ref search) => self.find_leaks(code, search, statement.span)?,
            Kind::Clause(ref clause) => {
                let is_checked = self.program.checks.contains(&Fault::Clause(clause.kind).kind());
                enters = is_checked || self.is_assumed(clause.kind);
            }
            Kind::Summarise(_) => enters = !self.frame().is_entry,
            Kind::Snapshot(into, ref kept) => {
                let kept = kept.iter().chain(&code.globals);
                let registers = kept.map(|&one| (one, self.registers[one].clone())).collect();
                let objects = self.memory.snapshot();
                self.overtime += objects.len() as u64 / 16;
                self.registers[into] = Value::Snapshot(Rc::new(Snapshot { registers, objects }));
            }
            Kind::Past(snapshot, _) => self.look_back(snapshot),
            Kind::Loop(_) | Kind::Label(_) | Kind::Enter(..) | Kind::Leave | Kind::Warn { .. } => {}
        }
        if !enters {
            self.at = skip;
        }
        Ok(())
    }

    pub(super) fn frame(&self) -> &Frame {
        self.frames.last().expect("the run ends with its last activation")
    }

    fn set_integer(&mut self, register: Register, value: i128) {
        self.registers[register] = Value::Word(Integer::new(value, self.program[register].ty).word);
    }

    fn integer_in(&self, register: Register) -> i128 {
        let Value::Word(word) = self.registers[register] else { return 0 };
        Integer { word, signed: self.program[register].ty.is_signed() }.value()
    }

    fn fold(&mut self, quantify: &Quantify, body: usize) -> Going {
        let value = self.integer(quantify.value)?.value();
        let (result, is_decided) = match quantify.fold {
            Fold::Forall | Fold::Exists => (value, (value != 0) == (quantify.fold == Fold::Exists)),
            Fold::Count | Fold::Sum => {
                (self.integer_in(quantify.result).wrapping_add(value), false)
            }
        };
        self.set_integer(quantify.result, result);
        let index = self.integer_in(quantify.index);
        if !is_decided && index < self.integer(quantify.high)?.value() {
            self.set_integer(quantify.index, index + 1);
            self.at = body;
        }
        Ok(())
    }

    fn is_assumed(&self, kind: ClauseKind) -> bool {
        let Frame { function, is_entry, .. } = *self.frame();
        match kind {
            ClauseKind::Requires => is_entry,
            ClauseKind::Ensures => !is_entry && self.code.functions[function].has_summary,
            ClauseKind::Invariant => false,
        }
    }

    fn judge(&mut self, clause: &Clause, span: Span) -> Going {
        match self.holds(clause.holds)? {
            true => Ok(()),
            false if self.is_assumed(clause.kind) => Err(Ending::Blocked.into()),
            false => self.fault(Fault::Clause(clause.kind), span),
        }
    }

    fn call(&mut self, code: &Code<'a>, call: &Call) -> Going {
        let arguments = call.arguments.iter().map(|&argument| self.evaluate(argument));
        let arguments = arguments.collect::<Going<Vec<Value>>>()?;
        let roots = call.roots.iter().map(|&root| self.pointer(root)).collect::<Going<_>>()?;
        self.push_frame(call.function, call.is_entry, roots);
        for (&parameter, argument) in self.program[call.function].parameters.iter().zip(arguments) {
            self.registers[parameter] = argument;
        }
        self.at = code.functions[call.function].start;
        Ok(())
    }

    pub(super) fn push_frame(&mut self, function: FunctionId, is_entry: bool, roots: Vec<Pointer>) {
        let locals = self.code.functions[function].locals.iter();
        let shadowed = match self.active[function] {
            0 => Vec::new(),
            _ => locals.map(|&local| self.registers[local].clone()).collect(),
        };
        self.active[function] += 1;
        let (call, first_object) = (self.at.saturating_sub(1), self.memory.births());
        self.frames.push(Frame { function, is_entry, call, shadowed, roots, first_object });
    }

    fn give_back(&mut self) -> Going {
        let Some(Frame { function, call, shadowed, .. }) =
            self.frames.pop().filter(|_| !self.frames.is_empty())
        else {
            return Err(Ending::Finished.into());
        };
        let result = self.program[function].result.map(|result| self.registers[result].clone());
        self.active[function] -= 1;
        for (&local, value) in self.code.functions[function].locals.iter().zip(shadowed) {
            self.registers[local] = value;
        }
        if let Instruction::Start(Statement { kind: Kind::Call(call), .. }, _) =
            self.code.instructions[call]
            && let Some((target, value)) = call.result.zip(result)
        {
            self.registers[target] = value;
        }
        self.at = call + 1;
        Ok(())
    }

    /// Before its statement has run, a snapshot is the present.
    pub(super) fn look_back(&mut self, snapshot: Register) {
        let (mut registers, mut objects) = (Vec::new(), None);
        if let Value::Snapshot(taken) = self.registers[snapshot].clone() {
            (registers, objects) = (taken.registers.clone(), Some(taken.objects.clone()));
        }
        for (register, value) in &mut registers {
            std::mem::swap(&mut self.registers[*register], value);
        }
        self.presents.push(Present { registers, past: self.memory.look_at(objects) });
    }

    pub(super) fn resume(&mut self) {
        if let Some(Present { registers, past }) = self.presents.pop() {
            registers.into_iter().for_each(|(register, value)| self.registers[register] = value);
            self.memory.look_at(past);
        }
    }

    fn find_leaks(&mut self, code: &Code<'a>, search: &FindLeaks, span: Span) -> Going {
        // The first two activations are the start and the entry.
        let has_result = |frame: &Frame| self.program[frame.function].result.is_some();
        let is_left_out = search.is_round && self.frames.iter().skip(2).any(has_result);
        if !self.finds_leaks || !search.knows_callers || is_left_out {
            return Ok(());
        }
        let mut roots =
            search.roots.iter().map(|&root| self.pointer(root)).collect::<Going<Vec<_>>>()?;
        roots.extend(self.frames.iter().flat_map(|frame| &frame.roots));
        roots.extend(code.globals.iter().filter_map(|&global| match self.registers[global] {
            Value::Pointer(pointer) => Some(pointer),
            _ => None,
        }));
        self.overtime += self.memory.births() as u64;
        match self.memory.lost(self.program, roots) {
            Some(site) => self.fault(Fault::Leak(site), span),
            None => Ok(()),
        }
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Word(Word::from(truth))
    }
}
