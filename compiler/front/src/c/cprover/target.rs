//! The targets of `__CPROVER_assigns` and `__CPROVER_frees`.

use super::{as_primitive, of_kind};
use crate::c::C;
use crate::c::types::Ty;
use crate::common::Checker;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;

/// What some clauses allow to change. A target whose condition fails is null, and has no bytes.
#[derive(Default)]
pub(super) struct Targets {
    /// What must run first.
    pub(super) setup: Vec<StmtId>,
    pub(super) variables: Vec<VariableId>,
    pub(super) ranges: Vec<[ExprId; 2]>,
    pub(super) blocks: Vec<ExprId>,
    /// Whether the type of any shows that it holds a pointer.
    pub(super) has_pointers: bool,
}

impl C {
    /// Adds the targets of `clauses` to `all`.
    pub(super) fn read_targets(&mut self, clauses: &[SyntaxNode], all: &mut Targets) {
        for (word, is_freed) in [("assigns", false), ("frees", true)] {
            for group in of_kind(clauses, word).iter().flat_map(SyntaxNode::children) {
                let condition = group.find(SyntaxKind::Condition).map(|condition| {
                    let condition = self.condition(&condition.child(0));
                    self.keep(condition, all)
                });
                for target in group.children().filter(|part| part.kind() != SyntaxKind::Condition) {
                    if is_freed {
                        let block = self.expression(&target);
                        let block = self.data_pointer(block);
                        all.blocks.push(self.provided(condition, block));
                    } else {
                        self.read_target(&target, condition, all);
                    }
                }
            }
        }
    }

    /// `body`, which may change only `targets`.
    pub(super) fn confine(&mut self, targets: Targets, kind: CheckKind, body: StmtId) -> StmtId {
        let (Targets { mut setup, variables, ranges, blocks, .. }, span) =
            (targets, self.builder.program[body].span);
        setup.push(
            self.builder.statement(
                StmtKind::Assigns(Assigns { kind, variables, ranges, blocks, body }),
                span,
            ),
        );
        self.builder.statement(StmtKind::Sequence(setup), span)
    }

    /// What makes all of `targets` arbitrary, and may free the blocks.
    pub(super) fn forget_targets(&mut self, targets: Targets) -> Vec<StmtId> {
        let Targets { setup: mut steps, variables, ranges, blocks, .. } = targets;
        let mut keep = |c: &mut Self, value: ExprId| {
            let (held, declaration) = c.hold(value);
            steps.push(declaration);
            c.held(held)
        };
        let ranges: Vec<_> =
            ranges.into_iter().map(|range| range.map(|part| keep(self, part))).collect();
        let blocks: Vec<_> = blocks.into_iter().map(|block| keep(self, block)).collect();
        for variable in variables {
            let (place, Variable { name, span, .. }) =
                (self.held(variable), self.builder.program[variable].clone());
            let ty = self.type_of(place);
            if ty.is_scalar() {
                let value = self.make(ExprKind::Arbitrary(name), ty, span);
                steps.push(self.set_place(place, value));
            } else {
                let to = self.address(place);
                let effect = self.make(ExprKind::HavocBytes { to, bytes: None }, Ty::VOID, span);
                steps.push(self.builder.evaluate(effect));
            }
        }
        for [to, bytes] in ranges {
            let effect = self.havoc(to, bytes, self.span_of(to));
            steps.push(self.builder.evaluate(effect));
        }
        for block in blocks {
            let span = self.span_of(block);
            let name = format!("{} is freed", self.builder.program.sources.excerpt(span));
            let (is_freed, effect) =
                (self.choice_of(name, span), self.make(ExprKind::Free(block), Ty::VOID, span));
            let free = self.builder.evaluate(effect);
            steps.push(self.branches(is_freed, [vec![free], Vec::new()]));
        }
        steps
    }

    fn read_target(&mut self, node: &SyntaxNode, condition: Option<VariableId>, all: &mut Targets) {
        let (span, size) = (self.span(node), self.size_type());
        let (word, arguments) = as_primitive(node).unwrap_or_default();
        let [start, bytes] = match (word.as_str(), &arguments[..]) {
            ("object_upto", [start, bytes]) => {
                let [start, bytes] = [start, bytes].map(|argument| self.expression(argument));
                [self.data_pointer(start), self.cast(bytes, size)]
            }
            ("object_whole" | "object_from", [pointer]) => {
                let pointer = self.expression(pointer);
                let pointer = self.data_pointer(pointer);
                let (ty, pointer) = (self.type_of(pointer), self.provided(condition, pointer));
                let pointer = self.keep(pointer, all);
                let (at, whole) = (self.held(pointer), self.size_of_object(pointer));
                if word == "object_whole" {
                    let start = self.start_of(at);
                    [self.cast(start, ty), whole]
                } else {
                    let offset = self.offset_in_object(pointer);
                    [at, self.operation(BinaryOp::Subtract, whole, offset, span)]
                }
            }
            _ => {
                let place = self
                    .operand(arguments.first().filter(|_| word == "typed_target").unwrap_or(node));
                if let (&ExprKind::Variable(variable), None) =
                    (&self.builder.program[place].kind, condition)
                {
                    all.has_pointers |=
                        self.builder.program.holds_pointers(self.builder.program[variable].ty);
                    return all.variables.push(variable);
                } else if !self.is_lvalue(place) {
                    self.error(node, "this cannot be the target of `__CPROVER_assigns`");
                    return;
                }
                let bytes = self.size_expression(self.type_of(place), span);
                [self.address(place), bytes]
            }
        };
        let program = &self.builder.program;
        all.has_pointers |=
            matches!(*program.type_of(start), Type::Pointer(to) if program.holds_pointers(to));
        let start = self.provided(condition, start);
        let start = self.keep(start, all);
        let tested = self.held(start);
        let (is_given, none) = (self.cast(tested, Ty::BOOL), self.constant(0, size, span));
        let bytes = self.make(ExprKind::Conditional(is_given, bytes, none), size, span);
        all.ranges.push([self.held(start), bytes]);
    }

    fn keep(&mut self, value: ExprId, all: &mut Targets) -> VariableId {
        let (held, declaration) = self.hold(value);
        all.setup.push(declaration);
        held
    }

    /// `pointer`, or null if the variable `condition` is false.
    fn provided(&mut self, condition: Option<VariableId>, pointer: ExprId) -> ExprId {
        let (ty, span) = (self.type_of(pointer), self.span_of(pointer));
        condition.map_or(pointer, |condition| {
            let (holds, null) = (self.held(condition), self.constant(0, ty, span));
            self.make(ExprKind::Conditional(holds, pointer, null), ty, span)
        })
    }
}
