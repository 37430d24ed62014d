//! The types of variables, and the values that they hold.

use crate::float::Format;
use crate::term::Sort;
use crate::word::{MAX_WIDTH, Word};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The most elements in one array: every index fits [`INDEX_WIDTH`](crate::term::INDEX_WIDTH).
pub const MAX_LENGTH: u64 = 1 << 32;

/// A variable's type. It says how to show a value; terms see only its [`Sort`].
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Type {
    pub scalar: Scalar,
    /// Empty for a scalar. An array is stored flat, last dimension fastest.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub dimensions: Vec<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Scalar {
    Bool,
    Signed(u32),
    Unsigned(u32),
    /// Of the [`Format`] of this width. All but a [floating operation](crate::float) take it for unsigned.
    Float(u32),
}

impl Type {
    pub fn array(scalar: Scalar, length: u64) -> Self {
        Self { scalar, dimensions: vec![length] }
    }

    pub fn is_array(&self) -> bool {
        !self.dimensions.is_empty()
    }

    /// How many scalars a value holds.
    pub fn length(&self) -> u64 {
        self.dimensions.iter().fold(1, |length, &dimension| length.saturating_mul(dimension))
    }

    pub fn sort(&self) -> Sort {
        let width = self.scalar.width();
        if self.is_array() {
            Sort::Array { width, length: self.length() }
        } else {
            Sort::Bits(width)
        }
    }

    pub fn is_valid(&self) -> bool {
        (1..=MAX_WIDTH).contains(&self.scalar.width()) && (1..=MAX_LENGTH).contains(&self.length())
    }
}

impl From<Scalar> for Type {
    fn from(scalar: Scalar) -> Self {
        Self { scalar, dimensions: Vec::new() }
    }
}

impl Scalar {
    pub fn integer(width: u32, signed: bool) -> Self {
        if signed { Self::Signed(width) } else { Self::Unsigned(width) }
    }

    pub fn width(self) -> u32 {
        match self {
            Self::Bool => 1,
            Self::Signed(width) | Self::Unsigned(width) | Self::Float(width) => width,
        }
    }

    pub fn is_signed(self) -> bool {
        matches!(self, Self::Signed(_))
    }

    /// The format, if it is floating.
    pub fn format(self) -> Option<Format> {
        if let Self::Float(width) = self { Format::of(width) } else { None }
    }

    /// `word` as a programmer writes a value of this type.
    pub fn show(self, word: Word) -> String {
        match self {
            Self::Bool => (!word.is_zero()).to_string(),
            Self::Signed(_) => word.signed().to_string(),
            _ => self.format().map_or_else(|| word.unsigned().to_string(), |own| own.show(word)),
        }
    }

    /// What is left of `word` after it is stored in this type and read back at its own width.
    pub fn round_trip(self, word: Word) -> Word {
        word.resize(self.width(), false).resize(word.width(), self.is_signed())
    }
}

impl std::fmt::Display for Scalar {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Bool => f.write_str("bool"),
            Self::Signed(width) => write!(f, "int{width}"),
            Self::Unsigned(width) => write!(f, "uint{width}"),
            Self::Float(width) => write!(f, "float{width}"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Word(Word),
    Array(Arc<Array>),
}

/// A sparse array, so that a million elements cost only those that were set.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Array {
    fill: Word,
    /// Never holds `fill`.
    cells: BTreeMap<u32, Word>,
}

impl Value {
    pub fn zero(sort: Sort) -> Self {
        match sort {
            Sort::Bits(width) => Word::zero(width).into(),
            Sort::Array { width, .. } => Array::filled(Word::zero(width)).into(),
        }
    }

    /// The value of a term of sort [`Sort::Bits`].
    #[inline]
    pub fn word(&self) -> Word {
        match self {
            Self::Word(word) => *word,
            Self::Array(_) => unreachable!("well-sorted terms use no array as a word"),
        }
    }

    /// The value of a term of sort [`Sort::Array`].
    pub fn array(&self) -> &Array {
        match self {
            Self::Array(array) => array,
            Self::Word(_) => unreachable!("well-sorted terms use no word as an array"),
        }
    }

    /// Element `index` of an array. A word counts as its own only element.
    pub fn element(&self, index: u32) -> Word {
        match self {
            Self::Word(word) => *word,
            Self::Array(array) => array.get(index),
        }
    }

    /// The value with `f` applied to each of its words.
    pub fn map(&self, f: impl Fn(Word) -> Word) -> Value {
        match self {
            Self::Word(word) => f(*word).into(),
            Self::Array(array) => {
                let mut mapped = Array::filled(f(array.fill));
                array.cells().for_each(|(index, word)| mapped.set(index, f(word)));
                mapped.into()
            }
        }
    }

    /// Sets what [`Value::element`] reads, in place unless the array is shared.
    pub fn set_element(&mut self, index: u32, element: Word) {
        match self {
            Self::Word(word) => *word = element,
            Self::Array(array) => Arc::make_mut(array).set(index, element),
        }
    }
}

impl Array {
    pub fn filled(fill: Word) -> Self {
        Self { fill, cells: BTreeMap::new() }
    }

    /// The value of every element that [`Array::cells`] does not list.
    pub fn fill(&self) -> Word {
        self.fill
    }

    /// The elements that differ from [`Array::fill`], by rising index.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = (u32, Word)> + '_ {
        self.cells.iter().map(|(&index, &word)| (index, word))
    }

    /// The `length` elements from `first` on.
    #[doc(hidden)]
    pub fn slice(&self, first: u32, length: u64) -> Self {
        let cells = self.cells.range(first..).map(|(&index, &word)| (index - first, word));
        let cells = cells.take_while(|&(index, _)| u64::from(index) < length);
        Self { fill: self.fill, cells: cells.collect() }
    }

    pub fn get(&self, index: u32) -> Word {
        self.cells.get(&index).copied().unwrap_or(self.fill)
    }

    pub fn set(&mut self, index: u32, word: Word) {
        if word == self.fill {
            self.cells.remove(&index);
        } else {
            self.cells.insert(index, word);
        }
    }
}

impl From<Word> for Value {
    fn from(word: Word) -> Self {
        Self::Word(word)
    }
}

impl From<Array> for Value {
    fn from(array: Array) -> Self {
        Self::Array(Arc::new(array))
    }
}
