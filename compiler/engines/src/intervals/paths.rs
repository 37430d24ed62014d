//! The machine's code run on intervals, one path through a step at a time.
//!
//! An undecided comparison takes each outcome in turn, with its operands narrowed to fit. A result
//! that wraps is followed as two pieces. A memory is one interval for all its elements.

use crate::machine::{Code, Operation, Register, Spare};
use ir_specs::origin::CheckId;

/// Unsigned, with both ends included, and within the width of its register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Interval {
    pub(super) low: u64,
    pub(super) high: u64,
}

pub(super) enum End {
    Step(u32),
    Failed(CheckId),
    /// Finished or blocked.
    Over,
}

pub(super) struct Paths<'a> {
    code: &'a Code,
    at: usize,
    /// The words, and then the memories.
    registers: Vec<Interval>,
    /// The old values of what has been set since the step began.
    trail: Vec<(Register, Interval)>,
    forks: Vec<Fork>,
    /// Where slow operations on single values are computed.
    scratch: Vec<u64>,
}

/// A way on that has not been taken yet.
struct Fork {
    trail: usize,
    at: usize,
    settings: [Option<(Register, Interval)>; 3],
}

/// The operands of a comparison, narrowed to one outcome, if that is possible.
type Narrowed = Option<[Interval; 2]>;

impl<'a> Paths<'a> {
    pub(super) fn new(code: &'a Code) -> Self {
        let values = code.initial_words.iter().copied().chain(vec![0; code.memories]);
        let (registers, scratch) = (values.map(Interval::of).collect(), code.initial_words.clone());
        Self { code, at: 0, registers, trail: Vec::new(), forks: Vec::new(), scratch }
    }

    /// The register that stands for a memory.
    pub(super) fn memory(&self, memory: Register) -> Register {
        self.code.initial_words.len() as Register + memory
    }

    pub(super) fn get(&self, register: Register) -> Interval {
        self.registers[register as usize]
    }

    /// Starts on the step at `at`, once the last has no path left.
    pub(super) fn begin(&mut self, at: usize, live: impl Iterator<Item = (Register, Interval)>) {
        self.undo(0);
        live.for_each(|(register, interval)| self.set(register, interval));
        self.at = at + 1;
    }

    /// Goes back to the last fork, if there is one.
    pub(super) fn backtrack(&mut self) -> bool {
        let Some(fork) = self.forks.pop() else { return false };
        self.undo(fork.trail);
        self.take(fork);
        true
    }

    pub(super) fn follow(&mut self) -> End {
        use Operation::*;
        loop {
            let operation = self.code.operations[self.at];
            self.at += 1;
            match operation {
                Step(step) => return End::Step(step),
                Fail(check) => return End::Failed(check),
                Block | Finish => return End::Over,
                Jump(to) => self.at = to as usize,
                BranchEqual(to, a, b, on) => {
                    self.branch(equal(self.get(a), self.get(b)), [a, b], to, on)
                }
                BranchUnsignedLess(to, a, b, on) => {
                    self.branch(less(self.get(a), self.get(b)), [a, b], to, on)
                }
                BranchSignedLess(to, a, b, on, spare) => {
                    let outcomes = self.signed_less(a, b, spare);
                    self.branch(outcomes, [a, b], to, on);
                }
                Equal(t, a, b) => self.test(equal(self.get(a), self.get(b)), [a, b], t),
                UnsignedLess(t, a, b) => self.test(less(self.get(a), self.get(b)), [a, b], t),
                SignedLess(t, a, b, spare) => {
                    let outcomes = self.signed_less(a, b, spare);
                    self.test(outcomes, [a, b], t);
                }
                Select(t, condition, then, otherwise) => {
                    self.split(condition, 0);
                    self.set(
                        t,
                        self.get(if self.get(condition).low == 0 { otherwise } else { then }),
                    );
                }
                Copy(t, a) => self.set(t, self.get(a)),
                Read(t, memory, _) => self.set(t, self.get(self.memory(memory))),
                Store(memory, _, value) => {
                    let memory = self.memory(memory);
                    self.set(memory, self.get(memory).hull(self.get(value)));
                }
                Fill(memory, value) => self.set(self.memory(memory), self.get(value)),
                CopyMemory(t, memory) => self.set(self.memory(t), self.get(self.memory(memory))),
                HavocMemory(memory, _, spare) => {
                    self.set(self.memory(memory), Interval::all(spare))
                }
                Havoc(t, _, width) => self.forget(t, width.into()),
                Slow(_) => self.slow(operation),
                _ => self.arithmetic(operation),
            }
        }
    }

    fn arithmetic(&mut self, operation: Operation) {
        use Operation::*;
        match operation {
            And(t, a, b) | Or(t, a, b) | Xor(t, a, b) => {
                let (a, b) = (self.get(a), self.get(b));
                let ones = u64::MAX.checked_shr((a.high | b.high).leading_zeros()).unwrap_or(0);
                let (exact, high) = match operation {
                    And(..) => (a.low & b.low, a.high.min(b.high)),
                    Or(..) => (a.low | b.low, ones),
                    _ => (a.low ^ b.low, ones),
                };
                let is_exact = a.is_single() && b.is_single();
                self.set(t, if is_exact { Interval::of(exact) } else { Interval { low: 0, high } });
            }
            Add(t, a, b, spare) | Subtract(t, a, b, spare) | Multiply(t, a, b, spare) => {
                let [x, y] = [a, b].map(|operand| self.get(operand).nearest_zero(spare));
                let ends = match operation {
                    Add(..) => Some([x[0] + y[0], x[1] + y[1]]),
                    Subtract(..) => Some([x[0] - y[1], x[1] - y[0]]),
                    _ => corners(x, y, i128::checked_mul),
                };
                self.wrap(t, ends, spare);
            }
            AddOverflows(t, a, b, spare) | SubtractOverflows(t, a, b, spare) => {
                let [x, y] = [a, b].map(|operand| self.signed(operand, spare));
                let [low, high] = match operation {
                    AddOverflows(..) => [x[0] + y[0], x[1] + y[1]],
                    _ => [x[0] - y[1], x[1] - y[0]],
                };
                let [least, most] = [i64::MIN, i64::MAX].map(|end| i128::from(end >> spare));
                let (must, may) = (low > most || high < least, high > most || low < least);
                self.set(t, Interval { low: must.into(), high: may.into() });
            }
            UnsignedDivide(t, a, b) | UnsignedRemainder(t, a, b) => {
                let (Interval { low, high }, divisor) = (self.get(a), self.get(b).low);
                let is_quotient = matches!(operation, UnsignedDivide(..));
                self.wrap(t, divide([low.into(), high.into()], divisor.into(), is_quotient), 0);
            }
            SignedDivide(t, a, b, spare) | SignedRemainder(t, a, b, spare) => {
                let [x, divisor] = [a, b].map(|operand| self.signed(operand, spare));
                self.wrap(t, divide(x, divisor[0], matches!(operation, SignedDivide(..))), spare);
            }
            Shift { target, value, left, right, is_signed, spare } => {
                // The bits that are shifted out must be the same throughout, and so must the sign.
                if is_signed {
                    self.split(value, i64::MAX as u64 >> left);
                }
                let Interval { low, high } = self.get(value);
                let same = u32::from(left) + u32::from(is_signed);
                let shift = |value: u64| match is_signed {
                    true => i128::from((value << left) as i64 >> right),
                    false => i128::from(value << left >> right),
                };
                let is_monotone = (low ^ high).leading_zeros() >= same;
                self.wrap(target, is_monotone.then(|| [shift(low), shift(high)]), spare);
            }
            _ => unreachable!("{operation:?} is not arithmetic"),
        }
    }

    fn slow(&mut self, operation: Operation) {
        let (code, Operation::Slow(index)) = (self.code, operation) else { return };
        let (slow, (read, written)) = (&code.slow[index as usize], code.registers(operation));
        if !read.into_iter().flatten().all(|operand| self.get(operand).is_single()) {
            return self.forget(slow.target.0, slow.target.1);
        }
        read.into_iter()
            .flatten()
            .for_each(|operand| self.scratch[operand as usize] = self.get(operand).low);
        slow.run(&mut self.scratch);
        written
            .into_iter()
            .flatten()
            .for_each(|target| self.set(target, Interval::of(self.scratch[target as usize])));
    }

    fn forget(&mut self, target: Register, width: u32) {
        self.set(target, Interval::all(64u32.saturating_sub(width) as Spare));
        if width > 64 {
            self.set(target + 1, Interval::all((128 - width) as Spare));
        }
    }

    /// Sets `target` to the integers between `ends`, wrapped; to anything if those are not known.
    fn wrap(&mut self, target: Register, ends: Option<[i128; 2]>, spare: Spare) {
        let all = Interval::all(spare);
        let is_narrow = |&[low, high]: &[i128; 2]| high.abs_diff(low) < all.high.into();
        let Some(ends) = ends.filter(is_narrow) else { return self.set(target, all) };
        let [low, high] = ends.map(|end| end as u64 & all.high);
        if low > high {
            self.fork(self.at, [Some((target, Interval { low, ..all })), None, None]);
        }
        self.set(target, Interval { low: if low > high { 0 } else { low }, high });
    }

    /// The ends of `register` as signed numbers, on a path where it has one sign.
    fn signed(&mut self, register: Register, spare: Spare) -> [i128; 2] {
        self.split(register, i64::MAX as u64 >> spare);
        self.get(register).nearest_zero(spare)
    }

    fn signed_less(&mut self, a: Register, b: Register, spare: Spare) -> [Narrowed; 2] {
        // Splitting two unknown values by sign would only multiply the paths.
        if [a, b].iter().all(|&operand| self.get(operand) == Interval::all(spare)) {
            return [Some([self.get(a), self.get(b)]); 2];
        }
        let [x, y] = [a, b].map(|operand| self.signed(operand, spare)[0] < 0);
        let operands = Some([self.get(a), self.get(b)]);
        match x == y {
            true => less(self.get(a), self.get(b)),
            false => [operands.filter(|_| y), operands.filter(|_| x)],
        }
    }

    /// Leaves the values of `register` above `last` to a path that runs this operation again.
    fn split(&mut self, register: Register, last: u64) {
        let Interval { low, high } = self.get(register);
        if (low..high).contains(&last) {
            self.fork(
                self.at - 1,
                [Some((register, Interval { low: last + 1, high })), None, None],
            );
            self.set(register, Interval { low, high: last });
        }
    }

    #[inline]
    fn branch(&mut self, outcomes: [Narrowed; 2], operands: [Register; 2], to: u32, on: bool) {
        let next = self.at;
        self.choose(outcomes, operands, |holds| {
            (if holds == on { to as usize } else { next }, None)
        });
    }

    fn test(&mut self, outcomes: [Narrowed; 2], operands: [Register; 2], target: Register) {
        let next = self.at;
        self.choose(outcomes, operands, |holds| (next, Some((target, Interval::of(holds.into())))));
    }

    /// `effect` says where each outcome leads, and what it sets.
    #[inline]
    fn choose(
        &mut self,
        outcomes: [Narrowed; 2],
        [a, b]: [Register; 2],
        effect: impl Fn(bool) -> (usize, Option<(Register, Interval)>),
    ) {
        let (at, result) = effect(outcomes[1].is_some());
        if let [Some([x, y]), Some(holding)] = outcomes {
            // A register that is compared with itself cannot be narrowed two ways.
            let narrow = |register, interval| (a != b).then_some((register, interval));
            let (other, other_result) = effect(false);
            self.fork(other, [narrow(a, x), narrow(b, y), other_result]);
            self.take(Fork {
                trail: 0,
                at,
                settings: [narrow(a, holding[0]), narrow(b, holding[1]), result],
            });
        } else {
            self.take(Fork { trail: 0, at, settings: [result, None, None] });
        }
    }

    fn fork(&mut self, at: usize, settings: [Option<(Register, Interval)>; 3]) {
        self.forks.push(Fork { trail: self.trail.len(), at, settings });
    }

    #[inline]
    fn take(&mut self, fork: Fork) {
        self.at = fork.at;
        fork.settings.into_iter().flatten().for_each(|(register, value)| self.set(register, value));
    }

    fn set(&mut self, register: Register, interval: Interval) {
        self.trail
            .push((register, std::mem::replace(&mut self.registers[register as usize], interval)));
    }

    fn undo(&mut self, length: usize) {
        for (register, old) in self.trail.drain(length..).rev() {
            self.registers[register as usize] = old;
        }
    }
}

/// The operands where they differ, and where they are equal.
#[inline]
fn equal(a: Interval, b: Interval) -> [Narrowed; 2] {
    let without = |own: Interval, other: Interval| match other.is_single() {
        true if own == other => None,
        true if own.low == other.low => Some(Interval { low: own.low + 1, ..own }),
        true if own.high == other.low => Some(Interval { high: own.high - 1, ..own }),
        _ => Some(own),
    };
    let common = Interval { low: a.low.max(b.low), high: a.high.min(b.high) };
    [
        without(a, b).zip(without(b, a)).map(Into::into),
        (common.low <= common.high).then_some([common; 2]),
    ]
}

/// The operands where the first is not less, and where it is.
#[inline]
fn less(a: Interval, b: Interval) -> [Narrowed; 2] {
    let at_least =
        || [Interval { low: a.low.max(b.low), ..a }, Interval { high: b.high.min(a.high), ..b }];
    let below = || {
        [
            Interval { high: a.high.min(b.high - 1), ..a },
            Interval { low: b.low.max(a.low + 1), ..b },
        ]
    };
    [(a.high >= b.low).then(at_least), (a.low < b.high).then(below)]
}

fn corners(x: [i128; 2], y: [i128; 2], apply: fn(i128, i128) -> Option<i128>) -> Option<[i128; 2]> {
    let [a, b, c, d] =
        [apply(x[0], y[0])?, apply(x[0], y[1])?, apply(x[1], y[0])?, apply(x[1], y[1])?];
    Some([a.min(b).min(c).min(d), a.max(b).max(c).max(d)])
}

/// The quotients or remainders of numbers of one sign.
fn divide(x: [i128; 2], divisor: i128, is_quotient: bool) -> Option<[i128; 2]> {
    let quotients = corners(x, [divisor; 2], i128::checked_div)?;
    Some(match is_quotient {
        true => quotients,
        false if quotients[0] == quotients[1] => x.map(|end| end % divisor),
        false if x[0] < 0 => [1 - divisor.abs(), 0],
        false => [0, divisor.abs() - 1],
    })
}

impl Interval {
    fn of(value: u64) -> Self {
        Self { low: value, high: value }
    }

    fn all(spare: Spare) -> Self {
        Self { low: 0, high: u64::MAX >> spare }
    }

    fn is_single(self) -> bool {
        self.low == self.high
    }

    pub(super) fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The ends as integers, negative if all values have the sign bit.
    fn nearest_zero(self, spare: Spare) -> [i128; 2] {
        let offset = if self.low > i64::MAX as u64 >> spare { 1 << (64 - spare) } else { 0 };
        [self.low, self.high].map(|end| i128::from(end) - offset)
    }
}
