//! Small pieces of `ast`, of which annotations are made.

use super::term::Terms;
use super::{Host, Understood, gap};
use ir_specs::ast::*;
use ir_specs::source::Span;

impl<H: Host> Terms<'_, H> {
    pub(super) fn ty(&mut self, value: ExprId) -> Type {
        self.b().program.type_of(value).clone()
    }

    pub(super) fn span_of(&mut self, value: ExprId) -> Span {
        self.b().program[value].span
    }

    pub(super) fn is_pointer(&mut self, value: ExprId) -> bool {
        matches!(self.ty(value), Type::Pointer(_))
    }

    pub(super) fn predicate(&mut self, kind: ExprKind, span: Span) -> ExprId {
        let truth = self.b().bool();
        self.b().expression(kind, truth, span)
    }

    pub(super) fn truth(&mut self, truth: bool, span: Span) -> ExprId {
        self.predicate(ExprKind::Constant(truth.into()), span)
    }

    pub(super) fn number(&mut self, value: i128, span: Span) -> ExprId {
        let exact = self.b().exact();
        self.b().expression(ExprKind::Constant(value), exact, span)
    }

    pub(super) fn null(&mut self, span: Span) -> ExprId {
        let void = self.b().void();
        let ty = self.b().ty(Type::Pointer(void));
        self.b().expression(ExprKind::Constant(0), ty, span)
    }

    pub(super) fn signed_type(&mut self, bits: u32) -> TypeId {
        self.b().ty(Type::Integer(IntegerType { bits, signed: true, bytes: bits / 8 }))
    }

    pub(super) fn exact(&mut self, value: ExprId) -> Understood<ExprId> {
        let (ty, exact) = (self.ty(value), self.b().exact());
        if ty.is_integer() || ty == Type::Bool {
            Ok(self.b().cast(value, exact))
        } else {
            gap(self.span_of(value), "this as a number")
        }
    }

    pub(super) fn not(&mut self, condition: ExprId) -> ExprId {
        let span = self.span_of(condition);
        self.predicate(ExprKind::Unary(UnaryOp::Not, condition), span)
    }

    pub(super) fn logical(&mut self, operator: LogicalOp, left: ExprId, right: ExprId) -> ExprId {
        let span = self.span_of(left).cover(self.span_of(right));
        self.predicate(ExprKind::Logical(operator, left, right), span)
    }

    /// `conditions` joined by "and" or by "or".
    pub(super) fn join(
        &mut self,
        operator: LogicalOp,
        conditions: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        let joined =
            conditions.into_iter().reduce(|left, right| self.logical(operator, left, right));
        joined.unwrap_or_else(|| self.truth(operator == LogicalOp::And, span))
    }

    pub(super) fn choose(&mut self, condition: ExprId, then: ExprId, otherwise: ExprId) -> ExprId {
        let Expr { ty, span, .. } = self.b().program[then];
        self.b().expression(ExprKind::Conditional(condition, then, otherwise), ty, span)
    }

    /// `left operator right`, on two integers of any type.
    pub(super) fn compute(&mut self, operator: BinaryOp, left: ExprId, right: ExprId) -> ExprId {
        let (exact, span) = (self.b().exact(), self.span_of(left));
        let [left, right] = [left, right].map(|operand| self.b().cast(operand, exact));
        self.b().binary(operator, left, right, span)
    }

    pub(super) fn place_of(&mut self, variable: VariableId) -> ExprId {
        let span = self.b().program[variable].span;
        self.b().place(variable, span)
    }

    /// The address of a place; of an array, that of its first element.
    pub(super) fn address(&mut self, place: ExprId) -> ExprId {
        let Expr { ty, span, .. } = self.b().program[place];
        let target = if let Type::Array(element, _) = self.b().program[ty] { element } else { ty };
        let pointer = self.b().ty(Type::Pointer(target));
        self.b().expression(ExprKind::AddressOf(place), pointer, span)
    }

    pub(super) fn decayed(&mut self, value: ExprId) -> ExprId {
        match (self.ty(value), self.b().program[value].kind.clone()) {
            (Type::Array(..), ExprKind::Then(steps, Some(array))) => {
                let pointer = self.decayed(array);
                self.after(steps, pointer)
            }
            (Type::Array(..), _) => self.address(value),
            _ => value,
        }
    }

    pub(super) fn offset(&mut self, pointer: ExprId, count: ExprId) -> ExprId {
        let Expr { ty, span, .. } = self.b().program[pointer];
        self.b().expression(ExprKind::Offset(pointer, count), ty, span)
    }

    pub(super) fn dereference(&mut self, pointer: ExprId, span: Span) -> Understood<ExprId> {
        match self.ty(pointer) {
            Type::Pointer(to)
                if !matches!(
                    self.b().program[to],
                    Type::Void | Type::Function | Type::Unmodelled { .. }
                ) =>
            {
                Ok(self.b().expression(ExprKind::Deref(pointer), to, span))
            }
            _ => gap(span, "an access through this"),
        }
    }

    pub(super) fn after(&mut self, steps: Vec<StmtId>, value: ExprId) -> ExprId {
        let Expr { ty, span, .. } = self.b().program[value];
        if steps.is_empty() {
            value
        } else {
            self.b().expression(ExprKind::Then(steps, Some(value)), ty, span)
        }
    }

    /// A new variable with `value`. An exact integer must fit 64 bits, as every index does.
    pub(super) fn hold(&mut self, value: ExprId, steps: &mut Vec<StmtId>) -> VariableId {
        let Expr { ty, span, .. } = self.b().program[value];
        let ty = if self.b().program[ty] == Type::Exact { self.signed_type(64) } else { ty };
        let value = self.b().cast(value, ty);
        self.declare("held", ty, Initial::Value(value), span, steps)
    }

    pub(super) fn declare(
        &mut self,
        name: &str,
        ty: TypeId,
        initial: Initial,
        span: Span,
        steps: &mut Vec<StmtId>,
    ) -> VariableId {
        let variable = self.b().hidden_variable(name, ty, span);
        steps.push(self.b().statement(StmtKind::Declare(variable, initial), span));
        variable
    }

    pub(super) fn store(&mut self, place: ExprId, value: ExprId) -> StmtId {
        let Expr { ty, span, .. } = self.b().program[place];
        let value = self.b().cast(value, ty);
        let assignment = self.b().assign(place, value, span);
        self.b().evaluate(assignment)
    }

    pub(super) fn when(&mut self, condition: ExprId, then: Vec<StmtId>) -> StmtId {
        let span = self.span_of(condition);
        let then = self.b().statement(StmtKind::Sequence(then), span);
        self.b().statement(StmtKind::If { condition, then, otherwise: None }, span)
    }

    /// Moves `counter` by one after each round of `body`, until it has passed `last`.
    pub(super) fn count_to(
        &mut self,
        counter: VariableId,
        last: ExprId,
        is_rising: bool,
        body: Vec<StmtId>,
    ) -> StmtId {
        let span = self.span_of(last);
        let [now, place, old] = [(); 3].map(|()| self.place_of(counter));
        let condition = Some(self.compute(
            if is_rising { BinaryOp::LessEqual } else { BinaryOp::GreaterEqual },
            now,
            last,
        ));
        let one = self.number(if is_rising { 1 } else { -1 }, span);
        let next = self.compute(BinaryOp::Add, old, one);
        let (step, body) =
            (Some(self.store(place, next)), self.b().statement(StmtKind::Scope(body), span));
        self.b().statement(
            StmtKind::Loop(Loop {
                invariants: Vec::new(),
                condition,
                tests_first: true,
                body,
                step,
            }),
            span,
        )
    }
}
