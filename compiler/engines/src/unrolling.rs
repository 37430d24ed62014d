//! Copies of a circuit, one for each step, hashed into one solver's graph so that constants fold.

use super::{GaveUp, Task};
use cranelift_entity::SecondaryMap;
use ir_specs::aig::{Literal, Node, NodeId, Program};
use ir_specs::origin::InputId;
use ir_specs::run::Choices;
use ir_specs::value::Value;
use solve::sat::Solver;
use std::ops::Range;
use std::sync::Arc;

/// With its clauses a node takes about 250 bytes.
const MOST_NODES: usize = 8_000_000;
const MOST_STEPS: usize = 2_000_000;

pub(super) struct Unrolling {
    pub(super) solver: Solver,
    pub(super) frames: Vec<Frame>,
    /// The latches after the last frame.
    pub(super) state: Vec<Literal>,
    circuit: Arc<Program>,
    goal: Vec<Literal>,
    /// What each node of the circuit is in the last frame.
    copies: SecondaryMap<NodeId, Literal>,
}

pub(super) struct Frame {
    pub(super) reaches_goal: Literal,
    pub(super) continues: Literal,
    /// The inputs that the step may use: when it does, and their bits.
    inputs: Vec<(InputId, Literal, Vec<Literal>)>,
}

impl Unrolling {
    /// The runs of the task's circuit.
    pub(super) fn from_reset(task: &Task) -> Result<Self, GaveUp> {
        let circuit = task.aig()?;
        Ok(Self {
            solver: Solver::new(&task.turn),
            frames: Vec::new(),
            state: circuit.latches().map(|_| Literal::FALSE).collect(),
            goal: task.goal.in_circuit(&circuit),
            circuit,
            copies: SecondaryMap::new(),
        })
    }

    /// The paths from any state, reachable or not.
    pub(super) fn from_anywhere(task: &Task) -> Result<Self, GaveUp> {
        let mut unrolling = Self::from_reset(task)?;
        unrolling.state.fill_with(|| unrolling.solver.graph.leaf());
        Ok(unrolling)
    }

    /// Adds a step, unless memory would run short.
    pub(super) fn extend(&mut self) -> Result<&Frame, GaveUp> {
        let Self { solver: Solver { graph, .. }, circuit, copies, .. } = self;
        if graph.nodes().len() > MOST_NODES || self.frames.len() > MOST_STEPS {
            return Err(GaveUp::Exhausted);
        }
        circuit.input_bits().for_each(|bit| copies[bit] = graph.leaf());
        circuit.latches().zip(&self.state).for_each(|(latch, &now)| copies[latch.node] = now);
        for (id, node) in circuit.graph.nodes() {
            if let Node::And(left, right) = *node {
                copies[id] = graph.and(left.map(copies), right.map(copies));
            }
        }
        self.state = circuit.latches().map(|latch| latch.next.map(copies)).collect();
        let inputs = circuit.inputs.iter().filter_map(|(&id, input)| {
            let used = input.used.map(copies);
            let bits = input.bits.iter().map(|&bit| copies[bit]);
            (used != Literal::FALSE).then(|| (id, used, bits.collect()))
        });
        Ok(self.frames.push_mut(Frame {
            reaches_goal: graph.any(self.goal.iter().map(|output| output.map(copies))),
            continues: circuit.continues.map(copies),
            inputs: inputs.collect(),
        }))
    }

    /// The values that `steps` use in the solver's model.
    pub(super) fn choices(&mut self, steps: Range<usize>) -> Choices {
        let mut choices = Choices::default();
        for (id, used, bits) in self.frames[steps].iter().flat_map(|frame| &frame.inputs) {
            if self.solver.value(*used) {
                let sort = self.circuit.origins.inputs[*id].ty.sort();
                let mut value = Value::zero(sort);
                for (index, element) in (0..).zip(bits.chunks(sort.width() as usize)) {
                    value.set_element(index, self.solver.word(element));
                }
                choices.push(*id, value);
            }
        }
        choices
    }

    /// Gives θ if no run gets through all frames, and otherwise leaves only the runs that do.
    /// The frames before `first` have been through this already.
    pub(super) fn termination_bound(&mut self, first: usize) -> Result<Option<u64>, GaveUp> {
        // Finding a run that is still going can be hard, and of no use to the search for failures.
        let effort = Some(2_000 + 200 * self.frames.len().min(1000) as u32);
        let (mut low, mut high) = (first, self.frames.len() - 1);
        let last = self.frames[high].continues;
        if last == Literal::TRUE {
            return Ok(None);
        }
        if self.solver.solve_within(&[last], effort)? != Some(false) {
            self.frames[first..].iter().for_each(|frame| self.solver.require(frame.continues));
            return Ok(None);
        }
        while low < high {
            let middle = low.midpoint(high);
            match self.solver.solve_within(&[self.frames[middle].continues], Some(500))? {
                Some(false) => high = middle,
                _ => low = middle + 1,
            }
        }
        Ok(Some(high as u64 + 1))
    }
}
