//! The stacks on which recursive calls save registers: an array for each variable.

use super::Lowering;
use super::number::Number;
use super::snapshot::Action;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::mir::{Expr, Register, Type};
use ir_specs::term::{INDEX_WIDTH, Term, Var};
use ir_specs::value::MAX_LENGTH;
use ir_specs::word::Operator;

impl Lowering<'_> {
    pub(super) fn move_to_stack(&mut self, register: Register, depth: Expr, is_push: bool) {
        let depth = self.integer(depth);
        let top = self.out.bits(depth, INDEX_WIDTH);
        if self.program[register].ty == Type::Snapshot {
            return self.defer(register, Action::Move { top, is_push });
        }
        self.variables_of(register)
            .into_iter()
            .for_each(|one| self.move_variable(one, top, is_push));
        if !is_push {
            self.note_written(register);
        }
    }

    /// Copies `variable` to frame `top` of its stack, or else back.
    pub(super) fn move_variable(&mut self, variable: Var, top: Term, is_push: bool) {
        let stack = self.stacks[variable].unwrap_or_else(|| self.new_stack(variable));
        let length = self.out.terms[variable].ty.length();
        let (count, stride) = (self.out.literal(length), self.out.terms.position(length));
        let start = self.out.terms.binary(Operator::Multiply, top, stride);
        self.repeat(count, |this, element: Number| {
            let element = this.out.bits(element, INDEX_WIDTH);
            let slot = this.out.terms.binary(Operator::Add, start, element);
            let [from, to] = [(variable, element), (stack, slot)];
            let [from, to] = if is_push { [from, to] } else { [to, from] };
            let value = this.out.element(from.0, from.1);
            this.out.set_element(to.0, to.1, value);
        });
    }

    fn new_stack(&mut self, variable: Var) -> Var {
        let (name, mut ty) =
            (self.out.terms[variable].name.clone(), self.out.terms[variable].ty.clone());
        ty.dimensions.insert(0, self.program.depth.unwrap_or(0).max(1).into());
        if !ty.is_valid() {
            let message = format!("`{name}` is too large to keep across a recursive call");
            self.out.refuse(Diagnostic::error(self.out.span, message));
            ty.dimensions = vec![MAX_LENGTH];
        }
        *self.stacks[variable].insert(self.out.local(&format!("{name}_stack"), ty, None))
    }
}
