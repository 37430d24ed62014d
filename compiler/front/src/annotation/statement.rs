//! The annotations among statements: assertions, and the clauses of loops.

use super::build::new_snapshot;
use super::clauses::{Clause, ClauseKind, Role};
use super::frame::{Frame, Universe};
use super::term::{Scope, Terms};
use super::tree::{self, Term};
use super::{Annotations, Host, Sight, Understood, gap, reach, start_of};
use crate::common::Builder;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use indexmap::IndexMap;
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;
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
    let mut steps = snapshots_at_labels(host.builder(), node);
    if is_first {
        steps.extend(assertions(host, start_of(span)));
    }
    if node.kind() == SyntaxKind::Labelled
        && let Some(inner) = node.last_child()
    {
        let inner = host.builder().span(&inner);
        host.builder().annotations.move_loop_clauses(span, inner);
    }
    let labels = host.builder().annotations.current.scope.labels.clone();
    let statement = check(host);
    // A run need not have passed a label within an earlier block.
    if node.kind() != SyntaxKind::Labelled {
        host.builder().annotations.current.scope.labels = labels;
    }
    if steps.is_empty() {
        return statement;
    }
    steps.push(statement);
    host.builder().statement(StmtKind::Sequence(steps), span)
}

/// What `\at` looks back to, for each label of `statement` that some annotation names.
fn snapshots_at_labels(builder: &mut Builder, statement: &SyntaxNode) -> Vec<StmtId> {
    let before = std::iter::successors(statement.prev_sibling(), SyntaxNode::prev_sibling);
    let mut steps = Vec::new();
    for label in before.take_while(|label| label.kind() == SyntaxKind::Case) {
        let (name, annotations) = (label.token().text().to_owned(), &builder.annotations);
        if annotations.words.contains(&name)
            && !annotations.current.scope.labels.contains_key(&name)
        {
            let snapshot = new_snapshot(builder, &name);
            builder.annotations.current.scope.labels.insert(name, Some(snapshot));
            steps.push(builder.statement(StmtKind::Snapshot(snapshot), builder.span(statement)));
        }
    }
    steps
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

/// Takes the clauses at `place` that `wanted` picks, as annotations of the present function.
fn take(builder: &mut Builder, place: Span, wanted: impl Fn(&Clause) -> bool) -> Vec<Clause> {
    let clauses = builder.annotations.take(place, wanted);
    builder.annotations.annotated.extend(builder.frame.function.filter(|_| !clauses.is_empty()));
    clauses
}

fn assertions(host: &mut impl Host, place: Span) -> Vec<StmtId> {
    let is_assertion =
        |clause: &Clause| !clause.is_of_loop() && !matches!(clause.kind, ClauseKind::Modifier(_));
    let (clauses, mut terms) = (take(host.builder(), place, is_assertion), Terms::new(host));
    let scope = terms.b().annotations.current.scope.clone();
    let statement = |clause: &Clause| {
        let is_checked =
            clause.role != Role::OnlyAssumed && matches!(clause.kind, ClauseKind::Assert(_));
        let condition = terms.in_behaviours(clause, |terms| match &clause.kind {
            ClauseKind::Assert(holds) => {
                terms.condition(holds, &scope.with_goal(is_checked.then_some(true)))
            }
            ClauseKind::Unknown(gap) => Err(gap.clone()),
            _ => gap(clause.span, "the contract of a statement"),
        });
        match is_checked {
            true => terms.check(
                CheckKind::Assert,
                condition,
                "the assertion does not hold",
                clause.span,
            ),
            false => terms.assume(condition),
        }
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
    let [entry, round] = ["LoopEntry", "LoopCurrent"].map(|name| new_snapshot(builder, name));
    let (clauses, outer) = (
        take(builder, start_of(span), Clause::is_of_loop),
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
    let (mut ends, mut frames) = (Vec::from_iter(repeat.step), IndexMap::new());
    for clause in &clauses {
        match &clause.kind {
            ClauseKind::LoopInvariant(holds) => repeat.invariants.push(
                terms.in_behaviours(clause, |terms| terms.in_role(holds, clause.role, &head)),
            ),
            ClauseKind::LoopAssigns(own) => frames
                .entry(&clause.behaviours)
                .or_insert((clause, Vec::new()))
                .1
                .extend(own.iter().cloned()),
            ClauseKind::LoopVariant(measure, relation) => {
                let falls = terms.variant(measure, relation.as_deref(), clause.span, &within);
                match repeat.condition.filter(|_| !repeat.tests_first) {
                    // The last round of a `do` owes nothing.
                    Some(goes_on) => {
                        let truth = terms.truth(true, clause.span);
                        let checked = terms.after(vec![falls], truth);
                        repeat.condition = Some(terms.logical(LogicalOp::And, goes_on, checked));
                    }
                    None => ends.push(falls),
                }
                terms.b().annotations.marks.ranked_loops.extend(relation.is_none().then_some(span));
            }
            _ => {}
        }
    }
    for (clause, locations) in frames.into_values() {
        let frame = Frame::new(locations, head.with_goal(None), clause.span);
        if !frame.is_everything() {
            let statements = [repeat.body].into_iter().chain(repeat.step).map(Child::Statement);
            let roots: Vec<Child> =
                repeat.condition.map(Child::Expression).into_iter().chain(statements).collect();
            let universe = universe(&mut terms, &roots, first_variable, frame.span);
            let unnamed = terms.unnamed(&universe, entry, frame.span);
            let is_kept = terms.in_behaviours(clause, |terms| {
                let are_kept = terms.keeps(&frame, &universe, entry)?;
                Ok(terms.logical(LogicalOp::And, are_kept, unnamed.claim))
            });
            let Annotations { marks, is_jml, .. } = &mut terms.b().annotations;
            marks.frames.insert(is_kept);
            marks.loop_frames.extend((!*is_jml).then_some((roots, unnamed)));
            repeat.invariants.push(is_kept);
        }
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
fn universe(
    terms: &mut Terms<impl Host>,
    roots: &[Child],
    first_variable: usize,
    span: Span,
) -> Universe {
    let mut variables: Vec<(String, bool)> =
        terms.host.shared_variables().into_iter().map(|name| (name, true)).collect();
    let Builder { program, annotations, frame, diagnostics, .. } = terms.b();
    let mut locals: Vec<VariableId> =
        roots.iter().flat_map(|&root| reach::exposed(program, root)).flatten().collect();
    let parts = || roots.iter().flat_map(|&root| program.descendants(root));
    let is_indirect = parts().any(|part| reach::target(program, part) == Some(None))
        || reach::expressions(program, parts()).any(|kind| matches!(kind, ExprKind::Call(..)));
    if is_indirect && !annotations.is_jml {
        let addressed = program.expressions.values().filter_map(|value| match value.kind {
            ExprKind::AddressOf(place) => reach::variable_of(program, place),
            _ => None,
        });
        locals.extend(addressed.filter(|&one| program[one].owner == frame.function));
        let has_pointer = |one: &Variable| {
            one.owner == frame.function && matches!(program[one.ty], Type::Pointer(_))
        };
        let allocates = |value: &Expr| {
            matches!(
                value.kind,
                ExprKind::Allocate { lifetime: Lifetime::Heap | Lifetime::New { .. }, .. }
            )
        };
        if program.variables.values().any(has_pointer)
            && (annotations.current.ranges.is_empty()
                || program.expressions.values().any(allocates))
        {
            let message =
                "this is checked only for variables, and for what `requires` calls `\\valid`";
            diagnostics.push(Diagnostic::warning(span, message));
        }
    }
    for local in locals.into_iter().filter(|local| (local.as_u32() as usize) < first_variable) {
        let Variable { name, owner, is_hidden, .. } = terms.b().program[local].clone();
        let is_shared = owner.is_none() && variables.contains(&(name.clone(), true));
        let place = (!is_shared && !is_hidden)
            .then(|| terms.host.named(&name, Sight::default(), span))
            .flatten();
        let is_in_sight = place.is_some_and(|place| {
            reach::variables(&terms.b().program, Child::Expression(place)).any(|one| one == local)
        });
        if is_in_sight && !variables.contains(&(name.clone(), false)) {
            variables.push((name, false));
        }
    }
    let builder = terms.b();
    let ranges = match builder.annotations.is_jml {
        true => {
            let Builder { program, diagnostics, .. } = builder;
            let named = |one: &VariableId| !program[*one].is_hidden;
            let written = roots.iter().flat_map(|&root| reach::exposed(program, root)).flatten();
            for field in
                written.filter(named).map(|one| &program[one]).filter(|one| one.owner.is_none())
            {
                if !variables.iter().any(|(name, _)| field.name.rsplit('.').next() == Some(name)) {
                    diagnostics.push(Diagnostic::warning(
                        span,
                        format!("this clause is not checked for `{}`", field.name),
                    ));
                }
            }
            let used = roots.iter().flat_map(|&root| reach::variables(program, root)).filter(named);
            let used = used
                .filter(|one| {
                    (one.as_u32() as usize) < first_variable && program[*one].owner.is_some()
                })
                .collect();
            terms.arrays_in_sight(&variables, used, span)
        }
        false => builder.annotations.current.ranges.clone(),
    };
    Universe { variables, ranges }
}

impl<H: Host> Terms<'_, H> {
    /// That `claim` holds, or that none of the behaviours applies to which a `for` confines
    /// `clause`.
    fn in_behaviours(
        &mut self,
        clause: &Clause,
        claim: impl FnOnce(&mut Self) -> Understood<ExprId>,
    ) -> ExprId {
        self.clause(clause.span, |terms| {
            let (known, mut guards) = (&terms.b().annotations.current.behaviours, Vec::new());
            for name in &clause.behaviours {
                let Some((_, guard)) = known.iter().find(|(own, _)| own == name) else {
                    return gap(
                        clause.span,
                        format!("`for {name}`, which is no behaviour of this function"),
                    );
                };
                guards.push(guard.clone());
            }
            if guards.is_empty() {
                return claim(terms);
            }
            let (applies, holds) = (terms.some_applies(&guards, clause.span)?, claim(terms)?);
            Ok(terms.logical(LogicalOp::Implies, applies, holds))
        })
    }

    /// The check at the end of each round.
    fn variant(
        &mut self,
        measure: &Term,
        relation: Option<&str>,
        span: Span,
        scope: &Scope,
    ) -> StmtId {
        let old = tree::call("\\at", vec![measure.clone(), tree::name("LoopCurrent", span)], span);
        let parts =
            [tree::binary("<=", &tree::number(0, span), &old), tree::binary("<", measure, &old)];
        let falls = relation.map_or(tree::join("&&", parts, span), |name| {
            tree::call(name, vec![old, measure.clone()], span)
        });
        let condition = self.clause(span, |terms| terms.condition(&falls, scope));
        self.check(
            CheckKind::Invariant,
            condition,
            "the variant is negative, or does not decrease",
            span,
        )
    }
}
