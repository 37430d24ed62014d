//! The statements of `core` in a weak topological order, in which each loop is a range that starts at
//! its head, and only jumps to a head go back.

use cranelift_entity::SecondaryMap;
use ir_specs::core::{Instruction, Kind, Label, Program, Statement};
use ir_specs::term::{Term, Var};
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

#[derive(Clone, Copy)]
pub(super) enum Action {
    Do(Instruction, usize),
    /// To the first position if the condition holds.
    Branch(Term, [usize; 2]),
    Jump(usize),
    Halt,
}

pub(super) struct Graph {
    pub(super) actions: Vec<Action>,
    pub(super) start: usize,
    /// For each head, the position after its loop.
    pub(super) loop_ends: BTreeMap<usize, usize>,
}

impl Graph {
    /// `None` if the program has a quantifier.
    pub(super) fn new(program: &Program) -> Option<Self> {
        // The first actions are the labels, and the last of those ends the run.
        let mut actions = vec![Action::Halt; program.labels.len() + 1];
        let mut labels = SecondaryMap::new();
        program.labels.keys().enumerate().for_each(|(at, label)| labels[label] = at);
        let start = lay_out(&program.body, program.labels.len(), &labels, &mut actions)?;

        let (mut order, mut loop_ends) = (Vec::new(), BTreeMap::new());
        arrange(&reached(&actions, start), &actions, None, &mut order, &mut loop_ends);
        let mut positions = vec![0; actions.len()];
        order.iter().enumerate().for_each(|(position, &old)| positions[old] = position);
        let moved = order.iter().map(|&old| {
            let mut action = actions[old];
            action.targets().iter_mut().for_each(|target| *target = positions[*target]);
            action
        });
        Some(Self { actions: moved.collect(), start: positions[start], loop_ends })
    }

    /// Whether some path from `start` reads `variable` before it gives that a new value.
    pub(super) fn is_live(&self, program: &Program, variable: Var, start: usize) -> bool {
        let (mut pending, mut seen) = (vec![start], FxHashSet::from_iter([start]));
        while let Some(at) = pending.pop() {
            let mut action = self.actions[at];
            let (terms, target) = match action {
                Action::Do(Instruction::Havoc(target, input), _) => {
                    let operands = program
                        .origins
                        .guesses
                        .get(&input)
                        .and_then(|guess| guess.operands.clone());
                    (operands.unwrap_or_default(), Some(target))
                }
                Action::Do(instruction, _) => (instruction.terms().collect(), instruction.target()),
                Action::Branch(condition, _) => (vec![condition], None),
                Action::Jump(_) | Action::Halt => (Vec::new(), None),
            };
            if program.terms.support(terms).into_iter().any(|read| read == variable) {
                return true;
            } else if target != Some(variable) {
                pending.extend(action.targets().iter().copied().filter(|&next| seen.insert(next)));
            }
        }
        false
    }
}

impl Action {
    fn targets(&mut self) -> &mut [usize] {
        match self {
            Self::Do(_, next) | Self::Jump(next) => std::slice::from_mut(next),
            Self::Branch(_, targets) => targets,
            Self::Halt => &mut [],
        }
    }
}

/// Adds the actions of `block`, which goes on at `next`, and gives the first.
fn lay_out(
    block: &[Statement],
    mut next: usize,
    labels: &SecondaryMap<Label, usize>,
    actions: &mut Vec<Action>,
) -> Option<usize> {
    for statement in block.iter().rev() {
        let at =
            if let Kind::Label(label) = statement.kind { labels[label] } else { actions.len() };
        actions.resize(actions.len().max(at + 1), Action::Halt);
        actions[at] = match &statement.kind {
            &Kind::Do(instruction) => Action::Do(instruction, next),
            Kind::If { condition, then, otherwise } => {
                let then = lay_out(then, next, labels, actions)?;
                Action::Branch(*condition, [then, lay_out(otherwise, next, labels, actions)?])
            }
            Kind::Loop(body) => Action::Jump(lay_out(body, at, labels, actions)?),
            Kind::Label(_) => Action::Jump(next),
            Kind::Goto(label) => Action::Jump(labels[*label]),
            Kind::Halt => Action::Halt,
            Kind::Quantify(_) => return None,
        };
        next = at;
    }
    Some(next)
}

/// In the order in which a search from `start` finds them.
fn reached(actions: &[Action], start: usize) -> Vec<usize> {
    let (mut found, mut next) = (indexmap::IndexSet::<usize>::from_iter([start]), 0);
    while let Some(&at) = found.get_index(next) {
        found.extend(actions[at].clone().targets().iter().copied());
        next += 1;
    }
    found.into_iter().collect()
}

/// Adds `nodes` to `order`, as if nothing jumped to `head`. The head of a loop is its node that comes first.
fn arrange(
    nodes: &[usize],
    actions: &[Action],
    head: Option<usize>,
    order: &mut Vec<usize>,
    loop_ends: &mut BTreeMap<usize, usize>,
) {
    let mut graph = DiGraphMap::<usize, ()>::new();
    nodes.iter().for_each(|&node| _ = graph.add_node(node));
    for &node in nodes {
        for &mut target in actions[node].clone().targets() {
            if Some(target) != head && graph.contains_node(target) {
                graph.add_edge(node, target, ());
            }
        }
    }
    for mut component in petgraph::algo::kosaraju_scc(&graph).into_iter().rev() {
        match component[..] {
            [only] if !graph.contains_edge(only, only) => order.push(only),
            _ => {
                component
                    .sort_by_key(|&node| petgraph::visit::NodeIndexable::to_index(&graph, node));
                let start = order.len();
                arrange(&component, actions, Some(component[0]), order, loop_ends);
                loop_ends.insert(start, order.len());
            }
        }
    }
}
