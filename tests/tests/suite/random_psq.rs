//! Random PSQ programs mean the same to the reference and to the interpreter of every stage.
//!
//! `PSQC_SEEDS=FROM..TO` chooses other programs.

use driver::database::{self, Build, Compiled, Database, Project};
use ir_specs::core::{self, Machine};
use ir_specs::origin::{CheckKind, Event, Input, InputId};
use ir_specs::run::{Outcome, Run};
use ir_specs::value::Value;
use ir_specs::word::Word;
use passes::settings::{Quantifiers, Settings, StepSize};
use psqc_tests::psq_reference::{self, Ending, UNDEFINED};
use psqc_tests::random_psq::{ARRAY_SIZE, GLOBALS, program};
use psqc_tests::seeds;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

const RUNS: u64 = 6;
const FUEL: u64 = 1_000_000;
/// Larger programs, and longer runs, are left to the reference alone.
const STATEMENTS_BLASTED: usize = 900;
const STATEMENTS_SIMULATED: u64 = 1_500;

#[test]
fn lowering_agrees_with_the_reference() {
    let (mut finished, mut failed) = (0, 0);
    for seed in seeds(0..150) {
        let (db, settings) = (Database::default(), settings(seed));
        let project = project(&db, seed);
        let ast = built(&database::ast(&db, project), seed);
        let core = built(database::lowered(&db, Build::new(&db, project, settings.clone())), seed);
        for run in 0..RUNS {
            let input = |name: &str, element| steady_input(run, name, element, settings.width);
            let (expected, Some(found)) =
                (psq_reference::run(&ast, &settings, &input), ending(&core, &input))
            else {
                continue;
            };
            finished += u32::from(matches!(expected, Ending::Finished(_)));
            failed += u32::from(matches!(expected, Ending::Failed(..)));
            let agree = expected == Ending::OutOfFuel || found == expected;
            assert!(
                agree,
                "seed {seed}, run {run}: {found:?}, not {expected:?}\n{settings:?}\n{}",
                program(seed)
            );
        }
    }
    assert!(finished > 50 && failed > 50, "only {finished} runs finished and {failed} failed");
}

#[test]
fn all_stages_agree() {
    let mut compared = 0;
    for seed in seeds(0..60) {
        let (db, mut settings) = (Database::default(), settings(seed));
        settings.step =
            [StepSize::Region, StepSize::Region, StepSize::Statement][seed as usize % 3];
        settings.quantifiers = [Quantifiers::Loop, Quantifiers::Unroll][seed as usize / 3 % 2];
        settings.capacity.depth = 2;
        let build = Build::new(&db, project(&db, seed), settings);
        let core = built(database::lowered(&db, build), seed);
        if core::walk(&core.body).count() > STATEMENTS_BLASTED {
            continue;
        }
        let stages: [(&str, Arc<dyn Run>); 5] = [
            ("core", built(database::core_after_passes(&db, build), seed) as _),
            ("cfg", built(database::cfg(&db, build), seed) as _),
            ("oneloop", built(database::oneloop(&db, build), seed) as _),
            ("netlist", built(database::netlist(&db, build), seed) as _),
            ("aig", built(database::aig(&db, build), seed) as _),
        ];
        for run in 0..RUNS {
            let oracle = |id: InputId, input: &Input, uses: usize| {
                value(input, |element| {
                    small(hash((run, id, uses, element)), input.ty.scalar.width())
                })
            };
            let expected = core.run(&oracle, STATEMENTS_SIMULATED);
            for (stage, lowered) in stages.iter().filter(|_| expected != Outcome::OutOfFuel) {
                let found = lowered.run(&oracle, STATEMENTS_SIMULATED * 50);
                assert_eq!(found, expected, "{stage}, seed {seed}, run {run}\n{}", program(seed));
                compared += 1;
            }
        }
    }
    assert!(compared > 300, "only {compared} runs were compared");
}

/// A small width, with all checks on, or some off, or all off.
fn settings(seed: u64) -> Settings {
    let mut random = fastrand::Rng::with_seed(!seed);
    let mut settings =
        Settings { width: random.u32(4..8), array_size: ARRAY_SIZE, ..Settings::default() };
    let share = random.u8(..4);
    settings.checks.removed =
        CheckKind::ALL.into_iter().filter(|_| random.u8(..3) < share).collect();
    settings
}

fn project(db: &Database, seed: u64) -> Project {
    driver::input::from_texts(db, vec![("random.psq".into(), program(seed))], Default::default())
        .expect("it is PSQ")
}

fn built<P>(compiled: &Compiled<Arc<P>>, seed: u64) -> Arc<P> {
    compiled
        .program
        .clone()
        .unwrap_or_else(|| panic!("seed {seed}: {:?}\n{}", compiled.diagnostics, program(seed)))
}

/// How a run of `core` ends, unless it comes to a limit of the model.
fn ending(core: &core::Program, input: &dyn Fn(&str, usize) -> i128) -> Option<Ending> {
    let oracle =
        |_: InputId, asked: &Input, _: usize| value(asked, |element| input(&asked.name, element));
    let globals =
        core.terms.variables().iter().filter(|(_, variable)| GLOBALS.contains(&&variable.name[..]));
    let (globals, mut values): (Vec<_>, _) = (globals.collect(), Vec::new());
    let outcome = Machine::new(core, &oracle).run(FUEL, |_, state| {
        values = globals.iter().map(|&(global, _)| state.get(global).clone()).collect();
    });
    Some(match outcome {
        Outcome::Blocked => Ending::Blocked,
        Outcome::OutOfFuel => return None,
        Outcome::Failed(check) => {
            let check = &core.origins.checks[check];
            let Event::Failure(kind) = check.event else { return None };
            Ending::Failed(kind, check.span)
        }
        Outcome::Finished => {
            let elements = globals.iter().zip(values).map(|((_, variable), value): (_, Value)| {
                let elements =
                    (0..variable.ty.length() as u32).map(|at| value.element(at).signed());
                (variable.name.clone(), elements.collect())
            });
            let mut elements: Vec<_> = elements.collect();
            elements.sort();
            Ending::Finished(elements)
        }
    })
}

/// An input that depends only on its name, since the reference has no ids for inputs. One that is
/// named after an operation is that operation's undefined result.
fn steady_input(run: u64, name: &str, element: usize, width: u32) -> i128 {
    let is_variable = name.trim_end_matches("()").chars().all(char::is_alphanumeric);
    match name.chars().next() {
        // A local array may be filled one cell at a time.
        Some('r') if is_variable && name != "row" => small(hash((run, name)), width),
        _ if is_variable => small(hash((run, name, element)), width),
        _ => UNDEFINED,
    }
}

fn value(input: &Input, element: impl Fn(usize) -> i128) -> Value {
    let mut value = Value::zero(input.ty.sort());
    for at in 0..input.ty.length() as usize {
        value.set_element(at as u32, Word::from_signed(input.ty.scalar.width(), element(at)));
    }
    value
}

/// Mostly a number near zero, so that runs get past their checks.
fn small(bits: u64, width: u32) -> i128 {
    if bits.is_multiple_of(8) {
        Word::new(width, (bits >> 3).into()).signed()
    } else {
        i128::from(bits >> 3 & 3)
    }
}

fn hash(key: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    key.hash(&mut hasher);
    hasher.finish()
}
