//! The operands and operators that C and C++ add to the shared ones.

use super::declaration::{
    after_simple_type, at_declaration, designators, specifiers, type_or_expression,
};
use super::declarator::{self, Position, any_initialiser, initialiser, type_name};
use super::{P, path, scoped, skip, skip_group};
use crate::syntax::SyntaxKind::*;
use crate::syntax::expression::{assignment, enclosed, unary};
use crate::syntax::statement::block;
use rowan::Checkpoint;

pub(super) fn prefix(p: &mut P) -> bool {
    match p.nth(0) {
        "*" | "&" | "__extension__" => p.node(Prefix, operator_and_operand),
        "&&" => p.node(LabelAddress, |p| {
            p.bump();
            p.expect_name();
        }),
        "__real__" | "__imag__" => p.node(Skipped, operator_and_operand),
        "sizeof" | "_Alignof" | "__alignof" | "__alignof__" => p.node(SizeOf, size_of),
        "(" if at_parenthesised_type(p) && p.nth(p.after_group(0)) != "{" => p.node(Cast, |p| {
            type_or_expression(p);
            unary(p);
        }),
        _ if !p.grammar.is_cpp => return false,
        "alignof" => p.node(SizeOf, size_of),
        _ if p.nth(p.at("::").into()) == "new" => p.node(New, new),
        _ if p.nth(p.at("::").into()) == "delete" => p.node(Delete, |p| {
            p.eat("::");
            p.bump();
            if p.eat("[") {
                p.expect("]");
            }
            unary(p);
        }),
        "throw" => p.node(Skipped, |p| {
            p.bump();
            if !p.at_any(&[";", ")", ":", ","]) {
                assignment(p);
            }
        }),
        _ => return false,
    }
    true
}

pub(super) fn primary(p: &mut P) -> bool {
    match p.nth(0) {
        _ if matches!(p.kind(), String | RawString) => strings(p),
        "(" if p.nth(1) == "{" => p.node(StatementExpression, |p| {
            p.bump();
            scoped(p, block);
            p.expect(")");
        }),
        "(" if at_parenthesised_type(p) => p.node(CompoundLiteral, |p| {
            type_or_expression(p);
            initialiser(p);
        }),
        "_Generic" => p.node(TypeQuery, |p| {
            p.bump();
            p.expect("(");
            assignment(p);
            while p.eat(",") {
                p.node(Case, |p| {
                    if !p.eat("default") {
                        type_name(p);
                    }
                    p.expect(":");
                    assignment(p);
                });
            }
            p.expect(")");
        }),
        word @ ("__builtin_offsetof" | "__builtin_types_compatible_p") => p.node(TypeQuery, |p| {
            p.bump();
            p.expect("(");
            type_name(p);
            p.expect(",");
            if word == "__builtin_offsetof" {
                p.node(Designator, P::expect_name);
                designators(p);
            } else {
                type_name(p);
            }
            p.expect(")");
        }),
        "__builtin_va_arg" => p.node(TypeQuery, |p| {
            p.bump();
            p.expect("(");
            assignment(p);
            p.expect(",");
            type_name(p);
            p.expect(")");
        }),
        _ => return p.grammar.is_cpp && cpp_primary(p),
    }
    true
}

/// `.name`, `->name` and `.*pointer`. Among clauses, a `->` after white space is an implication.
pub(super) fn postfix(p: &mut P, start: Checkpoint) -> bool {
    let is_member = p.at(".") || p.at("->") && !(p.in_clauses && p.follows_space());
    if is_member && p.grammar.is_cpp && p.nth(1) == "*" {
        p.node_at(start, Skipped, |p| {
            p.bump();
            operator_and_operand(p);
        });
    } else if is_member {
        p.node_at(start, Member, |p| {
            p.bump();
            if p.grammar.is_cpp {
                p.eat("template");
            }
            path::path(p);
        });
    }
    is_member
}

/// Strings in a row, which are one. They are passed over if one is raw or has a suffix.
fn strings(p: &mut P) {
    let (start, mut kind) = (p.checkpoint(), Literal);
    while matches!(p.kind(), String | RawString) {
        if p.kind() == RawString {
            kind = Skipped;
        }
        p.bump();
    }
    if p.grammar.is_cpp && p.kind() == Name && !p.follows_space() {
        kind = Skipped;
        p.bump();
    }
    p.node_at(start, kind, |_| {});
}

fn cpp_primary(p: &mut P) -> bool {
    match p.nth(0) {
        "static_cast" | "const_cast" | "reinterpret_cast" | "dynamic_cast" => p.node(Cast, |p| {
            p.bump();
            p.expect("<");
            type_name(p);
            p.expect(">");
            enclosed(p, "(", ")");
        }),
        "{" if !p.in_clauses => initialiser(p),
        "typeid" | "noexcept" => p.node(Skipped, word_and_group),
        "[" => p.node(Skipped, |p| {
            while !p.at_any(&["{", ";", ""]) {
                skip_group(p);
            }
            skip_group(p);
        }),
        _ if after_simple_type(p, 0).is_some_and(|end| ["(", "{"].contains(&p.nth(end))) => {
            p.node(Construction, |p| {
                specifiers(p, Position::Type);
                any_initialiser(p);
            })
        }
        _ => match path::peek(p, 0) {
            Some(path) if p.nth(path.end) == "{" && !p.in_clauses => p.node(Construction, |p| {
                specifiers(p, Position::Type);
                any_initialiser(p);
            }),
            Some(path) => p.node(Reference, |p| skip(p, path.end)),
            None => return false,
        },
    }
    true
}

fn at_parenthesised_type(p: &P) -> bool {
    p.at("(") && at_declaration(p, 1)
}

fn operator_and_operand(p: &mut P) {
    p.bump();
    unary(p);
}

fn word_and_group(p: &mut P) {
    p.bump();
    skip_group(p);
}

fn size_of(p: &mut P) {
    p.bump();
    let is_type = at_parenthesised_type(p) && p.nth(p.after_group(0)) != "{";
    if is_type { type_or_expression(p) } else { unary(p) }
}

/// `new (place) int *[n] { 1 }`
fn new(p: &mut P) {
    p.eat("::");
    p.bump();
    if p.at("(") {
        p.node(Skipped, skip_group);
    }
    p.node(TypeName, |p| {
        specifiers(p, Position::Type);
        p.node(Declarator, declarator::indirections);
    });
    while p.at("[") {
        declarator::dimension(p);
    }
    if !p.at("=") {
        any_initialiser(p);
    }
}
