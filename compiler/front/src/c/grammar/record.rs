//! Structs, unions, classes and enumerations.

use super::declaration::{at_specifier, item, specifiers};
use super::declarator::{Position, attributes};
use super::{P, Role, ahead, path, scoped};
use crate::syntax::SyntaxKind::*;
use crate::syntax::expression::conditional;

/// `struct name : base { members }`
pub(super) fn record(p: &mut P) {
    p.node(Class, |p| {
        p.bump();
        let name = tag(p);
        if p.grammar.is_cpp && p.at("final") && ["{", ":"].contains(&p.nth(1)) {
            p.bump();
        }
        if p.grammar.is_cpp && p.eat(":") {
            p.node(Supertypes, |p| {
                while !p.at_any(&["{", ";", ""]) {
                    if path::peek(p, 0).is_some() { _ = path::path(p) } else { p.bump() }
                }
            });
        }
        if !p.at("{") {
            return;
        }
        let inner = name.filter(|_| p.grammar.is_cpp).map(Into::into);
        let outer = std::mem::replace(&mut p.grammar.class, inner);
        p.node(Members, |p| {
            scoped(p, |p| {
                declare_member_types(p);
                p.confined(item);
            });
        });
        p.grammar.class = outer;
        attributes(p);
    });
}

/// The bodies of member functions see the types that are declared further down.
fn declare_member_types(p: &mut P) {
    let members = ahead(p, 1).take_while(|&at| p.grammar.is_cpp && p.nth(at) != "}");
    let types = members.filter(|&at| match p.nth(at) {
        "struct" | "class" | "union" | "enum" => ["{", ":"].contains(&p.nth(at + 2)),
        word => word == "using" && p.nth(at + 2) == "=",
    });
    for name in types.map(|at| p.nth(at + 1)).collect::<Vec<_>>() {
        p.grammar.roles.bind(name, Role::Type);
    }
}

/// `enum class name : type { a, b = 2 }`
pub(super) fn enumeration(p: &mut P) {
    p.node(Enumeration, |p| {
        p.bump();
        if p.grammar.is_cpp && p.at_any(&["class", "struct"]) {
            p.bump();
        }
        tag(p);
        if p.at(":") && at_specifier(p, 1) {
            p.bump();
            specifiers(p, Position::Type);
        }
        if !p.at("{") {
            return;
        }
        p.node(Members, |p| {
            p.list("{", "}", |p| {
                p.node(EnumConstant, |p| {
                    p.grammar.declare(p.nth(0), Role::Value);
                    p.expect_name();
                    attributes(p);
                    if p.eat("=") {
                        conditional(p);
                    }
                });
            });
        });
        attributes(p);
    });
}

/// The name of a record or an enumeration, which in C++ is a type by itself.
fn tag<'t>(p: &mut P<'t>) -> Option<&'t str> {
    attributes(p);
    if p.at_any(&["{", ":"]) {
        return None;
    }
    let name = path::path(p)?.last;
    if p.grammar.is_cpp && p.grammar.roles.get(name).is_none_or(|_| p.at_any(&["{", ":"])) {
        p.grammar.declare(name, Role::Type);
    }
    Some(name)
}
