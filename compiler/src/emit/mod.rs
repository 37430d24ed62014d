//! The back ends: the files that other tools read.

pub mod aiger;
