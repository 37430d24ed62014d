//! Linking each class to its supertypes and its subtypes.

use super::{Class, ClassId, Classes, FieldId, has_modifier};
use crate::java::Java;
use crate::java::imports::names_in;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};

impl Classes {
    /// The fields of an object of `class`, those of its superclasses first.
    pub(in crate::java) fn instance_fields(&self, class: ClassId) -> Vec<FieldId> {
        let fields =
            self.lineage(class).iter().rev().flat_map(|&owner| self[owner].fields.values());
        fields.copied().filter(|&field| !self[field].is_static).collect()
    }

    /// Whether an anonymous or a local class may extend `class`.
    pub(in crate::java) fn may_have_unlisted_subclass(&self, class: ClassId) -> bool {
        self.has_unlisted
            && class != self.library("String")
            && !self[class].is_enum
            && !self[class].node.iter().any(|node| has_modifier(node, "final"))
    }
}

impl Java {
    /// Finds the supertypes and the subtypes of every class, and numbers the classes.
    pub(in crate::java) fn link_classes(&mut self) {
        let mut order: Vec<ClassId> = self.classes.all.keys().collect();
        for &class in &order {
            self.link(class);
        }
        let classes = &mut self.classes;
        order.sort_by_cached_key(|&class| {
            Vec::from_iter(classes.lineage(class).iter().rev().copied())
        });
        for (tag, class) in (1_u32..).zip(order) {
            (classes[class].tag, classes.tag_bits) = (tag, tag.ilog2() + 1);
            if !classes[class].is_abstract && !classes.is_opaque(class) {
                for ancestor in classes[class].ancestors.clone() {
                    classes[ancestor].instances.push(class);
                }
            }
        }
    }

    /// Finds the ancestors of `class`, unless that is done or under way.
    pub(in crate::java) fn link(&mut self, class: ClassId) {
        if !self.classes[class].ancestors.is_empty() {
            return;
        }
        (self.classes[class].ancestors, self.classes[class].lineage) = (vec![class], 1);
        let Class { is_enum, is_interface, span, .. } = self.classes[class];
        let mut superclass = self.classes.library(if is_enum { "Enum" } else { "Object" });
        if superclass == class {
            return;
        }
        let mut interfaces = Vec::new();
        let node = self.classes[class].node.clone();
        for list in node.iter().flat_map(|node| node.find_all(SyntaxKind::Supertypes)) {
            let is_superclass = list.token().text() == "extends" && !is_interface;
            for node in list.children().filter(|_| list.token().text() != "permits") {
                match self.within(class, span, |java| java.supertype(&node, is_superclass)) {
                    Some(parent) if is_superclass => superclass = parent,
                    parent => interfaces.extend(parent),
                }
            }
        }
        self.link(superclass);
        let mut ancestors = [&[class], &self.classes[superclass].ancestors[..]].concat();
        for &ancestor in interfaces.iter().flat_map(|&parent| &self.classes[parent].ancestors) {
            if !ancestors.contains(&ancestor) {
                ancestors.push(ancestor);
            }
        }
        self.classes[class].ancestors = ancestors;
        self.classes[class].lineage += self.classes[superclass].lineage;
    }

    fn supertype(&mut self, node: &SyntaxNode, is_superclass: bool) -> Option<ClassId> {
        let span = self.builder.span(node);
        let parent = self.class_or_error(&names_in(node), span)?;
        self.link(parent);
        let complaint = match self.classes[parent].is_interface {
            _ if self.classes.inherits(parent, self.context.class) => {
                "this class inherits from itself"
            }
            _ if self.classes.is_opaque(parent) => return Some(parent),
            true if is_superclass => "a class cannot extend an interface; write `implements`",
            false if !is_superclass => "this is not an interface",
            _ => return Some(parent),
        };
        self.builder.error(span, complaint);
        None
    }
}
