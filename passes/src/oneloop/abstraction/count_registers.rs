//! Ghost variables for aggregates: keeps each `count` and `sum` in a register, which a write
//! changes by what it adds and takes.
//!
//! A register starts arbitrary, but equal to every other over the same elements. So "the same
//! elements as before" becomes "two registers are still equal".

use super::edit;
use super::uninterpreted::{self, Application, Theory};
use super::universal::progression;
use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use ir_specs::oneloop::{Program, Step};
use ir_specs::term::{INDEX_WIDTH, Node, Quantifier, Rewriter, Term, Terms, Var};
use ir_specs::value::Scalar;
use ir_specs::word::Operator;
use std::collections::{BTreeMap, BTreeSet};

pub(crate) const PASS: Pass = Pass {
    name: "count-registers",
    summary: "keep each count and sum in a register that every write updates",
    when: When::OnRequest,
    transform: Transform::Oneloop(run),
};

const MOST_REGISTERS: usize = 12;
/// How many writes and branches a sum is followed through. Past them it is arbitrary.
const MOST_CHANGES: usize = 100;

fn run(program: &mut Program, _: &Settings) {
    let mut sums = Sums::default();
    let terms = &program.terms;
    if !edit::all_terms(program).into_iter().any(|it| Sum::of(terms[it]).is_some()) {
        return;
    }
    edit::isolate_entry(program);
    edit::forget_quantifiers(program, |terms, quantified| {
        !edit::has_quantifier(terms, terms[quantified].operands())
    });
    uninterpreted::simplify(program, &mut sums);
    let mut tracked = uninterpreted::over_registers(program, &sums);
    tracked.extend(partial_sums(program, &tracked));
    tracked.truncate(MOST_REGISTERS);
    uninterpreted::forget(program, &mut sums, tracked);
    edit::finish(program);
}

/// The sums up to, but without, each index variable that goes through an array that stays as it is.
fn partial_sums(program: &mut Program, sums: &[Term]) -> BTreeSet<Term> {
    let changing = edit::changing_variables(program);
    let terms = &mut program.terms;
    let mut partial = BTreeSet::new();
    for term in edit::outside_quantifiers(terms, program.steps.values().flat_map(Step::terms)) {
        let Node::Read(array, position) = terms[term] else { continue };
        let (Some(array), &[counter]) = (terms.as_variable(array), &terms.support([position])[..])
        else {
            continue;
        };
        if changing.contains(&array) || !changing.contains(&counter) {
            continue;
        }
        for &whole in sums {
            let Some(sum) = Sum::of(terms[whole]) else { continue };
            if terms.support([sum.body]).contains(&array) {
                let next = terms.resize(position, terms.width(sum.high), true);
                partial.insert(Sum { high: terms.offset(next, -1), ..sum }.build(terms));
            }
        }
    }
    partial.retain(|term| !sums.contains(term));
    partial
}

#[derive(Clone, Copy)]
struct Sum {
    index: Var,
    low: Term,
    high: Term,
    body: Term,
}

impl Sum {
    fn of(node: Node) -> Option<Self> {
        match node {
            Node::Quantified { quantifier: Quantifier::Sum, index, low, high, body } => {
                Some(Self { index, low, high, body })
            }
            _ => None,
        }
    }

    fn build(self, terms: &mut Terms) -> Term {
        let Self { index, low, high, body } = self;
        terms.build(Node::Quantified { quantifier: Quantifier::Sum, index, low, high, body })
    }

    /// The sum in terms of those over arrays that nothing has been written to.
    fn before_writes(self, terms: &mut Terms, changes: &mut usize) -> Term {
        let Some((array, position)) = self.last_changed_array(terms).filter(|_| *changes > 0)
        else {
            return self.build(terms);
        };
        *changes -= 1;
        let over = |terms: &mut Terms, other: Term| {
            let rule = |_: &mut Terms, term: Term, _| (term == array).then_some(other);
            Sum { body: Rewriter::default().rewrite(terms, self.body, rule), ..self }
        };
        match terms[array] {
            Node::Select(condition, then, otherwise) => {
                let [then, otherwise] =
                    [then, otherwise].map(|arm| over(terms, arm).before_writes(terms, changes));
                terms.select(condition, then, otherwise)
            }
            Node::Write(before, written, _) => {
                let earlier = over(terms, before);
                let (sum, change) = (
                    earlier.before_writes(terms, changes),
                    self.change(terms, earlier, position, written),
                );
                let (sum, unknown) = (terms.binary(Operator::Add, sum, change), self.build(terms));
                let reads_each_once = self.is_shorter_than_an_array(terms);
                terms.select(reads_each_once, sum, unknown)
            }
            _ => self.build(terms),
        }
    }

    /// The newest array of the body that is a write or a choice, if the body reads it only at one
    /// position that goes up with the index; and that position.
    fn last_changed_array(self, terms: &Terms) -> Option<(Term, Term)> {
        let cone = terms.cone([self.body]);
        let array = *cone.iter().rev().find(|&&term| {
            terms.sort(term).is_array() && matches!(terms[term], Node::Write(..) | Node::Select(..))
        })?;
        let mut users = cone.iter().filter(|&&term| terms[term].operands().any(|it| it == array));
        let (&only, None) = (users.next()?, users.next()) else { return None };
        let Node::Read(_, position) = terms[only] else { return None };
        progression(terms, position, self.index)?;
        (!terms.support([array]).contains(&self.index)).then_some((array, position))
    }

    /// How much more this sum is than `earlier`, whose body differs only where `position` is `written`.
    fn change(self, terms: &mut Terms, earlier: Sum, position: Term, written: Term) -> Term {
        let first = terms.instantiate(position, self.index, self.low);
        let distance = terms.binary(Operator::Subtract, written, first);
        let distance = terms.resize(distance, terms.width(self.low), false);
        let at = terms.binary(Operator::Add, self.low, distance);
        let [new, old] = [self, earlier].map(|sum| terms.instantiate(sum.body, self.index, at));
        let change = terms.binary(Operator::Subtract, new, old);
        let (in_range, none) =
            (terms.between(self.low, at, self.high), terms.zero(terms.sort(change)));
        terms.select(in_range, change, none)
    }

    fn is_shorter_than_an_array(self, terms: &mut Terms) -> Term {
        let width = terms.width(self.low);
        if width <= INDEX_WIDTH {
            return terms.truth(true);
        }
        let (span, limit) = (
            terms.binary(Operator::Subtract, self.high, self.low),
            terms.integer(width, u32::MAX.into()),
        );
        let (is_empty, is_short) =
            (terms.less(true, self.high, self.low), terms.at_most(false, span, limit));
        terms.or(is_empty, is_short)
    }
}

#[derive(Default)]
struct Sums {
    /// One index for all sums of each width, so that equal sums are one term. No sum is in another.
    indexes: BTreeMap<u32, Var>,
}

impl Theory for Sums {
    fn result(&self, terms: &Terms, node: Node) -> Option<Scalar> {
        Sum::of(node).map(|sum| Scalar::Signed(terms.width(sum.body)))
    }

    fn simplify(&mut self, terms: &mut Terms, node: Node) -> Option<Term> {
        let sum = Sum::of(node)?;
        let index = *(self.indexes.entry(terms.width(sum.low)))
            .or_insert_with(|| terms.declare(terms[sum.index].clone()));
        let position = terms.variable(index);
        let body = terms.instantiate(sum.body, sum.index, position);
        Some(Sum { index, body, ..sum }.before_writes(terms, &mut { MOST_CHANGES }))
    }

    fn bound(&self, terms: &mut Terms, application: Application) -> Term {
        let Some(sum) = Sum::of(application.node) else { return terms.truth(true) };
        let (is_empty, is_zero) =
            (terms.less(true, sum.high, sum.low), terms.is(application.value, 0));
        terms.implies(is_empty, is_zero)
    }

    fn relate(&self, terms: &mut Terms, one: Application, other: Application) -> Option<Term> {
        let (a, b) = (Sum::of(one.node)?, Sum::of(other.node)?);
        if (a.index, a.body) != (b.index, b.body) {
            return None;
        }
        let (same_end, agree) = (terms.equal(a.high, b.high), terms.equal(one.value, other.value));
        let mut known = vec![terms.implies(same_end, agree)];
        for ((short, less), (long, more)) in
            [((a, one.value), (b, other.value)), ((b, other.value), (a, one.value))]
        {
            let next = terms.offset(short.high, 1);
            let one_longer = [
                terms.equal(next, long.high),
                terms.less(true, short.high, long.high),
                terms.at_most(true, long.low, long.high),
            ];
            let last = terms.instantiate(long.body, long.index, long.high);
            let total = terms.binary(Operator::Add, less, last);
            let (one_longer, adds_last) = (terms.all(one_longer), terms.equal(more, total));
            known.push(terms.implies(one_longer, adds_last));
        }
        let (same_start, known) = (terms.equal(a.low, b.low), terms.all(known));
        Some(terms.implies(same_start, known))
    }
}
