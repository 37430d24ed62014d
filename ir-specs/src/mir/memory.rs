//! Objects: where they are made, for how long they live, and how their bytes are laid out.

use super::{Expr, InputId, Program, Property, Scope};
use crate::source::Span;
use crate::value::Scalar;
use serde::{Deserialize, Serialize};

entity!(
    /// An allocation site: a variable in memory, a call of `malloc`, a class, or a function.
    SiteId,
    "site"
);
entity!(LayoutId, "layout");

/// No object lies within this many bytes of either end of the address space.
pub const RESERVED: u64 = 4096;

/// Each of its objects has an address: aligned, apart from all that live with it, and otherwise
/// arbitrary.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Site {
    /// Not unique.
    pub name: String,
    pub span: Span,
    /// Made up by psqc, and left out of traces.
    pub is_hidden: bool,
    pub lifetime: Lifetime,
    /// An object is an array of these, with the extents that it is given. `None` stands for bytes
    /// whose type shows only in their use.
    pub element: Option<LayoutId>,
    /// Whether the program asks for it as a block, and does not declare it as a variable.
    pub is_block: bool,
    /// Whether every access to it is to one whole field, as that field's type.
    pub is_typed: bool,
    /// Whether a write faults, unless its place is [trusted](super::Safety).
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_read_only: bool,
    /// What makes its blocks, if they are on the heap.
    #[serde(default)]
    pub allocator: Allocator,
    /// The number of its objects' class, if [`Property::Class`] asks for that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub class: Option<u32>,
    /// Whether the model may make its blocks as short as its capacity. The program then checks
    /// that limit itself, against their size.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_growing: bool,
    pub alignment: u64,
    /// How many objects a run makes here, where a closed expression says so.
    pub population: Option<Expr>,
    /// What analysis has found. Without it, the worst is assumed.
    pub census: Option<Census>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Lifetime {
    /// One object, of these closed extents, that is there from the start and zero.
    Static(Vec<Expr>),
    /// A function.
    Code,
    /// Until it is released, which its function sees to.
    Frame(Scope),
    /// A record on its way somewhere. Like a frame's object, but no root and in no snapshot.
    Temporary,
    /// Until it is freed.
    Heap,
    Forever,
}

/// A block must be given back to the one that it came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Allocator {
    #[default]
    Malloc,
    New,
    NewArray,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Census {
    /// For each statement that allocated here when the census was taken, how often a run may come to
    /// it and to its later copies. `None` is without bound.
    pub births: Vec<Option<u64>>,
    /// Whether a pointer to an object may be used after that has been released.
    pub escapes: bool,
    /// Whether it belongs to a function that recurs.
    pub is_recursive: bool,
    /// Whether one activation may make several objects, which all live until it returns.
    pub piles_up: bool,
}

/// What an object holds at first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Contents {
    Zero,
    /// A pointer that is read from such bytes leads into no object.
    Arbitrary(InputId),
    /// All of it is written before it is read.
    Unset,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Layout {
    /// It is stored extended to `bytes` bytes.
    Integer {
        scalar: Scalar,
        bytes: u64,
    },
    Pointer,
    /// Room that no expression names.
    Opaque {
        bytes: u64,
    },
    /// A length of zero stands for what is left of the object.
    Array(LayoutId, u64),
    /// The fields of a union overlap, and so do bit-fields that share a unit.
    Record {
        name: String,
        bytes: u64,
        fields: Vec<Field>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Field {
    /// Empty for a base class or an anonymous member.
    pub name: String,
    pub offset: u64,
    pub layout: LayoutId,
}

impl Program {
    /// The id of `layout`. Only records may have two.
    pub fn intern(&mut self, layout: Layout) -> LayoutId {
        let mut known =
            self.layouts.iter().take_while(|_| !matches!(layout, Layout::Record { .. }));
        let known = known.find(|(_, other)| **other == layout).map(|(id, _)| id);
        known.unwrap_or_else(|| self.layouts.push(layout))
    }

    pub fn bytes(&self, layout: LayoutId) -> u64 {
        match self[layout] {
            Layout::Integer { bytes, .. } | Layout::Opaque { bytes } => bytes,
            Layout::Record { bytes, .. } => bytes,
            Layout::Pointer => self.pointer_bytes.into(),
            Layout::Array(element, length) => self.bytes(element).saturating_mul(length),
        }
    }

    /// The size of what the extents of a site count.
    #[doc(hidden)]
    pub fn unit(&self, site: SiteId) -> u64 {
        self[site].element.map_or(1, |element| self.bytes(element).max(1))
    }

    /// The field that a [`Step::Field`](super::Step::Field) of a valid program names.
    pub fn field(&self, record: LayoutId, position: u32) -> &Field {
        match &self[record] {
            Layout::Record { fields, .. } => &fields[position as usize],
            _ => unreachable!("only a record has fields"),
        }
    }
}

impl Site {
    /// Whether a pointer into one of its objects has `property`, given the right offset and moment.
    #[doc(hidden)]
    pub fn can_have(&self, property: Property) -> bool {
        match property {
            Property::Alive => true,
            Property::Data => self.lifetime != Lifetime::Code,
            Property::Code => self.lifetime == Lifetime::Code,
            Property::Block => self.lifetime == Lifetime::Heap,
            Property::ReadOnly => self.is_read_only,
            Property::Foreign(own) => self.lifetime == Lifetime::Heap && self.allocator != own,
            Property::Class(class) => self.class == Some(class),
            Property::Aligned(bytes) => self.alignment >= bytes,
            Property::Recent(_) => !matches!(self.lifetime, Lifetime::Static(_) | Lifetime::Code),
        }
    }

    #[doc(hidden)]
    pub fn census(&self) -> Census {
        let (is_local, births) = (self.lifetime.is_local(), vec![None]);
        let piles_up = is_local && self.is_block;
        let worst = Census { births, escapes: is_local, is_recursive: is_local, piles_up };
        self.census.clone().unwrap_or(worst)
    }
}

impl Lifetime {
    /// Whether it belongs to an activation.
    pub fn is_local(&self) -> bool {
        matches!(self, Self::Frame(_) | Self::Temporary)
    }
}
