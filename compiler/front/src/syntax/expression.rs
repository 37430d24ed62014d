//! The expressions that all languages share.

use super::SyntaxKind::{self, *};
use super::{Grammar, Parser, contract};

/// `a, b`
pub(crate) fn expression<G: Grammar>(p: &mut Parser<G>) {
    let start = p.checkpoint();
    assignment(p);
    if p.at(",") {
        p.node_at(start, Comma, |p| {
            while p.eat(",") {
                assignment(p);
            }
        });
    }
}

/// An expression without a comma at its top.
pub(crate) fn assignment<G: Grammar>(p: &mut Parser<G>) {
    let start = p.checkpoint();
    conditional(p);
    if p.at_any(&["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=", ">>>="]) {
        p.node_at(start, Assignment, |p| {
            p.bump();
            assignment(p);
        });
    }
}

/// `a ? b : c`
pub(crate) fn conditional<G: Grammar>(p: &mut Parser<G>) {
    let start = p.checkpoint();
    binary(p, 0);
    if p.at("?") {
        p.node_at(start, Conditional, |p| {
            p.bump();
            if !(G::OMITS_MIDDLE_OPERAND && p.at(":")) {
                expression(p);
            }
            p.expect(":");
            G::last_arm(p);
        });
    }
}

/// An operand with its prefix and postfix operators.
pub(crate) fn unary<G: Grammar>(p: &mut Parser<G>) {
    if G::prefix(p) {
        return;
    }
    if p.at_any(&["-", "+", "!", "~", "++", "--"]) {
        return p.node(Prefix, |p| {
            p.bump();
            unary(p);
        });
    }
    let start = p.checkpoint();
    primary(p);
    p.nested(|p| {
        loop {
            match p.nth(0) {
                _ if G::postfix(p, start) => {}
                "(" => p.node_at(start, Call, arguments),
                "[" => p.node_at(start, Index, |p| enclosed(p, "[", "]")),
                "++" | "--" => p.node_at(start, Postfix, Parser::bump),
                _ => break,
            }
            p.deepen();
        }
    });
}

/// `(a, b)`
pub(crate) fn arguments<G: Grammar>(p: &mut Parser<G>) {
    p.node(Arguments, |p| p.list("(", ")", assignment));
}

/// An expression between two brackets, which join the node that is being built.
pub(crate) fn enclosed<G: Grammar>(p: &mut Parser<G>, open: &str, close: &str) {
    p.expect(open);
    expression(p);
    p.expect(close);
}

/// An expression, or `{ a, { b, c } }`.
pub(crate) fn initialiser<G: Grammar>(p: &mut Parser<G>) {
    if p.at("{") {
        p.node(InitialiserList, |p| p.list("{", "}", initialiser))
    } else {
        assignment(p)
    }
}

/// Operators that bind at least as tightly as `weakest`.
fn binary<G: Grammar>(p: &mut Parser<G>, weakest: u8) {
    let start = p.checkpoint();
    unary(p);
    p.nested(|p| {
        loop {
            match strength(p.nth(0)).filter(|&strength| strength >= weakest) {
                Some(_) if p.at("->") && !G::ARROW_IMPLIES && !p.in_clauses => break,
                Some(strength) => p.node_at(start, Binary, |p| {
                    p.bump();
                    // Implication alone groups to the right.
                    binary(p, if strength == 0 { 0 } else { strength + 1 });
                }),
                None if strength("<") >= Some(weakest) && G::relation(p, start) => {}
                None => break,
            }
            p.deepen();
        }
    });
}

fn strength(operator: &str) -> Option<u8> {
    Some(match operator {
        "->" | "==>" => 0,
        "||" => 1,
        "&&" => 2,
        "|" => 3,
        "^" => 4,
        "&" => 5,
        "==" | "!=" => 6,
        "<" | "<=" | ">" | ">=" => 7,
        "<<" | ">>" | ">>>" => 8,
        "+" | "-" => 9,
        "*" | "/" | "%" => 10,
        _ => return None,
    })
}

fn primary<G: Grammar>(p: &mut Parser<G>) {
    match p.kind() {
        _ if contract::at_quantifier(p) => contract::quantifier(p),
        _ if G::primary(p) => {}
        Number | Character | SyntaxKind::String => p.node(Literal, Parser::bump),
        Keyword if p.at_any(&["true", "false"]) => p.node(Literal, Parser::bump),
        Name => p.node(Reference, Parser::bump),
        _ if p.at("(") => p.node(Parenthesised, |p| enclosed(p, "(", ")")),
        _ => p.expected("an expression"),
    }
}
