//! Declarations and their specifiers, functions, namespaces and templates.
//!
//! A `Declaration` is a `Type` and `Declarator`s. A `Function` is a `Type`, a `Declarator`, the
//! `Declaration`s of old-style parameters or `MemberInitialiser`s, and a `Block`.

use super::declarator::{self, Declared, Position, attributes, type_name};
use super::path::{self, after_angles, is_name};
use super::record::{enumeration, record};
use super::{P, Role, scoped, skip, skip_declaration, skip_group, skip_try};
use crate::syntax::SyntaxKind::*;
use crate::syntax::expression::{arguments, assignment, conditional, expression};
use crate::syntax::statement::statement;

/// Anything at the top level, in a namespace or among the members of a record.
pub(super) fn item(p: &mut P) {
    match p.nth(0) {
        ";" => p.node(Empty, P::bump),
        "asm" | "__asm" | "__asm__" => skip_declaration(p),
        "@pre" | "@post" => {
            p.error("a contract must stand inside a function");
            p.node(Error, |p| {
                skip(p, if p.nth(1) == "{" { 1 } else { 2 });
                skip_group(p);
            });
        }
        _ if special(p) => {}
        _ if at_specifier(p, 0) || path::peek(p, 0).is_some() || p.at("*") => declaration(p),
        _ => p.expected("a declaration"),
    }
}

/// A declaration among statements, if one starts here.
pub(super) fn local(p: &mut P) -> bool {
    if special(p) {
        return true;
    }
    let is_declaration = at_declaration(p, 0) || at_parenthesised_variable(p);
    if is_declaration {
        declaration(p);
    }
    is_declaration
}

/// Whether a declaration or a type starts at a token to come, and not an expression.
pub(super) fn at_declaration(p: &P, ahead: usize) -> bool {
    let start = (ahead..).find(|&next| p.nth(next) != "__extension__").unwrap_or(ahead);
    at_specifier(p, start) && !at_construction(p, start)
}

/// Whether the specifiers of a declaration or a type start at a token to come.
pub(super) fn at_specifier(p: &P, ahead: usize) -> bool {
    match p.nth(ahead) {
        "struct" | "union" | "enum" => true,
        "class" | "typename" if p.grammar.is_cpp => true,
        word if is_simple_type(p, word) || is_modifier(p, word) => true,
        _ if at_type_operator(p, ahead) || declarator::at_attribute(p, ahead) => true,
        _ => path::peek(p, ahead).is_some_and(|path| {
            let is_unknown = p.grammar.is_cpp && path.role.is_none();
            path.is_type()
                || is_name(p, path.end)
                || is_unknown
                    && after_indirect_name(p, path.end).is_some_and(|end| p.nth(end) == "=")
        }),
    }
}

/// How far ahead the token after `*name` or `&name` is.
pub(super) fn after_indirect_name(p: &P, ahead: usize) -> Option<usize> {
    (["*", "&", "&&"].contains(&p.nth(ahead)) && is_name(p, ahead + 1)).then_some(ahead + 2)
}

/// How far ahead the token after a type of one name is.
pub(super) fn after_simple_type(p: &P, ahead: usize) -> Option<usize> {
    if is_simple_type(p, p.nth(ahead)) {
        return Some(ahead + 1);
    } else if at_type_operator(p, ahead) {
        return Some(p.after_group(ahead + 1));
    }
    path::peek(p, ahead).filter(|path| path.is_type()).map(|path| path.end)
}

/// Whether a C++ expression such as `T(1)` or `T{}` starts at a token to come.
fn at_construction(p: &P, ahead: usize) -> bool {
    let Some(end) = p.grammar.is_cpp.then(|| after_simple_type(p, ahead)).flatten() else {
        return false;
    };
    let after = || p.nth(p.after_group(end));
    match p.nth(end) {
        "{" => true,
        "(" if path::after_member_pointer(p, end + 1).is_some() => false,
        "(" if ["*", "&", "&&"].contains(&p.nth(end + 1)) && ["(", "["].contains(&after()) => false,
        "(" => {
            let is_name = p.nth(end + 1) != ")" && path::after_parenthesised_name(p, end).is_some();
            !(is_name && [";", "="].contains(&after()))
        }
        _ => false,
    }
}

/// Whether a statement such as `T(a)(1);` starts here, which in C++ declares `a`.
fn at_parenthesised_variable(p: &P) -> bool {
    let open = after_simple_type(p, 0).filter(|&open| p.grammar.is_cpp && p.nth(open + 1) != ")");
    open.and_then(|open| path::after_parenthesised_name(p, open)).is_some_and(|end| {
        ["(", "{", "["].contains(&p.nth(end)) && p.nth(p.after_group(end)) == ";"
    })
}

/// `static const unsigned long`, as a `Type` node, which may be empty. Gives whether it has `typedef`.
pub(super) fn specifiers(p: &mut P, position: Position) -> bool {
    p.node(Type, |p| {
        let (mut has_type, mut is_typedef) = (false, false);
        loop {
            attributes(p);
            match p.nth(0) {
                _ if at_type_operator(p, 0) => p.node(TypeOf, |p| {
                    p.bump();
                    type_or_expression(p);
                }),
                "struct" | "union" => record(p),
                "class" if p.grammar.is_cpp => record(p),
                "enum" => enumeration(p),
                word if is_modifier(p, word) || p.grammar.is_cpp && word == "typename" => {
                    is_typedef |= word == "typedef";
                    p.bump();
                    continue;
                }
                "_Complex" | "__complex__" => {
                    p.bump();
                    continue;
                }
                word if is_simple_type(p, word) => p.bump(),
                _ if !has_type && at_type_name(p, position) => _ = path::path(p),
                _ => return is_typedef,
            }
            has_type = true;
        }
    })
}

/// `(int)` or `(x + 1)`
pub(super) fn type_or_expression(p: &mut P) {
    p.expect("(");
    if at_declaration(p, 0) {
        type_name(p)
    } else {
        expression(p)
    }
    p.expect(")");
}

#[rustfmt::skip]
pub(super) fn is_type_word(word: &str) -> bool {
    matches!(
        word,
        "void" | "char" | "short" | "int" | "long" | "float" | "double" | "signed" | "unsigned"
            | "_Bool" | "_Complex" | "__complex__" | "__signed" | "__signed__" | "__int128"
            | "__int128_t" | "__uint128_t" | "__float128" | "__builtin_va_list" | "__auto_type"
    )
}

#[rustfmt::skip]
pub(super) fn is_qualifier(word: &str) -> bool {
    matches!(
        word,
        "const" | "__const" | "__const__" | "volatile" | "__volatile" | "__volatile__"
            | "__restrict" | "__restrict__" | "_Atomic" | "typedef" | "extern" | "static" | "auto"
            | "register" | "inline" | "__inline" | "__inline__" | "_Noreturn" | "_Thread_local"
            | "__thread" | "__extension__"
    )
}

/// A word that says something other than which type it is.
pub(super) fn is_modifier(p: &P, word: &str) -> bool {
    if !p.grammar.is_cpp {
        return is_qualifier(word) || word == "restrict";
    }
    is_qualifier(word) && word != "auto"
        || matches!(word, "constexpr" | "consteval" | "constinit" | "explicit" | "friend")
        || matches!(word, "mutable" | "virtual" | "thread_local")
}

fn is_simple_type(p: &P, word: &str) -> bool {
    is_type_word(word) || p.grammar.is_cpp && matches!(word, "bool" | "auto")
}

fn at_type_operator(p: &P, ahead: usize) -> bool {
    let word = p.nth(ahead);
    (matches!(word, "typeof" | "__typeof" | "__typeof__" | "_Atomic")
        || p.grammar.is_cpp && word == "decltype")
        && p.nth(ahead + 1) == "("
        && p.nth(p.after_group(ahead + 1)) != "::"
}

/// Whether a name stands here as a type, known or not, and not as what is declared.
fn at_type_name(p: &P, position: Position) -> bool {
    let Some(path) = path::peek(p, 0) else { return false };
    let is_constructor = position == Position::Declaration
        && p.nth(path.end) == "("
        && !["*", "&"].contains(&p.nth(path.end + 1))
        && p.grammar.class.as_deref() == Some(path.last);
    let precedes_declarator = ["*", "&", "&&"].contains(&p.nth(path.end))
        || p.grammar.is_cpp && position == Position::Type
        || is_name(p, path.end) && !declarator::at_attribute(p, path.end);
    !is_constructor && (path.is_type() || precedes_declarator)
}

/// A declaration that does not start with specifiers, if one starts here.
fn special(p: &mut P) -> bool {
    match p.nth(0) {
        "_Static_assert" | "static_assert" if p.nth(1) == "(" => p.node(Assert, |p| {
            p.bump();
            arguments(p);
            p.expect(";");
        }),
        _ if !p.grammar.is_cpp => return false,
        "public" | "protected" | "private" if p.nth(1) == ":" => p.node(Empty, |p| skip(p, 2)),
        "extern" if p.nth_kind(1) == String => p.node(Linkage, |p| {
            skip(p, 2);
            if p.at("{") { items(p) } else { item(p) }
        }),
        "namespace" | "inline" if p.at("namespace") || p.nth(1) == "namespace" => namespace(p),
        "using" => using(p),
        "template" => template(p),
        "extern" if p.nth(1) == "template" => skip_declaration(p),
        "friend" if ["class", "struct"].contains(&p.nth(1)) => skip_declaration(p),
        name if p.grammar.roles.get(name) == Some(&Role::TypeTemplate)
            && p.nth(1) == "("
            && p.nth(p.after_group(1)) == "->" =>
        {
            skip_declaration(p)
        }
        _ => return false,
    }
    true
}

fn declaration(p: &mut P) {
    let start = p.checkpoint();
    let role = if specifiers(p, Position::Declaration) { Role::Type } else { Role::Value };
    if p.at(";") {
        return p.node_at(start, Declaration, P::bump);
    }
    let first = declarator::declared(p, role);
    let starts_body = p.at("{")
        || if p.grammar.is_cpp { p.at_any(&[":", "try", "="]) } else { first.is_old_style };
    if first.parameters.is_some() && starts_body && !p.at_any(&[",", ";"]) {
        return p.node_at(start, Function, |p| scoped(p, |p| function_body(p, first)));
    }
    if first.parameters.is_some() && p.kind() == Name && p.nth(1) == "(" {
        p.error(format!("psqc does not know the clause `{}`", p.nth(0)));
    }
    p.node_at(start, Declaration, |p| {
        while p.eat(",") {
            declarator::declared(p, role);
        }
        p.expect(";");
    });
}

fn function_body(p: &mut P, function: Declared) {
    for name in function.parameters.into_iter().flatten() {
        p.grammar.declare(name, Role::Value);
    }
    while function.is_old_style && !p.at("{") && local(p) {}
    let class = p.grammar.class.take();
    while p.eat(":") || p.eat(",") {
        p.node(MemberInitialiser, |p| {
            path::path(p);
            if p.at("{") { declarator::initialiser(p) } else { arguments(p) }
        });
    }
    p.grammar.errors_before_body =
        p.grammar.errors_before_body.or(p.at("{").then(|| p.error_count()));
    p.node(Block, |p| match p.nth(0) {
        "try" => skip_try(p),
        // Outside its class, `= default` is as good as an empty body.
        "=" => ["=", "default", ";"].into_iter().for_each(|word| p.expect(word)),
        next if next != "{" && !p.grammar.is_cpp => p.expect("{"),
        _ => p.confined(statement),
    });
    p.grammar.class = class;
}

/// `{ items }`
fn items(p: &mut P) {
    p.expect("{");
    p.repeat_until("}", item);
    p.expect("}");
}

/// `namespace a::b { items }` or `namespace a = b;`
fn namespace(p: &mut P) {
    p.node(Namespace, |p| {
        p.eat("inline");
        p.bump();
        while is_name(p, 0) && !declarator::at_attribute(p, 0) || p.at("::") {
            p.bump();
        }
        attributes(p);
        if p.eat("=") {
            path::path(p);
            p.expect(";");
        } else {
            p.node(Members, |p| scoped(p, items));
        }
    });
}

/// `using namespace a;`, `using a::b, a::c;` or `using a = int;`
fn using(p: &mut P) {
    p.node(Using, |p| {
        p.bump();
        let is_directive = p.eat("namespace");
        loop {
            p.eat("typename");
            let name = path::path(p).filter(|_| !is_directive);
            attributes(p);
            let is_alias = p.eat("=");
            if is_alias {
                type_name(p);
            }
            if let Some(name) = name {
                let role =
                    if is_alias { Some(&Role::Type) } else { p.grammar.anywhere.get(name.last) };
                p.grammar.declare(name.last, role.copied().unwrap_or(Role::Value));
            }
            if !p.eat(",") {
                return p.expect(";");
            }
        }
    });
}

/// A template is skipped, all but its name.
fn template(p: &mut P) {
    p.node(Template, |p| {
        p.node(Skipped, |p| {
            while p.eat("template") {
                skip(p, after_angles(p, 0).unwrap_or_default());
            }
        });
        let is_type = p.at_any(&["class", "struct", "union", "using"]);
        while !p.at_any(&["", ";", "{", "}", "(", "="]) {
            let Some(found) = path::peek(p, 0).filter(|_| !declarator::at_attribute(p, 0)) else {
                if p.nth(1) == "(" {
                    p.bump();
                }
                skip_group(p);
                continue;
            };
            if !is_type && !["(", "=", ";"].contains(&p.nth(found.end)) {
                skip(p, after_angles(p, found.end).unwrap_or(found.end));
                continue;
            }
            if found.owner.is_none() && p.grammar.class.as_deref() != Some(found.last) {
                let role = if is_type { Role::TypeTemplate } else { Role::ValueTemplate };
                p.grammar.declare(found.last, role);
            }
            p.node(Reference, |p| skip(p, found.end));
            break;
        }
        skip_declaration(p);
    });
}

/// A `Designated` node, as in `.a[2] = 1`, or any initialiser.
pub(super) fn element(p: &mut P) {
    let is_old_style = is_name(p, 0) && p.nth(1) == ":";
    let is_index = p.at("[") && (!p.grammar.is_cpp || p.nth(p.after_group(0)) == "=");
    if !(is_old_style || is_index || p.at(".")) {
        return if p.at("{") { declarator::initialiser(p) } else { assignment(p) };
    }
    p.node(Designated, |p| {
        if is_old_style {
            p.node(Designator, |p| skip(p, 2));
        }
        designators(p);
        p.eat("=");
        declarator::initialiser(p);
    });
}

/// `.a[1][2 ... 3]`
pub(super) fn designators(p: &mut P) {
    while p.at_any(&[".", "["]) {
        p.node(Designator, |p| {
            if p.eat(".") {
                return p.expect_name();
            }
            p.bump();
            conditional(p);
            if p.eat("...") {
                conditional(p);
            }
            p.expect("]");
        });
    }
}
