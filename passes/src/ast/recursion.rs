//! Functions that call each other, on explicit stacks.
//!
//! Each has one copy of its body and of its variables. A call pushes the variables that are live
//! after it and its return address, and jumps.

use super::Lowering;
use super::analysis::plan::Storage;
use super::call::{Context, Interface};
use super::emit::fill_in;
use super::liveness;
use super::number::{Number, unsigned_bits};
use super::value::Value;
use indexmap::IndexMap;
use ir_specs::ast::{ExprId, FunctionId};
use ir_specs::core::{Instruction, Kind, Label, Statement};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::{Event, Limit};
use ir_specs::source::Span;
use ir_specs::term::{INDEX_WIDTH, Term, Var};
use ir_specs::value::{MAX_LENGTH, Scalar, Type};
use ir_specs::word::Operator;
use rustc_hash::FxHashMap;

/// The recursion that is being lowered.
pub(super) struct Recursion {
    members: IndexMap<FunctionId, Interface>,
    /// The calls so far, each by the label that stands for it and that it returns to.
    pub(super) calls: IndexMap<Label, RecursiveCall>,
}

pub(super) struct RecursiveCall {
    pub(super) callee: FunctionId,
    span: Span,
    statement_span: Span,
    pub(super) passing: Vec<Statement>,
    /// The parameters that `passing` leaves as they are, which is how it passes them.
    pub(super) passed_unchanged: Vec<Var>,
    pub(super) receiving: Vec<Statement>,
    /// This and later variables are no part of the state before the call.
    pub(super) first_temporary: Var,
}

struct Stacks {
    depth: Var,
    /// Which call to return to, where a function has several.
    callers: Option<Var>,
    /// For each member, the labels of its calls.
    returns: FxHashMap<FunctionId, Vec<Label>>,
    saved: FxHashMap<Var, Var>,
}

impl Lowering<'_> {
    pub(super) fn is_in_recursion_with(&self, function: FunctionId) -> bool {
        self.recursion.as_ref().is_some_and(|recursion| recursion.members.contains_key(&function))
    }

    /// A call from outside a recursion, with a copy of all its functions.
    pub(super) fn inline_recursion(
        &mut self,
        first: FunctionId,
        arguments: Vec<Value>,
        is_entry: bool,
    ) -> Value {
        let capacity = self.settings.capacity.depth;
        self.origins.bounds.depth = Some(capacity);
        let outer_locals = std::mem::take(&mut self.locals);
        let others = self.analysis.calls.component(Some(first)).members.iter();
        let functions = [&first].into_iter().chain(others.filter(|&&other| other != first));
        let members: IndexMap<_, _> =
            functions.map(|&member| (member, self.interface(member))).collect();
        let depth = self.global(
            super::RECURSION_DEPTH,
            Scalar::Unsigned(unsigned_bits(capacity.into())),
            None,
        );
        self.pass(first, &members[0], arguments);
        self.assign_integer(depth, 0);

        let recursion = Recursion { members: members.clone(), calls: IndexMap::new() };
        let outer = self.recursion.replace(recursion);
        let depth_now = self.terms.variable(depth);
        let is_outermost = self.terms.is(depth_now, 0);
        let mut bodies = Vec::new();
        for (&member, Interface { parameters, result, .. }) in &members {
            let is_entry =
                if is_entry && member == first { is_outermost } else { self.terms.truth(false) };
            let context = Context { is_entry, depth: Some(depth_now) };
            self.history.last_jump = self.tick();
            let activate = |this: &mut Self| {
                this.activate(member, parameters.clone(), result.clone(), context)
            };
            bodies.push(self.at(self.program[member].span, |this| this.block(activate).0));
        }
        let mut recursion = std::mem::replace(&mut self.recursion, outer).expect("it was set");
        let locals = std::mem::replace(&mut self.locals, outer_locals);
        if self.summaries.is_some() {
            self.summarise(&members, bodies, recursion, &locals, (depth, is_entry));
            return members[0].result.clone();
        }

        let mut stacks = self.stacks(depth, &recursion);
        let done = self.label(format!("after_{}", self.program[first].name));
        for ((&member, interface), mut body) in members.iter().zip(bodies) {
            let live = self.live_across_calls(member, &body, &recursion, &locals);
            fill_in(&mut body, &mut |label| {
                let call = recursion.calls.swap_remove(&label)?;
                let (entry, span) = (members[&call.callee].entry, call.statement_span);
                let expand = |this: &mut Self| {
                    this.expand_call(call, [entry, label], &live[&label], &mut stacks)
                };
                Some(self.at(span, |this| this.block(expand).0))
            });
            self.at(self.program[member].span, |this| {
                this.emit(Kind::Label(interface.entry));
                this.body.extend(body);
                if member == first {
                    this.when(is_outermost, |this| this.emit(Kind::Goto(done)));
                }
                this.return_from(member, &stacks);
            });
        }
        self.emit(Kind::Label(done));
        self.history.last_jump = self.tick();
        members[0].result.clone()
    }

    /// Leaves a label in place of the call, until it is known what it must save.
    pub(super) fn recursive_call(
        &mut self,
        callee: FunctionId,
        arguments: Vec<Value>,
        receiver: Option<ExprId>,
        span: Span,
    ) -> Value {
        let interface =
            self.recursion.as_ref().expect("the callee is in it").members[&callee].clone();
        // The caller gets its own parameters back, so passing is no write to them.
        let parameters = self.terms.support(interface.parameters.iter().flat_map(Value::terms));
        let pasts: Vec<_> = parameters.iter().map(|&part| self.history.variables[part]).collect();
        let first_temporary = self.terms.variables().next_key();
        let (passing, ()) = self.block(|this| this.pass(callee, &interface, arguments));
        let (mut passed_unchanged, written) = (parameters.clone(), liveness::written(&passing));
        passed_unchanged.retain(|part| !written.contains(part));
        for (part, past) in parameters.into_iter().zip(pasts) {
            self.history.variables[part] = past;
        }
        let (receiving, result) = self.block(|this| this.receive(receiver, interface.result));
        let label = self.label(format!("after_{}", self.program[callee].name));
        self.emit(Kind::Label(label));
        self.history.last_jump = self.tick();
        let call = RecursiveCall {
            callee,
            span,
            statement_span: self.span,
            passing,
            passed_unchanged,
            receiving,
            first_temporary,
        };
        self.recursion.as_mut().expect("the callee is in it").calls.insert(label, call);
        result
    }

    fn stacks(&mut self, depth: Var, recursion: &Recursion) -> Stacks {
        let mut returns = FxHashMap::<FunctionId, Vec<Label>>::default();
        for (&label, call) in &recursion.calls {
            returns.entry(call.callee).or_default().push(label);
        }
        let most =
            returns.values().map(|labels| labels.len() as u64).max().filter(|&most| most > 1);
        let callers = most.map(|most| {
            let ty = Type::array(Scalar::Unsigned(unsigned_bits(most - 1)), self.stack_length());
            self.global("callers", ty, None)
        });
        Stacks { depth, callers, returns, saved: FxHashMap::default() }
    }

    fn stack_length(&self) -> u64 {
        self.settings.capacity.depth.max(1).into()
    }

    /// What each call in the body of `member` must save.
    pub(super) fn live_across_calls(
        &mut self,
        member: FunctionId,
        body: &[Statement],
        recursion: &Recursion,
        locals: &[Var],
    ) -> FxHashMap<Label, Vec<Var>> {
        let (mut candidates, mut always) = (locals.to_vec(), Vec::new());
        for object in self.analysis.residents(Some(member)) {
            if let Some(stored) = &self.objects[object]
                && stored.plan.storage == Storage::Single
            {
                // A subroutine may read it through a pointer, which liveness does not see.
                let is_addressed = stored.plan.first_tag != 0 && !self.subroutines.is_empty();
                if is_addressed { &mut always } else { &mut candidates }.extend(stored.variables());
            }
        }
        let mut at_exit = self.terms.support(recursion.members[&member].result.terms());
        if let Value::Record(location) = &recursion.members[&member].result {
            at_exit.extend(
                location
                    .pointer
                    .targets
                    .objects
                    .keys()
                    .flat_map(|&object| self.object(object).variables()),
            );
        }
        let mut live =
            liveness::across_calls(&self.terms, body, &recursion.calls, &candidates, at_exit);
        for (label, saved) in &mut live {
            let received = liveness::written(&recursion.calls[label].receiving);
            saved.extend(always.iter().filter(|variable| !received.contains(variable)));
        }
        live
    }

    fn expand_call(
        &mut self,
        call: RecursiveCall,
        [entry, back]: [Label; 2],
        live: &[Var],
        stacks: &mut Stacks,
    ) {
        let depth = self.terms.variable(stacks.depth);
        let capacity =
            self.terms.integer(self.terms.width(depth), self.settings.capacity.depth.into());
        let has_room = self.terms.less(false, depth, capacity);
        self.check(
            Event::Limit(Limit::Depth),
            call.span,
            "the stack of recursive calls is full",
            has_room,
        );
        let top = self.terms.resize(depth, INDEX_WIDTH, false);
        for &variable in live {
            let stack = *stacks.saved.entry(variable).or_insert_with(|| self.stack_for(variable));
            self.for_each_word(variable, top, |this, element, index| {
                let value = this.element(variable, element);
                this.emit(Kind::Do(Instruction::Store { array: stack, index, value }));
            });
        }
        if let Some(callers) = stacks.callers {
            let position = stacks.returns[&call.callee].binary_search(&back).unwrap_or_default();
            let value = self.terms.integer(self.terms[callers].ty.scalar.width(), position as i128);
            self.set_element(callers, top, value);
        }
        self.body.extend(call.passing);
        self.increase(stacks.depth, 1);
        self.emit(Kind::Goto(entry));
        self.emit(Kind::Label(back));
        self.body.extend(call.receiving);
        for &variable in live {
            self.for_each_word(variable, top, |this, element, index| {
                let value = this.element(stacks.saved[&variable], index);
                this.set_element(variable, element, value);
            });
        }
    }

    fn stack_for(&mut self, variable: Var) -> Var {
        let (name, mut ty) = (self.terms[variable].name.clone(), self.terms[variable].ty.clone());
        ty.dimensions.insert(0, self.stack_length());
        if !ty.is_valid() {
            let message = format!("`{name}` is too large to keep across a recursive call");
            self.refuse(Diagnostic::error(self.span, message));
            ty.dimensions = vec![MAX_LENGTH];
        }
        self.global(&format!("{name}_stack"), ty, None)
    }

    /// Visits each word of `variable`, by its own index and by that in frame `top` of its stack.
    fn for_each_word(&mut self, variable: Var, top: Term, visit: impl Fn(&mut Self, Term, Term)) {
        let length = self.terms[variable].ty.length();
        let (count, stride) = (self.literal(length), self.terms.position(length));
        let start = self.terms.binary(Operator::Multiply, top, stride);
        self.repeat(count, |this, element: Number| {
            let element = this.bits(element, INDEX_WIDTH);
            let index = this.terms.binary(Operator::Add, start, element);
            visit(this, element, index);
        });
    }

    fn return_from(&mut self, member: FunctionId, stacks: &Stacks) {
        let Some(returns) = stacks.returns.get(&member) else { return self.emit(Kind::Halt) };
        self.increase(stacks.depth, -1);
        let depth = self.terms.variable(stacks.depth);
        let top = self.terms.resize(depth, INDEX_WIDTH, false);
        let caller = stacks.callers.map_or(top, |callers| self.element(callers, top));
        self.return_to(caller, returns);
    }
}
