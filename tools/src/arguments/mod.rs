//! The command line. The flags come in groups, which the subcommands share.

mod assumptions;
mod compiler;
mod engines;
mod program;

pub(crate) use compiler::{is_database, respelled, takes_value};
pub(crate) use engines::{EngineFlags, seconds};
pub(crate) use program::{ProgramFlags, passes_and};

use crate::emit::Target;
use crate::report::Extras;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{CommandFactory, Parser};
use driver::emit::Format;
use ir_specs::diagnostic::Diagnostic;
use std::path::PathBuf;

const OUTPUT: &str = "Output";

const ABOUT: &str =
    "Proves that a PSQ, C, C++ or Java program meets its specification, or shows a run that fails.";

const EXAMPLES: &str = "\
Examples:
  psqc find.psq                                 prove it, or show a run that fails
  psqc --array-size 1000000 -I include sort.c   check the ACSL contracts for long arrays
  psqc --all-checks --sarif out.sarif Main.java give each check a verdict, for code scanning
  psqc --witness witness.yml task.yml           solve a task of SV-COMP
  psqc --emit=cfg -o cfg.svg find.psq           draw a stage";

const EXIT_CODES: &str = "\
Exit codes:
  0 proved   10 violated   5 bounded, vacuous or unknown   2 bad input or flags   6 fault in psqc";

#[derive(Parser)]
#[command(name = "psqc", bin_name = "psqc", version, about = ABOUT)]
#[command(before_help = EXAMPLES, after_help = EXIT_CODES)]
#[command(arg_required_else_help = true, args_override_self = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,

    /// The source files of one program, a compile_commands.json, a dumped stage (.ron), or a task of SV-COMP (.yml)
    #[arg(value_name = "FILE", required_unless_present_any = ["list_passes", "database"])]
    pub(crate) files: Vec<PathBuf>,
    /// What `files` were before a task or a folder gave way to its sources.
    #[arg(skip)]
    given: Vec<PathBuf>,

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
    /// Go on after a failure, and give each check a verdict
    #[arg(long, help_heading = OUTPUT, conflicts_with = "emit")]
    all_checks: bool,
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
    /// Serve an editor by the Language Server Protocol, on standard input and output
    Lsp(Box<crate::lsp::LspArguments>),
    /// Print a script that completes psqc's arguments in a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

impl Arguments {
    /// Puts the sources of a task, a folder or a compilation database in its place.
    pub(crate) fn expanded(mut self) -> Result<Self, Diagnostic> {
        let sources = crate::svcomp::expand(&self.files, &mut self.program)?;
        let sources = self.program.sources(&sources)?;
        self.given = std::mem::replace(&mut self.files, sources);
        Ok(self)
    }

    /// The files that no output may replace.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        [&self.given[..], &self.files, &self.program.inputs()].concat()
    }

    pub(crate) fn extras(&self) -> Extras {
        let each_check = self.all_checks || self.views.sarif.is_some();
        Extras { stats: self.stats, invariants: self.show_invariants, each_check }
    }
}

pub(crate) fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "psqc", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// The page in roff. The subcommands explain themselves, and have no pages of their own.
pub(crate) fn manual_page() -> String {
    let (mut page, extra) =
        (Vec::new(), format!("{EXAMPLES}\n\n{EXIT_CODES}").replace('\n', "\n\n"));
    let manual =
        clap_mangen::Man::new(Arguments::command().after_help(extra).disable_help_subcommand(true));
    manual.render(&mut page).expect("a vector takes all bytes");
    let page = String::from_utf8_lossy(&page);
    let command = Arguments::command();
    let names = command.get_subcommands().map(clap::Command::get_name);
    names.fold(page.into_owned(), |page, name| {
        page.replace(&format!("psqc\\-{name}(1)"), &format!("psqc {name}"))
    })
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
