//! What a verdict can be turned into besides its report: a replay, a waveform, a page, a witness.
//!
//! They are made after the verdict, under a watchdog of their own, so that they can never cost it.

mod html;
mod inputs;
mod replay;

pub(crate) use inputs::all_inputs;

use crate::arguments::{Arguments, passes_and};
use crate::output::{self, Artifact};
use crate::watchdog::{self, Limits};
use clap::Args;
use driver::database::{Database, Project};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::run::Choices;
use ir_specs::{cfg, core};
use passes::registry::run_passes;
use passes::settings::Settings;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};
use verify::{Counterexample, Coverage, Report, Verdict};

const VIEWS: &str = "Replays, pictures and reports";

/// The most blocks of a counterexample that are followed for a picture.
const LONGEST_PATH: u64 = 3_000_000;

/// The time for coverage: without a time limit, for the page alone, and after a verdict that has
/// used up the limit.
const COVERAGE_TIME: Duration = Duration::from_secs(60);
const COVERAGE_GLANCE: Duration = Duration::from_secs(2);
const COVERAGE_OVERTIME: Duration = Duration::from_millis(200);

#[derive(Args, Clone)]
pub(crate) struct ViewFlags {
    /// After `violated`, write a C, C++ or Java harness that makes the real program fail
    #[arg(long, value_name = "FILE", help_heading = VIEWS, conflicts_with = "emit")]
    replay: Option<PathBuf>,
    /// After `violated`, write the run as a waveform, and a GTKWave save file beside it
    #[arg(long, value_name = "FILE", help_heading = VIEWS, conflicts_with = "emit")]
    vcd: Option<PathBuf>,
    /// Write one page with the source, the checks, the trace and every stage
    #[arg(long, value_name = "FILE", help_heading = VIEWS, conflicts_with = "emit")]
    html: Option<PathBuf>,
    /// Write which lines some run reaches, as a tracefile of lcov
    #[arg(long, value_name = "FILE", help_heading = VIEWS, conflicts_with = "emit")]
    coverage: Option<PathBuf>,
    /// Write the failed and the undecided checks as SARIF 2.1.0; implies --all-checks
    #[arg(long, value_name = "FILE", help_heading = VIEWS, conflicts_with = "emit")]
    pub(crate) sarif: Option<PathBuf>,
    /// After `proved` or `violated` of a C program, write an SV-COMP witness in format 2.0
    #[arg(long, value_name = "FILE", help_heading = VIEWS, conflicts_with = "emit")]
    witness: Option<PathBuf>,
    /// Verify first, and mark the counterexample on the picture of `cfg`
    #[arg(long, help_heading = VIEWS, requires = "emit", conflicts_with = "cone")]
    pub(crate) mark_path: bool,
    /// Show only what this output of `netlist` or `aig` depends on, as in `post@9`
    #[arg(long, value_name = "OUTPUT", help_heading = VIEWS, requires = "emit")]
    pub(crate) cone: Option<String>,
    /// First compare runs of the program before and after this pass
    #[arg(long, value_name = "PASS", help_heading = "Pipeline", value_delimiter = ',', value_parser = passes_and([]), hide_possible_values = true)]
    pub(crate) check_pass: Vec<String>,
}

/// The program that a report is about.
#[derive(Clone)]
pub(crate) struct Subject {
    pub(crate) db: Database,
    pub(crate) project: Project,
    pub(crate) settings: Settings,
}

/// The files that take work.
#[derive(Default)]
struct Made {
    artifacts: Vec<Artifact>,
    warnings: Vec<String>,
    coverage: Option<Coverage>,
}

impl ViewFlags {
    pub(crate) fn writes_files(&self) -> bool {
        [&self.replay, &self.vcd, &self.html, &self.coverage, &self.sarif, &self.witness]
            .iter()
            .any(|path| path.is_some())
    }
}

/// Writes what the flags ask for. What goes wrong joins the report, but only a file that cannot be
/// written changes its verdict. There is no `subject` if the work was cut short.
pub(crate) fn write(
    arguments: &Arc<Arguments>,
    subject: Option<Subject>,
    report: &mut Report,
    limits: &Limits,
    start: Instant,
) {
    let mut artifacts = Vec::new();
    if arguments.views.writes_files() && report.verdict != Verdict::Error {
        let (given, own, extended) = (arguments.clone(), report.clone(), limits.extended());
        let mut bounds = extended.clone();
        bounds.deadline = limits.deadline;
        let work = move || make(&given, subject, &own, &bounds, start);
        let made = watchdog::within(&extended, work, || {}).map_or_else(|cut| cut.last_words, Some);
        let late = "the files that were asked for could not be made within the limits";
        let made = made.unwrap_or_else(|| Made { warnings: vec![late.into()], ..Made::default() });
        (artifacts, report.coverage) = (made.artifacts, made.coverage);
        report
            .diagnostics
            .extend(made.warnings.into_iter().map(|text| Diagnostic::warning(None, text)));
    }
    artifacts
        .extend(arguments.views.sarif.iter().map(|path| file(path, crate::report::sarif(report))));
    if let Err(error) = output::write(artifacts, &arguments.inputs(), &report.sources) {
        report.verdict = Verdict::Error;
        report.diagnostics.push(error);
    }
}

fn make(
    arguments: &Arguments,
    subject: Option<Subject>,
    report: &Report,
    limits: &Limits,
    start: Instant,
) -> Made {
    let (flags, mut artifacts, mut warnings) = (&arguments.views, Vec::new(), Vec::new());
    let failed = subject.as_ref().zip(report.counterexample.as_ref());
    if let (Some(path), Some((Subject { db, project, .. }, run))) = (&flags.vcd, failed) {
        match waveform(db, *project, run, path) {
            Ok(files) => artifacts.extend(files),
            Err(why) => warnings.push(format!("no waveform: {}", why.message)),
        }
    }
    if let (Some(path), Some((subject, run))) = (&flags.replay, failed) {
        match replay::harness(subject, run, path) {
            Ok(replay::Harness { text, caveats }) => {
                artifacts.push(file(path, text));
                warnings
                    .extend(caveats.into_iter().map(|why| format!("the replay may differ: {why}")));
            }
            Err(why) => warnings.push(format!("no replay: {why}")),
        }
    }
    if let (Some(path), Some(subject)) = (&flags.witness, &subject) {
        let options = arguments.engines.options(&arguments.program).unwrap_or_default();
        match crate::svcomp::witness(subject, report, &limits.applied_to(options)) {
            Ok(text) => artifacts.push(file(path, text)),
            Err(why) => warnings.push(format!("no witness: {why}")),
        }
    }
    let coverage =
        subject.as_ref().and_then(|subject| measure(arguments, subject, report, limits, start));
    match (&flags.coverage, &coverage) {
        (Some(path), Some(coverage)) => {
            artifacts.push(file(path, crate::report::coverage::lcov(coverage, &report.sources)))
        }
        (Some(_), None) if subject.is_some() => {
            warnings.push("no coverage: only sources and a dump of `ast` have lines".into())
        }
        (Some(_), None) => warnings.push("no coverage: the work was cut short".into()),
        (None, _) => {}
    }
    if let Some(path) = &flags.html {
        let seconds = start.elapsed().as_secs_f64();
        let page = html::page(subject, report, coverage.as_ref(), seconds, limits.deadline);
        artifacts.push(file(path, page));
    }
    Made { artifacts, warnings, coverage: coverage.filter(|_| flags.coverage.is_some()) }
}

/// The coverage, if a file is to show it.
fn measure(
    arguments: &Arguments,
    Subject { db, project, settings }: &Subject,
    report: &Report,
    limits: &Limits,
    start: Instant,
) -> Option<Coverage> {
    let (flags, now) = (&arguments.views, Instant::now());
    let end = match (&flags.coverage, limits.deadline) {
        (Some(_), Some(end)) => end,
        (Some(_), None) => now + COVERAGE_TIME.max(4 * start.elapsed()),
        (None, end) => {
            flags.html.as_ref().map(|_| end.into_iter().fold(now + COVERAGE_GLANCE, Ord::min))?
        }
    };
    let options = limits.applied_to(arguments.engines.options(&arguments.program).ok()?);
    let options = verify::Options { deadline: Some(end.max(now + COVERAGE_OVERTIME)), ..options };
    verify::coverage(db, *project, settings, &options, report, now - start)
}

fn file(path: &Path, text: String) -> Artifact {
    Artifact { path: Some(path.to_owned()), bytes: text.into_bytes() }
}

fn waveform(
    db: &Database,
    project: Project,
    run: &Counterexample,
    path: &Path,
) -> Result<Vec<Artifact>, Diagnostic> {
    crate::run::waveform::files(
        &crate::run::Run::of(run)?.record(crate::sim::functions(db, project))?,
        path,
    )
}

/// The DOT form of the `cfg` that `run` belongs to, with its path. `None` if it has no statements.
pub(crate) fn path_picture(
    run: &Counterexample,
    settings: &Settings,
) -> Result<Option<String>, Diagnostic> {
    let Some((program, choices)) = execution(run) else { return Ok(None) };
    let program = run_passes(program.clone(), settings, &mut Vec::new())?;
    let graph: cfg::Program = run_passes(passes::core::lower(&program), settings, &mut Vec::new())?;
    Ok(Some(graph.to_dot_with(&graph.path(choices, LONGEST_PATH))))
}

fn execution(run: &Counterexample) -> Option<(&core::Program, &Choices)> {
    run.execution.as_ref().map(|execution| (&*execution.program, &execution.choices))
}
