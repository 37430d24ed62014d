//! The salsa database: a query for every stage, so that a change recomputes only what it touches.
//!
//! Queries read no files and run no solvers. [`crate::input`] brings the text in.

use front::{Checked, File, Options, SourceSet};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Sources;
use ir_specs::stage::Stage;
use passes::registry::{self, AnyProgram, Record, Staged};
use passes::settings::Settings;
use std::sync::Arc;

/// A clone shares all results, and can move to another thread.
#[salsa::db]
#[derive(Clone, Default)]
pub struct Database {
    storage: salsa::Storage<Self>,
}

#[salsa::db]
impl salsa::Database for Database {}

/// What is being verified.
#[salsa::input]
pub struct Project {
    #[returns(copy)]
    pub source_set: SourceSet,
    /// A stage that was read back, in place of any files. The pipeline goes on from it.
    pub dump: Option<AnyProgram>,
}

/// A project under one choice of settings. Engines work on several at once.
#[salsa::interned]
pub struct Build<'db> {
    #[returns(copy)]
    pub project: Project,
    pub settings: Settings,
}

/// A stage, with what happened on the way to it.
#[derive(Clone, Debug)]
pub struct Compiled<P> {
    /// `None` if any diagnostic is fatal.
    pub program: Option<P>,
    pub diagnostics: Vec<Diagnostic>,
    pub records: Vec<Record>,
}

impl Database {
    /// A database that tells `observe` the name of each query that it has to execute.
    pub fn observed(observe: impl Fn(String) + Send + Sync + 'static) -> Self {
        let on_event = move |event: salsa::Event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                observe(format!("{database_key:?}"));
            }
        };
        Self { storage: salsa::Storage::new(Some(Box::new(on_event))) }
    }
}

impl Project {
    /// The project that goes on from `dump`, whose spans point into `sources`.
    pub fn of_dump(db: &Database, sources: Sources, options: Options, dump: AnyProgram) -> Self {
        Self::new(db, SourceSet::new(db, Vec::new(), sources, options), Some(dump))
    }

    pub fn files(self, db: &dyn salsa::Database) -> &Vec<File> {
        self.source_set(db).files(db)
    }

    pub fn sources(self, db: &dyn salsa::Database) -> &Sources {
        self.source_set(db).sources(db)
    }

    pub fn options(self, db: &dyn salsa::Database) -> &Options {
        self.source_set(db).options(db)
    }
}

/// The program at `stage`, after that stage's passes.
pub fn compile<'db>(
    db: &'db dyn salsa::Database,
    build: Build<'db>,
    stage: Stage,
) -> Compiled<AnyProgram> {
    match stage {
        Stage::Ast => ast(db, build.project(db)).map(AnyProgram::Ast),
        Stage::Core => core_after_passes(db, build).clone().map(Staged::erase),
        Stage::Cfg => cfg(db, build).clone().map(Staged::erase),
        Stage::Oneloop => oneloop(db, build).clone().map(Staged::erase),
        Stage::Netlist => netlist(db, build).clone().map(Staged::erase),
        Stage::Aig => aig(db, build).clone().map(Staged::erase),
    }
}

pub fn ast(db: &dyn salsa::Database, project: Project) -> Compiled<Arc<ir_specs::ast::Program>> {
    let (program, diagnostics) = match project.dump(db) {
        Some(AnyProgram::Ast(program)) => (Some(program.clone()), Vec::new()),
        Some(dump) => {
            let message = format!(
                "this dump holds the `{}` stage, and nothing before it",
                dump.stage().name()
            );
            (None, vec![Diagnostic::error(None, message)])
        }
        None => {
            let Checked { program, diagnostics } = front::check(db, project.source_set(db)).clone();
            (program, diagnostics)
        }
    };
    Compiled { program, diagnostics, records: Vec::new() }
}

/// `core` before any pass, on which counterexamples are replayed.
#[salsa::tracked(no_eq)]
pub fn lowered<'db>(
    db: &'db dyn salsa::Database,
    build: Build<'db>,
) -> Compiled<Arc<ir_specs::core::Program>> {
    let (project, settings) = (build.project(db), build.settings(db));
    let finish = |program| passes::core::assume_checks(program, &settings.checks.assumed);
    if let Some(AnyProgram::Core(program)) = project.dump(db) {
        return Compiled::new(Some(Ok(finish((**program).clone()))), Vec::new(), Vec::new());
    }
    let Compiled { program, mut diagnostics, mut records } = ast(db, project);
    let result = program.map(|program| {
        let lower = || passes::ast::lower(&program, settings, &mut diagnostics).map(finish);
        registry::lower(lower, settings, &mut records)
    });
    Compiled::new(result, diagnostics, records)
}

#[salsa::tracked(no_eq)]
pub fn core_after_passes<'db>(
    db: &'db dyn salsa::Database,
    build: Build<'db>,
) -> Compiled<Arc<ir_specs::core::Program>> {
    let Compiled { program, diagnostics, mut records } = lowered(db, build).clone();
    let result = program
        .map(|program| registry::run_passes((*program).clone(), build.settings(db), &mut records));
    Compiled::new(result, diagnostics, records)
}

#[salsa::tracked(no_eq)]
pub fn cfg<'db>(
    db: &'db dyn salsa::Database,
    build: Build<'db>,
) -> Compiled<Arc<ir_specs::cfg::Program>> {
    next_stage(
        db,
        build,
        || core_after_passes(db, build),
        |program| Ok(passes::core::lower(program)),
    )
}

#[salsa::tracked(no_eq)]
pub fn oneloop<'db>(
    db: &'db dyn salsa::Database,
    build: Build<'db>,
) -> Compiled<Arc<ir_specs::oneloop::Program>> {
    next_stage(db, build, || cfg(db, build), |program| Ok(passes::cfg::lower(program)))
}

#[salsa::tracked(no_eq)]
pub fn netlist<'db>(
    db: &'db dyn salsa::Database,
    build: Build<'db>,
) -> Compiled<Arc<ir_specs::netlist::Program>> {
    next_stage(db, build, || oneloop(db, build), |program| Ok(passes::oneloop::lower(program)))
}

#[salsa::tracked(no_eq)]
pub fn aig<'db>(
    db: &'db dyn salsa::Database,
    build: Build<'db>,
) -> Compiled<Arc<ir_specs::aig::Program>> {
    next_stage(db, build, || netlist(db, build), passes::netlist::lower)
}

/// Lowers the stage above, unless a dump holds this one, and runs this stage's passes.
fn next_stage<'db, Above: 'db, P: Staged>(
    db: &'db dyn salsa::Database,
    build: Build<'db>,
    above: impl FnOnce() -> &'db Compiled<Arc<Above>>,
    lower: impl FnOnce(&Above) -> Result<P, Diagnostic>,
) -> Compiled<Arc<P>> {
    if let Some(program) = build.project(db).dump(db).as_ref().and_then(P::recover) {
        let mut records = Vec::new();
        let result = registry::run_passes((**program).clone(), build.settings(db), &mut records);
        return Compiled::new(Some(result), Vec::new(), records);
    }
    let Compiled { program, diagnostics, mut records } = above().clone();
    let result = program.map(|above| {
        let program = registry::lower(|| lower(&above), build.settings(db), &mut records)?;
        registry::run_passes(program, build.settings(db), &mut records)
    });
    Compiled::new(result, diagnostics, records)
}

impl<P> Compiled<Arc<P>> {
    /// `result` is `None` where an earlier stage has failed.
    fn new(
        result: Option<Result<P, Diagnostic>>,
        mut diagnostics: Vec<Diagnostic>,
        records: Vec<Record>,
    ) -> Self {
        let program =
            result.and_then(|result| result.map_err(|fatal| diagnostics.push(fatal)).ok());
        Self { program: program.map(Arc::new), diagnostics, records }
    }
}

impl<P> Compiled<P> {
    fn map<Q>(self, f: impl FnOnce(P) -> Q) -> Compiled<Q> {
        Compiled {
            program: self.program.map(f),
            diagnostics: self.diagnostics,
            records: self.records,
        }
    }
}
