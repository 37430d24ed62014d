//! Words as integers.
//!
//! Each word gets a linear form that equals it modulo its width. Wrapping is spelt out only where a
//! form is compared or extended. What is not linear, array elements included, becomes an unknown of
//! its own, which admits more solutions and never fewer.

use super::problem::{Form, Problem};
use super::simplex::Column;
use ir_specs::aig::Literal;
use ir_specs::term::{Node, Term, Terms};
use ir_specs::word::Operator::{self, *};
use rustc_hash::FxHashMap;

/// Wider words do not fit the simplex's numbers.
const WIDEST: u32 = 112;
/// How many products of unknowns are related to each other.
const RELATED_PRODUCTS: usize = 16;

/// The methods that give an `Option` fail only on numbers that are too large.
pub(super) struct Encoder<'a> {
    terms: &'a Terms,
    pub(super) problem: Problem,
    pub(super) truths: FxHashMap<Term, Literal>,
    pub(super) forms: FxHashMap<Term, Form>,
    reduced: FxHashMap<(Form, (i128, i128)), Form>,
    quotients: FxHashMap<(Form, i128), Form>,
    products: Vec<([Column; 2], Form)>,
}

impl<'a> Encoder<'a> {
    pub(super) fn encode(terms: &'a Terms, roots: impl IntoIterator<Item = Term>) -> Option<Self> {
        let (truths, forms, reduced, quotients) = Default::default();
        let mut encoder = Self {
            terms,
            problem: Problem::default(),
            truths,
            forms,
            reduced,
            quotients,
            products: Vec::new(),
        };
        for term in terms.cone(roots).into_iter().filter(|&term| !terms.sort(term).is_array()) {
            match terms.width(term) {
                1 => {
                    let truth = encoder.truth(term)?;
                    encoder.truths.insert(term, truth);
                }
                ..=WIDEST => {
                    let linear =
                        encoder.linear(term).filter(|form| encoder.problem.range(form).is_some());
                    let form = linear.unwrap_or_else(|| encoder.opaque(term));
                    encoder.forms.insert(term, form);
                }
                _ => return None,
            }
        }
        Some(encoder)
    }

    fn truth(&mut self, term: Term) -> Option<Literal> {
        let (truths, graph) = (&self.truths, &mut self.problem.graph);
        Some(match self.terms[term] {
            Node::Constant(word) => (!word.is_zero()).into(),
            Node::Not(value) => !truths[&value],
            Node::Select(condition, then, otherwise) => {
                graph.select(truths[&condition], truths[&then], truths[&otherwise])
            }
            Node::Binary(operator, left, right) if self.terms.width(left) == 1 => {
                passes::netlist::circuit::binary(
                    graph,
                    operator,
                    &[truths[&left]],
                    &[truths[&right]],
                )[0]
            }
            Node::Binary(operator, left, right) => {
                self.predicate(operator, left, right).unwrap_or_else(|| self.problem.graph.leaf())
            }
            Node::Extract { value, low, .. } => {
                let bit = self.bits(&self.forms[&value].clone(), low, 1)?;
                !self.problem.at_most(&bit, &Form::constant(0))?
            }
            _ => graph.leaf(),
        })
    }

    fn predicate(&mut self, operator: Operator, left: Term, right: Term) -> Option<Literal> {
        let width = self.terms.width(left);
        if operator == Equal {
            let difference = self.forms[&left].plus(-1, &self.forms[&right])?;
            if self
                .problem
                .range(&difference)
                .is_some_and(|(low, high)| low.abs().max(high.abs()) < 1 << width)
            {
                return self.problem.equal(&difference, &Form::constant(0));
            }
        }
        if operator == UnsignedLess
            && let Some(below) = self.signed_and_below(left, right)
        {
            return Some(below);
        }
        let is_natural =
            |side: Term| self.problem.range(&self.forms[&side]).is_some_and(|(low, _)| low >= 0);
        let signed = operator != UnsignedLess
            && !(operator == Equal && is_natural(left) && is_natural(right));
        let forms = (self.forms[&left].clone(), self.forms[&right].clone());
        let (left, right) = (self.value(left, signed)?, self.value(right, signed)?);
        let exact = match operator {
            Equal => {
                // However often the two wrap, equal forms are equal words.
                let (same_form, same) =
                    (self.problem.equal(&forms.0, &forms.1)?, self.problem.equal(&left, &right)?);
                self.problem.require(same_form, same);
                return Some(same);
            }
            SignedLess | UnsignedLess => return Some(!self.problem.at_most(&right, &left)?),
            AddOverflows => left.plus(1, &right)?,
            SubtractOverflows => left.plus(-1, &right)?,
            _ => self.product(&left, &right)?,
        };
        Some(!self.problem.within(&exact, limits(width, true))?)
    }

    /// The usual bounds check, an unsigned comparison of a signed index with a length, as two signed
    /// ones.
    fn signed_and_below(&mut self, index: Term, length: Term) -> Option<Literal> {
        let (length, most) =
            (self.forms[&length].clone(), limits(self.terms.width(length), true).1);
        self.problem.range(&length).filter(|&(low, high)| low >= 0 && high <= most)?;
        self.problem.range(&self.forms[&index]).filter(|&(low, _)| low < -most / 2)?;
        let index = self.value(index, true)?;
        let (natural, beyond) = (
            self.problem.at_most(&Form::constant(0), &index)?,
            self.problem.at_most(&length, &index)?,
        );
        Some(self.problem.graph.and(natural, !beyond))
    }

    fn linear(&mut self, term: Term) -> Option<Form> {
        match self.terms[term] {
            Node::Constant(word) => Some(Form::constant(word.signed())),
            Node::Not(value) => Form::constant(-1).plus(-1, &self.forms[&value]),
            Node::Extend { value, signed, .. } => self.value(value, signed),
            Node::Extract { value, low: 0, .. } => Some(self.forms[&value].clone()),
            Node::Extract { value, low, .. } => self.floor(&self.forms[&value].clone(), 1 << low),
            Node::Select(condition, then, otherwise) => self.select(
                self.truths[&condition],
                &self.forms[&then].clone(),
                &self.forms[&otherwise].clone(),
            ),
            Node::Binary(Concat, high, low) => {
                self.value(low, false)?.plus(1 << self.terms.width(low), &self.value(high, false)?)
            }
            Node::Binary(operator, left, right) => self.arithmetic(term, operator, left, right),
            _ => None,
        }
    }

    fn arithmetic(
        &mut self,
        term: Term,
        operator: Operator,
        left: Term,
        right: Term,
    ) -> Option<Form> {
        let (a, b) = (self.forms[&left].clone(), self.forms[&right].clone());
        let constant = b.terms.is_empty().then_some(b.constant);
        let power = constant
            .filter(|&by| (0..self.terms.width(term).into()).contains(&by))
            .map(|by| 1_i128 << by);
        let signed = matches!(operator, SignedDivide | SignedRemainder | SignedShiftRight);
        match operator {
            Add => a.plus(1, &b),
            Subtract => a.plus(-1, &b),
            Multiply => self.product(&a, &b),
            ShiftLeft => Form::default().plus(power?, &a),
            SignedShiftRight | UnsignedShiftRight => {
                let (power, value) = (power?, self.value(left, signed)?);
                self.floor(&value, power)
            }
            And => self.bits(
                &a,
                0,
                constant.filter(|&mask| mask > 0 && mask & (mask + 1) == 0)?.count_ones(),
            ),
            SignedDivide | UnsignedDivide | SignedRemainder | UnsignedRemainder => {
                let is_quotient = matches!(operator, SignedDivide | UnsignedDivide);
                let (dividend, zero) = (self.value(left, signed)?, Form::constant(0));
                let is_natural = self.problem.at_most(&zero, &dividend)?;
                let Some(divisor) = constant.filter(|&divisor| divisor > 0) else {
                    let (divisor, result) = (
                        self.value(right, signed)?,
                        self.problem.unknown(limits(self.terms.width(term), signed)),
                    );
                    let most = if is_quotient { dividend } else { divisor.offset(-1)? };
                    let premises = [is_natural, !self.problem.at_most(&divisor, &zero)?];
                    let bounds = [
                        self.problem.at_most(&zero, &result)?,
                        self.problem.at_most(&result, &most)?,
                    ];
                    let [premise, conclusion] =
                        [premises, bounds].map(|parts| self.problem.graph.all(parts));
                    self.problem.require(premise, conclusion);
                    return Some(result);
                };
                let towards_zero =
                    self.select(is_natural, &dividend, &dividend.offset(divisor - 1)?)?;
                let quotient = self.floor(&towards_zero, divisor)?;
                if is_quotient { Some(quotient) } else { dividend.plus(-divisor, &quotient) }
            }
            _ => None,
        }
    }

    fn opaque(&mut self, term: Term) -> Form {
        let variable = match self.terms[term] {
            Node::Read(array, _) => self.terms.as_variable(array),
            _ => self.terms.as_variable(term),
        };
        let signed = variable.is_none_or(|variable| self.terms[variable].ty.scalar.is_signed());
        self.problem.unknown(limits(self.terms.width(term), signed))
    }

    /// The integer that `term` stands for.
    fn value(&mut self, term: Term, signed: bool) -> Option<Form> {
        let (width, Some(form)) = (self.terms.width(term), self.forms.get(&term).cloned()) else {
            return self.select(
                self.truths[&term],
                &Form::constant(if signed { -1 } else { 1 }),
                &Form::constant(0),
            );
        };
        let (range, (low, high)) = (limits(width, signed), self.problem.range(&form)?);
        let [first, last] = [low, high].map(|end| (end - range.0) >> width);
        if first == last {
            return form.offset(-(first << width));
        }
        if let Some(known) = self.reduced.get(&(form.clone(), range)) {
            return Some(known.clone());
        }
        // A form that can wrap many times is pinned down only where it does not wrap.
        let reduced = self.problem.unknown(range);
        for wraps in if last - first <= 2 { first..=last } else { 0..=0 } {
            let shifted = form.offset(-(wraps << width))?;
            let fits = self.problem.within(&shifted, range)?;
            self.problem.require_equal(fits, &reduced, &shifted)?;
        }
        self.reduced.insert((form, range), reduced.clone());
        Some(reduced)
    }

    fn select(&mut self, condition: Literal, then: &Form, otherwise: &Form) -> Option<Form> {
        if let Some(truth) = condition.as_constant() {
            return Some(if truth { then } else { otherwise }.clone());
        }
        let (one, other) = (self.problem.range(then)?, self.problem.range(otherwise)?);
        let chosen = self.problem.unknown((one.0.min(other.0), one.1.max(other.1)));
        self.problem.require_equal(condition, &chosen, then)?;
        self.problem.require_equal(!condition, &chosen, otherwise)?;
        Some(chosen)
    }

    /// `dividend / divisor` rounded down, for a positive divisor.
    fn floor(&mut self, dividend: &Form, divisor: i128) -> Option<Form> {
        if dividend.terms.iter().all(|(_, factor)| factor % divisor == 0) {
            let terms =
                dividend.terms.iter().map(|&(column, factor)| (column, factor / divisor)).collect();
            return Some(Form { terms, constant: dividend.constant.div_euclid(divisor) });
        }
        if let Some(known) = self.quotients.get(&(dividend.clone(), divisor)) {
            return Some(known.clone());
        }
        let (low, high) = self.problem.range(dividend)?;
        let quotient = self.problem.unknown((low.div_euclid(divisor), high.div_euclid(divisor)));
        let exact = self.problem.within(&dividend.plus(-divisor, &quotient)?, (0, divisor - 1))?;
        self.problem.facts.push(exact);
        self.quotients.insert((dividend.clone(), divisor), quotient.clone());
        Some(quotient)
    }

    /// The number that `count` bits of `form` spell, from bit `low`.
    fn bits(&mut self, form: &Form, low: u32, count: u32) -> Option<Form> {
        let upper = self.floor(form, 1 << low)?;
        let (rest, bits) =
            (self.floor(&upper, 1 << count)?, self.problem.unknown((0, (1 << count) - 1)));
        self.problem.require_equal(Literal::TRUE, &bits, &upper.plus(-(1 << count), &rest)?)?;
        Some(bits)
    }

    /// Multiplies out, with an unknown for each product of two unknowns.
    fn product(&mut self, left: &Form, right: &Form) -> Option<Form> {
        let mut product = Form::default()
            .plus(left.constant, right)?
            .plus(right.constant, &left.offset(-left.constant)?)?;
        for (&(one, a), &(other, b)) in
            left.terms.iter().flat_map(|one| right.terms.iter().map(move |other| (one, other)))
        {
            product = product
                .plus(a.checked_mul(b)?, &self.monomial([one.min(other), one.max(other)])?)?;
        }
        Some(product)
    }

    fn monomial(&mut self, factors: [Column; 2]) -> Option<Form> {
        if let Some((_, known)) = self.products.iter().find(|(others, _)| *others == factors) {
            return Some(known.clone());
        }
        let [one, other] = factors.map(Form::of);
        let magnitude =
            |form: &Form| self.problem.range(form).map(|(low, high)| low.abs().max(high.abs()));
        let most =
            magnitude(&one)?.checked_mul(magnitude(&other)?).filter(|most| most >> WIDEST == 0)?;
        let product = self.problem.unknown((-most, most));
        let earlier = self
            .products
            .iter()
            .take(RELATED_PRODUCTS)
            .map(|(factors, form)| (factors.map(Form::of), form.clone()));
        for ([a, b], known) in earlier.collect::<Vec<_>>() {
            for (a, b) in [(&a, &b), (&b, &a)] {
                let same = [self.problem.equal(&one, a)?, self.problem.equal(&other, b)?];
                let same = self.problem.graph.all(same);
                self.problem.require_equal(same, &product, &known)?;
            }
        }
        self.products.push((factors, product.clone()));
        Some(product)
    }
}

/// The least and the greatest value of a word.
fn limits(width: u32, signed: bool) -> (i128, i128) {
    if signed { (-1 << (width - 1), (1 << (width - 1)) - 1) } else { (0, (1 << width) - 1) }
}
