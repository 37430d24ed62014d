//! What is known on one path, as rewrites to a normal form. It can be undone back to any fork.

use ir_specs::term::{Node, Sort, Term, Terms};
use ir_specs::word::Operator::Equal;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Facts {
    /// The conditions that the path has chosen. All else that it knows follows from them.
    decisions: Vec<Term>,
    /// Each term, and one that equals it on this path and is nearer to the normal form.
    rewrites: FxHashMap<Term, Term>,
    /// The reads of inputs, by the word that gives their index.
    reads: FxHashMap<Term, Vec<Term>>,
    trail: Vec<Change>,
}

enum Change {
    Rewrite(Term),
    Read(Term),
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) decisions: usize,
    changes: usize,
}

impl Facts {
    pub(super) fn decisions(&self) -> &[Term] {
        &self.decisions
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { decisions: self.decisions.len(), changes: self.trail.len() }
    }

    pub(super) fn undo(&mut self, mark: Mark) {
        self.decisions.truncate(mark.decisions);
        for change in self.trail.drain(mark.changes..) {
            match change {
                Change::Rewrite(term) => drop(self.rewrites.remove(&term)),
                Change::Read(link) => drop(self.reads.entry(link).or_default().pop()),
            }
        }
    }

    pub(super) fn normal(&self, mut term: Term) -> Term {
        while let Some(&nearer) = self.rewrites.get(&term) {
            term = nearer;
        }
        term
    }

    /// As [`Facts::normal`], looking through the extension of a word to an index.
    pub(super) fn normal_index(&self, terms: &mut Terms, index: Term) -> Term {
        match terms[index] {
            Node::Extend { value, width, signed } if self.rewrites.contains_key(&value) => {
                terms.resize(self.normal(value), width, signed)
            }
            _ => self.normal(index),
        }
    }

    pub(super) fn truth(&self, terms: &Terms, condition: Term) -> Option<bool> {
        match terms[self.normal(condition)] {
            Node::Constant(truth) => Some(!truth.is_zero()),
            Node::Not(opposite) => terms.as_truth(self.normal(opposite)).map(|truth| !truth),
            _ => None,
        }
    }

    pub(super) fn decide(&mut self, terms: &mut Terms, condition: Term) {
        self.decisions.push(condition);
        self.learn(terms, condition);
    }

    /// Takes in a condition that follows from the decisions.
    pub(super) fn learn(&mut self, terms: &mut Terms, condition: Term) {
        let (atom, truth) = match terms[condition] {
            Node::Not(atom) => (atom, false),
            _ => (condition, true),
        };
        let constant = terms.truth(truth);
        self.unite(terms, atom, constant);
        if let (Node::Binary(Equal, left, right), true) = (terms[atom], truth)
            && terms.sort(left) != Sort::BOOL
        {
            self.unite(terms, left, right);
        }
    }

    /// Remembers `element` if it is a read of an input, and gives the word behind its index.
    pub(super) fn note_read(&mut self, terms: &Terms, element: Term) -> Option<Term> {
        let Node::Read(_, index) = terms[element] else { return None };
        let link = if let Node::Extend { value, .. } = terms[index] { value } else { index };
        let reads = self.reads.entry(link).or_default();
        if !reads.contains(&element) {
            reads.push(element);
            self.trail.push(Change::Read(link));
        }
        Some(link)
    }

    /// Makes two equal words one, and so too the elements that were read at them.
    fn unite(&mut self, terms: &mut Terms, left: Term, right: Term) {
        let mut pending = vec![[left, right]];
        while let Some(pair) = pending.pop() {
            // The name that stays is the one that most is known about, which the first suggests.
            let mut pair = pair.map(|term| self.normal(term));
            pair.sort_by_key(|&term| {
                let reads = self.reads.get(&term).map_or(0, Vec::len);
                (terms.as_constant(term).is_none(), std::cmp::Reverse(reads))
            });
            let [kept, dropped] = pair;
            if kept == dropped || terms.as_constant(dropped).is_some() {
                continue;
            }
            self.rewrites.insert(dropped, kept);
            self.trail.push(Change::Rewrite(dropped));
            for element in self.reads.get(&dropped).cloned().unwrap_or_default() {
                let Node::Read(array, index) = terms[element] else { continue };
                let index = self.normal_index(terms, index);
                let renamed = terms.read(array, index);
                self.note_read(terms, renamed);
                pending.push([element, renamed]);
            }
        }
    }
}
