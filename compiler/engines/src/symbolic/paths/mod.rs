//! Forking symbolic execution, one path at a time, for linked structures.
//!
//! A merged formula makes a SAT solver try every way to lay the nodes out in memory. On one path a
//! node is named by the way to it, such as `next[next[head]]`, and each question of aliasing is a
//! branch of its own. So the work grows with the shapes, and not with their layouts.

mod facts;
mod oracle;

use super::plan::{Action, Plan, Plans};
use crate::simulate::CAPACITY;
use crate::{Answer, GaveUp, Goal, Task};
use cranelift_entity::SecondaryMap;
use facts::{Facts, Mark};
use ir_specs::oneloop::Location;
use ir_specs::origin::InputId;
use ir_specs::run::{Choices, Outcome};
use ir_specs::term::{Node, Term, Terms, Var};
use ir_specs::word::Operator::{And, Or};
use oracle::{CONFLICTS, Oracle, Ruling};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::sync::atomic::Ordering;

/// How many decisions a path may take in the first round. Each round allows eight times as many.
const FIRST_DEPTH: usize = 32;
const LONGEST_PATH: u64 = 100_000;
const MOST_TERMS: usize = 3_000_000;
/// A lookup in a table of this many entries is left to the solver, and makes no path for each.
const TABLE_ENTRIES: usize = 12;
/// How much more time the engine takes once it sees a run follow links.
const LINKED_WEIGHT: f64 = 24.0;
/// Likewise while so few bits of input decide where runs go.
const FEW_BITS: u32 = 64;
const FEW_BITS_WEIGHT: f64 = 16.0;

/// A run at the start of a step.
struct State {
    location: Location,
    /// One for each live variable.
    values: Vec<Term>,
    uses: BTreeMap<InputId, usize>,
    steps: u64,
}

/// A path that is still to be followed: the step at `state` again, with `decision` the other way.
struct Fork {
    state: Rc<State>,
    mark: Mark,
    decision: Term,
}

/// Why the evaluation of a term has stopped.
enum Break {
    /// This term's value is needed first.
    Needs(Term),
    /// No run takes the path, or it is too long for this round.
    Abandoned,
    GaveUp(GaveUp),
}

struct Search<'a> {
    task: &'a Task,
    plans: Plans<'a>,
    terms: Terms,
    /// The same on every path, so that what is learnt on one holds on the others.
    inputs: FxHashMap<(InputId, usize), Term>,
    facts: Facts,
    oracle: Oracle,
    forks: Vec<Fork>,
    state: Rc<State>,
    /// Values hold while their epoch is the current one.
    variables: SecondaryMap<Var, Option<Term>>,
    values: SecondaryMap<Term, Option<(u64, Term)>>,
    epoch: u64,
    depth: usize,
    has_cut: bool,
    follows_links: bool,
    /// How many paths of this round have ended, and the inputs that some paths' decisions have read.
    ended: u64,
    deciding: BTreeSet<Term>,
    is_favoured: bool,
}

pub(crate) fn run(task: &mut Task) -> Result<Answer, GaveUp> {
    task.lift_capacity(CAPACITY)?;
    let program = task.plain_oneloop()?;
    let (plans, mut terms) = (Plans::new(&program, false), Terms::default());
    let live = plans.live[program.entry()].iter();
    let values = live.map(|&variable| terms.zero(program.terms[variable].ty.sort())).collect();
    let start = State { location: program.entry(), values, uses: BTreeMap::new(), steps: 0 };
    let start = Rc::new(start);
    let mut search = Search {
        task,
        plans,
        terms,
        inputs: FxHashMap::default(),
        facts: Facts::default(),
        oracle: Oracle::new(&task.turn),
        forks: Vec::new(),
        state: start.clone(),
        variables: SecondaryMap::new(),
        values: SecondaryMap::new(),
        epoch: 0,
        depth: FIRST_DEPTH,
        has_cut: false,
        follows_links: false,
        ended: 0,
        deciding: BTreeSet::new(),
        is_favoured: false,
    };
    loop {
        let answer = search.round()?;
        if matches!(answer, Answer::Run(_)) || !search.has_cut {
            return Ok(answer);
        }
        (search.facts, search.state) = (Facts::default(), start.clone());
        (search.depth, search.has_cut, search.ended) = (8 * search.depth, false, 0);
    }
}

impl From<GaveUp> for Break {
    fn from(reason: GaveUp) -> Self {
        Self::GaveUp(reason)
    }
}

impl Search<'_> {
    /// A proof is one only if no path was cut.
    fn round(&mut self) -> Result<Answer, GaveUp> {
        let (task, origins, mut theta) = (self.task, &self.plans.program.origins, 0);
        loop {
            task.checkpoint()?;
            if self.state.steps > LONGEST_PATH || self.terms.nodes().len() > MOST_TERMS {
                return Err(GaveUp::Exhausted);
            }
            theta = theta.max(self.state.steps + 1);
            let (is_sought, finishes) = match self.step() {
                Ok(None) => continue,
                Ok(Some(Outcome::Failed(check))) => (task.goal.includes(origins, check), false),
                Ok(Some(Outcome::Finished)) => (task.goal == Goal::Ending, true),
                Err(Break::GaveUp(reason)) => return Err(reason),
                _ => (false, false),
            };
            let is_witness = finishes && !task.context.has_live_run.load(Ordering::Relaxed);
            let conflicts = (!is_sought).then_some(CONFLICTS);
            if (is_sought || is_witness) && self.is_feasible(conflicts)? == Some(true) {
                if is_sought {
                    return Ok(Answer::Run(self.choices()));
                }
                task.context.has_live_run.store(true, Ordering::Relaxed);
            }
            self.weigh_prospects();
            let Some(Fork { state, mark, decision }) = self.forks.pop() else {
                return Ok(Answer::ended_after(theta));
            };
            self.state = state;
            self.facts.undo(mark);
            self.facts.decide(&mut self.terms, decision);
        }
    }

    /// Paths are likely to run out if none is cut off, and few bits of input decide among them.
    fn weigh_prospects(&mut self) {
        self.ended += 1;
        if self.ended.is_power_of_two() {
            let terms = &self.terms;
            let is_input = |&part: &Term| match terms[part] {
                Node::Read(array, _) => terms.as_variable(array).is_some(),
                node => matches!(node, Node::Variable(_)) && !terms.sort(part).is_array(),
            };
            let parts = terms.cone(self.facts.decisions().iter().copied());
            self.deciding.extend(parts.into_iter().filter(is_input));
        }
        let widths = self.deciding.iter().map(|&input| self.terms.width(input));
        let bits: u32 = widths.take(FEW_BITS as usize + 1).sum();
        let is_promising = bits <= FEW_BITS && !self.has_cut && self.ended > 1;
        if std::mem::replace(&mut self.is_favoured, is_promising) != is_promising {
            self.task.turn.reweigh(FEW_BITS_WEIGHT.powi(if is_promising { 1 } else { -1 }));
        }
    }

    /// Takes a step, and says how the run ends if it does.
    fn step(&mut self) -> Result<Option<Outcome>, Break> {
        let state = self.state.clone();
        let plan: Rc<Plan> = self.plans.at(state.location, &self.task.turn);
        self.epoch += 1;
        for (&variable, &value) in self.plans.live[state.location].iter().zip(&state.values) {
            self.variables[variable] = Some(value);
        }
        for &(input, _) in &plan.uses {
            let (primary, terms) = (self.plans.program.primaries[&input], &mut self.terms);
            let key = (input, state.uses.get(&input).copied().unwrap_or(0));
            self.variables[primary] = Some(*self.inputs.entry(key).or_insert_with(|| {
                let variable = terms.temporary("", self.plans.terms[primary].ty.clone());
                terms.variable(variable)
            }));
        }
        for &action in &plan.actions {
            match action {
                Action::Require(holds) if !self.holds(holds)? => return Ok(Some(Outcome::Blocked)),
                Action::Fail(check, fails) if self.holds(fails)? => {
                    return Ok(Some(Outcome::Failed(check)));
                }
                _ => {}
            }
        }
        for exit in &plan.exits {
            if self.holds(exit.condition)? {
                let values = exit.values.iter().map(|&value| self.value(value));
                let (values, mut uses) = (values.collect::<Result<_, _>>()?, state.uses.clone());
                for &(input, used) in &plan.uses {
                    *uses.entry(input).or_default() += usize::from(self.holds(used)?);
                }
                let steps = state.steps + 1;
                self.state = Rc::new(State { location: exit.target, values, uses, steps });
                return Ok(None);
            }
        }
        Ok(Some(if self.holds(plan.finishes)? { Outcome::Finished } else { Outcome::Blocked }))
    }

    fn holds(&mut self, condition: Term) -> Result<bool, Break> {
        let value = self.value(condition)?;
        self.decide(value, condition)
    }

    /// The value of a term of the plans on this path, which takes a side at every selection.
    fn value(&mut self, root: Term) -> Result<Term, Break> {
        let (mut pending, mut term) = (Vec::new(), root);
        loop {
            match self.known(term).or_else(|_| self.compute(term)) {
                Err(Break::Needs(operand)) => pending.push(std::mem::replace(&mut term, operand)),
                Err(other) => return Err(other),
                Ok(value) => {
                    self.values[term] = Some((self.epoch, value));
                    let Some(user) = pending.pop() else { return Ok(self.facts.normal(value)) };
                    term = user;
                }
            }
        }
    }

    fn known(&self, term: Term) -> Result<Term, Break> {
        let current = self.values[term].filter(|&(epoch, _)| epoch == self.epoch);
        current.map(|(_, value)| self.facts.normal(value)).ok_or(Break::Needs(term))
    }

    fn compute(&mut self, term: Term) -> Result<Term, Break> {
        match self.plans.terms[term] {
            Node::Variable(variable) => Ok(match self.variables[variable] {
                Some(value) => value,
                // An input that the step reads but never uses up makes no difference.
                None => self.terms.zero(self.plans.terms.sort(term)),
            }),
            Node::Select(condition, then, otherwise) => {
                let truth = self.decide(self.known(condition)?, condition)?;
                self.known(if truth { then } else { otherwise })
            }
            Node::Binary(operator @ (And | Or), left, right)
                if self.plans.terms.width(term) == 1 =>
            {
                match self.decide(self.known(left)?, left)? {
                    truth if truth == (operator == Or) => Ok(self.terms.truth(truth)),
                    _ => self.known(right),
                }
            }
            Node::Read(array, index) => self.read(self.known(array)?, self.known(index)?, term),
            node => {
                node.operands().try_for_each(|operand| self.known(operand).map(drop))?;
                let node = node.map_operands(|operand| self.known(operand).unwrap_or(operand));
                Ok(self.terms.build(node))
            }
        }
    }

    /// The last value that this path has written at `index`, or else an element of an input.
    fn read(&mut self, mut array: Term, mut index: Term, site: Term) -> Result<Term, Break> {
        while let Node::Write(before, written, value) = self.terms[array] {
            let is_constant = |term| self.terms.as_constant(term).is_some();
            if is_constant(index) && is_constant(written) {
                if written == index {
                    return Ok(value);
                }
                array = before;
                continue;
            } else if written != index && self.is_table(array) {
                return Ok(self.terms.read(array, index));
            }
            let written = self.facts.normal_index(&mut self.terms, written);
            let hits = self.terms.equal(index, written);
            if self.decide(hits, site)? {
                return Ok(value);
            }
            array = before;
            index = self.facts.normal_index(&mut self.terms, index);
        }
        let element = self.terms.read(array, index);
        let link = self.facts.note_read(&self.terms, element);
        if !self.follows_links
            && link.is_some_and(|link| matches!(self.terms[link], Node::Read(..)))
        {
            self.follows_links = true;
            self.task.turn.reweigh(LINKED_WEIGHT);
        }
        Ok(element)
    }

    /// Whether many of the last writes to `array` are at constant indexes.
    fn is_table(&self, array: Term) -> bool {
        let parts = |array: Term| match self.terms[array] {
            Node::Write(before, index, _) => Some((before, index)),
            _ => None,
        };
        let writes = std::iter::successors(parts(array), |&(before, _)| parts(before));
        let entries =
            writes.take(3 * TABLE_ENTRIES).filter_map(|(_, index)| self.terms.as_constant(index));
        entries.count() >= TABLE_ENTRIES
    }

    /// The truth of `condition`, which is the value of `site`, on this path. It forks if need be.
    fn decide(&mut self, condition: Term, site: Term) -> Result<bool, Break> {
        if let Some(truth) = self.facts.truth(&self.terms, condition) {
            return Ok(truth);
        }
        let opposite = self.terms.not(condition);
        match self.oracle.rule(&mut self.terms, &self.facts, condition, site)? {
            Ruling::Always(truth) => {
                self.facts.learn(&mut self.terms, if truth { condition } else { opposite });
                Ok(truth)
            }
            Ruling::Infeasible(decisions) => Err(self.abandon(decisions)),
            Ruling::Either if self.facts.decisions().len() >= self.depth => {
                self.has_cut = self.has_cut || self.is_feasible(Some(CONFLICTS))? != Some(false);
                Err(Break::Abandoned)
            }
            Ruling::Either => {
                let (state, mark) = (self.state.clone(), self.facts.mark());
                self.forks.push(Fork { state, mark, decision: opposite });
                self.facts.decide(&mut self.terms, condition);
                Ok(true)
            }
        }
    }

    /// Whether some run takes this path. The solver's model is then such a run.
    fn is_feasible(&mut self, conflicts: Option<u32>) -> Result<Option<bool>, GaveUp> {
        let answer = self.oracle.admits(&mut self.terms, &self.facts, None, conflicts)?;
        if answer == Some(false) {
            let decisions = self.oracle.refuted_decisions(&self.facts);
            self.abandon(decisions);
        }
        Ok(answer)
    }

    /// Drops the forks that share the first `decisions` of this path, which no run takes.
    fn abandon(&mut self, decisions: usize) -> Break {
        self.forks.truncate(self.forks.partition_point(|fork| fork.mark.decisions < decisions));
        Break::Abandoned
    }

    fn choices(&mut self) -> Choices {
        let mut choices = Choices::default();
        for &input in self.plans.program.primaries.keys() {
            // The last step has not counted its own uses.
            for number in 0..=self.state.uses.get(&input).copied().unwrap_or(0) {
                let value = self.inputs.get(&(input, number));
                let value = value.map(|&value| self.oracle.solver.value(&self.terms, value));
                value.into_iter().for_each(|value| choices.push(input, value));
            }
        }
        choices
    }
}
