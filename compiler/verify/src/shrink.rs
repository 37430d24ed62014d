//! Moves the inputs of a failing run towards zero, for as long as it still fails.

use ir_specs::core::Program;
use ir_specs::float::Format;
use ir_specs::origin::{CheckId, InputId};
use ir_specs::run::{Choices, Outcome, Run};
use ir_specs::value::Value;
use ir_specs::word::Word;
use std::collections::BTreeMap;

/// The statements that all attempts may run together. It bounds the time, and the result does not
/// depend on the machine.
const EFFORT: u64 = 300_000;

/// A word of the choices: the input, the use and the element.
type Place = (InputId, usize, u32);

struct Shrinker<'a> {
    program: &'a Program,
    choices: &'a mut Choices,
    will_do: &'a dyn Fn(CheckId) -> bool,
    fuel: u64,
    attempts_left: u64,
    /// What the run fails, once it has changed.
    failed: Option<CheckId>,
}

/// Gives the check that the run fails now, which is one that `will_do`, if anything has changed.
/// `statements` is the length of the run.
pub(super) fn shrink(
    program: &Program,
    choices: &mut Choices,
    will_do: &dyn Fn(CheckId) -> bool,
    statements: u64,
) -> Option<CheckId> {
    let setup = (program.terms.nodes().len() + program.terms.variables().len()) as u64 / 4;
    let attempts_left = EFFORT / (statements + setup + 1);
    if attempts_left == 0 {
        return None;
    }
    let origins = &program.origins;
    choices
        .0
        .retain(|input, _| origins.inputs.is_valid(*input) && !origins.guesses.contains_key(input));
    let fuel = 4 * statements + 100;
    let mut shrinker = Shrinker { program, choices, will_do, fuel, attempts_left, failed: None };
    shrinker.drop_inputs();
    // One value can often shrink only after another has.
    for _ in 0..4 {
        let before = shrinker.choices.clone();
        let mut equals: BTreeMap<Word, Vec<Place>> = BTreeMap::new();
        shrinker
            .words()
            .into_iter()
            .for_each(|(place, word)| equals.entry(word).or_default().push(place));
        equals.values().filter(|places| places.len() > 1).for_each(|places| shrinker.lower(places));
        shrinker.words().into_iter().for_each(|(place, _)| shrinker.lower(&[place]));
        if *shrinker.choices == before {
            break;
        }
    }
    shrinker.failed
}

impl Shrinker<'_> {
    /// Tries zero for all values of each input at once.
    fn drop_inputs(&mut self) {
        for input in self.choices.0.keys().copied().collect::<Vec<_>>() {
            let values = self.choices.0.remove(&input).unwrap_or_default();
            if !self.still_fails() {
                self.choices.0.insert(input, values);
            }
        }
    }

    /// The words that are not zero.
    fn words(&self) -> Vec<(Place, Word)> {
        let mut words = Vec::new();
        for (&input, values) in &self.choices.0 {
            for (uses, value) in values.iter().enumerate() {
                match value {
                    Value::Word(word) => words.push(((input, uses, 0), *word)),
                    Value::Array(array) => {
                        words.extend(array.cells().map(|(at, word)| ((input, uses, at), word)))
                    }
                }
            }
        }
        words.retain(|(_, word)| !word.is_zero());
        words
    }

    /// Gives `places`, which hold one word, a smaller one.
    fn lower(&mut self, places: &[Place]) {
        let (input, uses, element) = places[0];
        let word = self.choices.0[&input][uses].element(element);
        let scalar = self.program.origins.inputs[input].ty.scalar;
        if let Some(format) = scalar.format() {
            return self.simplify(places, word, format);
        }
        let is_signed = scalar.is_signed();
        let is_negative = is_signed && word.signed() < 0;
        let magnitude = if is_negative { word.signed().unsigned_abs() } else { word.unsigned() };
        let small = [0, 1, -1, 2, -2, 3, 4].into_iter().filter(|&value: &i128| {
            (value >= 0 || is_signed)
                && (value.unsigned_abs(), value < 0) < (magnitude, is_negative)
        });
        if small
            .into_iter()
            .any(|value| self.replace(places, Word::from_signed(word.width(), value)))
        {
            return;
        }
        let (mut low, mut high) = (3, magnitude);
        while low < high && self.attempts_left > 0 {
            // Halving the number of digits first finds a small value in few attempts.
            let middle =
                if high / low > 4 { low * (high / low).isqrt() } else { low.midpoint(high) };
            let value = if is_negative { middle.wrapping_neg() } else { middle };
            if self.replace(places, Word::new(word.width(), value)) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
    }

    /// Gives `places`, which hold the floating-point number `word`, a plain one or one of fewer digits.
    fn simplify(&mut self, places: &[Place], word: Word, format: Format) {
        let plain =
            ["0", "1", "-1", "2", "0.5", "nan"].into_iter().filter_map(|text| format.parse(text));
        let shorter = (1..format.precision)
            .rev()
            .map(|dropped| Word::new(word.width(), word.unsigned() >> dropped << dropped));
        _ = plain
            .chain(shorter)
            .take_while(|&other| other != word)
            .any(|other| self.replace(places, other));
    }

    /// Puts `word` in `places`, if the run then still fails.
    fn replace(&mut self, places: &[Place], word: Word) -> bool {
        let (input, uses, element) = places[0];
        let old = self.choices.0[&input][uses].element(element);
        self.set(places, word);
        let still_fails = self.still_fails();
        if !still_fails {
            self.set(places, old);
        }
        still_fails
    }

    fn set(&mut self, places: &[Place], word: Word) {
        for &(input, uses, element) in places {
            self.choices.0.entry(input).or_default()[uses].set_element(element, word);
        }
    }

    fn still_fails(&mut self) -> bool {
        let Some(left) = self.attempts_left.checked_sub(1) else { return false };
        self.attempts_left = left;
        match self.program.run(self.choices, self.fuel) {
            Outcome::Failed(check) if (self.will_do)(check) => self.failed = Some(check),
            _ => return false,
        }
        true
    }
}
