//! How pointers flow through each kind of statement and expression.

use super::region::Region;
use super::{PointsTo, Register, allocation_source, input_type};
use crate::ast::analysis::Body;
use crate::ast::analysis::layout::Layouts;
use crate::ast::analysis::offsets::Congruence;
use crate::ast::analysis::outline::Outline;
use crate::ast::analysis::targets::{Source, Targets};
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::word::Word;

pub(super) struct Flow<'a> {
    pub(super) layouts: Layouts<'a>,
    pub(super) program: &'a Program,
    pub(super) known: PointsTo,
    pub(super) has_changed: bool,
    body: Body,
    currents: Vec<Targets>,
}

/// What an expression yields: a record lies in a region, and anything else is at `base`.
pub(super) type Flowing = Region;

impl<'a> Flow<'a> {
    pub(super) fn new(layouts: Layouts<'a>, known: PointsTo) -> Self {
        let program = layouts.program;
        Self { layouts, program, known, has_changed: false, body: None, currents: Vec::new() }
    }

    pub(super) fn start_in(&mut self, root: Body) {
        self.reach(root);
        root.into_iter().for_each(|entry| drop(self.result(entry)));
        for &parameter in root.iter().flat_map(|&entry| &self.program[entry].parameters) {
            let levels = (0..).take_while(|&at| input_type(self.program, parameter, at).is_some());
            let mut held = Targets::garbage();
            for level in (0..levels.count() as u32).rev() {
                let object = self.object(Source::Input(parameter, level));
                self.known.objects[object].initial = held;
                held = self.address(Region::of(object));
            }
            let argument = match self.program[self.program[parameter].ty] {
                Type::Record(_) => self.start_life(Source::Argument(parameter), Targets::garbage()),
                _ => held.into(),
            };
            self.pass(parameter, &argument);
        }
    }

    /// Says whether anything was learnt. Also visits the functions that it finds.
    pub(super) fn visit_callers_first(&mut self) -> bool {
        let mut next = 0;
        while next < self.known.outlines.len() {
            self.visit(next);
            next += 1;
        }
        std::mem::take(&mut self.has_changed)
    }

    pub(super) fn visit_callees_first(&mut self) -> bool {
        let count = self.known.outlines.len();
        (0..count).rev().for_each(|index| self.visit(index));
        std::mem::take(&mut self.has_changed) || count < self.known.outlines.len()
    }

    fn reach(&mut self, body: Body) {
        self.known.outlines.entry(body).or_insert_with(|| Outline::new(self.layouts, body));
    }

    fn visit(&mut self, index: usize) {
        self.body = *self.known.outlines.get_index(index).expect("it has been reached").0;
        let Some(function) = self.body else {
            return self.program.startup.iter().for_each(|&statement| self.statement(statement));
        };
        let Function { body, ref postconditions, .. } = self.program[function];
        if body.is_none_or(|body| self.may_fall_through(body)) {
            self.give_back(None);
        }
        body.into_iter().for_each(|body| self.statement(body));
        for &clause in postconditions {
            self.value(clause);
        }
    }

    fn may_fall_through(&self, statement: StmtId) -> bool {
        match self.program[statement].kind {
            StmtKind::Return(_) | StmtKind::Goto(_) | StmtKind::Halt => false,
            StmtKind::Sequence(ref parts) | StmtKind::Scope(ref parts) => {
                parts.last().is_none_or(|&last| self.may_fall_through(last))
            }
            StmtKind::If { then, otherwise: Some(otherwise), .. } => {
                self.may_fall_through(then) || self.may_fall_through(otherwise)
            }
            _ => true,
        }
    }

    fn statement(&mut self, statement: StmtId) {
        match self.program[statement].kind {
            StmtKind::Declare(variable, initial) => self.declare(variable, initial),
            StmtKind::Return(value) => self.give_back(value),
            StmtKind::Summary(effects) => {
                self.statement(effects);
                self.give_back(None);
            }
            _ => self.children(Child::Statement(statement)),
        }
    }

    fn children(&mut self, parent: Child) {
        for child in self.program.children(parent) {
            match child {
                Child::Statement(statement) => self.statement(statement),
                Child::Expression(expression) => drop(self.value(expression)),
            }
        }
    }

    /// What a pointer is when nothing has been stored in it. Java never reads one.
    fn unset(&self) -> Targets {
        if self.program.language == Language::Java { Targets::null() } else { Targets::garbage() }
    }

    fn declare(&mut self, variable: VariableId, initial: Initial) {
        let mut start = match initial {
            Initial::Arbitrary => self.unset(),
            Initial::Zero => Targets::null(),
            Initial::Value(_) => Targets::default(),
        };
        if self.known.outlines[&self.body].bypassed.contains(&variable) {
            start.absorb(&self.unset());
        }
        if self.known.is_in_memory(variable) {
            self.start_life(Source::Variable(variable), start);
        } else {
            self.set_variable(variable, &start.into());
        }
        if let Initial::Value(value) = initial {
            let flowing = self.value(value);
            self.name_allocation(value, &self.program[variable].name);
            self.set_variable(variable, &flowing);
        }
    }

    fn start_life(&mut self, source: Source, initial: Targets) -> Region {
        let object = self.object(source);
        self.has_changed |= self.known.objects[object].initial.absorb(&initial);
        Region::of(object)
    }

    fn give_back(&mut self, value: Option<ExprId>) {
        let flowing = value.map(|value| self.value(value));
        let Some(function) = self.body else { return };
        let ty = self.program[function].result;
        if let Type::Record(_) = self.program[ty] {
            let initial = if value.is_some() { Targets::default() } else { self.unset() };
            let result = self.start_life(Source::Result(function), initial);
            flowing.inspect(|flowing| self.write(&result, ty, flowing));
        } else {
            let targets = flowing.map_or_else(|| self.unset(), |flowing| flowing.base);
            self.set_register(Register::Result(function), ty, &targets);
        }
    }

    fn result(&mut self, function: FunctionId) -> Flowing {
        match self.program[self.program[function].result] {
            Type::Record(_) => Region::of(self.object(Source::Result(function))),
            _ => self.known.targets(Register::Result(function)).into(),
        }
    }

    fn set_variable(&mut self, variable: VariableId, value: &Flowing) {
        let ty = self.program[variable].ty;
        if self.known.is_in_memory(variable) {
            let region = self.variable(variable);
            self.write(&region, ty, value);
        } else {
            self.set_register(Register::Variable(variable), ty, &value.base);
        }
    }

    fn set_register(&mut self, register: Register, ty: TypeId, value: &Targets) {
        let is_carrier = self.layouts.can_carry_address(ty) && !value.objects.is_empty();
        if is_carrier || matches!(self.program[ty], Type::Pointer(_) | Type::Array(..)) {
            let held = self.known.registers.entry(register).or_default();
            self.has_changed |= held.absorb(value);
            self.has_changed |= is_carrier && held.absorb(&Targets::integers());
        }
    }

    fn pass(&mut self, parameter: VariableId, argument: &Flowing) {
        let ty = self.program[parameter].ty;
        if let Type::Record(_) = self.program[ty] {
            let inbox = Region::of(self.object(Source::Argument(parameter)));
            self.write(&inbox, ty, argument);
        } else {
            self.set_register(Register::Variable(parameter), ty, &argument.base);
        }
        self.set_variable(parameter, argument);
    }

    pub(super) fn value(&mut self, expression: ExprId) -> Flowing {
        let Expr { ref kind, ty, .. } = self.program[expression];
        let targets = match *kind {
            ExprKind::Variable(variable) if !self.known.is_in_memory(variable) => {
                self.known.targets(Register::Variable(variable))
            }
            ExprKind::Variable(_)
            | ExprKind::Index(..)
            | ExprKind::Field(..)
            | ExprKind::Deref(_) => {
                let region = self.place(expression);
                return self.read(region, ty);
            }
            ExprKind::Constant(_) if matches!(self.program[ty], Type::Pointer(_)) => {
                Targets::null()
            }
            ExprKind::Arbitrary(_) => self.unset(),
            ExprKind::AddressOf(place) => {
                let region = self.place(place);
                self.address(region)
            }
            ExprKind::FunctionAddress(function) => {
                let object = self.object(Source::Function(function));
                self.address(Region::of(object))
            }
            ExprKind::Offset(pointer, count) => {
                let base = self.value(pointer).base;
                self.value(count);
                base.moved(self.step(count, self.layouts.pointee(pointer)))
            }
            ExprKind::Binary(operator @ (BinaryOp::Add | BinaryOp::Subtract), left, right) => {
                self.address_arithmetic(operator, left, right)
            }
            ExprKind::Convert(operand) => self.convert(operand, ty),
            ExprKind::Conditional(condition, then, otherwise) => {
                self.value(condition);
                let arms = [then, otherwise].map(|arm| self.value(arm));
                return self.merge(expression, &arms);
            }
            ExprKind::Old(_, operand) => {
                let then = self.value(operand);
                return self.merge(expression, &[then]);
            }
            ExprKind::Assign { place, value, yields_old } => {
                return self.assign(place, value, yields_old);
            }
            ExprKind::Current => self.currents.last().cloned().unwrap_or_default(),
            ExprKind::Call(callee, ref arguments) => {
                return self.call(expression, callee, arguments);
            }
            ExprKind::Result => return self.body.map(|body| self.result(body)).unwrap_or_default(),
            ExprKind::Then(ref statements, value) => {
                statements.iter().for_each(|&statement| self.statement(statement));
                return value.map(|value| self.value(value)).unwrap_or_default();
            }
            ExprKind::Allocate { count, zeroed, .. } => {
                self.value(count);
                let source = allocation_source(self.layouts, expression);
                let region =
                    self.start_life(source, if zeroed { Targets::null() } else { self.unset() });
                let object = self.object(source);
                self.known.objects[object].sites.insert((self.body, expression));
                self.address(region)
            }
            ExprKind::Free(pointer) => {
                for object in self.value(pointer).base.objects.into_keys() {
                    self.known.objects[object].is_freed = true;
                }
                Targets::default()
            }
            ExprKind::CopyBytes { to, from, bytes } => self.transfer(&[to, from], bytes, false),
            ExprKind::FillBytes { to, value, bytes } => {
                self.value(value);
                self.transfer(&[to], bytes, self.layouts.constant(value) == Some(0))
            }
            _ => {
                self.children(Child::Expression(expression));
                Targets::default()
            }
        };
        targets.into()
    }

    /// How far `count` elements of type `ty` reach. Only bytes are counted exactly, which is how
    /// programs spell out the offset of a field.
    fn step(&self, count: ExprId, ty: TypeId) -> Congruence {
        match self.layouts.constant(count) {
            Some(0) => Congruence::default(),
            Some(count) if self.layouts.bytes(ty) == Some(1) => self.wrapped(count),
            _ => Congruence::multiples(self.layouts.grain(ty)),
        }
    }

    fn wrapped(&self, bytes: i128) -> Congruence {
        let offset = Word::from_signed(self.layouts.pointer_bits(), bytes).signed();
        if offset == bytes { Congruence::exactly(bytes) } else { Congruence::multiples(1) }
    }

    fn address_arithmetic(&mut self, operator: BinaryOp, left: ExprId, right: ExprId) -> Targets {
        let sign = if operator == BinaryOp::Add { 1 } else { -1 };
        let (first, second) = (self.value(left).base, self.value(right).base);
        let mut sum = Targets::default();
        for (base, other) in [(first, right), (second, left)] {
            if !base.objects.is_empty() {
                let bytes = self.layouts.constant(other).and_then(|bytes| bytes.checked_mul(sign));
                let step = bytes.map_or(Congruence::multiples(1), |bytes| self.wrapped(bytes));
                sum.absorb(&base.moved(step));
            }
        }
        sum
    }

    fn convert(&mut self, operand: ExprId, ty: TypeId) -> Targets {
        let mut targets = self.value(operand).base;
        let Type::Pointer(view) = self.program[ty] else {
            return if self.layouts.can_carry_address(ty) { targets } else { Targets::default() };
        };
        if !matches!(self.program.type_of(operand), Type::Pointer(_)) {
            let is_null = self.layouts.constant(operand) == Some(0);
            targets.absorb(&if is_null { Targets::null() } else { Targets::integers() });
        }
        self.view(&targets, view);
        targets
    }

    pub(super) fn view(&mut self, targets: &Targets, ty: TypeId) {
        let element = self.layouts.peel(ty).1;
        for (&object, offsets) in &targets.objects {
            if offsets.divisor().is_multiple_of(self.layouts.grain(element)) {
                self.known.objects[object].views.insert(element);
            }
        }
    }

    /// Any of `values`, where a record is copied to the temporary of `expression`.
    fn merge(&mut self, expression: ExprId, values: &[Flowing]) -> Flowing {
        let ty = self.program[expression].ty;
        if !matches!(self.program[ty], Type::Record(_)) {
            return values.iter().fold(Targets::default(), |all, one| all.with(&one.base)).into();
        }
        let object = self.object(Source::Temporary(expression));
        self.known.objects[object].sites.insert((self.body, expression));
        values.iter().for_each(|value| self.write(&Region::of(object), ty, value));
        Region::of(object)
    }

    fn assign(&mut self, place: ExprId, value: ExprId, yields_old: bool) -> Flowing {
        let Expr { ref kind, ty, span } = self.program[place];
        let register = match *kind {
            ExprKind::Variable(variable) if !self.known.is_in_memory(variable) => Some(variable),
            _ => None,
        };
        let region = if register.is_some() { Region::default() } else { self.place(place) };
        let old =
            if register.is_some() { self.value(place) } else { self.read(region.clone(), ty) };
        self.currents.push(old.base.clone());
        let new = self.value(value);
        self.currents.pop();
        self.name_allocation(value, self.program.sources.text(span));
        match register {
            Some(variable) => self.set_variable(variable, &new),
            None => self.write(&region, ty, &new),
        }
        if yields_old || matches!(self.program[ty], Type::Record(_)) { old } else { new }
    }

    fn name_allocation(&mut self, mut value: ExprId, name: &str) {
        while let ExprKind::Then(_, Some(last)) = self.program[value].kind {
            value = last;
        }
        let source = Source::Allocation(self.layouts.uncast(value));
        if let Some(&object) = self.known.sources.get(&source) {
            self.known.objects[object].namesake.get_or_insert_with(|| name.into());
        }
    }

    fn call(&mut self, call: ExprId, callee: Callee, arguments: &[ExprId]) -> Flowing {
        let mut results = Vec::new();
        if let Callee::Pointer(pointer) = callee {
            for object in self.value(pointer).base.objects.into_keys() {
                if let Source::Function(function) = self.known.objects[object].source
                    && self.accepts(function, call, arguments)
                {
                    self.known.indirect_callees.entry(call).or_default().insert(function);
                }
            }
            if !self.is_stopped(CheckKind::Pointer) {
                results.push(Region { may_miss: true, ..Targets::garbage().into() });
            }
        }
        let values: Vec<Flowing> = (arguments.iter())
            .map(|&argument| {
                let value = self.value(argument);
                self.merge(argument, &[value])
            })
            .collect();
        for function in self.known.callees(self.program, call) {
            self.reach(Some(function));
            for (&parameter, value) in self.program[function].parameters.iter().zip(&values) {
                self.pass(parameter, value);
            }
            results.push(self.result(function));
        }
        self.merge(call, &results)
    }

    /// Whether `function` takes and gives what a call through a pointer expects.
    fn accepts(&self, function: FunctionId, call: ExprId, arguments: &[ExprId]) -> bool {
        let agree =
            |given: ExprId, ty: TypeId| match (self.program.type_of(given), &self.program[ty]) {
                (Type::Pointer(_), Type::Pointer(_)) => true,
                (Type::Integer(a), Type::Integer(b)) => a.bits == b.bits,
                (a, b) => a == b,
            };
        let Function { ref parameters, result, .. } = self.program[function];
        let mut pairs = arguments.iter().zip(parameters);
        parameters.len() <= arguments.len()
            && pairs.all(|(&argument, &parameter)| agree(argument, self.program[parameter].ty))
            && (*self.program.type_of(call) == Type::Void || agree(call, result))
    }
}
