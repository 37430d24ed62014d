//! The part of C's startup code that no run can tell from nothing: the initialisers of the arrays
//! and records that the entries never come to. A library has many such tables.

use super::effects::operands_of;
use ir_specs::ast::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) fn idle_statements(program: &Program, entries: &[FunctionId]) -> FxHashSet<StmtId> {
    if program.language != Language::C {
        return FxHashSet::default();
    }
    let (mut initialisers, mut pending) = (FxHashMap::<_, Vec<StmtId>>::default(), Vec::new());
    for &statement in &program.startup {
        match initialised_by(program, statement) {
            Some(global) => initialisers.entry(global).or_default().push(statement),
            None => pending.push(Child::Statement(statement)),
        }
    }
    let mut reached: FxHashSet<FunctionId> = entries.iter().copied().collect();
    pending.extend(entries.iter().flat_map(|&entry| program[entry].roots()));
    while let Some(part) = pending.pop() {
        pending.extend(program.children(part));
        let Child::Expression(part) = part else { continue };
        match program[part].kind {
            ExprKind::Call(Callee::Function(function), _) | ExprKind::FunctionAddress(function) => {
                pending.extend(
                    reached
                        .insert(function)
                        .then(|| program[function].roots())
                        .into_iter()
                        .flatten(),
                );
            }
            ExprKind::Variable(global) => {
                pending.extend(
                    initialisers.remove(&global).into_iter().flatten().map(Child::Statement),
                );
            }
            _ => {}
        }
    }
    initialisers.into_values().flatten().collect()
}

/// The array or record of which `statement` sets a part, if that is all that it does.
fn initialised_by(program: &Program, statement: StmtId) -> Option<VariableId> {
    let StmtKind::Evaluate(effect) = program[statement].kind else { return None };
    let ExprKind::Assign { place, .. } = program[effect].kind else { return None };
    let is_inert = |part: Child| match part {
        Child::Expression(part) => !matches!(
            program[part].kind,
            ExprKind::Assign { .. } | ExprKind::Call(..) | ExprKind::Unsupported(_)
        ),
        Child::Statement(_) => false,
    };
    let is_plain = program.descendants(Child::Expression(effect)).skip(1).all(is_inert);
    operands_of(program, place)
        .0
        .filter(|&global| is_plain && !program[program[global].ty].is_scalar())
}
