//! The uses of pointers that C leaves undefined or open, and that psqc takes to be harmless unless
//! an assumption is lifted.

use super::Translator;
use super::types::alignment;
use ir_specs::assumption::Assumption;
use ir_specs::ast::{self, ExprId, ExprKind, TypeId};
use ir_specs::mir::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

const STRAYS: &str = "the pointer is moved out of its object";
const PUNS: &str = "an object may be accessed as another type, as under `-fno-strict-aliasing`";

impl Translator<'_> {
    /// Whether what is being translated is C or C++ that the program runs.
    pub(super) fn can_be_undefined(&self) -> bool {
        !self.rules.is_type_safe && !self.frame.is_specifying && !self.is_launching()
    }

    /// Whether `assumption` bears on the code at hand, and is lifted.
    pub(super) fn checks(&mut self, assumption: Assumption, span: Span, message: &str) -> bool {
        self.can_be_undefined() && !self.assumes(assumption, span, message)
    }

    fn checks_range(&mut self, span: Span) -> bool {
        let message =
            "moving a pointer out of its object, or relating it to another's, is no fault";
        self.checks(Assumption::PointersInRange, span, message)
    }

    /// `pointer`, which arithmetic has made, and which must lie in its living object or just past it.
    pub(super) fn in_range(&mut self, mut pointer: Expr, span: Span) -> Expr {
        let is_moved = matches!(self.out.mir[pointer].node, Node::Offset(..) | Node::AddressOf(_));
        if !is_moved || !self.checks_range(span) {
            return pointer;
        }
        self.out.settle([&mut pointer]);
        let (layout, mir) = (self.unsigned(1), &mut self.out.mir);
        let (at, none) =
            (Place::at(pointer, layout, Safety::Trusted, span), mir.constant(0, Type::Exact, span));
        let is_inside = mir.add(Node::Inside(at.into(), none), Type::BOOL, span);
        let (is_data, is_null) =
            (mir.has(Property::Data, pointer), mir.with_constant(BinaryOp::Equal, pointer, 0));
        let is_alive = mir.has(Property::Alive, pointer);
        let is_inside = mir.and(is_alive, is_inside);
        let holds = mir.select(is_data, is_inside, is_null);
        self.out.require(CheckKind::Undefined, span, STRAYS, holds);
        pointer
    }

    /// Requires `count` times `stride` bytes not to go round the address space.
    pub(super) fn forbid_wrapping(&mut self, count: &mut Expr, stride: u64, span: Span) {
        if !self.is_lifted(Assumption::PointersInRange) || !self.can_be_undefined() {
            return;
        }
        self.out.settle([&mut *count]);
        let mir = &mut self.out.mir;
        let most = (1_i128 << (mir.pointer_bits() - 1)) / i128::from(stride.max(1));
        // A negated `size_t` moves backwards.
        let step = mir.convert(*count, Type::Scalar(ir_specs::value::Scalar::Signed(64)));
        let holds = mir.is_between(-most, step, most);
        self.out.require(CheckKind::Undefined, span, STRAYS, holds);
    }

    /// Requires two pointers that are ordered or subtracted to lead into one object, or be equal.
    pub(super) fn require_related(&mut self, pointers: &mut [Expr; 2], span: Span) {
        if self.checks_range(span) {
            self.out.settle(&mut *pointers);
            let (mir, [one, other]) = (&mut self.out.mir, *pointers);
            let differ = mir.binary(BinaryOp::NotEqual, one, other);
            let share = mir.add(Node::SameObject(one, other), Type::BOOL, span);
            let (holds, message) =
                (mir.implies(differ, share), "the pointers lead into different objects");
            let is_alive = mir.has(Property::Alive, one);
            self.out.require(CheckKind::Undefined, span, message, holds);
            self.out.require(
                CheckKind::Undefined,
                span,
                "the object of the pointers is gone",
                is_alive,
            );
        }
    }

    /// Requires the operands of a copy or a fill not to be null, even if it is of no bytes.
    pub(super) fn forbid_null<'e>(
        &mut self,
        pointers: impl IntoIterator<Item = &'e mut Expr>,
        bytes: &mut Expr,
        span: Span,
    ) {
        let may_be_empty = self.out.mir.fold(*bytes, None).is_none_or(|bytes| bytes == 0);
        let message = "copying or filling no bytes at null is no fault";
        if !may_be_empty || !self.checks(Assumption::PointersInRange, span, message) {
            return;
        }
        for pointer in pointers {
            self.out.settle([&mut *pointer, &mut *bytes]);
            let mir = &mut self.out.mir;
            let is_empty = mir.with_constant(BinaryOp::Equal, *bytes, 0);
            let is_given = mir.with_constant(BinaryOp::NotEqual, *pointer, 0);
            let holds = mir.implies(is_empty, is_given);
            self.out.require(CheckKind::Undefined, span, "the argument must not be null", holds);
        }
    }

    /// Whether `==` on these pointers must go by their addresses, and not only by their objects.
    pub(super) fn compares_addresses(
        &mut self,
        pointers: [Expr; 2],
        target: TypeId,
        span: Span,
    ) -> bool {
        let is_null = |pointer: &Expr| matches!(self.out.mir[*pointer].node, Node::Constant(_));
        if pointers.iter().any(is_null) || !self.can_be_undefined() {
            return false;
        }
        self.known.compares_pointers = true;
        if self.survey.literals.iter().any(|&literal| self.may_alias(literal, target)) {
            let message = "string literals share their bytes just if they are equal";
            self.rely(Assumption::ObjectsApart, span, message);
        }
        !self.assumes(Assumption::ObjectsApart, span, "pointers into different objects are unequal")
    }

    /// Requires `pointer`, through which a `ty` is accessed, to be aligned for that.
    pub(super) fn require_aligned(&mut self, pointer: &mut Expr, ty: TypeId, span: Span) {
        let bytes = alignment(self.ast, ty);
        if bytes == 1 || !self.survey.may_misalign {
            return;
        }
        if self.checks(Assumption::AlignedAccesses, span, "a misaligned access is no fault") {
            self.out.settle([&mut *pointer]);
            let [is_data, is_aligned] = [Property::Data, Property::Aligned(bytes)]
                .map(|property| self.out.mir.has(property, *pointer));
            let holds = self.out.mir.implies(is_data, is_aligned);
            let message = format!("the address need not be a multiple of {bytes}");
            self.out.require(CheckKind::Undefined, span, &message, holds);
        }
    }

    /// Notes a cast of `operand` to a pointer to `target`, if the rule of strict aliasing forbids
    /// the use of both for one object.
    pub(super) fn note_pun(&mut self, operand: ExprId, target: TypeId, span: Span) {
        let operand = self.uncast(operand);
        let is_new = matches!(self.ast[operand].kind, ExprKind::Allocate { .. });
        let ast::Type::Pointer(source) = *self.ast.type_of(operand) else { return };
        if is_new || !self.can_be_undefined() {
            return;
        }
        match [source, target].map(|ty| &self.ast[self.peel(ty).1]) {
            [ast::Type::Function, _] | [_, ast::Type::Function] => {}
            [_, to] if is_untyped(to) => _ = self.known.erased.insert(source),
            [from, _] if is_untyped(from) => _ = self.known.restored.entry(target).or_insert(span),
            _ if self.is_pun(source, target) => self.rely(Assumption::FreeAliasing, span, PUNS),
            _ => {}
        }
    }

    /// Likewise for a pointer that may get its new type by way of `void *` or `char *`.
    pub(super) fn note_indirect_puns(&mut self) {
        let found = self.known.restored.iter().find(|&(&target, _)| {
            self.known.erased.iter().any(|&source| self.is_pun(source, target))
        });
        if let Some((_, &span)) = found {
            self.rely(Assumption::FreeAliasing, span, PUNS);
        }
    }

    fn is_pun(&self, source: TypeId, target: TypeId) -> bool {
        !self.may_alias(source, target) && !self.may_alias(target, source)
    }

    /// Whether C lets a `part` be accessed inside a `whole`.
    pub(super) fn may_alias(&self, whole: TypeId, part: TypeId) -> bool {
        use ast::Type::*;
        match (&self.ast[self.peel(whole).1], &self.ast[self.peel(part).1]) {
            (_, part) if is_untyped(part) => true,
            (Pointer(_), Pointer(_)) => true,
            (Integer(one), Integer(other)) => one.bytes == other.bytes,
            (one, other) if one == other => true,
            (&Record(record), _) => {
                self.ast[record].fields.iter().any(|field| self.may_alias(field.ty, part))
            }
            _ => false,
        }
    }
}

/// Whether a pointer to `ty` may stand for one to anything.
fn is_untyped(ty: &ast::Type) -> bool {
    matches!(ty, ast::Type::Void | ast::Type::Integer(ast::IntegerType { bytes: 1, .. }))
}
