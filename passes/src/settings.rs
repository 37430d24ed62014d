//! Everything that lowerings and passes can be told.

use ir_specs::ast::Language;
use ir_specs::origin::CheckKind;
use std::collections::BTreeSet;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Settings {
    /// Bits in a PSQ `int`.
    pub width: u32,
    /// `MAXSIZE`.
    pub array_size: u64,
    pub capacity: Capacity,
    /// The function to start in; by default, what the program says.
    pub entry: Option<String>,
    pub checks: Checks,
    pub quantifiers: Quantifiers,
    pub step: StepSize,
    pub passes: Selection,
}

/// The limits of the model. A run that needs more fails a check of its own, so a proof that no
/// run does holds for every capacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Capacity {
    /// Frames on the stack of recursive calls.
    pub depth: u32,
    /// Objects for each place that allocates more than once.
    pub heap_objects: u32,
    /// Elements in an object whose length is known only at run time.
    pub object_length: u64,
}

/// Which kinds of check are on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Checks {
    /// What replaces the defaults of the language.
    pub only: Option<BTreeSet<CheckKind>>,
    pub added: BTreeSet<CheckKind>,
    pub removed: BTreeSet<CheckKind>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Quantifiers {
    /// Unrolled where that stays small, and otherwise loops.
    #[default]
    Auto,
    Loop,
    Unroll,
}

/// What the circuit does in one step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum StepSize {
    /// A whole loop-free region, optimised.
    #[default]
    Region,
    /// One statement, as in the paper.
    Statement,
}

/// Which passes run, by name. They always run in the order of the registry.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Selection {
    /// What replaces the default passes. Required passes run all the same.
    pub only: Option<BTreeSet<String>>,
    pub added: BTreeSet<String>,
    pub skipped: BTreeSet<String>,
    /// The passes whose result is kept for a dump.
    pub dumped: BTreeSet<String>,
}

impl Checks {
    pub fn is_on(&self, kind: CheckKind, language: Language) -> bool {
        let by_default = match (&self.only, kind) {
            (Some(only), _) => only.contains(&kind),
            (None, CheckKind::Termination | CheckKind::Leak) => false,
            (None, CheckKind::Overflow | CheckKind::Shift) => language != Language::Java,
            (None, _) => true,
        };
        (by_default || self.added.contains(&kind)) && !self.removed.contains(&kind)
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            width: 32,
            array_size: 8,
            capacity: Capacity { depth: 4, heap_objects: 4, object_length: 8 },
            entry: None,
            checks: Checks::default(),
            quantifiers: Quantifiers::default(),
            step: StepSize::default(),
            passes: Selection::default(),
        }
    }
}
