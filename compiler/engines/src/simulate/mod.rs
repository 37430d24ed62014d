//! Random testing: runs the program on biased random inputs. A run that ends without having read
//! any input is the only run, and so a proof.

mod dice;

use super::machine::{self, Machine};
use super::{Answer, GaveUp, Goal, Proof, Task};
use certificate::Argument;
use dice::Dice;
use ir_specs::origin::{Event, Limit, Origins};
use ir_specs::run::{Choices, Outcome};
use passes::settings::Capacity;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

/// The machine's arrays are sparse, so room costs it nothing.
pub(super) const CAPACITY: Capacity =
    Capacity { depth: 1 << 16, heap_objects: 1 << 8, object_length: 1 << 12 };
/// If the first runs that end all fill the heap, it grows by this factor, up to a limit.
const OUTGROWN_RUNS: u32 = 4;
const GROWTH: u32 = 8;
const MOST_OBJECTS: u32 = 1 << 14;
/// Short, medium and long runs get equal time. The long ones get longer each time one is cut off.
const LENGTHS: [u64; 3] = [200, 20_000, 2_000_000];
/// A run that lasts this long counts as one that keeps going, beyond the steps that a precondition
/// may spend on the input arrays.
const LIVE_STEPS: u64 = 10_000;
/// How much more time it gets while its run is the only one.
const SOLE_RUN_WEIGHT: f64 = 4.0;
const SLICE: Duration = Duration::from_micros(300);
/// Its weight halves after each of these numbers of slices, and it gives up after the last.
const PATIENCE: [u64; 4] = [100, 1_000, 10_000, 200_000];
/// A longer list of values would take more memory, and longer to replay, than it is worth.
const MOST_VALUES: u64 = 8_000_000;

struct Runner<'a> {
    machine: Machine<'a>,
    dice: Dice<'a>,
    length: u64,
}

pub(super) fn run(task: &mut Task) -> Result<Answer, GaveUp> {
    loop {
        if let Some(answer) = search(task)? {
            return Ok(answer);
        }
        task.settings.capacity.heap_objects *= GROWTH;
    }
}

/// `None` if the heap is too small for every run.
fn search(task: &mut Task) -> Result<Option<Answer>, GaveUp> {
    let (program, code) = machine::load(task)?;
    let constants = dice::constants(&program.terms);
    let mut seeds = 0..;
    let mut runners = LENGTHS.map(|length| {
        let dice = Dice::new(&program.origins, &constants, seeds.next().unwrap_or(0));
        Runner { machine: Machine::new(&code), dice, length }
    });

    // Until it reads an input, the first run is every run, so nothing cuts it off.
    let first = &mut runners[0];
    let mut outcome = Outcome::OutOfFuel;
    task.turn.reweigh(SOLE_RUN_WEIGHT);
    while outcome == Outcome::OutOfFuel && first.dice.throws == 0 {
        task.checkpoint()?;
        outcome = first.advance();
        if let Some(answer) = first.judge(task, &program.origins, outcome) {
            return Ok(Some(answer));
        }
    }
    let may_grow = !task.context.fixed.contains(&Limit::HeapObjects)
        && task.settings.capacity.heap_objects < MOST_OBJECTS;
    let fills_heap = |outcome| matches!(outcome, Outcome::Failed(check) if may_grow && program.origins.checks[check].event == Event::Limit(Limit::HeapObjects));
    if first.dice.throws == 0 {
        return match outcome {
            _ if fills_heap(outcome) => Ok(None),
            Outcome::Failed(check) if task.goal.includes(&program.origins, check) => {
                Err(GaveUp::Exhausted)
            }
            _ => {
                let steps = first.machine.steps;
                Ok(Some(Answer::Proof(Proof {
                    theta: Some(steps),
                    ..Proof::by(Argument::SoleRun { steps })
                })))
            }
        };
    }
    task.turn.reweigh(1.0 / SOLE_RUN_WEIGHT);
    if task.goal == Goal::Termination {
        return Err(GaveUp::Exhausted);
    }

    // How many runs have ended, as long as each has filled the heap.
    let mut outgrown = Some(0);
    for slice in 0..PATIENCE[PATIENCE.len() - 1] {
        task.checkpoint()?;
        if PATIENCE.contains(&slice) {
            task.turn.reweigh(0.5);
        }
        let (runner, start) = (&mut runners[slice as usize % LENGTHS.len()], Instant::now());
        while start.elapsed() < SLICE {
            let outcome = runner.advance();
            if let Some(answer) = runner.judge(task, &program.origins, outcome) {
                return Ok(Some(answer));
            }
            if outcome != Outcome::OutOfFuel {
                outgrown = outgrown.filter(|_| fills_heap(outcome)).map(|runs| runs + 1);
            }
            if outgrown == Some(OUTGROWN_RUNS) {
                return Ok(None);
            }
            let is_cut_off = outcome == Outcome::OutOfFuel && runner.machine.steps >= runner.length;
            if is_cut_off && runner.length > LENGTHS[1] {
                runner.length *= 2;
            }
            if is_cut_off || outcome != Outcome::OutOfFuel {
                runner.machine.reset();
                runner.dice.reset(seeds.next().unwrap_or(0));
            }
        }
    }
    Err(GaveUp::Exhausted)
}

impl Runner<'_> {
    fn advance(&mut self) -> Outcome {
        self.machine.run((self.machine.steps / 4).clamp(64, 4096), &mut self.dice)
    }

    /// The answer, if the run so far gives one.
    fn judge(&mut self, task: &Task, origins: &Origins, outcome: Outcome) -> Option<Answer> {
        let is_live = match outcome {
            Outcome::Blocked => false,
            Outcome::OutOfFuel => self.machine.steps >= LIVE_STEPS + 2 * origins.bounds.array_size,
            Outcome::Finished | Outcome::Failed(_) => true,
        };
        if is_live {
            task.context.has_live_run.store(true, Ordering::Relaxed);
        }
        match outcome {
            _ if task.goal == Goal::Ending => is_live.then(|| Answer::Run(Choices::default())),
            Outcome::Failed(check) if task.goal.includes(origins, check) => {
                let is_own_limit = matches!(origins.checks[check].event, Event::Limit(limit) if !task.context.fixed.contains(&limit));
                (!is_own_limit && self.dice.throws <= MOST_VALUES)
                    .then(|| Answer::Run(self.record()))
            }
            _ => None,
        }
    }

    /// Repeats the run that has just ended, and keeps its values.
    fn record(&mut self) -> Choices {
        if self.dice.throws == 0 {
            return Choices::default();
        }
        self.machine.reset();
        self.dice.record(|dice| self.machine.run(u64::MAX, dice))
    }
}
