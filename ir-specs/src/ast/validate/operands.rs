//! The typing rules of statements and expressions.

use super::Context;
use crate::ast::*;

/// Whether `part` has operands of the right types, and may stand in `context`.
pub(super) fn fit(program: &Program, part: Child, context: Context) -> bool {
    let rules = Rules { program, context };
    match part {
        Child::Statement(statement) => rules.statement(&program[statement].kind),
        Child::Expression(expression) => rules.expression(&program[expression]),
    }
}

struct Rules<'a> {
    program: &'a Program,
    context: Context,
}

impl Rules<'_> {
    fn statement(&self, kind: &StmtKind) -> bool {
        match *kind {
            StmtKind::Declare(variable, initial) => {
                let ty = self.program[variable].ty;
                let starts_well = match initial {
                    Initial::Value(value) => self.has(value, ty) && !self.is_array(ty),
                    Initial::Arbitrary | Initial::Zero => true,
                };
                self.is_visible(variable) && starts_well && self.program[ty] != Type::Exact
            }
            StmtKind::If { condition, .. }
            | StmtKind::Assume(condition)
            | StmtKind::Check { condition, .. }
            | StmtKind::Require(condition)
            | StmtKind::Ensure(condition) => self.is_truth(condition),
            StmtKind::Loop(ref repeat) => {
                repeat.invariants.iter().chain(&repeat.condition).all(|&test| self.is_truth(test))
            }
            StmtKind::Switch { value, .. } => self.is_number(value),
            StmtKind::Assigns(ref frame) => {
                frame.variables.iter().all(|&variable| self.is_visible(variable))
                    && frame
                        .ranges
                        .iter()
                        .all(|&[to, bytes]| self.is_pointer(to) && self.is_number(bytes))
                    && frame.blocks.iter().all(|&block| self.is_pointer(block))
            }
            StmtKind::Return(Some(value)) => {
                self.result().is_some_and(|result| self.has(value, result))
            }
            _ => true,
        }
    }

    fn expression(&self, &Expr { ref kind, ty, .. }: &Expr) -> bool {
        let (program, own) = (self.program, &self.program[ty]);
        let gives_pointer = matches!(own, Type::Pointer(_));
        match *kind {
            ExprKind::Constant(_) | ExprKind::Arbitrary(_) if matches!(own, Type::Float(_)) => true,
            ExprKind::Float { operation, ref operands, rounding } => {
                let types: Option<Vec<_>> = operands
                    .iter()
                    .map(|&operand| program.type_of(operand).machine_scalar())
                    .collect();
                types
                    .zip(own.machine_scalar())
                    .is_some_and(|(types, own)| operation.fits(&types, own))
                    && rounding.is_none_or(|mode| matches!(program.type_of(mode), Type::Integer(_)))
            }
            ExprKind::Reinterpret(operand) => matches!(
                [own, program.type_of(operand)],
                [Type::Float(_), Type::Integer(_)] | [Type::Integer(_), Type::Float(_)]
            ),
            ExprKind::Constant(value) => own.is_scalar() && (!gives_pointer || value == 0),
            ExprKind::MaxSize => own.is_integer(),
            ExprKind::Arbitrary(_) => own.is_scalar() && *own != Type::Exact,
            ExprKind::Variable(variable) => {
                self.is_visible(variable) && self.agree(program[variable].ty, ty)
            }
            ExprKind::Index(array, index) => {
                matches!(*program.type_of(array), Type::Array(element, _) if self.agree(element, ty))
                    && self.is_number(index)
            }
            ExprKind::Field(record, field) => {
                let Type::Record(record) = *program.type_of(record) else { return false };
                program[record].fields.get(field as usize).is_some_and(|field| {
                    self.agree(field.ty, ty) && field.bit_field.is_none_or(|bits| bits.width > 0)
                })
            }
            ExprKind::Deref(pointer) => self.is_pointer(pointer) && *own != Type::Exact,
            ExprKind::AddressOf(place) => gives_pointer && program[place].kind.is_place(),
            ExprKind::FunctionAddress(_) => gives_pointer,
            ExprKind::Offset(pointer, count) => {
                gives_pointer && self.is_pointer(pointer) && self.is_number(count)
            }
            ExprKind::Valid(pointer, count) | ExprKind::Accessible(pointer, count) => {
                *own == Type::Bool && self.is_pointer(pointer) && self.is_number(count)
            }
            ExprKind::SameObject(one, other) => {
                *own == Type::Bool && self.is_pointer(one) && self.is_pointer(other)
            }
            ExprKind::Distance(to, from) => {
                own.is_integer() && self.is_pointer(to) && self.is_pointer(from)
            }
            ExprKind::Unary(UnaryOp::Not, operand) => *own == Type::Bool && self.has(operand, ty),
            ExprKind::Unary(_, operand) => own.is_integer() && self.has(operand, ty),
            ExprKind::Binary(operator, left, right) => {
                let matches = if operator.is_shift() {
                    self.is_number(right)
                } else {
                    self.has(right, program[left].ty)
                };
                if operator.is_comparison() {
                    matches && *own == Type::Bool && program.type_of(left).is_scalar()
                } else {
                    matches && self.has(left, ty) && self.is_number(left)
                }
            }
            ExprKind::Logical(_, left, right) => {
                *own == Type::Bool && self.is_truth(left) && self.is_truth(right)
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                self.is_truth(condition) && self.has(then, ty) && self.has(otherwise, ty)
            }
            ExprKind::Convert(operand) => {
                let is_refused = matches!(program[operand].kind, ExprKind::Unsupported(_));
                *own == Type::Void
                    || is_refused
                    || own.is_scalar() && program.type_of(operand).is_scalar()
            }
            ExprKind::Assign { place, value, .. } => {
                program[place].kind.is_place()
                    && self.has(place, ty)
                    && self.has(value, ty)
                    && !self.is_array(ty)
            }
            ExprKind::Current => self.context.current.is_some_and(|place| self.agree(place, ty)),
            ExprKind::Call(Callee::Pointer(pointer), _) => {
                self.is_pointer(pointer) && *own != Type::Exact
            }
            ExprKind::Call(Callee::Function(function), ref arguments) => {
                let Function { ref parameters, result, .. } = program[function];
                let mut pairs = arguments.iter().zip(parameters);
                arguments.len() == parameters.len()
                    && pairs
                        .all(|(&argument, &parameter)| self.has(argument, program[parameter].ty))
                    && self.agree(result, ty)
            }
            ExprKind::Then(_, value) => {
                value.map_or(*own == Type::Void, |value| self.has(value, ty))
            }
            ExprKind::Allocate { count, .. } => gives_pointer && self.is_number(count),
            ExprKind::Length(pointer) => own.is_integer() && self.is_pointer(pointer),
            ExprKind::IsOf(pointer, target) => {
                *own == Type::Bool && self.is_pointer(pointer) && program.types.is_valid(target)
            }
            ExprKind::Outgrown => *own == Type::Void,
            ExprKind::Writable(pointer) => *own == Type::Bool && self.is_pointer(pointer),
            ExprKind::Free(pointer) | ExprKind::Delete { pointer, .. } => {
                *own == Type::Void && self.is_pointer(pointer)
            }
            ExprKind::CopyBytes { to, from, bytes, .. } => {
                *own == Type::Void
                    && self.is_pointer(to)
                    && self.is_pointer(from)
                    && self.is_number(bytes)
            }
            ExprKind::FillBytes { to, value, bytes } => {
                *own == Type::Void
                    && self.is_pointer(to)
                    && self.is_number(value)
                    && self.is_number(bytes)
            }
            ExprKind::HavocBytes { to, bytes } => {
                *own == Type::Void
                    && self.is_pointer(to)
                    && bytes.is_none_or(|bytes| self.is_number(bytes))
            }
            ExprKind::Start(pointer) => gives_pointer && self.is_pointer(pointer),
            ExprKind::Result => self.result().is_some_and(|result| self.agree(result, ty)),
            ExprKind::Old(_, operand) => self.has(operand, ty),
            ExprKind::Quantified { fold, index, low, high, body } => {
                let counter = program[index].ty;
                let is_signed = matches!(
                    program[counter],
                    Type::Word | Type::Exact | Type::Integer(IntegerType { signed: true, .. })
                );
                let (gives, takes) = match fold {
                    Fold::Forall | Fold::Exists => (Type::Bool, Type::Bool),
                    Fold::Count => (Type::Exact, Type::Bool),
                    Fold::Sum => (Type::Exact, Type::Exact),
                };
                let has_range = is_signed && self.has(low, counter) && self.has(high, counter);
                self.is_visible(index)
                    && has_range
                    && *own == gives
                    && *program.type_of(body) == takes
            }
            ExprKind::Unsupported(_) => true,
        }
    }

    /// Whether two types are one, apart from what pointers point to and how long arrays are.
    fn agree(&self, mut first: TypeId, mut second: TypeId) -> bool {
        loop {
            match (&self.program[first], &self.program[second]) {
                (&Type::Array(one, _), &Type::Array(other, _)) => (first, second) = (one, other),
                (Type::Pointer(_), Type::Pointer(_)) => return true,
                (one, other) => return one == other,
            }
        }
    }

    fn has(&self, expression: ExprId, ty: TypeId) -> bool {
        self.agree(self.program[expression].ty, ty)
    }

    fn is_truth(&self, expression: ExprId) -> bool {
        *self.program.type_of(expression) == Type::Bool
    }

    fn is_number(&self, expression: ExprId) -> bool {
        self.program.type_of(expression).is_integer() || self.is_truth(expression)
    }

    fn is_pointer(&self, expression: ExprId) -> bool {
        matches!(self.program.type_of(expression), Type::Pointer(_))
    }

    fn is_array(&self, ty: TypeId) -> bool {
        matches!(self.program[ty], Type::Array(..))
    }

    fn is_visible(&self, variable: VariableId) -> bool {
        self.program[variable].owner.is_none_or(|owner| Some(owner) == self.context.function)
    }

    fn result(&self) -> Option<TypeId> {
        self.context.function.map(|function| self.program[function].result)
    }
}
