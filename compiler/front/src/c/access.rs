//! Access to the members of a class. It only finds errors, and has no say in overloading.

use super::C;
use super::names::{Meaning, Path};
use super::types::{Kind, Ty};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::RecordId;
use ir_specs::source::Span;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Access {
    #[default]
    Public,
    Protected,
    Private,
}

impl Access {
    /// What the tokens of `node` ask for. `class` stands for `private`.
    pub(super) fn of(node: &SyntaxNode) -> Option<Self> {
        node.tokens().find_map(|token| match token.text() {
            "public" => Some(Self::Public),
            "protected" => Some(Self::Protected),
            "private" | "class" => Some(Self::Private),
            _ => None,
        })
    }
}

/// The words of `member`, if it names a friend. Whatever has one of them as its name is trusted.
pub(super) fn friends_in(member: &SyntaxNode) -> Vec<String> {
    let head = member.children().filter(|part| part.kind() != SyntaxKind::Block);
    let nodes = head.flat_map(|part| part.descendants()).chain([member.clone()]);
    let words: Vec<String> =
        nodes.flat_map(|node| node.tokens()).map(|word| word.text().into()).collect();
    if words.iter().any(|word| word == "friend") { words } else { Vec::new() }
}

impl C {
    /// Reports a use of the member `name` of `class`, or of its bases, that is not allowed here.
    pub(super) fn check_access(
        &mut self,
        class: Option<RecordId>,
        name: &str,
        meaning: Meaning,
        span: Span,
    ) {
        if !self.is_cpp() || self.builder.frame.contracts.is_exact() {
            return;
        }
        let mut is_allowed = true;
        for class in class.into_iter().flat_map(|class| self.lineage(class)).collect::<Vec<_>>() {
            let own = self.access_in(class, name, meaning);
            is_allowed &= self.is_allowed(class, own.unwrap_or(self.classes[class].base_access));
            if own.is_some() {
                if !is_allowed {
                    let owner = &self.builder.program[class].name;
                    self.builder.error(
                        span,
                        format!("this member of `{owner}` is private or protected here"),
                    );
                }
                return;
            }
        }
    }

    /// The class in which `path` is looked up, if it names a member.
    pub(super) fn naming_class(&self, path: &Path) -> Option<RecordId> {
        if !path.owners.is_empty() {
            return self.spaces[self.owner(path).ok()?].record;
        }
        let mut around = self.outwards(self.context.space);
        around.find_map(|space| {
            self.spaces[space].record.filter(|_| !self.look_up_in(space, &path.last, 0).is_empty())
        })
    }

    fn is_allowed(&self, class: RecordId, access: Access) -> bool {
        let is_derived = |&other: &RecordId| {
            let [other, class] = [other, class].map(|record| Ty::of(Kind::Record(record)));
            self.distance_to_base(other, class).is_some()
        };
        match access {
            Access::Public => true,
            Access::Private => self.is_trusted_by(class),
            Access::Protected => {
                self.classes.keys().filter(is_derived).any(|one| self.is_trusted_by(one))
            }
        }
    }

    /// Whether the text that is being checked is part of `class` or of a friend.
    fn is_trusted_by(&self, class: RecordId) -> bool {
        let is_friend = |name: &str| {
            let name = name.rsplit("::").next().unwrap_or(name).trim_start_matches('~');
            let name = if name.starts_with("operator") { "operator" } else { name };
            self.classes[class].friends.iter().any(|friend| friend == name)
        };
        let mut around =
            self.outwards(self.context.space).filter_map(|space| self.spaces[space].record);
        around.any(|record| record == class || is_friend(&self.builder.program[record].name))
            || self
                .local
                .routine
                .is_some_and(|routine| is_friend(&self.functions.all[routine].name))
    }
}
