//! Runs a program that reads no input on `mir`, and again after each pass.

use driver::database::{self, Build, Database};
use ir_specs::mir::{Ending, Machine};
use ir_specs::run::Choices;
use ir_specs::source::Sources;
use ir_specs::stage::Stage;
use passes::mir::memory::{Script, wants_addresses};
use passes::registry::{self, AnyProgram};
use passes::settings::Settings;

const FUEL: u64 = 100_000_000;

/// How the run ends on `mir`, with the sources that its span points into. It is an error if the
/// program does not compile, or if the run ends otherwise after some pass, down to `oneloop`.
pub fn ending(name: &str, text: &str, mut settings: Settings) -> Result<(Ending, Sources), String> {
    let (db, files) = (Database::default(), vec![(name.to_owned(), text.to_owned())]);
    let project =
        driver::input::from_texts(&db, files, Default::default()).expect("a known extension");
    let passes = registry::all().into_iter().map(|pass| pass.name);
    settings.passes.dumped = passes.chain(Stage::ALL.map(Stage::name)).map(Into::into).collect();
    let array_size = settings.array_size;
    let compiled = database::oneloop(&db, Build::new(&db, project, settings.clone()));
    if compiled.program.is_none() {
        return Err(format!("{:?}", compiled.diagnostics));
    }
    let mut endings = compiled.records.iter().map(|record| {
        (record.name, run(record.dump.as_ref().expect("all are dumped"), array_size))
    });
    let (first, meant) = endings.next().expect("`mir` has a record");
    assert_eq!(first, Stage::Mir.name());
    match endings.find(|(_, own)| *own != meant) {
        // As the verifier does.
        Some((_, Ending::Failed(check)))
            if wants_addresses(&check.message) && !settings.refinement.exact_addresses =>
        {
            settings.refinement.exact_addresses = true;
            ending(name, text, settings)
        }
        Some((pass, own)) => Err(format!("{meant:?} on `mir`, and {own:?} after `{pass}`")),
        None => Ok((meant, project.sources(&db).clone())),
    }
}

/// As [`ending`], on `mir` alone.
pub fn on_mir(name: &str, text: &str) -> Result<(Ending, Sources), String> {
    let (db, files) = (Database::default(), vec![(name.to_owned(), text.to_owned())]);
    let project =
        driver::input::from_texts(&db, files, Default::default()).expect("a known extension");
    let settings = Settings::default();
    let compiled = database::mir(&db, Build::new(&db, project, settings.clone()));
    let program = compiled.program.clone().ok_or_else(|| format!("{:?}", compiled.diagnostics))?;
    Ok((run(&AnyProgram::Mir(program), settings.array_size), project.sources(&db).clone()))
}

/// Every arbitrary value is zero.
fn run(program: &AnyProgram, array_size: u64) -> Ending {
    if let AnyProgram::Mir(program) = program {
        return Machine::new(program, array_size, &mut Script::zeros())
            .run(FUEL)
            .unwrap_or(Ending::CutShort);
    }
    let (interpreter, origins) =
        program.interpreter().zip(program.origins()).expect("it is past `mir`");
    Ending::of(interpreter.run(&Choices::default(), FUEL), origins)
}
