//! What an expression lowers to, and the variables that a register becomes.
//!
//! A register is a [`Value`] whose terms are variables, or constants for the parts that analysis has
//! shown never to vary. A temporary is propagated forward for as long as its value stays what it was.

use super::Lowering;
use super::number::{Number, signed_range};
use super::pointer::Pointer;
use cranelift_entity::{EntitySet, SecondaryMap};
use ir_specs::mir::{Expr, InputId, Register, Scope, Type, Variable};
use ir_specs::term::{Term, Var};
use ir_specs::value::Scalar;
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub(super) enum Value {
    /// A truth value or a machine integer.
    Scalar(Term),
    Exact(Number),
    Pointer(Pointer),
}

#[derive(Default)]
pub(super) struct Registers {
    pub(super) homes: SecondaryMap<Register, Option<Value>>,
    /// The variables of temporaries. One that nothing reads is dropped in the end.
    pub(super) temporaries: EntitySet<Var>,
    /// The latest value of each temporary whose assignment has dominated all code since.
    forwarded: FxHashMap<Register, (Value, u64)>,
    /// The temporaries that were assigned in the open blocks, in order.
    assigned: Vec<Register>,
    /// The expressions that have been lowered since a forwarded value could last have changed.
    pub(super) lowered: FxHashMap<Expr, Value>,
}

pub(super) struct Aside(FxHashMap<Register, (Value, u64)>, FxHashMap<Expr, Value>);

impl Value {
    pub(super) fn terms_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Self::Scalar(term) | Self::Exact(Number { term, .. }) => vec![term],
            Self::Pointer(pointer) => pointer.terms_mut().into(),
        }
    }

    pub(super) fn terms(&self) -> Vec<Term> {
        self.clone().terms_mut().into_iter().map(|term| *term).collect()
    }
}

impl Registers {
    /// For a place that a run may come to from elsewhere.
    pub(super) fn forget(&mut self) {
        self.forwarded = FxHashMap::default();
        self.forget_expressions();
    }

    pub(super) fn forget_expressions(&mut self) {
        if !self.lowered.is_empty() {
            self.lowered = FxHashMap::default();
        }
    }

    /// For code that runs in the past, and so must see no value of the present but through a variable.
    pub(super) fn put_aside(&mut self) -> Aside {
        Aside(std::mem::take(&mut self.forwarded), std::mem::take(&mut self.lowered))
    }

    /// An expression in the past assigns no register, and a statement there forgets all anyway.
    pub(super) fn resume(&mut self, Aside(forwarded, lowered): Aside) {
        (self.forwarded, self.lowered) = (forwarded, lowered);
    }

    pub(super) fn open_block(&self) -> usize {
        self.assigned.len()
    }

    pub(super) fn close_block(&mut self, opened: usize) {
        if self.assigned.len() > opened {
            self.assigned
                .drain(opened..)
                .for_each(|register| drop(self.forwarded.remove(&register)));
            self.forget_expressions();
        }
    }
}

impl Lowering<'_> {
    pub(super) fn read(&mut self, register: Register) -> Value {
        if let Some((value, since)) = self.registers.forwarded.get(&register)
            && !value
                .terms()
                .into_iter()
                .any(|term| self.out.may_read(term, |past| past.written > *since))
        {
            return value.clone();
        }
        self.home(register)
    }

    /// The variables of a register. An exact one has none until it is assigned.
    pub(super) fn home(&mut self, register: Register) -> Value {
        if let Some(home) = &self.registers.homes[register] {
            return home.clone();
        }
        let home = match self.program[register].ty {
            Type::Scalar(scalar) => Value::Scalar(self.part(register, "", scalar)),
            Type::Pointer => Value::Pointer(self.pointer_register(register)),
            Type::Exact | Type::Snapshot => return Value::Exact(self.out.literal(0)),
        };
        self.registers.homes[register].insert(home).clone()
    }

    pub(super) fn variables_of(&mut self, register: Register) -> Vec<Var> {
        let terms = self.home(register).terms();
        self.out.terms.support(terms)
    }

    /// Declares a variable for a register.
    pub(super) fn part(&mut self, register: Register, suffix: &str, scalar: Scalar) -> Term {
        let Variable { ref name, declared, scope, .. } = self.program[register];
        let variable = self.out.local(&format!("{name}{suffix}"), scalar, declared);
        self.out.history.variables[variable].is_shared = scope == Scope::Global;
        self.registers.temporaries.extend((scope == Scope::Statement).then_some(variable));
        self.out.terms.variable(variable)
    }

    pub(super) fn set(&mut self, register: Register, value: Value) {
        let (since, is_first) = (self.out.history.clock, self.registers.homes[register].is_none());
        if let (Value::Exact(number), true) = (&value, is_first) {
            let scalar = Scalar::Signed(self.out.width_for(number.low, number.high));
            let term = self.part(register, "", scalar);
            self.registers.homes[register] = Some(Value::Exact(Number { term, ..*number }));
        }
        match (self.home(register), value.clone()) {
            (Value::Pointer(home), Value::Pointer(pointer)) => self.set_pointer(&home, pointer),
            (Value::Exact(home), Value::Exact(number)) => {
                let bits = self.out.bits(number, self.out.terms.width(home.term));
                self.set_term(home.term, bits);
            }
            (Value::Scalar(home), Value::Scalar(bits)) => self.set_term(home, bits),
            _ => unreachable!("a valid program assigns values of the register's type"),
        }
        if !is_first {
            self.note_written(register);
        }
        if self.program[register].scope == Scope::Statement {
            self.registers.forwarded.insert(register, (value, since));
            self.registers.assigned.push(register);
        }
    }

    /// For a write that is not a [`Self::set`].
    pub(super) fn note_written(&mut self, register: Register) {
        self.registers.forwarded.remove(&register);
        self.registers.forget_expressions();
    }

    /// Writes a part of a register, unless that part is constant.
    pub(super) fn set_term(&mut self, part: Term, value: Term) {
        if let Some(variable) = self.out.terms.as_variable(part) {
            self.out.assign(variable, value);
        }
    }

    /// Gives a register an arbitrary value. A pointer becomes one that points into no object.
    pub(super) fn havoc(&mut self, register: Register, input: InputId) {
        let (part, unit) = match self.home(register) {
            Value::Scalar(term) => (term, 1),
            Value::Exact(Number { term, .. }) => {
                let (low, high) = signed_range(self.out.terms.width(term));
                self.registers.homes[register] = Some(Value::Exact(Number { term, low, high }));
                (term, 1)
            }
            Value::Pointer(pointer) => {
                let none = self.null().tag;
                self.set_term(pointer.tag, none);
                (pointer.offset.term, pointer.targets.unit.max(1))
            }
        };
        self.note_written(register);
        let Some(variable) = self.out.terms.as_variable(part) else { return };
        let (own, source) = (self.out.havoc(variable), &self.program[input]);
        self.replay.note_input(own, input, unit);
        let own = &mut self.out.origins.inputs[own];
        (own.span, own.is_undefined) = (source.span, source.is_undefined);
        if source.is_undefined {
            own.name.clone_from(&source.name);
        }
    }

    /// `condition ? then : otherwise`.
    pub(super) fn choose(&mut self, condition: Term, then: Value, otherwise: Value) -> Value {
        match (then, otherwise) {
            (Value::Scalar(then), Value::Scalar(otherwise)) => {
                Value::Scalar(self.out.terms.select(condition, then, otherwise))
            }
            (Value::Exact(then), Value::Exact(otherwise)) => {
                Value::Exact(self.out.choose_number(condition, then, otherwise))
            }
            (Value::Pointer(then), Value::Pointer(otherwise)) => {
                Value::Pointer(self.choose_pointer(condition, &then, &otherwise))
            }
            _ => unreachable!("a valid program chooses between values of one type"),
        }
    }
}
