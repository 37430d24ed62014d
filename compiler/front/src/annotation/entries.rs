//! The functions that must be verified on their own, so that no annotation goes unchecked.

use super::reach;
use crate::common::Builder;
use ir_specs::ast::*;
use petgraph::graphmap::DiGraphMap;
use petgraph::visit::{Dfs, Walker};
use rustc_hash::FxHashSet;

/// Fills `Program::annotated` from the user's `functions`, and gives those that start from any
/// state.
///
/// A function with a contract is an entry. One without is verified at its calls, so it is an entry
/// only if no entry calls it, and it can come to an annotation or a precondition that none can.
/// Those `with_clauses` of CBMC are entries too, and have launchers of their own.
/// `unresolved` has the calls that may come to be, by caller and callee, and are not in the code yet.
/// With `may_be_plain`, a program that has no entry at all is checked from its outermost functions.
pub(crate) fn choose_entries(
    builder: &mut Builder,
    functions: &[FunctionId],
    with_clauses: &[FunctionId],
    unresolved: &[(FunctionId, FunctionId)],
    may_be_plain: bool,
) -> Vec<FunctionId> {
    let Builder { program, annotations, .. } = builder;
    let mut entries: Vec<FunctionId> = annotations.specified.keys().copied().collect();
    let has_contract = |id: &FunctionId| program[*id].has_contract && program.main.is_none();
    let roots = functions.iter().copied().filter(has_contract).chain(program.main);
    let roots: Vec<FunctionId> = roots.chain(entries.iter().chain(with_clauses).copied()).collect();
    let has_annotations = !annotations.annotated.is_empty() || !annotations.guarded.is_empty();
    if has_annotations {
        let calls = call_graph(program, unresolved);
        let owes = |id: FunctionId| {
            let calls_guarded =
                || calls.neighbors(id).any(|one| annotations.guarded.contains(&one));
            annotations.annotated.contains(&id) || calls_guarded()
        };
        entries.extend(outermost(&calls, functions, &roots, owes));
    }
    entries.sort_by_key(|&id| program[id].span);
    program.annotated = [&entries, with_clauses].concat();
    if may_be_plain && roots.is_empty() && entries.is_empty() {
        program.annotated = outermost(&call_graph(program, unresolved), functions, &[], |_| true);
        program.annotated.sort_by_key(|&id| program.functions[id].span);
        program.is_plain = true;
    }
    // One with only a `@pre` or a `@post` keeps the simple inputs of those.
    entries.retain(|id| annotations.specified.contains_key(id) || !program[*id].has_contract);
    entries
}

type CallGraph = DiGraphMap<FunctionId, ()>;

fn call_graph(program: &Program, unresolved: &[(FunctionId, FunctionId)]) -> CallGraph {
    let mut calls = CallGraph::new();
    for caller in program.functions.keys() {
        calls.add_node(caller);
        calls.extend(reach::callees(program, caller).into_iter().map(|callee| (caller, callee)));
    }
    calls.extend(unresolved.iter().copied());
    calls
}

/// The fewest of `functions` whose calls lead to all that `roots` leave out and that `is_wanted`.
fn outermost(
    calls: &CallGraph,
    functions: &[FunctionId],
    roots: &[FunctionId],
    is_wanted: impl Fn(FunctionId) -> bool,
) -> Vec<FunctionId> {
    let below = |root: FunctionId| Dfs::new(calls, root).iter(calls);
    let mut covered: FxHashSet<FunctionId> = roots.iter().copied().flat_map(below).collect();
    let mut found = Vec::new();
    // Callers come first.
    for id in petgraph::algo::tarjan_scc(calls).into_iter().flatten().rev() {
        if functions.contains(&id)
            && !covered.contains(&id)
            && below(id).any(|one| !covered.contains(&one) && is_wanted(one))
        {
            covered.extend(below(id));
            found.push(id);
        }
    }
    found
}
