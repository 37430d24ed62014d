//! The productions that are PSQ's own: declarations and functions.

use crate::File;
use crate::syntax::SyntaxKind::*;
use crate::syntax::expression::{conditional, initialiser};
use crate::syntax::statement::{block, statement};
use crate::syntax::{Grammar, Parse, Parser};

const TYPES: [&str; 4] = ["int", "bool", "void", "const"];

#[salsa::tracked]
pub(super) fn parse(db: &dyn salsa::Database, file: File) -> Parse {
    parse_text(file.text(db))
}

fn parse_text(text: &str) -> Parse {
    Parser::parse(text, Psq, statement)
}

struct Psq;

impl Grammar for Psq {
    fn is_keyword(word: &str) -> bool {
        TYPES.contains(&word)
            || matches!(
                word,
                "if" | "else"
                    | "while"
                    | "do"
                    | "for"
                    | "break"
                    | "continue"
                    | "return"
                    | "true"
                    | "false"
                    | "forall"
                    | "exists"
            )
    }

    /// `int a = 1, b[4];` or `int f(int x) { ... }`
    fn declaration(p: &mut Parser<Self>) -> bool {
        if p.kind() == Name && p.nth_kind(1) == Name {
            p.error(format!("`{}` is not a type; PSQ has `int`, `bool` and `void`", p.nth(0)));
        } else if !p.at_any(&TYPES) {
            return false;
        }
        let start = p.checkpoint();
        type_name(p);
        if p.nth(1) == "(" {
            p.node_at(start, Function, function);
        } else {
            p.node_at(start, Declaration, |p| {
                declarator(p);
                while p.eat(",") {
                    declarator(p);
                }
                p.expect(";");
            });
        }
        true
    }
}

/// `name(int x, int[] a) { ... }`, or a prototype.
fn function(p: &mut Parser<Psq>) {
    p.expect_name();
    p.node(Parameters, |p| {
        p.list("(", ")", |p| {
            if p.at("void") && p.nth(1) == ")" {
                return p.bump();
            }
            p.node(Parameter, |p| {
                type_name(p);
                if p.kind() == Name {
                    p.bump();
                }
                dimensions(p);
            });
        });
    });
    if !p.eat(";") {
        block(p);
    }
}

/// `int`, `const bool` or `int[]`
fn type_name(p: &mut Parser<Psq>) {
    p.node(Type, |p| {
        p.eat("const");
        if !p.at_any(&TYPES[..3]) {
            p.expected("`int`, `bool` or `void`");
        }
        if matches!(p.kind(), Keyword | Name) {
            p.bump();
        }
        dimensions(p);
    });
}

/// `a[2] = { 1, 2 }`
fn declarator(p: &mut Parser<Psq>) {
    p.node(Declarator, |p| {
        p.expect_name();
        dimensions(p);
        if p.eat("=") {
            initialiser(p);
        }
    });
}

/// `[4][]`
fn dimensions(p: &mut Parser<Psq>) {
    while p.at("[") {
        p.node(Dimension, |p| {
            p.bump();
            if !p.at("]") {
                conditional(p);
            }
            p.expect("]");
        });
    }
}

#[cfg(test)]
mod tests {
    use super::parse_text;

    fn errors(text: &str) -> Vec<String> {
        parse_text(text).messages(text)
    }

    #[test]
    fn each_broken_statement_gets_one_error() {
        assert_eq!(
            errors("int main() {\n int x = 1\n x = (x + ;\n long y;\n x = 2 3 4;\n return x;\n}"),
            [
                "expected `;`",
                "expected an expression, found `;`",
                "`long` is not a type; PSQ has `int`, `bool` and `void`",
                "expected `;`, found `3`",
            ]
        );
    }

    #[test]
    fn a_range_needs_no_spaces_and_sum_is_a_name_too() {
        assert_eq!(
            errors("int count = sum(1); assert(sum(k [0..7]){k} == count (int k)[1...2]{true});"),
            [""; 0]
        );
    }

    #[test]
    fn any_row_of_tokens_prints_back_unchanged() {
        let pieces: Vec<&str> =
            "int f ( ) { } [ ] ; , = if for @pre @invariant forall .. 1 -> ? : /* \" é “ \n #"
                .split(' ')
                .collect();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let text: Vec<&str> =
                (0..random.usize(..30)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            errors(&text.join(" "));
        }
    }

    #[test]
    fn nesting_past_the_limit_is_one_error() {
        for text in
            ["(".repeat(50_000), "{".repeat(50_000), format!("x = 1{};", " + 1".repeat(50_000))]
        {
            assert_eq!(
                ir_specs::stack::with_large_stack(|| errors(&text)),
                ["this is nested more than 10000 levels deep"]
            );
        }
    }
}
