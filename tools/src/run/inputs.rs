//! Inputs for a simulation: those that the user gives, and random ones that meet the assumptions.

use super::{MOST_STEPS, Run, unknown_name, with_element};
use driver::database::{self, Build, Database, Project};
use fastrand::Rng;
use ir_specs::core::{self, Instruction, Kind, Machine, Statement};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::{Check, CheckKind, Event, Input, InputId, Limit};
use ir_specs::run::{Choices, Outcome};
use ir_specs::value::{Scalar, Type, Value};
use ir_specs::word::Word;
use passes::registry::AnyProgram;
use passes::sample::{Bias, Sampler};
use passes::settings::{Capacity, Settings};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};
use verify::{Options, Verdict};

/// The interpreter's arrays are sparse, so room costs it nothing.
const ROOM: Capacity = Capacity { depth: 1 << 12, heap_objects: 1 << 8, object_length: 1 << 12 };
/// The statements that all random tries may take together, and the most that one may.
const EFFORT: u64 = 2_000_000;
const TRIES: u64 = 2_000;
/// The elements of an array after these all have one value.
const RANDOM_ELEMENTS: u64 = 256;
const SAMPLER: Sampler = Sampler { bias: Bias::Readable, dictionary: &[] };
const SOLVER_TIME: Duration = Duration::from_secs(20);

/// `name=value`, `name[2][0]=value` or `name=[value, ...]`.
pub(crate) struct Assignment {
    pub(super) name: String,
    subscripts: Vec<u64>,
    values: Vec<String>,
}

/// For each input that the user has set, its elements; for a word, its values in the order of use.
type Given = BTreeMap<InputId, Vec<(u32, Word)>>;

/// A run with the `assignments` that no assumption ends. The same seed gives the same run.
pub(crate) fn choose(
    (db, project, settings): (&Database, Project, &Settings),
    options: &Options,
    assignments: &[String],
    seed: u64,
) -> Result<Run, Diagnostic> {
    let program = lowered(db, project, settings.clone(), options)?;
    let given = resolve(&program, assignments)?;
    let (choices, edits) = (Choices::default(), Vec::new());
    let mut run = Run { program, choices, seed: None, edits, most_steps: MOST_STEPS };
    let (mut seeds, mut effort) = (Rng::with_seed(seed), 0);
    for _ in 0..TRIES {
        (run.seed, run.choices) = (Some(seeds.u64(..)), Choices::default());
        impose(&mut run, &given);
        if is_unblocked(&run, &mut effort) {
            return Ok(run);
        }
        if effort > EFFORT {
            break;
        }
    }
    run.choices = solve(db, &run.program, &given, options)?;
    impose(&mut run, &given);
    vary(&mut run, &given, seeds);
    Ok(run)
}

/// Mostly small, since indexes and lengths must be.
pub(super) fn random(seed: u64, id: InputId, input: &Input, uses: usize) -> Value {
    let place = u64::from(id.as_u32()) << 40 | uses as u64;
    let mut dice = Rng::with_seed(seed ^ Rng::with_seed(place).u64(..));
    SAMPLER.value(&mut dice, &input.ty, RANDOM_ELEMENTS)
}

fn lowered(
    db: &Database,
    project: Project,
    mut settings: Settings,
    options: &Options,
) -> Result<Arc<core::Program>, Diagnostic> {
    let (own, is_fixed) = (settings.capacity, |limit| options.fixed.contains(&limit));
    settings.capacity = Capacity {
        depth: if is_fixed(Limit::Depth) { own } else { ROOM }.depth,
        heap_objects: if is_fixed(Limit::HeapObjects) { own } else { ROOM }.heap_objects,
        object_length: if is_fixed(Limit::ObjectLength) { own } else { ROOM }.object_length,
    };
    crate::compiled(database::lowered(db, Build::new(db, project, settings)).clone())
}

fn resolve(program: &core::Program, assignments: &[String]) -> Result<Given, Diagnostic> {
    let (inputs, mut given) = (&program.origins.inputs, Given::new());
    for assignment in assignments {
        let assignment = Assignment::parse(assignment)?;
        let mut named = inputs.iter().filter(|(_, input)| input.name == assignment.name).peekable();
        if named.peek().is_none() {
            let known = inputs.values().map(|input| &*input.name).collect();
            return Err(unknown_name(&assignment.name, "an input", known));
        }
        for (id, input) in named {
            let mut ty = input.ty.clone();
            if !ty.is_array() && assignment.subscripts.is_empty() {
                ty.dimensions.push(assignment.values.len() as u64);
            }
            given.entry(id).or_default().extend(assignment.elements(&ty)?);
        }
    }
    Ok(given)
}

fn impose(run: &mut Run, given: &Given) {
    for (&id, elements) in given {
        let input = &run.program.origins.inputs[id];
        let values = if input.ty.is_array() {
            let old = ir_specs::run::Oracle::value(run, id, input, 0);
            vec![elements.iter().fold(old, |array, &(at, word)| with_element(array, at, word))]
        } else {
            elements.iter().map(|&(_, word)| word.into()).collect()
        };
        run.choices.0.insert(id, values);
    }
}

fn is_unblocked(run: &Run, effort: &mut u64) -> bool {
    Machine::new(&run.program, run).run(EFFORT, |_, _| *effort += 1) != Outcome::Blocked
}

/// The inputs of a run that ends, or fails a check, without being blocked.
fn solve(
    db: &Database,
    program: &core::Program,
    given: &Given,
    options: &Options,
) -> Result<Choices, Diagnostic> {
    let (mut probe, mut origins) = (program.clone(), (*program.origins).clone());
    let span = program.body[program.body.len() - 1].span;
    let event = Event::Failure(CheckKind::Assert);
    let end = origins.checks.push(Check { event, span, message: String::new() });
    let end = Instruction::Check(end, probe.terms.truth(false));
    probe.body.push(Statement { kind: Kind::Halt, span });
    instrument(&mut probe.body, &mut probe.terms, given, end);
    let sources = origins.sources.clone();
    probe.origins = Arc::new(origins);
    let dump = AnyProgram::Core(Arc::new(probe));
    let project = Project::of_dump(db, sources, Default::default(), dump);
    let options = Options {
        deadline: options.deadline.or(Some(Instant::now() + SOLVER_TIME)),
        // One engine alone gives the same answer every time.
        engines: vec!["symbolic".into()],
        cancel: options.cancel.clone(),
        ..Options::default()
    };
    let report = verify::verify(db, project, &Settings::default(), &options);
    let message = match report.verdict {
        Verdict::Proved | Verdict::Vacuous if given.is_empty() => "no inputs meet the assumptions",
        Verdict::Proved | Verdict::Vacuous => "the given inputs do not meet the assumptions",
        _ => "no inputs were found that meet the assumptions; give some with --input",
    };
    let found = report.counterexample.and_then(|run| run.execution);
    let error = || Diagnostic::error(report.vacuous_assumption, message);
    found.map(|execution| execution.choices.clone()).ok_or_else(error)
}

/// Makes every end of a run fail `end`, and assumes the inputs that have one given value.
fn instrument(
    block: &mut Vec<Statement>,
    terms: &mut ir_specs::term::Terms,
    given: &Given,
    end: Instruction,
) {
    for mut statement in std::mem::take(block) {
        statement.blocks_mut().for_each(|inner| instrument(inner, terms, given, end));
        let (span, mut assumed) = (statement.span, Vec::new());
        match statement.kind {
            Kind::Halt => statement.kind = Kind::Do(end),
            Kind::Do(Instruction::Havoc(target, input)) => {
                let (whole, is_array) = (terms.variable(target), terms[target].ty.is_array());
                let elements = given.get(&input).filter(|values| is_array || values.len() == 1);
                for &(index, word) in elements.into_iter().flatten() {
                    let (index, word) = (terms.position(index.into()), terms.constant(word));
                    let value = if is_array { terms.read(whole, index) } else { whole };
                    assumed.push(Instruction::Assume(terms.equal(value, word)));
                }
            }
            _ => {}
        }
        block.push(statement);
        block.extend(assumed.into_iter().map(|assume| Statement { kind: Kind::Do(assume), span }));
    }
}

/// A solver's inputs are mostly zero. Changes one value at a time, while the run stays unblocked.
fn vary(run: &mut Run, given: &Given, mut dice: Rng) {
    let (program, mut effort) = (run.program.clone(), 0);
    let free = program.origins.inputs.iter().filter(|(id, _)| !given.contains_key(id));
    let free: Vec<(InputId, &Input)> = free.collect();
    run.seed = None;
    for _ in 0..TRIES {
        let Some(&(id, input)) = dice.choice(&free).filter(|_| effort <= EFFORT) else { return };
        let mut changed = run.clone();
        let values = changed.choices.0.entry(id).or_default();
        values.extend(values.is_empty().then(|| Value::zero(input.ty.sort())));
        let (which, index) = (dice.usize(..values.len()), dice.u64(..input.ty.length()) as u32);
        let word = SAMPLER.word(&mut dice, input.ty.scalar);
        values[which] = with_element(values[which].clone(), index, word);
        if is_unblocked(&changed, &mut effort) {
            *run = changed;
        }
    }
}

impl Assignment {
    pub(super) fn parse(text: &str) -> Result<Self, Diagnostic> {
        let parse = || {
            let (target, values) = text.split_once('=')?;
            let mut parts = target.trim().split('[');
            let name = parts.next().filter(|name| !name.is_empty())?.to_owned();
            let subscripts = parts.map(|part| part.strip_suffix(']')?.trim().parse().ok());
            let values = values.split(|c: char| "[]{},".contains(c) || c.is_whitespace());
            let values: Vec<String> =
                values.filter(|value| !value.is_empty()).map(String::from).collect();
            let is_number = |value: &String| {
                number(value).is_some() || word_of(value, Scalar::Float(80)).is_some()
            };
            let values = (!values.is_empty() && values.iter().all(is_number)).then_some(values)?;
            Some(Self { name, subscripts: subscripts.collect::<Option<_>>()?, values })
        };
        parse().ok_or_else(|| {
            Diagnostic::error(None, format!("`{text}` is not an assignment"))
                .with_help("write `n=3`, `a[2]=-1` or `a=[1,2,3]`")
        })
    }

    /// The flat indexes that it sets in a value of type `ty`, and their words.
    pub(super) fn elements(&self, ty: &Type) -> Result<Vec<(u32, Word)>, Diagnostic> {
        let Self { name, subscripts, values } = self;
        let (mut first, mut room) = (0, ty.length());
        for (position, &subscript) in subscripts.iter().enumerate() {
            let length = ty.dimensions.get(position).filter(|&&length| subscript < length);
            let absent = || Diagnostic::error(None, format!("`{name}` has no element {subscript}"));
            room /= length.ok_or_else(absent)?;
            first += subscript * room;
        }
        if values.len() as u64 > room {
            return Err(Diagnostic::error(
                None,
                format!("`{name}` has room for {room} of these values"),
            ));
        }
        let word = |(index, value): (u64, &String)| {
            let error = || {
                Diagnostic::error(
                    None,
                    format!("{value} does not fit `{name}`, of type {}", ty.scalar),
                )
            };
            Ok((index as u32, word_of(value, ty.scalar).ok_or_else(error)?))
        };
        (first..).zip(values).map(word).collect()
    }
}

/// The flat index of an element such as `a[2][0]`, in a value of type `ty`.
pub(crate) fn element(text: &str, ty: &Type) -> Result<u32, Diagnostic> {
    Ok(Assignment::parse(&format!("{text}=0"))?.elements(ty)?[0].0)
}

fn word_of(text: &str, scalar: Scalar) -> Option<Word> {
    if let Some(format) = scalar.format() {
        return format.parse(text);
    }
    let value = number(text)?;
    let word = Word::from_signed(scalar.width(), value);
    let kept = if scalar.is_signed() { word.signed() } else { word.unsigned() as i128 };
    (kept == value).then_some(word)
}

fn number(text: &str) -> Option<i128> {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    match (digits.strip_prefix("0x"), text.parse::<bool>()) {
        (Some(digits), _) => i128::from_str_radix(digits, 16).ok()?.checked_mul(sign),
        (None, Ok(truth)) => Some(truth.into()),
        (None, Err(_)) => text.parse().ok(),
    }
}
