//! Pointers as values: their arithmetic, their comparisons, and their casts to and from integers.

use crate::ast::Lowering;
use crate::ast::analysis::offsets::{Congruence, gcd_with};
use crate::ast::analysis::targets::{ObjectId, Targets};
use crate::ast::number::Number;
use crate::ast::value::{Naming, Value};
use ir_specs::ast::{BinaryOp, ExprId, Language, Length, Type, TypeId};
use ir_specs::source::Span;
use ir_specs::term::Term;
use ir_specs::value::Scalar;
use ir_specs::word::Operator;
use num_integer::gcd;
use std::rc::Rc;

/// The offset of a pointer that only needs one to tell a few kinds of garbage from null.
const GARBAGE_BITS: u32 = 2;
/// Offsets wrap at this width, as addresses do.
const OFFSET_BITS: u32 = 64;

/// With tag zero it points into no object, and its offset is its address. So null is all zeros.
#[derive(Clone, Debug)]
pub(in crate::ast) struct Pointer {
    pub tag: Term,
    /// In the unit of `targets`.
    pub offset: Number,
    pub targets: Rc<Targets>,
}

impl Pointer {
    pub(in crate::ast) fn terms_mut(&mut self) -> [&mut Term; 2] {
        [&mut self.tag, &mut self.offset.term]
    }
}

impl Lowering<'_> {
    pub(in crate::ast) fn null(&mut self) -> Pointer {
        let (tag, offset) = (self.terms.integer(self.tag_bits, 0), self.literal(0));
        Pointer { tag, offset, targets: Targets::null().into() }
    }

    /// What a pointer is that has been given no value.
    pub(in crate::ast) fn unset_pointer(&self) -> Targets {
        if self.program.language == Language::Java { Targets::null() } else { Targets::garbage() }
    }

    pub(in crate::ast) fn start_of(&mut self, object: ObjectId) -> Pointer {
        let first = self.literal(0);
        self.instance(object, first)
    }

    pub(in crate::ast) fn instance(&mut self, object: ObjectId, instance: Number) -> Pointer {
        let instance = self.bits(instance, self.tag_bits);
        let tag = self.terms.offset(instance, self.analysis.plans[object].first_tag.into());
        Pointer { tag, offset: self.literal(0), targets: Targets::start_of(object).into() }
    }

    pub(in crate::ast) fn pointer(&mut self, expression: ExprId) -> Pointer {
        let value = self.value(expression);
        self.pointer_of(value)
    }

    /// A pointer, or an integer as one.
    pub(in crate::ast) fn pointer_of(&mut self, value: Value) -> Pointer {
        let address = match value {
            Value::Pointer(pointer) => return pointer,
            Value::Scalar(term) => self.number(term, true),
            Value::Exact(number) => number,
            Value::Void | Value::Record(_) => return self.null(),
        };
        let offset = self.wrapped(address, self.layouts.pointer_bits());
        if offset.as_constant() == Some(0) {
            return self.null();
        }
        Pointer { offset, targets: Targets::integers().into(), ..self.null() }
    }

    /// The bits of an address, which are known only if it points into no object.
    pub(in crate::ast) fn address_as_integer(&mut self, pointer: &Pointer, width: u32) -> Term {
        let is_plain = self.has_no_object(pointer);
        self.unsupported_unless(is_plain, self.span, "the numeric value of an address");
        let bytes = self.offset_in(pointer, 1);
        self.bits(bytes, width)
    }

    /// The width of the variable that holds the offset of a pointer to `targets`, if it needs one.
    pub(super) fn offset_bits(&self, targets: &Targets) -> Option<u32> {
        if targets.unit > 0 {
            Some(self.layouts.pointer_bits())
        } else {
            targets.garbage.then_some(GARBAGE_BITS)
        }
    }

    pub(in crate::ast) fn new_pointer_register(
        &mut self,
        targets: Rc<Targets>,
        naming: Naming,
    ) -> Pointer {
        let mut objects = targets.objects.keys().map(|&object| &self.analysis.plans[object]);
        let tag = match (objects.next(), objects.next()) {
            (None, _) => self.terms.integer(self.tag_bits, 0),
            (Some(only), None) if only.instances == 1 && !targets.may_be_invalid() => {
                self.terms.integer(self.tag_bits, only.first_tag.into())
            }
            _ => {
                let variable = self.named(naming, "", Scalar::Unsigned(self.tag_bits));
                self.terms.variable(variable)
            }
        };
        let offset = self.offset_bits(&targets).map(|bits| {
            let variable = self.named(naming, ".offset", Scalar::Signed(bits));
            self.terms.variable(variable)
        });
        Pointer { tag, offset: self.stored_offset(offset), targets }
    }

    /// An offset as it is read from where it is kept, if anywhere.
    pub(super) fn stored_offset(&mut self, offset: Option<Term>) -> Number {
        let Some(term) = offset else { return self.literal(0) };
        let (low, high) = crate::ast::number::signed_range(self.terms.width(term));
        Number { term, low, high }
    }

    pub(in crate::ast) fn set_pointer(&mut self, register: &Pointer, pointer: Pointer) {
        let offset = self.offset_in(&pointer, register.targets.unit);
        let (mut offset, mark) =
            (self.bits(offset, self.terms.width(register.offset.term)), self.mark());
        self.set_term(register.tag, pointer.tag);
        if let Some(variable) = self.terms.as_variable(register.offset.term) {
            self.hold(mark, [&mut offset]);
            self.assign(variable, offset);
        }
    }

    /// The offset of `pointer` in another unit, which analysis has shown to divide it.
    pub(super) fn offset_in(&mut self, pointer: &Pointer, unit: u64) -> Number {
        let own = pointer.targets.unit;
        if own == 0 || unit == 0 {
            return pointer.offset;
        }
        let common = gcd(own, unit);
        let fine = self.scaled(pointer.offset, own / common);
        let fine = self.wrapped(fine, OFFSET_BITS);
        self.quotient(fine, unit / common)
    }

    /// A number that is a multiple of `divisor`, divided by it.
    fn quotient(&mut self, multiple: Number, divisor: u64) -> Number {
        if divisor == 1 {
            return multiple;
        }
        let operand = self.literal(divisor);
        let (dividend, mut operand) = self.aligned(multiple, operand);
        let mut operator = Operator::SignedDivide;
        if divisor.is_power_of_two() {
            operand = self.terms.integer(self.terms.width(operand), divisor.ilog2().into());
            operator = Operator::SignedShiftRight;
        }
        let quotient = self.terms.binary(operator, dividend, operand);
        self.number(quotient, true)
    }

    /// `pointer` moved by `count` times `stride` bytes.
    pub(super) fn moved(&mut self, pointer: &Pointer, count: Number, stride: u64) -> Pointer {
        let count = self.wrapped(count, OFFSET_BITS);
        let step = match count.as_constant() {
            _ if stride == 0 => return pointer.clone(),
            Some(0) => return pointer.clone(),
            Some(count) if i32::try_from(count).is_ok() => {
                Congruence::exactly(count * i128::from(stride))
            }
            _ => Congruence::multiples(stride),
        };
        let mut targets = Targets::clone(&pointer.targets).moved(step);
        targets.unit = gcd(gcd_with(targets.unit, step.residue), stride);
        let base = if pointer.targets.unit == 0 {
            self.literal(0)
        } else {
            self.offset_in(pointer, targets.unit)
        };
        let distance = self.scaled(count, stride / targets.unit);
        let offset = self.plus(base, distance);
        Pointer {
            tag: pointer.tag,
            offset: self.wrapped(offset, OFFSET_BITS),
            targets: targets.into(),
        }
    }

    /// The size of `ty`, as a number of times a constant.
    pub(super) fn size_of(&mut self, ty: TypeId) -> (Number, u64) {
        match (self.layouts.bytes(ty), &self.program[ty]) {
            (None, &Type::Array(element, Length::Computed(length))) => {
                let (length, (inner, grain)) = (self.integer(length), self.size_of(element));
                let count = self.exactly(Operator::Multiply, length, inner);
                (self.wrapped(count, OFFSET_BITS), grain)
            }
            (bytes, _) => (self.literal(1), bytes.unwrap_or(0)),
        }
    }

    /// `count` times `size`, wrapped as an offset is.
    pub(super) fn times(&mut self, count: Number, size: Number) -> Number {
        let count = self.wrapped(count, OFFSET_BITS);
        let product = self.exactly(Operator::Multiply, count, size);
        self.wrapped(product, OFFSET_BITS)
    }

    pub(in crate::ast) fn offset(&mut self, pointer: ExprId, count: ExprId) -> Pointer {
        let [base, steps] = self.operands([pointer, count]);
        let (base, steps) = (self.pointer_of(base), self.number_of(steps, self.program[count].ty));
        let (size, stride) = self.size_of(self.layouts.pointee(pointer));
        let steps = self.times(steps, size);
        self.moved(&base, steps, stride)
    }

    pub(in crate::ast) fn distance(&mut self, to: ExprId, from: ExprId, span: Span) -> Number {
        let [first, second] = self.operands([to, from]).map(|value| self.pointer_of(value));
        let (size, stride) = self.size_of(self.layouts.pointee(to));
        if size.as_constant().is_none() {
            self.unsupported(span, "the distance between pointers to variable-length arrays");
        }
        self.difference([&first, &second], stride.max(1), span)
    }

    fn difference(&mut self, pointers: [&Pointer; 2], stride: u64, span: Span) -> Number {
        let same = self.terms.equal(pointers[0].tag, pointers[1].tag);
        self.unsupported_unless(same, span, "the distance between pointers into different objects");
        let unit = pointers.iter().fold(stride, |unit, pointer| gcd(unit, pointer.targets.unit));
        let [to, from] = pointers.map(|pointer| self.offset_in(pointer, unit));
        let difference = self.exactly(Operator::Subtract, to, from);
        let difference = self.wrapped(difference, self.layouts.pointer_bits());
        self.quotient(difference, stride / unit)
    }

    /// A binary operator on pointers, or on integers that may be addresses. `None` if it needs
    /// plain numbers.
    pub(in crate::ast) fn address_binary(
        &mut self,
        operator: BinaryOp,
        operands: [&Value; 2],
        ty: TypeId,
        span: Span,
    ) -> Option<Value> {
        let are_pointers = operands.map(|operand| matches!(operand, Value::Pointer(_)));
        let is_signed = self.layouts.scalar(ty).is_some_and(Scalar::is_signed);
        let is_offset = matches!(operator, BinaryOp::Add | BinaryOp::Subtract) && !is_signed;
        if are_pointers == [false; 2] || !(operator.is_comparison() || is_offset) {
            return None;
        }
        let [left, right] = operands.map(|operand| self.pointer_of(operand.clone()));
        let bits = self.layouts.pointer_bits();
        let (base, step) = match (operator, are_pointers) {
            (BinaryOp::Subtract, [true, true]) => {
                let difference = self.difference([&left, &right], 1, span);
                return Some(Value::Scalar(self.bits(difference, bits)));
            }
            (BinaryOp::Subtract, [false, _]) => return None,
            (BinaryOp::Add, [false, _]) => (right, left),
            (BinaryOp::Add | BinaryOp::Subtract, _) => (left, right),
            _ => {
                return Some(Value::Scalar(self.compare(
                    operator,
                    [&left, &right],
                    is_signed,
                    span,
                )));
            }
        };
        let step = self.address_as_integer(&step, bits);
        let step = if operator == BinaryOp::Add { step } else { self.terms.negate(step) };
        let step = self.number(step, true);
        Some(Value::Pointer(self.moved(&base, step, 1)))
    }

    fn compare(
        &mut self,
        operator: BinaryOp,
        pointers: [&Pointer; 2],
        is_signed: bool,
        span: Span,
    ) -> Term {
        let unit = gcd(pointers[0].targets.unit, pointers[1].targets.unit);
        let bits = self.layouts.pointer_bits();
        let [left, right] = pointers.map(|pointer| {
            let offset = self.offset_in(pointer, unit);
            self.wrapped(offset, bits)
        });
        let same = self.terms.equal(pointers[0].tag, pointers[1].tag);
        if let BinaryOp::Equal | BinaryOp::NotEqual = operator {
            let same_offset = self.is_equal(left, right);
            let equal = self.terms.and(same, same_offset);
            return if operator == BinaryOp::Equal { equal } else { self.terms.not(equal) };
        }
        self.unsupported_unless(same, span, "the order of pointers into different objects");
        let by_offset = self.exact_compare(operator, left, right);
        if !pointers.iter().any(|pointer| pointer.targets.integers) {
            return by_offset;
        }
        let (addresses, is_plain) =
            ([left, right].map(|side| self.bits(side, bits)), self.has_no_object(pointers[0]));
        let by_address =
            self.machine_binary(operator, addresses, Scalar::integer(bits, is_signed), span);
        self.terms.select(is_plain, by_address, by_offset)
    }

    pub(in crate::ast) fn share_an_object(&mut self, one: &Pointer, other: &Pointer) -> Term {
        let may_share =
            one.targets.objects.keys().any(|object| other.targets.objects.contains_key(object));
        let is_nowhere = self.has_no_object(one);
        let parts = [
            self.terms.truth(may_share),
            self.terms.not(is_nowhere),
            self.terms.equal(one.tag, other.tag),
        ];
        self.terms.all(parts)
    }

    pub(in crate::ast) fn is_null(&mut self, pointer: &Pointer) -> Term {
        let offset = self.wrapped(pointer.offset, self.layouts.pointer_bits());
        let parts = [self.has_no_object(pointer), self.is_zero(offset)];
        self.terms.all(parts)
    }

    pub(super) fn has_no_object(&mut self, pointer: &Pointer) -> Term {
        if pointer.targets.may_be_invalid() || pointer.targets.objects.is_empty() {
            self.terms.is(pointer.tag, 0)
        } else {
            self.terms.truth(false)
        }
    }

    /// Whether `pointer` points into an instance of `object`, which is one of its targets.
    pub(in crate::ast) fn points_into(&mut self, pointer: &Pointer, object: ObjectId) -> Term {
        let plan = &self.analysis.plans[object];
        if pointer.targets.objects.len() == 1 {
            let is_elsewhere = self.has_no_object(pointer);
            return self.terms.not(is_elsewhere);
        }
        if plan.instances == 1 {
            return self.terms.is(pointer.tag, plan.first_tag.into());
        }
        let tag = self.number(pointer.tag, false);
        self.is_between(plan.first_tag.into(), tag, (plan.first_tag + plan.instances - 1).into())
    }

    pub(in crate::ast) fn choose_pointer(
        &mut self,
        condition: Term,
        then: &Pointer,
        otherwise: &Pointer,
    ) -> Pointer {
        if let Some(truth) = self.terms.as_truth(condition) {
            return if truth { then } else { otherwise }.clone();
        }
        let targets = Targets::clone(&then.targets).with(&otherwise.targets);
        let [first, second] = [then, otherwise].map(|arm| self.offset_in(arm, targets.unit));
        let offset = self.choose_number(condition, first, second);
        Pointer {
            tag: self.terms.select(condition, then.tag, otherwise.tag),
            offset,
            targets: targets.into(),
        }
    }
}
