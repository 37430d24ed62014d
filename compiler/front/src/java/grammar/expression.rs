//! The syntax of the expressions that are Java's own.

use super::statement::{pattern, switch};
use super::{PRIMITIVES, Parser, after_type, construction, element_type, parameter, type_name};
use crate::syntax::SyntaxKind::{self, *};
use crate::syntax::expression::{assignment, expression, initialiser, unary};
use crate::syntax::statement::block;
use rowan::Checkpoint;

/// `x -> value` or `(int x, int y) -> { statements }`.
pub(super) fn lambda(p: &mut Parser) -> bool {
    let head = match p.nth(0) {
        _ if p.in_clauses => return false,
        "(" => 1 + (1..).find(|&ahead| matches!(p.nth(ahead), "(" | ")" | "")).unwrap_or(0),
        _ if p.kind() == Name => 1,
        _ => return false,
    };
    let found = p.nth(head) == "->" && can_start_a_lambda(p);
    if found {
        p.node(Lambda, |p| {
            p.node(Parameters, |p| match p.nth(0) {
                "(" => p.list("(", ")", lambda_parameter),
                _ => lambda_parameter(p),
            });
            p.expect("->");
            if p.at("{") { block(p) } else { assignment(p) }
        });
    }
    found
}

fn lambda_parameter(p: &mut Parser) {
    match p.nth(1) {
        "," | ")" | "->" => p.node(Parameter, Parser::expect_name),
        _ => parameter(p),
    }
}

/// Tells a lambda from the end of `case -A ->` or `case (A) ->` by the token before it.
fn can_start_a_lambda(p: &Parser) -> bool {
    matches!(p.previous(), "=" | "(" | ")" | "," | "?" | ":" | "{" | "->" | "return" | "yield")
}

/// `(int) x`. After a name in parentheses, `+` and `-` are binary.
pub(super) fn cast(p: &mut Parser) -> bool {
    let found = p.at("(")
        && after_type(p, 1).is_some_and(|after| {
            let next = after + 1;
            p.nth(after) == ")"
                && (PRIMITIVES.contains(&p.nth(1))
                    || matches!(p.nth(next), "(" | "!" | "~")
                    || matches!(p.nth_kind(next), Number | Character | SyntaxKind::String)
                    || matches!(p.nth_kind(next), Name | Keyword)
                        && !matches!(p.nth(next), "instanceof" | "forall" | "exists"))
        });
    if found {
        p.node(Cast, |p| {
            p.bump();
            type_name(p);
            p.expect(")");
            unary(p);
        });
    }
    found
}

pub(super) fn primary(p: &mut Parser) -> bool {
    match p.nth(0) {
        "null" => p.node(Literal, Parser::bump),
        "this" | "super" => p.node(Reference, Parser::bump),
        "switch" => switch(p),
        "new" => {
            let start = p.checkpoint();
            creation(p, start);
        }
        // The type in `int.class`, `C[]::new` or `C<T>::new`.
        word if PRIMITIVES.contains(&word) && matches!(p.nth(1), "." | "[")
            || p.kind() == Name && p.nth(1) == "[" && p.nth(2) == "]"
            || p.nth(1) == "<" && after_type(p, 0).is_some_and(|after| p.nth(after) == "::") =>
        {
            type_name(p)
        }
        _ => return false,
    }
    true
}

pub(super) fn postfix(p: &mut Parser, start: Checkpoint) -> bool {
    match (p.nth(0), p.nth(1)) {
        (".", "new") => {
            p.bump();
            creation(p, start);
        }
        (operator @ ("." | "::"), _) => {
            p.node_at(start, if operator == "." { Member } else { MethodReference }, |p| {
                p.bump();
                super::type_arguments(p);
                if p.at_any(&["this", "super", "class", "new"]) {
                    p.bump()
                } else {
                    p.expect_name()
                }
            })
        }
        _ => return false,
    }
    true
}

pub(super) fn instance_of(p: &mut Parser, start: Checkpoint) -> bool {
    let found = p.at("instanceof");
    if found {
        p.node_at(start, InstanceOf, |p| {
            p.bump();
            pattern(p);
        });
    }
    found
}

/// `new C(arguments) { members }`, `new int[n][]` or `new int[] { 1 }`
fn creation(p: &mut Parser, start: Checkpoint) {
    p.bump();
    p.node(Type, element_type);
    if !p.at("[") {
        return p.node_at(start, New, |p| {
            if p.at("(") { construction(p) } else { p.expected("`(` or `[`") }
        });
    }
    p.node_at(start, NewArray, |p| {
        while p.at("[") {
            p.node(Dimension, |p| {
                p.bump();
                if !p.at("]") {
                    expression(p);
                }
                p.expect("]");
            });
        }
        if p.at("{") {
            initialiser(p);
        }
    });
}
