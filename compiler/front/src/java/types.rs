//! Java's types, and the conversions among them.

use super::Java;
use super::class::ClassId;
use super::unwind::Fault;
use ir_specs::ast::*;
use ir_specs::source::Span;

pub(super) const GENERICS: &str = "generics";
const BOXING: &str = "boxing";

/// What an `ast` type is to Java.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Void,
    Boolean,
    Integer,
    Floating,
    Null,
    Class(ClassId),
    Array(TypeId),
    Unmodelled,
}

/// Whether a value of one type can be passed as another, from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    No,
    /// At best by boxing or unboxing.
    Boxed,
    /// It depends on what is not modelled.
    Maybe,
    Yes,
}

impl Sort {
    pub(super) fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Floating)
    }

    pub(super) fn is_primitive(self) -> bool {
        self.is_number() || self == Self::Boolean
    }

    pub(super) fn is_reference(self) -> bool {
        matches!(self, Self::Null | Self::Class(_) | Self::Array(_))
    }
}

impl Java {
    /// An integer type by its size in Java. None but `long` is wider than `int`.
    pub(super) fn integer_type(&mut self, bytes: u32, signed: bool) -> TypeId {
        let bits = if bytes > 4 { 8 * bytes } else { self.width.min(8 * bytes) };
        self.builder.ty(Type::Integer(IntegerType { bits, signed, bytes }))
    }

    /// With an empty name, the type of an error.
    pub(super) fn unmodelled_type(&mut self, name: &str) -> TypeId {
        self.builder.ty(Type::Unmodelled { name: name.into(), bytes: 8 })
    }

    pub(super) fn type_of(&self, value: ExprId) -> TypeId {
        self.builder.program[value].ty
    }

    pub(super) fn sort(&self, ty: TypeId) -> Sort {
        match self.builder.program[ty] {
            Type::Void => Sort::Void,
            Type::Bool => Sort::Boolean,
            Type::Integer(_) | Type::Exact => Sort::Integer,
            Type::Float(_) => Sort::Floating,
            Type::Pointer(target) => match self.builder.program[target] {
                Type::Void => Sort::Null,
                Type::Record(record) => Sort::Class(self.objects.class_of(record)),
                _ => Sort::Array(target),
            },
            _ => Sort::Unmodelled,
        }
    }

    pub(super) fn sort_of(&self, value: ExprId) -> Sort {
        self.sort(self.type_of(value))
    }

    /// The size of an integer type in Java. Exact integers are the widest.
    pub(super) fn rank(&self, ty: TypeId) -> u32 {
        if let Type::Integer(integer) = self.builder.program[ty] { integer.bytes } else { u32::MAX }
    }

    pub(super) fn type_name(&self, ty: TypeId) -> String {
        match (self.sort(ty), &self.builder.program[ty]) {
            (Sort::Class(class), _) => return self.classes[class].name.clone(),
            (Sort::Array(element), _) => return self.type_name(element) + "[]",
            (Sort::Null, _) => "null",
            (_, Type::Bool) => "boolean",
            (_, Type::Void) => "void",
            (_, Type::Integer(IntegerType { bytes: 1, .. })) => "byte",
            (_, Type::Integer(IntegerType { bytes: 2, signed: true, .. })) => "short",
            (_, Type::Integer(IntegerType { bytes: 2, .. })) => "char",
            (_, Type::Integer(IntegerType { bytes: 8, .. })) => "long",
            (_, Type::Float(FloatType { bytes: 4, .. })) => "float",
            (_, Type::Float(_)) => "double",
            (_, Type::Unmodelled { .. }) => "?",
            _ => "int",
        }
        .into()
    }

    /// A construct that is not modelled, of a type that is not known.
    pub(super) fn unsupported(&mut self, name: &str, span: Span) -> ExprId {
        let ty = self.unmodelled_type(name);
        self.builder.expression(ExprKind::Unsupported(name.into()), ty, span)
    }

    /// A step that is not modelled.
    pub(super) fn refusal(&mut self, name: &str, span: Span) -> StmtId {
        let unsupported = self.unsupported(name, span);
        self.builder.evaluate(unsupported)
    }

    /// The first of `operands` that is not modelled, or is an error. It stands for the whole.
    pub(super) fn spoilt(&self, operands: &[ExprId]) -> Option<ExprId> {
        operands.iter().copied().find(|&operand| self.sort_of(operand) == Sort::Unmodelled)
    }

    /// What a use of a value of type `ty` is, if the type is not modelled.
    pub(super) fn unusable(&mut self, ty: TypeId, span: Span) -> Option<ExprId> {
        let Type::Unmodelled { name, .. } = self.builder.program[ty].clone() else { return None };
        Some(self.unsupported(&name, span))
    }

    /// Reports that `value` is not what is `wanted`, unless unboxing may make it so.
    pub(super) fn mismatch(&mut self, value: ExprId, wanted: &str) -> ExprId {
        let Expr { ty, span, .. } = self.builder.program[value];
        if self.is_box(ty) {
            return self.unsupported(BOXING, span);
        }
        self.spoilt(&[value]).unwrap_or_else(|| {
            self.builder.error(span, format!("expected {wanted}, found `{}`", self.type_name(ty)))
        })
    }

    pub(super) fn fit(&self, from: TypeId, to: TypeId) -> Fit {
        let fit = |holds: bool| if holds { Fit::Yes } else { Fit::No };
        let (object, classes) = (self.classes.library("Object"), &self.classes);
        match (self.sort(from), self.sort(to)) {
            (Sort::Void, _) | (_, Sort::Void) => Fit::No,
            (Sort::Unmodelled, _) | (_, Sort::Unmodelled) => Fit::Maybe,
            _ if from == to => Fit::Yes,
            (Sort::Integer, Sort::Integer) => match self.builder.program[to] {
                Type::Integer(to) if self.builder.program[from] == Type::Exact => {
                    fit(to.bytes >= 4)
                }
                Type::Integer(to) => fit(to.signed && self.rank(from) < to.bytes),
                _ => Fit::Yes,
            },
            (Sort::Integer, Sort::Floating) => Fit::Yes,
            (Sort::Floating, Sort::Floating) => fit(self.type_name(to) == "double"),
            (Sort::Null, to) => fit(to.is_reference()),
            (Sort::Class(from), Sort::Class(to)) if classes.inherits(from, to) => Fit::Yes,
            (Sort::Class(from), Sort::Class(to))
                if classes.is_opaque(to) && classes.is_open(from)
                    || !classes.is_users(to)
                        && classes.lineage(from).iter().any(|&class| classes.is_opaque(class)) =>
            {
                Fit::Maybe
            }
            (Sort::Array(_), Sort::Class(to)) if classes.is_opaque(to) => Fit::Maybe,
            (Sort::Array(_), Sort::Class(to)) => fit(to == object),
            (Sort::Array(from), Sort::Array(to)) => match [from, to].map(|ty| self.sort(ty)) {
                [left, right] if left.is_reference() && right.is_reference() => self.fit(from, to),
                _ if self.is_generic(from) || self.is_generic(to) => Fit::Maybe,
                _ => Fit::No,
            },
            (from, Sort::Class(class))
                if from.is_primitive()
                    && (class == object || classes.is_opaque(class) || self.is_box(to)) =>
            {
                Fit::Boxed
            }
            (_, to) if to.is_primitive() && self.is_box(from) => Fit::Boxed,
            _ => Fit::No,
        }
    }

    /// `value` converted as by an assignment.
    pub(super) fn assignable(&mut self, value: ExprId, ty: TypeId) -> ExprId {
        let Expr { ty: from, span, ref kind } = self.builder.program[value];
        let name = match (kind, &self.builder.program[ty], self.fit(from, ty)) {
            (ExprKind::Unsupported(name), ..) if self.sort(from) == Sort::Unmodelled => {
                name.clone()
            }
            (_, Type::Unmodelled { name, .. }, _) => name.clone(),
            _ if from == ty => return value,
            (.., Fit::Yes) => match (self.sort(from), self.sort(ty)) {
                (Sort::Array(_), Sort::Array(_)) => "an array as one of a supertype".into(),
                (Sort::Array(_), _) => "an array as an `Object`".into(),
                _ => return self.retype(value, ty),
            },
            (.., Fit::Boxed) => BOXING.into(),
            (.., Fit::Maybe) => format!("`{}` as `{}`", self.type_name(from), self.type_name(ty)),
            _ if self.is_box(from) => BOXING.into(),
            _ if self.can_narrow(value, ty) => return self.retype(value, ty),
            _ if self.sort(from).is_number() && self.sort(ty).is_number() => {
                let (from, to) = (self.type_name(from), self.type_name(ty));
                return self.builder.error(span, format!("`{from}` as `{to}` needs a cast"));
            }
            _ => return self.mismatch(value, &format!("`{}`", self.type_name(ty))),
        };
        self.builder.expression(ExprKind::Unsupported(name), ty, span)
    }

    /// `(ty) value`
    pub(super) fn cast(&mut self, value: ExprId, ty: TypeId, span: Span) -> ExprId {
        let from = self.type_of(value);
        match (self.sort(from), self.sort(ty)) {
            (from, to) if from.is_number() && to.is_number() => self.retype(value, ty),
            (Sort::Class(_), Sort::Class(class))
                if self.fit(from, ty) != Fit::Yes && !self.classes.is_opaque(class) =>
            {
                let (mut steps, [object]) = self.settle([value]);
                let (exists, fits) =
                    (self.compare(BinaryOp::NotEqual, object, 0), self.has_class(object, class));
                let misfits = self.not(fits);
                let fails = self.logical(LogicalOp::And, exists, misfits);
                self.guard(&mut steps, fails, Fault::Cast, span);
                let converted = self.retype(object, ty);
                self.after(steps, converted, span)
            }
            (Sort::Class(_) | Sort::Array(_), to)
                if self.fit(from, ty) != Fit::Yes && to != Sort::Void =>
            {
                let name =
                    format!("a cast from `{}` to `{}`", self.type_name(from), self.type_name(ty));
                self.builder.expression(ExprKind::Unsupported(name), ty, span)
            }
            _ => self.assignable(value, ty),
        }
    }

    /// `value` as `ty`, without a check. A constant stays one.
    pub(super) fn retype(&mut self, value: ExprId, ty: TypeId) -> ExprId {
        match self.builder.program[value] {
            Expr { ty: from, .. }
                if from != ty
                    && [from, ty].iter().any(|&side| self.sort(side) == Sort::Floating) =>
            {
                self.floating_conversion(value, ty)
            }
            Expr { kind: ExprKind::Constant(number), span, .. } => {
                self.number(self.wrapped(number, ty), ty, span)
            }
            _ => self.builder.cast(value, ty),
        }
    }

    /// The type in which an operator works on integers of these types.
    pub(super) fn promoted(&mut self, types: &[TypeId]) -> TypeId {
        let bytes = types.iter().map(|&ty| self.rank(ty)).fold(4, u32::max);
        if bytes == u32::MAX { self.builder.exact() } else { self.integer_type(bytes, true) }
    }

    /// The type of `?:` or a `switch` that has these results, of which none is spoilt. With
    /// `is_passed`, it must fit just those parameters that each result fits.
    pub(super) fn common_type(&mut self, values: &[ExprId], is_passed: bool) -> TypeId {
        let types: Vec<TypeId> = values.iter().map(|&value| self.type_of(value)).collect();
        let holds = |ty: TypeId, value: ExprId| {
            self.fit(self.type_of(value), ty) == Fit::Yes
                || !is_passed
                    && self.rank(self.type_of(value)) == 4
                    && self.is_small_constant(value, ty)
        };
        let holding = types.iter().filter(|&&ty| values.iter().all(|&value| holds(ty, value)));
        if types.iter().all(|&ty| self.sort(ty) == Sort::Integer) {
            let narrowest = holding.copied().min_by_key(|&ty| self.rank(ty));
            let is_exact = types.iter().any(|&ty| self.builder.program[ty] == Type::Exact);
            return narrowest.filter(|_| !is_exact).unwrap_or_else(|| self.promoted(&types));
        }
        if let Some(&ty) = holding.into_iter().next() {
            return ty;
        }
        let classes = types.iter().filter_map(|&ty| match self.sort(ty) {
            Sort::Class(class) => Some(class),
            _ => None,
        });
        let classes: Vec<ClassId> = classes.collect();
        if classes.is_empty() || types.iter().any(|&ty| !self.sort(ty).is_reference()) {
            return self.unmodelled_type(BOXING);
        }
        let common = self.common_ancestor(&classes);
        let is_lost = |&other: &ClassId| {
            !self.classes.inherits(common, other)
                && classes.iter().all(|&class| self.classes.inherits(class, other))
        };
        if is_passed && self.classes[classes[0]].ancestors.iter().any(is_lost) {
            return self.unmodelled_type("an argument whose branches share several supertypes");
        }
        self.class_type(common)
    }

    pub(super) fn common_ancestor(&self, classes: &[ClassId]) -> ClassId {
        let object = self.classes.library("Object");
        let is_common = |&ancestor: &ClassId| {
            ancestor != object
                && classes.iter().all(|&class| self.classes.inherits(class, ancestor))
        };
        self.classes[classes[0]].ancestors.iter().copied().find(is_common).unwrap_or(object)
    }

    /// Whether `ty` is a type variable, or an array of one.
    pub(super) fn is_generic(&self, ty: TypeId) -> bool {
        match &self.builder.program[ty] {
            Type::Pointer(element) => self.is_generic(*element),
            other => matches!(other, Type::Unmodelled { name, .. } if name == GENERICS),
        }
    }

    fn is_box(&self, ty: TypeId) -> bool {
        const BOXES: [&str; 8] =
            ["Boolean", "Byte", "Short", "Character", "Integer", "Long", "Float", "Double"];
        matches!(self.sort(ty), Sort::Class(class)
            if !self.classes.is_users(class) && BOXES.contains(&&self.classes[class].name[..]))
    }

    /// Whether an assignment makes `value` an integer of type `ty` without a cast.
    fn can_narrow(&self, value: ExprId, ty: TypeId) -> bool {
        let fits = |&result: &ExprId| {
            self.fit(self.type_of(result), ty) == Fit::Yes || self.can_narrow(result, ty)
        };
        match self.switch_results.get(&value) {
            Some(results) => self.sort_of(value) == Sort::Integer && results.iter().all(fits),
            None => self.is_small_constant(value, ty),
        }
    }

    /// Whether `value` is a constant, and no `long`, that the integer type `ty` can hold.
    fn is_small_constant(&self, value: ExprId, ty: TypeId) -> bool {
        self.sort(ty) == Sort::Integer
            && self.rank(self.type_of(value)) <= 4
            && self.constant(value).is_some_and(|number| self.wrapped(number, ty) == number)
    }
}
