//! The tokens of an annotation, with the macros of C expanded.

use crate::syntax::{self, SyntaxKind};
use ir_specs::source::{FileId, Sources, Span};
use logos::Logos;
use std::collections::BTreeMap;

/// Each macro's parameters, if it takes any, and its text.
pub(crate) type Macros = BTreeMap<String, (Option<Vec<String>>, String)>;

/// The most macros that one annotation expands, and how deep.
const MOST_EXPANSIONS: usize = 10_000;
const DEEPEST_EXPANSION: usize = 100;

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) text: String,
    pub(super) span: Span,
}

#[derive(Logos)]
#[logos(skip r"[\s@]+")]
#[logos(skip(r"//[^\r\n]*", allow_greedy = true))]
enum Lexeme {
    #[regex(r"\\?[_$\p{XID_Start}][$\p{XID_Continue}]*")]
    #[regex(r"[0-9][0-9A-Za-z_]*(\.[0-9]+)?")]
    #[regex(r#"'([^'\\]|\\.)*'|"([^"\\]|\\.)*""#)]
    #[regex(r"<==>|<=!=>|==>|<==|\^\^|&&|\|\||\.\.|->|<<|>>>?|[<>=!]=")]
    Token,
}

/// The annotations of `files`, whether or not a preprocessor skips them.
pub(crate) fn find(sources: &Sources, files: impl IntoIterator<Item = FileId>) -> Vec<Span> {
    let of_file = |file: FileId| {
        let text = &sources.files[file].text;
        let has_any = text.contains("/*@") || text.contains("//@");
        let found = syntax::tokens(if has_any { text } else { "" }, true)
            .filter(|(_, range)| is_annotation(&text[range.clone()]));
        found.map(move |(_, range)| Span(file, range.start as u32, range.end as u32))
    };
    files.into_iter().flat_map(of_file).collect()
}

/// Whether `comment` starts or ends as a clause does, and is not Doxygen's `/*@{` or `//@param`.
pub(crate) fn is_annotation(comment: &str) -> bool {
    let Some(text) = inside(comment) else { return false };
    let mut lexer = Lexeme::lexer(text);
    lexer.next().is_some() && super::clauses::is_keyword(lexer.slice())
        || text.starts_with(char::is_whitespace) && split(text).any(|(token, _)| token == ";")
}

/// The text after `/*@` or `//@`.
fn inside(comment: &str) -> Option<&str> {
    comment.strip_prefix("//@").or_else(|| comment.strip_prefix("/*@")?.strip_suffix("*/"))
}

/// Where the first token of the program after `comment` starts.
pub(super) fn next_token(sources: &Sources, Span(file, _, end): Span) -> (FileId, u32) {
    let rest = &sources.files[file].text[end as usize..];
    let next = syntax::tokens(rest, true).find(|(kind, _)| *kind != SyntaxKind::Trivia);
    (file, end + next.map_or(rest.len(), |(_, range)| range.start) as u32)
}

pub(super) fn tokens(sources: &Sources, comment: Span, macros: &Macros) -> Vec<Token> {
    let (text, start) = (inside(sources.text(comment)).unwrap_or_default(), comment.1 + 3);
    let located = split(text).map(|(text, from)| {
        let from = start + from as u32;
        let length = sources.files[comment.0].text[from as usize..]
            .chars()
            .next()
            .filter(|first| !text.starts_with(*first))
            .map_or(text.len(), char::len_utf8);
        Token { text: text.into(), span: Span(comment.0, from, from + length as u32) }
    });
    expand(located.collect(), macros, &mut Vec::new(), &mut { MOST_EXPANSIONS })
}

pub(super) fn split(text: &str) -> impl Iterator<Item = (&str, usize)> {
    Lexeme::lexer(text).spanned().map(|(_, range)| {
        let plain = match &text[range.clone()] {
            "∀" => "\\forall",
            "∃" => "\\exists",
            "⇒" => "==>",
            "⇔" => "<==>",
            "∧" => "&&",
            "∨" => "||",
            "¬" => "!",
            "≡" => "==",
            "≢" => "!=",
            "≤" => "<=",
            "≥" => ">=",
            "ℤ" => "integer",
            other => other,
        };
        (plain, range.start)
    })
}

/// What a macro puts in lies where its name is. One that is not expanded is an unknown name later.
fn expand(
    tokens: Vec<Token>,
    macros: &Macros,
    active: &mut Vec<String>,
    fuel: &mut usize,
) -> Vec<Token> {
    let (mut result, mut rest) = (Vec::new(), tokens.into_iter().peekable());
    while let Some(token) = rest.next() {
        let may_expand =
            *fuel > 0 && active.len() < DEEPEST_EXPANSION && !active.contains(&token.text);
        let is_called = rest.peek().is_some_and(|next| next.text == "(");
        let definition = macros.get(&token.text).filter(|(parameters, _)| {
            may_expand && token.text != "assert" && (parameters.is_none() || is_called)
        });
        let Some((parameters, body)) = definition else {
            result.push(token);
            continue;
        };
        *fuel -= 1;
        let (mut arguments, mut open) = (Vec::<Vec<Token>>::new(), 0);
        while let Some(next) =
            rest.next_if(|_| parameters.is_some() && (open > 0 || arguments.is_empty()))
        {
            open += i32::from(next.text == "(") - i32::from(next.text == ")");
            match (arguments.last_mut(), open) {
                (None, _) => arguments.push(Vec::new()),
                (Some(_), 1) if next.text == "," => arguments.push(Vec::new()),
                (Some(argument), 1..) => argument.push(next),
                (Some(_), _) => {}
            }
        }
        let mut replaced = Vec::new();
        for (text, _) in split(body) {
            let position = parameters.iter().flatten().position(|name| name == text);
            match position.and_then(|position| arguments.get(position)) {
                Some(argument) => replaced.extend(expand(argument.clone(), macros, active, fuel)),
                None => replaced.push(Token { text: text.into(), span: token.span }),
            }
        }
        active.push(token.text);
        result.extend(expand(replaced, macros, active, fuel));
        active.pop();
    }
    result
}
