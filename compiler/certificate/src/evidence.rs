//! What a certificate holds. The serialised form of these types is format version 1.

use driver::emit::ron::{self, Version1};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::oneloop::Location;
use ir_specs::term::{Term, Terms, Var};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// The evidence for one `proved`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    version: Version1,
    pub(super) safety: Part,
    /// Where termination is checked, and `safety` does not show it too.
    pub(super) termination: Option<Part>,
}

/// An argument about one model of the program.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Part {
    pub recipe: Recipe,
    pub argument: Argument,
    /// A variable stands for the model's one of its name and type; the second such, for the second.
    pub terms: Terms,
}

/// The choices among models that all have the program's runs. What is checked is not among them.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Recipe {
    pub depth: u32,
    pub heap_objects: u32,
    pub object_length: u64,
    pub steps_are_regions: bool,
    pub keeps_quantifiers: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub exact_addresses: bool,
    pub skipped_passes: BTreeSet<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Argument {
    /// It holds at the start, every step keeps it, and it rules out every failure.
    Invariant(Invariant),
    /// The same, where each recursive call is replaced by its precondition and its summary.
    Summaries { invariant: Invariant, relations: Vec<Relation> },
    /// No failure comes within `depth` steps of the start, or after `depth` steps from any state.
    Induction { depth: u64 },
    /// Every run ends within `theta` steps, and none by a failure.
    Bound { theta: u64 },
    /// The same, of a run that reads no input.
    SoleRun { steps: u64 },
    /// No endless run stays within the invariant.
    Ranking { invariant: Invariant, descent: Vec<Descent> },
}

/// For a location, conditions of which one holds there. Nothing is said of other locations.
pub type Invariant = BTreeMap<Location, Vec<Term>>;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Relation {
    pub formals: Vec<Var>,
    pub holds: Term,
}

/// Rules out some endless runs among the cycles through a location.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Descent {
    /// No jump moves the rank backwards, so an endless run at last keeps it.
    Rank(Location, Rank),
    /// No jump changes the condition, and no run is endless where it holds.
    Case(Location, Term, Vec<Descent>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rank {
    pub value: Term,
    pub signed: bool,
    /// Whether it is the term's rise that cannot go on for ever.
    pub rises: bool,
}

impl Certificate {
    pub fn new(mut safety: Part, mut termination: Option<Part>) -> Self {
        for part in [&mut safety].into_iter().chain(&mut termination) {
            part.terms.compact(part.argument.terms_mut());
        }
        Self { version: Version1, safety, termination }
    }

    /// The text of its file.
    pub fn to_text(&self) -> Result<String, Diagnostic> {
        ron::to_text("The evidence for a proof, which `psqc --check-certificate` checks.", self)
    }

    /// Reads `text`, from the file `name`.
    pub fn from_text(name: &str, text: &str) -> Result<Self, Diagnostic> {
        ron::from_text(text).map_err(|problem| {
            Diagnostic::error(None, format!("cannot load the certificate {name}{problem}"))
        })
    }
}

impl Argument {
    pub fn shows_safety(&self) -> bool {
        !matches!(self, Self::Ranking { .. })
    }

    pub fn shows_termination(&self) -> bool {
        matches!(self, Self::Bound { .. } | Self::SoleRun { .. } | Self::Ranking { .. })
    }

    fn terms_mut(&mut self) -> Vec<&mut Term> {
        let (invariant, mut terms, mut descents) = match self {
            Self::Invariant(invariant) => (invariant, Vec::new(), Vec::new()),
            Self::Summaries { invariant, relations } => {
                let terms = relations.iter_mut().map(|relation| &mut relation.holds);
                (invariant, terms.collect(), Vec::new())
            }
            Self::Ranking { invariant, descent } => {
                (invariant, Vec::new(), descent.iter_mut().collect())
            }
            Self::Induction { .. } | Self::Bound { .. } | Self::SoleRun { .. } => {
                return Vec::new();
            }
        };
        while let Some(descent) = descents.pop() {
            match descent {
                Descent::Rank(_, rank) => terms.push(&mut rank.value),
                Descent::Case(_, case, within) => {
                    terms.push(case);
                    descents.extend(within);
                }
            }
        }
        terms.extend(invariant.values_mut().flatten());
        terms
    }
}
