//! Which variables of a recursive function are still needed after each of its recursive calls.

use super::recursion::RecursiveCall;
use indexmap::IndexMap;
use ir_specs::core::{self, Instruction, Kind, Label, Statement};
use ir_specs::term::{Term, Terms, Var};
use rustc_hash::FxHashMap;

/// For the label of each of `calls` in `body`, those of `candidates` that it must preserve.
/// `at_exit` are read after the body's end.
pub(super) fn across_calls(
    terms: &Terms,
    body: &[Statement],
    calls: &IndexMap<Label, RecursiveCall>,
    candidates: &[Var],
    at_exit: Vec<Var>,
) -> FxHashMap<Label, Vec<Var>> {
    let mut graph = Graph {
        terms,
        calls,
        steps: Vec::new(),
        readers: FxHashMap::default(),
        labels: FxHashMap::default(),
        jumps: Vec::new(),
    };
    graph.add_block(body);
    graph.add(at_exit, Vec::new());
    graph.link_jumps();
    let placed = graph.labels.keys().filter(|label| calls.contains_key(*label));
    let mut live: FxHashMap<Label, Vec<Var>> = placed.map(|&label| (label, Vec::new())).collect();
    let mut visited_for = vec![None; graph.steps.len()];
    for &variable in candidates {
        let readers = graph.readers.get(&variable).into_iter().flatten();
        let mut pending: Vec<usize> =
            readers.flat_map(|&at| &graph.steps[at].predecessors).copied().collect();
        while let Some(at) = pending.pop() {
            let step = &graph.steps[at];
            if visited_for[at].replace(variable) != Some(variable)
                && !step.overwrites.contains(&variable)
            {
                step.call.into_iter().for_each(|call| live.entry(call).or_default().push(variable));
                pending.extend(&step.predecessors);
            }
        }
    }
    live
}

/// The variables that `block` writes, in whole or in part.
pub(super) fn written(block: &[Statement]) -> Vec<Var> {
    instructions(block).filter_map(Instruction::target).collect()
}

fn instructions(block: &[Statement]) -> impl Iterator<Item = Instruction> {
    core::walk(block).filter_map(|statement| match statement.kind {
        Kind::Do(instruction) => Some(instruction),
        _ => None,
    })
}

struct Graph<'a> {
    terms: &'a Terms,
    calls: &'a IndexMap<Label, RecursiveCall>,
    /// In the order of the text.
    steps: Vec<Step>,
    readers: FxHashMap<Var, Vec<usize>>,
    labels: FxHashMap<Label, usize>,
    jumps: Vec<(usize, Label)>,
}

struct Step {
    predecessors: Vec<usize>,
    overwrites: Vec<Var>,
    call: Option<Label>,
}

impl Graph<'_> {
    /// Adds a step that follows the last one.
    fn add(&mut self, reads: Vec<Var>, overwrites: Vec<Var>) -> usize {
        let at = self.steps.len();
        reads.into_iter().for_each(|variable| self.readers.entry(variable).or_default().push(at));
        let predecessors = at.checked_sub(1).into_iter().collect();
        self.steps.push(Step { predecessors, overwrites, call: None });
        at
    }

    fn add_reading(
        &mut self,
        terms: impl IntoIterator<Item = Term>,
        overwrites: Vec<Var>,
    ) -> usize {
        self.add(self.terms.support(terms), overwrites)
    }

    /// Adds an empty step that only `predecessors` lead to.
    fn add_after(&mut self, predecessors: Vec<usize>) -> usize {
        let at = self.add(Vec::new(), Vec::new());
        self.steps[at].predecessors = predecessors;
        at
    }

    fn last(&self) -> usize {
        self.steps.len() - 1
    }

    fn add_block(&mut self, block: &[Statement]) {
        for statement in block {
            match &statement.kind {
                &Kind::Do(instruction) => {
                    let is_whole = !matches!(instruction, Instruction::Store { .. });
                    let overwrites = instruction.target().filter(|_| is_whole);
                    self.add_reading(instruction.terms(), overwrites.into_iter().collect());
                }
                Kind::If { condition, then, otherwise } => {
                    let fork = self.add_reading([*condition], Vec::new());
                    self.add_block(then);
                    let end_of_then = self.last();
                    self.add_after(vec![fork]);
                    self.add_block(otherwise);
                    self.add_after(vec![end_of_then, self.last()]);
                }
                Kind::Loop(body) => {
                    let head = self.add(Vec::new(), Vec::new());
                    self.add_block(body);
                    let end = self.last();
                    self.steps[head].predecessors.push(end);
                    self.add_after(Vec::new());
                }
                Kind::Quantify(quantify) => {
                    let overwrites = vec![quantify.result, quantify.index];
                    let start = self.add_reading([quantify.low, quantify.high], overwrites);
                    self.add_block(&quantify.body);
                    let end = self.add_reading([quantify.value], Vec::new());
                    self.add_after(vec![start, end]);
                }
                &Kind::Label(label) => self.add_label(label),
                &Kind::Goto(label) => {
                    let jump = self.add(Vec::new(), Vec::new());
                    self.jumps.push((jump, label));
                    self.add_after(Vec::new());
                }
                Kind::Halt => _ = self.add_after(Vec::new()),
            }
        }
    }

    fn add_label(&mut self, label: Label) {
        let call = self.calls.get(&label);
        let mut passing = call.map(|call| call.passing.clone()).unwrap_or_default();
        let mut reads =
            self.terms.support(core::terms_mut(&mut passing).into_iter().map(|term| *term));
        reads.retain(|&variable| call.is_some_and(|call| variable < call.first_temporary));
        reads.extend(call.iter().flat_map(|call| &call.passed_unchanged));
        let at = self.add(reads, call.map(|call| written(&call.receiving)).unwrap_or_default());
        self.steps[at].call = call.map(|_| label);
        self.labels.insert(label, at);
    }

    /// A jump out of the body calls a subroutine, which comes back to what follows it.
    fn link_jumps(&mut self) {
        for &(jump, label) in &self.jumps {
            let target = self.labels.get(&label).copied().unwrap_or(jump + 1);
            self.steps[target].predecessors.push(jump);
        }
    }
}
