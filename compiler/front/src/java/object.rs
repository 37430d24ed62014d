//! Objects: their records, their class tags and their allocation.
//!
//! Every record starts with that of its superclass, and that of `Object` holds the tag. Once all
//! code is checked, the hierarchies whose tags nothing reads lose them.

use super::Java;
use super::class::ClassId;
use super::types::Sort;
use ir_specs::ast::*;
use ir_specs::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(super) struct Objects {
    classes: FxHashMap<RecordId, ClassId>,
    /// The static types of the objects whose tags are read.
    tested: FxHashSet<ClassId>,
    /// The classes of the objects that pass some cast or `instanceof`.
    asked_for: FxHashSet<ClassId>,
    /// The statements that give an object its tag.
    tag_stores: Vec<(StmtId, ClassId)>,
    /// `this`, and the variables that hold a new object.
    pub(super) never_null: FxHashSet<VariableId>,
    /// The expressions that make an object and do nothing else.
    allocations: FxHashSet<ExprId>,
}

impl Objects {
    pub(super) fn class_of(&self, record: RecordId) -> ClassId {
        self.classes[&record]
    }

    pub(super) fn is_asked_for(&self, class: ClassId) -> bool {
        self.asked_for.contains(&class)
    }
}

impl Java {
    pub(super) fn class_type(&mut self, class: ClassId) -> TypeId {
        let record = self.record_type(class);
        self.builder.ty(Type::Pointer(record))
    }

    pub(super) fn record_type(&mut self, class: ClassId) -> TypeId {
        let name = self.classes[class].name.clone();
        let record = *self.classes[class].record.get_or_insert_with(|| {
            self.builder.program.records.push(Record {
                name,
                bytes: 0,
                alignment: None,
                fields: Vec::new(),
            })
        });
        self.objects.classes.insert(record, class);
        self.builder.ty(Type::Record(record))
    }

    /// A new object with its tag, and zero in every field.
    pub(super) fn allocate(&mut self, class: ClassId, span: Span) -> ExprId {
        let mut steps = Vec::new();
        let object = self.blank_object(&mut steps, class, span);
        steps.push(self.give_tag(object, class));
        let object = self.copy(object);
        let allocation = self.after(steps, object, span);
        self.objects.allocations.insert(allocation);
        allocation
    }

    /// Adds the step that allocates an object without a tag, and gives the object, settled.
    pub(super) fn blank_object(
        &mut self,
        steps: &mut Vec<StmtId>,
        class: ClassId,
        span: Span,
    ) -> ExprId {
        let (ty, int) = (self.class_type(class), self.integer_type(4, true));
        let (count, lifetime) = (self.number(1, int, span), Lifetime::Collected);
        let object =
            self.builder.expression(ExprKind::Allocate { count, zeroed: true, lifetime }, ty, span);
        let object = self.keep(steps, "object", object);
        self.objects.never_null.insert(object);
        self.builder.place(object, span)
    }

    /// Evaluates `value` for its effects. An object that nothing could ever see is not made.
    pub(super) fn discard(&mut self, value: ExprId) -> StmtId {
        let Expr { kind, span, .. } = self.builder.program[value].clone();
        match kind {
            _ if self.objects.allocations.contains(&value) => self.placeholder(span),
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
            _ => self.builder.evaluate(value),
        }
    }

    pub(super) fn is_never_null(&self, object: ExprId) -> bool {
        match self.builder.program[self.unconverted(object)].kind {
            ExprKind::Variable(variable) => self.objects.never_null.contains(&variable),
            ref kind => matches!(kind, ExprKind::AddressOf(_)),
        }
    }

    /// The field at `position` in the record of `class`, which `object` has.
    pub(super) fn record_field(
        &mut self,
        object: ExprId,
        class: ClassId,
        position: u32,
        ty: TypeId,
        span: Span,
    ) -> ExprId {
        let (pointer, record) = (self.class_type(class), self.record_type(class));
        let object = self.builder.cast(object, pointer);
        let record = self.builder.expression(ExprKind::Deref(object), record, span);
        self.builder.expression(ExprKind::Field(record, position), ty, span)
    }

    pub(super) fn tag_type(&mut self) -> TypeId {
        self.builder.ty(Type::Integer(IntegerType {
            bits: self.classes.tag_bits,
            signed: false,
            bytes: 4,
        }))
    }

    /// The tag of `object`, settled like the object, which is not null.
    pub(super) fn tag_of(&mut self, object: ExprId) -> ExprId {
        if let Sort::Class(class) = self.sort_of(object) {
            self.objects.tested.insert(class);
        }
        self.tag_place(object)
    }

    /// Stores `tag` in the settled `object`, which is a `class` or one of its subclasses.
    pub(super) fn store_tag(&mut self, object: ExprId, class: ClassId, tag: ExprId) -> StmtId {
        let place = self.tag_place(object);
        let store = self.store(place, tag);
        self.objects.tag_stores.push((store, class));
        store
    }

    pub(super) fn give_tag(&mut self, object: ExprId, class: ClassId) -> StmtId {
        let ty = self.tag_type();
        let tag = self.number(self.classes[class].tag.into(), ty, self.span_of(object));
        self.store_tag(object, class, tag)
    }

    /// Whether the settled `object`, which is not null, is an instance of `class`.
    pub(super) fn has_class(&mut self, object: ExprId, class: ClassId) -> ExprId {
        self.objects.asked_for.extend(&self.classes[class].instances);
        let tag = self.tag_of(object);
        self.is_one_of(tag, &self.classes[class].instances.clone())
    }

    /// Whether the settled `tag` is that of one of `classes`.
    pub(super) fn is_one_of(&mut self, tag: ExprId, classes: &[ClassId]) -> ExprId {
        let mut tags: Vec<i128> =
            classes.iter().map(|&class| self.classes[class].tag.into()).collect();
        tags.sort_unstable();
        let mut any = None;
        for row in tags.chunk_by(|low, high| high - low <= 1) {
            let test = match *row {
                [low, .., high] => {
                    let above = self.compare(BinaryOp::GreaterEqual, tag, low);
                    let below = self.compare(BinaryOp::LessEqual, tag, high);
                    self.logical(LogicalOp::And, above, below)
                }
                _ => self.compare(BinaryOp::Equal, tag, row[0]),
            };
            any = Some(any.map_or(test, |any| self.logical(LogicalOp::Or, any, test)));
        }
        any.unwrap_or_else(|| self.truth(false, self.span_of(tag)))
    }

    /// Fills in every record, and takes the tag from each hierarchy that needs none.
    pub(super) fn lay_out_objects(&mut self) {
        let tested = self.objects.tested.iter().flat_map(|&class| &self.classes[class].instances);
        let tagged: FxHashSet<ClassId> = tested.map(|&class| self.root(class)).collect();
        for (store, class) in std::mem::take(&mut self.objects.tag_stores) {
            if !tagged.contains(&self.root(class)) {
                self.fill(store, Vec::new());
            }
        }
        let mut next = 0;
        while let Some(&class) = self.objects.classes.get(&RecordId::from_u32(next)) {
            self.lay_out(class, &tagged);
            next += 1;
        }
        for value in self.builder.program.expressions.keys() {
            let program = &self.builder.program;
            if let ExprKind::Field(record, position @ 1..) = program[value].kind
                && let Type::Record(id) = *program.type_of(record)
                && !self.has_base(self.objects.class_of(id), &tagged)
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

    fn has_base(&self, class: ClassId, tagged: &FxHashSet<ClassId>) -> bool {
        self.root(class) != class || tagged.contains(&class)
    }

    /// Gives the record of `class` its fields, unless it has them, and gives its size.
    fn lay_out(&mut self, class: ClassId, tagged: &FxHashSet<ClassId>) -> u64 {
        self.record_type(class);
        let record = self.classes[class].record.expect("the class has just been given a record");
        if self.builder.program[record].bytes > 0 {
            return self.builder.program[record].bytes;
        }
        let mut parts = match self.classes.superclass(class) {
            None => vec![("class".into(), self.tag_type(), 4)],
            Some(parent) if self.has_base(class, tagged) => {
                vec![(String::new(), self.record_type(parent), self.lay_out(parent, tagged))]
            }
            Some(_) => Vec::new(),
        };
        for (name, field) in self.classes[class].fields.clone() {
            if !self.classes[field].is_static {
                let ty = self.field_type(field);
                let bytes = match self.builder.program[ty] {
                    Type::Bool => 1,
                    Type::Integer(IntegerType { bytes, .. })
                    | Type::Float(FloatType { bytes, .. }) => bytes.into(),
                    _ => 8,
                };
                parts.push((name, ty, bytes));
            }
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

    fn tag_place(&mut self, settled: ExprId) -> ExprId {
        let (object, ty) = (self.copy(self.unconverted(settled)), self.tag_type());
        self.record_field(object, self.classes.library("Object"), 0, ty, self.span_of(settled))
    }
}
