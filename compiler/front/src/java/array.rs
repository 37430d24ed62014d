//! Arrays: their creation, their length and the guard of an index.

use super::Java;
use super::generic::Ty;
use super::unwind::Fault;
use crate::common::Checker;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

impl Java {
    /// A `NewArray` node.
    pub(super) fn array_creation(&mut self, node: &SyntaxNode) -> ExprId {
        let (declared, span) = (self.declared_ty(&node.child(0), node), self.builder.span(node));
        let ty = self.erasure(&declared);
        let given: Vec<Option<SyntaxNode>> =
            node.find_all(SyntaxKind::Dimension).map(|dimension| dimension.first_child()).collect();
        let mut lengths = Vec::new();
        for length in given.iter().map_while(Option::as_ref) {
            let length = self.expression(length);
            lengths.push(self.index(length));
        }
        let list = node.find(SyntaxKind::InitialiserList);
        if list.is_some() != lengths.is_empty() || given.iter().flatten().count() != lengths.len() {
            return self
                .builder
                .error(span, "a new array needs either its first lengths or a list");
        }
        if let Some(unusable) = self.unusable(ty, span) {
            return unusable;
        }
        let array = match list {
            Some(list) => self.initial_value(&list, &declared),
            None => self.new_array(ty, lengths, span),
        };
        self.with_ty(array, declared)
    }

    /// A new array of type `ty` with these first `lengths`.
    pub(super) fn new_array(&mut self, ty: TypeId, mut lengths: Vec<ExprId>, span: Span) -> ExprId {
        let mut steps = self.settle_all(&mut lengths);
        for &length in &lengths {
            if self.constant(length).is_none_or(|length| length < 0) {
                let is_negative = self.compare(BinaryOp::Less, length, 0);
                self.guard(&mut steps, is_negative, Fault::Size, span);
            }
        }
        let array = self.nested_arrays(ty, &lengths, span);
        self.after(steps, array, span)
    }

    /// The initialiser of a variable of type `ty`: an expression, or a list for an array.
    pub(super) fn initial_value(&mut self, node: &SyntaxNode, ty: &Ty) -> ExprId {
        let (span, erased) = (self.builder.span(node), self.erasure(ty));
        match (node.kind(), self.element_ty(ty)) {
            (SyntaxKind::InitialiserList, Some(element)) => {
                let values =
                    node.children().map(|part| self.initial_value(&part, &element)).collect();
                self.array_of(erased, values, span)
            }
            (SyntaxKind::InitialiserList, _)
                if let Some(unusable) = self.unusable(erased, span) =>
            {
                unusable
            }
            _ => {
                let value = self.expression_as(node, ty);
                self.convert(value, erased)
            }
        }
    }

    /// A new array of `count` arbitrary primitives, which a counterexample calls `name`.
    pub(super) fn arbitrary_array(
        &mut self,
        name: &str,
        ty: TypeId,
        count: ExprId,
        span: Span,
    ) -> ExprId {
        let (kind, mut steps) = (
            ExprKind::Allocate { count, zeroed: false, lifetime: Lifetime::Collected },
            Vec::new(),
        );
        let array = self.builder.expression(kind, ty, span);
        let variable = self.keep(&mut steps, name, array);
        let array = self.builder.place(variable, span);
        self.after(steps, array, span)
    }

    /// A new array of type `ty` that holds `values`.
    pub(super) fn array_of(&mut self, ty: TypeId, values: Vec<ExprId>, span: Span) -> ExprId {
        let (int, mut steps) = (self.int(), Vec::new());
        let count = values.len() as i128;
        if let Some(spoilt) = self.spoilt(&values) {
            return self.convert(spoilt, ty);
        } else if self.wrapped(count, int) != count {
            let too_long =
                self.unsupported(&format!("{count} elements in {} bits", self.width), span);
            return self.convert(too_long, ty);
        }
        let count = self.number(count, int, span);
        let array = self.nested_arrays(ty, &[count], span);
        let array = self.keep(&mut steps, "array", array);
        for (index, value) in (0..).zip(values) {
            let (array, index) = (self.builder.place(array, span), self.number(index, int, span));
            let place = self.element_place(array, index, span);
            steps.push(self.store(place, value));
        }
        let array = self.builder.place(array, span);
        self.after(steps, array, span)
    }

    /// A new array of arrays, as deep as there are settled `lengths`.
    pub(super) fn nested_arrays(&mut self, ty: TypeId, lengths: &[ExprId], span: Span) -> ExprId {
        // The characters of a string are left out of traces.
        let lifetime = if self.classes.is(self.context.class, "String") {
            Lifetime::Separate
        } else {
            Lifetime::Collected
        };
        let count = self.copy(lengths[0]);
        let array =
            self.builder.expression(ExprKind::Allocate { count, zeroed: true, lifetime }, ty, span);
        if lengths.len() == 1 {
            return array;
        }
        let row = self.nested_arrays(self.element_type(ty), &lengths[1..], span);
        self.filled(array, row)
    }

    /// `array`, with each element set to a new evaluation of `value`.
    pub(super) fn filled(&mut self, array: ExprId, value: ExprId) -> ExprId {
        let (mut steps, span) = (Vec::new(), self.span_of(array));
        let array = self.keep(&mut steps, "array", array);
        let (element, repeat) = self.walk(&mut steps, array, span);
        let repeat = repeat(self.store(element, value));
        steps.push(self.builder.statement(StmtKind::Loop(repeat), span));
        let array = self.builder.place(array, span);
        self.after(steps, array, span)
    }

    /// Declares a counter. Gives the element of `array` at it, and the loop over all around a body.
    pub(super) fn walk(
        &mut self,
        steps: &mut Vec<StmtId>,
        array: VariableId,
        span: Span,
    ) -> (ExprId, impl FnOnce(StmtId) -> Loop + use<>) {
        let array = self.builder.place(array, span);
        let length = self.length_of(array, span);
        let (index, repeat) = self.count_to(steps, length);
        (self.element_place(array, index, span), repeat)
    }

    /// Declares a counter. Gives its value, and the loop around a body that takes it from 0 up to `end`.
    pub(super) fn count_to(
        &mut self,
        steps: &mut Vec<StmtId>,
        end: ExprId,
    ) -> (ExprId, impl FnOnce(StmtId) -> Loop + use<>) {
        let (int, span) = (self.int(), self.span_of(end));
        let [zero, one] = [0, 1].map(|number| self.number(number, int, span));
        let counter = self.keep(steps, "index", zero);
        let [tested, index, counted] = [(); 3].map(|()| self.builder.place(counter, span));
        let condition = Some(self.builder.binary(BinaryOp::Less, tested, end, span));
        let next = self.builder.binary(BinaryOp::Add, counted, one, span);
        let step = Some(self.set(counter, next));
        (index, move |body| Loop {
            invariants: Vec::new(),
            condition,
            tests_first: true,
            body,
            step,
        })
    }

    /// `array.length`
    pub(super) fn length(&mut self, array: ExprId, span: Span) -> ExprId {
        let (steps, array) = self.non_null(array, span);
        let length = self.length_of(array, span);
        self.after(steps, length, span)
    }

    /// `value` as an index or a length.
    pub(super) fn index(&mut self, value: ExprId) -> ExprId {
        if *self.builder.program.type_of(value) == Type::Exact {
            return value;
        }
        let int = self.int();
        self.convert(value, int)
    }

    /// `array` and `index` are settled.
    pub(super) fn guard_index(
        &mut self,
        steps: &mut Vec<StmtId>,
        array: ExprId,
        index: ExprId,
        span: Span,
    ) {
        let (length, copy) = (self.length_of(array, span), self.copy(index));
        let length = self.builder.cast(length, self.type_of(index));
        let mut is_outside = self.builder.binary(BinaryOp::GreaterEqual, copy, length, span);
        if self.constant(index).is_none_or(|index| index < 0) {
            let is_negative = self.compare(BinaryOp::Less, index, 0);
            is_outside = self.logical(LogicalOp::Or, is_negative, is_outside);
        }
        self.guard(steps, is_outside, Fault::Index, span);
    }

    pub(super) fn element_place(&mut self, array: ExprId, index: ExprId, span: Span) -> ExprId {
        let ty = self.type_of(array);
        let address = self.builder.expression(ExprKind::Offset(array, index), ty, span);
        self.builder.expression(ExprKind::Deref(address), self.element_type(ty), span)
    }

    /// What the pointer type `ty` points to. The type of an error stays as it is.
    pub(super) fn element_type(&self, ty: TypeId) -> TypeId {
        if let Type::Pointer(element) = self.builder.program[ty] { element } else { ty }
    }

    fn length_of(&mut self, settled: ExprId, span: Span) -> ExprId {
        let (array, int) = (self.copy(settled), self.int());
        self.builder.expression(ExprKind::Length(array), int, span)
    }
}
