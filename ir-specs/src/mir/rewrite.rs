//! Rebuilding expressions from their leaves up.

use super::{Expr, Kind, PartMut, Program};
use rustc_hash::FxHashMap;

/// It remembers what it has made of each expression, so one serves one rule.
#[derive(Default)]
pub struct Rewriter(FxHashMap<Expr, Expr>);

impl Rewriter {
    /// `root`, with what `rule` gives in place of each part. That sees operands already rewritten.
    pub fn expression(
        &mut self,
        program: &mut Program,
        root: Expr,
        rule: &mut impl FnMut(&mut Program, Expr) -> Option<Expr>,
    ) -> Expr {
        if let Some(&known) = self.0.get(&root) {
            return known;
        }
        let mut rebuilt = program[root].clone();
        for operand in rebuilt.node.operands_mut() {
            *operand = self.expression(program, *operand, rule);
        }
        let own = if rebuilt == program[root] { root } else { program.expressions.push(rebuilt) };
        let result = rule(program, own).unwrap_or(own);
        self.0.insert(root, result);
        result
    }

    /// Rewrites the expressions of a statement itself, and not of those inside it.
    pub fn statement(
        &mut self,
        program: &mut Program,
        kind: &mut Kind,
        mut rule: impl FnMut(&mut Program, Expr) -> Option<Expr>,
    ) {
        for part in kind.parts_mut() {
            if let PartMut::Expr(root) = part {
                *root = self.expression(program, *root, &mut rule);
            }
        }
    }
}
