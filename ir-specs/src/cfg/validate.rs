//! The invariants of `cfg`:
//!
//! - Every id is declared, every span lies in the sources, and every term has the sort of its use.
//! - Each input is used by at most one instruction.
//! - A block's edges are those that its branch, or the lack of one, calls for.
//! - The entry starts a step, and so does a block on every cycle.
//! - A narrowed variable has fewer bits than its own type.

use super::{Edge, Program};
use crate::stage::{Invalid, Ir, Size, Stage, ensure};
use crate::term::Sort;
use cranelift_entity::EntitySet;
use petgraph::visit::NodeFiltered;

impl Ir for Program {
    const STAGE: Stage = Stage::Cfg;

    fn validate(&self) -> Result<(), Invalid> {
        self.terms.validate(&self.origins)?;
        self.terms.validate_narrowed(&self.narrowed)?;
        let entry = self.graph.node_weight(self.entry);
        ensure!(entry.is_some_and(|entry| entry.starts_step), "the entry starts no step");
        let mut inputs = EntitySet::new();
        for id in self.graph.node_indices() {
            let block = &self.graph[id];
            self.origins.validate_span(block.span)?;
            for &(instruction, span) in &block.instructions {
                self.origins.validate_span(span)?;
                instruction.validate(&self.terms, &self.origins, &mut inputs)?;
            }
            let edges: Vec<Edge> = self.successors(id).map(|(edge, _)| edge).collect();
            let fits = match block.branch {
                Some((condition, span)) => {
                    self.origins.validate_span(span)?;
                    self.terms.expect_sort(condition, Sort::BOOL)?;
                    matches!(edges[..], [Edge::True, Edge::False] | [Edge::False, Edge::True])
                }
                None => matches!(edges[..], [] | [Edge::Always]),
            };
            ensure!(fits, "block{} has the edges {edges:?}", id.index());
        }
        let within_steps = NodeFiltered::from_fn(&self.graph, |id| !self.graph[id].starts_step);
        petgraph::algo::toposort(&within_steps, None).map(drop).map_err(|cycle| {
            Invalid(format!("no step starts on the cycle through block{}", cycle.node_id().index()))
        })
    }

    fn size(&self) -> Size {
        let blocks = || self.graph.node_weights();
        vec![
            ("blocks", blocks().count()),
            ("steps", blocks().filter(|block| block.starts_step).count()),
            ("instructions", blocks().map(|block| block.instructions.len()).sum()),
            ("narrowed variables", self.narrowed.len()),
        ]
    }
}
