//! From `ast` to `core`, for every language.
//!
//! [`analysis`] first finds what can run and where pointers can point. One walk over the program
//! then writes `core`: an expression becomes a [`value::Value`] of terms, after statements for its
//! checks and effects. The modules here each add their part of that walk to [`Lowering`].

mod analysis;
mod arithmetic;
mod call;
mod contract;
mod emit;
mod entry;
mod expression;
mod liveness;
mod memory;
mod number;
mod recursion;
mod statement;
mod subroutine;
pub mod summary;
mod tidy;
mod value;

pub use entry::entries;

use crate::settings::Settings;
use analysis::Analysis;
use analysis::layout::Layouts;
use analysis::targets::ObjectId;
use cranelift_entity::{PrimaryMap, SecondaryMap};
use indexmap::IndexMap;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::{Bounds, CheckId, Event, Origins};
use ir_specs::source::Span;
use ir_specs::term::{Terms, Var};
use ir_specs::{ast, core};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;
use summary::Summaries;

/// The name of the variable that counts a recursion's frames. A jump follows each change of it.
pub const RECURSION_DEPTH: &str = "depth";

/// Lowers what the entries can reach. With several, a run starts in an arbitrary one.
pub fn lower(
    program: &ast::Program,
    settings: &Settings,
    warnings: &mut Vec<Diagnostic>,
) -> Result<core::Program, Diagnostic> {
    lower_with(program, settings, warnings, None).map(|(lowered, _)| lowered)
}

/// Lowers recursion to [relations](summary) and not to stacks, if that can be done.
pub fn lower_with_summaries(
    program: &ast::Program,
    settings: &Settings,
) -> Option<(core::Program, Summaries)> {
    let summaries = Some(Summaries::default());
    let (lowered, summaries) = lower_with(program, settings, &mut Vec::new(), summaries).ok()?;
    Some((lowered, summaries.filter(|summaries| !summaries.is_inapplicable)?))
}

fn lower_with(
    program: &ast::Program,
    settings: &Settings,
    warnings: &mut Vec<Diagnostic>,
    summaries: Option<Summaries>,
) -> Result<(core::Program, Option<Summaries>), Diagnostic> {
    let mut entries = entries(program, settings)?;
    for entry in &mut entries {
        *entry = *program.launchers.get(entry).unwrap_or(entry);
    }
    let analysis = analysis::analyse(program, settings, &entries);
    let mut lowering = Lowering::new(&analysis, program[entries[0]].span);
    lowering.summaries = summaries;
    lowering.start(&entries);
    // What a subroutine writes is not seen in its callers.
    let summaries = lowering.summaries.take().filter(|_| lowering.subroutines.is_empty());
    lowering.finish_subroutines();
    let Lowering { mut body, labels, mut terms, origins, error, warnings: found, .. } = lowering;
    warnings.extend(found.into_values());
    if let Some(error) = error {
        return Err(error);
    }
    tidy::tidy(&mut body);
    terms.compact(core::terms_mut(&mut body));
    Ok((core::Program { body, labels, terms, origins: Arc::new(origins) }, summaries))
}

struct Lowering<'a> {
    program: &'a ast::Program,
    settings: &'a Settings,
    layouts: Layouts<'a>,
    analysis: &'a Analysis<'a>,

    terms: Terms,
    labels: PrimaryMap<core::Label, String>,
    origins: Origins,
    checks: FxHashMap<(Span, Event, String), CheckId>,
    /// The innermost block that is being written, and the span that its next statement gets.
    body: Vec<core::Statement>,
    span: Span,
    history: emit::History,
    /// The first error. Lowering goes on after it with placeholder values.
    error: Option<Diagnostic>,
    warnings: IndexMap<ast::FunctionId, Diagnostic>,

    globals: IndexMap<ast::VariableId, value::Value>,
    objects: SecondaryMap<ObjectId, Option<Rc<memory::Object<'a>>>>,
    tag_bits: u32,

    /// The activations that are being inlined, innermost last.
    frames: Vec<call::Frame<'a>>,
    recursion: Option<recursion::Recursion>,
    /// Present if recursion is lowered to relations.
    summaries: Option<Summaries>,
    /// The variables that a recursive call here may have to save.
    locals: Vec<Var>,
    subroutines: IndexMap<ast::FunctionId, subroutine::Subroutine>,
    currents: Vec<expression::Current>,
    is_looking_back: bool,
}

impl<'a> Lowering<'a> {
    fn new(analysis: &'a Analysis<'a>, span: Span) -> Self {
        let Layouts { program, settings } = analysis.layouts;
        let bounds =
            Bounds { width: settings.width, array_size: settings.array_size, ..Bounds::default() };
        let last_tag =
            analysis.plans.values().map(|plan| plan.first_tag + plan.instances - 1).max();
        Self {
            program,
            settings,
            layouts: analysis.layouts,
            analysis,
            terms: Terms::default(),
            labels: PrimaryMap::new(),
            origins: Origins { bounds, sources: program.sources.clone(), ..Origins::default() },
            checks: FxHashMap::default(),
            body: Vec::new(),
            span,
            history: emit::History::default(),
            error: None,
            warnings: IndexMap::new(),
            globals: IndexMap::new(),
            objects: SecondaryMap::new(),
            tag_bits: number::unsigned_bits(last_tag.unwrap_or(0)),
            frames: Vec::new(),
            recursion: None,
            summaries: None,
            locals: Vec::new(),
            subroutines: IndexMap::new(),
            currents: Vec::new(),
            is_looking_back: false,
        }
    }
}
