//! The one list of passes, which drives running, skipping, dumping, timing and help.

use crate::settings::{Settings, StepSize};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::Origins;
use ir_specs::stage::{Ir, Size, Stage};
use ir_specs::{aig, ast, cfg, core, netlist, oneloop};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Every pass, in the order in which they run.
pub const PASSES: &[Pass] = &[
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
    mut program: P,
    settings: &Settings,
    records: &mut Vec<Record>,
) -> Result<P, Diagnostic> {
    for pass in PASSES.iter().filter(|pass| pass.runs(settings)) {
        if let Some(transform) = P::transform(pass.transform) {
            let start = Instant::now();
            transform(&mut program, settings);
            records.push(record(pass.name, start.elapsed(), &program, settings)?);
        }
    }
    Ok(program)
}

fn record<P: Staged>(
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
            Transform::Core(_) => Stage::Core,
            Transform::Cfg(_) => Stage::Cfg,
            Transform::Oneloop(_) => Stage::Oneloop,
            Transform::Netlist(_) => Stage::Netlist,
            Transform::Aig(_) => Stage::Aig,
        }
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
            Self::Core(_) => Stage::Core,
            Self::Cfg(_) => Stage::Cfg,
            Self::Oneloop(_) => Stage::Oneloop,
            Self::Netlist(_) => Stage::Netlist,
            Self::Aig(_) => Stage::Aig,
        }
    }

    /// The maps beside every stage but `ast`.
    pub fn origins(&self) -> Option<&Origins> {
        match self {
            Self::Ast(_) => None,
            Self::Core(program) => Some(&program.origins),
            Self::Cfg(program) => Some(&program.origins),
            Self::Oneloop(program) => Some(&program.origins),
            Self::Netlist(program) => Some(&program.origins),
            Self::Aig(program) => Some(&program.origins),
        }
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
        }
    )*};
}

staged!(core: Core, cfg: Cfg, oneloop: Oneloop, netlist: Netlist, aig: Aig);
