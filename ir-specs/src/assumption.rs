//! What a proof rests on that the source does not say.

use crate::origin::CheckKind;
use crate::source::Span;
use serde::{Deserialize, Serialize};

/// The message for most of what relies on [`Assumption::LeftToRight`].
#[doc(hidden)]
pub const IN_ORDER: &str = "operands are evaluated from left to right";

macro_rules! assumptions {
    ($($variant:ident $name:literal $summary:literal,)*) => {
        /// Each is in force unless the user lifts it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Assumption {
            $(#[doc = $summary] $variant,)*
        }

        impl Assumption {
            pub const ALL: &[Assumption] = &[$(Self::$variant,)*];

            /// The name in flags and reports.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            pub fn summary(self) -> &'static str {
                match self {
                    $(Self::$variant => $summary,)*
                }
            }
        }
    };
}

assumptions! {
    ArraySize "array-size" "An input array has as many elements as `--array-size` says, or at most as many",
    SimpleInputs "simple-inputs" "An entry's inputs are distinct, not null, of full length and of their declared class",
    FreshGlobals "fresh-globals" "An entry finds the globals as they were initialised",
    AllocationSucceeds "allocation-succeeds" "`malloc` and its kin never give null",
    EnoughMemory "enough-memory" "The stack never overflows, and `new` never runs out of memory",
    PureExternals "pure-externals" "A function without a body changes nothing",
    TrustedContracts "trusted-contracts" "A function without a body keeps its contract",
    InitialisedReads "initialised-reads" "Reading what has no value yet is no fault",
    ValuesReturned "values-returned" "Ending a function without its result is no fault",
    AlignedAccesses "aligned-accesses" "A misaligned access is no fault",
    MemberBounds "member-bounds" "A pointer to a member may reach the whole object",
    PointersInRange "pointers-in-range" "A pointer that is moved out of its object, or ordered against one into another, is no fault",
    ObjectsApart "objects-apart" "No object starts where another ends, and string literals share their bytes just if they are equal",
    LeftToRight "left-to-right" "Where the language leaves an order open, it is that of the text",
    PlainVolatile "plain-volatile" "A `volatile` object changes only when the program writes it",
    FreeAliasing "free-aliasing" "The compiler draws no conclusions from `restrict`, or from the type of an access",
    DefinedBehaviour "defined-behaviour" "A construct for which psqc has no check is used as the language demands",
    NoLeaks "no-leaks" "Lost memory is no fault",
    RunsEnd "runs-end" "A run that never ends is no fault",
    AssertionsReachable "assertions-reachable" "Some run comes to each assertion",
    DeclaredAssembly "declared-assembly" "Assembly code changes only what its operands and its text name",
    StandardFloats "standard-floats" "Each floating-point operation is rounded once, to its own type, and gives the NaN that x86-64 gives",
    UsualLibrary "usual-library" "Where Java's specification leaves its library a choice, it does what OpenJDK 17 does",
}

/// A place at which a program depends on an assumption.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reliance {
    pub assumption: Assumption,
    /// `None` if it is the program as a whole.
    pub span: Option<Span>,
    /// What is assumed there, such as "`malloc` does not give null".
    pub message: String,
}

impl Assumption {
    /// The kind of check that lifts it, if that is all that it takes.
    pub fn check(self) -> Option<CheckKind> {
        match self {
            Self::NoLeaks => Some(CheckKind::Leak),
            Self::RunsEnd => Some(CheckKind::Termination),
            _ => None,
        }
    }
}

impl Reliance {
    /// Adds `new` to `all`, unless another place has said the same.
    #[doc(hidden)]
    pub fn add(all: &mut Vec<Self>, new: Self) {
        if !all
            .iter()
            .any(|known| (known.assumption, &known.message) == (new.assumption, &new.message))
        {
            all.push(new);
        }
    }
}
