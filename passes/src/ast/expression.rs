//! Expressions, from left to right.

use super::Translator;
use super::place::Target;
use super::writer::Mark;
use ir_specs::ast::{self, Child, ExprId, ExprKind, LogicalOp, TypeId};
use ir_specs::mir::*;
use ir_specs::source::Span;
use ir_specs::word::Word;

/// What an expression becomes. Its faults are yet to happen, so it must be used exactly once.
#[derive(Clone, Debug)]
pub(super) enum Operand {
    Void,
    /// An integer that [carries](super::carriers) a pointer has the type of one.
    Value(Expr),
    /// A record where it lies. It must be copied before anything can change it.
    Record(Place),
}

/// What the place of an assignment held, while its new value is being translated.
pub(super) struct Current {
    value: Operand,
    mark: Mark,
    /// What must be inserted at `mark` for the uses so far.
    saves: Vec<Statement>,
}

impl Operand {
    pub(super) fn parts(&mut self) -> Vec<&mut Expr> {
        match self {
            Self::Void => Vec::new(),
            Self::Value(value) => vec![value],
            Self::Record(place) => place.operands_mut(),
        }
    }
}

impl Translator<'_> {
    pub(super) fn value(&mut self, expression: ExprId) -> Operand {
        if let Some(evaluated) = self.frame.evaluated.remove(&expression) {
            return evaluated;
        }
        self.choose_order(expression);
        let ast::Expr { ref kind, ty, span } = self.ast[expression];
        let value = match *kind {
            ExprKind::Constant(value) => self.constant(value, ty, span),
            ExprKind::MaxSize => match self.max_size(span) {
                size if self.out.mir[size].node == Node::MaxSize => {
                    self.typed(Node::MaxSize, ty, span)
                }
                size => self.plain(Operand::Value(size), ty),
            },
            ExprKind::Arbitrary(ref name) => return self.arbitrary(name, ty, span),
            ExprKind::Variable(_)
            | ExprKind::Index(..)
            | ExprKind::Field(..)
            | ExprKind::Deref(_) => {
                let target = self.target(expression);
                return self.read(target, ty, span);
            }
            ExprKind::AddressOf(place) => {
                let is_array = matches!(self.ast.type_of(place), ast::Type::Array(..));
                self.address_of(place, is_array && self.pointee(expression) != self.ast[place].ty)
            }
            ExprKind::FunctionAddress(function) => {
                let site = self.code_site(function);
                self.typed(Node::Static(site), ty, span)
            }
            ExprKind::Offset(pointer, count) => {
                let moved = self.offset(pointer, count, span);
                self.in_range(moved, span)
            }
            ExprKind::Distance(to, from) => self.distance([to, from], ty, span),
            ExprKind::Unary(operator, operand) => self.unary(operator, operand, span),
            ExprKind::Binary(operator, left, right) => self.binary(operator, [left, right], span),
            ExprKind::Logical(operator, left, right) => {
                let left = self.condition(left);
                let decided = self.out.mir.constant(operator != LogicalOp::And, Type::BOOL, span);
                let arm =
                    |this: &mut Self, is_then: bool| match is_then == (operator == LogicalOp::Or) {
                        true => Operand::Value(decided),
                        false => this.value(right),
                    };
                return self.either(left, ty, arm);
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                let condition = self.condition(condition);
                let arm =
                    |this: &mut Self, is_then| this.value(if is_then { then } else { otherwise });
                return self.either(condition, ty, arm);
            }
            ExprKind::Convert(operand) if self.register_type(ty).is_none() => {
                self.discard(operand);
                return self.zero(ty);
            }
            ExprKind::Convert(operand) => self.convert(operand, ty, span),
            ExprKind::Float { operation, ref operands, rounding } => {
                self.float(operation, (operands, rounding), ty, span)
            }
            ExprKind::Reinterpret(operand) => self.reinterpret(operand, ty, span),
            ExprKind::Assign { place, value, yields_old } => {
                return self.assignment(place, value, Some(yields_old));
            }
            ExprKind::Current => return self.current(),
            ExprKind::Call(callee, ref arguments) => {
                return self.call(expression, callee, arguments, true);
            }
            ExprKind::Then(ref statements, value) => {
                statements.iter().for_each(|&statement| self.statement(statement));
                return value.map_or(Operand::Void, |value| self.value(value));
            }
            ExprKind::Allocate { count, zeroed, lifetime } => {
                self.allocate(expression, count, zeroed, lifetime)
            }
            ExprKind::Length(pointer) => self.length(pointer, ty, span),
            ExprKind::Valid(pointer, count) => self.is_valid(pointer, count, span),
            ExprKind::Accessible(pointer, bytes) => {
                let mut operands = self.operands([pointer, bytes]);
                self.out.settle(&mut operands);
                self.is_accessible(operands[0], operands[1])
            }
            ExprKind::Start(pointer) => {
                let [pointer] = self.operands([pointer]);
                self.typed(Node::Start(pointer), ty, span)
            }
            ExprKind::HavocBytes { to, bytes } => {
                self.havoc(to, bytes, span);
                return Operand::Void;
            }
            ExprKind::Writable(pointer) => {
                let [pointer] = self.operands([pointer]);
                let is_read_only = self.out.mir.has(Property::ReadOnly, pointer);
                self.out.mir.not(is_read_only)
            }
            ExprKind::IsOf(pointer, target) => {
                let [pointer] = self.operands([pointer]);
                self.out.mir.has(Property::Class(target.as_u32()), pointer)
            }
            ExprKind::Outgrown => {
                self.outgrow(span);
                return Operand::Void;
            }
            ExprKind::SameObject(one, other) => {
                let [one, other] = self.operands([one, other]);
                self.typed(Node::SameObject(one, other), ty, span)
            }
            ExprKind::Free(_)
            | ExprKind::Delete { .. }
            | ExprKind::CopyBytes { .. }
            | ExprKind::FillBytes { .. } => {
                self.memory_effect(kind, span);
                return Operand::Void;
            }
            ExprKind::Result => return self.read(self.frame.result.clone(), ty, span),
            ExprKind::Old(snapshot, operand) => return self.old(snapshot, operand, span),
            ExprKind::Quantified { fold, index, low, high, body } => {
                self.quantified(fold, index, [low, high], body)
            }
            ExprKind::Unsupported(ref construct) => {
                self.out.unsupported(span, construct);
                return self.zero(ty);
            }
        };
        Operand::Value(value)
    }

    /// Translates an expression for its faults and effects alone.
    pub(super) fn discard(&mut self, expression: ExprId) {
        let operand = match self.ast[expression].kind {
            _ if self.frame.evaluated.contains_key(&expression) => self.value(expression),
            ExprKind::Assign { place, value, .. } => {
                self.choose_order(expression);
                self.assignment(place, value, None)
            }
            ExprKind::Call(callee, ref arguments) => {
                self.choose_order(expression);
                self.call(expression, callee, arguments, false)
            }
            ExprKind::Then(ref statements, value) => {
                statements.iter().for_each(|&statement| self.statement(statement));
                return value.into_iter().for_each(|value| self.discard(value));
            }
            _ => self.value(expression),
        };
        self.drop_operand(operand);
    }

    pub(super) fn drop_operand(&mut self, mut operand: Operand) {
        for &mut part in operand.parts() {
            if self.out.is_partial(part) {
                self.out.emit(Kind::Evaluate(part));
            }
        }
    }

    pub(super) fn condition(&mut self, expression: ExprId) -> Expr {
        let [condition] = self.operands([expression]);
        condition
    }

    pub(super) fn exact(&mut self, expression: ExprId) -> Expr {
        let [value] = self.operands([expression]);
        self.out.mir.convert(value, Type::Exact)
    }

    /// Translates each of `expressions` with `translate`, and keeps its value across the later ones.
    pub(super) fn in_order(
        &mut self,
        expressions: &[ExprId],
        translate: impl Fn(&mut Self, ExprId) -> Operand,
    ) -> Vec<Operand> {
        let mut operands: Vec<(Operand, Mark)> =
            expressions.iter().map(|&one| (translate(self, one), self.out.mark())).collect();
        for (operand, mark) in operands.iter_mut().rev().skip(1) {
            self.out.hold(*mark, operand.parts());
        }
        operands.into_iter().map(|(operand, _)| operand).collect()
    }

    /// The values of scalars, each of which has its own type: none carries a pointer.
    pub(super) fn operands<const N: usize>(&mut self, expressions: [ExprId; N]) -> [Expr; N] {
        let mut operands = self.in_order(&expressions, Self::value).into_iter();
        expressions
            .map(|one| self.plain(operands.next().unwrap_or(Operand::Void), self.ast[one].ty))
    }

    /// A scalar of type `ty`, which carries no pointer unless it is one.
    pub(super) fn plain(&mut self, operand: Operand, ty: TypeId) -> Expr {
        self.coerced(operand, self.register_type(ty).unwrap_or(Type::BOOL))
    }

    pub(super) fn coerced(&mut self, operand: Operand, ty: Type) -> Expr {
        match operand {
            Operand::Value(value) => self.out.mir.convert(value, ty),
            Operand::Void | Operand::Record(_) => self.out.mir.constant(0, ty, self.out.span),
        }
    }

    pub(super) fn typed(&mut self, node: Node, ty: TypeId, span: Span) -> Expr {
        self.out.mir.add(node, self.register_type(ty).unwrap_or(Type::BOOL), span)
    }

    /// Zero, or null. It also stands for the value of an expression that no run gets past.
    pub(super) fn zero(&mut self, ty: TypeId) -> Operand {
        match self.register_type(ty) {
            Some(own) => Operand::Value(self.out.mir.constant(0, own, self.out.span)),
            None if self.is_record(ty) => Operand::Record(self.nowhere(ty)),
            None => Operand::Void,
        }
    }

    fn constant(&mut self, value: i128, ty: TypeId, span: Span) -> Expr {
        let width = self.out.mir.width;
        if self.ast[ty] == ast::Type::Word && Word::from_signed(width, value).signed() != value {
            self.error.get_or_insert(crate::mir::too_wide(&value.to_string(), value, width, span));
        }
        self.typed(Node::Constant(value), ty, span)
    }

    /// The value of one of two arms, of which only the chosen one runs. It stays an expression
    /// unless an arm has effects.
    fn either(
        &mut self,
        mut condition: Expr,
        ty: TypeId,
        arm: impl Fn(&mut Self, bool) -> Operand,
    ) -> Operand {
        if let Some(truth) = self.out.mir.fold(condition, None) {
            return arm(self, truth != 0);
        }
        let (mark, span) = (self.out.mark(), self.out.span);
        let record = self.is_record(ty).then(|| self.temporary("copy", ty, span, true));
        let [(mut then, first), (mut otherwise, second)] = [true, false].map(|is_then| {
            self.block(|this| match (arm(this, is_then), &record) {
                (Operand::Record(from), Some(to)) => {
                    this.copy_record(to.clone(), from);
                    None
                }
                (Operand::Value(value), _) => Some(value),
                _ => None,
            })
        });
        let Some(mut values) = first.zip(second).map(<[Expr; 2]>::from) else {
            self.out.emit(Kind::If { condition, then, otherwise });
            return record.map_or_else(|| self.zero(ty), Operand::Record);
        };
        let mir = &mut self.out.mir;
        if values.iter().any(|&value| mir[value].ty == Type::Pointer) {
            values = values.map(|value| mir.convert(value, Type::Pointer));
        }
        let ty = mir[values[0]].ty;
        if then.is_empty() && otherwise.is_empty() {
            return Operand::Value(mir.select(condition, values[0], values[1]));
        }
        // An exact register has one assignment, so each arm gets its own.
        let first = mir.temporary("chosen", ty, Scope::Statement);
        let second =
            if ty == Type::Exact { mir.temporary("chosen", ty, Scope::Statement) } else { first };
        then.push(Kind::Assign(first, values[0]).at(span));
        otherwise.push(Kind::Assign(second, values[1]).at(span));
        if first != second {
            self.out.hold(mark, [&mut condition]);
            self.out.settle([&mut condition]);
        }
        self.out.emit(Kind::If { condition, then, otherwise });
        let mir = &mut self.out.mir;
        let [one, other] = [first, second].map(|chosen| mir.read(chosen, span));
        Operand::Value(if first == second { one } else { mir.select(condition, one, other) })
    }

    /// `yields_old` is `None` if the assignment's own value is not needed.
    fn assignment(&mut self, place: ExprId, value: ExprId, yields_old: Option<bool>) -> Operand {
        let ast::Expr { ty, span, .. } = self.ast[place];
        let mut target = self.written_target(place);
        let reads = yields_old == Some(true) || self.mentions_current(value);
        if reads || yields_old.is_some() {
            self.out.settle(target.parts());
        }
        let mut old = if reads { self.read(target.clone(), ty, span) } else { Operand::Void };
        self.out.settle(old.parts());
        let mark = self.out.mark();
        self.frame.currents.push(Current { value: old.clone(), mark, saves: Vec::new() });
        let mut new = self.value(value);
        self.name_allocation(value, self.ast.sources.text(span));
        let mut saves = self.frame.currents.pop().map(|current| current.saves).unwrap_or_default();
        saves.extend(self.out.saves(mark, target.parts()));
        self.out.insert(mark, saves);
        if yields_old == Some(false) && matches!(target, Target::Memory(..)) {
            self.out.settle(new.parts());
        }
        self.note_store(place, &mut target);
        self.confine_assignment(place, &mut target, &mut new);
        let before_write = self.out.mark();
        self.write(target.clone(), new.clone(), ty);
        match (yields_old, target) {
            (None, _) => Operand::Void,
            (Some(true), _) => {
                self.out.hold(mark, old.parts());
                old
            }
            (Some(false), Target::Memory(place, bits)) => {
                let mut stored = match (new, bits) {
                    (Operand::Record(_), _) => Operand::Record(place),
                    (new, None) => new,
                    (new, Some(bits)) => {
                        let value = self.plain(new, ty);
                        Operand::Value(self.bit_field(value, ast::BitField { low: 0, ..bits }, ty))
                    }
                };
                self.out.hold(before_write, stored.parts());
                stored
            }
            (Some(false), target) => self.read(target, ty, span),
        }
    }

    fn current(&mut self) -> Operand {
        let Some(current) = self.frame.currents.last_mut() else { return Operand::Void };
        let mut value = current.value.clone();
        current.saves.extend(self.out.saves(current.mark, value.parts()));
        value
    }

    pub(super) fn mentions_current(&self, value: ExprId) -> bool {
        let mut pending = vec![Child::Expression(value)];
        while let Some(part) = pending.pop() {
            match part {
                Child::Expression(part) if self.ast[part].kind == ExprKind::Current => return true,
                Child::Expression(part)
                    if let ExprKind::Assign { place, .. } = self.ast[part].kind =>
                {
                    pending.push(Child::Expression(place));
                }
                _ => pending.extend(self.ast.children(part)),
            }
        }
        false
    }
}
