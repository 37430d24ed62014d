//! Java's erased types, and which of them are subtypes of which.

use super::Java;
use super::class::{ClassId, OBJECT};
use ir_specs::ast::*;
use ir_specs::source::Span;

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
    /// It depends on what is not modelled.
    Maybe,
    Yes,
}

impl From<bool> for Fit {
    fn from(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }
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

    pub(super) fn primitive_named(&mut self, name: &str) -> Option<TypeId> {
        Some(match name {
            "boolean" => self.builder.bool(),
            "byte" => self.integer_type(1, true),
            "short" => self.integer_type(2, true),
            "char" => self.integer_type(2, false),
            "int" => self.integer_type(4, true),
            "long" => self.integer_type(8, true),
            "float" => self.floating_type(4),
            "double" => self.floating_type(8),
            _ => return None,
        })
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
        self.unsupported_as(name, ty, span)
    }

    pub(super) fn unsupported_as(&mut self, name: &str, ty: TypeId, span: Span) -> ExprId {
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

    /// Whether `from` is `to` or a subtype of it, or else a primitive that widens to it.
    pub(super) fn fit(&self, from: TypeId, to: TypeId) -> Fit {
        let classes = &self.classes;
        match (self.sort(from), self.sort(to)) {
            (Sort::Void, _) | (_, Sort::Void) => Fit::No,
            (Sort::Unmodelled, _) | (_, Sort::Unmodelled) => Fit::Maybe,
            _ if from == to => Fit::Yes,
            (Sort::Integer, Sort::Integer) => match self.builder.program[to] {
                Type::Integer(to) if self.builder.program[from] == Type::Exact => {
                    (to.bytes >= 4).into()
                }
                Type::Integer(to) => (to.signed && self.rank(from) < to.bytes).into(),
                _ => Fit::Yes,
            },
            (Sort::Integer, Sort::Floating) => Fit::Yes,
            (Sort::Floating, Sort::Floating) => (self.type_name(to) == "double").into(),
            (Sort::Null, to) => to.is_reference().into(),
            (Sort::Class(from), Sort::Class(to)) if classes.inherits(from, to) => Fit::Yes,
            (Sort::Class(from), Sort::Class(to))
                if classes.is_opaque(to) && classes.is_open(from)
                    || !classes.is_users(to)
                        && !classes[to].is_final()
                        && classes[from].ancestors.iter().any(|&class| {
                            classes.is_opaque(class) && classes[class].name != "Serializable"
                        }) =>
            {
                Fit::Maybe
            }
            (Sort::Array(_), Sort::Class(to)) if classes.is_opaque(to) => {
                (classes[to].name == "Serializable").into()
            }
            (Sort::Array(_), Sort::Class(to)) => {
                (to == OBJECT || classes.is(to, "Cloneable")).into()
            }
            (Sort::Array(from), Sort::Array(to))
                if [from, to].iter().all(|&ty| self.sort(ty).is_reference()) =>
            {
                self.fit(from, to)
            }
            _ => Fit::No,
        }
    }

    pub(super) fn is_subtype(&self, from: TypeId, to: TypeId) -> bool {
        self.fit(from, to) == Fit::Yes
    }

    pub(super) fn may_be_subtype(&self, from: TypeId, to: TypeId) -> bool {
        self.fit(from, to) != Fit::No
    }

    /// The type in which an operator works on integers of these types.
    pub(super) fn promoted(&mut self, types: &[TypeId]) -> TypeId {
        let bytes = types.iter().map(|&ty| self.rank(ty)).fold(4, u32::max);
        if bytes == u32::MAX { self.builder.exact() } else { self.integer_type(bytes, true) }
    }
}
