//! Berkeley ABC, as a child process.

pub mod output;
pub mod process;

pub use process::find;

/// The size of a circuit before and after ABC has reduced it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reduction {
    pub before: CircuitSize,
    pub after: CircuitSize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CircuitSize {
    pub latches: u64,
    pub gates: u64,
    pub levels: u64,
}
