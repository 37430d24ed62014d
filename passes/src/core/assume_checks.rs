//! Assume-guarantee reasoning among checks: turns some into assumptions, so that the others can be
//! decided without them.

use ir_specs::core::{Instruction, Kind, Program, Statement};
use ir_specs::origin::{Check, Origins};
use std::collections::BTreeSet;

/// `program`, in which a run that would fail one of `checks` is blocked there.
pub fn assume_checks(mut program: Program, checks: &BTreeSet<Check>) -> Program {
    if !checks.is_empty() {
        assume(&mut program.body, &program.origins, checks);
    }
    program
}

fn assume(block: &mut [Statement], origins: &Origins, checks: &BTreeSet<Check>) {
    for statement in block {
        match statement.kind {
            Kind::Do(Instruction::Check(id, holds)) if checks.contains(&origins.checks[id]) => {
                statement.kind = Kind::Do(Instruction::Assume(holds));
            }
            _ => statement.blocks_mut().for_each(|block| assume(block, origins, checks)),
        }
    }
}
