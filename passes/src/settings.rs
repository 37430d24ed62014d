//! Everything that lowerings and passes can be told.

use cranelift_entity::EntityRef;
use ir_specs::ast::Language;
use ir_specs::origin::{Check, CheckKind};
use ir_specs::term::{Node, Term, Terms, Var};
use ir_specs::word::Operator;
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
    pub refinement: Refinement,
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

impl Capacity {
    /// An `object_length` that leaves blocks of integers without a limit, by forgetting what lies far
    /// out in them.
    #[doc(hidden)]
    pub const BOUNDLESS: u64 = 1 << 62;
}

/// Which kinds of check are on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Checks {
    /// What replaces the defaults of the language.
    pub only: Option<BTreeSet<CheckKind>>,
    pub added: BTreeSet<CheckKind>,
    pub removed: BTreeSet<CheckKind>,
    /// Single checks that still end the runs which fail them, but are not reported.
    pub assumed: BTreeSet<Check>,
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

/// What the abstractions must keep, because runs without it have been spurious.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Refinement {
    /// `abstract-cells` leaves the arrays that are no longer than this.
    pub exact_length: u64,
    /// `abstract-arithmetic` leaves these.
    pub exact_operators: BTreeSet<Operator>,
    /// `predicate-latches` leaves these. Like `predicates`, they mean something only while all
    /// other settings stay the same.
    pub exact_variables: BTreeSet<Var>,
    pub predicates: Vec<Predicate>,
    /// `memory` gives an address to each object that may need one, and not only to those that the
    /// program casts to numbers.
    pub exact_addresses: bool,
    /// Leaks are looked for in each round of every loop, and not only of those that are plainly endless.
    pub finds_leaks_in_loops: bool,
    /// `floats` leaves the operations on `float` and `double`, so that `core` has a guess for each.
    pub keeps_floats: bool,
}

/// A condition apart from any program: its nodes, each with its operands' places in this list.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Predicate(Vec<Node>);

impl Predicate {
    pub(crate) fn new(terms: &Terms, condition: Term) -> Self {
        let cone = terms.cone([condition]);
        let place = |operand: Term| Term::new(cone.partition_point(|&term| term < operand));
        Self(cone.iter().map(|&term| terms[term].map_operands(place)).collect())
    }

    pub(crate) fn build(&self, terms: &mut Terms) -> Term {
        let mut built: Vec<Term> = Vec::new();
        for node in &self.0 {
            built.push(terms.build(node.map_operands(|place| built[place.index()])));
        }
        built[built.len() - 1]
    }

    pub(crate) fn reads(&self, variable: Var) -> bool {
        self.0.contains(&Node::Variable(variable))
    }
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
            refinement: Refinement::default(),
        }
    }
}
