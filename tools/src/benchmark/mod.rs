//! The `psqc-benchmark` command: the paper's programs over growing sizes, beside CBMC and ESBMC.

mod measure;
mod plot;
mod programs;
mod table;

pub use programs::{DEFECT_SIZE, Defect, PROGRAMS, Program};

use crate::arguments::seconds;
use clap::builder::PossibleValuesParser;
use clap::{Parser, ValueEnum, value_parser};
use measure::{Cost, measure};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Duration;

/// Circuits are measured up to this size, and for this long each.
const LARGEST_CIRCUIT: u64 = 64;
const CIRCUIT_TIME: Duration = Duration::from_secs(5);
const REDUCTION: &str = "read circuit.aig; print_stats; scleanup; dc2; scleanup; print_stats";

/// Proves the paper's ten programs at growing sizes, finds their seeded defects, and writes the
/// results to benchmark-results.md and benchmark-results.svg.
#[derive(Parser)]
#[command(name = "psqc-benchmark", version)]
struct Arguments {
    /// The directory to write to
    #[arg(short, long, value_name = "DIRECTORY", default_value = ".")]
    output: PathBuf,
    /// Run only these programs
    #[arg(long, value_name = "NAME", value_delimiter = ',',
        value_parser = PossibleValuesParser::new(PROGRAMS.iter().map(|program| program.name)))]
    programs: Vec<String>,
    /// Use these sizes, and the largest of them for defects [default: each program's own]
    #[arg(long, value_name = "N", value_delimiter = ',', value_parser = value_parser!(u64).range(1..))]
    sizes: Vec<u64>,
    /// The time for each run
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// The time for each run of CBMC and ESBMC [default: as --timeout]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    peer_timeout: Option<Duration>,
    /// Which tools look for the seeded defects
    #[arg(long, value_name = "TOOLS", default_value = "psqc")]
    defects: Finders,
    /// Run only these engines of psqc
    #[arg(long, value_name = "NAMES")]
    engine: Option<String>,
    /// The psqc to measure [default: the one beside this program]
    #[arg(long, value_name = "PATH")]
    psqc: Option<PathBuf>,
    /// Compare with this CBMC
    #[arg(long, value_name = "PATH")]
    cbmc: Option<PathBuf>,
    /// Let CBMC call this SAT solver in place of its own
    #[arg(long, value_name = "PATH", requires = "cbmc")]
    cbmc_solver: Option<PathBuf>,
    /// Compare with this ESBMC
    #[arg(long, value_name = "PATH")]
    esbmc: Option<PathBuf>,
    /// Measure each circuit before and after this ABC reduces it
    #[arg(long, value_name = "PATH")]
    abc: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Finders {
    None,
    Psqc,
    All,
}

struct Tool {
    name: &'static str,
    kind: Kind,
    path: PathBuf,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Psqc,
    Cbmc,
    Esbmc,
}

/// One program at one size.
struct Row {
    program: &'static Program,
    size: u64,
    defect: Option<&'static Defect>,
    /// Latches, gates and levels, before and after reduction.
    circuit: Option<[[u64; 3]; 2]>,
    /// For each tool, unless it was not run.
    attempts: Vec<Option<Attempt>>,
}

struct Attempt {
    answer: Answer,
    cost: Cost,
    /// The engine of psqc that answered.
    engine: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Answer {
    Right,
    Wrong,
    Timeout,
    None,
}

/// Exits with 1 after a wrong verdict, and with 2 if it cannot run or write something.
pub fn main() -> ExitCode {
    match run(&Arguments::parse()) {
        Ok(all_right) => u8::from(!all_right).into(),
        Err(error) => {
            eprintln!("error: {error}");
            2.into()
        }
    }
}

fn run(arguments: &Arguments) -> io::Result<bool> {
    let beside = || std::env::current_exe().map(|own| own.with_file_name("psqc"));
    let paths = [
        ("psqc", Kind::Psqc, Some(arguments.psqc.clone().map_or_else(beside, Ok)?)),
        ("CBMC", Kind::Cbmc, arguments.cbmc.clone()),
        ("ESBMC", Kind::Esbmc, arguments.esbmc.clone()),
    ];
    let tools =
        paths.into_iter().filter_map(|(name, kind, path)| Some(Tool { name, kind, path: path? }));
    let (tools, scratch, mut rows) = (tools.collect::<Vec<_>>(), tempfile::tempdir()?, Vec::new());
    std::fs::create_dir_all(&arguments.output)?;
    let is_chosen = |program: &&Program| {
        arguments.programs.is_empty() || arguments.programs.iter().any(|name| name == program.name)
    };
    for program in PROGRAMS.iter().filter(is_chosen) {
        rows.extend(rows_of(program, &tools, arguments, scratch.path())?);
    }
    let output = arguments.output.join("benchmark-results");
    let tables = table::tables(&tools, &rows);
    let page =
        format!("# Benchmark results\n\n![Times by size](benchmark-results.svg)\n\n{tables}");
    std::fs::write(output.with_extension("md"), page)?;
    std::fs::write(output.with_extension("svg"), plot::plot(&tools, &rows))?;
    let mut attempts = rows.iter().flat_map(|row| row.attempts.iter().flatten());
    Ok(attempts.all(|attempt| attempt.answer != Answer::Wrong))
}

/// Each tool goes on to the next size only after a right answer.
fn rows_of(
    program: &'static Program,
    tools: &[Tool],
    arguments: &Arguments,
    scratch: &Path,
) -> io::Result<Vec<Row>> {
    let mut sizes =
        if arguments.sizes.is_empty() { program.sizes } else { &arguments.sizes }.to_vec();
    sizes.sort_unstable();
    let fill = |size, defect, takes_part: &[bool]| -> io::Result<Row> {
        let mut row = Row { program, size, defect, circuit: None, attempts: Vec::new() };
        for (tool, &takes_part) in tools.iter().zip(takes_part) {
            let attempt = takes_part.then(|| attempt(tool, &row, arguments, scratch));
            row.attempts.push(attempt.transpose()?);
        }
        Ok(row)
    };
    let (mut rows, mut going) = (Vec::new(), vec![true; tools.len()]);
    for size in sizes {
        if !going.contains(&true) {
            break;
        }
        let mut row = fill(size, None, &going)?;
        let is_right = |attempt: &Attempt| attempt.answer == Answer::Right;
        going = row.attempts.iter().map(|attempt| attempt.as_ref().is_some_and(is_right)).collect();
        if let Some(abc) = arguments.abc.as_ref().filter(|_| size <= LARGEST_CIRCUIT) {
            row.circuit = circuit(&tools[0].path, abc, &row, scratch)?;
        }
        rows.push(row);
    }
    let size =
        arguments.sizes.iter().max().map_or(program.defect_size, |&size| size.max(DEFECT_SIZE));
    let finders =
        tools.iter().map(|tool| arguments.defects == Finders::All || tool.kind == Kind::Psqc);
    let finders: Vec<bool> = finders.collect();
    for defect in program.defects.iter().filter(|_| arguments.defects != Finders::None) {
        rows.push(fill(size, Some(defect), &finders)?);
    }
    Ok(rows)
}

fn attempt(tool: &Tool, row: &Row, arguments: &Arguments, scratch: &Path) -> io::Result<Attempt> {
    let &Row { program, size, defect, .. } = row;
    let (mut command, mut timeout) = (Command::new(&tool.path), arguments.timeout);
    if tool.kind == Kind::Psqc {
        command.args(program.write_psq(scratch, size, defect)?).arg("--json");
        command.args(arguments.engine.iter().flat_map(|engine| ["--engine", engine]));
    } else {
        timeout = arguments.peer_timeout.unwrap_or(timeout);
        // No loop of a twin goes round more than once for each slot and once for a sentinel.
        command.args(program.write_twin(scratch, size, defect)?);
        command.args(["--unwind", &(size + 2).to_string()]);
    }
    match (tool.kind, &arguments.cbmc_solver) {
        (Kind::Cbmc, Some(solver)) => command.arg("--external-sat-solver").arg(solver),
        (Kind::Esbmc, _) => command.arg("--overflow-check"),
        _ => &mut command,
    };
    let measured = measure(command.env("TMPDIR", scratch), timeout)?;
    let report: serde_json::Value = serde_json::from_str(&measured.output).unwrap_or_default();
    let is_proved = match (tool.kind, measured.code) {
        (_, Some(0)) => Some(true),
        (Kind::Psqc | Kind::Cbmc, Some(10)) | (Kind::Esbmc, Some(1)) => Some(false),
        _ => None,
    };
    let answer = match is_proved {
        _ if measured.timed_out => Answer::Timeout,
        Some(is_proved) if is_proved == defect.is_none() => Answer::Right,
        Some(_) => Answer::Wrong,
        None => Answer::None,
    };
    let engine = report["engine"].as_str().map(String::from);
    let attempt = Attempt { answer, cost: measured.cost, engine };
    let defect = defect.map_or(String::new(), |defect| format!(" ({})", defect.name));
    eprintln!("{} {size}{defect}, {}: {}", program.name, tool.name, table::cell(&attempt));
    Ok(attempt)
}

/// The sizes that ABC prints for the exact circuit, unless that takes too long.
fn circuit(
    psqc: &Path,
    abc: &Path,
    row: &Row,
    scratch: &Path,
) -> io::Result<Option<[[u64; 3]; 2]>> {
    let mut emit = Command::new(psqc);
    emit.args(row.program.write_psq(scratch, row.size, None)?);
    emit.args(["--emit=aiger", "-o"]).arg(scratch.join("circuit.aig"));
    if measure(&mut emit, CIRCUIT_TIME)?.code != Some(0) {
        return Ok(None);
    }
    let is_bare_name = abc.components().count() == 1;
    let mut reduce =
        Command::new(if is_bare_name { abc.into() } else { std::path::absolute(abc)? });
    let output = measure(reduce.current_dir(scratch).args(["-q", REDUCTION]), CIRCUIT_TIME)?.output;
    let mut sizes = output.lines().filter_map(|line| {
        let number =
            |label: &str| line.split_once(label)?.1.split_whitespace().next()?.parse().ok();
        Some([number("lat =")?, number("and =")?, number("lev =")?])
    });
    Ok(sizes.next().zip(sizes.next()).map(Into::into))
}
