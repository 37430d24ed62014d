//! Turns contracts into assumptions and checks, as Hoare logic reads them, and `old` of a function's
//! own registers into ghost copies. A snapshot then keeps only globals and memory.

use super::analysis::cycles::with_repetition;
use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use ir_specs::mir::*;
use ir_specs::source::Span;
use rustc_hash::FxHashMap;

pub(crate) const PASS: Pass = Pass {
    name: "contracts",
    summary: "turn clauses into assumptions and checks, and `old` into copies",
    when: When::Required,
    transform: Transform::Mir { run, after: &[Construct::Faults] },
};

/// For a snapshot, the copy of each register that may change after it.
type Copies = FxHashMap<Register, FxHashMap<Register, Register>>;

fn run(program: &mut Program, _: &Settings) {
    program.rewrite_bodies(|program, _, body| {
        let has_summary = walk(body).any(|statement| matches!(statement.kind, Kind::Summarise(_)));
        let (copies, mut rewriter) = (ghost_copies(program, body), Rewriter::default());
        super::expand(body, &mut |Statement { mut kind, span }, block| {
            if !copies.is_empty() {
                rewriter.statement(program, &mut kind, |program, node| {
                    look_back(program, node, &copies)
                });
            }
            match kind {
                Kind::Clause(own) => block.extend(clause(program, *own, has_summary, span)),
                Kind::Summarise(otherwise) => {
                    let condition = program.add(Node::IsEntry, Type::BOOL, span);
                    block.push(Kind::If { condition, then: Vec::new(), otherwise }.at(span));
                }
                Kind::Snapshot(snapshot, kept) => {
                    let own =
                        kept.iter().filter_map(|one| Some((*copies[&snapshot].get(one)?, *one)));
                    block.extend(
                        own.map(|(copy, one)| Kind::Assign(copy, program.read(one, span)).at(span)),
                    );
                    block.push(Kind::Snapshot(snapshot, Vec::new()).at(span));
                }
                Kind::Past(snapshot, mut body) => {
                    let own = copies.get(&snapshot).cloned().unwrap_or_default();
                    block.extend(run_on_copies(program, &mut body, own, span));
                    block.push(Kind::Past(snapshot, body).at(span));
                }
                kind => block.push(kind.at(span)),
            }
        });
    });
}

fn clause(program: &mut Program, clause: Clause, has_summary: bool, span: Span) -> Vec<Statement> {
    let Clause { kind, mut setup, holds } = clause;
    let check = Fault::Clause(kind).check(program, span);
    let check =
        check.map(|check| Kind::Check { check: check.into(), holds, is_written: true }.at(span));
    let is_entry = program.add(Node::IsEntry, Type::BOOL, span);
    let is_assumed = match kind {
        ClauseKind::Requires => Some(is_entry),
        ClauseKind::Ensures if has_summary => Some(program.not(is_entry)),
        ClauseKind::Ensures | ClauseKind::Invariant => None,
    };
    let assumption = Kind::Assume(holds).at(span);
    match (is_assumed, check) {
        (Some(condition), Some(check)) => setup
            .push(Kind::If { condition, then: vec![assumption], otherwise: vec![check] }.at(span)),
        (Some(condition), None) => {
            setup.push(assumption);
            setup = vec![Kind::when(condition, setup).at(span)];
        }
        (None, Some(check)) => setup.push(check),
        (None, None) => setup.clear(),
    }
    setup
}

fn ghost_copies(program: &mut Program, body: &[Statement]) -> Copies {
    let (mut last_written, mut snapshots) = (FxHashMap::default(), Vec::new());
    for (position, (statement, repeats)) in with_repetition(body).enumerate() {
        last_written.extend(statement.kind.written().map(|register| (register, position)));
        if let Kind::Snapshot(snapshot, kept) = &statement.kind {
            snapshots.push((*snapshot, kept, if repeats { 0 } else { position }));
        }
    }
    let mut copies = Copies::default();
    for (snapshot, kept, since) in snapshots {
        let own = copies.entry(snapshot).or_default();
        for &register in
            kept.iter().filter(|one| last_written.get(one).is_some_and(|&at| at >= since))
        {
            own.insert(register, copy_of(program, register));
        }
    }
    copies
}

fn copy_of(program: &mut Program, register: Register) -> Register {
    let Variable { name, ty, scope, .. } = program[register].clone();
    program.temporary(format!("old_{name}"), ty, scope)
}

/// `old` of what reads the copies. It goes altogether if that reads nothing else that can change.
fn look_back(program: &mut Program, expression: Expr, copies: &Copies) -> Option<Expr> {
    let Expression { node: Node::Old(snapshot, operand), ty, span } = program[expression] else {
        return None;
    };
    let own = copies.get(&snapshot)?;
    let operand = Rewriter::default().expression(program, operand, &mut renaming(own));
    let is_store = |part: Expr| {
        let is_global = |register: Register| program[register].scope == Scope::Global;
        program.reads_memory(part) || program[part].node.register().is_some_and(is_global)
    };
    let reads_store = program.parts_of([operand]).any(is_store);
    Some(if reads_store { program.add(Node::Old(snapshot, operand), ty, span) } else { operand })
}

/// Makes `body` use the copies, and gives what must run first so that its writes to them do not last.
fn run_on_copies(
    program: &mut Program,
    body: &mut [Statement],
    mut copies: FxHashMap<Register, Register>,
    span: Span,
) -> Vec<Statement> {
    let mut first = Vec::new();
    for written in walk(body).flat_map(|statement| statement.kind.written()) {
        if let Some(copy) = copies.get_mut(&written) {
            let value = program.read(*copy, span);
            *copy = copy_of(program, written);
            first.push(Kind::Assign(*copy, value).at(span));
        }
    }
    let mut rewriter = Rewriter::default();
    walk_mut(body, &mut |statement| {
        rewriter.statement(program, &mut statement.kind, renaming(&copies));
        for part in statement.kind.parts_mut() {
            if let PartMut::Write(target) = part {
                *target = copies.get(target).copied().unwrap_or(*target);
            }
        }
    });
    first
}

fn renaming(
    copies: &FxHashMap<Register, Register>,
) -> impl FnMut(&mut Program, Expr) -> Option<Expr> {
    |program, expression| match program[expression] {
        Expression { node: Node::Register(register), span, .. } => {
            copies.get(&register).map(|&copy| program.read(copy, span))
        }
        _ => None,
    }
}
