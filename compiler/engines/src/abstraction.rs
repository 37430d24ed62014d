//! Proves an abstraction of the program, and refines it for as long as its failing runs are
//! spurious and say what is missing.

use super::{Answer, GaveUp, Task, abc, ic3};
use ir_specs::core::{self, Kind, Statement};
use ir_specs::oneloop::{Program, Step};
use ir_specs::run::{Choices, Outcome, Run};
use ir_specs::term::Term;
use ir_specs::word::Operator;
use passes::oneloop::abstraction::{Path, is_nonlinear, wrong_operators};
use passes::registry;
use passes::settings::{Capacity, Settings};
use solve::words;
use std::sync::Arc;

const ARRAY_PASSES: [&str; 3] = ["free-indexes", "count-registers", "abstract-cells"];
const ARITHMETIC_PASS: &str = "abstract-arithmetic";
const PREDICATE_PASS: &str = "predicate-latches";

/// A long object costs nothing here, but more objects or frames would.
const CAPACITY: Capacity = Capacity { depth: 1, heap_objects: 1, object_length: 1 << 31 };
/// Beside an array longer than `LONG_ARRAY`, those up to `SHORT_ARRAY` stay exact.
const LONG_ARRAY: u64 = 64;
const SHORT_ARRAY: u64 = 16;
const MOST_REFINEMENTS: usize = 100;
/// The longest spurious run that is looked into.
const MOST_STEPS: usize = 2_000;
const REPLAY_FUEL: u64 = 1_000_000;
/// The conflicts that the solver may spend on a path, and on dropping one condition from it.
const PATH_EFFORT: u32 = 100_000;
const SHRINKING_EFFORT: u32 = 1_000;
const MOST_DROPS: usize = 100;

pub(super) fn run(task: &mut Task) -> Result<Answer, GaveUp> {
    let added = &mut task.settings.passes.added;
    added.retain(|name| ![ARITHMETIC_PASS, PREDICATE_PASS].contains(&&name[..]));
    added.retain(|name| !ARRAY_PASSES.contains(&&name[..]));
    task.lift_capacity(CAPACITY)?;
    // With the settings as they are, the stages are shared with the other engines.
    let is_quantifier = |statement: &Statement| matches!(statement.kind, Kind::Quantify(_));
    if task.lowered().is_ok_and(|lowered| core::walk(&lowered.body).any(is_quantifier)) {
        task.settings.passes.added.insert("keep-quantifiers".to_owned());
    }
    let program = task.oneloop()?;
    let terms = &program.terms;
    let used = terms.cone(program.steps.values().flat_map(Step::terms));
    let longest = used.iter().map(|&term| terms.sort(term).length()).max().unwrap_or(1);
    if longest > 1 || used.iter().any(|&term| is_nonlinear(terms, terms[term])) {
        task.turn.reweigh(2.0);
    } else if program.steps.values().all(|step| step.updates.is_empty()) {
        // Nothing is kept from step to step, so predicates have nothing to stand for either.
        return Err(GaveUp::Exhausted);
    }
    let mut settings = task.settings.clone();
    if longest > LONG_ARRAY {
        settings.refinement.exact_length = SHORT_ARRAY;
    }
    let program = abstracted(&program, &ARRAY_PASSES, &settings)?;
    refine(task, &program, settings)
}

/// `program` has been through the passes on arrays, which no refinement changes.
fn refine(task: &mut Task, program: &Program, mut settings: Settings) -> Result<Answer, GaveUp> {
    for _ in 0..MOST_REFINEMENTS {
        let concrete = abstracted(program, &[ARITHMETIC_PASS], &settings)?;
        let latched = abstracted(&concrete, &[PREDICATE_PASS], &settings)?;
        let mut choices = match decide(task, &latched, &settings)? {
            Answer::Run(choices) => choices,
            // An abstraction may have another number of steps.
            _ => return Ok(Answer::Proof(Default::default())),
        };
        task.turn.reweigh(0.98);
        if !settings.passes.skipped.contains(PREDICATE_PASS) {
            let path = Path::new(&concrete, &settings, &choices, MOST_STEPS);
            let path = path.ok_or(GaveUp::Exhausted)?;
            match follow(task, &path)? {
                Ok(feasible) => choices = feasible,
                Err(conflict) if path.refine(&conflict, &mut settings.refinement) => continue,
                Err(_) => break,
            }
        }
        // A dump of a later stage has no `core`, and is its own reference.
        let outcome = match task.lowered() {
            Ok(lowered) => lowered.run(&choices, REPLAY_FUEL),
            Err(_) => task.oneloop()?.run(&choices, REPLAY_FUEL),
        };
        if let Outcome::Failed(check) = outcome
            && task.goal.includes(&program.origins, check)
        {
            return Ok(Answer::Run(choices));
        }
        let mut wrong = wrong_operators(program, &settings, &choices, MOST_STEPS);
        // A run may well get a product wrong and owe its failure to an overflow alone.
        if wrong.contains(&Operator::MultiplyOverflows) {
            wrong = [Operator::MultiplyOverflows].into();
        }
        if wrong.is_empty() || settings.passes.skipped.contains(ARITHMETIC_PASS) {
            break;
        }
        settings.refinement.exact_operators.extend(wrong);
        settings.refinement.predicates.clear();
        settings.refinement.exact_variables.clear();
    }
    Err(GaveUp::Exhausted)
}

/// `program` after those of `passes` that the user has not skipped.
fn abstracted(program: &Program, passes: &[&str], settings: &Settings) -> Result<Program, GaveUp> {
    let mut settings = settings.clone();
    settings.passes.only = Some(passes.iter().map(|&name| name.to_owned()).collect());
    settings.passes.added.clear();
    registry::run_passes(program.clone(), &settings, &mut Vec::new()).map_err(GaveUp::Because)
}

/// Hands the circuit of `program` to other engines, as a task that shares nothing with theirs.
fn decide(task: &mut Task, program: &Program, settings: &Settings) -> Result<Answer, GaveUp> {
    task.checkpoint()?;
    let netlist = passes::oneloop::lower(program);
    let circuit = passes::netlist::lower(&netlist).map_err(|_| GaveUp::Exhausted)?;
    let circuit = registry::run_passes(circuit, settings, &mut Vec::new());
    task.circuit = Some(Arc::new(circuit.map_err(GaveUp::Because)?));
    let shared = std::mem::take(&mut task.board);
    let answer = if task.context.abc.is_some() { abc::pdr_unreduced(task) } else { ic3::run(task) };
    task.board = shared;
    answer
}

/// The choices of a run that takes `path`, or else the places of a few conditions that conflict.
fn follow(task: &Task, path: &Path) -> Result<Result<Choices, Vec<usize>>, GaveUp> {
    let (mut solver, mut terms) = (words::Solver::new(&task.turn), path.terms().clone());
    let conditions = path.conditions();
    // The last conditions bear on the failure, so they are asked first and dropped last.
    let last_first: Vec<Term> = conditions.iter().rev().copied().collect();
    if solver.solve_within(&mut terms, &last_first, Some(PATH_EFFORT))?.ok_or(GaveUp::Exhausted)? {
        let values = terms.support(conditions).into_iter().map(|variable| {
            let term = terms.variable(variable);
            (variable, solver.value(&terms, term))
        });
        return Ok(Ok(path.choices(&values.collect())));
    }
    let mut conflict: Vec<usize> = (0..conditions.len()).rev().collect();
    conflict.retain(|&place| solver.failed(conditions[place]));
    for dropped in conflict.clone().into_iter().rev().take(MOST_DROPS) {
        let mut trial = conflict.clone();
        trial.retain(|&place| place != dropped);
        if trial.len() == conflict.len() {
            continue;
        }
        let asked: Vec<Term> = trial.iter().map(|&place| conditions[place]).collect();
        if solver.solve_within(&mut terms, &asked, Some(SHRINKING_EFFORT))? == Some(false) {
            trial.retain(|&place| solver.failed(conditions[place]));
            conflict = trial;
        }
    }
    Ok(Err(conflict))
}
