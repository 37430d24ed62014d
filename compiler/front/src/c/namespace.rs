//! Namespaces, `using`, `extern "C"` and the names of templates.

use super::C;
use super::names::{Meaning, Path, SpaceId};
use super::types::Ty;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};

impl C {
    pub(super) fn namespace(&mut self, node: &SyntaxNode) {
        let words: Vec<String> = node.tokens().map(|token| token.text().into()).collect();
        let mut names: Vec<&str> =
            words.iter().map(String::as_str).skip_while(|&word| word != "namespace").collect();
        names.retain(|word| !["namespace", "::", "=", ";"].contains(word));
        let Some(members) = node.find(SyntaxKind::Members) else {
            if let (Some(name), Some(space)) = (names.first(), self.named_namespace(node)) {
                self.bind(name, Meaning::Namespace(space), node);
            }
            return;
        };
        if names.is_empty() {
            names.push("");
        }
        let outer = self.context.space;
        for name in names {
            let space = match self.bound_here(name) {
                Some(Meaning::Namespace(space)) => space,
                _ => self.new_space(name),
            };
            self.bind(name, Meaning::Namespace(space), node);
            self.spaces[space].is_internal |= name.is_empty();
            if name.is_empty() || words[0] == "inline" {
                self.spaces[self.context.space].used.push((0, space));
            }
            self.context.space = space;
        }
        members.children().for_each(|item| self.item(&item));
        self.context.space = outer;
    }

    pub(super) fn using(&mut self, node: &SyntaxNode) {
        if node.tokens().any(|token| token.text() == "namespace") {
            let offset = node.text_range().start().into();
            match self.named_namespace(node) {
                Some(space) if self.local.depth > 0 => self.local.used_spaces.push(space),
                Some(space) => self.spaces[self.context.space].used.push((offset, space)),
                None => {}
            }
            return;
        }
        let (name, mut meanings) = (node.child(0), Vec::new());
        let path = Path::of(&name);
        match node.find(SyntaxKind::TypeName) {
            Some(ty) => meanings.push(Meaning::Type(self.type_of_name(&ty))),
            None => meanings = self.look_up(&path),
        }
        if meanings.is_empty() {
            self.undeclared(&name);
        }
        if self.local.depth > 0 && meanings.len() > 1 {
            meanings = vec![Meaning::Unsupported("overloads in a block's `using`", Ty::INT)];
        }
        meanings.into_iter().for_each(|meaning| self.bind(&path.last, meaning, &name));
    }

    /// Makes every use of a template's name unsupported.
    pub(super) fn template(&mut self, node: &SyntaxNode) {
        let Some(name) = node.find(SyntaxKind::Reference) else { return };
        let (path, ty) = (Path::of(&name), Ty::unmodelled("templates"));
        let is_type = ["class", "struct", "union", "using"]
            .iter()
            .any(|word| node.tokens().next().is_some_and(|first| first.text() == *word));
        let meaning =
            if is_type { Meaning::Type(ty) } else { Meaning::Unsupported("templates", ty) };
        if let Some(record) = self.spaces[self.context.space].record {
            let class = self.builder.program[record].name.rsplit("::").next();
            if class == Some(&path.last) || path.last.starts_with("operator") {
                self.classes[record].refusal = Some("templates");
                return;
            }
        }
        if path.owners.is_empty() && !path.is_template {
            self.bind_in(self.context.space, &path.last, meaning, node);
        }
    }

    fn named_namespace(&mut self, node: &SyntaxNode) -> Option<SpaceId> {
        let name = node.find(SyntaxKind::Reference)?;
        match self.look_up(&Path::of(&name))[..] {
            [Meaning::Namespace(space)] => Some(space),
            _ if name.text() == "std" => None,
            _ => {
                self.error(&name, format!("`{name}` is not a namespace"));
                None
            }
        }
    }
}

/// The `extern "..."` that `node` stands in, if it says "C".
pub(super) fn c_linkage(node: &SyntaxNode) -> Option<SyntaxNode> {
    let linkage = node.ancestors().find(|outer| outer.kind() == SyntaxKind::Linkage)?;
    linkage.tokens().any(|token| token.text() == "\"C\"").then_some(linkage)
}
