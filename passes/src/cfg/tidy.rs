//! Control-flow simplification: rebuilds a graph without decided branches and without empty or
//! unreachable blocks.

use ir_specs::cfg::{Block, BlockId, Edge, Program};
use ir_specs::core::Instruction;
use petgraph::stable_graph::StableDiGraph;
use petgraph::visit::NodeIndexable;
use rustc_hash::FxHashMap;

/// Also joins blocks that follow each other within a step. The entry stays without predecessors if
/// it had none.
pub(crate) fn tidy(program: &mut Program) {
    let order = program.reverse_postorder();
    let mut exits = vec![Vec::new(); program.graph.node_bound()];
    // Successors come first, so that a branch whose arms have become empty goes in one sweep.
    let mut forward: FxHashMap<BlockId, BlockId> = FxHashMap::default();
    for &id in order.iter().rev() {
        let mut edges = live_edges(program, id);
        edges.iter_mut().for_each(|(_, target)| *target = resolve(&forward, *target));
        if let [(_, one), (_, other)] = edges[..]
            && one == other
        {
            edges = vec![(Edge::Always, one)];
        }
        let block = &mut program.graph[id];
        block.branch = block.branch.filter(|_| edges.len() == 2);
        if let [(_, target)] = edges[..]
            && block.instructions.is_empty()
            && target != id
            && id != program.entry
        {
            program.graph[target].starts_step |= program.graph[id].starts_step;
            forward.insert(id, target);
        }
        exits[id.index()] = edges;
    }
    exits.iter_mut().flatten().for_each(|(_, target)| *target = resolve(&forward, *target));
    rebuild(program, exits);
}

/// The edges that a run can take, after dropping instructions that do nothing or are never reached.
fn live_edges(program: &mut Program, id: BlockId) -> Vec<(Edge, BlockId)> {
    let (terms, block) = (&program.terms, &mut program.graph[id]);
    let decided = |instruction: Instruction| match instruction {
        Instruction::Assume(condition) | Instruction::Check(_, condition) => {
            terms.as_truth(condition)
        }
        Instruction::Assign(target, value) => {
            (terms.as_variable(value) == Some(target)).then_some(true)
        }
        Instruction::Store { .. } | Instruction::Havoc(..) => None,
    };
    block.instructions.retain(|&(instruction, _)| decided(instruction) != Some(true));
    if let Some(last) =
        block.instructions.iter().position(|&(instruction, _)| decided(instruction).is_some())
    {
        block.instructions.truncate(last + 1);
        return Vec::new();
    }
    match block.branch.and_then(|(condition, _)| terms.as_truth(condition)) {
        Some(truth) => program
            .successor(id, Edge::when(truth))
            .map(|target| (Edge::Always, target))
            .into_iter()
            .collect(),
        None => {
            let mut edges: Vec<(Edge, BlockId)> = program.successors(id).collect();
            edges.sort_by_key(|&(edge, _)| edge == Edge::False);
            edges
        }
    }
}

fn resolve(forward: &FxHashMap<BlockId, BlockId>, mut block: BlockId) -> BlockId {
    while let Some(&target) = forward.get(&block) {
        block = target;
    }
    block
}

fn rebuild(program: &mut Program, mut exits: Vec<Vec<(Edge, BlockId)>>) {
    let mut entries = vec![0_usize; exits.len()];
    let (mut reached, mut pending) = (Vec::new(), vec![program.entry]);
    while let Some(id) = pending.pop() {
        entries[id.index()] += 1;
        if entries[id.index()] == 1 {
            reached.push(id);
            pending.extend(exits[id.index()].iter().rev().map(|&(_, target)| target));
        }
    }
    let (mut graph, mut renamed) = (StableDiGraph::new(), vec![None; exits.len()]);
    let take = |block: &mut Block| Block {
        instructions: std::mem::take(&mut block.instructions),
        ..*block
    };
    for &id in &reached {
        if entries[id.index()] == 0 {
            continue;
        }
        let mut block = take(&mut program.graph[id]);
        while let [(_, next)] = exits[id.index()][..]
            && entries[next.index()] == 1
            && !program.graph[next].starts_step
        {
            let Block { instructions, branch, .. } = take(&mut program.graph[next]);
            block.instructions.extend(instructions);
            block.branch = branch;
            exits[id.index()] = std::mem::take(&mut exits[next.index()]);
            entries[next.index()] = 0;
        }
        renamed[id.index()] = Some(graph.add_node(block));
    }
    let new = |id: BlockId| renamed[id.index()].expect("an edge leads to a block that is kept");
    for id in reached {
        for &(edge, target) in &exits[id.index()] {
            graph.add_edge(new(id), new(target), edge);
        }
    }
    (program.entry, program.graph) = (new(program.entry), graph);
}
