//! Objects and pointers. `docs/memory.md` describes the model.
//!
//! An object is split into columns, one `core` variable for each field. A pointer is a tag, which
//! names one instance of one object, and an offset into it.

mod access;
mod bytes;
mod leak;
mod lifetime;
mod locate;
mod object;
mod place;
mod pointer;

pub(super) use object::Object;
pub(super) use place::{Location, Place};
pub(super) use pointer::Pointer;
