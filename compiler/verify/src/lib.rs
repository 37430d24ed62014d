//! From a project to a verdict.

mod certify;
mod confirm;
mod coverage;
mod each_check;
mod entries;
mod follow_up;
mod guesses;
mod meaning;
mod repetition;
mod report;
mod search;
mod second_look;
mod shrink;
mod trace;
mod vacuity;
mod watch;

pub use certificate::Certificate;
pub use certify::check_certificate;
pub use coverage::{Coverage, Goal, Reach, coverage};
pub use report::{
    Change, Counterexample, Execution, InputValue, Repetition, Report, Step, Stop, Verdict,
};
pub use second_look::SecondLook;
pub use solve::abc::{CircuitSize, Reduction};

use driver::database::{Database, Project};
use engines::{ENGINES, Engine, GROUPS, SCRIPT};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::Limit;
use ir_specs::stage::Stage;
use passes::mir::memory::wants_addresses;
use passes::settings::Settings;
use solve::abc;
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
    /// Receives what ABC prints when it runs `abc_script`.
    pub abc_transcript: Option<Arc<std::sync::Mutex<String>>>,
    /// The capacities that the user chose, and psqc must not grow.
    pub fixed: BTreeSet<Limit>,
    /// Whether to go on after a failure, until each check has a verdict of its own.
    pub decides_each_check: bool,
    /// Whether a proof is to come with a [`Report::certificate`].
    pub certifies: bool,
    /// Whether a proof is followed by a look at what its assumptions hide.
    pub second_look: Option<SecondLook>,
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
pub fn verify(db: &Database, project: Project, settings: &Settings, options: &Options) -> Report {
    let start = Instant::now();
    let mut report = follow_up::prove(db, project, settings, options);
    if report.verdict == Verdict::Proved {
        report.diagnostics.extend(entries::unverified(db, project, settings));
        if let Some(look) = &options.second_look {
            look.take((db, project, settings), options, start, &mut report);
        }
    }
    report
}

/// The verdict of the engines alone.
fn decide(db: &Database, project: Project, settings: &Settings, options: &Options) -> Report {
    let report = choose_engines(options).map(|(engines, abc)| {
        let (db, mut settings, own) = (db.clone(), settings.clone(), options.clone());
        watch::supervise(options, move |watch| {
            let job = Job { db, options: own, engines, abc, watch };
            let mut report = entries::verify_all(&job, project, &settings);
            let can_lower =
                project.dump(&job.db).as_ref().is_none_or(|dump| dump.stage() <= Stage::Mir);
            let wants_addresses =
                report.diagnostics.iter().any(|found| wants_addresses(&found.message));
            if can_lower
                && wants_addresses
                && !std::mem::replace(&mut settings.refinement.exact_addresses, true)
            {
                report = entries::verify_all(&job, project, &settings);
            }
            report.refinement = Some(settings.refinement.clone());
            certify::add_certificate(&job, project, &settings, report)
        })
    });
    let mut report = report.unwrap_or_else(Report::error);
    if report.sources.files.is_empty() {
        report.sources = project.sources(db).clone();
    }
    report
}

/// The name and summary of each engine and group that [`Options::engines`] takes.
pub fn engines() -> Vec<(&'static str, &'static str)> {
    GROUPS.into_iter().chain(ENGINES.iter().map(|engine| (engine.name, engine.summary))).collect()
}

/// The commands that reduce and verify the circuit that ABC has read, one a line.
pub fn abc_commands() -> String {
    abc::commands()
}

/// What stays the same throughout one call of [`verify`].
struct Job {
    db: Database,
    options: Options,
    engines: Vec<&'static Engine>,
    abc: Option<PathBuf>,
    watch: Arc<watch::Watch>,
}

/// The portfolio, and ABC if it is part of it.
fn choose_engines(
    options: &Options,
) -> Result<(Vec<&'static Engine>, Option<PathBuf>), Diagnostic> {
    let known: Vec<&str> = engines().into_iter().map(|(name, _)| name).collect();
    if let Some(name) = options.engines.iter().find(|name| !known.contains(&name.as_str())) {
        let error = Diagnostic::error(None, format!("there is no engine `{name}`"));
        return Err(error.with_help(format!("the engines are {}", known.join(", "))));
    }
    let is_named = |engine: &&Engine| {
        options.engines.iter().any(|name| name == engine.name || name == engine.group())
    };
    let mut chosen: Vec<&Engine> = ENGINES.iter().filter(is_named).collect();
    chosen.extend(options.abc_script.as_ref().map(|_| &SCRIPT));
    if !chosen.is_empty() && !chosen.iter().any(|engine| engine.needs_abc) {
        let wants_abc = |engine: &&Engine| {
            engine.is_helped_by_abc && options.engines.iter().any(|name| name == engine.name)
        };
        let abc = chosen.iter().any(wants_abc).then(|| abc::find(options.abc.as_deref()));
        return Ok((chosen, abc.transpose()?.flatten()));
    }
    let abc = abc::find(options.abc.as_deref())?;
    if chosen.is_empty() {
        chosen.extend(ENGINES.iter().filter(|engine| abc.is_some() || !engine.needs_abc));
    } else if abc.is_none() {
        return Err(Diagnostic::error(None, "ABC is not on the `PATH`")
            .with_help("install it (Debian's `berkeley-abc`), or name it with `--abc`"));
    }
    Ok((chosen, abc))
}
