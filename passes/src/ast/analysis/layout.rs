//! The sizes of types, and the scalar fields that they are made of.

use super::offsets::{Congruence, Footprint, Strip, gcd_with};
use crate::settings::Settings;
use ir_specs::ast::*;
use ir_specs::value::Scalar;
use ir_specs::word::Word;
use num_integer::gcd;

#[derive(Clone, Copy)]
pub(in crate::ast) struct Layouts<'a> {
    pub program: &'a Program,
    pub settings: &'a Settings,
}

/// A scalar field, with its copies in the arrays around it. No two leaves of a type overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::ast) struct Leaf {
    /// Such as `.corner.x`.
    pub path: String,
    pub offset: u64,
    pub bytes: u64,
    /// Outermost first.
    pub dimensions: Vec<Dimension>,
    pub cell: Cell,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ast) struct Dimension {
    pub stride: u64,
    pub count: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ast) enum Cell {
    Integer(Scalar),
    Pointer,
    /// A pointer or an integer of that size, as in a union.
    Mixed,
}

impl Layouts<'_> {
    /// The type of the `core` variable that holds a `ty`, if one is enough.
    pub(in crate::ast) fn scalar(self, ty: TypeId) -> Option<Scalar> {
        match self.program[ty] {
            Type::Bool => Some(Scalar::Bool),
            Type::Integer(integer) => Some(Scalar::integer(integer.bits, integer.signed)),
            Type::Word => Some(Scalar::Signed(self.settings.width)),
            _ => None,
        }
    }

    pub(in crate::ast) fn pointer_bits(self) -> u32 {
        self.program.pointer_bytes * 8
    }

    /// Whether `ty` is an integer type that a pointer survives a cast to.
    pub(in crate::ast) fn can_carry_address(self, ty: TypeId) -> bool {
        matches!(self.program[ty], Type::Integer(integer) if integer.bits == self.pointer_bits())
    }

    /// The size of `ty`, unless it is known only at run time.
    pub(in crate::ast) fn bytes(self, ty: TypeId) -> Option<u64> {
        Some(match self.program[ty] {
            Type::Void | Type::Function | Type::Bool => 1,
            Type::Integer(integer) => integer.bytes.into(),
            Type::Word | Type::Exact => self.settings.width.div_ceil(8).into(),
            Type::Pointer(_) => self.program.pointer_bytes.into(),
            Type::Array(element, length) => {
                self.bytes(element)?.checked_mul(self.length(length)?.try_into().ok()?)?
            }
            Type::Record(record) => self.program[record].bytes,
            Type::Unmodelled { bytes, .. } => bytes,
        })
    }

    /// The size of `ty`, or else of the largest of its elements whose size is known.
    pub(in crate::ast) fn grain(self, ty: TypeId) -> u64 {
        match (self.bytes(ty), &self.program[ty]) {
            (None, &Type::Array(element, _)) => self.grain(element),
            (bytes, _) => bytes.unwrap_or(1),
        }
    }

    pub(in crate::ast) fn length(self, length: Length) -> Option<i128> {
        match length {
            Length::Fixed(length) => Some(length.into()),
            Length::Computed(length) => self.constant(length),
            Length::Open => None,
        }
    }

    /// The lengths of the arrays that `ty` is, outermost first, and what is left inside them.
    pub(in crate::ast) fn peel(self, mut ty: TypeId) -> (Vec<Length>, TypeId) {
        let mut lengths = Vec::new();
        while let Type::Array(element, length) = self.program[ty] {
            lengths.push(length);
            ty = element;
        }
        (lengths, ty)
    }

    /// What a pointer expression points to.
    pub(in crate::ast) fn pointee(self, pointer: ExprId) -> TypeId {
        match *self.program.type_of(pointer) {
            Type::Pointer(target) => target,
            _ => self.program[pointer].ty,
        }
    }

    /// `pointer` as it was before any casts between pointer types.
    pub(in crate::ast) fn uncast(self, mut pointer: ExprId) -> ExprId {
        while let ExprKind::Convert(inner) = self.program[pointer].kind
            && matches!(self.program.type_of(inner), Type::Pointer(_))
        {
            pointer = inner;
        }
        pointer
    }

    /// The value of an integer expression over literals and `MAXSIZE`.
    pub(in crate::ast) fn constant(self, expression: ExprId) -> Option<i128> {
        let value = match self.program[expression].kind {
            ExprKind::Constant(value) => value,
            ExprKind::MaxSize => self.settings.array_size.into(),
            ExprKind::Convert(value) => self.constant(value)?,
            ExprKind::Unary(UnaryOp::Negate, value) => self.constant(value)?.checked_neg()?,
            ExprKind::Unary(UnaryOp::Complement, value) => !self.constant(value)?,
            ExprKind::Binary(operator, left, right) => {
                let (right, left) = (self.constant(right)?, self.constant(left)?);
                operator.apply(left, right)?
            }
            _ => return None,
        };
        match *self.program.type_of(expression) {
            Type::Bool => Some((value != 0).into()),
            Type::Integer(IntegerType { bits, signed, .. }) => {
                let word = Word::from_signed(bits, value);
                if signed { Some(word.signed()) } else { word.unsigned().try_into().ok() }
            }
            _ => Some(value),
        }
    }

    /// A number that divides `expression` unless its arithmetic wraps.
    pub(in crate::ast) fn divisor(self, expression: ExprId) -> u64 {
        match self.program[expression].kind {
            ExprKind::Constant(value) => gcd_with(0, value),
            ExprKind::Convert(value) if self.program.type_of(value).is_integer() => {
                self.divisor(value)
            }
            ExprKind::Binary(BinaryOp::Multiply, left, right) => {
                self.divisor(left).checked_mul(self.divisor(right)).unwrap_or(1)
            }
            ExprKind::Binary(BinaryOp::Add | BinaryOp::Subtract, left, right) => {
                gcd(self.divisor(left), self.divisor(right))
            }
            _ => 1,
        }
    }

    /// The largest type that one of `pointers` had and that `bytes` is a whole number of. `memcpy`
    /// and `memset` work on elements of that type, and else on bytes.
    pub(in crate::ast) fn unit_of_transfer(
        self,
        pointers: &[ExprId],
        bytes: ExprId,
    ) -> Option<TypeId> {
        let divisor = self.divisor(bytes);
        let types = pointers.iter().map(|&pointer| self.peel(self.pointee(self.uncast(pointer))).1);
        types
            .filter(|&ty| self.grain(ty) > 1 && divisor.is_multiple_of(self.grain(ty)))
            .max_by_key(|&ty| self.grain(ty))
    }

    /// The leaves of `ty` by rising offset, without padding.
    pub(in crate::ast) fn leaves(self, ty: TypeId) -> Vec<Leaf> {
        let bytes = self.grain(ty);
        match self.program[ty] {
            Type::Void | Type::Function | Type::Exact => Vec::new(),
            Type::Pointer(_) => vec![Leaf::cells(0, bytes, bytes, Cell::Pointer)],
            Type::Unmodelled { bytes: 0, .. } => Vec::new(),
            Type::Unmodelled { .. } => vec![Leaf::raw(0, bytes, gcd(bytes, 8))],
            Type::Array(element, length) => {
                let count = self.length(length).and_then(|count| u64::try_from(count).ok());
                let Some(count @ 1..) = count else { return Vec::new() };
                let mut leaves = self.leaves(element);
                for leaf in &mut leaves {
                    leaf.dimensions.insert(0, Dimension { stride: self.grain(element), count });
                }
                leaves
            }
            Type::Record(record) => self.record_leaves(&self.program[record]),
            Type::Bool | Type::Integer(_) | Type::Word => {
                let cell = self.scalar(ty).map(Cell::Integer);
                cell.map(|cell| Leaf::cells(0, bytes, bytes, cell)).into_iter().collect()
            }
        }
    }

    fn record_leaves(self, record: &Record) -> Vec<Leaf> {
        let mut fields: Vec<&Field> = record.fields.iter().collect();
        fields.sort_by_key(|field| field.offset);
        let (mut leaves, mut fields) = (Vec::new(), fields.into_iter().peekable());
        let end_of = |field: &Field| field.offset + self.bytes(field.ty).unwrap_or(0);
        while let Some(first) = fields.next() {
            let (mut group, mut end) = (self.field_leaves(first), end_of(first));
            let mut is_shared = first.bit_field.is_some();
            while let Some(next) = fields.next_if(|next| next.offset < end) {
                is_shared |= !group.is_empty();
                group.extend(self.field_leaves(next));
                end = end.max(end_of(next));
            }
            if is_shared && !group.is_empty() {
                let path = group[0].path.clone();
                let mut shared = self.shared_cells(&group, first.offset, end - first.offset);
                shared.iter_mut().for_each(|leaf| leaf.path.clone_from(&path));
                group = shared;
            }
            leaves.extend(group);
        }
        leaves
    }

    fn field_leaves(self, field: &Field) -> Vec<Leaf> {
        let mut leaves = self.leaves(field.ty);
        for leaf in &mut leaves {
            leaf.offset += field.offset;
            if !field.name.is_empty() {
                leaf.path = format!(".{}{}", field.name, leaf.path);
            }
        }
        leaves
    }

    /// Uniform cells for `bytes` bytes at `offset`, in which `members` overlap.
    fn shared_cells(self, members: &[Leaf], offset: u64, bytes: u64) -> Vec<Leaf> {
        if members.iter().all(|member| matches!(member.cell, Cell::Integer(_))) {
            let size = members.iter().fold(gcd(bytes, 16), |size, member| gcd(size, member.bytes));
            return vec![Leaf::raw(offset, bytes, size)];
        }
        let size = u64::from(self.program.pointer_bytes);
        let whole = bytes - bytes % size;
        let mut cells = vec![Leaf::cells(offset, whole, size, Cell::Mixed)];
        cells.extend((whole < bytes).then(|| Leaf::raw(offset + whole, bytes - whole, 1)));
        cells
    }
}

impl Leaf {
    /// `bytes` bytes at `offset`, in cells of `size` bytes.
    pub(in crate::ast) fn cells(offset: u64, bytes: u64, size: u64, cell: Cell) -> Self {
        let repeated = (bytes > size).then(|| Dimension { stride: size, count: bytes / size });
        let dimensions = repeated.into_iter().collect();
        Self { path: String::new(), offset, bytes: size, dimensions, cell }
    }

    pub(in crate::ast) fn raw(offset: u64, bytes: u64, size: u64) -> Self {
        Self::cells(offset, bytes, size, Cell::Integer(Scalar::Unsigned(size as u32 * 8)))
    }

    pub(in crate::ast) fn holds_pointers(&self) -> bool {
        !matches!(self.cell, Cell::Integer(_))
    }

    /// How many copies of the field there are.
    pub(in crate::ast) fn count(&self) -> u64 {
        self.dimensions.iter().fold(1, |count, dimension| count.saturating_mul(dimension.count))
    }

    /// Its bytes, in elements that repeat every `period` bytes, or with zero in a single one.
    pub(in crate::ast) fn footprint(&self, period: u64) -> Footprint {
        let start = Congruence::new(self.offset.into(), period);
        let mut footprint = Footprint {
            cells: Strip { start, bytes: self.bytes },
            extent: Strip { start, bytes: self.bytes },
        };
        for &Dimension { stride, count } in &self.dimensions {
            footprint.cells = footprint.cells.moved(Congruence::multiples(stride));
            footprint.extent.bytes =
                footprint.extent.bytes.saturating_add(stride.saturating_mul(count - 1));
        }
        footprint
    }
}
