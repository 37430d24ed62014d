//! Live variable analysis: which registers are still needed after a call, or after a `Havoc`.

use ir_specs::mir::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

/// For each call in `function` whose callee `is_sought`, in order, the registers that must survive it.
pub(in crate::mir) fn across_calls(
    program: &Program,
    function: FunctionId,
    is_sought: impl Fn(FunctionId) -> bool,
) -> Vec<Vec<Register>> {
    let graph = Graph::new(program, function);
    let calls =
        graph.steps.iter().enumerate().filter(|(_, step)| step.callee.is_some_and(&is_sought));
    let mut live: BTreeMap<usize, Vec<Register>> = calls.map(|(at, _)| (at, Vec::new())).collect();
    graph.for_each_live_out(
        |_| true,
        |at, register| {
            if !graph.steps[at].writes.contains(&register) {
                live.entry(at).and_modify(|across| across.push(register));
            }
        },
    );
    live.into_values().collect()
}

/// The registers that `function` may read, or return, while they hold what one of `inputs` gave.
pub(crate) fn read_after(
    program: &Program,
    function: FunctionId,
    inputs: &FxHashSet<InputId>,
) -> BTreeSet<Register> {
    let mut graph = Graph::new(program, function);
    graph.cut_off_unreachable();
    let is_given = |step: &Step| step.input.is_some_and(|input| inputs.contains(&input));
    let given = graph.steps.iter().filter(|step| is_given(step)).flat_map(|step| &step.writes);
    let (given, mut read): (FxHashSet<_>, _) = (given.collect(), BTreeSet::new());
    graph.for_each_live_out(
        |register| given.contains(&register),
        |at, register| {
            let step = &graph.steps[at];
            read.extend((is_given(step) && step.writes.contains(&register)).then_some(register));
        },
    );
    read
}

struct Graph<'a> {
    program: &'a Program,
    /// In the order of the text.
    steps: Vec<Step>,
    readers: BTreeMap<Register, Vec<usize>>,
    labels: FxHashMap<Label, usize>,
    jumps: Vec<(usize, Label)>,
}

struct Step {
    predecessors: Vec<usize>,
    writes: Vec<Register>,
    callee: Option<FunctionId>,
    input: Option<InputId>,
    /// Whether it starts the arm that a constant condition rules out.
    is_ruled_out: bool,
}

impl<'a> Graph<'a> {
    fn new(program: &'a Program, function: FunctionId) -> Self {
        let (steps, readers, labels, jumps) = Default::default();
        let mut graph = Graph { program, steps, readers, labels, jumps };
        graph.add([], Vec::new());
        graph.add_block(&program[function].body);
        graph.add(program[function].result, Vec::new());
        for &(jump, label) in &graph.jumps {
            graph.steps[graph.labels[&label]].predecessors.push(jump);
        }
        graph
    }

    /// Visits each step after which a register that `is_wanted` is live.
    fn for_each_live_out(
        &self,
        is_wanted: impl Fn(Register) -> bool,
        mut visit: impl FnMut(usize, Register),
    ) {
        let mut visited_for = vec![None; self.steps.len()];
        for (&register, readers) in self.readers.iter().filter(|(one, _)| is_wanted(**one)) {
            let mut pending: Vec<usize> =
                readers.iter().flat_map(|&at| &self.steps[at].predecessors).copied().collect();
            while let Some(at) = pending.pop() {
                if visited_for[at].replace(register) != Some(register) {
                    visit(at, register);
                    if !self.steps[at].writes.contains(&register) {
                        pending.extend(&self.steps[at].predecessors);
                    }
                }
            }
        }
    }

    /// Removes the edges out of the steps that no run comes to.
    fn cut_off_unreachable(&mut self) {
        let mut successors = vec![Vec::new(); self.steps.len()];
        for (at, step) in self.steps.iter().enumerate().filter(|(_, step)| !step.is_ruled_out) {
            step.predecessors.iter().for_each(|&earlier| successors[earlier].push(at));
        }
        let (mut is_reached, mut pending) = (vec![false; self.steps.len()], vec![0]);
        while let Some(at) = pending.pop() {
            is_reached[at] = true;
            pending.append(&mut successors[at]);
        }
        for step in &mut self.steps {
            step.predecessors.retain(|&earlier| is_reached[earlier]);
        }
    }

    /// Adds a step that follows the last one.
    fn add(&mut self, reads: impl IntoIterator<Item = Register>, writes: Vec<Register>) -> usize {
        let at = self.steps.len();
        for register in reads.into_iter().filter(|&one| self.program[one].scope != Scope::Global) {
            self.readers.entry(register).or_default().push(at);
        }
        self.steps.push(Step {
            predecessors: Vec::from_iter(at.checked_sub(1)),
            writes,
            callee: None,
            input: None,
            is_ruled_out: false,
        });
        at
    }

    /// Adds an empty step that only `predecessors` lead to.
    fn add_after(&mut self, predecessors: Vec<usize>) -> usize {
        let at = self.add([], Vec::new());
        self.steps[at].predecessors = predecessors;
        at
    }

    fn last(&self) -> usize {
        self.steps.len() - 1
    }

    /// Adds blocks of which one follows the step `at`, each with whether it is ruled out.
    fn add_arms<'b>(
        &mut self,
        at: usize,
        arms: impl IntoIterator<Item = (&'b Vec<Statement>, bool)>,
    ) {
        let mut ends = Vec::new();
        for (arm, is_ruled_out) in arms {
            let start = self.add_after(vec![at]);
            self.steps[start].is_ruled_out = is_ruled_out;
            self.add_block(arm);
            ends.push(self.last());
        }
        self.add_after(ends);
    }

    fn add_block(&mut self, block: &[Statement]) {
        let program = self.program;
        for Statement { kind, .. } in block {
            let direct = kind.parts().into_iter();
            let direct = direct
                .filter_map(|part| if let Part::Read(&one) = part { Some(one) } else { None });
            let at = match kind {
                Kind::Quantify(own) => {
                    self.add(program.support([own.low, own.high]), kind.written().collect())
                }
                _ => self.add(
                    program.support(kind.expressions()).chain(direct),
                    kind.written().collect(),
                ),
            };
            match kind {
                Kind::If { condition, then, otherwise } => {
                    let truth = program.fold(*condition, None);
                    self.add_arms(at, [(then, truth == Some(0)), (otherwise, truth == Some(1))]);
                }
                Kind::Dispatch(_) => {
                    self.add_arms(at, kind.blocks().into_iter().map(|arm| (arm, false)))
                }
                Kind::Summarise(body) => self.add_arms(at, [(body, false), (&Vec::new(), false)]),
                &Kind::Havoc(_, input) => self.steps[at].input = Some(input),
                Kind::Loop(body) => {
                    self.add_block(body);
                    let end = self.last();
                    self.steps[at].predecessors.push(end);
                    self.add_after(Vec::new());
                }
                Kind::Quantify(own) => {
                    let head = self.add([], Vec::new());
                    self.add_block(&own.body);
                    let reads =
                        program.support([own.value, own.high]).chain([own.index, own.result]);
                    let end = self.add(reads, Vec::new());
                    self.steps[head].predecessors.push(end);
                    self.add_after(vec![at, end]);
                }
                Kind::Past(_, body) => self.add_block(body),
                Kind::Call(call) => self.steps[at].callee = Some(call.function),
                &Kind::Label(label) => _ = self.labels.insert(label, at),
                &Kind::Goto(label) => {
                    self.jumps.push((at, label));
                    self.add_after(Vec::new());
                }
                Kind::Halt => _ = self.add_after(Vec::new()),
                _ => {}
            }
        }
    }
}
