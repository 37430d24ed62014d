//! Finds relations that make a set of Horn clauses true, by Houdini's method.
//!
//! A relation starts empty and is weakened by each example that a clause derives, until no clause
//! derives a new one. The guesses decide only how strong the result is; that it satisfies the
//! clauses rests on the solver's last answers.

pub(super) mod guesses;

mod products;

use super::{GaveUp, Task};
use certificate::Invariant;
use cranelift_entity::EntityRef;
use ir_specs::oneloop::{Location, Program};
use ir_specs::term::{Node, Rewriter, Term, Terms, Var};
use ir_specs::word::Operator;
use solve::words::Solver;
use std::collections::BTreeMap;

/// A guess that takes more conflicts to confirm is dropped.
const CONFLICTS: u32 = 20_000;
const CONFLICTS_FOR_ONE: u32 = 3_000;
const ROUNDS_BETWEEN_LOOKS: u32 = 12;

/// A conjunction of `guard -> facts`, over variables that stand for its arguments.
pub(super) struct Relation {
    /// The conditions that each case starts from.
    guesses: Vec<Term>,
    /// Terms that each case guesses to be constant, at the value of its first example.
    measures: Vec<Term>,
    /// No facts mean no example, and so that the guard is false.
    cases: Vec<(Term, Option<Vec<Term>>)>,
}

/// A relation, by its index, and the values of its variables. Any other stands for itself.
#[derive(Clone)]
pub(super) struct Application {
    pub(super) relation: usize,
    pub(super) arguments: BTreeMap<Var, Term>,
}

/// Says that `condition` holds, and each premise does if its own condition does.
#[derive(Clone)]
pub(super) struct Body {
    pub(super) condition: Term,
    pub(super) premises: Vec<(Term, Application)>,
}

pub(super) struct System {
    pub(super) terms: Terms,
    /// The first are the invariants of the program's locations.
    pub(super) relations: Vec<Relation>,
    /// Each body implies its head.
    pub(super) clauses: Vec<(Body, Application)>,
}

impl System {
    /// The clauses that make the first relations an invariant of `program`. `premises` gives what
    /// else may be assumed in the step at a location.
    pub(super) fn of(
        program: &Program,
        premises: impl Fn(Location) -> Vec<(Term, Application)>,
    ) -> Self {
        let mut terms = program.terms.clone();
        let live = passes::oneloop::live_variables(program);
        let relations = guesses::invariants(&mut terms, program, &live);
        let zeros = live[program.entry()]
            .iter()
            .map(|&variable| (variable, terms.zero(terms[variable].ty.sort())));
        let start = Application { relation: program.entry().index(), arguments: zeros.collect() };
        let mut clauses =
            vec![(Body { condition: terms.truth(true), premises: Vec::new() }, start)];
        for (location, step) in &program.steps {
            for (target, &taken) in &step.jumps {
                let head =
                    Application { relation: target.index(), arguments: step.updates.clone() };
                clauses.push((Body::at(&mut terms, location, taken, premises(location)), head));
            }
        }
        Self { terms, relations, clauses }
    }

    /// Weakens the relations until every clause holds, and says whether they rule out `failures`.
    pub(super) fn solve(&mut self, task: &Task, failures: &[Body]) -> Result<bool, GaveUp> {
        let (mut is_stale, mut rounds) = (vec![true; self.clauses.len()], 0);
        while let Some(index) = is_stale.iter().position(|&is_stale| is_stale) {
            is_stale[index] = false;
            let (body, head) = self.clauses[index].clone();
            let mut solver = Solver::new(&task.turn);
            while self.weaken(&mut solver, &body, &head)? {
                let reads_head = |body: &Body| {
                    body.premises.iter().any(|(_, premise)| premise.relation == head.relation)
                };
                for (other, (body, _)) in self.clauses.iter().enumerate() {
                    is_stale[other] |= other != index && reads_head(body);
                }
                // Weaker relations cannot rule out what these allow.
                rounds += 1;
                if rounds % ROUNDS_BETWEEN_LOOKS == 0
                    && self.allows(task, failures, 200)? == Some(true)
                {
                    return Ok(false);
                }
            }
        }
        Ok(self.allows(task, failures, 10 * CONFLICTS)? == Some(false))
    }

    fn allows(
        &mut self,
        task: &Task,
        bodies: &[Body],
        conflicts: u32,
    ) -> Result<Option<bool>, GaveUp> {
        let mut any = self.terms.truth(false);
        for body in bodies {
            let conditions = self.conditions(body);
            let holds = self.terms.all(conditions);
            any = self.terms.or(any, holds);
        }
        ask(&mut Solver::new(&task.turn), &mut self.terms, &[any], conflicts)
    }

    /// What the first relations say of the locations of `program`.
    pub(super) fn invariant(&mut self, program: &Program) -> Invariant {
        let locations = program.steps.keys().zip(&self.relations);
        locations.map(|(at, relation)| (at, vec![relation.formula(&mut self.terms)])).collect()
    }

    /// What `body` says under the present relations.
    pub(super) fn conditions(&mut self, body: &Body) -> Vec<Term> {
        let premises = body.premises.iter().map(|(applies, premise)| {
            let formula = self.relations[premise.relation].formula(&mut self.terms);
            let holds = premise.instance()(&mut self.terms, formula);
            self.terms.implies(*applies, holds)
        });
        premises.chain([body.condition]).collect()
    }

    /// Drops what the clause is not seen to preserve, and says whether there was any.
    fn weaken(
        &mut self,
        solver: &mut Solver,
        body: &Body,
        head: &Application,
    ) -> Result<bool, GaveUp> {
        let known = self.conditions(body);
        let (Self { terms, relations, .. }, mut instance) = (self, head.instance());
        let relation = &mut relations[head.relation];
        let mut can_fail = |terms: &mut Terms, solver: &mut Solver, claim: Term, conflicts| {
            let holds = instance(terms, claim);
            let broken = terms.not(holds);
            ask(solver, terms, &[&known[..], &[broken]].concat(), conflicts)
        };
        let formula = relation.formula(terms);
        match can_fail(terms, solver, formula, CONFLICTS)? {
            Some(false) => return Ok(false),
            Some(true) => return relation.admit(terms, solver, head).map(|()| true),
            None => {}
        }
        for case in 0..relation.cases.len() {
            let (guard, facts) = relation.cases[case].clone();
            for fact in facts.unwrap_or_else(|| vec![terms.truth(false)]) {
                let claim = terms.implies(guard, fact);
                match can_fail(terms, solver, claim, CONFLICTS_FOR_ONE)? {
                    Some(false) => continue,
                    Some(true) => relation.admit(terms, solver, head)?,
                    None => relation.cases[case]
                        .1
                        .get_or_insert_default()
                        .retain(|&other| other != fact),
                }
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Whether `conditions` can hold together, if `conflicts` are enough to tell.
fn ask(
    solver: &mut Solver,
    terms: &mut Terms,
    conditions: &[Term],
    conflicts: u32,
) -> Result<Option<bool>, GaveUp> {
    for law in products::laws(terms, conditions) {
        solver.assume(terms, law);
    }
    solver.solve_within(terms, conditions, Some(conflicts))
}

impl Relation {
    pub(super) fn formula(&self, terms: &mut Terms) -> Term {
        let cases = self.cases.iter().map(|(guard, facts)| {
            let holds = match facts {
                Some(facts) => terms.all(facts.iter().copied()),
                None => terms.truth(false),
            };
            terms.implies(*guard, holds)
        });
        let cases: Vec<Term> = cases.collect();
        terms.all(cases)
    }

    /// Makes it true of the arguments of `head` in the solver's model, which it was not.
    fn admit(
        &mut self,
        terms: &mut Terms,
        solver: &mut Solver,
        head: &Application,
    ) -> Result<(), GaveUp> {
        let (mut instance, before) = (head.instance(), self.cases.clone());
        let mut value = |terms: &mut Terms, term: Term| {
            let term = instance(terms, term);
            solver.word(terms, term)
        };
        for (guard, facts) in &mut self.cases {
            if value(terms, *guard).is_zero() {
                continue;
            }
            let facts = facts.get_or_insert_with(|| {
                // Where the guard fixes a variable, a measure that reads it repeats one that does not.
                let is_fixed = matches!(terms[*guard], Node::Binary(Operator::Equal, a, b) if terms.as_constant(a).or(terms.as_constant(b)).is_some());
                let fixed = terms.support(is_fixed.then_some(*guard));
                let mut measures = self.measures.clone();
                measures.retain(|&measure| !matches!(fixed[..], [only] if terms.support([measure]).contains(&only)));
                let fitted = measures.into_iter().map(|measure| {
                    let constant = value(terms, measure);
                    let constant = terms.constant(constant);
                    terms.equal(measure, constant)
                });
                self.guesses.iter().copied().chain(fitted).collect()
            });
            facts.retain(|&fact| !value(terms, fact).is_zero());
        }
        if self.cases == before { Err(GaveUp::Exhausted) } else { Ok(()) }
    }

    /// The equations that it has come to.
    pub(super) fn equations(&self, terms: &mut Terms) -> Vec<Term> {
        let cases = self.cases.iter().filter_map(|(guard, facts)| {
            let says_more =
                |fact: &&Term| !self.guesses.contains(fact) || products::has_product(terms, **fact);
            let fitted = facts.iter().flatten().find(says_more)?;
            Some(terms.implies(*guard, *fitted))
        });
        let equations: Vec<Term> = cases.collect();
        // One that always holds makes the others needless.
        let is_general =
            |&equation: &Term| matches!(terms[equation], Node::Binary(Operator::Equal, ..));
        equations
            .iter()
            .copied()
            .find(is_general)
            .map_or_else(|| equations.clone(), |general| vec![general])
    }
}

impl Application {
    /// Puts the arguments into terms over the relation's variables.
    pub(super) fn instance(&self) -> impl FnMut(&mut Terms, Term) -> Term + '_ {
        let mut rewriter = Rewriter::default();
        move |terms, term| {
            rewriter.substitute(terms, term, |variable| self.arguments.get(&variable).copied())
        }
    }
}

impl Body {
    /// `condition`, in a state that the invariant of `location` allows.
    pub(super) fn at(
        terms: &mut Terms,
        location: Location,
        condition: Term,
        mut premises: Vec<(Term, Application)>,
    ) -> Self {
        let invariant = Application { relation: location.index(), arguments: BTreeMap::new() };
        premises.push((terms.truth(true), invariant));
        Self { condition, premises }
    }
}
