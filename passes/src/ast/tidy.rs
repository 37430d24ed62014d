//! Removes the jumps and labels that lowering leaves behind and a reader does not need.

use super::emit::has_label;
use ir_specs::core::{self, Kind, Label, Statement};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) fn tidy(body: &mut Vec<Statement>) {
    drop_unused(body);
    let mut aliases = FxHashMap::default();
    shorten(body, &mut aliases);
    redirect(body, &aliases);
    drop_unused(body);
}

/// Whether a run may get to the end of `block`.
pub(super) fn falls_through(block: &[Statement]) -> bool {
    match block.last().map(|last| &last.kind) {
        Some(Kind::Goto(_) | Kind::Halt | Kind::Loop(_)) => false,
        Some(Kind::If { then, otherwise, .. }) => falls_through(then) || falls_through(otherwise),
        _ => true,
    }
}

fn drop_unused(body: &mut Vec<Statement>) {
    let targets = core::walk(body).filter_map(|statement| match statement.kind {
        Kind::Goto(label) => Some(label),
        _ => None,
    });
    let used = targets.collect();
    keep_reachable(body, &used);
}

fn keep_reachable(block: &mut Vec<Statement>, used: &FxHashSet<Label>) {
    let mut is_reached = true;
    block.retain_mut(|statement| {
        statement.blocks_mut().for_each(|inner| keep_reachable(inner, used));
        let is_kept = match &statement.kind {
            Kind::Label(label) => used.contains(label),
            Kind::If { then, otherwise, .. } if then.is_empty() && otherwise.is_empty() => false,
            _ => is_reached || has_label(std::slice::from_ref(statement)),
        };
        if is_kept {
            is_reached = !matches!(statement.kind, Kind::Goto(_) | Kind::Halt | Kind::Loop(_));
        }
        is_kept
    });
}

/// Merges labels that stand together, and drops each jump to where the run goes on anyway.
fn shorten(block: &mut Vec<Statement>, aliases: &mut FxHashMap<Label, Label>) {
    for mut statement in std::mem::take(block) {
        statement.blocks_mut().for_each(|inner| shorten(inner, aliases));
        if let Kind::Label(label) = statement.kind {
            if let Some(&Statement { kind: Kind::Label(previous), .. }) = block.last() {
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
