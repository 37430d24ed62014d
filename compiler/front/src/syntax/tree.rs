//! Reading a rowan tree.

use super::SyntaxKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum CFamily {}

impl rowan::Language for CFamily {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        SyntaxKind::ALL[usize::from(raw.0)]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    fn from(kind: SyntaxKind) -> Self {
        Self(kind as u16)
    }
}

pub(crate) type SyntaxNode = rowan::SyntaxNode<CFamily>;
pub(crate) type SyntaxToken = rowan::SyntaxToken<CFamily>;

/// Access to the parts of a node. Those that give no `Option` are for nodes without syntax errors.
pub(crate) trait NodeExt {
    /// The child node at `position`.
    fn child(&self, position: usize) -> SyntaxNode;
    fn find(&self, kind: SyntaxKind) -> Option<SyntaxNode>;
    fn find_all(&self, kind: SyntaxKind) -> impl Iterator<Item = SyntaxNode> + use<Self>;
    /// The node's own tokens, less trivia.
    fn tokens(&self) -> impl Iterator<Item = SyntaxToken> + use<Self>;
    /// The first of them: the keyword of a statement, or the operator of an expression.
    fn token(&self) -> SyntaxToken;
    /// The first of them that is a name.
    fn name(&self) -> Option<SyntaxToken>;
}

impl NodeExt for SyntaxNode {
    fn child(&self, position: usize) -> SyntaxNode {
        self.children().nth(position).expect("a node without errors has all its children")
    }

    fn find(&self, kind: SyntaxKind) -> Option<SyntaxNode> {
        self.find_all(kind).next()
    }

    fn find_all(&self, kind: SyntaxKind) -> impl Iterator<Item = SyntaxNode> + use<> {
        self.children().filter(move |child| child.kind() == kind)
    }

    fn tokens(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        let tokens = self.children_with_tokens().filter_map(|element| element.into_token());
        tokens.filter(|token| token.kind() != SyntaxKind::Trivia)
    }

    fn token(&self) -> SyntaxToken {
        self.tokens().next().expect("a node without errors has all its tokens")
    }

    fn name(&self) -> Option<SyntaxToken> {
        self.tokens().find(|token| token.kind() == SyntaxKind::Name)
    }
}
