//! The productions of C and C++. This file has their keywords, names and statements.
//!
//! What psqc does not model is passed over by its brackets, as a `Skipped` node. The keywords of
//! C++ are tokens of kind `Name`, since C may use them as names.

mod assembly;
mod cprover;
mod declaration;
mod declarator;
mod expression;
mod path;
mod record;
mod recovery;

pub(super) use recovery::Guess;

use crate::File;
use crate::common::Scopes;
use crate::syntax::SyntaxKind::{self, *};
use crate::syntax::expression::{assignment, conditional, expression};
use crate::syntax::statement::{block, statement};
use crate::syntax::{Grammar, Parse, Parser};
use ir_specs::ast::Language;
use rowan::Checkpoint;
use rustc_hash::FxHashMap;

#[salsa::tracked]
pub(super) fn parse(db: &dyn salsa::Database, file: File) -> Parse {
    parse_text(file.text(db), *file.language(db) == Language::Cpp)
}

pub(super) fn parse_text(text: &str, is_cpp: bool) -> Parse {
    let mut grammar = Dialect { is_cpp, ..Dialect::default() };
    for name in ["bool", "_Float16", "_Float32", "_Float32x", "_Float64", "_Float64x", "_Float128"]
    {
        grammar.declare(name, Role::Type);
    }
    for name in ["size_t", "ssize_t", "bool"] {
        grammar.declare(&format!("__CPROVER_{name}"), Role::Type);
    }
    if is_cpp {
        ["wchar_t", "char16_t", "char32_t"]
            .iter()
            .for_each(|name| grammar.declare(name, Role::Type));
    }
    Parser::parse(text, grammar, if is_cpp { declaration::item } else { recovery::top_item })
}

type P<'t> = Parser<'t, Dialect>;

/// What the parser must know to tell `a * b;` the declaration from `a * b;` the product.
#[derive(Default)]
struct Dialect {
    is_cpp: bool,
    roles: Scopes<Role>,
    /// In C++, the types and templates of all scopes, for names that are reached through one.
    anywhere: FxHashMap<std::string::String, Role>,
    /// The class whose members are being parsed.
    class: Option<std::string::String>,
    /// How many errors there were when the body of the present outermost function began.
    errors_before_body: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Value,
    Type,
    TypeTemplate,
    ValueTemplate,
}

impl Dialect {
    fn declare(&mut self, name: &str, role: Role) {
        self.roles.bind(name, role);
        if self.is_cpp && role != Role::Value {
            self.anywhere.insert(name.into(), role);
        }
    }
}

impl Grammar for Dialect {
    const PREPROCESSED: bool = true;
    const ARROW_IMPLIES: bool = false;
    const OMITS_MIDDLE_OPERAND: bool = true;

    fn is_keyword(word: &str) -> bool {
        declaration::is_type_word(word)
            || declaration::is_qualifier(word)
            || matches!(
                word,
                "break" | "case" | "continue" | "default" | "do" | "else" | "enum" | "for" | "goto"
            )
            || matches!(word, "if" | "return" | "sizeof" | "struct" | "switch" | "union" | "while")
    }

    fn declaration(p: &mut P) -> bool {
        declaration::local(p)
    }

    fn statement(p: &mut P) -> bool {
        match p.nth(0) {
            "{" => scoped(p, block),
            "switch" => p.node(Switch, |p| scoped(p, selection)),
            "if" if p.grammar.is_cpp => p.node(If, |p| scoped(p, selection)),
            "goto" => p.node(Goto, |p| {
                p.bump();
                if p.eat("*") {
                    expression(p)
                } else {
                    p.expect_name()
                }
                p.expect(";");
            }),
            "asm" | "__asm" | "__asm__" if p.nth(1) == "(" || p.nth_kind(1) != Punctuation => {
                assembly::statement(p)
            }
            "__label__" => p.node(LocalLabels, |p| p.list("__label__", ";", P::expect_name)),
            "try" if p.grammar.is_cpp => skip_try(p),
            _ if at_label(p) => p.node(Labelled, |p| {
                while at_label(p) {
                    label(p);
                }
                if !p.at("}") {
                    statement(p);
                }
            }),
            _ => return false,
        }
        true
    }

    fn prefix(p: &mut P) -> bool {
        expression::prefix(p)
    }

    fn primary(p: &mut P) -> bool {
        cprover::quantifier(p) || expression::primary(p)
    }

    fn loop_clauses(p: &mut P) {
        cprover::loop_clauses(p)
    }

    fn postfix(p: &mut P, start: Checkpoint) -> bool {
        expression::postfix(p, start)
    }

    fn condition(p: &mut P) {
        if !p.grammar.is_cpp || !declaration::at_declaration(p, 0) {
            return expression(p);
        }
        p.node(Condition, |p| {
            p.node(Declaration, |p| {
                declaration::specifiers(p, declarator::Position::Declaration);
                declarator::declared(p, Role::Value);
            });
        });
    }

    fn last_arm(p: &mut P) {
        if p.grammar.is_cpp { assignment(p) } else { conditional(p) }
    }

    /// `for (auto &x : array) statement`
    fn for_each(p: &mut P, start: Checkpoint) -> bool {
        let is_range = p.grammar.is_cpp
            && (2..).map(|ahead| p.nth(ahead)).find(|next| ["", ";", ":", "?"].contains(next))
                == Some(":");
        if is_range {
            p.node_at(start, ForEach, |p| {
                p.bump();
                p.expect("(");
                declarator::parameter(p);
                p.expect(":");
                expression(p);
                p.expect(")");
                statement(p);
            });
        }
        is_range
    }
}

/// `switch (x) a`, or in C++ `if constexpr (int x = f(); x > 0) a else b`
fn selection(p: &mut P) {
    let is_if = p.at("if");
    p.bump();
    if is_if {
        p.eat("constexpr");
    }
    p.expect("(");
    if p.grammar.is_cpp
        && ahead(p, 0).map(|at| p.nth(at)).take_while(|&next| next != ")").any(|next| next == ";")
    {
        p.node(ForPart, statement);
    }
    Dialect::condition(p);
    p.expect(")");
    statement(p);
    if is_if && p.eat("else") {
        statement(p);
    }
}

fn at_label(p: &P) -> bool {
    p.at_any(&["case", "default"]) || p.nth(1) == ":" && path::is_name(p, 0)
}

/// `name:`, `default:`, `case 1:` or `case 1 ... 9:`
fn label(p: &mut P) {
    p.node(Case, |p| {
        if p.eat("case") {
            conditional(p);
            if p.eat("...") {
                conditional(p);
            }
        } else {
            p.bump();
        }
        p.expect(":");
    });
}

fn scoped<'t, T>(p: &mut P<'t>, parse: impl FnOnce(&mut P<'t>) -> T) -> T {
    p.grammar.roles.enter();
    let result = parse(p);
    p.grammar.roles.leave();
    result
}

fn skip(p: &mut P, tokens: usize) {
    (0..tokens).for_each(|_| p.bump());
}

/// Passes over one token, or over all up to the bracket that closes it.
fn skip_group(p: &mut P) {
    skip(p, p.after_group(0));
}

/// How far ahead each token from `start` on is, leaving out what stands in brackets.
fn ahead<'p>(p: &'p P, start: usize) -> impl Iterator<Item = usize> + 'p {
    std::iter::successors(Some(start), |&at| (!p.nth(at).is_empty()).then(|| p.after_group(at)))
}

/// Passes over `try`, all up to the first handler, and the handlers.
fn skip_try(p: &mut P) {
    p.node(Skipped, |p| {
        while !p.at_any(&["catch", ";", "}", ""]) {
            skip_group(p);
        }
        while p.eat("catch") {
            skip_group(p);
            skip_group(p);
        }
    });
}

/// Passes over all up to a `;`, or to the end of a function's body.
fn skip_declaration(p: &mut P) {
    p.node(SyntaxKind::Skipped, |p| {
        while !p.at_any(&["", "}"]) && !p.eat(";") {
            let is_body = p.at("{");
            skip_group(p);
            if is_body && !p.at_any(&[";", ",", "{", ">", "("]) {
                break;
            }
        }
    });
}

#[cfg(test)]
mod tests {
    use super::parse_text;

    #[test]
    fn any_row_of_tokens_prints_back_unchanged() {
        let pieces: Vec<&str> =
            "int f T typedef struct enum class template namespace using < > :: \
            ~ operator ( ) { } [ ] ; , = * & : ... case new sizeof __attribute__ asm for \
            @pre 1 -> . if switch try catch auto decltype default ?"
                .split(' ')
                .collect();
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..4000 {
            let text: Vec<&str> =
                (0..random.usize(..30)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let text = text.join(" ");
            assert_eq!(parse_text(&text, round % 2 == 0).root().to_string(), text);
        }
    }
}
