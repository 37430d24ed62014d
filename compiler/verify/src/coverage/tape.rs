//! The arbitrary values of a run of `mir`, and runs that differ from an earlier one in a few.

use fastrand::Rng;
use ir_specs::mir::{Bytes, Type};
use ir_specs::source::Span;
use ir_specs::value::Scalar;
use passes::sample::{Bias, Sampler};
use std::collections::BTreeMap;
use std::rc::Rc;

/// By the place that takes them, which is the same whichever probes a program has.
#[derive(Default)]
pub(super) struct Tape {
    pub(super) values: BTreeMap<Span, Vec<i128>>,
    pub(super) contents: BTreeMap<Span, Vec<Bytes>>,
}

/// Gives the values of `model`, apart from a few, and random ones where it has none.
pub(super) struct Variation<'a> {
    model: &'a Tape,
    /// One value in so many is changed.
    rarity: usize,
    sampler: Sampler<'a>,
    random: Rng,
}

impl<'a> Variation<'a> {
    pub(super) fn new(model: &'a Tape, dictionary: &'a [i128], mut random: Rng) -> Self {
        let length =
            model.values.values().map(Vec::len).chain(model.contents.values().map(Vec::len));
        let rarity = (length.sum::<usize>() >> random.u8(..3)).max(1);
        let bias = match random.u8(..6) {
            0 => Bias::Between(0, 1),
            1 => Bias::MostlyBetween(0, 16),
            2 => Bias::Dictionary,
            _ => Bias::Interesting,
        };
        Self { model, rarity, sampler: Sampler { bias, dictionary }, random }
    }

    /// What `place` takes after the values that it has `taken`.
    pub(super) fn value(&mut self, place: Span, taken: &Tape, ty: Type) -> i128 {
        match following(&self.model.values, &taken.values, place) {
            Some(&value) if self.random.usize(..self.rarity) > 0 => value,
            _ => {
                self.number(if let Type::Scalar(scalar) = ty { scalar } else { Scalar::Signed(64) })
            }
        }
    }

    pub(super) fn bytes(&mut self, place: Span, taken: &Tape) -> Bytes {
        let Some(old) = following(&self.model.contents, &taken.contents, place).cloned() else {
            let width = 1 << self.random.u8(..4);
            let words: Vec<i128> =
                (0..self.random.usize(1..64)).map(|_| self.word(width)).collect();
            return Rc::new(move |at| byte(words[(at / width) as usize % words.len()], at % width));
        };
        if self.random.usize(..self.rarity) > 0 {
            return old;
        }
        let (width, reach) = (1 << self.random.u8(..4), 4 << self.random.u8(..5));
        let (index, word) = (self.random.u64(..reach), self.word(width));
        Rc::new(move |at| if at / width == index { byte(word, at % width) } else { old(at) })
    }

    fn word(&mut self, bytes: u64) -> i128 {
        self.number(Scalar::Signed(8 * bytes as u32))
    }

    fn number(&mut self, scalar: Scalar) -> i128 {
        self.sampler.number(&mut self.random, scalar)
    }
}

fn following<'m, T>(
    model: &'m BTreeMap<Span, Vec<T>>,
    taken: &BTreeMap<Span, Vec<T>>,
    place: Span,
) -> Option<&'m T> {
    model.get(&place)?.get(taken.get(&place).map_or(0, Vec::len))
}

fn byte(word: i128, position: u64) -> u8 {
    (word >> (8 * position)) as u8
}
