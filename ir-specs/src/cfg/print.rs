//! The text form of `cfg`. Each group of instructions follows the source text that it came from.

use super::{BlockId, Edge, Program};
use crate::core::print::Code;
use crate::listing::{self, QUOTE_LENGTH};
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
            writeln!(f, "{}:{note}", name(block))?;
            let target = |edge| self.successor(block, edge).map(name);
            let jumps = (target(Edge::True).zip(target(Edge::False)))
                .map(|(then, otherwise)| format!(" goto {then}; else goto {otherwise};"));
            for line in self.lines(&mut code, block, &jumps.unwrap_or_default()) {
                match line {
                    Line::Source(text) => writeln!(f, "  // {text}")?,
                    Line::Code(text) => writeln!(f, "  {text}")?,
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

pub(super) enum Line {
    Source(String),
    Code(String),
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
    pub(super) fn lines(&self, code: &mut Code, block: BlockId, jumps: &str) -> Vec<Line> {
        let (block, sources) = (&self.graph[block], &self.origins.sources);
        let (mut lines, mut quoted) = (Vec::new(), None);
        let mut add = |span: Span, code: Vec<String>| {
            if quoted.replace(span) != Some(span) {
                let quote = sources.summary(span, QUOTE_LENGTH);
                lines.push(Line::Source(format!("{}: {quote}", sources.line(span))));
            }
            lines.extend(code.into_iter().map(Line::Code));
        };
        for &(instruction, span) in &block.instructions {
            add(span, code.instruction(instruction));
        }
        if let Some((condition, span)) = block.branch {
            add(span, code.condition(condition, |condition| format!("if ({condition}){jumps}")));
        }
        lines
    }
}
