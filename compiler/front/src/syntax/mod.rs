//! Lossless syntax trees, and the grammar that all four languages share.
//!
//! Parsing never fails: it gives a tree that prints back to the same bytes, and a list of errors.
//! A node without errors has all the children that its production names.

pub(crate) mod contract;
pub(crate) mod expression;
mod kind;
mod lexer;
mod parser;
pub(crate) mod statement;
mod tree;

pub(crate) use kind::SyntaxKind;
pub(crate) use lexer::tokens;
pub(crate) use parser::{Grammar, Parse, Parser};
pub(crate) use tree::{NodeExt, SyntaxNode, SyntaxToken};
