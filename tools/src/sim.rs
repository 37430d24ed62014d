//! `psqc sim`: one run, on given or random inputs.

use crate::arguments::ProgramFlags;
use crate::run::{self, Functions, Recording, inputs, waveform};
use crate::{excerpt, output, report, signals};
use clap::{Args, value_parser};
use driver::database::{self, Database, Project};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::Event;
use ir_specs::run::Outcome;
use ir_specs::source::Sources;
use ir_specs::stack::with_large_stack;
use passes::settings::Settings;
use std::path::PathBuf;
use verify::Options;

#[derive(Args)]
pub(crate) struct SimArguments {
    /// The source files of one program
    #[arg(value_name = "FILE", required_unless_present = "database")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    start: StartFlags,
    /// Change a variable after a step, as in `4:i=0`, and go on
    #[arg(long, value_name = "STEP:NAME=VALUE")]
    set: Vec<String>,
    /// List only the steps that change these variables
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    show: Vec<String>,
    /// Write the run as a waveform, and a GTKWave save file beside it
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    #[command(flatten)]
    program: ProgramFlags,
}

#[derive(Args, Clone)]
pub(crate) struct StartFlags {
    /// Give an input, as in `n=3`, `a=[1,2,3]` or `a[2]=5`. The others are random
    #[arg(short, long, value_name = "NAME=VALUE")]
    pub(crate) input: Vec<String>,
    /// Picks the random inputs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Stop after this many steps
    #[arg(long, value_name = "N", default_value_t = run::MOST_STEPS as u32, value_parser = value_parser!(u32).range(1..=20_000_000))]
    steps: u32,
}

/// Gives the code to exit with.
pub(crate) fn main(arguments: &SimArguments) -> u8 {
    signals::release();
    let mut sources = Sources::default();
    with_large_stack(|| simulate(arguments, &mut sources)).unwrap_or_else(|error| {
        let colour = output::has_colour(&std::io::stderr());
        output::note(&excerpt::diagnostics(std::slice::from_ref(&error), &sources, colour));
        report::exit_code(&crate::failure(error))
    })
}

fn simulate(arguments: &SimArguments, sources: &mut Sources) -> Result<u8, Diagnostic> {
    let mut flags = arguments.program.clone();
    let files = flags.sources(&arguments.files)?;
    let (db, (settings, front)) = (Database::default(), flags.configuration(&files)?);
    let project = driver::input::load(&db, &files, front)?;
    *sources = project.sources(&db).clone();
    let options = Options { fixed: arguments.program.fixed_limits(), ..Options::default() };
    let mut recording = arguments.start.record((&db, project, &settings), &options)?;
    let mut edits = arguments
        .set
        .iter()
        .map(|edit| step_and_assignment(edit))
        .collect::<Result<Vec<_>, _>>()?;
    edits.sort_by_key(|&(step, _)| step);
    for (step, assignment) in edits {
        recording = recording.with_edit(step, assignment)?;
    }
    let text =
        recording.list_inputs() + &recording.list_steps(&arguments.show)? + &recording.ending();
    if let Some(path) = &arguments.vcd {
        output::write(
            waveform::files(&recording, path)?,
            &[files, flags.inputs()].concat(),
            sources,
        )?;
    }
    output::print(text.as_bytes())?;
    let event = |check| recording.run.program.origins.checks[check].event;
    Ok(match recording.outcome {
        Outcome::Finished => 0,
        Outcome::Failed(check) if matches!(event(check), Event::Failure(_)) => report::VIOLATED,
        Outcome::Failed(_) | Outcome::Blocked | Outcome::OutOfFuel => report::UNDECIDED,
    })
}

impl StartFlags {
    pub(crate) fn record(
        &self,
        subject @ (db, project, _): (&Database, Project, &Settings),
        options: &Options,
    ) -> Result<Recording, Diagnostic> {
        let run = inputs::choose(subject, options, &self.input, self.seed)?;
        run::Run { most_steps: self.steps as usize, ..run }.record(functions(db, project))
    }
}

/// A dump of `core` has none.
pub(crate) fn functions(db: &Database, project: Project) -> Functions {
    database::ast(db, project).program.map(|program| Functions::of(&program)).unwrap_or_default()
}

fn step_and_assignment(edit: &str) -> Result<(usize, &str), Diagnostic> {
    let parts =
        edit.split_once(':').and_then(|(step, rest)| Some((step.trim().parse().ok()?, rest)));
    parts.ok_or_else(|| {
        Diagnostic::error(None, format!("`--set {edit}` names no step"))
            .with_help("write `--set 4:i=0`")
    })
}
