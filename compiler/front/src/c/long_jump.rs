//! `setjmp` and `longjmp`, as returns and a `goto`.
//!
//! Each `setjmp` has a local, its landing, and puts its address into the buffer. `longjmp` writes its
//! value there, which is a fault if that activation is over, and starts to unwind. Each function then
//! returns at once, until one finds a landing of its own set.

use super::C;
use super::expansion::Bindings;
use super::plan::Plan;
use super::types::Ty;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::source::Span;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub(super) struct LongJumps {
    landings: Vec<Landing>,
    /// Each `longjmp`.
    jumps: FxHashSet<ExprId>,
    is_unwinding: Option<VariableId>,
}

#[derive(Clone, Copy)]
struct Landing {
    value: VariableId,
    label: LabelId,
}

impl C {
    pub(super) fn jump_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let is_in_function = self.builder.frame.function.is_some();
        match (name.trim_start_matches('_'), arguments) {
            ("setjmp", &[buffer]) | ("sigsetjmp", &[buffer, _]) if is_in_function => {
                let effects = self.discard(&arguments[1..]);
                let result = self.set_jump(buffer, span);
                Some(self.after(effects, Some(result), span))
            }
            // In C++ it is undefined to pass a destructor.
            ("longjmp" | "siglongjmp" | "longjmp_chk", &[buffer, value]) if !self.is_cpp() => {
                Some(self.long_jump(buffer, value, span))
            }
            _ => None,
        }
    }

    fn set_jump(&mut self, buffer: ExprId, span: Span) -> ExprId {
        let landing = Landing {
            value: self.hidden_variable("landing", Ty::INT, span),
            label: self.builder.label("setjmp"),
        };
        self.long_jumps.landings.push(landing);
        let [stored, read] = [(); 2].map(|()| {
            let value = self.variable(landing.value, span);
            self.address(value)
        });
        let bindings = Bindings { values: &[("buffer", buffer), ("landing", stored)], types: &[] };
        let note = self.expand("*(int **)buffer = landing;", bindings, Ty::VOID, span);
        let steps = vec![
            self.builder.evaluate(note),
            self.builder.statement(StmtKind::Label(landing.label), span),
        ];
        let bindings = Bindings { values: &[("landing", read)], types: &[] };
        let value =
            self.expand("int value = *landing; *landing = 0; value;", bindings, Ty::INT, span);
        self.after(steps, Some(value), span)
    }

    fn long_jump(&mut self, buffer: ExprId, value: ExprId, span: Span) -> ExprId {
        let message =
            "`longjmp` keeps the locals that have changed since `setjmp`, `volatile` or not";
        self.builder.rely(Assumption::DefinedBehaviour, span, message);
        let (flag, value) = (self.is_unwinding(span), self.cast(value, Ty::INT));
        let values = &[("buffer", buffer), ("value", value), ("is_unwinding", self.address(flag))];
        let text = "**(int **)buffer = value ? value : 1; *is_unwinding = 1;";
        let effects = self.expand(text, Bindings { values, types: &[] }, Ty::VOID, span);
        let effects = vec![self.builder.evaluate(effects)];
        let jump = self.after(effects, None, span);
        self.long_jumps.jumps.insert(jump);
        jump
    }

    fn is_unwinding(&mut self, span: Span) -> ExprId {
        let flag = (self.long_jumps.is_unwinding)
            .unwrap_or_else(|| self.hidden_global("is_unwinding", Plan::zero(Ty::BOOL), span));
        self.long_jumps.is_unwinding = Some(flag);
        self.variable(flag, span)
    }

    /// Once all bodies are there, makes them unwind after each jump and each call that may make one.
    pub(super) fn unwind_after_jumps(&mut self) {
        if self.long_jumps.landings.is_empty() && self.long_jumps.jumps.is_empty() {
            return;
        }
        let jumpers = self.jumpers();
        for function in self.builder.program.functions.keys() {
            let outer = self.builder.frame.function.replace(function);
            let mut landings = self.long_jumps.landings.clone();
            landings.retain(|one| self.builder.program[one.value].owner == Some(function));
            for source in self.sources_of_jumps(function, &jumpers) {
                self.unwind_after(source, function, &landings);
            }
            self.declare_landings(function, &landings);
            self.builder.frame.function = outer;
        }
    }

    /// The functions that a jump may leave.
    fn jumpers(&self) -> FxHashSet<FunctionId> {
        let mut jumpers = FxHashSet::default();
        loop {
            let further = self.builder.program.functions.keys().filter(|function| {
                !jumpers.contains(function)
                    && !self.sources_of_jumps(*function, &jumpers).is_empty()
            });
            let further: Vec<FunctionId> = further.collect();
            if further.is_empty() {
                return jumpers;
            }
            jumpers.extend(further);
        }
    }

    /// The jumps of `function`, and its calls that may end in one.
    fn sources_of_jumps(
        &self,
        function: FunctionId,
        jumpers: &FxHashSet<FunctionId>,
    ) -> Vec<ExprId> {
        let program = &self.builder.program;
        let parts = program[function].roots().flat_map(|root| program.descendants(root));
        let sources = parts.filter_map(|part| {
            let Child::Expression(part) = part else { return None };
            let may_jump = match program[part].kind {
                ExprKind::Call(Callee::Function(callee), _) => jumpers.contains(&callee),
                ExprKind::Call(Callee::Pointer(_), _) => !jumpers.is_empty(),
                _ => self.long_jumps.jumps.contains(&part),
            };
            may_jump.then_some(part)
        });
        sources.collect()
    }

    fn unwind_after(&mut self, source: ExprId, function: FunctionId, landings: &[Landing]) {
        let (ty, span) = (self.type_of(source), self.span_of(source));
        let moved = self.builder.program[source].clone();
        let moved = self.builder.program.expressions.push(moved);
        self.with_facts(moved, self.facts(source));
        let (first, result) = if ty == Ty::VOID {
            (self.builder.evaluate(moved), None)
        } else {
            let (held, declaration) = self.hold(moved);
            (declaration, Some(self.variable(held, span)))
        };
        let mut steps: Vec<StmtId> = landings.iter().map(|&one| self.land(one, span)).collect();
        steps.extend(self.leave(function, span));
        let (flag, steps) =
            (self.is_unwinding(span), self.builder.statement(StmtKind::Scope(steps), span));
        let test = self.when(flag, steps);
        self.builder.program.expressions[source].kind = ExprKind::Then(vec![first, test], result);
    }

    /// Ends the unwinding if it is meant for `landing`.
    fn land(&mut self, landing: Landing, span: Span) -> StmtId {
        let (flag, no) = (self.is_unwinding(span), self.constant(0, Ty::BOOL, span));
        let stop = self.builder.assign(flag, no, span);
        let steps = vec![
            self.builder.evaluate(stop),
            self.builder.statement(StmtKind::Goto(landing.label), span),
        ];
        let (value, steps) = (
            self.variable(landing.value, span),
            self.builder.statement(StmtKind::Sequence(steps), span),
        );
        let is_set = self.cast(value, Ty::BOOL);
        self.when(is_set, steps)
    }

    /// Returns from `function` with a value that nothing reads.
    fn leave(&mut self, function: FunctionId, span: Span) -> Vec<StmtId> {
        let Function { result: ty, has_contract, .. } = self.builder.program[function];
        if has_contract || !self.builder.program[function].postconditions.is_empty() {
            let refusal =
                self.unsupported("a `longjmp` out of a function with a contract", Ty::VOID, span);
            return vec![self.builder.evaluate(refusal)];
        } else if matches!(self.builder.program[ty], Type::Void | Type::Unmodelled { .. }) {
            return vec![self.builder.statement(StmtKind::Return(None), span)];
        }
        let unused = self.hidden_variable("unused", Ty::INT, span);
        self.builder.program.variables[unused].ty = ty;
        let value = self.builder.expression(ExprKind::Variable(unused), ty, span);
        let kinds = [StmtKind::Declare(unused, Initial::Zero), StmtKind::Return(Some(value))];
        kinds.map(|kind| self.builder.statement(kind, span)).into()
    }

    fn declare_landings(&mut self, function: FunctionId, landings: &[Landing]) {
        let Function { body: Some(body), span, .. } = self.builder.program[function] else {
            return;
        };
        if !landings.is_empty() {
            let mut steps = self.declare_null(landings.iter().map(|one| one.value).collect());
            steps.push(body);
            self.builder.program.functions[function].body =
                Some(self.builder.statement(StmtKind::Scope(steps), span));
        }
    }
}
