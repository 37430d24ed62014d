//! Fast concrete execution: `cfg` compiled to code for a machine with 64-bit registers.
//!
//! A register holds its word with zeros above. A wider word takes two, and goes the slow way through
//! [`Operator::apply`](ir_specs::word::Operator::apply), as do the rare operators.

pub(super) mod boxes;

mod compile;
mod memory;
mod replay;
#[cfg(test)]
mod tests;

pub use replay::run_quickly;

use super::simulate::CAPACITY;
use super::{GaveUp, Task};
use ir_specs::cfg;
use ir_specs::origin::{CheckId, InputId};
use ir_specs::run::Outcome;
use ir_specs::term::{Node, Var};
use ir_specs::word::Word;
use memory::Memory;
use passes::interval::Interval;
use std::sync::Arc;

/// Unsigned values of a register, within its width.
pub(super) type Values = Interval<u64>;

/// The task's program, with as much capacity as it can have, and its code.
pub(super) fn load(task: &mut Task) -> Result<(Arc<cfg::Program>, Code), GaveUp> {
    if task.wants_evidence() {
        task.settings.passes.skipped.extend(boxes::UNWANTED_PASSES.map(String::from));
    }
    let modest = task.settings.clone();
    task.lift_capacity(CAPACITY)?;
    let program = task.cfg().or_else(|_| {
        task.settings = modest;
        task.cfg()
    })?;
    let code = task.turn.free_of_charge(|| compile::compile(&program));
    Ok((program, code.ok_or(GaveUp::Exhausted)?))
}

/// An index into the words of a [`Machine`], or into its memories.
pub(super) type Register = u32;

pub(super) struct Code {
    pub(super) operations: Vec<Operation>,
    /// Zero, but for the constants.
    pub(super) initial_words: Vec<u64>,
    pub(super) memories: usize,
    pub(super) slow: Vec<Slow>,
    /// The first is the entry.
    pub(super) starts: Vec<Start>,
}

/// Where a step starts, and the registers that can affect the run from there.
pub(super) struct Start {
    pub(super) at: usize,
    pub(super) words: Vec<Register>,
    pub(super) memories: Vec<Register>,
    block: cfg::BlockId,
    /// Whose registers those are, in their order.
    variables: Vec<Var>,
}

/// A run in progress.
#[derive(Clone)]
pub(super) struct Machine<'a> {
    code: &'a Code,
    pub(super) at: usize,
    pub(super) words: Vec<u64>,
    pub(super) memories: Vec<Memory>,
    /// How many steps have begun.
    pub(super) steps: u64,
}

/// Where a run takes its arbitrary values from.
pub(super) trait Source {
    /// The next value of `input`. Bits beyond its width are ignored.
    fn word(&mut self, input: InputId) -> u128;

    /// A number for the next value of `input`, an array whose elements are chosen as they are read.
    fn array(&mut self, input: InputId) -> u32;

    /// The same question must get the same answer.
    fn element(&mut self, input: InputId, array: u32, index: u32) -> u128;

    /// Sees each operation before it runs, but for some jumps and steps.
    #[inline]
    fn observe(&mut self, _: Operation, _words: &[u64]) {}
}

/// The first field is the target. `spare` counts the bits of a register above the word.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    Copy(Register, Register),
    And(Register, Register, Register),
    Or(Register, Register, Register),
    Xor(Register, Register, Register),
    Add(Register, Register, Register, Spare),
    Subtract(Register, Register, Register, Spare),
    Multiply(Register, Register, Register, Spare),
    /// By a divisor that is not zero.
    UnsignedDivide(Register, Register, Register),
    UnsignedRemainder(Register, Register, Register),
    SignedDivide(Register, Register, Register, Spare),
    SignedRemainder(Register, Register, Register, Spare),
    Equal(Register, Register, Register),
    UnsignedLess(Register, Register, Register),
    SignedLess(Register, Register, Register, Spare),
    AddOverflows(Register, Register, Register, Spare),
    SubtractOverflows(Register, Register, Register, Spare),
    Select(Register, Register, Register, Register),
    /// Shifts left and then right, by constants, and drops the spare bits.
    Shift {
        target: Register,
        value: Register,
        left: u8,
        right: u8,
        is_signed: bool,
        spare: Spare,
    },
    /// An index into [`Code::slow`].
    Slow(u32),
    Havoc(Register, InputId, u8),

    /// The word, the memory and the index.
    Read(Register, Register, Register),
    /// The memory, the index and the word.
    Store(Register, Register, Register),
    Fill(Register, Register),
    CopyMemory(Register, Register),
    HavocMemory(Register, InputId, Spare),

    /// The first field is a position in the code. A branch is taken if its test gives the `bool`.
    Jump(u32),
    BranchEqual(u32, Register, Register, bool),
    BranchUnsignedLess(u32, Register, Register, bool),
    BranchSignedLess(u32, Register, Register, bool, Spare),
    Block,
    Fail(CheckId),
    Finish,
    /// An index into [`Code::starts`].
    Step(u32),
}

pub(super) type Spare = u8;

/// A node, and the register and width of its result and of each operand.
pub(super) struct Slow {
    pub(super) node: Node,
    pub(super) target: (Register, u32),
    pub(super) operands: Vec<(Register, u32)>,
}

impl<'a> Machine<'a> {
    pub(super) fn new(code: &'a Code) -> Self {
        let (words, memories) =
            (code.initial_words.clone(), vec![Memory::default(); code.memories]);
        Self { code, at: 0, words, memories, steps: 0 }
    }

    /// Starts a new run.
    pub(super) fn reset(&mut self) {
        self.words.copy_from_slice(&self.code.initial_words);
        self.memories.iter_mut().for_each(|memory| memory.fill(0));
        (self.at, self.steps) = (0, 0);
    }

    /// Goes on for at most `fuel` steps. After [`Outcome::OutOfFuel`] it can be called again.
    pub(super) fn run(&mut self, fuel: u64, source: &mut impl Source) -> Outcome {
        use Operation::*;
        let (operations, words) = (&self.code.operations[..], &mut self.words[..]);
        let (mut at, mut left) = (self.at, fuel);
        let outcome = loop {
            let get = |register: Register| words[register as usize];
            let top = |register: Register, spare: Spare| (get(register) << spare) as i64;
            let signed = |register: Register, spare: Spare| top(register, spare) >> spare;
            let fit = |value: u64, spare: Spare| value & (u64::MAX >> spare);
            macro_rules! branch {
                ($target:expr, $is_taken:expr) => {{
                    if $is_taken {
                        at = $target as usize;
                    }
                    continue;
                }};
            }
            source.observe(operations[at], words);
            at += 1;
            let (target, value) = match operations[at - 1] {
                Copy(t, a) => (t, get(a)),
                And(t, a, b) => (t, get(a) & get(b)),
                Or(t, a, b) => (t, get(a) | get(b)),
                Xor(t, a, b) => (t, get(a) ^ get(b)),
                Add(t, a, b, s) => (t, fit(get(a).wrapping_add(get(b)), s)),
                Subtract(t, a, b, s) => (t, fit(get(a).wrapping_sub(get(b)), s)),
                Multiply(t, a, b, s) => (t, fit(get(a).wrapping_mul(get(b)), s)),
                UnsignedDivide(t, a, b) => (t, get(a) / get(b)),
                UnsignedRemainder(t, a, b) => (t, get(a) % get(b)),
                SignedDivide(t, a, b, s) => {
                    (t, fit(signed(a, s).wrapping_div(signed(b, s)) as u64, s))
                }
                SignedRemainder(t, a, b, s) => {
                    (t, fit(signed(a, s).wrapping_rem(signed(b, s)) as u64, s))
                }
                Equal(t, a, b) => (t, (get(a) == get(b)).into()),
                UnsignedLess(t, a, b) => (t, (get(a) < get(b)).into()),
                SignedLess(t, a, b, s) => (t, (top(a, s) < top(b, s)).into()),
                AddOverflows(t, a, b, s) => (t, top(a, s).overflowing_add(top(b, s)).1.into()),
                SubtractOverflows(t, a, b, s) => (t, top(a, s).overflowing_sub(top(b, s)).1.into()),
                Select(t, c, a, b) => (t, get(if get(c) != 0 { a } else { b })),
                Shift { target, value, left, right, is_signed, spare } => {
                    let value = top(value, left);
                    let value =
                        if is_signed { (value >> right) as u64 } else { value as u64 >> right };
                    (target, fit(value, spare))
                }
                Slow(index) => {
                    self.code.slow[index as usize].run(words);
                    continue;
                }
                Havoc(target, input, width) => {
                    store(words, target, Word::new(width.into(), source.word(input)));
                    continue;
                }
                Read(t, memory, index) => {
                    (t, self.memories[memory as usize].read(get(index) as u32, source))
                }
                Store(memory, index, value) => {
                    self.memories[memory as usize].write(get(index) as u32, get(value));
                    continue;
                }
                Fill(memory, value) => {
                    self.memories[memory as usize].fill(get(value));
                    continue;
                }
                CopyMemory(target, memory) => {
                    self.memories[target as usize] = self.memories[memory as usize].clone();
                    continue;
                }
                HavocMemory(memory, input, spare) => {
                    self.memories[memory as usize].havoc(input, source.array(input), spare);
                    continue;
                }
                Jump(to) => branch!(to, true),
                BranchEqual(to, a, b, on) => branch!(to, (get(a) == get(b)) == on),
                BranchUnsignedLess(to, a, b, on) => branch!(to, (get(a) < get(b)) == on),
                BranchSignedLess(to, a, b, on, s) => branch!(to, (top(a, s) < top(b, s)) == on),
                Block => break Outcome::Blocked,
                Fail(check) => break Outcome::Failed(check),
                Finish => break Outcome::Finished,
                Step(_) if left == 0 => break Outcome::OutOfFuel,
                Step(_) => {
                    left -= 1;
                    continue;
                }
            };
            words[target as usize] = value;
            // These end most blocks. Testing for each costs far less than the jump above, which
            // processors often mispredict.
            while let operation @ Copy(target, value) = operations[at] {
                source.observe(operation, words);
                words[target as usize] = words[value as usize];
                at += 1;
            }
            if let Jump(to) = operations[at] {
                at = to as usize;
            }
            if left > 0 && matches!(operations[at], Step(_)) {
                (left, at) = (left - 1, at + 1);
            }
        };
        self.at = at - 1;
        self.steps += fuel - left;
        outcome
    }
}

impl Code {
    /// The words that `operation` reads, and those that it writes.
    #[inline(always)]
    pub(super) fn registers(&self, operation: Operation) -> (Registers, Registers) {
        use Operation::*;
        fn list<const N: usize>(registers: [Register; N]) -> Registers {
            std::array::from_fn(|position| registers.get(position).copied())
        }
        let parts = |&(register, width): &(Register, u32)| register..register + width.div_ceil(64);
        let gather = |words: &[(Register, u32)]| {
            let mut registers = words.iter().flat_map(parts);
            std::array::from_fn(|_| registers.next())
        };
        match operation {
            Copy(t, a) | Shift { target: t, value: a, .. } | Read(t, _, a) => {
                (list([a]), list([t]))
            }
            And(t, a, b)
            | Or(t, a, b)
            | Xor(t, a, b)
            | Add(t, a, b, _)
            | Subtract(t, a, b, _)
            | Multiply(t, a, b, _)
            | UnsignedDivide(t, a, b)
            | UnsignedRemainder(t, a, b)
            | SignedDivide(t, a, b, _)
            | SignedRemainder(t, a, b, _)
            | Equal(t, a, b)
            | UnsignedLess(t, a, b)
            | SignedLess(t, a, b, _)
            | AddOverflows(t, a, b, _)
            | SubtractOverflows(t, a, b, _) => (list([a, b]), list([t])),
            Select(t, c, a, b) => (list([c, a, b]), list([t])),
            Slow(index) => {
                let slow = &self.slow[index as usize];
                (gather(&slow.operands), gather(&[slow.target]))
            }
            Havoc(t, _, width) => (list([]), gather(&[(t, width.into())])),
            Store(_, a, b)
            | BranchEqual(_, a, b, _)
            | BranchUnsignedLess(_, a, b, _)
            | BranchSignedLess(_, a, b, ..) => (list([a, b]), list([])),
            Fill(_, a) => (list([a]), list([])),
            CopyMemory(..) | HavocMemory(..) | Jump(_) | Block | Fail(_) | Finish | Step(_) => {
                (list([]), list([]))
            }
        }
    }
}

/// Enough for a selection between two wide words.
pub(super) type Registers = [Option<Register>; 5];

impl Slow {
    pub(super) fn run(&self, words: &mut [u64]) {
        let operand = |position: usize| {
            let (register, width) = self.operands[position];
            let high = if width > 64 { words[register as usize + 1] } else { 0 };
            Word::new(width, u128::from(high) << 64 | u128::from(words[register as usize]))
        };
        let result = match self.node {
            Node::Not(_) => !operand(0),
            Node::Binary(operator, ..) => operator.apply(operand(0), operand(1)),
            Node::Select(..) => operand(if operand(0).is_zero() { 2 } else { 1 }),
            Node::Extend { width, signed, .. } => operand(0).resize(width, signed),
            Node::Extract { low, width, .. } => operand(0).extract(low, width),
            node => unreachable!("{node:?} is never slow"),
        };
        debug_assert_eq!(result.width(), self.target.1);
        store(words, self.target.0, result);
    }
}

fn store(words: &mut [u64], target: Register, word: Word) {
    words[target as usize] = word.unsigned() as u64;
    if word.width() > 64 {
        words[target as usize + 1] = (word.unsigned() >> 64) as u64;
    }
}
