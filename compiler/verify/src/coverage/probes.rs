//! Where the goals are in a program, and the probes that tell when a run comes to one.
//!
//! A probe is a check on an input of its own. A run passes it by choosing false, and is then the
//! same as without it.

use super::Goal;
use indexmap::IndexSet;
use ir_specs::ast::*;
use ir_specs::mir;
use ir_specs::origin::CheckKind;
use ir_specs::source::{FileId, SourceFile, Span};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// How the name of a probe's input, and the message of its check, start. Its number follows.
const NAME: &str = "a run comes to probe ";

/// By their places among [`Probes::goals`].
pub(super) type Goals = BTreeSet<usize>;

#[derive(Default)]
pub(super) struct Probes {
    pub(super) goals: IndexSet<Goal>,
    /// Each statement that gets one, with what a run has reached when it comes there.
    places: Vec<(StmtId, Vec<usize>)>,
}

impl Probes {
    pub(super) fn new(program: &Program, system_headers: &BTreeSet<FileId>) -> Self {
        let sources = &program.sources;
        let own = sources.files.iter();
        let own =
            own.filter(|(id, file)| !system_headers.contains(id) && !file.name.starts_with('<'));
        let annotations: BTreeMap<_, _> = own.map(|(id, file)| (id, annotations(file))).collect();
        let is_code = |span: Span| {
            annotations.get(&span.file()).is_some_and(|comments| {
                let before =
                    comments.partition_point(|comment| comment.start <= span.range().start);
                !comments[..before].last().is_some_and(|last| last.contains(&span.range().start))
            })
        };
        let line = |span: Span| Goal::Line(span.file(), sources.line(span));
        let shown = program.variables.values().filter(|variable| !variable.is_hidden);
        let with_variables: BTreeSet<FunctionId> = shown.filter_map(|shown| shown.owner).collect();
        let startup: BTreeSet<StmtId> = program.startup.iter().copied().collect();
        let mut probes = Self::default();
        for (id, Function { name, span, body, .. }) in &program.functions {
            let Some(body) = body.filter(|_| !program.launchers.values().any(|&own| own == id))
            else {
                continue;
            };
            // What psqc makes up stands all in one place. So does a function from a macro.
            let is_written = program[body].span != *span || with_variables.contains(&id);
            if is_written && is_code(*span) && program.script != Some(id) {
                probes.add(body, [Goal::Function(*span, name.clone()), line(*span)]);
            }
            for statement in statements(program, body) {
                let Stmt { kind, span: own } = &program[statement];
                if matches!(kind, StmtKind::Label(label) if program.labels[*label] == front::COVER)
                {
                    probes.add(statement, [Goal::Cover(*own)]);
                } else if does_something(kind)
                    && is_code(*own)
                    && own != span
                    && statement != body
                    && !startup.contains(&statement)
                    // Destructors and the return from `main` stand at a brace.
                    && !sources.text(*own).starts_with(['{', '}'])
                {
                    probes.add(statement, [line(*own)]);
                }
            }
        }
        probes
    }

    /// `program` with the probes for `open`, as checks of this `kind`.
    pub(super) fn insert(&self, program: &Program, open: &Goals, kind: CheckKind) -> Program {
        let mut probed = program.clone();
        let known = program.types.iter().find(|(_, ty)| **ty == Type::Bool).map(|(id, _)| id);
        let ty = known.unwrap_or_else(|| probed.types.push(Type::Bool));
        for (number, (statement, goals)) in self.places.iter().enumerate() {
            if !goals.iter().any(|goal| open.contains(goal)) {
                continue;
            }
            let (old, message) = (program[*statement].clone(), format!("{NAME}{number}"));
            let span = old.span;
            let mut make = |kind| probed.expressions.push(Expr { kind, ty, span });
            let stops = make(ExprKind::Arbitrary(message.clone()));
            let condition = make(ExprKind::Unary(UnaryOp::Not, stops));
            let probe = probed
                .statements
                .push(Stmt { kind: StmtKind::Check { kind, condition, message }, span });
            probed.statements[*statement].kind = match &old.kind {
                StmtKind::Scope(parts) => StmtKind::Scope([&[probe], &parts[..]].concat()),
                _ => StmtKind::Sequence(vec![probe, probed.statements.push(old)]),
            };
        }
        probed
    }

    /// The goals of the probe that has this name or message, if one has.
    pub(super) fn named(&self, name: &str) -> Option<&[usize]> {
        Some(&self.places.get(name.strip_prefix(NAME)?.parse::<usize>().ok()?)?.1)
    }

    /// The goals in the functions that the entry of `program` can call.
    pub(super) fn goals_in(&self, program: &mir::Program) -> impl Iterator<Item = usize> {
        program.inputs.values().filter_map(|input| self.named(&input.name)).flatten().copied()
    }

    fn add(&mut self, statement: StmtId, goals: impl IntoIterator<Item = Goal>) {
        let goals = goals.into_iter().map(|goal| self.goals.insert_full(goal).0).collect();
        self.places.push((statement, goals));
    }
}

/// Those of `body`, outside contracts.
fn statements(program: &Program, body: StmtId) -> Vec<StmtId> {
    let (mut all, mut pending) = (Vec::new(), vec![Child::Statement(body)]);
    while let Some(part) = pending.pop() {
        if let Child::Statement(statement) = part {
            use StmtKind::{Ensure, Require, Summary};
            if matches!(program[statement].kind, Require(_) | Ensure(_) | Summary(_)) {
                continue;
            }
            all.push(statement);
        }
        pending.extend(program.children(part).into_iter().rev());
    }
    all
}

fn does_something(statement: &StmtKind) -> bool {
    use StmtKind::{Declare, Label, Scope, Sequence, Snapshot};
    !matches!(
        statement,
        Declare(_, Initial::Arbitrary) | Sequence(_) | Scope(_) | Label(_) | Snapshot(_)
    )
}

/// The comments of `file` that may hold ACSL or JML, in their order.
fn annotations(file: &SourceFile) -> Vec<Range<usize>> {
    let (text, mut all) = (&*file.text, Vec::<Range<usize>>::new());
    for (at, _) in text.match_indices('@') {
        let closer = match text.get(at.saturating_sub(2)..at) {
            _ if all.last().is_some_and(|last| last.contains(&at)) => continue,
            Some("/*") => "*/",
            Some("//") => "\n",
            _ => continue,
        };
        all.push(at - 2..text[at..].find(closer).map_or(text.len(), |length| at + length));
    }
    all
}
