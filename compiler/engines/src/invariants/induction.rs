//! The search for lemmas that together are inductive and rule out every failure.
//!
//! When a step can fail, or break a lemma, the solver gives a state from which it does. If a short
//! cube tells that state from all that have been seen, its negation is a new lemma. If none does,
//! the state counts as reachable, and the broken lemma goes. Only lemmas that a proof needs are proved.

use super::knowledge::{Knowledge, Search};
use super::query::{self, Example, Formula, Reply, Solver};
use super::vocabulary::{Claim, Material, Relation};
use cranelift_entity::{PrimaryMap, SecondaryMap};
use indexmap::IndexMap;
use ir_specs::oneloop::{Location, Program};
use ir_specs::term::{Node, Quantifier, Rewriter, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// After this many questions the vocabulary is taken to be too poor.
const QUERIES: usize = 4000;

const LARGE_VOCABULARY: usize = 200;

/// How many lemmas may still be guessed for one goal. A false lemma would ask for ever more.
#[derive(Clone, Copy)]
struct Budget {
    guesses: u32,
    /// Those of them that compare several elements.
    long_shots: u32,
}

const FOR_LEMMA: Budget = Budget { guesses: 40, long_shots: 3 };
const FOR_FAILURE: Budget = Budget { guesses: 600, long_shots: 30 };

/// Says that no state at the location satisfies the cube, at any indexes.
pub(super) type Lemma = (Location, Vec<Claim>);

pub(super) struct Induction<'a> {
    program: &'a mut Program,
    material: &'a Material,
    knowledge: &'a mut PrimaryMap<Location, Knowledge>,
    predecessors: SecondaryMap<Location, Vec<Location>>,
    /// Every lemma that was ever guessed, with its formula while it stands.
    lemmas: IndexMap<Lemma, Option<Formula>>,
    /// The lemmas by which each goal has been shown.
    proofs: FxHashMap<Goal, Vec<usize>>,
    budgets: FxHashMap<Goal, Budget>,
}

/// Something to show of the step at a location.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Goal {
    /// It leads only to states in which a lemma holds.
    Keeps(Location, usize),
    /// A failure's condition never holds.
    Avoids(Location, Term),
}

impl<'a> Induction<'a> {
    /// Starts from the guesses that are a single claim.
    pub(super) fn new(
        program: &'a mut Program,
        material: &'a Material,
        knowledge: &'a mut PrimaryMap<Location, Knowledge>,
    ) -> Self {
        let mut predecessors: SecondaryMap<Location, Vec<Location>> = SecondaryMap::new();
        for (location, step) in &program.steps {
            step.jumps.keys().for_each(|&target| predecessors[target].push(location));
        }
        let mut induction = Self {
            program,
            material,
            knowledge,
            predecessors,
            lemmas: IndexMap::new(),
            proofs: FxHashMap::default(),
            budgets: FxHashMap::default(),
        };
        for location in induction.program.steps.keys().skip(1) {
            for claim in induction.knowledge[location].first_guesses() {
                induction.guess((location, vec![claim]));
            }
        }
        induction
    }

    /// The lemmas that prove that none of `targets` ever holds, if it finds some.
    pub(super) fn prove(
        mut self,
        targets: PrimaryMap<Location, Vec<Term>>,
        solve: Solver,
        mut go_on: impl FnMut() -> bool,
    ) -> Option<Vec<(Lemma, Formula)>> {
        let failures = self.failures(targets);
        for _ in (0..QUERIES).take_while(|_| go_on()) {
            let (needed, open) = self.open_goals(&failures);
            let Some(goal) = open.into_iter().min() else {
                return needed
                    .into_iter()
                    .map(|id| Some((self.lemma(id).clone(), self.lemmas[id]?)))
                    .collect();
            };
            self.attempt(goal, solve)?;
        }
        None
    }

    /// One goal for each failure with a quantifier, and one for all others of a step.
    fn failures(&mut self, targets: PrimaryMap<Location, Vec<Term>>) -> Vec<Goal> {
        let (mut goals, terms) = (Vec::new(), &mut self.program.terms);
        for (location, failures) in targets {
            let is_quantified = |roots: &[Term]| {
                terms
                    .cone(roots.iter().copied())
                    .iter()
                    .any(|&term| matches!(terms[term], Node::Quantified { .. }))
            };
            let has_quantifiers = is_quantified(&failures);
            let (apart, together): (Vec<Term>, Vec<Term>) =
                failures.into_iter().partition(|&fails| has_quantifiers && is_quantified(&[fails]));
            goals.extend(
                apart
                    .into_iter()
                    .chain([terms.any(together)])
                    .map(|fails| Goal::Avoids(location, fails)),
            );
        }
        goals
    }

    /// The lemmas that the proofs so far rest on, and what is left to show.
    fn open_goals(&self, failures: &[Goal]) -> (BTreeSet<usize>, Vec<Goal>) {
        let (mut pending, mut needed, mut open) = (failures.to_vec(), BTreeSet::new(), Vec::new());
        while let Some(goal) = pending.pop() {
            let Some(lemmas) = self.proofs.get(&goal) else {
                open.push(goal);
                continue;
            };
            for &lemma in lemmas.iter().filter(|&&lemma| needed.insert(lemma)) {
                pending.extend(
                    self.predecessors[self.lemma(lemma).0]
                        .iter()
                        .map(|&from| Goal::Keeps(from, lemma)),
                );
            }
        }
        (needed, open)
    }

    /// Proves `goal`, or changes the lemmas. `None` if a failure cannot be ruled out.
    fn attempt(&mut self, goal: Goal, solve: Solver) -> Option<()> {
        let (Goal::Keeps(location, _) | Goal::Avoids(location, _)) = goal;
        let bad = self.negation(goal)?;
        let (terms, vocabulary) = (&self.program.terms, &self.knowledge[location].vocabulary);
        // Sums and witnesses are costly, so they come in only where the goal speaks of some.
        let is_deep = terms.cone([bad.broken]).iter().any(|&term| {
            matches!(
                terms[term],
                Node::Quantified { quantifier: Quantifier::Sum | Quantifier::Exists, .. }
            )
        });
        let is_wanted = |term: &Term| {
            is_deep
                || !vocabulary.operands[term].is_quantified
                || self.material.harvest.hints.contains(term)
        };
        let applies = |(at, cube): &Lemma| {
            *at == location
                && cube
                    .iter()
                    .all(|&(comparison, _)| vocabulary.side_terms(comparison).iter().all(is_wanted))
        };
        let standing =
            self.lemmas.iter().enumerate().filter_map(|(id, (lemma, formula))| {
                Some((id, formula.filter(|_| applies(lemma))?))
            });
        let (ids, lemmas): (Vec<usize>, Vec<Formula>) = standing.unzip();
        let observed: Vec<Term> = vocabulary
            .operands
            .iter()
            .filter(|&(&term, operand)| is_deep && operand.is_quantified && terms.width(term) == 1)
            .map(|(&term, _)| term)
            .collect();
        let reply = query::ask(terms, self.material.indexes, bad, &lemmas, &observed, solve);
        let mut budget = self
            .budgets
            .remove(&goal)
            .unwrap_or(if matches!(goal, Goal::Avoids(..)) { FOR_FAILURE } else { FOR_LEMMA });
        let explanation = match &reply {
            Reply::Possible(example) if budget.guesses > 0 => {
                self.explain(location, bad, example, &mut budget.long_shots)
            }
            _ => None,
        };
        budget.guesses -= u32::from(explanation.is_some());
        self.budgets.insert(goal, budget);
        match (reply, goal) {
            (Reply::Impossible(needed), _) => {
                _ = self
                    .proofs
                    .insert(goal, needed.into_iter().map(|position| ids[position]).collect())
            }
            (Reply::Possible(_), _) if let Some(cube) = explanation => self.guess((location, cube)),
            (_, Goal::Avoids(..)) => return None,
            (Reply::Possible(example), Goal::Keeps(_, lemma)) => {
                self.accept(location, lemma, *example)
            }
            (Reply::Undecided, Goal::Keeps(_, lemma)) => self.retract(&[lemma]),
        }
        Some(())
    }

    /// What a step does where `goal` is false.
    fn negation(&mut self, goal: Goal) -> Option<Formula> {
        let (from, lemma) = match goal {
            Goal::Avoids(_, broken) => return Some(Formula { broken, arity: 0 }),
            Goal::Keeps(from, lemma) => (from, lemma),
        };
        let (target, formula, step) =
            (self.lemma(lemma).0, self.lemmas[lemma]?, &self.program.steps[from]);
        let after =
            Rewriter::default().substitute(&mut self.program.terms, formula.broken, |variable| {
                step.updates.get(&variable).copied()
            });
        Some(Formula { broken: self.program.terms.and(step.jumps[&target], after), ..formula })
    }

    /// A new cube that holds in the example's state. Those over what the goal reads come first.
    fn explain(
        &self,
        location: Location,
        bad: Formula,
        example: &Example,
        long_shots: &mut u32,
    ) -> Option<Vec<Claim>> {
        if location == self.program.entry() {
            return None;
        }
        let knowledge = &self.knowledge[location];
        let (vocabulary, choices) = (&knowledge.vocabulary, example.before(&knowledge.vocabulary));
        let read: FxHashSet<_> = self
            .program
            .terms
            .support([bad.broken])
            .into_iter()
            .chain(self.material.indexes.variables)
            .collect();
        let cost = |cube: &[Claim]| {
            let each = |&(comparison, relation): &Claim| {
                let sides = vocabulary.sides(comparison);
                let unread = sides
                    .iter()
                    .flat_map(|side| &side.variables)
                    .filter(|variable| !read.contains(variable))
                    .count() as u32;
                let narrowness = match relation {
                    Relation::AtMost | Relation::AtLeast => 0,
                    Relation::Less | Relation::Greater | Relation::Differs => 2,
                    Relation::Equal => 5,
                };
                narrowness + 8 * unread + sides.iter().map(|side| side.cost).sum::<u32>()
            };
            // That a word never hits one of its many bounds exactly is nearly always chance.
            let is_chance = matches!(cube, [(comparison, Relation::Equal)] if vocabulary.solitary.contains(comparison));
            (!is_chance && !self.lemmas.contains_key(&(location, cube.to_vec())))
                .then(|| cube.iter().map(each).sum())
        };
        let is_read = |comparison: usize| {
            vocabulary
                .sides(comparison)
                .iter()
                .flat_map(|side| &side.variables)
                .all(|variable| read.contains(variable))
        };
        let is_large = vocabulary.comparisons.len() - vocabulary.solitary.len() > LARGE_VOCABULARY;
        let plain =
            Search { sizes: [4, 5, 6], has_many_reads: false, is_allowed: &|_| true, cost: &cost };
        let near = is_large.then(|| {
            knowledge.generalise(&choices, &Search { sizes: [3; 3], is_allowed: &is_read, ..plain })
        });
        near.flatten().or_else(|| knowledge.generalise(&choices, &plain)).or_else(|| {
            *long_shots = long_shots.checked_sub(1)?;
            knowledge
                .generalise(&choices, &Search { sizes: [3, 4, 5], has_many_reads: true, ..plain })
        })
    }

    fn guess(&mut self, (location, cube): Lemma) {
        let (terms, knowledge) = (&mut self.program.terms, &self.knowledge[location]);
        let claims: Vec<Term> =
            cube.iter().map(|&claim| knowledge.vocabulary.term(terms, claim)).collect();
        let formula = Formula { broken: terms.all(claims), arity: knowledge.arity(&cube) };
        self.lemmas.insert((location, cube), Some(formula));
    }

    /// Takes the state after the example's step as reachable.
    fn accept(&mut self, from: Location, broken: usize, mut example: Example) {
        let (target, cube) = self.lemma(broken).clone();
        let knowledge = &mut self.knowledge[target];
        let values = example.after(&knowledge.vocabulary, &self.program.steps[from].updates);
        knowledge.add_state(&values, &cube);
        let is_broken = |(at, other): &Lemma| {
            *at == target
                && knowledge.arity(other) <= knowledge.arity(&cube)
                && knowledge.satisfies(&values, other)
        };
        let broken: Vec<usize> = (self.lemmas.keys().enumerate())
            .filter(|&(id, lemma)| id == broken || is_broken(lemma))
            .map(|(id, _)| id)
            .collect();
        self.retract(&broken);
    }

    fn retract(&mut self, lemmas: &[usize]) {
        lemmas.iter().for_each(|&lemma| self.lemmas[lemma] = None);
        self.proofs.retain(|_, used| !used.iter().any(|lemma| lemmas.contains(lemma)));
    }

    fn lemma(&self, id: usize) -> &Lemma {
        self.lemmas.get_index(id).expect("lemmas are never removed").0
    }
}
