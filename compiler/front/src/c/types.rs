//! The types of C and C++, which tell apart more than those of `ast` do, and their sizes.

use super::C;
use super::floating::format_of;
use super::names::SpaceId;
use crate::{DataModel, Options};
use indexmap::IndexSet;
use ir_specs::ast::{FloatType, IntegerType, Length, RecordId, Type, TypeId, VariableId};
use rustc_hash::{FxBuildHasher, FxHashMap};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Ty {
    pub(super) kind: Kind,
    /// An array has the qualifiers of its elements.
    pub(super) is_const: bool,
    pub(super) is_volatile: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    #[default]
    Void,
    Bool,
    /// The `int` that a comparison gives in C, which is a `Bool` in `ast`.
    Truth,
    Integer(Rank, Sign),
    Exact,
    Floating(Precision),
    /// An enumeration of C++, by the scope of its constants. One of C is just an integer.
    Enumeration(SpaceId),
    Pointer(Inner),
    /// The type of `nullptr`.
    Null,
    Reference {
        to: Inner,
        is_rvalue: bool,
    },
    Array(Inner, Extent),
    Record(RecordId),
    Function(SignatureId),
    /// Still to be deduced.
    Auto,
    /// By its name, which is empty after an error, and its size if that is known.
    Unmodelled(&'static str, Option<u32>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Rank {
    Char,
    Short,
    Int,
    Long,
    LongLong,
    Int128,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Precision {
    Single,
    Double,
    Extended,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Sign {
    Signed,
    Unsigned,
    /// Of `char`, and in C++ `wchar_t`, which are types of their own.
    Plain,
    /// Of `char16_t` and `char32_t` in C++, which are unsigned but types of their own.
    Unicode,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Extent {
    Fixed(u64),
    /// Held by a hidden variable.
    Variable(VariableId),
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Inner(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SignatureId(usize);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Signature {
    pub(super) result: Ty,
    pub(super) parameters: Vec<Ty>,
    pub(super) is_variadic: bool,
    /// False for `f()` in C, and for an old-style definition.
    pub(super) is_prototype: bool,
    /// The qualifiers of a member function, as those of `void`.
    pub(super) qualifiers: Ty,
    /// Whether a member function is for rvalues, if it says so with `&` or `&&`.
    pub(super) is_for_rvalues: Option<bool>,
}

/// The widths and sizes of the scalar types.
#[derive(Clone, Copy)]
pub(super) struct Model {
    int_bits: u32,
    is_char_unsigned: bool,
    pub(super) pointer_bytes: u32,
}

pub(super) struct Types {
    pub(super) model: Model,
    inner: IndexSet<Ty, FxBuildHasher>,
    signatures: IndexSet<Signature, FxBuildHasher>,
    lowered: FxHashMap<Kind, TypeId>,
}

impl Ty {
    pub(super) const VOID: Ty = Ty::of(Kind::Void);
    pub(super) const BOOL: Ty = Ty::of(Kind::Bool);
    pub(super) const EXACT: Ty = Ty::of(Kind::Exact);
    pub(super) const CHAR: Ty = Ty::integer(Rank::Char, Sign::Plain);
    pub(super) const INT: Ty = Ty::integer(Rank::Int, Sign::Signed);
    pub(super) const UNSIGNED: Ty = Ty::integer(Rank::Int, Sign::Unsigned);
    pub(super) const WCHAR: Ty = Ty::integer(Rank::Int, Sign::Plain);
    pub(super) const CHAR16: Ty = Ty::integer(Rank::Short, Sign::Unicode);
    pub(super) const CHAR32: Ty = Ty::integer(Rank::Int, Sign::Unicode);
    pub(super) const FLOAT: Ty = Ty::of(Kind::Floating(Precision::Single));
    pub(super) const DOUBLE: Ty = Ty::of(Kind::Floating(Precision::Double));
    pub(super) const LONG_DOUBLE: Ty = Ty::of(Kind::Floating(Precision::Extended));
    pub(super) const ERRONEOUS: Ty = Ty::unmodelled("");

    pub(super) const fn of(kind: Kind) -> Ty {
        Ty { kind, is_const: false, is_volatile: false }
    }

    pub(super) const fn integer(rank: Rank, sign: Sign) -> Ty {
        Ty::of(Kind::Integer(rank, sign))
    }

    pub(super) const fn unmodelled(name: &'static str) -> Ty {
        Ty::of(Kind::Unmodelled(name, None))
    }

    /// An unsigned type that holds the bits of this floating one, under any `--width`.
    pub(super) fn bits_type(self) -> Ty {
        let is_extended = self.kind == Ty::LONG_DOUBLE.kind;
        Ty::integer(if is_extended { Rank::Int128 } else { Rank::LongLong }, Sign::Unsigned)
    }

    pub(super) fn constant(self) -> Ty {
        self.constant_if(true)
    }

    pub(super) fn constant_if(self, is_const: bool) -> Ty {
        Ty { is_const: self.is_const || is_const, ..self }
    }

    pub(super) fn volatile_if(self, is_volatile: bool) -> Ty {
        Ty { is_volatile: self.is_volatile || is_volatile, ..self }
    }

    /// With the qualifiers of `other` too.
    pub(super) fn qualified_like(self, other: Ty) -> Ty {
        self.constant_if(other.is_const).volatile_if(other.is_volatile)
    }

    pub(super) fn has_qualifiers_of(self, other: Ty) -> bool {
        self.qualified_like(other) == self
    }

    /// As `sizeof` and the like see it.
    pub(super) fn settled(self) -> Ty {
        if matches!(self.kind, Kind::Truth | Kind::Exact) { Ty::INT } else { self }
    }

    pub(super) fn is_integer(self) -> bool {
        use Kind::*;
        matches!(self.kind, Bool | Truth | Integer(..) | Exact | Enumeration(_))
    }

    pub(super) fn is_pointer(self) -> bool {
        matches!(self.kind, Kind::Pointer(_) | Kind::Null)
    }

    pub(super) fn is_number(self) -> bool {
        self.is_integer() || self.is_floating()
    }

    pub(super) fn is_floating(self) -> bool {
        matches!(self.kind, Kind::Floating(_))
    }

    pub(super) fn is_scalar(self) -> bool {
        self.is_number() || self.is_pointer()
    }

    pub(super) fn is_array(self) -> bool {
        matches!(self.kind, Kind::Array(..))
    }

    pub(super) fn is_function(self) -> bool {
        matches!(self.kind, Kind::Function(_))
    }

    pub(super) fn record(self) -> Option<RecordId> {
        if let Kind::Record(record) = self.kind { Some(record) } else { None }
    }
}

impl Model {
    pub(super) fn new(options: &Options) -> Self {
        let pointer_bytes = if options.data_model == DataModel::Ilp32 { 4 } else { 8 };
        let int_bits = options.int_width.unwrap_or(32).clamp(2, 128);
        Self { int_bits, is_char_unsigned: options.is_char_unsigned, pointer_bytes }
    }

    pub(super) fn is_signed(self, rank: Rank, sign: Sign) -> bool {
        sign == Sign::Signed
            || sign == Sign::Plain && !(rank == Rank::Char && self.is_char_unsigned)
    }

    pub(super) fn bits(self, rank: Rank) -> u32 {
        match rank {
            Rank::Char | Rank::Short => self.int_bits.min(8 * self.usual_bytes(rank)),
            Rank::Int => self.int_bits,
            _ => self.int_bits.max(8 * self.usual_bytes(rank)),
        }
    }

    pub(super) fn bytes(self, rank: Rank) -> u32 {
        self.usual_bytes(rank).max(self.bits(rank).div_ceil(8).next_power_of_two())
    }

    fn floating_bytes(self, precision: Precision) -> u32 {
        [4, 8, 8 + self.pointer_bytes][precision as usize]
    }

    /// `size_t` or `ptrdiff_t`.
    pub(super) fn pointer_sized(self, sign: Sign) -> Ty {
        let is_int = self.pointer_bytes == 4 && self.int_bits == 32;
        Ty::integer(if is_int { Rank::Int } else { Rank::Long }, sign)
    }

    fn usual_bytes(self, rank: Rank) -> u32 {
        match rank {
            Rank::Char => 1,
            Rank::Short => 2,
            Rank::Int => 4,
            Rank::Long => self.pointer_bytes,
            Rank::LongLong => 8,
            Rank::Int128 => 16,
        }
    }
}

impl Types {
    pub(super) fn new(options: &Options) -> Self {
        let (inner, signatures, lowered) = Default::default();
        Self { model: Model::new(options), inner, signatures, lowered }
    }

    pub(super) fn pointer(&mut self, to: Ty) -> Ty {
        Ty::of(Kind::Pointer(self.intern(to)))
    }

    pub(super) fn reference(&mut self, to: Ty, is_rvalue: bool) -> Ty {
        match to.kind {
            Kind::Reference { to, is_rvalue: inner } => {
                Ty::of(Kind::Reference { to, is_rvalue: is_rvalue && inner })
            }
            _ => Ty::of(Kind::Reference { to: self.intern(to), is_rvalue }),
        }
    }

    pub(super) fn array(&mut self, element: Ty, extent: Extent) -> Ty {
        let kind = Kind::Array(self.intern(Ty::of(element.kind)), extent);
        Ty { kind, ..element }
    }

    pub(super) fn function(&mut self, signature: Signature) -> Ty {
        Ty::of(Kind::Function(SignatureId(self.signatures.insert_full(signature).0)))
    }

    pub(super) fn pointee(&self, ty: Ty) -> Option<Ty> {
        if let Kind::Pointer(to) = ty.kind { Some(self.inner[to.0]) } else { None }
    }

    pub(super) fn referent(&self, ty: Ty) -> Option<Ty> {
        if let Kind::Reference { to, .. } = ty.kind { Some(self.inner[to.0]) } else { None }
    }

    pub(super) fn element(&self, ty: Ty) -> Option<(Ty, Extent)> {
        let Kind::Array(element, extent) = ty.kind else { return None };
        Some((self.inner[element.0].qualified_like(ty), extent))
    }

    /// `ty` without its array dimensions.
    pub(super) fn innermost(&self, ty: Ty) -> Ty {
        self.element(ty).map_or(ty, |(element, _)| self.innermost(element))
    }

    /// `ty` without its pointers, references and array dimensions.
    pub(super) fn base(&self, ty: Ty) -> Ty {
        let ty = self.innermost(ty);
        self.pointee(ty).or(self.referent(ty)).map_or(ty, |inner| self.base(inner))
    }

    pub(super) fn signature(&self, ty: Ty) -> Option<&Signature> {
        if let Kind::Function(id) = ty.kind { Some(&self.signatures[id.0]) } else { None }
    }

    /// The type that a value of type `ty` has, and a parameter that is declared with it.
    pub(super) fn decayed(&mut self, ty: Ty) -> Ty {
        match self.element(ty) {
            Some((element, _)) => self.pointer(element),
            None if ty.is_function() => self.pointer(ty),
            None => Ty::of(ty.kind),
        }
    }

    fn intern(&mut self, ty: Ty) -> Inner {
        Inner(self.inner.insert_full(ty).0)
    }
}

impl C {
    pub(super) fn size_type(&self) -> Ty {
        self.types.model.pointer_sized(Sign::Unsigned)
    }

    pub(super) fn lower_type(&mut self, ty: Ty) -> TypeId {
        if let Some(&known) = self.types.lowered.get(&ty.kind) {
            return known;
        }
        let model = self.types.model;
        let lowered = match ty.kind {
            Kind::Void | Kind::Auto => Type::Void,
            Kind::Bool | Kind::Truth => Type::Bool,
            Kind::Integer(rank, sign) => Type::Integer(IntegerType {
                bits: model.bits(rank),
                signed: model.is_signed(rank, sign),
                bytes: model.bytes(rank),
            }),
            Kind::Exact => Type::Exact,
            Kind::Floating(precision) => Type::Float(FloatType {
                bits: format_of(ty).width(),
                bytes: model.floating_bytes(precision),
            }),
            Kind::Enumeration(_) => return self.lower_type(self.underlying(ty)),
            Kind::Pointer(to) | Kind::Reference { to, .. } => {
                Type::Pointer(self.lower_type(self.types.inner[to.0]))
            }
            Kind::Null => Type::Pointer(self.builder.void()),
            Kind::Array(element, extent) => {
                let length = match extent {
                    Extent::Fixed(0) | Extent::Unknown => Length::Open,
                    Extent::Fixed(length) => Length::Fixed(length),
                    Extent::Variable(length) => Length::Computed(
                        self.builder.place(length, self.builder.program[length].span),
                    ),
                };
                Type::Array(self.lower_type(self.types.inner[element.0]), length)
            }
            Kind::Record(record) => Type::Record(record),
            Kind::Function(_) => Type::Function,
            Kind::Unmodelled(name, bytes) => {
                Type::Unmodelled { name: name.into(), bytes: bytes.unwrap_or(1).into() }
            }
        };
        let lowered = self.builder.ty(lowered);
        self.types.lowered.insert(ty.kind, lowered);
        lowered
    }

    /// The name of what is not modelled, if no expression can have this type.
    pub(super) fn unmodelled(&self, ty: Ty) -> Option<&'static str> {
        match self.types.innermost(ty).kind {
            Kind::Unmodelled(name, _) => Some(name),
            Kind::Record(record) => self.classes[record].refusal,
            _ => None,
        }
    }

    /// The size in bytes, if it is known before a run.
    pub(super) fn size_of(&self, ty: Ty) -> Option<u64> {
        let model = self.types.model;
        Some(match ty.kind {
            Kind::Void | Kind::Bool | Kind::Function(_) => 1,
            Kind::Truth | Kind::Exact => model.bytes(Rank::Int).into(),
            Kind::Integer(rank, _) => model.bytes(rank).into(),
            Kind::Floating(precision) => model.floating_bytes(precision).into(),
            Kind::Enumeration(_) => self.size_of(self.underlying(ty))?,
            Kind::Pointer(_) | Kind::Null | Kind::Reference { .. } => model.pointer_bytes.into(),
            Kind::Array(element, Extent::Fixed(length)) => {
                self.size_of(self.types.inner[element.0])?.checked_mul(length)?
            }
            Kind::Record(record) if self.classes[record].has_layout() => {
                self.builder.program[record].bytes
            }
            Kind::Unmodelled(_, bytes) => bytes?.into(),
            Kind::Array(..) | Kind::Record(_) | Kind::Auto => return None,
        })
    }

    pub(super) fn alignment_of(&self, ty: Ty) -> u64 {
        let (ty, pointer_bytes) = (self.types.innermost(ty), self.types.model.pointer_bytes);
        match (ty.record(), self.size_of(ty).unwrap_or(1)) {
            (Some(record), _) => self.classes[record].alignment.max(1),
            (None, 16) => 16,
            (None, bytes) => bytes.min(pointer_bytes.into()),
        }
    }

    /// Whether two declarations of one thing may have these types.
    pub(super) fn are_compatible(&self, left: Ty, right: Ty) -> bool {
        let inner = |inner: Inner| self.types.inner[inner.0];
        (left.is_const, left.is_volatile) == (right.is_const, right.is_volatile)
            && match (left.kind, right.kind) {
                (Kind::Pointer(a), Kind::Pointer(b)) => self.are_compatible(inner(a), inner(b)),
                (Kind::Array(a, m), Kind::Array(b, n)) => {
                    !matches!((m, n), (Extent::Fixed(m), Extent::Fixed(n)) if m != n)
                        && self.are_compatible(inner(a), inner(b))
                }
                (Kind::Function(a), Kind::Function(b)) => {
                    let (a, b) = (&self.types.signatures[a.0], &self.types.signatures[b.0]);
                    let mut pairs = a.parameters.iter().zip(&b.parameters);
                    self.are_compatible(a.result, b.result)
                        && (!a.is_prototype
                            || !b.is_prototype
                            || a.parameters.len() == b.parameters.len()
                                && pairs.all(|(&a, &b)| self.are_compatible(a, b)))
                }
                (left, right) => left == right,
            }
    }
}
