//! Finds runs of a program whose loops are too long to follow, by way of a small copy of it.
//!
//! The copy has small constants where the program compares with large ones. A run of the copy is
//! stretched in a few ways, and counts only if the program itself then reaches the goal.

use crate::simulate::CAPACITY;
use crate::{Answer, GaveUp, Goal, Task};
use ir_specs::oneloop::{Machine, Program, Step};
use ir_specs::origin::{Input, InputId};
use ir_specs::run::{Choices, Outcome};
use ir_specs::term::{Node, Rewriter};
use ir_specs::value::{Array, Value};
use ir_specs::word::Operator::{Equal, SignedLess, UnsignedLess};
use ir_specs::word::Word;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

/// The constants that may be the lengths of loops which are long, and yet can be run.
const LARGE: RangeInclusive<i128> = 40..=20_000_000;
/// Constants this close, such as `n` and `n - 1`, keep their distance.
const NEAR: i128 = 2;
/// What the smallest large constant becomes, attempt by attempt.
const SIZES: [i128; 3] = [4, 7, 12];
const MOST_STEPS: u64 = 100_000_000;
const MOST_VALUES: usize = 5_000_000;

/// How a few values become many.
#[derive(Clone, Copy)]
enum Stretch {
    Zeros,
    RepeatLast,
    /// Repeats the first value, so that the others come at the end.
    RepeatFirst,
    /// Goes on by the difference between the last two.
    Progression,
}

pub(crate) fn run(task: &mut Task) -> Result<Answer, GaveUp> {
    task.lift_capacity(CAPACITY)?;
    let program = task.plain_oneloop()?;
    let large = large_constants(&program);
    for size in SIZES.into_iter().filter(|_| !large.is_empty()) {
        let Answer::Run(small) =
            super::search(&shrink(&program, &large, size), &task.goal, task, false)?
        else {
            continue;
        };
        // The first constant is the best guess at how long the real sequences are.
        let gap = (large[0] - size) as usize;
        for stretch in
            [Stretch::Zeros, Stretch::RepeatLast, Stretch::RepeatFirst, Stretch::Progression]
        {
            let choices = stretch.arrays(&program, &small, size as usize, gap);
            if let Some(run) = replay(&program, task, &choices, stretch, gap)? {
                return Ok(Answer::Run(run));
            }
        }
    }
    Err(GaveUp::Exhausted)
}

/// The greatest of each cluster of large constants that a step which repeats compares with.
fn large_constants(program: &Program) -> Vec<i128> {
    let (terms, schedule) = (&program.terms, super::Schedule::new(program));
    let repeating = program.steps.iter().flat_map(|(location, step)| {
        let is_repeat = |target| schedule.repeats(schedule.rank(Some(location), target));
        let taken = step.jumps.iter().filter(|&(&target, _)| is_repeat(target));
        taken.map(|(_, &taken)| taken).collect::<Vec<_>>()
    });
    let compared = terms
        .cone(repeating)
        .into_iter()
        .map(|term| terms[term])
        .filter(|node| matches!(node, Node::Binary(Equal | SignedLess | UnsignedLess, ..)));
    let starts = program.steps.values().flat_map(|step| step.updates.values().copied());
    let constants = compared.flat_map(Node::operands).chain(starts);
    let constants = constants.filter_map(|term| Some(terms.as_constant(term)?.signed()));
    let large: BTreeSet<i128> = constants.filter(|value| LARGE.contains(value)).collect();
    let is_greatest = |value: &i128| large.range(value + 1..=value + NEAR).next().is_none();
    large.iter().copied().filter(is_greatest).collect()
}

/// `program` with multiples of `size` in place of the `large` constants, in their order.
fn shrink(program: &Program, large: &[i128], size: i128) -> Program {
    let (mut small, mut rewriter) = (program.clone(), Rewriter::default());
    small.narrowed.clear();
    for term in small.steps.values_mut().flat_map(Step::terms_mut) {
        *term = rewriter.rewrite(&mut small.terms, *term, |terms, _, node| {
            let Node::Constant(word) = node else { return None };
            let place = large.partition_point(|&greatest| greatest + NEAR < word.signed());
            let offset = word.signed().checked_sub(*large.get(place)?).filter(|&by| by >= -NEAR)?;
            Some(terms.integer(word.width(), size * (place as i128 + 1) + offset))
        });
    }
    small
}

/// Runs the program on the stretched values, and gives those that it used if it reaches the goal.
fn replay(
    program: &Program,
    task: &Task,
    small: &Choices,
    stretch: Stretch,
    gap: usize,
) -> Result<Option<Choices>, GaveUp> {
    let used = RefCell::new(Choices::default());
    let oracle = |id: InputId, input: &Input, uses: usize| {
        let values = small.0.get(&id).map_or(&[][..], Vec::as_slice);
        let value = match values.first() {
            Some(Value::Word(_)) => {
                stretch.word(values.len(), |at| values[at].word(), uses, gap).into()
            }
            _ => values.get(uses).cloned().unwrap_or_else(|| Value::zero(input.ty.sort())),
        };
        let mut used = used.borrow_mut();
        let earlier = used.0.entry(id).or_default();
        if earlier.len() == uses && uses < MOST_VALUES {
            earlier.push(value.clone());
        }
        value
    };
    let mut machine = Machine::new(program, &oracle);
    for _ in 0..MOST_STEPS {
        task.checkpoint()?;
        let Some(outcome) = machine.step() else { continue };
        let is_complete = used.borrow().0.values().all(|values| values.len() < MOST_VALUES);
        let reaches_goal = match outcome {
            Outcome::Failed(check) => task.goal.includes(&program.origins, check),
            _ => outcome == Outcome::Finished && task.goal == Goal::Ending,
        };
        return Ok((reaches_goal && is_complete).then(|| used.take()));
    }
    Ok(None)
}

impl Stretch {
    /// The word at `position`, where `length` words become `gap` more.
    fn word(self, length: usize, at: impl Fn(usize) -> Word, position: usize, gap: usize) -> Word {
        let (last, width) = (length - 1, at(0).width());
        match self {
            Self::RepeatFirst => at(position.saturating_sub(gap).min(last)),
            _ if position < length => at(position),
            Self::Zeros => Word::zero(width),
            Self::RepeatLast => at(last),
            Self::Progression => {
                let stride = at(last).signed().wrapping_sub(at(last.saturating_sub(1)).signed());
                let beyond = stride.wrapping_mul((position - last) as i128);
                Word::from_signed(width, at(last).signed().wrapping_add(beyond))
            }
        }
    }

    /// `choices`, with the first `size` elements of each long array stretched by `gap`.
    fn arrays(self, program: &Program, choices: &Choices, size: usize, gap: usize) -> Choices {
        let mut stretched = choices.clone();
        let is_long = |input| program.origins.inputs[input].ty.length() >= (size + gap) as u64;
        let long = stretched.0.iter_mut().filter(|&(&input, _)| is_long(input));
        for value in long.flat_map(|(_, values)| values) {
            let Value::Array(small) = &*value else { continue };
            let word = |position| self.word(size, |at| small.get(at as u32), position, gap);
            let mut array = Array::filled(word(size));
            let positions = match self {
                Self::Zeros => continue,
                Self::RepeatLast => 0..size,
                Self::RepeatFirst => gap..gap + size,
                Self::Progression => 0..gap + size,
            };
            positions.for_each(|position| array.set(position as u32, word(position)));
            *value = array.into();
        }
        stretched
    }
}
