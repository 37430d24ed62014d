//! Names, which in C++ may be qualified, have template arguments or name an operator.

use super::declaration::is_type_word;
use super::{P, Role, skip};
use crate::syntax::SyntaxKind::*;

/// A name that lies ahead.
pub(super) struct Path<'t> {
    /// How far ahead the token after it is.
    pub(super) end: usize,
    /// Its last part, which is `~` for a destructor and `operator` for an operator.
    pub(super) last: &'t str,
    /// The part before that, if it is qualified.
    pub(super) owner: Option<&'t str>,
    pub(super) role: Option<Role>,
}

/// Whether a token to come is a name and no keyword.
pub(super) fn is_name(p: &P, ahead: usize) -> bool {
    p.nth_kind(ahead) == Name && !(p.grammar.is_cpp && is_cpp_keyword(p.nth(ahead)))
}

pub(super) fn peek<'t>(p: &P<'t>, start: usize) -> Option<Path<'t>> {
    if !p.grammar.is_cpp {
        let last = p.nth(start);
        let role = || p.grammar.roles.get(last).copied();
        return is_name(p, start).then(|| Path { end: start + 1, last, owner: None, role: role() });
    }
    let mut owner = (p.nth(start) == "::").then_some("");
    let mut at = start + usize::from(owner.is_some());
    loop {
        at += usize::from(owner.is_some() && p.nth(at) == "template");
        let last = p.nth(at);
        match last {
            "decltype" if p.nth(at + 1) == "(" && p.nth(p.after_group(at + 1)) == "::" => {
                at = p.after_group(at + 1);
            }
            "~" if is_name(p, at + 1) => {
                return Some(Path { end: at + 2, last, owner, role: None });
            }
            "operator" => {
                let name = (at + 2..).find(|&end| ["(", ";", ""].contains(&p.nth(end)));
                return Some(Path { end: name?, last, owner, role: None });
            }
            _ if !is_name(p, at) => return None,
            _ => at += 1,
        }
        let in_scope = p.grammar.roles.get(last).filter(|_| owner.is_none());
        let mut role = in_scope.or_else(|| p.grammar.anywhere.get(last)).copied();
        if owner == Some("std") && (last.ends_with("_t") || ["byte", "streamsize"].contains(&last))
        {
            role = Some(Role::Type);
        }
        let is_template = matches!(role, Some(Role::TypeTemplate | Role::ValueTemplate));
        if p.nth(at) == "<" && (is_template || owner == Some("std") || at_type_argument(p, at + 1))
        {
            at = after_angles(p, at).unwrap_or(at);
        } else if role == Some(Role::TypeTemplate) && p.nth(at) != "{" {
            // A member that is declared further down may be called `stack` or `list`.
            role = None;
        }
        if p.nth(at) != "::" {
            return Some(Path { end: at, last, owner, role });
        }
        (owner, at) = (Some(last), at + 1);
    }
}

impl Path<'_> {
    pub(super) fn is_type(&self) -> bool {
        matches!(self.role, Some(Role::Type | Role::TypeTemplate)) && self.owner != Some(self.last)
    }
}

/// Parses a name as a `Reference` node.
pub(super) fn path<'t>(p: &mut P<'t>) -> Option<Path<'t>> {
    let found = peek(p, 0);
    match &found {
        Some(path) => p.node(Reference, |p| skip(p, path.end)),
        None => p.expected("a name"),
    }
    found
}

/// How far ahead the token after `a::b::*` is, if that starts at `ahead`.
pub(super) fn after_member_pointer(p: &P, ahead: usize) -> Option<usize> {
    let end = (ahead..).step_by(2).find(|&at| !is_name(p, at) || p.nth(at + 1) != "::")?;
    (p.grammar.is_cpp && end > ahead && p.nth(end) == "*").then_some(end + 1)
}

/// How far ahead the token after `(name)`, `(*name)` or `()` is, if that opens at `ahead`.
pub(super) fn after_parenthesised_name(p: &P, ahead: usize) -> Option<usize> {
    let name = (ahead + 1..).find(|&at| !["*", "&"].contains(&p.nth(at)))?;
    let is_value = ["this", "true", "false", "nullptr", "__null"].contains(&p.nth(name));
    let close = name + usize::from(is_name(p, name) && !is_value);
    (p.nth(ahead) == "(" && p.nth(close) == ")").then_some(close + 1)
}

/// Whether what follows a `<` can only be the argument of a template.
fn at_type_argument(p: &P, ahead: usize) -> bool {
    let word = p.nth(ahead);
    let is_type = is_type_word(word)
        || ["bool", "const", ">"].contains(&word)
        || matches!(p.grammar.roles.get(word), Some(Role::Type | Role::TypeTemplate));
    is_type && (word == ">" || !["(", "{", "::"].contains(&p.nth(ahead + 1)))
}

/// How far ahead the token after `<...>` is, if that opens at `ahead`.
pub(super) fn after_angles(p: &P, mut ahead: usize) -> Option<usize> {
    let mut open = 0_usize;
    loop {
        open = match p.nth(ahead) {
            "<" => open + 1,
            _ if open == 0 => return None,
            closing @ (">" | ">>" | ">>>") => open.checked_sub(closing.len())?,
            "" | ";" | ")" | "]" | "}" => return None,
            _ => open,
        };
        ahead = p.after_group(ahead);
        if open == 0 {
            return Some(ahead);
        }
    }
}

#[rustfmt::skip]
fn is_cpp_keyword(word: &str) -> bool {
    matches!(
        word,
        "bool" | "catch" | "class" | "const_cast" | "consteval" | "constexpr" | "constinit"
            | "decltype" | "delete" | "dynamic_cast" | "explicit" | "friend" | "mutable"
            | "namespace" | "new" | "noexcept" | "operator" | "private" | "protected" | "public"
            | "reinterpret_cast" | "static_cast" | "template" | "throw" | "try" | "typeid"
            | "typename" | "using" | "virtual"
    )
}
