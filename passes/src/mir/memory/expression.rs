//! Expressions. Lowering one may emit statements, but none that changes what another one reads.

use super::Lowering;
use super::number::{Number, fits, signed_range};
use super::pointer::Pointer;
use super::register::Value;
use ir_specs::mir::*;
use ir_specs::source::Span;
use ir_specs::term::Term;
use ir_specs::value::Scalar;
use ir_specs::word::{MAX_WIDTH, Operator};

impl Lowering<'_> {
    pub(super) fn value(&mut self, expression: Expr) -> Value {
        if let Some(known) = self.registers.lowered.get(&expression) {
            return known.clone();
        }
        let before = self.out.history.emitted;
        let value = self.lower(expression);
        if self.out.history.emitted == before {
            self.registers.lowered.insert(expression, value.clone());
        }
        value
    }

    fn lower(&mut self, expression: Expr) -> Value {
        let Expression { ref node, ty, span } = self.program[expression];
        let number = match *node {
            Node::Constant(_) if ty == Type::Pointer => return Value::Pointer(self.null()),
            Node::Constant(value) => self.out.literal(value),
            Node::MaxSize => self.array_size(ty, span),
            Node::Register(register) => return self.read(register),
            Node::IsEntry => return Value::Scalar(self.is_outermost_call()),
            Node::Unary(operator, operand) => return self.unary(operator, operand),
            Node::Binary(operator, left, right) => {
                return self.binary(operator, [left, right], span);
            }
            Node::Overflows(operator, left, right) => {
                let (left, right) = (self.scalar(left), self.scalar(right));
                return Value::Scalar(self.out.overflows(operator, left, right));
            }
            Node::Select(condition, then, otherwise) => {
                return self.select(condition, [then, otherwise]);
            }
            Node::Convert(operand) => return self.convert(operand, ty, span),
            Node::Static(site) => return Value::Pointer(self.start_of(site)),
            Node::AddressOf(ref place) => {
                let location = self.location(place);
                return Value::Pointer(self.pointer_to(&location));
            }
            Node::Load(ref place, _) => {
                let (location, (cell, bytes)) = (self.location(place), self.cell_of(place));
                return self.load(&location, cell, bytes);
            }
            Node::Offset(pointer, count, stride) => {
                let (pointer, count) = (self.pointer(pointer), self.offset_count(count));
                return Value::Pointer(self.moved(&pointer, count, stride));
            }
            Node::Distance(to, from, stride) => {
                let pointers = [self.pointer(to), self.pointer(from)];
                self.distance(&pointers, stride, span)
            }
            Node::View(pointer, _) => {
                let pointer = self.pointer(pointer);
                return Value::Pointer(self.viewed(pointer, expression, span));
            }
            Node::SameAddress(one, other) => {
                let pointers = [self.pointer(one), self.pointer(other)];
                return Value::Scalar(self.have_one_address(&pointers, span));
            }
            Node::SameObject(one, other) => {
                let pointers = [self.pointer(one), self.pointer(other)];
                return Value::Scalar(self.share_an_object(&pointers[0], &pointers[1]));
            }
            Node::Start(pointer) => {
                let (Pointer { tag, targets, .. }, offset) =
                    (self.pointer(pointer), self.out.literal(0));
                return Value::Pointer(Pointer { tag, offset, targets: targets.starts().into() });
            }
            Node::Size(pointer, unit) => {
                let pointer = self.pointer(pointer);
                self.size(pointer, unit)
            }
            Node::Extent(pointer, from_end) => {
                let pointer = self.pointer(pointer);
                self.measure(&pointer, |this, object| {
                    match object.extents.len().checked_sub(from_end as usize + 1) {
                        Some(position) => this.extent(&pointer, object, position),
                        None => this.out.literal(0),
                    }
                })
            }
            Node::Has(property, pointer) => {
                let pointer = self.pointer(pointer);
                return Value::Scalar(self.has(property, &pointer));
            }
            Node::Inside(ref place, bytes) => {
                let (location, bytes) = (self.location(place), self.integer(bytes));
                let inside = |this: &mut Self, object: &_| this.is_inside(&location, object, bytes);
                return Value::Scalar(self.of_its_object(&location.pointer, inside));
            }
            Node::Old(snapshot, operand) => {
                return self
                    .look_back(snapshot, |this| Some(this.value(operand)))
                    .expect("it has a value");
            }
            Node::Partial { .. } | Node::Within { .. } => unreachable!("`checks` has run"),
        };
        self.as_type(number, ty)
    }

    pub(super) fn scalar(&mut self, expression: Expr) -> Term {
        let Value::Scalar(term) = self.value(expression) else {
            unreachable!("the program is valid")
        };
        term
    }

    pub(super) fn pointer(&mut self, expression: Expr) -> Pointer {
        let Value::Pointer(pointer) = self.value(expression) else {
            unreachable!("the program is valid")
        };
        pointer
    }

    pub(super) fn integer(&mut self, expression: Expr) -> Number {
        match self.value(expression) {
            Value::Exact(number) => number,
            Value::Scalar(term) => self.out.number(term, self.program[expression].ty.is_signed()),
            Value::Pointer(_) => unreachable!("the program is valid"),
        }
    }

    /// An integer that is only needed modulo the range of an offset.
    pub(super) fn offset_count(&mut self, expression: Expr) -> Number {
        if self.program[expression].ty != Type::Scalar(Scalar::Unsigned(MAX_WIDTH)) {
            return self.integer(expression);
        }
        let bits = self.scalar(expression);
        self.out.number(bits, true)
    }

    /// A number as a `ty`, wrapped if need be.
    fn as_type(&mut self, number: Number, ty: Type) -> Value {
        match ty {
            Type::Scalar(scalar) => Value::Scalar(self.out.bits(number, scalar.width())),
            _ => Value::Exact(number),
        }
    }

    fn array_size(&mut self, ty: Type, span: Span) -> Number {
        let size = self.out.literal(self.settings.array_size);
        if let Type::Scalar(scalar) = ty
            && !fits(
                size,
                signed_range((scalar.width() + u32::from(!scalar.is_signed())).min(MAX_WIDTH)),
            )
        {
            let what = format!("`MAXSIZE` is {}, which", size.low);
            self.out.refuse(crate::mir::too_wide(&what, size.low, scalar.width(), span));
        }
        size
    }

    fn unary(&mut self, operator: UnaryOp, operand: Expr) -> Value {
        match (self.value(operand), operator) {
            (Value::Scalar(term), UnaryOp::Negate) => Value::Scalar(self.out.terms.negate(term)),
            (Value::Scalar(term), _) => Value::Scalar(self.out.terms.not(term)),
            (Value::Exact(number), _) => {
                let from = self.out.literal(-i128::from(operator != UnaryOp::Negate));
                Value::Exact(self.out.exactly(Operator::Subtract, from, number))
            }
            (Value::Pointer(_), _) => unreachable!("the program is valid"),
        }
    }

    fn binary(&mut self, operator: BinaryOp, [left, right]: [Expr; 2], span: Span) -> Value {
        Value::Scalar(match self.value(left) {
            Value::Pointer(pointer) => {
                let pointers = [pointer, self.pointer(right)];
                self.compare(operator, &pointers, span)
            }
            Value::Exact(number) => {
                let other = self.integer(right);
                if !operator.is_comparison() {
                    return Value::Exact(self.out.exact_binary(operator, number, other, span));
                }
                self.out.exact_compare(operator, number, other)
            }
            Value::Scalar(term) => {
                let width = self.out.terms.width(term);
                let other = match self.value(right) {
                    Value::Exact(count) => self.out.bits(count, width),
                    Value::Scalar(other) => {
                        self.out.terms.resize(other, width, self.program[right].ty.is_signed())
                    }
                    Value::Pointer(_) => unreachable!("the program is valid"),
                };
                self.out.machine_binary(operator, [term, other], self.program[left].ty.is_signed())
            }
        })
    }

    fn select(&mut self, condition: Expr, arms: [Expr; 2]) -> Value {
        let condition = self.scalar(condition);
        if let Some(truth) = self.out.terms.as_truth(condition) {
            return self.value(arms[usize::from(!truth)]);
        }
        let [(then, first), (otherwise, second)] =
            arms.map(|arm| self.block(|this| this.value(arm)));
        self.out.branch(condition, then, otherwise);
        self.choose(condition, first, second)
    }

    fn convert(&mut self, operand: Expr, ty: Type, span: Span) -> Value {
        let (always, bits) = (self.out.terms.truth(true), self.program.pointer_bits());
        let is_signed = self.program[operand].ty.is_signed();
        let value = match (self.value(operand), ty) {
            (value @ Value::Pointer(_), Type::Pointer) => return value,
            (value, Type::BOOL) => {
                let is_zero = match value {
                    Value::Scalar(term) => self.out.terms.is(term, 0),
                    Value::Exact(number) => self.out.is_zero(number),
                    Value::Pointer(pointer) => self.is_null(&pointer),
                };
                return Value::Scalar(self.out.terms.not(is_zero));
            }
            (Value::Pointer(pointer), _) => Value::Scalar(self.address(&pointer, always, span)),
            (value, _) => value,
        };
        let width = if let Type::Scalar(scalar) = ty { scalar.width() } else { bits };
        let term = match (value, ty) {
            (Value::Scalar(term), Type::Exact) => {
                return Value::Exact(self.out.number(term, is_signed));
            }
            (Value::Scalar(term), _) => self.out.terms.resize(term, width, is_signed),
            (Value::Exact(number), Type::Scalar(_) | Type::Pointer) => self.out.bits(number, width),
            (value, _) => return value,
        };
        if ty == Type::Pointer {
            Value::Pointer(self.pointer_at(term, always))
        } else {
            Value::Scalar(term)
        }
    }
}
