//! The functions that serve the prelude, and what they tell it about the program.

use super::prelude::{Caller, Prelude};
use crate::c::C;
use crate::c::types::Ty;
use crate::syntax::{NodeExt, Parse, SyntaxKind, SyntaxNode};
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

/// The functions through which alone some state of the library can matter.
const OBSERVERS: [&str; 6] =
    ["__errno_location", "fclose", "feof", "ferror", "fesetround", "ungetc"];

impl Prelude {
    pub(in crate::c) fn sets_rounding(&self) -> bool {
        self.observers.contains("fesetround")
    }

    /// Notes the observers that a file does more with than declare.
    pub(in crate::c) fn note_observers(&mut self, text: &str, parse: &Parse) {
        let root = parse.root();
        let is_use = |(at, _): (usize, _)| {
            let token = root.token_at_offset((at as u32).into()).right_biased();
            let owner = token.and_then(|token| token.parent()?.parent());
            owner.is_none_or(|owner| owner.kind() != SyntaxKind::Declarator)
        };
        self.observers
            .extend(OBSERVERS.iter().filter(|&name| text.match_indices(name).any(is_use)));
    }
}

impl C {
    /// Notes whether the program does anything with the result of `call`.
    pub(in crate::c) fn note_use_of_result(&mut self, call: &SyntaxNode) {
        if self.context.site.is_some() {
            return;
        }
        let is_transparent = |node: &SyntaxNode| match node.kind() {
            SyntaxKind::Cast => node.child(0).to_string().trim() == "void",
            kind => kind == SyntaxKind::Parenthesised,
        };
        let user = call.ancestors().skip(1).find(|node| !is_transparent(node));
        let is_ignored = user.is_some_and(|user| {
            let mut around = user.ancestors();
            user.kind() == SyntaxKind::ExpressionStatement
                && (user.next_sibling().is_some()
                    || around.all(|node| node.kind() != SyntaxKind::StatementExpression))
        });
        self.functions.prelude.caller =
            if is_ignored { Caller::IgnoresResult } else { Caller::UsesResult };
    }

    pub(super) fn prelude_intrinsic(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let truth = |c: &mut Self, holds: bool| c.constant(holds.into(), Ty::BOOL, span);
        Some(match (name, arguments) {
            ("__psqc_checks_memory", []) => truth(self, !self.options.is_memory_unchecked),
            ("__psqc_is_result_used", []) => {
                truth(self, self.functions.prelude.caller != Caller::IgnoresResult)
            }
            ("__psqc_is_named", &[text]) => {
                let name = self.literal_text(text)?;
                debug_assert!(OBSERVERS.contains(&name.as_str()));
                truth(self, self.functions.prelude.observers.contains(name.as_str()))
            }
            ("__psqc_same_object", &[one, other]) => {
                let [one, other] = [one, other].map(|pointer| self.value(pointer));
                self.make(ExprKind::SameObject(one, other), Ty::BOOL, span)
            }
            ("__psqc_is_valid", &[pointer]) => {
                let (pointer, one) = (self.value(pointer), self.constant(1, Ty::INT, span));
                self.make(ExprKind::Valid(pointer, one), Ty::BOOL, span)
            }
            ("__psqc_either", &[text]) => self.named_input(text, Ty::BOOL, span)?,
            ("__psqc_up_to", &[text, most]) => self.input_up_to(text, most, span)?,
            ("__psqc_read", &[string]) => self.read_string(string, span)?,
            ("__psqc_require_bounds", &[holds, text]) => {
                self.requirement(CheckKind::Bounds, holds, &self.literal_text(text)?, span)
            }
            ("__psqc_require_pointer", &[holds, text]) => {
                self.requirement(CheckKind::Pointer, holds, &self.literal_text(text)?, span)
            }
            ("__psqc_require_given", &[holds]) => {
                let messages = [
                    "giving the library null for no bytes is no fault",
                    "the argument must not be null",
                ];
                self.require_unless(Assumption::PointersInRange, holds, messages, span)
            }
            ("__psqc_require_defined", &[holds, assumed, failed]) => {
                let (assumed, failed) = (self.literal_text(assumed)?, self.literal_text(failed)?);
                self.require_unless(Assumption::DefinedBehaviour, holds, [&assumed, &failed], span)
            }
            ("__psqc_rely_on_order", &[text]) => {
                self.builder.rely(Assumption::LeftToRight, span, &self.literal_text(text)?);
                self.after(Vec::new(), None, span)
            }
            ("__psqc_refuse", &[text]) => {
                self.unsupported(&self.literal_text(text)?, Ty::VOID, span)
            }
            _ => return None,
        })
    }

    /// A check that is made only where `assumption` is lifted.
    fn require_unless(
        &mut self,
        assumption: Assumption,
        holds: ExprId,
        [assumed, failed]: [&str; 2],
        span: Span,
    ) -> ExprId {
        match self.builder.assumes(assumption, span, assumed) {
            true => self.after(Vec::new(), None, span),
            false => self.requirement(CheckKind::Undefined, holds, failed, span),
        }
    }

    /// An arbitrary value, whose name is `text` and then the program's call.
    fn named_input(&mut self, text: ExprId, ty: Ty, span: Span) -> Option<ExprId> {
        let call = self.builder.program.sources.excerpt(span);
        Some(self.make(
            ExprKind::Arbitrary(format!("{} {call}", self.literal_text(text)?)),
            ty,
            span,
        ))
    }

    /// Likewise from zero to `most`, and of its type.
    fn input_up_to(&mut self, text: ExprId, most: ExprId, span: Span) -> Option<ExprId> {
        let most = self.value(most);
        let ty = Ty::of(self.type_of(most).kind);
        let any = self.named_input(text, ty, span)?;
        let (held, declaration) = self.hold(any);
        let mut statements = vec![declaration];
        let zero = self.constant(0, ty, span);
        for (order, bound) in [(BinaryOp::GreaterEqual, zero), (BinaryOp::LessEqual, most)] {
            let value = self.variable(held, span);
            let holds = self.builder.binary(order, value, bound, span);
            statements.push(self.builder.statement(StmtKind::Assume(holds), span));
        }
        let value = self.variable(held, span);
        Some(self.after(statements, Some(value), span))
    }

    /// Checks that there is a narrow or a wide string, unless that is sure or does not matter.
    fn read_string(&mut self, string: ExprId, span: Span) -> Option<ExprId> {
        let unit = self.size_of(self.types.pointee(self.type_of(string))?);
        if self.options.is_memory_unchecked || self.passed_literal_unit(string) == unit {
            return Some(self.after(Vec::new(), None, span));
        }
        self.call_prelude("__psqc_read_string", &[string], span)
    }
}
