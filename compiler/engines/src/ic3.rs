//! IC3, for where there is no ABC to run `pdr`: learns clauses over the latches, level by level,
//! until those of one level hold at the next.

use super::{Answer, GaveUp, Proof, Task, abc};
use cranelift_entity::{EntitySet, SecondaryMap};
use ir_specs::aig::{Literal, Node, NodeId, Program};
use solve::sat::Solver;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Making a cube smaller stops after this many literals in a row have had to stay.
const FAILED_DROPS: usize = 6;

/// A set of states, as the sorted literals of latches that hold in it.
type Cube = Vec<Literal>;

pub(super) fn run(task: &mut Task) -> Result<Answer, GaveUp> {
    if task.context.abc.is_some() {
        return Err(GaveUp::Exhausted);
    }
    let circuit = task.aig()?;
    let mut solver = Solver::new(&task.turn);
    solver.graph = circuit.graph.clone();
    let goal = solver.graph.any(task.goal.in_circuit(&circuit));
    let at_reset = solver.graph.all(circuit.latches().map(|latch| !Literal::from(latch.node)));
    let mut search = Search {
        next: SecondaryMap::new(),
        activity: SecondaryMap::new(),
        levels: vec![Level { switch: at_reset, cubes: Vec::new() }],
        circuit: &circuit,
        solver,
    };
    circuit.latches().for_each(|latch| search.next[latch.node] = Some(latch.next));
    loop {
        let last = search.levels.len() - 1;
        while search.solver.solve(&[goal, search.levels[last].switch])? {
            if let Some(inputs) = search.block(goal)? {
                return Ok(Answer::Run(abc::choices(&circuit, &inputs)));
            }
        }
        task.searched(last as u64 + 1);
        if search.add_level()? {
            return Ok(Answer::Proof(Proof::default()));
        }
    }
}

struct Search<'a> {
    circuit: &'a Program,
    solver: Solver,
    next: SecondaryMap<NodeId, Option<Literal>>,
    /// How many learnt cubes have had each latch.
    activity: SecondaryMap<NodeId, u32>,
    levels: Vec<Level>,
}

struct Level {
    /// Leaves only the states that are in no cube of this level or a later one; at level 0, reset.
    switch: Literal,
    /// No run gets into these within as many steps as the level's number.
    cubes: Vec<Cube>,
}

/// With these inputs, every state of the cube goes into that of `successor`, or reaches the goal.
struct Obligation {
    cube: Cube,
    inputs: Vec<bool>,
    successor: Option<usize>,
}

impl Search<'_> {
    /// Rules out the solver's model at the last level, or gives the inputs of a run to the goal.
    fn block(&mut self, goal: Literal) -> Result<Option<Vec<Vec<bool>>>, GaveUp> {
        let last = self.levels.len() - 1;
        let mut obligations = vec![self.obligation(vec![goal], None)];
        let mut queue = BinaryHeap::from([(Reverse(last), 0)]);
        while let Some((Reverse(mut level), id)) = queue.pop() {
            let cube = obligations[id].cube.clone();
            if holds_at_reset(&cube) {
                let chain = std::iter::successors(Some(id), |&id| obligations[id].successor);
                return Ok(Some(chain.map(|id| obligations[id].inputs.clone()).collect()));
            }
            let mut known = self.levels[level..].iter().flat_map(|level| &level.cubes);
            if !known.any(|larger| includes(larger, &cube)) {
                let Some(core) = self.unreachable_part(&cube, level)? else {
                    obligations.push(self.obligation(self.after_step(&cube), Some(id)));
                    queue.extend([
                        (Reverse(level), id),
                        (Reverse(level - 1), obligations.len() - 1),
                    ]);
                    continue;
                };
                let mut cube = self.enlarge(core, level)?;
                while level < last
                    && let Some(core) = self.unreachable_part(&cube, level + 1)?
                {
                    (cube, level) = (core, level + 1);
                }
                self.learn(cube, level);
            }
            queue.extend((level < last).then_some((Reverse(level + 1), id)));
        }
        Ok(None)
    }

    /// Moves each cube as far on as it holds, and says whether that leaves a level without any.
    fn add_level(&mut self) -> Result<bool, GaveUp> {
        let (last, switch) = (self.levels.len() - 1, self.solver.graph.leaf());
        self.solver.require_any(&[!self.levels[last].switch, switch]);
        self.levels.push(Level { switch, cubes: Vec::new() });
        for level in 1..=last {
            for cube in self.levels[level].cubes.clone() {
                if self.levels[level].cubes.contains(&cube)
                    && let Some(core) = self.unreachable_part(&cube, level + 1)?
                {
                    self.learn(core, level + 1);
                }
            }
            if self.levels[level].cubes.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// If no step from the level before enters `cube`: a part of its literals of which that is true
    /// as well, and which do not all hold at reset. If one does, it is the solver's model.
    fn unreachable_part(&mut self, cube: &Cube, level: usize) -> Result<Option<Cube>, GaveUp> {
        let (outside, after) =
            (!self.solver.graph.all(cube.iter().copied()), self.after_step(cube));
        if self.solver.solve(&[&[self.levels[level - 1].switch, outside], &after[..]].concat())? {
            return Ok(None);
        }
        let needed = cube.iter().zip(after).filter(|&(_, after)| self.solver.failed(after));
        let mut core: Cube = needed.map(|(&literal, _)| literal).collect();
        if holds_at_reset(&core) {
            core.extend(cube.iter().find(|literal| !literal.is_negated()));
            core.sort_unstable();
        }
        Ok(Some(core))
    }

    /// Drops literals from an unreachable cube, the least used first, while it stays unreachable.
    fn enlarge(&mut self, mut cube: Cube, level: usize) -> Result<Cube, GaveUp> {
        let (mut order, mut failures) = (cube.clone(), 0);
        order.sort_by_key(|literal| self.activity[literal.node()]);
        for dropped in order {
            let larger: Cube = cube.iter().copied().filter(|&literal| literal != dropped).collect();
            if failures == FAILED_DROPS || larger.len() == cube.len() || holds_at_reset(&larger) {
                continue;
            }
            match self.unreachable_part(&larger, level)? {
                Some(core) => (cube, failures) = (core, 0),
                None => failures += 1,
            }
        }
        Ok(cube)
    }

    fn learn(&mut self, cube: Cube, level: usize) {
        for earlier in &mut self.levels[1..=level] {
            earlier.cubes.retain(|smaller| !includes(&cube, smaller));
        }
        cube.iter().for_each(|literal| self.activity[literal.node()] += 1);
        let all = cube.iter().chain([&self.levels[level].switch]);
        self.solver.require_any(&all.map(|&literal| !literal).collect::<Vec<Literal>>());
        self.levels[level].cubes.push(cube);
    }

    /// The inputs of the solver's model, and enough of its latches to make `targets` hold.
    fn obligation(&mut self, mut targets: Vec<Literal>, successor: Option<usize>) -> Obligation {
        let (mut cube, mut seen) = (Cube::new(), EntitySet::new());
        while let Some(node) = targets.pop().map(Literal::node) {
            if !seen.insert(node) {
                continue;
            }
            let is_true = self.solver.value(node.into());
            match self.solver.graph.nodes()[node] {
                Node::And(left, right) if is_true => targets.extend([left, right]),
                Node::And(left, right) => {
                    let prefers_right = seen.contains(right.node()) && !self.solver.value(right);
                    targets.push(if prefers_right || self.solver.value(left) {
                        right
                    } else {
                        left
                    })
                }
                _ => cube.extend(self.next[node].map(|_| Literal::from(node).negate_if(!is_true))),
            }
        }
        cube.sort_unstable();
        let inputs = self.circuit.input_bits().map(|bit| self.solver.value(bit.into())).collect();
        Obligation { cube, inputs, successor }
    }

    /// What must hold now for `cube` to hold after the step.
    fn after_step(&self, cube: &Cube) -> Vec<Literal> {
        let next =
            |literal: &Literal| Some(self.next[literal.node()]?.negate_if(literal.is_negated()));
        cube.iter().filter_map(next).collect()
    }
}

fn holds_at_reset(cube: &Cube) -> bool {
    cube.iter().all(|literal| literal.is_negated())
}

fn includes(larger: &Cube, smaller: &Cube) -> bool {
    larger.iter().all(|literal| smaller.binary_search(literal).is_ok())
}
