//! Clauses, snapshots and quantifiers.

use super::Translator;
use super::expression::Operand;
use super::variable::Home;
use indexmap::IndexSet;
use ir_specs::ast::{self, ExprId, SnapshotId, StmtId, VariableId};
use ir_specs::mir::*;
use ir_specs::source::Span;

/// The statements so far for one snapshot of the source, of which the last counts.
#[derive(Default)]
pub(super) struct Snapshot(Vec<Taken>);

struct Taken {
    register: Register,
    clock: u64,
    /// The function's own registers that are read as they were then.
    kept: IndexSet<Register>,
}

/// An `old` that is being translated.
pub(super) struct Lookback {
    snapshot: SnapshotId,
    clock: u64,
    /// What must run before it: copies of the globals that keep their present values.
    presents: Vec<Kind>,
}

impl Translator<'_> {
    /// A clause that is a statement of its own.
    pub(super) fn clause(&mut self, kind: ClauseKind, clause: ExprId) {
        let is_on = self.out.is_on(Fault::Clause(kind).kind());
        if is_on || kind == ClauseKind::Ensures && self.has_summary() {
            self.at(self.ast[clause].span, |this| this.clause_here(kind, clause));
        }
    }

    fn has_summary(&self) -> bool {
        walk(&self.out.body).any(|statement| matches!(statement.kind, Kind::Summarise(_)))
    }

    pub(super) fn clause_here(&mut self, kind: ClauseKind, clause: ExprId) {
        let (setup, holds) = self.block(|this| this.condition(clause));
        self.out.emit(Kind::Clause(Clause { kind, setup, holds }.into()));
    }

    /// Lets the contract stand for the rest of a function that is called.
    pub(super) fn summary(&mut self, effects: StmtId) {
        let (body, ()) = self.block(|this| {
            if let Some(function) = this.frame.body {
                let ast::Function { ref name, span, .. } = this.ast[function];
                let help = "a counterexample may rest on results that the contract allows, \
                            and the function never gives";
                let message = format!("the contract of `{name}` stands for it");
                this.out.emit(Kind::Warn { span, message, help: Some(help.into()) });
            }
            this.statement(effects);
            this.give_back(None);
        });
        self.out.emit(Kind::Summarise(body));
    }

    pub(super) fn take_snapshot(&mut self, snapshot: SnapshotId) {
        if self.survey.snapshots.contains(&snapshot) {
            let name = Some(&*self.ast.snapshots[snapshot]).filter(|name| !name.is_empty());
            let register =
                self.out.mir.temporary(name.unwrap_or("pre"), Type::Snapshot, Scope::Block(0));
            self.out.emit(Kind::Snapshot(register, Vec::new()));
            let taken = Taken { register, clock: self.out.clock, kept: IndexSet::new() };
            self.frame.snapshots.entry(snapshot).or_default().0.push(taken);
        }
    }

    /// Tells the snapshots in `body` which registers they keep.
    pub(super) fn complete_snapshots(&mut self, body: &mut [Statement]) {
        let all = self.frame.snapshots.values().flat_map(|snapshot| &snapshot.0);
        let all: rustc_hash::FxHashMap<_, _> = all.map(|one| (one.register, &one.kept)).collect();
        if !all.is_empty() {
            walk_mut(body, &mut |statement| {
                if let Kind::Snapshot(register, kept) = &mut statement.kind {
                    kept.extend(all[register]);
                }
            });
        }
    }

    /// The register to use for a variable's. Inside `old`, a variable that was declared after the
    /// snapshot keeps its present value.
    pub(super) fn as_seen(&mut self, register: Register) -> Register {
        let (declared, mir) = (self.frame.declared[register], &mut self.out.mir);
        let Variable { ty, scope, .. } = mir[register];
        for lookback in self.frame.lookbacks.iter_mut().rev() {
            let taken =
                self.frame.snapshots[&lookback.snapshot].0.last_mut().expect("it was taken");
            match scope {
                Scope::Global if (taken.clock..lookback.clock).contains(&declared) => {
                    let present = mir.temporary("present", ty, Scope::Statement);
                    lookback
                        .presents
                        .push(Kind::Assign(present, mir.read(register, self.out.span)));
                    return present;
                }
                Scope::Block(_) if declared < taken.clock && ty != Type::Exact => {
                    taken.kept.insert(register);
                }
                _ => {}
            }
        }
        register
    }

    pub(super) fn old(&mut self, snapshot: SnapshotId, operand: ExprId, span: Span) -> Operand {
        let ty = self.ast[operand].ty;
        let taken = self.frame.snapshots.get(&snapshot).and_then(|snapshot| snapshot.0.last());
        let is_array = matches!(self.ast[ty], ast::Type::Array(..));
        let Some(register) = taken.map(|taken| taken.register).filter(|_| !is_array) else {
            let what = if is_array { "`old` of a whole array" } else { "`old` before its `@pre`" };
            self.out.unsupported(span, what);
            return self.zero(ty);
        };
        self.frame.lookbacks.push(Lookback {
            snapshot,
            clock: self.out.clock,
            presents: Vec::new(),
        });
        let (body, operand) = self.block(|this| match this.value(operand) {
            Operand::Value(value) if !this.out.body.is_empty() => {
                Operand::Value(this.out.keep("old", value))
            }
            Operand::Value(value) => Operand::Value(this.out.mir.add(
                Node::Old(register, value),
                this.out.mir[value].ty,
                span,
            )),
            Operand::Record(from) => {
                let copy = this.temporary("copy", ty, span, true);
                this.copy_record(copy.clone(), from);
                Operand::Record(copy)
            }
            Operand::Void => Operand::Void,
        });
        let presents = self.frame.lookbacks.pop().map(|own| own.presents).unwrap_or_default();
        let past = (!body.is_empty()).then_some(Kind::Past(register, body));
        presents.into_iter().chain(past).for_each(|kind| self.out.emit(kind));
        operand
    }

    pub(super) fn quantified(
        &mut self,
        fold: Fold,
        index: VariableId,
        bounds: [ExprId; 2],
        body: ExprId,
    ) -> Expr {
        let ast::Variable { ref name, ty, .. } = self.ast[index];
        let mut bounds = self.operands(bounds);
        self.out.settle(&mut bounds);
        let ty = self.register_type(ty).unwrap_or(Type::Exact);
        let counter = self.out.mir.temporary(name, ty, Scope::Statement);
        let outer = self.known.variables.insert(index, Home::Register(counter));
        let mark = self.out.mark();
        let (body, value) = self.block(|this| this.condition(body));
        self.out.hold(mark, &mut bounds);
        self.known.variables.remove(&index);
        self.known.variables.extend(outer.map(|outer| (index, outer)));
        let (name, ty) = match fold {
            Fold::Forall => ("forall", Type::BOOL),
            Fold::Exists => ("exists", Type::BOOL),
            Fold::Count | Fold::Sum => ("sum", Type::Exact),
        };
        let (result, [low, high]) = (self.out.mir.temporary(name, ty, Scope::Statement), bounds);
        let quantify = Quantify { fold, result, index: counter, low, high, body, value };
        self.out.emit(Kind::Quantify(quantify.into()));
        self.out.mir.read(result, self.out.span)
    }
}
