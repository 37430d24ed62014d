//! From a project to a verdict.

mod report;

pub use report::{
    Change, CircuitSize, Counterexample, InputValue, Reduction, Repetition, Report, Step, Stop,
    Verdict,
};

use crate::database::{Database, Project};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::Limit;
use passes::settings::Settings;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

#[derive(Clone, Default)]
pub struct Options {
    pub deadline: Option<Instant>,
    /// Resident bytes of psqc and its children together.
    pub memory_limit: Option<u64>,
    /// How many engines run at once; by default, one for each core that psqc may use.
    pub jobs: Option<usize>,
    /// Names of engines or groups; by default, all that can run.
    pub engines: Vec<String>,
    /// By default `$PSQC_ABC`, or else the first that is on the `PATH`.
    pub abc: Option<PathBuf>,
    /// Commands that ABC runs on the circuit, in place of the portfolio.
    pub abc_script: Option<String>,
    /// The capacities that the user chose, and psqc must not grow.
    pub fixed: BTreeSet<Limit>,
    /// Called about ten times a second during long work.
    pub progress: Option<Arc<Observer>>,
    /// Once another thread or a signal handler sets it, [`verify`] returns promptly.
    pub cancel: Arc<AtomicBool>,
}

pub type Observer = dyn Fn(&Progress) + Send + Sync;

#[derive(Clone, Debug)]
pub struct Progress {
    /// The function being verified, where there are several.
    pub entry: Option<String>,
    /// The engines that have started and not given up; none while the program is compiled.
    pub engines: Vec<&'static str>,
    pub steps_searched: Option<u64>,
}

/// Decides whether any run of the project fails a check.
///
/// The deadline and the memory limit cover compilation too. When this returns no child is left,
/// but a thread may still be winding down.
pub fn verify(_db: &Database, _project: Project, _settings: &Settings, _: &Options) -> Report {
    let diagnostics = vec![Diagnostic::fault("not written yet")];
    Report { verdict: Verdict::Error, diagnostics, ..Report::default() }
}

/// The name and summary of each engine and group that [`Options::engines`] takes.
pub fn engines() -> Vec<(&'static str, &'static str)> {
    Vec::new()
}

/// The commands that reduce and verify the circuit that ABC has read, one a line.
pub fn abc_commands() -> String {
    String::new()
}
