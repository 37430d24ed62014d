//! Messages with a source excerpt and a caret.

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};
use ir_specs::diagnostic::{Diagnostic, Severity};
use ir_specs::source::{Sources, Span};

/// The most diagnostics that one run shows to a person.
const MOST_SHOWN: usize = 30;
/// The most bytes of one line that an excerpt holds.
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
        .elements(place.map(|(span, label)| excerpt(sources, span, label)).unwrap_or_default())
        .elements(message.help.map(|help| Level::HELP.message(help)));
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[group]) + "\n"
}

fn excerpt<'a>(sources: &'a Sources, span: Span, label: &'a str) -> Vec<Element<'a>> {
    let (text, position) = (&*sources.files[span.file()].text, sources.position(span));
    let line_end = |from: usize| text[from..].find('\n').map_or(text.len(), |at| from + at);
    let (start, mut end) = (span.range().start, span.range().end);
    let first = text[..start].rfind('\n').map_or(0, |at| at + 1);
    let mut lines = text[first..line_end(end)].lines().enumerate();
    if lines.any(|(count, line)| count == MOST_LINES || line.len() > LONGEST_LINE) {
        end = end.min(line_end(start));
    }
    let mut shown = first..line_end(end);
    let is_cut = line_end(start) - first > LONGEST_LINE;
    if is_cut {
        shown.start = text.floor_char_boundary(first.max(start.saturating_sub(40)));
        shown.end = text.floor_char_boundary(shown.end.min(start + 80));
    }
    let source = text[shown.clone()].trim_end_matches('\r');
    let ellipsis = |is_missing: bool| if is_missing { "..." } else { "" };
    let (before, after) = (ellipsis(shown.start > first), ellipsis(shown.end < line_end(end)));
    let [start, end] = [start, end].map(|at| (at - shown.start).min(source.len()) + before.len());
    let mark = AnnotationKind::Primary.span(start..end).label((!label.is_empty()).then_some(label));
    // The space gives an empty last line something to point at.
    let snippet = Snippet::source(format!("{before}{source}{after} "))
        .line_start(position.line as usize)
        .annotation(mark);
    if !is_cut {
        return vec![snippet.path(position.file).into()];
    }
    let origin = Origin::path(position.file).line(position.line as usize);
    vec![origin.char_column(position.column as usize).into(), snippet.into()]
}
