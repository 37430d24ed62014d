//! Places: from a variable, an element, a field or a pointer to the bytes that it means.

use super::Pointer;
use super::locate::Offset;
use crate::ast::Lowering;
use crate::ast::analysis::layout::Cell;
use crate::ast::analysis::targets::Source;
use crate::ast::number::Number;
use crate::ast::value::Value;
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use ir_specs::term::Term;
use ir_specs::value::Scalar;
use ir_specs::word::{Operator, Word};

#[derive(Clone)]
pub(in crate::ast) enum Place {
    Register(Value),
    Memory(Location),
}

#[derive(Clone, Debug)]
pub(in crate::ast) struct Location {
    pub pointer: Pointer,
    /// From where `pointer` points.
    pub offset: Offset,
    /// False where an access is bad and no check has stopped the run.
    pub is_valid: Term,
    /// Whether `is_valid` alone shows that it lies in a living object.
    pub is_trusted: bool,
    pub bit_field: Option<BitField>,
    pub span: Span,
}

/// What a place is lowered for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Access,
    /// Its address, so that the index may lie anywhere.
    Address,
    /// The address of a part of it.
    InnerAddress,
}

impl Location {
    pub(in crate::ast) fn terms_mut(&mut self) -> Vec<&mut Term> {
        let steps = self.offset.steps.iter_mut().map(|(count, _)| &mut count.term);
        self.pointer.terms_mut().into_iter().chain(steps).chain([&mut self.is_valid]).collect()
    }
}

impl Lowering<'_> {
    pub(in crate::ast) fn place(&mut self, place: ExprId) -> Place {
        match self.program[place].kind {
            ExprKind::Variable(variable) if !self.analysis.pointers.is_in_memory(variable) => {
                Place::Register(self.register(variable))
            }
            _ => Place::Memory(Location {
                span: self.program[place].span,
                ..self.location(place, Purpose::Access)
            }),
        }
    }

    pub(in crate::ast) fn address_of(&mut self, place: ExprId) -> Pointer {
        let location = self.location(place, Purpose::Address);
        self.address(&location)
    }

    /// Where a pointer that is known to be good points.
    pub(in crate::ast) fn trusted(&mut self, pointer: Pointer) -> Location {
        let is_valid = self.terms.truth(true);
        Location {
            pointer,
            offset: Offset::default(),
            is_valid,
            is_trusted: true,
            bit_field: None,
            span: self.span,
        }
    }

    /// The location of what no run gets to.
    pub(in crate::ast) fn nowhere(&mut self) -> Location {
        let null = self.null();
        self.trusted(null)
    }

    /// The record that `source` stands for in this activation.
    pub(in crate::ast) fn record(&mut self, source: Source) -> Value {
        let pointer = self.own_instance(self.analysis.pointers.object(source));
        Value::Record(Box::new(self.trusted(pointer)))
    }

    pub(in crate::ast) fn read(&mut self, place: Place, ty: TypeId) -> Value {
        let location = match place {
            Place::Register(register) => return register,
            Place::Memory(location) => location,
        };
        match self.program[ty] {
            Type::Record(_) => Value::Record(Box::new(location)),
            Type::Array(..) => {
                let (row, null) = (self.address(&location), self.null());
                Value::Pointer(self.choose_pointer(location.is_valid, &row, &null))
            }
            _ => {
                let Some((cell, bytes)) = self.cell_of(&location, ty) else { return Value::Void };
                let location = self.verify_bytes(location, bytes);
                match (self.load(&location, cell, bytes), location.bit_field) {
                    (Value::Scalar(unit), Some(field)) => self.bit_field_value(unit, field, ty),
                    (value, _) => value,
                }
            }
        }
    }

    pub(in crate::ast) fn write(&mut self, place: Place, mut value: Value, ty: TypeId) {
        let location = match (place, &value) {
            (Place::Register(register), _) => return self.set(&register, value, ty),
            (Place::Memory(to), Value::Record(_)) => {
                return self.set(&Value::Record(Box::new(to)), value, ty);
            }
            (Place::Memory(location), _) => location,
        };
        let Some((cell, bytes)) = self.cell_of(&location, ty) else { return };
        let location = self.verify_bytes(location, bytes);
        if let Some(BitField { low, width }) = location.bit_field {
            let unit = self.load(&location, cell, bytes);
            let [unit, part] = [unit, value].map(|value| self.scalar_of(value, bytes as u32 * 8));
            let (part, low) = (self.terms.resize(part, width, false), self.literal(low));
            value = Value::Scalar(self.insert_bits(unit, low, part));
        }
        self.store(&location, cell, bytes, value);
    }

    /// What a location holds once `value` has been written to it.
    pub(in crate::ast) fn as_stored(
        &mut self,
        location: Location,
        value: Value,
        ty: TypeId,
    ) -> Value {
        match (value, location.bit_field) {
            (Value::Scalar(bits), Some(field)) => {
                self.bit_field_value(bits, BitField { low: 0, ..field }, ty)
            }
            (Value::Record(_), _) => Value::Record(Box::new(location)),
            (value, _) => value,
        }
    }

    /// `word` with `part` in place of its bits from `low` on.
    pub(super) fn insert_bits(&mut self, word: Term, low: Number, part: Term) -> Term {
        let width = self.terms.width(word);
        let (low, ones) =
            (self.bits(low, width), self.terms.constant(!Word::zero(self.terms.width(part))));
        let [mask, part] = [ones, part].map(|bits| {
            let wide = self.terms.resize(bits, width, false);
            self.terms.binary(Operator::ShiftLeft, wide, low)
        });
        let outside = self.terms.not(mask);
        let kept = self.terms.and(word, outside);
        self.terms.or(kept, part)
    }

    fn bit_field_value(
        &mut self,
        unit: Term,
        BitField { low, width }: BitField,
        ty: TypeId,
    ) -> Value {
        let scalar = self.layouts.scalar(ty).unwrap_or(Scalar::Bool);
        let bits = self.terms.extract(unit, low, width.min(self.terms.width(unit)));
        Value::Scalar(self.terms.resize(bits, scalar.width(), scalar.is_signed()))
    }

    /// How a scalar of type `ty` at `location` is read and written.
    fn cell_of(&self, location: &Location, ty: TypeId) -> Option<(Cell, u64)> {
        let bytes = self.layouts.grain(ty);
        let cell = match (self.layouts.scalar(ty), location.bit_field) {
            (Some(_), Some(_)) => Cell::Integer(Scalar::Unsigned(bytes as u32 * 8)),
            (Some(scalar), None) => Cell::Integer(scalar),
            (None, _) => matches!(self.program[ty], Type::Pointer(_)).then_some(Cell::Pointer)?,
        };
        Some((cell, bytes))
    }

    fn address(&mut self, location: &Location) -> Pointer {
        let mut pointer = location.pointer.clone();
        for &(count, stride) in &location.offset.steps {
            pointer = self.moved(&pointer, count, stride);
        }
        let constant = location.offset.constant;
        let stride = crate::ast::analysis::offsets::gcd_with(0, constant).max(1);
        let count = self.literal(constant / i128::from(stride));
        self.moved(&pointer, count, stride)
    }

    fn location(&mut self, place: ExprId, purpose: Purpose) -> Location {
        let inner = if purpose == Purpose::Access { purpose } else { Purpose::InnerAddress };
        match self.program[place].kind {
            ExprKind::Variable(variable) if self.analysis.pointers.is_in_memory(variable) => {
                let pointer =
                    self.own_instance(self.analysis.pointers.object(Source::Variable(variable)));
                self.trusted(pointer)
            }
            ExprKind::Deref(pointer) => {
                let pointer = self.pointer(pointer);
                Location { is_trusted: false, ..self.trusted(pointer) }
            }
            ExprKind::Field(record, field) => {
                let mut location = self.location(record, inner);
                if let Type::Record(record) = *self.program.type_of(record) {
                    let field = &self.program[record].fields[field as usize];
                    location.offset.constant += i128::from(field.offset);
                    location.bit_field = field.bit_field;
                }
                location
            }
            ExprKind::Index(array, index) => {
                let (mut location, mark) = (self.location(array, inner), self.mark());
                let index = self.integer(index);
                self.hold(mark, location.terms_mut());
                self.select_element(location, array, index, self.program[place].span, purpose)
            }
            _ => match self.value(place) {
                Value::Record(location) => *location,
                Value::Pointer(array) => self.trusted(array),
                _ => self.nowhere(),
            },
        }
    }

    fn select_element(
        &mut self,
        mut location: Location,
        array: ExprId,
        mut index: Number,
        span: Span,
        purpose: Purpose,
    ) -> Location {
        let (length, (size, stride)) = self.dimensions(&location, array);
        match length.filter(|_| purpose != Purpose::Address) {
            Some(length) => {
                let message =
                    format!("the index is outside `{}`", self.excerpt(self.program[array].span));
                let inside = self.is_index(index, length);
                let is_defined = self.require(CheckKind::Bounds, span, &message, inside);
                if purpose == Purpose::Access || self.terms.as_truth(is_defined) == Some(true) {
                    index = index.assuming(0, length.high - 1);
                    location.is_valid = self.terms.and(location.is_valid, is_defined);
                }
                // No run uses this element, and no term should.
                if self.terms.as_truth(inside) == Some(false) && purpose == Purpose::Access {
                    location.pointer = self.null();
                }
            }
            None => location.is_trusted = false,
        }
        let count = self.times(index, size);
        location.offset.add(count, stride);
        location
    }

    /// The length of the array at `location`, if it has one of its own, and the size of an element.
    /// Those of a variable come from its object, which for a parameter is the argument's.
    fn dimensions(
        &mut self,
        location: &Location,
        array: ExprId,
    ) -> (Option<Number>, (Number, u64)) {
        let Type::Array(element, length) = *self.program.type_of(array) else {
            unreachable!("only an array is indexed")
        };
        let mut root = array;
        while let ExprKind::Index(outer, _) = self.program[root].kind {
            root = outer;
        }
        if !matches!(self.program[root].kind, ExprKind::Variable(_)) {
            let length = match length {
                Length::Open | Length::Fixed(0) => None,
                Length::Fixed(length) => Some(self.literal(length)),
                Length::Computed(length) => Some(self.integer(length)),
            };
            return (length, self.size_of(element));
        }
        let (inner, innermost) = self.layouts.peel(element);
        let mut extents = (0..=inner.len())
            .rev()
            .map(|from_end| {
                self.measure(&location.pointer, |this, object| {
                    match object.extents.len().checked_sub(from_end + 1) {
                        Some(position) => this.extent(&location.pointer, object, position),
                        None => this.literal(0),
                    }
                })
            })
            .collect::<Vec<_>>()
            .into_iter();
        let (length, one) = (extents.next(), self.literal(1));
        let size = extents.fold(one, |size, extent| self.times(size, extent));
        (length, (size, self.layouts.grain(innermost)))
    }
}
