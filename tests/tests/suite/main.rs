//! The end-to-end tests, as one binary so that they link once.

mod abstractions;
mod assumptions;
mod benchmarks;
mod c_input;
mod c_library;
mod cases;
mod certificates;
mod children;
mod circuits;
mod command_line;
mod coverage;
mod dumps;
mod ecosystem;
mod engines;
mod files;
mod floats;
mod fuzzing;
mod incremental;
mod java;
mod library;
mod lowering;
mod manual;
mod mir;
mod passes;
mod projects;
mod random_c;
mod random_cpp;
mod random_psq;
mod recovery;
mod released;
mod replay;
mod shell;
mod strict;
mod svcomp;
mod views;

use psqc_tests::command::Scratch;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A program that fails its postcondition, on line 6.
const SEARCH: &str = include_str!("../../fixtures/search.psq");
const SMALL: [&str; 2] = ["--width=4", "--array-size=2"];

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

/// The Python to which the test script has added the clients that psqc is tested with.
fn python() -> Command {
    let python = in_workspace("target/python/bin/python");
    assert!(python.exists(), "the tests need Python's packages: run tools/scripts/test once");
    Command::new(python)
}

/// A directory with [`SEARCH`] in `search.psq`, and the command for that file at small bounds.
fn search_in() -> (Scratch, Command) {
    let (scratch, mut command) = (Scratch::default(), psqc());
    scratch.write("search.psq", SEARCH);
    command.current_dir(scratch.directory()).args(SMALL).arg("search.psq");
    (scratch, command)
}
