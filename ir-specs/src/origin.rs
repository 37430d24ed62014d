//! The maps beside the IRs that tie checks and inputs to the source, from `core` to `aig`.

use crate::assumption::Reliance;
use crate::core::Label;
use crate::float::{Operation, Rounding};
use crate::source::{Sources, Span};
use crate::stage::{Invalid, ensure};
use crate::term::Term;
use crate::value::{Scalar, Type};
use cranelift_entity::PrimaryMap;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

entity!(
    /// Something that no run should reach. Each becomes one output of the circuit.
    CheckId,
    "check"
);
entity!(
    /// A place where a run takes an arbitrary value.
    InputId,
    "input"
);

/// Passes may add to these tables, but never remove or renumber, so that ids mean the same at
/// every stage.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Origins {
    pub bounds: Bounds,
    #[serde(with = "crate::entity::table")]
    pub checks: PrimaryMap<CheckId, Check>,
    #[serde(with = "crate::entity::table")]
    pub inputs: PrimaryMap<InputId, Input>,
    /// Set by a pass that adds behaviour: a proof still holds, but a failing run may be spurious.
    #[serde(default)]
    pub is_abstract: bool,
    /// The labels of `core` that only mark where a call begins or ends. Its passes never see them.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub calls: BTreeMap<Label, CallMark>,
    /// The inputs that stand for results of floating point that no circuit computes.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub guesses: BTreeMap<InputId, Guess>,
    /// What a proof about this model assumes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub reliances: Vec<Reliance>,
    pub sources: Sources,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Guess {
    pub operation: Operation,
    /// The type of the operands.
    pub from: Scalar,
    pub rounding: Rounding,
    /// From these the interpreter of `core` computes the true result. The first pass drops them.
    pub operands: Option<Vec<Term>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum CallMark {
    /// The function with this name, which stands at the span, is entered.
    Enter(std::sync::Arc<str>, Span),
    /// The latest call that has begun ends.
    Leave,
}

/// The bounds that a program was lowered at. A bound that it does not depend on is `None`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bounds {
    /// Bits in an `int`.
    pub width: u32,
    /// `MAXSIZE`.
    pub array_size: u64,
    /// Frames on the stack of recursive calls.
    pub depth: Option<u32>,
    /// Objects for each place that allocates.
    pub heap_objects: Option<u32>,
    /// Elements in an object whose length is known only at run time.
    pub object_length: Option<u64>,
}

impl Bounds {
    /// Whether every run within `needed` is one within these. No bound means any number.
    pub fn has_room_for(self, needed: Bounds) -> bool {
        let sizes = |bounds: Bounds| {
            let [depth, objects] =
                [bounds.depth, bounds.heap_objects].map(|size| size.map(u64::from));
            [depth, objects, bounds.object_length].map(|size| size.unwrap_or(u64::MAX))
        };
        sizes(self).into_iter().zip(sizes(needed)).all(|(size, needed)| size >= needed)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Check {
    pub event: Event,
    /// The clause, operator or access.
    pub span: Span,
    /// What has happened when it fails, such as "the index is outside `a`".
    pub message: String,
}

/// What a failed check means. Each ends the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Event {
    /// The program is wrong.
    Failure(CheckKind),
    /// The model is too small to follow the run further.
    Limit(Limit),
    /// The run has come to a construct that psqc does not model.
    Unsupported,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum CheckKind {
    Post,
    Pre,
    Assert,
    Invariant,
    Bounds,
    Pointer,
    Overflow,
    DivZero,
    Shift,
    /// A `throw` of Java that nothing catches.
    Exception,
    /// Allocated memory that is lost. Only `valid-memsafety` asks for it.
    Leak,
    /// Never a [`Check`] of its own: engines decide it from whether a run is still going.
    Termination,
    /// Undefined behaviour that only the lifting of an assumption makes a fault. So no flag names
    /// it, and it is not among [`Self::ALL`].
    Undefined,
}

/// The bound of [`Bounds`] that a run has exhausted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Limit {
    Depth,
    HeapObjects,
    ObjectLength,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Input {
    /// The variable that receives it, or the call that gives it. Not unique.
    pub name: String,
    pub ty: Type,
    pub span: Span,
    /// Whether it is the result of a bad read, division or shift whose check is off.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_undefined: bool,
}

impl Check {
    /// What a run fails by coming to a construct that psqc does not model.
    #[doc(hidden)]
    pub fn unsupported(span: Span, construct: &str) -> Self {
        Self {
            event: Event::Unsupported,
            span,
            message: format!("psqc does not model {construct}"),
        }
    }
}

impl CheckKind {
    pub const ALL: [CheckKind; 12] = {
        use CheckKind::*;
        [
            Post,
            Pre,
            Assert,
            Invariant,
            Bounds,
            Pointer,
            Overflow,
            DivZero,
            Shift,
            Exception,
            Leak,
            Termination,
        ]
    };

    /// The name in flags and reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Post => "post",
            Self::Pre => "pre",
            Self::Assert => "assert",
            Self::Invariant => "invariant",
            Self::Bounds => "bounds",
            Self::Pointer => "pointer",
            Self::Overflow => "overflow",
            Self::DivZero => "div-zero",
            Self::Shift => "shift",
            Self::Exception => "exception",
            Self::Leak => "leak",
            Self::Termination => "termination",
            Self::Undefined => "undefined",
        }
    }
}

impl Event {
    pub fn name(self) -> &'static str {
        match self {
            Self::Failure(kind) => kind.name(),
            Self::Limit(Limit::Depth) => "stack-full",
            Self::Limit(Limit::HeapObjects) => "heap-full",
            Self::Limit(Limit::ObjectLength) => "object-too-long",
            Self::Unsupported => "unsupported",
        }
    }
}

impl std::fmt::Display for Bounds {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "width {}, array size {}", self.width, self.array_size)?;
        let limits = [
            ("depth", self.depth.map(u64::from)),
            ("heap objects", self.heap_objects.map(u64::from)),
            ("object length", self.object_length),
        ];
        limits.into_iter().try_for_each(|(name, limit)| match limit {
            Some(limit) => write!(f, ", {name} {limit}"),
            None => Ok(()),
        })
    }
}

impl Origins {
    /// From here on, each guess is an input like any other.
    #[doc(hidden)]
    pub fn forget_operands(&mut self) {
        self.guesses.values_mut().for_each(|guess| guess.operands = None);
    }

    pub(crate) fn validate(&self) -> Result<(), Invalid> {
        for check in self.checks.values() {
            self.validate_span(check.span)?;
        }
        for span in self.reliances.iter().filter_map(|reliance| reliance.span) {
            self.validate_span(span)?;
        }
        for (id, input) in &self.inputs {
            self.validate_span(input.span)?;
            ensure!(input.ty.is_valid(), "{id} has an impossible type");
        }
        Ok(())
    }

    pub(crate) fn validate_span(&self, span: Span) -> Result<(), Invalid> {
        ensure!(self.sources.contains(span), "{span:?} lies outside the sources");
        Ok(())
    }

    pub(crate) fn validate_check(&self, check: CheckId) -> Result<(), Invalid> {
        ensure!(self.checks.is_valid(check), "{check} is not declared");
        Ok(())
    }

    pub(crate) fn input_type(&self, input: InputId) -> Result<&Type, Invalid> {
        let declared = self.inputs.get(input).map(|input| &input.ty);
        declared.ok_or_else(|| Invalid(format!("{input} is not declared")))
    }
}
