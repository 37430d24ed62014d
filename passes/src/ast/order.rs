//! The order of operands, which C and C++ leave open. Where it matters, psqc either assumes that of
//! the text, or lets a run choose any.

use super::Translator;
use super::effects::{Event, operands_of};
use super::expression::Operand;
use ir_specs::assumption::{Assumption, IN_ORDER};
use ir_specs::ast::{self, Child, ExprId, ExprKind};
use ir_specs::mir::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

impl Translator<'_> {
    /// Evaluates ahead, in any order, those operands of `root` whose order matters.
    pub(super) fn choose_order(&mut self, root: ExprId) {
        if !self.survey.has_effects(root) || !self.can_be_undefined() {
            return;
        }
        let operands = self.unordered_operands(root);
        if !operands.iter().any(|&operand| self.survey.has_effects(operand)) {
            return;
        }
        let span = self.ast[root].span;
        if let ExprKind::Assign { place, value, .. } = self.ast[root].kind {
            self.watch_rival_stores(place, value, span);
        }
        if operands.len() < 2 {
            return;
        }
        let events = operands.iter().map(|&one| self.summaries.events(self.ast, self.survey, one));
        let conflicts = Conflicts::among(&events.collect::<Vec<_>>());
        if conflicts.operands.is_empty() {
            return;
        }
        let are_calls_apart = self.is_sequenced_call(root);
        if conflicts.is_undefined && !are_calls_apart {
            return self.refute_unsequenced(span);
        }
        if self.assumes(Assumption::LeftToRight, span, IN_ORDER) {
            return;
        }
        let open: Vec<ExprId> = conflicts.operands.iter().map(|&at| operands[at]).collect();
        let is_bound = open.iter().any(|&operand| self.mentions_current(operand));
        // Operators are applied after all that is unordered.
        let hides_operator = conflicts.may_stop && operands != self.direct_operands(root);
        if is_bound || hides_operator || conflicts.may_interleave && !are_calls_apart {
            let message = "the evaluations of two operands do not interleave";
            self.rely(Assumption::LeftToRight, span, message);
        }
        if !is_bound {
            self.evaluate_in_any_order(&open, span);
        }
    }

    pub(super) fn refute_unsequenced(&mut self, span: Span) {
        let message = "unsequenced accesses to a variable go from left to right";
        if !self.assumes(Assumption::LeftToRight, span, message) {
            let never = self.out.mir.constant(0, Type::BOOL, span);
            let message = "a variable is changed, and accessed again in no defined order";
            self.out.require(CheckKind::Undefined, span, message, never);
        }
    }

    fn is_sequenced_call(&self, root: ExprId) -> bool {
        self.rules.sequences_more && matches!(self.ast[root].kind, ExprKind::Call(..))
    }

    /// The operands of `root` that are yet to be evaluated. Those of an operator without effects
    /// stand in its place, since they may interleave with the others.
    fn unordered_operands(&self, root: ExprId) -> Vec<ExprId> {
        let (mut pending, mut found) = (self.direct_operands(root), Vec::new());
        pending.reverse();
        while let Some(operand) = pending.pop() {
            let is_operator = match self.ast[operand].kind {
                ExprKind::Binary(operator, ..) => {
                    !matches!(operator, BinaryOp::Divide | BinaryOp::Remainder)
                }
                ExprKind::Unary(..) | ExprKind::Offset(..) | ExprKind::Distance(..) => true,
                ExprKind::Float { .. } | ExprKind::Reinterpret(_) => true,
                ExprKind::Convert(inner) => self.ast.type_of(inner).is_scalar(),
                ExprKind::AddressOf(_) => true,
                _ => false,
            };
            match self.ast[operand].kind {
                _ if self.frame.evaluated.contains_key(&operand) => {}
                ExprKind::Constant(_) | ExprKind::Current => {}
                _ if is_operator && !self.is_sequenced_call(root) => {
                    pending.extend(self.direct_operands(operand).into_iter().rev())
                }
                _ => found.push(operand),
            }
        }
        found
    }

    pub(super) fn direct_operands(&self, root: ExprId) -> Vec<ExprId> {
        match self.ast[root].kind {
            ExprKind::AddressOf(place) => operands_of(self.ast, place).1,
            ExprKind::Assign { place, value, .. } => {
                [operands_of(self.ast, place).1, vec![value]].concat()
            }
            ref kind if kind.is_place() => operands_of(self.ast, root).1,
            ExprKind::Logical(..) | ExprKind::Conditional(..) | ExprKind::Then(..) => Vec::new(),
            ExprKind::Old(..) | ExprKind::Quantified { .. } => Vec::new(),
            _ => {
                let children = self.ast.children(Child::Expression(root)).into_iter();
                let operand =
                    |child| if let Child::Expression(one) = child { Some(one) } else { None };
                children.filter_map(operand).collect()
            }
        }
    }

    /// A loop that evaluates one of `operands` in each round, until none is pending.
    fn evaluate_in_any_order(&mut self, operands: &[ExprId], span: Span) {
        let mir = &mut self.out.mir;
        let [no, yes] = [0, 1].map(|truth| mir.constant(truth, Type::BOOL, span));
        let flags = operands.iter().map(|_| mir.temporary("pending", Type::BOOL, Scope::Statement));
        let flags: Vec<Register> = flags.collect();
        flags.iter().for_each(|&flag| self.out.emit(Kind::Assign(flag, yes)));
        let [next, done] = ["next_operand", "done"].map(|name| self.out.label(name));
        let (round, ()) = self.block(|this| {
            for (at, &operand) in operands.iter().enumerate() {
                let mut is_chosen = this.out.mir.read(flags[at], span);
                if at + 1 < operands.len() {
                    let name =
                        format!("{} waits", this.ast.sources.excerpt(this.ast[operand].span));
                    let (waits, mir) =
                        (this.out.arbitrary(&name, Type::BOOL, span), &mut this.out.mir);
                    let is_last = flags[at + 1..].iter().fold(yes, |all, &later| {
                        let is_pending = mir.read(later, span);
                        mir.select(is_pending, no, all)
                    });
                    let goes = mir.implies(waits, is_last);
                    is_chosen = mir.and(is_chosen, goes);
                }
                this.when(is_chosen, |this| {
                    this.evaluate_ahead(operand);
                    this.out.emit(Kind::Assign(flags[at], no));
                    this.out.emit(Kind::Goto(next));
                });
            }
            this.out.emit(Kind::Goto(done));
            this.out.emit(Kind::Label(next));
        });
        self.out.emit(Kind::Loop(round));
        self.out.emit(Kind::Label(done));
    }

    fn evaluate_ahead(&mut self, operand: ExprId) {
        let ast::Expr { ty, span, .. } = self.ast[operand];
        let kept = match self.value(operand) {
            Operand::Value(value) => Operand::Value(self.out.keep("operand", value)),
            Operand::Record(from) => {
                let copy = self.temporary("copy", ty, span, true);
                self.copy_record(copy.clone(), from);
                Operand::Record(copy)
            }
            Operand::Void => Operand::Void,
        };
        self.frame.evaluated.insert(operand, kept);
    }
}

/// How the operands of one expression get in each other's way.
#[derive(Default)]
struct Conflicts {
    /// The positions of those whose order matters.
    operands: Vec<usize>,
    /// One changes a variable that another is sure to access, and neither does so in a call.
    is_undefined: bool,
    /// More may happen than in any order of whole operands.
    may_interleave: bool,
    /// One may end the run before the others have their faults.
    may_stop: bool,
}

impl Conflicts {
    fn among(operands: &[Vec<Event>]) -> Self {
        let mut found = Self::default();
        for (at, own) in operands.iter().enumerate() {
            let others = operands.iter().enumerate().filter(|&(other, _)| other != at);
            let others: Vec<&Event> = others.flat_map(|(_, events)| events).collect();
            let mut disturbed = 0;
            for event in own {
                let mut rivals =
                    others.iter().filter(|other| event.conflicts_with(other)).peekable();
                disturbed += usize::from(rivals.peek().is_some());
                for rival in rivals {
                    found.is_undefined |= event.certain.is_some() && event.certain == rival.certain;
                    found.may_interleave |= !event.is_call && !rival.is_call;
                    found.may_stop |= event.may_stop();
                }
            }
            found.operands.extend((disturbed > 0).then_some(at));
            found.may_interleave |= disturbed > 1;
        }
        found
    }
}
