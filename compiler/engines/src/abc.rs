//! ABC's engines: PDR, interpolation, sequential equivalence checking, BMC and k-induction. Each
//! runs ABC on a circuit whose only output is the goal.

use super::{Answer, GaveUp, Proof, Task};
use driver::emit::aiger;
use ir_specs::aig::{Program, Simulator};
use ir_specs::run::Choices;
use solve::abc::{Abc, Method, Outcome, Reply};

pub(super) fn pdr(task: &mut Task) -> Result<Answer, GaveUp> {
    check(task, &reduced(task)?, Method::Pdr)
}

/// For a circuit that is made for `pdr`, on which the reductions cost more than they save.
pub(super) fn pdr_unreduced(task: &mut Task) -> Result<Answer, GaveUp> {
    check(task, &unreduced(task)?, Method::Pdr)
}

pub(super) fn interpolate(task: &mut Task) -> Result<Answer, GaveUp> {
    check(task, &reduced(task)?, Method::Interpolation)
}

pub(super) fn dprove(task: &mut Task) -> Result<Answer, GaveUp> {
    check(task, &unreduced(task)?, Method::Dprove)
}

pub(super) fn bmc3(task: &mut Task) -> Result<Answer, GaveUp> {
    check(task, &reduced(task)?, Method::Bmc)
}

pub(super) fn induct(task: &mut Task) -> Result<Answer, GaveUp> {
    check(task, &reduced(task)?, Method::Induction)
}

/// The user's commands.
pub(super) fn script(task: &mut Task) -> Result<Answer, GaveUp> {
    let (circuit, context) = (unreduced(task)?, &task.context);
    let reply = abc(task)?.script(&circuit, context.abc_script.as_deref().unwrap_or_default())?;
    if let Some(Ok(mut transcript)) = context.abc_transcript.as_ref().map(|shared| shared.lock()) {
        reply.text().clone_into(&mut transcript);
    }
    answer(task, &reply)
}

fn check(task: &Task, circuit: &[u8], method: Method) -> Result<Answer, GaveUp> {
    answer(task, &abc(task)?.check(circuit, method)?)
}

fn abc(task: &Task) -> Result<Abc<'_>, GaveUp> {
    Ok(Abc { path: task.context.abc.as_deref().ok_or(GaveUp::Exhausted)?, turn: &task.turn })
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
    let Some((reduced, sizes)) = abc(task)?.reduce(&circuit)? else { return Ok(circuit) };
    *task.context.reduction.lock().expect("nothing panics under it") = Some(sizes);
    Ok(reduced)
}

fn answer(task: &Task, reply: &Reply) -> Result<Answer, GaveUp> {
    let circuit = task.aig()?;
    Ok(match reply.outcome(circuit.input_bits().count())? {
        Outcome::Proved => Answer::Proof(Proof::default()),
        Outcome::Trace(frames) => Answer::Run(choices(&circuit, &frames)),
    })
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
