//! What an expression lowers to, and the registers that hold it.
//!
//! A register is a [`Value`] whose terms are variables, or constants for the parts that analysis
//! has shown never to vary.

use super::Lowering;
use super::analysis::points_to::Register;
use super::analysis::targets::Targets;
use super::memory::{Location, Pointer};
use super::number::Number;
use ir_specs::ast::{Language, Type, TypeId, VariableId};
use ir_specs::source::Span;
use ir_specs::term::{Term, Var};
use ir_specs::value::Scalar;

#[derive(Clone, Debug)]
pub(super) enum Value {
    Void,
    /// A truth value or a machine integer.
    Scalar(Term),
    Exact(Number),
    /// A pointer, an array that is an argument, or an integer that may have been a pointer.
    Pointer(Pointer),
    /// A record where it lies. It must be copied before anything can change it.
    Record(Box<Location>),
}

/// How to name the variables of a register, and whether they belong to the activation.
#[derive(Clone, Copy)]
pub(super) struct Naming<'n> {
    pub name: &'n str,
    pub declared: Option<Span>,
    pub is_local: bool,
}

impl<'n> Naming<'n> {
    pub(super) fn temporary(name: &'n str) -> Self {
        Self { name, declared: None, is_local: true }
    }
}

impl Value {
    pub(super) fn terms_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Self::Void => Vec::new(),
            Self::Scalar(term) | Self::Exact(Number { term, .. }) => vec![term],
            Self::Pointer(pointer) => pointer.terms_mut().into(),
            Self::Record(location) => location.terms_mut(),
        }
    }

    pub(super) fn terms(&self) -> Vec<Term> {
        self.clone().terms_mut().into_iter().map(|term| *term).collect()
    }
}

impl Lowering<'_> {
    /// The register of a variable that is not in memory.
    pub(super) fn register(&mut self, variable: VariableId) -> Value {
        if let Some(register) = self.registers(variable).get(&variable) {
            return register.clone();
        }
        let register = self.new_variable_register(variable);
        self.registers(variable).insert(variable, register.clone());
        register
    }

    pub(super) fn registers(
        &mut self,
        variable: VariableId,
    ) -> &mut indexmap::IndexMap<VariableId, Value> {
        match self.program[variable].owner {
            Some(_) => &mut self.frame_mut().registers,
            None => &mut self.globals,
        }
    }

    pub(super) fn new_variable_register(&mut self, variable: VariableId) -> Value {
        let declared = &self.program[variable];
        let is_shown = !declared.is_hidden && !self.analysis.pointers.is_in_memory(variable);
        let naming = Naming {
            name: &declared.name,
            declared: is_shown.then_some(declared.span),
            is_local: declared.owner.is_some(),
        };
        let targets = self.analysis.pointers.targets(Register::Variable(variable));
        self.new_register(declared.ty, targets, naming)
    }

    /// A register for a `ty` that may point to `targets`.
    pub(super) fn new_register(&mut self, ty: TypeId, targets: Targets, naming: Naming) -> Value {
        match (self.layouts.scalar(ty), &self.program[ty]) {
            (Some(scalar), _) if targets.objects.is_empty() => {
                let variable = self.named(naming, "", scalar);
                Value::Scalar(self.terms.variable(variable))
            }
            (Some(_), _) | (_, Type::Pointer(_) | Type::Array(..)) => {
                Value::Pointer(self.new_pointer_register(targets.into(), naming))
            }
            _ => Value::Void,
        }
    }

    /// A register that can hold `value`, of type `ty`.
    pub(super) fn register_like(&mut self, value: &Value, ty: TypeId, naming: Naming) -> Value {
        match value {
            &Value::Exact(number) => {
                let width = self.width_for(number.low, number.high);
                let variable = self.named(naming, "", Scalar::Signed(width));
                Value::Exact(Number { term: self.terms.variable(variable), ..number })
            }
            Value::Pointer(pointer) => {
                Value::Pointer(self.new_pointer_register(pointer.targets.clone(), naming))
            }
            Value::Scalar(_) => self.new_register(ty, Targets::default(), naming),
            Value::Void | Value::Record(_) => Value::Void,
        }
    }

    pub(super) fn named(
        &mut self,
        naming: Naming,
        suffix: &str,
        ty: impl Into<ir_specs::value::Type>,
    ) -> Var {
        let name = format!("{}{suffix}", naming.name);
        if naming.is_local {
            self.local(&name, ty, naming.declared)
        } else {
            self.global(&name, ty, naming.declared)
        }
    }

    /// Writes `value`, of type `ty`, to a register, or to the record that stands for one.
    pub(super) fn set(&mut self, register: &Value, value: Value, ty: TypeId) {
        match (register, value) {
            (&Value::Scalar(register), value) => {
                let value = self.scalar_of(value, self.terms.width(register));
                self.set_term(register, value);
            }
            (Value::Exact(register), Value::Exact(number)) => {
                let value = self.bits(number, self.terms.width(register.term));
                self.set_term(register.term, value);
            }
            (Value::Pointer(register), value) => {
                let pointer = self.pointer_of(value);
                self.set_pointer(register, pointer);
            }
            (Value::Record(to), Value::Record(from)) => self.copy(Location::clone(to), *from, ty),
            _ => {}
        }
    }

    /// Writes a part of a register, unless that part is constant.
    pub(super) fn set_term(&mut self, part: Term, value: Term) {
        if let Some(variable) = self.terms.as_variable(part) {
            self.assign(variable, value);
        }
    }

    /// Gives a register an arbitrary value. A pointer becomes one that points into no object.
    pub(super) fn set_arbitrary(&mut self, register: &Value) {
        let part = match register {
            &Value::Scalar(term) => term,
            Value::Pointer(pointer) => {
                let null = self.null();
                if self.program.language == Language::Java {
                    return self.set_pointer(pointer, null);
                }
                self.set_term(pointer.tag, null.tag);
                return self
                    .terms
                    .support([pointer.offset.term])
                    .into_iter()
                    .for_each(|offset| self.havoc(offset));
            }
            Value::Record(location) => return self.initialise_all(location, false),
            Value::Void | Value::Exact(_) => return,
        };
        self.terms.as_variable(part).into_iter().for_each(|variable| self.havoc(variable));
    }

    /// Zero, or null. It also stands for the value of an expression that no run gets past.
    pub(super) fn zero(&mut self, ty: TypeId) -> Value {
        match (self.layouts.scalar(ty), &self.program[ty]) {
            (Some(scalar), _) => Value::Scalar(self.terms.integer(scalar.width(), 0)),
            (_, Type::Exact) => Value::Exact(self.literal(0)),
            (_, Type::Pointer(_) | Type::Array(..)) => Value::Pointer(self.null()),
            (_, Type::Record(_)) => Value::Record(Box::new(self.nowhere())),
            _ => Value::Void,
        }
    }

    /// The bits of a machine integer of `width` bits.
    pub(super) fn scalar_of(&mut self, value: Value, width: u32) -> Term {
        match value {
            Value::Scalar(term) => term,
            Value::Exact(number) => self.bits(number, width),
            Value::Pointer(pointer) => self.address_as_integer(&pointer, width),
            Value::Void | Value::Record(_) => self.terms.integer(width, 0),
        }
    }

    /// The value of an integer of type `ty`.
    pub(super) fn number_of(&mut self, value: Value, ty: TypeId) -> Number {
        if let Value::Exact(number) = value {
            return number;
        }
        let scalar =
            self.layouts.scalar(ty).unwrap_or(Scalar::Unsigned(self.layouts.pointer_bits()));
        let term = self.scalar_of(value, scalar.width());
        self.number(term, scalar.is_signed())
    }

    /// `condition ? then : otherwise`, for anything but records.
    pub(super) fn choose(&mut self, condition: Term, then: Value, otherwise: Value) -> Value {
        match (then, otherwise) {
            (Value::Scalar(then), Value::Scalar(otherwise)) => {
                Value::Scalar(self.terms.select(condition, then, otherwise))
            }
            (Value::Exact(then), Value::Exact(otherwise)) => {
                Value::Exact(self.choose_number(condition, then, otherwise))
            }
            (then @ Value::Pointer(_), otherwise) | (then, otherwise @ Value::Pointer(_)) => {
                let (then, otherwise) = (self.pointer_of(then), self.pointer_of(otherwise));
                Value::Pointer(self.choose_pointer(condition, &then, &otherwise))
            }
            _ => Value::Void,
        }
    }
}
