//! What a function and its callees can run and write.

use indexmap::IndexSet;
use ir_specs::ast::*;

/// All statements and expressions of `function` itself.
pub(super) fn code(program: &Program, function: FunctionId) -> impl Iterator<Item = Child> {
    program[function].roots().flat_map(|root| program.descendants(root))
}

/// What the expressions among `parts` are.
pub(super) fn expressions(
    program: &Program,
    parts: impl IntoIterator<Item = Child>,
) -> impl Iterator<Item = &ExprKind> {
    parts.into_iter().filter_map(|part| match part {
        Child::Expression(value) => Some(&program[value].kind),
        Child::Statement(_) => None,
    })
}

/// The statements among `parts`.
pub(super) fn statements(
    program: &Program,
    parts: impl IntoIterator<Item = Child>,
) -> impl Iterator<Item = &Stmt> {
    parts.into_iter().filter_map(|part| match part {
        Child::Statement(statement) => Some(&program[statement]),
        Child::Expression(_) => None,
    })
}

fn calls(program: &Program, function: FunctionId) -> impl Iterator<Item = Callee> {
    expressions(program, code(program, function)).filter_map(|kind| match *kind {
        ExprKind::Call(callee, _) => Some(callee),
        _ => None,
    })
}

pub(super) fn calls_pointer(program: &Program, function: FunctionId) -> bool {
    calls(program, function).any(|callee| matches!(callee, Callee::Pointer(_)))
}

/// A call through a pointer may go to any function whose address is taken.
pub(super) fn callees(program: &Program, function: FunctionId) -> Vec<FunctionId> {
    let (mut all, mut is_open) = (Vec::new(), false);
    for callee in calls(program, function) {
        match callee {
            Callee::Function(callee) => all.push(callee),
            Callee::Pointer(_) => is_open = true,
        }
    }
    for expression in program.expressions.values().take_while(|_| is_open) {
        if let ExprKind::FunctionAddress(callee) = expression.kind {
            all.push(callee);
        }
    }
    all
}

/// `function`, and all that a call of it can come to.
pub(super) fn functions(program: &Program, function: FunctionId) -> IndexSet<FunctionId> {
    let (mut all, mut next) = (IndexSet::from([function]), 0);
    while let Some(&caller) = all.get_index(next) {
        all.extend(callees(program, caller));
        next += 1;
    }
    all
}

/// Whether one call or more lead from `caller` to `callee`.
pub(super) fn can_call(program: &Program, caller: FunctionId, callee: FunctionId) -> bool {
    functions(program, caller).into_iter().any(|last| callees(program, last).contains(&callee))
}

/// All the code that a call of `function` can run.
pub(super) fn parts(program: &Program, function: FunctionId) -> Vec<Child> {
    functions(program, function).into_iter().flat_map(|one| code(program, one)).collect()
}

/// All the code that `roots` can run, apart from calls through pointers.
pub(super) fn parts_from(program: &Program, roots: &[Child]) -> Vec<Child> {
    let own: Vec<Child> = roots.iter().flat_map(|&root| program.descendants(root)).collect();
    let called = expressions(program, own.clone()).flat_map(|kind| match *kind {
        ExprKind::Call(Callee::Function(callee), _) => parts(program, callee),
        _ => Vec::new(),
    });
    called.chain(own).collect()
}

/// The variables that `root` names.
pub(super) fn variables(program: &Program, root: Child) -> impl Iterator<Item = VariableId> {
    expressions(program, program.descendants(root)).filter_map(|kind| match *kind {
        ExprKind::Variable(own) => Some(own),
        _ => None,
    })
}

/// The user's globals that a call of `function` can name and change.
pub(crate) fn globals_of(program: &Program, function: FunctionId) -> Vec<VariableId> {
    let named = expressions(program, parts(program, function)).filter_map(|kind| match *kind {
        ExprKind::Variable(own) => Some(own),
        _ => None,
    });
    named
        .filter(|&one| {
            matches!(
                program[one],
                Variable { owner: None, is_hidden: false, is_read_only: false, .. }
            )
        })
        .collect()
}

/// Whether a call of `function` may write anything but local and hidden variables.
pub(super) fn writes_memory(program: &Program, function: FunctionId) -> bool {
    let mut written = parts(program, function).into_iter().filter_map(|part| target(program, part));
    let is_shared = |one: VariableId| program[one].owner.is_none() && !program[one].is_hidden;
    written.any(|variable| variable.is_none_or(is_shared))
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
        ExprKind::CopyBytes { .. }
        | ExprKind::FillBytes { .. }
        | ExprKind::HavocBytes { .. }
        | ExprKind::Free(_)
        | ExprKind::Delete { .. } => Some(None),
        _ => None,
    }
}

pub(super) fn variable_of(program: &Program, place: ExprId) -> Option<VariableId> {
    match program[place].kind {
        ExprKind::Variable(variable) => Some(variable),
        ExprKind::Index(whole, _) | ExprKind::Field(whole, _) => variable_of(program, whole),
        _ => None,
    }
}
