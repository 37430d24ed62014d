//! What a proof changes in how files link: stubs, removed bodies, and the names under which
//! `goto-cc --export-file-local-symbols` lets other files see a static function.

use super::C;
use super::function::RoutineId;
use super::recovery::words_of;
use crate::syntax::SyntaxNode;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;
use rustc_hash::FxHashSet;
use std::path::Path;

const EXPORTED: &str = "__CPROVER_file_local_";

#[derive(Default)]
pub(super) struct Linking {
    /// The exported names that any file uses.
    exported: FxHashSet<String>,
    /// The names among those of `--remove-body` that some function has.
    matched: FxHashSet<String>,
    /// The functions that the first file defines in place of another.
    rivalled: FxHashSet<RoutineId>,
}

impl Linking {
    pub(super) fn note_exported_names(&mut self, text: &str) {
        let is_outside = |c: char| c != '_' && !c.is_alphanumeric();
        let names =
            text.match_indices(EXPORTED).filter_map(|(at, _)| text[at..].split(is_outside).next());
        self.exported.extend(names.map(str::to_owned));
    }
}

impl C {
    /// The name under which the declarations of a function meet. A static one meets a stub of its
    /// name, and whatever uses its exported name.
    pub(super) fn function_link_name(
        &self,
        name: &str,
        is_internal: bool,
        node: &SyntaxNode,
    ) -> String {
        if !is_internal || name.starts_with(EXPORTED) {
            return name.into();
        }
        let is_own = self.context.site.is_none() && !self.unit().is_stub;
        match self.exported_name(name, node) {
            exported if self.linking.exported.contains(&exported) => exported,
            _ if is_own
                && self
                    .functions
                    .by_link_name
                    .get(name)
                    .is_some_and(|&other| self.is_stub(other)) =>
            {
                name.into()
            }
            _ => self.link_name(name, true),
        }
    }

    /// Whether the definition at `node` gives way to another, or is to be forgotten.
    ///
    /// A proof's first file is its harness. As with goto-cc, a function that it defines is not
    /// defined again by the files after it.
    pub(super) fn sets_definition_aside(&mut self, routine: RoutineId, node: &SyntaxNode) -> bool {
        let (known, unit) = (&self.functions.all[routine], self.context.unit);
        let is_proof = !self.options.stubs.is_empty() || !self.options.removed_bodies.is_empty();
        if !is_proof || self.context.site.is_some() || self.unit().is_stub {
            return false;
        }
        let rival = known.definition.as_ref().filter(|other| other.context.unit == 0 && unit > 0);
        if rival.is_some_and(|other| !other.is_replaceable)
            && !self.is_same_place(known.span, self.span(node))
            && !self.is_stub(routine)
        {
            let message =
                format!("the first file defines `{node}` too, and psqc uses that definition");
            self.builder.diagnostics.push(Diagnostic::warning(self.span(node), message));
            self.linking.rivalled.insert(routine);
            return true;
        }
        known.is_removed && unit > 0 || self.is_stub(routine)
    }

    /// Forgets what the first file defines and `--remove-body` names, unless it stands for another definition.
    pub(super) fn remove_unrivalled_bodies(&mut self) {
        for routine in self.functions.all.keys() {
            if self.functions.all[routine].is_removed
                && !self.is_stub(routine)
                && !self.linking.rivalled.contains(&routine)
            {
                self.functions.all[routine].definition = None;
            }
        }
    }

    /// Marks the function that `node` declares if `--remove-body` names it.
    pub(super) fn note_removal(&mut self, routine: RoutineId, node: &SyntaxNode) {
        if self.options.removed_bodies.is_empty() || self.context.site.is_some() {
            return;
        }
        let name = self.functions.all[routine].name.clone();
        for name in [self.exported_name(&name, node), name] {
            if self.options.removed_bodies.contains(&name) {
                self.functions.all[routine].is_removed = true;
                self.linking.matched.insert(name);
            }
        }
    }

    pub(super) fn warn_of_unmatched_removals(&mut self) {
        let unmatched =
            self.options.removed_bodies.iter().filter(|&name| !self.linking.matched.contains(name));
        self.builder.diagnostics.extend(unmatched.map(|name| {
            Diagnostic::warning(
                None,
                format!("--remove-body names `{name}`, but no file declares it"),
            )
        }));
    }

    /// Whether two spans are one, in a header that may have been found by two paths.
    pub(super) fn is_same_place(&self, one: Span, other: Span) -> bool {
        let files = &self.builder.program.sources.files;
        (one.1, one.2) == (other.1, other.2) && files[one.0].text == files[other.0].text
    }

    fn is_stub(&self, routine: RoutineId) -> bool {
        let definition = self.functions.all[routine].definition.as_ref();
        definition.is_some_and(|definition| self.units[definition.context.unit].is_stub)
    }

    fn exported_name(&self, name: &str, node: &SyntaxNode) -> String {
        let file = Path::new(&self.builder.program.sources.files[self.span(node).0].name);
        let file = file.file_name().unwrap_or_default().to_string_lossy();
        format!("{EXPORTED}{}_{name}", file.replace(|c: char| !c.is_alphanumeric(), "_"))
    }
}

/// Whether `name` stands for a static function of the program.
pub(super) fn is_exported(name: &str) -> bool {
    name.starts_with(EXPORTED)
}

pub(super) fn has_same_words(one: &SyntaxNode, other: &SyntaxNode) -> bool {
    let [one, other] = [one, other].map(|node| words_of(node).map(|word| word.to_string()));
    one.eq(other)
}
