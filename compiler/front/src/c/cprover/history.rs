//! `__CPROVER_old` and `__CPROVER_loop_entry`.

use crate::c::C;
use crate::c::types::Ty;
use crate::common::Checker;
use crate::syntax::SyntaxNode;
use ir_specs::ast::*;
use ir_specs::source::Span;

impl C {
    /// An array stays a place, until [`Self::clause`] has seen which of its parts is read.
    pub(super) fn look_back(&mut self, word: &str, operand: ExprId, span: Span) -> ExprId {
        let (view, ty) = (&mut self.local.view, self.expressions[operand].map(|facts| facts.ty));
        let (snapshot, home) = match word {
            "old" => (view.old, "`__CPROVER_ensures`"),
            _ => (view.loop_entry, "`__CPROVER_loop_invariant`"),
        };
        let Some(snapshot) = snapshot else {
            return self
                .builder
                .error(span, format!("`__CPROVER_{word}` can stand only in {home}"));
        };
        if ty.is_some_and(Ty::is_array) {
            view.past_arrays.insert(operand, snapshot);
            return operand;
        }
        let value = self.value(operand);
        self.make(ExprKind::Old(snapshot, value), self.type_of(value), span)
    }

    /// The condition `node` of a clause.
    pub(super) fn clause(&mut self, node: &SyntaxNode) -> ExprId {
        let condition = self.condition(node);
        let parts = self.builder.program.descendants(Child::Expression(condition));
        let parts: Vec<Child> =
            parts.take_while(|_| !self.local.view.past_arrays.is_empty()).collect();
        let mut indexes = Vec::new();
        for part in parts.into_iter().rev() {
            let Child::Expression(part) = part else { continue };
            let ExprKind::Index(array, index) = self.builder.program[part].kind else { continue };
            let Some(snapshot) = self.local.view.past_arrays.remove(&array) else { continue };
            // The index is of the present.
            let (held, declaration) = self.hold(index);
            self.builder.program.expressions[part].kind = ExprKind::Index(array, self.held(held));
            indexes.push((part, declaration));
            if self.type_of(part).is_array() {
                self.local.view.past_arrays.insert(part, snapshot);
                continue;
            }
            let Expr { ty, span, .. } = self.builder.program[part];
            let own: Vec<Child> =
                self.builder.program.descendants(Child::Expression(part)).collect();
            let setup = indexes.extract_if(.., |(row, _)| own.contains(&Child::Expression(*row)));
            let setup = setup.map(|(_, declaration)| declaration).collect();
            let element = self.builder.program.expressions.push(self.builder.program[part].clone());
            let old = self.builder.expression(ExprKind::Old(snapshot, element), ty, span);
            self.builder.program.expressions[part].kind = ExprKind::Then(setup, Some(old));
        }
        let whole = std::mem::take(&mut self.local.view.past_arrays).into_keys().min();
        whole.map_or(condition, |array| {
            self.unsupported(
                "an earlier array, unless it is indexed at once",
                Ty::BOOL,
                self.span_of(array),
            )
        })
    }
}
