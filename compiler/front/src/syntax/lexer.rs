//! The tokens of all four languages.

use super::SyntaxKind;
use logos::{Lexer, Logos};
use std::ops::Range;

#[derive(Logos, Clone, Copy)]
enum Token {
    #[regex(r"[ \t\r\n\f\v]+")]
    #[regex(r"//[^\r\n]*", allow_greedy = true)]
    #[token("/*", block_comment)]
    Trivia,
    #[regex(r"#[^\r\n]*", allow_greedy = true)]
    Directive,
    #[regex(r"[_$\p{XID_Start}][$\p{XID_Continue}]*")]
    Name,
    #[regex(r"@[A-Za-z_][A-Za-z0-9_]*")]
    Annotation,
    #[regex(r"\.?[0-9]", number)]
    Number,
    #[regex(r"(L|u|U|u8)?'([^'\\\n]|\\[^\n])*'")]
    Character,
    #[regex(r#"(L|u|U|u8)?"([^"\\\n]|\\[^\n])*""#)]
    #[regex(r#""""[ \t]*\r?\n"#, text_block)]
    String,
    #[regex(r#"(L|u|U|u8)?R"[^ ()\\\n"]*\("#, raw_string)]
    RawString,
    #[regex(r"[(){}\[\];,?~]|::?|\.|\.\.|\.\.\.|->|==>|\+\+|--|&&|\|\|")]
    #[regex(r"([-+*/%&|^!=<>]|<<|>>|>>>)=?")]
    Punctuation,
}

/// Splits all of `text`. Lines that start with `#` are trivia only in `preprocessed` text.
pub(crate) fn tokens(
    text: &str,
    preprocessed: bool,
) -> impl Iterator<Item = (SyntaxKind, Range<usize>)> {
    Token::lexer(text).spanned().map(move |(token, range)| {
        let kind = match token {
            Ok(Token::Trivia) => SyntaxKind::Trivia,
            Ok(Token::Directive) if preprocessed => SyntaxKind::Trivia,
            Ok(Token::Name) => SyntaxKind::Name,
            Ok(Token::Annotation) => SyntaxKind::Annotation,
            Ok(Token::Number) => SyntaxKind::Number,
            Ok(Token::Character) => SyntaxKind::Character,
            Ok(Token::String) => SyntaxKind::String,
            Ok(Token::RawString) => SyntaxKind::RawString,
            Ok(Token::Punctuation) => SyntaxKind::Punctuation,
            Ok(Token::Directive) | Err(()) => SyntaxKind::Unknown,
        };
        (kind, range)
    })
}

/// What is wrong with a token of kind `Unknown`.
pub(super) fn complaint(text: &str) -> String {
    match text.chars().next().unwrap_or_default() {
        '/' => "this comment is never closed".into(),
        _ if text.contains("R\"") => "this raw string is never closed".into(),
        '"' | '\'' => "this quotation is never closed".into(),
        '#' => "this language has no preprocessor".into(),
        '\u{a0}' | '\u{2007}' | '\u{202f}' => "this is a no-break space; type a plain space".into(),
        '‘' | '’' | '“' | '”' => "this is a typographic quote; type a plain one".into(),
        '–' | '—' | '−' => "this is a typographic dash; type `-`".into(),
        other => {
            format!("unexpected character `{}` (U+{:04X})", other.escape_debug(), u32::from(other))
        }
    }
}

fn block_comment(lexer: &mut Lexer<Token>) -> bool {
    let end = lexer.remainder().find("*/");
    lexer.bump(end.map_or(lexer.remainder().len(), |end| end + 2));
    end.is_some()
}

/// The rest of a string of C++ that ends as it has begun, such as `R"x(...)x"`.
fn raw_string(lexer: &mut Lexer<Token>) -> bool {
    let delimiter = lexer.slice().split(['"', '(']).nth(1).unwrap_or_default();
    let close = format!("){delimiter}\"");
    let end = lexer.remainder().find(&close);
    lexer.bump(end.map_or(lexer.remainder().len(), |end| end + close.len()));
    end.is_some()
}

/// The rest of a Java string between triple quotes.
fn text_block(lexer: &mut Lexer<Token>) -> bool {
    let (rest, mut at) = (lexer.remainder().as_bytes(), 0);
    while at < rest.len() && !rest[at..].starts_with(b"\"\"\"") {
        at += if rest[at] == b'\\' { 2 } else { 1 };
    }
    lexer.bump(rest.len().min(at + 3));
    at < rest.len()
}

/// Takes all that could belong to a number, valid or not, but stops at the dots of `[0..7]`.
fn number(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder().as_bytes();
    let exponent: &[u8] = if matches!(rest.first(), Some(b'x' | b'X')) { b"pP" } else { b"eE" };
    let belongs = |at: usize| match rest[at] {
        b'.' => rest.get(at + 1) != Some(&b'.'),
        b'+' | b'-' => at > 0 && exponent.contains(&rest[at - 1]),
        b'\'' => rest.get(at + 1).is_some_and(u8::is_ascii_hexdigit),
        byte => byte.is_ascii_alphanumeric() || byte == b'_',
    };
    lexer.bump((0..rest.len()).take_while(|&at| belongs(at)).count());
}
