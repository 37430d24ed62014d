//! The part of Java's library that psqc models. It is written in Java, in the files under `java`,
//! and a class is parsed only once a program comes to name it.
//!
//! - A member that is missing is refused where a run reaches it, and so is one that is `native`,
//!   unless [`native`] has it built in. An overloaded method is here in all its forms or in none.
//! - A class starts in the first column, and ends with the first line that has no indentation and
//!   ends in `}`. What is not `public` is seen in all of the library, and nowhere else.
//! - `@Each(int, long)` repeats the class or member after it. For a class, `$type`, `$Type` and
//!   `$Box` then stand for `int`, `Int` and `Integer`; for a member, `$each`, `$Each` and `$Wrapper`.
//! - A `@Lazy` method only sets fields of its object, and is left out unless some run may read one.
//!   An `@Effectless` one is left out where its result is dropped.
//! - A program may override what is `@Overridable`, and the methods of `Object` and `Throwable`.
//! - A `final` field is never null, and an index into an array in one is not checked.
//! - The initialiser of a static field runs before the program, and reads no other.

mod native;
mod regex;
#[cfg(test)]
mod tests;
mod unicode;

use super::Java;
use super::class::{ClassId, OBJECT};
use super::conversion::BOXES;
use crate::syntax::NodeExt;
use ir_specs::source::{FileId, Span};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// In the class `Array`, the type of the array's elements.
pub(super) const ELEMENT: &str = "Element";

/// The other classes of `java.lang`, which need no import.
pub(super) const UNMODELLED_CLASSES: &str = "
    Appendable ClassLoader ClassValue InheritableThreadLocal Module Package Process ProcessBuilder
    Readable Runtime SecurityManager StackTraceElement Thread ThreadGroup ThreadLocal AbstractMethodError
    ClassCircularityError ClassFormatError EnumConstantNotPresentException ExceptionInInitializerError
    IllegalAccessError IllegalCallerException IllegalThreadStateException IncompatibleClassChangeError
    InstantiationError InternalError LinkageError NoClassDefFoundError NoSuchFieldError NoSuchMethodError
    OutOfMemoryError StackOverflowError ThreadDeath TypeNotPresentException UnknownError
    UnsatisfiedLinkError VerifyError VirtualMachineError";

macro_rules! sources {
    ($($name:literal,)*) => { &[$(include_str!(concat!("java/", $name, ".java"))),*] };
}

const SOURCES: &[&str] = sources![
    "io/scanner",
    "io/streams",
    "lang/boxes",
    "lang/builders",
    "lang/character",
    "lang/exceptions",
    "lang/formats",
    "lang/math",
    "lang/numerals",
    "lang/objects",
    "lang/regex",
    "lang/strings",
    "util/arrays",
    "util/collections",
    "util/comparators",
    "util/functions",
    "util/interfaces",
    "util/lists",
    "util/maps",
    "util/queues",
    "util/random",
    "util/sets",
    "util/sorted",
    "util/streams",
    "util/values",
    "util/views",
    "verifier",
];

struct Declaration {
    package: &'static str,
    is_public: bool,
    text: &'static str,
    /// What the placeholders of a repeated class stand for.
    ty: Option<&'static str>,
}

static INDEX: LazyLock<FxHashMap<String, Declaration>> =
    LazyLock::new(|| SOURCES.iter().flat_map(|source| declarations(source)).collect());

pub(super) fn declares(name: &str) -> bool {
    INDEX.contains_key(name)
}

/// The package of the public class called `name`.
pub(super) fn package_of(name: &str) -> Option<&'static str> {
    INDEX
        .get(name)
        .filter(|declaration| declaration.is_public)
        .map(|declaration| declaration.package)
}

/// SV-COMP's `Verifier` is known with or without its import.
pub(super) fn needs_no_import(package: &str) -> bool {
    package == "java.lang" || !package.starts_with("java.")
}

impl Java {
    /// The outermost class of the library that is called `name`, linked.
    pub(super) fn library(&mut self, name: &str) -> ClassId {
        if let Some(&class) = self.classes.loaded.get(name) {
            return class;
        }
        let parse = super::grammar::parse_text(&text_of(&INDEX[name]));
        debug_assert_eq!(parse.errors, [], "in {name}");
        let nowhere = Span(FileId::from_u32(0), 0, 0);
        let class =
            self.within(OBJECT, nowhere, |java| java.declare(&parse.root().child(0), 0, None));
        self.classes.loaded.insert(name.into(), class);
        self.link(class);
        if class == OBJECT || name == "String" || self.is_box(class) {
            self.classes.list_instance(class);
        }
        class
    }
}

/// The classes in one file, by name.
fn declarations(source: &'static str) -> Vec<(String, Declaration)> {
    let (mut found, mut package, mut types, mut rest) = (Vec::new(), "", Vec::new(), source);
    while let Some((line, after)) = rest.split_once('\n') {
        let mut words =
            line.split([' ', '<']).skip_while(|word| !matches!(*word, "class" | "interface"));
        if let Some(name) = line.strip_prefix("package ") {
            package = name.trim_end_matches(';');
        } else if let Some(listed) = repetitions(line) {
            types = listed.map(Some).collect();
        } else if let Some(name) = words.nth(1).filter(|_| !line.starts_with("//")) {
            let end = if line.ends_with('}') {
                line.len()
            } else {
                rest.find("\n}\n").expect("a class ends") + 2
            };
            let (text, is_public) = (&rest[..end], line.contains("public "));
            types.resize(types.len().max(1), None);
            found.extend(types.drain(..).map(|ty| {
                (
                    ty.map_or(name.into(), |ty| filled(name, CLASS_HOLES, ty)),
                    Declaration { package, is_public, text, ty },
                )
            }));
            rest = &rest[end..];
            continue;
        }
        rest = after;
    }
    found
}

const CLASS_HOLES: [&str; 3] = ["$type", "$Type", "$Box"];
const MEMBER_HOLES: [&str; 3] = ["$each", "$Each", "$Wrapper"];

/// The text of a class, with its repetitions written out.
fn text_of(declaration: &Declaration) -> String {
    let whole = declaration
        .ty
        .map_or(declaration.text.into(), |ty| filled(declaration.text, CLASS_HOLES, ty));
    let (mut text, mut lines) = (String::new(), whole.split_inclusive('\n'));
    while let Some(line) = lines.next() {
        let Some(types) = repetitions(line.trim()) else {
            text += line;
            continue;
        };
        let mut member = String::new();
        for line in lines.by_ref() {
            member += line;
            if !line.starts_with("   ") && line.trim_end().ends_with(['}', ';']) {
                break;
            }
        }
        text.extend(types.map(|ty| filled(&member, MEMBER_HOLES, ty)));
    }
    text
}

/// The types in `@Each(..)`.
fn repetitions(line: &str) -> Option<impl Iterator<Item = &str>> {
    Some(line.strip_prefix("@Each(")?.strip_suffix(')')?.split(", "))
}

fn filled(text: &str, [plain, capital, boxed]: [&str; 3], ty: &str) -> String {
    let class = BOXES.iter().find(|(own, _)| *own == ty).map_or(ty, |(_, class)| class);
    text.replace(plain, ty)
        .replace(capital, &(ty[..1].to_uppercase() + &ty[1..]))
        .replace(boxed, class)
}
