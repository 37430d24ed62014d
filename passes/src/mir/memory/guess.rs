//! The result of an operation that `floats` has left becomes an input.

use super::Lowering;
use ir_specs::float::Rounding;
use ir_specs::mir::Float;
use ir_specs::origin::Guess;

impl Lowering<'_> {
    pub(super) fn guess(&mut self, float: &Float) {
        let result = self.home(float.into).terms()[0];
        self.note_written(float.into);
        let Some(variable) = self.out.terms.as_variable(result) else { return };
        let input = self.out.havoc(variable);
        let operands = Some(float.operands.iter().map(|&operand| self.scalar(operand)).collect());
        let (operation, from) = (float.operation, self.program[float.operands[0]].ty.scalar());
        let mode = float.rounding.and_then(|mode| self.program.fold(mode, None));
        let (from, rounding) =
            (from.expect("the program is valid"), Rounding::at(mode.unwrap_or(0)));
        self.out.origins.guesses.insert(input, Guess { operation, from, rounding, operands });
        self.out.origins.inputs[input].name = format!("{}()", operation.name());
    }
}
