//! Tells the objects that a method has allocated from those before it, with a prophecy variable.
//!
//! A run picks any one object to watch, as that is allocated. A write to an old object is then, in
//! some run, a write to the one that was watched when the method began.

use super::build::{keep, rewrite};
use super::reach;
use super::writes::innermost;
use crate::common::Builder;
use indexmap::IndexSet;
use ir_specs::ast::*;
use ir_specs::source::Span;
use rustc_hash::FxHashMap;

/// The global that holds the watched object, once that is needed.
#[derive(Default)]
pub(super) struct Watch(Option<VariableId>);

impl Watch {
    /// A global that the sequence `start` sets to the watched object, unless a frame `is_active`
    /// already.
    pub(super) fn before(
        &mut self,
        builder: &mut Builder,
        is_active: VariableId,
        start: StmtId,
    ) -> VariableId {
        let (span, truth) = (builder.program[start].span, builder.bool());
        let watched = *self.0.get_or_insert_with(|| reference(builder, "watched", span));
        let old = reference(builder, "watched before", span);
        let [is_active, place, value] =
            [is_active, old, watched].map(|one| builder.place(one, span));
        let condition = builder.expression(ExprKind::Unary(UnaryOp::Not, is_active), truth, span);
        let copy = builder.assign(place, value, span);
        let then = builder.evaluate(copy);
        let first = builder.statement(StmtKind::If { condition, then, otherwise: None }, span);
        if let StmtKind::Sequence(steps) = &mut builder.program.statements[start].kind {
            steps.insert(0, first);
        }
        old
    }

    pub(super) fn finish(self, builder: &mut Builder) {
        self.0.into_iter().for_each(|watched| offer_allocations(builder, watched));
    }
}

pub(super) fn allocated_types(program: &Program, functions: &IndexSet<FunctionId>) -> Vec<TypeId> {
    functions.iter().flat_map(|&one| allocations(program, one)).map(|one| program[one].ty).collect()
}

/// Whether `reference` can lead to an object of one of the `types`. Only arrays of numbers have no
/// subtypes.
pub(super) fn may_be_one_of(program: &Program, reference: ExprId, types: &[TypeId]) -> bool {
    let holds_numbers = |ty: TypeId| match program[ty] {
        Type::Pointer(to) => matches!(program[to], Type::Integer(_) | Type::Bool),
        _ => false,
    };
    let own = program[reference].ty;
    types.iter().any(|&ty| ty == own || !holds_numbers(ty) && !holds_numbers(own))
}

fn allocations(program: &Program, function: FunctionId) -> impl Iterator<Item = ExprId> {
    reach::code(program, function).filter_map(|part| match part {
        Child::Expression(value) if matches!(program[value].kind, ExprKind::Allocate { .. }) => {
            Some(value)
        }
        _ => None,
    })
}

/// A global that holds any reference.
fn reference(builder: &mut Builder, name: &str, span: Span) -> VariableId {
    let void = builder.void();
    let ty = builder.ty(Type::Pointer(void));
    let global = builder.hidden_variable(name, ty, span);
    builder.annotations.globals.push(global);
    global
}

/// Lets each new object become the `watched` one.
fn offer_allocations(builder: &mut Builder, watched: VariableId) {
    for function in builder.program.functions.keys() {
        let program = &builder.program;
        // An object is called after the variable that gets it first.
        let names: FxHashMap<ExprId, String> = reach::code(program, function)
            .filter_map(|part| match part {
                Child::Statement(one)
                    if let StmtKind::Declare(variable, Initial::Value(value)) =
                        program[one].kind =>
                {
                    Some((innermost(program, value), program[variable].name.clone()))
                }
                _ => None,
            })
            .collect();
        for allocation in allocations(program, function).collect::<Vec<_>>() {
            rewrite(builder, Some(function), allocation, |builder, new| {
                let (Expr { ty, span, .. }, mut steps, truth) =
                    (builder.program[new].clone(), Vec::new(), builder.bool());
                let held = keep(builder, new, &mut steps);
                builder.program.variables[held].name =
                    names.get(&allocation).cloned().unwrap_or("new".into());
                let [place, value, result] =
                    [watched, held, held].map(|one| builder.place(one, span));
                let value = builder.cast(value, builder.program[watched].ty);
                let condition = builder.expression(
                    ExprKind::Arbitrary("this object is watched".into()),
                    truth,
                    span,
                );
                let watch = builder.assign(place, value, span);
                let then = builder.evaluate(watch);
                steps.push(
                    builder.statement(StmtKind::If { condition, then, otherwise: None }, span),
                );
                builder.expression(ExprKind::Then(steps, Some(result)), ty, span)
            });
        }
    }
}
