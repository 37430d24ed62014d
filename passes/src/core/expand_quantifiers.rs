//! Finite expansion of bounded quantifiers: turns each into a loop, or unrolls it.

use crate::registry::{Pass, Transform, When};
use crate::settings::{Quantifiers, Settings};
use cranelift_entity::PrimaryMap;
use ir_specs::core::{self, Instruction, Kind, Label, Program, Quantify, Statement};
use ir_specs::source::Span;
use ir_specs::term::{Node, Quantifier, Rewriter, Term, Terms};
use ir_specs::word::Word;
use rustc_hash::FxHashMap;
use std::ops::RangeInclusive;

pub(crate) const PASS: Pass = Pass {
    name: "expand-quantifiers",
    summary: "turn each quantifier into a loop, or unroll it",
    when: When::Required,
    transform: Transform::Core(run),
};

/// How many copies of its innermost body a quantifier may become by default, and on request.
const AUTO_COPIES: u128 = 300;
const MOST_COPIES: u128 = 100_000;
/// How many terms the copies of one quantifier's body may have by default.
const AUTO_TERMS: u128 = 5_000;

fn run(program: &mut Program, settings: &Settings) {
    let (budget, most_terms) = match settings.quantifiers {
        Quantifiers::Auto => (AUTO_COPIES, AUTO_TERMS),
        Quantifiers::Loop => (0, 0),
        Quantifiers::Unroll => (MOST_COPIES, u128::MAX),
    };
    Expansion { terms: &mut program.terms, labels: &mut program.labels, most_terms }
        .block(&mut program.body, budget);
}

/// The quantifier as a loop. The index stops at `high`, so it cannot wrap at the largest integer.
pub(crate) fn quantifier_loop(
    quantify: Quantify,
    span: Span,
    terms: &mut Terms,
    labels: &mut PrimaryMap<Label, String>,
) -> Vec<Statement> {
    let Quantify { quantifier, result, index, low, high, mut body, value } = quantify;
    let at = |kind: Kind| Statement { kind, span };
    let assign = |variable, value| at(Kind::Do(Instruction::Assign(variable, value)));
    let end = labels.push(format!("{}_end", quantifier.name()));
    let leave_if = |condition, mut then: Vec<Statement>| {
        then.push(at(Kind::Goto(end)));
        at(Kind::If { condition, then, otherwise: Vec::new() })
    };
    let (counter, so_far) = (terms.variable(index), terms.variable(result));
    body.push(match quantifier {
        Quantifier::Forall => leave_if(terms.not(value), vec![assign(result, terms.truth(false))]),
        Quantifier::Exists => leave_if(value, vec![assign(result, terms.truth(true))]),
        Quantifier::Sum => assign(result, terms.binary(quantifier.operator(), so_far, value)),
    });
    body.push(leave_if(terms.at_most(true, high, counter), Vec::new()));
    body.push(assign(index, terms.offset(counter, 1)));
    let identity = terms.constant(quantifier.identity(terms.width(value)));
    vec![
        assign(result, identity),
        leave_if(terms.less(true, high, low), Vec::new()),
        assign(index, low),
        at(Kind::Loop(body)),
        at(Kind::Label(end)),
    ]
}

struct Expansion<'a> {
    terms: &'a mut Terms,
    labels: &'a mut PrimaryMap<Label, String>,
    most_terms: u128,
}

impl Expansion<'_> {
    fn block(&mut self, block: &mut Vec<Statement>, budget: u128) {
        for mut statement in std::mem::take(block) {
            if let Kind::Quantify(quantify) = statement.kind {
                block.extend(self.quantifier(*quantify, statement.span, budget));
            } else {
                statement.blocks_mut().for_each(|inner| self.block(inner, budget));
                block.push(statement);
            }
        }
    }

    /// Unrolls over the indexes that are likely, with a loop for the runs whose range goes beyond.
    fn quantifier(&mut self, mut quantify: Quantify, span: Span, budget: u128) -> Vec<Statement> {
        let most = budget.min(self.most_terms / self.terms_of(&mut quantify).len() as u128);
        let Some(window) = self.window(&mut quantify).filter(|window| copies(window) <= most)
        else {
            self.block(&mut quantify.body, budget);
            return quantifier_loop(quantify, span, self.terms, self.labels);
        };
        let width = self.terms.width(quantify.low);
        let [first, last] =
            [window.start(), window.end()].map(|&bound| self.terms.integer(width, bound));
        let within = [
            self.terms.at_most(true, first, quantify.low),
            self.terms.at_most(true, quantify.high, last),
        ];
        let condition = self.terms.all(within);
        let mut unrolled = self.unroll(&quantify, window.clone(), span);
        self.block(&mut unrolled, budget / copies(&window));
        if self.terms.as_truth(condition) == Some(true) {
            return unrolled;
        }
        self.block(&mut quantify.body, 0);
        let otherwise = quantifier_loop(quantify, span, self.terms, self.labels);
        vec![Statement { kind: Kind::If { condition, then: unrolled, otherwise }, span }]
    }

    /// The constant bounds, or else those of the arrays that the body reads. `None` if there are
    /// neither, or if the body uses an input, which may stand in one place only.
    fn window(&self, quantify: &mut Quantify) -> Option<RangeInclusive<i128>> {
        if core::walk(&quantify.body)
            .any(|statement| matches!(statement.kind, Kind::Do(Instruction::Havoc(..))))
        {
            return None;
        }
        let bound = |bound: Term| self.terms.as_constant(bound).map(Word::signed);
        let last = bound(quantify.high).or_else(|| {
            let extents =
                self.terms_of(quantify).into_iter().filter_map(|term| match self.terms[term] {
                    Node::Variable(variable) => self.terms[variable].ty.dimensions.iter().max(),
                    _ => None,
                });
            Some(
                i128::from(extents.max()? - 1)
                    .min(Word::signed_max(self.terms.width(quantify.high)).signed()),
            )
        })?;
        Some(bound(quantify.low).unwrap_or(0)..=last)
    }

    fn terms_of(&self, quantify: &mut Quantify) -> Vec<Term> {
        let roots = core::terms_mut(&mut quantify.body).into_iter().map(|term| *term);
        self.terms.cone(roots.chain([quantify.value]))
    }

    fn unroll(
        &mut self,
        quantify: &Quantify,
        window: RangeInclusive<i128>,
        span: Span,
    ) -> Vec<Statement> {
        let &Quantify { quantifier, result, index, low, high, .. } = quantify;
        let assign = |value| Statement { kind: Kind::Do(Instruction::Assign(result, value)), span };
        let so_far = self.terms.variable(result);
        let mut statements =
            vec![assign(self.terms.constant(quantifier.identity(self.terms.width(so_far))))];
        for position in window {
            let position = self.terms.integer(self.terms.width(low), position);
            let (mut then, mut value) = (quantify.body.clone(), quantify.value);
            self.rename_labels(&mut then);
            let mut rewriter = Rewriter::default();
            for term in core::terms_mut(&mut then).into_iter().chain([&mut value]) {
                *term = rewriter.substitute(self.terms, *term, |variable| {
                    (variable == index).then_some(position)
                });
            }
            then.retain(|statement| !matches!(statement.kind, Kind::Do(Instruction::Check(_, holds)) if self.terms.as_truth(holds) == Some(true)));
            let in_range = self.terms.between(low, position, high);
            // A body without effects need not stop early, which leaves a plain chain of gates.
            if then.is_empty() {
                let identity = self.terms.constant(quantifier.identity(self.terms.width(so_far)));
                let value = self.terms.select(in_range, value, identity);
                statements.push(assign(self.terms.binary(quantifier.operator(), so_far, value)));
                continue;
            }
            let undecided = match quantifier {
                Quantifier::Forall => so_far,
                Quantifier::Exists => self.terms.not(so_far),
                Quantifier::Sum => self.terms.truth(true),
            };
            then.push(assign(self.terms.binary(quantifier.operator(), so_far, value)));
            let condition = self.terms.and(undecided, in_range);
            statements.push(Statement {
                kind: Kind::If { condition, then, otherwise: Vec::new() },
                span,
            });
        }
        statements
    }

    /// Gives a copy of a body labels of its own.
    fn rename_labels(&mut self, body: &mut [Statement]) {
        let (mut pending, mut renamed) = (vec![body], FxHashMap::default());
        while let Some(block) = pending.pop() {
            for statement in block {
                if let Kind::Label(label) | Kind::Goto(label) = &mut statement.kind {
                    *label = *renamed
                        .entry(*label)
                        .or_insert_with(|| self.labels.push(self.labels[*label].clone()));
                }
                pending.extend(statement.blocks_mut().map(Vec::as_mut_slice));
            }
        }
    }
}

/// How many indexes `window` holds, counting an empty one as one.
fn copies(window: &RangeInclusive<i128>) -> u128 {
    if window.is_empty() { 1 } else { window.end().abs_diff(*window.start()).saturating_add(1) }
}
