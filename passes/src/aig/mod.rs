//! The passes on `aig`.

pub(crate) mod sweep;
