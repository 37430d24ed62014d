//! Gives the tokens that have several spellings the one that the parser knows.

use super::Standard;
use crate::syntax::{SyntaxKind, tokens};
use ir_specs::ast::Language;
use std::sync::Arc;

const DIGRAPHS: [(&str, &str); 4] = [("<%", "{ "), ("%>", "} "), ("<:", "[ "), (":>", "] ")];

/// Undoes the spelling `\U000000e9`, which GCC gives the letters of names outside ASCII. A word that
/// is no keyword under `standard` gets a `$`, so that the parser takes it for a name.
pub(super) fn with_plain_names(text: String, standard: Standard) -> String {
    if !text.contains("\\U") && !standard.is_strict && standard.year >= 1999 {
        return text;
    }
    let (mut plain, mut copied) = (String::new(), 0);
    for (kind, range) in tokens(&text, true) {
        let code = text[range.start..].strip_prefix("\\U").and_then(|rest| rest.get(..8));
        let letter = code.and_then(|code| char::from_u32(u32::from_str_radix(code, 16).ok()?));
        let (kept, added, end) = match (kind, letter) {
            (SyntaxKind::Unknown, Some(letter)) => (range.start, letter, range.start + 10),
            _ if standard.frees(&text[range.clone()]) => (range.end, '$', range.end),
            _ => continue,
        };
        plain.push_str(&text[copied..kept]);
        plain.push(added);
        copied = end;
    }
    plain + &text[copied..]
}

/// `text` with digraphs and C++'s words for operators replaced by symbols, so that nothing moves.
pub(super) fn with_plain_operators(text: Arc<str>, language: Language) -> Arc<str> {
    let is_cpp = language == Language::Cpp;
    if !is_cpp && !DIGRAPHS.iter().any(|(digraph, _)| text.contains(digraph)) {
        return text;
    }
    let (mut plain, mut copied) = (String::new(), 0);
    for (kind, range) in tokens(&text, true) {
        let rest = &text[range.start..];
        let symbol = match kind {
            _ if range.start < copied => None,
            SyntaxKind::Name if is_cpp => operator(&text[range.clone()]),
            SyntaxKind::Punctuation if rest.starts_with("<::>") => Some("[ ] "),
            // C++ reads `<::name` as the start of template arguments.
            SyntaxKind::Punctuation if rest.starts_with("<::") && !rest.starts_with("<:::") => None,
            SyntaxKind::Punctuation => {
                DIGRAPHS.iter().find(|(digraph, _)| rest.starts_with(digraph)).map(|pair| pair.1)
            }
            _ => None,
        };
        if let Some(symbol) = symbol {
            plain.extend([&text[copied..range.start], symbol]);
            copied = range.start + symbol.len();
        }
    }
    (plain + &text[copied..]).into()
}

fn operator(word: &str) -> Option<&'static str> {
    Some(match word {
        "and" => "&& ",
        "or" => "||",
        "not" => "!  ",
        "xor" => " ^ ",
        "compl" => "~    ",
        "bitand" => "  &   ",
        "bitor" => "  |  ",
        "not_eq" => " !=   ",
        "and_eq" => " &=   ",
        "or_eq" => " |=  ",
        "xor_eq" => " ^=   ",
        _ => return None,
    })
}
