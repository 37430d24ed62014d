//! The interpreter of `netlist`. A unit of fuel runs one step.

use super::Program;
use crate::run::{Oracle, Outcome, Run, Supply};
use crate::term::Environment;

impl Run for Program {
    fn run(&self, oracle: &dyn Oracle, fuel: u64) -> Outcome {
        let mut state = Environment::new(&self.terms);
        let mut supply = Supply::new(oracle, &self.origins);
        for _ in 0..fuel {
            for (&id, input) in &self.inputs {
                state.set(input.variable, supply.peek(id));
            }
            if let Some((&check, _)) = self.outputs.iter().find(|&(_, &output)| state.holds(output))
            {
                return Outcome::Failed(check);
            }
            if !state.holds(self.continues) {
                return if state.holds(self.finishes) {
                    Outcome::Finished
                } else {
                    Outcome::Blocked
                };
            }
            for (&id, input) in &self.inputs {
                if state.holds(input.used) {
                    supply.advance(id);
                }
            }
            state.set_together(self.registers.iter().map(|(&register, &next)| (register, next)));
            state.narrow(&self.narrowed);
        }
        Outcome::OutOfFuel
    }
}
