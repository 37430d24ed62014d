//! Namespaces, `using`, `extern "C"`, and lookup by the namespaces of arguments.

use super::C;
use super::names::{Meaning, Path, SpaceId};
use super::types::{Kind, Ty};
use super::unmodelled::LIBRARY;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::ExprId;

/// The name under which a class binds a function that it declares as its friend.
pub(super) fn friend(name: &str) -> String {
    format!("friend {name}")
}

impl C {
    pub(super) fn namespace(&mut self, node: &SyntaxNode) {
        let words: Vec<String> = node.tokens().map(|token| token.text().into()).collect();
        let mut names: Vec<&str> =
            words.iter().map(String::as_str).skip_while(|&word| word != "namespace").collect();
        names.retain(|word| !["namespace", "::", "=", ";"].contains(word));
        let Some(members) = node.find(SyntaxKind::Members) else {
            let unknown = Meaning::Type(Ty::unmodelled(LIBRARY));
            let meaning = self.named_namespace(node).map_or(unknown, Meaning::Namespace);
            names.iter().take(1).for_each(|name| self.bind(name, meaning, node));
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
            let around = &mut self.spaces[self.context.space];
            if words[0] == "inline" && !around.inlined.contains(&space) {
                around.inlined.push(space);
            } else if name.is_empty() {
                around.used.push((0, space));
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
                Some(space) if self.is_in_block() => self.local.used_spaces.push(space),
                Some(space) => self.spaces[self.context.space].used.push((offset, space)),
                None => {}
            }
            return;
        }
        for name in node.find_all(SyntaxKind::Reference) {
            match node.find(SyntaxKind::TypeName) {
                Some(ty) => {
                    let ty = self.type_of_name(&ty);
                    self.name_anonymous_type(ty, &name);
                    self.bind(&name.to_string(), Meaning::Type(ty), &name);
                }
                None => self.using_declaration(&name),
            }
        }
    }

    /// Adds the functions in the namespaces of the arguments' types, and the friends of those.
    pub(super) fn add_associated_functions(
        &self,
        meanings: &mut Vec<Meaning>,
        path: &Path,
        arguments: &[ExprId],
    ) {
        let is_free = |meaning: &Meaning| {
            meaning.is_overloadable()
                && meaning.routine().is_none_or(|one| self.functions.all[one].class.is_none())
        };
        let is_declared_in_block =
            matches!(self.local.names.get(&path.last), Some(Meaning::Function(_)));
        if !self.is_cpp() || is_declared_in_block || !meanings.iter().all(is_free) {
            return;
        }
        let mut found = Vec::new();
        for space in
            arguments.iter().flat_map(|&argument| self.associated_spaces(self.type_of(argument)))
        {
            if self.spaces[space].record.is_some() {
                self.add_meanings(space, &friend(&path.last), 0, &mut found);
            } else if let Some(space) = self.in_this_unit(space) {
                self.add_meanings(space, &path.last, path.offset, &mut found);
            }
        }
        found.retain(|meaning| meaning.is_overloadable() && !meanings.contains(meaning));
        meanings.extend(found);
    }

    fn using_declaration(&mut self, name: &SyntaxNode) {
        let path = Path::of(name);
        let (meanings, owner) = (self.look_up(&path), self.naming_class(&path));
        let names_its_class = |class| {
            path.owners.last() == Some(&path.last) || self.is_special_member(class, &path.last)
        };
        match owner {
            Some(base) if names_its_class(base) => self.inherit_constructors(base, name),
            _ if meanings.is_empty() => _ = self.undeclared(name),
            _ if self.is_in_block() && meanings[0].is_overloadable() => {
                self.bind_overloads(&path.last, &meanings, name)
            }
            _ => meanings.into_iter().for_each(|meaning| self.bind(&path.last, meaning, name)),
        }
    }

    /// The classes and namespaces in which functions are sought for an argument of type `ty`.
    fn associated_spaces(&self, ty: Ty) -> Vec<SpaceId> {
        let ty = self.types.base(ty);
        let own: Vec<SpaceId> = match (ty.kind, self.types.signature(ty)) {
            (Kind::Enumeration(space), _) => vec![space],
            (Kind::Record(record), _) => {
                self.lineage(record).filter_map(|class| self.classes[class].space).collect()
            }
            (_, Some(signature)) => {
                let parts = signature.parameters.iter().chain([&signature.result]);
                return parts.flat_map(|&part| self.associated_spaces(part)).collect();
            }
            _ => return Vec::new(),
        };
        let mut all: Vec<SpaceId> = own.iter().copied().filter(|_| ty.record().is_some()).collect();
        all.extend(own.first().and_then(|&space| self.spaces[space].parent));
        for around in own.iter().filter_map(|&space| self.spaces[space].parent) {
            let is_inline_in = |&inner: &SpaceId| {
                self.spaces[inner]
                    .parent
                    .filter(|&outer| self.spaces[outer].inlined.contains(&inner))
            };
            all.extend(std::iter::successors(Some(self.namespace_of(around)), is_inline_in));
        }
        all
    }

    /// The namespace of the present unit that has the name of `space`.
    fn in_this_unit(&self, space: SpaceId) -> Option<SpaceId> {
        let Some(parent) = self.spaces[space].parent else { return Some(self.unit().root) };
        let name =
            self.spaces[space].prefix[self.spaces[parent].prefix.len()..].trim_end_matches(':');
        match self.bound_in(self.in_this_unit(parent)?, name)[..] {
            [Meaning::Namespace(own)] => Some(own),
            _ => None,
        }
    }

    fn named_namespace(&mut self, node: &SyntaxNode) -> Option<SpaceId> {
        let name = node.find(SyntaxKind::Reference)?;
        match self.look_up(&Path::of(&name))[..] {
            [Meaning::Namespace(space)] => Some(space),
            _ if name.to_string().split("::").next() == Some("std") => None,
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
