//! The commands that move through a counterexample or a simulation, look at it and change it.

use super::commands::Command;
use super::session::Session;
use crate::report::values;
use crate::run::{Recording, waveform};
use crate::{output, sim};
use ir_specs::diagnostic::Diagnostic;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Stdio;
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone)]
pub(super) struct Cursor {
    pub(super) recording: Arc<Recording>,
    /// The step that has just run, counted from 1.
    pub(super) step: usize,
}

impl Session {
    pub(super) fn debug(&mut self, command: Command) -> Result<String, Diagnostic> {
        match command {
            Command::StartSim { mut flags, inputs } => {
                flags.input.extend(inputs);
                let subject = (&self.db, self.project()?, &self.settings()?);
                let recording = flags.record(subject, &self.options()?)?;
                return Ok(self.begin(recording));
            }
            Command::Debug => return self.begin_counterexample(),
            _ if self.cursor.is_none() => _ = self.begin_counterexample()?,
            _ => {}
        }
        let Cursor { mut recording, step } =
            self.cursor.clone().expect("a run has just been begun");
        let (last, depth) =
            (recording.steps.len(), |step: usize| recording.steps[step - 1].frame.depth);
        let target = match command {
            Command::Step { count } => step.saturating_add(count),
            Command::Back { count } => step.saturating_sub(count),
            Command::Goto { step } => step,
            Command::Next => {
                (step + 1..last).find(|&next| depth(next) <= depth(step)).unwrap_or(last)
            }
            Command::Continue { line } => {
                (step + 1..last).find(|&next| Some(recording.line(next)) == line).unwrap_or(last)
            }
            Command::SimVariable { names } if !names.iter().any(|name| name.contains('=')) => {
                return Ok(recording.list_steps(&names)? + &recording.ending());
            }
            Command::Set { assignment } | Command::SimVariable { names: assignment } => {
                recording = Arc::new(recording.with_edit(step, &assignment.join(" "))?);
                step
            }
            Command::Print { names } if names.is_empty() => {
                return Ok(recording.list_variables(step));
            }
            Command::Print { names } => {
                return names.iter().map(|name| print(&recording, step, name)).collect();
            }
            Command::Stack => return Ok(recording.list_calls(step)),
            Command::Vcd { file } => return self.write(waveform::files(&recording, &file)?),
            Command::Vdebug { file } => return self.open_waveform(&recording, file),
            _ => unreachable!("the shell and the session have taken every other command"),
        };
        let step = target.clamp(1, recording.steps.len());
        let text = recording.describe(step);
        self.cursor = Some(Cursor { recording, step });
        Ok(text)
    }

    fn begin_counterexample(&mut self) -> Result<String, Diagnostic> {
        let run = self.counterexample.clone().ok_or_else(|| {
            Diagnostic::error(None, "there is no failed check to step through")
                .with_help("find one with `prove`, or start a run with `start-sim`")
        })?;
        Ok(self.begin(run.record(sim::functions(&self.db, self.project()?))?))
    }

    fn begin(&mut self, recording: Recording) -> String {
        let ending = if recording.steps.len() > 1 { recording.ending() } else { String::new() };
        let text = recording.list_inputs() + &ending + &recording.describe(1);
        self.cursor = Some(Cursor { recording: Arc::new(recording), step: 1 });
        text
    }

    fn open_waveform(
        &self,
        recording: &Recording,
        file: Option<PathBuf>,
    ) -> Result<String, Diagnostic> {
        let path = std::path::absolute(file.map_or_else(|| output::lasting_temporary(".vcd"), Ok)?)
            .map_err(|error| {
                Diagnostic::error(None, format!("cannot name the waveform: {error}"))
            })?;
        let written = self.write(waveform::files(recording, &path)?)?;
        let mut viewer = std::process::Command::new("gtkwave");
        // It has a group of its own, so that Ctrl-C in the shell does not close it.
        viewer.arg(&path).arg(path.with_extension("gtkw")).process_group(0);
        let Ok(mut viewer) =
            viewer.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()
        else {
            return Ok(written
                + "GTKWave is not on the `PATH`; install it (Debian's `gtkwave`) to see them\n");
        };
        std::thread::sleep(Duration::from_millis(300));
        if viewer.try_wait().is_ok_and(|status| status.is_some_and(|status| !status.success())) {
            return Ok(written + "GTKWave could not start; it needs a display\n");
        }
        std::thread::spawn(move || viewer.wait());
        Ok(written + "opened them in GTKWave\n")
    }
}

/// `name` is a variable, or one element of it.
fn print(recording: &Recording, step: usize, name: &str) -> Result<String, Diagnostic> {
    let (variable, value) = recording.find(name.split('[').next().unwrap_or(name), step)?;
    let ty = &recording.run.program.terms[variable].ty;
    if !name.contains('[') {
        return Ok(format!("{name} = {}\n", values::text(ty, &value)));
    }
    let index = crate::run::inputs::element(name, ty)?;
    Ok(format!("{name} = {}\n", ty.scalar.show(value.element(index))))
}
