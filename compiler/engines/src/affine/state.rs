//! What is known of all variables on one path, and what each instruction makes of that.

use super::real::Real;
use super::value::{Thresholds, Value};
use cranelift_entity::EntityRef;
use ir_specs::float::{Function, Operation, Rounding};
use ir_specs::origin::Guess;
use ir_specs::term::{Node, Term, Terms, Var};
use ir_specs::value::Scalar;
use ir_specs::word::{Operator, Word};
use passes::interval::Interval;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// By the index of each variable.
#[derive(Clone)]
pub(super) struct State(Vec<Value>);

/// At most one for each outcome of a test, with that for true first.
type Outcomes = [Option<State>; 2];

pub(super) struct Domain<'a> {
    terms: &'a Terms,
    identities: u64,
    /// The terms that the present evaluation has come to.
    known: FxHashMap<Term, Value>,
}

impl State {
    fn learn(&mut self, narrow: &Value) {
        if narrow.identity() != 0 {
            self.0.iter_mut().for_each(|own| own.learn(narrow));
        }
    }
}

impl<'a> Domain<'a> {
    pub(super) fn new(terms: &'a Terms) -> Self {
        Self { terms, identities: 0, known: FxHashMap::default() }
    }

    pub(super) fn start(&mut self) -> State {
        let zero = Value::Word(Interval::single(0), 0);
        State(
            self.terms
                .variables()
                .keys()
                .map(|variable| self.whole(variable, zero.clone()))
                .collect(),
        )
    }

    pub(super) fn join(&mut self, a: &State, b: &State) -> State {
        self.zip(a, b, Value::hull)
    }

    pub(super) fn widen(&mut self, old: &State, new: &State, thresholds: &Thresholds) -> State {
        self.zip(old, new, |old, new, width| old.widen(new, width, thresholds))
    }

    /// Whether `widened`, which relates no two values, holds all of `other`.
    pub(super) fn includes(&self, widened: &State, other: &State) -> bool {
        let mut all = widened.0.iter().zip(&other.0).zip(self.terms.variables().values());
        all.all(|((a, b), variable)| a.includes(b, variable.ty.scalar.width()))
    }

    /// A condition that is stored parts the paths, so that a later test of it tells what it told.
    pub(super) fn assign(&mut self, state: State, target: Var, value: Term) -> Outcomes {
        let inner = if let Node::Extend { value, .. } = self.terms[value] { value } else { value };
        let is_test = self.terms.sort(inner) == ir_specs::term::Sort::BOOL;
        let states = if is_test { self.split(state, inner) } else { [Some(state), None] };
        let mut truths = [true, false].into_iter();
        states.map(|state| {
            let (truth, mut state) = (truths.next()?, state?);
            self.known.clear();
            self.known.extend(is_test.then(|| (inner, truth_value(truth))));
            let value = self.evaluate(&state, value);
            state.0[target.index()] = self.stored(target, value);
            Some(state)
        })
    }

    pub(super) fn store(&mut self, state: &mut State, array: Var, index: Term, value: Term) {
        let (indexes, own) = (self.word(state, index), self.value(state, value));
        let (own, width) = (self.stored(array, own), self.terms.width(value));
        if let Value::Array(array) = &mut state.0[array.index()] {
            Rc::make_mut(array).write(indexes, own, width);
        }
    }

    /// Without a `value` it is any.
    pub(super) fn havoc(&mut self, state: &mut State, target: Var, value: Option<Value>) {
        let any = Value::Word(Interval::full(self.terms[target].ty.scalar.width()), 0);
        state.0[target.index()] = self.whole(target, value.unwrap_or(any));
    }

    /// Gives `target` the result of an operation of floating point.
    pub(super) fn operate(&mut self, mut state: State, target: Var, guess: &Guess) -> Outcomes {
        let (from, to) = (guess.from, self.terms[target].ty.scalar);
        let values =
            Vec::from_iter(guess.operands.iter().flatten().map(|&term| self.value(&state, term)));
        let reals = Vec::from_iter(values.iter().map(|value| value.as_real(from.width())));
        let (identity, width) = (self.fresh(), to.width());
        let result = match (guess.operation, &reals[..]) {
            (Operation::Binary(operator), [a, b]) if to == Scalar::Bool => {
                let cases =
                    [true, false].map(|truth| Some((truth, a.where_compared(operator, b, truth)?)));
                return fork(state, cases, |state, (truth, narrow)| {
                    [a, b]
                        .into_iter()
                        .zip(narrow)
                        .for_each(|(own, narrow)| state.learn(&Value::Real(own.within(&narrow))));
                    state.0[target.index()] = truth_value(truth);
                });
            }
            (Operation::Round, [a]) => Some(a.through(match guess.rounding {
                Rounding::Nearest => f64::round_ties_even,
                Rounding::Down => f64::floor,
                Rounding::Up => f64::ceil,
                Rounding::TowardZero => f64::trunc,
                Rounding::NearestAway => f64::round,
            })),
            (Operation::Convert, [a]) if to.format().is_none() => {
                // The rest saturates, or has the sign bit of an unsigned word set.
                let most = Interval::full(width).high;
                let plain = Interval { low: if to.is_signed() { !most } else { 0 }, high: most };
                let whole = Some(a.truncated()).filter(|&own| plain.includes(own));
                self.havoc(&mut state, target, whole.map(|own| Value::Word(own, 0)));
                return [Some(state), None];
            }
            _ if guess.rounding != Rounding::Nearest => None,
            (Operation::Convert, _) if from.format().is_none() => {
                Some(values[0].as_word(from.width()))
                    .filter(|own| from.is_signed() || own.low >= 0)
                    .map(|own| Real::of_integers(own, width))
            }
            (Operation::Convert, [a]) => {
                Some(if width < from.width() { a.narrowed(identity) } else { a.clone() })
            }
            (Operation::Binary(operator), [a, b]) => {
                Some(a.arithmetic(operator, b, identity, width))
            }
            (Operation::SquareRoot, [a]) => Some(a.square_root(width)),
            (Operation::Library(Function::Sin | Function::Cos), [a]) => Some(Real::new(
                -1.0,
                1.0,
                a.may_be_nan || a.low.is_infinite() || a.high.is_infinite(),
            )),
            _ => None,
        };
        self.havoc(&mut state, target, result.map(Value::Real));
        [Some(state), None]
    }

    pub(super) fn split(&mut self, state: State, condition: Term) -> Outcomes {
        match self.truth(&state, condition) {
            Some(true) => [Some(state), None],
            Some(false) => [None, Some(state)],
            None => {
                [self.narrow(state.clone(), condition, true), self.narrow(state, condition, false)]
            }
        }
    }

    /// What is left of `state` where `condition` is `truth`.
    pub(super) fn narrow(
        &mut self,
        mut state: State,
        condition: Term,
        truth: bool,
    ) -> Option<State> {
        if let Some(known) = self.truth(&state, condition) {
            return (known == truth).then_some(state);
        }
        match self.terms[condition] {
            Node::Not(opposite) => return self.narrow(state, opposite, !truth),
            Node::Variable(variable) => {
                let identity = state.0[variable.index()].identity();
                state.learn(&Value::Word(Interval::exactly(truth.into()), identity));
            }
            Node::Binary(operator @ (Operator::And | Operator::Or), left, right) => {
                let decides = operator == Operator::Or;
                for (own, other) in [(left, right), (right, left)] {
                    if truth != decides || self.truth(&state, other) == Some(!decides) {
                        state = self.narrow(state, own, truth)?;
                    }
                }
            }
            Node::Binary(operator, left, right) => {
                let values = [left, right].map(|side| self.value(&state, side));
                let [Value::Word(a, first), Value::Word(b, second)] = values else {
                    return Some(state);
                };
                let is_less = operator == Operator::SignedLess
                    || operator == Operator::UnsignedLess && a.low >= 0 && b.low >= 0;
                let [a, b] = match (operator, truth) {
                    (Operator::Equal, true) => a.where_equal(b)?,
                    (Operator::Equal, false) => a.where_different(b)?,
                    (_, true) if is_less => a.where_less(b)?,
                    (_, false) if is_less => a.where_at_least(b)?,
                    _ => [a, b],
                };
                [Value::Word(a, first), Value::Word(b, second)]
                    .iter()
                    .for_each(|own| state.learn(own));
            }
            _ => {}
        }
        Some(state)
    }

    fn truth(&mut self, state: &State, condition: Term) -> Option<bool> {
        self.word(state, condition).as_constant(1).map(|truth| !truth.is_zero())
    }

    fn word(&mut self, state: &State, term: Term) -> Interval {
        self.value(state, term).as_word(self.terms.width(term))
    }

    fn value(&mut self, state: &State, term: Term) -> Value {
        self.known.clear();
        self.evaluate(state, term)
    }

    fn evaluate(&mut self, state: &State, term: Term) -> Value {
        if let Some(known) = self.known.get(&term) {
            return known.clone();
        }
        let (terms, width) = (self.terms, self.terms.width(term));
        let word = |this: &mut Self, term| this.evaluate(state, term).as_word(terms.width(term));
        let value = match terms[term] {
            Node::Variable(variable) => return state.0[variable.index()].clone(),
            Node::Constant(word) => return Value::Word(Interval::exactly(word), 0),
            Node::Select(condition, then, otherwise) => {
                match word(self, condition).as_constant(1) {
                    Some(truth) => {
                        self.evaluate(state, if truth.is_zero() { otherwise } else { then })
                    }
                    None => {
                        self.evaluate(state, then).hull(&self.evaluate(state, otherwise), width)
                    }
                }
            }
            Node::Fill { value, .. } => Value::filled(&self.evaluate(state, value)),
            Node::Read(array, index) if let Value::Array(own) = self.evaluate(state, array) => {
                own.read(word(self, index), width)
            }
            Node::Write(array, index, value)
                if let Value::Array(mut own) = self.evaluate(state, array) =>
            {
                Rc::make_mut(&mut own).write(word(self, index), self.evaluate(state, value), width);
                Value::Array(own)
            }
            Node::Extend { value, signed, .. }
                if let own @ Value::Word(range, _) = self.evaluate(state, value)
                    && (signed || range.low >= 0) =>
            {
                own
            }
            Node::Binary(operator, left, right)
                if let Some(real) = self.with_sign(state, operator, [left, right]) =>
            {
                Value::Real(real)
            }
            _ => Value::Word(Interval::of(terms, term, |operand| word(self, operand)), 0),
        };
        self.known.insert(term, value.clone());
        value
    }

    /// A negation or an absolute value, which are operations on the bit of the sign.
    fn with_sign(&mut self, state: &State, operator: Operator, sides: [Term; 2]) -> Option<Real> {
        let (mask, other) =
            (0..2).find_map(|at| Some((self.terms.as_constant(sides[at])?, sides[1 - at])))?;
        match (operator, self.evaluate(state, other)) {
            (Operator::Xor, Value::Real(own)) if mask == Word::signed_min(mask.width()) => {
                Some(own.negated())
            }
            (Operator::And, Value::Real(own)) if mask == Word::signed_max(mask.width()) => {
                Some(own.magnitude())
            }
            _ => None,
        }
    }

    /// All of `variable`, where each of its words is a `value`.
    fn whole(&mut self, variable: Var, value: Value) -> Value {
        let value = self.stored(variable, value);
        if self.terms[variable].ty.is_array() { Value::filled(&value) } else { value }
    }

    /// `value` as `variable` holds it: with an identity, and as a number if that is floating.
    fn stored(&mut self, variable: Var, value: Value) -> Value {
        let scalar = self.terms[variable].ty.scalar;
        self.identified(match (&value, scalar) {
            (Value::Word(..), Scalar::Float(width @ (32 | 64))) => {
                Value::Real(value.as_real(width))
            }
            _ => value,
        })
    }

    fn identified(&mut self, mut value: Value) -> Value {
        if let Value::Word(_, identity @ 0) | Value::Real(Real { identity: identity @ 0, .. }) =
            &mut value
        {
            *identity = self.fresh();
        }
        value
    }

    fn fresh(&mut self) -> u64 {
        self.identities += 1;
        self.identities
    }

    fn zip(&mut self, a: &State, b: &State, join: impl Fn(&Value, &Value, u32) -> Value) -> State {
        let all = a.0.iter().zip(&b.0).zip(self.terms.variables().values());
        State(all.map(|((a, b), own)| self.identified(join(a, b, own.ty.scalar.width()))).collect())
    }
}

fn truth_value(truth: bool) -> Value {
    Value::Word(Interval::exactly(truth.into()), 0)
}

/// `state` after each of the `cases`. It is copied only if there are both.
fn fork<T>(state: State, cases: [Option<T>; 2], apply: impl Fn(&mut State, T)) -> Outcomes {
    let mut states = match cases {
        [Some(_), Some(_)] => vec![state.clone(), state],
        _ => vec![state],
    };
    cases.map(|case| {
        let (case, mut state) = (case?, states.pop()?);
        apply(&mut state, case);
        Some(state)
    })
}
