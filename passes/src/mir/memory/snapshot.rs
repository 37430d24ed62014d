//! Snapshots of the globals and the memory. Each copies just the variables that are read in it.

use super::Lowering;
use super::builder::fill_in;
use super::finish::renumber_targets;
use super::register::Value;
use indexmap::{IndexMap, IndexSet};
use ir_specs::core::{self, Kind, Label, Statement};
use ir_specs::mir::Register;
use ir_specs::source::Span;
use ir_specs::term::{Rewriter, Term, Var};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Snapshots {
    taken: FxHashMap<Register, Snapshot>,
    /// Until all uses of a snapshot are known, a mark stands for what is done to it.
    pending: FxHashMap<Label, (Register, Action, Span)>,
}

#[derive(Default)]
struct Snapshot {
    clock: u64,
    /// The variables that are read in it, and their copies.
    copies: IndexMap<Var, Var>,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    Take,
    /// To the frame at this index of the stack, or else back.
    Move {
        top: Term,
        is_push: bool,
    },
}

impl Lowering<'_> {
    pub(super) fn take_snapshot(&mut self, snapshot: Register) {
        self.snapshots.taken.entry(snapshot).or_default().clock = self.out.tick();
        self.defer(snapshot, Action::Take);
    }

    pub(super) fn defer(&mut self, snapshot: Register, action: Action) {
        let mark = self.out.leave_mark("snapshot");
        self.snapshots.pending.insert(mark, (snapshot, action, self.out.span));
    }

    /// `code` must hold all uses of the snapshots that it takes.
    pub(super) fn fill_snapshots(&mut self, code: &mut Vec<Statement>) {
        if self.snapshots.pending.is_empty() {
            return;
        }
        fill_in(code, &mut |mark| {
            let (snapshot, action, span) = self.snapshots.pending.remove(&mark)?;
            let copies = self.snapshots.taken.get(&snapshot).map(|own| own.copies.clone());
            let write = |this: &mut Self| {
                for (original, copy) in copies.unwrap_or_default() {
                    match action {
                        Action::Take => {
                            let value = this.out.terms.variable(original);
                            this.out.assign(copy, value);
                        }
                        Action::Move { top, is_push } => this.move_variable(copy, top, is_push),
                    }
                }
            };
            Some(self.at(span, |this| this.block(write).0))
        });
    }

    /// Lowers as usual, and then lets the result use copies in place of what the snapshot holds.
    pub(super) fn look_back(
        &mut self,
        snapshot: Register,
        lower: impl FnOnce(&mut Self) -> Option<Value>,
    ) -> Option<Value> {
        let present = self.registers.put_aside();
        let (mut code, mut value) = self.block(lower);
        self.registers.resume(present);
        self.fill_snapshots(&mut code);
        let clock = self.snapshots.taken.entry(snapshot).or_default().clock;
        let changed = written(&code);
        let mut terms = core::terms_mut(&mut code);
        terms.extend(value.iter_mut().flat_map(Value::terms_mut));
        let mut mentioned =
            IndexSet::<Var>::from_iter(self.out.terms.support(terms.iter().map(|term| **term)));
        mentioned.extend(&changed);
        let mut stand_ins = FxHashMap::default();
        for variable in mentioned {
            let past = self.out.history.variables[variable];
            if past.is_shared && past.born < clock {
                let mut stand_in = self.copy_at(snapshot, variable);
                if changed.contains(&variable) {
                    // What a call does inside `old` must not last.
                    let copy = self.out.terms.variable(stand_in);
                    stand_in = self.old_variable(variable);
                    self.out.assign(stand_in, copy);
                }
                stand_ins.insert(variable, stand_in);
            }
        }
        let replacements: FxHashMap<Var, Term> = stand_ins
            .iter()
            .map(|(&original, &copy)| (original, self.out.terms.variable(copy)))
            .collect();
        let mut rewriter = Rewriter::default();
        for term in terms {
            *term = rewriter
                .substitute(&mut self.out.terms, *term, |read| replacements.get(&read).copied());
        }
        renumber_targets(&mut code, &|target| {
            *target = stand_ins.get(target).copied().unwrap_or(*target)
        });
        self.out.body.extend(code);
        value
    }

    fn copy_at(&mut self, snapshot: Register, variable: Var) -> Var {
        if let Some(&copy) = self.snapshots.taken[&snapshot].copies.get(&variable) {
            return copy;
        }
        let copy = self.old_variable(variable);
        self.snapshots.taken.entry(snapshot).or_default().copies.insert(variable, copy);
        copy
    }

    fn old_variable(&mut self, variable: Var) -> Var {
        let name = format!("old_{}", self.out.terms[variable].name);
        self.out.local(&name, self.out.terms[variable].ty.clone(), None)
    }
}

/// The variables that the instructions of `block` write, in whole or in part.
pub(super) fn written(block: &[Statement]) -> IndexSet<Var> {
    let target = |one: &Statement| if let Kind::Do(own) = one.kind { own.target() } else { None };
    core::walk(block).filter_map(target).collect()
}
