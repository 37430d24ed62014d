//! The result of a function that no circuit computes becomes an input, which `floats` has bounded.

use super::Lowering;
use ir_specs::float::Function;
use ir_specs::mir::Float;
use ir_specs::origin::Guess;

impl Lowering<'_> {
    pub(super) fn guess(&mut self, function: Function, float: &Float) {
        let result = self.home(float.into).terms()[0];
        self.note_written(float.into);
        let Some(variable) = self.out.terms.as_variable(result) else { return };
        let input = self.out.havoc(variable);
        let operands = Some(float.operands.iter().map(|&operand| self.scalar(operand)).collect());
        self.out.origins.guesses.insert(input, Guess { function, operands });
        self.out.origins.inputs[input].name = format!("{}()", function.name());
    }
}
