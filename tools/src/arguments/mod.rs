//! The command line. The flags come in groups, which the subcommands share.

mod engines;
mod program;

pub(crate) use engines::{EngineFlags, seconds};
pub(crate) use program::{ProgramFlags, passes_and};

use crate::emit::Target;
use clap::Parser;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use compiler::emit::Format;
use std::path::PathBuf;

const OUTPUT: &str = "Output";

const AFTER_HELP: &str = "\
Exit codes:
  0 proved   10 violated   5 bounded, vacuous or unknown   2 bad input or flags   6 fault in psqc

Examples:
  psqc --width 8 --array-size 4 find.psq
  psqc --emit=oneloop find.psq
  psqc --emit=cfg -o cfg.svg find.psq";

/// Proves that a PSQ, C, C++ or Java program meets its specification, or shows a run that fails.
#[derive(Parser)]
#[command(name = "psqc", bin_name = "psqc", version, after_help = AFTER_HELP)]
#[command(arg_required_else_help = true, args_override_self = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,

    /// The source files of one program, or one dumped stage (.ron)
    #[arg(value_name = "FILE", required_unless_present = "list_passes")]
    pub(crate) files: Vec<PathBuf>,

    #[command(flatten)]
    pub(crate) program: ProgramFlags,
    #[command(flatten)]
    pub(crate) engines: EngineFlags,
    #[command(flatten)]
    pub(crate) views: crate::views::ViewFlags,
    #[command(flatten)]
    pub(crate) certificates: crate::certificate::CertificateFlags,

    /// Print the verdict as one JSON object
    #[arg(long, help_heading = OUTPUT, conflicts_with_all = ["emit", "list_passes"])]
    pub(crate) json: bool,
    /// After a proof, print the invariants that it used
    #[arg(long, help_heading = OUTPUT)]
    pub(crate) show_invariants: bool,
    /// Print the time and the sizes after each pass
    #[arg(long, help_heading = OUTPUT)]
    pub(crate) stats: bool,
    /// Write stages or circuits, and do not verify
    #[arg(long, value_name = "WHAT", help_heading = OUTPUT, value_delimiter = ',', value_parser = one_of(Target::all()))]
    pub(crate) emit: Vec<Target>,
    /// The form of a stage [default: by the extension of -o, else text]
    #[arg(long, value_name = "FORMAT", help_heading = OUTPUT,
        value_parser = one_of([("text", Format::Text), ("ron", Format::Ron), ("dot", Format::Dot), ("svg", Format::Svg)]))]
    pub(crate) format: Option<Format>,
    /// Write to this file, or into this directory
    #[arg(short, long, value_name = "PATH", help_heading = OUTPUT, requires = "emit")]
    pub(crate) output: Option<PathBuf>,
    /// List the passes, in the order in which they run
    #[arg(long, help_heading = OUTPUT)]
    pub(crate) list_passes: bool,
}

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Read, verify, reduce and debug programs by commands
    Shell(crate::shell::ShellArguments),
    /// Run a program once, on given or random inputs
    Sim(Box<crate::sim::SimArguments>),
}

/// Takes one of the names, and suggests one for a near miss.
pub(crate) fn one_of<T: Clone + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<(&str, T)> = choices.into_iter().collect();
    PossibleValuesParser::new(choices.iter().map(|(name, _)| *name)).map(move |given| {
        let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&given));
        chosen.expect("clap lets only the names through").1.clone()
    })
}
