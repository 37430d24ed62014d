//! Walking and rebuilding terms, without recursion.

use super::{Node, Term, Terms, Var};
use crate::word::Operator;
use cranelift_entity::EntitySet;
use rustc_hash::{FxHashMap, FxHashSet};

/// Rebuilds terms from their leaves up, and remembers what each became.
#[derive(Default)]
pub struct Rewriter {
    done: FxHashMap<Term, Term>,
}

impl Rewriter {
    /// Rebuilds `root`. `rule` sees each old term with its node over the new operands, and may
    /// give a replacement.
    pub fn rewrite(
        &mut self,
        terms: &mut Terms,
        root: Term,
        mut rule: impl FnMut(&mut Terms, Term, Node) -> Option<Term>,
    ) -> Term {
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            if self.done.contains_key(&term) {
                pending.pop();
                continue;
            }
            let (old, waiting) = (terms[term], pending.len());
            pending.extend(old.operands().rev().filter(|operand| !self.done.contains_key(operand)));
            if pending.len() == waiting {
                let node = old.map_operands(|operand| self.done[&operand]);
                let new = rule(terms, term, node);
                self.done.insert(
                    term,
                    new.unwrap_or_else(|| if node == old { term } else { terms.build(node) }),
                );
            }
        }
        self.done[&root]
    }

    /// Rebuilds `root` with each variable that has a `value` replaced by it.
    pub fn substitute(
        &mut self,
        terms: &mut Terms,
        root: Term,
        mut value: impl FnMut(Var) -> Option<Term>,
    ) -> Term {
        self.rewrite(terms, root, |_, _, node| match node {
            Node::Variable(variable) => value(variable),
            _ => None,
        })
    }
}

impl Terms {
    /// `root` with `value` in place of `variable`.
    pub fn instantiate(&mut self, root: Term, variable: Var, value: Term) -> Term {
        Rewriter::default().substitute(self, root, |found| (found == variable).then_some(value))
    }

    /// Every term under `roots`, once, operands first.
    pub fn cone(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut pending: Vec<Term> = roots.into_iter().collect();
        let (mut seen, mut cone) = (FxHashSet::default(), Vec::new());
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                cone.push(term);
                pending.extend(self[term].operands());
            }
        }
        cone.sort_unstable();
        cone
    }

    /// The conditions that `condition` joins by "and", in order, less those under a term in `known`.
    pub fn conjuncts(&self, condition: Term, known: &mut FxHashSet<Term>) -> Vec<Term> {
        let (mut pending, mut found) = (vec![condition], Vec::new());
        while let Some(term) = pending.pop() {
            match self[term] {
                _ if !known.insert(term) => {}
                Node::Binary(Operator::And, left, right) => pending.extend([right, left]),
                _ => found.push(term),
            }
        }
        found
    }

    /// The variables that `roots` read, less those that a quantifier binds.
    pub fn support(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Var> {
        let mut variables = Vec::new();
        for term in self.cone(roots) {
            match self[term] {
                Node::Variable(variable) => variables.push(variable),
                Node::Quantified { index, .. } => variables.retain(|&variable| variable != index),
                _ => {}
            }
        }
        variables
    }

    /// Drops every node that is not under `roots`, and renumbers the rest, `roots` among them.
    pub fn compact<'a>(&mut self, roots: impl IntoIterator<Item = &'a mut Term>) {
        let roots: Vec<&mut Term> = roots.into_iter().collect();
        let mut used = EntitySet::<Term>::new();
        used.extend(roots.iter().map(|root| **root));
        for (term, node) in self.nodes.iter().rev() {
            if used.contains(term) {
                used.extend(node.operands());
            }
        }
        let old = std::mem::take(self);
        self.variables = old.variables;
        let mut renumbered = FxHashMap::default();
        for term in used.iter() {
            let node = old.nodes[term].map_operands(|operand| renumbered[&operand]);
            renumbered.insert(term, self.push(node, old.sorts[term]));
        }
        for root in roots {
            *root = renumbered[root];
        }
    }
}
