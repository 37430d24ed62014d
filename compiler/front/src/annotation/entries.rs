//! The functions that must be verified on their own, so that no annotation goes unchecked.

use super::reach;
use crate::common::Builder;
use ir_specs::ast::*;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashSet;

/// Fills `Program::annotated` from the user's `functions`, and gives those that start from any
/// state.
///
/// A function with a contract is an entry. One without is verified at its calls, so it is an entry
/// only if no entry calls it, and it can come to an annotation or a precondition that none can.
/// Those `with_clauses` of CBMC are entries too, and have launchers of their own.
/// With `may_be_plain`, a program that has no entry at all is checked from its outermost functions.
pub(crate) fn choose_entries(
    builder: &mut Builder,
    functions: &[FunctionId],
    with_clauses: &[FunctionId],
    may_be_plain: bool,
) -> Vec<FunctionId> {
    let Builder { program, annotations, .. } = builder;
    let mut entries: Vec<FunctionId> = annotations.specified.keys().copied().collect();
    let has_contract = |id: &FunctionId| program[*id].has_contract && program.main.is_none();
    let roots = functions.iter().copied().filter(has_contract).chain(program.main);
    let roots: Vec<FunctionId> = roots.chain(entries.iter().chain(with_clauses).copied()).collect();
    let has_annotations = !annotations.annotated.is_empty() || !annotations.guarded.is_empty();
    if has_annotations {
        let owes = |id: FunctionId| {
            let calls_guarded =
                || reach::callees(program, id).iter().any(|one| annotations.guarded.contains(one));
            annotations.annotated.contains(&id) || calls_guarded()
        };
        entries.extend(outermost(program, functions, &roots, owes));
    }
    entries.sort_by_key(|&id| program[id].span);
    program.annotated = [&entries, with_clauses].concat();
    if may_be_plain && roots.is_empty() && entries.is_empty() {
        program.annotated = outermost(program, functions, &[], |_| true);
        program.is_plain = true;
    }
    // One with only a `@pre` or a `@post` keeps the simple inputs of those.
    entries.retain(|id| annotations.specified.contains_key(id) || !program[*id].has_contract);
    entries
}

/// The fewest of `functions` whose calls lead to all that `roots` leave out and that `is_wanted`.
fn outermost(
    program: &Program,
    functions: &[FunctionId],
    roots: &[FunctionId],
    is_wanted: impl Fn(FunctionId) -> bool,
) -> Vec<FunctionId> {
    let mut calls = DiGraphMap::<FunctionId, ()>::new();
    for caller in program.functions.keys() {
        calls.add_node(caller);
        reach::callees(program, caller)
            .into_iter()
            .for_each(|callee| _ = calls.add_edge(caller, callee, ()));
    }
    let mut covered: FxHashSet<FunctionId> =
        roots.iter().flat_map(|&root| reach::functions(program, root)).collect();
    let mut found = Vec::new();
    // Callers come first.
    for id in petgraph::algo::tarjan_scc(&calls).into_iter().flatten().rev() {
        if functions.contains(&id) && !covered.contains(&id) {
            let reached = reach::functions(program, id);
            if reached.iter().any(|&one| !covered.contains(&one) && is_wanted(one)) {
                covered.extend(reached);
                found.push(id);
            }
        }
    }
    found.sort_by_key(|&id| program[id].span);
    found
}
