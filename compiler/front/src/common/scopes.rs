//! Names in nested scopes.

use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;
use rustc_hash::FxHashMap;

/// What each name stands for. Looking one up takes constant time, however deep the nesting.
pub(crate) struct Scopes<T> {
    /// Each name's meanings with the depth of their scope, innermost last.
    meanings: FxHashMap<String, Vec<(usize, T)>>,
    /// The names that each open scope but the outermost has bound.
    open: Vec<Vec<String>>,
}

impl<T> Scopes<T> {
    pub(crate) fn enter(&mut self) {
        self.open.push(Vec::new());
    }

    pub(crate) fn leave(&mut self) {
        for name in self.open.pop().into_iter().flatten() {
            self.meanings.get_mut(&name).and_then(Vec::pop);
        }
    }

    /// Binds `name` in the innermost scope, and gives what it meant there before.
    pub(crate) fn bind(&mut self, name: &str, meaning: T) -> Option<T> {
        let (depth, meanings) = (self.open.len(), self.meanings.entry(name.into()).or_default());
        let replaced = meanings.pop_if(|(at, _)| *at == depth);
        meanings.push((depth, meaning));
        if let (None, Some(scope)) = (&replaced, self.open.last_mut()) {
            scope.push(name.into());
        }
        replaced.map(|(_, meaning)| meaning)
    }

    pub(crate) fn get(&self, name: &str) -> Option<&T> {
        self.meanings.get(name)?.last().map(|(_, meaning)| meaning)
    }

    /// What `name` stands for, if the innermost scope has bound it.
    pub(crate) fn get_innermost(&self, name: &str) -> Option<&T> {
        let (depth, meaning) = self.meanings.get(name)?.last()?;
        (*depth == self.open.len()).then_some(meaning)
    }

    /// The error for a `name` that is not bound, with the likeliest that is.
    pub(crate) fn unknown(&self, name: &str, span: Span) -> Diagnostic {
        let error = Diagnostic::error(span, format!("`{name}` is not declared"));
        let bound = self.meanings.iter().filter(|(_, meanings)| !meanings.is_empty());
        let nearest =
            bound.map(|(known, _)| (strsim::damerau_levenshtein(name, known), known)).min();
        match nearest {
            Some((distance, known)) if distance <= (name.len() + 1) / 3 => {
                error.with_help(format!("did you mean `{known}`?"))
            }
            _ => error,
        }
    }
}

impl<T> Default for Scopes<T> {
    fn default() -> Self {
        Self { meanings: FxHashMap::default(), open: Vec::new() }
    }
}
