//! SVG, which Graphviz lays out from DOT.

use ir_specs::diagnostic::Diagnostic;
use std::io::{self, Seek, Write};
use std::process::{Command, Output};

/// Runs `dot`.
pub fn svg(dot: &str) -> Result<String, Diagnostic> {
    let error = |message: String| Diagnostic::error(None, message);
    // A file, unlike a pipe, cannot fill up while nobody reads the answer.
    let input = tempfile::tempfile().and_then(|mut file| {
        file.write_all(dot.as_bytes())?;
        file.rewind().map(|()| file)
    });
    let mut command = Command::new("dot");
    command.arg("-Tsvg");
    command.stdin(input.map_err(|cause| error(format!("cannot write a temporary file: {cause}")))?);
    match front::child::output(&mut command) {
        Ok(Output { status, stdout, .. }) if status.success() && !stdout.is_empty() => {
            Ok(String::from_utf8_lossy(&stdout).into_owned())
        }
        Ok(Output { status, stderr, .. }) => Err(error(format!(
            "Graphviz's `dot` drew nothing ({status}): {}",
            String::from_utf8_lossy(&stderr).lines().next().unwrap_or("it gave no reason")
        ))),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
            Err(error("SVG needs Graphviz, and its `dot` is not on the `PATH`".to_owned())
                .with_help("install it (Debian's `graphviz`), or use `--format=dot`"))
        }
        Err(cause) => Err(error(format!("cannot run Graphviz's `dot`: {cause}"))),
    }
}
