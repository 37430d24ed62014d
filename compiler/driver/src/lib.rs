//! The salsa database over all stages, what brings files into it, and the back ends.
//!
//! The crate runs no solver.

pub mod database;
pub mod emit;
pub mod input;
