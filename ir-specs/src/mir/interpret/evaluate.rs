//! Expressions.

use super::memory::Pointer;
use super::{Going, Machine, Value};
use crate::float::Rounding;
use crate::mir::arithmetic::{Integer, apply, befalls};
use crate::mir::*;
use crate::value::Scalar;
use crate::word::Word;

impl Machine<'_> {
    pub(super) fn evaluate(&mut self, expression: Expr) -> Going<Value> {
        let program = self.program;
        let Expression { ref node, ty, span } = program[expression];
        let number = |value: i128| Value::Word(Integer::new(value, ty).word);
        Ok(match *node {
            Node::Constant(_) if ty == Type::Pointer => Value::Pointer(Pointer::NULL),
            Node::Constant(value) => number(value),
            Node::MaxSize => number(self.array_size.into()),
            Node::Register(register) => self.registers[register].clone(),
            Node::IsEntry => self.frame().is_entry.into(),
            Node::Unary(operator, value) => Value::Word(self.integer(value)?.unary(operator)),
            Node::Binary(operator, left, right) if program[left].ty == Type::Pointer => {
                let pointers = [self.pointer(left)?, self.pointer(right)?];
                self.compare(operator, pointers).into()
            }
            Node::Binary(operator, left, right) => {
                Value::Word(self.integer(left)?.binary(operator, self.integer(right)?))
            }
            Node::Overflows(operator, left, right) => {
                let (left, right) = (self.integer(left)?.word, self.integer(right)?.word);
                operator.overflow().is_some_and(|test| !test.apply(left, right).is_zero()).into()
            }
            Node::Select(condition, then, otherwise) => {
                let arm = if self.holds(condition)? { then } else { otherwise };
                self.evaluate(arm)?
            }
            Node::Convert(value) => self.convert(value, ty)?,
            Node::Partial { operation, ref hazards, undefined } => {
                let operation = &program[operation].node;
                let operands = match *operation {
                    Node::Binary(_, left, right) => [self.integer(left)?, self.integer(right)?],
                    Node::Unary(_, only) | Node::Convert(only) => [self.integer(only)?; 2],
                    _ => unreachable!("no other operation is partial"),
                };
                let mut is_defined = true;
                for &hazard in hazards.iter().filter(|&&one| befalls(one, operation, ty, operands))
                {
                    self.fault(Fault::Hazard(hazard, operation), span)?;
                    is_defined &= !hazard.leaves_undefined();
                }
                match undefined.filter(|_| !is_defined) {
                    Some(input) => self.input(input, ty)?,
                    None => Value::Word(apply(operation, ty, operands)),
                }
            }
            Node::Within { index, length, array } => {
                let index = self.integer(index)?;
                if !(0..self.integer(length)?.value()).contains(&index.value()) {
                    self.fault(Fault::Index(array), span)?;
                }
                Value::Word(index.word)
            }
            Node::Static(site) => Value::Pointer(self.memory.start_of(site)),
            Node::AddressOf(ref place) => Value::Pointer(self.locate(place)?.0),
            Node::Load(ref place, undefined) => self.load(place, ty, undefined)?,
            Node::Offset(pointer, count, stride) => {
                let (pointer, count) = (self.pointer(pointer)?, self.integer(count)?);
                let mut moved =
                    self.memory.moved(pointer, count.word.resize(64, count.signed), stride);
                // This is how an address is moved as an integer, and such sums wrap.
                if stride == 1 && count.signed && count.word.width() == program.pointer_bits() {
                    moved.offset = self.memory.bare(moved.offset).offset;
                }
                Value::Pointer(moved)
            }
            Node::Distance(to, from, stride) => {
                let pointers = [self.pointer(to)?, self.pointer(from)?];
                let [to, from] = self.positions(pointers);
                let bytes = match pointers[0].object == pointers[1].object {
                    true => to.wrapping_sub(from),
                    false => self.memory.bare(to - from).offset,
                };
                number(bytes / i128::from(stride))
            }
            Node::View(pointer, _) => self.evaluate(pointer)?,
            Node::SameAddress(one, other) => {
                let [one, other] = [self.pointer(one)?, self.pointer(other)?];
                (self.memory.address(one) == self.memory.address(other)).into()
            }
            Node::SameObject(one, other) => {
                let [one, other] = [self.pointer(one)?.object, self.pointer(other)?.object];
                (one.is_some() && one == other).into()
            }
            Node::Start(pointer) => Value::Pointer(Pointer { offset: 0, ..self.pointer(pointer)? }),
            Node::Size(pointer, unit) => {
                let pointer = self.pointer(pointer)?;
                number(self.memory.get(pointer).map_or(0, |object| object.size / unit).into())
            }
            Node::Extent(pointer, from_end) => {
                let pointer = self.pointer(pointer)?;
                let extents = self.memory.get(pointer).map_or(&[][..], |object| &object.extents);
                number(extents.iter().rev().nth(from_end as usize).map_or(0, |&one| one.into()))
            }
            Node::Has(property, pointer) => {
                let pointer = self.pointer(pointer)?;
                self.has(property, pointer).into()
            }
            Node::Inside(ref place, bytes) => {
                let (pointer, bytes) = (self.locate(place)?.0, self.integer(bytes)?.value());
                self.is_inside(pointer, bytes).into()
            }
            Node::Old(snapshot, operand) => {
                self.look_back(snapshot);
                let value = self.evaluate(operand)?;
                self.resume();
                value
            }
        })
    }

    pub(super) fn float(&mut self, float: &Float) -> Going<Value> {
        let words = float.operands.iter().map(|&operand| Ok(self.integer(operand)?.word));
        let words = words.collect::<Going<Vec<Word>>>()?;
        let mode = float.rounding.map_or(Ok(0), |mode| self.integer(mode).map(Integer::value))?;
        let [from, to] = [self.program[float.operands[0]].ty, self.program[float.into].ty]
            .map(|ty| ty.scalar().expect("a valid program computes with scalars"));
        Ok(Value::Word(float.operation.apply(from, &words, to, Rounding::at(mode))))
    }

    pub(super) fn integer(&mut self, expression: Expr) -> Going<Integer> {
        let Value::Word(word) = self.evaluate(expression)? else {
            unreachable!("a valid program uses only integers as such")
        };
        Ok(Integer { word, signed: self.program[expression].ty.is_signed() })
    }

    pub(super) fn pointer(&mut self, expression: Expr) -> Going<Pointer> {
        let Value::Pointer(pointer) = self.evaluate(expression)? else {
            unreachable!("a valid program uses only pointers as such")
        };
        Ok(pointer)
    }

    fn convert(&mut self, value: Expr, ty: Type) -> Going<Value> {
        let (signed, bits) = (self.program[value].ty.is_signed(), self.program.pointer_bits());
        Ok(match (self.evaluate(value)?, ty) {
            (Value::Word(word), Type::Pointer) => {
                Value::Pointer(self.memory.at(word.resize(bits, signed).unsigned() as u64))
            }
            (Value::Word(word), _) => Value::Word(Integer { word, signed }.convert(ty)),
            (Value::Pointer(pointer), Type::Scalar(Scalar::Bool)) => {
                (pointer != Pointer::NULL).into()
            }
            (Value::Pointer(pointer), Type::Scalar(_) | Type::Exact) => {
                let word = Word::new(bits, self.memory.expose(pointer).into());
                Value::Word(Integer { word, signed: false }.convert(ty))
            }
            (value, _) => value,
        })
    }

    fn compare(&mut self, operator: BinaryOp, pointers: [Pointer; 2]) -> bool {
        if let BinaryOp::Equal | BinaryOp::NotEqual = operator {
            return (pointers[0] == pointers[1]) == (operator == BinaryOp::Equal);
        }
        let [left, right] = self.positions(pointers);
        operator.apply(left, right) == Some(1)
    }

    /// The offsets of two pointers into one object, and otherwise their addresses.
    fn positions(&mut self, pointers: [Pointer; 2]) -> [i128; 2] {
        match pointers.map(|pointer| pointer.object) {
            [Some(one), Some(other)] if one == other => pointers.map(|pointer| pointer.offset),
            _ => pointers.map(|pointer| self.memory.address(pointer).into()),
        }
    }

    pub(super) fn has(&self, property: Property, pointer: Pointer) -> bool {
        let Some(object) = self.memory.get(pointer) else { return property == Property::Alive };
        let is_met = match property {
            Property::Alive => object.is_alive,
            Property::Block => pointer.offset == 0,
            Property::Aligned(bytes) => (pointer.offset as u64).is_multiple_of(bytes),
            Property::Recent(epoch) => self.memory.is_recent(pointer, epoch),
            _ => true,
        };
        is_met && self.program[object.site].can_have(property)
    }

    pub(super) fn is_inside(&self, pointer: Pointer, bytes: i128) -> bool {
        let size = self.memory.get(pointer).map_or(0, |object| object.size.into());
        pointer.offset >= 0 && pointer.offset.saturating_add(bytes) <= size
    }
}
