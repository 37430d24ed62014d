//! Follows inputs through one step, as ranges of which the machine runs the lowest value.
//!
//! Before each operation, a range is cut down until all its values would behave as the lowest does.
//! What is cut off becomes a case that runs the step again.

use crate::machine::{Code, Operation, Register, Source};
use ir_specs::origin::InputId;

/// The most values of one range that are tried one by one.
const MOST_VALUES: u64 = 1 << 17;

/// Unsigned, with both ends included.
#[derive(Clone, Copy)]
pub(super) struct Range {
    pub(super) low: u64,
    pub(super) high: u64,
}

pub(super) struct Ranges<'a> {
    /// Those of the state, and then one for each of `inputs`. A case may list some in advance.
    pub(super) all: Vec<Range>,
    /// The inputs that the step has used so far.
    pub(super) inputs: Vec<InputId>,
    /// The cases that remain.
    pub(super) pending: Vec<Vec<Range>>,
    /// Set if the step depends on more values than can be tried.
    pub(super) is_too_wide: bool,
    code: &'a Code,
    inherited: usize,
    /// The range that each register holds a copy of.
    holds: Vec<Option<u32>>,
    /// Those for which that may be some.
    holders: Vec<Register>,
}

impl<'a> Ranges<'a> {
    pub(super) fn new(code: &'a Code) -> Self {
        let (all, inputs, pending, holders) = Default::default();
        let holds = vec![None; code.initial_words.len()];
        Self { all, inputs, pending, is_too_wide: false, code, inherited: 0, holds, holders }
    }

    /// Starts a step, in a state that has `inherited` ranges.
    pub(super) fn begin(&mut self, inherited: usize, case: Vec<Range>) {
        (self.inherited, self.all) = (inherited, case);
        self.inputs.clear();
        self.holders.drain(..).for_each(|register| self.holds[register as usize] = None);
    }

    /// Lets `register` hold a range, and gives the value that stands for it.
    pub(super) fn attach(&mut self, register: Register, number: usize) -> u64 {
        self.holds[register as usize] = Some(number as u32);
        self.holders.push(register);
        self.all[number].low
    }

    /// The range that `register` holds, unless that is down to one value.
    #[inline]
    pub(super) fn of(&self, register: Register) -> Option<usize> {
        let number = self.holds[register as usize]? as usize;
        (self.all[number].low < self.all[number].high).then_some(number)
    }

    fn copy(&mut self, target: Register, source: Register) {
        match self.of(source) {
            Some(number) => _ = self.attach(target, number),
            None => self.holds[target as usize] = None,
        }
    }

    /// Leaves the values above `last` to another case, if there are any up to it.
    fn cut_after(&mut self, register: Register, last: u64) {
        let Some(number) = self.of(register) else { return };
        if (self.all[number].low..self.all[number].high).contains(&last) {
            let mut rest = self.all.clone();
            (rest[number].low, self.all[number].high) = (last + 1, last);
            self.pending.push(rest);
        }
    }

    fn fix(&mut self, register: Register) {
        if let Some(Range { low, high }) = self.of(register).map(|number| self.all[number]) {
            self.is_too_wide |= high - low >= MOST_VALUES;
            self.cut_after(register, low);
        }
    }

    /// Makes the unsigned order of two registers the same for all their values, as far as whether
    /// the first is `less`, or else equal.
    #[inline]
    fn compare(&mut self, a: Register, b: Register, is_less: bool, words: &[u64]) {
        match (self.of(a), self.of(b)) {
            (None, None) => return,
            (Some(x), Some(y))
                if x == y
                    || self.all[x].high < self.all[y].low
                    || self.all[y].high < self.all[x].low =>
            {
                return;
            }
            (Some(_), Some(_)) => self.fix(a),
            _ => {}
        }
        let (left, right) = (words[a as usize], words[b as usize]);
        if self.of(a).is_some() {
            self.cut_after(a, if left < right || is_less { right.wrapping_sub(1) } else { right });
        } else {
            self.cut_after(b, if right < left && !is_less { left - 1 } else { left });
        }
    }

    /// Within one sign, the signed order is the unsigned one.
    #[inline]
    fn compare_signed(&mut self, a: Register, b: Register, spare: u8, words: &[u64]) {
        let largest = i64::MAX as u64 >> spare;
        self.cut_after(a, largest);
        self.cut_after(b, largest);
        self.compare(a, b, true, words);
    }
}

impl Source for Ranges<'_> {
    fn word(&mut self, input: InputId) -> u128 {
        self.inputs.push(input);
        self.all[self.inherited + self.inputs.len() - 1].low.into()
    }

    fn array(&mut self, _: InputId) -> u32 {
        0
    }

    fn element(&mut self, _: InputId, _: u32, _: u32) -> u128 {
        self.is_too_wide = true;
        0
    }

    #[inline]
    fn observe(&mut self, operation: Operation, words: &[u64]) {
        use Operation::*;
        match operation {
            BranchEqual(_, a, b, _) | Equal(_, a, b) => self.compare(a, b, false, words),
            BranchUnsignedLess(_, a, b, _) | UnsignedLess(_, a, b) => {
                self.compare(a, b, true, words)
            }
            BranchSignedLess(_, a, b, _, spare) | SignedLess(_, a, b, spare) => {
                self.compare_signed(a, b, spare, words)
            }
            Jump(_) | Step(_) => {}
            Copy(target, source) => self.copy(target, source),
            Select(target, condition, then, otherwise) => {
                self.fix(condition);
                self.copy(target, if words[condition as usize] != 0 { then } else { otherwise });
            }
            Havoc(target, _, width) => {
                self.is_too_wide |= width > 64;
                let number = self.inherited + self.inputs.len();
                if number == self.all.len() {
                    self.all.push(Range { low: 0, high: u64::MAX >> 64u8.saturating_sub(width) });
                }
                self.attach(target, number);
            }
            _ => {
                let (read, written) = self.code.registers(operation);
                read.into_iter()
                    .map_while(|register| register)
                    .for_each(|register| self.fix(register));
                written
                    .into_iter()
                    .map_while(|register| register)
                    .for_each(|register| self.holds[register as usize] = None);
            }
        }
        if let Equal(target, ..) | UnsignedLess(target, ..) | SignedLess(target, ..) = operation {
            self.holds[target as usize] = None;
        }
    }
}
