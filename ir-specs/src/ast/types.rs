//! The types of `ast`.

use super::ExprId;
use crate::value::Scalar;
use serde::{Deserialize, Serialize};

entity!(TypeId, "type");
entity!(RecordId, "record");

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Type {
    Void,
    /// One byte in a layout. It has no arithmetic and no order.
    Bool,
    Integer(IntegerType),
    /// Only [`Float`](super::ExprKind::Float) and `Reinterpret` compute with it.
    Float(FloatType),
    /// PSQ's `int`: signed, and as wide as the bound `--width`.
    Word,
    /// The integers of specifications, which never wrap. Only a quantifier's index is a variable
    /// of this type.
    Exact,
    Pointer(TypeId),
    Array(TypeId, Length),
    Record(RecordId),
    /// What a function pointer points to.
    Function,
    /// Takes up room, as a complex field does, but no expression reads or writes it.
    Unmodelled {
        name: String,
        bytes: u64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct IntegerType {
    pub bits: u32,
    pub signed: bool,
    /// Its size in a layout, which `--width` can leave larger than its bits need.
    pub bytes: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct FloatType {
    /// The width of its [format](crate::float::Format).
    pub bits: u32,
    pub bytes: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Length {
    Fixed(u64),
    /// An integer expression without effects, whose value stays the same while the type is in use:
    /// a constant over `MAXSIZE`, or a hidden variable that holds the length of a C array.
    Computed(ExprId),
    /// That of the argument, for a parameter; `MAXSIZE` for any other variable and at the entry;
    /// what is left of the object, for a field or the target of a pointer.
    Open,
}

/// A struct, union or class. The fields of a union overlap. A base class is the first field.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Record {
    pub name: String,
    pub bytes: u64,
    /// In bytes, and a power of two. Only C and C++ state it, and only of a record with a layout.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub alignment: Option<u64>,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Field {
    /// Empty for a base class or an anonymous member.
    pub name: String,
    pub ty: TypeId,
    /// In bytes. For a bit-field, that of the little-endian unit of type `ty` that holds it.
    pub offset: u64,
    pub bit_field: Option<BitField>,
}

/// Reading it extends to the field's type, and writing it truncates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BitField {
    pub low: u32,
    pub width: u32,
}

impl Type {
    pub fn is_integer(&self) -> bool {
        matches!(self, Self::Integer(_) | Self::Word | Self::Exact)
    }

    /// What its values are, if it is a truth value or a number whose width is known.
    pub fn machine_scalar(&self) -> Option<Scalar> {
        match *self {
            Self::Bool => Some(Scalar::Bool),
            Self::Integer(own) => Some(Scalar::integer(own.bits, own.signed)),
            Self::Float(own) => Some(Scalar::Float(own.bits)),
            _ => None,
        }
    }

    /// Whether it can be tested, compared and converted.
    pub fn is_scalar(&self) -> bool {
        self.is_integer() || matches!(self, Self::Bool | Self::Pointer(_))
    }
}
