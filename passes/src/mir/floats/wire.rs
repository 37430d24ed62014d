//! A notation for circuits over unsigned words, which writes them as statements of `mir`.

use ir_specs::mir::{
    BinaryOp, Expr, Kind, Node, Program, Register, Scope, Statement, Type, UnaryOp,
};
use ir_specs::source::Span;
use ir_specs::value::Scalar;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct Circuit<'p> {
    program: RefCell<&'p mut Program>,
    body: RefCell<Vec<Statement>>,
    /// The gates that a statement reads already, and that therefore must stay as they are.
    placed: RefCell<BTreeSet<Expr>>,
    span: Span,
}

/// A word, which is a truth value if it has one bit. Any number of gates may read it.
#[derive(Clone, Copy)]
pub(super) struct Wire<'c, 'p> {
    circuit: &'c Circuit<'p>,
    value: Expr,
    pub(super) width: u32,
}

fn type_of(width: u32) -> Type {
    if width == 1 { Type::BOOL } else { Type::Scalar(Scalar::Unsigned(width)) }
}

impl<'p> Circuit<'p> {
    pub(super) fn new(program: &'p mut Program, span: Span) -> Self {
        Self { program: program.into(), body: RefCell::default(), placed: RefCell::default(), span }
    }

    pub(super) fn finish(self) -> Vec<Statement> {
        self.body.into_inner()
    }

    pub(super) fn constant(&self, width: u32, value: i128) -> Wire<'_, 'p> {
        self.gate(Node::Constant(value), width)
    }

    /// The bits that a scalar of the program has now.
    pub(super) fn input(&self, value: Expr, scalar: Scalar) -> Wire<'_, 'p> {
        let bits = self.program.borrow_mut().convert(value, type_of(scalar.width()));
        let register = self.register(scalar.width(), Scope::Statement);
        self.emit(Kind::Assign(register, bits));
        self.gate(Node::Register(register), scalar.width())
    }

    /// Likewise, for a register.
    pub(super) fn read(&self, register: Register, scalar: Scalar) -> Wire<'_, 'p> {
        let value = self.program.borrow_mut().read(register, self.span);
        self.input(value, scalar)
    }

    pub(super) fn assume(&self, holds: Wire) {
        self.share(&[holds.value]);
        self.emit(Kind::Assume(holds.value));
    }

    /// Gives `register` the bits of `wire`.
    pub(super) fn output(&self, register: Register, wire: Wire) {
        self.share(&[wire.value]);
        let ty = self.program.borrow()[register].ty;
        let value = self.program.borrow_mut().convert(wire.value, ty);
        self.emit(Kind::Assign(register, value));
    }

    /// Applies `round` to the `state` until it says that the state which it was given is the last.
    pub(super) fn repeat<'c, const N: usize>(
        &'c self,
        state: [Wire<'c, 'p>; N],
        round: impl FnOnce([Wire<'c, 'p>; N]) -> (Wire<'c, 'p>, [Wire<'c, 'p>; N]),
    ) -> [Wire<'c, 'p>; N] {
        let registers = state.map(|wire| self.register(wire.width, Scope::Block(0)));
        self.share(&state.map(|wire| wire.value));
        registers.into_iter().zip(state).for_each(|(register, wire)| self.output(register, wire));
        let now =
            || std::array::from_fn(|at| self.gate(Node::Register(registers[at]), state[at].width));
        let (outer, done) =
            (self.body.take(), self.program.borrow_mut().labels.push("done".into()));
        let (is_last, next) = round(now());
        let is_last = is_last.value;
        self.share(&[&[is_last], &next.map(|wire| wire.value)[..]].concat());
        self.emit(Kind::when(is_last, vec![Kind::Goto(done).at(self.span)]));
        let next = next.map(|wire| self.input(wire.value, Scalar::Unsigned(wire.width)));
        registers.into_iter().zip(next).for_each(|(register, wire)| self.output(register, wire));
        let body = self.body.replace(outer);
        [Kind::Loop(body), Kind::Label(done)].into_iter().for_each(|kind| self.emit(kind));
        now()
    }

    /// Computes each gate under `roots` that has several readers into a register, since an expression
    /// of `mir` is evaluated anew for each.
    fn share(&self, roots: &[Expr]) {
        let mut readers: BTreeMap<Expr, u32> = BTreeMap::new();
        let mut pending = roots.to_vec();
        while let Some(gate) = pending.pop() {
            let own: Vec<Expr> =
                self.program.borrow()[gate].node.operands().into_iter().copied().collect();
            if !own.is_empty() && !self.placed.borrow().contains(&gate) {
                let count = readers.entry(gate).or_default();
                *count += 1;
                pending.extend(own.into_iter().filter(|_| *count == 1));
            }
        }
        self.placed.borrow_mut().extend(readers.keys());
        for (gate, _) in readers.into_iter().filter(|&(_, count)| count > 1) {
            let mut program = self.program.borrow_mut();
            let original = program[gate].clone();
            let register = program.temporary("float", original.ty, Scope::Statement);
            let moved = program.expressions.push(original);
            program.expressions[gate].node = Node::Register(register);
            self.emit(Kind::Assign(register, moved));
        }
    }

    fn register(&self, width: u32, scope: Scope) -> Register {
        self.program.borrow_mut().temporary("float", type_of(width), scope)
    }

    pub(super) fn emit(&self, kind: Kind) {
        self.body.borrow_mut().push(kind.at(self.span));
    }

    fn gate(&self, node: Node, width: u32) -> Wire<'_, 'p> {
        let value = self.program.borrow_mut().add(node, type_of(width), self.span);
        Wire { circuit: self, value, width }
    }
}

impl<'c, 'p> Wire<'c, 'p> {
    /// A constant as wide as this.
    pub(super) fn like(self, value: i128) -> Self {
        self.circuit.constant(self.width, value)
    }

    pub(super) fn constant(self, width: u32, value: i128) -> Self {
        self.circuit.constant(width, value)
    }

    /// Its low bits, or itself below zeros.
    pub(super) fn resize(self, width: u32) -> Self {
        match width {
            _ if width == self.width => self,
            1 => !(self & self.like(1)).is(0),
            _ => self.circuit.gate(Node::Convert(self.value), width),
        }
    }

    pub(super) fn bits(self, low: u32, width: u32) -> Self {
        (self >> low).resize(width)
    }

    pub(super) fn bit(self, position: u32) -> Self {
        self.bits(position, 1)
    }

    /// Its highest bit, which is the sign where it is read as signed.
    pub(super) fn top(self) -> Self {
        self.bit(self.width - 1)
    }

    /// Itself, and then `low`.
    pub(super) fn join(self, low: Self) -> Self {
        let width = self.width + low.width;
        (self.resize(width) << low.width) | low.resize(width)
    }

    /// Itself, and then zeros up to `width`.
    pub(super) fn padded(self, width: u32) -> Self {
        self.resize(width) << (width - self.width)
    }

    /// `self ? then : otherwise`.
    pub(super) fn pick(self, then: Self, otherwise: Self) -> Self {
        self.circuit.gate(Node::Select(self.value, then.value, otherwise.value), then.width)
    }

    pub(super) fn is(self, value: i128) -> Self {
        self.equals(self.like(value))
    }

    pub(super) fn equals(self, other: Self) -> Self {
        self.circuit.gate(Node::Binary(BinaryOp::Equal, self.value, other.value), 1)
    }

    pub(super) fn below(self, other: Self) -> Self {
        self.circuit.gate(Node::Binary(BinaryOp::Less, self.value, other.value), 1)
    }

    /// `<`, with both read as signed.
    pub(super) fn less(self, other: Self) -> Self {
        let [left, right] = [self, other].map(|side| {
            let signed = Type::Scalar(Scalar::Signed(side.width));
            self.circuit.program.borrow_mut().convert(side.value, signed)
        });
        self.circuit.gate(Node::Binary(BinaryOp::Less, left, right), 1)
    }

    /// Shifted right by `count`, which is not negative. The lowest bit says whether any was lost.
    pub(super) fn sticky_shift(self, count: Self) -> Self {
        let is_near = count.below(count.like(self.width.into()));
        let count = is_near.pick(count, count.like(self.width.into()));
        let count = count.resize(self.width.ilog2() + 1).resize(self.width);
        let lost = self & !self.like(-1).operate(BinaryOp::ShiftLeft, count);
        self.shifted_right(count) | (!lost.is(0)).resize(self.width)
    }

    /// `count` must be below its width.
    pub(super) fn shifted_right(self, count: Self) -> Self {
        self.operate(BinaryOp::ShiftRight, count.resize(self.width))
    }

    fn operate(self, operator: BinaryOp, other: Self) -> Self {
        debug_assert_eq!(self.width, other.width);
        self.circuit.gate(Node::Binary(operator, self.value, other.value), self.width)
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $operator:ident,)*) => {$(
        impl std::ops::$name for Wire<'_, '_> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.operate(BinaryOp::$operator, other)
            }
        }
    )*};
}

operators! { Add add Add, Sub sub Subtract, Mul mul Multiply, BitAnd bitand And, BitOr bitor Or, BitXor bitxor Xor, }

macro_rules! shifts {
    ($($name:ident $method:ident $operator:ident,)*) => {$(
        impl std::ops::$name<u32> for Wire<'_, '_> {
            type Output = Self;

            fn $method(self, count: u32) -> Self {
                if count == 0 { self } else { self.operate(BinaryOp::$operator, self.like(count.into())) }
            }
        }
    )*};
}

shifts! { Shl shl ShiftLeft, Shr shr ShiftRight, }

impl std::ops::Not for Wire<'_, '_> {
    type Output = Self;

    fn not(self) -> Self {
        let operator = if self.width == 1 { UnaryOp::Not } else { UnaryOp::Complement };
        self.circuit.gate(Node::Unary(operator, self.value), self.width)
    }
}
