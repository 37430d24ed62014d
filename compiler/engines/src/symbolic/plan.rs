//! A step, taken apart for symbolic execution.
//!
//! A step gives each outcome its whole condition, and each variable one next value for all targets.
//! Its plan states what the outcomes share only once, and has the values for each target apart, so
//! that a counter stays constant in a loop whose exit is not known.

use super::conditions::{disjuncts, factor_selection, shared_conjuncts};
use cranelift_entity::SecondaryMap;
use ir_specs::oneloop::{Location, Program, Step};
use ir_specs::origin::{CheckId, InputId};
use ir_specs::term::{Node, Rewriter, Sort, Term, Terms, Var};
use ir_specs::value::Scalar;
use ir_specs::word::Operator::{Add, And, Or, Xor};
use rustc_hash::{FxHashMap, FxHashSet};
use solve::scheduler::Turn;
use solve::{Solver, WordSolver};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// The most exits that one jump becomes, to keep the depth of the stack constant.
const MOST_CASES: usize = 32;
const CONFLICTS: u32 = 200;

/// The plans of a program's steps, each made when it is first needed.
pub(super) struct Plans<'a> {
    pub(super) program: &'a Program,
    /// Extends those of the program.
    pub(super) terms: Terms,
    /// The variables that a run carries to each location.
    pub(super) live: SecondaryMap<Location, Vec<Var>>,
    /// Variables of psqc's own that move up and down by constants, as a stack's depth does.
    pub(super) depths: BTreeSet<Var>,
    /// Whether values drop the bits that their ranges leave unused, which changes their terms.
    narrows: bool,
    /// Whether runs that finish early, as at an `abort`, may be dropped as if by an assumption.
    pub(super) drops_early_ends: bool,
    plans: FxHashMap<Location, Rc<Plan>>,
    earlier: FxHashMap<Var, Var>,
}

pub(super) struct Plan {
    pub(super) uses: Vec<(InputId, Term)>,
    pub(super) actions: Vec<Action>,
    /// This and the exits' conditions leave out what the actions require.
    pub(super) finishes: Term,
    pub(super) exits: Vec<Exit>,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// Nothing that follows happens unless it holds.
    Require(Term),
    Fail(CheckId, Term),
}

pub(super) struct Exit {
    pub(super) target: Location,
    pub(super) condition: Term,
    /// One for each variable that is live at the target.
    pub(super) values: Vec<Term>,
}

impl<'a> Plans<'a> {
    pub(super) fn new(program: &'a Program, narrows: bool) -> Self {
        let mut live = SecondaryMap::new();
        for (location, variables) in passes::oneloop::live_variables(program).iter() {
            live[location] = variables.iter().copied().collect();
        }
        let (terms, depths) = (program.terms.clone(), depth_variables(program));
        Self {
            program,
            terms,
            live,
            depths,
            narrows,
            drops_early_ends: false,
            plans: FxHashMap::default(),
            earlier: FxHashMap::default(),
        }
    }

    /// A variable for the value that `variable` had on the way into a loop.
    pub(super) fn earlier(&mut self, variable: Var) -> Var {
        *self
            .earlier
            .entry(variable)
            .or_insert_with(|| self.terms.declare(self.terms[variable].clone()))
    }

    pub(super) fn at(&mut self, location: Location, turn: &Turn) -> Rc<Plan> {
        if !self.plans.contains_key(&location) {
            let plan = self.plan(self.program.steps[location].clone(), turn);
            self.plans.insert(location, plan.into());
        }
        self.plans[&location].clone()
    }

    fn plan(&mut self, mut step: Step, turn: &Turn) -> Plan {
        let (terms, mut factoring) = (&mut self.terms, Rewriter::default());
        for term in step.terms_mut() {
            *term = factoring.rewrite(terms, *term, |terms, _, node| factor_selection(terms, node));
        }
        let actions = actions(terms, &step, self.drops_early_ends);
        let required = actions.iter().filter_map(|action| match *action {
            Action::Require(condition) => Some(condition),
            Action::Fail(..) => None,
        });
        let required: FxHashSet<Term> = required.collect();
        let residue = |terms: &mut Terms, condition| {
            let rest = terms.conjuncts(condition, &mut required.clone());
            terms.all(rest)
        };
        let finishes = disjuncts(terms, step.finishes);
        let finishes: Vec<Term> = finishes.into_iter().map(|way| residue(terms, way)).collect();
        let finishes = terms.any(finishes);
        let (mut exits, mut logic) = (Vec::new(), Logic::new(turn));
        for (&target, &taken) in &step.jumps {
            let terms = &mut self.terms;
            let values = self.live[target].iter().map(|variable| {
                let next = step.updates.get(variable).copied();
                next.unwrap_or_else(|| terms.variable(*variable))
            });
            let values = values.collect();
            let exit = Exit { target, condition: residue(terms, taken), values };
            exits.extend(self.specialise(exit, &mut logic));
        }
        Plan { uses: step.uses.into_iter().collect(), actions, finishes, exits }
    }

    /// Drops the alternatives that the exit's condition rules out, and splits it by stack depth.
    fn specialise(&mut self, exit: Exit, logic: &mut Logic) -> Vec<Exit> {
        let (terms, live) = (&mut self.terms, &self.live[exit.target]);
        let (mut pending, mut done) = (vec![exit], Vec::new());
        while let Some(mut exit) = pending.pop() {
            let mut decided = FxHashMap::default();
            for value in &mut exit.values {
                *value = logic.resolve(terms, exit.condition, *value, &mut decided);
            }
            let depths = live.iter().zip(&exit.values).filter(|(var, _)| self.depths.contains(var));
            let choice = depths.into_iter().find_map(|(_, &depth)| {
                match terms[terms.split_offset(depth).0?] {
                    Node::Select(condition, ..) => Some(condition),
                    _ => None,
                }
            });
            let Some(choice) = choice.filter(|_| pending.len() + done.len() + 1 < MOST_CASES)
            else {
                done.push(exit);
                continue;
            };
            for (case, truth) in [(choice, true), (terms.not(choice), false)] {
                let condition = terms.and(exit.condition, case);
                if !logic.is_possible(terms, condition) {
                    continue;
                }
                let (truth, mut rewriter) = (terms.truth(truth), Rewriter::default());
                let values = exit.values.iter().map(|&value| {
                    rewriter.rewrite(terms, value, |_, old, _| (old == choice).then_some(truth))
                });
                pending.push(Exit { target: exit.target, condition, values: values.collect() });
            }
        }
        for (variable, value) in done.iter_mut().flat_map(|exit| live.iter().zip(&mut exit.values))
        {
            if let Some(stored) = self.program.narrowed.get(variable)
                && self.narrows
                && step_changes(terms, *variable, *value)
            {
                let kept = terms.extract(*value, 0, stored.width());
                *value = terms.resize(kept, terms.width(*value), stored.is_signed());
            }
        }
        done
    }
}

/// Whether `value` is a new word for `variable`.
fn step_changes(terms: &Terms, variable: Var, value: Term) -> bool {
    !terms.sort(value).is_array() && terms.as_variable(value) != Some(variable)
}

/// The ways to fail, about in the order of the program, each after what all the rest requires.
fn actions(terms: &mut Terms, step: &Step, drops_early_ends: bool) -> Vec<Action> {
    let mut failures: Vec<(CheckId, Term)> = Vec::new();
    for (&check, &fails) in &step.failures {
        failures.extend(disjuncts(terms, fails).into_iter().map(|way| (check, way)));
    }
    let mut lengths: FxHashMap<Term, u32> = FxHashMap::default();
    let mut ends = disjuncts(terms, step.finishes);
    for term in terms.cone(failures.iter().map(|&(_, way)| way).chain(ends.iter().copied())) {
        let length = match terms[term] {
            Node::Binary(And, left, right) => 1 + lengths[&left].max(lengths[&right]),
            _ => 0,
        };
        lengths.insert(term, length);
    }
    // The way to a check is its left operand; how long the checked condition is does not matter.
    failures.sort_by_key(|&(_, way)| match terms[way] {
        Node::Binary(And, before, _) => 1 + lengths[&before],
        _ => 0,
    });
    if drops_early_ends {
        ends = ends.into_iter().max_by_key(|way| lengths[way]).into_iter().collect();
    }
    let mut outcomes: Vec<Term> = failures.iter().map(|&(_, way)| way).collect();
    outcomes.extend(step.jumps.values().copied().chain(ends));
    outcomes.retain(|&outcome| terms.as_truth(outcome) != Some(false));
    failures.retain(|&(_, way)| terms.as_truth(way) != Some(false));
    let mut actions = Vec::new();
    for (position, shared) in
        shared_conjuncts(terms, &outcomes).into_iter().enumerate().take(failures.len() + 1)
    {
        actions.extend(shared.into_iter().map(Action::Require));
        actions.extend(failures.get(position).map(|&(check, way)| Action::Fail(check, way)));
    }
    actions
}

fn depth_variables(program: &Program) -> BTreeSet<Var> {
    let terms = &program.terms;
    let mut updates: BTreeMap<Var, Vec<Term>> = BTreeMap::new();
    for (&variable, &next) in program.steps.values().flat_map(|step| &step.updates) {
        if terms[variable].declared.is_none() && !terms[variable].ty.is_array() {
            updates.entry(variable).or_default().push(next);
        }
    }
    let is_depth = |(variable, mut pending): (Var, Vec<Term>)| {
        let (mut seen, mut directions) = (FxHashSet::default(), BTreeSet::new());
        while let Some(term) = pending.pop() {
            match terms[term] {
                _ if !seen.insert(term) => {}
                Node::Constant(_) => {}
                Node::Variable(read) if read == variable => {}
                Node::Select(_, then, otherwise) => pending.extend([then, otherwise]),
                Node::Binary(Add, base, offset) => {
                    directions.insert(terms.as_constant(offset)?.signed() < 0);
                    pending.push(base);
                }
                _ => return None,
            }
        }
        (directions.len() == 2).then_some(variable)
    };
    updates.into_iter().filter_map(is_depth).collect()
}

/// Decides what follows from a condition by its connectives alone, with comparisons left opaque.
struct Logic {
    solver: WordSolver,
    skeletons: Terms,
    translated: FxHashMap<Term, Term>,
}

impl Logic {
    /// How deep below "and" and "or" a truth value's alternatives are looked for.
    const DEPTH: u32 = 3;

    fn new(turn: &Turn) -> Self {
        let solver = WordSolver::new(turn);
        Self { solver, skeletons: Terms::default(), translated: FxHashMap::default() }
    }

    /// A term that equals `value` wherever `given` holds. `decided` remembers answers under it.
    fn resolve(
        &mut self,
        terms: &mut Terms,
        given: Term,
        value: Term,
        decided: &mut FxHashMap<Term, Option<bool>>,
    ) -> Term {
        let mut decide = |terms: &mut Terms, condition: Term| {
            *decided.entry(condition).or_insert_with(|| {
                [(terms.not(condition), true), (condition, false)].into_iter().find_map(
                    |(contrary, truth)| {
                        let both = terms.and(given, contrary);
                        (!self.is_possible(terms, both)).then_some(truth)
                    },
                )
            })
        };
        fn walk(
            terms: &mut Terms,
            mut value: Term,
            depth: u32,
            decide: &mut impl FnMut(&mut Terms, Term) -> Option<bool>,
        ) -> Term {
            while let Node::Select(condition, then, otherwise) = terms[value]
                && let Some(truth) = decide(terms, condition)
            {
                value = if truth { then } else { otherwise };
            }
            let node = terms[value];
            match node {
                _ if terms.sort(value) != Sort::BOOL => value,
                _ if let Some(truth) = decide(terms, value) => terms.truth(truth),
                Node::Binary(And | Or, ..) if depth > 0 => {
                    let node = node.map_operands(|operand| walk(terms, operand, depth - 1, decide));
                    terms.build(node)
                }
                _ => value,
            }
        }
        match terms[value] {
            Node::Variable(_) | Node::Constant(_) => value,
            _ => walk(terms, value, Self::DEPTH, &mut decide),
        }
    }

    fn is_possible(&mut self, terms: &Terms, condition: Term) -> bool {
        let skeleton = self.skeleton(terms, condition);
        let answer = self.solver.solve_within(&mut self.skeletons, &[skeleton], Some(CONFLICTS));
        !matches!(answer, Ok(Some(false)))
    }

    fn skeleton(&mut self, terms: &Terms, root: Term) -> Term {
        let Self { skeletons, translated, .. } = self;
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            let node = terms[term];
            let is_connective = matches!(
                node,
                Node::Constant(_)
                    | Node::Not(_)
                    | Node::Binary(And | Or | Xor, ..)
                    | Node::Select(..)
            );
            if let Some(operand) =
                node.operands().find(|operand| is_connective && !translated.contains_key(operand))
            {
                pending.push(operand);
                continue;
            }
            pending.pop();
            if !translated.contains_key(&term) {
                let node = match is_connective {
                    true => node.map_operands(|operand| translated[&operand]),
                    false => Node::Variable(skeletons.temporary("atom", Scalar::Bool)),
                };
                translated.insert(term, skeletons.build(node));
            }
        }
        translated[&root]
    }
}
