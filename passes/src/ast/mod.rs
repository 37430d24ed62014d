//! From `ast` to `core`.

use crate::settings::Settings;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::{ast, core};

/// The functions that verification starts in, each on its own.
pub fn entries(
    _program: &ast::Program,
    _settings: &Settings,
) -> Result<Vec<ast::FunctionId>, Diagnostic> {
    Err(Diagnostic::fault("not written yet"))
}

/// Lowers what the entries can reach. With several, a run starts in an arbitrary one.
pub fn lower(
    _program: &ast::Program,
    _settings: &Settings,
    _warnings: &mut Vec<Diagnostic>,
) -> Result<core::Program, Diagnostic> {
    Err(Diagnostic::fault("not written yet"))
}
