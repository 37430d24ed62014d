//! CBMC's `__CPROVER_cover`: a goal for coverage, which has no effect on a run.

use crate::c::C;
use crate::c::types::Ty;
use ir_specs::ast::{ExprId, StmtKind};
use ir_specs::source::Span;

/// The name of the label that a run comes to when it meets such a goal.
pub const COVER: &str = "__CPROVER_cover";

impl C {
    pub(super) fn cover_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let (COVER, &[condition]) = (name, arguments) else { return None };
        let (condition, label) = (self.cast(condition, Ty::BOOL), self.builder.label(COVER));
        let then = self.builder.statement(StmtKind::Label(label), span);
        Some(self.builder.perform(StmtKind::If { condition, then, otherwise: None }, span))
    }
}
