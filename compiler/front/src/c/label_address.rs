//! `&&label` and `goto *pointer`.
//!
//! A function has a hidden array with a byte for each label whose address it takes. That byte's
//! address stands for the label's, so that differences of labels work too.

use super::C;
use super::jump::label_key;
use super::plan::Plan;
use super::types::{Extent, Ty};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode, SyntaxToken};
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

#[derive(Clone)]
pub(super) struct Targets {
    array: VariableId,
    /// One mention of each label.
    labels: Vec<SyntaxToken>,
}

impl C {
    pub(super) fn label_address(&mut self, node: &SyntaxNode) -> ExprId {
        let (Some(targets), Some(name)) = (self.targets(node), node.name()) else {
            return self.error(node, "a label has an address only inside its function");
        };
        self.named_label(&name);
        let position = targets.labels.iter().position(|label| label_key(label) == label_key(&name));
        self.target_address(&targets, position.unwrap_or_default(), self.span(node))
    }

    pub(super) fn computed_goto(&mut self, node: &SyntaxNode) -> StmtKind {
        let (span, untyped) = (self.span(node), self.types.pointer(Ty::VOID));
        let pointer = self.operand(&node.child(0));
        let pointer = self.cast(pointer, untyped);
        let (held, declaration) = self.hold(pointer);
        let mut statements = vec![declaration];
        if !self.local.live.is_empty() {
            let name = "computed `goto` in the scope of an object that is cleaned up";
            return StmtKind::Evaluate(self.unsupported(name, Ty::VOID, span));
        } else if let Some(targets) = &self.targets(node) {
            for (position, label) in targets.labels.iter().enumerate() {
                let (given, own) =
                    (self.variable(held, span), self.target_address(targets, position, span));
                let (condition, jump) = (
                    self.builder.binary(BinaryOp::Equal, given, own, span),
                    self.jump_to(label, span),
                );
                let then = self.builder.statement(jump, span);
                statements.push(self.when(condition, then));
            }
        }
        let (never, message) =
            (self.constant(0, Ty::BOOL, span), "the pointer leads to no label of this function");
        let check = self.requirement(CheckKind::Pointer, never, message, span);
        let refused = self.unsupported("a jump to what is no label", Ty::VOID, span);
        statements.extend([check, refused].map(|effect| self.builder.evaluate(effect)));
        StmtKind::Sequence(statements)
    }

    /// Those of the function around `node`.
    fn targets(&mut self, node: &SyntaxNode) -> Option<Targets> {
        if self.local.jumps.targets.is_none() {
            let function = node.ancestors().find(|outer| outer.kind() == SyntaxKind::Function)?;
            let taken =
                function.descendants().filter(|part| part.kind() == SyntaxKind::LabelAddress);
            let mut labels: Vec<SyntaxToken> = taken.filter_map(|part| part.name()).collect();
            labels.sort_by_cached_key(label_key);
            labels.dedup_by_key(|label| label_key(label));
            let ty =
                self.types.array(Ty::CHAR.constant(), Extent::Fixed(labels.len().max(1) as u64));
            let array = self.hidden_global("labels", Plan::zero(ty), self.span(node));
            self.local.jumps.targets = Some(Targets { array, labels });
        }
        self.local.jumps.targets.clone()
    }

    fn target_address(&mut self, targets: &Targets, position: usize, span: Span) -> ExprId {
        let (array, index) = (
            self.variable(targets.array, span),
            self.constant(position as i128, self.size_type(), span),
        );
        let (byte, untyped) = (self.element(array, index, span), self.types.pointer(Ty::VOID));
        let address = self.address(byte);
        self.retype(address, untyped)
    }
}
