//! Destructors, which run for locals when their scope is left, and where the program calls them.
//! The function of the attribute `cleanup` runs likewise.

use super::C;
use super::function::RoutineId;
use super::names::{Meaning, Path};
use super::types::Ty;
use crate::syntax::{SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;
use rowan::TextRange;

/// A local with a destructor or a cleanup.
#[derive(Clone, Copy)]
pub(super) struct Live {
    variable: VariableId,
    /// How many targets `break` and `continue` had at its declaration.
    breaks: usize,
    continues: usize,
    cleanup: Option<RoutineId>,
    /// The text in which it is in scope.
    scope: TextRange,
}

impl C {
    /// Notes a local that the `statements` of this `Declarator` declare, and gives them back.
    pub(super) fn begin_lifetime(
        &mut self,
        variable: VariableId,
        statements: Vec<StmtId>,
        cleanup: Option<&str>,
        node: &SyntaxNode,
    ) -> Vec<StmtId> {
        let cleanup = cleanup.and_then(|name| match self.look_up(&Path::plain(name, node))[..] {
            [Meaning::Function(routine)] => Some(routine),
            _ => {
                self.error(node, format!("the cleanup `{name}` is not one function"));
                None
            }
        });
        if !self.traits(self.variables[variable].ty).needs_destruction && cleanup.is_none() {
            return statements;
        }
        let around: Vec<SyntaxKind> =
            node.ancestors().skip(2).take(2).map(|outer| outer.kind()).collect();
        if !matches!(around[..], [SyntaxKind::Block | SyntaxKind::ForPart, outer] if outer != SyntaxKind::StatementExpression)
        {
            let refused = self.unsupported(
                if cleanup.is_some() {
                    "cleanups outside a plain block"
                } else {
                    "destructors of locals outside a plain block"
                },
                Ty::VOID,
                self.span(node),
            );
            return vec![self.builder.evaluate(refused)];
        }
        let (breaks, continues) =
            (self.builder.frame.breaks.len(), self.builder.frame.continues.len());
        let block = node
            .ancestors()
            .find(|outer| matches!(outer.kind(), SyntaxKind::Block | SyntaxKind::For));
        let scope = TextRange::new(
            node.text_range().end(),
            block.unwrap_or(node.clone()).text_range().end(),
        );
        self.local.live.push(Live { variable, breaks, continues, cleanup, scope });
        statements
    }

    /// Destroys, at the end of `node`, all locals but the first `kept`.
    pub(super) fn end_lifetimes(&mut self, kept: usize, node: &SyntaxNode) -> Vec<StmtId> {
        if self.local.live.len() == kept {
            return Vec::new();
        }
        let span = self.builder.token_span(&node.last_token().expect("a statement has tokens"));
        let ended = self.local.live.split_off(kept);
        self.destroy_locals(ended, span)
    }

    /// Destroys the locals whose scope a `break`, a `continue` or a `return` leaves.
    pub(super) fn destroy_before(&mut self, jump: &SyntaxNode) -> Vec<StmtId> {
        let (frame, mut left) = (&self.builder.frame, self.local.live.clone());
        left.retain(|live| match jump.kind() {
            SyntaxKind::Break => live.breaks == frame.breaks.len(),
            SyntaxKind::Continue => live.continues == frame.continues.len(),
            _ => true,
        });
        self.destroy_locals(left, self.span(jump))
    }

    /// Cleans up the locals whose scope a `goto` to the label at `target` leaves.
    pub(super) fn clean_up_before(&mut self, target: TextRange, span: Span) -> Vec<StmtId> {
        let mut left = self.local.live.clone();
        if left.iter().any(|live| self.traits(self.variables[live.variable].ty).needs_destruction) {
            let refused = self.unsupported(
                "`goto` in the scope of an object with a destructor",
                Ty::VOID,
                span,
            );
            return vec![self.builder.evaluate(refused)];
        }
        left.retain(|live| !live.scope.contains_range(target));
        self.destroy_locals(left, span)
    }

    /// `object.~T()`, after which the object holds no values.
    pub(super) fn destructor_call(
        &mut self,
        object: ExprId,
        name: &SyntaxNode,
        span: Span,
    ) -> ExprId {
        let (path, ty) = (Path::of(name), self.type_of(object));
        if let Some(refused) = self.refusal(&[object], span) {
            return refused;
        }
        self.note_unchecked(
            span,
            "an object is not used, or destroyed again, after its destructor is called",
        );
        let named = self.look_up(&Path::plain(&path.last[1..], name));
        let object = match named[..] {
            [Meaning::Type(base)] if self.distance_to_base(ty, base) > Some(0) => {
                self.base_part(object, base.record().expect("a base is a class"))
            }
            _ => object,
        };
        let address = self.address(object);
        let (held, declaration) = self.hold(address);
        let mut statements = vec![declaration];
        if self.traits(self.type_of(object)).needs_destruction {
            let [destroyed, dead] = [(); 2].map(|()| {
                let address = self.variable(held, span);
                self.dereference(address, span)
            });
            statements.extend([self.destroy(destroyed), self.forget(dead, false)].concat());
        }
        self.after(statements, None, span)
    }

    fn destroy_locals(&mut self, locals: Vec<Live>, span: Span) -> Vec<StmtId> {
        let mut statements = Vec::new();
        for live in locals.into_iter().rev() {
            if let Some(cleanup) = live.cleanup {
                let place = self.variable(live.variable, span);
                let address = self.address(place);
                let call = self.call_routine(cleanup, None, vec![address], span);
                statements.push(self.builder.evaluate(call));
            }
            let place = self.variable(live.variable, span);
            statements.extend(self.destroy(place));
        }
        statements
    }

    /// Runs the destructor of the object at `place`, which has no effects, and then its members'.
    pub(super) fn destroy(&mut self, place: ExprId) -> Vec<StmtId> {
        let (ty, span) = (self.type_of(place), self.span_of(place));
        let class = match ty.record() {
            _ if !self.traits(ty).needs_destruction => return Vec::new(),
            Some(record) => &self.classes[record],
            None => return self.for_each_element(place, true, Self::destroy),
        };
        let (members, mut statements) =
            (if class.is_union { 0 } else { class.members.len() }, Vec::new());
        if let Some(destructor) =
            class.destructor.filter(|&own| !self.functions.all[own].is_defaulted)
        {
            let object = self.copy(place);
            let call = self.call_routine(destructor, Some(object), Vec::new(), span);
            statements.push(self.builder.evaluate(call));
        }
        for position in (0..members as u32).rev() {
            let object = self.copy(place);
            let member = self.field_at(object, position, span);
            statements.extend(self.destroy(member));
        }
        statements
    }
}
