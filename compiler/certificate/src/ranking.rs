//! Checks that ranks rule out every endless run.
//!
//! Such a run at last stays within one strongly connected set of jumps. A word has only so many
//! values, so one that those jumps move only one way is constant from some time on.

use super::evidence::{Descent, Invariant, Rank};
use super::model::Model;
use super::{Refusal, invariant, refusal, require};
use ir_specs::oneloop::Location;
use ir_specs::term::{Rewriter, Term};
use petgraph::algo::has_path_connecting;
use petgraph::graphmap::DiGraphMap;

/// From where, to where, and when an endless run may still take it.
type Jump = (Location, Location, Term);

pub(super) fn check(
    model: &mut Model,
    invariant: &Invariant,
    descent: &[Descent],
) -> Result<(), Refusal> {
    invariant::check_inductive(model, invariant, &[])?;
    let mut jumps = Vec::new();
    for from in model.program.steps.keys() {
        let holds = invariant::formula(model, invariant, from)?;
        for (&to, &taken) in &model.program.steps[from].jumps {
            jumps.push((from, to, model.terms.and(holds, taken)));
        }
    }
    descend(model, jumps, descent)
}

fn descend(model: &mut Model, mut jumps: Vec<Jump>, descent: &[Descent]) -> Result<(), Refusal> {
    jumps = on_cycles(model, jumps)?;
    for step in descent {
        let (&Descent::Rank(at, _) | &Descent::Case(at, ..)) = step;
        let graph = graph(&jumps);
        let is_inside = |&(from, ..): &Jump| {
            graph.contains_node(at) && has_path_connecting(&graph, at, from, None)
        };
        // Every jump is on a cycle, so what `at` reaches is its strongly connected set.
        let (mut inside, outside): (Vec<Jump>, Vec<Jump>) = jumps.into_iter().partition(is_inside);
        match step {
            &Descent::Rank(_, rank) => {
                keep(model, &mut inside, Rank { value: model.word(rank.value)?, ..rank })?
            }
            Descent::Case(_, case, within) => {
                let value = model.condition(*case)?;
                // A run that has left the case never comes back to it, nor the other way round.
                for rises in [false, true] {
                    keep(model, &mut inside.clone(), Rank { value, signed: false, rises })?;
                }
                let other = model.terms.not(value);
                let [held, rest] = [value, other].map(|condition| {
                    let restrict =
                        |&(from, to, taken): &Jump| (from, to, model.terms.and(taken, condition));
                    inside.iter().map(restrict).collect()
                });
                descend(model, held, within)?;
                inside = rest;
            }
        }
        jumps = [on_cycles(model, inside)?, outside].concat();
    }
    match jumps.first() {
        Some(&(from, ..)) => Err(refusal(format!("it has no rank for {}", model.place(from)))),
        None => Ok(()),
    }
}

/// Checks that no jump moves `rank` backwards, and leaves each only where it keeps the rank.
fn keep(model: &mut Model, jumps: &mut [Jump], rank: Rank) -> Result<(), Refusal> {
    for (from, _, taken) in jumps {
        let (state, now) = (model.next_state(*from), rank.value);
        let next = model.within(&state, &mut Rewriter::default(), now);
        let (low, high) = if rank.rises { (next, now) } else { (now, next) };
        let goes_back = model.terms.less(rank.signed, low, high);
        let is_monotone = model.rules_out(&[*taken], goes_back)?;
        require(is_monotone, format!("the step from {} spoils a rank", model.place(*from)))?;
        let is_kept = model.terms.equal(now, next);
        *taken = model.terms.and(*taken, is_kept);
    }
    Ok(())
}

/// The jumps that can be taken, and lie on a cycle of such.
fn on_cycles(model: &mut Model, jumps: Vec<Jump>) -> Result<Vec<Jump>, Refusal> {
    let mut possible = Vec::new();
    for jump in jumps {
        possible.extend((!model.is_impossible(jump.2)?).then_some(jump));
    }
    let graph = graph(&possible);
    possible.retain(|&(from, to, _)| has_path_connecting(&graph, to, from, None));
    Ok(possible)
}

fn graph(jumps: &[Jump]) -> DiGraphMap<Location, ()> {
    jumps.iter().map(|&(from, to, _)| (from, to)).collect()
}
