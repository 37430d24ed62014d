//! Dynamic taint analysis, which finds the class of inputs that one run stands for.
//!
//! Each input is a range, of which the machine runs the lowest value. Where a run's way depends on an
//! input, the range is cut down until all of it goes that way. What is cut off is another class.

use crate::machine::{Code, Operation, Register, Source, Values};
use ir_specs::origin::{InputId, Origins};
use ir_specs::run::Choices;
use ir_specs::term::Node;
use ir_specs::value::Value;
use ir_specs::word::Operator::{ShiftLeft, UnsignedShiftRight};
use ir_specs::word::Word;
use rustc_hash::FxHashMap;

/// The most bits of input that one run may have to try value by value.
const MOST_BITS: u32 = 28;
/// The most classes that one run may leave for later.
const MOST_CUTS: usize = 200;
/// An operation on the high bits of an input cuts it, if into no more than about so many parts.
const FEW_BLOCKS: u64 = 4;

/// How a word depends on the inputs.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Clean,
    /// It rises by one with each value of this input, and does not wrap.
    Follows(u32),
    /// These bits of it depend in some way on the parts of this one of `mixtures`.
    Mixed(u32, u64),
}

/// An operand of a mixture.
#[derive(Clone, Copy)]
struct Part {
    mark: Mark,
    /// Those of its bits that matter, and have not been fixed yet.
    bits: u64,
    /// How far to the left each bit moves, if it affects no other.
    shift: Option<i32>,
}

/// An input, the number of its use, and the element if it is an array.
type Origin = (InputId, u32, Option<u32>);

pub(super) struct Taint<'a> {
    code: &'a Code,
    origins: &'a Origins,
    /// For each input in the order of use. A class may list some in advance.
    ranges: Vec<Values>,
    taken: Vec<Origin>,
    uses: FxHashMap<InputId, u32>,
    /// The place in `taken` of each element that has been read.
    elements: FxHashMap<Origin, u32>,
    words: Vec<Mark>,
    /// By memory and index. Any other is clean.
    cells: FxHashMap<(Register, u32), Mark>,
    mixtures: Vec<[Part; 2]>,
    /// The register that the present operation writes.
    target: Register,
    classes: Vec<Vec<Values>>,
    cuts: usize,
    bits: u32,
}

impl<'a> Taint<'a> {
    pub(super) fn new(code: &'a Code, origins: &'a Origins) -> Self {
        let (ranges, taken, uses, elements, cells, mixtures) = Default::default();
        let (words, classes) = (vec![Mark::Clean; code.initial_words.len()], vec![Vec::new()]);
        Self {
            code,
            origins,
            ranges,
            taken,
            uses,
            elements,
            words,
            cells,
            mixtures,
            target: 0,
            classes,
            cuts: 0,
            bits: 0,
        }
    }

    /// Says whether there is one.
    pub(super) fn start_next_class(&mut self) -> bool {
        self.taken.clear();
        self.uses.clear();
        self.elements.clear();
        self.words.fill(Mark::Clean);
        self.cells.clear();
        self.mixtures.clear();
        (self.cuts, self.bits) = (0, 0);
        self.classes.pop().map(|class| self.ranges = class).is_some()
    }

    pub(super) fn has_too_many_classes(&self) -> bool {
        self.bits > MOST_BITS || self.cuts > MOST_CUTS
    }

    /// How many inputs the class says something about.
    pub(super) fn deciding_inputs(&self) -> usize {
        let is_whole = |(range, origin): &(&Values, &Origin)| **range == self.all_values(origin.0);
        self.ranges.iter().zip(&self.taken).filter(|input| !is_whole(input)).count()
    }

    fn all_values(&self, input: InputId) -> Values {
        Values { low: 0, high: low_bits(self.origins.inputs[input].ty.scalar.width()) }
    }

    /// Of the run so far.
    pub(super) fn choices(&self) -> Choices {
        let mut choices = Choices::default();
        for (&(input, uses, element), range) in self.taken.iter().zip(&self.ranges) {
            let (ty, values) =
                (&self.origins.inputs[input].ty, choices.0.entry(input).or_default());
            values.resize(values.len().max(uses as usize + 1), Value::zero(ty.sort()));
            values[uses as usize]
                .set_element(element.unwrap_or(0), Word::new(ty.scalar.width(), range.low.into()));
        }
        choices
    }

    /// The place of a new input.
    fn take(&mut self, origin: Origin) -> u32 {
        let width = self.origins.inputs[origin.0].ty.scalar.width();
        if self.taken.len() == self.ranges.len() {
            self.ranges.push(self.all_values(origin.0));
        }
        self.bits += if width > 64 { MOST_BITS + 1 } else { 0 };
        self.taken.push(origin);
        self.taken.len() as u32 - 1
    }

    /// Gives the target the input at `place`.
    fn give(&mut self, place: u32) -> u128 {
        self.words[self.target as usize] = Mark::Follows(place);
        self.ranges[place as usize].low.into()
    }

    #[inline]
    fn mark(&self, register: Register) -> Mark {
        match self.words[register as usize] {
            Mark::Follows(place) if self.ranges[place as usize].is_single() => Mark::Clean,
            mark => mark,
        }
    }

    /// Leaves to another class the values of an input that lie more than `room` above its lowest.
    fn cut(&mut self, place: u32, room: u64) {
        let range = self.ranges[place as usize];
        if let Some([lower, upper]) = range.split_after(range.low.saturating_add(room)) {
            let mut rest = self.ranges.clone();
            (self.ranges[place as usize], rest[place as usize]) = (lower, upper);
            self.classes.push(rest);
            self.cuts += 1;
        }
    }

    /// Cuts each input that `mark` depends on down to one value.
    fn fix(&mut self, mark: Mark) {
        let mut pending = if mark == Mark::Clean { Vec::new() } else { vec![(mark, u64::MAX)] };
        while let Some((mark, wanted)) = pending.pop() {
            match mark {
                Mark::Clean => {}
                Mark::Follows(place) => {
                    let Values { low, high } = self.ranges[place as usize];
                    self.bits += u64::BITS - (high - low).leading_zeros();
                    self.cut(place, 0);
                }
                Mark::Mixed(at, open) => {
                    for part in self.mixtures[at as usize].iter_mut().filter(|_| wanted & open != 0)
                    {
                        let own = part.bits
                            & part.shift.map_or(u64::MAX, |by| shifted(wanted & open, -by));
                        part.bits &= !own;
                        pending.extend((own != 0).then_some((part.mark, own)));
                    }
                }
            }
        }
    }

    /// Of a word whose `bits` are computed from all of two others.
    fn mix(&mut self, a: Mark, b: Mark, bits: u64) -> Mark {
        self.mixture([a, b].map(|mark| Part { mark, bits: u64::MAX, shift: None }), bits)
    }

    /// Of a word made of some bits of two others, each moved to the left by `shift`.
    fn place(&mut self, parts: [(Register, u64); 2], shift: i32) -> Mark {
        let open = shifted(parts[0].1 | parts[1].1, shift);
        self.mixture(
            parts.map(|(own, bits)| Part { mark: self.mark(own), bits, shift: Some(shift) }),
            open,
        )
    }

    fn mixture(&mut self, parts: [Part; 2], open: u64) -> Mark {
        if open == 0 || parts.iter().all(|part| part.mark == Mark::Clean) {
            return Mark::Clean;
        }
        self.mixtures.push(parts);
        Mark::Mixed(self.mixtures.len() as u32 - 1, open)
    }

    /// The bits that may differ within the class, of a register that holds `word`.
    fn open_bits(&self, register: Register, word: u64) -> u64 {
        match self.mark(register) {
            Mark::Clean => 0,
            Mark::Mixed(_, bits) => bits,
            Mark::Follows(place) => {
                let Values { low, high } = self.ranges[place as usize];
                low_bits(u64::BITS - (word ^ word.saturating_add(high - low)).leading_zeros())
            }
        }
    }

    /// Of the result of a comparison. `keys` are the two words, in an order without a sign up to `most`.
    fn compare(
        &mut self,
        registers: [Register; 2],
        [a, b]: [u64; 2],
        most: u64,
        is_less: bool,
    ) -> Mark {
        let (place, own, other, may_meet) = match registers.map(|register| self.mark(register)) {
            [Mark::Follows(place), Mark::Clean] => (place, a, b, false),
            [Mark::Clean, Mark::Follows(place)] => (place, b, a, is_less),
            [a, b] => return self.mix(a, b, 1),
        };
        let room = match other.checked_sub(own) {
            Some(distance) if may_meet || distance == 0 && !is_less => distance,
            Some(distance @ 1..) => distance - 1,
            _ => most - own,
        };
        self.cut(place, room);
        Mark::Clean
    }

    /// Of a word that rises with `register` for `room` values.
    fn follow(&mut self, register: Register, room: u64) -> Mark {
        if let Mark::Follows(place) = self.mark(register) {
            self.cut(place, room);
        }
        self.mark(register)
    }

    fn follows(&self, register: Register) -> bool {
        matches!(self.mark(register), Mark::Follows(_))
    }

    /// Whether `register` follows an input, and has few values above its `low` bits.
    fn has_few_blocks(&self, register: Register, low: u32) -> bool {
        let Mark::Follows(place) = self.mark(register) else { return false };
        let range = self.ranges[place as usize];
        (range.high - range.low).unbounded_shr(low) < FEW_BLOCKS
    }

    /// Gives all of a memory the marks of another, or none.
    fn replace_cells(&mut self, memory: Register, source: Option<Register>) {
        let copies = self.cells.iter().filter(|((own, _), _)| Some(*own) == source);
        let copies = Vec::from_iter(copies.map(|(&(_, index), &mark)| ((memory, index), mark)));
        self.cells.retain(|&(own, _), _| own != memory);
        self.cells.extend(copies);
    }

    /// Marks what `operation` writes.
    fn propagate(&mut self, operation: Operation, words: &[u64]) {
        use Operation::*;
        let get = |register: Register| words[register as usize];
        let test = |this: &mut Self, a, b, signed: Option<u8>, is_less| {
            let most = u64::MAX >> signed.unwrap_or(0);
            let sign = signed.map_or(0, |_| most / 2 + 1);
            this.compare([a, b], [get(a) ^ sign, get(b) ^ sign], most, is_less)
        };
        let mark = match operation {
            Havoc(target, ..) => return self.target = target,
            Copy(target, source) => return self.words[target as usize] = self.mark(source),
            BranchEqual(_, a, b, _) | Equal(_, a, b) => test(self, a, b, None, false),
            BranchUnsignedLess(_, a, b, _) | UnsignedLess(_, a, b) => test(self, a, b, None, true),
            BranchSignedLess(_, a, b, _, spare) | SignedLess(_, a, b, spare) => {
                test(self, a, b, Some(spare), true)
            }
            Select(_, condition, then, otherwise) if self.mark(condition) == Mark::Clean => {
                self.mark(if get(condition) != 0 { then } else { otherwise })
            }
            Add(_, a, b, spare) | Add(_, b, a, spare)
                if self.follows(a) && self.mark(b) == Mark::Clean =>
            {
                self.follow(a, !get(a).wrapping_add(get(b)) & u64::MAX >> spare)
            }
            Subtract(_, a, b, spare) if self.follows(a) && self.mark(b) == Mark::Clean => {
                self.follow(a, !get(a).wrapping_sub(get(b)) & u64::MAX >> spare)
            }
            // An extension, or the low bits. It rises for as long as no bit changes that is dropped or copied.
            Shift { value, left, right, is_signed, spare, .. }
                if left == right
                    && let kept = 64 - u32::from(spare.max(left + u8::from(is_signed)))
                    && self.has_few_blocks(value, kept) =>
            {
                self.follow(value, !get(value) & low_bits(kept))
            }
            Shift { value, left: 0, right, .. } if self.has_few_blocks(value, right.into()) => {
                self.follow(value, !get(value) & low_bits(right.into()));
                Mark::Clean
            }
            And(_, a, b)
            | And(_, b, a)
            | Or(_, a, b)
            | Or(_, b, a)
            | Xor(_, a, b)
            | Xor(_, b, a)
                if self.mark(b) == Mark::Clean
                    && let changed =
                        if matches!(operation, And(..)) { !get(b) } else { get(b) }
                    && self.has_few_blocks(a, changed.trailing_zeros()) =>
            {
                self.follow(a, !get(a) & low_bits(changed.trailing_zeros()))
            }
            // A word that is overwritten part by part becomes clean.
            And(_, a, b) | Or(_, a, b) => {
                let [first, second] = [a, b].map(|side| self.open_bits(side, get(side)));
                let passes =
                    |side| if matches!(operation, And(..)) { get(side) } else { !get(side) };
                self.place(
                    [(a, first & (second | passes(b))), (b, second & (first | passes(a)))],
                    0,
                )
            }
            Shift { value, left, right, is_signed, spare, .. }
                if let open = self.open_bits(value, get(value)) << left
                    && !(is_signed && open >> 63 == 1) =>
            {
                let kept = (open >> right & u64::MAX >> spare) << right >> left;
                self.place([(value, kept), (value, 0)], i32::from(left) - i32::from(right))
            }
            Slow(index)
                if let slow = &self.code.slow[index as usize]
                    && let Node::Binary(operator @ (ShiftLeft | UnsignedShiftRight), ..) =
                        slow.node
                    && let [(value, ..=64), (count, _)] = slow.operands[..]
                    && self.mark(count) == Mark::Clean =>
            {
                let (open, count) = (self.open_bits(value, get(value)), get(count).min(64) as i32);
                self.place(
                    [(value, open), (value, 0)],
                    if operator == ShiftLeft { count } else { -count },
                )
            }
            Read(target, memory, index) => {
                self.fix(self.mark(index));
                self.target = target;
                self.cells.get(&(memory, get(index) as u32)).copied().unwrap_or(Mark::Clean)
            }
            Store(memory, index, value) => {
                self.fix(self.mark(index));
                match self.mark(value) {
                    Mark::Clean => self.cells.remove(&(memory, get(index) as u32)),
                    mark => self.cells.insert((memory, get(index) as u32), mark),
                };
                return;
            }
            Fill(memory, value) => {
                self.fix(self.mark(value));
                return self.replace_cells(memory, None);
            }
            CopyMemory(memory, source) => return self.replace_cells(memory, Some(source)),
            HavocMemory(memory, ..) => return self.replace_cells(memory, None),
            _ => {
                let read = self.code.registers(operation).0.into_iter().flatten();
                read.fold(Mark::Clean, |all, register| self.mix(all, self.mark(register), u64::MAX))
            }
        };
        if let BranchEqual(..) | BranchUnsignedLess(..) | BranchSignedLess(..) = operation {
            self.fix(mark);
        }
        for register in self.code.registers(operation).1.into_iter().flatten() {
            self.words[register as usize] = mark;
        }
    }
}

impl Source for Taint<'_> {
    fn word(&mut self, input: InputId) -> u128 {
        let uses = self.array(input);
        let place = self.take((input, uses, None));
        self.give(place)
    }

    fn array(&mut self, input: InputId) -> u32 {
        let uses = self.uses.entry(input).or_default();
        std::mem::replace(uses, *uses + 1)
    }

    fn element(&mut self, input: InputId, array: u32, index: u32) -> u128 {
        let origin = (input, array, Some(index));
        let place = self.elements.get(&origin).copied().unwrap_or_else(|| self.take(origin));
        self.elements.insert(origin, place);
        self.give(place)
    }

    #[inline(always)]
    fn observe(&mut self, operation: Operation, words: &[u64]) {
        use Operation::*;
        let (read, written) = self.code.registers(operation);
        let is_clean = |own: &Option<Register>| own.is_none_or(|own| self.mark(own) == Mark::Clean);
        let uses_memory = matches!(
            operation,
            Havoc(..) | Read(..) | Store(..) | Fill(..) | CopyMemory(..) | HavocMemory(..)
        );
        if uses_memory || !read.iter().all(is_clean) {
            return self.propagate(operation, words);
        }
        written.into_iter().flatten().for_each(|own| self.words[own as usize] = Mark::Clean);
    }
}

fn low_bits(count: u32) -> u64 {
    !u64::MAX.unbounded_shl(count)
}

/// To the left, or to the right if `by` is negative.
fn shifted(bits: u64, by: i32) -> u64 {
    if by < 0 {
        bits.unbounded_shr(by.unsigned_abs())
    } else {
        bits.unbounded_shl(by.unsigned_abs())
    }
}
