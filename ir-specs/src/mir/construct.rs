//! The kinds of thing that passes take out of `mir`. A pass states which it needs to be gone.

use super::{Kind, Node, Place, Program, Safety};
use crate::float::Operation;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Construct {
    /// Operations that fault by themselves.
    Faults,
    /// Clauses, summaries, and registers in snapshots.
    Contracts,
    /// Calls through pointers.
    Dispatch,
    Calls,
    Floats,
}

impl Construct {
    pub fn name(self) -> &'static str {
        match self {
            Self::Faults => "implicit faults",
            Self::Contracts => "contracts",
            Self::Dispatch => "calls through pointers",
            Self::Calls => "calls",
            Self::Floats => "floating point",
        }
    }
}

impl Program {
    /// One of `sought` that the program has, if there is one.
    pub fn find(&self, sought: &[Construct]) -> Option<Construct> {
        let in_statements = self.statements().filter_map(|statement| statement.kind.construct());
        let used = self.used_expressions();
        let in_expressions = used.filter_map(|expression| self[expression].node.construct());
        in_statements.chain(in_expressions).find(|found| sought.contains(found))
    }
}

impl Kind {
    fn construct(&self) -> Option<Construct> {
        match self {
            Self::Free { is_partial: true, .. } => Some(Construct::Faults),
            Self::Store(place, _) => place.construct(),
            Self::Copy(transfer, from, _) => transfer.to.construct().or(from.construct()),
            Self::Fill(transfer, _) => transfer.to.construct(),
            Self::Clause(_) | Self::Summarise(_) => Some(Construct::Contracts),
            Self::Snapshot(_, kept) if !kept.is_empty() => Some(Construct::Contracts),
            Self::Dispatch(_) => Some(Construct::Dispatch),
            Self::Call(_) => Some(Construct::Calls),
            Self::Float(float) if matches!(float.operation, Operation::Library(_)) => None,
            Self::Float(_) => Some(Construct::Floats),
            _ => None,
        }
    }
}

impl Node {
    /// What it is an instance of, leaving its operands aside.
    pub fn construct(&self) -> Option<Construct> {
        match self {
            Self::Partial { .. } | Self::Within { .. } => Some(Construct::Faults),
            Self::Load(place, _) => place.construct(),
            Self::IsEntry => Some(Construct::Calls),
            _ => None,
        }
    }
}

impl Place {
    fn construct(&self) -> Option<Construct> {
        matches!(self.safety, Safety::Indexes | Safety::Unknown).then_some(Construct::Faults)
    }
}
