//! What the name of a class or a type stands for.

use super::Java;
use super::class::ClassId;
use super::imports::{is_built_in, names_in};
use super::library::UNMODELLED_CLASSES;
use super::types::GENERICS;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::{Type, TypeId};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;

impl Java {
    /// The type of `declarator`, whose own dimensions add to those of the `Type` node `base`.
    pub(super) fn declared_type(&mut self, base: &SyntaxNode, declarator: &SyntaxNode) -> TypeId {
        let ty = self.named_type(base);
        if self.builder.program[ty] == Type::Void && declarator.kind() != SyntaxKind::Function {
            let error = self.builder.error(self.builder.span(base), "a variable cannot be `void`");
            return self.type_of(error);
        }
        self.with_dimensions(ty, declarator)
    }

    /// A `Type` node. Type arguments are erased.
    pub(super) fn named_type(&mut self, node: &SyntaxNode) -> TypeId {
        let (names, span) = (names_in(node), self.builder.span(node));
        let element = match node.token().text() {
            "void" => return self.builder.void(),
            "boolean" => self.builder.bool(),
            "byte" => self.integer_type(1, true),
            "short" => self.integer_type(2, true),
            "char" => self.integer_type(2, false),
            "int" => self.integer_type(4, true),
            "long" => self.integer_type(8, true),
            "float" => self.floating_type(4),
            "double" => self.floating_type(8),
            name if is_type_variable(node, name) => {
                self.context.element.unwrap_or_else(|| self.unmodelled_type(GENERICS))
            }
            _ => match self.class_or_error(&names, span) {
                Some(class) => self.class_type(class),
                None => return self.unmodelled_type(""),
            },
        };
        self.with_dimensions(element, node)
    }

    pub(super) fn with_dimensions(&mut self, element: TypeId, node: &SyntaxNode) -> TypeId {
        let dimensions = node.find_all(SyntaxKind::Dimension);
        dimensions.fold(element, |element, _| self.builder.ty(Type::Pointer(element)))
    }

    pub(super) fn class_or_error(&mut self, names: &[String], span: Span) -> Option<ClassId> {
        let found = match names.first().and_then(|first| self.class_named(first)) {
            Some(class) => self.nested_in(class, &names[1..]),
            None => self.qualified_class(names),
        };
        if found.is_none() {
            let name = names.join(".");
            let error = Diagnostic::error(span, format!("there is no class `{name}`"));
            let help = "a class is looked for in a file of its name, in the folder of its package";
            self.builder.diagnostics.push(error.with_help(help));
        }
        found
    }

    /// The class that a simple name stands for here.
    pub(super) fn class_named(&mut self, name: &str) -> Option<ClassId> {
        if self.context.local_classes.iter().any(|local| local == name) {
            return Some(self.classes.foreign(&format!("{name} (a local class)")));
        }
        let here = self.context.class;
        if !self.classes.is_users(here) {
            return Some(self.classes.foreign(name));
        }
        for class in self.classes.enclosing(here) {
            if let Some(member) = self.member_class(class, name) {
                return Some(member);
            }
        }
        let unit = self.classes.unit(here);
        let path = |container: &[String]| [container, &[name.to_owned()]].concat();
        let (mut named, mut wildcards) = (Vec::new(), Vec::new());
        for import in unit.imports_of(name) {
            if import.is_wildcard() { &mut wildcards } else { &mut named }
                .push((path(&import.container), import.is_static));
        }
        let sibling = self.classes.outermost.get(&path(&unit.package)).copied();
        let is_capital = name.starts_with(char::is_uppercase);
        for (path, is_static) in named {
            match self.qualified_class(&path) {
                None if is_static => {}
                found => return found.or_else(|| Some(self.classes.foreign(&path.join(".")))),
            }
        }
        // A package of which nothing was found may hold any class.
        let (absent, own): (Vec<_>, Vec<_>) = wildcards.into_iter().partition(|(path, _)| {
            let container = &path[..path.len() - 1];
            !self
                .classes
                .outermost
                .keys()
                .any(|known| known.starts_with(container) || container.starts_with(known))
        });
        sibling.or_else(|| own.iter().find_map(|(path, _)| self.qualified_class(path))).or_else(
            || {
                let is_foreign = self
                    .classes
                    .foreign
                    .get(name)
                    .is_some_and(|&class| !self.classes.is_opaque(class))
                    || UNMODELLED_CLASSES.split_whitespace().any(|known| known == name)
                    || is_capital && absent.iter().any(|(_, is_static)| !is_static);
                is_foreign.then(|| self.classes.foreign(name))
            },
        )
    }

    /// The class that a package and then one or more class names stand for.
    pub(super) fn qualified_class(&mut self, path: &[String]) -> Option<ClassId> {
        (1..=path.len()).find_map(|length| {
            let (package, name) = (&path[..length - 1], &path[length - 1]);
            let outermost = if is_built_in(package) && name.starts_with(char::is_uppercase) {
                self.classes.foreign(name)
            } else {
                *self.classes.outermost.get(&path[..length])?
            };
            self.nested_in(outermost, &path[length..])
        })
    }

    /// A class that `class` declares or inherits.
    pub(super) fn member_class(&mut self, class: ClassId, name: &str) -> Option<ClassId> {
        self.link(class);
        let mut ancestors = self.classes[class].ancestors.iter();
        ancestors.find_map(|&ancestor| self.classes[ancestor].nested.get(name).copied())
    }

    /// The classes from which a static import may bring the member `name`.
    pub(super) fn static_imports(&mut self, name: &str) -> Vec<ClassId> {
        let imports = self.classes.unit(self.context.class).imports_of(name);
        let paths: Vec<Vec<String>> = imports
            .filter(|import| import.is_static)
            .map(|import| import.container.clone())
            .collect();
        let class = |path: Vec<String>| {
            self.qualified_class(&path).unwrap_or_else(|| self.classes.foreign(&path.join(".")))
        };
        paths.into_iter().map(class).collect()
    }

    fn nested_in(&mut self, class: ClassId, names: &[String]) -> Option<ClassId> {
        names.iter().try_fold(class, |class, name| {
            self.member_class(class, name).or_else(|| {
                let whole = format!("{}.{name}", self.classes[class].name);
                (self.classes.is_opaque(class) && name.starts_with(char::is_uppercase))
                    .then(|| self.classes.foreign(&whole))
            })
        })
    }
}

/// Whether a method or a class around `node` has the type parameter `name`.
fn is_type_variable(node: &SyntaxNode, name: &str) -> bool {
    let declares = |list: SyntaxNode| {
        let (mut depth, mut starts) = (0, false);
        list.tokens().any(|token| {
            let (text, is_parameter) = (token.text(), starts && token.text() == name);
            depth += text.matches('<').count();
            depth -= text.matches('>').count();
            starts = depth == 1 && matches!(text, "<" | ",");
            is_parameter
        })
    };
    (node.ancestors())
        .filter(|owner| matches!(owner.kind(), SyntaxKind::Function | SyntaxKind::Class))
        .filter_map(|owner| owner.children().nth(1))
        .filter(|second| second.kind() == SyntaxKind::TypeParameters)
        .any(declares)
}
