//! The commands of the shell, with their help, and how a line becomes one.

use crate::arguments::{EngineFlags, ProgramFlags, one_of, passes_and, respelled, takes_value};
use crate::sim::StartFlags;
use clap::error::ErrorKind;
use clap::{Args, Parser};
use driver::emit::Format;
use ir_specs::stage::Stage;
use std::path::PathBuf;

#[derive(Parser)]
#[command(multicall = true, help_template = "{subcommands}\n\n`help COMMAND` says more.\n")]
pub(super) enum Command {
    /// Read a program, or without files the last one again
    #[command(override_usage = "read [FILE]... [FLAGS of start-prove]")]
    Read {
        files: Vec<PathBuf>,
        #[command(flatten)]
        flags: Words,
    },
    /// Set the width, the array size, the depth, the checks and other flags, in place of the last
    StartProve {
        #[command(flatten)]
        flags: Words,
    },
    /// Verify with every engine
    #[command(visible_alias = "verify")]
    Prove,
    /// Verify by ABC's reductions and `pdr`, beside a bounded search
    ProveScheme1,
    /// Verify by ABC's `dprove` and interpolation, beside k-induction and a bounded search
    ProveScheme2,
    /// Run ABC commands on the circuit, as the earlier ones have left it
    Abc {
        /// Such as `scorr; print_stats; pdr`
        #[arg(required = true)]
        commands: String,
    },
    /// Go to the start of the counterexample, to step through it
    Debug,
    /// Open the run in GTKWave
    Vdebug {
        /// Where the waveform goes [default: a temporary file]
        file: Option<PathBuf>,
    },
    /// Write the run as a waveform, and a GTKWave save file beside it
    Vcd { file: PathBuf },
    /// Start a run on given or random inputs that meet the assumptions
    #[command(visible_alias = "sim")]
    StartSim {
        #[command(flatten)]
        flags: StartFlags,
        /// The same as --input
        #[arg(value_name = "NAME=VALUE")]
        inputs: Vec<String>,
    },
    /// List the values that variables take in the run; with NAME=VALUE, as `set`
    #[command(visible_alias = "trace")]
    SimVariable { names: Vec<String> },
    /// Change a variable at this step, and let the run go on from there
    Set {
        #[arg(required = true, value_name = "NAME=VALUE", allow_hyphen_values = true)]
        assignment: Vec<String>,
    },
    /// Go forward by lines, into calls
    #[command(visible_alias = "s", alias = "forward")]
    Step {
        #[arg(default_value_t = 1)]
        count: usize,
    },
    /// Go forward by a line, over calls
    #[command(visible_alias = "n")]
    Next,
    /// Go back by lines
    #[command(visible_alias = "b", alias = "prev")]
    Back {
        #[arg(default_value_t = 1)]
        count: usize,
    },
    /// Go forward to the next step on a line, or to the end
    #[command(visible_alias = "c", alias = "run")]
    Continue { line: Option<u32> },
    /// Go to a step by its number
    Goto { step: usize },
    /// Print variables at this step; without names, all that are in scope
    #[command(visible_aliases = ["p", "vars"], aliases = ["variables", "locals"])]
    Print { names: Vec<String> },
    /// Print the call stack at this step
    #[command(visible_aliases = ["where", "bt"], alias = "backtrace")]
    Stack,
    /// Print a stage, or write it to a file
    Show {
        #[arg(value_parser = one_of(Stage::ALL.map(|stage| (stage.name(), stage))))]
        stage: Stage,
        /// [default: by the extension of -o, else text]
        #[arg(long, value_parser = one_of([("text", Format::Text), ("ron", Format::Ron), ("dot", Format::Dot), ("svg", Format::Svg)]))]
        format: Option<Format>,
        /// Write to this file
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Run a pass from now on, and print what it does; without a name, list the passes
    #[command(aliases = ["run-pass", "passes"])]
    Pass {
        #[arg(value_parser = passes_and([]))]
        name: Option<String>,
    },
    /// Print the time and the sizes after each pass
    #[command(aliases = ["print-stats", "statistics"])]
    Stats,
    /// Print the program, the flags and the ABC commands so far
    Status,
    /// Print the time of the last command, and of all
    PrintTime,
    /// Take back the last command that changed the session
    Undo,
    /// Write the program, the flags, the ABC commands and the run to a file
    Save { file: PathBuf },
    /// Go on from a saved session
    Load { file: PathBuf },
    /// Leave the shell
    #[command(visible_alias = "exit")]
    Quit,
}

/// The flags of a verification.
#[derive(Parser)]
#[command(name = "start-prove", no_binary_name = true, args_override_self = true)]
#[command(about = "Set the flags, in place of the last. `width=8` is short for `--width 8`.")]
pub(super) struct Flags {
    #[command(flatten)]
    pub(super) program: ProgramFlags,
    #[command(flatten)]
    pub(super) engines: EngineFlags,
}

/// [`Flags`] as they were typed, which is how they are shown and saved.
#[derive(Args, Default)]
pub(super) struct Words {
    #[arg(skip)]
    pub(super) words: Vec<String>,
}

/// `None` for a blank line or a comment.
pub(super) fn parse(line: &str) -> Result<Option<Command>, clap::Error> {
    let line = line.trim().trim_start_matches('\u{feff}');
    let (name, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    if name.is_empty() || name.starts_with('#') {
        return Ok(None);
    }
    let unclosed = || clap::Error::raw(ErrorKind::InvalidValue, "a quotation is never closed\n");
    let (name, mut words) = (name.replace('_', "-"), shlex::split(rest).ok_or_else(unclosed)?);
    let mut flags = Vec::new();
    match &*name {
        "abc" if words.len() > 1 => words = vec![rest.trim().to_owned()],
        "help" if words == ["start-prove"] => {
            return Flags::try_parse_from(["--help"]).map(|_| None);
        }
        "start-prove" => flags = std::mem::take(&mut words),
        "read" if words != ["--help"] => {
            flags = words.split_off(words.iter().take_while(|word| !word.starts_with('-')).count());
        }
        _ => {}
    }
    for position in 0..flags.len() {
        let is_value = position > 0 && takes_value(&flags[position - 1]);
        if let Some((flag, value)) =
            flags[position].split_once('=').filter(|(flag, _)| !is_value && !flag.starts_with('-'))
        {
            flags[position] = format!("--{}={value}", flag.replace('_', "-"));
        }
    }
    Flags::try_parse_from(respelled(&flags))?;
    let mut command = Command::try_parse_from([name].into_iter().chain(words))?;
    if let Command::Read { flags: own, .. } | Command::StartProve { flags: own } = &mut command {
        own.words = flags;
    }
    Ok(Some(command))
}

/// What is wrong with a line, without clap's advice for a command line.
pub(super) fn explain(usage: &clap::Error) -> String {
    let text = usage.to_string().replace("subcommand", "command");
    let end = if usage.kind() == ErrorKind::InvalidSubcommand { "\nUsage" } else { "\nFor more" };
    let problem = text.split(end).next().unwrap_or_default().trim_end();
    format!("{problem}\n`help` lists the commands.\n")
}

impl Command {
    /// Whether `undo` takes it back. Moving within a run does not count.
    pub(super) fn changes_the_session(&self) -> bool {
        match self {
            Self::SimVariable { names } => names.iter().any(|name| name.contains('=')),
            Self::Pass { name } => name.is_some(),
            Self::Abc { commands } => super::abc::Script::parse(commands).changes_the_circuit(),
            Self::Read { .. } | Self::StartProve { .. } | Self::Load { .. } => true,
            Self::StartSim { .. } | Self::Set { .. } => true,
            _ => false,
        }
    }
}
