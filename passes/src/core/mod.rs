//! The passes on `core`, and its lowering to `cfg`.

mod assume_checks;
pub(crate) mod expand_quantifiers;
pub(crate) mod keep_quantifiers;
mod lower;
pub(crate) mod tidy;

pub use assume_checks::assume_checks;
pub(crate) use expand_quantifiers::quantifier_loop;
pub use lower::lower;
