//! The solvers that engines share, and the scheduler that pauses and stops them.
//!
//! The crate knows nothing of goals or verdicts. The certificate checker does not use it.

pub mod abc;
pub mod linear;
pub mod sat;
pub mod scheduler;
pub mod words;

use ir_specs::diagnostic::Diagnostic;

/// Why a solver or an engine has no answer.
#[derive(Clone, Debug)]
pub enum GaveUp {
    /// The portfolio has stopped it.
    Stopped,
    /// Its method does not apply, or has run its course.
    Exhausted,
    /// Something that the user is told if no other engine answers. A fault ends the verification.
    Because(Diagnostic),
}
