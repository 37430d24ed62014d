//! What another crate may rely on: adding a pass, compiling and verifying. The options are the
//! words of the command line, so the library promises nothing twice.

use crate::arguments::{Arguments, respelled};
use crate::watchdog::Limits;
use crate::{Outcome, excerpt, report};
use clap::Parser;
use ir_specs::stack::with_large_stack;
use ir_specs::{aig, cfg, core, mir, netlist, oneloop};
use passes::registry::{self, Transform, When};
use passes::settings::Settings;
use std::ffi::OsString;
use std::time::Instant;
use verify::Report;

/// Adds `pass` to every later call of [`verify`], [`compile`] and [`main`](crate::main).
///
/// It fails if the name is taken, or is not a lower-case letter followed by `a-z`, `0-9` or `-`.
pub fn register(pass: Pass) -> Result<(), Error> {
    registry::register(pass.0).map_err(Error)
}

/// Verifies as `psqc ARGUMENTS` does, but prints nothing and handles no signals.
///
/// ```no_run
/// let answer = psqc::verify(["--width=8", "find.psq"])?;
/// assert_eq!(answer.verdict, psqc::Verdict::Proved);
/// # Ok::<(), psqc::Error>(())
/// ```
pub fn verify(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Answer, Error> {
    let start = Instant::now();
    let arguments = parse(arguments.into_iter().map(Into::into))?;
    if !arguments.emit.is_empty() {
        return Err(Error("`verify` does not take --emit".to_owned()));
    }
    let Outcome { report, .. } = work(&arguments, start)?;
    let verdict = match report.verdict {
        verify::Verdict::Proved => Verdict::Proved,
        verify::Verdict::Violated => Verdict::Violated,
        verify::Verdict::Bounded => Verdict::Bounded,
        verify::Verdict::Vacuous => Verdict::Vacuous,
        verify::Verdict::Unknown | verify::Verdict::Error => Verdict::Unknown,
    };
    Ok(Answer {
        verdict,
        json: report::json(&report, start.elapsed().as_secs_f64(), arguments.extras()),
    })
}

/// What `psqc --emit=WHAT ARGUMENTS` prints: a stage after its passes, or a circuit.
pub fn compile(
    what: &str,
    arguments: impl IntoIterator<Item = impl Into<OsString>>,
) -> Result<Vec<u8>, Error> {
    let emit = OsString::from(format!("--emit={what}"));
    let arguments = parse([emit].into_iter().chain(arguments.into_iter().map(Into::into)))?;
    let artifacts = work(&arguments, Instant::now())?.artifacts;
    let printed = artifacts.and_then(|mut artifacts| artifacts.pop());
    printed.map(|artifact| artifact.bytes).ok_or(Error("there is nothing to emit".to_owned()))
}

/// A function that rewrites a program at one stage, and keeps the outcome of every run.
pub struct Pass(registry::Pass);

macro_rules! constructors {
    ($($function:ident: $module:ident, $variant:ident;)*) => {$(
        #[doc = concat!("A pass over `", stringify!($module), "`.")]
        pub fn $function(
            name: &'static str,
            summary: &'static str,
            run: fn(&mut $module::Program, &Settings),
        ) -> Self {
            let transform = Transform::$variant(run);
            Self(registry::Pass { name, summary, when: When::Default, transform })
        }
    )*};
}

impl Pass {
    /// A pass over `mir`, which sees it as the front end's rules have left it.
    pub fn on_mir(
        name: &'static str,
        summary: &'static str,
        run: fn(&mut mir::Program, &Settings),
    ) -> Self {
        let transform = Transform::Mir { run, after: &[] };
        Self(registry::Pass { name, summary, when: When::Default, transform })
    }

    constructors! {
        on_core: core, Core;
        on_cfg: cfg, Cfg;
        on_oneloop: oneloop, Oneloop;
        on_netlist: netlist, Netlist;
        on_aig: aig, Aig;
    }
}

/// The result of [`verify`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    pub verdict: Verdict,
    /// What `--json` prints: the checks, the counterexample and the warnings.
    pub json: String,
}

/// The verdicts of the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    Proved,
    Violated,
    Bounded,
    Vacuous,
    Unknown,
}

/// Bad arguments, a bad program, or a fault in psqc or in a pass. It displays as a message.
#[derive(Clone)]
pub struct Error(String);

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.0.trim_end())
    }
}

/// The message too, since that is what a `main` that returns the error prints.
impl std::fmt::Debug for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

fn parse(words: impl Iterator<Item = OsString>) -> Result<Arguments, Error> {
    let arguments = Arguments::try_parse_from(["psqc".into()].into_iter().chain(respelled(words)))
        .map_err(|usage| Error(usage.to_string()))?;
    let arguments = arguments.expanded().map_err(|error| Error(error.message))?;
    if arguments.files.is_empty() || arguments.output.is_some() || arguments.views.writes_files() {
        return Err(Error("the library needs a program to read, and writes no files".to_owned()));
    }
    Ok(arguments)
}

fn work(arguments: &Arguments, start: Instant) -> Result<Outcome, Error> {
    let limits = Limits::new(start, arguments.engines.timeout, arguments.engines.memory_limit);
    let work = || crate::work(&Default::default(), arguments, &limits, None);
    let outcome = with_large_stack(work).unwrap_or_else(|e| crate::failure(e).into());
    match &outcome.report {
        Report { verdict: verify::Verdict::Error, diagnostics, sources, .. } => {
            Err(Error(excerpt::diagnostics(diagnostics, sources, false)))
        }
        _ => Ok(outcome),
    }
}
