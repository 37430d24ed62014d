//! Conditional constant propagation over intervals: replaces whatever has one possible value by it,
//! be it a variable, a condition or a whole check.

use super::liveness::Liveness;
use super::order::Order;
use super::ranges::{self, State};
use crate::interval::Interval;
use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use ir_specs::cfg::{BlockId, Edge, Program};
use ir_specs::core::Instruction;
use ir_specs::term::{Node, Rewriter, Term, Terms};
use rustc_hash::FxHashMap;

pub(crate) const PASS: Pass = Pass {
    name: "fold-constants",
    summary: "fold variables, branches and checks whose ranges leave one value",
    when: When::Optimising,
    transform: Transform::Cfg(run),
};

fn run(program: &mut Program, _: &Settings) {
    let mut states = ranges::at_steps(program, &Liveness::new(program));
    for block in Order::within_steps(program).blocks {
        let Some(state) =
            states.remove(&block).and_then(|state| fold_instructions(program, block, state))
        else {
            continue;
        };
        let exits: Vec<(BlockId, State)> = ranges::exits(program, block, state.clone()).collect();
        let when_true = program.successor(block, Edge::True);
        if let Some((condition, _)) = &mut program.graph[block].branch {
            *condition = match exits[..] {
                [(only, _)] => program.terms.truth(Some(only) == when_true),
                _ => fold(&mut program.terms, &state, *condition),
            };
        }
        for (next, state) in exits.into_iter().filter(|&(next, _)| !program.graph[next].starts_step)
        {
            ranges::arrive(&mut states, next, state);
        }
    }
    super::tidy(program);
}

/// Gives the state at the end of the block, if a run gets there.
fn fold_instructions(program: &mut Program, block: BlockId, mut state: State) -> Option<State> {
    for (instruction, _) in &mut program.graph[block].instructions {
        let after = state.clone().after(&program.terms, *instruction);
        match instruction {
            Instruction::Assume(condition) | Instruction::Check(_, condition)
                if after.is_none() =>
            {
                *condition = program.terms.truth(false)
            }
            Instruction::Assume(condition) | Instruction::Check(_, condition)
                if state.clone().given(&program.terms, *condition, false).is_none() =>
            {
                *condition = program.terms.truth(true);
            }
            _ => instruction
                .terms_mut()
                .for_each(|term| *term = fold(&mut program.terms, &state, *term)),
        }
        state = after?;
    }
    Some(state)
}

fn fold(terms: &mut Terms, state: &State, root: Term) -> Term {
    // A quantifier's index has no range in the state.
    if terms.cone([root]).into_iter().any(|term| matches!(terms[term], Node::Quantified { .. })) {
        return root;
    }
    let mut values: FxHashMap<Term, Interval> = FxHashMap::default();
    Rewriter::default().rewrite(terms, root, |terms, term, node| {
        let range = match node {
            Node::Variable(variable) => state.variables().get(variable),
            _ => Interval::of(terms, term, |operand| values[&operand]),
        };
        values.insert(term, range);
        let only = range.as_constant(terms.width(term)).filter(|_| !terms.sort(term).is_array());
        only.map(|word| terms.constant(word))
    })
}
