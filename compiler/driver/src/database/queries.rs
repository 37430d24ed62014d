//! The tracked functions. Each gets a build that [`super::Reach`] has restricted.

use super::{Build, Compiled};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::stage::{Ir, Stage};
use passes::mir::analysis::{CallGraph, Layouts, PointsTo};
use passes::mir::memory::Lowered;
use passes::registry::{self, Pass, Record, Staged};
use salsa::Database;
use std::sync::Arc;
use std::time::{Duration, Instant};

#[salsa::tracked(no_eq)]
pub(super) fn mir<'db>(
    db: &'db dyn Database,
    build: Build<'db>,
) -> Compiled<Arc<ir_specs::mir::Program>> {
    let settings = build.settings(db);
    dump(db, build).unwrap_or_else(|| {
        super::ast(db, build.project(db)).then(|ast, records| {
            let lowering = || {
                let program = passes::ast::lower(ast, settings)?;
                // The sizes of types are known only now, so only now can those of a dump be judged.
                let judged = build.project(db).dump(db).as_ref().map(|_| program.validate());
                let damage =
                    |invalid| Diagnostic::error(None, format!("the dump is damaged: {invalid}"));
                judged.transpose().map_err(damage).map(|_| program)
            };
            registry::lower(lowering, settings, records)
        })
    })
}

#[salsa::tracked(no_eq)]
pub(super) fn resolved<'db>(
    db: &'db dyn Database,
    build: Build<'db>,
) -> Compiled<Arc<ir_specs::mir::Program>> {
    let [passes, _] = registry::split_at("escape");
    run(db, build, super::mir(db, build), &passes)
}

#[salsa::tracked(no_eq)]
pub(super) fn call_graph<'db>(
    db: &'db dyn Database,
    build: Build<'db>,
) -> Compiled<Arc<CallGraph>> {
    super::resolved(db, build).then(|program, _| Ok(CallGraph::new(program)))
}

#[salsa::tracked(no_eq)]
pub(super) fn inlined<'db>(
    db: &'db dyn Database,
    build: Build<'db>,
) -> Compiled<Arc<ir_specs::mir::Program>> {
    let [_, mut passes] = registry::split_at("escape");
    passes.truncate(passes.iter().take_while(|pass| pass.name != "stacks").count());
    run(db, build, super::resolved(db, build), &passes)
}

#[salsa::tracked(no_eq)]
pub(super) fn mir_after_passes<'db>(
    db: &'db dyn Database,
    build: Build<'db>,
) -> Compiled<Arc<ir_specs::mir::Program>> {
    let [_, passes] = registry::split_at("stacks");
    run(db, build, super::inlined(db, build), &passes)
}

#[salsa::tracked(no_eq)]
pub(super) fn points_to<'db>(db: &'db dyn Database, build: Build<'db>) -> Compiled<Arc<PointsTo>> {
    super::mir_after_passes(db, build)
        .then(|program, _| Ok(PointsTo::new(program, build.settings(db))))
}

#[salsa::tracked(no_eq)]
pub(super) fn layouts<'db>(db: &'db dyn Database, build: Build<'db>) -> Compiled<Arc<Layouts>> {
    super::mir_after_passes(db, build).then(|program, _| {
        Ok(Layouts::new(program, analysis(super::points_to(db, build)), build.settings(db)))
    })
}

#[salsa::tracked(no_eq)]
pub(super) fn memory<'db>(db: &'db dyn Database, build: Build<'db>) -> Compiled<Arc<Lowered>> {
    let mut compiled = super::mir_after_passes(db, build).then(|program, records| {
        let (start, settings) = (Instant::now(), build.settings(db));
        let (pointers, layouts) =
            (analysis(super::points_to(db, build)), analysis(super::layouts(db, build)));
        let lowered = passes::mir::memory::lower(program, pointers, layouts, settings)?;
        let record = registry::record("memory", start.elapsed(), &*lowered.program, settings)?;
        records.push(Record { stage: Stage::Mir, ..record });
        Ok(lowered)
    });
    compiled
        .diagnostics
        .extend(compiled.program.iter().flat_map(|lowered| lowered.warnings.clone()));
    compiled
}

#[salsa::tracked(no_eq)]
pub(super) fn lowered<'db>(
    db: &'db dyn Database,
    build: Build<'db>,
) -> Compiled<Arc<ir_specs::core::Program>> {
    let (settings, given) = (build.settings(db), dump(db, build));
    let is_dump = given.is_some();
    let plain =
        given.unwrap_or_else(|| super::memory(db, build).clone().map(|own| own.program.clone()));
    let assumed = &settings.checks.assumed;
    let mut compiled = match assumed.is_empty() {
        true => plain,
        false => plain.then(|program, _| Ok(passes::core::assume_checks(program.clone(), assumed))),
    };
    if let Some(program) = compiled.program.as_ref().filter(|_| !is_dump) {
        // `memory` has taken the time.
        compiled.records.extend(registry::record(
            Stage::Core.name(),
            Duration::ZERO,
            &**program,
            settings,
        ));
    }
    compiled
}

#[salsa::tracked(no_eq)]
pub(super) fn core_after_passes<'db>(
    db: &'db dyn Database,
    build: Build<'db>,
) -> Compiled<Arc<ir_specs::core::Program>> {
    run(db, build, super::lowered(db, build), &registry::all())
}

#[salsa::tracked(no_eq)]
pub(super) fn cfg<'db>(
    db: &'db dyn Database,
    build: Build<'db>,
) -> Compiled<Arc<ir_specs::cfg::Program>> {
    next_stage(db, build, super::core_after_passes, |program| Ok(passes::core::lower(program)))
}

#[salsa::tracked(no_eq)]
pub(super) fn oneloop<'db>(
    db: &'db dyn Database,
    build: Build<'db>,
) -> Compiled<Arc<ir_specs::oneloop::Program>> {
    next_stage(db, build, super::cfg, |program| Ok(passes::cfg::lower(program)))
}

#[salsa::tracked(no_eq)]
pub(super) fn netlist<'db>(
    db: &'db dyn Database,
    build: Build<'db>,
) -> Compiled<Arc<ir_specs::netlist::Program>> {
    next_stage(db, build, super::oneloop, |program| Ok(passes::oneloop::lower(program)))
}

#[salsa::tracked(no_eq)]
pub(super) fn aig<'db>(
    db: &'db dyn Database,
    build: Build<'db>,
) -> Compiled<Arc<ir_specs::aig::Program>> {
    next_stage(db, build, super::netlist, passes::netlist::lower)
}

/// The project's dump, if it holds this stage.
fn dump<'db, P: Staged>(db: &'db dyn Database, build: Build<'db>) -> Option<Compiled<Arc<P>>> {
    let program = build.project(db).dump(db).as_ref().and_then(P::recover)?;
    Some(Compiled { program: Some(program.clone()), diagnostics: Vec::new(), records: Vec::new() })
}

fn analysis<A>(of_a_program: &Compiled<Arc<A>>) -> &A {
    of_a_program.program.as_ref().expect("no analysis fails")
}

fn run<'db, P: Staged>(
    db: &'db dyn Database,
    build: Build<'db>,
    so_far: &Compiled<Arc<P>>,
    passes: &[&'static Pass],
) -> Compiled<Arc<P>> {
    so_far.then(|program, records| {
        registry::run(passes, program.clone(), build.settings(db), records)
    })
}

/// Lowers the stage above, unless a dump holds this one, and runs this stage's passes.
fn next_stage<'db, Above: 'db, P: Staged>(
    db: &'db dyn Database,
    build: Build<'db>,
    above: impl FnOnce(&'db dyn Database, Build<'db>) -> &'db Compiled<Arc<Above>>,
    lower: impl FnOnce(&Above) -> Result<P, Diagnostic>,
) -> Compiled<Arc<P>> {
    if let Some(given) = dump(db, build) {
        return run(db, build, &given, &registry::all());
    }
    above(db, build).then(|above, records| {
        let program = registry::lower(|| lower(above), build.settings(db), records)?;
        registry::run_passes(program, build.settings(db), records)
    })
}

impl<P> Compiled<Arc<P>> {
    /// What `next` makes of the program, if there is one, with all that has happened on the way.
    fn then<Q>(
        &self,
        next: impl FnOnce(&P, &mut Vec<Record>) -> Result<Q, Diagnostic>,
    ) -> Compiled<Arc<Q>> {
        let (mut diagnostics, mut records) = (self.diagnostics.clone(), self.records.clone());
        let result = self.program.as_ref().map(|program| next(program, &mut records));
        let program =
            result.and_then(|result| result.map_err(|fatal| diagnostics.push(fatal)).ok());
        Compiled { program: program.map(Arc::new), diagnostics, records }
    }
}
