//! The passes on `mir`. Each takes one kind of thing out, and the last gives `core`.

pub mod analysis;
pub(crate) mod checks;
pub(crate) mod contracts;
pub(crate) mod devirtualise;
pub(crate) mod escape;
pub(crate) mod floats;
pub(crate) mod inline;
pub mod memory;
mod spill;
pub(crate) mod stacks;

use ir_specs::diagnostic::Diagnostic;
use ir_specs::mir::{Kind, Statement};
use ir_specs::source::Span;

/// Replaces each statement of `block`, inner ones first, by what `expand` appends to the new block.
pub(crate) fn expand(
    block: &mut Vec<Statement>,
    expand: &mut impl FnMut(Statement, &mut Vec<Statement>),
) {
    for mut statement in std::mem::take(block) {
        statement.kind.blocks_mut().into_iter().for_each(|inner| self::expand(inner, expand));
        expand(statement, block);
    }
}

/// Keeps the statements, however deep, that `is_kept` accepts.
pub(crate) fn retain(block: &mut Vec<Statement>, is_kept: &impl Fn(&Kind) -> bool) {
    expand(block, &mut |statement, kept| {
        kept.extend(is_kept(&statement.kind).then_some(statement))
    });
}

/// The error for a constant, which is `what` to the user, that an `int` of `width` bits cannot hold.
pub(crate) fn too_wide(what: &str, value: i128, width: u32, span: Span) -> Diagnostic {
    let needed = signed_bits(value).max(width);
    Diagnostic::error(span, format!("{what} does not fit an `int` of {width} bits"))
        .with_help(format!("it needs `--width {needed}` or more"))
}

fn signed_bits(value: i128) -> u32 {
    i128::BITS + 1 - (value ^ (value >> 127)).leading_zeros()
}

fn unsigned_bits(most: u64) -> u32 {
    most.checked_ilog2().unwrap_or(0) + 1
}
