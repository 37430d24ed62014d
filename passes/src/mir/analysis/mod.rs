//! What the passes on `mir` know about the whole program. The three that users can dump are the
//! [`CallGraph`], the [`PointsTo`] sets and the [`Layouts`] of objects.

mod call_graph;
pub(crate) mod cycles;
mod dump;
pub(super) mod layouts;
pub(super) mod leaves;
pub(crate) mod liveness;
pub(super) mod offsets;
mod points_to;
mod shape;
pub(super) mod targets;

pub use call_graph::CallGraph;
pub use layouts::Layouts;
pub use points_to::PointsTo;
pub(super) use points_to::may_overlap_askew;
