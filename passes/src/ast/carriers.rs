//! Integer variables that carry a pointer: those that are given one by a cast, perhaps moved by a
//! sum or difference. They become pointers in `mir`, so code that does its pointer arithmetic on
//! integers keeps the provenance, and needs no object to have an address.

use super::survey::{Body, parts};
use ir_specs::ast::*;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub(super) struct Carriers(FxHashSet<Holder>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Holder {
    Variable(VariableId),
    Result(FunctionId),
}

impl Carriers {
    pub(super) fn new(
        program: &Program,
        bodies: impl Iterator<Item = Body>,
        in_memory: &FxHashSet<VariableId>,
    ) -> Self {
        let mut flows = Vec::new();
        for body in bodies {
            parts(program, body).for_each(|part| add_flows(program, body, part, &mut flows));
        }
        flows.retain(|&(holder, value)| {
            can_carry(program, program[value].ty)
                && !matches!(holder, Holder::Variable(variable) if in_memory.contains(&variable))
        });
        let mut carriers = Self::default();
        loop {
            let before = carriers.0.len();
            for &(holder, value) in &flows {
                if !carriers.contains(holder) && carriers.is_address(program, value) {
                    carriers.0.insert(holder);
                }
            }
            if carriers.0.len() == before {
                return carriers;
            }
        }
    }

    pub(super) fn contains(&self, holder: Holder) -> bool {
        self.0.contains(&holder)
    }

    fn is_address(&self, program: &Program, value: ExprId) -> bool {
        let is_address = |operand: ExprId| self.is_address(program, operand);
        let Expr { ref kind, ty, .. } = program[value];
        match *kind {
            _ if !can_carry(program, ty) => matches!(program[ty], Type::Pointer(_)),
            ExprKind::Variable(variable) => self.contains(Holder::Variable(variable)),
            ExprKind::Call(Callee::Function(function), _) => {
                self.contains(Holder::Result(function))
            }
            ExprKind::Convert(operand)
            | ExprKind::Then(_, Some(operand))
            | ExprKind::Assign { place: operand, .. } => is_address(operand),
            ExprKind::Conditional(_, then, otherwise) => is_address(then) || is_address(otherwise),
            ExprKind::Binary(BinaryOp::Add, left, right) if wraps(program, ty) => {
                is_address(right) || is_address(left)
            }
            ExprKind::Binary(BinaryOp::Subtract, left, right) if wraps(program, ty) => {
                !is_address(right) && is_address(left)
            }
            _ => false,
        }
    }
}

fn add_flows(program: &Program, body: Body, part: Child, flows: &mut Vec<(Holder, ExprId)>) {
    match part {
        Child::Statement(statement) => match (&program[statement].kind, body) {
            (&StmtKind::Declare(variable, Initial::Value(value)), _) => {
                flows.push((Holder::Variable(variable), value))
            }
            (&StmtKind::Return(Some(value)), Some(function)) => {
                flows.push((Holder::Result(function), value))
            }
            _ => {}
        },
        Child::Expression(expression) => match program[expression].kind {
            ExprKind::Assign { place, value, .. }
                if let ExprKind::Variable(variable) = program[place].kind =>
            {
                flows.push((Holder::Variable(variable), value))
            }
            ExprKind::Call(Callee::Function(function), ref arguments) => {
                let parameters = program[function].parameters.iter().copied().map(Holder::Variable);
                flows.extend(parameters.zip(arguments.iter().copied()));
            }
            _ => {}
        },
    }
}

/// Whether `ty` is an integer type that a pointer survives a cast to.
pub(super) fn can_carry(program: &Program, ty: TypeId) -> bool {
    matches!(program[ty], Type::Integer(integer) if integer.bits == program.pointer_bytes * 8)
}

/// Whether sums of type `ty` wrap, as those of addresses do.
pub(super) fn wraps(program: &Program, ty: TypeId) -> bool {
    matches!(program[ty], Type::Integer(IntegerType { signed: false, .. }))
}
