//! Which statements one activation can come to twice.

use ir_specs::mir::{Kind, Label, Statement, walk};
use rustc_hash::FxHashMap;

/// Every statement of `body` in the order of [`walk`], and whether it may repeat. Each cycle has a
/// backward edge over each of its statements, so those under no such edge do not.
pub(crate) fn with_repetition(body: &[Statement]) -> impl Iterator<Item = (&Statement, bool)> {
    let mut reaches = Vec::new();
    add_edges(body, &mut reaches, &mut FxHashMap::default());
    let mut end = 0;
    walk(body).zip(reaches).enumerate().map(move |(position, (statement, reach))| {
        end = reach.max(end);
        (statement, position < end)
    })
}

/// For each statement, `reaches` gets the position after the last one that leads back to it.
fn add_edges(block: &[Statement], reaches: &mut Vec<usize>, labels: &mut FxHashMap<Label, usize>) {
    for statement in block {
        let position = reaches.len();
        reaches.push(0);
        statement.kind.blocks().into_iter().for_each(|inner| add_edges(inner, reaches, labels));
        match statement.kind {
            Kind::Loop(_) | Kind::Quantify(_) => reaches[position] = reaches.len(),
            Kind::Label(label) => _ = labels.insert(label, position),
            Kind::Goto(label) if let Some(&earlier) = labels.get(&label) => {
                reaches[earlier] = reaches.len()
            }
            _ => {}
        }
    }
}
