//! Literals and constant expressions.

use super::Java;
use super::class::FieldId;
use crate::common::Checker;
use crate::common::constant::{Evaluator, evaluate, wrap};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

impl Java {
    /// A `Literal` node, perhaps after a minus sign.
    pub(super) fn literal(&mut self, node: &SyntaxNode, sign: i128, span: Span) -> ExprId {
        let token = node.token();
        match (token.kind(), token.text()) {
            (SyntaxKind::Number, text) => self.integer_literal(text, sign, span),
            (SyntaxKind::Keyword, "null") => {
                let void = self.builder.void();
                let ty = self.builder.ty(Type::Pointer(void));
                self.number(0, ty, span)
            }
            (SyntaxKind::Keyword, text) => self.truth(text == "true", span),
            (kind, text) => match (kind, super::text::literal_units(text).as_deref()) {
                (SyntaxKind::String, Some(units)) => self.string_literal(units, span),
                (_, Some(&[unit])) => {
                    let ty = self.integer_type(2, false);
                    self.fitting(unit.into(), ty, span)
                }
                _ => self.builder.error(span, format!("{text} is not a literal of Java")),
            },
        }
    }

    /// The value of a constant expression that is a number or a truth value. That of a
    /// floating-point number is its bits.
    pub(super) fn constant(&self, value: ExprId) -> Option<i128> {
        Evaluation(self).value(value)
    }

    /// `value` as one literal, if it is a constant expression.
    pub(super) fn folded(&mut self, value: ExprId) -> Option<ExprId> {
        let Expr { ty, span, .. } = self.builder.program[value];
        match self.constant(value) {
            Some(number) => Some(self.number(number, ty, span)),
            None => self.constants.text(&self.builder.program, value).map(|_| value),
        }
    }

    /// The value of a field that is a constant. Its uses never read the field.
    pub(super) fn field_constant(&mut self, field: FieldId) -> Option<ExprId> {
        if let Some(known) = self.classes[field].constant {
            return known;
        }
        // A field whose value depends on itself is no constant.
        self.classes[field].constant = Some(None);
        let node = self.classes[field].node.clone().filter(|_| self.classes[field].is_final)?;
        let (value, class) = (super::statement::initialiser(&node)?, self.classes[field].class);
        let ty = self.field_type(field);
        let known = self.within(class, self.classes[class].span, |java| java.probe(&value, ty));
        self.classes[field].constant = Some(known);
        known
    }

    /// The expression `node` as one literal of type `ty`, if it is constant. It leaves no trace.
    pub(super) fn probe(&mut self, node: &SyntaxNode, ty: TypeId) -> Option<ExprId> {
        use SyntaxKind as Kind;
        let can_be_constant = node.descendants().all(|part| {
            let kind = part.kind();
            matches!(kind, Kind::Literal | Kind::Reference | Kind::Member | Kind::Parenthesised)
                || matches!(
                    kind,
                    Kind::Prefix | Kind::Binary | Kind::Conditional | Kind::Cast | Kind::Type
                )
        });
        if !can_be_constant {
            return None;
        }
        let was_probing = std::mem::replace(&mut self.context.is_probing, true);
        let reported = self.builder.diagnostics.len();
        let value = self.expression(node);
        let value = self.convert(value, ty);
        self.builder.diagnostics.truncate(reported);
        self.context.is_probing = was_probing;
        self.folded(value)
    }

    /// `number` as a value of type `ty` holds it.
    pub(super) fn wrapped(&self, number: i128, ty: TypeId) -> i128 {
        let Type::Integer(IntegerType { bits, signed, .. }) = self.builder.program[ty] else {
            return number;
        };
        wrap(number, bits, signed).unwrap_or(number)
    }

    fn integer_literal(&mut self, text: &str, sign: i128, span: Span) -> ExprId {
        let plain = text.to_lowercase().replace('_', "");
        let (body, bytes) = plain.strip_suffix('l').map_or((&plain[..], 4), |body| (body, 8));
        let (digits, radix) = match body.split_at_checked(2) {
            Some(("0x", digits)) => (digits, 16),
            Some(("0b", digits)) => (digits, 2),
            _ => (body, if body.starts_with('0') { 8 } else { 10 }),
        };
        if digits.contains(if radix == 16 { &['.', 'p'][..] } else { &['.', 'e', 'f', 'd'] }) {
            return self.floating_literal(&plain, sign, span);
        }
        let (ty, half) = (self.integer_type(bytes, true), 1_i128 << (8 * bytes - 1));
        let number = match i128::from_str_radix(digits, radix) {
            Ok(number) if radix != 10 && (half..2 * half).contains(&number) => {
                let number = sign * (number - 2 * half);
                if number == half { -half } else { number }
            }
            Ok(number) => sign * number,
            Err(_) => return self.builder.error(span, format!("`{text}` is not a number of Java")),
        };
        if self.in_specification() && self.wrapped(number, ty) != number {
            let exact = self.builder.exact();
            self.number(number, exact, span)
        } else if (-half..half).contains(&number) {
            self.fitting(number, ty, span)
        } else {
            self.builder.error(span, format!("`{text}` is too large for `{}`", self.type_name(ty)))
        }
    }

    /// `number` as a `ty`, unless a narrow width leaves no room for it.
    pub(super) fn fitting(&mut self, number: i128, ty: TypeId, span: Span) -> ExprId {
        if self.wrapped(number, ty) == number {
            return self.number(number, ty, span);
        }
        self.unsupported(&format!("the constant {number} in {} bits", self.width), span)
    }
}

/// Java's rules: every result wraps, and every operand must be constant.
struct Evaluation<'j>(&'j Java);

impl Evaluator for Evaluation<'_> {
    const SHORT_CIRCUITS: bool = false;

    fn program(&self) -> &Program {
        &self.0.builder.program
    }

    fn value(&mut self, expression: ExprId) -> Option<i128> {
        let Expr { ref kind, ty, .. } = self.0.builder.program[expression];
        let number = match *kind {
            _ if self.0.sort(ty).is_reference() => return None,
            ExprKind::Convert(operand) => self.value(operand)?,
            _ => evaluate(self, expression)?,
        };
        Some(self.0.wrapped(number, ty))
    }

    fn binary(&self, operator: BinaryOp, left: i128, right: i128, _: TypeId) -> Option<i128> {
        operator.apply(left, right)
    }
}
