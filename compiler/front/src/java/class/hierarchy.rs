//! Linking each class to its supertypes, and which method overrides which.

use super::{CONSTRUCTOR, Class, ClassId, Classes, FieldId, Form, MethodId, OBJECT, Visibility};
use crate::java::Java;
use crate::java::imports::names_in;
use crate::java::types::Sort;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::diagnostic::Diagnostic;

impl Classes {
    /// The fields of an object of `class`, those of its superclasses first.
    pub(in crate::java) fn instance_fields(&self, class: ClassId) -> Vec<FieldId> {
        self.lineage(class).iter().rev().flat_map(|&owner| self.instance_fields_of(owner)).collect()
    }

    /// Those of them that `class` itself declares.
    pub(in crate::java) fn instance_fields_of(&self, class: ClassId) -> Vec<FieldId> {
        self[class].fields.values().copied().filter(|&field| !self[field].is_static).collect()
    }

    /// Lets entries be given objects of `class`, unless it has none of its own.
    pub(in crate::java) fn list_instance(&mut self, class: ClassId) {
        for ancestor in self[class].ancestors.clone() {
            let is_listed = !self[class].is_abstract;
            self[ancestor].instances.extend(is_listed.then_some(class));
        }
    }

    /// Whether the user has an anonymous class, a local one or a lambda that is a `class`. The
    /// constants of an enum do not count.
    pub(in crate::java) fn has_local_subclass(&self, class: ClassId) -> bool {
        !self[class].is_enum()
            && self.all.iter().any(|(other, declared)| {
                declared.is_local
                    && other != class
                    && self.is_users(other)
                    && self.inherits(other, class)
            })
    }
}

impl Class {
    /// The `Type` nodes after `extends` and `implements`, each with whether it is the superclass.
    pub(in crate::java) fn written_supertypes(&self) -> Vec<(SyntaxNode, bool)> {
        let lists = self.node.iter().flat_map(|node| node.find_all(SyntaxKind::Supertypes));
        let types = lists.filter(|list| list.token().text() != "permits").flat_map(|list| {
            let is_superclass = list.token().text() == "extends" && !self.is_interface();
            list.children().map(move |node| (node, is_superclass))
        });
        types.collect()
    }
}

impl Java {
    /// Finds the ancestors of `class`, unless that is done or under way.
    pub(in crate::java) fn link(&mut self, class: ClassId) {
        if !self.classes[class].ancestors.is_empty() {
            return;
        }
        (self.classes[class].ancestors, self.classes[class].lineage) = (vec![class], 1);
        if class == OBJECT {
            return;
        }
        let (superclass, interfaces) = self.parents(class);
        let mut ancestors = [&[class], &self.classes[superclass].ancestors[..]].concat();
        for &ancestor in interfaces.iter().flat_map(|&parent| &self.classes[parent].ancestors) {
            if !ancestors.contains(&ancestor) {
                ancestors.push(ancestor);
            }
        }
        self.classes[class].ancestors = ancestors;
        self.classes[class].lineage += self.classes[superclass].lineage;
    }

    /// The methods called `name` that `class` declares or inherits.
    pub(in crate::java) fn overloads(&mut self, class: ClassId, name: &str) -> Vec<MethodId> {
        let mut owners = self.classes[class].ancestors.clone();
        if name == CONSTRUCTOR {
            owners = vec![self.constructing_class(class)];
        }
        let mut found: Vec<MethodId> = Vec::new();
        for owner in owners {
            for method in self.classes[owner].methods.get(name).cloned().unwrap_or_default() {
                let stays_behind =
                    self.classes[method].is_static && self.classes[owner].is_interface();
                if !self.is_member(class, owner, self.classes[method].visibility)
                    || owner != class && stays_behind
                {
                    continue;
                }
                match found
                    .iter()
                    .position(|&other| self.have_same_parameters(class, method, other))
                {
                    // Of two interfaces, the one that extends the other may narrow the result.
                    Some(at)
                        if self.classes.inherits(owner, self.classes[found[at]].class)
                            && self.classes[found[at]].class != OBJECT =>
                    {
                        found[at] = method
                    }
                    Some(_) => {}
                    None => found.push(method),
                }
            }
        }
        found
    }

    /// What a virtual call of `method` runs on an object of `class`.
    pub(in crate::java) fn implementation(&mut self, class: ClassId, method: MethodId) -> MethodId {
        if let Some(&known) = self.classes.implementations.get(&(class, method)) {
            return known;
        }
        let lineage = self.classes.lineage(class).to_vec();
        let interfaces = self.classes[class].ancestors[lineage.len()..].to_vec();
        let mut found = method;
        for owner in interfaces.into_iter().chain(lineage.into_iter().rev()) {
            let (name, present) = (&self.classes[method].name, self.classes[found].class);
            // Any class wins over an interface.
            let wins = match [owner, present].map(|one| self.classes[one].is_interface()) {
                [false, true] => true,
                [true, false] => false,
                _ => self.classes.inherits(owner, present),
            };
            for other in
                self.classes[owner].methods.get(name).filter(|_| wins).cloned().unwrap_or_default()
            {
                let visibility = self.classes[other].visibility;
                if self.classes[other].is_virtual()
                    && self.classes.sees(owner, present, self.classes[found].visibility)
                    && (visibility == Visibility::Public || !self.classes[present].is_interface())
                    && self.have_same_parameters(class, method, other)
                {
                    found = other;
                }
            }
        }
        self.classes.implementations.insert((class, method), found);
        found
    }

    /// Whether two methods that `class` has take the same, as they are declared or as its members.
    pub(in crate::java) fn have_same_parameters(
        &mut self,
        class: ClassId,
        one: MethodId,
        other: MethodId,
    ) -> bool {
        if self.classes[one].parameters.len() != self.classes[other].parameters.len() {
            return false;
        }
        let [first, second] = [one, other].map(|method| self.signature(method));
        let owners = [one, other].map(|method| self.classes[method].class);
        first.parameters == second.parameters
            || owners[0] != owners[1] && {
                let own = self.own_ty(class);
                let [first, second] =
                    [(first, owners[0]), (second, owners[1])].map(|(signature, owner)| {
                        let erased = signature.generic_parameters.iter().map(|ty| {
                            let ty = self.member_ty(&own, owner, ty);
                            self.erasure(&ty)
                        });
                        erased.collect::<Vec<_>>()
                    });
                first == second
            }
    }

    pub(in crate::java) fn warn_of_finalisers(&mut self) {
        for class in self.classes.users() {
            let method = self.implementation(class, self.classes[OBJECT].methods["finalize"][0]);
            if let Some(function) = self.classes[method].function {
                let message = "psqc assumes that the garbage collector never calls this `finalize`";
                self.builder
                    .diagnostics
                    .push(Diagnostic::warning(self.builder.program[function].span, message));
            }
        }
    }

    /// An exception of the library that declares no constructors has those of its superclass.
    fn constructing_class(&self, class: ClassId) -> ClassId {
        let classes = &self.classes;
        let has_own = |&owner: &ClassId| {
            classes[owner]
                .methods
                .get(CONSTRUCTOR)
                .is_some_and(|all| classes[all[0]].node.is_some())
        };
        let borrows = !classes.is_users(class) && classes.descends_from(class, "Throwable");
        classes.lineage(class).iter().copied().find(has_own).filter(|_| borrows).unwrap_or(class)
    }

    /// The superclass and the interfaces of `class`, linked.
    fn parents(&mut self, class: ClassId) -> (ClassId, Vec<ClassId>) {
        let Class { form, span, .. } = self.classes[class];
        if let Some(parent) = self.classes[class].supertypes.as_ref().map(|all| all[0].clone()) {
            let erased = self.erasure(&parent);
            let Sort::Class(parent) = self.sort(erased) else {
                unreachable!("only a class is extended")
            };
            return if self.classes[parent].is_interface() {
                (OBJECT, vec![parent])
            } else {
                (parent, Vec::new())
            };
        }
        let mut superclass = match form {
            Form::Enum => self.library("Enum"),
            Form::Record => self.library("Record"),
            _ => OBJECT,
        };
        let mut interfaces = Vec::new();
        for (node, is_superclass) in self.classes[class].written_supertypes() {
            match self.within(class, span, |java| java.supertype(&node, is_superclass)) {
                Some(parent) if is_superclass => superclass = parent,
                parent => interfaces.extend(parent),
            }
        }
        (superclass, interfaces)
    }

    fn supertype(&mut self, node: &SyntaxNode, is_superclass: bool) -> Option<ClassId> {
        let span = self.builder.span(node);
        let parent = self.class_or_error(&names_in(node), span)?;
        self.link(parent);
        let complaint = match self.classes[parent].is_interface() {
            _ if self.classes.inherits(parent, self.context.class) => {
                "this class inherits from itself"
            }
            _ if self.classes.is_opaque(parent) => return Some(parent),
            true if is_superclass => "a class cannot extend an interface; write `implements`",
            false if !is_superclass && self.classes.is_users(parent) => "this is not an interface",
            // The library writes some interfaces of the JDK as classes.
            false if !is_superclass => {
                let name = self.classes[parent].name.clone();
                return Some(self.classes.opaque(&name));
            }
            _ => return Some(parent),
        };
        self.builder.error(span, complaint);
        None
    }
}
