//! Finds the ACSL annotations that the preprocessor does not skip, and the macros that they may use.

use crate::annotation::{Macros, is_annotation};
use crate::syntax::{SyntaxKind, tokens};
use ir_specs::source::{Sources, Span};
use rustc_hash::FxHashSet;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::c) struct Comments {
    pub(in crate::c) annotations: Vec<Span>,
    pub(in crate::c) macros: Macros,
}

impl Comments {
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
