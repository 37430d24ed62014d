//! From source files to `ast`.

use crate::database::Project;
use ir_specs::ast;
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
pub(crate) fn check(_db: &dyn salsa::Database, _project: Project) -> Checked {
    Checked::default()
}
