//! Inlining. Each call gets a copy of its function, or of its whole recursion.
//!
//! Only two kinds of call are left: those into and within a copy of a recursion, and those of
//! functions that are shared because the program would otherwise grow too large.

use super::analysis::CallGraph;
use super::spill::{searchers, spill};
use crate::ast::assumptions::{NO_ENDLESS_LEAK, rely};
use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use cranelift_entity::PrimaryMap;
use ir_specs::assumption::Assumption;
use ir_specs::mir::*;
use ir_specs::origin::Check;
use ir_specs::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub(crate) const PASS: Pass = Pass {
    name: "inline",
    summary: "put a copy of each function in the place of its call",
    when: When::Required,
    transform: Transform::Mir { run, after: &[Construct::Contracts, Construct::Dispatch] },
};

/// Only `old` inlines without regard to size, and this stops it.
const MOST_ACTIVATIONS: u64 = 5_000_000;
/// A pointer argument of more nodes than this is copied, and does not stand for its parameter.
const LARGEST_SUBSTITUTE: usize = 32;

fn run(program: &mut Program, _: &Settings) {
    let source = Program {
        functions: std::mem::take(&mut program.functions),
        registers: std::mem::take(&mut program.registers),
        expressions: std::mem::take(&mut program.expressions),
        labels: std::mem::take(&mut program.labels),
        ..program.clone()
    };
    let mut inliner = Inliner {
        calls: CallGraph::new(&source),
        uses: source.functions.values().map(|function| Uses::of(&source, function)).collect(),
        searchers: searchers(&source),
        source: &source,
        program,
        globals: FxHashMap::default(),
        shared: FxHashMap::default(),
        activations: 0,
    };
    let mut start = Activation::new(source.start, Some(false), Context::of_start());
    let mut sites = source.sites.clone();
    for site in sites.values_mut() {
        let extents = if let Lifetime::Static(extents) = &mut site.lifetime {
            &mut extents[..]
        } else {
            &mut []
        };
        let closed = extents.iter_mut().chain(&mut site.population);
        closed.for_each(|one| *one = inliner.expression(&mut start, *one));
    }
    inliner.program.sites = sites;
    inliner.program.start = inliner.declare(&mut start);
    inliner.define(inliner.program.start, start);
}

struct Inliner<'a> {
    source: &'a Program,
    calls: CallGraph,
    uses: PrimaryMap<FunctionId, Uses>,
    searchers: FxHashSet<FunctionId>,
    program: &'a mut Program,
    globals: FxHashMap<Register, Register>,
    /// The one copy of each shared function.
    shared: FxHashMap<FunctionId, FunctionId>,
    activations: u64,
}

/// What a function does with its registers.
struct Uses {
    writes: FxHashMap<Register, u32>,
    reads_result: bool,
}

/// One copy of a function: what each of its parts has become.
struct Activation {
    function: FunctionId,
    /// `None` where that depends on the depth of a recursion.
    is_entry: Option<bool>,
    needs_result: bool,
    context: Context,
    registers: FxHashMap<Register, Register>,
    /// The arguments that stand for their parameters.
    arguments: FxHashMap<Register, Expr>,
    expressions: FxHashMap<Expr, Expr>,
    labels: FxHashMap<Label, Label>,
}

/// What the calls around a copy pass down to it.
#[derive(Clone, Default)]
struct Context {
    /// The copy of each function of the recursion that it lies in.
    recursion: Rc<FxHashMap<FunctionId, FunctionId>>,
    is_inside_old: bool,
    /// Those of the callers since the last jump. Earlier ones have been spilled.
    roots: Vec<Expr>,
    /// Whether the calls from the entry on are all inlined, and have no result.
    finds_rounds: bool,
}

impl Inliner<'_> {
    /// A function with the signature of `activation`, and no body yet.
    fn declare(&mut self, activation: &mut Activation) -> FunctionId {
        let Function { ref name, span, ref parameters, result, .. } =
            self.source[activation.function];
        let parameters = parameters.iter().map(|&one| self.register(activation, one)).collect();
        let result = result.map(|result| self.register(activation, result));
        self.program.functions.push(Function {
            name: name.clone(),
            span,
            parameters,
            result,
            body: Vec::new(),
        })
    }

    fn define(&mut self, copy: FunctionId, mut activation: Activation) {
        let body = &self.source[activation.function].body;
        self.program.functions[copy].body = self.block(&mut activation, body);
    }

    fn register(&mut self, activation: &mut Activation, register: Register) -> Register {
        let variable = &self.source[register];
        let known = if variable.scope == Scope::Global {
            &mut self.globals
        } else {
            &mut activation.registers
        };
        *known.entry(register).or_insert_with(|| self.program.registers.push(variable.clone()))
    }

    fn expression(&mut self, activation: &mut Activation, expression: Expr) -> Expr {
        if let Some(&known) = activation.expressions.get(&expression) {
            return known;
        }
        let mut copy = self.source[expression].clone();
        match (&mut copy.node, activation.is_entry) {
            (Node::Register(register), _)
                if let Some(&argument) = activation.arguments.get(register) =>
            {
                return argument;
            }
            (Node::Register(register) | Node::Old(register, _), _) => {
                *register = self.register(activation, *register)
            }
            (Node::IsEntry, Some(is_entry)) => copy.node = Node::Constant(is_entry.into()),
            _ => {}
        }
        copy.node
            .operands_mut()
            .into_iter()
            .for_each(|one| *one = self.expression(activation, *one));
        let copy = self.program.expressions.push(copy);
        activation.expressions.insert(expression, copy);
        copy
    }

    fn block(&mut self, activation: &mut Activation, block: &[Statement]) -> Vec<Statement> {
        let mut copy = Vec::with_capacity(block.len());
        block.iter().for_each(|statement| self.statement(activation, statement, &mut copy));
        copy
    }

    fn statement(
        &mut self,
        activation: &mut Activation,
        statement: &Statement,
        block: &mut Vec<Statement>,
    ) {
        let is_result = |target| self.source[activation.function].result == Some(target);
        match (&statement.kind, activation.is_entry) {
            (Kind::Call(call), _) => return self.call(activation, call, statement.span, block),
            (&Kind::Assign(target, _), _) if is_result(target) && !activation.needs_result => {
                return;
            }
            (Kind::If { condition, then, otherwise }, Some(is_entry))
                if let Some(tests_entry) = self.tests_entry(*condition) =>
            {
                let arm = if tests_entry == is_entry { then } else { otherwise };
                return arm.iter().for_each(|inner| self.statement(activation, inner, block));
            }
            _ => {}
        }
        let mut kind = statement.kind.without_blocks();
        let was_inside_old = activation.context.is_inside_old;
        activation.context.is_inside_old |= matches!(kind, Kind::Past(..));
        for (copy, inner) in kind.blocks_mut().into_iter().zip(statement.kind.blocks()) {
            *copy = self.block(activation, inner);
        }
        activation.context.is_inside_old = was_inside_old;
        for part in kind.parts_mut() {
            match part {
                PartMut::Expr(value) => *value = self.expression(activation, *value),
                PartMut::Read(one) | PartMut::Write(one) => *one = self.register(activation, *one),
                PartMut::Label(label) => {
                    let fresh = || self.program.labels.push(self.source.labels[*label].clone());
                    *label = *activation.labels.entry(*label).or_insert_with(fresh);
                }
            }
        }
        if let Kind::FindLeaks(search) = &mut kind {
            search.roots.extend(&activation.context.roots);
            if search.is_round && !activation.context.finds_rounds {
                if self.source.sites.values().any(|site| site.lifetime == Lifetime::Heap) {
                    rely(self.program, Assumption::NoLeaks, statement.span, NO_ENDLESS_LEAK);
                }
                return;
            }
        }
        block.push(kind.at(statement.span));
    }

    /// Whether `condition` is the test for the entry, or else its opposite.
    fn tests_entry(&self, condition: Expr) -> Option<bool> {
        match self.source[condition].node {
            Node::IsEntry => Some(true),
            Node::Unary(UnaryOp::Not, opposite) if self.source[opposite].node == Node::IsEntry => {
                Some(false)
            }
            _ => None,
        }
    }

    fn call(
        &mut self,
        caller: &mut Activation,
        call: &Call,
        span: Span,
        block: &mut Vec<Statement>,
    ) {
        let [arguments, roots] = [&call.arguments, &call.roots].map(|values| {
            values.iter().map(|&one| self.expression(caller, one)).collect::<Vec<_>>()
        });
        let (component, context) = (self.calls.component(call.function), caller.context.clone());
        let member = context.recursion.get(&call.function).copied();
        let roots = [&context.roots[..], &roots].concat();
        self.activations += 1;
        let function = if member.is_some() && context.is_inside_old {
            return self.refuse(call.span, "a recursive call inside `old`", span, block);
        } else if self.activations > MOST_ACTIVATIONS {
            return self.refuse(call.span, "this many calls inside `old`", span, block);
        } else if let Some(member) = member {
            member
        } else if component.is_shared && !context.is_inside_old && !call.is_entry {
            self.subroutine(call.function)
        } else if component.is_recursive {
            self.recursion(call.function, call.is_entry)
        } else {
            let has_result = self.source[call.function].result.is_some();
            let context = Context {
                roots,
                finds_rounds: context.finds_rounds
                    && (!has_result || caller.function == self.source.start),
                ..context
            };
            let callee = Activation::new(call.function, Some(call.is_entry), context);
            return self.expand(caller, callee, call, arguments, span, block);
        };
        let result = call.result.map(|result| self.register(caller, result));
        let kept = roots.into_iter().filter(|_| self.searchers.contains(&call.function));
        let (before, after): (Vec<_>, Vec<_>) =
            kept.map(|root| spill(self.program, root, member.is_some(), span)).unzip();
        let call = Call { function, arguments, result, roots: Vec::new(), ..*call };
        let kinds = before.into_iter().flatten().chain([Kind::Call(call.into())]).chain(after);
        block.extend(kinds.map(|kind| kind.at(span)));
    }

    fn refuse(&mut self, call: Span, construct: &str, span: Span, block: &mut Vec<Statement>) {
        let never = self.program.constant(0, Type::BOOL, span);
        block.push(Kind::check(Check::unsupported(call, construct), never).at(span));
    }

    fn expand(
        &mut self,
        caller: &mut Activation,
        mut callee: Activation,
        call: &Call,
        arguments: Vec<Expr>,
        span: Span,
        block: &mut Vec<Statement>,
    ) {
        let function = &self.source[call.function];
        let is_first = call.is_entry && caller.function == self.source.start;
        for (&parameter, argument) in function.parameters.iter().zip(arguments) {
            let is_assigned = self.uses[call.function].writes.contains_key(&parameter);
            match self.program[argument].node {
                // The start has made this register for the purpose.
                Node::Register(own) if is_first && self.program[own] == self.source[parameter] => {
                    callee.registers.insert(parameter, own);
                }
                _ if !is_assigned && self.can_stand_in(argument) => {
                    callee.arguments.insert(parameter, argument);
                }
                _ => block
                    .push(Kind::Assign(self.register(&mut callee, parameter), argument).at(span)),
            }
        }
        callee.needs_result = call.result.is_some() || self.uses[call.function].reads_result;
        block.push(Kind::Enter(function.name.as_str().into(), function.span).at(span));
        function.body.iter().for_each(|statement| self.statement(&mut callee, statement, block));
        block.push(Kind::Leave.at(span));
        let Some((target, result)) = call.result.zip(function.result) else { return };
        let result = self.register(&mut callee, result);
        let is_own = self.source[target].scope == Scope::Statement
            && self.uses[caller.function].writes[&target] == 1
            && !caller.registers.contains_key(&target);
        if is_own {
            caller.registers.insert(target, result);
        } else {
            let value = self.program.read(result, span);
            block.push(Kind::Assign(self.register(caller, target), value).at(span));
        }
    }

    /// Whether it is a pointer that no callee can change. Such a one is then known as well there.
    fn can_stand_in(&self, argument: Expr) -> bool {
        let is_steady = |part: Expr| {
            let is_global = |register: Register| self.program[register].scope == Scope::Global;
            !self.program.reads_memory(part)
                && !self.program[part].node.register().is_some_and(is_global)
        };
        let mut parts = self.program.cone([argument], |_| true);
        self.program[argument].ty == Type::Pointer
            && parts.by_ref().take(LARGEST_SUBSTITUTE).all(is_steady)
            && parts.next().is_none()
    }

    /// Copies all functions of a recursion, and gives the copy of `first`.
    fn recursion(&mut self, first: FunctionId, is_entry: bool) -> FunctionId {
        let others = self.calls.component(first).members.iter().filter(|&&other| other != first);
        let members: Vec<FunctionId> = [&first].into_iter().chain(others).copied().collect();
        let copies = members.iter().map(|&member| {
            let is_entry = (!is_entry || member != first).then_some(false);
            let mut activation = Activation::new(member, is_entry, Context::default());
            (self.declare(&mut activation), activation)
        });
        let copies: Vec<(FunctionId, Activation)> = copies.collect();
        let recursion =
            Rc::new(FxHashMap::from_iter(members.into_iter().zip(copies.iter().map(|one| one.0))));
        for (copy, mut activation) in copies {
            activation.context.recursion = recursion.clone();
            self.define(copy, activation);
        }
        recursion[&first]
    }

    /// The one copy of a shared function. For a recursion, a function that only calls a copy of that.
    fn subroutine(&mut self, function: FunctionId) -> FunctionId {
        if let Some(&known) = self.shared.get(&function) {
            return known;
        }
        let mut activation = Activation::new(function, Some(false), Context::default());
        let copy = self.declare(&mut activation);
        self.shared.insert(function, copy);
        if self.calls.component(function).is_recursive {
            let Function { span, parameters, result, .. } = self.program[copy].clone();
            let arguments =
                parameters.into_iter().map(|one| self.program.read(one, span)).collect();
            let function = self.recursion(function, false);
            let call =
                Call { function, arguments, result, is_entry: false, roots: Vec::new(), span };
            self.program.functions[copy].body = vec![Kind::Call(call.into()).at(span)];
        } else {
            self.define(copy, activation);
        }
        copy
    }
}

impl Uses {
    fn of(program: &Program, function: &Function) -> Self {
        let mut writes = FxHashMap::default();
        let written = walk(&function.body).flat_map(|statement| statement.kind.written());
        written.for_each(|register| *writes.entry(register).or_default() += 1);
        let roots = walk(&function.body).flat_map(|statement| statement.kind.expressions());
        let reads_result =
            function.result.is_some_and(|own| program.support(roots).any(|one| one == own));
        Self { writes, reads_result }
    }
}

impl Activation {
    fn new(function: FunctionId, is_entry: Option<bool>, context: Context) -> Self {
        let (registers, arguments, expressions, labels) = Default::default();
        Self {
            function,
            is_entry,
            needs_result: true,
            context,
            registers,
            arguments,
            expressions,
            labels,
        }
    }
}

impl Context {
    fn of_start() -> Self {
        Self { finds_rounds: true, ..Self::default() }
    }
}
