//! The annotations among statements: assertions, and the clauses of loops.

use super::clauses::{Clause, ClauseKind};
use super::frame::{Frame, Universe};
use super::parser::{self, Kind};
use super::term::Terms;
use super::{Host, gap, start_of};
use crate::common::Builder;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

/// The statement that `check` makes of `node`, after the assertions that stand before it.
pub(crate) fn annotated<H: Host>(
    host: &mut H,
    node: &SyntaxNode,
    check: impl FnOnce(&mut H) -> StmtId,
) -> StmtId {
    if host.builder().annotations.is_empty() {
        return check(host);
    }
    let span = host.builder().span(node);
    // The statements that one macro expands to all start where it does.
    let mut before = node.prev_sibling().into_iter().chain(node.parent());
    let is_first = !before
        .any(|other| other.kind() != SyntaxKind::File && host.builder().span(&other).1 == span.1);
    let mut steps = Vec::from_iter(snapshot_at_label(host.builder(), node));
    if is_first {
        steps.extend(assertions(host, start_of(span)));
    }
    let statement = check(host);
    if steps.is_empty() {
        return statement;
    }
    steps.push(statement);
    host.builder().statement(StmtKind::Sequence(steps), span)
}

/// What `\at` looks back to, if `statement` has a label that some annotation names.
fn snapshot_at_label(builder: &mut Builder, statement: &SyntaxNode) -> Option<StmtId> {
    let name = statement.prev_sibling().filter(|label| label.kind() == SyntaxKind::Case)?.token();
    let (name, annotations) = (name.text(), &mut builder.annotations);
    if !annotations.words.contains(name) || annotations.current.scope.labels.contains_key(name) {
        return None;
    }
    let snapshot = builder.program.snapshots.push(name.into());
    annotations.current.scope.labels.insert(name.into(), Some(snapshot));
    Some(builder.statement(StmtKind::Snapshot(snapshot), builder.span(statement)))
}

/// The assertions before the closing brace of `block`.
pub(crate) fn at_end(host: &mut impl Host, block: &SyntaxNode) -> Vec<StmtId> {
    let brace = block
        .last_token()
        .filter(|last| last.text() == "}" && !host.builder().annotations.is_empty());
    let Some(brace) = brace else { return Vec::new() };
    let place = start_of(host.builder().token_span(&brace));
    assertions(host, place)
}

fn assertions(host: &mut impl Host, place: Span) -> Vec<StmtId> {
    let annotations = &mut host.builder().annotations;
    let (clauses, scope) =
        (annotations.take(place, |clause| !clause.is_of_loop()), annotations.current.scope.clone());
    let mut terms = Terms::new(host);
    let statement = |clause: &std::rc::Rc<Clause>| {
        let condition = terms.clause(clause.span, |terms| match &clause.kind {
            ClauseKind::Assert(holds) => terms.condition(holds, &scope),
            ClauseKind::Assume(holds) => terms.condition(holds, &scope.with_goal(None)),
            ClauseKind::Unknown(gap) => Err(gap.clone()),
            _ => gap(clause.span, "the contract of a statement"),
        });
        let kind = match clause.kind {
            ClauseKind::Assert(_) => StmtKind::Check {
                kind: CheckKind::Assert,
                condition,
                message: "the assertion does not hold".into(),
            },
            _ => StmtKind::Assume(condition),
        };
        terms.b().statement(kind, clause.span)
    };
    clauses.iter().map(statement).collect()
}

/// The loop at `span` that `check` makes, with its clauses. What must run before it joins `before`.
pub(crate) fn annotate_loop<H: Host>(
    host: &mut H,
    span: Span,
    before: &mut Vec<StmtId>,
    check: impl FnOnce(&mut H) -> Loop,
) -> Loop {
    let builder = host.builder();
    if builder.annotations.is_empty() {
        return check(host);
    }
    let [entry, round] =
        ["LoopEntry", "LoopCurrent"].map(|name| builder.program.snapshots.push(name.into()));
    let (clauses, outer) = (
        builder.annotations.take(start_of(span), Clause::is_of_loop),
        builder.annotations.current.scope.clone(),
    );
    builder
        .annotations
        .current
        .scope
        .labels
        .extend([("LoopEntry".into(), Some(entry)), ("LoopCurrent".into(), Some(round))]);
    let first_variable = builder.program.variables.len();
    let mut repeat = check(host);
    let mut terms = Terms::new(host);
    let within = std::mem::replace(&mut terms.b().annotations.current.scope, outer);
    let mut head = within.clone();
    head.labels.insert("LoopCurrent".into(), None);
    let (mut ends, mut locations, mut listed) = (Vec::from_iter(repeat.step), Vec::new(), None);
    for clause in &clauses {
        match &clause.kind {
            ClauseKind::LoopInvariant(holds) => repeat
                .invariants
                .push(terms.clause(clause.span, |terms| terms.condition(holds, &head))),
            ClauseKind::LoopAssigns(own) => {
                locations.extend(own.iter().cloned());
                listed.get_or_insert(clause.span);
            }
            ClauseKind::LoopVariant(measure) => {
                let [at, label, zero] =
                    [Kind::Name("\\at".into()), Kind::Name("LoopCurrent".into()), Kind::Number(0)]
                        .map(|kind| parser::node(kind, clause.span));
                let old = parser::node(
                    Kind::Call(at, Vec::new(), vec![measure.clone(), label]),
                    clause.span,
                );
                let falls = parser::binary(
                    "&&",
                    &parser::binary("<=", &zero, &old),
                    &parser::binary("<", measure, &old),
                );
                let condition = terms.clause(clause.span, |terms| terms.condition(&falls, &within));
                let message = "the variant is negative, or does not decrease".into();
                ends.push(terms.b().statement(
                    StmtKind::Check { kind: CheckKind::Invariant, condition, message },
                    clause.span,
                ));
                terms.b().annotations.ranked_loops.insert(span);
            }
            _ => {}
        }
    }
    if let Some(frame) = listed
        .map(|span| Frame::new(locations, head.with_goal(None), span))
        .filter(|frame| !frame.is_everything())
    {
        let universe = universe(&mut terms, &repeat, first_variable);
        repeat
            .invariants
            .push(terms.clause(frame.span, |terms| terms.keeps(&frame, &universe, entry)));
    }
    let [entry, round] =
        [entry, round].map(|snapshot| terms.b().statement(StmtKind::Snapshot(snapshot), span));
    before.push(entry);
    match repeat.condition.filter(|_| repeat.tests_first) {
        Some(condition) => repeat.condition = Some(terms.after(vec![round], condition)),
        None => {
            repeat.body = terms.b().statement(StmtKind::Sequence(vec![round, repeat.body]), span)
        }
    }
    Loop { step: Some(terms.b().statement(StmtKind::Sequence(ends), span)), ..repeat }
}

/// The shared variables, the valid memory, and the earlier locals that the loop could change.
fn universe(terms: &mut Terms<impl Host>, repeat: &Loop, first_variable: usize) -> Universe {
    let mut variables: Vec<(String, bool)> =
        terms.host.shared_variables().into_iter().map(|name| (name, true)).collect();
    let builder = terms.b();
    let program = &builder.program;
    let roots = repeat
        .condition
        .map(Child::Expression)
        .into_iter()
        .chain([repeat.body].into_iter().chain(repeat.step).map(Child::Statement));
    for variable in roots.flat_map(|root| super::reach::exposed(program, root)).flatten() {
        let Variable { name, owner, is_hidden, .. } = &program[variable];
        if owner.is_some()
            && !is_hidden
            && (variable.as_u32() as usize) < first_variable
            && !variables.contains(&(name.clone(), false))
        {
            variables.push((name.clone(), false));
        }
    }
    Universe { variables, ranges: builder.annotations.current.ranges.clone() }
}
