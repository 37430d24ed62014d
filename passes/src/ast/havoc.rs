//! Writing arbitrary bytes.

use super::Translator;
use super::place::Target;
use ir_specs::ast::{self, ExprId};
use ir_specs::mir::*;
use ir_specs::source::Span;

impl Translator<'_> {
    /// Without `bytes`, it is the whole object under `to`.
    pub(super) fn havoc(&mut self, to: ExprId, bytes: Option<ExprId>, span: Span) {
        let element = self.pointee(self.uncast(to));
        let name = self.ast.sources.excerpt(self.ast[to].span);
        let Some(bytes) = bytes else {
            let [mut pointer] = self.operands([to]);
            self.out.settle([&mut pointer]);
            let start = self.out.mir.add(Node::Start(pointer), Type::Pointer, span);
            let size = self.size_or_zero(start);
            return self.when_writable(start, size, span, |this| this.havoc_object(start, &name));
        };
        let [mut start, mut bytes] = self.operands([to, bytes]);
        self.out.settle([&mut start, &mut bytes]);
        let has_bytes = self.out.mir.convert(bytes, Type::BOOL);
        self.when(has_bytes, |this| {
            this.when_writable(start, bytes, span, |this| {
                let (size, mir) = (this.size_or_zero(start), &mut this.out.mir);
                let exact = mir.convert(bytes, Type::Exact);
                let condition = mir.binary(BinaryOp::Equal, size, exact);
                let then = this.block(|this| this.havoc_object(start, &name)).0;
                let otherwise =
                    this.block(|this| this.havoc_elements(start, bytes, element, &name)).0;
                this.out.emit(Kind::If { condition, then, otherwise });
            })
        });
    }

    /// The bytes of the object under `pointer`, which must not fault.
    pub(super) fn size_or_zero(&mut self, pointer: Expr) -> Expr {
        let (span, mir) = (self.out.span, &mut self.out.mir);
        let (size, zero) = (
            mir.add(Node::Size(pointer, 1), Type::Exact, span),
            mir.constant(0, Type::Exact, span),
        );
        let is_data = mir.has(Property::Data, pointer);
        mir.select(is_data, size, zero)
    }

    /// Checks a write of the whole range once, so that `write` needs no check.
    fn when_writable(
        &mut self,
        start: Expr,
        bytes: Expr,
        span: Span,
        write: impl FnOnce(&mut Self),
    ) {
        let (is_accessible, mir) = (self.is_accessible(start, bytes), &mut self.out.mir);
        let is_read_only = mir.has(Property::ReadOnly, start);
        let requirements = [
            (Fault::NoObject, mir.has(Property::Data, start)),
            (Fault::DeadObject, mir.has(Property::Alive, start)),
            (Fault::ReadOnly, mir.not(is_read_only)),
            (Fault::OutsideObject, is_accessible),
        ];
        let mut is_checked = true;
        for (fault, holds) in requirements {
            match fault.check(&self.out.mir, span) {
                Some(check) => self.out.emit(Kind::check(check, holds)),
                None => is_checked = false,
            }
        }
        self.confine_range(start, bytes, None, span);
        if is_checked { write(self) } else { self.when(is_accessible, write) }
    }

    fn havoc_object(&mut self, pointer: Expr, name: &str) {
        let input = self.out.input(name, self.out.span);
        self.out.emit(Kind::Overwrite(pointer, input));
    }

    /// It goes by values of type `element` if `bytes` is a whole number of those, or else by bytes.
    fn havoc_elements(&mut self, start: Expr, bytes: Expr, element: ast::TypeId, name: &str) {
        let (element, span) = (self.peel(element).1, self.out.span);
        let size = self.size_of(element).0;
        let has_values = matches!(
            self.ast[element],
            ast::Type::Integer(_)
                | ast::Type::Float(_)
                | ast::Type::Pointer(_)
                | ast::Type::Record(_)
        );
        let is_typed = has_values && size > 0 && self.out.mir.divisor(bytes).is_multiple_of(size);
        let (layout, size) =
            if is_typed { (self.layout(element), size) } else { (self.unsigned(1), 1) };
        let write = |this: &mut Self, place: Place| match is_typed {
            true => {
                let value = this.arbitrary(name, element, span);
                this.write(Target::Memory(place, None), value, element);
            }
            false => {
                let value = this.out.arbitrary(
                    name,
                    Type::Scalar(ir_specs::value::Scalar::Unsigned(8)),
                    span,
                );
                this.out.emit(Kind::Store(place.into(), value));
            }
        };
        let first = Place::at(start, layout, Safety::Trusted, span);
        if self.out.mir.fold(bytes, None) == Some(size.into()) {
            return write(self, first);
        }
        let bytes = self.out.keep("bytes", bytes);
        let count = self.out.mir.with_constant(BinaryOp::Divide, bytes, size.into());
        let first = Place { base: self.out.keep("start", start), ..first };
        self.for_each_element(first, count, write);
    }
}
