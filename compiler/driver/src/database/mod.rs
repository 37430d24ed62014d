//! The salsa database: a query for every stage and analysis, so that a change recomputes only what it touches.
//!
//! Queries read no files and run no solvers. [`crate::input`] brings the text in.

mod queries;
mod reach;

use front::{Checked, File, Options, SourceSet};
use ir_specs::assumption::Assumption;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Sources;
use ir_specs::stage::Stage;
use passes::mir::analysis::{CallGraph, Layouts, PointsTo};
use passes::mir::memory::Lowered;
use passes::registry::{AnyProgram, Record, Staged};
use passes::settings::Settings;
use reach::Reach;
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

    /// The same project in another database, which later edits of this one do not touch.
    pub fn copy(self, from: &Database, to: &Database) -> Self {
        let files = self.files(from).iter().map(|file| {
            let own = File::builder(
                file.name(from).clone(),
                *file.language(from),
                file.text(from).clone(),
            );
            own.positions(file.positions(from).clone()).new(to)
        });
        let (sources, options) = (self.sources(from).clone(), self.options(from).clone());
        Self::new(
            to,
            SourceSet::new(to, files.collect(), sources, options),
            self.dump(from).clone(),
        )
    }

    /// The same project without `assumptions`. No file is parsed again.
    pub fn lifting(self, db: &Database, assumptions: &[Assumption]) -> Self {
        let mut options = self.options(db).clone();
        options.lifted.extend(assumptions);
        let source_set =
            SourceSet::new(db, self.files(db).clone(), self.sources(db).clone(), options);
        Self::new(db, source_set, self.dump(db).clone())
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
        Stage::Mir => mir_after_passes(db, build).clone().map(Staged::erase),
        Stage::Core => core_after_passes(db, build).clone().map(Staged::erase),
        Stage::Cfg => cfg(db, build).clone().map(Staged::erase),
        Stage::Oneloop => oneloop(db, build).clone().map(Staged::erase),
        Stage::Netlist => netlist(db, build).clone().map(Staged::erase),
        Stage::Aig => aig(db, build).clone().map(Staged::erase),
    }
}

pub fn ast(db: &dyn salsa::Database, project: Project) -> Compiled<Arc<ir_specs::ast::Program>> {
    let (program, diagnostics) = match project.dump(db) {
        Some(AnyProgram::Ast(program)) => {
            // What the front end has assumed stays listed, and only the rest can still be lifted.
            let (mut program, lifted) = (program.clone(), &project.options(db).lifted);
            if !lifted.is_subset(&program.lifted) {
                Arc::make_mut(&mut program).lifted.extend(lifted);
            }
            (Some(program), Vec::new())
        }
        Some(dump) => {
            let message = format!(
                "this dump holds the `{}` stage, and nothing before it",
                dump.stage().name()
            );
            (None, vec![Diagnostic::error(None, message)])
        }
        None => {
            let Checked { program, diagnostics, .. } =
                front::check(db, project.source_set(db)).clone();
            (program, diagnostics)
        }
    };
    Compiled { program, diagnostics, records: Vec::new() }
}

/// Makes each query public under the settings that it reads, so that others share its result.
macro_rules! queries {
    ($($(#[$doc:meta])* $name:ident at $reach:ident: $result:ty;)*) => {$(
        $(#[$doc])*
        pub fn $name<'db>(db: &'db dyn salsa::Database, build: Build<'db>) -> &'db Compiled<Arc<$result>> {
            let settings = Reach::$reach.restrict(build.settings(db));
            queries::$name(db, Build::new(db, build.project(db), settings))
        }
    )*};
}

queries! {
    /// `mir` before any pass, which is what the program means.
    mir at Translation: ir_specs::mir::Program;
    /// `mir` once every call names its function.
    resolved at Inlining: ir_specs::mir::Program;
    /// Of [`resolved`].
    call_graph at Inlining: CallGraph;
    /// `mir` while recursion is still calls.
    inlined at Inlining: ir_specs::mir::Program;
    /// `mir` as `memory` gets it.
    mir_after_passes at Stacks: ir_specs::mir::Program;
    /// Of [`mir_after_passes`].
    points_to at Stacks: PointsTo;
    /// Of [`mir_after_passes`].
    layouts at Memory: Layouts;
    memory at Memory: Lowered;
    /// `core` before any pass, from which counterexamples are shown.
    lowered at Lowered: ir_specs::core::Program;
    core_after_passes at Core: ir_specs::core::Program;
    cfg at Cfg: ir_specs::cfg::Program;
    oneloop at Oneloop: ir_specs::oneloop::Program;
    netlist at Netlist: ir_specs::netlist::Program;
    aig at Aig: ir_specs::aig::Program;
}

/// Whether the model forgets parts of very long blocks, and so has runs that the program lacks.
pub fn has_tails<'db>(db: &'db dyn salsa::Database, build: Build<'db>) -> bool {
    layouts(db, build).program.as_ref().is_some_and(|own| own.has_tails())
}

impl<P> Compiled<P> {
    pub fn map<Q>(self, f: impl FnOnce(P) -> Q) -> Compiled<Q> {
        Compiled {
            program: self.program.map(f),
            diagnostics: self.diagnostics,
            records: self.records,
        }
    }
}
