//! Source files and positions in them.

use cranelift_entity::PrimaryMap;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

entity!(
    /// A file of [`Sources`].
    FileId,
    "file"
);

/// A range of bytes in one of the user's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Span(pub FileId, pub u32, pub u32);

impl Span {
    pub fn file(self) -> FileId {
        self.0
    }

    pub fn range(self) -> Range<usize> {
        self.1 as usize..self.2 as usize
    }

    pub fn contains(self, other: Span) -> bool {
        self.0 == other.0 && self.1 <= other.1 && other.2 <= self.2
    }

    /// The smallest span over both, or `self` if they lie in different files.
    pub fn cover(self, other: Span) -> Span {
        if self.0 == other.0 {
            Span(self.0, self.1.min(other.1), self.2.max(other.2))
        } else {
            self
        }
    }
}

/// Every file that a span of a program can point into.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Sources {
    #[serde(with = "crate::entity::table")]
    pub files: PrimaryMap<FileId, Arc<SourceFile>>,
}

/// A position as people count it: from 1, and columns in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position<'a> {
    pub file: &'a str,
    pub line: u32,
    pub column: u32,
}

impl Sources {
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<Arc<str>>) -> FileId {
        let file =
            SourceFile { name: name.into(), text: text.into(), line_starts: OnceLock::new() };
        self.files.push(Arc::new(file))
    }

    /// Whether `span` is a range of whole characters in one of the files.
    pub fn contains(&self, span: Span) -> bool {
        self.files.get(span.file()).is_some_and(|file| file.text.get(span.range()).is_some())
    }

    pub fn text(&self, span: Span) -> &str {
        &self.files[span.file()].text[span.range()]
    }

    /// The start of the text of `span`, on one line of about `limit` characters at most.
    pub fn summary(&self, span: Span, limit: usize) -> String {
        let (mut summary, mut length) = (String::new(), 0);
        for c in self.text(span).chars() {
            if length == limit {
                return summary + "...";
            }
            let c = if c.is_whitespace() || c.is_control() { ' ' } else { c };
            if c != ' ' || !summary.ends_with(' ') {
                summary.push(c);
                length += 1;
            }
        }
        summary
    }

    /// The text of `span`, cut to a length that suits a name.
    #[doc(hidden)]
    pub fn excerpt(&self, span: Span) -> String {
        let text = self.text(span);
        let end = text.char_indices().find(|&(at, character)| at > 40 || character == '\n');
        end.map_or_else(|| text.into(), |(end, _)| format!("{}...", text[..end].trim_end()))
    }

    /// `file:line`.
    pub fn place(&self, span: Span) -> String {
        format!("{}:{}", self.files[span.file()].name, self.line(span))
    }

    /// The line on which `span` starts.
    pub fn line(&self, span: Span) -> u32 {
        self.files[span.file()].line_starts().partition_point(|&start| start <= span.1) as u32
    }

    /// Where `span` starts.
    pub fn position(&self, span: Span) -> Position<'_> {
        let (file, line) = (&self.files[span.file()], self.line(span));
        let start = file.line_starts()[line as usize - 1] as usize;
        let column = file.text[start..span.range().start].chars().count() as u32 + 1;
        Position { file: &file.name, line, column }
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct SourceFile {
    pub name: String,
    pub text: Arc<str>,
    #[serde(skip)]
    line_starts: OnceLock<Vec<u32>>,
}

impl SourceFile {
    /// The offset of each line's first byte.
    pub fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let after_newlines = self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(after_newlines).collect()
        })
    }
}

impl PartialEq for SourceFile {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, &self.text) == (&other.name, &other.text)
    }
}

impl Eq for SourceFile {}

impl std::fmt::Display for Position<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}
