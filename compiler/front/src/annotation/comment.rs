//! Which comments are annotations.

use super::clauses::{MODIFIERS, Modifier, is_keyword};
use super::lexer::{self, Token};
use crate::syntax::{self, SyntaxKind};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::{FileId, Sources, Span};

/// The keys of JML's conditional annotations that stand for a static checker of OpenJML's dialect.
const ENABLED_KEYS: [&str; 3] = ["ESC", "OPENJML", "PSQC"];

/// The keywords that no tool for documentation has as tags.
const NO_TAGS: [&str; 7] =
    ["requires", "ensures", "assigns", "assignable", "assert", "loop", "loop_invariant"];

/// The annotations of one translation unit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Comments {
    pub(crate) annotations: Vec<Annotation>,
    /// The text of the annotations and the ghost code.
    pub(crate) spans: Vec<Span>,
    pub(crate) ghost_code: Vec<Span>,
    /// The names that ghost code declares as pointers to ghost memory.
    pub(crate) ghost_pointers: Vec<Span>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

/// Clauses in a row, with their macros expanded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Annotation {
    pub(crate) tokens: Vec<Token>,
    /// Where the token of the program starts that they belong to.
    pub(crate) place: (FileId, u32),
}

/// The annotations between two tokens of the program.
#[derive(Default)]
pub(crate) struct Run {
    /// Each comment, together with those that go on with its last clause.
    pub(crate) parts: Vec<Vec<Token>>,
}

/// A comment that opens with an `@`, or nearly so.
struct Marked<'t> {
    /// What stands between the opening of the comment and the `@`.
    keys: &'t str,
    text: &'t str,
    offset: usize,
}

impl Run {
    /// Takes in `comment` if it is an annotation, and warns if it only looks like one.
    pub(crate) fn add(&mut self, comment: Span, sources: &Sources, found: &mut Comments) {
        let Some(marked) = Marked::of(sources.text(comment)) else { return };
        let tokens = lexer::tokens(marked.text, comment.0, comment.1 + marked.offset as u32);
        let has_begun = !self.parts.is_empty();
        let open = self.parts.last_mut().filter(|last| !is_finished(last));
        // A line that ends in `;` may still be within a quantifier.
        let goes_on = open.is_some() || has_begun && (marked.is_spaced() || marked.is_doubtful());
        let doubt = match marked.keys {
            _ if !marked.is_clause() && (!goes_on || marked.is_group_mark()) => {
                marked.is_suspect().then_some("it has no clause")
            }
            keys if keys.starts_with(is_padding) => Some("an annotation opens with `/*@` or `//@`"),
            keys if !is_enabled(keys) => Some("its key is for another tool"),
            _ => {
                found.spans.push(comment);
                match open {
                    Some(open) => open.extend(tokens),
                    None => self.parts.extend((!tokens.is_empty()).then_some(tokens)),
                }
                None
            }
        };
        found.diagnostics.extend(doubt.map(|reason| {
            Diagnostic::warning(comment, format!("this is read as a plain comment: {reason}"))
        }));
    }
}

/// The comments of `file` that may be annotations, whether or not a preprocessor skips them.
pub(crate) fn candidates(sources: &Sources, file: FileId) -> Vec<Span> {
    let (text, mut found) = (&sources.files[file].text, Vec::<Span>::new());
    let tokens = syntax::tokens(if text.contains('@') { text } else { "" }, true);
    for (_, range) in tokens.filter(|(kind, _)| *kind == SyntaxKind::Trivia) {
        let is_inside = found.last().is_some_and(|last| range.start < last.2 as usize);
        if !is_inside && Marked::of(&text[range.clone()]).is_some() {
            found.push(Span(file, range.start as u32, range.end as u32));
        }
    }
    found
}

/// Whether `comment` is an annotation, or deserves a warning that it is not.
pub(crate) fn is_notable(comment: &str) -> bool {
    Marked::of(comment).is_some_and(|marked| marked.is_clause() || marked.is_suspect())
}

/// What a comment that may be an annotation says, however a preprocessor has spaced it.
pub(crate) fn content(comment: &str) -> Option<String> {
    let text = Marked::of(comment)?.text.replace("\\\n", "").replace("\\\r\n", "");
    Some(text.split_whitespace().collect())
}

fn is_padding(c: char) -> bool {
    c.is_whitespace() || "*/!".contains(c)
}

fn is_finished(tokens: &[Token]) -> bool {
    let depth: i32 = tokens.iter().map(Token::nesting).sum();
    let ends = |last: &str| {
        matches!(last, ";" | "}" | ":" | "@/")
            || MODIFIERS.contains(&last)
            || Modifier::named(last).is_some()
    };
    depth <= 0 && tokens.last().is_some_and(|last| ends(&last.text))
}

/// Whether one of the keys after a `+` is enabled, if there are any, and none of those after a `-`.
fn is_enabled(keys: &str) -> bool {
    let keys_after =
        |sign| keys.split(sign).skip(1).filter_map(|rest: &str| rest.split(['+', '-']).next());
    let is_on = |key| ENABLED_KEYS.contains(&key) || key.is_empty();
    (!keys.contains('+') || keys_after('+').any(is_on)) && !keys_after('-').any(is_on)
}

impl<'t> Marked<'t> {
    fn of(comment: &'t str) -> Option<Self> {
        let inside = comment
            .strip_prefix("//")
            .or_else(|| comment.strip_prefix("/*")?.strip_suffix("*/"))?;
        let (keys, text) = inside.split_once('@')?;
        let is_in_key = |c: char| c.is_ascii_alphanumeric() || "+-_.".contains(c);
        let are_keys =
            keys.is_empty() || keys.starts_with(['+', '-']) && keys.chars().all(is_in_key);
        // A formatter puts a space there. Doxygen's and Javadoc's tags have none after the `@`.
        let is_misopened = keys.chars().all(is_padding)
            && lexer::split(text).next().is_some_and(|(first, _)| {
                match text.starts_with(char::is_whitespace) {
                    true => {
                        is_keyword(first)
                            && (text.contains(';') || Modifier::named(first).is_some())
                    }
                    false => NO_TAGS.contains(&first) && text.contains(';'),
                }
            });
        (are_keys || is_misopened).then_some(Self { keys, text, offset: keys.len() + 3 })
    }

    /// Whether it starts or ends as a clause does, and is not Doxygen's `/*@{` or `//@param`.
    fn is_clause(&self) -> bool {
        let words: Vec<&str> = lexer::split(self.text).map(|(word, _)| word).collect();
        match words[..] {
            [first, ..] if is_keyword(first) => true,
            ["{", "|", ..] | ["|", "}", ..] => true,
            ["}"] => self.is_spaced(),
            _ => self.is_spaced() && words.contains(&";") || words.contains(&"\\result"),
        }
    }

    fn is_spaced(&self) -> bool {
        self.text.trim_start_matches('@').starts_with(char::is_whitespace)
    }

    fn is_group_mark(&self) -> bool {
        matches!(self.text.trim_end(), "{" | "}")
    }

    /// Whether it may be a clause or a modifier that is misspelt.
    fn is_suspect(&self) -> bool {
        self.is_doubtful()
            || self.text.trim_end().ends_with(';')
            || self.is_spaced() && self.text.contains(char::is_alphabetic)
    }

    fn is_doubtful(&self) -> bool {
        let mut words = lexer::split(self.text).map(|(word, _)| word);
        words.any(|word| ["==", "!=", "<", "<=", ">", ">=", "&&", "||", "==>"].contains(&word))
    }
}
