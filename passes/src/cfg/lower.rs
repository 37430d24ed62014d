//! From `cfg` to `oneloop`: each step is executed symbolically into one simultaneous assignment.

use super::liveness::Liveness;
use super::order::Order;
use super::paths::{Paths, Progress};
use super::variable_map::VariableMap;
use cranelift_entity::EntityRef;
use ir_specs::cfg::{self, BlockId, Edge};
use ir_specs::core::Instruction;
use ir_specs::oneloop::{self, Location, Step};
use ir_specs::origin::InputId;
use ir_specs::term::{Rewriter, Term, Terms, Var};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

pub fn lower(program: &cfg::Program) -> oneloop::Program {
    let order = Order::within_steps(program);
    let starts = starts(program, &order);
    let mut lowering = Lowering {
        program,
        liveness: Liveness::new(program),
        locations: numbered(&starts),
        order,
        terms: program.terms.clone(),
        primaries: BTreeMap::new(),
    };
    let steps = starts.into_iter().map(|start| lowering.step(start)).collect();
    let Lowering { terms, primaries, .. } = lowering;
    let mut lowered = oneloop::Program {
        steps,
        primaries,
        narrowed: program.narrowed.clone(),
        terms,
        origins: program.origins.clone(),
    };
    lowered.terms.compact(lowered.steps.values_mut().flat_map(Step::terms_mut));
    lowered
}

/// The location of `oneloop` that each block which starts a step becomes.
pub fn locations(program: &cfg::Program) -> FxHashMap<BlockId, Location> {
    numbered(&starts(program, &Order::within_steps(program)))
}

fn starts(program: &cfg::Program, order: &Order) -> Vec<BlockId> {
    let mut starts: Vec<BlockId> =
        order.blocks.iter().copied().filter(|&block| program.graph[block].starts_step).collect();
    starts.sort_by_key(|&block| block != program.entry);
    starts
}

fn numbered(starts: &[BlockId]) -> FxHashMap<BlockId, Location> {
    starts.iter().enumerate().map(|(index, &block)| (block, Location::new(index))).collect()
}

struct Lowering<'a> {
    program: &'a cfg::Program,
    order: Order,
    liveness: Liveness,
    locations: FxHashMap<BlockId, Location>,
    terms: Terms,
    primaries: BTreeMap<InputId, Var>,
}

impl Lowering<'_> {
    fn step(&mut self, start: BlockId) -> Step {
        let graph = &self.program.graph;
        let mut step = Step {
            span: graph[start].span,
            updates: BTreeMap::new(),
            jumps: BTreeMap::new(),
            failures: BTreeMap::new(),
            finishes: self.terms.truth(false),
            uses: BTreeMap::new(),
        };
        let mut paths = Paths::new(&mut self.terms);
        let values = VariableMap::new(self.program.terms.variables().len());
        let first = Progress { path: Paths::START, is_sound: self.terms.truth(true), values };
        let mut within = BTreeMap::from([(self.order.rank(start), vec![first])]);
        let mut leaving: BTreeMap<usize, Vec<Progress>> = BTreeMap::new();
        while let Some((rank, arrivals)) = within.pop_first() {
            let block = self.order.blocks[rank];
            let mut progress = self.meet(&mut paths, block, arrivals);
            for &(instruction, _) in &graph[block].instructions {
                self.execute(instruction, paths.taken(progress.path), &mut progress, &mut step);
            }
            if self.program.successors(block).next().is_none() {
                let arrives = self.terms.and(paths.taken(progress.path), progress.is_sound);
                step.finishes = self.terms.or(step.finishes, arrives);
            }
            for (next, condition) in self.exits(block, &progress) {
                let path = paths.fork(&mut self.terms, progress.path, condition);
                let waiting = if graph[next].starts_step { &mut leaving } else { &mut within };
                waiting
                    .entry(self.order.rank(next))
                    .or_default()
                    .push(Progress { path, ..progress.clone() });
            }
        }
        let ends: Vec<(BlockId, Progress)> = leaving
            .into_iter()
            .map(|(rank, arrivals)| {
                let block = self.order.blocks[rank];
                (block, self.meet(&mut paths, block, arrivals))
            })
            .collect();
        for (target, end) in &ends {
            step.jumps.insert(
                self.locations[target],
                self.terms.and(paths.taken(end.path), end.is_sound),
            );
        }
        step.updates = self.updates(&paths, &ends);
        step
    }

    fn meet(&mut self, paths: &mut Paths, block: BlockId, arrivals: Vec<Progress>) -> Progress {
        let live = self.liveness.on_entry(block);
        paths.meet(&mut self.terms, arrivals, |variable| live.get(variable))
    }

    /// The successors that a run may take, and when.
    fn exits(&mut self, block: BlockId, progress: &Progress) -> Vec<(BlockId, Term)> {
        let holds = match self.program.graph[block].branch {
            Some((condition, _)) => self.value(condition, progress),
            None => self.terms.truth(true),
        };
        let fails = self.terms.not(holds);
        let exits = self
            .program
            .successors(block)
            .map(|(edge, next)| (next, if edge == Edge::False { fails } else { holds }));
        exits
            .filter(|&(_, taken)| {
                [taken, progress.is_sound]
                    .iter()
                    .all(|&must| self.terms.as_truth(must) != Some(false))
            })
            .collect()
    }

    fn execute(
        &mut self,
        instruction: Instruction,
        taken: Term,
        progress: &mut Progress,
        step: &mut Step,
    ) {
        let (target, value) = match instruction {
            Instruction::Assign(target, value) => (target, self.value(value, progress)),
            Instruction::Store { array, index, value } => {
                let whole = self.terms.variable(array);
                let [whole, index, value] =
                    [whole, index, value].map(|term| self.value(term, progress));
                (array, self.terms.write(whole, index, value))
            }
            Instruction::Havoc(target, input) => {
                let primary = *self.primaries.entry(input).or_insert_with(|| {
                    let input = &self.program.origins.inputs[input];
                    self.terms.temporary(format!("{}_nondet", input.name), input.ty.clone())
                });
                step.uses.insert(input, taken);
                (target, self.terms.variable(primary))
            }
            Instruction::Assume(condition) | Instruction::Check(_, condition) => {
                let holds = self.value(condition, progress);
                if let Instruction::Check(check, _) = instruction {
                    let fails = self.terms.not(holds);
                    let fails = self.terms.all([taken, progress.is_sound, fails]);
                    if self.terms.as_truth(fails) != Some(false) {
                        step.failures
                            .entry(check)
                            .and_modify(|any| *any = self.terms.or(*any, fails))
                            .or_insert(fails);
                    }
                }
                progress.is_sound = self.terms.and(progress.is_sound, holds);
                return;
            }
        };
        progress.values.set(target, Some(value));
    }

    /// `term` in terms of the state at the start of the step.
    fn value(&mut self, term: Term, progress: &Progress) -> Term {
        Rewriter::default()
            .substitute(&mut self.terms, term, |variable| progress.values.get(variable))
    }

    /// Each variable's next value, chosen only among the targets where it is live.
    fn updates(&mut self, paths: &Paths, ends: &[(BlockId, Progress)]) -> BTreeMap<Var, Term> {
        let mut changed: Vec<Var> = ends
            .iter()
            .flat_map(|(_, end)| end.values.entries())
            .map(|(variable, _)| variable)
            .collect();
        changed.sort_unstable();
        changed.dedup();
        let mut updates = BTreeMap::new();
        for variable in changed {
            let unchanged = self.terms.variable(variable);
            let needed =
                ends.iter().filter(|(target, _)| self.liveness.on_entry(*target).get(variable));
            let mut cases: Vec<(Term, Term)> = needed
                .map(|(_, end)| {
                    (paths.taken(end.path), end.values.get(variable).unwrap_or(unchanged))
                })
                .collect();
            cases.sort_by_key(|&(_, value)| value != unchanged);
            let Some(&(_, default)) = cases.first() else { continue };
            let next = cases
                .iter()
                .filter(|&&(_, value)| value != default)
                .fold(default, |rest, &(taken, value)| self.terms.select(taken, value, rest));
            if next != unchanged {
                updates.insert(variable, next);
            }
        }
        updates
    }
}
