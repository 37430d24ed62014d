//! Places: from a variable, an element, a field or a pointer to the bytes that it means.

use super::Translator;
use super::expression::Operand;
use super::variable::Home;
use ir_specs::assumption::Assumption;
use ir_specs::ast::{self, BitField, ExprId, ExprKind, Length, TypeId};
use ir_specs::mir::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use ir_specs::value::Scalar;

const TRAILING_ARRAY: &str =
    "an array of one at the end of a record stands for the rest of its object";

/// What can be read and written.
#[derive(Clone)]
pub(super) enum Target {
    Register(Register),
    /// For a bit-field, the unit that holds it.
    Memory(Place, Option<BitField>),
    Nowhere,
}

/// What a place is translated for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Access,
    /// Its address, so that the index may lie anywhere.
    Address,
    /// The address of a part of it.
    InnerAddress,
}

impl Target {
    pub(super) fn parts(&mut self) -> Vec<&mut Expr> {
        if let Self::Memory(place, _) = self { place.operands_mut() } else { Vec::new() }
    }
}

impl Translator<'_> {
    pub(super) fn target(&mut self, place: ExprId) -> Target {
        let ast::Expr { ref kind, span, .. } = self.ast[place];
        let bits = match *kind {
            ExprKind::Variable(variable) => match self.home(variable) {
                Home::Register(register) => return Target::Register(self.as_seen(register)),
                Home::Nowhere => return Target::Nowhere,
                Home::Object(..) => None,
            },
            ExprKind::Field(record, field)
                if let ast::Type::Record(record) = *self.ast.type_of(record) =>
            {
                self.ast[record].fields[field as usize].bit_field
            }
            _ => None,
        };
        Target::Memory(Place { span, ..self.place(place, Purpose::Access) }, bits)
    }

    /// As [`Self::target`], but only the startup code and launchers may write what is read-only.
    pub(super) fn written_target(&mut self, place: ExprId) -> Target {
        let mut target = self.target(place);
        if let Target::Memory(place, _) = &mut target {
            match self.out.mir[place.base].node {
                Node::Static(site)
                    if self.out.mir[site].is_read_only && self.frame.body.is_some() =>
                {
                    place.safety = Safety::Unknown
                }
                _ if self.is_launching() => place.safety = Safety::Trusted,
                _ => {}
            }
        }
        target
    }

    /// The address of `source`, or if that `decays` of its first element.
    pub(super) fn address_of(&mut self, source: ExprId, decays: bool) -> Expr {
        let mut place = self.place(source, Purpose::Address);
        let is_row = decays && matches!(self.ast[source].kind, ExprKind::Index(..));
        let message = "a pointer to a member or a row may reach the whole object";
        if is_row && self.checks(Assumption::MemberBounds, place.span, message) {
            let index = self.out.mir.constant(0, Type::Exact, place.span);
            let stride = self.out.mir.bytes(place.layout);
            place.path.push(Step::Index { index, scale: None, stride, length: None });
        }
        if matches!(self.ast.type_of(source), ast::Type::Array(_, Length::Fixed(1)))
            && self.is_last_member(source)
            && self.can_be_undefined()
        {
            self.rely(Assumption::MemberBounds, place.span, TRAILING_ARRAY);
        }
        let is_index = |step: &Step| matches!(step, Step::Index { .. });
        let may_stray = place.path.iter().any(is_index)
            || place.safety == Safety::Unknown && !place.path.is_empty();
        let (span, address) = (place.span, self.address(place));
        if may_stray { self.in_range(address, span) } else { address }
    }

    pub(super) fn address(&mut self, place: Place) -> Expr {
        if place.path.is_empty() {
            return place.base;
        }
        let (span, place) = (place.span, Place { safety: Safety::Trusted, ..place });
        self.out.mir.add(Node::AddressOf(place.into()), Type::Pointer, span)
    }

    /// The place of what no run gets to.
    pub(super) fn nowhere(&mut self, ty: TypeId) -> Place {
        let (span, layout) = (self.out.span, self.element_layout(ty));
        Place::at(self.out.mir.constant(0, Type::Pointer, span), layout, Safety::Trusted, span)
    }

    /// What the place under a pointer that the program gives is known to be.
    pub(super) fn unknown(&self) -> Safety {
        if self.rules.is_guarded { Safety::Trusted } else { Safety::Unknown }
    }

    pub(super) fn read(&mut self, target: Target, ty: TypeId, span: Span) -> Operand {
        let (mut place, bits) = match target {
            Target::Register(register) => return Operand::Value(self.out.mir.read(register, span)),
            Target::Memory(place, bits) => (place, bits),
            Target::Nowhere => return self.zero(ty),
        };
        Operand::Value(match (&self.ast[ty], bits) {
            (ast::Type::Record(_), _) => return Operand::Record(place),
            // A row that is outside its array is passed as null.
            (ast::Type::Array(..), _) if place.safety == Safety::Indexes => {
                self.out.settle(place.operands_mut());
                let (is_row, null) =
                    (self.out.mir.has_indexes_within(&place), self.nowhere(ty).base);
                let row = self.address(place);
                self.out.mir.select(is_row, row, null)
            }
            (ast::Type::Array(..), _) => self.address(place),
            (_, Some(bits)) => {
                let Some(unit) = self.load(place) else { return self.zero(ty) };
                self.bit_field(unit, bits, ty)
            }
            (_, None) => return self.load(place).map_or_else(|| self.zero(ty), Operand::Value),
        })
    }

    fn stored_type(&self, place: &Place) -> Option<Type> {
        match self.out.mir[place.layout] {
            Layout::Integer { scalar, .. } => Some(Type::Scalar(scalar)),
            Layout::Pointer => Some(Type::Pointer),
            _ => None,
        }
    }

    fn load(&mut self, place: Place) -> Option<Expr> {
        let (ty, span) = (self.stored_type(&place)?, place.span);
        let undefined = self.undefined_read(&place);
        Some(self.out.mir.add(Node::Load(place.into(), undefined), ty, span))
    }

    /// The input for a bad read at `place`, if a run can go on after one.
    pub(super) fn undefined_read(&mut self, place: &Place) -> Option<InputId> {
        let is_stopped = self.out.is_on(CheckKind::Pointer) && self.out.is_on(CheckKind::Bounds);
        (place.safety != Safety::Trusted && !is_stopped).then(|| self.out.undefined(place.span))
    }

    pub(super) fn write(&mut self, target: Target, operand: Operand, ty: TypeId) {
        match (target, operand) {
            (Target::Register(register), operand) => {
                let value = self.coerced(operand, self.out.mir[register].ty);
                self.out.emit(Kind::Assign(register, value));
            }
            (Target::Memory(to, _), Operand::Record(from)) => self.copy_record(to, from),
            (Target::Memory(mut place, bits), operand)
                if let Some(own) = self.stored_type(&place) =>
            {
                let mut value = self.plain(operand, ty);
                if let Some(bits) = bits {
                    self.out.settle(place.operands_mut().into_iter().chain([&mut value]));
                    let unit = self.load(place.clone()).expect("it holds an integer");
                    self.unset.neighbours.insert(unit);
                    value = self.with_bit_field(unit, bits, value);
                }
                let value = self.out.mir.convert(value, own);
                self.out.emit(Kind::Store(place.into(), value));
            }
            (_, operand) => self.drop_operand(operand),
        }
    }

    pub(super) fn copy_record(&mut self, to: Place, from: Place) {
        let size = self.out.mir.bytes(to.layout);
        if size == 0 {
            return [to, from]
                .into_iter()
                .for_each(|side| self.drop_operand(Operand::Record(side)));
        }
        let bytes = self.out.mir.constant(size, Type::Exact, to.span);
        let (undefined, transfer) =
            (self.undefined_read(&from), Transfer { to, bytes, is_assignment: true });
        self.out.emit(Kind::Copy(transfer.into(), from.into(), undefined));
    }

    /// The value, of type `ty`, of the bit-field in `unit`.
    pub(super) fn bit_field(&mut self, mut unit: Expr, bits: BitField, ty: TypeId) -> Expr {
        let (ty, mir) = (self.register_type(ty).unwrap_or(Type::BOOL), &mut self.out.mir);
        if bits.low > 0 {
            unit = mir.with_constant(BinaryOp::ShiftRight, unit, bits.low.into());
        }
        let field = mir.convert(unit, Type::Scalar(Scalar::integer(bits.width, ty.is_signed())));
        mir.convert(field, ty)
    }

    fn with_bit_field(
        &mut self,
        unit: Expr,
        BitField { low, width }: BitField,
        value: Expr,
    ) -> Expr {
        let mir = &mut self.out.mir;
        let field = mir.convert(value, Type::Scalar(Scalar::Unsigned(width)));
        let field = mir.convert(field, mir[unit].ty);
        let field = mir.with_constant(BinaryOp::ShiftLeft, field, low.into());
        let mask = (u128::MAX >> (128 - width)) << low;
        let kept = mir.with_constant(BinaryOp::And, unit, !mask as i128);
        mir.binary(BinaryOp::Or, kept, field)
    }

    fn place(&mut self, place: ExprId, purpose: Purpose) -> Place {
        let inner = if purpose == Purpose::Access { purpose } else { Purpose::InnerAddress };
        let ast::Expr { ref kind, ty, span } = self.ast[place];
        let layout = self.element_layout(ty);
        match *kind {
            ExprKind::Variable(variable)
                if let Home::Object(site, pointer) = self.home(variable) =>
            {
                Place::at(self.start_of(site, pointer, span), layout, Safety::Trusted, span)
            }
            ExprKind::Deref(pointer) => {
                let mut base = match self.ast[pointer].kind {
                    // The access has a check of its own.
                    ExprKind::Offset(start, count)
                        if purpose == Purpose::Access
                            && !self.frame.evaluated.contains_key(&pointer) =>
                    {
                        self.offset(start, count, self.ast[pointer].span)
                    }
                    _ => self.operands([pointer])[0],
                };
                if purpose == Purpose::Access {
                    self.require_aligned(&mut base, ty, span);
                }
                Place::at(base, layout, self.unknown(), span)
            }
            ExprKind::Field(record, field) => {
                let (mut place, record) =
                    (self.place(record, inner), self.layout(self.ast[record].ty));
                place.path.push(Step::Field(record, field));
                let own = self.out.mir.field(record, field).layout;
                let is_array = matches!(self.out.mir[own], Layout::Array(..));
                Place { layout: if is_array { layout } else { own }, span, ..place }
            }
            ExprKind::Index(array, index) => {
                let (mut place, mark) = (self.place(array, inner), self.out.mark());
                let [index] = self.operands([index]);
                self.out.hold(mark, place.operands_mut());
                self.element(Place { layout, span, ..place }, array, index, purpose)
            }
            _ => match self.value(place) {
                Operand::Record(place) => place,
                Operand::Value(array) if matches!(self.ast[ty], ast::Type::Array(..)) => {
                    Place::at(array, layout, Safety::Trusted, span)
                }
                other => {
                    self.drop_operand(other);
                    self.nowhere(ty)
                }
            },
        }
    }

    fn element(
        &mut self,
        mut place: Place,
        array: ExprId,
        mut index: Expr,
        purpose: Purpose,
    ) -> Place {
        let (length, (stride, scale)) = self.dimensions(&place, array);
        let is_checked = self.out.is_on(CheckKind::Bounds);
        let mut length = length.filter(|_| match purpose {
            Purpose::Access => true,
            Purpose::InnerAddress => is_checked,
            Purpose::Address => false,
        });
        match (length, place.safety) {
            _ if self.rules.is_guarded => {}
            (Some(one), _)
                if self.out.mir.fold(one, None) == Some(1) && self.is_trailing(array) =>
            {
                self.rely(Assumption::MemberBounds, place.span, TRAILING_ARRAY);
                if is_checked {
                    let length = self.out.mir.constant(i64::MAX, Type::Exact, place.span);
                    let node = Node::Within { index, length, array: self.ast[array].span };
                    index = self.out.mir.add(node, self.out.mir[index].ty, place.span);
                }
                (length, place.safety) = (None, Safety::Unknown);
            }
            (Some(length), _) if is_checked => {
                let node = Node::Within { index, length, array: self.ast[array].span };
                index = self.out.mir.add(node, self.out.mir[index].ty, place.span);
            }
            (Some(_), Safety::Trusted) => place.safety = Safety::Indexes,
            (Some(_), _) => {}
            (None, _) => place.safety = Safety::Unknown,
        }
        place.path.push(Step::Index { index, scale, stride, length });
        place
    }

    /// The length of the array at `place`, if it has one of its own, and the size of an element.
    /// Where a variable's are not fixed they come from its object, which for a parameter is the
    /// argument's.
    fn dimensions(&mut self, place: &Place, array: ExprId) -> (Option<Expr>, (u64, Option<Expr>)) {
        let ast::Type::Array(element, length) = *self.ast.type_of(array) else {
            unreachable!("only an array is indexed")
        };
        let mut root = array;
        while let ExprKind::Index(outer, _) = self.ast[root].kind {
            root = outer;
        }
        let lengths = self.peel(self.ast[array].ty).0;
        let is_fixed = lengths.iter().all(|length| matches!(length, Length::Fixed(_)));
        let is_measured = matches!(self.ast[root].kind, ExprKind::Variable(variable)
            if !is_fixed || !self.survey.is_in_memory(variable));
        if !is_measured {
            let length = match length {
                Length::Open | Length::Fixed(0) => None,
                Length::Fixed(length) => {
                    Some(self.out.mir.constant(length, Type::Exact, place.span))
                }
                Length::Computed(length) => Some(self.exact(length)),
            };
            return (length, self.size_of(element));
        }
        let extent = |this: &mut Self, from_end: usize| {
            this.out.mir.add(Node::Extent(place.base, from_end as u32), Type::Exact, place.span)
        };
        let scale = (0..lengths.len() - 1).rev().fold(None, |so_far, from_end| {
            let factor = extent(self, from_end);
            Some(self.product(so_far, factor))
        });
        (Some(extent(self, lengths.len() - 1)), (self.out.mir.bytes(place.layout), scale))
    }

    /// Whether `member` is the end of what a pointer leads to. A short array there stands for the
    /// rest of a larger block.
    fn is_trailing(&self, member: ExprId) -> bool {
        let ExprKind::Field(record, _) = self.ast[member].kind else { return false };
        self.is_last_member(member)
            && (matches!(self.ast[record].kind, ExprKind::Deref(_)) || self.is_trailing(record))
    }

    fn is_last_member(&self, member: ExprId) -> bool {
        let ExprKind::Field(record, field) = self.ast[member].kind else { return false };
        let ast::Type::Record(id) = *self.ast.type_of(record) else { return false };
        let fields = &self.ast[id].fields;
        fields.iter().all(|other| other.offset <= fields[field as usize].offset)
    }

    pub(super) fn offset(&mut self, pointer: ExprId, count: ExprId, span: Span) -> Expr {
        let [base, mut index] = self.operands([pointer, count]);
        let element = self.pointee(pointer);
        let (stride, scale) = self.size_of(element);
        self.forbid_wrapping(&mut index, stride, span);
        if scale.is_none() {
            return self.out.mir.add(Node::Offset(base, index, stride), Type::Pointer, span);
        }
        let start = Place::at(base, self.element_layout(element), Safety::Trusted, span);
        self.address(Place {
            path: vec![Step::Index { index, scale, stride, length: None }],
            ..start
        })
    }

    pub(super) fn distance(&mut self, pointers: [ExprId; 2], ty: TypeId, span: Span) -> Expr {
        let (stride, scale) = self.size_of(self.pointee(pointers[0]));
        if scale.is_some() {
            self.out.unsupported(span, "the distance between pointers to variable-length arrays");
        }
        let is_offset = matches!(self.ast[pointers[1]].kind, ExprKind::Start(_));
        let mut pointers = self.operands(pointers);
        if !is_offset {
            self.require_related(&mut pointers, span);
        }
        self.typed(Node::Distance(pointers[0], pointers[1], stride.max(1)), ty, span)
    }
}
