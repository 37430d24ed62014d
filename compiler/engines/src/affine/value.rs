//! What is known of one variable, and the lattice of that.

use super::real::Real;
use ir_specs::term::Terms;
use passes::interval::Interval;
use passes::predicates;
use std::collections::BTreeMap;
use std::rc::Rc;

/// A word that holds a floating-point number may be known in either way.
#[derive(Clone)]
pub(super) enum Value {
    /// With an identity, as a [`Real`] has.
    Word(Interval, u64),
    Real(Real),
    Array(Rc<Array>),
}

#[derive(Clone)]
pub(super) struct Array {
    pub(super) elements: BTreeMap<i128, Value>,
    /// Each of the other elements. It has no identity.
    pub(super) rest: Value,
}

/// Where widening stops: at the program's constants, and for numbers also at the powers of two.
pub(super) struct Thresholds {
    integers: Vec<i128>,
    sizes: Vec<f64>,
}

impl Value {
    pub(super) fn filled(element: &Self) -> Self {
        Self::Array(Array { elements: BTreeMap::new(), rest: element.anonymous() }.into())
    }

    pub(super) fn as_word(&self, width: u32) -> Interval {
        if let Self::Word(range, _) = *self { range } else { Interval::full(width) }
    }

    pub(super) fn as_real(&self, width: u32) -> Real {
        match self {
            Self::Real(real) => real.clone(),
            _ => Real::of_bits(self.as_word(width), width),
        }
    }

    pub(super) fn identity(&self) -> u64 {
        match *self {
            Self::Word(_, identity) | Self::Real(Real { identity, .. }) => identity,
            Self::Array(_) => 0,
        }
    }

    /// Without any relation to other values.
    pub(super) fn anonymous(&self) -> Self {
        match self {
            &Self::Word(range, _) => Self::Word(range, 0),
            Self::Real(real) => Self::Real(real.anonymous()),
            Self::Array(array) => Self::Array(array.zip(array, |own, _| own.anonymous()).into()),
        }
    }

    /// Gives each copy of the value that `narrow` is the ends of that.
    pub(super) fn learn(&mut self, narrow: &Self) {
        let is_copy = |own: &Self| own.identity() == narrow.identity();
        match self {
            Self::Array(array) if array.elements.values().any(is_copy) => {
                Rc::make_mut(array).elements.values_mut().for_each(|own| own.learn(narrow));
            }
            _ if is_copy(self) => *self = narrow.clone(),
            _ => {}
        }
    }

    pub(super) fn hull(&self, other: &Self, width: u32) -> Self {
        match (self, other) {
            (Self::Array(a), Self::Array(b)) if Rc::ptr_eq(a, b) => self.clone(),
            (Self::Array(a), Self::Array(b)) => {
                Self::Array(a.zip(b, |a, b| a.hull(b, width)).into())
            }
            (&Self::Word(a, own), &Self::Word(b, same)) => {
                Self::Word(a.hull(b), if own == same { own } else { 0 })
            }
            _ => Self::Real(self.as_real(width).hull(&other.as_real(width))),
        }
    }

    /// Of the ends alone.
    pub(super) fn includes(&self, other: &Self, width: u32) -> bool {
        match (self, other) {
            (Self::Array(a), Self::Array(b)) => {
                let mut indexes = a.elements.keys().chain(b.elements.keys());
                a.rest.includes(&b.rest, width)
                    && indexes.all(|&index| a.at(index).includes(b.at(index), width))
            }
            (Self::Word(own, _), _) => own.includes(other.as_word(width)),
            _ => self.as_real(width).includes(&other.as_real(width)),
        }
    }

    /// Each end that `other` passes moves on to a threshold. The result has no identity.
    pub(super) fn widen(&self, other: &Self, width: u32, thresholds: &Thresholds) -> Self {
        match (self, other) {
            (Self::Array(a), Self::Array(b)) => {
                Self::Array(a.zip(b, |a, b| a.widen(b, width, thresholds)).into())
            }
            (&Self::Word(old, _), &Self::Word(new, _)) => {
                let (all, stops) = (Interval::full(width), thresholds.integers.iter().copied());
                let low =
                    stops.clone().rfind(|&stop| stop <= new.low).unwrap_or(all.low).max(all.low);
                let high =
                    stops.clone().find(|&stop| stop >= new.high).unwrap_or(all.high).min(all.high);
                let low = if new.low < old.low { low } else { old.low };
                Self::Word(
                    Interval { low, high: if new.high > old.high { high } else { old.high } },
                    0,
                )
            }
            _ => {
                let (old, new) = (self.as_real(width), other.as_real(width));
                let above = |old: f64, new: f64| {
                    let stop = thresholds.sizes.iter().copied().find(|&stop| stop >= new);
                    if new > old { stop.unwrap_or(f64::INFINITY) } else { old }
                };
                let (low, high) = (-above(-old.low, -new.low), above(old.high, new.high));
                Self::Real(Real::new(low, high, old.may_be_nan || new.may_be_nan))
            }
        }
    }
}

impl Array {
    pub(super) fn at(&self, index: i128) -> &Value {
        self.elements.get(&index).unwrap_or(&self.rest)
    }

    pub(super) fn read(&self, indexes: Interval, width: u32) -> Value {
        let listed = self.elements.range(indexes.low..=indexes.high).map(|(_, own)| own);
        let has_others = listed.clone().count() as i128 <= indexes.high - indexes.low;
        let all = listed.chain(has_others.then_some(&self.rest)).cloned();
        all.reduce(|all, one| all.hull(&one, width)).expect("an interval is not empty")
    }

    pub(super) fn write(&mut self, indexes: Interval, value: Value, width: u32) {
        if indexes.is_single() {
            self.elements.insert(indexes.low, value);
            return;
        }
        let listed = self.elements.range_mut(indexes.low..=indexes.high).map(|(_, own)| own);
        listed.chain([&mut self.rest]).for_each(|own| *own = own.hull(&value, width));
    }

    fn zip(&self, other: &Self, join: impl Fn(&Value, &Value) -> Value) -> Self {
        let indexes = self.elements.keys().chain(other.elements.keys());
        let elements = indexes.map(|&index| (index, join(self.at(index), other.at(index))));
        Self { elements: elements.collect(), rest: join(&self.rest, &other.rest) }
    }
}

impl Thresholds {
    pub(super) fn new(terms: &Terms) -> Self {
        let constants = Vec::from_iter(predicates::constants(terms).chain([0]));
        let near =
            constants.iter().flat_map(|&own| [own.saturating_sub(1), own, own.saturating_add(1)]);
        let mut integers = Vec::from_iter(near);
        integers.sort_unstable();
        integers.dedup();
        let numbers = constants
            .iter()
            .flat_map(|&bits| [f32::from_bits(bits as u32).into(), f64::from_bits(bits as u64)]);
        let powers = (-8..64).map(|power| 2f64.powi(power));
        let mut sizes = Vec::from_iter(
            numbers.chain(powers).filter(|size| size.is_finite()).flat_map(|size| [size, -size]),
        );
        sizes.sort_unstable_by(f64::total_cmp);
        sizes.dedup();
        Self { integers, sizes }
    }
}
