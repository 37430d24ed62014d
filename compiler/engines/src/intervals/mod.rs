//! Abstract interpretation with intervals, keeping apart the states that the program tells apart.
//!
//! The constants that a variable is compared with or set to cut its values into classes. Where a
//! step starts there is one box of intervals for each combination of classes, and every path through
//! the step is followed by itself. That is exact for flags and modes, and needs no solver for the
//! arithmetic between them. It can only prove.

mod paths;

use super::machine::{self, Code, Operation, Register, boxes};
use super::{Answer, GaveUp, Task};
use indexmap::IndexMap;
use paths::{End, Interval, Paths};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxBuildHasher;
use std::collections::VecDeque;

/// How often a box grows before its moving ends jump to those of their classes.
const GROWTHS: u32 = 60;
/// In all boxes together.
const MOST_INTERVALS: usize = 12_000_000;

struct Region {
    /// Of the live words and then the live memories.
    intervals: Vec<Interval>,
    growths: u32,
    is_queued: bool,
}

/// The first value of each class but the lowest. Registers that are copied into each other share them.
struct Classes {
    groups: Vec<Register>,
    cuts: Vec<Vec<u64>>,
}

pub(super) fn run(task: &mut Task) -> Result<Answer, GaveUp> {
    let (program, code) = machine::load(task)?;
    let (classes, mut paths) = (Classes::new(&code), Paths::new(&code));
    let live: Vec<Vec<Register>> = (code.starts.iter())
        .map(|start| {
            let memories = start.memories.iter().map(|&memory| paths.memory(memory));
            start.words.iter().copied().chain(memories).collect()
        })
        .collect();
    let mut regions = IndexMap::<Box<[u32]>, Region, FxBuildHasher>::default();
    let (mut queue, mut key) = (VecDeque::new(), Vec::new());
    let (mut size, mut followed, mut end) = (0, 0u64, End::Step(0));
    loop {
        task.checkpoint()?;
        match end {
            End::Failed(check) if task.goal.includes(&program.origins, check) => {
                return Err(GaveUp::Exhausted);
            }
            End::Failed(_) | End::Over => {}
            End::Step(step) => {
                let (registers, words) = (&live[step as usize], &code.starts[step as usize].words);
                key.clear();
                key.push(step);
                for &word in words {
                    let Interval { low, high } = paths.get(word);
                    key.extend([low, high].map(|value| classes.of(word, value) as u32));
                }
                let reached = registers.iter().map(|&register| paths.get(register));
                match regions.get_full_mut(&key[..]) {
                    Some((index, _, region)) => {
                        if region.include(reached, registers, &classes)
                            && !std::mem::replace(&mut region.is_queued, true)
                        {
                            queue.push_back(index);
                        }
                    }
                    None => {
                        size += registers.len() + 8;
                        queue.push_back(regions.len());
                        regions.insert(
                            key[..].into(),
                            Region { intervals: reached.collect(), growths: 0, is_queued: true },
                        );
                    }
                }
            }
        }
        followed += 1;
        if followed >= 1 << 17 && followed.is_power_of_two() {
            task.turn.reweigh(0.7);
        }
        if size > MOST_INTERVALS || followed > 1 << 28 {
            return Err(GaveUp::Exhausted);
        }
        if !paths.backtrack() {
            let Some(index) = queue.pop_front() else {
                let found = regions.iter().map(|(key, region)| {
                    (
                        key[0] as usize,
                        region.intervals.iter().map(|each| each.low..=each.high).collect(),
                    )
                });
                return Ok(Answer::Proof(boxes::proof(task, &program, &code, found)));
            };
            let (key, region) = regions.get_index_mut(index).expect("regions are never removed");
            region.is_queued = false;
            let step = key[0] as usize;
            paths.begin(
                code.starts[step].at,
                live[step].iter().copied().zip(region.intervals.iter().copied()),
            );
        }
        end = paths.follow();
    }
}

impl Region {
    /// Says whether it grew.
    fn include(
        &mut self,
        reached: impl Iterator<Item = Interval>,
        registers: &[Register],
        classes: &Classes,
    ) -> bool {
        let mut has_grown = false;
        for ((own, reached), &register) in self.intervals.iter_mut().zip(reached).zip(registers) {
            let mut hull = own.hull(reached);
            if hull != *own && self.growths >= GROWTHS {
                let widest = classes.widen(register, hull);
                hull.low = if hull.low < own.low { widest.low } else { hull.low };
                hull.high = if hull.high > own.high { widest.high } else { hull.high };
            }
            has_grown |= std::mem::replace(own, hull) != hull;
        }
        self.growths += u32::from(has_grown);
        has_grown
    }
}

impl Classes {
    fn new(code: &Code) -> Self {
        use Operation::*;
        let count = code.initial_words.len();
        let mut constants: Vec<Option<u64>> =
            code.initial_words.iter().copied().map(Some).collect();
        for &operation in &code.operations {
            code.registers(operation)
                .1
                .into_iter()
                .flatten()
                .for_each(|target| constants[target as usize] = None);
        }
        let (mut groups, mut found) = (UnionFind::new(count + code.memories), Vec::new());
        // Where one is a constant, the other gets a cut at each of these offsets from it.
        let mut relate = |a: Register, b: Register, offsets: &[u64], is_copy: bool| match constants
            [b as usize]
        {
            Some(constant) => {
                found.extend(offsets.iter().map(|&offset| (a, constant.saturating_add(offset))))
            }
            None if is_copy => _ = groups.union(a, b),
            None => {}
        };
        let mut signs = Vec::new();
        for &operation in &code.operations {
            match operation {
                Copy(target, source) => relate(target, source, &[0, 1], true),
                Select(target, _, a, b) => {
                    [a, b].into_iter().for_each(|arm| relate(target, arm, &[0, 1], true))
                }
                BranchEqual(_, a, b, _) | Equal(_, a, b) => {
                    relate(a, b, &[0, 1], false);
                    relate(b, a, &[0, 1], false);
                }
                BranchUnsignedLess(_, a, b, _)
                | UnsignedLess(_, a, b)
                | BranchSignedLess(_, a, b, ..)
                | SignedLess(_, a, b, _) => {
                    relate(a, b, &[0], false);
                    relate(b, a, &[1], false);
                }
                _ => {}
            }
            if let BranchSignedLess(_, a, b, _, spare) | SignedLess(_, a, b, spare) = operation {
                signs.extend([a, b].map(|operand| (operand, 1 << (63 - spare))));
            }
        }
        let (groups, mut cuts) = (groups.into_labeling(), vec![Vec::new(); count + code.memories]);
        found
            .into_iter()
            .chain(signs)
            .for_each(|(register, cut)| cuts[groups[register as usize] as usize].push(cut));
        for cuts in &mut cuts {
            cuts.sort_unstable();
            cuts.dedup();
        }
        Self { groups, cuts }
    }

    fn cuts(&self, register: Register) -> &[u64] {
        &self.cuts[self.groups[register as usize] as usize]
    }

    fn of(&self, register: Register, value: u64) -> usize {
        self.cuts(register).partition_point(|&cut| cut <= value)
    }

    /// All of the classes that `interval` touches.
    fn widen(&self, register: Register, Interval { low, high }: Interval) -> Interval {
        let cuts = self.cuts(register);
        let low = self.of(register, low).checked_sub(1).map_or(0, |class| cuts[class]);
        // A register's width is not known here, so the top class grows by a bit at a time.
        let all_ones = u64::MAX.checked_shr(high.leading_zeros()).unwrap_or(0);
        Interval { low, high: cuts.get(self.of(register, high)).map_or(all_ones, |&cut| cut - 1) }
    }
}
