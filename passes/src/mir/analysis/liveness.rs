//! Live variable analysis: which registers of a recursive function are still needed after its calls.

use ir_specs::mir::*;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// For each call in `function` whose callee `is_sought`, in order, the registers that must survive it.
pub(in crate::mir) fn across_calls(
    program: &Program,
    function: FunctionId,
    is_sought: impl Fn(FunctionId) -> bool,
) -> Vec<Vec<Register>> {
    let (steps, readers, labels, jumps) = Default::default();
    let mut graph = Graph { program, steps, readers, labels, jumps };
    graph.add([], Vec::new());
    graph.add_block(&program[function].body);
    graph.add(program[function].result, Vec::new());
    for &(jump, label) in &graph.jumps {
        graph.steps[graph.labels[&label]].predecessors.push(jump);
    }
    let calls =
        graph.steps.iter().enumerate().filter(|(_, step)| step.callee.is_some_and(&is_sought));
    let mut live: BTreeMap<usize, Vec<Register>> = calls.map(|(at, _)| (at, Vec::new())).collect();
    let mut visited_for = vec![None; graph.steps.len()];
    for (&register, readers) in &graph.readers {
        let mut pending: Vec<usize> =
            readers.iter().flat_map(|&at| &graph.steps[at].predecessors).copied().collect();
        while let Some(at) = pending.pop() {
            let step = &graph.steps[at];
            if visited_for[at].replace(register) != Some(register)
                && !step.writes.contains(&register)
            {
                live.entry(at).and_modify(|across| across.push(register));
                pending.extend(&step.predecessors);
            }
        }
    }
    live.into_values().collect()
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
}

impl Graph<'_> {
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
                Kind::If { then, otherwise, .. } => {
                    self.add_block(then);
                    let end_of_then = self.last();
                    self.add_after(vec![at]);
                    self.add_block(otherwise);
                    self.add_after(vec![end_of_then, self.last()]);
                }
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
