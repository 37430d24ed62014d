//! Explicit-state search, breadth first. It is exact, so it both proves and refutes.
//!
//! A state holds the live variables where a step starts. An input is not enumerated: it stays a
//! range of values for as long as it is only copied and compared, and [`ranges`] splits the range
//! where the run would tell its values apart.

mod ranges;

use super::machine::{self, Code, Machine, Operation, boxes};
use super::{Answer, GaveUp, Task};
use indexmap::IndexSet;
use ir_specs::origin::{Event, InputId, Origins};
use ir_specs::run::{Choices, Outcome};
use ir_specs::word::Word;
use ranges::{Range, Ranges};
use rustc_hash::FxBuildHasher;
use std::sync::atomic::Ordering;

/// What the states may take together, and what the table adds to each.
const MOST_BYTES: usize = 700 << 20;
const OVERHEAD: usize = 56;
const LARGEST_STATE: usize = 2_000;

/// The step, each live word as a value or the number of a range, and the live memories, in
/// numbers of varying length.
type State = Box<[u8]>;

struct Explorer<'a> {
    task: &'a Task,
    code: &'a Code,
    machine: Machine<'a>,
    ranges: Ranges<'a>,
    /// The state after the last step, and for each of its ranges the number that it had before.
    next: Vec<u8>,
    survivors: Vec<usize>,
    numbers: Vec<u64>,
}

pub(super) fn run(task: &mut Task) -> Result<Answer, GaveUp> {
    let (program, code) = machine::load(task)?;
    let (task, origins) = (&*task, &*program.origins);
    let (machine, ranges) = (Machine::new(&code), Ranges::new(&code));
    let mut explorer = Explorer {
        task,
        code: &code,
        machine,
        ranges,
        next: vec![],
        survivors: vec![],
        numbers: vec![],
    };
    explorer.save();
    let mut states = IndexSet::<State, FxBuildHasher>::from_iter([explorer.next[..].into()]);
    let (mut parents, mut bytes) = (vec![0], 0);
    let (mut current, mut level_end, mut depth) = (0, 1, 0u64);
    while let Some(state) = states.get_index(current).cloned() {
        let reaches_goal = explorer.expand(&state, |explorer, outcome| {
            if outcome == Outcome::OutOfFuel && !states.contains(&explorer.next[..]) {
                states.insert(explorer.next[..].into());
                parents.push(current as u32);
                bytes += explorer.next.len() + OVERHEAD;
            }
            if outcome == Outcome::Finished {
                task.context.has_live_run.store(true, Ordering::Relaxed);
            }
            match outcome {
                _ if bytes > MOST_BYTES || explorer.next.len() > LARGEST_STATE => {
                    Err(GaveUp::Exhausted)
                }
                Outcome::Failed(check) if task.goal.includes(origins, check) => {
                    match origins.checks[check].event {
                        Event::Limit(limit) if !task.context.fixed.contains(&limit) => {
                            Err(GaveUp::Exhausted)
                        }
                        _ => Ok(true),
                    }
                }
                _ => Ok(false),
            }
        })?;
        if reaches_goal {
            let ancestors =
                std::iter::successors(Some(current), |&at| (at > 0).then(|| parents[at] as usize));
            let mut path: Vec<&State> = ancestors.map(|at| &states[at]).collect();
            path.reverse();
            return Ok(Answer::Run(explorer.choices(origins, &path)?));
        }
        current += 1;
        if current == level_end {
            (level_end, depth) = (states.len(), depth + 1);
            task.searched(depth);
            // A deep search is counting, which other engines do better.
            if [300, 3_000, 30_000].contains(&depth) {
                task.turn.reweigh(0.5);
            }
        }
    }
    let found = states.iter().map(|state| explorer.bounds(state));
    Ok(Answer::Proof(boxes::proof(task, &program, &code, found)))
}

impl Explorer<'_> {
    /// Takes a step from `state` with every class of inputs, until `visit` says true.
    fn expand(
        &mut self,
        state: &[u8],
        mut visit: impl FnMut(&Self, Outcome) -> Result<bool, GaveUp>,
    ) -> Result<bool, GaveUp> {
        self.ranges.pending.clear();
        let mut case = None;
        loop {
            self.task.checkpoint()?;
            self.load(state, case);
            let outcome = self.machine.run(1, &mut self.ranges);
            if self.ranges.is_too_wide {
                return Err(GaveUp::Exhausted);
            }
            if outcome == Outcome::OutOfFuel {
                self.save();
            }
            if visit(self, outcome)? {
                return Ok(true);
            }
            case = self.ranges.pending.pop();
            if case.is_none() {
                return Ok(false);
            }
        }
    }

    /// Puts the machine into `state`, with its ranges narrowed to those of `case`.
    fn load(&mut self, state: &[u8], case: Option<Vec<Range>>) {
        let mut bytes = state.iter();
        let mut next = || {
            let (mut number, mut shift) = (0, 0);
            for byte in bytes.by_ref() {
                number |= u64::from(byte & 0x7f) << shift;
                shift += 7;
                if byte & 0x80 == 0 {
                    break;
                }
            }
            number
        };
        let start = &self.code.starts[next() as usize];
        let own: Vec<Range> = (0..next()).map(|_| Range { low: next(), high: next() }).collect();
        let has_ranges = !own.is_empty();
        self.ranges.begin(own.len(), case.unwrap_or(own));
        self.machine.at = start.at;
        for &register in &start.words {
            let number = if has_ranges { next().checked_sub(1) } else { None };
            self.machine.words[register as usize] = match number {
                Some(number) => self.ranges.attach(register, number as usize),
                None => next(),
            };
        }
        start
            .memories
            .iter()
            .for_each(|&memory| self.machine.memories[memory as usize].load(&mut next));
    }

    /// The step of `state`, and the values of each of its words.
    fn bounds(&mut self, state: &[u8]) -> boxes::Box {
        self.load(state, None);
        let Operation::Step(step) = self.code.operations[self.machine.at] else {
            unreachable!("a state is at the start of a step")
        };
        let values = self.code.starts[step as usize].words.iter().map(|&register| {
            let value = self.machine.words[register as usize];
            value..=self.ranges.of(register).map_or(value, |number| self.ranges.all[number].high)
        });
        (step as usize, values.collect())
    }

    fn save(&mut self) {
        let Self { code, machine, ranges, survivors, numbers, .. } = self;
        let Operation::Step(step) = code.operations[machine.at] else {
            unreachable!("the machine pauses only where a step starts")
        };
        let start = &code.starts[step as usize];
        survivors.clear();
        for number in start.words.iter().filter_map(|&register| ranges.of(register)) {
            if !survivors.contains(&number) {
                survivors.push(number);
            }
        }
        numbers.clear();
        numbers.extend([step.into(), survivors.len() as u64]);
        numbers.extend(survivors.iter().flat_map(|&at| [ranges.all[at].low, ranges.all[at].high]));
        for &register in &start.words {
            let place = ranges
                .of(register)
                .and_then(|number| survivors.iter().position(|&at| at == number));
            if !survivors.is_empty() {
                numbers.push(place.map_or(0, |place| place as u64 + 1));
            }
            numbers.extend(place.is_none().then_some(machine.words[register as usize]));
        }
        start.memories.iter().for_each(|&memory| machine.memories[memory as usize].save(numbers));
        self.next.clear();
        for mut number in numbers.iter().copied() {
            while number >= 0x80 {
                self.next.push(number as u8 | 0x80);
                number >>= 7;
            }
            self.next.push(number as u8);
        }
    }

    /// The run along `path` and on to the goal. A range only narrows, so its last low end will do.
    fn choices(&mut self, origins: &Origins, path: &[&State]) -> Result<Choices, GaveUp> {
        let mut values: Vec<(InputId, u64)> = Vec::new();
        // For each range of the current state, its place in `values`.
        let mut places: Vec<usize> = Vec::new();
        for (position, state) in path.iter().enumerate() {
            self.expand(state, |explorer, outcome| {
                Ok(match (path.get(position + 1), outcome) {
                    (Some(next), Outcome::OutOfFuel) => explorer.next[..] == next[..],
                    (None, Outcome::Failed(check)) => explorer.task.goal.includes(origins, check),
                    _ => false,
                })
            })?;
            for &input in &self.ranges.inputs {
                places.push(values.len());
                values.push((input, 0));
            }
            places
                .iter()
                .zip(&self.ranges.all)
                .for_each(|(&place, range)| values[place].1 = range.low);
            if position + 1 < path.len() {
                places = self.survivors.iter().map(|&number| places[number]).collect();
            }
        }
        let mut choices = Choices::default();
        for (input, value) in values {
            choices.push(
                input,
                Word::new(origins.inputs[input].ty.scalar.width(), value.into()).into(),
            );
        }
        Ok(choices)
    }
}
