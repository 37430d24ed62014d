//! Lemmas that an operator gives what it gave before, whenever its operands are what they were.
//!
//! A word that is read or selected is one of several others. A SAT solver can show that
//! `a[i] < b[i]` follows from `a[0] < b[0]`, `a[1] < b[1]` and so on, but only by comparing the
//! circuits bit by bit for every `i`. With these lemmas it is mere propagation.

use super::Solver;
use indexmap::IndexSet;
use ir_specs::aig::Literal;
use ir_specs::term::{Node, Term, Terms};
use ir_specs::word::Operator::{And, Concat, Or, Xor};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The most words that an operand is traced back to, and the most earlier uses tried for each.
const ORIGINS: usize = 600;
const USES: usize = 8;
/// Narrower operators are as easy for the solver as their lemmas.
const NARROWEST: u32 = 4;

#[derive(Default)]
pub(super) struct Congruence {
    /// For a word, others that it equals, and when.
    choices: FxHashMap<Term, Vec<(Literal, Term)>>,
    /// The operators that have been blasted, by their operands.
    uses: FxHashMap<Term, Vec<Term>>,
}

/// A word and those that it may equal, the nearest first.
type Origins = IndexSet<Term, FxBuildHasher>;

impl Congruence {
    pub(super) fn note_choice(&mut self, word: Term, choices: Vec<(Literal, Term)>) {
        self.choices.insert(word, choices);
    }

    fn origins(&self, word: Term) -> Origins {
        let (mut origins, mut next) = (Origins::from_iter([word]), 0);
        while let Some(origin) = origins.get_index(next).filter(|_| origins.len() < ORIGINS) {
            let choices = self.choices.get(origin).map_or(&[][..], Vec::as_slice);
            origins.extend(choices.iter().take(ORIGINS).map(|&(_, choice)| choice));
            next += 1;
        }
        origins
    }
}

impl Solver {
    /// Ties `term`, which has just been blasted, to the earlier uses of its operator.
    pub(super) fn relate(&mut self, terms: &Terms, term: Term) {
        let operands: Vec<Term> = match terms[term] {
            Node::Binary(And | Or | Xor | Concat, ..) => return,
            node @ (Node::Binary(..) | Node::Extend { .. }) => node.operands().collect(),
            _ => return,
        };
        let is_constant = |operand: &Term| terms.as_constant(*operand).is_some();
        let is_cheap = terms.width(term) == 1 && operands.iter().any(is_constant);
        let Some(key) = operands.iter().position(|operand| !is_constant(operand)) else { return };
        if is_cheap || terms.width(operands[0]) < NARROWEST {
            return;
        }
        let origins: Vec<Origins> =
            operands.iter().map(|&operand| self.congruence.origins(operand)).collect();
        let uses = origins[key].iter().filter_map(|origin| self.congruence.uses.get(origin));
        let earlier: Origins =
            uses.flat_map(|uses| uses.iter().rev().take(USES)).copied().collect();
        let matches: Vec<(Term, Vec<usize>)> = (earlier.into_iter())
            .filter_map(|old| Some((old, places(terms[term], terms[old], &origins)?)))
            .collect();
        for operand in operands.into_iter().filter(|operand| !is_constant(operand)) {
            self.congruence.uses.entry(operand).or_default().push(term);
        }
        if matches.is_empty() {
            return;
        }
        let equalities: Vec<Vec<Literal>> =
            origins.iter().map(|origins| self.equalities(origins)).collect();
        let mut choices = Vec::new();
        for (old, places) in matches {
            let each = equalities.iter().zip(places).map(|(equalities, place)| equalities[place]);
            let same = self.sat.graph.all(each);
            if same == Literal::FALSE {
                continue;
            }
            choices.push((same, old));
            // An extension has no gates of its own.
            if matches!(terms[term], Node::Binary(..)) {
                self.sat.require_equal_if(same, &self.bits[&term], &self.bits[&old]);
            }
        }
        self.congruence.note_choice(term, choices);
    }

    /// For each origin, a condition under which the first of them equals it.
    fn equalities(&mut self, origins: &Origins) -> Vec<Literal> {
        let choices = |place: usize| {
            let all = self.congruence.choices.get(&origins[place]).into_iter().flatten();
            all.filter_map(|(when, choice)| Some((*when, origins.get_index_of(choice)?)))
        };
        let mut waiting = vec![0; origins.len()];
        (0..origins.len()).flat_map(choices).for_each(|(_, place)| waiting[place] += 1);
        let (mut equalities, mut ready) = (vec![Literal::FALSE; origins.len()], vec![0]);
        equalities[0] = Literal::TRUE;
        while let Some(from) = ready.pop() {
            for (when, place) in choices(from) {
                let this_way = self.sat.graph.and(equalities[from], when);
                equalities[place] = self.sat.graph.or(equalities[place], this_way);
                waiting[place] -= 1;
                ready.extend((waiting[place] == 0).then_some(place));
            }
        }
        equalities
    }
}

/// Where the operands of `old` are among the origins of those of `new`, if the two nodes differ
/// in nothing else.
fn places(new: Node, old: Node, origins: &[Origins]) -> Option<Vec<usize>> {
    let mirrored = match old {
        Node::Binary(operator, left, right) if operator.is_commutative() => {
            Some(Node::Binary(operator, right, left))
        }
        _ => None,
    };
    let shape = |node: Node| node.map_operands(|_| Term::from_u32(0));
    [old].into_iter().chain(mirrored).filter(|&old| shape(old) == shape(new)).find_map(|old| {
        old.operands()
            .zip(origins)
            .map(|(operand, origins)| origins.get_index_of(&operand))
            .collect()
    })
}
