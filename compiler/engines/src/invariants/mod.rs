//! Guess-and-check inference of inductive invariants, which may quantify over array indexes.
//! Guesses come from sample runs, as in Daikon, and from counterexamples to induction, as in ICE
//! learning.
//!
//! It works on `oneloop` with the quantifiers kept, and builds no circuit, so its cost does not
//! depend on the length of an array. It can only prove. Everything before [`induction`] merely
//! suggests lemmas; what must be right is that module, [`query`], [`crate::ground`] and the solver.

mod classes;
mod equalities;
mod harvest;
mod induction;
mod knowledge;
mod query;
mod samples;
mod scale;
mod shapes;
mod study;
mod table;
mod vocabulary;

pub(crate) use shapes::as_offset;

use super::{Answer, GaveUp, Goal, Proof, Task};
use certificate::{Argument, Invariant};
use classes::Classes;
use cranelift_entity::PrimaryMap;
use harvest::Indexes;
use induction::Induction;
use ir_specs::oneloop::{Location, Program, Step};
use ir_specs::term::Term;
use ir_specs::value::MAX_LENGTH;
use passes::settings::{Capacity, StepSize};
use solve::{BitSolver, LinearSolver, Solver};
use vocabulary::Material;

/// Each query copies the program's terms, so a larger program is left to other engines.
const MOST_TERMS: usize = 30_000;

/// How words are read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    /// Quick, but weak on wrapping and on bitwise operators.
    Integers,
    Bits,
}

pub(super) fn run(task: &mut Task) -> Result<Answer, GaveUp> {
    task.lift_capacity(Capacity { object_length: MAX_LENGTH, ..task.settings.capacity })?;
    task.settings.step = StepSize::Region;
    task.settings.passes.added.insert("keep-quantifiers".into());
    // Lemmas are about whole words, and find the ranges that they need themselves.
    task.settings.passes.skipped.insert("narrow-ranges".into());
    let mut program = Program::clone(&*task.oneloop()?);
    let returns_to_entry =
        program.steps.values().any(|step| step.jumps.contains_key(&program.entry()));
    if returns_to_entry || !program.narrowed.is_empty() || program.terms.nodes().len() > MOST_TERMS
    {
        return Err(GaveUp::Exhausted);
    }
    start_at_zero(&mut program);
    let indexes = Indexes::declare(&mut program.terms);
    let harvest = harvest::harvest(&mut program, indexes);
    let material = Material { classes: Classes::new(&program, indexes), harvest, indexes };
    let size = scale::dominant_size(&program);
    let sizes = [size].into_iter().chain(size.map(|_| None));
    for (size, reading) in sizes.flat_map(|size| [(size, Reading::Integers), (size, Reading::Bits)])
    {
        if let Some(proof) = attempt(task, program.clone(), &material, size, reading) {
            return Ok(Answer::Proof(proof));
        }
        if task.goal == Goal::Termination {
            break;
        }
        task.checkpoint()?;
        task.turn.reweigh(0.5);
    }
    Err(GaveUp::Exhausted)
}

fn attempt(
    task: &Task,
    mut program: Program,
    material: &Material,
    size: Option<i128>,
    reading: Reading,
) -> Option<Proof> {
    let go_on = || task.checkpoint().is_ok();
    let mut knowledge =
        study::study(&mut program, material, size, reading == Reading::Bits, go_on)?;
    let new_solver = || -> Box<dyn Solver> {
        match reading {
            Reading::Integers => Box::new(LinearSolver::new(&task.turn)),
            Reading::Bits => Box::new(BitSolver::new(&task.turn)),
        }
    };
    let targets = targets(&task.goal, &program);
    let lemmas =
        Induction::new(&mut program, material, &mut knowledge).prove(targets, &new_solver, go_on);
    let (mut invariants, mut invariant) = (Vec::new(), Invariant::new());
    for ((location, cube), formula) in lemmas? {
        let terms = &mut program.terms;
        invariants.push(knowledge[location].describe(terms, &cube, program.steps[location].span));
        let (lemma, always) = (formula.closed(terms, material.indexes), terms.truth(true));
        let all = &mut invariant.entry(location).or_insert_with(|| vec![always])[0];
        *all = terms.and(*all, lemma);
    }
    invariants.sort_by_key(|invariant| invariant.span);
    Some(Proof { invariants, ..Proof::over(Argument::Invariant(invariant), program.terms) })
}

/// For each step, the conditions to rule out. Of termination it can show only that no run gets past
/// the first step, which is what tells a precondition that nothing meets.
fn targets(goal: &Goal, program: &Program) -> PrimaryMap<Location, Vec<Term>> {
    let of_step = |(location, step): (Location, &Step)| match goal {
        Goal::Termination if location == program.entry() => step.jumps.values().copied().collect(),
        _ => goal.in_step(&program.origins, step).collect(),
    };
    program.steps.iter().map(of_step).collect()
}

/// Puts the zero that every variable starts at into the first step, where no lemma speaks of it.
fn start_at_zero(program: &mut Program) {
    let entry = program.entry();
    let live = passes::oneloop::live_variables(program);
    let zeros: std::collections::BTreeMap<_, _> = live[entry]
        .iter()
        .map(|&variable| (variable, program.terms.zero(program.terms[variable].ty.sort())))
        .collect();
    let (step, mut rewriter) = (&mut program.steps[entry], ir_specs::term::Rewriter::default());
    for term in step.terms_mut() {
        *term = rewriter
            .substitute(&mut program.terms, *term, |variable| zeros.get(&variable).copied());
    }
    for (variable, zero) in zeros {
        step.updates.entry(variable).or_insert(zero);
    }
}
