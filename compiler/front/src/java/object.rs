//! Objects: their records and their allocation.
//!
//! Every record starts with that of its superclass. That of `Object` holds an identity hash, and is
//! left out of the hierarchies in which no run asks for one. An object's class is the type with
//! which it was allocated.

use super::Java;
use super::class::{ClassId, FieldId, OBJECT};
use super::flow::Question;
use ir_specs::ast::*;
use ir_specs::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(super) struct Objects {
    classes: FxHashMap<RecordId, ClassId>,
    /// For a class whose objects cannot be told apart, the global that stands for all.
    only: FxHashMap<ClassId, VariableId>,
    /// `this`, and the variables that hold a new object.
    pub(super) never_null: FxHashSet<VariableId>,
    /// The reads of the `final` fields of the library. They give no null, and an index that the
    /// library applies to one is inside the array.
    pub(super) trusted: FxHashSet<ExprId>,
}

impl Objects {
    pub(super) fn class_of(&self, record: RecordId) -> ClassId {
        self.classes[&record]
    }
}

impl Java {
    pub(super) fn class_type(&mut self, class: ClassId) -> TypeId {
        let record = self.record_type(class);
        self.builder.ty(Type::Pointer(record))
    }

    pub(super) fn record_type(&mut self, class: ClassId) -> TypeId {
        let record = self.classes[class].record.unwrap_or_else(|| {
            let name = self.classes[class].name.clone();
            let record = self.builder.program.records.push(Record {
                name,
                bytes: 0,
                alignment: None,
                fields: Vec::new(),
            });
            self.objects.classes.insert(record, class);
            *self.classes[class].record.insert(record)
        });
        self.builder.ty(Type::Record(record))
    }

    /// A new object with zero in every field, on which no constructor has run.
    pub(super) fn allocate(&mut self, class: ClassId, span: Span) -> ExprId {
        let (ty, int) = (self.class_type(class), self.integer_type(4, true));
        let count = self.number(1, int, span);
        // So one list is not taken for another, nor one string's characters for another's.
        let lifetime =
            if self.classes.is_users(class) { Lifetime::Collected } else { Lifetime::Separate };
        self.builder.expression(ExprKind::Allocate { count, zeroed: true, lifetime }, ty, span)
    }

    /// Adds the step that allocates such an object, and gives the object, settled.
    pub(super) fn blank_object(
        &mut self,
        steps: &mut Vec<StmtId>,
        class: ClassId,
        span: Span,
    ) -> ExprId {
        let object = self.allocate(class, span);
        let object = self.keep(steps, "object", object);
        self.objects.never_null.insert(object);
        self.builder.place(object, span)
    }

    /// The one object of `class` that stands for all of which nothing is read.
    pub(super) fn only_object(&mut self, class: ClassId, span: Span) -> ExprId {
        let global = self.objects.only.get(&class).copied().unwrap_or_else(|| {
            let (name, record) = (self.classes[class].name.clone(), self.record_type(class));
            self.hidden_global(&name, record, span)
        });
        self.objects.only.insert(class, global);
        self.address_of(global, span)
    }

    /// A reference to the object that is `global`.
    pub(super) fn address_of(&mut self, global: VariableId, span: Span) -> ExprId {
        let ty = self.builder.ty(Type::Pointer(self.builder.program[global].ty));
        let object = self.builder.place(global, span);
        self.builder.expression(ExprKind::AddressOf(object), ty, span)
    }

    /// Evaluates `value` for its effects.
    pub(super) fn discard(&mut self, value: ExprId) -> StmtId {
        let value = self.unnarrowed(value);
        let Expr { kind, span, .. } = self.builder.program[value].clone();
        match kind {
            ExprKind::Constant(_) | ExprKind::Variable(_) | ExprKind::AddressOf(_) => {
                self.placeholder(span)
            }
            ExprKind::Convert(operand) => self.discard(operand),
            ExprKind::Then(mut steps, Some(last)) => {
                steps.push(self.discard(last));
                self.builder.statement(StmtKind::Sequence(steps), span)
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                let (then, otherwise) = (self.discard(then), Some(self.discard(otherwise)));
                self.builder.statement(StmtKind::If { condition, then, otherwise }, span)
            }
            _ => {
                if let Some((query, _)) = self.query_of(value) {
                    self.flow.queries[query].is_discarded =
                        matches!(self.flow.queries[query].question, Question::Call { .. });
                }
                self.builder.evaluate(value)
            }
        }
    }

    pub(super) fn is_never_null(&self, object: ExprId) -> bool {
        match self.builder.program[self.unconverted(object)].kind {
            ExprKind::Variable(variable) => self.objects.never_null.contains(&variable),
            ref kind => matches!(kind, ExprKind::AddressOf(_)) || self.is_trusted(object),
        }
    }

    pub(super) fn is_trusted(&self, value: ExprId) -> bool {
        match self.builder.program[value].kind {
            ExprKind::Then(_, Some(last)) => self.is_trusted(last),
            _ => self.objects.trusted.contains(&value),
        }
    }

    /// An instance field of `object`, which is not null.
    pub(super) fn field_place(&mut self, object: ExprId, field: FieldId, span: Span) -> ExprId {
        let (class, ty) = (self.classes[field].class, self.field_type(field));
        let (pointer, record) = (self.class_type(class), self.record_type(class));
        let object = self.builder.cast(object, pointer);
        let record = self.builder.expression(ExprKind::Deref(object), record, span);
        let place = self.builder.expression(
            ExprKind::Field(record, self.classes[field].position),
            ty,
            span,
        );
        if self.classes[field].is_final
            && !self.classes.is_users(class)
            && self.classes[field].node.is_some()
        {
            self.objects.trusted.insert(place);
        }
        place
    }

    /// `object.field = value;` for a settled `object`.
    pub(super) fn store_field(&mut self, object: ExprId, field: FieldId, value: ExprId) -> StmtId {
        if self.spoilt(&[value]).is_some() {
            return self.builder.evaluate(value);
        }
        let (object, ty) = (self.copy(object), self.field_type(field));
        let (place, value) =
            (self.field_place(object, field, self.span_of(object)), self.builder.cast(value, ty));
        self.store(place, value)
    }

    /// Fills in every record. Those of the `hashed` classes get an identity hash.
    pub(super) fn lay_out_objects(&mut self, hashed: &[ClassId]) {
        let hashed: FxHashSet<ClassId> = hashed.iter().map(|&class| self.root(class)).collect();
        let mut next = 0;
        while let Some(&class) = self.objects.classes.get(&RecordId::from_u32(next)) {
            self.lay_out(class, &hashed);
            next += 1;
        }
        for value in self.builder.program.expressions.keys() {
            let program = &self.builder.program;
            if let ExprKind::Field(record, position) = program[value].kind
                && let Type::Record(id) = *program.type_of(record)
                && !self.has_base(self.objects.class_of(id), &hashed)
            {
                self.builder.program.expressions[value].kind =
                    ExprKind::Field(record, position - 1);
            }
        }
    }

    /// The class directly under `Object` that `class` descends from, or else `Object`.
    fn root(&self, class: ClassId) -> ClassId {
        let lineage = self.classes.lineage(class);
        lineage[lineage.len().saturating_sub(2)]
    }

    fn has_base(&self, class: ClassId, hashed: &FxHashSet<ClassId>) -> bool {
        class != OBJECT && (self.root(class) != class || hashed.contains(&class))
    }

    /// Gives the record of `class` its fields, unless it has them, and gives its size.
    fn lay_out(&mut self, class: ClassId, hashed: &FxHashSet<ClassId>) -> u64 {
        self.record_type(class);
        let record = self.classes[class].record.expect("the class has just been given a record");
        if self.builder.program[record].bytes > 0 {
            return self.builder.program[record].bytes;
        }
        let base = self.classes.superclass(class).filter(|_| self.has_base(class, hashed));
        let base = base
            .map(|parent| (String::new(), self.record_type(parent), self.lay_out(parent, hashed)));
        let mut parts = Vec::from_iter(base);
        for field in self.classes.instance_fields_of(class) {
            let ty = self.field_type(field);
            let bytes = match self.builder.program[ty] {
                Type::Bool => 1,
                Type::Integer(IntegerType { bytes, .. }) | Type::Float(FloatType { bytes, .. }) => {
                    bytes.into()
                }
                _ => 8,
            };
            parts.push((self.classes[field].name.clone(), ty, bytes));
        }
        let mut end = 0_u64;
        let fields = parts.into_iter().map(|(name, ty, bytes)| {
            let offset = end.next_multiple_of(bytes);
            end = offset + bytes;
            Field { name, ty, offset, bit_field: None }
        });
        self.builder.program.records[record].fields = fields.collect();
        self.builder.program.records[record].bytes = end.max(1).next_multiple_of(8);
        self.builder.program[record].bytes
    }
}
