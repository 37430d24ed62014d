//! The simulator of `aig`. A unit of fuel runs one step.

use super::{Literal, Node, NodeId, Program};
use crate::origin::InputId;
use crate::run::{Oracle, Outcome, Run, Supply};
use crate::value::Value;
use crate::word::Word;
use cranelift_entity::EntityRef;

impl Run for Program {
    fn run(&self, oracle: &dyn Oracle, fuel: u64) -> Outcome {
        let mut simulator = Simulator::new(self);
        let mut supply = Supply::new(oracle, &self.origins);
        for _ in 0..fuel {
            for &input in self.inputs.keys() {
                simulator.set_input(input, &supply.peek(input));
            }
            if let Some(outcome) = simulator.settle() {
                return outcome;
            }
            simulator.used_inputs().for_each(|input| supply.advance(input));
            simulator.tick();
        }
        Outcome::OutOfFuel
    }
}

/// The value of every node. A step is: set the inputs, [`settle`](Self::settle), look, and
/// [`tick`](Self::tick).
pub struct Simulator<'a> {
    program: &'a Program,
    values: Vec<bool>,
}

impl<'a> Simulator<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, values: vec![false; program.graph.nodes().len()] }
    }

    pub fn get(&self, literal: Literal) -> bool {
        self.values[literal.node().index()] != literal.is_negated()
    }

    pub fn set(&mut self, leaf: NodeId, value: bool) {
        self.values[leaf.index()] = value;
    }

    /// The value that the bits of `input` now spell.
    pub fn input(&self, input: InputId) -> Value {
        let sort = self.program.origins.inputs[input].ty.sort();
        let mut value = Value::zero(sort);
        for (index, bits) in
            self.program.inputs[&input].bits.chunks(sort.width() as usize).enumerate()
        {
            let bits = bits
                .iter()
                .rev()
                .fold(0, |word, &bit| word << 1 | u128::from(self.get(bit.into())));
            value.set_element(index as u32, Word::new(sort.width(), bits));
        }
        value
    }

    /// Computes the gates, and says how the run ends in this step if it does.
    pub fn settle(&mut self) -> Option<Outcome> {
        let program = self.program;
        for (id, node) in program.graph.nodes() {
            if let Node::And(left, right) = *node {
                self.values[id.index()] = self.get(left) & self.get(right);
            }
        }
        match program.outputs.iter().find(|&(_, &output)| self.get(output)) {
            Some((&check, _)) => Some(Outcome::Failed(check)),
            None if self.get(program.continues) => None,
            None if self.get(program.finishes) => Some(Outcome::Finished),
            None => Some(Outcome::Blocked),
        }
    }

    pub fn used_inputs(&self) -> impl Iterator<Item = InputId> + '_ {
        self.program.inputs.iter().filter(|(_, input)| self.get(input.used)).map(|(&id, _)| id)
    }

    /// Loads the latches.
    pub fn tick(&mut self) {
        let next: Vec<bool> = self.program.latches().map(|latch| self.get(latch.next)).collect();
        for (latch, value) in self.program.latches().zip(next) {
            self.set(latch.node, value);
        }
    }

    fn set_input(&mut self, input: InputId, value: &Value) {
        let width = self.program.origins.inputs[input].ty.scalar.width();
        for (position, &bit) in (0..).zip(&self.program.inputs[&input].bits) {
            self.set(bit, value.element(position / width).bit(position % width));
        }
    }
}
