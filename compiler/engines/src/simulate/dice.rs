//! Random inputs, biased to small values, the program's constants and the extremes.
//!
//! This is swarm testing: each run draws one distribution, its habit, for every input, since a
//! failure often needs many values of one kind.

use crate::machine::Source;
use cranelift_entity::{EntityRef, SecondaryMap};
use fastrand::Rng;
use ir_specs::origin::{InputId, Origins};
use ir_specs::run::Choices;
use ir_specs::term::Terms;
use ir_specs::value::Value;
use ir_specs::word::Word;
use passes::predicates;
use passes::sample::{Bias, Sampler, fraction};

pub(super) struct Dice<'a> {
    /// How many values the run has read.
    pub(super) throws: u64,
    origins: &'a Origins,
    constants: &'a [i128],
    seed: u64,
    random: Rng,
    /// How many arrays each input has given.
    arrays: SecondaryMap<InputId, u32>,
    recorded: Option<Choices>,
}

/// The numbers that the program mentions, and 0 and 1.
pub(super) fn constants(terms: &Terms) -> Vec<i128> {
    let mut constants: Vec<i128> = predicates::constants(terms).chain([0, 1]).collect();
    constants.sort_unstable();
    constants.dedup();
    constants
}

impl<'a> Dice<'a> {
    pub(super) fn new(origins: &'a Origins, constants: &'a [i128], seed: u64) -> Self {
        let (random, arrays) = (Rng::with_seed(seed), SecondaryMap::new());
        Self { throws: 0, origins, constants, seed, random, arrays, recorded: None }
    }

    /// Starts the run of `seed`. That of 0 has only zeros.
    pub(super) fn reset(&mut self, seed: u64) {
        (self.throws, self.seed, self.random) = (0, seed, Rng::with_seed(seed));
        self.arrays.clear();
    }

    /// The values that `run` reads, from the start of the current run.
    pub(super) fn record<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> Choices {
        self.reset(self.seed);
        self.recorded = Some(Choices::default());
        run(self);
        self.recorded.take().unwrap_or_default()
    }

    /// `position` is the index of an element, or the number of the throw.
    fn throw(&self, input: InputId, position: u64, random: &mut Rng) -> Word {
        let scalar = self.origins.inputs[input].ty.scalar;
        if self.seed == 0 {
            return Word::zero(scalar.width());
        }
        // In every other run all inputs have one habit.
        let own = if self.seed.is_multiple_of(2) { 0 } else { input.index() as u64 + 1 };
        let mut habit = Rng::with_seed(self.seed ^ own << 40 ^ 1 << 39);
        let (kind, scale) = (habit.u8(..12), [2, 2, 4, 8, 16, 128, 2048][habit.usize(..7)]);
        let draw = |bias, random: &mut Rng| {
            Sampler { bias, dictionary: self.constants }.number(random, scalar)
        };
        let value = match kind {
            0 | 1 => random.i64(0..scale).into(),
            2 => random.i64(1..=scale).into(),
            3 => random.i64(-scale..=scale).into(),
            4 => (random.i64(0..scale) != 0).into(),
            5 => (random.i64(0..scale) == 0).into(),
            6 if habit.bool() => position.into(),
            6 => i128::from(scale) - i128::from(position),
            7 => draw(Bias::Interesting, &mut habit),
            8 if random.i64(0..8 * scale) != 0 => draw(Bias::Interesting, &mut habit),
            9 => draw(Bias::Dictionary, random),
            _ => draw(Bias::Interesting, random),
        };
        match scalar.format().filter(|_| kind <= 6) {
            Some(format) => {
                Word::new(scalar.width(), fraction(format, value, habit.u32(..=scale.ilog2())))
            }
            None => Word::from_signed(scalar.width(), value),
        }
    }
}

impl Source for Dice<'_> {
    fn word(&mut self, input: InputId) -> u128 {
        self.throws += 1;
        let mut random = self.random.fork();
        let word = self.throw(input, self.throws, &mut random);
        if let Some(choices) = &mut self.recorded {
            choices.push(input, word.into());
        }
        word.unsigned()
    }

    fn array(&mut self, input: InputId) -> u32 {
        if let Some(choices) = &mut self.recorded {
            choices.push(input, Value::zero(self.origins.inputs[input].ty.sort()));
        }
        self.arrays[input] = self.arrays[input].wrapping_add(1);
        self.arrays[input].wrapping_sub(1)
    }

    fn element(&mut self, input: InputId, array: u32, index: u32) -> u128 {
        self.throws += 1;
        let parts = [input.index() as u64, array.into(), index.into()];
        let seed = parts.iter().fold(self.seed, |seed, part| Rng::with_seed(seed).u64(..) ^ part);
        let word = self.throw(input, index.into(), &mut Rng::with_seed(seed));
        if let Some(arrays) = self.recorded.as_mut().and_then(|choices| choices.0.get_mut(&input)) {
            arrays[array as usize].set_element(index, word);
        }
        word.unsigned()
    }
}
