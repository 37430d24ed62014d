//! What lowering must know about the whole program before it writes the first statement.

pub(super) mod calls;
mod escape;
pub(super) mod layout;
pub(super) mod offsets;
pub(super) mod outline;
pub(super) mod plan;
pub(super) mod points_to;
pub(super) mod targets;

use crate::settings::Settings;
use cranelift_entity::PrimaryMap;
use ir_specs::ast::{FunctionId, Program};
use rustc_hash::FxHashMap;

/// The code of a function, or with `None` the program's startup code.
pub(super) type Body = Option<FunctionId>;

pub(super) struct Analysis<'a> {
    pub(super) layouts: layout::Layouts<'a>,
    pub(super) pointers: points_to::PointsTo,
    pub(super) calls: calls::CallGraph,
    pub(super) plans: PrimaryMap<targets::ObjectId, plan::Plan>,
    residents: FxHashMap<Body, Vec<targets::ObjectId>>,
}

pub(super) fn analyse<'a>(
    program: &'a Program,
    settings: &'a Settings,
    entries: &[FunctionId],
) -> Analysis<'a> {
    let layouts = layout::Layouts { program, settings };
    let mut roots: Vec<Body> = entries.iter().copied().map(Some).collect();
    if !roots.contains(&program.script) || program.script.is_none() {
        roots.insert(0, None);
    }
    let pointers = points_to::solve(layouts, &roots);
    let calls = calls::CallGraph::new(program, &pointers, &roots);
    let plans = plan::plan_objects(layouts, &pointers, &calls);
    let mut residents = FxHashMap::<Body, Vec<_>>::default();
    for (object, plan) in &plans {
        if let Some((function, _)) = plan.home {
            residents.entry(Some(function)).or_default().push(object);
        }
    }
    Analysis { layouts, pointers, calls, plans, residents }
}

impl Analysis<'_> {
    /// The objects that belong to an activation of `body`.
    pub(super) fn residents(&self, body: Body) -> impl Iterator<Item = targets::ObjectId> {
        self.residents.get(&body).into_iter().flatten().copied()
    }
}
