//! Operators and conversions, with the hazards that the language gives each.

use super::Translator;
use super::carriers::{can_carry, wraps};
use super::expression::Operand;
use ir_specs::ast::{self, ExprId, TypeId};
use ir_specs::mir::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use ir_specs::value::Scalar;

impl Translator<'_> {
    pub(super) fn unary(&mut self, operator: UnaryOp, operand: ExprId, span: Span) -> Expr {
        let [value] = self.operands([operand]);
        let ty = self.out.mir[value].ty;
        let operation = self.out.mir.add(Node::Unary(operator, value), ty, span);
        let overflows = operator == UnaryOp::Negate && is_signed_machine(ty);
        self.partial(operation, overflows.then_some(Hazard::Overflow))
    }

    pub(super) fn binary(&mut self, operator: BinaryOp, sides: [ExprId; 2], span: Span) -> Expr {
        let operands = self.in_order(&sides, Self::value);
        if let [Operand::Value(left), Operand::Value(right)] = operands[..]
            && can_carry(self.ast, self.ast[sides[0]].ty)
            && let Some(result) = self.on_carriers(operator, [left, right], sides, span)
        {
            return result;
        }
        let mut values = [0, 1].map(|at| self.plain(operands[at].clone(), self.ast[sides[at]].ty));
        let ty = self.out.mir[values[0]].ty;
        match (ty, operator) {
            (Type::Pointer, BinaryOp::Equal | BinaryOp::NotEqual)
                if self.compares_addresses(values, self.pointee(sides[0]), span) =>
            {
                return self.same_address(operator, values, span);
            }
            (_, BinaryOp::Equal | BinaryOp::NotEqual) => {}
            (Type::Pointer, _) => self.require_related(&mut values, span),
            _ => {}
        }
        let [left, right] = values;
        let own = if operator.is_comparison() { Type::BOOL } else { ty };
        let operation = self.out.mir.add(Node::Binary(operator, left, right), own, span);
        let (is_signed, mut hazards) = (is_signed_machine(ty), Vec::new());
        match operator {
            BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply => {
                hazards.extend(is_signed.then_some(Hazard::Overflow))
            }
            BinaryOp::Divide | BinaryOp::Remainder => {
                let divisor = self.out.mir.fold(right, None);
                let is_exact = operator == BinaryOp::Remainder && self.rules.has_exact_remainder;
                let overflows = is_signed && !is_exact && divisor.is_none_or(|value| value == -1);
                hazards
                    .extend(divisor.is_none_or(|value| value == 0).then_some(Hazard::ZeroDivisor));
                hazards.extend(overflows.then_some(Hazard::Overflow));
            }
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight => {
                let width = if let Type::Scalar(own) = ty { own.width().into() } else { i128::MAX };
                let is_count =
                    self.out.mir.fold(right, None).is_some_and(|it| (0..width).contains(&it));
                hazards.extend((!is_count).then_some(Hazard::ShiftCount));
                if operator == BinaryOp::ShiftLeft && is_signed && self.rules.has_strict_shift {
                    hazards.extend([Hazard::NegativeShift, Hazard::Overflow]);
                }
            }
            _ => {}
        }
        self.partial(operation, hazards)
    }

    /// `operation` with those of `hazards` that can end a run or leave its result undefined.
    fn partial(&mut self, operation: Expr, hazards: impl IntoIterator<Item = Hazard>) -> Expr {
        let matters = |hazard: &Hazard| match hazard.kind() {
            kind @ CheckKind::Overflow => self.out.is_on(kind),
            kind => !self.rules.is_guarded && (hazard.leaves_undefined() || self.out.is_on(kind)),
        };
        let hazards: Vec<Hazard> = hazards.into_iter().filter(matters).collect();
        if hazards.is_empty() {
            return operation;
        }
        let Expression { ty, span, .. } = self.out.mir[operation];
        let goes_on = hazards.iter().any(|hazard| !self.out.is_on(hazard.kind()));
        let undefined = goes_on.then(|| self.out.undefined(span));
        self.out.mir.add(Node::Partial { operation, hazards, undefined }, ty, span)
    }

    /// An operator on integers of which one carries a pointer, unless it needs that one's address.
    fn on_carriers(
        &mut self,
        operator: BinaryOp,
        [left, right]: [Expr; 2],
        sides: [ExprId; 2],
        span: Span,
    ) -> Option<Expr> {
        let is_left_partial = self.out.is_partial(left);
        let (wraps, mir) = (wraps(self.ast, self.ast[sides[0]].ty), &mut self.out.mir);
        let carries = [left, right].map(|side| mir[side].ty == Type::Pointer);
        let (pointer, other) = if carries[0] { (left, right) } else { (right, left) };
        let step = Type::Scalar(Scalar::Signed(mir.pointer_bits()));
        let node = match (operator, carries) {
            (_, [false, false]) => return None,
            (BinaryOp::Equal | BinaryOp::NotEqual, _)
                if carries == [true; 2] || mir.is_reserved(other) =>
            {
                let pointers = [left, right].map(|side| mir.convert(side, Type::Pointer));
                return Some(self.same_address(operator, pointers, span));
            }
            // The pointer is evaluated first, so only one of the two may fault.
            (BinaryOp::Add, [false, true]) if is_left_partial => return None,
            (BinaryOp::Add, _) if wraps => Node::Offset(pointer, mir.convert(other, step), 1),
            (BinaryOp::Subtract, [true, false]) if wraps => {
                let count = mir.convert(other, step);
                Node::Offset(pointer, mir.add(Node::Unary(UnaryOp::Negate, count), step, span), 1)
            }
            _ => return None,
        };
        Some(self.out.mir.add(node, Type::Pointer, span))
    }

    /// `==` or `!=` on the addresses of two pointers.
    fn same_address(&mut self, operator: BinaryOp, [left, right]: [Expr; 2], span: Span) -> Expr {
        let is_same = self.out.mir.add(Node::SameAddress(left, right), Type::BOOL, span);
        if operator == BinaryOp::Equal { is_same } else { self.out.mir.not(is_same) }
    }

    pub(super) fn convert(&mut self, operand: ExprId, to: TypeId, span: Span) -> Expr {
        let (from, ty) = (self.ast[operand].ty, self.register_type(to).unwrap_or(Type::BOOL));
        let Operand::Value(mut value) = self.value(operand) else {
            return self.out.mir.constant(0, ty, span);
        };
        if self.out.mir[value].ty == Type::Pointer && can_carry(self.ast, to) {
            return value;
        }
        if !matches!(ty, Type::Pointer | Type::BOOL) {
            value = self.plain(Operand::Value(value), from);
        }
        let own = self.out.mir[value].ty;
        let converted = match ty {
            Type::Pointer if self.out.mir.fold(value, None) == Some(0) => {
                return self.out.mir.constant(0, ty, span);
            }
            _ if own == ty => value,
            _ => self.out.mir.add(Node::Convert(value), ty, span),
        };
        if let ast::Type::Pointer(target) = self.ast[to] {
            self.note_pun(operand, target, span);
        }
        if let ast::Type::Pointer(target) = self.ast[to]
            && !self.rules.is_type_safe
            && !matches!(self.ast[target], ast::Type::Void | ast::Type::Function)
        {
            let view = self.element_layout(target);
            return self.out.mir.add(Node::View(converted, view), ty, span);
        }
        let narrows = own == Type::Exact && matches!(ty, Type::Scalar(_)) && ty != Type::BOOL;
        self.partial(converted, narrows.then_some(Hazard::Overflow))
    }
}

fn is_signed_machine(ty: Type) -> bool {
    matches!(ty, Type::Scalar(Scalar::Signed(_)))
}
