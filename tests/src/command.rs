//! Running programs, and the files that they work on.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A program that has ended.
#[derive(Debug)]
pub struct Finished {
    /// `None` if a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// Runs `command` to its end. A program that is not installed fails the test.
pub fn run(command: &mut Command) -> Finished {
    let output = command.stdin(Stdio::null()).output().unwrap_or_else(|error| {
        panic!("the tests need {}: {error}", command.get_program().display())
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Finished {
        code: output.status.code(),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

/// ABC, found as psqc finds it.
pub fn abc() -> Command {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let installed = ["abc", "berkeley-abc", "yosys-abc"]
        .into_iter()
        .find(|name| std::env::split_paths(&path).any(|directory| directory.join(name).is_file()));
    let program = std::env::var_os("PSQC_ABC").or(installed.map(Into::into));
    Command::new(program.expect("the tests need ABC: install berkeley-abc"))
}

impl Finished {
    /// The one JSON object on standard output.
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }

    /// Standard output, of a program that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.code, Some(0), "{}{}", self.stdout, self.stderr);
        self.stdout
    }
}

/// A directory that is removed at the end of the test.
pub struct Scratch(tempfile::TempDir);

impl Default for Scratch {
    fn default() -> Self {
        Self(tempfile::tempdir().expect("a temporary directory"))
    }
}

impl Scratch {
    pub fn directory(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: impl AsRef<OsStr>, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.directory().join(name.as_ref());
        std::fs::write(&path, contents).expect("the scratch directory is writable");
        path
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.directory().join(name)).expect("the file was written")
    }
}
