//! Constant folding over `ast`: the operators, which all languages share.
//!
//! A language says what else is constant, what an overflow gives, and whether an operand that is
//! not evaluated must be constant too.

use ir_specs::ast::{BinaryOp, ExprId, ExprKind, LogicalOp, Program, TypeId, UnaryOp};

/// The rules of one language.
pub(crate) trait Evaluator {
    /// Whether `&&`, `||` and `?:` skip operands, which then need not be constant. Only such a
    /// language may allow side effects, and its operands go left to right.
    const SHORT_CIRCUITS: bool;

    fn program(&self) -> &Program;

    /// Any expression. It hands those that are not its own to [`evaluate`].
    fn value(&mut self, expression: ExprId) -> Option<i128>;

    /// The result of `operator`, whose left operand has type `ty`.
    fn binary(&self, operator: BinaryOp, left: i128, right: i128, ty: TypeId) -> Option<i128>;
}

/// The value of a literal, or of an operator on constants.
pub(crate) fn evaluate<E: Evaluator>(rules: &mut E, expression: ExprId) -> Option<i128> {
    match rules.program()[expression].kind {
        ExprKind::Constant(value) => Some(value),
        ExprKind::Unary(operator, operand) => {
            let (value, ty) = (rules.value(operand)?, rules.program()[expression].ty);
            match operator {
                UnaryOp::Not => Some((value == 0).into()),
                UnaryOp::Negate => rules.binary(BinaryOp::Subtract, 0, value, ty),
                UnaryOp::Complement => rules.binary(BinaryOp::Xor, -1, value, ty),
            }
        }
        ExprKind::Binary(operator, left, right) => {
            let [a, b] = both(rules, left, right)?;
            rules.binary(operator, a, b, rules.program()[left].ty)
        }
        ExprKind::Logical(operator, left, right) if E::SHORT_CIRCUITS => {
            decided(operator, rules.value(left)?).or_else(|| rules.value(right))
        }
        ExprKind::Logical(operator, left, right) => {
            let [left, right] = both(rules, left, right)?;
            Some(decided(operator, left).unwrap_or(right))
        }
        ExprKind::Conditional(condition, then, otherwise) if E::SHORT_CIRCUITS => {
            let taken = if rules.value(condition)? != 0 { then } else { otherwise };
            rules.value(taken)
        }
        ExprKind::Conditional(condition, then, otherwise) => {
            let [then, otherwise] = both(rules, then, otherwise)?;
            Some(if rules.value(condition)? != 0 { then } else { otherwise })
        }
        _ => None,
    }
}

/// The integer of this width that has the low bits of `value`, if `i128` holds it.
pub(crate) fn wrap(value: i128, bits: u32, is_signed: bool) -> Option<i128> {
    let raised = value << (128 - bits);
    if is_signed {
        Some(raised >> (128 - bits))
    } else {
        (raised as u128 >> (128 - bits)).try_into().ok()
    }
}

/// Where the order is free the right comes first, so that a long chain `a + b + ...` is seen not to
/// be constant without a walk to its start.
fn both<E: Evaluator>(rules: &mut E, left: ExprId, right: ExprId) -> Option<[i128; 2]> {
    if E::SHORT_CIRCUITS {
        return Some([rules.value(left)?, rules.value(right)?]);
    }
    let right = rules.value(right)?;
    Some([rules.value(left)?, right])
}

/// The result, if the left operand alone gives it.
fn decided(operator: LogicalOp, left: i128) -> Option<i128> {
    match (operator, left != 0) {
        (LogicalOp::And, false) => Some(0),
        (LogicalOp::Or, true) | (LogicalOp::Implies, false) => Some(1),
        _ => None,
    }
}
