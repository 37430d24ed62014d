//! Functions that are too large to inline. All calls jump to one copy, and leave a return address.

use super::Lowering;
use super::call::Interface;
use super::value::Value;
use ir_specs::ast::{Function, FunctionId};
use ir_specs::core::{Kind, Label};
use ir_specs::term::{Term, Var};
use ir_specs::value::Scalar;

pub(super) struct Subroutine {
    interface: Interface,
    return_address: Var,
    returns: Vec<Label>,
}

impl Lowering<'_> {
    pub(super) fn call_subroutine(&mut self, function: FunctionId, arguments: Vec<Value>) -> Value {
        if !self.subroutines.contains_key(&function) {
            let locals = std::mem::take(&mut self.locals);
            let interface = self.interface(function);
            self.locals = locals;
            let name = format!("{}_caller", self.program[function].name);
            let return_address = self.global(&name, Scalar::Unsigned(32), None);
            self.subroutines
                .insert(function, Subroutine { interface, return_address, returns: Vec::new() });
        }
        let back = self.label(format!("after_{}", self.program[function].name));
        let subroutine = &mut self.subroutines[&function];
        subroutine.returns.push(back);
        let (interface, return_address) = (subroutine.interface.clone(), subroutine.return_address);
        let caller = subroutine.returns.len() - 1;
        self.pass(function, &interface, arguments);
        self.assign_integer(return_address, caller as i128);
        self.emit(Kind::Goto(interface.entry));
        self.emit(Kind::Label(back));
        self.history.last_jump = self.tick();
        interface.result
    }

    /// Writes the subroutines after the end of the program, callers first.
    pub(super) fn finish_subroutines(&mut self) {
        let rank = |this: &Self, function: FunctionId| this.analysis.calls.rank(Some(function));
        let mut bodies = Vec::new();
        while let Some(&function) = self.subroutines.keys().nth(bodies.len()) {
            let interface = self.subroutines[&function].interface.clone();
            let Function { span, result: ty, .. } = self.program[function];
            self.span = span;
            let (body, ()) = self.block(|this| {
                this.emit(Kind::Label(interface.entry));
                let result = this.inline(function, interface.parameters, false, true);
                if !matches!(result, Value::Record(_)) {
                    this.set(&interface.result, result, ty);
                }
            });
            bodies.push((function, body));
        }
        bodies.sort_by_key(|&(function, _)| std::cmp::Reverse(rank(self, function)));
        if !bodies.is_empty() {
            self.emit(Kind::Halt);
        }
        for (function, body) in bodies {
            self.body.extend(body);
            let Subroutine { return_address, ref returns, .. } = self.subroutines[&function];
            let (caller, returns) = (self.terms.variable(return_address), returns.clone());
            self.at(self.program[function].span, |this| this.return_to(caller, &returns));
        }
    }

    /// Jumps to the label at position `caller`.
    pub(super) fn return_to(&mut self, caller: Term, labels: &[Label]) {
        for (position, &label) in labels.iter().enumerate() {
            let is_last = position + 1 == labels.len();
            let is_caller = if is_last {
                self.terms.truth(true)
            } else {
                self.terms.is(caller, position as i128)
            };
            self.when(is_caller, |this| this.emit(Kind::Goto(label)));
        }
    }
}
