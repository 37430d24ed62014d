//! Turns a run of `core` into the user's inputs and steps, in bounded memory.

use super::{Change, Counterexample, InputValue, Step};
use ir_specs::core::{Instruction, Kind, Observation, Program};
use ir_specs::origin::{Check, Input};
use ir_specs::run::Outcome;
use ir_specs::source::Span;
use ir_specs::term::{Environment, Var};
use ir_specs::value::Value;
use std::collections::VecDeque;

pub(super) const MOST_INPUTS: usize = 10_000;
/// A long run keeps this many of its first steps, and as many of its last.
const KEPT_STEPS: usize = 500;
/// What one step keeps, where it fills an array for instance.
const MOST_CHANGES: usize = 32;

pub(super) struct Recorder<'a> {
    program: &'a Program,
    pub(super) statements: u64,
    pub(super) steps: u64,
    inputs: Vec<InputValue>,
    omitted_inputs: u64,
    first: Vec<RawStep>,
    last: VecDeque<RawStep>,
    /// Whether the next statement may belong to the last step.
    is_open: bool,
}

/// A step without names, which cost too much to copy for steps that will be dropped.
struct RawStep {
    number: u64,
    span: Span,
    taken: Option<bool>,
    changes: Vec<(Var, Option<u32>, Value)>,
}

impl<'a> Recorder<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Self {
            program,
            statements: 0,
            steps: 0,
            inputs: Vec::new(),
            omitted_inputs: 0,
            first: Vec::new(),
            last: VecDeque::new(),
            is_open: false,
        }
    }

    pub(super) fn observe(&mut self, seen: Observation<'_>, state: &Environment<'_>) {
        self.statements += 1;
        let instruction = match seen.statement.kind {
            Kind::Do(instruction) => Some(instruction),
            Kind::If { .. } | Kind::Quantify(_) => None,
            // A loop that lies within one step, as in a call of a library, starts no other.
            Kind::Loop(_) => {
                return self.is_open &= self.last.back().is_some_and(|step| {
                    step.span == seen.statement.span && step.changes.is_empty()
                });
            }
            Kind::Label(_) | Kind::Goto(_) | Kind::Halt => return,
        };
        if let Some(Instruction::Havoc(target, input)) = instruction
            && !self.program.origins.guesses.contains_key(&input)
        {
            if self.inputs.len() < MOST_INPUTS {
                let input = &self.program.origins.inputs[input];
                self.inputs.push(InputValue::new(input, state.get(target).clone()));
            } else {
                self.omitted_inputs += 1;
            }
        }
        let terms = &self.program.terms;
        let target = instruction.and_then(Instruction::target);
        let step = self.step_at(seen.statement.span);
        step.taken = seen.taken;
        if let Some(variable) = target.filter(|&variable| terms[variable].declared.is_some()) {
            let whole = state.get(variable);
            let value = seen.element.map_or_else(|| whole.clone(), |at| whole.element(at).into());
            step.changes
                .retain(|&(other, element, _)| (other, element) != (variable, seen.element));
            if step.changes.len() < MOST_CHANGES {
                step.changes.push((variable, seen.element, value));
            }
        }
    }

    /// Ends the trace with the check that failed, after steps that were not observed.
    pub(super) fn skip_to(&mut self, outcome: Outcome) {
        let Outcome::Failed(check) = outcome else { return };
        self.last.clear();
        self.step_at(self.program.origins.checks[check].span);
    }

    pub(super) fn finish(self, check: Check) -> Counterexample {
        let steps = self.first.into_iter().chain(self.last).map(|step| {
            let changes = step.changes.into_iter();
            let changes =
                changes.map(|(variable, at, value)| change(self.program, variable, at, value));
            Step {
                number: step.number,
                span: step.span,
                taken: step.taken,
                changes: changes.collect(),
            }
        });
        let (inputs, omitted_inputs) = (self.inputs, self.omitted_inputs);
        Counterexample {
            check,
            entry: None,
            inputs,
            omitted_inputs,
            steps: steps.collect(),
            repetition: None,
            execution: None,
        }
    }

    fn step_at(&mut self, span: Span) -> &mut RawStep {
        if !self.is_open || self.last.back().is_none_or(|step| step.span != span) {
            let mut changes = Vec::new();
            if self.last.len() == KEPT_STEPS {
                match self.last.pop_front() {
                    Some(early) if self.first.len() < KEPT_STEPS => self.first.push(early),
                    Some(dropped) => changes = dropped.changes,
                    None => {}
                }
            }
            changes.clear();
            self.last.push_back(RawStep { number: self.steps, span, taken: None, changes });
            (self.steps, self.is_open) = (self.steps + 1, true);
        }
        self.last.back_mut().expect("a step has just been added, unless there was one")
    }
}

pub(super) fn change(
    program: &Program,
    variable: Var,
    element: Option<u32>,
    value: Value,
) -> Change {
    let variable = &program.terms[variable];
    Change { name: variable.name.clone(), ty: variable.ty.clone(), element, value }
}

impl InputValue {
    pub fn new(input: &Input, value: Value) -> Self {
        Self { name: input.name.clone(), ty: input.ty.clone(), span: input.span, value }
    }
}
