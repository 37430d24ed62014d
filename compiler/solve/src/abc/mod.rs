//! Berkeley ABC as a solver: can the one output of a circuit, in binary AIGER, ever rise?

mod output;

use crate::GaveUp;
use crate::process::{self, Call, Ended, locate};
use crate::scheduler::Turn;
use ir_specs::diagnostic::Diagnostic;
use std::path::{Path, PathBuf};

/// The paper's reductions: register sweep, signal correspondence, balance, rewrite, refactor and
/// retime. They keep the inputs, so a trace of the result is a trace of the original.
const REDUCTIONS: [&str; 8] =
    ["scleanup", "scorr", "balance", "rewrite", "refactor", "dretime", "strash", "scleanup"];

/// Frames that `ind` tries.
const INDUCTION_DEPTH: u32 = 32;
const TRACE: &str = "trace.txt";

pub struct Abc<'a> {
    pub path: &'a Path,
    pub turn: &'a Turn,
}

#[derive(Clone, Copy)]
pub enum Method {
    /// Property-directed reachability.
    Pdr,
    /// Interpolation-based model checking.
    Interpolation,
    /// The sequential equivalence prover, which does its own reductions.
    Dprove,
    /// Bounded model checking.
    Bmc,
    /// k-induction, with its base case.
    Induction,
}

/// What one run has printed and written.
pub struct Reply {
    text: String,
    has_exited: bool,
    trace: Option<String>,
    /// The messages with which the commands that were run announce a proof.
    proofs: Vec<String>,
}

pub enum Outcome {
    Proved,
    /// The input bits of each step of a run that is said to raise the output.
    Trace(Vec<Vec<bool>>),
}

/// The size of a circuit before and after ABC has reduced it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reduction {
    pub before: CircuitSize,
    pub after: CircuitSize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CircuitSize {
    pub latches: u64,
    pub gates: u64,
    pub levels: u64,
}

/// The absolute path of ABC: `chosen`, or `$PSQC_ABC`, or else the first of its usual names on the
/// `PATH`. It is an error only if one that was named is not there.
pub fn find(chosen: Option<&Path>) -> Result<Option<PathBuf>, Diagnostic> {
    let variable = std::env::var_os("PSQC_ABC").filter(|path| !path.is_empty());
    let Some(named) = chosen.or(variable.as_deref().map(Path::new)) else {
        return Ok(["abc", "berkeley-abc", "yosys-abc"]
            .iter()
            .find_map(|name| locate(name.as_ref())));
    };
    let missing = || {
        Diagnostic::error(None, format!("cannot run ABC as `{}`", named.display()))
            .with_help("`--abc` and `$PSQC_ABC` must name an executable file")
    };
    locate(named).map(Some).ok_or_else(missing)
}

/// The commands of a script that runs by itself, one a line. It uses `pdr`, which alone both proves
/// and refutes any circuit, with or without latches and inputs.
pub fn commands() -> String {
    format!("strash\nprint_stats\n{}\nprint_stats\npdr\n", REDUCTIONS.join("\n"))
}

impl Abc<'_> {
    pub fn check(&self, circuit: &[u8], method: Method) -> Result<Reply, GaveUp> {
        use output::{EQUIVALENT, EXPLORED, PROVED};
        // All but `pdr` refuse or crash on a circuit without latches or inputs.
        let is_degenerate = output::is_degenerate(circuit);
        let (command, proofs): (_, &[_]) = match method {
            Method::Induction if !is_degenerate => return self.induct(circuit),
            Method::Pdr | Method::Induction => ("pdr", &[PROVED]),
            Method::Interpolation => ("int", &[PROVED]),
            Method::Dprove => ("dprove", &[PROVED, EQUIVALENT]),
            Method::Bmc => ("bmc3", &[PROVED, EXPLORED]),
        };
        self.ask(circuit, if is_degenerate { "pdr" } else { command }, proofs)
    }

    /// Runs the user's commands. Of those that say "equivalent", only `dprove` has proved the output
    /// false.
    pub fn script(&self, circuit: &[u8], commands: &str) -> Result<Reply, GaveUp> {
        let words = || commands.split(|c: char| !c.is_alphanumeric());
        let is_other = |word: &str| word == "ind" || word.contains("cec") || word.contains("sec");
        let mut proofs = vec![output::PROVED, output::EXPLORED];
        if words().any(|word| word == "dprove") && !words().any(is_other) {
            proofs.push(output::EQUIVALENT);
        }
        self.ask(circuit, commands, &proofs)
    }

    /// The circuit after the paper's reductions, unless they fail.
    pub fn reduce(&self, circuit: &[u8]) -> Result<Option<(Vec<u8>, Reduction)>, GaveUp> {
        let reductions = REDUCTIONS.join("\n");
        let commands = format!("print_stats\n{reductions}\nwrite_aiger written.aig\nprint_stats");
        let Ended { text, has_exited, result } = self.run(circuit, &commands, "written.aig")?;
        Ok(match (&output::sizes(&text)[..], result) {
            (&[before, after], Some(reduced)) if has_exited => {
                Some((reduced, Reduction { before, after }))
            }
            _ => None,
        })
    }

    /// `ind` checks the step alone, so `bmc3` follows for the base case.
    fn induct(&self, circuit: &[u8]) -> Result<Reply, GaveUp> {
        let step = self.ask(circuit, &format!("ind -v -F {INDUCTION_DEPTH}"), &[])?;
        let depth = output::induction_depth(&step.text).ok_or(GaveUp::Exhausted)? + 1;
        let searched = format!("No output asserted in {depth} frames.");
        self.ask(circuit, &format!("bmc3 -F {depth}"), &[&searched, output::EXPLORED])
    }

    fn ask(&self, circuit: &[u8], commands: &str, proofs: &[&str]) -> Result<Reply, GaveUp> {
        let Ended { text, has_exited, result } = self.run(circuit, commands, TRACE)?;
        let trace = result.and_then(|bytes| String::from_utf8(bytes).ok());
        let proofs = proofs.iter().map(|&proof| proof.to_owned()).collect();
        Ok(Reply { text, has_exited, trace, proofs })
    }

    /// The script names only files of the child's own directory, since a path with a space or `;`
    /// would break it.
    fn run(&self, circuit: &[u8], commands: &str, result: &str) -> Result<Ended, GaveUp> {
        let script = format!("read_aiger circuit.aig\n{commands}\nwrite_cex -a {TRACE}\n");
        let call = Call {
            name: "ABC",
            program: self.path,
            arguments: &["-s", "-f", "script.abc"],
            files: &[("circuit.aig", circuit), ("script.abc", script.as_bytes())],
            result,
        };
        process::run(self.turn, call)
    }
}

impl Reply {
    /// Standard output and standard error.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What it says of a circuit with this many input bits.
    pub fn outcome(&self, inputs: usize) -> Result<Outcome, GaveUp> {
        let says = |message: &String| self.text.lines().any(|line| line.starts_with(message));
        let is_refuted = output::is_refuted(&self.text);
        let trace = self.trace.as_deref().filter(|_| is_refuted);
        if let Some(frames) = trace.and_then(|text| output::trace(text, inputs)) {
            return Ok(Outcome::Trace(frames));
        }
        if self.has_exited && !is_refuted && self.proofs.iter().any(says) {
            return Ok(Outcome::Proved);
        }
        let message = match output::last_words(&self.text) {
            _ if !self.has_exited => "ABC crashed or was killed".to_owned(),
            _ if is_refuted => {
                "ABC reported a failure, but gave no trace of this circuit".to_owned()
            }
            Some(words) => format!("ABC gave no answer; its last words were {words:?}"),
            None => "ABC gave no answer".to_owned(),
        };
        Err(GaveUp::Because(Diagnostic::warning(None, message)))
    }
}
