//! Which functions can run, and where each pointer can point.
//!
//! The analysis is by inclusion. It tells fields apart, and ignores the order of statements and
//! the calling context. An integer that a pointer was cast to is followed like a pointer for as
//! long as it stays in variables.

mod flow;
mod region;

use super::Body;
use super::layout::Layouts;
use super::outline::Outline;
use super::targets::{ObjectId, Source, Targets, Usage};
use cranelift_entity::PrimaryMap;
use indexmap::IndexMap;
use ir_specs::ast::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

#[derive(Default)]
pub(in crate::ast) struct PointsTo {
    /// The bodies that can run.
    pub outlines: IndexMap<Body, Outline>,
    pub objects: PrimaryMap<ObjectId, Usage>,
    pub(super) registers: FxHashMap<Register, Targets>,
    sources: FxHashMap<Source, ObjectId>,
    in_memory: FxHashSet<VariableId>,
    indirect_callees: FxHashMap<ExprId, BTreeSet<FunctionId>>,
}

/// What holds a scalar or a reference to an array, and has no address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::ast) enum Register {
    Variable(VariableId),
    Result(FunctionId),
}

pub(super) fn solve(layouts: Layouts, roots: &[Body]) -> PointsTo {
    let known = PointsTo { in_memory: variables_in_memory(layouts.program), ..Default::default() };
    let mut flow = flow::Flow::new(layouts, known);
    roots.iter().for_each(|&root| flow.start_in(root));
    // Arguments flow towards callees and results towards callers, so each round goes both ways.
    while flow.visit_callers_first() && flow.visit_callees_first() {}
    flow.known
}

impl PointsTo {
    pub(in crate::ast) fn object(&self, source: Source) -> ObjectId {
        self.sources[&source]
    }

    pub(in crate::ast) fn is_in_memory(&self, variable: VariableId) -> bool {
        self.in_memory.contains(&variable)
    }

    pub(in crate::ast) fn targets(&self, register: Register) -> Targets {
        self.registers.get(&register).cloned().unwrap_or_default()
    }

    /// The functions that `call` may run.
    pub(in crate::ast) fn callees(&self, program: &Program, call: ExprId) -> Vec<FunctionId> {
        match program[call].kind {
            ExprKind::Call(Callee::Function(function), _) => vec![function],
            _ => self.indirect_callees.get(&call).into_iter().flatten().copied().collect(),
        }
    }
}

/// What `allocation` creates. Java's objects share the columns of their class.
pub(in crate::ast) fn allocation_source(layouts: Layouts, allocation: ExprId) -> Source {
    let ty = layouts.pointee(allocation);
    match (&layouts.program[allocation].kind, &layouts.program[ty]) {
        (
            &ExprKind::Allocate { count, zeroed: true, lifetime: Lifetime::Collected },
            Type::Record(_),
        ) if layouts.constant(count) == Some(1) => Source::Class(ty),
        _ => Source::Allocation(allocation),
    }
}

/// The type of the elements that a parameter of the entry refers to, `level` pointers further on.
pub(in crate::ast) fn input_type(
    program: &Program,
    parameter: VariableId,
    level: u32,
) -> Option<TypeId> {
    let follow = |ty: TypeId| match program[ty] {
        Type::Pointer(target) => Some(target).filter(|&target| program[target] != Type::Function),
        _ => None,
    };
    let ty = program[parameter].ty;
    match program[ty] {
        Type::Array(..) => (level == 0).then_some(ty),
        _ => (0..=level).try_fold(ty, |ty, _| follow(ty)),
    }
}

fn variables_in_memory(program: &Program) -> FxHashSet<VariableId> {
    let parameters: FxHashSet<VariableId> =
        program.functions.values().flat_map(|function| &function.parameters).copied().collect();
    let addressed: FxHashSet<VariableId> = (program.expressions.values())
        .filter_map(|expression| match expression.kind {
            ExprKind::AddressOf(place)
                if let ExprKind::Variable(variable) = program[place].kind =>
            {
                Some(variable)
            }
            _ => None,
        })
        .collect();
    let is_in_memory = |variable: &VariableId| match program[program[*variable].ty] {
        Type::Array(..) => !parameters.contains(variable),
        Type::Record(_) => true,
        Type::Exact => false,
        _ => addressed.contains(variable),
    };
    program.variables.keys().filter(is_in_memory).collect()
}
