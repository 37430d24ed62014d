//! The methods of the library that cannot be written in Java.

use crate::common::Checker;
use crate::java::Java;
use crate::java::call::{Argument, Message};
use crate::java::class::{ClassId, MethodId};
use crate::java::types::Sort;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::source::Span;

impl Java {
    /// A call of `Math.abs`, `min` or `max` on integers, which in a specification are exact.
    pub(in crate::java) fn intrinsic(
        &mut self,
        class: ClassId,
        message: &Message,
    ) -> Option<ExprId> {
        let values: Vec<ExprId> =
            message.arguments.iter().map(Argument::value).collect::<Option<_>>()?;
        self.classes
            .is(class, "Math")
            .then(|| self.integer_method(message.name, &values, message.span))?
    }

    /// A call of `method`, if it is `native` and built in.
    pub(in crate::java) fn native(
        &mut self,
        method: MethodId,
        operands: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let class = self.classes[method].class;
        if self.classes.is_users(class) || self.classes[method].has_body() {
            return None;
        }
        let (name, ty) = (self.classes[method].name.clone(), self.signature(method).result);
        let text =
            operands.first().and_then(|&first| self.constants.text(&self.builder.program, first));
        let text = text.map(String::from_utf16_lossy).unwrap_or_default();
        let kind = match (&self.classes[class].name[..], &name[..], operands) {
            ("Math" | "Float" | "Double", ..) => {
                return self
                    .integer_method(&name, operands, span)
                    .or_else(|| self.floating_method(&name, operands, ty, span));
            }
            ("String", _, [_, _, ..]) => return Some(self.with_pattern(&name, operands, ty, span)),
            ("Verifier", _, []) => ExprKind::Arbitrary(format!("{name}()")),
            ("Verifier", "assume", &[condition]) => {
                return Some(self.builder.perform(StmtKind::Assume(condition), span));
            }
            ("Native", "halt", _) => return Some(self.builder.perform(StmtKind::Halt, span)),
            ("Native", "refuse", _) => ExprKind::Unsupported(text),
            ("Native", "outgrow", _) => ExprKind::Outgrown,
            ("Native", "usually" | "trust", _) => {
                let assumption = if name == "trust" {
                    Assumption::DefinedBehaviour
                } else {
                    Assumption::UsualLibrary
                };
                self.builder.rely(assumption, span, &text);
                ExprKind::Then(Vec::new(), None)
            }
            ("Native", "blank", _) => {
                let string = self.library("String");
                return Some(self.allocate(string, span));
            }
            ("Native", "unicode", &[_, point]) => return Some(self.look_up(&text, point, span)),
            ("Native", "anyChars", &[_, count]) => {
                return Some(self.arbitrary_array(&text, ty, count, span));
            }
            ("Native", ..) if name.starts_with("any") => ExprKind::Arbitrary(text),
            ("Native", ..) if name.starts_with("roomFor") => {
                let int = self.int();
                let count = self.number((1 << (self.width - 1)) - 1, int, span);
                ExprKind::Allocate { count, zeroed: true, lifetime: Lifetime::Growing }
            }
            _ => return None,
        };
        Some(self.builder.expression(kind, ty, span))
    }

    /// A method of `String` whose first argument is a regular expression.
    fn with_pattern(&mut self, name: &str, operands: &[ExprId], ty: TypeId, span: Span) -> ExprId {
        let text = |value: ExprId| {
            self.constants.text(&self.builder.program, value).map(String::from_utf16_lossy)
        };
        let Some(table) = text(operands[1]).and_then(|pattern| super::regex::table(&pattern))
        else {
            return self.unsupported_as(
                "a regular expression that is no constant row of character classes",
                ty,
                span,
            );
        };
        if name.starts_with("replace")
            && text(operands[2]).is_none_or(|fresh| fresh.contains(['$', '\\']))
        {
            return self.unsupported_as(
                "a replacement that is no constant, or has `$` or `\\`",
                ty,
                span,
            );
        }
        let mut values = operands.to_vec();
        values[1] = self.string_literal(&table, span);
        self.library_call("Regex", name, values, span)
    }

    fn integer_method(&mut self, name: &str, values: &[ExprId], span: Span) -> Option<ExprId> {
        if values.iter().any(|&value| self.sort_of(value) != Sort::Integer) {
            return None;
        }
        let ty = self.arithmetic(values);
        let (steps, result) = match (name, values) {
            ("abs", &[value]) => {
                let value = self.retype(value, ty);
                let (steps, [value]) = self.settle([value]);
                let (is_negative, copy) =
                    (self.compare(BinaryOp::Less, value, 0), self.copy(value));
                let negated =
                    self.builder.expression(ExprKind::Unary(UnaryOp::Negate, copy), ty, span);
                (steps, self.conditional(is_negative, [negated, value], span))
            }
            ("min" | "max", &[left, right]) => {
                let operands = [left, right].map(|side| self.retype(side, ty));
                let (steps, operands) = self.settle(operands);
                let [left, right] = operands.map(|side| self.copy(side));
                let is_left =
                    self.binary(if name == "min" { "<=" } else { ">=" }, left, right, span);
                (steps, self.conditional(is_left, operands, span))
            }
            _ => return None,
        };
        // The result of a method is never a constant expression.
        Some(self.builder.expression(ExprKind::Then(steps, Some(result)), ty, span))
    }
}
