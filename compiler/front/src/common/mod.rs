//! What the type checkers of all languages share: building `ast`, scopes, the common statements,
//! constant expressions and contracts.

mod builder;
pub(crate) mod constant;
pub(crate) mod contract;
pub(crate) mod operator;
mod scopes;
pub(crate) mod statement;

pub(crate) use builder::{Builder, Frame};
pub(crate) use scopes::Scopes;

use crate::syntax::SyntaxNode;
use ir_specs::ast::{ExprId, Loop, StmtId, TypeId, VariableId};
use ir_specs::source::Span;

/// The name of a refusal: exact integers do not mix with floating point.
pub(crate) const FLOATING_AS_EXACT: &str =
    "a floating-point number as an integer of a specification";

/// The rules of one language, as far as the shared checks need them.
pub(crate) trait Checker {
    fn builder(&mut self) -> &mut Builder;

    /// The language's `int`.
    fn int(&mut self) -> TypeId;

    /// Any statement. It hands those that are not its own to [`statement::statement`].
    fn statement(&mut self, node: &SyntaxNode) -> StmtId;

    /// Any expression, as a value.
    fn expression(&mut self, node: &SyntaxNode) -> ExprId;

    /// `value` converted as by an assignment, which to `Bool` is also how a condition is.
    fn convert(&mut self, value: ExprId, ty: TypeId) -> ExprId;

    /// Runs `check` in a scope of its own.
    fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T;

    /// Makes `variable` known by its name in the present scope, not to be assigned.
    fn bind_constant(&mut self, variable: VariableId);

    /// The assertions in comments before the closing brace of `block`.
    fn closing_assertions(&mut self, _block: &SyntaxNode) -> Vec<StmtId> {
        Vec::new()
    }

    /// The loop at `span` that `check` makes, with the clauses in comments before it. What must run
    /// first joins `_before`.
    fn annotate_loop(
        &mut self,
        _span: Span,
        _before: &mut Vec<StmtId>,
        check: impl FnOnce(&mut Self) -> Loop,
    ) -> Loop {
        check(self)
    }

    /// `repeat`, which the loop `_node` has become after `_start`, with the clauses in its own text.
    fn with_loop_contract(
        &mut self,
        _node: &SyntaxNode,
        _start: &[StmtId],
        repeat: StmtId,
    ) -> StmtId {
        repeat
    }

    fn condition(&mut self, node: &SyntaxNode) -> ExprId {
        let (value, truth) = (self.expression(node), self.builder().bool());
        self.convert(value, truth)
    }
}
