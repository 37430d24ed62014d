//! Evaluating expressions before a run, calls of `constexpr` functions included.

use super::C;
use crate::common::constant::{Evaluator, evaluate, wrap};
use crate::syntax::SyntaxNode;
use ir_specs::ast::*;
use ir_specs::float::{Operation, Rounding};
use ir_specs::value::Scalar;
use ir_specs::word::Word;
use rustc_hash::FxHashMap;

/// How many statements the calls in one constant may run, and how deep they may nest.
const FUEL: u32 = 1_000_000;
const MAX_CALLS: usize = 512;

impl C {
    /// The value of an expression that must be a constant. Reports an error if it is none, unless
    /// that may be for something that is not modelled.
    pub(super) fn constant_expression(&mut self, node: &SyntaxNode) -> Option<i128> {
        let value = self.integer_operand(node);
        let constant = self.constant_value(value);
        if constant.is_none() && !self.is_unsupported(value) && !self.may_be_constant(value) {
            self.error(node, "this must be a constant");
        }
        constant
    }

    /// Whether `value` needs more of `constexpr` than psqc evaluates, which is integers.
    pub(super) fn may_be_constant(&self, value: ExprId) -> bool {
        self.is_cpp()
            && self.has_part(value, |kind| match *kind {
                ExprKind::Call(Callee::Function(function), _) => {
                    self.functions.constexpr.contains(&function)
                }
                ExprKind::Variable(variable) => {
                    let (ty, is_hidden) =
                        (self.variables[variable].ty, self.builder.program[variable].is_hidden);
                    is_hidden || ty.is_const || self.types.referent(ty).is_some()
                }
                _ => matches!(kind, ExprKind::AddressOf(_) | ExprKind::FunctionAddress(_)),
            })
    }

    /// The value of an integer, if it is known before a run and computing it fails no check.
    pub(super) fn constant_value(&self, value: ExprId) -> Option<i128> {
        Evaluation { c: self, frames: Vec::new(), current: None, fuel: FUEL }.value(value)
    }

    /// `value` converted between two scalar types, where that is sure to give a constant.
    pub(super) fn converted_constant(&self, value: i128, from: TypeId, to: TypeId) -> Option<i128> {
        match (&self.builder.program[from], &self.builder.program[to]) {
            (_, Type::Bool) => Some((value != 0).into()),
            (_, Type::Exact) => Some(value),
            (_, Type::Pointer(_)) => (value == 0).then_some(0),
            (from, Type::Integer(to)) => wrap(value, to.bits, to.signed)
                .filter(|&result| *from != Type::Exact || result == value),
            _ => None,
        }
    }
}

struct Evaluation<'c> {
    c: &'c C,
    frames: Vec<FxHashMap<VariableId, i128>>,
    /// What `ExprKind::Current` stands for.
    current: Option<i128>,
    fuel: u32,
}

/// How a statement ends.
enum Flow {
    Next,
    Goto(LabelId),
    Return(i128),
}

impl Evaluator for Evaluation<'_> {
    const SHORT_CIRCUITS: bool = true;

    fn program(&self) -> &Program {
        &self.c.builder.program
    }

    fn value(&mut self, expression: ExprId) -> Option<i128> {
        let program = &self.c.builder.program;
        let Expr { kind, ty, .. } = &program[expression];
        match *kind {
            ExprKind::Variable(variable) => {
                let local = self.frames.last().and_then(|frame| frame.get(&variable));
                local.copied().or(self.c.variables[variable].constant)
            }
            ExprKind::Convert(operand) => {
                let value = match program[operand].kind {
                    ExprKind::AddressOf(place) => self.offset_from_null(place)?,
                    _ => self.value(operand)?,
                };
                self.c.converted_constant(value, program[operand].ty, *ty)
            }
            ExprKind::Call(Callee::Function(function), ref arguments) => {
                self.call(function, arguments)
            }
            ExprKind::Float { operation: Operation::Library(_), .. } => None,
            ExprKind::Float { operation, ref operands, rounding } => {
                let rounding = rounding.map_or(Some(0), |mode| self.value(mode))?;
                self.float(operation, operands, Rounding::at(rounding), *ty)
            }
            ExprKind::Reinterpret(operand) => self.value(operand),
            ExprKind::Current => self.current,
            ExprKind::Assign { place, value, yields_old } => {
                let ExprKind::Variable(variable) = program[place].kind else { return None };
                let old = *self.frames.last()?.get(&variable)?;
                let outer = self.current.replace(old);
                let new = self.value(value)?;
                self.current = outer;
                self.frames.last_mut()?.insert(variable, new);
                Some(if yields_old { old } else { new })
            }
            ExprKind::Then(ref statements, last) if !self.frames.is_empty() => {
                let Flow::Next = self.sequence(statements)? else { return None };
                last.map_or(Some(0), |last| self.value(last))
            }
            _ => evaluate(self, expression),
        }
    }

    fn binary(&self, operator: BinaryOp, a: i128, b: i128, ty: TypeId) -> Option<i128> {
        use BinaryOp::*;
        let (bits, is_signed) = match self.c.builder.program[ty] {
            Type::Integer(integer) => (integer.bits, integer.signed),
            _ => (128, true),
        };
        let fitted = |exact: Option<i128>, wrapped: i128| match is_signed {
            true => exact.filter(|&exact| wrap(exact, bits, true) == Some(exact)),
            false => wrap(wrapped, bits, false),
        };
        let count = u32::try_from(b).ok().filter(|&count| count < bits);
        match operator {
            Add => fitted(a.checked_add(b), a.wrapping_add(b)),
            Subtract => fitted(a.checked_sub(b), a.wrapping_sub(b)),
            Multiply => fitted(a.checked_mul(b), a.wrapping_mul(b)),
            Divide => fitted(a.checked_div(b), a.checked_div(b)?),
            Remainder => self.binary(Divide, a, b, ty).map(|_| a % b),
            Xor => wrap(a ^ b, bits, is_signed),
            // As compilers do, this lets `1 << 31` pass.
            ShiftLeft => wrap(a << count?, bits, is_signed),
            ShiftRight => Some(a >> count?),
            And | Or | Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual => {
                operator.apply(a, b)
            }
        }
    }
}

impl Evaluation<'_> {
    fn float(
        &mut self,
        operation: Operation,
        operands: &[ExprId],
        rounding: Rounding,
        ty: TypeId,
    ) -> Option<i128> {
        let program = &self.c.builder.program;
        let (from, to) =
            (program.type_of(operands[0]).machine_scalar()?, program[ty].machine_scalar()?);
        let words = operands
            .iter()
            .map(|&operand| Some(Word::from_signed(from.width(), self.value(operand)?)));
        let words: Vec<Word> = words.collect::<Option<_>>()?;
        let Type::Integer(integer) = program[ty] else {
            return Some(operation.apply(from, &words, to, rounding).unsigned() as i128);
        };
        let whole = operation.apply(from, &words, Scalar::Signed(128), rounding).signed();
        let is_exact = !from.format()?.is_nan(words[0]) && whole.unsigned_abs() < 1 << 126;
        wrap(whole, integer.bits, integer.signed).filter(|&wrapped| is_exact && wrapped == whole)
    }

    /// The address of `((T *)0)->a[1].b`, which is how `offsetof` is often written.
    fn offset_from_null(&mut self, place: ExprId) -> Option<i128> {
        let program = &self.c.builder.program;
        match program[place].kind {
            ExprKind::Deref(pointer) => self.value(pointer),
            ExprKind::Field(whole, field) => {
                let &Type::Record(record) = program.type_of(whole) else { return None };
                Some(
                    self.offset_from_null(whole)?
                        + i128::from(program[record].fields[field as usize].offset),
                )
            }
            ExprKind::Index(array, index) => {
                let step = i128::from(self.c.size_of(self.c.type_of(place))?);
                self.offset_from_null(array)?.checked_add(self.value(index)?.checked_mul(step)?)
            }
            _ => None,
        }
    }

    fn call(&mut self, function: FunctionId, arguments: &[ExprId]) -> Option<i128> {
        if !self.c.functions.constexpr.contains(&function) || self.frames.len() == MAX_CALLS {
            return None;
        }
        let Function { parameters, body, .. } = &self.c.builder.program[function];
        let pairs = parameters.iter().zip(arguments);
        let frame = pairs.map(|(&parameter, &argument)| Some((parameter, self.value(argument)?)));
        let frame = frame.collect::<Option<_>>()?;
        self.frames.push(frame);
        let Flow::Return(value) = self.run((*body)?)? else { return None };
        self.frames.pop();
        Some(value)
    }

    fn run(&mut self, statement: StmtId) -> Option<Flow> {
        self.fuel = self.fuel.checked_sub(1)?;
        match self.c.builder.program[statement].kind {
            StmtKind::Declare(variable, Initial::Value(value)) => {
                let value = self.value(value)?;
                self.frames.last_mut()?.insert(variable, value);
            }
            StmtKind::Evaluate(value) => _ = self.value(value)?,
            StmtKind::Sequence(ref parts) | StmtKind::Scope(ref parts) => {
                return self.sequence(parts);
            }
            StmtKind::If { condition, then, otherwise } => {
                let taken = if self.value(condition)? != 0 { Some(then) } else { otherwise };
                return taken.map_or(Some(Flow::Next), |taken| self.run(taken));
            }
            StmtKind::Loop(Loop { condition, tests_first, body, step, .. }) => {
                let mut skips_test = !tests_first;
                while skips_test || condition.map_or(Some(1), |test| self.value(test))? != 0 {
                    match self.run(body)? {
                        Flow::Next => _ = step.map_or(Some(Flow::Next), |step| self.run(step))?,
                        jump => return Some(jump),
                    }
                    skips_test = false;
                }
            }
            StmtKind::Label(_) => {}
            StmtKind::Goto(label) => return Some(Flow::Goto(label)),
            StmtKind::Return(value) => return Some(Flow::Return(self.value(value?)?)),
            _ => return None,
        }
        Some(Flow::Next)
    }

    /// Follows a jump forwards to one of `statements`, as `break` and `continue` are.
    fn sequence(&mut self, statements: &[StmtId]) -> Option<Flow> {
        let mut flow = Flow::Next;
        for &statement in statements {
            flow = match flow {
                Flow::Next => self.run(statement)?,
                Flow::Goto(label)
                    if self.c.builder.program[statement].kind == StmtKind::Label(label) =>
                {
                    Flow::Next
                }
                leaving => leaving,
            };
        }
        Some(flow)
    }
}
