//! Declarators, parameters, attributes and initialisers.
//!
//! A `Declarator` holds, in the order of the text: `Indirection`s, a `Reference`, `Bindings` or an
//! inner `Declarator`, `Dimension`s and `Parameters`, and then perhaps a trailing `TypeName`, a
//! `BitWidth` and an `Initialiser`. `Attributes` may stand anywhere.

use super::declaration::{
    after_indirect_name, after_simple_type, at_declaration, at_specifier, element, is_modifier,
    specifiers,
};
use super::path::{self, is_name};
use super::{P, Role, scoped, skip, skip_group};
use crate::syntax::SyntaxKind::*;
use crate::syntax::expression::{arguments, assignment, conditional};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Declaration,
    /// A parameter or a type by itself, where the name may be left out.
    Type,
}

#[derive(Default)]
pub(super) struct Declared<'t> {
    name: Option<&'t str>,
    /// The names of the parameters, if it declares a function.
    pub(super) parameters: Option<Vec<&'t str>>,
    /// Whether those have no types, so that their declarations may follow.
    pub(super) is_old_style: bool,
    /// Whether the step next to the name has been seen, which says if it is a function.
    is_derived: bool,
}

/// The declarator of a declaration, with all that may follow it. Its name gets the `role`.
pub(super) fn declared<'t>(p: &mut P<'t>, role: Role) -> Declared<'t> {
    p.node(Declarator, |p| {
        let found = if p.at(":") { Declared::default() } else { parts(p, Position::Declaration) };
        if let Some(name) = found.name.filter(|&name| p.grammar.class.as_deref() != Some(name)) {
            let overloads_template = found.parameters.is_some()
                && p.grammar.roles.get(name) == Some(&Role::ValueTemplate);
            if !overloads_template {
                p.grammar.declare(name, role);
            }
        }
        if let Some(parameters) = &found.parameters {
            super::cprover::function_clauses(p, parameters);
        }
        if found.parameters.is_none() && p.at(":") {
            p.node(BitWidth, |p| {
                p.bump();
                conditional(p);
            });
            attributes(p);
        }
        if found.parameters.is_some() && p.grammar.is_cpp && p.at("=") {
            skip(p, if found.name.is_some() { 2 } else { 0 });
        } else if p.at("=") || p.grammar.is_cpp && found.parameters.is_none() {
            any_initialiser(p);
        }
        found
    })
}

/// `const char *[2]`
pub(super) fn type_name(p: &mut P) {
    p.node(TypeName, |p| {
        if !at_specifier(p, 0) && path::peek(p, 0).is_none() {
            p.expected("a type");
        }
        specifiers(p, Position::Type);
        p.node(Declarator, |p| parts(p, Position::Type));
    });
}

/// `int x = 1`. Gives its name.
pub(super) fn parameter<'t>(p: &mut P<'t>) -> Option<&'t str> {
    p.node(Parameter, |p| {
        if !at_specifier(p, 0) && path::peek(p, 0).is_none() {
            p.expected("a parameter");
        }
        specifiers(p, Position::Type);
        p.node(Declarator, |p| {
            let name = parts(p, Position::Type).name;
            name.inspect(|name| p.grammar.declare(name, Role::Value));
            if p.grammar.is_cpp && p.at("=") {
                any_initialiser(p);
            }
            name
        })
    })
}

/// An expression or a list in braces.
pub(super) fn initialiser(p: &mut P) {
    if p.at("{") { p.node(InitialiserList, |p| p.list("{", "}", element)) } else { assignment(p) }
}

/// `= value`, `(arguments)` or `{ list }`, if one stands here.
pub(super) fn any_initialiser(p: &mut P) {
    if p.at_any(&["=", "(", "{"]) {
        p.node(Initialiser, |p| {
            if p.at("(") {
                return arguments(p);
            }
            p.eat("=");
            initialiser(p);
        });
    }
}

/// `* const &`
pub(super) fn indirections(p: &mut P) -> bool {
    let mut found = false;
    let is_mark = |p: &P| p.at("*") || p.grammar.is_cpp && p.at_any(&["&", "&&"]);
    while let Some(length) = is_mark(p).then_some(1).or_else(|| path::after_member_pointer(p, 0)) {
        found = true;
        p.node(Indirection, |p| {
            skip(p, length);
            while is_modifier(p, p.nth(0)) {
                p.bump();
            }
        });
        while at_attribute(p, 0) || is_modifier(p, p.nth(0)) {
            if at_attribute(p, 0) { attributes(p) } else { p.bump() }
        }
    }
    found
}

/// `[static 4]`
pub(super) fn dimension(p: &mut P) {
    p.node(Dimension, |p| {
        p.bump();
        while is_modifier(p, p.nth(0)) && !p.at("__extension__") || p.at("*") && p.nth(1) == "]" {
            p.bump();
        }
        if !p.at("]") {
            assignment(p);
        }
        p.expect("]");
    });
}

pub(super) fn at_attribute(p: &P, ahead: usize) -> bool {
    match p.nth(ahead) {
        "__attribute__" | "__attribute" | "_Alignas" => true,
        "alignas" | "asm" | "__asm" | "__asm__" => p.nth(ahead + 1) == "(",
        "[" => p.nth(ahead + 1) == "[",
        _ => false,
    }
}

/// `__attribute__((a, b(1)))`, `[[a]]`, `_Alignas(8)` and `asm("name")`, each as `Attributes`.
pub(super) fn attributes(p: &mut P) {
    while at_attribute(p, 0) {
        p.node(Attributes, |p| match p.nth(0) {
            "[" => {
                p.bump();
                p.list("[", "]", attribute);
                p.expect("]");
            }
            "__attribute__" | "__attribute" => {
                p.bump();
                p.expect("(");
                p.list("(", ")", attribute);
                p.expect(")");
            }
            _ => attribute(p),
        });
    }
}

fn attribute(p: &mut P) {
    if !matches!(p.kind(), Name | Keyword) {
        return;
    }
    if p.nth(1) == "::" {
        skip(p, 2);
    }
    p.node(Attribute, |p| {
        let is_alignment = p.at_any(&["aligned", "__aligned__", "_Alignas", "alignas"]);
        p.bump();
        match p.nth(0) {
            "(" if is_alignment => super::declaration::type_or_expression(p),
            "(" => skip_group(p),
            _ => {}
        }
    });
}

fn parts<'t>(p: &mut P<'t>, position: Position) -> Declared<'t> {
    attributes(p);
    let is_indirect = indirections(p);
    let mut found = Declared::default();
    if p.at("(") && (position == Position::Declaration || at_inner_declarator(p)) {
        p.bump();
        found = p.node(Declarator, |p| parts(p, position));
        p.expect(")");
    } else if p.grammar.is_cpp && p.at("[") && ["auto", "&", "&&"].contains(&p.previous()) {
        p.node(Bindings, |p| {
            p.list("[", "]", |p| {
                p.grammar.declare(p.nth(0), Role::Value);
                p.expect_name();
            });
        });
    } else if position == Position::Declaration || is_name(p, 0) {
        found.name = path::path(p).filter(|path| path.owner.is_none()).map(|path| path.last);
    }
    loop {
        attributes(p);
        match p.nth(0) {
            "[" => dimension(p),
            "(" if position == Position::Type || at_parameters(p) => {
                let is_old_style = !p.grammar.is_cpp && is_name(p, 1) && !at_specifier(p, 1);
                let names = scoped(p, parameters);
                if !found.is_derived {
                    (found.parameters, found.is_old_style) = (Some(names), is_old_style);
                }
                function_qualifiers(p);
            }
            _ => break,
        }
        found.is_derived = true;
    }
    found.is_derived |= is_indirect;
    found
}

/// Whether a `(` opens a declarator, as in `int (*)`, and not parameters.
fn at_inner_declarator(p: &P) -> bool {
    let mut ahead = 1;
    while p.nth(ahead).starts_with("__attribute") {
        ahead = p.after_group(ahead + 1);
    }
    ["*", "&", "&&", "(", "["].contains(&p.nth(ahead))
        || is_name(p, ahead) && !at_specifier(p, ahead)
        || path::after_member_pointer(p, ahead).is_some()
}

/// Whether a `(` opens parameters, and not the arguments of a constructor.
fn at_parameters(p: &P) -> bool {
    let is_of_library = p.nth(1) == "std"
        && path::peek(p, 1).is_some_and(|path| after_indirect_name(p, path.end).is_some());
    if !p.grammar.is_cpp
        || p.grammar.class.is_some()
        || is_of_library
        || [")", "..."].contains(&p.nth(1))
        || ["{", ":", "const", "noexcept", "->", "try"].contains(&p.nth(p.after_group(0)))
    {
        return true;
    }
    // What can be a declaration is one, as `T a(U(), V(b))` is.
    let mut at = 1;
    while !at_declaration(p, at) {
        match after_simple_type(p, at).and_then(|end| path::after_parenthesised_name(p, end)) {
            Some(end) if p.nth(end) == "," => at = end + 1,
            end => return end.is_some_and(|end| p.nth(end) == ")"),
        }
    }
    true
}

fn parameters<'t>(p: &mut P<'t>) -> Vec<&'t str> {
    let mut names = Vec::new();
    p.node(Parameters, |p| {
        p.list("(", ")", |p| {
            if p.at("...") || p.at("void") && p.nth(1) == ")" {
                p.bump();
            } else {
                names.extend(parameter(p));
                p.eat("...");
            }
        });
    });
    names
}

/// `const & noexcept override -> int`
fn function_qualifiers(p: &mut P) {
    while p.grammar.is_cpp {
        match p.nth(0) {
            "const" | "volatile" | "&" | "&&" | "override" | "final" => p.bump(),
            "noexcept" | "throw" => {
                p.bump();
                if p.at("(") {
                    p.node(Skipped, skip_group);
                }
            }
            "->" => {
                p.bump();
                type_name(p);
            }
            _ => break,
        }
    }
}
