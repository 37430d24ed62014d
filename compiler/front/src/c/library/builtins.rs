//! The compiler's built-in functions that C cannot express, and those that end a run.

use crate::c::C;
use crate::c::types::{Rank, Sign, Ty};
use ir_specs::ast::*;
use ir_specs::source::Span;

impl C {
    pub(in crate::c) fn builtin_call(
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
