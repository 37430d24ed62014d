//! The passes on `core`, and its lowering to `cfg`.

pub(crate) mod expand_quantifiers;
pub(crate) mod keep_quantifiers;
mod lower;

pub(crate) use expand_quantifiers::quantifier_loop;
pub use lower::lower;
