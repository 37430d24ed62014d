//! Instantiation by matching, for conditions that come one after another: a quantifier is
//! instantiated wherever a condition reads an array that its body reads.

use super::{Grounder, INSTANCES, Range};
use ir_specs::term::{INDEX_WIDTH, Node, Rewriter, Term};
use ir_specs::word::Operator;
use rustc_hash::FxHashSet;

/// How often the reads of an instance may lead to further instances.
const GENERATIONS: usize = 3;

#[derive(Default)]
pub(super) struct Matching {
    triggers: Vec<Trigger>,
    /// The array and the index of each read of the conditions so far.
    reads: Vec<(Term, Term)>,
    scanned: FxHashSet<Term>,
    /// Each quantifier's stand-in, with a position that it has been instantiated at.
    instances: FxHashSet<(Term, Term)>,
}

/// A read in the body of a quantifier, at `start + stride * index`.
struct Trigger {
    holds: Term,
    range: Range,
    /// The variables whose elements it may come to.
    arrays: FxHashSet<Term>,
    start: Term,
    stride: u64,
    /// How many reads, and how many witnesses, it has been matched with.
    seen: [usize; 2],
}

impl Grounder {
    /// The ground form of a condition that is to hold. What gives it meaning joins the facts.
    pub(crate) fn admit(&mut self, condition: Term) -> Term {
        let mut scanned = self.facts.len();
        let ground = self.ground(condition);
        self.follow(ground, true);
        self.scan(ground);
        for _ in 0..GENERATIONS {
            while let Some(&fact) = self.facts.get(scanned) {
                self.scan(fact);
                scanned += 1;
            }
            std::mem::take(&mut self.universals)
                .into_iter()
                .for_each(|(holds, range)| self.add_triggers(holds, range));
            (0..self.matching.triggers.len()).for_each(|trigger| self.fire(trigger));
        }
        ground
    }

    fn scan(&mut self, root: Term) {
        let mut pending = vec![root];
        while let Some(term) = pending.pop() {
            if self.matching.scanned.insert(term) {
                if let Node::Read(array, index) = self.terms[term] {
                    self.matching.reads.push((array, index));
                }
                pending.extend(self.terms[term].operands());
            }
        }
    }

    fn add_triggers(&mut self, holds: Term, range: Range) {
        let cone = self.terms.cone([range.body]);
        let inner = cone.iter().filter_map(|&part| match self.terms[part] {
            Node::Quantified { index, .. } => Some(index),
            _ => None,
        });
        let inner: FxHashSet<_> = inner.collect();
        let first = self.matching.triggers.len();
        for read in cone {
            let Node::Read(array, index) = self.terms[read] else { continue };
            if !self.terms.support([index]).contains(&range.index) {
                continue;
            }
            let [start, next] = [0, 1].map(|position| {
                let values = inner.iter().map(|&one| (one, 0)).chain([(range.index, position)]);
                let values: Vec<_> = values
                    .map(|(one, value)| {
                        (one, self.terms.integer(self.terms[one].ty.scalar.width(), value))
                    })
                    .collect();
                let value_of =
                    |read| values.iter().find(|(one, _)| *one == read).map(|&(_, value)| value);
                Rewriter::default().substitute(&mut self.terms, index, value_of)
            });
            let [(base, low), (other, high)] =
                [start, next].map(|index| self.terms.split_offset(index));
            let stride = if base == other {
                u64::try_from(high.signed() - low.signed()).unwrap_or(1).max(1)
            } else {
                1
            };
            let (arrays, start) = (self.variables_under(array), self.ground(start));
            self.matching.triggers.push(Trigger {
                holds,
                range,
                arrays,
                start,
                stride,
                seen: [0; 2],
            });
        }
        if self.matching.triggers.len() == first {
            let (arrays, start) = (FxHashSet::default(), self.terms.position(0));
            self.matching.triggers.push(Trigger {
                holds,
                range,
                arrays,
                start,
                stride: 1,
                seen: [0; 2],
            });
        }
    }

    fn variables_under(&self, array: Term) -> FxHashSet<Term> {
        let (mut pending, mut seen) = (vec![array], FxHashSet::default());
        while let Some(array) = pending.pop() {
            match self.terms[array] {
                _ if !seen.insert(array) => {}
                Node::Write(before, ..) => pending.push(before),
                Node::Select(_, then, otherwise) => pending.extend([then, otherwise]),
                _ => {}
            }
        }
        seen.retain(|&array| self.terms.as_variable(array).is_some());
        seen
    }

    /// Instantiates a trigger's quantifier at the new reads of its arrays. Without any, at the new witnesses.
    fn fire(&mut self, trigger: usize) {
        let (Matching { triggers, reads, .. }, terms) = (&mut self.matching, &mut self.terms);
        let Trigger { holds, range, ref arrays, start, stride, ref mut seen } = triggers[trigger];
        let [old_reads, old_witnesses] = std::mem::replace(seen, [reads.len(), self.indexes.len()]);
        let matches = reads[old_reads..].iter().filter(|(array, _)| arrays.contains(array)).map(
            |&(_, index)| {
                let (distance, stride) =
                    (terms.binary(Operator::Subtract, index, start), terms.position(stride));
                terms.binary(Operator::UnsignedDivide, distance, stride)
            },
        );
        let witnesses = self.indexes[old_witnesses..].iter().copied().filter(|_| arrays.is_empty());
        let positions: Vec<Term> = matches.chain(witnesses).collect();
        let width = self.terms.width(range.low);
        let is_natural = width > INDEX_WIDTH
            && self.terms.as_constant(range.low).is_some_and(|low| low.signed() >= 0);
        for position in positions {
            let position = self.terms.resize(position, width, !is_natural);
            if self.matching.instances.len() < INSTANCES
                && self.matching.instances.insert((holds, position))
            {
                self.instantiate_at(holds, range, position);
            }
        }
    }
}
