//! What is known of a `float` or a `double`, and what each operation makes of that.
//!
//! Both zeros count as one number. Rounding is monotonic, so an operation that rounds to nearest has
//! its extremes at the corners, where this machine computes them.

use super::form::Form;
use ir_specs::ast::BinaryOp;
use ir_specs::value::Scalar;
use passes::interval::Interval;
use std::rc::Rc;

/// No form is kept of larger numbers, so that its own arithmetic cannot overflow.
const LARGE: f64 = 1e100;

#[derive(Clone, Debug)]
pub(super) struct Real {
    /// The same for all copies of one value, and zero if that is not known.
    pub(super) identity: u64,
    /// If it is above `high`, the value is a NaN.
    pub(super) low: f64,
    pub(super) high: f64,
    pub(super) may_be_nan: bool,
    form: Option<Rc<Form>>,
}

/// A range of the words of a format, in the order of their numbers, with NaNs at both ends.
#[derive(Clone, Copy)]
pub(super) struct Ranks {
    width: u32,
    range: Interval,
}

impl Ranks {
    pub(super) fn all(scalar: Scalar) -> Option<Self> {
        let Scalar::Float(width @ (32 | 64)) = scalar else { return None };
        Some(Self { width, range: Interval::full(width) })
    }

    pub(super) fn count(self) -> i128 {
        self.range.high - self.range.low + 1
    }

    pub(super) fn halves(self) -> Option<[Self; 2]> {
        let halves = self.range.split_after((self.range.low + self.range.high) >> 1)?;
        Some(halves.map(|range| Self { range, ..self }))
    }
}

impl Real {
    pub(super) const ANY: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY, true);
    const NAN: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY, true);

    pub(super) const fn new(low: f64, high: f64, may_be_nan: bool) -> Self {
        Self { identity: 0, low, high, may_be_nan, form: None }
    }

    pub(super) fn of_ranks(Ranks { width, range }: Ranks) -> Self {
        let infinity: i128 = if width == 32 {
            f32::INFINITY.to_bits().into()
        } else {
            f64::INFINITY.to_bits().into()
        };
        let number = |rank: i128| {
            let size = if rank < 0 { !rank } else { rank } as u64;
            let size =
                if width == 32 { f32::from_bits(size as u32).into() } else { f64::from_bits(size) };
            if rank < 0 { -size } else { size }
        };
        let numbers = Interval { low: !infinity, high: infinity };
        range
            .meet(numbers)
            .map_or(Self::NAN, |own| Self::new(number(own.low), number(own.high), own != range))
    }

    /// Of the words that are these integers.
    pub(super) fn of_bits(words: Interval, width: u32) -> Self {
        let rank = |bits: i128| if bits < 0 { !(bits + (1 << (width - 1))) } else { bits };
        match Ranks::all(Scalar::Float(width)) {
            Some(_) if (words.low < 0) == (words.high < 0) => {
                let range =
                    Interval::single(rank(words.low)).hull(Interval::single(rank(words.high)));
                Self::of_ranks(Ranks { width, range })
            }
            _ => Self::ANY,
        }
    }

    pub(super) fn of_integers(range: Interval, width: u32) -> Self {
        let nearest = |n: i128| if width == 32 { (n as f32).into() } else { n as f64 };
        Self::new(nearest(range.low), nearest(range.high), false)
    }

    /// Its whole parts, before they saturate.
    pub(super) fn truncated(&self) -> Interval {
        let whole = Interval { low: self.low as i128, high: self.high as i128 };
        if self.may_be_nan { Interval::single(0).hull(whole) } else { whole }
    }

    pub(super) fn anonymous(&self) -> Self {
        Self::new(self.low, self.high, self.may_be_nan)
    }

    pub(super) fn hull(&self, other: &Self) -> Self {
        let own = Self::new(
            self.low.min(other.low),
            self.high.max(other.high),
            self.may_be_nan || other.may_be_nan,
        );
        if self.is_copy_of(other) { self.within(&own) } else { own }
    }

    pub(super) fn includes(&self, other: &Self) -> bool {
        self.low <= other.low && other.high <= self.high && self.may_be_nan >= other.may_be_nan
    }

    /// The same value, with the ends of `range`.
    pub(super) fn within(&self, range: &Self) -> Self {
        Self { identity: self.identity, form: self.form.clone(), ..*range }
    }

    pub(super) fn negated(&self) -> Self {
        let form = self.form().map(|form| form.negated().into());
        Self { form, ..Self::new(-self.high, -self.low, self.may_be_nan) }
    }

    pub(super) fn magnitude(&self) -> Self {
        match (self.low >= 0.0, self.high <= 0.0) {
            (true, _) => Self { form: self.form(), ..self.anonymous() },
            (_, true) => self.negated(),
            _ => Self::new(0.0, self.high.max(-self.low), self.may_be_nan),
        }
    }

    /// The results of a `function` that never falls, and that gives a NaN only for a NaN.
    pub(super) fn through(&self, function: impl Fn(f64) -> f64) -> Self {
        if self.low > self.high {
            Self::NAN
        } else {
            Self::new(function(self.low), function(self.high), self.may_be_nan)
        }
    }

    pub(super) fn square_root(&self, width: u32) -> Self {
        let own = Self::new(self.low.max(0.0), self.high, self.may_be_nan || self.low < 0.0);
        own.through(|x| rounded(x.sqrt(), width))
    }

    /// As a `float`, with the new `identity`.
    pub(super) fn narrowed(&self, identity: u64) -> Self {
        self.through(|x| rounded(x, 32)).refined(self.form().map(Rc::unwrap_or_clone), identity, 32)
    }

    /// `self operator other`, with the new `identity`.
    pub(super) fn arithmetic(
        &self,
        operator: BinaryOp,
        other: &Self,
        identity: u64,
        width: u32,
    ) -> Self {
        let is_square = operator == BinaryOp::Multiply && self.is_copy_of(other);
        let operation = match operator {
            _ if self.low > self.high || other.low > other.high => return Self::NAN,
            BinaryOp::Subtract => {
                return self.arithmetic(BinaryOp::Add, &other.negated(), identity, width);
            }
            BinaryOp::Add => |a, b| a + b,
            BinaryOp::Multiply
                if !(self.has_zero() && other.has_infinity()
                    || other.has_zero() && self.has_infinity()) =>
            {
                |a, b| a * b
            }
            BinaryOp::Divide if !other.has_zero() => |a: f64, b: f64| a / b,
            _ => return Self::ANY,
        };
        let corners = [self.low, self.high]
            .map(|a| [other.low, other.high].map(|b| rounded(operation(a, b), width)));
        let corners = corners.as_flattened();
        if corners.iter().any(|corner| corner.is_nan()) {
            return Self::ANY;
        }
        let low = corners.iter().copied().fold(f64::INFINITY, f64::min);
        let high = corners.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let range = Self::new(
            if is_square { low.max(0.0) } else { low },
            high,
            self.may_be_nan || other.may_be_nan,
        );
        let form =
            self.form().zip(other.form()).filter(|_| low < high).and_then(
                |(a, b)| match operator {
                    BinaryOp::Add => Some(a.sum(&b)),
                    BinaryOp::Multiply => Some(a.product(&b)),
                    _ => Some(a.product(&b.reciprocal()?)),
                },
            );
        range.refined(form, identity, width)
    }

    /// What is left of the two where `self operator other` is `truth`.
    pub(super) fn where_compared(
        &self,
        operator: BinaryOp,
        other: &Self,
        truth: bool,
    ) -> Option<[Self; 2]> {
        use BinaryOp::*;
        let swapped = |[a, b]: [Self; 2]| [b, a];
        let [holding, failing] = match operator {
            Greater => return other.where_compared(Less, self, truth).map(swapped),
            GreaterEqual => return other.where_compared(LessEqual, self, truth).map(swapped),
            NotEqual => return self.where_compared(Equal, other, !truth),
            Less => [self.where_below(other, true), other.where_below(self, false).map(swapped)],
            LessEqual => {
                [self.where_below(other, false), other.where_below(self, true).map(swapped)]
            }
            _ => {
                let (low, high) = (self.low.max(other.low), self.high.min(other.high));
                let is_same =
                    self.is_copy_of(other) || self.low.min(other.low) == self.high.max(other.high);
                let numbers = [self, other].map(|own| Self::new(own.low, own.high, false));
                [
                    (low <= high).then(|| [(); 2].map(|()| Self::new(low, high, false))),
                    (!is_same).then_some(numbers),
                ]
            }
        };
        if truth || !self.may_be_nan && !other.may_be_nan {
            return if truth { holding } else { failing };
        }
        // It also fails wherever one of them is a NaN.
        let [left, right] = failing.unwrap_or([Self::NAN, Self::NAN]);
        Some([(left, self, other), (right, other, self)].map(|(narrow, own, beside)| {
            if beside.may_be_nan && !own.is_copy_of(beside) {
                own.anonymous()
            } else {
                Self { may_be_nan: own.may_be_nan, ..narrow }
            }
        }))
    }

    fn where_below(&self, other: &Self, is_strict: bool) -> Option<[Self; 2]> {
        let [most, least] = match is_strict {
            true if self.low >= other.high => return None,
            true => [other.high.next_down(), self.low.next_up()],
            false => [other.high, self.low],
        };
        let both = [
            Self::new(self.low, self.high.min(most), false),
            Self::new(other.low.max(least), other.high, false),
        ];
        both.iter().all(|own| own.low <= own.high).then_some(both)
    }

    /// Cut down by the `form` of the exact result, of which this is the rounding.
    fn refined(self, form: Option<Form>, identity: u64, width: u32) -> Self {
        let Some(form) = form.filter(|form| self.is_moderate() && form.size() < LARGE) else {
            return Self { identity, ..self };
        };
        let [unit, least] = match width {
            32 => [f32::EPSILON, f32::MIN_POSITIVE].map(f64::from),
            _ => [f64::EPSILON, f64::MIN_POSITIVE],
        };
        let [low, high] = form.ends().map(|end| rounded(end, width));
        let (low, high) = (self.low.max(low), self.high.min(high));
        if low > high {
            return Self { identity, ..self };
        }
        let form = form.settled(identity, unit * high.max(-low) + least);
        Self { identity, low, high, may_be_nan: false, form: Some(form.into()) }
    }

    /// Its own, unless its ends now say much more.
    fn form(&self) -> Option<Rc<Form>> {
        match &self.form {
            _ if !self.is_moderate() => None,
            Some(form) if form.radius() <= 2.0 * (self.high - self.low) => Some(form.clone()),
            _ => (self.identity != 0 || self.low == self.high)
                .then(|| Form::between(self.identity, self.low, self.high).into()),
        }
    }

    fn is_copy_of(&self, other: &Self) -> bool {
        self.identity == other.identity && self.identity != 0
    }

    fn is_moderate(&self) -> bool {
        !self.may_be_nan && -LARGE < self.low && self.high < LARGE
    }

    fn has_zero(&self) -> bool {
        self.low <= 0.0 && 0.0 <= self.high
    }

    fn has_infinity(&self) -> bool {
        self.low.is_infinite() || self.high.is_infinite()
    }
}

/// A `double` has so many digits that rounding one operation on `float`s twice changes nothing.
fn rounded(x: f64, width: u32) -> f64 {
    if width == 32 { (x as f32).into() } else { x }
}

#[cfg(test)]
mod tests {
    use super::*;
    use BinaryOp::*;

    #[test]
    fn each_value_of_a_random_computation_lies_within_its_ends() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..3000 {
            let width = [32, 64][round % 2];
            let mut values: Vec<(f64, Real)> = Vec::from_iter((1..4).map(|identity| {
                let scale = random.choice([1.0, 1.0, 1e-3, 1e20, 1e-42, 1e305, 0.0]).unwrap();
                let x = rounded((random.f64() - 0.3) * scale, width);
                let [below, above] =
                    [(); 2].map(|()| scale * random.choice([0.0, 1e-15, 1e-7, 0.01, 2.0]).unwrap());
                (x, Real { identity, ..Real::new(x - below, x + above, false) })
            }));
            for identity in 4..80 {
                let [(a, left), (b, right)] =
                    [(); 2].map(|()| values[random.usize(..values.len())].clone());
                let (operator, exact) = random
                    .choice([(Add, a + b), (Subtract, a - b), (Multiply, a * b), (Divide, a / b)])
                    .unwrap();
                let (x, result) =
                    (rounded(exact, width), left.arithmetic(operator, &right, identity, width));
                let (test, truth) = random
                    .choice([(Less, x < a), (GreaterEqual, x >= a), (NotEqual, x != a)])
                    .unwrap();
                let [narrow, beside] =
                    result.where_compared(test, &left, truth).expect("it is the case");
                for (x, real) in [(x, &result), (x, &narrow), (a, &beside)] {
                    assert!(
                        if x.is_nan() { real.may_be_nan } else { real.low <= x && x <= real.high },
                        "{round}: {x}, {real:?}"
                    );
                }
                values.push((x, result.within(&narrow)));
            }
        }
    }
}
