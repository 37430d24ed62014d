//! The parts of objects: elements, fields and base classes.

use super::C;
use super::names::{Meaning, Path};
use super::types::{Kind, Ty};
use super::value::Facts;
use crate::syntax::{NodeExt, SyntaxNode};
use ir_specs::ast::{ExprId, ExprKind, RecordId};
use ir_specs::source::Span;

impl C {
    /// `a[i]`
    pub(super) fn index(&mut self, node: &SyntaxNode) -> ExprId {
        let [mut whole, mut index] = [0, 1].map(|position| self.operand(&node.child(position)));
        if let Some(result) = self.overloaded_operator("[]", &[whole, index], node) {
            return result;
        }
        if self.type_of(whole).is_integer() {
            (whole, index) = (index, whole);
        }
        let index = self.promote(index);
        self.element(whole, index, self.span(node))
    }

    /// An element of an array, or of what a pointer points into.
    pub(super) fn element(&mut self, whole: ExprId, index: ExprId, span: Span) -> ExprId {
        if let Some(refused) = self.refusal(&[whole, index], span) {
            return refused;
        }
        match self.types.element(self.type_of(whole)) {
            _ if !self.type_of(index).is_integer() => self.mismatch(index, Ty::INT),
            Some((element, _)) => {
                let array = self.place(whole);
                self.make(ExprKind::Index(array, index), element, span)
            }
            None => {
                let pointer = self.value(whole);
                let address = self.offset(pointer, index, span);
                self.dereference(address, span)
            }
        }
    }

    /// `*pointer`
    pub(super) fn dereference(&mut self, pointer: ExprId, span: Span) -> ExprId {
        let pointer = self.value(pointer);
        match self.types.pointee(self.type_of(pointer)) {
            Some(to) if to.is_function() => pointer,
            Some(to) => self.make(ExprKind::Deref(pointer), to, span),
            None => self.refusal(&[pointer], span).unwrap_or_else(|| {
                let found = self.type_name(self.type_of(pointer));
                self.builder.error(span, format!("expected a pointer, found `{found}`"))
            }),
        }
    }

    /// `a.b` or `a->b`
    pub(super) fn member_access(&mut self, node: &SyntaxNode) -> ExprId {
        let object = self.object_of(node);
        self.member_of(object, node)
    }

    /// What stands before the name in a `Member` node, with `->` applied.
    pub(super) fn object_of(&mut self, node: &SyntaxNode) -> ExprId {
        let (object, span) = (self.operand(&node.child(0)), self.span(node));
        match node.token().text() {
            "." => object,
            _ if self.builder.frame.contracts.is_exact() && self.type_of(object).is_integer() => {
                self.error(node, "for an implication, write `==>`, or `->` with a space before it")
            }
            _ => self.dereference(object, span),
        }
    }

    /// The member of `object` that a `Member` node names.
    pub(super) fn member_of(&mut self, object: ExprId, node: &SyntaxNode) -> ExprId {
        let (name, span) = (node.child(1), self.span(node));
        let member = match self.member_meanings(object, &name)[..] {
            [] => self.field(object, &name.to_string(), node),
            [Meaning::Field(record)] => self.named_field(object, record, node),
            ref meanings => {
                let member = self.meaning(meanings, &name);
                let (address, evaluated) = (self.address(member), self.builder.evaluate(object));
                let address = self.after(vec![evaluated], Some(address), span);
                return self.dereference(address, span);
            }
        };
        self.through_reference(member)
    }

    /// What a `Reference` node means in the C++ class of `object`.
    pub(super) fn member_meanings(&self, object: ExprId, name: &SyntaxNode) -> Vec<Meaning> {
        let (ty, path) = (self.type_of(object), Path::of(name));
        let space = ty.record().and_then(|record| self.classes[record].space);
        match space.filter(|_| self.unmodelled(ty).is_none()) {
            Some(space) if path.owners.is_empty() && !path.is_template => {
                self.look_up_in(space, &path.last, 0)
            }
            Some(_) => self.look_up(&path),
            None => Vec::new(),
        }
    }

    /// The field that ends `node`, of the part of `object` that is a `record`.
    pub(super) fn named_field(
        &mut self,
        object: ExprId,
        record: RecordId,
        node: &SyntaxNode,
    ) -> ExprId {
        let (name, part) =
            (node.last_token().map(|name| name.to_string()), self.base_part(object, record));
        self.field(part, &name.unwrap_or_default(), node)
    }

    /// The field `name`, which may lie in an anonymous member.
    pub(super) fn field(&mut self, object: ExprId, name: &str, node: &SyntaxNode) -> ExprId {
        let (ty, span) = (self.type_of(object), self.span(node));
        if let Some(refused) = self.refusal(&[object], span) {
            return refused;
        }
        let class = ty.record().map(|record| &self.classes[record]);
        let Some((class, &position)) = class.zip(class.and_then(|class| class.positions.get(name)))
        else {
            return self.error(node, format!("`{}` has no member `{name}`", self.type_name(ty)));
        };
        let is_anonymous = class.members[position as usize].name.is_empty();
        let field = self.field_at(object, position, span);
        if is_anonymous { self.field(field, name, node) } else { field }
    }

    /// A field by its position, as it is stored, even if it is a reference.
    pub(super) fn field_at(&mut self, object: ExprId, position: u32, span: Span) -> ExprId {
        let Facts { ty, is_lvalue, .. } = self.facts(object);
        let member =
            ty.record().and_then(|record| self.classes[record].members.get(position as usize));
        let Some(member) = member else {
            return self.refusal(&[object], span).unwrap_or(object);
        };
        let (ty, bits) = (member.ty.constant_if(ty.is_const && !member.is_mutable), member.bits);
        let whole = self.place(object);
        let field = self.make(ExprKind::Field(whole, position), ty, span);
        self.with_facts(field, Facts { ty, is_lvalue, bits })
    }

    /// The part of `object` that is of the class `base`.
    pub(super) fn base_part(&mut self, object: ExprId, base: RecordId) -> ExprId {
        let base = Ty::of(Kind::Record(base));
        match self.distance_to_base(self.type_of(object), base) {
            Some(steps) => {
                (0..steps).fold(object, |part, _| self.field_at(part, 0, self.span_of(object)))
            }
            None => self.mismatch(object, base),
        }
    }

    /// `*this`
    pub(super) fn this_object(&mut self, span: Span) -> Option<ExprId> {
        let this = self.variable(self.local.this?, span);
        Some(self.dereference(this, span))
    }
}
