//! The statements of all functions in one row, where blocks end in jumps to positions.

use crate::mir::{
    Clause, FunctionId, Kind, Label, Program, Quantify, Register, Scope, Statement, walk,
};
use crate::source::Span;
use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Code<'a> {
    pub(super) instructions: Vec<Instruction<'a>>,
    pub(super) labels: SecondaryMap<Label, usize>,
    pub(super) functions: PrimaryMap<FunctionId, Routine>,
    /// For the position of a dispatch, where each of its blocks starts.
    pub(super) arms: FxHashMap<usize, Vec<usize>>,
    pub(super) globals: Vec<Register>,
}

pub(super) struct Routine {
    pub(super) start: usize,
    pub(super) locals: Vec<Register>,
    pub(super) has_summary: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Instruction<'a> {
    /// A statement, and where to go to skip its first block.
    Start(&'a Statement, usize),
    Jump(usize),
    /// The end of a quantifier's body, and where that starts.
    Fold(&'a Quantify, usize),
    /// The end of a clause's setup.
    Judge(&'a Clause, Span),
    /// The end of a block that runs in the past.
    Resume,
    Return,
}

impl<'a> Code<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        let is_global = |register: &Register| program[*register].scope == Scope::Global;
        let globals = program.registers.keys().filter(is_global).collect();
        let mut code = Self { globals, ..Self::default() };
        for (id, function) in &program.functions {
            let mut locals = program.registers_of(id);
            locals.retain(|register| !is_global(register));
            let has_summary =
                walk(&function.body).any(|one| matches!(one.kind, Kind::Summarise(_)));
            code.functions.push(Routine { start: code.instructions.len(), locals, has_summary });
            code.lay_out(&function.body);
            code.instructions.push(Instruction::Return);
        }
        code
    }

    fn lay_out(&mut self, block: &'a [Statement]) {
        for statement in block {
            let start = self.instructions.len();
            self.instructions.push(Instruction::Start(statement, start + 1));
            let (mut starts, mut ends) = (Vec::new(), Vec::new());
            for inner in statement.kind.blocks() {
                starts.push(self.instructions.len());
                self.lay_out(inner);
                ends.push(self.instructions.len());
                self.instructions.push(Instruction::Resume);
            }
            let after = self.instructions.len();
            let end = match &statement.kind {
                Kind::Loop(_) => Instruction::Jump(start),
                Kind::Quantify(quantify) => Instruction::Fold(quantify, start + 1),
                Kind::Clause(clause) => Instruction::Judge(clause, statement.span),
                Kind::Past(..) => Instruction::Resume,
                _ => Instruction::Jump(after),
            };
            ends.into_iter().for_each(|at| self.instructions[at] = end);
            self.instructions[start] =
                Instruction::Start(statement, *starts.get(1).unwrap_or(&after));
            match statement.kind {
                Kind::Label(label) => self.labels[label] = start,
                Kind::Dispatch(_) => drop(self.arms.insert(start, starts)),
                _ => {}
            }
        }
    }
}
