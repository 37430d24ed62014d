//! Short random runs, whose states rule out most wrong guesses before a solver sees them.

use super::harvest::Harvest;
use super::scale::Scale;
use cranelift_entity::SecondaryMap;
use fastrand::Rng;
use ir_specs::oneloop::{Location, Machine, Program, Step};
use ir_specs::origin::{Input, InputId};
use ir_specs::term::Var;
use ir_specs::value::{Array, Value};
use ir_specs::word::Word;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// How many of an array's elements a sample sets and looks at.
pub(super) const CELLS: u32 = 10;
const STATES_PER_LOCATION: usize = 1400;
const STATES_PER_AGE: usize = 110;
const RUNS: u64 = 2500;
/// How many terms all runs together may evaluate, roughly.
const WORK: usize = 2_500_000;

/// The values of a location's live variables, and last that of the scale's.
pub(super) type State = Vec<Value>;

/// `program` is the scaled copy. `go_on` is asked before each run.
pub(super) fn sample(
    program: &Program,
    live: &SecondaryMap<Location, BTreeSet<Var>>,
    scale: &Scale,
    harvest: &Harvest,
    mut go_on: impl FnMut() -> bool,
) -> SecondaryMap<Location, Vec<State>> {
    let terms = &program.terms;
    let sides = harvest.pairs.iter().flat_map(|&(left, right)| [left, right]);
    let constants: Vec<i128> = sides
        .filter_map(|side| terms.as_constant(side))
        .map(Word::signed)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    let costs: Vec<usize> =
        program.steps.values().map(|step| terms.cone(Step::terms(step)).len() + 20).collect();
    let has_arrays = live.values().flatten().any(|&variable| terms[variable].ty.is_array());
    let mut states: SecondaryMap<Location, Vec<State>> = SecondaryMap::new();
    let (mut seen, mut work) = (FxHashSet::default(), 0);
    let mut crowds: FxHashMap<(Location, u32), usize> = FxHashMap::default();
    // The dice of runs that went where few had gone. Most later runs vary one of them.
    let mut pioneers: Vec<Dice> = Vec::new();
    for seed in 0..RUNS {
        if work > WORK || !go_on() {
            break;
        }
        let mut random = Rng::with_seed(seed);
        let mut dice = Dice::new(&mut random, scale, harvest.period, &constants, has_arrays);
        if seed > RUNS / 8 && has_arrays && !pioneers.is_empty() && random.u8(..3) > 0 {
            let pioneer = &pioneers[random.usize(pioneers.len() / 2..pioneers.len())];
            dice = Dice { array_seed: dice.array_seed, radius: dice.radius, ..pioneer.clone() };
        }
        let oracle = |id: InputId, input: &Input, uses: usize| dice.value(id, input, uses);
        let mut machine = Machine::new(program, &oracle);
        let size = Value::from(Word::from_signed(64, dice.size));
        scale.size.inspect(|&(variable, _)| machine.state.set(variable, size.clone()));
        work += terms.nodes().len() / 4;
        let mut is_pioneer = false;
        for taken in 0..if seed % 64 == 0 { 3000 } else { 200 } {
            work += costs[machine.pc.as_u32() as usize];
            if machine.step().is_some() {
                break;
            }
            // Early states are many and alike, so each age of a run gets its share.
            let (kept, crowd) =
                (&mut states[machine.pc], crowds.entry((machine.pc, age(taken))).or_default());
            if *crowd < STATES_PER_AGE
                && kept.len() < STATES_PER_LOCATION
                && (taken < 8 || kept.len() < 100 || random.u8(..3) == 0)
            {
                let state: State = live[machine.pc]
                    .iter()
                    .map(|&variable| machine.state.get(variable).clone())
                    .chain([size.clone()])
                    .collect();
                if seen.insert((machine.pc, state.clone())) {
                    kept.push(state);
                    *crowd += 1;
                    is_pioneer |= taken > 1;
                }
            }
        }
        pioneers.extend(is_pioneer.then(|| dice.clone()));
    }
    states
}

/// Groups the steps of a run: the first few one by one, and later ones ever more coarsely.
fn age(steps: u32) -> u32 {
    if steps < 8 { steps } else { 2 + (steps * steps).ilog2() }
}

/// The arbitrary values of one run. Each run leans its own way, so that some meet a precondition
/// that asks for order or for equal values.
#[derive(Clone)]
struct Dice {
    seed: u64,
    array_seed: u64,
    size: i128,
    /// Data lie within this of zero.
    radius: i128,
    is_sorted: bool,
    /// How rarely a value is zero, which ends most `while (nondet())` loops.
    zero_odds: u8,
    constants: Vec<i128>,
}

impl Dice {
    fn new(
        random: &mut Rng,
        scale: &Scale,
        period: i128,
        constants: &[i128],
        has_arrays: bool,
    ) -> Self {
        // A size keeps its remainder, on which it may depend where a counter stops.
        let size = match scale.size {
            Some((_, real)) if !has_arrays => real % (2 * period) + 2 * period * random.i128(2..=8),
            Some((_, real)) if period > 1 => {
                real % period + period * random.i128(4 / period + 1..=9 / period + 1)
            }
            _ => random.i128(4..=9),
        };
        let scaled = constants.iter().map(|&constant| scale.constant(constant, size));
        Self {
            seed: random.u64(..),
            array_seed: random.u64(..),
            size,
            radius: [1, 2, 5, 30][random.usize(..4)],
            is_sorted: random.u8(..3) == 0,
            zero_odds: [2, 5, 30, 30][random.usize(..4)],
            constants: scaled.collect(),
        }
    }

    fn value(&self, id: InputId, input: &Input, uses: usize) -> Value {
        let seed = if input.ty.is_array() || uses > 0 { self.array_seed } else { self.seed };
        let mut random = Rng::with_seed(
            seed ^ (u64::from(id.as_u32()) << 40 | uses as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15),
        );
        let word = |value: i128| Word::from_signed(input.ty.scalar.width(), value);
        if !input.ty.is_array() {
            return word(match random.u8(..10) {
                _ if self.is_sorted && uses > 0 => self.size + uses as i128,
                _ if random.u8(..self.zero_odds) == 0 => 0,
                0..=5 if uses == 0 || self.seed.is_multiple_of(4) => random.i128(0..=self.size + 1),
                _ => self.datum(&mut random),
            })
            .into();
        }
        let rows = if input.ty.dimensions.len() > 1 { CELLS } else { 1 };
        let mut elements: Vec<i128> = (0..input.ty.length().min(u64::from(rows * CELLS) + 2))
            .map(|_| self.datum(&mut random))
            .collect();
        if self.is_sorted {
            // What lies past the end that the precondition speaks of must not look sorted too.
            let sorted = random
                .usize(self.size.clamp(2, 9) as usize / 2..=CELLS as usize)
                .min(elements.len());
            elements[..sorted].sort_unstable();
        }
        let mut array = Array::filled(word(self.datum(&mut random)));
        (0..).zip(elements).for_each(|(index, element)| array.set(index, word(element)));
        array.into()
    }

    fn datum(&self, random: &mut Rng) -> i128 {
        match random.u8(..8) {
            0 if !self.constants.is_empty() => self.constants[random.usize(..self.constants.len())]
                .wrapping_add(random.i128(-1..=1)),
            _ if self.array_seed.is_multiple_of(2) => random.i128(0..=2 * self.radius),
            _ if self.array_seed % 8 == 1 => random.i128(-2 * self.radius..0),
            _ => random.i128(-self.radius..=self.radius),
        }
    }
}
