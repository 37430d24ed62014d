//! How pointers flow through each kind of statement and expression.

use super::PointsTo;
use crate::mir::analysis::offsets::Congruence;
use crate::mir::analysis::targets::Targets;
use cranelift_entity::{EntitySet, SecondaryMap};
use indexmap::IndexSet;
use ir_specs::mir::*;
use ir_specs::word::Word;
use std::rc::Rc;

pub(super) struct Flow<'a> {
    pub(super) program: &'a Program,
    pub(super) known: PointsTo,
    pub(super) has_changed: bool,
    /// What a pointer is that has been given no value. It has few values unless its bits are read.
    pub(super) garbage: Targets,
    /// Whether to expose all that may need an address, and not only what is cast to a number.
    pub(super) is_thorough: bool,
    reached: IndexSet<FunctionId>,
    /// The expressions that have a pointer somewhere inside.
    relevant: EntitySet<Expr>,
    /// What each of them was found to be, and in which round.
    values: SecondaryMap<Expr, (u32, Option<Rc<Targets>>)>,
    round: u32,
}

impl<'a> Flow<'a> {
    pub(super) fn new(program: &'a Program, is_thorough: bool) -> Self {
        let mut relevant = EntitySet::new();
        for (id, Expression { node, ty, .. }) in &program.expressions {
            let inherits =
                || node.operands().into_iter().any(|&operand| relevant.contains(operand));
            if *ty == Type::Pointer || inherits() {
                relevant.insert(id);
            }
        }
        Self {
            program,
            known: PointsTo::default(),
            has_changed: false,
            garbage: Targets::garbage(),
            is_thorough,
            reached: IndexSet::from([program.start]),
            relevant,
            values: SecondaryMap::new(),
            round: 0,
        }
    }

    /// One round, which also visits the functions that it finds. Says whether anything was learnt.
    pub(super) fn visit_all(&mut self) -> bool {
        self.round += 1;
        self.known.copies.clear();
        self.known.landings.clear();
        // Arguments flow towards callees and results towards callers, so rounds go both ways in turn.
        let known = self.reached.len();
        let mut order: Vec<usize> = (0..known).collect();
        if self.round.is_multiple_of(2) {
            order.reverse();
        }
        for index in order.into_iter().chain(known..) {
            let Some(&function) = self.reached.get_index(index) else { break };
            self.block(&self.program[function].body);
        }
        std::mem::take(&mut self.has_changed)
    }

    fn block(&mut self, block: &[Statement]) {
        block.iter().for_each(|statement| self.statement(&statement.kind));
    }

    fn statement(&mut self, kind: &Kind) {
        match *kind {
            Kind::Assign(target, value) => {
                if let Some(targets) = self.value(value) {
                    self.set(target, &targets);
                }
            }
            Kind::Havoc(target, _) if self.program[target].ty == Type::Pointer => {
                self.set(target, &self.garbage.clone())
            }
            Kind::Call(ref call) => {
                self.reached.insert(call.function);
                let callee = &self.program[call.function];
                for (&parameter, &argument) in callee.parameters.iter().zip(&call.arguments) {
                    self.statement(&Kind::Assign(parameter, argument));
                }
                call.roots.iter().for_each(|&root| drop(self.value(root)));
                if let Some((target, result)) = call.result.zip(callee.result) {
                    self.set(target, &self.known.registers[result].clone());
                }
            }
            Kind::Dispatch(ref dispatch) => {
                let targets = self.pointer(dispatch.pointer);
                self.known.callees.entry(dispatch.pointer).or_default().absorb(&targets);
                let arms =
                    dispatch.arms.iter().filter(|(site, _)| targets.objects.contains_key(site));
                arms.for_each(|(_, arm)| self.block(arm));
                self.block(&dispatch.otherwise);
            }
            Kind::Allocate(ref allocate) => {
                allocate.extents.iter().for_each(|&extent| drop(self.value(extent)));
                self.known.objects[allocate.site].extents.insert(allocate.extents.clone());
                self.initialise(allocate.site, allocate.contents);
                self.set(allocate.into, &Targets::start_of(allocate.site));
            }
            Kind::Reset(pointer, contents) => {
                self.base(pointer).objects.keys().for_each(|&site| self.initialise(site, contents))
            }
            Kind::Overwrite(pointer, input) => {
                self.statement(&Kind::Reset(pointer, Contents::Arbitrary(input)))
            }
            Kind::Release(pointer) => drop(self.base(pointer)),
            Kind::Free { pointer, .. } => {
                for &site in self.pointer(pointer).objects.keys() {
                    self.has_changed |=
                        !std::mem::replace(&mut self.known.objects[site].is_freed, true);
                }
            }
            Kind::Store(ref place, value) => self.store(place, value),
            Kind::Copy(ref transfer, ref from, undefined) => {
                self.copy(transfer, from, undefined.is_some())
            }
            Kind::Fill(ref transfer, byte) => self.fill(transfer, byte),
            _ => {
                kind.expressions().for_each(|operand| drop(self.value(operand)));
                kind.blocks().into_iter().for_each(|inner| self.block(inner));
            }
        }
    }

    fn set(&mut self, register: Register, targets: &Targets) {
        if *targets != Targets::default() {
            self.has_changed |= self.known.registers[register].absorb(targets);
        }
    }

    fn initialise(&mut self, site: SiteId, contents: Contents) {
        let initial = match contents {
            Contents::Arbitrary(_) if !self.program[site].is_typed => &self.garbage,
            Contents::Arbitrary(_) | Contents::Zero => &Targets::null(),
            Contents::Unset => return,
        };
        self.has_changed |= self.known.objects[site].initial.absorb(initial);
    }

    pub(super) fn pointer(&mut self, expression: Expr) -> Rc<Targets> {
        self.value(expression).unwrap_or_default()
    }

    /// A pointer that only leads to its object, and goes nowhere itself.
    pub(super) fn base(&mut self, expression: Expr) -> Rc<Targets> {
        match self.program[expression].node {
            Node::Register(register) => self.known.registers[register].clone().into(),
            Node::Static(site) => Targets::start_of(site).into(),
            _ => self.pointer(expression),
        }
    }

    /// Notes what evaluating `expression` does, and gives where it points if it is a pointer.
    pub(super) fn value(&mut self, expression: Expr) -> Option<Rc<Targets>> {
        if self.relevant.contains(expression) && self.values[expression].0 != self.round {
            self.values[expression] = (self.round, self.evaluate(expression));
        }
        self.values[expression].1.clone()
    }

    fn evaluate(&mut self, expression: Expr) -> Option<Rc<Targets>> {
        let Expression { ref node, ty, .. } = self.program[expression];
        let is_pointer = |operand: Expr| self.program[operand].ty == Type::Pointer;
        let targets = match *node {
            Node::Constant(_) => Targets::null(),
            Node::Register(_) | Node::Static(_) => {
                let targets = self.base(expression);
                self.note_addressed(&targets);
                return Some(targets);
            }
            Node::AddressOf(ref place) => {
                let region = self.region(place);
                self.note_addressed(&region.base);
                Targets::clone(&region.base).moved(region.displacement)
            }
            Node::Load(ref place, _) => self.load(place, ty)?,
            Node::Offset(pointer, count, stride) => {
                self.value(count);
                Targets::clone(&self.pointer(pointer)).moved(self.step(count, stride))
            }
            Node::View(pointer, layout) => {
                let mut targets = self.pointer(pointer);
                self.land(expression, layout, &mut targets);
                self.view(&targets, layout);
                return Some(targets);
            }
            Node::Start(pointer) => self.pointer(pointer).starts(),
            Node::Old(_, operand) => return self.value(operand),
            Node::Select(condition, then, otherwise) => {
                self.value(condition);
                let [then, otherwise] = [then, otherwise].map(|arm| self.value(arm));
                Targets::clone(&*then?).with(&*otherwise?)
            }
            Node::Convert(operand) => match (self.value(operand), ty) {
                (Some(targets), Type::Pointer) => return Some(targets),
                (None, Type::Pointer) => self.cast_back(operand),
                (None, _) | (_, Type::BOOL) => return None,
                (Some(targets), _) => {
                    self.expose(&targets);
                    return None;
                }
            },
            Node::Binary(operator, left, right)
                if is_pointer(left)
                    && !matches!(operator, BinaryOp::Equal | BinaryOp::NotEqual) =>
            {
                self.order([left, right]);
                return None;
            }
            Node::Distance(to, from, _) => {
                self.order([to, from]);
                return None;
            }
            Node::SameAddress(one, other) => {
                self.compare_addresses([one, other]);
                return None;
            }
            Node::Has(property @ Property::Recent(epoch), pointer) => {
                for &site in self.base(pointer).objects.keys() {
                    let is_asked = self.program[site].can_have(property);
                    self.known.objects[site].epochs.extend(is_asked.then_some(epoch));
                }
                return None;
            }
            Node::Extent(pointer, _) | Node::Has(_, pointer) => {
                self.base(pointer);
                return None;
            }
            Node::Inside(ref place, bytes) => {
                self.region(place);
                self.value(bytes);
                return None;
            }
            _ => {
                node.operands().into_iter().for_each(|&operand| drop(self.value(operand)));
                return None;
            }
        };
        Some(targets.into())
    }

    fn note_addressed(&mut self, targets: &Targets) {
        targets.objects.keys().for_each(|&site| self.known.objects[site].is_addressed = true);
    }

    fn cast_back(&mut self, address: Expr) -> Targets {
        match self.program.fold(address, None) {
            Some(0) => Targets::null(),
            _ if self.program.is_reserved(address) => Targets::integers(),
            _ => {
                self.known.has_casts_back = true;
                self.known.cast_back()
            }
        }
    }

    /// How far `count` strides reach. Only bytes are counted exactly, which is how programs spell
    /// out the offset of a field.
    fn step(&self, count: Expr, stride: u64) -> Congruence {
        let fits = |bytes| Word::from_signed(self.program.pointer_bits(), bytes).signed() == bytes;
        match self.program.fold(count, None) {
            Some(0) => Congruence::default(),
            Some(bytes) if stride == 1 && fits(bytes) => Congruence::exactly(bytes),
            _ => Congruence::multiples(stride),
        }
    }
}
