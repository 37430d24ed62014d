//! What the name of a class or a type stands for.

use super::Java;
use super::class::{ClassId, OBJECT};
use super::generic::Ty;
use super::imports::{is_built_in, names_in};
use super::library::{self, UNMODELLED_CLASSES};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::{Type, TypeId};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;

impl Java {
    /// The type of `declarator`, whose own dimensions add to those of the `Type` node `base`.
    pub(super) fn declared_ty(&mut self, base: &SyntaxNode, declarator: &SyntaxNode) -> Ty {
        let ty = self.named_ty(base);
        if ty == Ty::Plain(self.builder.void()) && declarator.kind() != SyntaxKind::Function {
            let error = self.builder.error(self.builder.span(base), "a variable cannot be `void`");
            return self.ty_of(error);
        }
        self.with_dimensions(ty, declarator)
    }

    /// The erasure of a `Type` node.
    pub(super) fn named_type(&mut self, node: &SyntaxNode) -> TypeId {
        let ty = self.named_ty(node);
        self.erasure(&ty)
    }

    /// A `Type` node.
    pub(super) fn named_ty(&mut self, node: &SyntaxNode) -> Ty {
        let element = match node.token().text() {
            "void" => return Ty::Plain(self.builder.void()),
            "?" => return self.wildcard(node),
            name if let Some(primitive) = self.primitive_named(name) => Ty::Plain(primitive),
            library::ELEMENT if let Some(element) = self.context.element => Ty::Plain(element),
            name if let Some(variable) = self.type_variable_named(node, name) => {
                Ty::Variable(variable)
            }
            _ => match self.class_or_error(&names_in(node), self.builder.span(node)) {
                Some(class) => self.class_ty(class, node),
                None => return Ty::Plain(self.unmodelled_type("")),
            },
        };
        self.with_dimensions(element, node)
    }

    /// `class`, which the `Type` node names, with the type arguments there.
    pub(super) fn class_ty(&mut self, class: ClassId, node: &SyntaxNode) -> Ty {
        let mut lists: Vec<SyntaxNode> = node.find_all(SyntaxKind::TypeParameters).collect();
        let own = if self.class_parameters(class).is_empty() { None } else { lists.pop() };
        let arguments = self.type_arguments(own);
        let outer = self.outer_ty(class, lists.pop());
        self.applied(class, arguments, outer.as_ref())
    }

    /// The types in a `TypeParameters` node.
    pub(super) fn type_arguments(&mut self, list: Option<SyntaxNode>) -> Vec<Ty> {
        list.iter().flat_map(SyntaxNode::children).map(|one| self.named_ty(&one)).collect()
    }

    /// The type of the object around one of the inner `class`: that with the `written` type
    /// arguments, or else that which lies around this code.
    pub(super) fn outer_ty(&mut self, class: ClassId, written: Option<SyntaxNode>) -> Option<Ty> {
        let outer =
            self.classes[class].outer.filter(|_| self.classes[class].outer_instance.is_some())?;
        if written.is_some() {
            let arguments = self.type_arguments(written);
            return Some(self.applied(outer, arguments, None));
        }
        self.classes.enclosing(self.context.class).into_iter().find_map(|around| {
            let own = self.own_ty(around);
            self.view(&own, outer)
        })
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
        let among = |locals: &[(String, ClassId)]| {
            locals.iter().rfind(|(own, _)| own == name).map(|&(_, class)| class)
        };
        if let Some(local) = among(&self.context.local_classes) {
            return Some(local);
        }
        for class in self.classes.enclosing(self.context.class) {
            if let Some(found) =
                self.member_class(class, name).or_else(|| among(&self.classes[class].scope))
            {
                return Some(found);
            }
        }
        match self.classes.is_users(self.context.class) {
            true => self.imported_class(name),
            false if library::declares(name) => Some(self.library(name)),
            false => name.starts_with(char::is_uppercase).then(|| self.classes.opaque(name)),
        }
    }

    /// The class that a package and then one or more class names stand for.
    pub(super) fn qualified_class(&mut self, path: &[String]) -> Option<ClassId> {
        (1..=path.len()).find_map(|length| {
            let (package, name) = (&path[..length - 1], &path[length - 1]);
            let outermost = match is_built_in(package) && name.starts_with(char::is_uppercase) {
                true if library::package_of(name) == Some(&package.join(".")) => self.library(name),
                true => self.classes.opaque(name),
                false => *self.classes.outermost.get(&path[..length])?,
            };
            self.nested_in(outermost, &path[length..])
        })
    }

    /// A class that `class` declares or inherits.
    pub(super) fn member_class(&mut self, class: ClassId, name: &str) -> Option<ClassId> {
        self.link(class);
        let mut ancestors = self.classes[class].ancestors.iter();
        let found =
            ancestors.find_map(|&ancestor| self.classes[ancestor].nested.get(name).copied())?;
        if !self.classes.is_users(found) {
            self.link(found);
        }
        Some(found)
    }

    /// The classes from which a static import may bring the member `name`.
    pub(super) fn static_imports(&mut self, name: &str) -> Vec<ClassId> {
        let imports = self.classes.unit(self.context.class).imports_of(name);
        let paths: Vec<Vec<String>> = imports
            .filter(|import| import.is_static)
            .map(|import| import.container.clone())
            .collect();
        let class = |path: Vec<String>| {
            self.qualified_class(&path).unwrap_or_else(|| self.classes.opaque(&path.join(".")))
        };
        paths.into_iter().map(class).collect()
    }

    /// The class that the imports and the package of the user's file make `name` stand for.
    fn imported_class(&mut self, name: &str) -> Option<ClassId> {
        let unit = self.classes.unit(self.context.class);
        let path = |container: &[String]| [container, &[name.to_owned()]].concat();
        let (mut named, mut wildcards) = (Vec::new(), Vec::new());
        for import in unit.imports_of(name) {
            if import.is_wildcard() { &mut wildcards } else { &mut named }
                .push((path(&import.container), import.is_static));
        }
        let sibling = self.classes.outermost.get(&path(&unit.package)).copied();
        for (path, is_static) in named {
            let found = self.qualified_class(&path);
            match found.filter(|&class| !is_static || !self.classes.is_opaque(class)) {
                None if is_static => {}
                found => return found.or_else(|| Some(self.classes.opaque(&path.join(".")))),
            }
        }
        let (absent, own): (Vec<_>, Vec<_>) = wildcards.into_iter().partition(|(path, _)| {
            let container = &path[..path.len() - 1];
            let mut known = self.classes.outermost.keys();
            !known.any(|known| known.starts_with(container) || container.starts_with(known))
                || is_built_in(container)
        });
        if let Some(found) =
            sibling.or_else(|| own.iter().find_map(|(path, _)| self.qualified_class(path)))
        {
            return Some(found);
        }
        // A package of which nothing was found may hold any class.
        let packages = absent.iter().filter(|(_, is_static)| !is_static);
        let packages: Vec<String> =
            packages.map(|(path, _)| path[..path.len() - 1].join(".")).collect();
        match library::package_of(name) {
            Some(home)
                if library::needs_no_import(home)
                    || packages.is_empty()
                    || packages.iter().any(|one| one == home) =>
            {
                Some(self.library(name))
            }
            _ if name == "Entry" && packages.iter().any(|one| one == "java.util.Map") => {
                let map = self.library("Map");
                self.member_class(map, name)
            }
            _ => (UNMODELLED_CLASSES.split_whitespace().any(|known| known == name)
                || name.starts_with(char::is_uppercase) && !packages.is_empty())
            .then(|| self.classes.opaque(name)),
        }
    }

    fn nested_in(&mut self, class: ClassId, names: &[String]) -> Option<ClassId> {
        names.iter().try_fold(class, |class, name| {
            self.member_class(class, name).or_else(|| {
                let whole = format!("{}.{name}", self.classes[class].name);
                let is_like_a_class =
                    name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase);
                (!self.classes.is_users(class) && is_like_a_class)
                    .then(|| self.classes.opaque(&whole))
            })
        })
    }

    fn wildcard(&mut self, node: &SyntaxNode) -> Ty {
        let Some(bound) = node.first_child() else {
            return Ty::Extends(Ty::Plain(self.class_type(OBJECT)).into());
        };
        let (bound, is_lower) =
            (self.named_ty(&bound).into(), node.tokens().any(|token| token.text() == "super"));
        if is_lower { Ty::Super(bound) } else { Ty::Extends(bound) }
    }

    fn with_dimensions(&mut self, element: Ty, node: &SyntaxNode) -> Ty {
        if matches!(element, Ty::Plain(ty) if self.builder.program[ty] == Type::Void) {
            return element;
        }
        node.find_all(SyntaxKind::Dimension).fold(element, |element, _| self.array_ty(element))
    }
}
