//! Affine forms: a centre, plus a multiple of each noise symbol, which lies between -1 and 1.

use std::collections::BTreeMap;

/// Covers the rounding of a few operations on doubles, relative to the sizes of their operands.
const SLACK: f64 = 8.0 * f64::EPSILON;
/// Covers the rounding of a sum of all the terms of a form.
const MARGIN: f64 = 1.0 + 1024.0 * f64::EPSILON;
/// Covers any underflow.
const TINY: f64 = 1e-290;
/// Beyond this many, the least terms become part of the newest symbol.
const MOST_SYMBOLS: usize = 48;

/// It belongs to the value with this identity. Where it stands for the place of that value between
/// two ends, it has their bits too.
pub(super) type Symbol = (u64, [u64; 2]);

#[derive(Clone, Debug)]
pub(super) struct Form {
    centre: f64,
    terms: BTreeMap<Symbol, f64>,
    /// How far the value may lie from what the rest says.
    error: f64,
}

impl Form {
    /// Of the value `identity`, which lies between two finite ends.
    pub(super) fn between(identity: u64, low: f64, high: f64) -> Self {
        let centre = low.midpoint(high);
        let radius = (high - centre).max(centre - low) * MARGIN;
        let terms = (low < high).then_some(((identity, [low, high].map(f64::to_bits)), radius));
        Self { centre, terms: terms.into_iter().collect(), error: 0.0 }
    }

    pub(super) fn radius(&self) -> f64 {
        (self.terms.values().map(|factor| factor.abs()).sum::<f64>() + self.error) * MARGIN
    }

    /// No value of it is greater in magnitude.
    pub(super) fn size(&self) -> f64 {
        (self.centre.abs() + self.radius()) * MARGIN
    }

    pub(super) fn ends(&self) -> [f64; 2] {
        [(self.centre - self.radius()).next_down(), (self.centre + self.radius()).next_up()]
    }

    pub(super) fn negated(&self) -> Self {
        let terms = self.terms.iter().map(|(&symbol, factor)| (symbol, -factor)).collect();
        Self { centre: -self.centre, terms, error: self.error }
    }

    pub(super) fn sum(&self, other: &Self) -> Self {
        let error = SLACK * (self.size() + other.size());
        self.combined([1.0, 1.0], other, self.centre + other.centre, error)
    }

    pub(super) fn product(&self, other: &Self) -> Self {
        let error = self.radius() * other.radius() + SLACK * self.size() * other.size();
        self.combined([other.centre, self.centre], other, self.centre * other.centre, error)
    }

    /// By the tangent at the centre, unless the form comes near to zero.
    pub(super) fn reciprocal(&self) -> Option<Self> {
        let (inverse, spread) = (1.0 / self.centre, self.radius() / self.centre.abs());
        let error = inverse.abs() * (spread * spread / (1.0 - spread) * MARGIN + 2.0 * SLACK);
        let is_apart = spread < 0.5 && (1e-100..1e100).contains(&inverse.abs());
        is_apart.then(|| self.combined([-inverse * inverse, 0.0], self, inverse, error))
    }

    /// With room for a rounding by at most `more`, and with all its error as the symbol of `identity`.
    pub(super) fn settled(mut self, identity: u64, more: f64) -> Self {
        let mut error = std::mem::take(&mut self.error) + more;
        if self.terms.len() >= MOST_SYMBOLS {
            let mut sizes = Vec::from_iter(self.terms.values().map(|factor| factor.abs()));
            let middle = *sizes.select_nth_unstable_by(MOST_SYMBOLS / 2, f64::total_cmp).1;
            let least = self.terms.extract_if(.., |_, factor| factor.abs() <= middle);
            error += least.map(|(_, factor)| factor.abs()).sum::<f64>();
        }
        self.terms.insert((identity, [0; 2]), error * MARGIN);
        self
    }

    /// The terms of both, each times its factor, around `centre`.
    fn combined(&self, factors: [f64; 2], other: &Self, centre: f64, mut error: f64) -> Self {
        let mut terms = BTreeMap::new();
        for (form, factor) in [self, other].into_iter().zip(factors) {
            form.terms
                .iter()
                .for_each(|(&symbol, own)| *terms.entry(symbol).or_default() += own * factor);
            error += form.error * factor.abs();
        }
        Self { centre, terms, error: (error + TINY) * MARGIN }
    }
}
