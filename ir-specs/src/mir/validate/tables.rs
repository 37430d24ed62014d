//! The invariants of everything but the functions' bodies.

use super::operands;
use crate::mir::*;
use crate::stage::{Invalid, ensure};
use crate::value::Scalar;
use crate::word::MAX_WIDTH;
use cranelift_entity::SecondaryMap;

/// Deeper than any front end nests, and shallow enough to recurse over.
const MOST_DEPTH: u32 = 200_000;
/// How many nodes one evaluation of an expression may visit, and how many fields a layout may have.
const MOST_NODES: u32 = 1 << 26;

pub(super) fn validate(program: &Program) -> Result<(), Invalid> {
    ensure!(matches!(program.pointer_bytes, 4 | 8), "a pointer has an impossible size");
    ensure!((1..=MAX_WIDTH).contains(&program.width), "an `int` has an impossible width");
    let is_known = |span| program.sources.contains(span);
    for (id, variable) in &program.registers {
        let is_global = variable.scope == Scope::Global;
        let is_possible = is_possible(variable.ty)
            && !(is_global && matches!(variable.ty, Type::Exact | Type::Snapshot));
        ensure!(is_possible && variable.declared.is_none_or(is_known), "{id} is ill-declared");
    }
    for (id, input) in &program.inputs {
        ensure!(is_known(input.span), "{id} lies outside the sources");
    }
    let mut assumed_at = program.reliances.iter().filter_map(|reliance| reliance.span);
    ensure!(assumed_at.all(is_known), "an assumption lies outside the sources");
    validate_layouts(program)?;
    let mut shapes = SecondaryMap::<Expr, (u32, u32)>::new();
    for (id, expression) in &program.expressions {
        let parts = expression.node.operands();
        ensure!(parts.iter().all(|&&part| part < id), "{id} comes before an operand");
        shapes[id] = nested(parts.iter().map(|&&part| shapes[part]));
        ensure!(is_modest(shapes[id]), "{id} is too large");
        let is_sound = is_known(expression.span)
            && is_possible(expression.ty)
            && operands::expression(program, expression);
        ensure!(is_sound, "{id} is ill-formed");
    }
    for (id, site) in &program.sites {
        let extents =
            if let Lifetime::Static(extents) = &site.lifetime { &extents[..] } else { &[] };
        let is_closed =
            |&one: &Expr| program.expressions.is_valid(one) && program.fold(one, Some(1)).is_some();
        let is_sound = is_known(site.span)
            && site.alignment.is_power_of_two()
            && site.alignment.ilog2() < program.pointer_bits() - 1
            && site.element.is_none_or(|element| program.layouts.is_valid(element))
            && extents.iter().chain(&site.population).all(is_closed);
        ensure!(is_sound, "{id} is ill-declared");
    }
    Ok(())
}

fn validate_layouts(program: &Program) -> Result<(), Invalid> {
    let mut shapes = SecondaryMap::<LayoutId, (u32, u32)>::new();
    for (id, layout) in &program.layouts {
        let (parts, is_sound) = match *layout {
            Layout::Integer { scalar, bytes } => {
                let fits = bytes <= 16 && u64::from(scalar.width()) <= bytes * 8;
                (Vec::new(), is_possible(Type::Scalar(scalar)) && fits)
            }
            Layout::Pointer | Layout::Opaque { .. } => (Vec::new(), true),
            Layout::Array(element, _) => (vec![element], element < id),
            Layout::Record { bytes, ref fields, .. } => {
                let fits = |field: &Field| {
                    field.layout < id
                        && field.offset.saturating_add(program.bytes(field.layout)) <= bytes
                };
                (fields.iter().map(|field| field.layout).collect(), fields.iter().all(fits))
            }
        };
        ensure!(is_sound, "{id} is impossible");
        shapes[id] = nested(parts.iter().map(|&part| shapes[part]));
        ensure!(is_modest(shapes[id]), "{id} is too large");
    }
    Ok(())
}

/// The depth and the number of nodes of a tree with these parts.
fn nested(parts: impl Iterator<Item = (u32, u32)>) -> (u32, u32) {
    parts.fold((1, 1), |(depth, nodes), part| (depth.max(part.0 + 1), nodes.saturating_add(part.1)))
}

fn is_modest((depth, nodes): (u32, u32)) -> bool {
    depth <= MOST_DEPTH && nodes <= MOST_NODES
}

fn is_possible(ty: Type) -> bool {
    ty.scalar().is_none_or(|scalar| match scalar {
        Scalar::Float(_) => scalar.format().is_some(),
        _ => (1..=MAX_WIDTH).contains(&scalar.width()),
    })
}
