//! ACSL's real numbers, by interval arithmetic.
//!
//! A number is known by its *enclosure*: two doubles that are equal to it, or between which it lies
//! strictly. A comparison that the enclosures do not decide is refused. They decide every comparison of
//! a double with a literal, an integer, or one operation on doubles.

use super::term::Terms;
use super::{Host, Understood, gap};
use ir_specs::ast::*;
use ir_specs::float::Rounding;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

/// Holds the bits of both ends, so that an enclosure is one value. So no term may be an `unsigned __int128`.
pub(super) const ENCLOSURE: IntegerType = IntegerType { bits: 128, signed: false, bytes: 16 };
const OUTWARDS: [Rounding; 2] = [Rounding::Down, Rounding::Up];

/// The lower end and the upper one. Both are one variable if they are known to be equal.
type Ends = [VariableId; 2];

impl<H: Host> Terms<'_, H> {
    pub(super) fn is_enclosure(&mut self, value: ExprId) -> bool {
        self.ty(value) == Type::Integer(ENCLOSURE)
    }

    pub(super) fn real_numeral(&mut self, digits: &str, span: Span) -> ExprId {
        let double = self.double();
        let [low, high] = OUTWARDS.map(|rounding| self.numeral(digits, double, rounding, span));
        let program = &self.b().program;
        if program[low].kind == program[high].kind { low } else { self.packed([low, high]) }
    }

    pub(super) fn enclosure(&mut self, value: ExprId) -> Understood<ExprId> {
        let mut steps = Vec::new();
        let ends = self.ends(value, &mut steps)?.map(|end| self.place_of(end));
        let packed = self.packed(ends);
        Ok(self.after(steps, packed))
    }

    pub(super) fn negated_real(&mut self, value: ExprId) -> Understood<ExprId> {
        let span = self.span_of(value);
        let zero = self.real_numeral("0", span);
        self.combine_reals(BinaryOp::Subtract, [zero, value], span)
    }

    pub(super) fn combine_reals(
        &mut self,
        operator: BinaryOp,
        [left, right]: [ExprId; 2],
        span: Span,
    ) -> Understood<ExprId> {
        let mut steps = Vec::new();
        let (a, b) = (self.ends(left, &mut steps)?, self.ends(right, &mut steps)?);
        if operator == BinaryOp::Divide {
            let zero = self.real_numeral("0", span);
            let zero = [self.hold(zero, &mut steps); 2];
            let sides = vec![self.is_less(b, zero), self.is_less(zero, b)];
            let (is_apart, may_be) =
                (self.join(LogicalOp::Or, sides, span), self.test(BinaryOp::NotEqual, b[0], b[1]));
            let is_apart = self.hold(is_apart, &mut steps);
            let is_defined = vec![self.place_of(is_apart), may_be];
            let is_defined = self.join(LogicalOp::Or, is_defined, span);
            steps.push(self.check(CheckKind::DivZero, is_defined, "the divisor is zero", span));
            let is_apart = self.place_of(is_apart);
            steps.push(self.refusal_unless(is_apart, span));
        }
        let corners = |is_upper: bool| {
            let (own, other) = (usize::from(is_upper), usize::from(!is_upper));
            let mut all = match operator {
                BinaryOp::Add => vec![[a[own], b[own]]],
                BinaryOp::Subtract => vec![[a[own], b[other]]],
                _ => a.into_iter().flat_map(|a| b.map(|b| [a, b])).collect(),
            };
            all.sort_unstable();
            all.dedup();
            all
        };
        let ends = [false, true].map(|is_upper| {
            let mut results = corners(is_upper).into_iter().map(|corner| {
                let operands = corner.map(|end| self.place_of(end));
                let result = self.operate(operator, operands, OUTWARDS[usize::from(is_upper)]);
                self.hold(result, &mut steps)
            });
            let (first, others) =
                (results.next().expect("there is a corner"), Vec::from_iter(results));
            let outermost = others.into_iter().fold(first, |so_far, next| {
                let is_beyond = self.test(
                    if is_upper { BinaryOp::Greater } else { BinaryOp::Less },
                    next,
                    so_far,
                );
                let [next, so_far] = [next, so_far].map(|end| self.place_of(end));
                let chosen = self.choose(is_beyond, next, so_far);
                self.hold(chosen, &mut steps)
            });
            self.place_of(outermost)
        });
        let packed = self.packed(ends);
        Ok(self.after(steps, packed))
    }

    /// Of a NaN, only `!=` holds.
    pub(super) fn compare_reals(
        &mut self,
        operator: BinaryOp,
        [left, right]: [ExprId; 2],
        span: Span,
    ) -> Understood<ExprId> {
        use BinaryOp::*;
        let mut steps = Vec::new();
        let (a, b) = (self.ends(left, &mut steps)?, self.ends(right, &mut steps)?);
        let (less, greater) = (self.is_less(a, b), self.is_less(b, a));
        let same = vec![self.test(Equal, a[0], b[1]), self.test(Equal, a[1], b[0])];
        let same = self.join(LogicalOp::And, same, span);
        let nan = [a, b].concat().into_iter().map(|end| self.test(NotEqual, end, end)).collect();
        let nan = self.join(LogicalOp::Or, nan, span);
        let [less, same, greater, nan] =
            [less, same, greater, nan].map(|case| self.hold(case, &mut steps));
        let mut any_of = |cases: &[VariableId]| {
            let cases = cases.iter().map(|&case| self.place_of(case)).collect();
            self.join(LogicalOp::Or, cases, span)
        };
        let is_decided = any_of(&[less, same, greater, nan]);
        let holds = any_of(&match operator {
            Less => vec![less],
            LessEqual => vec![less, same],
            Greater => vec![greater],
            GreaterEqual => vec![greater, same],
            Equal => vec![same],
            _ => vec![less, greater, nan],
        });
        steps.push(self.refusal_unless(is_decided, span));
        Ok(self.after(steps, holds))
    }

    /// The number of the floating type `ty` that is nearest.
    pub(super) fn rounded_real(&mut self, value: ExprId, ty: TypeId) -> Understood<ExprId> {
        let (mut steps, span) = (Vec::new(), self.span_of(value));
        let mut ends = self.ends(value, &mut steps)?;
        for end in &mut ends {
            let own = self.place_of(*end);
            let rounded = self.converted(own, ty, Rounding::Nearest)?;
            *end = self.hold(rounded, &mut steps);
        }
        let is_decided = self.test(BinaryOp::Equal, ends[0], ends[1]);
        steps.push(self.refusal_unless(is_decided, span));
        let rounded = self.place_of(ends[1]);
        Ok(self.after(steps, rounded))
    }

    /// Whether all of `a` lies below all of `b`.
    fn is_less(&mut self, a: Ends, b: Ends) -> ExprId {
        let span = self.b().program[a[0]].span;
        let apart =
            vec![self.test(BinaryOp::LessEqual, a[1], b[0]), self.test(BinaryOp::Less, a[0], b[1])];
        self.join(LogicalOp::And, apart, span)
    }

    fn test(&mut self, operator: BinaryOp, left: VariableId, right: VariableId) -> ExprId {
        let operands = [left, right].map(|end| self.place_of(end));
        self.operate(operator, operands, Rounding::Nearest)
    }

    fn refusal_unless(&mut self, is_decided: ExprId, span: Span) -> StmtId {
        let refusal =
            ExprKind::Unsupported("real numbers that are this close to each other".into());
        let (void, is_open) = (self.b().void(), self.not(is_decided));
        let refusal = self.b().expression(refusal, void, span);
        let refusal = self.b().evaluate(refusal);
        self.when(is_open, vec![refusal])
    }

    fn ends(&mut self, value: ExprId, steps: &mut Vec<StmtId>) -> Understood<Ends> {
        let (double, span) = (self.double(), self.span_of(value));
        let is_exact = match self.ty(value) {
            Type::Float(FloatType { bits, .. }) => bits <= 64,
            Type::Integer(IntegerType { bits, .. }) => bits <= 32,
            Type::Exact => {
                self.constant(value).is_some_and(|known| known.unsigned_abs() <= 1 << 53)
            }
            Type::Bool => true,
            _ => return gap(span, "this as a number"),
        };
        if is_exact {
            let exact = self.converted(value, double, Rounding::Nearest)?;
            return Ok([self.hold(exact, steps); 2]);
        }
        let (is_packed, wide) = (self.is_enclosure(value), self.signed_type(128));
        let value = if self.ty(value) == Type::Exact { self.b().cast(value, wide) } else { value };
        let mut ends = [self.hold(value, steps); 2];
        for (position, end) in ends.iter_mut().enumerate() {
            let whole = self.place_of(*end);
            let own = match is_packed {
                true => {
                    let (half, word) =
                        (self.shifted(BinaryOp::ShiftRight, whole, position), self.word());
                    let bits = self.b().cast(half, word);
                    self.b().expression(ExprKind::Reinterpret(bits), double, span)
                }
                false => self.converted(whole, double, OUTWARDS[position])?,
            };
            *end = self.hold(own, steps);
        }
        Ok(ends)
    }

    fn packed(&mut self, ends: [ExprId; 2]) -> ExprId {
        let (ty, span) = (self.b().ty(Type::Integer(ENCLOSURE)), self.span_of(ends[0]));
        let [low, high] = [0, 1].map(|position| {
            let bits = self.bits(ends[position]);
            let wide = self.b().cast(bits, ty);
            self.shifted(BinaryOp::ShiftLeft, wide, position)
        });
        self.b().binary(BinaryOp::Or, low, high, span)
    }

    fn shifted(&mut self, operator: BinaryOp, value: ExprId, halves: usize) -> ExprId {
        let Expr { ty, span, .. } = self.b().program[value];
        let count = self.b().expression(ExprKind::Constant(64 * halves as i128), ty, span);
        self.b().binary(operator, value, count, span)
    }

    fn double(&mut self) -> TypeId {
        self.b().ty(Type::Float(FloatType { bits: 64, bytes: 8 }))
    }

    fn word(&mut self) -> TypeId {
        self.b().ty(Type::Integer(IntegerType { bits: 64, signed: false, bytes: 8 }))
    }
}
