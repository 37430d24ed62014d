//! Writing files and streams. A file is replaced whole or not at all, and never if it is an input.

use crate::signals;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Sources;
use std::fs::{self, OpenOptions, Permissions};
use std::io::{self, IsTerminal, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

pub(crate) struct Artifact {
    /// `None` for standard output.
    pub(crate) path: Option<PathBuf>,
    pub(crate) bytes: Vec<u8>,
}

/// Writes the artifacts, unless one would replace one of `inputs` or `sources`.
pub(crate) fn write(
    artifacts: Vec<Artifact>,
    inputs: &[PathBuf],
    sources: &Sources,
) -> Result<(), Diagnostic> {
    let sources = sources.files.values().map(|file| Path::new(&file.name));
    let read = inputs.iter().map(PathBuf::as_path).chain(sources);
    let read: Vec<_> = read.filter_map(identity).collect();
    let mut paths = artifacts.iter().filter_map(|artifact| artifact.path.as_deref());
    if let Some(path) = paths.find(|path| identity(path).is_some_and(|file| read.contains(&file))) {
        let message = format!("`{}` is an input, so psqc will not write over it", path.display());
        return Err(Diagnostic::error(None, message));
    }
    artifacts.iter().try_for_each(|Artifact { path, bytes }| {
        let Some(path) = path else { return print(bytes) };
        let written = if is_stream(path) { append(path, bytes) } else { replace(path, bytes) };
        explain(written, &format!("`{}`", path.display()))
    })
}

/// Writes to standard output.
pub(crate) fn print(bytes: &[u8]) -> Result<(), Diagnostic> {
    signals::release();
    let mut out = io::stdout().lock();
    explain(out.write_all(bytes).and_then(|()| out.flush()), "to standard output")
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub(crate) fn note(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub(crate) fn has_colour(stream: &impl IsTerminal) -> bool {
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    stream.is_terminal()
        && !is_refused
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Whether `path` is a device, a pipe or an open descriptor, which cannot be replaced.
pub(crate) fn is_stream(path: &Path) -> bool {
    let descriptors = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
    descriptors.iter().any(|prefix| path.starts_with(prefix))
        || fs::metadata(path).is_ok_and(|file| !file.is_file())
}

/// A new, empty file among the system's temporary ones, which psqc does not remove.
pub(crate) fn lasting_temporary(suffix: &str) -> Result<PathBuf, Diagnostic> {
    let file = tempfile::Builder::new().prefix("psqc-").suffix(suffix).tempfile();
    let kept = file.and_then(|file| Ok(file.into_temp_path().keep()?));
    kept.map_err(|error| Diagnostic::error(None, format!("cannot make a temporary file: {error}")))
}

fn identity(path: &Path) -> Option<(u64, u64)> {
    fs::metadata(path).ok().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino()))
}

fn append(path: &Path, bytes: &[u8]) -> io::Result<()> {
    signals::release();
    OpenOptions::new().append(true).open(path)?.write_all(bytes)
}

/// Keeps the permissions of an old file, and a link that points to it.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let old = fs::metadata(&path).ok().map(|old| old.permissions());
    if old.as_ref().is_some_and(Permissions::readonly) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let mut file = (tempfile::Builder::new().prefix(".psqc-"))
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(path.parent().unwrap_or(&path))
        // The name of the temporary file would only confuse.
        .map_err(|error| io::Error::from(error.kind()))?;
    if let Some(old) = old {
        file.as_file().set_permissions(old)?;
    }
    file.as_file_mut().write_all(bytes)?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}

/// A reader that has gone away is no error.
fn explain(written: io::Result<()>, place: &str) -> Result<(), Diagnostic> {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let reason = match error.kind() {
                io::ErrorKind::NotFound => "there is no such directory".to_owned(),
                _ => error.to_string(),
            };
            Err(Diagnostic::error(None, format!("cannot write {place}: {reason}")))
        }
        _ => Ok(()),
    }
}
