//! `--emit`: which stage goes where, in which format.

use crate::arguments::Arguments;
use crate::output::{self, Artifact};
use crate::{Outcome, views};
use driver::database::{Build, Database, Project, compile};
use driver::emit::{self, Analysis, Format};
use ir_specs::ast::Language;
use ir_specs::chart::Chart;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::CheckKind;
use ir_specs::stage::Stage;
use passes::registry::AnyProgram;
use passes::settings::Settings;
use std::path::{Path, PathBuf};
use verify::{Report, Verdict};

/// A value of `--emit`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Target {
    Stage(Stage),
    /// A format that only one stage has.
    Circuit(Format),
    AbcScript,
    Analysis(Analysis),
}

/// One thing to write.
pub(crate) struct Job {
    stage: Stage,
    format: Format,
    /// Whether it is a script for ABC, which reads the stage from a file of its own.
    is_script: bool,
    /// What is written in place of the stage.
    analysis: Option<Analysis>,
    /// `None` for standard output.
    path: Option<PathBuf>,
    /// The output to whose cone a circuit is cut.
    cone: Option<String>,
    marks_path: bool,
}

enum Content {
    Program(AnyProgram),
    Chart(Analysis, Chart),
}

/// The first extension of a format is the one that psqc gives.
const EXTENSIONS: [(&str, Format); 10] = [
    ("txt", Format::Text),
    ("ron", Format::Ron),
    ("dot", Format::Dot),
    ("gv", Format::Dot),
    ("svg", Format::Svg),
    ("aig", Format::Aiger),
    ("aag", Format::Aag),
    ("blif", Format::Blif),
    ("btor2", Format::Btor2),
    ("btor", Format::Btor2),
];

impl Job {
    pub(crate) fn stores_ast(&self) -> bool {
        self.stage == Stage::Ast
    }
}

impl Target {
    pub(crate) fn all() -> impl Iterator<Item = (&'static str, Target)> {
        let circuits = [Format::Aiger, Format::Aag, Format::Blif, Format::Btor2];
        (Stage::ALL.map(|stage| (stage.name(), Self::Stage(stage))).into_iter())
            .chain(circuits.map(|format| (format.name(), Self::Circuit(format))))
            .chain(Analysis::ALL.map(|analysis| (analysis.name(), Self::Analysis(analysis))))
            .chain([("abc-script", Self::AbcScript)])
    }
}

/// What the flags ask for; nothing if they ask for a verdict.
pub(crate) fn plan(arguments: &Arguments, is_terminal: bool) -> Result<Vec<Job>, Diagnostic> {
    let error = |message: &str| Diagnostic::error(None, message);
    let has_stage = arguments
        .emit
        .iter()
        .any(|target| matches!(target, Target::Stage(_) | Target::Analysis(_)));
    if arguments.format.is_some() && !has_stage && arguments.program.dump_after.is_empty() {
        return Err(error("--format applies only to a stage of --emit, or to --dump-after"));
    }
    let output = arguments.output.as_deref().filter(|path| *path != Path::new("-"));
    let (directory, file) =
        (output.filter(|path| path.is_dir()), output.filter(|path| !path.is_dir()));
    let by_extension = file.map(format_of).transpose()?.flatten();
    let mut jobs = Vec::new();
    for &target in &arguments.emit {
        let (stage, format) = match target {
            Target::Stage(stage) => {
                (stage, arguments.format.or(by_extension).unwrap_or(Format::Text))
            }
            Target::Analysis(_) => {
                (Stage::Mir, arguments.format.or(by_extension).unwrap_or(Format::Text))
            }
            Target::Circuit(Format::Aiger) if by_extension == Some(Format::Aag) => {
                (Stage::Aig, Format::Aag)
            }
            Target::Circuit(format) => (format.only_stage().unwrap_or(Stage::Aig), format),
            Target::AbcScript => (Stage::Aig, Format::Aiger),
        };
        format.applies_to(stage)?;
        let is_script = target == Target::AbcScript;
        let analysis = if let Target::Analysis(analysis) = target { Some(analysis) } else { None };
        let path = directory.map(|directory| {
            let listed = EXTENSIONS.iter().find(|(_, known)| *known == format && !is_script);
            let extension = listed.map_or("abc", |(extension, _)| extension);
            let mut name = arguments.files[0].file_stem().unwrap_or_default().to_owned();
            if format.only_stage().is_none() {
                name.push(format!(".{}", analysis.map_or(stage.name(), Analysis::name)));
            }
            name.push(format!(".{extension}"));
            directory.join(name)
        });
        let is_picture = matches!(format, Format::Dot | Format::Svg);
        let (cone, marks_path) = (arguments.views.cone.clone(), arguments.views.mark_path);
        if cone.is_some() && (stage < Stage::Netlist || !is_picture && format != Format::Text) {
            return Err(error("--cone applies only to `netlist` and `aig`, as text, DOT or SVG"));
        }
        if marks_path && (stage != Stage::Cfg || !is_picture) {
            return Err(error("--mark-path applies only to `cfg`, as DOT or SVG")
                .with_help("use `--emit=cfg -o FILE.svg`"));
        }
        let path = path.or(file.map(Path::to_owned));
        jobs.push(Job { stage, format, is_script, analysis, path, cone, marks_path });
    }
    let can_follow = |job: &Job| matches!(job.format, Format::Text | Format::Dot);
    if directory.is_none() && jobs.len() > 1 && !jobs.iter().all(can_follow) {
        return Err(error("only text and DOT can share one file")
            .with_help("give -o a directory, and each gets a file of its own"));
    }
    let is_binary = |job: &Job| job.format == Format::Aiger && !job.is_script;
    if is_terminal && output.is_none() && jobs.iter().any(is_binary) {
        return Err(error("binary AIGER is not for a terminal")
            .with_help("write it with `-o FILE.aig`, or read `--emit=aag`"));
    }
    Ok(jobs)
}

pub(crate) fn format_of(path: &Path) -> Result<Option<Format>, Diagnostic> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if matches!(&*extension, "png" | "pdf") {
        return Err(Diagnostic::error(
            None,
            format!("psqc does not draw .{extension} files itself"),
        )
        .with_help(format!("pipe `--format=dot` into `dot -T{extension}`")));
    }
    Ok(EXTENSIONS.iter().find(|(known, _)| *known == extension).map(|&(_, format)| format))
}

/// Compiles as far as the jobs need. There are artifacts only if all of them could be made.
/// `verified` has the counterexample to mark, where a job asks for that.
pub(crate) fn carry_out(
    db: &Database,
    project: Project,
    settings: &Settings,
    jobs: &[Job],
    verified: &Report,
) -> Result<Outcome, Diagnostic> {
    let build = Build::new(db, project, settings.clone());
    let mut report = Report { sources: project.sources(db).clone(), ..Report::default() };
    let deepest = jobs.iter().map(|job| job.stage).max();
    let mut artifacts: Vec<Artifact> = Vec::new();
    for job in jobs {
        let compiled = match job.analysis {
            Some(analysis) => {
                analysis.chart(db, build).map(|chart| Content::Chart(analysis, chart))
            }
            None => compile(db, build, job.stage).map(Content::Program),
        };
        if Some(job.stage) == deepest || compiled.program.is_none() {
            (report.diagnostics, report.records) = (compiled.diagnostics, compiled.records);
        }
        let mut bytes = match compiled.program {
            Some(Content::Chart(analysis, chart)) => analysis.render(&chart, job.format)?,
            Some(Content::Program(program)) => {
                render(job, program, settings, verified, &mut report.diagnostics)?
            }
            None => return Ok(Report { verdict: Verdict::Error, ..report }.into()),
        };
        if job.is_script {
            bytes = script(job, bytes, &mut artifacts)?;
        }
        match artifacts.last_mut() {
            Some(last) if last.path == job.path => last.bytes.extend([&b"\n"[..], &bytes].concat()),
            _ => artifacts.push(Artifact { path: job.path.clone(), bytes }),
        }
    }
    let has_circuit = jobs.iter().any(|job| job.format.only_stage().is_some());
    if has_circuit && settings.checks.is_on(CheckKind::Termination, Language::Psq) {
        let message = "the circuit has no output for termination, which only psqc's engines decide";
        report.diagnostics.push(Diagnostic::warning(None, message));
    }
    Ok(Outcome { artifacts: Some(artifacts), ..report.into() })
}

fn render(
    job: &Job,
    program: AnyProgram,
    settings: &Settings,
    verified: &Report,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<u8>, Diagnostic> {
    let program = match &job.cone {
        Some(output) => emit::cone(&program, output)?,
        None => program,
    };
    let run = verified.counterexample.as_ref();
    match run.map(|run| views::path_picture(run, settings)).transpose()?.flatten() {
        Some(dot) if job.format == Format::Svg => return Ok(emit::svg(&dot)?.into_bytes()),
        Some(dot) => return Ok(dot.into_bytes()),
        None if job.marks_path => {
            let why = match run {
                Some(_) => {
                    "it takes a failed check, in sources or a dump down to `core`".to_owned()
                }
                None => format!("the verdict is `{}`", verified.verdict.name()),
            };
            warnings.push(Diagnostic::warning(None, format!("there is no path to mark: {why}")));
        }
        None => {}
    }
    emit::render(&program, job.format)
}

/// The script for `circuit`. That goes beside the script where ABC can name the place, and
/// otherwise into a temporary file that stays.
fn script(
    job: &Job,
    circuit: Vec<u8>,
    artifacts: &mut Vec<Artifact>,
) -> Result<Vec<u8>, Diagnostic> {
    let beside = (job.path.as_deref().filter(|path| !output::is_stream(path)))
        .and_then(|path| std::path::absolute(path.with_added_extension("aig")).ok())
        .filter(|path| emit::abc_script(path, "").is_ok());
    let path = beside.map_or_else(|| output::lasting_temporary(".aig"), Ok)?;
    let script = emit::abc_script(&path, &verify::abc_commands())?;
    artifacts.push(Artifact { path: Some(path), bytes: circuit });
    Ok(script.into_bytes())
}
