//! The protocol's positions, which count lines from 0 and columns in units of UTF-16.

use ir_specs::source::{Sources, Span};
use lsp_types::{Position, Range};

/// A position past the end of its line, or of the text, is that end.
pub(super) fn offset(text: &str, Position { line, character }: Position) -> usize {
    let start: usize = text.split_inclusive('\n').take(line as usize).map(str::len).sum();
    let mut units = 0;
    let before = text[start..].lines().next().unwrap_or_default().chars().take_while(|letter| {
        units += letter.len_utf16();
        units <= character as usize
    });
    start + before.map(char::len_utf8).sum::<usize>()
}

pub(super) fn range(sources: &Sources, Span(file, start, end): Span) -> Range {
    let [start, end] = [start, end].map(|at| {
        let (line, source) = (sources.line(Span(file, at, at)) - 1, &sources.files[file]);
        let before = &source.text[source.line_starts()[line as usize] as usize..at as usize];
        Position { line, character: before.encode_utf16().count() as u32 }
    });
    Range { start, end }
}

#[test]
fn a_letter_beyond_the_basic_plane_counts_twice() {
    let (text, mut sources) = ("a\r\n𝄞é x\n", Sources::default());
    let file = sources.add("a.c", text);
    let Range { start, end } = range(&sources, Span(file, 10, 11));
    assert_eq!([start, end], [Position::new(1, 4), Position::new(1, 5)]);
    assert_eq!(
        [start, Position::new(0, 9), Position::new(9, 0)].map(|at| offset(text, at)),
        [10, 1, 12]
    );
}
