//! `--check-pass`: runs the user's program before and after one pass, on the same random inputs.

mod inputs;

use driver::database::{self, Build, Database, Project, compile};
use inputs::Inputs;
use ir_specs::core;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::mir::{self, Ending};
use ir_specs::origin::{CheckKind, Event};
use ir_specs::run::Outcome;
use ir_specs::source::Sources;
use ir_specs::stage::Stage;
use passes::mir::memory::{Lowered, Script};
use passes::registry::{self, AnyProgram};
use passes::settings::Settings;
use std::time::{Duration, Instant};

const RUNS: u64 = 2000;
/// No further run starts after this long.
const PATIENCE: Duration = Duration::from_secs(5);
const FUEL: u64 = 20_000;
/// How many times longer than the other one of the two programs may take to end.
const SLACK: u64 = 50;

/// The program just before a pass and just after it.
struct Pair<'a> {
    programs: [AnyProgram; 2],
    /// Where the pass goes from `mir` to `core`.
    lowered: Option<&'a Lowered>,
    array_size: u64,
}

/// A line that says what was compared, or a fault with the inputs on which the pass is wrong.
/// There is no line if the program does not compile, which the rest of the work will report.
pub(crate) fn check(
    db: &Database,
    project: Project,
    settings: &Settings,
    name: &str,
) -> Result<String, Diagnostic> {
    let Some(pair) = around(db, project, settings, name)? else { return Ok(String::new()) };
    if pair.programs[1].origins().is_some_and(|origins| origins.is_abstract) {
        let message = format!("`{name}` cannot be checked: an abstraction has added runs");
        return Err(Diagnostic::error(None, message));
    }
    let (sources, start) = (project.sources(db), Instant::now());
    let constants = inputs::constants(sources);
    let (mut ended, mut blocked, mut endless) = (0, 0, 0);
    for seed in (0..RUNS).take_while(|&seed| seed == 0 || start.elapsed() < PATIENCE) {
        let inputs = Inputs::new(seed, &constants);
        match pair.endings(&inputs) {
            [was, is] if was != is => return Err(difference(name, sources, [was, is], &inputs)),
            [Ending::Blocked, _] => blocked += 1,
            [Ending::CutShort, _] => endless += 1,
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

fn around<'db>(
    db: &'db Database,
    project: Project,
    settings: &Settings,
    name: &str,
) -> Result<Option<Pair<'db>>, Diagnostic> {
    let passes = registry::all();
    let pass = passes.iter().find(|pass| pass.name == name).expect("clap has checked the name");
    let (stage, mut settings) = (pass.stage(), settings.clone());
    settings.passes.skipped.remove(name);
    settings.passes.added.insert(name.to_owned());
    let of_stage = passes.iter().filter(|pass| pass.stage() == stage).map(|pass| pass.name);
    settings.passes.dumped = of_stage.chain([stage.name()]).map(str::to_owned).collect();
    let is_lowering = matches!(pass.transform, registry::Transform::Memory);
    let (array_size, build) = (settings.array_size, Build::new(db, project, settings));
    let compiled = compile(db, build, if is_lowering { Stage::Core } else { stage });
    let lowered = is_lowering.then(|| database::memory(db, build).program.as_deref()).flatten();
    let mut before = project.dump(db).clone();
    for record in compiled.records {
        if record.name == name {
            return Ok(before.zip(record.dump).map(|both| Pair {
                programs: both.into(),
                lowered,
                array_size,
            }));
        }
        before = record.dump;
    }
    let is_past = project.dump(db).as_ref().is_some_and(|dump| dump.stage() > stage);
    let fatal = compiled.diagnostics.into_iter().find(Diagnostic::is_fatal);
    // A message with a place needs the sources, which only a report has.
    fatal.filter(|fatal| is_past || fatal.span.is_none()).map_or(Ok(None), Err)
}

impl Pair<'_> {
    /// How a run ends before the pass and after it. Where that says nothing, it is cut short in both.
    fn endings(&self, inputs: &Inputs) -> [Ending; 2] {
        // A pass may change how long a run takes, so one that is still going alone gets more fuel.
        let endings = match self.run(inputs, [FUEL; 2]) {
            both @ [Ending::CutShort, Ending::CutShort] => both,
            [_, Ending::CutShort] => self.run(inputs, [FUEL, FUEL * SLACK]),
            [Ending::CutShort, _] => self.run(inputs, [FUEL * SLACK, FUEL]),
            both => both,
        };
        let is_mir = matches!(self.programs[0], AnyProgram::Mir(_));
        let says_nothing = match &endings {
            // The pass may have done away with a very long computation.
            [Ending::CutShort, _] => true,
            // The passes on `mir` add the limits of the model, and assumptions about addresses.
            [_, Ending::Failed(check)] => is_mir && !matches!(check.event, Event::Failure(_)),
            [_, Ending::Blocked] => {
                self.lowered.is_some_and(|lowered| lowered.replay.has_addresses())
            }
            _ => false,
        };
        match endings {
            _ if says_nothing => [Ending::CutShort, Ending::CutShort],
            // Of several lost blocks, `core` may blame any.
            [was, is] if is_mir && is_leak(&was) && is_leak(&is) => [was.clone(), was],
            both => both,
        }
    }

    fn run(&self, inputs: &Inputs, fuel: [u64; 2]) -> [Ending; 2] {
        let on_mir =
            |program: &mir::Program, oracle: &mut dyn mir::Oracle, finds_leaks: bool, fuel| {
                let machine = mir::Machine::new(program, self.array_size, oracle);
                if finds_leaks { machine } else { machine.ignoring_leaks() }
                    .run(fuel)
                    .unwrap_or(Ending::CutShort)
            };
        // A later program may miss a leak: `core` guesses where to look.
        match (&self.programs, self.lowered) {
            ([AnyProgram::Mir(before), AnyProgram::Mir(after)], _) => {
                let is = on_mir(after, &mut inputs.for_mir(after), true, fuel[1]);
                [on_mir(before, &mut inputs.for_mir(before), is_leak(&is), fuel[0]), is]
            }
            ([AnyProgram::Mir(before), _], Some(Lowered { program, replay, .. })) => {
                let (mut machine, mut script) =
                    (core::Machine::new(program, inputs), Script::default());
                let outcome =
                    machine.run(fuel[1], |seen, state| replay.observe(seen, state, &mut script));
                script.is_complete = outcome != Outcome::OutOfFuel;
                let is = Ending::of(outcome, &program.origins);
                [on_mir(before, &mut script, is_leak(&is), fuel[0]), is]
            }
            (programs, _) => [0, 1].map(|side| {
                let parts = programs[side].interpreter().zip(programs[side].origins());
                let (program, origins) = parts.expect("no pass works on `ast`");
                Ending::of(program.run(inputs, fuel[side]), origins)
            }),
        }
    }
}

fn is_leak(ending: &Ending) -> bool {
    matches!(ending, Ending::Failed(check) if check.event == Event::Failure(CheckKind::Leak))
}

fn difference(name: &str, sources: &Sources, endings: [Ending; 2], inputs: &Inputs) -> Diagnostic {
    let [was, is] = endings.map(|ending| match ending {
        Ending::Finished => "finishes".to_owned(),
        Ending::Blocked => "breaks an assumption".to_owned(),
        Ending::CutShort => "does not end".to_owned(),
        Ending::Failed(check) => {
            format!("fails `{}@{}`", check.event.name(), sources.line(check.span))
        }
    });
    let help = match inputs.first().join(", ") {
        inputs if inputs.is_empty() => "the run has no inputs".to_owned(),
        inputs => format!("its inputs start with {inputs}"),
    };
    Diagnostic::fault(format!("the pass `{name}` is wrong: a run {was} before it, and {is} after"))
        .with_help(help)
}
