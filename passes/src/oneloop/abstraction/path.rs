//! The refinement step of CEGAR: the way that a failing run of `predicate-latches` takes through
//! the program under it.
//!
//! If its conditions can hold together, the program has a run that goes the same way. If not, those
//! that conflict say which predicates were missing: what they come to at each earlier step.

use super::predicate_latches::{self, Latched};
use crate::predicates::is_comparison;
use crate::settings::{Predicate, Refinement, Settings};
use ir_specs::oneloop::{Location, Machine, Program};
use ir_specs::origin::{Input, InputId};
use ir_specs::run::{Choices, Outcome};
use ir_specs::term::{Environment, Node, Rewriter, Sort, Term, Terms, Var};
use ir_specs::value::Value;
use ir_specs::word::Operator;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};

/// The most nodes in a predicate that is learnt.
const LARGEST_PREDICATE: usize = 24;
/// A variable that has needed more predicates than this is cheaper kept as it is.
const MOST_PREDICATES_EACH: usize = 16;

pub struct Path {
    program: Program,
    latched: Latched,
    steps: Vec<Taken>,
    /// In the order of the steps.
    conditions: Vec<Condition>,
}

/// One step, with each choice between values made as the run made it.
#[derive(Default)]
struct Taken {
    updates: BTreeMap<Var, Term>,
    /// The variable that stands for each input in this step alone.
    inputs: BTreeMap<InputId, Var>,
}

struct Condition {
    step: usize,
    /// Over the state before the step.
    local: Term,
    /// Over the inputs of all steps.
    global: Term,
}

impl Path {
    /// `None` unless `choices` make the abstraction of `program` fail a check within `steps` steps.
    pub fn new(
        program: &Program,
        settings: &Settings,
        choices: &Choices,
        steps: usize,
    ) -> Option<Self> {
        let mut program = program.clone();
        predicate_latches::prepare(&mut program);
        let mut abstraction = program.clone();
        let latched = predicate_latches::latch(&mut abstraction, settings);
        program.terms = abstraction.terms.clone();

        let variables: Vec<Var> =
            (program.registers().into_iter()).chain(program.primaries.values().copied()).collect();
        let mut states: Vec<(Location, Vec<Value>)> = Vec::new();
        let outcome = watch(&abstraction, choices, steps, |location, state| {
            let values = variables.iter().map(|variable| match latched.inputs.get(variable) {
                Some(&input) => state.value(input).clone(),
                None => state.get(*variable).clone(),
            });
            states.push((location, values.collect()));
        });
        let Outcome::Failed(check) = outcome else { return None };

        let mut path = Self { program, latched, steps: Vec::new(), conditions: Vec::new() };
        let (mut state, mut needed) = (Environment::new(&abstraction.terms), BTreeSet::new());
        let mut next = None;
        for (number, (location, values)) in states.into_iter().enumerate().rev() {
            variables.iter().zip(values).for_each(|(&variable, value)| state.set(variable, value));
            let step = &path.program.steps[location];
            let end = next.map_or(step.failures.get(&check), |next| step.jumps.get(&next));
            path.step_back(number, location, *end?, &mut state, &mut needed);
            next = Some(location);
        }
        path.steps.reverse();
        path.conditions.reverse();
        path.execute();
        Some(path)
    }

    pub fn terms(&self) -> &Terms {
        &self.program.terms
    }

    /// What must hold for a run to go this way. Every variable in them is free.
    pub fn conditions(&self) -> Vec<Term> {
        self.conditions.iter().map(|condition| condition.global).collect()
    }

    /// The choices of the run in which the variables of the conditions have these values.
    pub fn choices(&self, values: &BTreeMap<Var, Value>) -> Choices {
        // An input is offered in every step that may use it, and the last offer is the one taken.
        let (number, offers) = (Cell::new(0), RefCell::new(BTreeMap::new()));
        let oracle = |id: InputId, input: &Input, uses: usize| {
            let step: &Taken = &self.steps[number.get()];
            let value = step.inputs.get(&id).and_then(|variable| values.get(variable)).cloned();
            let value = value.unwrap_or_else(|| Value::zero(input.ty.sort()));
            offers.borrow_mut().insert((id, uses), value.clone());
            value
        };
        let mut machine = Machine::new(&self.program, &oracle);
        while number.get() < self.steps.len() && machine.step().is_none() {
            number.set(number.get() + 1);
        }
        let mut choices = Choices::default();
        offers.take().into_iter().for_each(|((id, _), value)| choices.push(id, value));
        choices
    }

    /// Adds what is needed to see that the conditions at the places in `conflict` exclude each
    /// other. Says whether there was anything to add.
    pub fn refine(mut self, conflict: &[usize], refinement: &mut Refinement) -> bool {
        let primaries: BTreeSet<Var> = self.program.primaries.values().copied().collect();
        let terms = &mut self.program.terms;
        let (mut pending, mut learnt) = (BTreeSet::new(), BTreeSet::new());
        let mut involved = BTreeSet::new();
        for (number, step) in self.steps.iter().enumerate().rev() {
            let mut rewriter = Rewriter::default();
            let mut atoms: Vec<Term> = (std::mem::take(&mut pending).into_iter())
                .map(|later| rewriter.substitute(terms, later, |it| step.updates.get(&it).copied()))
                .collect();
            let own = conflict.iter().map(|&place| &self.conditions[place]);
            atoms.extend(own.filter(|it| it.step == number).map(|condition| condition.local));
            while let Some(atom) = atoms.pop() {
                if let Node::Not(opposite) = terms[atom] {
                    atoms.push(opposite);
                    continue;
                }
                let read = terms.support([atom]);
                let words = read.iter().filter(|it| self.latched.inputs.contains_key(it));
                let has_words = words.inspect(|&&word| _ = involved.insert(word)).count() > 0;
                if read.iter().any(|it| primaries.contains(it))
                    || terms.cone([atom]).len() > LARGEST_PREDICATE
                {
                    // What it reads is still followed back, to be kept as it is if all else fails.
                    let registers = read.into_iter().filter(|it| !primaries.contains(it));
                    pending.extend(registers.map(|register| terms.variable(register)));
                } else if !read.is_empty() {
                    pending.insert(atom);
                    if has_words && terms.sort(atom) == Sort::BOOL {
                        learnt.extend(as_orders(terms, atom));
                    }
                }
            }
        }
        learnt.retain(|atom| !self.latched.predicates.contains(atom));
        if learnt.is_empty() {
            refinement.exact_variables.extend(&involved);
            return !involved.is_empty();
        }
        refinement.predicates.extend(learnt.into_iter().map(|atom| Predicate::new(terms, atom)));
        for word in involved {
            let count = refinement.predicates.iter().filter(|it| it.reads(word)).count();
            refinement.exact_variables.extend((count > MOST_PREDICATES_EACH).then_some(word));
        }
        true
    }

    /// Adds the step before those that are there. `needed` holds the variables that they read.
    fn step_back(
        &mut self,
        number: usize,
        location: Location,
        end: Term,
        state: &mut Environment,
        needed: &mut BTreeSet<Var>,
    ) {
        let (step, terms) = (&self.program.steps[location], &mut self.program.terms);
        let mut decisions = Decisions { state, resolved: FxHashMap::default(), open: vec![end] };
        let mut taken = Taken::default();
        for (&variable, &next) in step.updates.iter().filter(|(it, _)| needed.remove(it)) {
            taken.updates.insert(variable, decisions.resolve(terms, next));
        }
        let reasons = decisions.reasons(terms);
        let read = terms.support(taken.updates.values().chain(&reasons).copied());
        for &input in step.uses.keys() {
            let primary = self.program.primaries[&input];
            taken.inputs.insert(input, terms.declare(terms[primary].clone()));
        }
        needed.extend(read);
        let conditions =
            reasons.into_iter().map(|it| Condition { step: number, local: it, global: it });
        self.conditions.extend(conditions);
        self.steps.push(taken);
    }

    /// Puts the conditions in terms of the inputs.
    fn execute(&mut self) {
        let Program { terms, primaries, narrowed, .. } = &mut self.program;
        let mut values: FxHashMap<Var, Term> = FxHashMap::default();
        let mut conditions = self.conditions.iter_mut().peekable();
        for (number, step) in self.steps.iter().enumerate() {
            values
                .extend(step.inputs.iter().map(|(id, &own)| (primaries[id], terms.variable(own))));
            let mut rewriter = Rewriter::default();
            let mut value = |terms: &mut Terms, root: Term| {
                rewriter.rewrite(terms, root, |terms, term, _| {
                    let known = values.get(&terms.as_variable(term)?).copied();
                    Some(known.unwrap_or_else(|| terms.zero(terms.sort(term))))
                })
            };
            while let Some(condition) = conditions.next_if(|condition| condition.step == number) {
                condition.global = value(terms, condition.local);
            }
            let updates = step.updates.iter().map(|(&variable, &next)| {
                let next = value(terms, next);
                let stored = narrowed.get(&variable).filter(|_| !terms.sort(next).is_array());
                let Some(stored) = stored else { return (variable, next) };
                let kept = terms.extract(next, 0, stored.width());
                (variable, terms.resize(kept, terms.width(next), stored.is_signed()))
            });
            let updates: Vec<(Var, Term)> = updates.collect();
            values.extend(updates);
        }
    }
}

/// An equation as the two orders that it denies. Those say that a counter is still on its way,
/// where equations would have to spell out each value that it passes.
fn as_orders(terms: &mut Terms, atom: Term) -> Vec<Term> {
    let mut orders = match terms[atom] {
        Node::Binary(Operator::Equal, left, right) if is_comparison(terms, atom) => {
            vec![terms.less(true, left, right), terms.less(true, right, left)]
        }
        _ => vec![atom],
    };
    orders.retain(|&order| terms.as_constant(order).is_none());
    orders
}

/// Runs `program` for at most `steps` steps, and shows `observe` the state and inputs of each.
pub(super) fn watch(
    program: &Program,
    choices: &Choices,
    steps: usize,
    mut observe: impl FnMut(Location, &mut Environment),
) -> Outcome {
    let (mut machine, mut seen) =
        (Machine::new(program, choices), Environment::new(&program.terms));
    let registers = program.registers();
    for _ in 0..steps {
        let location = machine.pc;
        registers.iter().for_each(|&it| seen.set(it, machine.state.get(it).clone()));
        let outcome = machine.step();
        for primary in program.steps[location].uses.keys().map(|input| program.primaries[input]) {
            seen.set(primary, machine.state.get(primary).clone());
        }
        observe(location, &mut seen);
        if let Some(outcome) = outcome {
            return outcome;
        }
    }
    Outcome::OutOfFuel
}

/// The branches that one step took.
struct Decisions<'a, 'b> {
    state: &'a mut Environment<'b>,
    resolved: FxHashMap<Term, Term>,
    /// The conditions whose truth has been relied on, and has yet to be given reasons.
    open: Vec<Term>,
}

impl Decisions<'_, '_> {
    /// `root` with each choice between two values replaced by the one that was chosen.
    fn resolve(&mut self, terms: &mut Terms, root: Term) -> Term {
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            let (node, waiting) = (terms[term], pending.len());
            let chosen = match node {
                Node::Select(condition, then, otherwise) => {
                    self.open.push(condition);
                    Some(if self.state.holds(condition) { then } else { otherwise })
                }
                _ => None,
            };
            let operands = node.operands().filter(|&it| chosen.is_none_or(|chosen| it == chosen));
            pending.extend(operands.filter(|operand| !self.resolved.contains_key(operand)));
            if pending.len() == waiting {
                let resolved = match chosen {
                    Some(chosen) => self.resolved[&chosen],
                    None => terms.build(node.map_operands(|operand| self.resolved[&operand])),
                };
                self.resolved.insert(term, resolved);
                pending.pop();
            }
        }
        self.resolved[&root]
    }

    /// Comparisons and their negations that together give the open conditions their values.
    fn reasons(mut self, terms: &mut Terms) -> Vec<Term> {
        let (mut seen, mut reasons) = (FxHashSet::default(), Vec::new());
        while let Some(condition) = self.open.pop() {
            if !seen.insert(condition) {
                continue;
            }
            let holds = self.state.holds(condition);
            match terms[condition] {
                Node::Not(opposite) => self.open.push(opposite),
                Node::Binary(operator @ (Operator::And | Operator::Or), left, right) => {
                    if holds == (operator == Operator::And) {
                        self.open.extend([left, right]);
                    } else {
                        self.open.push(if self.state.holds(left) == holds { left } else { right });
                    }
                }
                Node::Select(first, then, otherwise) => self
                    .open
                    .extend([first, if self.state.holds(first) { then } else { otherwise }]),
                _ => {
                    let atom = self.resolve(terms, condition);
                    reasons.push(if holds { atom } else { terms.not(atom) });
                }
            }
        }
        reasons
    }
}
