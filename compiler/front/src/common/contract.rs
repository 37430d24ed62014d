//! `@pre`, `@post`, `@invariant`, `rv`, `old` and quantifiers, for all languages.
//!
//! While [`Contracts::is_exact`] holds, a checker does integer arithmetic in `Type::Exact`.

use super::{Builder, Checker};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;

/// The contracts of the function that is being checked.
#[derive(Default)]
pub(crate) struct Contracts {
    /// The kind of clause that is being checked.
    inside: Option<Clause>,
    /// What `old` looks back to.
    snapshot: Option<SnapshotId>,
    /// The clauses of `@pre` that go before the function's first statement.
    preconditions: Vec<StmtId>,
    /// Whether a `@pre` that reads locals has placed the snapshot.
    snapshot_is_placed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Clause {
    Pre,
    Post,
    Invariant,
}

impl Contracts {
    /// Whether this is inside a specification, where integers never wrap and nothing is assigned.
    pub(crate) fn is_exact(&self) -> bool {
        self.inside.is_some()
    }
}

/// A `Reference` node, if it is `rv` in the postcondition of a function with a result.
pub(crate) fn result(builder: &mut Builder, node: &SyntaxNode) -> Option<ExprId> {
    let ty = builder.program[builder.frame.function?].result;
    let applies =
        builder.frame.contracts.inside == Some(Clause::Post) && builder.program[ty] != Type::Void;
    (applies && node.text() == "rv")
        .then(|| builder.expression(ExprKind::Result, ty, builder.span(node)))
}

/// A `Call` node, if it is `old(e)` in a specification.
pub(crate) fn old(checker: &mut impl Checker, node: &SyntaxNode) -> Option<ExprId> {
    let inside =
        checker.builder().frame.contracts.inside.filter(|_| node.child(0).text() == "old")?;
    let arguments: Vec<ExprId> =
        node.child(1).children().map(|argument| checker.expression(&argument)).collect();
    let builder = checker.builder();
    let span = builder.span(node);
    let snapshot = match builder.frame.contracts.snapshot {
        _ if inside == Clause::Pre => {
            return Some(builder.error(span, "`old` has no meaning in `@pre`"));
        }
        None if is_script(builder) => {
            return Some(builder.error(span, "`old` needs a `@pre` before it"));
        }
        _ => function_snapshot(builder),
    };
    Some(match arguments[..] {
        [value] => {
            builder.expression(ExprKind::Old(snapshot, value), builder.program[value].ty, span)
        }
        _ => builder.error(span, "`old` takes one argument"),
    })
}

/// A `Quantifier` node.
pub(crate) fn quantifier(checker: &mut impl Checker, node: &SyntaxNode) -> ExprId {
    let fold = match node.token().text() {
        "forall" => Fold::Forall,
        "exists" => Fold::Exists,
        "count" => Fold::Count,
        _ => Fold::Sum,
    };
    let (exact, truth) = (checker.builder().exact(), checker.builder().bool());
    let counter = if checker.builder().frame.contracts.is_exact() { exact } else { checker.int() };
    let [low, high] = [1, 2].map(|position| {
        let bound = checker.expression(&node.child(position));
        checker.convert(bound, counter)
    });
    let builder = checker.builder();
    let name = node.child(0).name().expect("a quantifier names its index");
    let (index, span) =
        (builder.variable(name.text(), counter, builder.token_span(&name)), builder.span(node));
    let body = checker.scoped(|checker| {
        checker.bind_constant(index);
        let clauses: Vec<SyntaxNode> = node.child(3).children().collect();
        match (fold, &clauses[..]) {
            (Fold::Sum, [term]) => {
                let term = checker.expression(term);
                checker.convert(term, exact)
            }
            (Fold::Sum, _) | (_, []) => checker
                .builder()
                .error(span, "a quantifier needs one expression between its braces"),
            (_, [first, rest @ ..]) => rest.iter().fold(checker.condition(first), |all, clause| {
                let clause = checker.condition(clause);
                checker.builder().expression(
                    ExprKind::Logical(LogicalOp::And, all, clause),
                    truth,
                    span,
                )
            }),
        }
    });
    let (kind, builder) =
        (ExprKind::Quantified { fold, index, low, high, body }, checker.builder());
    match fold {
        Fold::Forall | Fold::Exists => builder.expression(kind, truth, span),
        Fold::Count | Fold::Sum => {
            let total = builder.expression(kind, exact, span);
            builder.cast(total, counter)
        }
    }
}

/// The clauses of the `@invariant`s before a loop.
pub(crate) fn invariants(checker: &mut impl Checker, repeat: &SyntaxNode) -> Vec<ExprId> {
    let leading = repeat.children().filter(is_invariant);
    leading.flat_map(|contract| clauses(checker, &contract, Clause::Invariant)).collect()
}

pub(crate) fn is_invariant(node: &SyntaxNode) -> bool {
    node.kind() == SyntaxKind::Contract && node.token().text() == "@invariant"
}

/// What a `@pre` or a `@post` leaves where it is written.
pub(super) fn statement(checker: &mut impl Checker, node: &SyntaxNode) -> StmtKind {
    let builder = checker.builder();
    let Some(function) = builder.frame.function else {
        return StmtKind::Evaluate(
            builder.error(builder.span(node), "a contract must stand inside a function"),
        );
    };
    builder.program.functions[function].has_contract = true;
    let name = node.name().map(|name| name.text().to_owned()).unwrap_or_default();
    StmtKind::Sequence(match node.token().text() {
        "@pre" => precondition(checker, node, name),
        _ => postcondition(checker, node, &name, function),
    })
}

/// Puts the preconditions, and the snapshot after them, before the function's `statements`.
pub(super) fn attach(
    builder: &mut Builder,
    function: FunctionId,
    statements: Vec<StmtId>,
) -> Vec<StmtId> {
    let Contracts { snapshot, mut preconditions, snapshot_is_placed, .. } =
        std::mem::take(&mut builder.frame.contracts);
    if let Some(snapshot) = snapshot.filter(|_| !snapshot_is_placed) {
        preconditions
            .push(builder.statement(StmtKind::Snapshot(snapshot), builder.program[function].span));
    }
    preconditions.extend(statements);
    preconditions
}

fn precondition(checker: &mut impl Checker, node: &SyntaxNode, name: String) -> Vec<StmtId> {
    let clauses = clauses(checker, node, Clause::Pre);
    let builder = checker.builder();
    let (span, reads_locals) =
        (builder.span(node), clauses.iter().any(|&clause| reads_a_local(builder, clause)));
    let mut statements = each_as(builder, clauses, StmtKind::Require);
    let snapshot = if is_script(builder) {
        *builder.frame.contracts.snapshot.insert(builder.program.snapshots.push(name))
    } else if reads_locals {
        let mut before = node.siblings(rowan::Direction::Prev);
        let is_first = before
            .all(|node| matches!(node.kind(), SyntaxKind::Declaration | SyntaxKind::Contract));
        let is_outermost =
            node.ancestors().nth(2).is_some_and(|owner| owner.kind() == SyntaxKind::Function);
        if !is_first || !is_outermost {
            builder
                .error(span, "a `@pre` that reads local variables must follow only declarations");
        }
        function_snapshot(builder)
    } else {
        builder.frame.contracts.preconditions.extend(statements);
        return Vec::new();
    };
    builder.frame.contracts.snapshot_is_placed = true;
    statements.push(builder.statement(StmtKind::Snapshot(snapshot), span));
    statements
}

fn postcondition(
    checker: &mut impl Checker,
    node: &SyntaxNode,
    name: &str,
    function: FunctionId,
) -> Vec<StmtId> {
    let builder = checker.builder();
    if !is_script(builder) {
        let clauses = clauses(checker, node, Clause::Post);
        checker.builder().program.functions[function].postconditions.extend(clauses);
        return Vec::new();
    }
    let latest = builder.frame.contracts.snapshot;
    let namesake = builder.program.snapshots.iter().rev().find(|(_, other)| *other == name);
    builder.frame.contracts.snapshot = namesake.map(|(snapshot, _)| snapshot).or(latest);
    let clauses = clauses(checker, node, Clause::Post);
    checker.builder().frame.contracts.snapshot = latest;
    each_as(checker.builder(), clauses, StmtKind::Ensure)
}

fn clauses(checker: &mut impl Checker, contract: &SyntaxNode, kind: Clause) -> Vec<ExprId> {
    let outer = checker.builder().frame.contracts.inside.replace(kind);
    let clauses = contract.child(0).children().map(|clause| checker.condition(&clause)).collect();
    checker.builder().frame.contracts.inside = outer;
    clauses
}

/// Runs `check` as on a part of a specification.
pub(crate) fn specify<C: Checker, T>(checker: &mut C, check: impl FnOnce(&mut C) -> T) -> T {
    let outer = checker.builder().frame.contracts.inside.replace(Clause::Invariant);
    let result = check(checker);
    checker.builder().frame.contracts.inside = outer;
    result
}

fn each_as(
    builder: &mut Builder,
    clauses: Vec<ExprId>,
    kind: fn(ExprId) -> StmtKind,
) -> Vec<StmtId> {
    clauses
        .into_iter()
        .map(|clause| builder.statement(kind(clause), builder.program[clause].span))
        .collect()
}

fn function_snapshot(builder: &mut Builder) -> SnapshotId {
    *builder
        .frame
        .contracts
        .snapshot
        .get_or_insert_with(|| builder.program.snapshots.push(String::new()))
}

fn is_script(builder: &Builder) -> bool {
    builder.frame.function.is_some() && builder.frame.function == builder.program.script
}

/// Whether `clause` reads a variable that the function declares before it.
pub(crate) fn reads_a_local(builder: &Builder, clause: ExprId) -> bool {
    let program = &builder.program;
    let mut own = Vec::new();
    program.descendants(Child::Expression(clause)).any(|part| match part {
        Child::Statement(statement) => {
            if let StmtKind::Declare(variable, _) = program[statement].kind {
                own.push(variable);
            }
            false
        }
        Child::Expression(part) => match program[part].kind {
            ExprKind::Quantified { index, .. } => {
                own.push(index);
                false
            }
            ExprKind::Variable(variable) => {
                !own.contains(&variable)
                    && program[variable]
                        .owner
                        .is_some_and(|owner| !program[owner].parameters.contains(&variable))
            }
            _ => false,
        },
    })
}
