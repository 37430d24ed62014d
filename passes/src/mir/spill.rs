//! The roots of a search for leaks, where a call will become a jump and cannot pass them down. Each is
//! spilled to an object of the caller's frame, which is a root for as long as it lives.

use ir_specs::mir::*;
use ir_specs::source::Span;
use rustc_hash::FxHashSet;

/// The functions that can come to a search which needs the roots of their callers.
pub(super) fn searchers(program: &Program) -> FxHashSet<FunctionId> {
    let mut found = FxHashSet::default();
    while program.sites.values().any(|site| site.lifetime == Lifetime::Heap) {
        let searches = |statement: &Statement| match &statement.kind {
            Kind::FindLeaks(search) => !search.is_round,
            Kind::Call(call) => found.contains(&call.function),
            _ => false,
        };
        let further = program
            .functions
            .iter()
            .filter(|(id, function)| !found.contains(id) && walk(&function.body).any(searches));
        let further: Vec<FunctionId> = further.map(|(id, _)| id).collect();
        if further.is_empty() {
            break;
        }
        found.extend(further);
    }
    found
}

/// What keeps `root` before a call, and what lets it go afterwards.
pub(super) fn spill(
    program: &mut Program,
    root: Expr,
    is_recursive: bool,
    span: Span,
) -> ([Kind; 2], Kind) {
    let known = program.layouts.iter().find(|(_, layout)| **layout == Layout::Pointer);
    let layout = known.map(|(id, _)| id).unwrap_or_else(|| program.layouts.push(Layout::Pointer));
    let site = program.sites.push(Site {
        name: "root".into(),
        span,
        is_hidden: true,
        lifetime: Lifetime::Frame(Scope::Statement),
        element: Some(layout),
        is_block: false,
        is_typed: true,
        is_read_only: false,
        allocator: Allocator::Malloc,
        class: None,
        is_growing: false,
        alignment: program.pointer_bytes.into(),
        population: None,
        census: Some(Census { births: vec![None], escapes: false, is_recursive, piles_up: false }),
    });
    let into = program.temporary("root.instance", Type::Pointer, Scope::Block(0));
    let (slot, extents) = (program.read(into, span), Vec::new());
    let allocate = Allocate { into, site, extents, contents: Contents::Unset, depth: None };
    let store = Kind::Store(Place::at(slot, layout, Safety::Trusted, span).into(), root);
    ([Kind::Allocate(allocate.into()), store], Kind::Release(slot))
}
