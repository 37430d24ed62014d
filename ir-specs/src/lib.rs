//! The intermediate representations of psqc: their types, invariants, printers and interpreters.
//!
//! A program goes down [`ast`], [`mir`], [`core`], [`cfg`](mod@cfg), [`oneloop`], [`netlist`] and
//! [`aig`]. The four from `core` on share one expression language, [`term`]. This crate knows
//! nothing of syntax, salsa, solvers or files.

#[macro_use]
mod entity;
mod listing;
mod picture;

pub use listing::located_lines;

pub mod aig;
pub mod ast;
pub mod cfg;
pub mod core;
pub mod mir;
pub mod netlist;
pub mod oneloop;

pub mod assumption;
pub mod chart;
pub mod diagnostic;
pub mod float;
pub mod names;
pub mod origin;
pub mod run;
pub mod source;
pub mod stack;
pub mod stage;
pub mod term;
pub mod value;
pub mod word;
