//! Clauses, snapshots and quantifiers.

use super::Lowering;
use super::emit::fill_in;
use super::liveness::written;
use super::number::{Number, fits, range_after};
use super::value::Value;
use indexmap::IndexMap;
use ir_specs::ast::*;
use ir_specs::core::{self, Instruction, Kind, Label, Quantify, Statement};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::{CheckKind, Event};
use ir_specs::source::Span;
use ir_specs::term::{Quantifier, Rewriter, Term, Var};
use ir_specs::value::Scalar;
use ir_specs::word::Operator;
use rustc_hash::{FxHashMap, FxHashSet};

/// A moment that `old` looks back to. A label stands for it until all its uses are known.
pub(super) struct Snapshot {
    label: Label,
    span: Span,
    clock: u64,
    /// The variables that `old` reads, and their copies.
    copies: IndexMap<Var, Var>,
}

impl Lowering<'_> {
    /// A check that the user wrote. It gets a verdict even if it is plain that it holds.
    pub(super) fn check_written(&mut self, kind: CheckKind, message: &str, holds: Term) {
        self.check_id(Event::Failure(kind), self.span, message);
        self.check(Event::Failure(kind), self.span, message, holds);
    }

    pub(super) fn clause(&mut self, kind: CheckKind, clause: ExprId) {
        if self.is_on(kind) {
            self.at(self.program[clause].span, |this| {
                let holds = this.condition(clause);
                this.check_written(kind, complaint(kind), holds);
            });
        }
    }

    pub(super) fn precondition(&mut self, clause: ExprId) {
        let is_entry = self.frame().context.is_entry;
        let is_call = self.terms.not(is_entry);
        let is_checked = self.is_on(CheckKind::Pre) && self.terms.as_truth(is_call) != Some(false);
        let is_needed = if is_checked { self.terms.truth(true) } else { is_entry };
        self.when(is_needed, |this| {
            let holds = this.condition(clause);
            this.when(is_entry, |this| this.emit(Kind::Do(Instruction::Assume(holds))));
            if is_checked {
                this.check_written(CheckKind::Pre, complaint(CheckKind::Pre), holds);
            }
        });
    }

    /// Lets the contract stand for the rest of a function that is called.
    pub(super) fn summary(&mut self, effects: StmtId) {
        let is_call = self.terms.not(self.frame().context.is_entry);
        self.frame_mut().is_summarised = is_call;
        self.when(is_call, |this| {
            this.statement(effects);
            this.give_back(None);
        });
        if let Some(function) =
            self.frame().body.filter(|_| self.terms.as_truth(is_call) != Some(false))
        {
            let Function { ref name, span, .. } = self.program[function];
            let help = "a counterexample may rest on results that the contract allows, \
                        and the function never gives";
            let message = format!("the contract of `{name}` stands for it");
            let warning = Diagnostic::warning(span, message).with_help(help);
            self.warnings.entry(function).or_insert(warning);
        }
    }

    pub(super) fn postcondition(&mut self, clause: ExprId) {
        let is_assumed = self.frame().is_summarised;
        self.when(is_assumed, |this| {
            this.at(this.program[clause].span, |this| {
                let holds = this.condition(clause);
                this.emit(Kind::Do(Instruction::Assume(holds)));
            });
        });
        let is_checked = self.terms.not(is_assumed);
        self.when(is_checked, |this| this.clause(CheckKind::Post, clause));
    }

    pub(super) fn take_snapshot(&mut self, snapshot: SnapshotId) {
        let (label, clock) = (self.label("snapshot"), self.tick());
        self.emit(Kind::Label(label));
        let taken = Snapshot { label, span: self.span, clock, copies: IndexMap::new() };
        // Of several statements for one snapshot, the last counts.
        self.frame_mut().snapshots.insert(snapshot, taken);
    }

    pub(super) fn fill_snapshots(
        &mut self,
        snapshots: IndexMap<SnapshotId, Snapshot>,
        code: &mut Vec<Statement>,
    ) {
        if snapshots.is_empty() {
            return;
        }
        fill_in(code, &mut |label| {
            let Snapshot { copies, span, .. } =
                snapshots.values().find(|one| one.label == label)?;
            let copy = |(&original, &copy)| {
                let kind = Kind::Do(Instruction::Assign(copy, self.terms.variable(original)));
                Statement { kind, span: *span }
            };
            Some(copies.iter().map(copy).collect())
        });
    }

    /// Lowers `operand` as usual, and then lets it read copies in place of the variables that
    /// existed at the snapshot. Whatever was declared later keeps its present value.
    pub(super) fn old(&mut self, old: ExprId, snapshot: SnapshotId, operand: ExprId) -> Value {
        let Expr { ty, span, .. } = self.program[old];
        let clock = self.frame().snapshots.get(&snapshot).map(|snapshot| snapshot.clock);
        let Some(clock) = clock.filter(|_| !matches!(self.program[ty], Type::Array(..))) else {
            self.unsupported(
                span,
                if clock.is_some() { "`old` of a whole array" } else { "`old` before its `@pre`" },
            );
            return self.zero(ty);
        };
        let was_looking_back = std::mem::replace(&mut self.is_looking_back, true);
        let (mut code, mut value) = self.block(|this| {
            let value = this.value(operand);
            this.copy_to_temporary(old, value)
        });
        self.is_looking_back = was_looking_back;

        let changed: FxHashSet<Var> = written(&code).into_iter().collect();
        let terms = core::terms_mut(&mut code).into_iter().chain(value.terms_mut());
        let mut mentioned = self.terms.support(terms.map(|term| *term));
        mentioned.extend(written(&code));
        let mut stand_ins = FxHashMap::default();
        for variable in mentioned {
            let past = self.history.variables[variable];
            let is_unchanged = self.frame().has_returned && past.is_private && past.written < clock;
            if past.declared < clock && !is_unchanged && !stand_ins.contains_key(&variable) {
                let mut stand_in = self.copy_at(snapshot, variable);
                if changed.contains(&variable) {
                    // What a call does inside `old` must not last.
                    let copy = self.terms.variable(stand_in);
                    stand_in = self.old_variable(variable);
                    self.assign(stand_in, copy);
                }
                stand_ins.insert(variable, stand_in);
            }
        }
        let replacements: FxHashMap<Var, Term> = stand_ins
            .iter()
            .map(|(&original, &copy)| (original, self.terms.variable(copy)))
            .collect();
        let mut rewriter = Rewriter::default();
        for term in core::terms_mut(&mut code).into_iter().chain(value.terms_mut()) {
            *term = rewriter
                .substitute(&mut self.terms, *term, |read| replacements.get(&read).copied());
        }
        redirect_writes(&mut code, &stand_ins);
        self.body.extend(code);
        value
    }

    fn copy_at(&mut self, snapshot: SnapshotId, variable: Var) -> Var {
        if let Some(&copy) = self.frame().snapshots[&snapshot].copies.get(&variable) {
            return copy;
        }
        let copy = self.old_variable(variable);
        self.frame_mut().snapshots[&snapshot].copies.insert(variable, copy);
        copy
    }

    fn old_variable(&mut self, variable: Var) -> Var {
        let name = format!("old_{}", self.terms[variable].name);
        self.local(&name, self.terms[variable].ty.clone(), None)
    }

    pub(super) fn quantified(
        &mut self,
        fold: Fold,
        index: VariableId,
        bounds: [ExprId; 2],
        body: ExprId,
    ) -> Value {
        let Variable { ref name, ty, .. } = self.program[index];
        let [low, high] = self.operands(bounds).map(|bound| self.number_of(bound, ty));
        let scalar = self.layouts.scalar(ty);
        let quantifier = match fold {
            Fold::Forall => Quantifier::Forall,
            Fold::Exists => Quantifier::Exists,
            Fold::Count | Fold::Sum => Quantifier::Sum,
        };
        self.quantify(quantifier, name, [low, high], scalar.map(Scalar::width), |this, counter| {
            let register =
                if scalar.is_some() { Value::Scalar(counter.term) } else { Value::Exact(counter) };
            this.registers(index).insert(index, register);
            if fold == Fold::Count || fold == Fold::Sum {
                Value::Exact(this.integer(body))
            } else {
                this.value(body)
            }
        })
    }

    /// Folds `body` over the indexes from `low` to `high`. The index has `width` bits, or else as
    /// many as it needs.
    pub(super) fn quantify(
        &mut self,
        quantifier: Quantifier,
        name: &str,
        [mut low, mut high]: [Number; 2],
        width: Option<u32>,
        body: impl FnOnce(&mut Self, Number) -> Value,
    ) -> Value {
        let (least, most) = (low.low, high.high.max(low.low));
        let width = width.unwrap_or(self.width_for(least, most));
        let index = self.local(name, Scalar::Signed(width), None);
        let counter = Number { term: self.terms.variable(index), low: least, high: most };
        let mark = self.mark();
        let (body, value) = self.block(|this| body(this, counter));
        self.hold(mark, [&mut low.term, &mut high.term]);
        let (ty, value, range) = match value {
            Value::Exact(term) => {
                let rounds = most.checked_sub(least).and_then(|span| span.checked_add(1));
                let range = rounds.and_then(|rounds| {
                    range_after(Operator::Multiply, (0, rounds), (term.low, term.high))
                });
                let (low, high) = self.within_reach(range);
                let width = self.width_for(low, high);
                (Scalar::Signed(width), self.bits(term, width), Some((low, high)))
            }
            value => (Scalar::Bool, self.scalar_of(value, 1), None),
        };
        let result = self.local(quantifier.name(), ty, None);
        // A bound that does not fit the index makes the range empty.
        let limits = super::number::signed_range(width);
        let may_start = if fits(low, limits) && fits(high, limits) {
            self.terms.truth(true)
        } else {
            self.is_at_most(low, high)
        };
        let (low, high) = (self.bits(low, width), self.bits(high, width));
        let has_jumps = self.history.last_jump > mark.clock || jumps_out(&body);
        let quantify = Quantify { quantifier, result, index, low, high, body, value };
        let folding = if has_jumps {
            crate::core::quantifier_loop(quantify, self.span, &mut self.terms, &mut self.labels)
        } else {
            vec![Statement { kind: Kind::Quantify(Box::new(quantify)), span: self.span }]
        };
        let identity = self.terms.constant(quantifier.identity(ty.width()));
        let (empty, ()) = self.block(|this| this.assign(result, identity));
        self.branch(may_start, folding, empty);
        let term = self.terms.variable(result);
        range.map_or(Value::Scalar(term), |(low, high)| Value::Exact(Number { term, low, high }))
    }
}

fn complaint(kind: CheckKind) -> &'static str {
    match kind {
        CheckKind::Pre => "the precondition does not hold at a call",
        CheckKind::Invariant => "the invariant does not hold",
        _ => "the postcondition does not hold",
    }
}

fn redirect_writes(block: &mut [Statement], stand_ins: &FxHashMap<Var, Var>) {
    for statement in block {
        if let Kind::Do(
            Instruction::Assign(target, _)
            | Instruction::Store { array: target, .. }
            | Instruction::Havoc(target, _),
        ) = &mut statement.kind
        {
            *target = stand_ins.get(target).copied().unwrap_or(*target);
        }
        statement.blocks_mut().for_each(|inner| redirect_writes(inner, stand_ins));
    }
}

fn jumps_out(block: &[Statement]) -> bool {
    let (mut placed, mut targets) = (FxHashSet::default(), FxHashSet::default());
    for statement in core::walk(block) {
        match statement.kind {
            Kind::Label(label) => placed.extend([label]),
            Kind::Goto(label) => targets.extend([label]),
            _ => {}
        }
    }
    !targets.is_subset(&placed)
}
