//! The scopes, jumps and loops of one body, by the position of its parts in the text.

use super::Body;
use super::layout::Layouts;
use ir_specs::ast::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// The scope of parameters and of a function's outermost block.
pub(in crate::ast) const WHOLE_BODY: Range<u32> = 0..u32::MAX;

#[derive(Default)]
pub(in crate::ast) struct Outline {
    /// How many statements and expressions there are.
    pub size: u32,
    pub calls: Vec<ExprId>,
    pub declarations: Vec<Declaration>,
    /// The variables that something other than their declaration writes by name.
    pub assigned: FxHashSet<VariableId>,
    /// The locals that a postcondition may read although their declaration has not run.
    pub read_early: Vec<VariableId>,
    /// The variables that their own initialiser mentions.
    pub self_referring: FxHashSet<VariableId>,
    /// The locals that may be read before their initialiser has run.
    pub bypassed: FxHashSet<VariableId>,
    /// Of jumps, scopes, calls, allocations and halts.
    positions: FxHashMap<Child, u32>,
    /// The position of each label, and the latest declaration in force there.
    labels: FxHashMap<LabelId, (u32, Option<usize>)>,
    declaration_of: FxHashMap<VariableId, usize>,
    /// What may run more than once in one activation: disjoint, and rising.
    cycles: Vec<Range<u32>>,
}

pub(in crate::ast) struct Declaration {
    pub variable: VariableId,
    pub position: u32,
    pub scope: Range<u32>,
    /// The latest declaration in force before it.
    previous: Option<usize>,
}

impl Declaration {
    pub(in crate::ast) fn is_in_force_at(&self, position: u32) -> bool {
        (self.position..self.scope.end).contains(&position)
    }
}

impl Outline {
    pub(super) fn new(layouts: Layouts, body: Body) -> Self {
        let program = layouts.program;
        let mut walk = Walk {
            layouts,
            outline: Outline::default(),
            root: body.and_then(|function| program[function].body),
            latest: None,
            jumps: Vec::new(),
            first_return: u32::MAX,
            initialising: FxHashSet::default(),
        };
        let root = walk.root;
        let statements = if body.is_some() { root.as_slice() } else { &program.startup[..] };
        for &statement in statements {
            walk.visit(Child::Statement(statement));
        }
        for &clause in body.iter().flat_map(|&function| &program[function].postconditions) {
            walk.note_early_reads(clause);
            walk.visit(Child::Expression(clause));
        }
        walk.finish()
    }

    pub(in crate::ast) fn position(&self, part: Child) -> u32 {
        self.positions[&part]
    }

    pub(in crate::ast) fn label_position(&self, label: LabelId) -> u32 {
        self.labels[&label].0
    }

    pub(in crate::ast) fn declaration(&self, variable: VariableId) -> Option<&Declaration> {
        self.declaration_of.get(&variable).map(|&index| &self.declarations[index])
    }

    /// Whether one activation can come to `position` twice.
    pub(super) fn repeats(&self, position: u32) -> bool {
        let next = self.cycles.partition_point(|cycle| cycle.end <= position);
        self.cycles.get(next).is_some_and(|cycle| cycle.contains(&position))
    }

    /// The variables whose declarations a jump from `from` to `label` skips, latest first.
    pub(in crate::ast) fn skipped(&self, from: u32, label: LabelId) -> Vec<VariableId> {
        let at = |index: Option<usize>| index.map(|index| &self.declarations[index]);
        std::iter::successors(at(self.labels[&label].1), |declaration| at(declaration.previous))
            .take_while(|declaration| !declaration.is_in_force_at(from))
            .map(|declaration| declaration.variable)
            .collect()
    }
}

struct Walk<'a> {
    layouts: Layouts<'a>,
    outline: Outline,
    root: Option<StmtId>,
    latest: Option<usize>,
    jumps: Vec<(u32, LabelId)>,
    first_return: u32,
    initialising: FxHashSet<VariableId>,
}

impl Walk<'_> {
    fn visit(&mut self, part: Child) {
        self.outline.size += 1;
        let position = self.outline.size;
        let is_marked = match part {
            Child::Statement(statement) => self.statement(statement, position),
            Child::Expression(expression) => self.expression(expression, position),
        };
        if is_marked {
            self.outline.positions.insert(part, position);
        }
    }

    fn visit_children(&mut self, parent: Child) {
        for child in self.layouts.program.children(parent) {
            self.visit(child);
        }
    }

    /// Says whether the statement's position must be kept.
    fn statement(&mut self, statement: StmtId, position: u32) -> bool {
        let (program, outer) = (self.layouts.program, self.latest);
        let kind = &program[statement].kind;
        if let StmtKind::Declare(variable, _) = *kind {
            self.declare(variable, position);
        }
        self.visit_children(Child::Statement(statement));
        let span = position..self.outline.size + 1;
        match *kind {
            StmtKind::Declare(variable, _) => {
                self.initialising.remove(&variable);
            }
            StmtKind::Scope(_) if Some(statement) != self.root => {
                while let Some(index) = self.latest.filter(|_| self.latest != outer) {
                    self.outline.declarations[index].scope = span.clone();
                    self.latest = self.outline.declarations[index].previous;
                }
            }
            StmtKind::Loop(Loop { condition, .. })
                if condition.and_then(|test| self.layouts.constant(test)) != Some(0) =>
            {
                self.outline.cycles.push(span);
            }
            StmtKind::Label(label) => {
                self.outline.labels.insert(label, (position, self.latest));
            }
            StmtKind::Goto(label) => self.jumps.push((position, label)),
            StmtKind::Switch { ref cases, default, .. } => {
                let labels = cases.iter().map(|case| case.label).chain([default]);
                self.jumps.extend(labels.map(|label| (position, label)));
            }
            StmtKind::Return(_) => self.first_return = self.first_return.min(position),
            _ => {}
        }
        use StmtKind::{Goto, Halt, Scope, Switch};
        matches!(kind, Goto(_) | Switch { .. } | Scope(_) | Halt | StmtKind::Loop(_))
    }

    fn declare(&mut self, variable: VariableId, position: u32) {
        self.initialising.insert(variable);
        if self.layouts.program[variable].owner.is_some() {
            let index = self.outline.declarations.len();
            let previous = self.latest.replace(index);
            let declaration = Declaration { variable, position, scope: WHOLE_BODY, previous };
            self.outline.declarations.push(declaration);
            self.outline.declaration_of.insert(variable, index);
        }
    }

    fn expression(&mut self, expression: ExprId, position: u32) -> bool {
        let program = self.layouts.program;
        self.visit_children(Child::Expression(expression));
        let kind = &program[expression].kind;
        match *kind {
            ExprKind::Call(..) => self.outline.calls.push(expression),
            ExprKind::Quantified { .. } => {
                self.outline.cycles.push(position..self.outline.size + 1)
            }
            ExprKind::Assign { place, .. } => {
                if let ExprKind::Variable(variable) = program[place].kind {
                    self.outline.assigned.insert(variable);
                }
            }
            ExprKind::Variable(variable) if self.initialising.contains(&variable) => {
                self.outline.self_referring.insert(variable);
            }
            _ => {}
        }
        matches!(kind, ExprKind::Call(..) | ExprKind::Allocate { .. })
    }

    fn note_early_reads(&mut self, clause: ExprId) {
        let program = self.layouts.program;
        for part in program.descendants(Child::Expression(clause)) {
            if let Child::Expression(part) = part
                && let ExprKind::Variable(variable) = program[part].kind
                && let Some(declaration) = self.outline.declaration(variable)
                && (declaration.scope != WHOLE_BODY || self.first_return < declaration.position)
                && self.outline.bypassed.insert(variable)
            {
                self.outline.read_early.push(variable);
            }
        }
    }

    fn finish(self) -> Outline {
        let mut outline = self.outline;
        outline.bypassed.extend(&outline.self_referring);
        for (from, label) in self.jumps {
            outline.bypassed.extend(outline.skipped(from, label));
            let to = outline.label_position(label);
            if to < from {
                outline.cycles.push(to..from + 1);
            }
        }
        outline.cycles.sort_by_key(|cycle| cycle.start);
        outline.cycles.dedup_by(|next, merged| {
            let joins = next.start < merged.end;
            if joins {
                merged.end = merged.end.max(next.end);
            }
            joins
        });
        outline
    }
}
