//! Turns the calls that inlining has left into jumps, so that one function remains.
//!
//! A shared function becomes a subroutine after the end of the program, with a return address. A
//! recursion stands where it is called. A call within it saves the registers that are live after it,
//! each on a stack of its own (the caller-saves convention), and a full stack is a limit of the model.

use super::analysis::{CallGraph, liveness};
use super::unsigned_bits;
use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use cranelift_entity::{EntityRef, PrimaryMap};
use indexmap::IndexMap;
use ir_specs::mir::*;
use ir_specs::origin::{Check, Event, Limit};
use ir_specs::source::Span;
use ir_specs::value::Scalar;

pub(crate) const PASS: Pass = Pass {
    name: "stacks",
    summary: "turn recursion and shared functions into jumps",
    when: When::Required,
    transform: Transform::Mir { run, after: &[Construct::Contracts, Construct::Dispatch] },
};

fn run(program: &mut Program, settings: &Settings) {
    let (calls, capacity) = (CallGraph::new(program), settings.capacity.depth);
    let mut stacks = Stacks { program, calls, capacity, subroutines: IndexMap::new() };
    let start = stacks.program.start;
    let mut body = stacks.body(start, None);
    let mut shared: Vec<FunctionId> =
        stacks.calls.functions().filter(|&one| one != start).collect();
    shared.retain(|&function| !stacks.calls.component(function).is_recursive);
    // Callers come first, so all calls of a subroutine are known when it is written.
    shared.sort_by_key(|&function| std::cmp::Reverse(stacks.calls.rank(function)));
    body.extend(shared.first().map(|&first| Kind::Halt.at(stacks.program[first].span)));
    for function in shared {
        let (own, span) = (stacks.body(function, None), stacks.program[function].span);
        let (routine, caller) = stacks.subroutines.swap_remove(&function).expect("it is called");
        body.extend([Kind::Label(routine.entry).at(span)].into_iter().chain(own));
        body.extend(return_to(stacks.program, caller, &routine.returns, span));
    }
    program.functions = PrimaryMap::from_iter([Function { body, ..program[start].clone() }]);
    program.start = FunctionId::new(0);
}

struct Stacks<'a> {
    program: &'a mut Program,
    calls: CallGraph,
    capacity: u32,
    /// Each with the register for its return address.
    subroutines: IndexMap<FunctionId, (Routine, Register)>,
}

/// A function that is jumped to.
struct Routine {
    entry: Label,
    /// A return address is a position in this.
    returns: Vec<Label>,
}

struct Recursion {
    members: IndexMap<FunctionId, Routine>,
    /// How many calls within it are in progress.
    depth: Register,
    /// The return address, where a function has several.
    caller: Option<Register>,
}

impl Stacks<'_> {
    /// The body of `function`, without calls.
    fn body(
        &mut self,
        function: FunctionId,
        mut recursion: Option<&mut Recursion>,
    ) -> Vec<Statement> {
        let is_member =
            |callee| recursion.as_ref().is_some_and(|own| own.members.contains_key(&callee));
        let live =
            recursion.is_some().then(|| liveness::across_calls(self.program, function, is_member));
        let mut live = live.unwrap_or_default().into_iter();
        let mut body = std::mem::take(&mut self.program.functions[function].body);
        if let Some(recursion) = &recursion {
            self.tell_depth(&mut body, recursion.depth);
        }
        super::expand(&mut body, &mut |Statement { kind, span }, block| {
            let Kind::Call(call) = kind else { return block.push(kind.at(span)) };
            let own =
                recursion.as_deref_mut().filter(|own| own.members.contains_key(&call.function));
            let kinds = match own {
                Some(own) => {
                    self.recursive_call(&call, own, live.next().expect("one for each"), span)
                }
                None if self.calls.component(call.function).is_recursive => {
                    return block.extend(self.recursion(&call, span));
                }
                None => self.subroutine_call(&call, span),
            };
            block.extend(kinds.into_iter().map(|kind| kind.at(span)));
        });
        body
    }

    /// Makes what depends on the activation in a function of a recursion depend on its depth.
    fn tell_depth(&mut self, body: &mut [Statement], depth: Register) {
        let mut rewriter = Rewriter::default();
        walk_mut(body, &mut |Statement { kind, span }| {
            rewriter.statement(self.program, kind, |program, part| {
                (program[part].node == Node::IsEntry).then(|| is_outermost(program, depth, *span))
            });
            let (site, own) = match kind {
                Kind::Allocate(allocate) => (allocate.site, &mut allocate.depth),
                Kind::ReleaseAll(site, own) => (*site, own),
                _ => return,
            };
            *own =
                self.program[site].census().is_recursive.then(|| self.program.read(depth, *span));
        });
    }

    /// A call from outside a recursion, with all its functions.
    fn recursion(&mut self, call: &Call, span: Span) -> Vec<Statement> {
        self.program.depth = Some(self.capacity);
        let component = self.calls.component(call.function);
        let (members, most_calls) = (component.members.clone(), component.most_inner_calls);
        let mut counter = |name: &str, most: u64| {
            let ty = Type::Scalar(Scalar::Unsigned(unsigned_bits(most)));
            self.program.temporary(name, ty, Scope::Block(0))
        };
        let depth = counter("depth", self.capacity.into());
        let caller = (most_calls > 1).then(|| counter("caller", most_calls - 1));
        let others = members.into_iter().filter(|&other| other != call.function);
        let members = [call.function].into_iter().chain(others).map(|one| (one, self.routine(one)));
        let mut recursion = Recursion { members: members.collect(), depth, caller };
        let members: Vec<FunctionId> = recursion.members.keys().copied().collect();
        let bodies: Vec<_> =
            members.iter().map(|&one| self.body(one, Some(&mut recursion))).collect();

        let (done, mut first) = (self.return_label(call.function), self.pass(call, span));
        first.extend([self.set(depth, 0, span), self.enter(call.function)]);
        let mut block: Vec<Statement> = first.into_iter().map(|kind| kind.at(span)).collect();
        for ((&member, routine), body) in recursion.members.iter().zip(bodies) {
            let span = self.program[member].span;
            block.extend([Kind::Label(routine.entry).at(span)].into_iter().chain(body));
            if member == call.function {
                let is_last = is_outermost(self.program, depth, span);
                block.push(Kind::when(is_last, vec![Kind::Goto(done).at(span)]).at(span));
            }
            block.push(self.step(depth, BinaryOp::Subtract, span).at(span));
            let top = self.program.read(depth, span);
            block.extend(caller.map(|caller| Kind::Pop(caller, top).at(span)));
            block.extend(return_to(self.program, caller.unwrap_or(depth), &routine.returns, span));
        }
        let last = [Kind::Label(done), Kind::Leave].into_iter().chain(self.receive(call, span));
        block.extend(last.map(|kind| kind.at(span)));
        block
    }

    fn recursive_call(
        &mut self,
        call: &Call,
        recursion: &mut Recursion,
        live: Vec<Register>,
        span: Span,
    ) -> Vec<Kind> {
        let top = self.program.read(recursion.depth, span);
        let has_room = self.program.with_constant(BinaryOp::Less, top, self.capacity.into());
        let message = "the stack of recursive calls is full".into();
        let check = Check { event: Event::Limit(Limit::Depth), span: call.span, message };
        let mut kinds = vec![Kind::check(check, has_room)];
        kinds.extend(live.iter().map(|&register| Kind::Push(register, top)));
        let routine = &mut recursion.members[&call.function];
        if let Some(caller) = recursion.caller {
            kinds.extend([self.set(caller, routine.returns.len(), span), Kind::Push(caller, top)]);
        }
        kinds.extend(self.pass(call, span));
        kinds.push(self.step(recursion.depth, BinaryOp::Add, span));
        kinds.extend(self.jump(call, routine, span));
        kinds.extend(live.iter().map(|&register| Kind::Pop(register, top)));
        kinds
    }

    fn subroutine_call(&mut self, call: &Call, span: Span) -> Vec<Kind> {
        let (mut routine, caller) =
            self.subroutines.swap_remove(&call.function).unwrap_or_else(|| {
                let name = format!("{}_caller", self.program[call.function].name);
                let caller = self.program.temporary(
                    name,
                    Type::Scalar(Scalar::Unsigned(32)),
                    Scope::Block(0),
                );
                (self.routine(call.function), caller)
            });
        let mut kinds = self.pass(call, span);
        kinds.push(self.set(caller, routine.returns.len(), span));
        kinds.extend(self.jump(call, &mut routine, span));
        self.subroutines.insert(call.function, (routine, caller));
        kinds
    }

    fn routine(&mut self, function: FunctionId) -> Routine {
        let entry = self.program.labels.push(self.program[function].name.clone());
        Routine { entry, returns: Vec::new() }
    }

    fn return_label(&mut self, function: FunctionId) -> Label {
        self.program.labels.push(format!("after_{}", self.program[function].name))
    }

    fn enter(&self, function: FunctionId) -> Kind {
        Kind::Enter(self.program[function].name.as_str().into(), self.program[function].span)
    }

    /// Goes to `routine`, and takes its result when that has come back.
    fn jump(&mut self, call: &Call, routine: &mut Routine, span: Span) -> Vec<Kind> {
        let back = self.return_label(call.function);
        routine.returns.push(back);
        let jump =
            [self.enter(call.function), Kind::Goto(routine.entry), Kind::Label(back), Kind::Leave];
        jump.into_iter().chain(self.receive(call, span)).collect()
    }

    /// Writes all arguments at once, since they may read the parameters.
    fn pass(&mut self, call: &Call, span: Span) -> Vec<Kind> {
        let (mut saves, mut writes) = (Vec::new(), Vec::new());
        let parameters = self.program[call.function].parameters.clone();
        for (position, (&parameter, &(mut argument))) in
            parameters.iter().zip(&call.arguments).enumerate()
        {
            if self.program.support([argument]).any(|read| parameters[..position].contains(&read)) {
                let saved =
                    self.program.temporary("saved", self.program[argument].ty, Scope::Statement);
                saves.push(Kind::Assign(saved, argument));
                argument = self.program.read(saved, span);
            }
            writes.push(Kind::Assign(parameter, argument));
        }
        saves.extend(writes);
        saves
    }

    fn receive(&mut self, call: &Call, span: Span) -> Option<Kind> {
        let (target, result) = call.result.zip(self.program[call.function].result)?;
        Some(Kind::Assign(target, self.program.read(result, span)))
    }

    fn set(&mut self, register: Register, value: usize, span: Span) -> Kind {
        Kind::Assign(
            register,
            self.program.constant(value as i128, self.program[register].ty, span),
        )
    }

    fn step(&mut self, depth: Register, operator: BinaryOp, span: Span) -> Kind {
        let now = self.program.read(depth, span);
        Kind::Assign(depth, self.program.with_constant(operator, now, 1))
    }
}

fn is_outermost(program: &mut Program, depth: Register, span: Span) -> Expr {
    let depth = program.read(depth, span);
    program.with_constant(BinaryOp::Equal, depth, 0)
}

/// Jumps to the label at the position that `caller` holds.
fn return_to(
    program: &mut Program,
    caller: Register,
    labels: &[Label],
    span: Span,
) -> Vec<Statement> {
    let caller = program.read(caller, span);
    let jumps = labels.iter().enumerate().map(|(position, &label)| {
        let jump = Kind::Goto(label).at(span);
        if position + 1 == labels.len() {
            return jump;
        }
        Kind::when(program.with_constant(BinaryOp::Equal, caller, position as i128), vec![jump])
            .at(span)
    });
    jumps.collect()
}
