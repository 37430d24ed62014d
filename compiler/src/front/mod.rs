//! From source files to `ast`.

mod annotation;
mod c;
mod common;
mod java;
mod psq;

pub use annotation::Reading;
pub use c::Positions;
pub(crate) use c::preprocess;
pub(crate) use java::add_neighbours;

use crate::database::Project;
use ir_specs::ast::{self, Language};
use ir_specs::diagnostic::Diagnostic;
use std::path::PathBuf;
use std::sync::Arc;

/// What changes the meaning of source text, and so the `ast`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub data_model: DataModel,
    /// Bits in an `int` of C, C++ or Java. Leave it out for PSQ, where it is a mere bound.
    pub int_width: Option<u32>,
    pub include_directories: Vec<PathBuf>,
    /// `NAME` or `NAME=VALUE`.
    pub definitions: Vec<String>,
    /// A label of C that no run may reach.
    pub error_label: Option<String>,
    /// Whether a failed `assert` of C merely ends the run, as under SV-COMP's `unreach-call`. Then
    /// only `reach_error`, `__VERIFIER_error` and the error label fail a check.
    pub only_error_calls: bool,
    /// Which of ACSL's and JML's annotations count.
    pub annotations: Reading,
    /// Whether a contract stands for its function at a call.
    pub is_modular: bool,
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
}

/// Parses the project's files, resolves their names and checks their types.
#[salsa::tracked]
pub(crate) fn check(db: &dyn salsa::Database, project: Project) -> Checked {
    let languages: Vec<Language> =
        project.files(db).iter().map(|file| *file.language(db)).collect();
    match languages[..] {
        [Language::Psq, ..] if languages.iter().all(|&language| language == Language::Psq) => {
            psq::check(db, project)
        }
        [_, ..] if languages.iter().all(|one| matches!(one, Language::C | Language::Cpp)) => {
            c::check(db, project)
        }
        [Language::Java, ..] if languages.iter().all(|&language| language == Language::Java) => {
            java::check(db, project)
        }
        _ => {
            let error = Diagnostic::error(None, "the files of one program must be in one language");
            Checked { program: None, diagnostics: vec![error] }
        }
    }
}
