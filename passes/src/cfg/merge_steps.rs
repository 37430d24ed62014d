//! Large-block encoding: makes each step a whole loop-free region.

use super::order::Order;
use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use ir_specs::cfg::{BlockId, Program};
use petgraph::visit::NodeIndexable;

pub(crate) const PASS: Pass = Pass {
    name: "merge-steps",
    summary: "run a whole loop-free region in one step",
    when: When::Optimising,
    transform: Transform::Cfg(run),
};

/// Code that several steps run into is built once for each. Past this many instructions in the
/// extra copies, or this many copies, it becomes a step of its own.
const COPIED_INSTRUCTIONS: usize = 150;
const COPIES: usize = 8;

fn run(program: &mut Program, _: &Settings) {
    program.narrowed.clear();
    mark_loop_heads(program);
    super::tidy(program);
    split_shared_code(program);
}

/// Lets a step start only at the entry and where a cycle closes.
fn mark_loop_heads(program: &mut Program) {
    let order = Order::new(program);
    let mut heads = vec![program.entry];
    for &block in &order.blocks {
        program.graph[block].starts_step = false;
        heads.extend(
            program
                .successors(block)
                .map(|(_, next)| next)
                .filter(|&next| order.closes_cycle(block, next)),
        );
    }
    heads.into_iter().for_each(|head| program.graph[head].starts_step = true);
}

fn split_shared_code(program: &mut Program) {
    let order = Order::new(program);
    // The most instructions from each block to the end of its step.
    let mut tails = vec![0; program.graph.node_bound()];
    for &block in order.blocks.iter().rev() {
        let within =
            program.successors(block).filter(|&(_, next)| !program.graph[next].starts_step);
        let longest = within.map(|(_, next)| tails[next.index()]).max().unwrap_or(0);
        tails[block.index()] = longest + program.graph[block].instructions.len() + 1;
    }
    let mut steps_into: Vec<Vec<BlockId>> = vec![Vec::new(); program.graph.node_bound()];
    for &block in &order.blocks {
        let mut steps = std::mem::take(&mut steps_into[block.index()]);
        steps.sort_unstable();
        steps.dedup();
        let extra = steps.len().saturating_sub(1);
        program.graph[block].starts_step |=
            extra >= COPIES || extra * tails[block.index()] > COPIED_INSTRUCTIONS;
        if program.graph[block].starts_step {
            steps = vec![block];
        }
        program.successors(block).for_each(|(_, next)| steps_into[next.index()].extend(&steps));
    }
}
