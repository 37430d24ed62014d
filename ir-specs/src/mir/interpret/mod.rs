//! The interpreter of `mir`, which says what a program means. It shares no code with the passes:
//! faults, contracts, calls and memory are all carried out directly.

mod access;
mod code;
mod control;
mod evaluate;
mod memory;
mod object;

use super::{Expr, FunctionId, InputId, Program, Register, SiteId};
use crate::origin::{Check, Origins};
use crate::run::Outcome;
use crate::word::Word;
use code::Code;
use cranelift_entity::{PrimaryMap, SecondaryMap};
use memory::{Memory, Pointer};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The byte at each offset of an object that nothing has written.
pub type Bytes = Rc<dyn Fn(u64) -> u8>;

/// Where a run takes its arbitrary values from, in the order in which it needs them.
pub trait Oracle {
    /// The next value of `input`, which is wrapped to `ty`. `None` cuts the run short.
    fn value(&mut self, input: InputId, ty: super::Type) -> Option<i128>;

    /// The next contents of an object. `None` cuts the run short.
    fn bytes(&mut self, input: InputId) -> Option<Bytes>;

    /// The address of the next object of `site`, which is then exposed from its birth. Without one
    /// the interpreter finds a place.
    fn address(&mut self, _site: SiteId) -> Option<u64> {
        None
    }
}

/// How a run ends. Checks have no ids yet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Finished,
    /// An assumption did not hold.
    Blocked,
    Failed(Check),
    /// The fuel or the oracle has run out.
    CutShort,
}

impl Ending {
    /// How a run of a later stage has ended.
    #[doc(hidden)]
    pub fn of(outcome: Outcome, origins: &Origins) -> Self {
        match outcome {
            Outcome::Finished => Self::Finished,
            Outcome::Blocked => Self::Blocked,
            Outcome::Failed(check) => Self::Failed(origins.checks[check].clone()),
            Outcome::OutOfFuel => Self::CutShort,
        }
    }
}

/// A run in progress.
pub struct Machine<'a> {
    program: &'a Program,
    oracle: &'a mut dyn Oracle,
    array_size: u64,
    code: Rc<Code<'a>>,
    at: usize,
    frames: Vec<Frame>,
    /// How many activations each function has.
    active: SecondaryMap<FunctionId, u32>,
    registers: PrimaryMap<Register, Value>,
    stacks: FxHashMap<(Register, i128), Value>,
    memory: Memory,
    /// The present, for each snapshot that is being looked back to.
    presents: Vec<Present>,
    /// Steps that the last statement has taken beyond one.
    overtime: u64,
    finds_leaks: bool,
    has_been_undefined: bool,
}

#[derive(Clone)]
enum Value {
    /// An exact integer has the greatest width.
    Word(Word),
    Pointer(Pointer),
    Snapshot(Rc<Snapshot>),
}

struct Snapshot {
    registers: Vec<(Register, Value)>,
    objects: memory::Objects,
}

/// What looking back has put aside.
struct Present {
    registers: Vec<(Register, Value)>,
    past: Option<memory::Objects>,
}

struct Frame {
    function: FunctionId,
    is_entry: bool,
    /// The position of the call.
    call: usize,
    /// The registers of the function's activation below this one.
    shadowed: Vec<Value>,
    /// The caller's roots.
    roots: Vec<Pointer>,
    /// How many objects had been made before it.
    first_object: usize,
}

/// A result, unless the run ends first.
type Going<T = ()> = Result<T, Box<Ending>>;

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program, array_size: u64, oracle: &'a mut dyn Oracle) -> Self {
        let code = Rc::new(Code::new(program));
        let registers = program.registers.values().map(|variable| Value::zero(variable.ty));
        let mut machine = Self {
            program,
            memory: Memory::new(program, array_size, oracle),
            oracle,
            array_size,
            at: code.functions[program.start].start,
            code,
            frames: Vec::new(),
            active: SecondaryMap::new(),
            registers: registers.collect(),
            stacks: FxHashMap::default(),
            presents: Vec::new(),
            overtime: 0,
            finds_leaks: true,
            has_been_undefined: false,
        };
        machine.push_frame(program.start, false, Vec::new());
        machine
    }

    /// Lets no leak end the run. That changes nothing else about it.
    #[doc(hidden)]
    pub fn ignoring_leaks(self) -> Self {
        Self { finds_leaks: false, ..self }
    }

    /// Goes on for at most `fuel` statements. `None` if the run has not ended, and can go on.
    pub fn run(&mut self, mut fuel: u64) -> Option<Ending> {
        let code = self.code.clone();
        while fuel > 0 {
            self.at += 1;
            if let Err(ending) = self.execute(&code, code.instructions[self.at - 1]) {
                return Some(*ending);
            }
            fuel = fuel.saturating_sub(1 + std::mem::take(&mut self.overtime));
        }
        None
    }

    /// Whether the run has gone on after a fault whose check is off.
    #[doc(hidden)]
    pub fn has_been_undefined(&self) -> bool {
        self.has_been_undefined
    }

    /// Ends the run if `fault` is checked.
    fn fault(&mut self, fault: super::Fault, span: crate::source::Span) -> Going {
        fault.check(self.program, span).map_or(Ok(()), |check| Err(Ending::Failed(check).into()))
    }

    fn input(&mut self, input: InputId, ty: super::Type) -> Going<Value> {
        self.has_been_undefined |= self.program[input].is_undefined;
        let value = self.oracle.value(input, ty).ok_or(Ending::CutShort)?;
        Ok(match ty {
            super::Type::Pointer => Value::Pointer(self.memory.bare(value)),
            ty => Value::Word(super::arithmetic::Integer::new(value, ty).word),
        })
    }

    fn holds(&mut self, condition: Expr) -> Going<bool> {
        Ok(!self.integer(condition)?.word.is_zero())
    }
}

impl Value {
    fn zero(ty: super::Type) -> Self {
        match ty {
            super::Type::Pointer => Self::Pointer(Pointer::NULL),
            ty => Self::Word(super::arithmetic::Integer::new(0, ty).word),
        }
    }
}
