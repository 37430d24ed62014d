//! The way back from preprocessed text to the files as they were written.
//!
//! Line markers give the line. Within it, tokens are matched with those of the original, and what
//! a macro has put in maps to the macro's use.

use crate::syntax::{SyntaxKind, tokens};
use ir_specs::source::{FileId, Sources, Span};
use rowan::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// How many tokens of one expansion are searched for its end.
const MAX_EXPANSION: usize = 10_000;

/// Where the parts of a preprocessed text come from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Positions {
    /// In the order of the text. Each reaches to the next.
    pieces: Vec<Piece>,
    pub(in crate::c) comments: crate::annotation::Comments,
    /// The headers that belong to the system, and not to the program.
    pub(in crate::c) system_headers: FxHashSet<FileId>,
    /// Whether it has headers of psqc, in whose place those of the system would declare more.
    pub may_lack_names: bool,
    /// Whether the text is in the first standard of C.
    pub(in crate::c) is_c90: bool,
    /// Why there is no text.
    pub(in crate::c) errors: Vec<(Option<Span>, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Piece {
    start: u32,
    origin: Span,
    /// Whether it has the same bytes as its origin.
    is_verbatim: bool,
}

/// Where the tokens of each file are, since many units include the same.
#[derive(Default)]
pub(super) struct Originals(FxHashMap<FileId, Vec<Range<usize>>>);

/// The text of a token, and its offset.
type Token<'t> = (&'t str, usize);

/// The tokens that the preprocessor gives for one line.
struct Line<'t> {
    file: FileId,
    /// From 0.
    number: usize,
    tokens: Vec<Token<'t>>,
}

impl Positions {
    pub fn system_headers(&self) -> impl Iterator<Item = FileId> {
        self.system_headers.iter().copied()
    }

    pub(in crate::c) fn verbatim(file: FileId) -> Self {
        let whole = Piece { start: 0, origin: Span(file, 0, u32::MAX), is_verbatim: true };
        Self { pieces: vec![whole], ..Self::default() }
    }

    pub(super) fn failed(errors: Vec<(Option<Span>, String)>) -> Self {
        Self { errors, ..Self::default() }
    }

    /// The positions of `text`, which the preprocessor has made of `main`.
    pub(super) fn align(
        text: &str,
        sources: &mut Sources,
        main: FileId,
        originals: &mut Originals,
    ) -> Self {
        let start = Piece { start: 0, origin: Span(main, 0, 0), is_verbatim: false };
        let mut positions = Self { pieces: vec![start], ..Self::default() };
        for line in lines(text, sources, main, &mut positions.system_headers) {
            let source = &sources.files[line.file];
            let all = originals.0.entry(line.file).or_insert_with(|| {
                let all = tokens(&source.text, true)
                    .filter(|(kind, _)| !matches!(kind, SyntaxKind::Trivia | SyntaxKind::Unknown));
                all.map(|(_, range)| range).collect()
            });
            let [from, to] = [line.number, line.number + 1].map(|number| {
                source.line_starts().get(number).map_or(source.text.len(), |&start| start as usize)
            });
            let [first, end] = [from, to].map(|at| all.partition_point(|token| token.start < at));
            let original = all[first..end].iter().map(|at| (&source.text[at.clone()], at.start));
            positions.align_line(&line, &original.collect::<Vec<_>>(), from);
        }
        positions
    }

    /// The files that the text comes from, and those that it includes.
    pub(super) fn files(text: &str, sources: &mut Sources, main: FileId) -> Vec<FileId> {
        entered(text).filter_map(|path| super::included(sources, &path)).chain([main]).collect()
    }

    pub(in crate::c) fn locate(&self, range: TextRange) -> Span {
        let (start, end) = (u32::from(range.start()), u32::from(range.end()));
        let piece = |at| self.pieces[self.pieces.partition_point(|piece| piece.start <= at) - 1];
        let part = |piece: Piece| {
            let Span(file, from, to) = piece.origin;
            let moved = |at: u32| (from + at.saturating_sub(piece.start)).min(to);
            if piece.is_verbatim { Span(file, moved(start), moved(end)) } else { piece.origin }
        };
        part(piece(start)).cover(part(piece(end.saturating_sub(1).max(start))))
    }

    /// Notes that tokens have been put into the text at `at`, each with its length and its origin.
    pub(super) fn insert(&mut self, at: u32, tokens: impl Iterator<Item = (u32, Span)>) {
        let (after, mut end) = (self.pieces.partition_point(|piece| piece.start <= at), at);
        let mut new = Vec::new();
        for (length, origin) in tokens {
            new.push(Piece { start: end, origin, is_verbatim: false });
            end += length;
        }
        let Piece { start, origin: Span(file, from, to), is_verbatim } = self.pieces[after - 1];
        let from = if is_verbatim { (from + at - start).min(to) } else { from };
        self.pieces[after - 1].origin.2 = if is_verbatim { from } else { to };
        new.push(Piece { start: end, origin: Span(file, from, to), is_verbatim });
        self.pieces[after..].iter_mut().for_each(|piece| piece.start += end - at);
        self.pieces.splice(after..after, new);
    }

    fn align_line(&mut self, line: &Line, original: &[Token], line_start: usize) {
        let span = |tokens: &[Token]| match (tokens.first(), tokens.last()) {
            (Some(first), Some(last)) => {
                Span(line.file, first.1 as u32, (last.1 + last.0.len()) as u32)
            }
            _ => Span(line.file, line_start as u32, line_start as u32),
        };
        let (mut output, mut at) = (&line.tokens[..], 0);
        let mut uses = None;
        while let Some(&(text, start)) = output.first() {
            if original.get(at).is_some_and(|token| token.0 == text) {
                self.push(start, span(&original[at..=at]), true);
                (output, at) = (&output[1..], at + 1);
                continue;
            }
            let uses = uses.get_or_insert_with(|| macro_uses(original, &line.tokens));
            let next = uses.partition_point(|used: &Range<usize>| used.start < at);
            let Some(used) = uses.get(next).filter(|used| used.start == at) else {
                // The line starts within the arguments of a macro, or cannot be followed.
                let tail = original.len().checked_sub(output.len()).filter(|&tail| tail > at);
                match tail.filter(|&tail| same(&original[tail..], output)) {
                    Some(tail) => at = tail,
                    None => {
                        let rest = &original[at.min(original.len().saturating_sub(1))..];
                        return self.push(start, span(rest), false);
                    }
                }
                continue;
            };
            let length = match uses.get(next + 1) {
                Some(after) => expansion_length(output, &original[used.end..after.start]),
                None => output.len().saturating_sub(original.len() - used.end),
            };
            if length > 0 {
                self.push(start, span(&original[used.clone()]), false);
            }
            (output, at) = (&output[length..], used.end);
        }
    }

    fn push(&mut self, start: usize, origin: Span, is_verbatim: bool) {
        self.pieces.push(Piece { start: start as u32, origin, is_verbatim });
    }
}

/// The paths of the files that `text` includes.
pub(super) fn entered(text: &str) -> impl Iterator<Item = String> {
    let markers = text.lines().filter_map(line_marker);
    markers.filter(|(_, _, flags)| flags.starts_with('1')).map(|(_, path, _)| path)
}

/// The tokens of `text` by the lines that they come from.
fn lines<'t>(
    text: &'t str,
    sources: &mut Sources,
    main: FileId,
    system_headers: &mut FxHashSet<FileId>,
) -> Vec<Line<'t>> {
    let (mut lines, mut files, mut number) = (Vec::<Line>::new(), vec![main], 0_usize);
    for (kind, range) in tokens(text, true) {
        let (token, file) = (&text[range.clone()], files[files.len() - 1]);
        if let Some((line, path, flags)) = line_marker(token) {
            if flags.starts_with('1') {
                let included = super::included(sources, &path);
                system_headers.extend(included.filter(|_| flags.contains('3')));
                files.push(included.unwrap_or(file));
            } else if flags.starts_with('2') && files.len() > 1 {
                files.pop();
            }
            // The marker's own line has yet to end.
            number = line.wrapping_sub(2);
        } else if kind == SyntaxKind::Trivia {
            number = number.wrapping_add(token.matches('\n').count());
        } else {
            let number = if number == usize::MAX { 0 } else { number };
            match lines.last_mut().filter(|line| (line.file, line.number) == (file, number)) {
                Some(line) => line.tokens.push((token, range.start)),
                None => lines.push(Line { file, number, tokens: vec![(token, range.start)] }),
            }
        }
    }
    lines
}

/// The parts of `# 12 "path" 1`, where the flag 1 enters a file, 2 leaves it, and 3 says that it
/// belongs to the system.
fn line_marker(token: &str) -> Option<(usize, String, &str)> {
    let (line, rest) = token.strip_prefix("# ")?.split_once(" \"")?;
    let (path, flags) = rest.rsplit_once('"')?;
    let path = path.replace("\\\"", "\"").replace("\\\\", "\\");
    Some((line.parse().ok()?, path, flags.trim()))
}

/// The names of `original` that are gone from `output`, each with its arguments.
fn macro_uses(original: &[Token], output: &[Token]) -> Vec<Range<usize>> {
    let kept: FxHashSet<&str> = output.iter().map(|token| token.0).collect();
    let (mut uses, mut at) = (Vec::<Range<usize>>::new(), 0);
    while let Some(&(text, _)) = original.get(at) {
        let start = at;
        at += 1;
        if kept.contains(text) || !text.starts_with(|c: char| c == '_' || c.is_alphabetic()) {
            continue;
        }
        let mut open = 0;
        while let Some(next) = original.get(at).filter(|next| open > 0 || next.0 == "(") {
            (open, at) = (open + nesting(next.0), at + 1);
        }
        match uses.last_mut().filter(|last| last.end == start) {
            Some(last) => last.end = at,
            None => uses.push(start..at),
        }
    }
    uses
}

/// How many tokens of `output` come before `following`, outside all brackets.
fn expansion_length(output: &[Token], following: &[Token]) -> usize {
    let mut open = 0;
    for (length, token) in output.iter().enumerate().take(MAX_EXPANSION) {
        let next = output[length..].get(..following.len());
        if open <= 0 && next.is_some_and(|next| same(next, following)) {
            return length;
        }
        open += nesting(token.0);
    }
    output.len()
}

fn nesting(token: &str) -> i32 {
    match token {
        "(" | "[" | "{" => 1,
        ")" | "]" | "}" => -1,
        _ => 0,
    }
}

fn same(left: &[Token], right: &[Token]) -> bool {
    left.iter().map(|token| token.0).eq(right.iter().map(|token| token.0))
}
