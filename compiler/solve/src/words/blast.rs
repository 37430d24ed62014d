//! From terms to gates, on demand and without recursion.

use super::{MOST_GATES, Solver};
use crate::GaveUp;
use ir_specs::aig::Literal;
use ir_specs::term::{Node, Term, Terms};
use passes::netlist::circuit::{self, Bits};

impl Solver {
    pub(super) fn literal(
        &mut self,
        terms: &mut Terms,
        condition: Term,
    ) -> Result<Literal, GaveUp> {
        let mut pending = vec![condition];
        while let Some(&term) = pending.last() {
            if self.bits.contains_key(&term) {
                pending.pop();
                continue;
            }
            self.turn.checkpoint()?;
            if self.sat.graph.nodes().len() + self.bits.len() > MOST_GATES {
                return Err(GaveUp::Exhausted);
            }
            match self.blast(terms, term) {
                Ok(bits) => {
                    self.bits.insert(term, bits);
                    self.relate(terms, term);
                }
                Err(needed) => pending.extend(needed.into_iter().rev()),
            }
        }
        Ok(self.bits[&condition][0])
    }

    /// The bits of a word, or the terms that must be blasted first.
    fn blast(&mut self, terms: &mut Terms, term: Term) -> Result<Bits, Vec<Term>> {
        match terms[term] {
            Node::Variable(_) => Ok(self.leaves(terms.width(term))),
            Node::Read(array, index) => self.read(terms, term, array, index),
            Node::Select(condition, then, otherwise) => {
                let holds = self.operand(condition)?[0];
                let mut choices = vec![(holds, then), (!holds, otherwise)];
                choices.retain(|&(taken, _)| taken != Literal::FALSE);
                self.operands(choices.iter().map(|&(_, arm)| arm))?;
                let [then, otherwise] =
                    [0, choices.len() - 1].map(|arm| &self.bits[&choices[arm].1]);
                let bits = circuit::select(&mut self.sat.graph, holds, then, otherwise);
                self.congruence.note_choice(term, choices);
                Ok(bits)
            }
            node => {
                self.operands(node.operands())?;
                let bits =
                    circuit::of_node(&mut self.sat.graph, node, |operand| &self.bits[&operand]);
                Ok(bits.expect("the solver is given no quantifiers"))
            }
        }
    }

    pub(super) fn leaves(&mut self, width: u32) -> Bits {
        (0..width).map(|_| self.sat.graph.leaf()).collect()
    }

    /// The bits of `term`, with constants for those that are known by now.
    pub(super) fn operand(&mut self, term: Term) -> Result<&[Literal], Vec<Term>> {
        let bits = self.bits.get_mut(&term).ok_or_else(|| vec![term])?;
        for bit in bits.iter_mut() {
            if let Some(truth) = self.sat.fixed(*bit) {
                *bit = truth.into();
            }
        }
        Ok(bits)
    }

    pub(super) fn operands(
        &mut self,
        operands: impl IntoIterator<Item = Term>,
    ) -> Result<(), Vec<Term>> {
        let missing: Vec<Term> =
            operands.into_iter().filter(|&operand| self.operand(operand).is_err()).collect();
        if missing.is_empty() { Ok(()) } else { Err(missing) }
    }
}
