//! The `psqc` command: its flags, its reports, and the limits that it keeps.
//!
//! The work runs on a thread of its own and prints nothing. The main thread watches it, and is
//! the only one that answers, so there is exactly one answer however the work ends.
//!
//! # As a library
//!
//! Another crate can [`register`] a [`Pass`], and then [`compile`], [`verify`], or run the whole
//! command line with [`main`]. Those, the types that they name, and all of [`ir`] are promised to
//! later versions. `docs/library.md` has the terms, and a tutorial.

/// The stages that passes work on. Later versions add to them, and rename or remove nothing.
pub mod ir {
    pub use ir_specs::{
        aig, assumption, cfg, core, float, mir, netlist, oneloop, origin, source, term, value, word,
    };
    pub use passes::settings::Settings;
}

pub use library::{Answer, Error, Pass, Verdict, compile, register, verify};

#[doc(hidden)]
pub mod benchmark;

mod arguments;
mod certificate;
mod check_pass;
mod emit;
mod excerpt;
mod library;
mod lsp;
mod output;
mod passes_table;
mod progress;
mod report;
mod run;
mod shell;
mod signals;
mod sim;
mod svcomp;
mod uri;
mod views;
mod watchdog;

use arguments::{Arguments, Command};
use clap::Parser;
use driver::database::{Database, Project};
use driver::emit::Format;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::{Check, CheckKind, Event};
use ir_specs::stack::with_large_stack;
use output::Artifact;
use passes::registry::AnyProgram;
use passes::settings::Settings;
use progress::Spinner;
use std::io::IsTerminal;
use std::sync::Arc;
use std::time::Instant;
use verify::Report;
use watchdog::Limits;

/// Runs the command line of this process, and ends the process.
pub fn main() -> ! {
    let start = Instant::now();
    let words = std::env::args_os().skip(1);
    let wants_json = words.take_while(|word| word != "--").any(|word| word == "--json");
    signals::install(wants_json);
    let code = match Arguments::try_parse_from(arguments::respelled(std::env::args_os())) {
        Ok(Arguments { command: Some(command), .. }) => match command {
            Command::Shell(arguments) => shell::main(&arguments),
            Command::Sim(arguments) => sim::main(&arguments),
            Command::Lsp(arguments) => lsp::main(*arguments),
            Command::Completions { shell } => finish(&arguments::completions(shell), 0),
            Command::Man => finish(&arguments::manual_page(), 0),
        },
        Ok(arguments) if arguments.list_passes => finish(&passes_table::list(), 0),
        Ok(arguments) => match arguments.expanded() {
            Ok(arguments) => run(Arc::new(arguments), start),
            Err(error) => refuse(error, wants_json, start),
        },
        Err(usage) => explain_usage(&usage, wants_json, start),
    };
    signals::exit(code)
}

/// What the work leaves for the main thread to print.
struct Outcome {
    report: Report,
    /// What `--emit` asked for, if it could be made. The report then has no verdict.
    artifacts: Option<Vec<Artifact>>,
    /// The program, if it was read.
    subject: Option<views::Subject>,
    /// What `--check-pass` has to say.
    notes: String,
}

fn run(arguments: Arc<Arguments>, start: Instant) -> u8 {
    let limits = Limits::new(start, arguments.engines.timeout, arguments.engines.memory_limit);
    let mut spinner = Spinner::new(start);
    let (given, bounds, observer) = (arguments.clone(), limits.clone(), spinner.observer());
    let work = move || {
        // Dropping every stage of a large program would only delay the answer.
        let db = Box::leak(Box::default());
        work(db, &given, &bounds, observer).unwrap_or_else(|error| failure(error).into())
    };
    let Outcome { mut report, artifacts, subject, notes } =
        watchdog::watch(&limits, work, || spinner.tick());
    spinner.clear();
    output::note(&notes);
    arguments.certificates.write(&arguments.inputs(), &mut report);
    views::write(&arguments, subject, &mut report, &limits, start);

    for record in &report.records {
        let format = arguments.format.unwrap_or(Format::Text);
        let render = |dump| with_large_stack(|| driver::emit::render(dump, format));
        match record.dump.as_ref().map(render) {
            Some(Ok(dump)) => output::note(&format!(
                "// after {}\n{}",
                record.name,
                String::from_utf8_lossy(&dump)
            )),
            Some(Err(error)) => report.diagnostics.push(error),
            None => {}
        }
    }
    let written =
        artifacts.map(|artifacts| output::write(artifacts, &arguments.inputs(), &report.sources));
    if let Some(Err(error)) = written.clone() {
        report.verdict = verify::Verdict::Error;
        report.diagnostics.push(error);
    }
    let (code, seconds) = (report::exit_code(&report), start.elapsed().as_secs_f64());
    if arguments.json {
        return finish(&report::json(&report, seconds, arguments.extras()), code);
    }
    let colour = output::has_colour(&std::io::stderr());
    output::note(&excerpt::diagnostics(&report.diagnostics, &report.sources, colour));
    if arguments.stats {
        output::note(&passes_table::statistics(&report));
    }
    match written {
        Some(Ok(())) => 0,
        _ if report.verdict == verify::Verdict::Error => code,
        _ if !arguments.emit.is_empty() => {
            output::note(&report::text(&report, seconds, Default::default(), colour));
            code
        }
        _ => {
            let colour = output::has_colour(&std::io::stdout());
            finish(&report::text(&report, seconds, arguments.extras(), colour), code)
        }
    }
}

fn work(
    db: &Database,
    arguments: &Arguments,
    limits: &Limits,
    progress: Option<Arc<verify::Observer>>,
) -> Result<Outcome, Diagnostic> {
    let (settings, mut front) = arguments.program.configuration(&arguments.files)?;
    let plan = emit::plan(arguments, std::io::stdout().is_terminal())?;
    front.keeps_every_entry = plan.iter().any(emit::Job::stores_ast);
    let project = driver::input::load(db, &arguments.files, front)?;
    let checked = arguments.views.check_pass.iter();
    let notes = checked.map(|name| check_pass::check(db, project, &settings, name));
    let notes = notes.collect::<Result<String, _>>()?;
    let mut outcome: Outcome = if plan.is_empty() || arguments.views.mark_path {
        let options = verify::Options {
            progress,
            decides_each_check: arguments.extras().each_check,
            ..limits.applied_to(arguments.engines.options(&arguments.program)?)
        };
        arguments.certificates.verify(db, project, &settings, options)?.into()
    } else {
        Report::default().into()
    };
    if !plan.is_empty() && outcome.report.verdict != verify::Verdict::Error {
        outcome = emit::carry_out(db, project, &settings, &plan, &outcome.report)?;
    }
    outcome.report.diagnostics.extend(flags_too_late(db, project, arguments, &settings));
    let subject = Some(views::Subject { db: db.clone(), project, settings });
    Ok(Outcome { subject, notes, ..outcome })
}

/// A warning for each flag that a dump, which is past lowering, contradicts.
fn flags_too_late(
    db: &Database,
    project: Project,
    arguments: &Arguments,
    settings: &Settings,
) -> Vec<Diagnostic> {
    let (width, array_size, kinds): (_, _, Vec<CheckKind>) = match project.dump(db) {
        Some(AnyProgram::Mir(program)) => {
            (program.width, None, program.checks.iter().copied().collect())
        }
        Some(dump) if let Some(origins) = dump.origins() => {
            let kind = |check: &Check| {
                if let Event::Failure(kind) = check.event { Some(kind) } else { None }
            };
            let kinds = origins.checks.values().filter_map(kind).collect();
            (origins.bounds.width, Some(origins.bounds.array_size), kinds)
        }
        _ => return Vec::new(),
    };
    let is_unwanted = |kind: CheckKind| {
        let checks = &settings.checks;
        let is_left_out = checks.only.as_ref().is_some_and(|only| !only.contains(&kind));
        checks.removed.contains(&kind) || is_left_out && !checks.added.contains(&kind)
    };
    let contradicted = [
        ("--width", arguments.program.width.is_some_and(|given| given != width)),
        (
            "--array-size",
            arguments.program.array_size().zip(array_size).is_some_and(|(given, own)| given != own),
        ),
        ("the choice of assumptions", !project.options(db).lifted.is_empty()),
        ("the choice of checks", kinds.into_iter().any(is_unwanted)),
    ];
    let flags = contradicted.into_iter().filter(|&(_, differs)| differs);
    flags
        .map(|(flag, _)| {
            Diagnostic::warning(None, format!("{flag} has no effect on this dump")).with_help(
                "only a dump of `ast` leaves the bounds, the checks and the assumptions open",
            )
        })
        .collect()
}

/// Prints help, the version, or what is wrong with the flags.
fn explain_usage(usage: &clap::Error, wants_json: bool, start: Instant) -> u8 {
    if wants_json && usage.use_stderr() {
        let text = usage.to_string();
        let message = text.trim_start_matches("error: ").split("\n\nUsage").next().unwrap_or("");
        let message = message.split("\n\nFor more").next().unwrap_or("").split_whitespace();
        return refuse(Diagnostic::error(None, message.collect::<Vec<_>>().join(" ")), true, start);
    }
    signals::release();
    // A reader that has gone away is no error.
    let _ = usage.print();
    usage.exit_code() as u8
}

/// Prints the answer, and gives the code to exit with.
fn finish(answer: &str, code: u8) -> u8 {
    output::print(answer.as_bytes())
        .map_or_else(|error| refuse(error, false, Instant::now()), |()| code)
}

/// Reports an error that lies in no source, and gives the code to exit with.
fn refuse(error: Diagnostic, wants_json: bool, start: Instant) -> u8 {
    let report = failure(error);
    let code = report::exit_code(&report);
    if wants_json {
        return finish(
            &report::json(&report, start.elapsed().as_secs_f64(), Default::default()),
            code,
        );
    }
    let colour = output::has_colour(&std::io::stderr());
    output::note(&excerpt::diagnostics(&report.diagnostics, &report.sources, colour));
    code
}

/// The program of a stage, or else its first error.
fn compiled<P>(stage: driver::database::Compiled<P>) -> Result<P, Diagnostic> {
    let error = stage.diagnostics.into_iter().find(Diagnostic::is_fatal);
    stage.program.ok_or_else(|| error.unwrap_or_else(|| Diagnostic::fault("a stage is missing")))
}

fn failure(error: Diagnostic) -> Report {
    Report { verdict: verify::Verdict::Error, diagnostics: vec![error], ..Report::default() }
}

impl From<Report> for Outcome {
    fn from(report: Report) -> Self {
        Self { report, artifacts: None, subject: None, notes: String::new() }
    }
}
