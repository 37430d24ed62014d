//! What a function and its callees can run and write.

use ir_specs::ast::*;
use std::collections::BTreeSet;

/// All the code that a call of `function` can run, and whether some of it may recur.
pub(super) fn parts(program: &Program, function: FunctionId) -> (Vec<Child>, bool) {
    let (mut parts, mut calls) =
        (Vec::new(), petgraph::graphmap::DiGraphMap::<FunctionId, ()>::new());
    let (mut pending, mut seen) = (vec![function], BTreeSet::from([function]));
    while let Some(caller) = pending.pop() {
        let posts = program[caller].postconditions.iter().copied().map(Child::Expression);
        for part in program[caller]
            .body
            .map(Child::Statement)
            .into_iter()
            .chain(posts)
            .flat_map(|root| program.descendants(root))
        {
            parts.push(part);
            let callees: Vec<FunctionId> = match part {
                Child::Expression(call) if let ExprKind::Call(callee, _) = program[call].kind => {
                    match callee {
                        Callee::Function(callee) => vec![callee],
                        Callee::Pointer(_) => program.functions.keys().collect(),
                    }
                }
                _ => continue,
            };
            callees.iter().for_each(|&callee| _ = calls.add_edge(caller, callee, ()));
            pending.extend(callees.into_iter().filter(|&callee| seen.insert(callee)));
        }
    }
    (parts, petgraph::algo::is_cyclic_directed(&calls))
}

/// Whether a call of `function` may write anything but local variables.
pub(super) fn writes_memory(program: &Program, function: FunctionId) -> bool {
    let mut written =
        parts(program, function).0.into_iter().filter_map(|part| target(program, part));
    written.any(|variable| variable.is_none_or(|variable| program[variable].owner.is_none()))
}

/// The variables that `root` assigns or takes the address of, with `None` for other memory.
pub(super) fn exposed(program: &Program, root: Child) -> impl Iterator<Item = Option<VariableId>> {
    program.descendants(root).filter_map(|part| match part {
        Child::Expression(value) if let ExprKind::AddressOf(place) = program[value].kind => {
            Some(variable_of(program, place))
        }
        _ => target(program, part),
    })
}

/// What `part` writes, if it does: a variable, or `None` for other memory.
pub(super) fn target(program: &Program, part: Child) -> Option<Option<VariableId>> {
    let Child::Expression(value) = part else { return None };
    match program[value].kind {
        ExprKind::Assign { place, .. } => Some(variable_of(program, place)),
        ExprKind::CopyBytes { .. } | ExprKind::FillBytes { .. } | ExprKind::Free(_) => Some(None),
        _ => None,
    }
}

fn variable_of(program: &Program, place: ExprId) -> Option<VariableId> {
    match program[place].kind {
        ExprKind::Variable(variable) => Some(variable),
        ExprKind::Index(whole, _) | ExprKind::Field(whole, _) => variable_of(program, whole),
        _ => None,
    }
}

pub(super) fn holds_pointers(program: &Program, ty: TypeId) -> bool {
    match program[ty] {
        Type::Pointer(_) => true,
        Type::Array(element, _) => holds_pointers(program, element),
        Type::Record(record) => {
            program.records[record].fields.iter().any(|field| holds_pointers(program, field.ty))
        }
        _ => false,
    }
}
