//! The contracts of loops. The loop still runs, and its clauses are checked in each round.

use super::of_kind;
use super::target::Targets;
use crate::Reading;
use crate::c::C;
use crate::c::types::Ty;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;

impl C {
    /// What stands for `statement`, which is the `Loop` that `node` has become after `start`.
    pub(in crate::c) fn with_loop_clauses(
        &mut self,
        node: &SyntaxNode,
        start: &[StmtId],
        statement: StmtId,
    ) -> StmtId {
        let clauses: Vec<SyntaxNode> = node.find_all(SyntaxKind::Clause).collect();
        if clauses.is_empty() || self.options.annotations != Reading::All {
            return statement;
        }
        let Stmt { kind: StmtKind::Loop(mut repeat), span } =
            self.builder.program[statement].clone()
        else {
            unreachable!("it is a loop")
        };
        let snapshot = self.builder.program.snapshots.push("loop_entry".into());
        let mut steps = vec![self.builder.statement(StmtKind::Snapshot(snapshot), span)];
        self.local.view.loop_entry = Some(snapshot);
        for clause in of_kind(&clauses, "loop_invariant") {
            repeat.invariants.push(self.clause(&clause.child(0)));
        }
        for clause in of_kind(&clauses, "decreases") {
            self.add_measure(&clause, &mut repeat, &mut steps);
        }
        self.local.view.loop_entry = None;
        self.builder.program.statements[statement].kind = StmtKind::Loop(repeat);
        if of_kind(&clauses, "assigns").is_empty() {
            steps.push(statement);
        } else {
            let mut targets = Targets::default();
            self.read_targets(&clauses, &mut targets);
            // What a `for` declares is its own.
            let program = &self.builder.program;
            for part in start.iter().flat_map(|&part| program.descendants(Child::Statement(part))) {
                if let Child::Statement(part) = part
                    && let StmtKind::Declare(own, _) = program[part].kind
                {
                    targets.variables.push(own);
                }
            }
            steps.push(self.confine(targets, CheckKind::Invariant, statement));
        }
        self.builder.statement(StmtKind::Sequence(steps), span)
    }

    /// Requires each round to lower the first of the clause's terms that it changes.
    fn add_measure(&mut self, clause: &SyntaxNode, repeat: &mut Loop, before: &mut Vec<StmtId>) {
        let (span, mut notes) = (self.span(clause), Vec::new());
        let mut falls: Option<ExprId> = None;
        for term in clause.children().collect::<Vec<_>>().iter().rev() {
            let value = self.integer_operand(term);
            let earlier = self.hidden_variable("measure", self.type_of(value), span);
            before.push(self.builder.statement(StmtKind::Declare(earlier, Initial::Zero), span));
            let place = self.held(earlier);
            notes.push(self.set_place(place, value));
            let compare = |c: &mut Self, operator| {
                let (now, earlier) = (c.integer_operand(term), c.held(earlier));
                c.builder.binary(operator, now, earlier, span)
            };
            let is_less = compare(self, BinaryOp::Less);
            falls = Some(falls.map_or(is_less, |rest| {
                let is_same = compare(self, BinaryOp::Equal);
                let rest = self.join(LogicalOp::And, is_same, rest);
                self.join(LogicalOp::Or, is_less, rest)
            }));
        }
        let Some(falls) = falls else { return };
        let check =
            self.requirement(CheckKind::Invariant, falls, "the measure does not decrease", span);
        let check = self.builder.evaluate(check);
        match repeat.condition {
            Some(condition) if repeat.tests_first => {
                repeat.condition = Some(self.preceded(notes, condition))
            }
            _ => {
                repeat.body = self
                    .builder
                    .statement(StmtKind::Sequence([notes, vec![repeat.body]].concat()), span)
            }
        }
        match repeat.condition {
            // The last round of a `do` owes nothing.
            Some(goes_on) if !repeat.tests_first => {
                let yes = self.constant(1, Ty::BOOL, span);
                let checked = self.after(vec![check], Some(yes), span);
                repeat.condition = Some(self.join(LogicalOp::And, goes_on, checked));
            }
            _ => {
                let steps = StmtKind::Sequence(repeat.step.into_iter().chain([check]).collect());
                repeat.step = Some(self.builder.statement(steps, span));
            }
        }
    }
}
