//! What a verdict can be turned into besides its report: a replay file, a waveform, an HTML page.
//!
//! They are made after the verdict, outside the watchdog, so that they can never cost it.

mod html;
mod replay;

use crate::arguments::{Arguments, passes_and};
use crate::output::{self, Artifact};
use clap::Args;
use compiler::database::{Database, Project};
use compiler::verify::{Counterexample, Report, Verdict};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::run::Choices;
use ir_specs::{cfg, core};
use passes::registry::run_passes;
use passes::settings::Settings;
use std::path::PathBuf;
use std::time::Instant;

const VIEWS: &str = "Replays, pictures and reports";

/// The most blocks of a counterexample that are followed for a picture.
const LONGEST_PATH: u64 = 3_000_000;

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

impl ViewFlags {
    pub(crate) fn writes_files(&self) -> bool {
        self.replay.is_some() || self.vcd.is_some() || self.html.is_some()
    }
}

/// Writes what the flags ask for. What goes wrong joins the report, but only a file that cannot be
/// written changes its verdict. There is no `subject` if the work was cut short.
pub(crate) fn write(
    arguments: &Arguments,
    subject: Option<Subject>,
    report: &mut Report,
    start: Instant,
) {
    if !arguments.views.writes_files() || report.verdict == Verdict::Error {
        return;
    }
    let deadline = arguments.engines.timeout.map(|timeout| start + timeout);
    let mut artifacts = Vec::new();
    if let (Some(path), Some(Subject { db, project, .. }), Some(run)) =
        (&arguments.views.vcd, subject.clone(), &report.counterexample)
    {
        match compiler::with_large_stack(move || waveform(&db, project, run, path)) {
            Ok(files) => artifacts = files,
            Err(why) => report
                .diagnostics
                .push(Diagnostic::warning(None, format!("no waveform: {}", why.message))),
        }
    }
    let mut add = |path: &PathBuf, text: String| {
        artifacts.push(Artifact { path: Some(path.clone()), bytes: text.into_bytes() });
    };
    if let (Some(path), Some(subject), Some(run)) =
        (&arguments.views.replay, subject.clone(), &report.counterexample)
    {
        match compiler::with_large_stack(move || replay::harness(&subject, run, path)) {
            Ok(replay::Harness { text, caveats }) => {
                add(path, text);
                let caveats =
                    caveats.into_iter().map(|why| format!("the replay may differ: {why}"));
                report.diagnostics.extend(caveats.map(|text| Diagnostic::warning(None, text)));
            }
            Err(why) => {
                report.diagnostics.push(Diagnostic::warning(None, format!("no replay: {why}")));
            }
        }
    }
    if let Some(path) = &arguments.views.html {
        add(path, html::page(subject, report, start.elapsed().as_secs_f64(), deadline));
    }
    if let Err(error) = output::write(artifacts, &arguments.files, &report.sources) {
        report.verdict = Verdict::Error;
        report.diagnostics.push(error);
    }
}

fn waveform(
    db: &Database,
    project: Project,
    run: &Counterexample,
    path: &std::path::Path,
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
