//! The expressions of `mir`, and the places in memory that they name.

use super::{Allocator, BinaryOp, Hazard, InputId, LayoutId, Program, Register, SiteId, UnaryOp};
use crate::source::Span;
use crate::value::Scalar;
use serde::{Deserialize, Serialize};

entity!(
    /// It may have several users. Each evaluates it anew, and so may fault anew.
    Expr,
    "expr"
);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Expression {
    pub node: Node,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Type {
    /// A truth value, a machine integer, or the bits of a floating-point number.
    Scalar(Scalar),
    /// An integer that never wraps. One statement assigns such a register, above all its uses.
    Exact,
    /// An object and an offset from its start, or else a bare address. Null is the bare address 0.
    Pointer,
    /// The globals and the memory of an earlier moment. Only registers have this type.
    Snapshot,
}

/// Operands are evaluated from left to right.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Node {
    /// Wrapped to its type. For a pointer, zero.
    Constant(i128),
    /// The bound `--array-size`.
    MaxSize,
    Register(Register),
    /// Whether this activation is the one that is being verified.
    IsEntry,

    Unary(UnaryOp, Expr),
    /// Total, as in SMT-LIB. The operands have one type, except that a shift count has its own.
    /// Pointers are equal if their objects and offsets are, and are ordered by address.
    Binary(BinaryOp, Expr, Expr),
    /// Whether the exact sum, difference or product of two signed machine integers does not fit.
    Overflows(BinaryOp, Expr, Expr),
    /// `condition ? then : otherwise`, which evaluates one arm.
    Select(Expr, Expr, Expr),
    /// To `bool` it tests against zero, and between integers it wraps. A pointer gives its address,
    /// which exposes its object. An integer gives a pointer into the living, exposed object at that
    /// address, or just past it, if there is one.
    Convert(Expr),
    /// `operation`, which is unary, binary or a conversion, with the faults that it may have.
    Partial {
        operation: Expr,
        hazards: Vec<Hazard>,
        /// What gives the result where that is undefined and the run goes on.
        undefined: Option<InputId>,
    },
    /// `index`, which faults unless it is from zero to before `length`. `array` is for the message.
    Within {
        index: Expr,
        length: Expr,
        array: Span,
    },

    /// The start of the one object of a static site, or of a function.
    Static(SiteId),
    /// Never faults, whatever the place's [`Safety`].
    AddressOf(Box<Place>),
    /// Reads in little-endian order, and takes the low bits. The input is for a bad read.
    Load(Box<Place>, Option<InputId>),
    /// A pointer moved by a number of strides of so many bytes.
    Offset(Expr, Expr, u64),
    /// By how many such strides the first pointer lies past the second.
    Distance(Expr, Expr, u64),
    /// The same pointer, with a hint of what the program takes it to point to.
    View(Expr, LayoutId),
    /// Whether two pointers have one address, which they may although their objects differ.
    SameAddress(Expr, Expr),
    /// Whether two pointers lead into one object.
    SameObject(Expr, Expr),
    /// The start of the object that a pointer leads into, or null if there is none.
    Start(Expr),
    /// The size of the object under a pointer, in units of so many bytes. Zero if there is none,
    /// except that it is never asked of null.
    Size(Expr, u64),
    /// The extent, counted from the last, that the object under a pointer was allocated with.
    Extent(Expr, u32),
    Has(Property, Expr),
    /// Whether so many bytes from a place on lie inside its object, which it must have.
    Inside(Box<Place>, Expr),

    /// What the expression gives in the state of the snapshot.
    Old(Register, Expr),
}

/// Of a pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Property {
    /// It leads into an object, living or dead, that is no function.
    Data,
    Code,
    /// The life of its object, which it must have, has not ended.
    Alive,
    /// It is the start of an object on the heap, living or dead.
    Block,
    /// It leads into an object that must not be written.
    ReadOnly,
    /// It leads into a block on the heap that another allocator has made.
    Foreign(Allocator),
    /// It leads into an object whose site has this class.
    Class(u32),
    /// It leads into an object, at an address that is sure to be a multiple of this power of two.
    Aligned(u64),
    /// It leads into an object that has been made since [`Kind::Epoch`](super::Kind::Epoch) last ran
    /// with this number. A static one never has.
    Recent(u32),
}

/// Bytes in the object that `base` leads into.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    pub base: Expr,
    pub path: Vec<Step>,
    /// What lies there; for an array, its innermost element.
    pub layout: LayoutId,
    pub safety: Safety,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Step {
    /// A field of a record, by its position.
    Field(LayoutId, u32),
    /// `index` times `scale` times `stride` bytes further.
    Index {
        index: Expr,
        scale: Option<Expr>,
        stride: u64,
        /// Where there is one, an access at an index outside it is bad. [`Node::Within`] reports that.
        length: Option<Expr>,
    },
}

/// What is known about an access to a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Safety {
    /// It is good wherever it matters.
    Trusted,
    /// It is good if its indexes are.
    Indexes,
    /// Nothing, so it faults unless it lies inside a living object.
    Unknown,
    /// It is good if this holds. Otherwise it is left out, and a read gives no value that matters.
    If(Expr),
}

impl Type {
    pub const BOOL: Type = Type::Scalar(Scalar::Bool);

    pub fn is_integer(self) -> bool {
        matches!(self, Self::Scalar(_) | Self::Exact)
    }

    pub fn scalar(self) -> Option<Scalar> {
        if let Self::Scalar(scalar) = self { Some(scalar) } else { None }
    }

    pub fn is_signed(self) -> bool {
        matches!(self, Self::Scalar(Scalar::Signed(_)) | Self::Exact)
    }
}

impl Place {
    /// Where `base` points.
    pub fn at(base: Expr, layout: LayoutId, safety: Safety, span: Span) -> Self {
        Self { base, path: Vec::new(), layout, safety, span }
    }
}

impl Program {
    /// Whether an expression depends on memory or on what lives, leaving its operands aside.
    #[doc(hidden)]
    pub fn reads_memory(&self, expression: Expr) -> bool {
        match self[expression].node {
            Node::Convert(_) => self[expression].ty == Type::Pointer,
            Node::Has(property, _) => matches!(property, Property::Alive | Property::Recent(_)),
            Node::Load(..) | Node::SameAddress(..) => true,
            _ => false,
        }
    }
}

/// Shorthands for building expressions. Those with an operand take its span.
impl Program {
    pub fn add(&mut self, node: Node, ty: Type, span: Span) -> Expr {
        self.expressions.push(Expression { node, ty, span })
    }

    pub fn constant(&mut self, value: impl Into<i128>, ty: Type, span: Span) -> Expr {
        self.add(Node::Constant(value.into()), ty, span)
    }

    pub fn read(&mut self, register: Register, span: Span) -> Expr {
        self.add(Node::Register(register), self[register].ty, span)
    }

    pub fn not(&mut self, condition: Expr) -> Expr {
        match self[condition].node {
            Node::Unary(UnaryOp::Not, opposite) => opposite,
            _ => self.add(Node::Unary(UnaryOp::Not, condition), Type::BOOL, self[condition].span),
        }
    }

    pub fn binary(&mut self, operator: BinaryOp, left: Expr, right: Expr) -> Expr {
        let ty = if operator.is_comparison() { Type::BOOL } else { self[left].ty };
        self.add(Node::Binary(operator, left, right), ty, self[left].span)
    }

    /// `left operator right`, where `right` is a constant of the type of `left`.
    pub fn with_constant(&mut self, operator: BinaryOp, left: Expr, right: i128) -> Expr {
        let right = self.constant(right, self[left].ty, self[left].span);
        self.binary(operator, left, right)
    }

    pub fn select(&mut self, condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        self.add(Node::Select(condition, then, otherwise), self[then].ty, self[condition].span)
    }

    /// `left && right`.
    pub fn and(&mut self, left: Expr, right: Expr) -> Expr {
        let never = self.constant(0, Type::BOOL, self[left].span);
        self.select(left, right, never)
    }

    /// `!premise || conclusion`.
    pub fn implies(&mut self, premise: Expr, conclusion: Expr) -> Expr {
        let always = self.constant(1, Type::BOOL, self[premise].span);
        self.select(premise, conclusion, always)
    }

    /// `0 <= index && index < length`, over exact integers.
    #[doc(hidden)]
    pub fn is_index(&mut self, index: Expr, length: Expr) -> Expr {
        let [index, length] = [index, length].map(|side| self.convert(side, Type::Exact));
        let is_natural = self.with_constant(BinaryOp::GreaterEqual, index, 0);
        let is_below = self.binary(BinaryOp::Less, index, length);
        self.and(is_natural, is_below)
    }

    /// `low <= value && value <= high`, over exact integers.
    #[doc(hidden)]
    pub fn is_between(&mut self, low: i128, value: Expr, high: i128) -> Expr {
        let value = self.convert(value, Type::Exact);
        let above = self.with_constant(BinaryOp::GreaterEqual, value, low);
        let below = self.with_constant(BinaryOp::LessEqual, value, high);
        self.and(above, below)
    }

    /// Whether each index of `place` is within its length.
    #[doc(hidden)]
    pub fn has_indexes_within(&mut self, place: &Place) -> Expr {
        let always = self.constant(1, Type::BOOL, place.span);
        place.path.iter().fold(always, |all, &step| match step {
            Step::Index { index, length: Some(length), .. } => {
                let is_within = self.is_index(index, length);
                if all == always { is_within } else { self.and(all, is_within) }
            }
            _ => all,
        })
    }

    pub fn has(&mut self, property: Property, pointer: Expr) -> Expr {
        self.add(Node::Has(property, pointer), Type::BOOL, self[pointer].span)
    }

    pub fn convert(&mut self, value: Expr, ty: Type) -> Expr {
        if self[value].ty == ty {
            return value;
        }
        self.add(Node::Convert(value), ty, self[value].span)
    }
}
