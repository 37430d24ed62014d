//! Jump threading and the removal of unreachable code: drops the jumps and labels that lowering
//! leaves behind, and the marks that only replay and the debugger need.

use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use ir_specs::core::{self, Kind, Label, Program, Statement};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

pub(crate) const PASS: Pass = Pass {
    name: "tidy",
    summary: "drop the marks of calls, and jumps and labels that nothing needs",
    when: When::Required,
    transform: Transform::Core(run),
};

fn run(program: &mut Program, _: &Settings) {
    if !program.origins.calls.is_empty() || !program.origins.guesses.is_empty() {
        let origins = Arc::make_mut(&mut program.origins);
        origins.calls.clear();
        origins.forget_operands();
    }
    tidy(&mut program.body, &FxHashSet::default());
}

/// Nothing jumps to `marks`, which stay wherever a run can come to them.
pub(crate) fn tidy(body: &mut Vec<Statement>, marks: &FxHashSet<Label>) {
    drop_unused(body, marks);
    let mut aliases = FxHashMap::default();
    shorten(body, marks, &mut aliases);
    redirect(body, &aliases);
    drop_unused(body, marks);
}

fn drop_unused(body: &mut Vec<Statement>, marks: &FxHashSet<Label>) {
    let targets = core::walk(body).filter_map(|statement| match statement.kind {
        Kind::Goto(label) => Some(label),
        _ => None,
    });
    let used = targets.collect();
    keep_reachable(body, &used, marks);
}

/// Says whether a jump may enter `block`.
fn keep_reachable(
    block: &mut Vec<Statement>,
    used: &FxHashSet<Label>,
    marks: &FxHashSet<Label>,
) -> bool {
    let (mut is_reached, mut is_entered) = (true, false);
    block.retain_mut(|statement| {
        let inner =
            statement.blocks_mut().fold(false, |any, one| any | keep_reachable(one, used, marks));
        let is_target =
            inner || matches!(statement.kind, Kind::Label(label) if used.contains(&label));
        let is_needed = match &statement.kind {
            Kind::Label(label) => marks.contains(label),
            Kind::If { then, otherwise, .. } => !then.is_empty() || !otherwise.is_empty(),
            _ => true,
        };
        let is_kept = is_target || is_reached && is_needed;
        if is_kept {
            is_reached = !matches!(statement.kind, Kind::Goto(_) | Kind::Halt | Kind::Loop(_));
        }
        is_entered |= is_target;
        is_kept
    });
    is_entered
}

/// Merges labels that stand together, and drops each jump to where the run goes on anyway.
fn shorten(
    block: &mut Vec<Statement>,
    marks: &FxHashSet<Label>,
    aliases: &mut FxHashMap<Label, Label>,
) {
    for mut statement in std::mem::take(block) {
        statement.blocks_mut().for_each(|inner| shorten(inner, marks, aliases));
        if let Kind::Label(label) = statement.kind
            && !marks.contains(&label)
        {
            if let Some(&Statement { kind: Kind::Label(previous), .. }) = block.last()
                && !marks.contains(&previous)
            {
                aliases.insert(label, previous);
                continue;
            }
            drop_final_jumps(block, label);
        }
        block.push(statement);
    }
}

fn drop_final_jumps(block: &mut Vec<Statement>, next: Label) {
    match block.last_mut().map(|last| &mut last.kind) {
        Some(Kind::Goto(label)) if *label == next => drop(block.pop()),
        Some(Kind::If { then, otherwise, .. }) => {
            drop_final_jumps(then, next);
            drop_final_jumps(otherwise, next);
        }
        _ => {}
    }
}

fn redirect(block: &mut [Statement], aliases: &FxHashMap<Label, Label>) {
    for statement in block {
        if let Kind::Goto(label) = &mut statement.kind {
            *label = aliases.get(label).copied().unwrap_or(*label);
        }
        statement.blocks_mut().for_each(|inner| redirect(inner, aliases));
    }
}
