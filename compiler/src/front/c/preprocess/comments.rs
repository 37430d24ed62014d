//! Finds the ACSL annotations that the preprocessor does not skip, and the macros that they may use.

use crate::front::annotation::{Macros, is_annotation};
use crate::syntax::{SyntaxKind, tokens};
use ir_specs::source::{FileId, Sources, Span};
use rustc_hash::FxHashSet;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::front) struct Comments {
    pub(in crate::front) annotations: Vec<Span>,
    pub(in crate::front) macros: Macros,
}

impl Comments {
    /// Those of `files`, whether they are skipped or not.
    pub(in crate::front) fn all(sources: &Sources, files: impl Iterator<Item = FileId>) -> Self {
        let of_file = |file: FileId| {
            let text = &sources.files[file].text;
            let has_any = text.contains("/*@") || text.contains("//@");
            let found = tokens(if has_any { text } else { "" }, true)
                .filter(|(_, range)| is_annotation(&text[range.clone()]));
            found.map(move |(_, range)| Span(file, range.start as u32, range.end as u32))
        };
        Self { annotations: files.flat_map(of_file).collect(), macros: Macros::new() }
    }

    /// Keeps those that `output` has, in which the preprocessor has left comments and definitions.
    pub(super) fn confine(&mut self, output: &str, sources: &Sources) {
        let squeezed = |text: &str| {
            text.replace("\\\n", "").replace("\\\r\n", "").split_whitespace().collect::<String>()
        };
        let (mut live, mut unsettled) = (FxHashSet::default(), Vec::new());
        for (_, range) in tokens(output, true).filter(|(kind, _)| *kind == SyntaxKind::Trivia) {
            let text = &output[range];
            live.extend(is_annotation(text).then(|| squeezed(text)));
            let Some(rest) = text.strip_prefix("#define ") else { continue };
            let (name, rest) = rest.split_at(rest.find(['(', ' ']).unwrap_or(rest.len()));
            let definition = match rest.strip_prefix('(').and_then(|rest| rest.split_once(')')) {
                Some((names, body)) => {
                    (Some(names.split(',').map(|name| name.trim().into()).collect()), body.into())
                }
                None => (None, rest.into()),
            };
            if self
                .macros
                .insert(name.into(), definition.clone())
                .is_some_and(|old| old != definition)
            {
                unsettled.push(name);
            }
        }
        unsettled.into_iter().for_each(|name| _ = self.macros.remove(name));
        self.annotations.retain(|&span| live.contains(&squeezed(sources.text(span))));
    }
}
