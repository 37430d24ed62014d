//! What reads, writes, makes and frees memory, and its faults.

use super::memory::Pointer;
use super::object::Background;
use super::{Ending, Going, Machine, Value};
use crate::mir::*;
use crate::source::Span;
use crate::word::Word;

/// One copy or fill of more bytes than this cuts the run short, unless it covers a whole object.
const LONGEST_TRANSFER: u64 = 1 << 26;

impl Machine<'_> {
    /// Where a place is, and whether its indexes and its own condition allow an access.
    pub(super) fn locate(&mut self, place: &Place) -> Going<(Pointer, bool)> {
        let (mut pointer, mut is_allowed) = (self.pointer(place.base)?, true);
        for &step in &place.path {
            let (count, stride) = match step {
                Step::Field(record, position) => (1, self.program.field(record, position).offset),
                Step::Index { index, scale, stride, length } => {
                    let index = self.integer(index)?.value();
                    let scale =
                        scale.map_or(Ok(1), |scale| self.integer(scale).map(|it| it.value()))?;
                    if let Some(length) = length {
                        is_allowed &= (0..self.integer(length)?.value()).contains(&index);
                    }
                    (index.wrapping_mul(scale), stride)
                }
            };
            pointer = self.memory.moved(pointer, Word::from_signed(64, count), stride);
        }
        if let Safety::If(condition) = place.safety {
            is_allowed &= self.holds(condition)?;
        }
        Ok((pointer, is_allowed))
    }

    /// The pointer, if `bytes` bytes there can be accessed.
    fn admit(
        &mut self,
        place: &Place,
        (pointer, is_allowed): (Pointer, bool),
        bytes: i128,
    ) -> Going<Option<Pointer>> {
        let fault = if !self.has(Property::Data, pointer) {
            Fault::NoObject
        } else if !self.has(Property::Alive, pointer) {
            Fault::DeadObject
        } else if !is_allowed {
            self.has_been_undefined = true;
            return Ok(None);
        } else if !self.is_inside(pointer, bytes) {
            Fault::OutsideObject
        } else {
            return Ok(Some(pointer));
        };
        if place.safety == Safety::Unknown {
            self.fault(fault, place.span)?;
        }
        self.has_been_undefined = true;
        Ok(None)
    }

    /// Likewise for a write, which takes place even in a read-only object if that is not checked.
    fn admit_write(
        &mut self,
        place: &Place,
        found: (Pointer, bool),
        bytes: i128,
    ) -> Going<Option<Pointer>> {
        let is_forbidden = [Property::ReadOnly, Property::Alive].map(|one| self.has(one, found.0));
        if place.safety == Safety::Unknown && is_forbidden == [true; 2] {
            self.fault(Fault::ReadOnly, place.span)?;
        }
        self.admit(place, found, bytes)
    }

    pub(super) fn load(
        &mut self,
        place: &Place,
        ty: Type,
        undefined: Option<InputId>,
    ) -> Going<Value> {
        let (found, bytes) = (self.locate(place)?, self.program.bytes(place.layout));
        Ok(match (self.admit(place, found, bytes.into())?, undefined, ty) {
            (Some(at), _, Type::Scalar(scalar)) => {
                Value::Word(Word::new(scalar.width(), self.memory.read_integer(at, bytes)))
            }
            (Some(at), ..) => Value::Pointer(self.memory.read_pointer(at)),
            (None, Some(input), _) => self.input(input, ty)?,
            (None, None, _) => Value::zero(ty),
        })
    }

    pub(super) fn store(&mut self, place: &Place, value: Expr) -> Going {
        let (found, bytes) = (self.locate(place)?, self.program.bytes(place.layout));
        let (signed, value) = (self.program[value].ty.is_signed(), self.evaluate(value)?);
        match (self.admit_write(place, found, bytes.into())?, value) {
            (Some(at), Value::Word(word)) => {
                self.memory.write_integer(at, bytes, word.resize(128, signed).unsigned())
            }
            (Some(at), Value::Pointer(pointer)) => self.memory.write_pointer(at, pointer),
            _ => {}
        }
        Ok(())
    }

    pub(super) fn copy(
        &mut self,
        transfer: &Transfer,
        from: &Place,
        undefined: Option<InputId>,
    ) -> Going {
        let (target, source) = (self.locate(&transfer.to)?, self.locate(from)?);
        let bytes = self.integer(transfer.bytes)?.value();
        if bytes == 0 {
            return Ok(());
        }
        let source = self.admit(from, source, bytes)?;
        let Some(target) = self.admit_write(&transfer.to, target, bytes)? else { return Ok(()) };
        match (source, undefined) {
            (Some(source), _) => {
                self.spend(target, bytes, self.memory.is_whole(source, bytes))?;
                self.memory.copy(target, source, bytes as u64);
            }
            (None, Some(input)) => {
                let contents = self.oracle.bytes(input).ok_or(Ending::CutShort)?;
                self.spend(target, bytes, true)?;
                self.memory.fill(target, bytes as u64, Background::Arbitrary(contents));
            }
            (None, None) => {}
        }
        Ok(())
    }

    pub(super) fn fill(&mut self, transfer: &Transfer, byte: Expr) -> Going {
        let target = self.locate(&transfer.to)?;
        let byte = self.integer(byte)?;
        let byte = byte.word.resize(8, byte.signed).unsigned() as u8;
        let bytes = self.integer(transfer.bytes)?.value();
        if bytes != 0
            && let Some(target) = self.admit_write(&transfer.to, target, bytes)?
        {
            self.spend(target, bytes, true)?;
            self.memory.fill(target, bytes as u64, Background::Filled(byte));
        }
        Ok(())
    }

    /// Charges for writing `bytes` bytes, unless they replace all of an object and can do so at once.
    fn spend(&mut self, target: Pointer, bytes: i128, can_replace: bool) -> Going {
        if !(can_replace && self.memory.is_whole(target, bytes)) {
            let bytes = u64::try_from(bytes).ok().filter(|&bytes| bytes <= LONGEST_TRANSFER);
            self.overtime += bytes.ok_or(Ending::CutShort)? / 16;
        }
        Ok(())
    }

    pub(super) fn allocate(&mut self, allocate: &Allocate) -> Going {
        let extents = allocate
            .extents
            .iter()
            .map(|&extent| Ok(u64::try_from(self.integer(extent)?.value()).unwrap_or(u64::MAX)));
        let extents = extents.collect::<Going<Vec<u64>>>()?;
        let background = self.background(allocate.contents)?;
        let (depth, address) = (self.depth(allocate.depth)?, self.oracle.address(allocate.site));
        let site = (allocate.site, depth);
        let pointer = self.memory.allocate(self.program, site, extents, background, address);
        self.registers[allocate.into] = Value::Pointer(pointer);
        Ok(())
    }

    pub(super) fn depth(&mut self, depth: Option<Expr>) -> Going<i128> {
        depth.map_or(Ok(0), |depth| Ok(self.integer(depth)?.value()))
    }

    pub(super) fn reset(&mut self, pointer: Expr, contents: Contents) -> Going {
        let (pointer, background) = (self.pointer(pointer)?, self.background(contents)?);
        self.memory.reset(pointer, background);
        Ok(())
    }

    pub(super) fn overwrite(&mut self, pointer: Expr, input: InputId) -> Going {
        let (pointer, background) =
            (self.pointer(pointer)?, self.background(Contents::Arbitrary(input))?);
        self.memory.overwrite(pointer, background);
        Ok(())
    }

    fn background(&mut self, contents: Contents) -> Going<Background> {
        Ok(match contents {
            Contents::Zero | Contents::Unset => Background::Filled(0),
            Contents::Arbitrary(input) => {
                Background::Arbitrary(self.oracle.bytes(input).ok_or(Ending::CutShort)?)
            }
        })
    }

    pub(super) fn free(&mut self, pointer: Expr, is_partial: bool, span: Span) -> Going {
        let pointer = self.pointer(pointer)?;
        let fault = match (self.has(Property::Block, pointer), self.has(Property::Alive, pointer)) {
            _ if pointer == Pointer::NULL => return Ok(()),
            (true, true) => {
                self.memory.kill(pointer);
                return Ok(());
            }
            (true, false) => Fault::DeadBlock,
            (false, _) => Fault::NoBlock,
        };
        if is_partial { self.fault(fault, span) } else { Ok(()) }
    }
}
