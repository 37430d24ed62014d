//! The lowerings and passes of psqc, as plain functions, grouped by the stage that they read.
//!
//! Each stage's `lower` gives the next stage. [`registry`] lists the passes between them.
//! [`interval`], [`predicates`] and [`sample`] are shared with the engines.

pub mod aig;
pub mod ast;
pub mod cfg;
pub mod core;
pub mod mir;
pub mod netlist;
pub mod oneloop;

pub mod interval;
pub mod predicates;
pub mod sample;

pub mod registry;
pub mod settings;
