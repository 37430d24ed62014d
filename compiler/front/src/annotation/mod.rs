//! ACSL and JML: contracts in comments, lowered to the same `ast` as `@pre` and `@post`.
//!
//! An annotation is parsed apart from the program, and belongs to the token that follows it. What is
//! not understood becomes `Unsupported`, so that no run which comes to it gets a verdict.

mod build;
mod clauses;
mod finish;
mod frame;
mod function;
mod launcher;
mod layout;
mod lexer;
mod logic;
mod memory;
mod modular;
mod parser;
mod quantifier;
mod reach;
mod statement;
mod term;

pub(crate) use finish::finish;
pub(crate) use function::{Contract, function};
pub(crate) use launcher::add_launcher;
pub(crate) use lexer::{Macros, find, is_annotation};
pub(crate) use modular::add_summaries;
pub(crate) use parser::TypeName;
pub(crate) use statement::{annotate_loop, annotated, at_end};

use super::common::{Builder, Checker};
use clauses::{Clause, ClauseKind, Definition, Item};
use ir_specs::ast::{ExprId, FunctionId, TypeId, VariableId};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::{FileId, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::rc::Rc;

/// Which annotations count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reading {
    #[default]
    All,
    WithoutLoops,
    None,
}

/// What annotations need to know of their language. `None` is something that it lacks.
pub(crate) trait Host: Checker {
    /// A variable or a constant; with `is_global`, not a local.
    fn named(&mut self, name: &str, is_global: bool, span: Span) -> Option<ExprId>;

    /// A type without its pointers.
    fn type_named(&mut self, name: &TypeName) -> Option<TypeId>;

    /// The variables outside the function that it can assign, by name.
    fn shared_variables(&mut self) -> Vec<String>;

    /// `text` as an expression of the language, in which `variables` are known too.
    fn snippet(&mut self, _text: &str, _variables: &[VariableId], _span: Span) -> Option<ExprId> {
        None
    }
}

/// The annotations of a program, and what has been made of them.
#[derive(Default)]
pub(crate) struct Annotations {
    /// By where the token that follows them starts.
    clauses: BTreeMap<(FileId, u32), Vec<Rc<Clause>>>,
    used: FxHashSet<Span>,
    comments: FxHashSet<Span>,
    /// Every token of the comments.
    words: FxHashSet<String>,
    definitions: FxHashMap<String, Vec<Rc<Definition>>>,
    is_jml: bool,
    pub(crate) is_modular: bool,
    current: function::Current,
    finished: FxHashMap<FunctionId, function::Finished>,
    /// The claims that a range of memory is unchanged, with the function that makes them.
    kept_memory: Vec<(FunctionId, ExprId)>,
    /// The spans of the loops that have a variant.
    ranked_loops: FxHashSet<Span>,
}

/// What is not understood, and where.
#[derive(Clone, Debug)]
struct Gap(Span, String);

type Understood<T> = Result<T, Gap>;

/// Takes in the `comments`, each of which [`is_annotation`].
pub(crate) fn read(builder: &mut Builder, comments: &[Span], macros: &Macros, reading: Reading) {
    let is_jml = builder.program.language == ir_specs::ast::Language::Java;
    let (store, sources) = (&mut builder.annotations, &builder.program.sources);
    store.is_jml = is_jml;
    let comments = comments
        .iter()
        .filter(|&&comment| reading != Reading::None && store.comments.insert(comment));
    // A clause may go on over several line comments, so those before one token are one text.
    let mut runs: BTreeMap<(FileId, u32), Vec<Span>> = BTreeMap::new();
    for &comment in comments {
        runs.entry(lexer::next_token(sources, comment)).or_default().push(comment);
    }
    let mut first_lemma = None;
    for (place, run) in runs {
        let tokens = run.iter().flat_map(|&comment| lexer::tokens(sources, comment, macros));
        let tokens: Vec<lexer::Token> = tokens.collect();
        store.words.extend(tokens.iter().map(|token| token.text.clone()));
        for item in clauses::parse(tokens, run[run.len() - 1], is_jml) {
            match item {
                Item::Clause(clause) if clause.is_of_loop() && reading == Reading::WithoutLoops => {
                }
                Item::Clause(clause) => {
                    store.clauses.entry(place).or_default().push(Rc::new(clause))
                }
                Item::Definition(definition) => store
                    .definitions
                    .entry(definition.name.clone())
                    .or_default()
                    .push(Rc::new(definition)),
                Item::Lemma(span) => _ = first_lemma.get_or_insert(span),
            }
        }
    }
    builder.diagnostics.extend(first_lemma.map(|span| {
        Diagnostic::warning(span, "lemmas and axioms, such as this, are neither checked nor used")
    }));
}

impl Annotations {
    pub(crate) fn is_empty(&self) -> bool {
        self.clauses.is_empty()
    }

    /// Takes the clauses that `wanted` picks among those before the tokens that start within `span`.
    fn take(&mut self, span: Span, wanted: impl Fn(&Clause) -> bool) -> Vec<Rc<Clause>> {
        let Span(file, start, end) = span;
        let found =
            self.clauses.range((file, start)..=(file, end)).flat_map(|(_, clauses)| clauses);
        let found: Vec<Rc<Clause>> = found.filter(|clause| wanted(clause)).cloned().collect();
        self.used.extend(found.iter().map(|clause| clause.span));
        found
    }
}

/// The point at which `span` starts.
fn start_of(span: Span) -> Span {
    Span(span.0, span.1, span.1)
}

fn gap<T>(span: Span, what: impl Into<String>) -> Understood<T> {
    Err(Gap(span, what.into()))
}
