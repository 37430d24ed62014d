//! What CBMC adds to the grammar: the clauses of functions and loops, and quantifiers.
//!
//! A `Clause` starts with its word. It holds expressions, or for `assigns` and `frees` one `Targets`
//! for each group, which may start with a `Condition`.

use super::declaration::specifiers;
use super::declarator::{self, Position};
use super::{P, Role, scoped};
use crate::syntax::SyntaxKind::*;
use crate::syntax::expression::{assignment, expression};

/// What follows the declarator of a function with these `parameters`.
pub(super) fn function_clauses(p: &mut P, parameters: &[&str]) {
    let words = ["__CPROVER_requires", "__CPROVER_ensures", "__CPROVER_assigns", "__CPROVER_frees"];
    if p.at_any(&words) {
        scoped(p, |p| {
            parameters.iter().for_each(|name| p.grammar.declare(name, Role::Value));
            clauses(p, &words);
        });
        declarator::attributes(p);
    }
}

pub(super) fn loop_clauses(p: &mut P) {
    clauses(p, &["__CPROVER_assigns", "__CPROVER_loop_invariant", "__CPROVER_decreases"]);
}

/// `__CPROVER_forall { int k; condition }`, if that stands here.
pub(super) fn quantifier(p: &mut P) -> bool {
    let is_one = p.at_any(&["__CPROVER_forall", "__CPROVER_exists"]);
    if is_one {
        p.node(Binder, |p| {
            p.bump();
            p.expect("{");
            scoped(p, |p| {
                specifiers(p, Position::Declaration);
                declarator::declared(p, Role::Value);
                p.expect(";");
                expression(p);
            });
            p.eat(";");
            p.expect("}");
        });
    }
    is_one
}

fn clauses(p: &mut P, words: &[&str]) {
    while p.at_any(words) {
        p.node(Clause, |p| {
            let word = p.nth(0);
            p.bump();
            p.expect("(");
            match word {
                "__CPROVER_assigns" | "__CPROVER_frees" => targets(p),
                "__CPROVER_decreases" => separated(p),
                _ => expression(p),
            }
            p.expect(")");
        });
    }
}

/// `a, b; condition: c, d`
fn targets(p: &mut P) {
    let mut goes_on = true;
    while goes_on && !p.at(")") {
        p.node(Targets, |p| {
            let start = p.checkpoint();
            assignment(p);
            if p.at(":") {
                p.node_at(start, Condition, P::bump);
                assignment(p);
            }
            if p.eat(",") {
                separated(p);
            }
        });
        goes_on = p.eat(";");
    }
}

fn separated(p: &mut P) {
    assignment(p);
    while p.eat(",") {
        assignment(p);
    }
}
