//! The library's functions that allocate, free, copy and fill memory.

use super::C;
use super::names::Meaning;
use super::types::{Kind, Rank, Sign, Ty};
use ir_specs::assumption::{Assumption, IN_ORDER};
use ir_specs::ast::*;
use ir_specs::source::Span;

impl C {
    pub(super) fn memory_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let holds_first = matches!(
            (name, arguments.len()),
            ("memcpy" | "memmove" | "memset", 3) | ("realloc", 2)
        );
        if !holds_first || !self.tries_each_order(arguments, IN_ORDER) {
            return self.memory_operation(name, arguments, span);
        }
        let mut groups = vec![Vec::new(); arguments.len()];
        let pairs = arguments.iter().zip(&mut groups);
        let held: Vec<_> = pairs.map(|(&argument, own)| self.hold_operand(argument, own)).collect();
        let (setup, call) = (self.in_open_order(groups), self.memory_operation(name, &held, span)?);
        Some(self.preceded(Vec::from_iter(setup), call))
    }

    fn memory_operation(&mut self, name: &str, arguments: &[ExprId], span: Span) -> Option<ExprId> {
        let size = self.size_type();
        Some(match (name, arguments) {
            ("malloc", &[bytes]) => self.allocate(bytes, Lifetime::Heap, span),
            ("alloca", &[bytes]) => self.allocate(bytes, Lifetime::Frame, span),
            ("__psqc_allocate_for_ever", &[bytes]) => {
                self.allocate(bytes, Lifetime::Collected, span)
            }
            ("calloc", &[count, each]) => self.allocate_zeroed([count, each], span),
            ("free", &[pointer]) => {
                let pointer = self.data_pointer(pointer);
                self.make(ExprKind::Free(pointer), Ty::VOID, span)
            }
            ("memcpy" | "memmove" | "memset", &[to, source, bytes]) => {
                let to = self.data_pointer(to);
                let (held, declaration) = self.hold(to);
                let [to, result] = [(); 2].map(|()| self.variable(held, span));
                let bytes = self.cast(bytes, size);
                let kind = match name {
                    "memset" => {
                        ExprKind::FillBytes { to, value: self.cast(source, Ty::INT), bytes }
                    }
                    _ => ExprKind::CopyBytes {
                        to,
                        from: self.data_pointer(source),
                        bytes,
                        are_apart: name == "memcpy",
                    },
                };
                let (effect, untyped) =
                    (self.make(kind, Ty::VOID, span), self.types.pointer(Ty::VOID));
                let statements = vec![declaration, self.builder.evaluate(effect)];
                let result = self.cast(result, untyped);
                self.after(statements, Some(result), span)
            }
            ("realloc", &[old, bytes]) => self.reallocate(old, bytes, span),
            _ => return None,
        })
    }

    /// `calloc`, which gives null if the product of its `factors` does not fit.
    fn allocate_zeroed(&mut self, factors: [ExprId; 2], span: Span) -> ExprId {
        let (size, untyped) = (self.size_type(), self.types.pointer(Ty::VOID));
        let is_narrow = self.size_of(size) == Some(4);
        let wide =
            Ty::integer(if is_narrow { Rank::LongLong } else { Rank::Int128 }, Sign::Unsigned);
        self.rely_on_order(&factors, IN_ORDER);
        let mut setup = Vec::new();
        // Each keeps its own type, which may bound it.
        let factors = factors.map(|factor| self.evaluated_once(factor, &mut setup));
        let [count, tested] = [(); 2].map(|()| {
            let [count, each] = factors.map(|factor| {
                let factor = self.held_value(factor, span);
                let factor = self.cast(factor, size);
                self.cast(factor, wide)
            });
            self.make(ExprKind::Binary(BinaryOp::Multiply, count, each), wide, span)
        });
        let block = self.make(
            ExprKind::Allocate { count, zeroed: true, lifetime: Lifetime::Heap },
            untyped,
            span,
        );
        let is_one = |factor: &Meaning| matches!(factor, Meaning::Constant(0 | 1, _));
        if factors.iter().any(is_one)
            || self.constant_value(count).is_some_and(|bytes| self.fits(bytes, size))
        {
            return self.after(setup, Some(block), span);
        }
        let most = self.constant(-1, Ty::INT, span);
        let most = self.cast(most, size);
        let (fits, null) = (
            self.operation(BinaryOp::LessEqual, tested, most, span),
            self.constant(0, untyped, span),
        );
        let result = self.make(ExprKind::Conditional(fits, block, null), untyped, span);
        self.after(setup, Some(result), span)
    }

    /// `realloc`, which always moves the object, or else fails and leaves it. As in glibc, it frees
    /// a block that is to have no bytes, and gives null.
    fn reallocate(&mut self, old: ExprId, bytes: ExprId, span: Span) -> ExprId {
        self.builder.rely(Assumption::ObjectsApart, span, "`realloc` always moves the block");
        let (old, size) = (self.data_pointer(old), self.size_type());
        let may_be_empty = self.constant_value(bytes).is_none_or(|bytes| bytes == 0);
        let new = self.allocate(bytes, Lifetime::Heap, span);
        let new = self.cast(new, self.type_of(old));
        let [(old, first), (new, second)] = [old, new].map(|pointer| self.hold(pointer));
        let [room, also_room, kept, also_kept, tested] = [new, new, old, old, new].map(|pointer| {
            let pointer = self.variable(pointer, span);
            self.make(ExprKind::Length(pointer), size, span)
        });
        let [to, result, needless, nulled, from, freed, given] =
            [new, new, new, new, old, old, old].map(|pointer| self.variable(pointer, span));
        let shrinks = self.builder.binary(BinaryOp::Less, room, kept, span);
        let bytes = self.make(ExprKind::Conditional(shrinks, also_room, also_kept), size, span);
        let zero = self.constant(0, size, span);
        let is_empty = self.builder.binary(BinaryOp::Equal, tested, zero, span);
        let [copy, free, release] = [
            ExprKind::CopyBytes { to, from, bytes, are_apart: false },
            ExprKind::Free(freed),
            ExprKind::Free(needless),
        ]
        .map(|kind| {
            let effect = self.make(kind, Ty::VOID, span);
            self.builder.evaluate(effect)
        });
        let has_old = self.cast(given, Ty::BOOL);
        let mut moving = vec![copy, free];
        if may_be_empty {
            let null = self.constant(0, self.type_of(nulled), span);
            let forget = self.builder.assign(nulled, null, span);
            let both = StmtKind::Sequence(vec![release, self.builder.evaluate(forget)]);
            let both = self.builder.statement(both, span);
            moving.push(self.when(is_empty, both));
        }
        let moving = self.builder.statement(StmtKind::Sequence(moving), span);
        let mut steps = self.when(has_old, moving);
        if self.builder.program.lifted.contains(&Assumption::AllocationSucceeds) {
            let new = self.variable(new, span);
            let condition = self.cast(new, Ty::BOOL);
            steps = self.when(condition, steps);
        }
        self.after(vec![first, second, steps], Some(result), span)
    }

    /// `value` as a pointer, of its own type if it is one.
    pub(super) fn data_pointer(&mut self, operand: ExprId) -> ExprId {
        let value = self.value(operand);
        if let Kind::Pointer(_) = self.type_of(value).kind {
            return value;
        }
        let untyped = self.types.pointer(Ty::VOID);
        self.cast(value, untyped)
    }

    pub(super) fn allocate(&mut self, bytes: ExprId, lifetime: Lifetime, span: Span) -> ExprId {
        let (count, ty) = (self.cast(bytes, self.size_type()), self.types.pointer(Ty::VOID));
        self.make(ExprKind::Allocate { count, zeroed: false, lifetime }, ty, span)
    }

    /// Turns an allocation of bytes into one of what `pointer` points to, if they are sure to be a
    /// whole number of those.
    pub(super) fn give_allocation_a_type(&mut self, allocation: ExprId, pointer: Ty) -> bool {
        let (count, zeroed, lifetime) = match self.builder.program[allocation].kind {
            ExprKind::Allocate { count, zeroed, lifetime } => (count, zeroed, lifetime),
            // These are what `calloc` has around it.
            ExprKind::Then(_, Some(inner)) => {
                return self.retype_with(inner, &[allocation], pointer);
            }
            ExprKind::Conditional(_, inner, null)
                if self.builder.program[null].kind == ExprKind::Constant(0) =>
            {
                return self.retype_with(inner, &[allocation, null], pointer);
            }
            _ => return false,
        };
        let span = self.span_of(allocation);
        let is_untyped = self.types.pointee(self.type_of(allocation)) == Some(Ty::VOID);
        let element = self.types.pointee(pointer).filter(|to| is_untyped && !to.is_function());
        let size =
            element.filter(|&to| !self.ends_in_open_array(to)).and_then(|to| self.size_of(to));
        let Some(size @ 1..) = size.map(i128::from) else { return false };
        let ty = self.type_of(count);
        let count = match (self.constant_value(count), &self.builder.program[count].kind) {
            _ if size == 1 => count,
            (Some(bytes), _) if bytes % size == 0 => self.constant(bytes / size, ty, span),
            (None, &ExprKind::Binary(BinaryOp::Multiply, a, b))
                if [a, b].iter().any(|&factor| {
                    self.constant_value(factor).is_some_and(|factor| factor % size == 0)
                }) =>
            {
                // The product may have wrapped, so it is divided and not taken apart.
                let (operator, by) = match size.count_ones() {
                    1 => (BinaryOp::ShiftRight, size.ilog2().into()),
                    _ => (BinaryOp::Divide, size),
                };
                let by = self.constant(by, ty, span);
                self.make(ExprKind::Binary(operator, count, by), ty, span)
            }
            _ => return false,
        };
        let (kind, ty) = (ExprKind::Allocate { count, zeroed, lifetime }, self.lower_type(pointer));
        self.builder.program.expressions[allocation] = Expr { kind, ty, span };
        true
    }

    /// Gives the `others` the type `pointer`, if `allocation` takes it.
    fn retype_with(&mut self, allocation: ExprId, others: &[ExprId], pointer: Ty) -> bool {
        let is_typed = self.give_allocation_a_type(allocation, pointer);
        for &other in others.iter().filter(|_| is_typed) {
            self.builder.program.expressions[other].ty = self.lower_type(pointer);
        }
        is_typed
    }

    fn ends_in_open_array(&self, ty: Ty) -> bool {
        let last = ty.record().and_then(|record| self.classes[record].members.last());
        last.is_some_and(|last| last.ty.is_array() && self.size_of(last.ty).unwrap_or(0) == 0)
    }
}
