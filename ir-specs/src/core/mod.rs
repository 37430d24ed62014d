//! One body of assignments, branches, loops and jumps, over expressions without effects.
//!
//! Calls, stacks, contracts and pointers are gone, and every check is written out. All variables
//! start at zero.

mod draw;
mod instruction;
mod interpret;
pub(crate) mod print;
mod validate;

pub use instruction::Instruction;
pub use interpret::{Machine, Observation};

use crate::origin::Origins;
use crate::source::Span;
use crate::term::{Quantifier, Term, Terms, Var};
use cranelift_entity::PrimaryMap;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

entity!(Label, "label");

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Program {
    /// A run that gets to its end has finished.
    pub body: Vec<Statement>,
    /// A name for each label, for dumps. Not unique.
    #[serde(with = "crate::entity::table")]
    pub labels: PrimaryMap<Label, String>,
    pub terms: Terms,
    pub origins: Arc<Origins>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Statement {
    pub kind: Kind,
    /// The simple statement, condition or clause that it is a part of. Neighbours with one span are
    /// one statement to the user: one line of a trace, and one of the paper's steps.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    Do(Instruction),
    If {
        condition: Term,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    /// Repeats until a jump leaves it.
    Loop(Vec<Statement>),
    Label(Label),
    /// Goes anywhere, into branches and loops too.
    Goto(Label),
    /// Finishes the run.
    Halt,
    Quantify(Box<Quantify>),
}

/// A quantifier, kept whole so that passes can choose between a loop, unrolling and abstraction.
///
/// `result` starts at the quantifier's identity. For each signed `index` from `low` to `high`,
/// `body` runs and `value` is joined to `result`, until that is decided. No jump enters or leaves
/// `body`, and it changes neither `index`, `result` nor anything that `low` and `high` read.
/// Nothing outside reads `index`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Quantify {
    pub quantifier: Quantifier,
    pub result: Var,
    pub index: Var,
    pub low: Term,
    pub high: Term,
    pub body: Vec<Statement>,
    pub value: Term,
}

impl Statement {
    /// The lists of statements directly inside this one.
    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = &Vec<Statement>> {
        let blocks = match &self.kind {
            Kind::If { then, otherwise, .. } => [Some(then), Some(otherwise)],
            Kind::Loop(body) => [Some(body), None],
            Kind::Quantify(quantify) => [Some(&quantify.body), None],
            Kind::Do(_) | Kind::Label(_) | Kind::Goto(_) | Kind::Halt => [None, None],
        };
        blocks.into_iter().flatten()
    }

    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Vec<Statement>> {
        let blocks = match &mut self.kind {
            Kind::If { then, otherwise, .. } => [Some(then), Some(otherwise)],
            Kind::Loop(body) => [Some(body), None],
            Kind::Quantify(quantify) => [Some(&mut quantify.body), None],
            Kind::Do(_) | Kind::Label(_) | Kind::Goto(_) | Kind::Halt => [None, None],
        };
        blocks.into_iter().flatten()
    }
}

/// Every statement in `block`, however deep, in the order of the text.
pub fn walk(block: &[Statement]) -> impl Iterator<Item = &Statement> {
    let mut pending: Vec<&Statement> = block.iter().rev().collect();
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        pending.extend(next.blocks().rev().flat_map(|block| block.iter().rev()));
        Some(next)
    })
}

/// Every term that a statement in `block` holds.
pub fn terms_mut(block: &mut [Statement]) -> Vec<&mut Term> {
    let (mut pending, mut terms) = (vec![block], Vec::new());
    while let Some(block) = pending.pop() {
        for statement in block {
            match &mut statement.kind {
                Kind::Do(instruction) => terms.extend(instruction.terms_mut()),
                Kind::If { condition, then, otherwise } => {
                    terms.push(condition);
                    pending.extend([&mut then[..], otherwise]);
                }
                Kind::Loop(body) => pending.push(body),
                Kind::Quantify(quantify) => {
                    let Quantify { low, high, body, value, .. } = &mut **quantify;
                    terms.extend([low, high, value]);
                    pending.push(body);
                }
                Kind::Label(_) | Kind::Goto(_) | Kind::Halt => {}
            }
        }
    }
    terms
}
