//! Which parts of the static state can change once it is initialised.

use super::footprint::Footprint;
use crate::java::Java;
use crate::java::class::{ClassId, FieldId, Visibility, has_modifier};
use crate::java::expression::member_name;
use crate::java::statement::initialiser;
use crate::java::types::Sort;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::TypeId;
use rustc_hash::FxHashSet;

impl Java {
    /// An assignment in code that is refused, as in a lambda for an interface that is not
    /// modelled, may be to any field of its name.
    pub(super) fn note_unresolved_assignments(&mut self) {
        let unresolved = (self.classes.users_syntax())
            .filter(|node| is_assignment(node) && !self.resolved_assignments.contains(node));
        let targets = unresolved.flat_map(|node| node.child(0).descendants());
        let names: FxHashSet<String> = targets.filter_map(|target| name_in(&target)).collect();
        for field in self.classes.fields.values_mut() {
            field.is_reassigned |= names.contains(&field.name);
        }
    }

    /// Whether `field`, or anything that is read through it, can have changed.
    pub(super) fn can_differ(&mut self, footprint: &Footprint, field: FieldId) -> bool {
        let (mut pending, mut seen) = (vec![field], FxHashSet::default());
        while let Some(field) = pending.pop() {
            if self.can_be_assigned(field) {
                return true;
            }
            let ty = self.field_type(field);
            match self.sort(ty) {
                Sort::Array(_) if self.reads_elements(footprint, ty) && !self.is_table(field) => {
                    return true;
                }
                Sort::Class(_) if self.has_hidden_state(footprint, ty) => return true,
                Sort::Class(class) => {
                    let views =
                        self.views(footprint, class, self.classes[field].is_enum_constant());
                    let fields = views.into_iter().flat_map(|view| self.fields_in(footprint, view));
                    pending.extend(fields.filter(|&field| seen.insert(field)));
                }
                _ => {}
            }
        }
        false
    }

    /// Code outside the program can assign a field that is not private.
    pub(super) fn can_be_assigned(&self, field: FieldId) -> bool {
        let field = &self.classes[field];
        !field.is_final && (field.is_reassigned || field.visibility != Visibility::Private)
    }

    /// The classes as which the entry can see an object of type `class`. An object of an enum
    /// counts only as the constant that it is.
    pub(super) fn views(
        &self,
        footprint: &Footprint,
        class: ClassId,
        is_constant: bool,
    ) -> Vec<ClassId> {
        let mut views = match self.is_tested(footprint, class) {
            true => self.classes[class].instances.clone(),
            false => vec![class],
        };
        views.retain(|&view| is_constant || !self.classes[view].is_enum());
        views
    }

    /// Whether `field` is private and starts with a new array of primitives, which is never handed
    /// on, nor written outside the initialiser of its class.
    pub(super) fn is_table(&mut self, field: FieldId) -> bool {
        let ty = self.field_type(field);
        let declared = &self.classes[field];
        let is_use = |node: &SyntaxNode| name_in(node).is_some_and(|name| name == declared.name);
        let Some(node) = &declared.node else { return false };
        let mut uses = node.ancestors().last().into_iter().flat_map(|file| file.descendants());
        declared.visibility == Visibility::Private
            && self.is_plain(ty)
            && initialiser(node).is_some_and(|value| self.is_new(&value, ty))
            && uses.all(|used| !is_use(&used) || self.only_reads(used, ty, node))
    }

    /// Whether the initialiser `value`, of type `ty`, makes each array in it.
    fn is_new(&self, value: &SyntaxNode, ty: TypeId) -> bool {
        match (value.kind(), self.sort(ty)) {
            (SyntaxKind::NewArray, _) => {
                value.find_all(SyntaxKind::InitialiserList).all(|list| self.is_new(&list, ty))
            }
            (SyntaxKind::InitialiserList, Sort::Array(element)) => {
                value.children().all(|part| self.is_new(&part, element))
            }
            _ => self.is_primitive(ty),
        }
    }

    /// Whether `used`, of the plain type `ty`, leaves the array of the field `declarator` as its
    /// class has initialised it.
    fn only_reads(&self, used: SyntaxNode, ty: TypeId, declarator: &SyntaxNode) -> bool {
        let Some(parent) = used.parent() else { return false };
        let is_first = parent.first_child().as_ref() == Some(&used);
        let is_initialiser = |node: SyntaxNode| {
            node.kind() == SyntaxKind::Function
                && node.name().is_none()
                && has_modifier(&node, "static")
                && node.parent() == declarator.ancestors().nth(2)
        };
        let mut code = (parent.ancestors())
            .filter(|node| matches!(node.kind(), SyntaxKind::Function | SyntaxKind::Lambda));
        match (parent.kind(), self.sort(ty)) {
            (SyntaxKind::Parenthesised, _) => self.only_reads(parent, ty, declarator),
            (SyntaxKind::Index, Sort::Array(element)) if is_first => {
                self.only_reads(parent, element, declarator)
            }
            (SyntaxKind::Member, Sort::Array(element)) => match member_name(&parent).text() {
                "clone" => self.is_primitive(element),
                name => name == "length",
            },
            (SyntaxKind::ForEach, Sort::Array(element)) => self.is_primitive(element),
            (_, Sort::Array(_)) => false,
            _ => !(is_first && is_assignment(&parent)) || code.next().is_some_and(is_initialiser),
        }
    }
}

fn is_assignment(node: &SyntaxNode) -> bool {
    match node.kind() {
        SyntaxKind::Prefix | SyntaxKind::Postfix => matches!(node.token().text(), "++" | "--"),
        kind => kind == SyntaxKind::Assignment,
    }
}

/// The name of the field that `node` may stand for.
fn name_in(node: &SyntaxNode) -> Option<String> {
    matches!(node.kind(), SyntaxKind::Reference | SyntaxKind::Member)
        .then(|| member_name(node).to_string())
}
