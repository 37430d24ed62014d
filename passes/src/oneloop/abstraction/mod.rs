//! The passes that trade exactness for a circuit that is small, or easy to prove.
//!
//! Each keeps every run: whatever check the program can fail, its abstraction can fail too. They
//! can be used in any combination. [`Path`] and [`wrong_operators`] say what a spurious run needs.

pub(crate) mod abstract_arithmetic;
pub(crate) mod abstract_cells;
pub(crate) mod count_registers;
pub(crate) mod free_indexes;
pub(crate) mod predicate_latches;

mod assumed;
mod checking_loops;
mod edit;
mod first_predicates;
mod path;
mod uninterpreted;
mod universal;

pub use abstract_arithmetic::{is_nonlinear, wrong_operators};
pub use path::Path;
