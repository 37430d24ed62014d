//! Skolemisation and quantifier instantiation: turns conditions over quantifiers and arrays into
//! ground facts over words alone.
//!
//! A quantifier that must fail somewhere gets a Skolem constant. One that must hold everywhere is
//! instantiated at the indexes that the conditions read. Arrays are kept only at those cells. All of
//! this admits more solutions and never fewer, and none of it depends on an array's length.

mod matching;
mod sums;

use ir_specs::term::{INDEX_WIDTH, Node, Quantifier, Term, Terms, Var};
use ir_specs::value::Scalar;
use ir_specs::word::Operator;
use rustc_hash::{FxHashMap, FxHashSet};

/// The most indexes that quantifiers are instantiated at, and the most instances in all.
const INDEXES: usize = 14;
const INSTANCES: usize = 3000;

#[derive(Default)]
pub(crate) struct Grounder {
    pub(crate) terms: Terms,
    pub(crate) facts: Vec<Term>,
    /// Where quantifiers are instantiated.
    pub(crate) indexes: Vec<Term>,
    sums: sums::Sums,
    grounded: FxHashMap<Term, Term>,
    cells: FxHashMap<(Term, Term), Term>,
    /// The quantifier that each stand-in variable stands for.
    quantifiers: FxHashMap<Term, Range>,
    /// The terms that have been followed down to their quantifiers, with the truth they may need.
    visited: FxHashSet<(Term, bool)>,
    /// Conditions with the ranges that they make hold everywhere, waiting for the indexes.
    universals: Vec<(Term, Range)>,
    is_closing: bool,
    matching: matching::Matching,
}

/// The parts of a quantifier. `body` is not ground yet.
#[derive(Clone, Copy)]
pub(crate) struct Range {
    pub(crate) index: Var,
    pub(crate) low: Term,
    pub(crate) high: Term,
    pub(crate) body: Term,
}

impl Grounder {
    pub(crate) fn new(terms: Terms) -> Self {
        Self { terms, ..Self::default() }
    }

    /// Adds a condition that holds.
    pub(crate) fn require(&mut self, condition: Term) {
        let fact = self.ground(condition);
        self.follow(fact, true);
        self.facts.push(fact);
    }

    /// A variable that has the value of `term`.
    pub(crate) fn observe(&mut self, term: Term) -> Term {
        let copy = self.fresh(Scalar::Signed(self.terms.width(term)));
        let same = self.terms.equal(copy, term);
        self.require(same);
        copy
    }

    /// Chooses the indexes: `first`, the witnesses, and all that the facts so far read. Only
    /// witnesses join them later.
    pub(crate) fn choose_indexes(&mut self, first: &[Term]) {
        let cone = self.terms.cone(self.facts.iter().copied());
        let reads = cone.into_iter().filter_map(|term| match self.terms[term] {
            Node::Read(array, index) if !self.sums.is_prefix(array) => Some(index),
            _ => None,
        });
        let mut indexes: Vec<Term> =
            first.iter().copied().chain(self.indexes.drain(..)).chain(reads).collect();
        // A cell of a matrix is asked for by its row and its column.
        for index in indexes.clone() {
            if let Some(parts) = row_and_column(&self.terms, index) {
                indexes.retain(|&other| other != index);
                indexes.extend(parts);
            }
        }
        let mut seen = FxHashSet::default();
        self.indexes =
            indexes.into_iter().filter(|&index| seen.insert(index)).take(INDEXES).collect();
    }

    /// Instantiates the quantifiers, and makes the cells that the facts read agree.
    pub(crate) fn close(&mut self) {
        self.is_closing = true;
        while let Some((holds, range)) =
            self.universals.pop().filter(|_| self.facts.len() < INSTANCES)
        {
            self.instantiate(holds, range);
        }
        let mut reads: FxHashMap<Term, Vec<(Term, Term)>> = FxHashMap::default();
        for cell in self.terms.cone(self.facts.iter().copied()) {
            let Node::Read(array, index) = self.terms[cell] else { continue };
            let earlier = reads.entry(array).or_default();
            for &(other_index, other) in earlier.iter() {
                let (same_place, same_value) =
                    (self.terms.equal(index, other_index), self.terms.equal(cell, other));
                self.facts.push(self.terms.implies(same_place, same_value));
            }
            earlier.push((index, cell));
        }
    }

    /// `term` with variables for its quantifiers, and with reads of array variables only.
    pub(crate) fn ground(&mut self, term: Term) -> Term {
        if let Some(&ground) = self.grounded.get(&term) {
            return ground;
        }
        let ground = match self.terms[term] {
            Node::Read(array, index) => {
                let index = self.ground(index);
                self.cell(array, index)
            }
            Node::Quantified { quantifier, index, low, high, body } => {
                let range = Range { index, low: self.ground(low), high: self.ground(high), body };
                match quantifier {
                    Quantifier::Sum => self.sum(range),
                    Quantifier::Forall => self.stand_in(range),
                    Quantifier::Exists => {
                        let body = self.terms.not(body);
                        let none = self.stand_in(Range { body, ..range });
                        self.terms.not(none)
                    }
                }
            }
            node => {
                let node = node.map_operands(|operand| self.ground(operand));
                self.terms.build(node)
            }
        };
        self.grounded.insert(term, ground);
        ground
    }

    pub(crate) fn fresh(&mut self, scalar: Scalar) -> Term {
        let variable = self.terms.temporary("fresh", scalar);
        self.terms.variable(variable)
    }

    /// The body of `range` at `position`, which has any width.
    pub(crate) fn body_at(&mut self, range: Range, position: Term) -> Term {
        let position = self.terms.resize(position, self.terms.width(range.low), true);
        self.terms.instantiate(range.body, range.index, position)
    }

    fn cell(&mut self, array: Term, index: Term) -> Term {
        if let Some(&cell) = self.cells.get(&(array, index)) {
            return cell;
        }
        let cell = match self.terms[array] {
            Node::Fill { value, .. } => self.ground(value),
            Node::Write(before, written, value) => {
                let (written, value, older) =
                    (self.ground(written), self.ground(value), self.cell(before, index));
                let hits = self.terms.equal(index, written);
                self.terms.select(hits, value, older)
            }
            Node::Select(condition, then, otherwise) => {
                let (condition, then, otherwise) =
                    (self.ground(condition), self.cell(then, index), self.cell(otherwise, index));
                self.terms.select(condition, then, otherwise)
            }
            _ => self.terms.read(array, index),
        };
        self.cells.insert((array, index), cell);
        cell
    }

    fn stand_in(&mut self, range: Range) -> Term {
        let stand_in = self.fresh(Scalar::Bool);
        self.quantifiers.insert(stand_in, range);
        stand_in
    }

    /// Gives meaning to the quantifiers that can help to make a ground `root` equal to `truth`.
    fn follow(&mut self, root: Term, truth: bool) {
        let mut pending = vec![(root, truth)];
        while let Some((term, truth)) = pending.pop() {
            if self.quantifiers.is_empty() || !self.visited.insert((term, truth)) {
                continue;
            }
            let is_condition = self.terms.width(term) == 1;
            match (self.terms[term], self.quantifiers.get(&term)) {
                (_, Some(&range)) if truth => self.universals.push((term, range)),
                (_, Some(&range)) => self.witness(term, range),
                (Node::Not(operand), _) => pending.push((operand, !truth)),
                (Node::Binary(Operator::And | Operator::Or, a, b), _) if is_condition => {
                    pending.extend([(a, truth), (b, truth)])
                }
                (Node::Select(condition, a, b), _) if is_condition => {
                    pending.extend([(condition, true), (condition, false), (a, truth), (b, truth)])
                }
                (node, _) => pending.extend(
                    node.operands().flat_map(|operand| [(operand, true), (operand, false)]),
                ),
            }
        }
    }

    fn witness(&mut self, holds: Term, range: Range) {
        let witness = self.fresh(Scalar::Signed(self.terms.width(range.low)));
        if !self.is_closing {
            self.indexes.push(self.terms.resize(witness, INDEX_WIDTH, true));
        }
        let (inside, body) =
            (self.terms.between(range.low, witness, range.high), self.body_at(range, witness));
        let broken = self.terms.not(body);
        let refuted = self.terms.and(inside, broken);
        let either = self.terms.or(holds, refuted);
        self.require(either);
    }

    fn instantiate(&mut self, holds: Term, range: Range) {
        let width = self.terms.width(range.low);
        let chain = self.chain(range);
        let offsets = self.offsets(range);
        // A chain's first read is the one that its closure is stated for.
        let offsets = if chain.is_some() { &offsets[..1] } else { &offsets[..] };
        let mut positions = Vec::new();
        for (index, &offset) in self
            .indexes
            .clone()
            .into_iter()
            .flat_map(|index| offsets.iter().map(move |offset| (index, offset)))
        {
            let index = self.terms.resize(index, width, true);
            positions.push(self.terms.offset(index, -offset));
        }
        let Some(link) = chain else {
            return positions
                .into_iter()
                .for_each(|position| self.instantiate_at(holds, range, position));
        };
        for (&from, &to) in
            positions.iter().flat_map(|from| positions.iter().map(move |to| (from, to)))
        {
            let last = self.terms.offset(to, -1);
            let premises = [
                holds,
                self.terms.at_most(true, range.low, from),
                self.terms.less(true, from, to),
                self.terms.at_most(true, last, range.high),
            ];
            let [early, late] = [from, to]
                .map(|position| self.terms.instantiate(link.element, range.index, position));
            let (left, right) = if link.is_rising { (early, late) } else { (late, early) };
            let (applies, related) =
                (self.terms.all(premises), self.terms.binary(link.operator, left, right));
            let related = if link.is_negated { self.terms.not(related) } else { related };
            let instance = self.terms.implies(applies, related);
            self.require(instance);
        }
    }

    fn instantiate_at(&mut self, holds: Term, range: Range, position: Term) {
        let (inside, body) =
            (self.terms.between(range.low, position, range.high), self.body_at(range, position));
        let applies = self.terms.and(holds, inside);
        let instance = self.terms.implies(applies, body);
        self.require(instance);
    }

    /// The constants that the body adds to its index where it reads an array, least first.
    fn offsets(&self, range: Range) -> Vec<i128> {
        let reads =
            self.terms.cone([range.body]).into_iter().filter_map(|term| match self.terms[term] {
                Node::Read(_, index) => crate::invariants::as_offset(&self.terms, index)
                    .filter(|&(variable, _)| variable == range.index),
                _ => None,
            });
        let mut offsets: Vec<i128> = reads.map(|(_, offset)| offset).collect();
        offsets.sort_unstable();
        offsets.dedup();
        if offsets.is_empty() { vec![0] } else { offsets }
    }

    /// The body as a transitive relation between neighbours, if it is one. Then it holds between
    /// any two elements, which no finite set of instances would show.
    fn chain(&mut self, range: Range) -> Option<Link> {
        let (comparison, is_negated) = match self.terms[range.body] {
            Node::Not(inner) => (inner, true),
            _ => (range.body, false),
        };
        let Node::Binary(operator, left, right) = self.terms[comparison] else { return None };
        if !matches!(
            (operator, is_negated),
            (Operator::SignedLess | Operator::UnsignedLess, _) | (Operator::Equal, false)
        ) {
            return None;
        }
        let index = self.terms.variable(range.index);
        let next = self.terms.offset(index, 1);
        [(left, right, true), (right, left, false)].into_iter().find_map(
            |(element, neighbour, is_rising)| {
                (self.terms.instantiate(element, range.index, next) == neighbour).then_some(Link {
                    operator,
                    is_negated,
                    element,
                    is_rising,
                })
            },
        )
    }
}

/// A comparison of `element` at one index with itself at the next.
#[derive(Clone, Copy)]
struct Link {
    operator: Operator,
    is_negated: bool,
    element: Term,
    /// Whether the earlier element is the left operand.
    is_rising: bool,
}

/// `row * columns + column`
fn row_and_column(terms: &Terms, index: Term) -> Option<[Term; 2]> {
    let Node::Binary(Operator::Add, one, other) = terms[index] else { return None };
    [(one, other), (other, one)].into_iter().find_map(|(scaled, column)| match terms[scaled] {
        Node::Binary(Operator::Multiply | Operator::ShiftLeft, row, _)
            if terms.as_constant(column).is_none() =>
        {
            Some([row, column])
        }
        _ => None,
    })
}
