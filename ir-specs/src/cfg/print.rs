//! The text form of `cfg`. Each group of instructions follows the source text that it came from.

use super::{BlockId, Edge, Program};
use crate::core::print::Code;
use crate::listing;
use crate::picture::Row;
use crate::source::Span;
use rustc_hash::FxHashSet;
use std::fmt::{self, Display, Formatter};

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "// {}\n", listing::title(self, &self.origins))?;
        let mut code = Code::new(&self.terms, &self.origins);
        let blocks = || self.graph.node_weights();
        let instructions = || blocks().flat_map(|block| &block.instructions);
        let branches = blocks().filter_map(|block| Some(block.branch?.0));
        let terms = instructions().flat_map(|(instruction, _)| instruction.terms()).chain(branches);
        let targets = instructions().filter_map(|(instruction, _)| instruction.target());
        code.declare(f, terms.collect(), targets.collect(), &self.narrowed)?;
        for block in self.blocks_in_order() {
            let note = if self.graph[block].starts_step { "  // a step starts here" } else { "" };
            writeln!(f, "{}{}:{note}", listing::mark(f.alternate(), None), name(block))?;
            let target = |edge| self.successor(block, edge).map(name);
            let jumps = (target(Edge::True).zip(target(Edge::False)))
                .map(|(then, otherwise)| format!(" goto {then}; else goto {otherwise};"));
            for row in self.rows(&mut code, block, &jumps.unwrap_or_default()) {
                match row {
                    Row::Source(span, text) => {
                        writeln!(f, "{}  // {text}", listing::mark(f.alternate(), Some(span)))?
                    }
                    Row::Code(text) | Row::Marked(_, text) | Row::Port(_, text) => {
                        writeln!(f, "  {text}")?
                    }
                }
            }
            match target(Edge::Always) {
                Some(next) => writeln!(f, "  goto {next};")?,
                None if self.graph[block].branch.is_none() => writeln!(f, "  halt;")?,
                None => {}
            }
        }
        Ok(())
    }
}

pub(super) fn name(block: BlockId) -> String {
    format!("block{}", block.index())
}

impl Program {
    /// Every block, the reachable ones first.
    pub(super) fn blocks_in_order(&self) -> Vec<BlockId> {
        let mut order = self.reverse_postorder();
        let reachable: FxHashSet<BlockId> = order.iter().copied().collect();
        order.extend(self.graph.node_indices().filter(|block| !reachable.contains(block)));
        order
    }

    /// The instructions of a block, and its branch with `jumps` after it.
    pub(super) fn rows(&self, code: &mut Code, block: BlockId, jumps: &str) -> Vec<Row> {
        let (block, mut rows, mut quoted) = (&self.graph[block], Vec::new(), None);
        let mut quote = |span: Span| {
            let is_new = quoted.replace(span) != Some(span);
            is_new.then(|| Row::Source(span, listing::quote(&self.origins.sources, span)))
        };
        for &(instruction, span) in &block.instructions {
            rows.extend(quote(span));
            rows.extend(instruction.rows(code.instruction(instruction)));
        }
        if let Some((condition, span)) = block.branch {
            rows.extend(quote(span));
            let lines = code.condition(condition, |condition| format!("if ({condition}){jumps}"));
            rows.extend(lines.into_iter().map(Row::Code));
        }
        rows
    }
}
