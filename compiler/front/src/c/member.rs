//! The parts of objects: elements, fields and base classes.

use super::C;
use super::class::Member;
use super::names::{Meaning, Path};
use super::order::Order;
use super::types::{Extent, Kind, Ty};
use super::unmodelled::LIBRARY;
use super::value::{Category, Facts};
use crate::syntax::{NodeExt, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

impl C {
    /// `a[i]`
    pub(super) fn index(&mut self, node: &SyntaxNode) -> ExprId {
        let mut operands = [0, 1].map(|position| self.operand(&node.child(position)));
        if let Some(result) = self.overloaded_operator("[]", &operands, node) {
            return result;
        }
        let statements = self.put_in_order(&mut operands, Order::of_operator("[]"));
        if self.type_of(operands[0]).is_integer() {
            operands.reverse();
        }
        let index = self.promote(operands[1]);
        let element = self.element(operands[0], index, self.span(node));
        self.preceded(statements, element)
    }

    /// An element of an array, or of what a pointer points into.
    pub(super) fn element(&mut self, whole: ExprId, index: ExprId, span: Span) -> ExprId {
        if let Some(refused) = self.refusal(&[whole, index], span) {
            return refused;
        }
        match self.types.element(self.type_of(whole)) {
            _ if !self.type_of(index).is_integer() => self.mismatch(index, Ty::INT),
            Some((element, _)) => {
                let category = self.category_of_parts(whole);
                self.at_place(whole, |c, array| {
                    let element = c.make(ExprKind::Index(array, index), element, span);
                    c.with_category(element, category)
                })
            }
            None => {
                let pointer = self.value(whole);
                let address = self.offset(pointer, index, span);
                self.dereference(address, span)
            }
        }
    }

    /// A loop that runs what `each` makes of an element of `array`, a place without effects.
    pub(super) fn for_each_element(
        &mut self,
        array: ExprId,
        backwards: bool,
        each: impl FnOnce(&mut Self, ExprId) -> Vec<StmtId>,
    ) -> Vec<StmtId> {
        let (span, size) = (self.span_of(array), self.size_type());
        let Kind::Array(_, Extent::Fixed(length)) = self.type_of(array).kind else {
            let refused =
                self.unsupported("objects in an array of variable length", Ty::VOID, span);
            return vec![self.builder.evaluate(refused)];
        };
        let first = self.constant(if backwards { length.max(1) - 1 } else { 0 }.into(), size, span);
        let (counter, declaration) = self.hold(first);
        let [index, tested, stepped, before] = [(); 4].map(|()| self.variable(counter, span));
        let element = self.element(array, index, span);
        let body = StmtKind::Scope(each(self, element));
        let [length, one] = [length.into(), 1].map(|value| self.constant(value, size, span));
        // Counting down ends where the counter wraps.
        let next = self.builder.binary(
            if backwards { BinaryOp::Subtract } else { BinaryOp::Add },
            before,
            one,
            span,
        );
        let step = self.builder.assign(stepped, next, span);
        let repeat = Loop {
            invariants: Vec::new(),
            condition: Some(self.builder.binary(BinaryOp::Less, tested, length, span)),
            tests_first: true,
            body: self.builder.statement(body, span),
            step: Some(self.builder.evaluate(step)),
        };
        vec![declaration, self.builder.statement(StmtKind::Loop(repeat), span)]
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
        let name = node.child(1);
        let (class, meanings) = self.member_meanings(object, &name);
        if let [meaning] = meanings[..] {
            self.check_access(class, &Path::of(&name).last, meaning, self.span(&name));
        }
        let member = match meanings[..] {
            [] => self.field(object, &name.to_string(), node),
            [Meaning::Field(record)] => self.named_field(object, record, node),
            _ => {
                let (member, object) = (self.meaning(&meanings, &name), self.unread(object));
                let effects = self.has_effects(object).then(|| self.builder.evaluate(object));
                return self.preceded(Vec::from_iter(effects), member);
            }
        };
        self.through_reference(member)
    }

    /// What a `Reference` node means in the C++ class of `object`, and where it is sought.
    pub(super) fn member_meanings(
        &mut self,
        object: ExprId,
        name: &SyntaxNode,
    ) -> (Option<RecordId>, Vec<Meaning>) {
        let (ty, path) = (self.type_of(object), Path::of(name));
        let space = ty.record().and_then(|record| self.classes[record].space);
        let Some(space) = space.filter(|_| self.unmodelled(ty).is_none()) else {
            return (None, Vec::new());
        };
        if path.owners.is_empty() && !path.is_template {
            return (ty.record(), self.look_up_in(space, &path.last, 0));
        }
        let is_in_class = self.in_space(space, |c| c.owner(&path).is_ok());
        let space = if is_in_class { space } else { self.context.space };
        self.in_space(space, |c| (c.naming_class(&path), c.look_up(&path)))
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
            if ty
                .record()
                .is_some_and(|record| self.builder.program[record].name.starts_with("std::"))
            {
                return self.unsupported(LIBRARY, Ty::unmodelled(LIBRARY), span);
            }
            return self.error(node, format!("`{}` has no member `{name}`", self.type_name(ty)));
        };
        let is_anonymous = class.members[position as usize].name.is_empty();
        if class.is_union && self.is_cpp() {
            self.note_unchecked(span, "any member of a union may be read, as with GCC");
        }
        let field = self.field_at(object, position, span);
        if is_anonymous { self.field(field, name, node) } else { field }
    }

    /// A field by its position, as it is stored, even if it is a reference.
    pub(super) fn field_at(&mut self, object: ExprId, position: u32, span: Span) -> ExprId {
        let whole = self.type_of(object);
        let member =
            whole.record().and_then(|record| self.classes[record].members.get(position as usize));
        let Some(&Member { ty, bits, is_mutable, .. }) = member else {
            return self.refusal(&[object], span).unwrap_or(object);
        };
        let ty = ty.constant_if(whole.is_const && !is_mutable).volatile_if(whole.is_volatile);
        let facts = Facts { category: self.category_of_parts(object), bits, ..Facts::prvalue(ty) };
        self.at_place(object, |c, whole| {
            let field = c.make(ExprKind::Field(whole, position), ty, span);
            c.with_facts(field, facts)
        })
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

    /// `*this`, if it has a part of the class `record`.
    pub(super) fn this_of(&mut self, record: RecordId, span: Span) -> Option<ExprId> {
        let object = self.this_object(span)?;
        self.distance_to_base(self.type_of(object), Ty::of(Kind::Record(record))).map(|_| object)
    }

    fn category_of_parts(&self, object: ExprId) -> Category {
        if self.is_lvalue(object) { Category::Lvalue } else { Category::Xvalue }
    }
}
