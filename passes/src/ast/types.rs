//! The types of `ast` as types of registers, as layouts, and as sizes.

use super::Translator;
use ir_specs::assumption::Assumption;
use ir_specs::ast::{self, ExprId, ExprKind, Length, TypeId};
use ir_specs::mir::*;
use ir_specs::source::Span;
use ir_specs::value::Scalar;

impl Translator<'_> {
    /// The type of the register that holds a `ty`, if one does. An array is passed as a pointer.
    pub(super) fn register_type(&self, ty: TypeId) -> Option<Type> {
        Some(match self.ast[ty] {
            ast::Type::Word => Type::Scalar(Scalar::Signed(self.out.mir.width)),
            ast::Type::Exact => Type::Exact,
            ast::Type::Pointer(_) | ast::Type::Array(..) => Type::Pointer,
            ref other => Type::Scalar(other.machine_scalar()?),
        })
    }

    pub(super) fn is_record(&self, ty: TypeId) -> bool {
        matches!(self.ast[ty], ast::Type::Record(_))
    }

    /// An array whose length is not fixed gets the length zero.
    pub(super) fn layout(&mut self, ty: TypeId) -> LayoutId {
        if let Some(&known) = self.known.layouts.get(&ty) {
            return known;
        }
        let layout = match (&self.ast[ty], self.register_type(ty)) {
            (
                &ast::Type::Integer(ast::IntegerType { bytes, .. })
                | &ast::Type::Float(ast::FloatType { bytes, .. }),
                Some(Type::Scalar(scalar)),
            ) => Layout::Integer { scalar, bytes: bytes.into() },
            (_, Some(Type::Scalar(scalar))) => {
                Layout::Integer { scalar, bytes: scalar.width().div_ceil(8).into() }
            }
            (ast::Type::Pointer(_), _) => Layout::Pointer,
            (&ast::Type::Array(element, length), _) => {
                let length = if let Length::Fixed(length) = length { length } else { 0 };
                Layout::Array(self.layout(element), length)
            }
            (&ast::Type::Record(record), _) => {
                let ast::Record { ref name, bytes, ref fields, .. } = self.ast[record];
                let fields = fields.iter().map(|field| Field {
                    name: field.name.clone(),
                    offset: field.offset,
                    layout: match field.bit_field {
                        Some(_) => self.storage_unit(field.ty),
                        None => self.layout(field.ty),
                    },
                });
                Layout::Record { name: name.clone(), bytes, fields: fields.collect() }
            }
            (&ast::Type::Unmodelled { bytes, .. }, _) => Layout::Opaque { bytes },
            _ => Layout::Opaque { bytes: 1 },
        };
        let layout = self.out.mir.intern(layout);
        self.known.layouts.insert(ty, layout);
        layout
    }

    /// What holds a bit-field of type `ty`.
    fn storage_unit(&mut self, ty: TypeId) -> LayoutId {
        let layout = self.layout(ty);
        self.unsigned(self.out.mir.bytes(layout).clamp(1, 16))
    }

    pub(super) fn unsigned(&mut self, bytes: u64) -> LayoutId {
        self.out.mir.intern(Layout::Integer { scalar: Scalar::Unsigned(bytes as u32 * 8), bytes })
    }

    /// The lengths of the arrays that `ty` is, outermost first, and what is left inside them.
    pub(super) fn peel(&self, mut ty: TypeId) -> (Vec<Length>, TypeId) {
        let mut lengths = Vec::new();
        while let ast::Type::Array(element, length) = self.ast[ty] {
            lengths.push(length);
            ty = element;
        }
        (lengths, ty)
    }

    pub(super) fn element_layout(&mut self, ty: TypeId) -> LayoutId {
        self.layout(self.peel(ty).1)
    }

    /// What a pointer expression points to.
    pub(super) fn pointee(&self, pointer: ExprId) -> TypeId {
        match *self.ast.type_of(pointer) {
            ast::Type::Pointer(target) => target,
            _ => self.ast[pointer].ty,
        }
    }

    /// The size of `ty`, as a constant and what that is multiplied by at run time.
    pub(super) fn size_of(&mut self, ty: TypeId) -> (u64, Option<Expr>) {
        let element = self.element_layout(ty);
        let (mut bytes, mut scale) = (self.out.mir.bytes(element), None);
        for length in self.peel(ty).0 {
            match length {
                Length::Fixed(length) => bytes = bytes.saturating_mul(length),
                Length::Computed(length) => {
                    let length = self.closed(length).unwrap_or_else(|| self.exact(length));
                    scale = Some(self.product(scale, length));
                }
                Length::Open => bytes = 0,
            }
        }
        (bytes, scale)
    }

    /// The product of two sizes, wrapped as an offset is.
    pub(super) fn product(&mut self, so_far: Option<Expr>, factor: Expr) -> Expr {
        let Some(so_far) = so_far else { return factor };
        let mir = &mut self.out.mir;
        let [so_far, factor] =
            [so_far, factor].map(|size| mir.convert(size, Type::Scalar(Scalar::Signed(64))));
        mir.binary(BinaryOp::Multiply, so_far, factor)
    }

    /// The length of a variable, unless it is known only at run time.
    pub(super) fn closed_length(&mut self, length: Length, span: Span) -> Option<Expr> {
        match length {
            Length::Fixed(length) => Some(self.out.mir.constant(length, Type::Exact, span)),
            Length::Computed(length) => self.closed(length),
            Length::Open => self.closed_max_size(span),
        }
    }

    fn closed_max_size(&mut self, span: Span) -> Option<Expr> {
        (!self.is_lifted(Assumption::ArraySize)).then(|| self.max_size(span))
    }

    /// An expression over literals and `MAXSIZE`, in exact arithmetic.
    fn closed(&mut self, expression: ExprId) -> Option<Expr> {
        let node = match self.ast[expression].kind {
            ExprKind::Constant(value) => Node::Constant(value),
            ExprKind::MaxSize => return self.closed_max_size(self.ast[expression].span),
            ExprKind::Convert(value) if self.ast.type_of(expression).is_integer() => {
                return self.closed(value);
            }
            ExprKind::Unary(operator @ (UnaryOp::Negate | UnaryOp::Complement), value) => {
                Node::Unary(operator, self.closed(value)?)
            }
            ExprKind::Binary(operator, left, right) if !operator.is_comparison() => {
                let (right, left) = (self.closed(right)?, self.closed(left)?);
                let divides = matches!(operator, BinaryOp::Divide | BinaryOp::Remainder);
                let is_positive = self.out.mir.fold(right, None).is_some_and(|value| value > 0);
                (is_positive || !divides && !operator.is_shift())
                    .then_some(Node::Binary(operator, left, right))?
            }
            _ => return None,
        };
        Some(self.out.mir.add(node, Type::Exact, self.ast[expression].span))
    }
}

/// What the address of a `ty` is a multiple of, where the front end does not say.
pub(super) fn alignment(program: &ast::Program, ty: TypeId) -> u64 {
    let bytes = match program[ty] {
        ast::Type::Array(element, _) => return alignment(program, element),
        ast::Type::Record(record) => return program[record].alignment.unwrap_or(1),
        ast::Type::Integer(own) => own.bytes.into(),
        ast::Type::Float(own) => own.bytes.into(),
        ast::Type::Pointer(_) => program.pointer_bytes.into(),
        ast::Type::Unmodelled { bytes, .. } => bytes,
        // No program can see the address of a `Word`.
        _ => 1,
    };
    1 << (bytes | u64::from(program.pointer_bytes)).trailing_zeros()
}
