//! The end-to-end tests, as one binary so that they link once.

mod cases;
mod random_psq;

use std::path::{Path, PathBuf};
use std::process::Command;

/// The freshly built command.
fn psqc() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_psqc-under-test"));
    command.env_remove("RUST_BACKTRACE");
    command
}

/// A path from the root of the workspace.
fn in_workspace(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the workspace").join(path)
}
