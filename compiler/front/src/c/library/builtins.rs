//! The compiler's built-in functions that C cannot express, and those that end a run.

use crate::c::C;
use crate::c::types::{Rank, Sign, Ty};
use ir_specs::ast::*;
use ir_specs::source::Span;

impl C {
    /// The built-in functions that are known by their whole name.
    pub(super) fn extension_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let Some(plain) = name.strip_prefix("__builtin_") else {
            return (self.atomic_call(name, arguments, span))
                .or_else(|| self.exit_call(name, arguments, span))
                .or_else(|| self.jump_call(name, arguments, span))
                .or_else(|| self.assembly_intrinsic(name, arguments, span))
                .or_else(|| (name == "__psqc_no_bit").then(|| self.no_bit(span)));
        };
        (self.list_call(name, arguments, span))
            .or_else(|| self.overflow_call(plain, arguments, span))
            .or_else(|| self.bits_call(plain, arguments, span))
            .or_else(|| self.hint_call(plain, arguments, span))
            .or_else(|| self.exit_call(plain, arguments, span))
    }

    pub(super) fn builtin_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        Some(match (name, arguments) {
            ("abort" | "trap", _) => self.halt(arguments, span),
            ("exit" | "_Exit" | "_exit", _) => self.halt(arguments, span),
            ("expect", &[value, _]) => self.cast(value, Ty::integer(Rank::Long, Sign::Signed)),
            ("constant_p", &[value]) => {
                self.constant(self.constant_value(value).is_some().into(), Ty::INT, span)
            }
            _ => return None,
        })
    }
}
