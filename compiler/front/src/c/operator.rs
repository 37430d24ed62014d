//! Unary and binary operators, `,` and `?:`.

use super::C;
use super::floating::floating_type;
use super::names::{Meaning, Path};
use super::order::Order;
use super::types::{Kind, Sign, Ty};
use super::unmodelled::MEMBER_POINTERS;
use super::value::{Category, Facts};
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
        if token.text() == "&" && self.names_a_member(&node.child(0)) {
            return self.unsupported(MEMBER_POINTERS, Ty::unmodelled(MEMBER_POINTERS), span);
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
        let value = self.promote(operand);
        match (operator, self.type_of(value)) {
            (None, _) => value,
            (Some(UnaryOp::Negate), ty) if ty.is_floating() => self.floating_negation(value, span),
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
        let mut operands = [0, 1].map(|position| self.operand(&node.child(position)));
        if let Some(result) = self.overloaded_operator(token.text(), &operands, node) {
            return result;
        }
        let Some(operator) = common::operator::binary_operator(token.text()) else {
            return self.error(node, format!("C has no `{token}`"));
        };
        let statements = self.put_in_order(&mut operands, Order::of_operator(token.text()));
        let span = self.span(node);
        let result = (self.compare_structures(operator, operands, span))
            .unwrap_or_else(|| self.operation(operator, operands[0], operands[1], span));
        self.preceded(statements, result)
    }

    /// `a, b`, which in C++ is what `b` is.
    pub(super) fn comma(&mut self, node: &SyntaxNode) -> ExprId {
        if !self.is_cpp() {
            return common::operator::comma(self, node);
        }
        let mut operands: Vec<ExprId> = node.children().map(|part| self.operand(&part)).collect();
        let last = operands.pop().expect("a comma has operands");
        let effects = operands.into_iter().map(|operand| {
            let effect = self.unread(operand);
            self.builder.evaluate(effect)
        });
        let effects = effects.collect();
        let whole = self.preceded(effects, last);
        self.with_facts(whole, Facts { literal: None, ..self.facts(whole) })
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
        let ([then, otherwise], facts) = self.arms(then, otherwise);
        let result = self.make(ExprKind::Conditional(condition, then, otherwise), facts.ty, span);
        self.with_facts(result, facts);
        self.preceded(setup, result)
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
        if let Some(result) = self.floating_operation(operator, [left, right], span) {
            return result;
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
            BinaryOp::Subtract if a.is_pointer() && b.is_scalar() && !b.is_floating() => {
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
        self.note_use_as_whole(ty, span);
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

    /// The arms of `?:` as what it gives, and the facts of that.
    fn arms(&mut self, then: ExprId, otherwise: ExprId) -> ([ExprId; 2], Facts) {
        let (arms, [a, b]) = ([then, otherwise], [then, otherwise].map(|arm| self.facts(arm)));
        let is_modelled = self.unmodelled(a.ty).or(self.unmodelled(b.ty)).is_none();
        let is_cpp = self.is_cpp();
        let to_second = match self.distance_to_base(b.ty, a.ty) {
            Some(_) => false,
            None => is_cpp && b.ty.record().is_some() && self.cost(then, b.ty, true).is_some(),
        };
        let (from, to) = if to_second { (a.ty, b.ty) } else { (b.ty, a.ty) };
        let is_related = from.kind == to.kind || self.distance_to_base(from, to).is_some();
        let ty = if is_related { to.qualified_like(from) } else { to };
        let has_one_type = is_related && (ty == to || ty == from) && a.category == b.category;
        if is_cpp && has_one_type && a.category != Category::Prvalue {
            let arms = arms.map(|arm| ty.record().map_or(arm, |class| self.base_part(arm, class)));
            (arms, Facts { category: a.category, bits: a.bits.max(b.bits), ..Facts::prvalue(ty) })
        } else if let Some(class) = ty.record().filter(|_| is_cpp && is_modelled) {
            // As in GCC, a derived object is sliced, whatever constructors its base has.
            let arms = arms.map(|arm| {
                let part = self.copied_part(arm, class);
                self.cast(part, ty)
            });
            (arms, Facts::prvalue(ty))
        } else {
            // To GCC, a bit-field of C++ has its declared type here.
            for arm in arms.into_iter().filter(|_| is_cpp) {
                self.with_facts(arm, Facts { bits: None, ..self.facts(arm) });
            }
            let arms = self.common_type(then, otherwise);
            (arms, Facts::prvalue(self.type_of(arms[0])))
        }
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
            _ if let Some(common) = floating_type([a, b]) => common,
            (Some(_), Some(_)) if self.is_null_constant(operands[0]) => b,
            (Some(_), Some(_)) if self.is_null_constant(operands[1]) => a,
            (Some(x), Some(y)) => {
                let is_wider = y.kind == Kind::Void || self.distance_to_base(x, y).is_some();
                self.types.pointer(if is_wider { y } else { x }.qualified_like(x).qualified_like(y))
            }
            (None, Some(_)) => b,
            _ if b.kind == Kind::Null && a.is_integer() => b,
            _ => a,
        };
        operands.map(|operand| self.cast(operand, ty))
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

    /// Whether `node` is `Class::member`, for a member that needs an object.
    fn names_a_member(&self, node: &SyntaxNode) -> bool {
        let path = (node.kind() == SyntaxKind::Reference).then(|| Path::of(node));
        let meanings = path.filter(|path| !path.owners.is_empty()).map(|path| self.look_up(&path));
        meanings.into_iter().flatten().any(|meaning| match meaning {
            Meaning::Function(routine) => self.functions.all[routine].receiver.is_some(),
            _ => matches!(meaning, Meaning::Field(_)),
        })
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
