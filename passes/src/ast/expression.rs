//! Expressions, from left to right.

use super::Lowering;
use super::analysis::targets::{Source, Targets};
use super::emit::Mark;
use super::memory::Place;
use super::number::{Number, fits, signed_range};
use super::value::{Naming, Value};
use ir_specs::ast::*;
use ir_specs::core::Statement;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::Span;
use ir_specs::term::Term;
use ir_specs::value::Scalar;
use ir_specs::word::Operator;

/// What the place of an assignment held, while its new value is being lowered.
pub(super) struct Current {
    value: Value,
    mark: Mark,
    /// What must be inserted at `mark` for the uses so far.
    saves: Vec<Statement>,
}

impl Lowering<'_> {
    pub(super) fn value(&mut self, expression: ExprId) -> Value {
        let Expr { ref kind, ty, span } = self.program[expression];
        match *kind {
            ExprKind::Constant(value) => self.constant(value, ty, span, false),
            ExprKind::MaxSize => self.constant(self.settings.array_size.into(), ty, span, true),
            ExprKind::Arbitrary(ref name) => self.arbitrary(span, ty, name),
            ExprKind::Variable(_)
            | ExprKind::Index(..)
            | ExprKind::Field(..)
            | ExprKind::Deref(_) => {
                let place = self.place(expression);
                self.read(place, ty)
            }
            ExprKind::AddressOf(place) => Value::Pointer(self.address_of(place)),
            ExprKind::FunctionAddress(function) => {
                let object = self.analysis.pointers.object(Source::Function(function));
                Value::Pointer(self.start_of(object))
            }
            ExprKind::Offset(pointer, count) => Value::Pointer(self.offset(pointer, count)),
            ExprKind::Distance(to, from) => {
                let distance = self.distance(to, from, span);
                self.as_type(distance, ty)
            }
            ExprKind::Unary(operator, operand) => self.unary(operator, operand, span),
            ExprKind::Binary(operator, left, right) => self.binary(operator, left, right, span),
            ExprKind::Logical(operator, left, right) => {
                let left = self.condition(left);
                let is_needed = if operator == LogicalOp::Or { self.terms.not(left) } else { left };
                let decided = Value::Scalar(self.terms.truth(operator != LogicalOp::And));
                self.either(is_needed, ty, |this| this.value(right), |_| decided)
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                let condition = self.condition(condition);
                let arm = |this: &mut Self, arm: ExprId| {
                    let value = this.value(arm);
                    this.copy_to_temporary(expression, value)
                };
                self.either(condition, ty, |this| arm(this, then), |this| arm(this, otherwise))
            }
            ExprKind::Convert(operand) if self.program[ty] == Type::Void => {
                self.discard(operand);
                Value::Void
            }
            ExprKind::Convert(operand) => {
                let value = self.value(operand);
                self.convert(value, self.program[operand].ty, ty, span)
            }
            ExprKind::Assign { place, value, yields_old } => {
                self.assignment(place, value, Some(yields_old))
            }
            ExprKind::Current => self.current(),
            ExprKind::Call(..) => self.call(expression, true),
            ExprKind::Then(ref statements, value) => {
                statements.iter().for_each(|&statement| self.statement(statement));
                value.map_or(Value::Void, |value| self.value(value))
            }
            ExprKind::Allocate { count, zeroed, .. } => {
                Value::Pointer(self.allocate(expression, count, zeroed))
            }
            ExprKind::Length(pointer) => {
                let pointer = self.pointer(pointer);
                let length = self.allocated_count(&pointer);
                self.as_type(length, ty)
            }
            ExprKind::Valid(pointer, count) => Value::Scalar(self.is_valid(pointer, count)),
            ExprKind::SameObject(one, other) => {
                let [one, other] = self.operands([one, other]).map(|value| self.pointer_of(value));
                Value::Scalar(self.share_an_object(&one, &other))
            }
            ExprKind::Free(pointer) => {
                self.free(pointer, span);
                Value::Void
            }
            ExprKind::CopyBytes { to, from, bytes } => {
                self.copy_bytes([to, from, bytes], span);
                Value::Void
            }
            ExprKind::FillBytes { to, value, bytes } => {
                self.fill_bytes([to, value, bytes], span);
                Value::Void
            }
            ExprKind::Result => self.frame().result.clone(),
            ExprKind::Old(snapshot, operand) => self.old(expression, snapshot, operand),
            ExprKind::Quantified { fold, index, low, high, body } => {
                self.quantified(fold, index, [low, high], body)
            }
            ExprKind::Unsupported(ref construct) => {
                self.unsupported(span, construct);
                self.zero(ty)
            }
        }
    }

    /// Lowers an expression for its checks and effects alone.
    pub(super) fn discard(&mut self, expression: ExprId) {
        match self.program[expression].kind {
            ExprKind::Assign { place, value, .. } => drop(self.assignment(place, value, None)),
            ExprKind::Call(..) => drop(self.call(expression, false)),
            ExprKind::Then(ref statements, value) => {
                statements.iter().for_each(|&statement| self.statement(statement));
                value.into_iter().for_each(|value| self.discard(value));
            }
            _ => drop(self.value(expression)),
        }
    }

    pub(super) fn condition(&mut self, expression: ExprId) -> Term {
        let value = self.value(expression);
        self.scalar_of(value, 1)
    }

    pub(super) fn integer(&mut self, expression: ExprId) -> Number {
        let value = self.value(expression);
        self.number_of(value, self.program[expression].ty)
    }

    /// Lowers each of `expressions` with `lower`, and keeps its value across the later ones.
    pub(super) fn in_order(
        &mut self,
        expressions: &[ExprId],
        lower: impl Fn(&mut Self, ExprId) -> Value,
    ) -> Vec<Value> {
        let mut values: Vec<(Value, Mark)> =
            expressions.iter().map(|&expression| (lower(self, expression), self.mark())).collect();
        for (value, mark) in values.iter_mut().rev().skip(1) {
            self.hold(*mark, value.terms_mut());
        }
        values.into_iter().map(|(value, _)| value).collect()
    }

    pub(super) fn operands<const N: usize>(&mut self, expressions: [ExprId; N]) -> [Value; N] {
        let values = self.in_order(&expressions, Self::value);
        values.try_into().expect("each operand has a value")
    }

    /// The value of one of two arms, of which only the chosen one runs. It stays a term unless an
    /// arm has effects.
    pub(super) fn either(
        &mut self,
        condition: Term,
        ty: TypeId,
        then: impl FnOnce(&mut Self) -> Value,
        otherwise: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        if let Some(truth) = self.terms.as_truth(condition) {
            return if truth { then(self) } else { otherwise(self) };
        }
        let ((mut then, first), (mut otherwise, second)) =
            (self.block(then), self.block(otherwise));
        if let Value::Record(_) = first {
            self.branch(condition, then, otherwise);
            return first;
        }
        let chosen = self.choose(condition, first.clone(), second.clone());
        if self.is_effect_free(&then) && self.is_effect_free(&otherwise) {
            self.guard(condition, then);
            let opposite = self.terms.not(condition);
            self.guard(opposite, otherwise);
            return chosen;
        }
        let result = self.register_like(&chosen, ty, Naming::temporary("chosen"));
        then.extend(self.block(|this| this.set(&result, first, ty)).0);
        otherwise.extend(self.block(|this| this.set(&result, second, ty)).0);
        self.branch(condition, then, otherwise);
        result
    }

    /// A record in the temporary of `expression`, and any other value as it is.
    pub(super) fn copy_to_temporary(&mut self, expression: ExprId, value: Value) -> Value {
        let Value::Record(_) = value else { return value };
        let temporary = self.record(Source::Temporary(expression));
        self.set(&temporary, value, self.program[expression].ty);
        temporary
    }

    /// Its inputs lie at `span`, the call that gives them.
    pub(super) fn arbitrary(&mut self, span: Span, ty: TypeId, name: &str) -> Value {
        let first = self.origins.inputs.len();
        let is_pointer = matches!(self.program[ty], Type::Pointer(_));
        let targets = if is_pointer { self.unset_pointer() } else { Targets::default() };
        let register = self.new_register(ty, targets, Naming::temporary(name));
        self.set_arbitrary(&register);
        self.origins.inputs.values_mut().skip(first).for_each(|input| input.span = span);
        if let Value::Void = register { self.zero(ty) } else { register }
    }

    fn constant(&mut self, value: i128, ty: TypeId, span: Span, is_size: bool) -> Value {
        let (number, width) = (self.literal(value), self.settings.width);
        let is_checked = is_size || self.program[ty] == Type::Word;
        if let Some(scalar) = self.layouts.scalar(ty).filter(|_| is_checked)
            && !fits(
                number,
                signed_range((scalar.width() + u32::from(!scalar.is_signed())).min(128)),
            )
        {
            let what =
                if is_size { format!("`MAXSIZE` is {value}, which") } else { value.to_string() };
            let message = format!("{what} does not fit an `int` of {width} bits");
            let help = format!("it needs `--width {}` or more", self.width_for(value, value));
            self.refuse(Diagnostic::error(span, message).with_help(help));
        }
        self.as_type(number, ty)
    }

    /// A number as a `ty`, wrapped if need be.
    fn as_type(&mut self, number: Number, ty: TypeId) -> Value {
        match (self.layouts.scalar(ty), &self.program[ty]) {
            (Some(scalar), _) => Value::Scalar(self.bits(number, scalar.width())),
            (_, Type::Exact) => Value::Exact(number),
            _ => self.zero(ty),
        }
    }

    fn unary(&mut self, operator: UnaryOp, operand: ExprId, span: Span) -> Value {
        let Some(ty) = self.layouts.scalar(self.program[operand].ty) else {
            let (number, from) = (self.integer(operand), -i128::from(operator != UnaryOp::Negate));
            let from = self.literal(from);
            return Value::Exact(self.exactly(Operator::Subtract, from, number));
        };
        let value = self.value(operand);
        let value = self.scalar_of(value, ty.width());
        Value::Scalar(match operator {
            UnaryOp::Negate => self.machine_negate(value, ty, span),
            UnaryOp::Complement | UnaryOp::Not => self.terms.not(value),
        })
    }

    fn binary(&mut self, operator: BinaryOp, left: ExprId, right: ExprId, span: Span) -> Value {
        let [ty, right_ty] = [left, right].map(|operand| self.program[operand].ty);
        let [left, right] = self.operands([left, right]);
        if let Some(result) = self.address_binary(operator, [&left, &right], ty, span) {
            return result;
        }
        let Some(scalar) = self.layouts.scalar(ty) else {
            let (left, right) = (self.number_of(left, ty), self.number_of(right, right_ty));
            return if operator.is_comparison() {
                Value::Scalar(self.exact_compare(operator, left, right))
            } else {
                Value::Exact(self.exact_binary(operator, left, right, span))
            };
        };
        let left = self.scalar_of(left, scalar.width());
        Value::Scalar(if operator.is_shift() {
            let count = self.number_of(right, right_ty);
            self.machine_shift(operator, left, count, scalar, span)
        } else {
            let right = self.scalar_of(right, scalar.width());
            self.machine_binary(operator, [left, right], scalar, span)
        })
    }

    fn convert(&mut self, value: Value, from: TypeId, to: TypeId, span: Span) -> Value {
        let is_signed = self.layouts.scalar(from).is_some_and(Scalar::is_signed);
        let term = match (self.layouts.scalar(to), value) {
            (_, value) if from == to => return value,
            (Some(Scalar::Bool), value) => {
                let is_zero = match value {
                    Value::Scalar(term) => self.terms.is(term, 0),
                    Value::Exact(number) => self.is_zero(number),
                    value => {
                        let pointer = self.pointer_of(value);
                        self.is_null(&pointer)
                    }
                };
                self.terms.not(is_zero)
            }
            (Some(scalar), Value::Exact(number)) => self.exact_as(number, scalar, span),
            (Some(_), Value::Pointer(pointer))
                if self.layouts.can_carry_address(to) && !pointer.targets.objects.is_empty() =>
            {
                return Value::Pointer(pointer);
            }
            (Some(scalar), value) => {
                let width =
                    self.layouts.scalar(from).map_or(self.layouts.pointer_bits(), Scalar::width);
                let term = self.scalar_of(value, width);
                self.terms.resize(term, scalar.width(), is_signed)
            }
            (None, value) => {
                return match (&self.program[to], value) {
                    (Type::Exact, value) => Value::Exact(self.number_of(value, from)),
                    (Type::Pointer(_), value @ Value::Pointer(_)) => value,
                    (Type::Pointer(_), value) => {
                        let address = self.number_of(value, from);
                        Value::Pointer(self.pointer_of(Value::Exact(address)))
                    }
                    _ => self.zero(to),
                };
            }
        };
        Value::Scalar(term)
    }

    /// `yields_old` is `None` if the assignment's own value is not needed.
    fn assignment(&mut self, target: ExprId, value: ExprId, yields_old: Option<bool>) -> Value {
        let ty = self.program[target].ty;
        let mut place = self.place(target);
        let reads = yields_old == Some(true) || self.mentions_current(value);
        let mut old = if reads { self.read(place.clone(), ty) } else { Value::Void };
        let mark = self.mark();
        self.currents.push(Current { value: old.clone(), mark, saves: Vec::new() });
        let mut new = self.value(value);
        let mut saves = self.currents.pop().map(|current| current.saves).unwrap_or_default();
        if let Place::Memory(location) = &mut place {
            saves.extend(self.saves(mark, location.terms_mut()));
        }
        self.insert(mark, saves);
        let before_write = self.mark();
        self.write(place.clone(), new.clone(), ty);
        match (yields_old, place) {
            (None, _) => Value::Void,
            (Some(true), _) => {
                self.hold(mark, old.terms_mut());
                old
            }
            (Some(false), Place::Register(register)) => register,
            (Some(false), Place::Memory(location)) => {
                new = self.as_stored(location, new, ty);
                self.hold(before_write, new.terms_mut());
                new
            }
        }
    }

    fn current(&mut self) -> Value {
        let Some(mut current) = self.currents.pop() else { return Value::Void };
        let mut value = current.value.clone();
        current.saves.extend(self.saves(current.mark, value.terms_mut()));
        self.currents.push(current);
        value
    }

    fn mentions_current(&self, value: ExprId) -> bool {
        let mut pending = vec![Child::Expression(value)];
        while let Some(part) = pending.pop() {
            match part {
                Child::Expression(part) if self.program[part].kind == ExprKind::Current => {
                    return true;
                }
                Child::Expression(part)
                    if let ExprKind::Assign { place, .. } = self.program[part].kind =>
                {
                    pending.push(Child::Expression(place));
                }
                _ => pending.extend(self.program.children(part)),
            }
        }
        false
    }
}
