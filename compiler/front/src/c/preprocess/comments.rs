//! Finds the ACSL annotations that the preprocessor does not skip, and expands the macros in them.
//!
//! The preprocessor runs once more, and leaves comments and definitions in. The tokens of both
//! outputs are the same, so their count tells where each comment stands in the program.

mod ghost;

use super::Positions;
use crate::annotation::{self, Annotation, Comments, Macros, Run, Token};
use crate::syntax::{SyntaxKind, tokens};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::{FileId, Sources, Span};
use rowan::TextRange;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The comments that may be annotations, by what they say.
pub(super) struct Candidates(FxHashMap<String, Vec<Span>>);

/// A comment with its continuations and its macros expanded, and the index of the token after it.
struct Part {
    tokens: Vec<Token>,
    span: Span,
    next: usize,
}

impl Candidates {
    /// Those of `files`, if any of them matters.
    pub(super) fn of(sources: &Sources, files: impl IntoIterator<Item = FileId>) -> Option<Self> {
        let (mut all, mut matters) = (FxHashMap::<String, Vec<Span>>::default(), false);
        for file in files {
            let text = &sources.files[file].text;
            for mut span in annotation::candidates(sources, file) {
                // A backslash continues a line comment.
                while sources.text(span).starts_with("//")
                    && sources.text(span).ends_with('\\')
                    && (span.2 as usize) < text.len()
                {
                    let rest = &text[span.2 as usize..];
                    let next = rest.find('\n').map_or(rest.len(), |end| end + 1);
                    span.2 += (next + rest[next..].find(['\r', '\n']).unwrap_or(rest.len() - next))
                        as u32;
                }
                matters |= annotation::is_notable(sources.text(span));
                all.entry(annotation::content(sources.text(span))?).or_default().push(span);
            }
            matters |= !in_directives(sources, file).is_empty();
        }
        matters.then_some(Self(all))
    }

    /// Tells `positions` of the annotations that `commented` has, and gives `text` with their ghost
    /// code.
    pub(super) fn attach(
        &self,
        commented: &str,
        text: Arc<str>,
        positions: &mut Positions,
        sources: &mut Sources,
    ) -> Arc<str> {
        let mut found = Comments::default();
        for file in sources.files.keys() {
            let warn = |span| {
                Diagnostic::warning(span, "an annotation in a directive is read as a plain comment")
            };
            found.diagnostics.extend(in_directives(sources, file).into_iter().map(warn));
        }
        let (parts, count) = self.parts(commented, sources, &mut found);
        let program: Vec<_> = tokens(&text, true)
            .filter(|(kind, _)| *kind != SyntaxKind::Trivia)
            .map(|(_, range)| range)
            .collect();
        if program.len() != count {
            let message = "a comment before a directive or a macro's `(` hides the annotations";
            positions.errors.extend(parts.first().map(|_| (None, message.to_owned())));
            return text;
        }
        let mut splicer = ghost::Splicer::new(&text, &program);
        for run in parts.chunk_by(|one, next| one.next == next.next) {
            let (last, mut clauses) = (run[run.len() - 1].span, Vec::new());
            for part in run {
                match part.tokens.first().is_some_and(|first| first.text == "ghost") {
                    true => splicer.add(part, &mut clauses, sources, &mut found),
                    false => clauses.extend(part.tokens.iter().cloned()),
                }
            }
            let next = program.get(run[0].next).map(|range| {
                positions
                    .locate(TextRange::new((range.start as u32).into(), (range.end as u32).into()))
            });
            // Within the arguments of a macro there is no telling which statement is meant.
            let next = next
                .filter(|next| !next.contains(last))
                .map_or((last.0, last.2 - 1), |next| (next.0, next.1));
            found.annotations.push(Annotation { tokens: clauses, place: next });
        }
        positions.comments = found;
        splicer.finish(positions).map_or(text, Arc::from)
    }

    /// The annotations in `commented`, and how many tokens it has.
    fn parts(
        &self,
        commented: &str,
        sources: &Sources,
        found: &mut Comments,
    ) -> (Vec<Part>, usize) {
        let (mut parts, mut run, mut macros) = (Vec::new(), Run::default(), Macros::default());
        let (mut count, mut line) = (0, 1);
        let all = tokens(commented, true).map(|(kind, range)| (kind, &commented[range]));
        for (kind, text) in all.chain([(SyntaxKind::Trivia, "#")]) {
            let marker = text
                .strip_prefix("# ")
                .and_then(|rest| rest.split(' ').next()?.parse::<u32>().ok());
            if kind != SyntaxKind::Trivia || text.starts_with('#') && marker.is_none() {
                for tokens in std::mem::take(&mut run.parts) {
                    let span = tokens[0].span.cover(tokens[tokens.len() - 1].span);
                    match macros.expand(tokens) {
                        Some(tokens) => parts.push(Part { tokens, span, next: count }),
                        None => found.diagnostics.push(Diagnostic::error(
                            span,
                            "the macros in this annotation expand too far",
                        )),
                    }
                }
                macros.follow(text);
                count += usize::from(kind != SyntaxKind::Trivia);
            } else if let Some(content) = annotation::content(text) {
                let namesakes = self.0.get(&content).map_or(&[][..], Vec::as_slice).iter();
                let distance = |span: &&Span| {
                    (sources.line(**span).abs_diff(line), found.spans.contains(span))
                };
                match namesakes.min_by_key(distance) {
                    Some(&span) => run.add(span, sources, found),
                    None => found.diagnostics.extend(annotation::is_notable(text).then(|| {
                        Diagnostic::error(
                            None,
                            format!("cannot find where this annotation stands: {text}"),
                        )
                    })),
                }
            }
            line = marker
                .map_or(line + text.matches('\n').count() as u32, |next| next.saturating_sub(1));
        }
        (parts, count)
    }
}

/// The directives of `file` that hold an annotation, which the preprocessor drops.
fn in_directives(sources: &Sources, file: FileId) -> Vec<Span> {
    let text = &sources.files[file].text;
    let all = tokens(if text.contains('@') { text } else { "" }, true).map(|(_, range)| range);
    let holds_one =
        |rest: &str| tokens(rest, true).any(|(_, range)| annotation::is_notable(&rest[range]));
    let found = all.filter(|range| text[range.clone()].strip_prefix('#').is_some_and(holds_one));
    found.map(|range| Span(file, range.start as u32, range.end as u32)).collect()
}
