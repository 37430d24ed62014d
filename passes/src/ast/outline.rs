//! The scopes and jumps of one body, by the position of its statements in the text.

use super::survey::Body;
use ir_specs::ast::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// The scope of parameters and of a function's outermost block.
pub(super) const WHOLE_BODY: Range<u32> = 0..u32::MAX;

#[derive(Default)]
pub(super) struct Outline {
    pub(super) declarations: Vec<Declaration>,
    /// The variables that their own initialiser mentions.
    pub(super) self_referring: FxHashSet<VariableId>,
    /// Of jumps and scopes.
    positions: FxHashMap<StmtId, u32>,
    /// The position of each label, and the latest declaration in force there.
    labels: FxHashMap<LabelId, (u32, Option<usize>)>,
    declaration_of: FxHashMap<VariableId, usize>,
}

pub(super) struct Declaration {
    pub(super) variable: VariableId,
    pub(super) scope: Range<u32>,
    /// How many blocks lie around its scope.
    pub(super) depth: u32,
    /// Whether it does not run exactly once in each run through its scope. Its object then lives
    /// from the start of the scope.
    pub(super) is_irregular: bool,
    /// Whether a postcondition mentions it, so that it lives to the very end.
    pub(super) is_lasting: bool,
    /// Whether a postcondition may read it although it has not run.
    pub(super) is_read_early: bool,
    position: u32,
    /// The latest declaration in force before it.
    previous: Option<usize>,
}

impl Declaration {
    pub(super) fn is_in_force_at(&self, position: u32) -> bool {
        (self.position..self.scope.end).contains(&position)
    }
}

impl Outline {
    pub(super) fn new(program: &Program, body: Body) -> Self {
        let root = body.and_then(|function| program[function].body);
        let mut walk = Walk {
            program,
            outline: Self::default(),
            root,
            position: 0,
            depth: 0,
            latest: None,
            jumps: Vec::new(),
            first_return: u32::MAX,
            initialising: FxHashSet::default(),
        };
        for &statement in if body.is_some() { root.as_slice() } else { &program.startup[..] } {
            walk.statement(statement, false);
        }
        for &clause in body.iter().flat_map(|&function| &program[function].postconditions) {
            walk.note_lasting(clause);
            walk.visit(Child::Expression(clause), true);
        }
        walk.finish()
    }

    pub(super) fn position(&self, statement: StmtId) -> u32 {
        self.positions[&statement]
    }

    pub(super) fn label_position(&self, label: LabelId) -> u32 {
        self.labels[&label].0
    }

    pub(super) fn declaration(&self, variable: VariableId) -> Option<&Declaration> {
        self.declaration_of.get(&variable).map(|&index| &self.declarations[index])
    }

    /// The variables whose declarations a jump from `from` to `label` skips, earliest first.
    pub(super) fn skipped(&self, from: u32, label: LabelId) -> Vec<VariableId> {
        let at = |index: Option<usize>| index.map(|index| &self.declarations[index]);
        let in_force = std::iter::successors(at(self.labels[&label].1), |last| at(last.previous));
        let skipped = in_force.take_while(|declaration| !declaration.is_in_force_at(from));
        let mut skipped: Vec<_> = skipped.map(|declaration| declaration.variable).collect();
        skipped.reverse();
        skipped
    }
}

struct Walk<'a> {
    program: &'a Program,
    outline: Outline,
    root: Option<StmtId>,
    position: u32,
    depth: u32,
    latest: Option<usize>,
    /// Each with the latest declaration in force there.
    jumps: Vec<(u32, Option<usize>, LabelId)>,
    first_return: u32,
    initialising: FxHashSet<VariableId>,
}

impl Walk<'_> {
    fn visit(&mut self, part: Child, is_irregular: bool) {
        match part {
            Child::Statement(statement) => self.statement(statement, is_irregular),
            Child::Expression(expression) => {
                if let ExprKind::Variable(variable) = self.program[expression].kind
                    && self.initialising.contains(&variable)
                {
                    self.outline.self_referring.insert(variable);
                }
                self.program.children(part).into_iter().for_each(|child| self.visit(child, true));
            }
        }
    }

    fn statement(&mut self, statement: StmtId, is_irregular: bool) {
        self.position += 1;
        let (kind, position, outer) = (&self.program[statement].kind, self.position, self.latest);
        if let StmtKind::Declare(variable, _) = *kind {
            self.declare(variable, is_irregular);
        }
        let is_scope = matches!(kind, StmtKind::Scope(_)) && Some(statement) != self.root;
        let is_irregular = match kind {
            StmtKind::Scope(_) => false,
            StmtKind::Sequence(_) => is_irregular,
            _ => true,
        };
        self.depth += u32::from(is_scope);
        for child in self.program.children(Child::Statement(statement)) {
            self.visit(child, is_irregular);
        }
        self.depth -= u32::from(is_scope);
        let labels = match *kind {
            StmtKind::Goto(label) => vec![label],
            StmtKind::Switch { ref cases, default, .. } => {
                cases.iter().map(|case| case.label).chain([default]).collect()
            }
            _ => Vec::new(),
        };
        if is_scope || !labels.is_empty() {
            self.outline.positions.insert(statement, position);
        }
        self.jumps.extend(labels.into_iter().map(|label| (position, self.latest, label)));
        match *kind {
            StmtKind::Declare(variable, _) => _ = self.initialising.remove(&variable),
            StmtKind::Label(label) => {
                _ = self.outline.labels.insert(label, (position, self.latest))
            }
            StmtKind::Return(_) => self.first_return = self.first_return.min(position),
            _ => {}
        }
        while let Some(index) = self.latest.filter(|_| is_scope && self.latest != outer) {
            self.outline.declarations[index].scope = position..self.position + 1;
            self.latest = self.outline.declarations[index].previous;
        }
    }

    fn declare(&mut self, variable: VariableId, is_irregular: bool) {
        self.initialising.insert(variable);
        if self.program[variable].owner.is_some() {
            let index = self.outline.declarations.len();
            self.outline.declarations.push(Declaration {
                variable,
                scope: WHOLE_BODY,
                depth: self.depth,
                is_irregular,
                is_lasting: false,
                is_read_early: false,
                position: self.position,
                previous: self.latest.replace(index),
            });
            self.outline.declaration_of.insert(variable, index);
        }
    }

    fn note_lasting(&mut self, clause: ExprId) {
        for part in self.program.descendants(Child::Expression(clause)) {
            if let Child::Expression(part) = part
                && let ExprKind::Variable(variable) = self.program[part].kind
                && let Some(&index) = self.outline.declaration_of.get(&variable)
            {
                let own = &mut self.outline.declarations[index];
                own.is_lasting = true;
                own.is_read_early = own.scope != WHOLE_BODY || self.first_return < own.position;
            }
        }
    }

    /// A jump back over a declaration, within its scope, makes it run again.
    fn finish(mut self) -> Outline {
        for (from, mut latest, label) in self.jumps {
            let to = self.outline.label_position(label);
            while let Some(own) = latest.map(|index| &mut self.outline.declarations[index])
                && to < from
                && to < own.position
            {
                own.is_irregular |= own.scope.contains(&to);
                latest = own.previous;
            }
        }
        self.outline
    }
}
