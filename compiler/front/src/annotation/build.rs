//! Small pieces of `ast`, of which annotations are made.

use super::term::Terms;
use super::{Host, Understood, gap};
use crate::common::constant::{self, Evaluator};
use crate::common::{Builder, statement::function_body};
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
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
        if ty.is_integer() && !self.is_enclosure(value) || ty == Type::Bool {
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
                let access = self.b().expression(ExprKind::Deref(pointer), to, span);
                self.b().annotations.marks.accesses.insert(access);
                Ok(access)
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
        if self.ty(value) != Type::Exact {
            return keep(self.b(), value, steps);
        }
        let long = self.signed_type(64);
        let index = self.b().cast(value, long);
        self.b().annotations.marks.accesses.insert(index);
        keep(self.b(), index, steps)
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

    /// A global that starts as zero.
    pub(super) fn global(&mut self, name: &str, ty: TypeId, span: Span) -> VariableId {
        let builder = self.b();
        let global = builder.hidden_variable(name, ty, span);
        builder.program.variables[global].owner = None;
        builder.annotations.globals.push(global);
        global
    }

    pub(super) fn flag(&mut self, name: &str, span: Span) -> VariableId {
        let truth = self.b().bool();
        self.global(name, truth, span)
    }

    pub(super) fn set(&mut self, variable: VariableId, value: ExprId) -> StmtId {
        let place = self.place_of(variable);
        self.store(place, value)
    }

    pub(super) fn set_flag(&mut self, flag: VariableId, truth: bool) -> StmtId {
        let span = self.b().program[flag].span;
        let value = self.truth(truth, span);
        self.set(flag, value)
    }

    /// An arbitrary truth value, which a counterexample calls `name`.
    pub(super) fn choice(&mut self, name: &str, span: Span) -> ExprId {
        self.predicate(ExprKind::Arbitrary(name.into()), span)
    }

    pub(super) fn check(
        &mut self,
        kind: CheckKind,
        condition: ExprId,
        message: &str,
        span: Span,
    ) -> StmtId {
        self.b().statement(StmtKind::Check { kind, condition, message: message.into() }, span)
    }

    pub(super) fn assume(&mut self, condition: ExprId) -> StmtId {
        let span = self.span_of(condition);
        self.b().statement(StmtKind::Assume(condition), span)
    }

    pub(super) fn invoke(
        &mut self,
        function: FunctionId,
        arguments: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        let result = self.b().program[function].result;
        self.b().expression(ExprKind::Call(Callee::Function(function), arguments), result, span)
    }

    /// Gives `function` the statements that `write` makes.
    pub(super) fn define(
        &mut self,
        function: FunctionId,
        write: impl FnOnce(&mut Terms<H>) -> Vec<StmtId>,
    ) {
        let span = self.b().program[function].span;
        function_body(self.host, function, span, |host| write(&mut Terms::new(host)));
    }

    /// The value of an exact integer, if it is the same in every run.
    pub(super) fn constant(&mut self, value: ExprId) -> Option<i128> {
        Exact(&self.b().program).value(value)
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

/// A function without a body yet, whose parameters have the `types`.
pub(super) fn new_function(
    builder: &mut Builder,
    name: String,
    types: &[TypeId],
    result: TypeId,
    span: Span,
) -> FunctionId {
    let (parameters, postconditions) = (Vec::new(), Vec::new());
    let blank = Function {
        name,
        span,
        parameters,
        result,
        body: None,
        postconditions,
        has_contract: false,
        is_hidden: false,
    };
    let function = builder.program.functions.push(blank);
    for &ty in types {
        let parameter = builder.hidden_variable("argument", ty, span);
        builder.program.variables[parameter].owner = Some(function);
        builder.program.functions[function].parameters.push(parameter);
    }
    function
}

/// A moment to look back to, at which only the variables so far exist.
pub(super) fn new_snapshot(builder: &mut Builder, name: &str) -> SnapshotId {
    let snapshot = builder.program.snapshots.push(name.into());
    builder.annotations.births.insert(snapshot, builder.program.variables.len());
    snapshot
}

/// Puts what `rewrite` makes of `value` in its place, in the body of `function`.
pub(super) fn rewrite(
    builder: &mut Builder,
    function: Option<FunctionId>,
    value: ExprId,
    rewrite: impl FnOnce(&mut Builder, ExprId) -> ExprId,
) {
    let outer = std::mem::replace(&mut builder.frame.function, function);
    let moved = builder.program.expressions.push(builder.program[value].clone());
    let new = rewrite(builder, moved);
    builder.program.expressions[value].kind = ExprKind::Then(Vec::new(), Some(new));
    builder.frame.function = outer;
}

/// A new variable with `value`, whose declaration joins `steps`.
pub(super) fn keep(builder: &mut Builder, value: ExprId, steps: &mut Vec<StmtId>) -> VariableId {
    let Expr { ty, span, .. } = builder.program[value];
    let variable = builder.hidden_variable("held", ty, span);
    steps.push(builder.statement(StmtKind::Declare(variable, Initial::Value(value)), span));
    variable
}

pub(super) fn size_of(program: &Program, ty: TypeId) -> Option<u64> {
    match program[ty] {
        Type::Bool => Some(1),
        Type::Integer(integer) => Some(integer.bytes.into()),
        Type::Float(float) => Some(float.bytes.into()),
        Type::Pointer(_) => Some(program.pointer_bytes.into()),
        Type::Array(element, Length::Fixed(length)) => {
            size_of(program, element)?.checked_mul(length)
        }
        Type::Record(record) => Some(program[record].bytes),
        _ => None,
    }
}

/// The arithmetic of annotations, whose conversions never change a value.
struct Exact<'p>(&'p Program);

impl Evaluator for Exact<'_> {
    const SHORT_CIRCUITS: bool = true;

    fn program(&self) -> &Program {
        self.0
    }

    fn value(&mut self, expression: ExprId) -> Option<i128> {
        match self.0[expression].kind {
            ExprKind::Convert(operand) if self.0.type_of(expression).is_integer() => {
                self.value(operand)
            }
            ExprKind::Then(ref steps, Some(value)) if steps.is_empty() => self.value(value),
            _ => constant::evaluate(self, expression),
        }
    }

    fn binary(&self, operator: BinaryOp, left: i128, right: i128, _: TypeId) -> Option<i128> {
        operator.apply(left, right)
    }
}
