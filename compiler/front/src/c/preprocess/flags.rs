//! The flags of GCC that say how one translation unit is read.

use super::Standard;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Flag {
    /// `NAME` or `NAME=VALUE`.
    Define(String),
    Undefine(String),
    /// One of [`Flag::WITH_PATH`], and its path.
    Path(&'static str, PathBuf),
    /// It has no effect on a file in the other language.
    Standard(Standard),
    Trigraphs,
    Freestanding,
    /// It follows from [`crate::Options::is_char_unsigned`], which all files share.
    UnsignedChar,
}

impl Flag {
    pub const WITH_PATH: [&str; 6] =
        ["-I", "-iquote", "-isystem", "-idirafter", "-include", "-imacros"];

    /// As GCC takes it.
    pub fn words(&self) -> Vec<String> {
        match self {
            Self::Define(definition) => vec![format!("-D{definition}")],
            Self::Undefine(name) => vec![format!("-U{name}")],
            Self::Path("-I", path) => vec![format!("-I{}", plain(path))],
            Self::Path(flag, path) => vec![flag.to_string(), plain(path)],
            Self::Standard(standard) => vec![format!("-std={standard}")],
            Self::UnsignedChar => vec!["-funsigned-char".into()],
            Self::Trigraphs => vec!["-trigraphs".into()],
            Self::Freestanding => vec!["-ffreestanding".into()],
        }
    }

    /// Whether it names a file that is read before the unit.
    pub fn is_prefix(&self) -> bool {
        matches!(self, Self::Path("-include" | "-imacros", _))
    }
}

/// `path` in a form that GCC takes for no flag, no response file and nothing under its sysroot.
pub(super) fn plain(path: &Path) -> String {
    let path = path.to_string_lossy();
    let is_odd = path.is_empty() || path.starts_with(['-', '@', '=']);
    format!("{}{path}", if is_odd { "./" } else { "" })
}
