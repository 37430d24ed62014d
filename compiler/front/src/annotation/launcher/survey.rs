//! What an entry's code can tell of its pointers. A launcher need not offer states that look alike
//! to it.

use crate::annotation::reach;
use crate::common::Builder;
use indexmap::IndexMap;
use ir_specs::ast::*;
use std::collections::BTreeSet;

#[derive(Default)]
pub(super) struct Survey {
    pub(super) writes: bool,
    /// Whether it tests a pointer against null, for equality with another, and for order or
    /// overlap.
    pub(super) tests: bool,
    pub(super) equates: bool,
    pub(super) orders: bool,
    /// Whether its code accesses memory through a pointer, or an annotation asks what is valid.
    pub(super) needs_validity: bool,
    /// Whether annotations read through pointers, and the parts of their accesses, each with its
    /// function.
    pub(super) has_logical_reads: bool,
    pub(super) logical_accesses: IndexMap<ExprId, FunctionId>,
    pub(super) variables: BTreeSet<VariableId>,
}

impl Survey {
    pub(super) fn of(builder: &Builder, entry: FunctionId) -> Self {
        let (program, marks) = (&builder.program, &builder.annotations.marks);
        let mut survey = Self { writes: reach::writes_memory(program, entry), ..Self::default() };
        for function in reach::functions(program, entry) {
            // Each part, and whether it lies in a precondition of the entry.
            let mut pending: Vec<(Child, bool)> =
                program[function].roots().map(|root| (root, false)).collect();
            while let Some((part, mut is_assumed)) = pending.pop() {
                match part {
                    // A frame compares everything with its old self, and tells nothing by that.
                    Child::Expression(value) if marks.frames.contains(&value) => continue,
                    Child::Expression(value) if marks.separations.contains(&value) => {
                        survey.orders |= !is_assumed;
                        survey
                            .variables
                            .extend(reach::variables(program, part).filter(|_| !is_assumed));
                        continue;
                    }
                    Child::Expression(value) => survey.note(builder, function, value),
                    Child::Statement(statement) => {
                        is_assumed |= function == entry
                            && matches!(program[statement].kind, StmtKind::Require(_))
                    }
                }
                pending.extend(program.children(part).into_iter().map(|child| (child, is_assumed)));
            }
        }
        survey
    }

    fn note(
        &mut self,
        Builder { program, annotations, .. }: &Builder,
        function: FunctionId,
        value: ExprId,
    ) {
        let is_pointer = |value: ExprId| matches!(program.type_of(value), Type::Pointer(_));
        let root = |mut pointer: ExprId| loop {
            match program[pointer].kind {
                ExprKind::Convert(inner)
                | ExprKind::Offset(inner, _)
                | ExprKind::Then(_, Some(inner)) => pointer = inner,
                ref kind => break kind,
            }
        };
        match program[value].kind {
            ExprKind::Variable(variable) => _ = self.variables.insert(variable),
            ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual, left, right)
                if is_pointer(left) =>
            {
                let is_test =
                    [left, right].iter().any(|&side| matches!(root(side), ExprKind::Constant(_)));
                *if is_test { &mut self.tests } else { &mut self.equates } = true;
            }
            ExprKind::Binary(_, left, _) | ExprKind::Distance(left, _) => {
                self.orders |= is_pointer(left)
            }
            ExprKind::Convert(operand) if is_pointer(operand) => match program.type_of(value) {
                Type::Bool => self.tests = true,
                ty => self.equates |= ty.is_integer(),
            },
            ExprKind::Deref(pointer) if matches!(root(pointer), ExprKind::AddressOf(_)) => {}
            ExprKind::Deref(_) | ExprKind::Convert(_)
                if annotations.marks.accesses.contains(&value) =>
            {
                self.has_logical_reads |= matches!(program[value].kind, ExprKind::Deref(_));
                self.logical_accesses.insert(value, function);
            }
            ExprKind::Free(_) | ExprKind::Delete { .. } => {
                (self.tests, self.needs_validity) = (true, true)
            }
            ExprKind::Deref(_)
            | ExprKind::Valid(..)
            | ExprKind::CopyBytes { .. }
            | ExprKind::FillBytes { .. }
            | ExprKind::HavocBytes { .. }
            | ExprKind::Accessible(..)
            | ExprKind::Start(_) => self.needs_validity = true,
            _ => {}
        }
    }
}
