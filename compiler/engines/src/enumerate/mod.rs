//! Stateless search: runs the program once for each class of inputs that it tells apart.
//!
//! It keeps no state and asks no solver, so it suits a parser on a few bytes, whose memory is large and
//! whose paths are many.

mod taint;

use super::machine::{self, Machine};
use super::{Answer, GaveUp, Proof, Task};
use ir_specs::origin::Event;
use ir_specs::run::Outcome;
use std::sync::atomic::Ordering;
use taint::Taint;

/// A program with a longer run is counting, which other engines do better.
const LONGEST_RUN: u64 = 5_000;
/// Steps between two checkpoints.
const STRIDE: u64 = 100;
/// Its weight halves after each of these numbers of runs, and it gives up after the last.
const PATIENCE: [u64; 5] = [1 << 18, 1 << 20, 1 << 21, 1 << 22, 1 << 26];

/// It gets so much more time if no more than a few inputs have decided any of its first runs.
const PROMISING_WEIGHT: f64 = 32.0;
const FEW_INPUTS: usize = 8;
const FIRST_RUNS: u64 = 500;

pub(super) fn run(task: &mut Task) -> Result<Answer, GaveUp> {
    let (program, code) = machine::load(task)?;
    let origins = &*program.origins;
    let (mut machine, mut taint, mut theta) = (Machine::new(&code), Taint::new(&code, origins), 0);
    let mut deciding = 0;
    for runs in 0..PATIENCE[PATIENCE.len() - 1] {
        if PATIENCE.contains(&runs) {
            task.turn.reweigh(0.5);
        }
        if !taint.start_next_class() {
            return Ok(Answer::Proof(Proof { theta: Some(theta), ..Proof::default() }));
        }
        machine.reset();
        let mut outcome = Outcome::OutOfFuel;
        while outcome == Outcome::OutOfFuel {
            task.checkpoint()?;
            outcome = machine.run(STRIDE, &mut taint);
            if taint.has_too_many_classes() || machine.steps > LONGEST_RUN {
                return Err(GaveUp::Exhausted);
            }
        }
        theta = theta.max(machine.steps);
        if runs < FIRST_RUNS {
            deciding = deciding.max(taint.deciding_inputs());
        } else if runs == FIRST_RUNS && deciding <= FEW_INPUTS {
            task.turn.reweigh(PROMISING_WEIGHT);
        }
        match outcome {
            Outcome::Finished => task.context.has_live_run.store(true, Ordering::Relaxed),
            Outcome::Failed(check) if task.goal.includes(origins, check) => {
                return match origins.checks[check].event {
                    Event::Limit(limit) if !task.context.fixed.contains(&limit) => {
                        Err(GaveUp::Exhausted)
                    }
                    _ => Ok(Answer::Run(taint.choices())),
                };
            }
            _ => {}
        }
    }
    Err(GaveUp::Exhausted)
}
