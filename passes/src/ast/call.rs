//! Calls and activations. A call is inlined, unless it recurs or the program would grow too large.

use super::Lowering;
use super::analysis::Body;
use super::analysis::outline::Outline;
use super::analysis::points_to::Register;
use super::analysis::targets::{ObjectId, Source};
use super::contract::Snapshot;
use super::memory::Place;
use super::tidy::falls_through;
use super::value::{Naming, Value};
use indexmap::IndexMap;
use ir_specs::ast::*;
use ir_specs::core::{Kind, Label};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::CheckKind;
use ir_specs::term::{Term, Var};
use rustc_hash::FxHashMap;

/// Only `old` inlines without regard to size, and this stops it.
const MOST_ACTIVATIONS: u64 = 5_000_000;

/// One copy of a function's body.
pub(super) struct Frame<'a> {
    pub(super) body: Body,
    pub(super) outline: &'a Outline,
    pub(super) registers: IndexMap<VariableId, Value>,
    /// The tag of the present instance of each of its objects that come from a pool.
    pub(super) instances: FxHashMap<ObjectId, Var>,
    /// Its objects whose death must be recorded.
    pub(super) mortals: Vec<ObjectId>,
    pub(super) labels: FxHashMap<LabelId, Label>,
    pub(super) snapshots: IndexMap<SnapshotId, Snapshot>,
    pub(super) result: Value,
    pub(super) exit: Label,
    pub(super) context: Context,
    /// Where in its outline the latest call or halt stands.
    pub(super) position: u32,
    pub(super) has_returned: bool,
    /// Whether its contract has stood for it.
    pub(super) is_summarised: Term,
}

/// How an activation came about.
#[derive(Clone, Copy)]
pub(super) struct Context {
    /// Whether it is the one that the run started in.
    pub(super) is_entry: Term,
    /// How many recursive calls lie under it, if its function recurs.
    pub(super) depth: Option<Term>,
}

/// Where a body that is jumped to finds its arguments and leaves its result.
#[derive(Clone)]
pub(super) struct Interface {
    pub(super) entry: Label,
    pub(super) parameters: Vec<Value>,
    pub(super) result: Value,
}

impl<'a> Lowering<'a> {
    pub(super) fn frame(&self) -> &Frame<'a> {
        self.frames.last().expect("code belongs to an activation")
    }

    pub(super) fn frame_mut(&mut self) -> &mut Frame<'a> {
        self.frames.last_mut().expect("code belongs to an activation")
    }

    pub(super) fn call(&mut self, call: ExprId, is_used: bool) -> Value {
        let Expr { kind: ExprKind::Call(callee, ref arguments), ty, span } = self.program[call]
        else {
            unreachable!("only calls come here")
        };
        let pointer = if let Callee::Pointer(pointer) = callee { Some(pointer) } else { None };
        let operands: Vec<ExprId> = pointer.iter().chain(arguments).copied().collect();
        let mut values = self.in_order(&operands, |this, operand| {
            let value = this.value(operand);
            let is_copy = matches!(this.program[operand].kind, ExprKind::Call(..));
            if is_copy { value } else { this.copy_to_temporary(operand, value) }
        });
        self.frame_mut().position = self.frame().outline.position(Child::Expression(call));
        if let Callee::Function(function) = callee {
            return self.call_function(call, function, values, is_used);
        }
        let pointer = self.pointer_of(values.remove(0));
        let callees = self.analysis.pointers.callees(self.program, call);
        let (mut functions, mut choices) = (Vec::new(), Vec::new());
        for &object in pointer.targets.objects.keys() {
            if let Source::Function(function) = self.analysis.pointers.objects[object].source {
                let is_chosen = self.points_into(&pointer, object);
                functions.push(is_chosen);
                if callees.contains(&function) {
                    choices.push((is_chosen, function));
                } else {
                    let is_other = self.terms.not(is_chosen);
                    self.unsupported_unless(
                        is_other,
                        span,
                        "a call through a pointer of another type",
                    );
                }
            }
        }
        let is_function = self.terms.any(functions);
        let message = "the pointer that is called points to no function";
        let is_defined = self.require(CheckKind::Pointer, span, message, is_function);
        if self.terms.as_truth(is_defined) == Some(true)
            && let Some(last) = choices.last_mut()
        {
            last.0 = is_defined;
        }
        self.dispatch(call, ty, &choices, &values)
    }

    fn dispatch(
        &mut self,
        call: ExprId,
        ty: TypeId,
        choices: &[(Term, FunctionId)],
        arguments: &[Value],
    ) -> Value {
        let Some((&(is_chosen, function), others)) = choices.split_first() else {
            return self.arbitrary_result(call, &self.excerpt(self.program[call].span));
        };
        let is_used = self.program[ty] != Type::Void;
        let chosen =
            |this: &mut Self| this.call_function(call, function, arguments.into(), is_used);
        self.either(is_chosen, ty, chosen, |this| this.dispatch(call, ty, others, arguments))
    }

    fn arbitrary_result(&mut self, call: ExprId, name: &str) -> Value {
        let ty = self.program[call].ty;
        if !matches!(self.program[ty], Type::Record(_)) {
            return self.arbitrary(self.program[call].span, ty, name);
        }
        let result = self.record(Source::Temporary(call));
        self.set_arbitrary(&result);
        result
    }

    fn call_function(
        &mut self,
        call: ExprId,
        function: FunctionId,
        arguments: Vec<Value>,
        is_used: bool,
    ) -> Value {
        let Expr { ty, span, .. } = self.program[call];
        let Function { ref name, body, .. } = self.program[function];
        if body.is_none() {
            let gives =
                if self.program[ty] == Type::Void { "" } else { " and gives an arbitrary value" };
            let message =
                format!("`{name}` has no body, so psqc assumes that it changes nothing{gives}");
            self.warnings.entry(function).or_insert_with(|| Diagnostic::warning(span, message));
            return if is_used {
                self.arbitrary_result(call, &format!("{name}()"))
            } else {
                Value::Void
            };
        }
        let receiver = is_used.then_some(call);
        if self.is_in_recursion_with(function) {
            if self.is_looking_back {
                self.unsupported(span, "a recursive call inside `old`");
                return self.zero(ty);
            }
            return self.recursive_call(function, arguments, receiver, span);
        }
        let component = self.analysis.calls.component(Some(function));
        let launcher = self.program.launchers.get(&function);
        let is_entry = launcher.is_some_and(|&launcher| self.frame().body == Some(launcher));
        if component.is_shared && !self.is_looking_back && !is_entry {
            let result = self.call_subroutine(function, arguments);
            return self.receive(receiver, result);
        }
        let result = self.inline(function, arguments, is_entry, is_used);
        if component.is_recursive || matches!(result, Value::Record(_)) {
            self.receive(receiver, result)
        } else {
            result
        }
    }

    /// Copies a result to the caller, out of a register that the next call may overwrite.
    pub(super) fn receive(&mut self, call: Option<ExprId>, result: Value) -> Value {
        let Some(call) = call else { return Value::Void };
        if let Value::Record(_) = result {
            return self.copy_to_temporary(call, result);
        }
        let ty = self.program[call].ty;
        let received = self.register_like(&result, ty, Naming::temporary("result"));
        self.set(&received, result, ty);
        received
    }

    /// A fresh copy of `function`, or of its whole recursion.
    pub(super) fn inline(
        &mut self,
        function: FunctionId,
        arguments: Vec<Value>,
        is_entry: bool,
        is_used: bool,
    ) -> Value {
        if self.analysis.calls.component(Some(function)).is_recursive {
            return self.inline_recursion(function, arguments, is_entry);
        }
        let Function { ref parameters, ref postconditions, .. } = self.program[function];
        let is_first = self.frames.is_empty();
        let bound = (parameters.iter().zip(arguments))
            .map(|(&parameter, argument)| self.bind(function, parameter, argument, is_first))
            .collect();
        let needs_result = is_used || !postconditions.is_empty();
        let result = if needs_result { self.result_register(function) } else { Value::Void };
        let context = Context { is_entry: self.terms.truth(is_entry), depth: None };
        self.activate(function, bound, result.clone(), context);
        result
    }

    /// What an inlined parameter stands for. A pointer that is never assigned is its argument's
    /// own terms, so it is known as well as in the caller.
    fn bind(
        &mut self,
        function: FunctionId,
        parameter: VariableId,
        mut argument: Value,
        is_first: bool,
    ) -> Value {
        let is_assigned =
            self.analysis.pointers.outlines[&Some(function)].assigned.contains(&parameter);
        let is_pointer = matches!(argument, Value::Pointer(_));
        if self.analysis.pointers.is_in_memory(parameter) || is_first && !is_pointer {
            return argument;
        }
        if is_pointer && !is_assigned {
            self.stabilise(argument.terms_mut());
            return argument;
        }
        let register = self.new_variable_register(parameter);
        self.set(&register, argument, self.program[parameter].ty);
        register
    }

    fn result_register(&mut self, function: FunctionId) -> Value {
        let Function { result, span, .. } = self.program[function];
        if let Type::Record(_) = self.program[result] {
            return self.record(Source::Result(function));
        }
        let targets = self.analysis.pointers.targets(Register::Result(function));
        let register = self.new_register(
            result,
            targets,
            Naming { name: "rv", declared: Some(span), is_local: true },
        );
        // `old` has no earlier `rv` to look back to.
        for part in self.terms.support(register.terms()) {
            self.history.variables[part].declared = u64::MAX;
        }
        register
    }

    pub(super) fn parameter_register(&mut self, parameter: VariableId) -> Value {
        match self.program[self.program[parameter].ty] {
            Type::Record(_) => self.record(Source::Argument(parameter)),
            _ => self.new_variable_register(parameter),
        }
    }

    pub(super) fn interface(&mut self, function: FunctionId) -> Interface {
        let Function { ref name, ref parameters, .. } = self.program[function];
        Interface {
            entry: self.label(name),
            parameters: parameters.iter().map(|&one| self.parameter_register(one)).collect(),
            result: self.result_register(function),
        }
    }

    /// Writes all arguments at once, since they may read the parameters.
    pub(super) fn pass(
        &mut self,
        function: FunctionId,
        interface: &Interface,
        arguments: Vec<Value>,
    ) {
        let start = self.mark();
        let parameters = self.program[function].parameters.iter().zip(&interface.parameters);
        for ((&parameter, register), mut argument) in parameters.zip(arguments) {
            self.hold(start, argument.terms_mut());
            self.set(register, argument, self.program[parameter].ty);
        }
    }

    pub(super) fn enter(&mut self, body: Body, result: Value, context: Context) {
        let name = body.map_or("startup", |function| &self.program[function].name);
        let exit = self.label(format!("{name}_end"));
        let plans = &self.analysis.plans;
        let mortals = self.analysis.residents(body).filter(|&object| plans[object].is_mortal);
        self.frames.push(Frame {
            body,
            outline: &self.analysis.pointers.outlines[&body],
            registers: IndexMap::new(),
            instances: FxHashMap::default(),
            mortals: mortals.collect(),
            labels: FxHashMap::default(),
            snapshots: IndexMap::new(),
            result,
            exit,
            context,
            position: 0,
            has_returned: false,
            is_summarised: self.terms.truth(false),
        });
    }

    /// The body of `function` and its postconditions. Each of `parameters` is the register of a
    /// parameter, or the value to store for one that is in memory.
    pub(super) fn activate(
        &mut self,
        function: FunctionId,
        parameters: Vec<Value>,
        result: Value,
        context: Context,
    ) {
        let declared = &self.program[function];
        self.history.activations += 1;
        if self.history.activations > MOST_ACTIVATIONS {
            return self
                .refuse(Diagnostic::error(self.span, "this makes too many calls to inline"));
        }
        self.enter(Some(function), result, context);
        let (mut code, ()) = self.block(|this| {
            this.clear_instances();
            for (&parameter, value) in declared.parameters.iter().zip(parameters) {
                if this.analysis.pointers.is_in_memory(parameter) {
                    let location = this.begin_variable(parameter);
                    this.write(Place::Memory(location), value, this.program[parameter].ty);
                } else {
                    this.frame_mut().registers.insert(parameter, value);
                }
            }
            for &variable in &this.frame().outline.read_early {
                this.at(this.program[variable].span, |this| {
                    this.declare(variable, Initial::Arbitrary)
                });
            }
            declared.body.into_iter().for_each(|body| this.statement(body));
            this.at(declared.span, |this| this.leave(declared));
        });
        let frame = self.frames.pop().expect("it was entered");
        self.fill_snapshots(frame.snapshots, &mut code);
        self.body.extend(code);
    }

    fn leave(&mut self, function: &Function) {
        if falls_through(&self.body) {
            self.give_back(None);
        }
        self.emit(Kind::Label(self.frame().exit));
        self.frame_mut().has_returned = true;
        function.postconditions.iter().for_each(|&clause| self.postcondition(clause));
        self.end_lives(|_| true);
    }

    pub(super) fn give_back(&mut self, value: Option<ExprId>) {
        let Frame { ref result, exit, body, .. } = *self.frame();
        let (result, ty) = (result.clone(), body.map(|function| self.program[function].result));
        match (value, ty) {
            (Some(value), _) if matches!(result, Value::Void) => self.discard(value),
            (Some(value), Some(ty)) => {
                let value = self.value(value);
                self.set(&result, value, ty);
            }
            // Java returns nothing only with an exception, and then nobody reads the result.
            (None, Some(ty)) if self.program.language == Language::Java => {
                let zero = self.zero(ty);
                self.set(&result, zero, ty);
            }
            _ => self.set_arbitrary(&result),
        }
        self.emit(Kind::Goto(exit));
    }
}
