//! The syntax of the statements that are Java's own.

use super::{Parser, after_type, at_variable, modifiers, parameter, skip};
use crate::syntax::SyntaxKind::{self, *};
use crate::syntax::expression::{conditional, enclosed, expression};
use crate::syntax::statement::{block, statement};
use rowan::Checkpoint;

pub(super) fn own_statement(p: &mut Parser) -> bool {
    match p.nth(0) {
        "switch" => switch(p),
        "try" => p.node(Try, attempt),
        "throw" => with_value(p, Throw),
        "yield" if at_yield(p) => with_value(p, Yield),
        "assert" => p.node(Assert, |p| {
            p.bump();
            expression(p);
            if p.eat(":") {
                expression(p);
            }
            p.expect(";");
        }),
        "synchronized" => p.node(Synchronized, |p| {
            p.bump();
            enclosed(p, "(", ")");
            block(p);
        }),
        keyword @ ("break" | "continue") if p.nth_kind(1) == Name => {
            p.node(if keyword == "break" { Break } else { Continue }, |p| {
                skip(p, 2);
                p.expect(";");
            })
        }
        _ if p.kind() == Name && p.nth(1) == ":" => p.node(Labelled, |p| {
            skip(p, 2);
            statement(p);
        }),
        _ => return false,
    }
    true
}

/// `for (int x : a) statement`
pub(super) fn for_each(p: &mut Parser, start: Checkpoint) -> bool {
    let first = if p.nth(2) == "final" { 3 } else { 2 };
    let found = after_type(p, first).is_some_and(|mut after| {
        while matches!(p.nth(after + 1), "[" | "]") {
            after += 1;
        }
        p.nth(after + 1) == ":"
    });
    if found {
        p.node_at(start, ForEach, |p| {
            p.bump();
            p.expect("(");
            parameter(p);
            p.expect(":");
            expression(p);
            p.expect(")");
            statement(p);
        });
    }
    found
}

/// A statement or an expression: the value, and then cases and statements in one row.
pub(super) fn switch(p: &mut Parser) {
    p.node(Switch, |p| {
        p.bump();
        enclosed(p, "(", ")");
        p.expect("{");
        p.repeat_until("}", |p| {
            if !p.at_any(&["case", "default"]) {
                return statement(p);
            }
            p.node(Case, |p| {
                if !p.eat("default") {
                    p.bump();
                    case_value(p);
                    while p.eat(",") {
                        case_value(p);
                    }
                }
                if !p.eat("->") {
                    p.expect(":");
                }
            });
        });
        p.expect("}");
    });
}

/// `yield` can also be the name of a variable.
fn at_yield(p: &Parser) -> bool {
    match p.nth(1) {
        "++" | "--" => p.nth(2) != ";",
        next => !matches!(next, "." | "[") && !next.ends_with('='),
    }
}

fn case_value(p: &mut Parser) {
    // Not to be taken for a lambda.
    if p.kind() == Name && p.nth(1) == "->" {
        p.node(Reference, Parser::bump)
    } else {
        conditional(p)
    }
}

fn with_value(p: &mut Parser, kind: SyntaxKind) {
    p.node(kind, |p| {
        p.bump();
        expression(p);
        p.expect(";");
    });
}

fn attempt(p: &mut Parser) {
    p.bump();
    let has_resources = p.at("(");
    if has_resources {
        p.node(Resources, |p| {
            p.bump();
            resource(p);
            while p.eat(";") && !p.at(")") {
                resource(p);
            }
            p.expect(")");
        });
    }
    block(p);
    if !has_resources && !p.at_any(&["catch", "finally"]) {
        p.expected("`catch` or `finally`");
    }
    while p.at("catch") {
        p.node(Catch, |p| {
            p.bump();
            p.expect("(");
            parameter(p);
            p.expect(")");
            block(p);
        });
    }
    if p.at("finally") {
        p.node(Finally, |p| {
            p.bump();
            block(p);
        });
    }
}

/// `T name = value`, or a variable that is declared already.
fn resource(p: &mut Parser) {
    if !super::at_modifier(p) && !at_variable(p, 0) {
        return conditional(p);
    }
    p.node(Declaration, |p| {
        modifiers(p);
        super::type_name(p);
        p.node(Declarator, |p| {
            p.expect_name();
            p.expect("=");
            conditional(p);
        });
    });
}

/// The `final C c` or `C` after `instanceof`.
pub(super) fn pattern(p: &mut Parser) {
    modifiers(p);
    let binds = at_variable(p, 0) && !p.in_clauses;
    super::type_name(p);
    if binds {
        p.bump();
    }
}
