//! The interpreter of `oneloop`. A unit of fuel runs one step.

use super::{Location, Program};
use crate::run::{Oracle, Outcome, Run, Supply};
use crate::term::Environment;

impl Run for Program {
    fn run(&self, oracle: &dyn Oracle, fuel: u64) -> Outcome {
        let mut machine = Machine::new(self, oracle);
        (0..fuel).find_map(|_| machine.step()).unwrap_or(Outcome::OutOfFuel)
    }
}

/// A run in progress, between two steps.
pub struct Machine<'a> {
    pub pc: Location,
    pub state: Environment<'a>,
    program: &'a Program,
    supply: Supply<'a>,
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program, oracle: &'a dyn Oracle) -> Self {
        let (state, supply) =
            (Environment::new(&program.terms), Supply::new(oracle, &program.origins));
        Self { pc: program.entry(), state, program, supply }
    }

    /// Takes a step, and says how the run ends if it does.
    pub fn step(&mut self) -> Option<Outcome> {
        let (step, state) = (&self.program.steps[self.pc], &mut self.state);
        for input in step.uses.keys() {
            state.set(self.program.primaries[input], self.supply.peek(*input));
        }
        let Some((&next, _)) = step.jumps.iter().find(|&(_, &taken)| state.holds(taken)) else {
            return Some(match step.failures.iter().find(|&(_, &fails)| state.holds(fails)) {
                Some((&check, _)) => Outcome::Failed(check),
                None if state.holds(step.finishes) => Outcome::Finished,
                None => Outcome::Blocked,
            });
        };
        for (&input, &used) in &step.uses {
            if state.holds(used) {
                self.supply.advance(input);
            }
        }
        state.set_together(step.updates.iter().map(|(&variable, &next)| (variable, next)));
        state.narrow(&self.program.narrowed);
        self.pc = next;
        None
    }
}
