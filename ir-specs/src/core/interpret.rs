//! The interpreter of `core`, which has the last word on every counterexample.

use super::{Instruction, Kind, Label, Program, Quantify, Statement};
use crate::origin::{Guess, Origins};
use crate::run::{Oracle, Outcome, Run, Supply};
use crate::term::Environment;
use crate::word::Word;
use cranelift_entity::SecondaryMap;

impl Run for Program {
    fn run(&self, oracle: &dyn Oracle, fuel: u64) -> Outcome {
        Machine::new(self, oracle).run(fuel, |_, _| {})
    }
}

/// A run in progress.
pub struct Machine<'a> {
    code: Vec<Code<'a>>,
    labels: SecondaryMap<Label, usize>,
    at: usize,
    state: Environment<'a>,
    supply: Supply<'a>,
    origins: &'a Origins,
}

/// A statement that has just run, or that has just ended the run.
#[derive(Clone, Copy, Debug)]
pub struct Observation<'a> {
    pub statement: &'a Statement,
    /// For an `If`, whether its condition held.
    pub taken: Option<bool>,
    /// For a `Store`, the element that it changed.
    pub element: Option<u32>,
}

/// The statements in the order of the text, where blocks end in jumps to positions.
#[derive(Clone, Copy)]
enum Code<'a> {
    /// A statement, and where to go to skip its first block.
    Start(&'a Statement, usize),
    Jump(usize),
    /// The end of a quantifier's body, and where that starts.
    Fold(&'a Quantify, usize),
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program, oracle: &'a dyn Oracle) -> Self {
        let mut machine = Self {
            code: Vec::new(),
            labels: SecondaryMap::new(),
            at: 0,
            state: Environment::new(&program.terms),
            supply: Supply::new(oracle, &program.origins),
            origins: &program.origins,
        };
        machine.lay_out(&program.body);
        machine
    }

    /// The statement that the next unit of fuel runs, unless that only leaves a block.
    pub fn upcoming(&self) -> Option<&'a Statement> {
        if let Code::Start(statement, _) = self.code.get(self.at)? { Some(statement) } else { None }
    }

    pub fn state(&mut self) -> &mut Environment<'a> {
        &mut self.state
    }

    /// Goes on for at most `fuel` statements, and shows each to `observe` with the state after it.
    /// After [`Outcome::OutOfFuel`] it can be called again.
    pub fn run(
        &mut self,
        fuel: u64,
        mut observe: impl FnMut(Observation<'a>, &mut Environment<'a>),
    ) -> Outcome {
        for _ in 0..fuel {
            let Some(&code) = self.code.get(self.at) else { return Outcome::Finished };
            self.at += 1;
            match code {
                Code::Jump(target) => self.at = target,
                Code::Fold(quantify, body) => self.fold(quantify, body),
                Code::Start(statement, skip) => {
                    let mut seen = Observation { statement, taken: None, element: None };
                    let outcome = self.start(&mut seen, skip);
                    observe(seen, &mut self.state);
                    if let Some(outcome) = outcome {
                        return outcome;
                    }
                }
            }
        }
        Outcome::OutOfFuel
    }

    fn start(&mut self, seen: &mut Observation<'a>, skip: usize) -> Option<Outcome> {
        match &seen.statement.kind {
            &Kind::Do(Instruction::Havoc(target, input))
                if let Some(guess @ Guess { operands: Some(operands), .. }) =
                    self.origins.guesses.get(&input) =>
            {
                let words = Vec::from_iter(operands.iter().map(|&term| self.state.word(term)));
                let to = self.origins.inputs[input].ty.scalar;
                self.state.set(
                    target,
                    guess.operation.apply(guess.from, &words, to, guess.rounding).into(),
                );
            }
            Kind::Do(instruction) => {
                if let Instruction::Store { index, .. } = instruction {
                    seen.element = Some(self.state.word(*index).unsigned() as u32);
                }
                return instruction.execute(&mut self.state, &mut self.supply);
            }
            Kind::If { condition, .. } => {
                let holds = self.state.holds(*condition);
                seen.taken = Some(holds);
                if !holds {
                    self.at = skip;
                }
            }
            Kind::Quantify(quantify) => {
                let (low, high) = (self.state.word(quantify.low), self.state.word(quantify.high));
                let width = self.state.get(quantify.result).word().width();
                self.state.set(quantify.result, quantify.quantifier.identity(width).into());
                self.state.set(quantify.index, low.into());
                if low.signed() > high.signed() {
                    self.at = skip;
                }
            }
            Kind::Goto(label) => self.at = self.labels[*label],
            Kind::Halt => return Some(Outcome::Finished),
            Kind::Loop(_) | Kind::Label(_) => {}
        }
        None
    }

    fn fold(&mut self, quantify: &Quantify, body: usize) {
        let (so_far, value) =
            (self.state.get(quantify.result).word(), self.state.word(quantify.value));
        let result = quantify.quantifier.operator().apply(so_far, value);
        self.state.set(quantify.result, result.into());
        let index = self.state.get(quantify.index).word();
        if !quantify.quantifier.is_decided(result)
            && index.signed() < self.state.word(quantify.high).signed()
        {
            self.state
                .set(quantify.index, Word::from_signed(index.width(), index.signed() + 1).into());
            self.at = body;
        }
    }

    fn lay_out(&mut self, block: &'a [Statement]) {
        for statement in block {
            let start = self.code.len();
            self.code.push(Code::Start(statement, start + 1));
            match &statement.kind {
                Kind::Label(label) => self.labels[*label] = start,
                Kind::Loop(body) => {
                    self.lay_out(body);
                    self.code.push(Code::Jump(start));
                }
                Kind::Quantify(quantify) => {
                    self.lay_out(&quantify.body);
                    self.code.push(Code::Fold(quantify, start + 1));
                    self.code[start] = Code::Start(statement, self.code.len());
                }
                Kind::If { then, otherwise, .. } => {
                    self.lay_out(then);
                    let end_of_then = self.code.len();
                    self.code.push(Code::Jump(end_of_then + 1));
                    self.code[start] = Code::Start(statement, end_of_then + 1);
                    self.lay_out(otherwise);
                    self.code[end_of_then] = Code::Jump(self.code.len());
                }
                Kind::Do(_) | Kind::Goto(_) | Kind::Halt => {}
            }
        }
    }
}
