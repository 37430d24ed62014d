//! Operands that are needed twice, by a guard and then by the operation, and the small pieces
//! that guards are made of.
//!
//! A *settled* operand has no effects and keeps its value while the operation runs, so each use
//! can be a [`Java::copy`] of it. Only what cannot be repeated goes into a hidden variable.

use super::Java;
use ir_specs::ast::*;
use ir_specs::source::Span;

/// The most nodes that an operand may have to be repeated.
const REPEATED_NODES: usize = 12;

/// The most nodes that are searched for an effect, so that the time stays linear.
const SEARCHED_NODES: usize = 200;

impl Java {
    /// The steps that evaluate `values` in their order, and each value, settled.
    pub(super) fn settle<const N: usize>(
        &mut self,
        values: [ExprId; N],
    ) -> (Vec<StmtId>, [ExprId; N]) {
        let mut values = values;
        (self.settle_all(&mut values), values)
    }

    pub(super) fn settle_all(&mut self, values: &mut [ExprId]) -> Vec<StmtId> {
        let mut steps = Vec::new();
        for position in 0..values.len() {
            values[position] = self.settled(&mut steps, values[position], &values[position + 1..]);
        }
        steps
    }

    /// A new expression like the settled `value`.
    pub(super) fn copy(&mut self, value: ExprId) -> ExprId {
        use ExprKind::*;
        let Expr { kind, ty, span } = self.builder.program[value].clone();
        let kind = match kind {
            Field(record, position) => Field(self.copy(record), position),
            Deref(pointer) => Deref(self.copy(pointer)),
            AddressOf(place) => AddressOf(self.copy(place)),
            Length(array) => Length(self.copy(array)),
            Convert(operand) => Convert(self.copy(operand)),
            Unary(operator, operand) => Unary(operator, self.copy(operand)),
            Old(snapshot, operand) => Old(snapshot, self.copy(operand)),
            Offset(array, index) => Offset(self.copy(array), self.copy(index)),
            Binary(operator, left, right) => Binary(operator, self.copy(left), self.copy(right)),
            leaf => leaf,
        };
        self.builder.expression(kind, ty, span)
    }

    /// A copy of the literal `value`, as if it stood at `span`.
    pub(super) fn copy_to(&mut self, value: ExprId, span: Span) -> ExprId {
        let copy = self.copy(value);
        self.builder.program.expressions[copy].span = span;
        copy
    }

    /// Adds a step that puts `value` in a new hidden variable.
    pub(super) fn keep(
        &mut self,
        steps: &mut Vec<StmtId>,
        name: &str,
        value: ExprId,
    ) -> VariableId {
        let Expr { ty, span, .. } = self.builder.program[value];
        let variable = self.builder.hidden_variable(name, ty, span);
        self.give_ty(variable, self.ty_of(value));
        steps
            .push(self.builder.statement(StmtKind::Declare(variable, Initial::Value(value)), span));
        variable
    }

    /// `value`, once `steps` have run.
    pub(super) fn after(&mut self, steps: Vec<StmtId>, value: ExprId, span: Span) -> ExprId {
        if steps.is_empty() || self.spoilt(&[value]).is_some() {
            return value;
        }
        let whole =
            self.builder.expression(ExprKind::Then(steps, Some(value)), self.type_of(value), span);
        self.with_ty(whole, self.ty_of(value))
    }

    pub(super) fn as_variable(&self, value: ExprId) -> Option<VariableId> {
        match self.builder.program[value].kind {
            ExprKind::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    pub(super) fn unconverted(&self, value: ExprId) -> ExprId {
        match self.builder.program[value].kind {
            ExprKind::Convert(operand) => self.unconverted(operand),
            _ => value,
        }
    }

    pub(super) fn span_of(&self, value: ExprId) -> Span {
        self.builder.program[value].span
    }

    pub(super) fn number(&mut self, number: i128, ty: TypeId, span: Span) -> ExprId {
        self.builder.expression(ExprKind::Constant(number), ty, span)
    }

    pub(super) fn truth(&mut self, holds: bool, span: Span) -> ExprId {
        let ty = self.builder.bool();
        self.number(holds.into(), ty, span)
    }

    pub(super) fn not(&mut self, condition: ExprId) -> ExprId {
        let Expr { ty, span, .. } = self.builder.program[condition];
        self.builder.expression(ExprKind::Unary(UnaryOp::Not, condition), ty, span)
    }

    pub(super) fn logical(&mut self, operator: LogicalOp, left: ExprId, right: ExprId) -> ExprId {
        let Expr { ty, span, .. } = self.builder.program[left];
        self.builder.expression(ExprKind::Logical(operator, left, right), ty, span)
    }

    /// Compares the settled `value` with a number.
    pub(super) fn compare(&mut self, operator: BinaryOp, value: ExprId, number: i128) -> ExprId {
        let Expr { ty, span, .. } = self.builder.program[value];
        let (value, number) = (self.copy(value), self.number(number, ty, span));
        self.builder.binary(operator, value, number, span)
    }

    /// `place = value;`
    pub(super) fn store(&mut self, place: ExprId, value: ExprId) -> StmtId {
        let assignment = self.builder.assign(place, value, self.span_of(value));
        self.builder.evaluate(assignment)
    }

    /// `variable = value;`
    pub(super) fn set(&mut self, variable: VariableId, value: ExprId) -> StmtId {
        let place = self.builder.place(variable, self.span_of(value));
        self.store(place, value)
    }

    pub(super) fn set_number(&mut self, variable: VariableId, number: i128, span: Span) -> StmtId {
        let value = self.number(number, self.builder.program[variable].ty, span);
        self.set(variable, value)
    }

    /// `if (condition) { steps }`
    pub(super) fn when(&mut self, condition: ExprId, steps: Vec<StmtId>) -> StmtId {
        let span = self.span_of(condition);
        let then = self.builder.statement(StmtKind::Sequence(steps), span);
        self.builder.statement(StmtKind::If { condition, then, otherwise: None }, span)
    }

    /// A statement that is filled in once more is known.
    pub(super) fn placeholder(&mut self, span: Span) -> StmtId {
        self.builder.statement(StmtKind::Sequence(Vec::new()), span)
    }

    pub(super) fn fill(&mut self, placeholder: StmtId, steps: Vec<StmtId>) {
        self.builder.program.statements[placeholder].kind = StmtKind::Sequence(steps);
    }

    fn settled(&mut self, steps: &mut Vec<StmtId>, value: ExprId, later: &[ExprId]) -> ExprId {
        let Expr { kind, ty, span } = self.builder.program[value].clone();
        let is_exact = self.builder.program[ty] == Type::Exact;
        let kind = match kind {
            _ if self.is_repeatable(value) && !self.may_disturb(later, value) => return value,
            ExprKind::Then(first, Some(last)) => {
                steps.extend(first);
                return self.settled(steps, last, later);
            }
            ExprKind::Convert(operand) if is_exact || self.sort(ty).is_reference() => {
                ExprKind::Convert(self.settled(steps, operand, later))
            }
            // No variable can hold an exact integer, so its parts are settled in its place.
            ExprKind::Binary(operator, left, right) if is_exact => {
                let left = self.settled(steps, left, later);
                ExprKind::Binary(operator, left, self.settled(steps, right, later))
            }
            _ if is_exact => {
                let widest = self.integer_type(16, true);
                let value = self.builder.cast(value, widest);
                ExprKind::Convert(self.settled(steps, value, later))
            }
            _ => ExprKind::Variable(self.keep(steps, "operand", value)),
        };
        self.builder.expression(kind, ty, span)
    }

    fn is_repeatable(&self, value: ExprId) -> bool {
        use ExprKind::*;
        let program = &self.builder.program;
        program.descendants(Child::Expression(value)).enumerate().all(|(count, part)| {
            let Child::Expression(part) = part else { return false };
            let kind = &program[part].kind;
            count < REPEATED_NODES
                && (matches!(kind, Constant(_) | MaxSize | Variable(_) | Current | Result)
                    || matches!(kind, Field(..) | Deref(_) | AddressOf(_) | Length(_) | Offset(..))
                    || matches!(kind, Convert(_) | Unary(..) | Binary(..) | Old(..)))
        })
    }

    /// Whether evaluating `later` may change the repeatable `value`.
    fn may_disturb(&self, later: &[ExprId], value: ExprId) -> bool {
        let program = &self.builder.program;
        let (mut locals, mut reads_memory) = (Vec::new(), false);
        for part in program.descendants(Child::Expression(value)) {
            let Child::Expression(part) = part else { continue };
            match program[part].kind {
                ExprKind::Variable(variable) if program[variable].owner.is_some() => {
                    locals.push(variable)
                }
                ExprKind::Variable(_) | ExprKind::Deref(_) => reads_memory = true,
                _ => {}
            }
        }
        let disturbs = |(count, part): (usize, Child)| match part {
            _ if count == SEARCHED_NODES => true,
            Child::Statement(_) => false,
            Child::Expression(part) => match program[part].kind {
                ExprKind::Call(..) => reads_memory,
                ExprKind::Assign { place, .. } => match self.as_variable(place) {
                    Some(variable) if program[variable].owner.is_some() => {
                        locals.contains(&variable)
                    }
                    _ => reads_memory,
                },
                _ => false,
            },
        };
        let parts = later.iter().flat_map(|&later| program.descendants(Child::Expression(later)));
        (reads_memory || !locals.is_empty()) && parts.enumerate().any(disturbs)
    }
}
