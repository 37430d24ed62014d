//! The productions that are Java's own. This file has those of files, classes and types.

mod expression;
mod statement;

use crate::File;
use crate::syntax::SyntaxKind::*;
use crate::syntax::expression::{arguments, initialiser};
use crate::syntax::statement::block;
use crate::syntax::{Grammar, Parse};
use rowan::Checkpoint;

type Parser<'t> = crate::syntax::Parser<'t, Java>;

const PRIMITIVES: [&str; 9] =
    ["boolean", "byte", "short", "char", "int", "long", "float", "double", "void"];

#[rustfmt::skip]
const MODIFIERS: [&str; 12] = [
    "public", "protected", "private", "static", "final", "abstract", "native", "synchronized",
    "transient", "volatile", "strictfp", "default",
];

#[rustfmt::skip]
const OTHER_KEYWORDS: [&str; 30] = [
    "assert", "break", "case", "catch", "class", "continue", "do", "else", "enum", "extends",
    "false", "finally", "for", "if", "implements", "import", "instanceof", "interface", "new",
    "null", "package", "return", "super", "switch", "this", "throw", "throws", "true", "try",
    "while",
];

#[salsa::tracked]
pub(super) fn parse(db: &dyn salsa::Database, file: File) -> Parse {
    parse_text(file.text(db))
}

/// The ranges of its tree are those of the text once its Unicode escapes are translated.
pub(super) fn parse_text(text: &str) -> Parse {
    Parser::parse(&super::text::without_unicode_escapes(text).0, Java, item)
}

pub(super) fn parse_expression(text: &str) -> Parse {
    Parser::parse(text, Java, crate::syntax::expression::expression)
}

struct Java;

impl Grammar for Java {
    const ARROW_IMPLIES: bool = false;

    fn is_keyword(word: &str) -> bool {
        PRIMITIVES.contains(&word) || MODIFIERS.contains(&word) || OTHER_KEYWORDS.contains(&word)
    }

    fn declaration(p: &mut Parser) -> bool {
        let found = at_modifier(p) || at_class(p) || at_variable(p, 0);
        if found {
            let start = p.checkpoint();
            modifiers(p);
            if at_class(p) {
                p.node_at(start, Class, class);
            } else {
                type_name(p);
                p.node_at(start, Declaration, declarators);
            }
        }
        found
    }

    fn statement(p: &mut Parser) -> bool {
        statement::own_statement(p)
    }

    fn for_each(p: &mut Parser, start: Checkpoint) -> bool {
        statement::for_each(p, start)
    }

    fn prefix(p: &mut Parser) -> bool {
        expression::lambda(p) || expression::cast(p)
    }

    fn primary(p: &mut Parser) -> bool {
        expression::primary(p)
    }

    fn postfix(p: &mut Parser, start: Checkpoint) -> bool {
        expression::postfix(p, start)
    }

    fn relation(p: &mut Parser, start: Checkpoint) -> bool {
        expression::instance_of(p, start)
    }
}

fn item(p: &mut Parser) {
    match p.nth(0) {
        ";" => p.node(Empty, Parser::bump),
        keyword @ ("package" | "import") => {
            p.node(if keyword == "import" { Import } else { Package }, |p| {
                p.bump();
                p.eat("static");
                p.expect_name();
                while p.eat(".") && !p.eat("*") {
                    p.expect_name();
                }
                p.expect(";");
            })
        }
        _ => {
            let start = p.checkpoint();
            modifiers(p);
            if at_class(p) { p.node_at(start, Class, class) } else { p.expected("a class") }
        }
    }
}

fn at_class(p: &Parser) -> bool {
    p.at_any(&["class", "interface", "enum", "@interface"])
        || p.at("record") && p.nth_kind(1) == Name && matches!(p.nth(2), "(" | "<")
}

/// `class A<T> extends B implements C { members }`, after its modifiers.
fn class(p: &mut Parser) {
    let is_enum = p.at("enum");
    p.bump();
    p.expect_name();
    type_parameters(p);
    if p.at("(") {
        parameters(p);
    }
    while p.at_any(&["extends", "implements", "permits"]) {
        type_list(p);
    }
    class_body(p, is_enum);
}

fn class_body(p: &mut Parser, is_enum: bool) {
    p.expect("{");
    while is_enum && matches!(p.kind(), Name | Annotation) {
        p.node(EnumConstant, |p| {
            modifiers(p);
            p.expect_name();
            construction(p);
        });
        if !p.eat(",") {
            break;
        }
    }
    p.repeat_until("}", member);
    p.expect("}");
}

/// `(arguments) { members }`, both optional.
fn construction(p: &mut Parser) {
    if p.at("(") {
        arguments(p);
    }
    if p.at("{") {
        p.node(Class, |p| class_body(p, false));
    }
}

/// An initialiser block is a `Function` without parameters, and a constructor one without a type.
fn member(p: &mut Parser) {
    if p.eat(";") {
        return;
    }
    if at_contract(p) {
        p.error("a contract must stand inside the body of its method");
        return crate::syntax::contract::contract(p);
    }
    let start = p.checkpoint();
    modifiers(p);
    if at_class(p) {
        return p.node_at(start, Class, class);
    }
    if p.at("{") {
        return p.node_at(start, Function, block);
    }
    type_parameters(p);
    if p.kind() == Name && p.nth(1) == "{" {
        // The short constructor of a record.
        return p.node_at(start, Function, |p| {
            p.bump();
            block(p);
        });
    }
    if p.nth(1) != "(" {
        type_name(p);
    }
    if p.nth(1) != "(" {
        return p.node_at(start, Declaration, declarators);
    }
    p.node_at(start, Function, |p| {
        p.expect_name();
        parameters(p);
        dimensions(p);
        if p.at("throws") {
            type_list(p);
        }
        if p.eat("default") {
            initialiser(p);
        }
        if !p.eat(";") {
            block(p);
        }
    });
}

fn parameters(p: &mut Parser) {
    p.node(Parameters, |p| p.list("(", ")", parameter));
}

/// `final int a[]`, `int... a`, or in a `catch` `A | B e`.
fn parameter(p: &mut Parser) {
    p.node(Parameter, |p| {
        modifiers(p);
        type_name(p);
        while p.eat("|") {
            type_name(p);
        }
        if p.at("...") {
            p.node(Dimension, Parser::bump);
        }
        p.expect_name();
        dimensions(p);
    });
}

/// `a = 1, b[] = { 2 };`
fn declarators(p: &mut Parser) {
    loop {
        p.node(Declarator, |p| {
            p.expect_name();
            dimensions(p);
            if p.eat("=") {
                initialiser(p);
            }
        });
        if !p.eat(",") {
            return p.expect(";");
        }
    }
}

fn at_contract(p: &Parser) -> bool {
    p.at_any(&["@pre", "@post", "@invariant"])
}

fn at_modifier(p: &Parser) -> bool {
    p.at_any(&MODIFIERS)
        || p.kind() == Annotation && !p.at("@interface") && !at_contract(p)
        || p.at("sealed") && p.nth_kind(1) == Keyword && p.nth(1) != "instanceof"
        || p.at("non") && p.nth(1) == "-" && p.nth(2) == "sealed"
}

/// Keywords and annotations, perhaps none. The arguments of an annotation are not parsed.
fn modifiers(p: &mut Parser) {
    p.node(Modifiers, |p| {
        while at_modifier(p) {
            let is_annotation = p.kind() == Annotation;
            skip(p, if p.at("non") { 3 } else { 1 });
            while is_annotation && p.eat(".") {
                p.expect_name();
            }
            if is_annotation && p.at("(") {
                p.node(Arguments, |p| skip(p, p.after_group(0)));
            }
        }
    });
}

/// A keyword and then types.
fn type_list(p: &mut Parser) {
    p.node(Supertypes, |p| {
        p.bump();
        type_name(p);
        while p.eat(",") {
            type_name(p);
        }
    });
}

/// `int[]` or `a.B<C>`
fn type_name(p: &mut Parser) {
    p.node(Type, |p| {
        element_type(p);
        dimensions(p);
    });
}

fn element_type(p: &mut Parser) {
    if p.at_any(&PRIMITIVES) {
        return p.bump();
    }
    if p.kind() != Name {
        return p.expected("a type");
    }
    p.bump();
    type_arguments(p);
    while p.at(".") && p.nth_kind(1) == Name {
        skip(p, 2);
        type_arguments(p);
    }
}

/// `<A, B extends C<A> & D>`, if it stands here.
fn type_parameters(p: &mut Parser) {
    angles(p, |p| {
        p.node(Parameter, |p| {
            p.expect_name();
            while p.eat("extends") || p.eat("&") {
                type_name(p);
            }
        })
    });
}

/// `<A, ? super B>` or `<>`, if it stands here. A wildcard is a `Type` around its bound.
fn type_arguments(p: &mut Parser) {
    angles(p, |p| match p.nth(0) {
        "?" => p.node(Type, |p| {
            p.bump();
            if p.eat("extends") || p.eat("super") {
                type_name(p);
            }
        }),
        _ => type_name(p),
    });
}

fn angles(p: &mut Parser, item: fn(&mut Parser)) {
    if after_angles(p, 0).is_none() {
        return;
    }
    p.node(TypeParameters, |p| {
        p.bump();
        if !p.at(">") {
            item(p);
            while p.eat(",") {
                item(p);
            }
        }
        p.expect_closing_angle();
    });
}

/// `[][]`
fn dimensions(p: &mut Parser) {
    while p.at("[") && p.nth(1) == "]" {
        p.node(Dimension, |p| skip(p, 2));
    }
}

fn skip(p: &mut Parser, tokens: usize) {
    (0..tokens).for_each(|_| p.bump());
}

/// Whether a type and then a name start `ahead`.
fn at_variable(p: &Parser, ahead: usize) -> bool {
    after_type(p, ahead).is_some_and(|after| p.nth_kind(after) == Name)
}

/// How far ahead the token after a type is, if one starts `ahead`.
fn after_type(p: &Parser, mut ahead: usize) -> Option<usize> {
    if p.nth_kind(ahead) != Name && !PRIMITIVES.contains(&p.nth(ahead)) {
        return None;
    }
    loop {
        ahead = after_angles(p, ahead + 1).unwrap_or(ahead + 1);
        if p.nth(ahead) != "." || p.nth_kind(ahead + 1) != Name {
            break;
        }
        ahead += 1;
    }
    while p.nth(ahead) == "[" && p.nth(ahead + 1) == "]" {
        ahead += 2;
    }
    Some(ahead)
}

/// Likewise for type parameters or arguments.
fn after_angles(p: &Parser, mut ahead: usize) -> Option<usize> {
    let mut open = 0_usize;
    loop {
        match p.nth(ahead) {
            "<" => open += 1,
            _ if open == 0 => return None,
            close @ (">" | ">>" | ">>>") => open = open.saturating_sub(close.len()),
            "," | "." | "?" | "&" | "[" | "]" | "extends" | "super" => {}
            word if p.nth_kind(ahead) == Name || PRIMITIVES.contains(&word) => {}
            _ => return None,
        }
        ahead += 1;
        if open == 0 {
            return Some(ahead);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::parse_text;

    fn errors(text: &str) -> Vec<String> {
        parse_text(text).messages(text)
    }

    #[test]
    fn the_constructs_of_java_17_parse() {
        let text = r#"
            @SuppressWarnings({"a", "b"}) sealed interface I<T extends Comparable<T>> permits R {}
            record R(int x, String... y) implements I<R> { R { assert x > 0 : "x"; } }
            @interface Note { int value() default 1; }
            enum E { A(1) { int f() { return 1; } }, B; E() {} E(int i) {} }
            class C { <T> T[] f(Map<String, List<int[]>> m) throws A, B {
                Runnable r = () -> { g(x -> x + 1, (int a, int b) -> a, C::new, List<A>::new, int[].class); };
                try (var in = open(); out) { C.<T>g(); } catch (final A | B e) {} finally {}
                String s = """
                    "text" \""" """;
                if (o instanceof final C c && i < n >> 1) new C() { int x; }.new D();
                return (T[]) (Object) switch (k) { case A, B -> 1; default -> { yield (k) - 1; } };
            } }"#;
        assert_eq!(errors(text), [""; 0]);
    }

    #[test]
    fn an_arrow_in_a_contract_is_an_implication() {
        let parse = parse_text("class C { void f(boolean p) { @pre { p -> (p) -> p } } }");
        assert!(parse.errors.is_empty());
        assert!(parse.root().descendants().all(|node| node.kind() != super::Lambda));
    }

    #[test]
    fn any_row_of_tokens_prints_back_unchanged() {
        let pieces: Vec<&str> = "class enum C x int ( ) { } [ ] < >> ; , . : :: = -> new switch \
            case default try catch for @A @pre instanceof static import yield 1"
            .split(' ')
            .collect();
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..3000 {
            let text: Vec<&str> =
                (0..random.usize(..30)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            errors(&(["", "class C {", "class C { {"][round % 3].to_owned() + &text.join(" ")));
        }
    }
}
