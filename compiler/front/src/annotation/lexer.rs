//! The tokens of an annotation, and of the ghost code in one.

use ir_specs::source::{FileId, Span};
use logos::Logos;
use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub(crate) text: String,
    pub(crate) span: Span,
}

#[derive(Logos)]
#[logos(skip r"\s+|@|\\\r?\n|//@")]
#[logos(skip(r"@?//([^@\r\n][^\r\n]*)?", allow_greedy = true))]
enum Lexeme {
    #[regex(r"\\?[_$\p{XID_Start}][$\p{XID_Continue}]*")]
    #[regex(r"[0-9][0-9A-Za-z_]*(\.[0-9][0-9A-Za-z_]*)?")]
    #[regex(r"([0-9]+(\.[0-9]+)?[eE]|0[xX][0-9A-Fa-f]+(\.[0-9A-Fa-f]+)?[pP])[-+][0-9]+[fFdDlL]?")]
    #[regex(r#"'([^'\\]|\\.)*'|"([^"\\]|\\.)*""#)]
    #[regex(r"<==>|<=!=>|==>|<==|\^\^|&&|\|\||\.\.\.?|->|\+\+|--|##|/@|@/")]
    #[regex(r"(<<|>>>?)=?|[-+*/%&|^<>=!]=")]
    Token,
}

impl Token {
    /// 1 for a bracket that opens, and -1 for one that closes.
    pub(crate) fn nesting(&self) -> i32 {
        match &*self.text {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }
}

/// The tokens of `text`, which lies at `start` in `file`.
pub(crate) fn tokens(text: &str, file: FileId, start: u32) -> Vec<Token> {
    let located = split(text).map(|(text, range)| Token {
        text: text.into(),
        span: Span(file, start + range.start as u32, start + range.end as u32),
    });
    located.collect()
}

pub(super) fn split(text: &str) -> impl Iterator<Item = (&str, Range<usize>)> {
    Lexeme::lexer(text).spanned().map(|(_, range)| {
        let plain = match &text[range.clone()] {
            "∀" => "\\forall",
            "∃" => "\\exists",
            "∈" => "\\in",
            "⇒" => "==>",
            "⇔" => "<==>",
            "∧" => "&&",
            "∨" => "||",
            "⊻" => "^^",
            "¬" => "!",
            "≡" => "==",
            "≢" => "!=",
            "≤" => "<=",
            "≥" => ">=",
            "ℤ" => "integer",
            "ℝ" => "real",
            "𝔹" => "boolean",
            other => other,
        };
        (plain, range)
    })
}
