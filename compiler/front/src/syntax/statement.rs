//! The statements that all languages share.

use super::SyntaxKind::*;
use super::expression::{enclosed, expression};
use super::{Grammar, Parser, contract};

pub(crate) fn statement<G: Grammar>(p: &mut Parser<G>) {
    match p.nth(0) {
        "@pre" | "@post" => contract::contract(p),
        "@invariant" | "while" | "do" | "for" => repetition(p),
        _ if G::statement(p) || G::declaration(p) => {}
        "{" => block(p),
        ";" => p.node(Empty, Parser::bump),
        "if" => p.node(If, |p| {
            p.bump();
            enclosed(p, "(", ")");
            statement(p);
            if p.eat("else") {
                statement(p);
            }
        }),
        keyword @ ("break" | "continue") => {
            p.node(if keyword == "break" { Break } else { Continue }, |p| {
                p.bump();
                p.expect(";");
            })
        }
        "return" => p.node(Return, |p| {
            p.bump();
            if !p.at(";") {
                expression(p);
            }
            p.expect(";");
        }),
        _ => expression_statement(p),
    }
}

/// `{ statements }`
pub(crate) fn block<G: Grammar>(p: &mut Parser<G>) {
    p.node(Block, |p| {
        p.expect("{");
        p.repeat_until("}", statement);
        p.expect("}");
    });
}

fn expression_statement<G: Grammar>(p: &mut Parser<G>) {
    p.node(ExpressionStatement, |p| {
        expression(p);
        p.expect(";");
    });
}

/// A loop, with the invariants before it as its first children.
fn repetition<G: Grammar>(p: &mut Parser<G>) {
    let start = p.checkpoint();
    while p.at("@invariant") {
        contract::contract(p);
    }
    match p.nth(0) {
        "while" => p.node_at(start, While, |p| {
            p.bump();
            p.expect("(");
            G::condition(p);
            p.expect(")");
            G::loop_clauses(p);
            statement(p);
        }),
        "do" => p.node_at(start, Do, |p| {
            p.bump();
            G::loop_clauses(p);
            statement(p);
            p.expect("while");
            enclosed(p, "(", ")");
            G::loop_clauses(p);
            p.expect(";");
        }),
        "for" if G::for_each(p, start) => {}
        "for" => p.node_at(start, For, |p| {
            p.bump();
            p.expect("(");
            p.node(ForPart, |p| {
                if !p.eat(";") && !G::declaration(p) {
                    expression_statement(p);
                }
            });
            p.node(ForPart, |p| (!p.at(";")).then(|| G::condition(p)));
            p.expect(";");
            p.node(ForPart, |p| (!p.at(")")).then(|| expression(p)));
            p.expect(")");
            G::loop_clauses(p);
            statement(p);
        }),
        _ => p.expected("a loop after `@invariant`"),
    }
}
