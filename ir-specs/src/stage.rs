//! What every stage offers.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Stage {
    Ast,
    Mir,
    Core,
    Cfg,
    Oneloop,
    Netlist,
    Aig,
}

impl Stage {
    pub const ALL: [Stage; 7] =
        [Self::Ast, Self::Mir, Self::Core, Self::Cfg, Self::Oneloop, Self::Netlist, Self::Aig];

    pub fn name(self) -> &'static str {
        match self {
            Self::Ast => "ast",
            Self::Mir => "mir",
            Self::Core => "core",
            Self::Cfg => "cfg",
            Self::Oneloop => "oneloop",
            Self::Netlist => "netlist",
            Self::Aig => "aig",
        }
    }
}

/// A program at one stage.
pub trait Ir: Clone {
    const STAGE: Stage;

    /// Checks the invariants listed in the stage's `validate` module. Never panics, so it can
    /// vet a dump that was read from a file.
    fn validate(&self) -> Result<(), Invalid>;

    /// The counts by which a pass's effect is judged.
    fn size(&self) -> Size;
}

/// Counts, each with the plural of what it counts.
pub type Size = Vec<(&'static str, usize)>;

/// A broken invariant, with the entity that breaks it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Invalid(pub String);

impl std::fmt::Display for Invalid {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

/// Returns [`Invalid`] with the message unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::stage::Invalid(format!($($message)+)));
        }
    };
}
pub(crate) use ensure;
