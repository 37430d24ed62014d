//! Reads of arrays.
//!
//! A read looks through writes and selections down to the variables, whose elements are free but
//! for one thing: reads at equal indexes agree. Where an array is so short that it is cheaper, a
//! read chooses among all its cells instead.

use super::Solver;
use indexmap::IndexSet;
use ir_specs::aig::Literal;
use ir_specs::term::{Node, Term, Terms};
use passes::netlist::circuit::{self, Bits};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A read is tied to this many earlier ones at once. Past that, only models that confuse two
/// reads make them agree.
const EAGER_PARTNERS: usize = 24;

#[derive(Default)]
pub(super) struct Arrays {
    /// By the term of the variable.
    reads: BTreeMap<Term, Reads>,
    /// The unknown indexes at which each other array has been read.
    passed: FxHashMap<Term, IndexSet<Term>>,
}

/// The reads of one variable that have bits of their own.
#[derive(Default)]
struct Reads {
    constant: Vec<Read>,
    unknown: Vec<Read>,
    has_loose_pairs: bool,
}

#[derive(Clone)]
pub(super) struct Read {
    term: Term,
    pub(super) index: Bits,
    pub(super) value: Bits,
}

impl Solver {
    /// The bits of `term`, which is `array[index]`, or the terms that must be blasted first.
    pub(super) fn read(
        &mut self,
        terms: &mut Terms,
        term: Term,
        array: Term,
        index: Term,
    ) -> Result<Bits, Vec<Term>> {
        if terms.as_constant(index).is_none() && self.arrays.prefers_cells(terms, array, index) {
            return self.choose_cell(terms, term, array, index);
        }
        let equivalent = match terms[array] {
            Node::Fill { value, .. } => value,
            Node::Write(before, written, value) => {
                let (hits, older) = (terms.equal(index, written), terms.read(before, index));
                terms.select(hits, value, older)
            }
            Node::Select(condition, then, otherwise) => {
                let [then, otherwise] = [then, otherwise].map(|array| terms.read(array, index));
                terms.select(condition, then, otherwise)
            }
            _ => return self.read_variable(terms, array, index),
        };
        self.operand(equivalent)?;
        self.congruence.note_choice(term, vec![(Literal::TRUE, equivalent)]);
        Ok(self.bits[&equivalent].clone())
    }

    fn choose_cell(
        &mut self,
        terms: &mut Terms,
        term: Term,
        array: Term,
        index: Term,
    ) -> Result<Bits, Vec<Term>> {
        let (hits, cells): (Vec<Term>, Vec<Term>) = (0..terms.sort(array).length())
            .map(|position| {
                let position = terms.position(position);
                (terms.equal(index, position), terms.read(array, position))
            })
            .unzip();
        self.operands(hits.iter().chain(&cells).copied())?;
        let choices = hits.iter().map(|hit| self.bits[hit][0]).zip(cells);
        let choices: Vec<(Literal, Term)> =
            choices.filter(|&(hit, _)| hit != Literal::FALSE).collect();
        let options: Vec<(Literal, &Bits)> =
            choices.iter().map(|(hit, cell)| (*hit, &self.bits[cell])).collect();
        self.congruence.note_choice(term, choices);
        if let Some((_, cell)) = options.iter().find(|&&(hit, _)| hit == Literal::TRUE) {
            return Ok(cell.to_vec());
        }
        // Equal columns give one bit, so that a narrow value stays narrow.
        let mut columns: FxHashMap<Vec<Literal>, Literal> = FxHashMap::default();
        let bits = (0..terms.width(array) as usize).map(|bit| {
            let column = options.iter().map(|(_, cell)| cell[bit]).collect();
            *columns.entry(column).or_insert_with_key(|column| {
                if column.iter().all(|&other| other == column[0]) {
                    return column.first().copied().unwrap_or(Literal::FALSE);
                }
                let chosen = self.sat.graph.leaf();
                for (&(hit, _), &bit) in options.iter().zip(column) {
                    self.sat.require_equal_if(hit, &[bit], &[chosen]);
                }
                chosen
            })
        });
        Ok(bits.collect())
    }

    fn read_variable(
        &mut self,
        terms: &mut Terms,
        array: Term,
        index: Term,
    ) -> Result<Bits, Vec<Term>> {
        let read = Read {
            term: index,
            index: self.operand(index)?.to_vec(),
            value: self.leaves(terms.width(array)),
        };
        let is_constant = terms.as_constant(index).is_some();
        let reads = self.arrays.reads.entry(array).or_default();
        let partners = reads.unknown.iter().chain(&reads.constant);
        let count = reads.unknown.len() + if is_constant { 0 } else { reads.constant.len() };
        reads.has_loose_pairs |= count > EAGER_PARTNERS;
        let partners: Vec<Read> =
            partners.take(if count > EAGER_PARTNERS { 0 } else { count }).cloned().collect();
        (if is_constant { &mut reads.constant } else { &mut reads.unknown }).push(read.clone());
        partners.iter().for_each(|partner| self.tie(terms, &read, partner));
        Ok(read.value)
    }

    /// Makes two reads agree if their indexes do.
    fn tie(&mut self, terms: &Terms, one: &Read, other: &Read) {
        let [(base, offset), (other_base, other_offset)] =
            [one.term, other.term].map(|index| terms.split_offset(index));
        if base == other_base && offset != other_offset {
            return;
        }
        let same = circuit::equal(&mut self.sat.graph, &one.index, &other.index);
        if same != Literal::FALSE {
            self.sat.require_equal_if(same, &one.value, &other.value);
        }
    }

    /// Ties the reads that the model confuses, and says whether there were any.
    pub(super) fn refine_reads(&mut self, terms: &Terms) -> bool {
        let mut confused = Vec::new();
        for reads in self.arrays.reads.values().filter(|reads| reads.has_loose_pairs) {
            let mut first: FxHashMap<_, &Read> = FxHashMap::default();
            for read in reads.constant.iter().chain(&reads.unknown) {
                let earlier = *first.entry(self.sat.word(&read.index)).or_insert(read);
                if self.sat.word(&earlier.value) != self.sat.word(&read.value) {
                    confused.push((earlier.clone(), read.clone()));
                }
            }
        }
        confused.iter().for_each(|(one, other)| self.tie(terms, one, other));
        !confused.is_empty()
    }
}

impl Arrays {
    /// The reads of a variable, which fix its elements in a model.
    pub(super) fn reads(&self, variable: Term) -> impl Iterator<Item = &Read> {
        self.reads
            .get(&variable)
            .into_iter()
            .flat_map(|all| all.constant.iter().chain(&all.unknown))
    }

    /// Whether so many reads have gone through `array` that its cells would have been cheaper.
    fn prefers_cells(&mut self, terms: &Terms, array: Term, index: Term) -> bool {
        let cost = match self.reads.get(&array) {
            // Two reads that are tied cost less than a cell, until there are many pairs.
            Some(reads) => 2 * reads.constant.len() + reads.unknown.len() / 16,
            None => {
                let passed = self.passed.entry(array).or_default();
                passed.insert_full(index).0
            }
        };
        cost as u64 >= terms.sort(array).length()
    }
}
