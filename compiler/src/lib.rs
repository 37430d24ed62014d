//! The front ends of psqc, the salsa database over all stages, the back ends and the engines.

mod certificate;
pub mod child;
pub mod database;
pub mod emit;
mod engine;
pub mod front;
pub mod input;
mod stack;
mod syntax;
pub mod verify;

pub use stack::with_large_stack;
