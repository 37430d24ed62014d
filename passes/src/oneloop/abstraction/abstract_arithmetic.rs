//! The paper's abstraction of multiplication, division and remainder, as uninterpreted functions.
//!
//! Where neither operand is constant, the result is arbitrary but for a few bounds, and the same
//! for the same operands.

use super::edit;
use super::uninterpreted::{self, Application, Theory};
use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use cranelift_entity::EntityRef;
use ir_specs::oneloop::Program;
use ir_specs::run::Choices;
use ir_specs::term::{Node, Term, Terms};
use ir_specs::value::Scalar;
use ir_specs::word::Operator::{self, *};
use std::collections::BTreeSet;

pub(crate) const PASS: Pass = Pass {
    name: "abstract-arithmetic",
    summary: "let products, quotients and remainders be any values that agree on equal operands",
    when: When::OnRequest,
    transform: Transform::Oneloop(run),
};

const MOST_REGISTERS: usize = 16;

fn run(program: &mut Program, settings: &Settings) {
    if forget(program, settings).is_some() {
        edit::finish(program);
    }
}

/// Whether `node` multiplies or divides two words of which neither is constant.
pub fn is_nonlinear(terms: &Terms, node: Node) -> bool {
    let operators = [Multiply, MultiplyOverflows, UnsignedDivide, SignedDivide];
    matches!(node, Node::Binary(operator, ..)
        if operators.contains(&operator) || [UnsignedRemainder, SignedRemainder].contains(&operator))
        && node.operands().all(|operand| terms.as_constant(operand).is_none())
}

/// The operators that a run of the abstraction of `program` gets wrong within `steps` steps.
pub fn wrong_operators(
    program: &Program,
    settings: &Settings,
    choices: &Choices,
    steps: usize,
) -> BTreeSet<Operator> {
    let mut program = program.clone();
    let applications = forget(&mut program, settings).unwrap_or_default();
    let mut wrong = BTreeSet::new();
    super::path::watch(&program, choices, steps, |location, state| {
        for &Application { node, value } in applications.get(location.index()).into_iter().flatten()
        {
            if let Node::Binary(operator, left, right) = node
                && operator.apply(state.word(left), state.word(right)) != state.word(value)
            {
                wrong.insert(operator);
            }
        }
    });
    wrong
}

/// `None` if there is nothing to forget.
fn forget(program: &mut Program, settings: &Settings) -> Option<Vec<Vec<Application>>> {
    let mut arithmetic = Arithmetic { exact: &settings.refinement.exact_operators };
    let terms = &program.terms;
    edit::all_terms(program).into_iter().find_map(|it| arithmetic.result(terms, terms[it]))?;
    edit::isolate_entry(program);
    edit::forget_quantifiers(program, |_, _| false);
    let tracked = uninterpreted::over_registers(program, &arithmetic);
    Some(uninterpreted::forget(program, &mut arithmetic, tracked.into_iter().take(MOST_REGISTERS)))
}

struct Arithmetic<'a> {
    exact: &'a BTreeSet<Operator>,
}

impl Theory for Arithmetic<'_> {
    fn result(&self, terms: &Terms, node: Node) -> Option<Scalar> {
        let Node::Binary(operator, left, _) = node else { return None };
        let scalar = match operator {
            MultiplyOverflows => Scalar::Bool,
            UnsignedDivide | UnsignedRemainder => Scalar::Unsigned(terms.width(left)),
            _ => Scalar::Signed(terms.width(left)),
        };
        (is_nonlinear(terms, node) && !self.exact.contains(&operator)).then_some(scalar)
    }

    fn bound(&self, terms: &mut Terms, Application { node, value }: Application) -> Term {
        let Node::Binary(operator, left, right) = node else { return terms.truth(true) };
        let (width, signed) =
            (terms.width(left), matches!(operator, SignedDivide | SignedRemainder));
        let zero = terms.integer(width, 0);
        let (premise, conclusion) = match operator {
            Multiply => {
                let factors = [terms.equal(left, zero), terms.equal(right, zero)];
                (terms.any(factors), terms.equal(value, zero))
            }
            MultiplyOverflows => {
                let fit = [left, right].map(|factor| {
                    let half = terms.extract(factor, 0, (width / 2).max(1));
                    let back = terms.resize(half, width, true);
                    terms.equal(back, factor)
                });
                (if width > 1 { terms.all(fit) } else { terms.truth(false) }, terms.not(value))
            }
            _ => {
                let natural = [terms.at_most(signed, zero, left), terms.less(signed, zero, right)];
                let mut within =
                    vec![terms.at_most(signed, zero, value), terms.at_most(signed, value, left)];
                if matches!(operator, UnsignedRemainder | SignedRemainder) {
                    within.push(terms.less(signed, value, right));
                }
                (terms.all(natural), terms.all(within))
            }
        };
        terms.implies(premise, conclusion)
    }

    fn relate(&self, terms: &mut Terms, one: Application, other: Application) -> Option<Term> {
        let (Node::Binary(operator, a, b), Node::Binary(same, c, d)) = (one.node, other.node)
        else {
            return None;
        };
        if operator != same || terms.width(a) != terms.width(c) {
            return None;
        }
        let mut meet = terms.truth(false);
        for (c, d) in [(c, d), (d, c)].into_iter().take(1 + usize::from(operator.is_commutative()))
        {
            let both = [terms.equal(a, c), terms.equal(b, d)];
            let both = terms.all(both);
            meet = terms.or(meet, both);
        }
        let agree = terms.equal(one.value, other.value);
        Some(terms.implies(meet, agree))
    }
}
