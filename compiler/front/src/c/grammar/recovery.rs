//! Passing over an item of C that has a syntax error, and guessing what it declares.
//!
//! Such an item becomes an `Error` node, unless the error lies in the body of a function.

use super::declaration::{is_qualifier, is_type_word, item};
use super::{Dialect, P, Role};
use crate::syntax::{Grammar, SyntaxKind};

/// Anything at the top level. It has one error at most, since any other is likely an echo.
pub(super) fn top_item(p: &mut P) {
    let (start, first, errors) = (p.checkpoint(), p.position(), p.error_count());
    p.grammar.errors_before_body = None;
    item(p);
    let is_in_body = p.grammar.errors_before_body == Some(errors);
    if p.error_count() > errors && !is_in_body && !p.is_too_deep() {
        p.node_at(start, SyntaxKind::Error, |p| {
            let mut extent = Extent::default();
            p.texts_since(first).into_iter().for_each(|word| extent.add(word));
            while !extent.is_complete && !p.at("") {
                extent.add(p.nth(0));
                p.bump();
            }
        });
        let roles = &p.grammar.roles;
        let guess = Guess::of(&p.texts_since(first), |name| roles.get(name) == Some(&Role::Type));
        for (name, _) in guess.declared.into_iter().filter(|_| guess.is_typedef) {
            p.grammar.declare(&name, Role::Type);
        }
    }
    p.keep_errors(errors + 1);
}

/// Where the words of an item have come to.
#[derive(Default)]
struct Extent<'t> {
    braces: usize,
    parentheses: usize,
    previous: &'t str,
    /// Whether braces here hold members, constants or values, and no statements.
    is_data: bool,
    /// Whether an initialiser has begun.
    is_value: bool,
    is_complete: bool,
}

impl<'t> Extent<'t> {
    fn add(&mut self, word: &'t str) {
        let is_outside = self.braces == 0 && self.parentheses == 0;
        match word {
            "{" => self.braces += 1,
            "}" => self.braces = self.braces.saturating_sub(1),
            _ if self.braces > 0 => {}
            "(" | "[" => {
                self.is_data &= !is_outside || self.previous.starts_with("__attribute");
                self.parentheses += 1;
            }
            ")" | "]" => self.parentheses = self.parentheses.saturating_sub(1),
            "struct" | "union" | "enum" if is_outside => self.is_data = true,
            "=" | "," if is_outside => self.is_value = word == "=",
            _ => {}
        }
        let is_last = word == ";" || word == "}" && !self.is_data && !self.is_value;
        (self.is_complete, self.previous) =
            (is_last && self.braces == 0 && self.parentheses == 0, word);
    }
}

/// What the words of an item with an error seem to say.
#[derive(Default)]
pub(in crate::c) struct Guess {
    pub(in crate::c) is_typedef: bool,
    pub(in crate::c) is_static: bool,
    /// The names where a declarator has its own, each with whether parameters follow it.
    pub(in crate::c) declared: Vec<(String, bool)>,
    /// Those of the records and enumerations that it defines.
    pub(in crate::c) tags: Vec<String>,
    pub(in crate::c) constants: Vec<String>,
    /// The other names outside braces, which it may declare in a way that is not understood.
    pub(in crate::c) doubtful: Vec<String>,
}

impl Guess {
    pub(in crate::c) fn of(words: &[&str], is_type: impl Fn(&str) -> bool) -> Self {
        let (mut guess, mut extent) = (Self::default(), Extent::default());
        let word_at = |at: usize| words.get(at).copied().unwrap_or_default();
        // For each open bracket, what the names directly in it are.
        let mut open: Vec<Group> = Vec::new();
        for (at, &word) in words.iter().enumerate() {
            let (previous, next) = (extent.previous, word_at(at + 1));
            let is_specifier =
                is_type_word(previous) || is_qualifier(previous) || is_type(previous);
            let follows_unknown_type = next == "*" && guess.declared.len() == 1;
            let is_declarator = open.iter().all(|&group| group == Group::Declarator);
            match word {
                "(" if !extent.is_value
                    && (is_specifier
                        || follows_unknown_type
                        || ["", "*", ",", "("].contains(&previous)) =>
                {
                    open.push(Group::Declarator)
                }
                "{" if previous == "enum" || word_at(at.wrapping_sub(2)) == "enum" => {
                    open.push(Group::Constants)
                }
                "(" | "[" | "{" => open.push(Group::Other),
                ")" | "]" | "}" => _ = open.pop(),
                "typedef" if open.is_empty() => guess.is_typedef = true,
                "static" if open.is_empty() => guess.is_static = true,
                _ if !is_name(word) => {}
                _ if ["struct", "union", "enum"].contains(&previous) => {
                    guess.tags.extend(
                        (next == "{" && (extent.is_data || extent.braces == 0))
                            .then(|| word.into()),
                    );
                }
                _ if is_type(word) => {}
                _ if open.last() == Some(&Group::Constants)
                    && ["{", ","].contains(&previous)
                    && extent.is_data =>
                {
                    guess.constants.push(word.into())
                }
                _ if is_declarator && (!extent.is_value || is_specifier || next == "=") => guess
                    .declared
                    .push((word.into(), next == "(" || next == ")" && previous == "(")),
                _ if extent.braces == 0 => guess.doubtful.push(word.into()),
                _ => {}
            }
            extent.add(word);
        }
        guess
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Group {
    Declarator,
    Constants,
    Other,
}

fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| first.is_alphabetic() || "_$".contains(first))
        && !word.ends_with(['"', '\''])
        && !word.starts_with("__attribute")
        && !Dialect::is_keyword(word)
}
