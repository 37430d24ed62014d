//! The flags that choose the engines and limit them.

use super::ProgramFlags;
use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Args, value_parser};
use ir_specs::diagnostic::Diagnostic;
use std::path::PathBuf;
use std::time::Duration;

const ENGINES: &str = "Engines and limits";

#[derive(Args, Clone)]
pub(crate) struct EngineFlags {
    /// Answer within this time
    #[arg(long, value_name = "SECONDS", help_heading = ENGINES, value_parser = seconds)]
    pub(crate) timeout: Option<Duration>,
    /// Use at most this much memory, child processes included
    #[arg(long, value_name = "MB", help_heading = ENGINES, value_parser = value_parser!(u64).range(1..=1 << 30))]
    pub(crate) memory_limit: Option<u64>,
    /// Engines to run at once [default: one for each core]
    #[arg(long, value_name = "N", help_heading = ENGINES, value_parser = value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// Run only these engines
    #[arg(long, value_name = "NAME", help_heading = ENGINES, value_delimiter = ',', value_parser = engines())]
    engine: Vec<String>,
    /// The ABC program [default: $PSQC_ABC, abc, berkeley-abc or yosys-abc]
    #[arg(long, value_name = "PATH", help_heading = ENGINES)]
    abc: Option<PathBuf>,
    /// Run these ABC commands in place of the portfolio
    #[arg(long, value_name = "FILE", help_heading = ENGINES, conflicts_with = "engine")]
    abc_script: Option<PathBuf>,
}

impl EngineFlags {
    /// What the flags tell the engines, apart from the limits.
    pub(crate) fn options(&self, program: &ProgramFlags) -> Result<verify::Options, Diagnostic> {
        Ok(verify::Options {
            jobs: self.jobs.map(usize::from),
            engines: self.engine.clone(),
            abc: self.abc.clone(),
            abc_script: self.abc_script.as_deref().map(front::read_text).transpose()?,
            fixed: program.fixed_limits(),
            second_look: program.second_look(),
            ..Default::default()
        })
    }
}

fn engines() -> PossibleValuesParser {
    let engines = verify::engines().into_iter();
    PossibleValuesParser::new(engines.map(|(name, _)| PossibleValue::new(name)))
}

pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds| 0.0 < *seconds && *seconds <= 1e9);
    seconds.map(Duration::from_secs_f64).ok_or("expected a positive number of seconds".into())
}
