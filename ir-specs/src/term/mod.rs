//! Hash-consed expressions without effects, over words and arrays of words.
//!
//! A truth value is a word of one bit. Operands always have smaller ids than their users, and
//! nothing here recurses over a term, so depth cannot overflow the stack.

mod build;
mod c;
mod evaluate;
pub(crate) mod notation;
pub(crate) mod print;
mod rewrite;
mod simplify;
mod sort;

pub use evaluate::Environment;
pub use rewrite::Rewriter;

use crate::source::Span;
use crate::value::Type;
use crate::word::{Operator, Word};
use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// The width of every array index, which is read as unsigned.
pub const INDEX_WIDTH: u32 = 32;

entity!(
    /// A node of [`Terms`]. Equal ids are equal expressions.
    Term,
    "t"
);
entity!(
    /// A variable of [`Terms`]. It keeps its id from `core` to `netlist`.
    Var,
    "v"
);

/// The variables and expressions of a program. Its methods build simplified terms.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(try_from = "sort::Unchecked")]
pub struct Terms {
    #[serde(with = "crate::entity::table")]
    variables: PrimaryMap<Var, Variable>,
    #[serde(with = "crate::entity::table")]
    nodes: PrimaryMap<Term, Node>,
    #[serde(skip)]
    sorts: PrimaryMap<Term, Sort>,
    #[serde(skip)]
    interned: FxHashMap<Node, Term>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Variable {
    /// Not unique: each inlined call has its own copy of the callee's variables.
    pub name: String,
    pub ty: Type,
    /// Where the user declared it; `None` for one that psqc made up, which traces leave out.
    pub declared: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Sort {
    Bits(u32),
    Array { width: u32, length: u64 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Node {
    Constant(Word),
    Variable(Var),
    Not(Term),
    Binary(Operator, Term, Term),
    /// `condition ? then : otherwise`, on words or on arrays.
    Select(Term, Term, Term),
    Extend {
        value: Term,
        width: u32,
        signed: bool,
    },
    Extract {
        value: Term,
        low: u32,
        width: u32,
    },
    /// `array[index]`. Past the array's length the result is unspecified, so whoever builds a
    /// read or a write must see to it that no run depends on such an access.
    Read(Term, Term),
    /// A copy of `array` with `value` at `index`.
    Write(Term, Term, Term),
    /// An array of `length` copies of `value`.
    Fill {
        value: Term,
        length: u64,
    },
    /// `body` folded over the signed values of `index` from `low` to `high` inclusive. Nothing
    /// else uses `index`. Only abstractions build this node, and it has no circuit.
    Quantified {
        quantifier: Quantifier,
        index: Var,
        low: Term,
        high: Term,
        body: Term,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Quantifier {
    Forall,
    Exists,
    /// Wraps at the width of the body.
    Sum,
}

impl Terms {
    pub fn declare(&mut self, variable: Variable) -> Var {
        debug_assert!(variable.ty.is_valid(), "{variable:?}");
        self.variables.push(variable)
    }

    /// Declares a variable that is not the user's.
    pub fn temporary(&mut self, name: impl Into<String>, ty: impl Into<Type>) -> Var {
        self.declare(Variable { name: name.into(), ty: ty.into(), declared: None })
    }

    pub fn variables(&self) -> &PrimaryMap<Var, Variable> {
        &self.variables
    }

    /// Every node, operands first, whether or not the program still uses it.
    pub fn nodes(&self) -> &PrimaryMap<Term, Node> {
        &self.nodes
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.sorts[term]
    }

    /// The width of a word, or of an array's elements.
    pub fn width(&self, term: Term) -> u32 {
        self.sorts[term].width()
    }

    pub fn as_constant(&self, term: Term) -> Option<Word> {
        match self[term] {
            Node::Constant(word) => Some(word),
            _ => None,
        }
    }

    /// The value of a condition, if it is constant.
    pub fn as_truth(&self, term: Term) -> Option<bool> {
        self.as_constant(term).map(|word| !word.is_zero())
    }

    pub fn as_variable(&self, term: Term) -> Option<Var> {
        match self[term] {
            Node::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// Adds `node` as it is, unless it is there already.
    fn intern(&mut self, node: Node) -> Term {
        if let Some(&term) = self.interned.get(&node) {
            return term;
        }
        let sort = self.sort_of(node).unwrap_or_else(|| panic!("{node:?} is ill-sorted"));
        self.push(node, sort)
    }

    fn push(&mut self, node: Node, sort: Sort) -> Term {
        self.sorts.push(sort);
        let term = self.nodes.push(node);
        self.interned.insert(node, term);
        term
    }
}

impl std::ops::Index<Term> for Terms {
    type Output = Node;

    fn index(&self, term: Term) -> &Node {
        &self.nodes[term]
    }
}

impl std::ops::Index<Var> for Terms {
    type Output = Variable;

    fn index(&self, variable: Var) -> &Variable {
        &self.variables[variable]
    }
}

impl Sort {
    pub const BOOL: Sort = Sort::Bits(1);

    /// The width of a word, or of an array's elements.
    pub fn width(self) -> u32 {
        match self {
            Self::Bits(width) | Self::Array { width, .. } => width,
        }
    }

    /// How many words a value holds.
    pub fn length(self) -> u64 {
        match self {
            Self::Bits(_) => 1,
            Self::Array { length, .. } => length,
        }
    }

    pub fn is_array(self) -> bool {
        matches!(self, Self::Array { .. })
    }
}

impl Node {
    #[inline]
    pub fn operands(self) -> impl DoubleEndedIterator<Item = Term> {
        let operands = match self {
            Self::Constant(_) | Self::Variable(_) => [None, None, None],
            Self::Not(value)
            | Self::Extend { value, .. }
            | Self::Extract { value, .. }
            | Self::Fill { value, .. } => [Some(value), None, None],
            Self::Binary(_, a, b) | Self::Read(a, b) => [Some(a), Some(b), None],
            Self::Select(a, b, c)
            | Self::Write(a, b, c)
            | Self::Quantified { low: a, high: b, body: c, .. } => [Some(a), Some(b), Some(c)],
        };
        operands.into_iter().flatten()
    }

    pub fn map_operands(self, mut f: impl FnMut(Term) -> Term) -> Node {
        match self {
            Self::Constant(_) | Self::Variable(_) => self,
            Self::Not(value) => Self::Not(f(value)),
            Self::Binary(operator, a, b) => Self::Binary(operator, f(a), f(b)),
            Self::Select(a, b, c) => Self::Select(f(a), f(b), f(c)),
            Self::Extend { value, width, signed } => {
                Self::Extend { value: f(value), width, signed }
            }
            Self::Extract { value, low, width } => Self::Extract { value: f(value), low, width },
            Self::Read(a, b) => Self::Read(f(a), f(b)),
            Self::Write(a, b, c) => Self::Write(f(a), f(b), f(c)),
            Self::Fill { value, length } => Self::Fill { value: f(value), length },
            Self::Quantified { quantifier, index, low, high, body } => {
                Self::Quantified { quantifier, index, low: f(low), high: f(high), body: f(body) }
            }
        }
    }
}

impl Quantifier {
    pub fn name(self) -> &'static str {
        match self {
            Self::Forall => "forall",
            Self::Exists => "exists",
            Self::Sum => "sum",
        }
    }

    /// The result over an empty range.
    pub fn identity(self, width: u32) -> Word {
        Word::new(width, (self == Self::Forall).into())
    }

    /// What joins the result so far with the next value of the body.
    pub fn operator(self) -> Operator {
        match self {
            Self::Forall => Operator::And,
            Self::Exists => Operator::Or,
            Self::Sum => Operator::Add,
        }
    }

    /// Whether no later value of the body can change `result`.
    pub fn is_decided(self, result: Word) -> bool {
        self != Self::Sum && result != self.identity(1)
    }
}
