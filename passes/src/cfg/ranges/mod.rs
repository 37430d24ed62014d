//! Interval analysis, by abstract interpretation with widening to thresholds: the values that each
//! variable can have where each step starts.

mod state;

pub(super) use state::State;

use super::liveness::Liveness;
use super::order::Order;
use crate::interval::Interval;
use ir_specs::cfg::{BlockId, Edge, Program};
use std::collections::{BTreeMap, BTreeSet};

/// The numbers of bits to which a bound that grows in a loop is rounded up. Each costs a visit of
/// the loop, so a large program gets fewer.
const FINE_WIDTHS: &[u32] = &[0, 1, 2, 3, 4, 5, 6, 8, 12, 16, 20, 24];
const COARSE_WIDTHS: &[u32] = &[0, 4, 20];
const MANY_TERMS: usize = 20_000;

/// The state at each start of a step that a run may reach. Variables that are dead there are zero.
pub(super) fn at_steps(program: &Program, liveness: &Liveness) -> BTreeMap<BlockId, State> {
    let order = Order::within_steps(program);
    let widths = if program.terms.nodes().len() > MANY_TERMS { COARSE_WIDTHS } else { FINE_WIDTHS };
    let mut states = BTreeMap::from([(program.entry, State::initial(&program.terms))]);
    let mut stale = BTreeSet::from([order.rank(program.entry)]);
    while let Some(start) = stale.pop_first() {
        let mut within = BTreeMap::from([(start, states[&order.blocks[start]].clone())]);
        let mut leaving = BTreeMap::new();
        while let Some((rank, state)) = within.pop_first() {
            let block = order.blocks[rank];
            let mut instructions = program.graph[block].instructions.iter();
            let state = instructions.try_fold(state, |state, &(instruction, _)| {
                state.after(&program.terms, instruction)
            });
            for (next, state) in state.into_iter().flat_map(|state| exits(program, block, state)) {
                let waiting =
                    if program.graph[next].starts_step { &mut leaving } else { &mut within };
                arrive(waiting, order.rank(next), state);
            }
        }
        for (rank, arriving) in leaving {
            let (block, mut state) = (order.blocks[rank], State::initial(&program.terms));
            for (variable, _) in liveness.on_entry(block).entries() {
                state.variables.set(variable, arriving.variables.get(variable));
            }
            let Some(known) = states.get_mut(&block) else {
                states.insert(block, state);
                stale.insert(rank);
                continue;
            };
            let grown =
                known.variables.join(&state.variables, |variable, old, new| match rank <= start {
                    true => widen(old, new, widths, program.terms[variable].ty.scalar.width()),
                    false => old.hull(new),
                });
            stale.extend(grown.then_some(rank));
        }
    }
    states
}

/// The state on each edge out of `block` that a run can take, given that at the block's end.
pub(super) fn exits(
    program: &Program,
    block: BlockId,
    state: State,
) -> impl Iterator<Item = (BlockId, State)> + '_ {
    program.successors(block).filter_map(move |(edge, next)| match program.graph[block].branch {
        Some((condition, _)) => {
            Some((next, state.clone().given(&program.terms, condition, edge == Edge::True)?))
        }
        None => Some((next, state.clone())),
    })
}

/// Joins `state` with any other that waits under `key`.
pub(super) fn arrive<K: Ord>(waiting: &mut BTreeMap<K, State>, key: K, state: State) {
    waiting.entry(key).and_modify(|other| other.join(&state)).or_insert(state);
}

fn widen(old: Interval, new: Interval, widths: &[u32], width: u32) -> Interval {
    let (both, full) = (old.hull(new), Interval::full(width));
    let powers = || widths.iter().filter(|&&bits| bits < width).map(|&bits| 1_i128 << bits);
    let low = [0]
        .into_iter()
        .chain(powers().map(|power| -power))
        .find(|&low| low <= both.low)
        .unwrap_or(full.low);
    let high = powers().map(|power| power - 1).find(|&high| high >= both.high).unwrap_or(full.high);
    Interval {
        low: if both.low < old.low { low } else { old.low },
        high: if both.high > old.high { high } else { old.high },
    }
}
