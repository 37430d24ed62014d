//! `--check-pass`: runs the user's program before and after one pass, on the same random inputs.

use crate::report::values;
use driver::database::{Build, Database, Project, compile};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::{Input, InputId, Origins};
use ir_specs::run::{Outcome, Run};
use ir_specs::value::{Array, Value};
use ir_specs::word::Word;
use passes::registry::{self, AnyProgram};
use passes::settings::Settings;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

const RUNS: u64 = 2000;
/// No further run starts after this long.
const PATIENCE: Duration = Duration::from_secs(5);
const FUEL: u64 = 20_000;
/// How many times longer than the other one of the two programs may take to end.
const SLACK: u64 = 50;
/// The elements of an input array beyond these are all the same.
const VARIED_ELEMENTS: u64 = 64;
const SHOWN_INPUTS: usize = 20;

/// A line that says what was compared, or a fault with the inputs on which the pass is wrong.
/// There is no line if the program does not compile, which the rest of the work will report.
pub(crate) fn check(
    db: &Database,
    project: Project,
    settings: &Settings,
    name: &str,
) -> Result<String, Diagnostic> {
    let Some([before, after]) = around(db, project, settings, name)? else {
        return Ok(String::new());
    };
    let (Some(origins), Some(old), Some(new)) =
        (after.origins(), before.interpreter(), after.interpreter())
    else {
        unreachable!("no pass works on `ast`")
    };
    if origins.is_abstract {
        let message = format!("`{name}` cannot be checked: an abstraction has added runs");
        return Err(Diagnostic::error(None, message));
    }
    let (constants, start) = (constants(origins), Instant::now());
    let (mut ended, mut blocked, mut endless) = (0, 0, 0);
    for seed in (0..RUNS).take_while(|&seed| seed == 0 || start.elapsed() < PATIENCE) {
        let asked = RefCell::new(BTreeMap::new());
        let oracle = |id: InputId, input: &Input, uses: usize| {
            let value = random_value(seed, id, uses, input, &constants);
            if asked.borrow().len() < SHOWN_INPUTS {
                asked.borrow_mut().insert((uses, id), value.clone());
            }
            value
        };
        match outcomes([old, new], |program, fuel| program.run(&oracle, fuel)) {
            [was, is] if was != is => return Err(difference(name, origins, was, is, asked.take())),
            [Outcome::Blocked, _] => blocked += 1,
            [Outcome::OutOfFuel, _] => endless += 1,
            _ => ended += 1,
        }
    }
    let warning = if ended == 0 { "; that says little, as none came to an end" } else { "" };
    Ok(format!(
        "`{name}` keeps the outcome of {} random runs: {ended} finish or fail a check, {blocked} \
         break an assumption, {endless} were cut short{warning}\n",
        ended + blocked + endless
    ))
}

/// The program just before the pass and just after it.
fn around(
    db: &Database,
    project: Project,
    settings: &Settings,
    name: &str,
) -> Result<Option<[AnyProgram; 2]>, Diagnostic> {
    let passes = registry::all();
    let pass = passes.iter().find(|pass| pass.name == name).expect("clap has checked the name");
    let (stage, mut settings) = (pass.stage(), settings.clone());
    settings.passes.skipped.remove(name);
    settings.passes.added.insert(name.to_owned());
    let of_stage = passes.iter().filter(|pass| pass.stage() == stage).map(|pass| pass.name);
    settings.passes.dumped = of_stage.chain([stage.name()]).map(str::to_owned).collect();
    let compiled = compile(db, Build::new(db, project, settings), stage);
    let mut before = project.dump(db).clone();
    for record in compiled.records {
        if record.name == name {
            return Ok(before.zip(record.dump).map(Into::into));
        }
        before = record.dump;
    }
    let is_past = project.dump(db).as_ref().is_some_and(|dump| dump.stage() > stage);
    let fatal = compiled.diagnostics.into_iter().find(Diagnostic::is_fatal);
    // A message with a place needs the sources, which only a report has.
    fatal.filter(|fatal| is_past || fatal.span.is_none()).map_or(Ok(None), Err)
}

/// A pass may change how long a run takes, so one that is still going alone gets more fuel.
fn outcomes(programs: [&dyn Run; 2], run: impl Fn(&dyn Run, u64) -> Outcome) -> [Outcome; 2] {
    match programs.map(|program| run(program, FUEL)) {
        [Outcome::OutOfFuel, Outcome::OutOfFuel] => [Outcome::OutOfFuel; 2],
        [was, Outcome::OutOfFuel] => [was, run(programs[1], FUEL * SLACK)],
        // Nothing is known if the pass has done away with a very long computation.
        [Outcome::OutOfFuel, is] => match run(programs[0], FUEL * SLACK) {
            Outcome::OutOfFuel => [Outcome::OutOfFuel; 2],
            was => [was, is],
        },
        both => both,
    }
}

/// The numbers in the source, which are where its conditions change.
fn constants(origins: &Origins) -> Vec<i128> {
    let texts = origins.sources.files.values().map(|file| &file.text);
    let words = texts.flat_map(|text| text.split(|c: char| !c.is_ascii_alphanumeric()));
    let numbers = words.filter_map(|word| {
        let word = word.trim_end_matches(['u', 'U', 'l', 'L']);
        let (digits, radix) = word.strip_prefix("0x").map_or((word, 10), |digits| (digits, 16));
        u64::from_str_radix(digits, radix).ok().map(i128::from)
    });
    numbers.chain([0]).collect::<BTreeSet<_>>().into_iter().collect()
}

/// Half of the runs take only small numbers, since most preconditions want those.
fn random_value(seed: u64, id: InputId, uses: usize, input: &Input, constants: &[i128]) -> Value {
    let mut random =
        fastrand::Rng::with_seed(seed << 48 ^ u64::from(id.as_u32()) << 24 ^ uses as u64);
    let width = input.ty.scalar.width();
    let mut word = || {
        let number = match if seed.is_multiple_of(2) { 0 } else { random.u8(..6) } {
            0 => random.i128(-1..=1 + i128::from(seed / 2 % 8)),
            1 | 2 => constants[random.usize(..constants.len())] + random.i128(-1..=1),
            3 => -constants[random.usize(..constants.len())],
            4 => Word::signed_max(width).signed().wrapping_add(random.i128(-1..=2)),
            _ => random.i128(..),
        };
        Word::from_signed(width, number)
    };
    if !input.ty.is_array() {
        return word().into();
    }
    let mut array = Array::filled(word());
    (0..input.ty.length().min(VARIED_ELEMENTS)).for_each(|at| array.set(at as u32, word()));
    array.into()
}

fn difference(
    name: &str,
    origins: &Origins,
    was: Outcome,
    is: Outcome,
    inputs: BTreeMap<(usize, InputId), Value>,
) -> Diagnostic {
    let [was, is] = [was, is].map(|outcome| match outcome {
        Outcome::Finished => "finishes".to_owned(),
        Outcome::Blocked => "breaks an assumption".to_owned(),
        Outcome::OutOfFuel => "does not end".to_owned(),
        Outcome::Failed(check) => format!("fails `{}`", origins.check_names()[check]),
    });
    let inputs = inputs.iter().map(|(&(_, id), value)| {
        let input = &origins.inputs[id];
        format!("{} = {}", input.name, values::text(&input.ty, value))
    });
    let help = match inputs.collect::<Vec<_>>().join(", ") {
        inputs if inputs.is_empty() => "the run has no inputs".to_owned(),
        inputs => format!("its inputs start with {inputs}"),
    };
    Diagnostic::fault(format!("the pass `{name}` is wrong: a run {was} before it, and {is} after"))
        .with_help(help)
}
