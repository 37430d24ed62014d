//! The passes on `oneloop`, and its lowering to `netlist`.

pub mod abstraction;
pub(crate) mod dead_variables;
mod liveness;
mod lower;
pub(crate) mod merge_copies;

pub use liveness::live_variables;
pub use lower::lower;
