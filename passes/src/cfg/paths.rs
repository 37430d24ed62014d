//! The paths through one step, as a tree of branch conditions, and how they meet again.
//!
//! Where paths meet, values are selected by the branches since they parted, not by all that led
//! there. So the two arms of an `if` give `c ? x : y`, and the path after it is the one before it.

use super::variable_map::VariableMap;
use ir_specs::term::{Term, Terms, Var};
use std::collections::BTreeMap;

/// How far a run has come within a step, in terms of the state at its start.
#[derive(Clone)]
pub(crate) struct Progress {
    pub(crate) path: Path,
    /// Whether the assumptions and checks on the path have held.
    pub(crate) is_sound: Term,
    /// The variables that have changed.
    pub(crate) values: VariableMap<Option<Term>>,
}

/// A node of [`Paths`]. It is greater than its parent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Path(usize);

pub(crate) struct Paths(Vec<Fork>);

struct Fork {
    parent: Path,
    condition: Term,
    /// All conditions from the start of the step.
    taken: Term,
}

/// Progress on its way up the tree.
struct Climber {
    progress: Progress,
    /// The conditions that it has climbed past, and the last of them.
    below: Term,
    last: Option<Term>,
}

impl Paths {
    pub(crate) const START: Path = Path(0);

    pub(crate) fn new(terms: &mut Terms) -> Self {
        let always = terms.truth(true);
        Self(vec![Fork { parent: Self::START, condition: always, taken: always }])
    }

    pub(crate) fn taken(&self, path: Path) -> Term {
        self.0[path.0].taken
    }

    pub(crate) fn fork(&mut self, terms: &mut Terms, parent: Path, condition: Term) -> Path {
        if terms.as_truth(condition) == Some(true) {
            return parent;
        }
        self.0.push(Fork { parent, condition, taken: terms.and(self.taken(parent), condition) });
        Path(self.0.len() - 1)
    }

    /// Joins progress along paths that exclude each other. There must be some. A variable that
    /// differs between them and is not live is forgotten.
    pub(crate) fn meet(
        &mut self,
        terms: &mut Terms,
        arrivals: Vec<Progress>,
        is_live: impl Fn(Var) -> bool,
    ) -> Progress {
        let (mut climbers, always) = (BTreeMap::new(), terms.truth(true));
        for progress in arrivals {
            settle(
                terms,
                &mut climbers,
                &is_live,
                progress.path,
                Climber { progress, below: always, last: None },
            );
        }
        loop {
            let (at, Climber { progress, below, .. }) =
                climbers.pop_last().expect("some path arrives");
            if climbers.is_empty() {
                return Progress { path: self.fork(terms, at, below), ..progress };
            }
            let Fork { parent, condition, .. } = self.0[at.0];
            let below = terms.and(condition, below);
            settle(
                terms,
                &mut climbers,
                &is_live,
                parent,
                Climber { progress, below, last: Some(condition) },
            );
        }
    }
}

/// Puts `climber` at a node, merged with any that is there.
fn settle(
    terms: &mut Terms,
    climbers: &mut BTreeMap<Path, Climber>,
    is_live: impl Fn(Var) -> bool,
    at: Path,
    mut climber: Climber,
) {
    if let Some(other) = climbers.remove(&at) {
        let is_own = match (climber.last, other.last) {
            (Some(own), Some(others)) if terms.not(own) == others => own,
            _ => climber.below,
        };
        let own = &mut climber.progress;
        own.is_sound = terms.select(is_own, own.is_sound, other.progress.is_sound);
        own.values.join(&other.progress.values, |variable, own, others| {
            is_live(variable).then_some(())?;
            let [own, others] =
                [own, others].map(|value| value.unwrap_or_else(|| terms.variable(variable)));
            Some(terms.select(is_own, own, others))
        });
        (climber.below, climber.last) = (terms.or(climber.below, other.below), None);
    }
    climbers.insert(at, climber);
}
