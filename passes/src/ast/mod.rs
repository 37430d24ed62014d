//! From `ast` to `mir`, where each language's rules are settled for good.
//!
//! Each function is translated once and on its own. An expression becomes a `mir` expression, after
//! statements for its effects; scopes become allocations and releases, and records become copies.

mod arithmetic;
mod assertions;
mod assigns;
pub(crate) mod assumptions;
mod call;
mod callers;
mod carriers;
mod contract;
mod effects;
mod entries;
mod entry;
mod expression;
mod external;
mod float;
mod function;
mod havoc;
mod heap;
mod order;
mod outline;
mod place;
mod rules;
mod shadow;
mod startup;
mod statement;
mod stores;
mod survey;
mod types;
mod undefined;
mod variable;
mod writer;

pub use assertions::{PROBE, with_probes};
pub use assumptions::NO_ENDLESS_LEAK;
pub use entries::entries;

use crate::settings::Settings;
use indexmap::{IndexMap, IndexSet};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;
use ir_specs::{ast, mir};
use rustc_hash::{FxHashMap, FxHashSet};

/// Translates what the entries can reach. With several, a run starts in an arbitrary one.
pub fn lower(program: &ast::Program, settings: &Settings) -> Result<mir::Program, Diagnostic> {
    let mut entries = entries(program, settings)?;
    for entry in &mut entries {
        *entry = *program.launchers.get(entry).unwrap_or(entry);
    }
    let survey = survey::Survey::new(program, &entries);
    let mut translator = Translator {
        ast: program,
        survey: &survey,
        rules: rules::Rules::of(program.language),
        out: writer::Writer::new(program, settings, program[entries[0]].span),
        known: Known::default(),
        frame: function::Frame::new(program, None),
        summaries: effects::Summaries::default(),
        unset: shadow::Unset::default(),
        settings,
        error: None,
    };
    translator.prepare_frames();
    translator.start(&entries);
    translator.translate_functions();
    translator.choose_max_size();
    translator.inherit_reliances();
    translator.note_unchecked();
    translator.note_indirect_puns();
    if !translator.rules.is_type_safe {
        translator.unset.results_are_required = translator.rules.requires_results;
        shadow::add_checks(&mut translator.out.mir, &translator.unset, &program.lifted);
    }
    translator.drop_unused_results();
    translator.error.map_or(Ok(translator.out.mir), Err)
}

struct Translator<'a> {
    ast: &'a ast::Program,
    survey: &'a survey::Survey,
    rules: rules::Rules,
    out: writer::Writer,
    known: Known,
    /// Of the function that is being translated.
    frame: function::Frame,
    summaries: effects::Summaries,
    unset: shadow::Unset,
    settings: &'a Settings,
    /// The first error. Translation goes on after it with placeholder values.
    error: Option<Diagnostic>,
}

/// What the parts of the `ast` that have been met so far have become.
#[derive(Default)]
struct Known {
    functions: IndexMap<ast::FunctionId, function::Signature>,
    variables: FxHashMap<ast::VariableId, variable::Home>,
    layouts: FxHashMap<ast::TypeId, mir::LayoutId>,
    /// The sites of functions whose address is taken.
    code: FxHashMap<ast::FunctionId, mir::SiteId>,
    /// All objects of a Java class have one site.
    classes: FxHashMap<ast::TypeId, mir::SiteId>,
    /// The site of each allocation whose result has not been given a name.
    nameless: FxHashMap<ast::ExprId, mir::SiteId>,
    /// `MAXSIZE`, where a run chooses it.
    max_size: Option<mir::Register>,
    /// Whether two pointers, of which neither is plainly null, are tested for equality.
    compares_pointers: bool,
    /// What the pointers lead to that are cast to `void *` or `char *`.
    erased: IndexSet<ast::TypeId>,
    /// Likewise for those that are cast from one, each with its first cast.
    restored: IndexMap<ast::TypeId, Span>,
    /// The globals that some code can change.
    changeable: Option<FxHashSet<ast::VariableId>>,
    /// The first object that fills the stack within the depth that is taken to be harmless.
    large_local: Option<Span>,
    /// The frame conditions that are checked.
    frames: Vec<assigns::Watch>,
    /// The first `alloca`, whose blocks pile up in a loop.
    stack_block: Option<Span>,
}
