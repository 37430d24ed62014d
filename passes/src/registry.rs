//! The one list of passes, which drives running, skipping, dumping, timing and help.

use crate::settings::{Settings, StepSize};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::Origins;
use ir_specs::run::Run;
use ir_specs::stage::{Ir, Size, Stage};
use ir_specs::{aig, ast, cfg, core, mir, netlist, oneloop};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Every built-in pass, in the order in which they run.
pub const PASSES: &[Pass] = &[
    crate::mir::checks::PASS,
    crate::mir::contracts::PASS,
    crate::mir::devirtualise::PASS,
    crate::mir::escape::PASS,
    crate::mir::inline::PASS,
    crate::mir::floats::PASS,
    crate::mir::stacks::PASS,
    crate::mir::memory::PASS,
    crate::core::tidy::PASS,
    crate::core::keep_quantifiers::PASS,
    crate::core::expand_quantifiers::PASS,
    crate::cfg::merge_steps::PASS,
    crate::cfg::fold_constants::PASS,
    crate::cfg::slice::PASS,
    crate::cfg::narrow_ranges::PASS,
    crate::oneloop::merge_copies::PASS,
    crate::oneloop::dead_variables::PASS,
    crate::oneloop::abstraction::free_indexes::PASS,
    crate::oneloop::abstraction::count_registers::PASS,
    crate::oneloop::abstraction::abstract_cells::PASS,
    crate::oneloop::abstraction::abstract_arithmetic::PASS,
    crate::oneloop::abstraction::predicate_latches::PASS,
    crate::aig::sweep::PASS,
];

/// The passes that another crate has added to this process.
static REGISTERED: Mutex<Vec<&Pass>> = Mutex::new(Vec::new());

pub struct Pass {
    pub name: &'static str,
    pub summary: &'static str,
    pub when: When,
    pub transform: Transform,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    /// The next stage needs it, so it cannot be skipped.
    Required,
    /// Unless it is skipped.
    Default,
    /// By default, but not with the paper's one statement a step.
    Optimising,
    /// Only when it is asked for.
    OnRequest,
}

#[derive(Clone, Copy)]
pub enum Transform {
    Mir {
        run: fn(&mut mir::Program, &Settings),
        /// What earlier passes must have taken out.
        after: &'static [mir::Construct],
    },
    /// [`crate::mir::memory::lower`], which the driver calls with the analyses that it has.
    Memory,
    Core(fn(&mut core::Program, &Settings)),
    Cfg(fn(&mut cfg::Program, &Settings)),
    Oneloop(fn(&mut oneloop::Program, &Settings)),
    Netlist(fn(&mut netlist::Program, &Settings)),
    Aig(fn(&mut aig::Program, &Settings)),
}

/// A program at any stage.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub enum AnyProgram {
    Ast(Arc<ast::Program>),
    Mir(Arc<mir::Program>),
    Core(Arc<core::Program>),
    Cfg(Arc<cfg::Program>),
    Oneloop(Arc<oneloop::Program>),
    Netlist(Arc<netlist::Program>),
    Aig(Arc<aig::Program>),
}

/// What one lowering or pass did.
#[derive(Clone, Debug)]
pub struct Record {
    /// The pass, or for a lowering the stage that it gives.
    pub name: &'static str,
    pub stage: Stage,
    pub time: Duration,
    /// Of the result.
    pub size: Size,
    /// The result, if the settings ask for its dump.
    pub dump: Option<AnyProgram>,
}

/// A stage that passes work on.
pub trait Staged: Ir {
    fn transform(transform: Transform) -> Option<fn(&mut Self, &Settings)>;
    fn erase(program: Arc<Self>) -> AnyProgram;
    fn recover(program: &AnyProgram) -> Option<&Arc<Self>>;
    fn origins(&self) -> Option<&Arc<Origins>>;

    /// What `transform` needs to be gone, and is not.
    fn obstacle(&self, _transform: Transform) -> Option<&'static str> {
        None
    }
}

/// Every pass, in the order in which they run. Registered passes come first in their stage, so
/// they see what the lowering gave, and the built-in ones tidy up after them.
pub fn all() -> Vec<&'static Pass> {
    let mut passes = registered();
    passes.extend(PASSES);
    passes.sort_by_key(|pass| pass.stage());
    passes
}

pub fn registered() -> Vec<&'static Pass> {
    REGISTERED.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

/// Adds a pass for the rest of the process. Stages that a database holds already do not change.
pub fn register(pass: Pass) -> Result<(), String> {
    let name = pass.name;
    let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
    if !name.starts_with(|c: char| c.is_ascii_lowercase()) || !name.chars().all(is_plain) {
        return Err(format!("`{name}` is not a lower-case letter followed by a-z, 0-9 or `-`"));
    }
    let mut registered = REGISTERED.lock().unwrap_or_else(PoisonError::into_inner);
    let passes = registered.iter().copied().chain(PASSES).map(|pass| pass.name);
    if passes.chain(Stage::ALL.map(Stage::name)).chain(["none"]).any(|taken| taken == name) {
        return Err(format!("the name `{name}` is taken"));
    }
    registered.push(Box::leak(Box::new(pass)));
    Ok(())
}

/// Builds a stage with `lowering`, and adds what that did to `records`.
pub fn lower<P: Staged>(
    lowering: impl FnOnce() -> Result<P, Diagnostic>,
    settings: &Settings,
    records: &mut Vec<Record>,
) -> Result<P, Diagnostic> {
    let start = Instant::now();
    let program = lowering()?;
    records.push(record(P::STAGE.name(), start.elapsed(), &program, settings)?);
    Ok(program)
}

/// Runs the chosen passes of the program's stage, and adds what each did to `records`.
pub fn run_passes<P: Staged>(
    program: P,
    settings: &Settings,
    records: &mut Vec<Record>,
) -> Result<P, Diagnostic> {
    run(&all(), program, settings, records)
}

/// The same for `passes` alone.
pub fn run<P: Staged>(
    passes: &[&'static Pass],
    mut program: P,
    settings: &Settings,
    records: &mut Vec<Record>,
) -> Result<P, Diagnostic> {
    for pass in passes.iter().filter(|pass| pass.runs(settings)) {
        if let Some(transform) = P::transform(pass.transform) {
            if cfg!(debug_assertions)
                && let Some(obstacle) = program.obstacle(pass.transform)
            {
                let message = format!("`{}` runs too early: there are still {obstacle}", pass.name);
                return Err(Diagnostic::fault(message));
            }
            let start = Instant::now();
            if pass.is_built_in() {
                transform(&mut program, settings);
            } else {
                run_guarded(pass.name, &mut program, |program| transform(program, settings))?;
            }
            records.push(record(pass.name, start.elapsed(), &program, settings)?);
        }
    }
    Ok(program)
}

/// The passes before the one called `name`, and the others.
pub fn split_at(name: &str) -> [Vec<&'static Pass>; 2] {
    let mut before = all();
    let rest = before.split_off(before.iter().take_while(|pass| pass.name != name).count());
    [before, rest]
}

/// Runs a registered pass, and lets nothing through that later stages could misread.
fn run_guarded<P: Staged>(
    name: &str,
    program: &mut P,
    transform: impl FnOnce(&mut P),
) -> Result<(), Diagnostic> {
    let fault = |problem: &str| Diagnostic::fault(format!("the pass `{name}` {problem}"));
    let origins = program.origins().cloned();
    catch_unwind(AssertUnwindSafe(|| transform(program))).map_err(|_| fault("has panicked"))?;
    if program.origins() != origins.as_ref() {
        return Err(fault("has changed `origins`, which ties runs to the source"));
    }
    program.validate().map_err(|invalid| fault(&format!("gives an invalid program: {invalid}")))
}

/// What a lowering or a pass that has given `program` did. Debug builds validate that.
pub fn record<P: Staged>(
    name: &'static str,
    time: Duration,
    program: &P,
    settings: &Settings,
) -> Result<Record, Diagnostic> {
    if cfg!(debug_assertions) {
        program
            .validate()
            .map_err(|invalid| Diagnostic::fault(format!("after `{name}`: {invalid}")))?;
    }
    let dump = settings.passes.dumped.contains(name).then(|| P::erase(Arc::new(program.clone())));
    Ok(Record { name, stage: P::STAGE, time, size: program.size(), dump })
}

impl Pass {
    pub fn stage(&self) -> Stage {
        match self.transform {
            Transform::Mir { .. } | Transform::Memory => Stage::Mir,
            Transform::Core(_) => Stage::Core,
            Transform::Cfg(_) => Stage::Cfg,
            Transform::Oneloop(_) => Stage::Oneloop,
            Transform::Netlist(_) => Stage::Netlist,
            Transform::Aig(_) => Stage::Aig,
        }
    }

    pub fn is_built_in(&self) -> bool {
        PASSES.iter().any(|built_in| built_in.name == self.name)
    }

    pub fn runs(&self, settings: &Settings) -> bool {
        let selection = &settings.passes;
        let chosen = match (&selection.only, self.when) {
            (_, When::Required) => return true,
            (Some(only), _) => only.contains(self.name),
            (None, When::Default) => true,
            (None, When::Optimising) => settings.step == StepSize::Region,
            (None, When::OnRequest) => false,
        };
        (chosen || selection.added.contains(self.name)) && !selection.skipped.contains(self.name)
    }
}

impl AnyProgram {
    pub fn stage(&self) -> Stage {
        match self {
            Self::Ast(_) => Stage::Ast,
            Self::Mir(_) => Stage::Mir,
            Self::Core(_) => Stage::Core,
            Self::Cfg(_) => Stage::Cfg,
            Self::Oneloop(_) => Stage::Oneloop,
            Self::Netlist(_) => Stage::Netlist,
            Self::Aig(_) => Stage::Aig,
        }
    }

    /// The interpreter of each stage from `core` down.
    pub fn interpreter(&self) -> Option<&dyn Run> {
        match self {
            Self::Ast(_) | Self::Mir(_) => None,
            Self::Core(program) => Some(&**program),
            Self::Cfg(program) => Some(&**program),
            Self::Oneloop(program) => Some(&**program),
            Self::Netlist(program) => Some(&**program),
            Self::Aig(program) => Some(&**program),
        }
    }

    /// The maps beside each stage from `core` down.
    pub fn origins(&self) -> Option<&Origins> {
        match self {
            Self::Ast(_) | Self::Mir(_) => None,
            Self::Core(program) => Some(&program.origins),
            Self::Cfg(program) => Some(&program.origins),
            Self::Oneloop(program) => Some(&program.origins),
            Self::Netlist(program) => Some(&program.origins),
            Self::Aig(program) => Some(&program.origins),
        }
    }
}

impl Staged for mir::Program {
    fn transform(transform: Transform) -> Option<fn(&mut Self, &Settings)> {
        if let Transform::Mir { run, .. } = transform { Some(run) } else { None }
    }

    fn erase(program: Arc<Self>) -> AnyProgram {
        AnyProgram::Mir(program)
    }

    fn recover(program: &AnyProgram) -> Option<&Arc<Self>> {
        if let AnyProgram::Mir(program) = program { Some(program) } else { None }
    }

    fn origins(&self) -> Option<&Arc<Origins>> {
        None
    }

    fn obstacle(&self, transform: Transform) -> Option<&'static str> {
        let Transform::Mir { after, .. } = transform else { return None };
        self.find(after).map(mir::Construct::name)
    }
}

macro_rules! staged {
    ($($module:ident: $variant:ident),*) => {$(
        impl Staged for $module::Program {
            fn transform(transform: Transform) -> Option<fn(&mut Self, &Settings)> {
                if let Transform::$variant(function) = transform { Some(function) } else { None }
            }

            fn erase(program: Arc<Self>) -> AnyProgram {
                AnyProgram::$variant(program)
            }

            fn recover(program: &AnyProgram) -> Option<&Arc<Self>> {
                if let AnyProgram::$variant(program) = program { Some(program) } else { None }
            }

            fn origins(&self) -> Option<&Arc<Origins>> {
                Some(&self.origins)
            }
        }
    )*};
}

staged!(core: Core, cfg: Cfg, oneloop: Oneloop, netlist: Netlist, aig: Aig);
