//! The passes on `cfg`, the analyses behind them, and its lowering to `oneloop`.

pub(crate) mod fold_constants;
pub(crate) mod merge_steps;
pub(crate) mod narrow_ranges;
pub(crate) mod slice;

mod liveness;
mod lower;
mod order;
mod paths;
mod ranges;
mod tidy;
mod variable_map;

pub use liveness::live_at_steps;
pub use lower::{locations, lower};
pub(crate) use paths::{Paths, Progress};
pub(crate) use tidy::tidy;
pub(crate) use variable_map::VariableMap;
