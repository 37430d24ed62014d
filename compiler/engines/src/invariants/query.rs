//! One question to a solver: can a step do something bad, from a state in which lemmas hold?

use super::harvest::Indexes;
use super::knowledge::{Observer, Values};
use super::vocabulary::Vocabulary;
use crate::ground::Grounder;
use ir_specs::term::{Environment, Node, Rewriter, Term, Terms, Var};
use ir_specs::value::Scalar;
use rustc_hash::FxHashMap;
use solve::{Model, Solver};
use std::collections::BTreeMap;

/// A query that takes more conflicts than this counts as failed.
const CONFLICTS: u32 = 30_000;

/// Each query has terms of its own, and so needs a solver of its own.
pub(super) type NewSolver<'a> = &'a dyn Fn() -> Box<dyn Solver>;

/// A condition that holds for no choice of the first `arity` indexes.
#[derive(Clone, Copy)]
pub(super) struct Formula {
    pub(super) broken: Term,
    pub(super) arity: usize,
}

pub(super) enum Reply {
    /// With the positions of the lemmas that rule it out.
    Impossible(Vec<usize>),
    Possible(Box<Example>),
    Undecided,
}

/// A state from which the step does what was asked, as far as the solver can tell.
pub(super) struct Example {
    grounder: Grounder,
    values: Model,
    /// The ground form of each quantified operand that the solver gave a value.
    observed: FxHashMap<Term, Term>,
    indexes: Indexes,
}

/// `observed` are terms with quantifiers whose values an example is to have.
pub(super) fn ask(
    terms: &Terms,
    indexes: Indexes,
    bad: Formula,
    lemmas: &[Formula],
    observed: &[Term],
    mut solver: Box<dyn Solver>,
) -> Reply {
    let mut grounder = Grounder::new(terms.clone());
    grounder.require(bad.broken);
    for &index in &indexes.terms[..bad.arity] {
        let is_natural = is_natural(&mut grounder.terms, index);
        grounder.require(is_natural);
    }
    grounder.choose_indexes(&indexes.terms[..bad.arity]);
    let observed = observed.iter().map(|&term| (term, grounder.observe(term))).collect();
    let assumptions: Vec<Term> = lemmas.iter().map(|_| grounder.fresh(Scalar::Bool)).collect();
    let positions = grounder.indexes.clone();
    let singles = positions.iter().map(|&x| (1, [x, x]));
    let pairs = positions
        .iter()
        .flat_map(|&x| positions.iter().filter(move |&&y| y != x).map(move |&y| (2, [x, y])));
    for (arity, at) in [(0, indexes.terms)].into_iter().chain(singles).chain(pairs) {
        let mut rewriter = Rewriter::default();
        let guards: Vec<Term> =
            at[..arity].iter().map(|&index| is_natural(&mut grounder.terms, index)).collect();
        for (lemma, &assumed) in
            lemmas.iter().zip(&assumptions).filter(|(lemma, _)| lemma.arity == arity)
        {
            let broken = indexes.at(&mut grounder.terms, &mut rewriter, lemma.broken, at);
            let broken = grounder.terms.all(guards.iter().copied().chain([broken, assumed]));
            let instance = grounder.terms.not(broken);
            grounder.require(instance);
        }
    }
    grounder.close();
    grounder.facts.iter().for_each(|&fact| solver.require(&mut grounder.terms, fact));
    match solver.solve_within(&mut grounder.terms, &assumptions, Some(CONFLICTS)) {
        Ok(Some(false)) => Reply::Impossible(
            (0..lemmas.len()).filter(|&lemma| solver.failed(assumptions[lemma])).collect(),
        ),
        Ok(Some(true)) => {
            let values = solver.take_model(&grounder.terms);
            Reply::Possible(Box::new(Example { grounder, values, observed, indexes }))
        }
        // A stopped engine learns of it before its next query.
        Ok(None) | Err(_) => Reply::Undecided,
    }
}

fn is_natural(terms: &mut Terms, index: Term) -> Term {
    let zero = terms.position(0);
    terms.at_most(true, zero, index)
}

impl Formula {
    /// The lemma as one condition, with its indexes bound.
    pub(super) fn closed(self, terms: &mut Terms, indexes: Indexes) -> Term {
        let holds = terms.not(self.broken);
        let bound = indexes.variables[..self.arity].iter();
        bound.fold(holds, |body, &index| terms.for_all_indexes(index, body))
    }
}

impl Example {
    /// The operands before the step, at every pair of the indexes that lemmas are instantiated at.
    pub(super) fn before(&self, vocabulary: &Vocabulary) -> Vec<([u32; 2], Values)> {
        let plain = vocabulary.operands.iter().map(|(&term, operand)| {
            if operand.is_quantified { self.observed.get(&term).copied() } else { Some(term) }
        });
        let operands: Vec<Option<Term>> = plain.collect();
        let mut environment = self.environment();
        let values = self.grounder.indexes.iter().map(|&index| environment.word(index).signed());
        let mut positions: Vec<u32> =
            values.filter_map(|position| position.try_into().ok()).collect();
        positions.sort_unstable();
        positions.dedup();
        let has_indexes = !positions.is_empty();
        positions.extend((!has_indexes).then_some(0));
        let mut choices = Vec::new();
        let mut observer = Observer {
            environment,
            vocabulary,
            operands: &operands,
            indexes: self.indexes.variables,
        };
        observer.each_choice(&positions, |at, values| {
            let known = values.iter().zip(vocabulary.operands.values()).map(|(value, operand)| {
                value.filter(|_| has_indexes || operand.uses == [false; 2])
            });
            choices.push((at, known.collect()));
        });
        choices
    }

    /// The operands after a step with these `updates`, at the indexes that were asked about. One that
    /// reads a cell which the solver did not see is unknown.
    pub(super) fn after(
        &mut self,
        vocabulary: &Vocabulary,
        updates: &BTreeMap<Var, Term>,
    ) -> Values {
        let mut rewriter = Rewriter::default();
        let mut operands = Vec::new();
        for (&term, operand) in &vocabulary.operands {
            let next = rewriter.substitute(&mut self.grounder.terms, term, |variable| {
                updates.get(&variable).copied()
            });
            let ground = (!operand.is_quantified).then(|| self.grounder.ground(next));
            let terms = &self.grounder.terms;
            let is_seen = |part: &Term| {
                !matches!(terms[*part], Node::Read(..)) || self.values.contains_key(part)
            };
            operands.push(ground.filter(|&ground| terms.cone([ground]).iter().all(is_seen)));
        }
        let mut environment = self.environment();
        let values = operands.into_iter().zip(vocabulary.operands.values());
        values
            .map(|(term, operand)| term.map(|term| operand.integer(environment.word(term))))
            .collect()
    }

    fn environment(&self) -> Environment<'_> {
        let terms = &self.grounder.terms;
        let mut environment = Environment::new(terms);
        for (&term, &value) in &self.values {
            match terms[term] {
                Node::Variable(variable) => environment.set(variable, value.into()),
                Node::Read(array, index) if let Some(array) = terms.as_variable(array) => {
                    environment.store(array, self.values[&index].unsigned() as u32, value);
                }
                _ => {}
            }
        }
        environment
    }
}
