//! `psqc shell`: reads commands from a terminal, a file or a pipe.
//!
//! A command works on a copy of the session, on a thread of its own. Only one that succeeds replaces
//! the session, so an error or Ctrl-C loses nothing, and `undo` goes back to an earlier copy.

mod abc;
mod commands;
mod debugger;
mod editor;
mod saved;
mod session;

use crate::arguments::is_database;
use crate::{excerpt, output, signals};
use clap::Args;
use commands::Command;
use driver::database::Database;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Sources;
use ir_specs::stack::with_large_stack;
use session::Session;
use std::io::{BufRead, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

/// How long an interrupted command has to stop its children and answer.
const GRACE: Duration = Duration::from_secs(1);
const MOST_UNDONE: usize = 100;

#[derive(Args)]
pub(crate) struct ShellArguments {
    /// A file of commands, or the source files to read first [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Run this command, and no others from standard input
    #[arg(short, long, value_name = "COMMAND")]
    command: Vec<String>,
}

/// Why a command has failed.
#[derive(Default)]
struct Failure {
    diagnostics: Vec<Diagnostic>,
    /// What they point into, if not the session's program.
    sources: Option<Sources>,
}

struct Shell {
    session: Session,
    earlier: Vec<Session>,
    last_time: Duration,
    total_time: Duration,
    has_failed: bool,
}

/// Gives the code to exit with: for a script, 2 if a command has failed.
pub(crate) fn main(arguments: &ShellArguments) -> u8 {
    let (session, time) = (Session::new(Database::default()), Duration::ZERO);
    let mut shell = Shell {
        session,
        earlier: Vec::new(),
        last_time: time,
        total_time: time,
        has_failed: false,
    };
    let is_source = |path: &PathBuf| driver::input::is_program(path) || is_database(path);
    let (sources, scripts): (Vec<PathBuf>, Vec<PathBuf>) =
        arguments.files.iter().filter(|path| *path != "-").cloned().partition(is_source);
    if !sources.is_empty() {
        shell.perform(Command::Read { files: sources, flags: Default::default() });
    }
    let mut lines = Vec::new();
    for script in &scripts {
        match front::read_text(script) {
            Ok(text) => lines.extend(text.lines().map(str::to_owned)),
            Err(error) => shell.complain(error.into()),
        }
    }
    lines.extend(arguments.command.iter().cloned());
    signals::release();
    if !scripts.is_empty() || !lines.is_empty() {
        _ = lines.iter().all(|line| shell.run(line));
    } else if std::io::stdin().is_terminal() {
        match editor::converse(|line| shell.run(line)) {
            Ok(()) => return 0,
            Err(error) => shell.complain(
                Diagnostic::error(None, format!("cannot use the terminal: {error}")).into(),
            ),
        }
    } else {
        let mut lines = std::io::stdin().lock().split(b'\n').map_while(Result::ok);
        _ = lines.all(|line| shell.run(&String::from_utf8_lossy(&line)));
    }
    if shell.has_failed { 2 } else { 0 }
}

impl Shell {
    /// Says whether to go on.
    fn run(&mut self, line: &str) -> bool {
        match commands::parse(line) {
            Ok(None) => {}
            Ok(Some(Command::Quit)) => return false,
            Ok(Some(Command::Undo)) => match self.earlier.pop() {
                Some(earlier) => {
                    self.session = earlier;
                    say(&self.session.status());
                }
                None => self.complain(Diagnostic::error(None, "there is nothing to undo").into()),
            },
            Ok(Some(Command::PrintTime)) => {
                let [last, total] =
                    [self.last_time, self.total_time].map(|time| time.as_secs_f64());
                say(&format!("last command: {last:.2} s; total: {total:.2} s\n"));
            }
            Ok(Some(command)) => self.perform(command),
            Err(help) if !help.use_stderr() => say(&help.to_string()),
            Err(usage) => {
                self.has_failed = true;
                output::note(&commands::explain(&usage));
            }
        }
        true
    }

    fn perform(&mut self, command: Command) {
        let (start, can_be_undone) = (Instant::now(), command.changes_the_session());
        signals::install(false);
        let result = interruptibly(self.session.clone(), command);
        if !signals::forget_interrupt() {
            signals::exit(0);
        }
        signals::release();
        self.last_time = start.elapsed();
        self.total_time += self.last_time;
        match result {
            Ok((session, text)) => {
                let old = std::mem::replace(&mut self.session, session);
                self.earlier.extend(can_be_undone.then_some(old));
                self.earlier.drain(..self.earlier.len().saturating_sub(MOST_UNDONE));
                say(&text);
            }
            Err(failure) => self.complain(failure),
        }
    }

    fn complain(&mut self, Failure { diagnostics, sources }: Failure) {
        self.has_failed = true;
        let sources = sources.unwrap_or_else(|| self.session.sources());
        output::note(&excerpt::diagnostics(
            &diagnostics,
            &sources,
            output::has_colour(&std::io::stderr()),
        ));
    }
}

fn interruptibly(mut session: Session, command: Command) -> Result<(Session, String), Failure> {
    let (cancel, (sender, receiver)) = (Arc::<AtomicBool>::default(), mpsc::channel());
    session.cancel = cancel.clone();
    let work = move || session.execute(command).map(|text| (session, text));
    std::thread::spawn(move || sender.send(with_large_stack(work)).is_ok());
    loop {
        match receiver.recv_timeout(Duration::from_millis(10)) {
            Ok(result) => return result,
            Err(mpsc::RecvTimeoutError::Disconnected) => {
                return Err(Diagnostic::fault("the command has crashed").into());
            }
            Err(mpsc::RecvTimeoutError::Timeout) if signals::is_asked_to_end() => break,
            Err(mpsc::RecvTimeoutError::Timeout) => {}
        }
    }
    cancel.store(true, Ordering::SeqCst);
    receiver
        .recv_timeout(GRACE)
        .unwrap_or_else(|_| Err(Diagnostic::error(None, "interrupted").into()))
}

/// A reader that has gone away is no error.
fn say(text: &str) {
    let mut out = std::io::stdout().lock();
    _ = out.write_all(text.as_bytes()).and_then(|()| out.flush());
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self { diagnostics: vec![error], sources: None }
    }
}
