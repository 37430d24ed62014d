//! What the shell holds, and the commands that read, configure, show and verify a program.

use super::commands::{Command, Flags};
use super::debugger::Cursor;
use super::{Failure, saved};
use crate::arguments::respelled;
use crate::output::{self, Artifact};
use crate::run::Run;
use crate::{excerpt, passes_table, report};
use clap::Parser;
use driver::database::{self, Build, Database, Project};
use driver::emit::{self, Format};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Sources;
use ir_specs::stage::Stage;
use passes::settings::Settings;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;
use verify::{Options, Report, Verdict};

#[derive(Clone)]
pub(super) struct Session {
    pub(super) db: Database,
    pub(super) files: Vec<PathBuf>,
    pub(super) project: Option<Project>,
    /// Of `start-prove` and `pass`. They always parse.
    pub(super) flags: Vec<String>,
    /// The ABC commands that have changed the circuit.
    pub(super) abc: Vec<String>,
    pub(super) counterexample: Option<Run>,
    /// The counterexample or the simulation that is being stepped through.
    pub(super) cursor: Option<Cursor>,
    /// Set when the present command is to stop.
    pub(super) cancel: Arc<AtomicBool>,
}

impl Session {
    pub(super) fn new(db: Database) -> Self {
        let (files, project, flags, abc, counterexample, cursor, cancel) = Default::default();
        Self { db, files, project, flags, abc, counterexample, cursor, cancel }
    }

    /// Gives the text to print. After an error the session is thrown away.
    pub(super) fn execute(&mut self, command: Command) -> Result<String, Failure> {
        match command {
            Command::Read { files, flags } => {
                self.flags.extend(flags.words);
                self.read(files)
            }
            Command::StartProve { flags } => self.configure(flags.words).map(|()| self.status()),
            Command::Prove => self.prove(&[]),
            Command::ProveScheme1 => self.prove(&["pdr", "bmc"]),
            Command::ProveScheme2 => self.prove(&["dprove", "int", "induction", "bmc"]),
            Command::Abc { commands } => self.run_abc(&commands),
            Command::Show { stage, format, output } => self.show(stage, format, output),
            Command::Pass { name: None } => Ok(passes_table::list()),
            Command::Pass { name: Some(name) } => self.add_pass(&name),
            Command::Stats => {
                let records = self.compile(Stage::Aig)?.records;
                Ok(passes_table::statistics(&Report { records, ..Report::default() }))
            }
            Command::Status => Ok(self.status()),
            Command::Save { file } => saved::save(self, &file),
            Command::Load { file } => {
                *self = saved::load(&self.db, &file)?;
                Ok(self.status())
            }
            other => Ok(self.debug(other)?),
        }
    }

    pub(super) fn status(&self) -> String {
        let files: Vec<_> = self.files.iter().map(|file| file.display().to_string()).collect();
        let mut text = String::new();
        for (label, words, joint) in
            [("program", &files, " "), ("flags", &self.flags, " "), ("abc", &self.abc, "; ")]
        {
            let list = if words.is_empty() { "none".to_owned() } else { words.join(joint) };
            text += &format!("{label}: {list}\n");
        }
        text
    }

    pub(super) fn sources(&self) -> Sources {
        self.project.map(|project| project.sources(&self.db).clone()).unwrap_or_default()
    }

    pub(super) fn project(&self) -> Result<Project, Diagnostic> {
        let none =
            || Diagnostic::error(None, "no program has been read").with_help("use `read FILE`");
        self.project.ok_or_else(none)
    }

    pub(super) fn parsed_flags(&self) -> Result<Flags, Diagnostic> {
        Flags::try_parse_from(respelled(&self.flags)).map_err(|usage| {
            let text = usage.to_string();
            Diagnostic::error(None, text.lines().next().unwrap_or("").trim_start_matches("error: "))
        })
    }

    pub(super) fn settings(&self) -> Result<Settings, Diagnostic> {
        Ok(self.parsed_flags()?.program.configuration(&self.files)?.0)
    }

    pub(super) fn options(&self) -> Result<Options, Diagnostic> {
        let Flags { program, engines } = self.parsed_flags()?;
        Ok(Options {
            deadline: engines.timeout.map(|timeout| Instant::now() + timeout),
            memory_limit: engines.memory_limit.map(|megabytes| megabytes << 20),
            cancel: self.cancel.clone(),
            ..engines.options(&program)?
        })
    }

    pub(super) fn verify(&self, options: &Options) -> Result<Report, Diagnostic> {
        Ok(verify::verify(&self.db, self.project()?, &self.settings()?, options))
    }

    /// Keeps the counterexample of `report`, and gives its text.
    pub(super) fn accept(&mut self, report: Report, start: Instant) -> Result<String, Failure> {
        if report.verdict == Verdict::Error {
            return Err(Failure { diagnostics: report.diagnostics, sources: Some(report.sources) });
        }
        if let Some(run) = report.counterexample.as_ref() {
            (self.counterexample, self.cursor) = (Run::of(run).ok(), None);
        }
        let colour = output::has_colour(&std::io::stdout());
        let warnings = excerpt::diagnostics(&report.diagnostics, &report.sources, colour);
        Ok(warnings
            + &report::text(&report, start.elapsed().as_secs_f64(), Default::default(), colour))
    }

    /// The source files, and how they are read.
    fn program(&self) -> Result<(Vec<PathBuf>, front::Options), Diagnostic> {
        let mut flags = self.parsed_flags()?.program;
        let files = flags.sources(&self.files)?;
        flags.configuration(&files).map(|(_, front)| (files, front))
    }

    fn read(&mut self, files: Vec<PathBuf>) -> Result<String, Failure> {
        if !files.is_empty() {
            self.files = files;
        }
        let (files, front) = self.program()?;
        if files.is_empty() {
            self.project()?;
        }
        let (db, old) = (&self.db.clone(), self.project);
        let new = driver::input::reload(db, old, &files, front)?;
        let is_known = |file| old.is_some_and(|old| old.files(db).contains(file));
        let parsed = new.files(db).iter().filter(|file| !is_known(file)).count();
        let warnings = self.replace(new)?;
        let count = new.files(db).len();
        Ok(match count {
            0 => format!("{warnings}read the dump\n"),
            _ if old == Some(new) => {
                format!("{warnings}nothing has changed, so every stage is kept\n")
            }
            1 => format!("{warnings}read {}\n", files[0].display()),
            _ => format!("{warnings}read {count} files, and parsed {parsed} of them\n"),
        })
    }

    /// Makes `project` the program, if it has no errors, and gives its warnings.
    fn replace(&mut self, project: Project) -> Result<String, Failure> {
        let sources = project.sources(&self.db).clone();
        let mut diagnostics = Vec::new();
        if project.dump(&self.db).is_none() {
            diagnostics = database::ast(&self.db, project).diagnostics;
        }
        if diagnostics.iter().any(Diagnostic::is_fatal) {
            return Err(Failure { diagnostics, sources: Some(sources) });
        }
        if self.project.replace(project) != Some(project) {
            (self.abc, self.counterexample, self.cursor) = Default::default();
        }
        Ok(excerpt::diagnostics(&diagnostics, &sources, output::has_colour(&std::io::stdout())))
    }

    /// The circuit starts afresh, since the flags shape it.
    fn configure(&mut self, flags: Vec<String>) -> Result<(), Failure> {
        (self.flags, self.abc) = (flags, Vec::new());
        let front = match self.project.is_some_and(|own| own.dump(&self.db).is_some()) {
            // A saved session outlives its compilation database.
            true => self.parsed_flags()?.program.configuration(&self.files)?.1,
            false => self.program()?.1,
        };
        if let Some(project) = self.project {
            self.replace(driver::input::with_options(&self.db, project, front)?)?;
        }
        Ok(())
    }

    fn prove(&mut self, engines: &[&str]) -> Result<String, Failure> {
        let (start, mut options) = (Instant::now(), self.options()?);
        if !engines.is_empty() {
            options.engines = engines.iter().map(|&name| name.to_owned()).collect();
        }
        self.accept(self.verify(&options)?, start)
    }

    fn compile(
        &self,
        stage: Stage,
    ) -> Result<database::Compiled<passes::registry::AnyProgram>, Failure> {
        let build = Build::new(&self.db, self.project()?, self.settings()?);
        let compiled = database::compile(&self.db, build, stage);
        match compiled.program {
            Some(_) => Ok(compiled),
            None => Err(Failure { diagnostics: compiled.diagnostics, sources: None }),
        }
    }

    fn show(
        &self,
        stage: Stage,
        format: Option<Format>,
        path: Option<PathBuf>,
    ) -> Result<String, Failure> {
        let by_extension = path.as_deref().map(crate::emit::format_of).transpose()?.flatten();
        let program = crate::compiled(self.compile(stage)?)?;
        let bytes = emit::render(&program, format.or(by_extension).unwrap_or(Format::Text))?;
        let Some(path) = path else { return Ok(String::from_utf8_lossy(&bytes).into_owned()) };
        Ok(self.write(vec![Artifact { path: Some(path), bytes }])?)
    }

    /// Writes files, and gives the line that says so.
    pub(super) fn write(&self, artifacts: Vec<Artifact>) -> Result<String, Diagnostic> {
        let paths = artifacts.iter().filter_map(|artifact| artifact.path.as_ref());
        let paths: Vec<String> = paths.map(|path| path.display().to_string()).collect();
        output::write(artifacts, &self.files, &self.sources())?;
        Ok(format!("wrote {}\n", paths.join(" and ")))
    }

    /// Gives the sizes before the pass and after it.
    fn add_pass(&mut self, name: &str) -> Result<String, Failure> {
        let passes = passes::registry::all();
        let pass =
            passes.iter().find(|pass| pass.name == name).expect("clap lets only the names through");
        let mut note = format!("`{name}` was running already\n");
        if !pass.runs(&self.settings()?) {
            self.configure([&self.flags[..], &[format!("--add-pass={name}")]].concat())?;
            note.clear();
        }
        let mut records = self.compile(pass.stage())?.records;
        let after = records.iter().position(|record| record.name == name).map_or(0, |at| at + 1);
        records = records.drain(after.saturating_sub(2)..after).collect();
        Ok(note + &passes_table::statistics(&Report { records, ..Report::default() }))
    }
}
