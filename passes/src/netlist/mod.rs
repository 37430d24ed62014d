//! Bit-blasting: from `netlist` to `aig`.

pub mod circuit;
mod lower;
mod memory;

pub use lower::lower;
