//! The formats of SV-COMP: properties and tasks as input, witnesses as output.

mod invariants;
mod property;
mod task;
mod witness;

pub(crate) use property::Property;
pub(crate) use task::expand;
pub(crate) use witness::witness;
