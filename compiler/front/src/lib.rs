//! From source files to `ast`: the shared syntax, and a grammar and a type checker for each language.
//!
//! The crate knows nothing of the stages below `ast`.

pub mod child;

mod annotation;
mod c;
mod common;
mod java;
mod psq;
mod syntax;
mod text;

pub use annotation::Reading;
pub use c::{COVER, Flag, Library, Positions, Standard, preprocess};
pub use java::add_neighbours;
pub use text::{language_of, read_text};

use ir_specs::assumption::Assumption;
use ir_specs::ast::{self, Language};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Sources;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

/// The text that one parser run sees.
#[salsa::input]
pub struct File {
    pub name: String,
    pub language: Language,
    /// For C and C++, after preprocessing.
    pub text: Arc<str>,
    /// For C and C++, where the parts of `text` come from.
    #[default]
    pub positions: Arc<Positions>,
}

/// All that the `ast` of one program depends on.
#[salsa::input]
pub struct SourceSet {
    pub files: Vec<File>,
    /// The files as the user wrote them, which spans point into. The first are those of `files`,
    /// in their order; included files follow.
    pub sources: Sources,
    pub options: Options,
}

/// What changes the meaning of source text, and so the `ast`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub data_model: DataModel,
    /// Bits in an `int` of C, C++ or Java. Leave it out for PSQ, where it is a mere bound.
    pub int_width: Option<u32>,
    pub is_char_unsigned: bool,
    /// Where headers and Java classes are looked for.
    pub include_directories: Vec<PathBuf>,
    /// For every file of C and C++.
    pub flags: Vec<Flag>,
    /// By the name of a file, the flags that it has before those.
    pub own_flags: BTreeMap<String, Vec<Flag>>,
    /// The names of the files whose definitions take the place of any others.
    pub stubs: Vec<String>,
    /// How many of the files, at the end, are there only because the others name their classes.
    pub neighbours: usize,
    /// The functions whose definitions are forgotten, outside `stubs`.
    pub removed_bodies: Vec<String>,
    /// A label of C that no run may reach.
    pub error_label: Option<String>,
    /// Whether a failed `assert` of C merely ends the run, as under SV-COMP's `unreach-call`. Then
    /// only `reach_error`, `__VERIFIER_error` and the error label fail a check.
    pub only_error_calls: bool,
    /// Whether no access is checked, so that nothing depends on what an output function reads.
    pub is_memory_unchecked: bool,
    /// Which of ACSL's and JML's annotations count.
    pub annotations: Reading,
    /// Whether a contract stands for its function at a call.
    pub is_modular: bool,
    /// The function that the user names as the entry. An error that it cannot come to is a warning.
    pub entry: Option<String>,
    /// Whether the program is to be stored, so that any function may yet become its entry.
    pub keeps_every_entry: bool,
    /// Whether, of all that nothing catches in Java, only a `RuntimeException` fails a check. Then
    /// a failed `assert` throws like any other statement, unless `checks_assertions`.
    pub only_runtime_exceptions: bool,
    pub checks_assertions: bool,
    pub lifted: BTreeSet<Assumption>,
}

impl Options {
    /// All that the file `name` is read with. Its own directories are searched last.
    pub fn flags_of(&self, name: &str) -> Vec<Flag> {
        let directories =
            self.include_directories.iter().map(|path| Flag::Path("-I", path.clone()));
        let own = self.own_flags.get(name).into_iter().flatten();
        let sign = self.is_char_unsigned.then_some(Flag::UnsignedChar);
        directories.chain(own.chain(&self.flags).cloned()).chain(sign).collect()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DataModel {
    Ilp32,
    #[default]
    Lp64,
}

/// The result of a front end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Checked {
    /// `None` if any diagnostic is fatal.
    pub program: Option<Arc<ast::Program>>,
    pub diagnostics: Vec<Diagnostic>,
    /// Whether a function of C has an error, or calls one that nothing declares and psqc does not know.
    pub lacks_names: bool,
}

/// Parses the files, resolves their names and checks their types.
#[salsa::tracked]
pub fn check(db: &dyn salsa::Database, source_set: SourceSet) -> Checked {
    let languages: Vec<Language> =
        source_set.files(db).iter().map(|file| *file.language(db)).collect();
    match languages[..] {
        [Language::Psq, ..] if languages.iter().all(|&language| language == Language::Psq) => {
            psq::check(db, source_set)
        }
        [_, ..] if languages.iter().all(|one| matches!(one, Language::C | Language::Cpp)) => {
            c::check(db, source_set)
        }
        [Language::Java, ..] if languages.iter().all(|&language| language == Language::Java) => {
            java::check(db, source_set)
        }
        _ => {
            let error = Diagnostic::error(None, "the files of one program must be in one language");
            Checked { diagnostics: vec![error], ..Checked::default() }
        }
    }
}
