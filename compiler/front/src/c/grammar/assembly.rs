//! The statement `asm`.
//!
//! An `Assembly` is the `Literal` of its text, and then an `Arguments` node for each colon: those
//! of the outputs and the inputs hold `Operand`s, the next `Literal`s, and the last names of labels.

use super::{P, skip_group};
use crate::syntax::SyntaxKind::*;
use crate::syntax::expression::enclosed;

/// `asm volatile ("text" : [name] "=r" (a) : "r" (b) : "memory" : label);`
pub(super) fn statement(p: &mut P) {
    p.node(Assembly, |p| {
        p.bump();
        while p.kind() == Keyword {
            p.bump();
        }
        p.expect("(");
        strings(p);
        let mut section = 0;
        while p.at_any(&[":", "::"]) {
            if p.at("::") {
                p.node(Arguments, |_| {});
                section += 1;
            }
            p.bump();
            p.node(Arguments, |p| {
                let mut has_more = !p.at_any(&[":", "::", ")"]);
                while has_more {
                    match section {
                        0 | 1 => operand(p),
                        2 => strings(p),
                        _ => p.expect_name(),
                    }
                    has_more = p.eat(",");
                }
            });
            section += 1;
        }
        p.expect(")");
        p.expect(";");
    });
}

fn operand(p: &mut P) {
    p.node(Operand, |p| {
        if p.at("[") {
            skip_group(p);
        }
        strings(p);
        enclosed(p, "(", ")");
    });
}

fn strings(p: &mut P) {
    p.node(Literal, |p| {
        if !matches!(p.kind(), String | RawString) {
            p.expected("a string");
        }
        while matches!(p.kind(), String | RawString) {
            p.bump();
        }
    });
}
