//! Contracts and quantifiers, which all languages share.

use super::SyntaxKind::*;
use super::expression::conditional;
use super::{Grammar, Parser};

/// `@pre name { clauses }`, and likewise `@post` and `@invariant`. The name is optional.
pub(crate) fn contract<G: Grammar>(p: &mut Parser<G>) {
    p.node(Contract, |p| {
        p.bump();
        if p.kind() == Name {
            p.bump();
        }
        clauses(p);
    });
}

/// The four words are ordinary names unless a range and a brace follow.
pub(super) fn at_quantifier<G: Grammar>(p: &Parser<G>) -> bool {
    if !p.at_any(&["forall", "exists", "count", "sum"]) {
        return false;
    }
    p.kind() == Keyword
        || p.nth(1) == "(" && {
            let after = p.after_group(1);
            p.nth(if p.nth(after) == "[" { p.after_group(after) } else { after }) == "{"
        }
}

/// `forall (int k) [low .. high] { clauses }` or `forall (k [low ... high]) { clauses }`
pub(super) fn quantifier<G: Grammar>(p: &mut Parser<G>) {
    p.node(Quantifier, |p| {
        p.bump();
        p.expect("(");
        p.node(Declarator, |p| {
            p.eat("int");
            p.expect_name();
        });
        let closed = p.eat(")");
        p.expect("[");
        conditional(p);
        if !p.eat("...") {
            p.expect("..");
        }
        conditional(p);
        p.expect("]");
        if !closed {
            p.expect(")");
        }
        clauses(p);
    });
}

/// `{ a; b forall ... }`
fn clauses<G: Grammar>(p: &mut Parser<G>) {
    let outer = std::mem::replace(&mut p.in_clauses, true);
    p.node(Clauses, |p| {
        p.expect("{");
        p.repeat_until("}", |p| {
            conditional(p);
            if !p.at_any(&["}", "forall", "exists"]) {
                p.expect(";");
            }
        });
        p.expect("}");
    });
    p.in_clauses = outer;
}
