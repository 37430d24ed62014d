//! ACSL and JML: contracts in comments, lowered to the same `ast` as `@pre` and `@post`.
//!
//! An annotation is parsed apart from the program, and belongs to the token that follows it. What is
//! not understood becomes `Unsupported`, so that no run which comes to it gets a verdict.

mod accumulate;
mod build;
mod clauses;
mod comment;
mod contract;
mod definition;
mod effects;
mod entries;
mod equations;
mod exits;
mod finish;
mod floating;
mod frame;
mod function;
mod ghost;
mod java;
mod jml;
mod launcher;
mod lemma;
mod lexer;
mod literal;
mod logic;
mod macros;
mod memory;
mod model;
mod modular;
mod operator;
mod parser;
mod quantifier;
mod reach;
mod real;
mod recursion;
mod set;
mod statement;
mod summary;
mod term;
mod termination;
mod tree;
mod watch;
mod writes;

pub(crate) use clauses::Modifier;
pub(crate) use comment::{Annotation, Comments, Run, candidates, content, is_notable};
pub(crate) use contract::Contract;
pub(crate) use entries::choose_entries;
pub(crate) use exits::note_exit_status;
pub(crate) use finish::finish;
pub(crate) use function::function;
pub(crate) use ghost::check_ghost_code;
pub(crate) use jml::{Method, Specification};
pub(crate) use launcher::{add_launcher, new_launcher};
pub(crate) use lemma::add_lemmas;
pub(crate) use lexer::{Token, tokens};
pub(crate) use macros::Macros;
pub(crate) use model::read_jml;
pub(crate) use modular::add_summaries;
pub(crate) use reach::globals_of;
pub(crate) use statement::{annotate_loop, annotated, at_end};
pub(crate) use tree::TypeName;

use super::common::{Builder, Checker};
use clauses::{Clause, ClauseKind, Item};
use definition::{Definition, Statement};
use indexmap::IndexMap;
use ir_specs::ast::{Child, ExprId, FunctionId, Language, SnapshotId, TypeId, VariableId};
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
    /// A variable or a constant.
    fn named(&mut self, name: &str, sight: Sight, span: Span) -> Option<ExprId>;

    /// A type without its pointers.
    fn type_named(&mut self, name: &TypeName) -> Option<TypeId>;

    /// The variables outside the function that it can assign, by name.
    fn shared_variables(&mut self) -> Vec<String>;

    /// `text` as an expression of the language, in which `variables` are known too.
    fn snippet(
        &mut self,
        _text: &str,
        _variables: &[VariableId],
        _: Sight,
        _: Span,
    ) -> Option<ExprId> {
        None
    }

    /// Whether the function is ending by an exception of `class`, and that exception.
    fn thrown(&mut self, _class: &TypeName, _: Sight, _: Span) -> Option<[ExprId; 2]> {
        None
    }
}

/// Where names are looked up.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sight {
    /// Whether the program's locals are left out.
    pub(crate) is_global: bool,
    /// The number of the class that an inherited clause stands in.
    pub(crate) class: Option<u32>,
    /// The parameter that is `this` to the invariants of its class.
    pub(crate) this: Option<VariableId>,
}

/// The annotations of a program, and what has been made of them.
#[derive(Default)]
pub(crate) struct Annotations {
    /// By where the token that follows them starts.
    clauses: BTreeMap<(FileId, u32), Vec<Clause>>,
    used: FxHashSet<Span>,
    /// Those of all units, which may share headers.
    comments: Comments,
    /// Every token of the comments.
    words: FxHashSet<String>,
    definitions: FxHashMap<String, Vec<Rc<Definition>>>,
    /// Those of each unit.
    lemmas: Vec<Vec<Statement>>,
    /// The lemmas and axioms that play no part in the verdict.
    unchecked: Vec<Statement>,
    is_jml: bool,
    pub(crate) is_modular: bool,
    current: function::Current,
    /// The functions that have a contract and a body.
    specified: IndexMap<FunctionId, function::Specified>,
    /// Those with annotations among their statements, and those that have a precondition.
    pub(crate) annotated: FxHashSet<FunctionId>,
    pub(crate) guarded: FxHashSet<FunctionId>,
    /// The recursive definitions that have become functions, by where they are defined.
    compiled: FxHashMap<Span, FunctionId>,
    /// How many variables the program had when each snapshot was made.
    births: FxHashMap<SnapshotId, usize>,
    /// The globals that annotations have made up. They start as zero.
    globals: Vec<VariableId>,
    exit_status: Option<[VariableId; 2]>,
    marks: Marks,
    pub(crate) writes: writes::Writes,
}

/// Parts of the `ast` that annotations have made, and that later steps must tell from the rest.
#[derive(Default)]
struct Marks {
    /// The claims that a range of memory is unchanged, with the function that makes them.
    kept_memory: Vec<(FunctionId, ExprId)>,
    frames: FxHashSet<ExprId>,
    /// The code of each loop of C that has a frame.
    loop_frames: Vec<(Vec<Child>, frame::Unnamed)>,
    separations: FxHashSet<ExprId>,
    /// The accesses to memory, and the conversions of their indexes to 64 bits.
    accesses: FxHashSet<ExprId>,
    /// The accesses that are assumed to be valid while the flag is set, each with its function.
    lenient: Option<(VariableId, IndexMap<ExprId, FunctionId>)>,
    /// The postconditions that a method owes even if it ends by an exception.
    unconditional: FxHashSet<ExprId>,
    /// The spans of the loops that have a variant.
    ranked_loops: FxHashSet<Span>,
}

/// What is not understood, and where.
#[derive(Clone, Debug)]
struct Gap {
    span: Span,
    what: String,
    /// Whether the annotation is wrong, and not merely beyond psqc.
    is_syntax_error: bool,
}

type Understood<T> = Result<T, Gap>;

/// Takes in the annotations of one more unit.
pub(crate) fn read(builder: &mut Builder, comments: &Comments, reading: Reading) {
    let (store, is_jml) = (&mut builder.annotations, builder.program.language == Language::Java);
    store.is_jml = is_jml;
    builder.diagnostics.extend(comments.diagnostics.iter().cloned());
    let known: FxHashSet<Span> = store.comments.spans.iter().copied().collect();
    store.comments.spans.extend(comments.spans.iter().filter(|span| !known.contains(span)));
    store.comments.ghost_code.extend(&comments.ghost_code);
    store.comments.ghost_pointers.extend(&comments.ghost_pointers);
    let (mut definitions, mut axioms, mut lemmas) = (Vec::new(), Vec::new(), Vec::new());
    for annotation in &comments.annotations {
        if store.comments.annotations.contains(annotation) {
            continue;
        }
        store.comments.annotations.push(annotation.clone());
        store.words.extend(annotation.tokens.iter().map(|token| token.text.clone()));
        for item in clauses::parse(annotation.tokens.clone(), is_jml) {
            match item {
                Item::Clause(clause) => match &clause.kind {
                    _ if clause.is_of_loop() && reading == Reading::WithoutLoops => {}
                    ClauseKind::Unknown(gap) if gap.is_syntax_error => {
                        builder.diagnostics.push(gap.error())
                    }
                    _ => store.clauses.entry(annotation.place).or_default().push(clause),
                },
                Item::Remark(remark) => builder.diagnostics.push(remark),
                Item::Definition(definition) => definitions.push(definition),
                Item::Axiom(axiom) => axioms.push(axiom),
                Item::Lemma(lemma) => lemmas.push(lemma),
            }
        }
    }
    let bodies = definitions.iter().map(|definition| &definition.body);
    let gaps = bodies.chain(axioms.iter().chain(&lemmas).map(|statement| &statement.claim));
    let gaps = gaps.filter_map(|body| body.as_ref().err()).filter(|gap| gap.is_syntax_error);
    builder.diagnostics.extend(gaps.map(Gap::error));
    store.unchecked.extend(equations::solve(&mut definitions, axioms));
    lemmas.retain(|lemma| store.lemmas.iter().flatten().all(|other| other.span != lemma.span));
    store.lemmas.push(lemmas);
    for definition in definitions {
        let namesakes = store.definitions.entry(definition.name.clone()).or_default();
        if namesakes.iter().all(|other| other.span != definition.span) {
            namesakes.push(Rc::new(definition));
        }
    }
}

impl Annotations {
    pub(crate) fn is_empty(&self) -> bool {
        self.clauses.is_empty() && self.comments.ghost_code.is_empty()
    }

    /// Whether the method owes `postcondition` even if it ends by an exception.
    pub(crate) fn is_unconditional(&self, postcondition: ExprId) -> bool {
        self.marks.unconditional.contains(&postcondition)
    }

    /// Those before a label belong to the loop after it.
    fn move_loop_clauses(&mut self, label: Span, statement: Span) {
        let Some(clauses) = self.clauses.get_mut(&(label.0, label.1)) else { return };
        let moved: Vec<Clause> = clauses.extract_if(.., |clause| clause.is_of_loop()).collect();
        self.clauses.entry((statement.0, statement.1)).or_default().extend(moved);
    }

    /// Takes the clauses that `wanted` picks among those before the tokens that start within `span`.
    fn take(&mut self, span: Span, wanted: impl Fn(&Clause) -> bool) -> Vec<Clause> {
        let Span(file, start, end) = span;
        let found =
            self.clauses.range((file, start)..=(file, end)).flat_map(|(_, clauses)| clauses);
        let found: Vec<Clause> = found.filter(|clause| wanted(clause)).cloned().collect();
        self.used.extend(found.iter().map(|clause| clause.span));
        found
    }
}

impl Gap {
    fn new(span: Span, what: impl Into<String>) -> Self {
        Self { span, what: what.into(), is_syntax_error: false }
    }

    fn syntax(span: Span, what: String) -> Self {
        Self { span, what, is_syntax_error: true }
    }

    fn error(&self) -> Diagnostic {
        let opening = match self.is_syntax_error {
            true => "syntax error in an annotation:",
            false => "psqc does not model",
        };
        Diagnostic::error(self.span, format!("{opening} {}", self.what))
    }
}

/// The point at which `span` starts.
fn start_of(span: Span) -> Span {
    Span(span.0, span.1, span.1)
}

fn gap<T>(span: Span, what: impl Into<String>) -> Understood<T> {
    Err(Gap::new(span, what))
}
