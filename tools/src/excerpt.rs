//! Messages with a source excerpt and a caret.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use ir_specs::diagnostic::{Diagnostic, Severity};
use ir_specs::source::{Sources, Span};
use std::ops::Range;

/// The most diagnostics that one run shows to a person.
const MOST_SHOWN: usize = 30;
/// A span in a line of more bytes is shown by its start.
const LONGEST_LINE: usize = 300;
/// A span over more lines is shown by its first.
const MOST_LINES: usize = 6;

pub(crate) struct Message<'a> {
    pub(crate) level: Level<'a>,
    pub(crate) title: String,
    /// The place, and the label under it, which may be empty.
    pub(crate) place: Option<(Span, &'a str)>,
    pub(crate) help: Option<&'a str>,
}

/// Warnings first, so that the errors are the last thing on the screen.
pub(crate) fn diagnostics(diagnostics: &[Diagnostic], sources: &Sources, colour: bool) -> String {
    let (errors, warnings): (Vec<_>, Vec<_>) = diagnostics.iter().partition(|one| one.is_fatal());
    let mut text = String::new();
    for (group, plural) in [(warnings, "warnings"), (errors, "errors")] {
        for diagnostic in group.iter().take(MOST_SHOWN) {
            let message = Message {
                level: match diagnostic.severity {
                    Severity::Warning => Level::WARNING,
                    Severity::Error => Level::ERROR,
                    Severity::Fault => Level::ERROR.with_name("internal error"),
                },
                title: diagnostic.message.clone(),
                place: diagnostic.span.map(|span| (span, "")),
                help: diagnostic.help.as_deref(),
            };
            text += &render(message, sources, colour);
            text += if diagnostic.span.is_some() { "\n" } else { "" };
        }
        if group.len() > MOST_SHOWN {
            text += &format!("... and {} more {plural}\n", group.len() - MOST_SHOWN);
        }
    }
    text
}

pub(crate) fn render(message: Message, sources: &Sources, colour: bool) -> String {
    let place = message.place.filter(|&(span, _)| sources.contains(span));
    let group = Group::with_title(message.level.primary_title(message.title))
        .elements(place.map(|(span, label)| excerpt(sources, span, label)))
        .elements(message.help.map(|help| Level::HELP.message(help)));
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[group]) + "\n"
}

fn excerpt<'a>(sources: &'a Sources, span: Span, label: &'a str) -> Snippet<'a, Annotation<'a>> {
    let file = &sources.files[span.file()];
    let (text, Range { start, mut end }) = (&*file.text, span.range());
    let line_end = |from: usize| text[from..].find('\n').map_or(text.len(), |at| from + at);
    let first = text[..start].rfind('\n').map_or(0, |at| at + 1);
    let mut lines = text[first..line_end(end)].lines().enumerate();
    let mut last = line_end(end);
    if lines.any(|(count, line)| count == MOST_LINES || line.len() > LONGEST_LINE) {
        last = line_end(start).min(text.floor_char_boundary(start + LONGEST_LINE));
        end = end.min(text.floor_char_boundary(start + LONGEST_LINE / 4));
    }
    let source = text[first..last].trim_end_matches('\r');
    let [start, end] = [start, end].map(|at| (at - first).min(source.len()));
    let mark = AnnotationKind::Primary.span(start..end).label((!label.is_empty()).then_some(label));
    // The renderer needs something to point at, even on an empty line.
    let source = if source.is_empty() { " " } else { source };
    Snippet::source(source)
        .path(&file.name)
        .line_start(sources.line(span) as usize)
        .annotation(mark)
}
