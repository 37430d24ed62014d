//! Sets of runs that are at one location, and how they merge.

use super::memory::Memory;
use ir_specs::term::{Term, Terms};

/// The runs for which `guard` holds. No run is in two states that wait at the same time.
pub(super) struct State {
    pub(super) guard: Guard,
    /// One for each live variable.
    pub(super) values: Vec<Term>,
    /// Bounds on how many steps the runs have taken.
    pub(super) fewest_steps: u64,
    pub(super) most_steps: u64,
}

/// A node of [`Guards`]. It is greater than its parent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Guard(usize);

/// The tree of decisions that runs have taken. Merged values are selected by the decisions since
/// the runs parted, and not by all that led there.
pub(super) struct Guards(Vec<Decision>);

struct Decision {
    parent: Guard,
    condition: Term,
    /// All conditions from the root.
    whole: Term,
}

impl Guards {
    pub(super) const ALWAYS: Guard = Guard(0);

    pub(super) fn new(terms: &mut Terms) -> Self {
        let always = terms.truth(true);
        Self(vec![Decision { parent: Self::ALWAYS, condition: always, whole: always }])
    }

    pub(super) fn term(&self, guard: Guard) -> Term {
        self.0[guard.0].whole
    }

    pub(super) fn narrow(&mut self, terms: &mut Terms, parent: Guard, condition: Term) -> Guard {
        if terms.as_truth(condition) == Some(true) {
            return parent;
        }
        self.0.push(Decision { parent, condition, whole: terms.and(self.term(parent), condition) });
        Guard(self.0.len() - 1)
    }

    /// Joins states, given in the order of their arrival. There must be some.
    pub(super) fn merge(
        &mut self,
        terms: &mut Terms,
        memory: &mut Memory,
        states: Vec<State>,
    ) -> State {
        // From the last to the first, since a loop's later exits lie under its earlier decisions.
        let merged = states.into_iter().rev().reduce(|mut later, earlier| {
            let (fork, [is_earlier, is_later]) = self.part(terms, [earlier.guard, later.guard]);
            for (value, other) in later.values.iter_mut().zip(earlier.values) {
                *value = memory.select(terms, is_earlier, other, *value);
            }
            let either = terms.or(is_earlier, is_later);
            State {
                guard: self.narrow(terms, fork, either),
                values: later.values,
                fewest_steps: later.fewest_steps.min(earlier.fewest_steps),
                most_steps: later.most_steps.max(earlier.most_steps),
            }
        });
        merged.expect("some state arrives")
    }

    /// Where two guards part, and the conditions of each from there on.
    fn part(&self, terms: &mut Terms, mut guards: [Guard; 2]) -> (Guard, [Term; 2]) {
        let mut below = [terms.truth(true); 2];
        while guards[0] != guards[1] {
            let deeper = usize::from(guards[1] > guards[0]);
            let Decision { parent, condition, .. } = self.0[guards[deeper].0];
            (guards[deeper], below[deeper]) = (parent, terms.and(condition, below[deeper]));
        }
        (guards[0], below)
    }
}
