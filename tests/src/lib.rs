//! What the end-to-end tests share.

pub mod array_programs;
pub mod case;
pub mod command;
pub mod exhaustive;
