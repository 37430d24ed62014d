//! ABC's engines. Each is one run of ABC on a circuit whose only output is the goal.

use super::{Answer, GaveUp, Proof, Task};
use driver::emit::aiger;
use ir_specs::aig::{Program, Simulator};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::run::Choices;
use solve::abc::process::{self, Results};
use solve::abc::{Reduction, output};

/// The paper's reductions: register sweep, signal correspondence, balance, rewrite, refactor and
/// retime. They keep the inputs, so a trace of the result is a trace of the original.
const REDUCTIONS: [&str; 8] =
    ["scleanup", "scorr", "balance", "rewrite", "refactor", "dretime", "strash", "scleanup"];

/// Frames that `ind` tries.
const INDUCTION_DEPTH: u32 = 32;

/// The commands of a script that runs by itself, one a line. It uses `pdr`, which alone both proves
/// and refutes any circuit, with or without latches and inputs.
pub fn commands() -> String {
    format!("strash\nprint_stats\n{}\nprint_stats\npdr\n", REDUCTIONS.join("\n"))
}

pub(super) fn pdr(task: &mut Task) -> Result<Answer, GaveUp> {
    let results = run(task, &reduced(task)?, "pdr")?;
    answer(task, &results, &[output::PROVED])
}

/// For a circuit that is made for `pdr`, on which the reductions cost more than they save.
pub(super) fn pdr_unreduced(task: &mut Task) -> Result<Answer, GaveUp> {
    let results = run(task, &unreduced(task)?, "pdr")?;
    answer(task, &results, &[output::PROVED])
}

pub(super) fn interpolate(task: &mut Task) -> Result<Answer, GaveUp> {
    let circuit = reduced(task)?;
    let results = run(task, &circuit, unless_degenerate("int", &circuit))?;
    answer(task, &results, &[output::PROVED])
}

pub(super) fn dprove(task: &mut Task) -> Result<Answer, GaveUp> {
    let circuit = unreduced(task)?;
    let results = run(task, &circuit, unless_degenerate("dprove", &circuit))?;
    answer(task, &results, &[output::PROVED, output::EQUIVALENT])
}

pub(super) fn bmc3(task: &mut Task) -> Result<Answer, GaveUp> {
    let circuit = reduced(task)?;
    let results = run(task, &circuit, unless_degenerate("bmc3", &circuit))?;
    answer(task, &results, &[output::PROVED, output::EXPLORED])
}

/// `ind` checks the step alone, so `bmc3` follows for the base case.
pub(super) fn induct(task: &mut Task) -> Result<Answer, GaveUp> {
    let circuit = reduced(task)?;
    if output::is_degenerate(&circuit) {
        return pdr(task);
    }
    let step = run(task, &circuit, &format!("ind -v -F {INDUCTION_DEPTH}"))?;
    let depth = output::induction_depth(&step.text).ok_or(GaveUp::Exhausted)? + 1;
    let base = run(task, &circuit, &format!("bmc3 -F {depth}"))?;
    answer(task, &base, &[&format!("No output asserted in {depth} frames."), output::EXPLORED])
}

/// The user's commands. Of those that say "equivalent", only `dprove` has proved the output false.
pub(super) fn script(task: &mut Task) -> Result<Answer, GaveUp> {
    let commands = task.context.abc_script.clone().unwrap_or_default();
    let results = run(task, &unreduced(task)?, &commands)?;
    if let Some(Ok(mut transcript)) =
        task.context.abc_transcript.as_ref().map(|shared| shared.lock())
    {
        transcript.clone_from(&results.text);
    }
    let words = || commands.split(|c: char| !c.is_alphanumeric());
    let is_other = |word: &str| word == "ind" || word.contains("cec") || word.contains("sec");
    let mut proofs = vec![output::PROVED, output::EXPLORED];
    if words().any(|word| word == "dprove") && !words().any(is_other) {
        proofs.push(output::EQUIVALENT);
    }
    answer(task, &results, &proofs)
}

fn run(task: &Task, circuit: &[u8], commands: &str) -> Result<Results, GaveUp> {
    let abc = task.context.abc.as_deref().ok_or(GaveUp::Exhausted)?;
    process::run(abc, &task.turn, circuit, commands)
}

/// `command`, or `pdr` for a circuit without latches or inputs, which the others refuse or crash on.
fn unless_degenerate<'a>(command: &'a str, circuit: &[u8]) -> &'a str {
    if output::is_degenerate(circuit) { "pdr" } else { command }
}

fn unreduced(task: &Task) -> Result<Vec<u8>, GaveUp> {
    let mut circuit = Program::clone(&*task.aig()?);
    let reaches_goal = circuit.graph.any(task.goal.in_circuit(&circuit));
    Ok(aiger::binary(&circuit, &[("goal".to_owned(), reaches_goal)]))
}

/// The first engine to need the reductions runs them for all. If they fail, all do without.
fn reduced(task: &Task) -> Result<Vec<u8>, GaveUp> {
    loop {
        if let Some(circuit) = task.board.reduced.get() {
            return Ok(circuit.clone());
        }
        let Ok(_reducing) = task.board.reducing.try_lock() else {
            task.turn.rest()?;
            continue;
        };
        if task.board.reduced.get().is_none() {
            let circuit = reduce(task)?;
            task.board.reduced.get_or_init(|| circuit);
        }
    }
}

fn reduce(task: &Task) -> Result<Vec<u8>, GaveUp> {
    let circuit = unreduced(task)?;
    let (reductions, file) = (REDUCTIONS.join("\n"), process::WRITTEN_CIRCUIT);
    let commands = format!("print_stats\n{reductions}\nwrite_aiger {file}\nprint_stats");
    let results = run(task, &circuit, &commands)?;
    Ok(match (&output::sizes(&results.text)[..], results.circuit) {
        (&[before, after], Some(reduced)) if results.has_exited => {
            let mut reduction = task.context.reduction.lock().expect("nothing panics under it");
            *reduction = Some(Reduction { before, after });
            reduced
        }
        _ => circuit,
    })
}

/// `proofs` are the messages with which the commands that were run announce one.
fn answer(task: &Task, results: &Results, proofs: &[&str]) -> Result<Answer, GaveUp> {
    let says = |message: &str| results.text.lines().any(|line| line.starts_with(message));
    let is_refuted = output::is_refuted(&results.text);
    let circuit = task.aig()?;
    let trace = results.trace.as_deref().filter(|_| is_refuted);
    if let Some(frames) = trace.and_then(|text| output::trace(text, circuit.input_bits().count())) {
        return Ok(Answer::Run(choices(&circuit, &frames)));
    }
    if results.has_exited && !is_refuted && proofs.iter().any(|proof| says(proof)) {
        return Ok(Answer::Proof(Proof::default()));
    }
    let message = match output::last_words(&results.text) {
        _ if !results.has_exited => "ABC crashed or was killed".to_owned(),
        _ if is_refuted => "ABC reported a failure, but gave no trace of this circuit".to_owned(),
        Some(words) => format!("ABC gave no answer; its last words were {words:?}"),
        None => "ABC gave no answer".to_owned(),
    };
    Err(GaveUp::Because(Diagnostic::warning(None, message)))
}

/// The run in which the input bits have the values of `frames`.
pub(super) fn choices(circuit: &Program, frames: &[Vec<bool>]) -> Choices {
    let (mut simulator, mut choices) = (Simulator::new(circuit), Choices::default());
    for frame in frames {
        circuit.input_bits().zip(frame).for_each(|(bit, &value)| simulator.set(bit, value));
        let outcome = simulator.settle();
        simulator.used_inputs().for_each(|input| choices.push(input, simulator.input(input)));
        if outcome.is_some() {
            break;
        }
        simulator.tick();
    }
    choices
}
