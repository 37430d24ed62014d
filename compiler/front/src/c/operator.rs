//! Unary and binary operators, assignments, and `?:`.

use super::C;
use super::types::{Kind, Sign, Ty};
use super::value::Facts;
use crate::common::{self, Checker};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

impl C {
    pub(super) fn prefix(&mut self, node: &SyntaxNode) -> ExprId {
        let (token, span) = (node.token(), self.span(node));
        if ["++", "--"].contains(&token.text()) {
            return self.step(node, false);
        }
        let operand = self.operand(&node.child(0));
        if let Some(result) = self.overloaded_operator(token.text(), &[operand], node) {
            return result;
        }
        let operator = match token.text() {
            "__extension__" => return operand,
            "*" => return self.dereference(operand, span),
            "&" => return self.address_operator(operand, node),
            "!" => {
                let condition = self.cast(operand, Ty::BOOL);
                return self.not(condition, span);
            }
            "-" => Some(UnaryOp::Negate),
            "~" => Some(UnaryOp::Complement),
            _ => None,
        };
        if let (Some(literal), "-") = (self.floating_literals.get_mut(&operand), token.text()) {
            *literal = -*literal;
            return operand;
        }
        let value = self.promote(operand);
        match (operator, self.type_of(value)) {
            (None, _) => value,
            (Some(operator), ty) if ty.is_integer() => {
                let result = self.make(ExprKind::Unary(operator, value), ty, span);
                let is_literal = matches!(self.builder.program[value].kind, ExprKind::Constant(_));
                let folded = is_literal.then(|| self.constant_value(result)).flatten();
                folded.map_or(result, |folded| self.constant(folded, ty, span))
            }
            _ => self.refusal(&[value], span).unwrap_or_else(|| self.mismatch(value, Ty::INT)),
        }
    }

    pub(super) fn binary(&mut self, node: &SyntaxNode) -> ExprId {
        let token = node.token();
        if token.text() == "->" && self.may_be_member_access(node) {
            return self.error(node, "this `->` could be an implication or name a member; write `==>`, or remove the space before it");
        }
        if let Some(result) = common::operator::logical(self, node) {
            return result;
        }
        let [left, right] = [0, 1].map(|position| self.operand(&node.child(position)));
        if let Some(result) = self.overloaded_operator(token.text(), &[left, right], node) {
            return result;
        }
        match common::operator::binary_operator(token.text()) {
            Some(operator) => self.operation(operator, left, right, self.span(node)),
            None => self.error(node, format!("C has no `{token}`")),
        }
    }

    /// `++` or `--`
    pub(super) fn step(&mut self, node: &SyntaxNode, is_postfix: bool) -> ExprId {
        let (place, one) =
            (self.operand(&node.child(0)), self.constant(1, Ty::INT, self.span(node)));
        let zero = is_postfix.then(|| self.constant(0, Ty::INT, self.span(node)));
        let operands: Vec<ExprId> = [place].into_iter().chain(zero).collect();
        let overloaded = self.overloaded_operator(node.token().text(), &operands, node);
        overloaded.unwrap_or_else(|| self.store(place, one, node, is_postfix))
    }

    pub(super) fn assignment(&mut self, node: &SyntaxNode) -> ExprId {
        let (target, source, span) = (node.child(0), node.child(1), self.span(node));
        if target.kind() == SyntaxKind::Conditional {
            return self.error(node, "put parentheses around this assignment, or around the `?:`");
        }
        let (before, place) = (self.effects, self.operand(&target));
        let (between, value) = (self.effects, self.operand_for(&source, self.type_of(place)));
        if let Some(result) = self.overloaded_operator(node.token().text(), &[place, value], node) {
            return result;
        }
        // A compound assignment reads its place after the calls on its right. C++ also finds the
        // place after them.
        let is_variable = matches!(self.builder.program[place].kind, ExprKind::Variable(_));
        let is_right_first = self.effects > between && node.token().text() != "="
            || self.effects > before && self.is_cpp() && !is_variable;
        let is_constant = matches!(self.builder.program[value].kind, ExprKind::Constant(_));
        if !is_right_first
            || is_constant
            || !self.type_of(value).is_scalar() && self.type_of(value).record().is_none()
        {
            return self.store(place, value, node, false);
        }
        let value = self.value(value);
        let (bits, (held, declaration)) = (self.facts(value).bits, self.hold(value));
        let value = self.variable(held, span);
        self.with_facts(value, Facts { bits, ..self.facts(value) });
        let stored = self.store(place, value, node, false);
        let result = self.after(vec![declaration], Some(stored), span);
        self.with_facts(result, self.facts(stored))
    }

    pub(super) fn conditional(&mut self, node: &SyntaxNode) -> ExprId {
        let (parts, span): (Vec<SyntaxNode>, _) = (node.children().collect(), self.span(node));
        let (mut setup, mut test) = (Vec::new(), self.operand(&parts[0]));
        let then = if parts.len() == 3 {
            self.operand(&parts[1])
        } else if self.builder.frame.contracts.is_exact() {
            return self.error(node, "in a specification, `?:` needs all three operands");
        } else {
            let value = self.promote(test);
            let (held, declaration) = self.hold(value);
            setup.push(declaration);
            test = self.variable(held, span);
            self.variable(held, span)
        };
        let (condition, otherwise) =
            (self.cast(test, Ty::BOOL), self.operand(&parts[parts.len() - 1]));
        let [a, b] = [then, otherwise].map(|arm| self.facts(arm));
        let is_lvalue = self.is_cpp()
            && a.is_lvalue
            && b.is_lvalue
            && a.ty.kind == b.ty.kind
            && !a.ty.is_array();
        let [then, otherwise] =
            if is_lvalue { [then, otherwise] } else { self.common_type(then, otherwise) };
        let ty = self.type_of(then).constant_if(is_lvalue && b.ty.is_const);
        let result = self.make(ExprKind::Conditional(condition, then, otherwise), ty, span);
        self.with_facts(
            result,
            Facts { ty, is_lvalue, bits: a.bits.max(b.bits).filter(|_| is_lvalue) },
        );
        self.after(setup, Some(result), span)
    }

    pub(super) fn operation(
        &mut self,
        operator: BinaryOp,
        left: ExprId,
        right: ExprId,
        span: Span,
    ) -> ExprId {
        let [left, right] = [left, right].map(|operand| self.value(operand));
        if let Some(refused) = self.refusal(&[left, right], span) {
            return refused;
        }
        let (a, b) = (self.type_of(left), self.type_of(right));
        let [left, right] = match operator {
            _ if a.is_integer() && b.is_integer() && operator.is_shift() => {
                [left, right].map(|operand| self.promote(operand))
            }
            _ if a.is_integer() && b.is_integer() => self.balance(left, right),
            _ if a.is_scalar() && b.is_scalar() && operator.is_comparison() => {
                self.common_type(left, right)
            }
            BinaryOp::Add if a.is_integer() && b.is_pointer() => {
                return self.offset(right, left, span);
            }
            BinaryOp::Add if a.is_pointer() && b.is_integer() => {
                return self.offset(left, right, span);
            }
            BinaryOp::Subtract if a.is_pointer() && b.is_scalar() => {
                return self.pointer_difference(left, right, span);
            }
            _ => {
                let (a, b) = (self.type_name(a), self.type_name(b));
                return self
                    .builder
                    .error(span, format!("this operator does not apply to `{a}` and `{b}`"));
            }
        };
        let ty = if operator.is_comparison() { self.truth_type() } else { self.type_of(left) };
        self.make(ExprKind::Binary(operator, left, right), ty, span)
    }

    /// `pointer + count`
    pub(super) fn offset(&mut self, pointer: ExprId, count: ExprId, span: Span) -> ExprId {
        let (ty, count) = (self.type_of(pointer), self.promote(count));
        match self.require_step(pointer, span) {
            Some(refused) => refused,
            None => self.make(ExprKind::Offset(pointer, count), ty, span),
        }
    }

    fn pointer_difference(&mut self, pointer: ExprId, right: ExprId, span: Span) -> ExprId {
        let is_exact = self.builder.frame.contracts.is_exact();
        let signed =
            if is_exact { Ty::EXACT } else { self.types.model.pointer_sized(Sign::Signed) };
        if self.type_of(right).is_integer() {
            let count = self.cast(right, signed);
            let back = self.make(ExprKind::Unary(UnaryOp::Negate, count), signed, span);
            return self.offset(pointer, back, span);
        }
        let (right, ty) =
            (self.cast(right, self.type_of(pointer)), self.types.model.pointer_sized(Sign::Signed));
        let refused = self.require_step(pointer, span);
        refused.unwrap_or_else(|| self.make(ExprKind::Distance(pointer, right), ty, span))
    }

    /// What stands for arithmetic on `pointer`, if the size of what it points to is not known.
    fn require_step(&mut self, pointer: ExprId, span: Span) -> Option<ExprId> {
        let ty = self.type_of(pointer);
        let Some(to) = self.types.pointee(ty) else { return Some(self.dereference(pointer, span)) };
        if to.is_function() {
            return Some(self.unsupported("arithmetic on pointers to functions", ty, span));
        }
        let size = self.size_of(to).is_none().then(|| self.size_expression(to, span))?;
        self.is_unsupported(size)
            .then(|| self.unsupported(self.unmodelled(to).unwrap_or_default(), ty, span))
    }

    /// Two values converted to the type in which `?:` gives one, or `==` compares them.
    fn common_type(&mut self, left: ExprId, right: ExprId) -> [ExprId; 2] {
        let operands = [left, right].map(|operand| self.value(operand));
        let [a, b] = operands.map(|operand| self.type_of(operand));
        let ty = match (self.types.pointee(a), self.types.pointee(b)) {
            _ if a == Ty::VOID || b == Ty::VOID => Ty::VOID,
            _ if self.unmodelled(b).is_some() => b,
            _ if a == b && (self.is_cpp() || a.kind == Kind::Truth) => a,
            _ if a.is_integer() && b.is_integer() => return self.balance(operands[0], operands[1]),
            (Some(_), Some(_)) if self.is_null_constant(operands[0]) => b,
            (Some(_), Some(_)) if self.is_null_constant(operands[1]) => a,
            (Some(x), Some(y)) => {
                let is_wider = y.kind == Kind::Void || self.distance_to_base(x, y).is_some();
                self.types
                    .pointer(if is_wider { y } else { x }.constant_if(x.is_const || y.is_const))
            }
            (None, Some(_)) => b,
            _ if b.kind == Kind::Null && a.is_integer() => b,
            _ => a,
        };
        operands.map(|operand| self.cast(operand, ty))
    }

    /// Stores `value`, or what the operator of `node` makes of it and the place's own.
    fn store(
        &mut self,
        place: ExprId,
        value: ExprId,
        node: &SyntaxNode,
        yields_old: bool,
    ) -> ExprId {
        let (Facts { ty, is_lvalue, bits }, span, token) =
            (self.facts(place), self.span(node), node.token());
        self.effects += 1;
        if let Some(refused) = self.refusal(&[place], span) {
            return refused;
        }
        let complaint = match ty.kind {
            _ if self.builder.frame.contracts.is_exact() => Some("a specification cannot assign"),
            Kind::Array(..) => Some("an array cannot be assigned"),
            _ if !is_lvalue || ty.kind == Kind::Void => Some("this cannot be assigned"),
            _ if ty.is_const => Some("this is `const`, so it cannot be assigned"),
            _ if token.text() == ">>>=" => Some("C has no `>>>=`"),
            _ => None,
        };
        if let Some(complaint) = complaint {
            return self.error(&node.child(0), complaint);
        }
        let value = match common::operator::binary_operator(token.text()) {
            None => self.implicitly(value, ty),
            Some(operator) => {
                let current = self.make(ExprKind::Current, ty, self.span_of(place));
                self.with_facts(current, Facts { ty, is_lvalue: false, bits });
                let result = self.operation(operator, current, value, span);
                self.cast(result, ty)
            }
        };
        let place = self.place(place);
        let stored = self.make(ExprKind::Assign { place, value, yields_old }, ty, span);
        self.with_facts(stored, Facts { ty, is_lvalue: self.is_cpp() && !yields_old, bits })
    }

    /// `&operand`
    fn address_operator(&mut self, operand: ExprId, node: &SyntaxNode) -> ExprId {
        let points_to_function =
            self.types.pointee(self.type_of(operand)).is_some_and(Ty::is_function);
        match self.is_lvalue(operand) {
            true => self.address(operand),
            false if points_to_function || self.builder.is_erroneous(operand) => operand,
            false => self.error(node, "this has no address"),
        }
    }

    /// Whether `a -> b` would also make sense without its spaces.
    fn may_be_member_access(&mut self, node: &SyntaxNode) -> bool {
        let mut last = node.child(0);
        while matches!(last.kind(), SyntaxKind::Binary | SyntaxKind::Prefix | SyntaxKind::Cast) {
            last = last.last_child().expect("an operator has an operand");
        }
        let is_plain = last.descendants().all(|part| part.kind() != SyntaxKind::Quantifier);
        let Some(name) = node.child(1).first_token().filter(|_| is_plain) else { return false };
        let pointer = self.expression(&last);
        let record = self.types.pointee(self.type_of(pointer)).and_then(Ty::record);
        record.is_some_and(|record| self.classes[record].positions.contains_key(name.text()))
    }
}
