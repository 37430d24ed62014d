//! The invariants of `core`:
//!
//! - Every id is declared, every span lies in the sources, and every term has the sort of its use.
//! - Each input is used by at most one instruction.
//! - Each label is placed at most once, and one that is jumped to is placed.
//! - No jump enters or leaves the body of a quantifier.

use super::{Kind, Label, Program, Quantify, Statement, walk};
use crate::origin::Guess;
use crate::stage::{Invalid, Ir, Size, Stage, ensure};
use crate::term::{Quantifier, Sort};
use cranelift_entity::EntitySet;
use rustc_hash::FxHashSet;

impl Ir for Program {
    const STAGE: Stage = Stage::Core;

    fn validate(&self) -> Result<(), Invalid> {
        self.terms.validate(&self.origins)?;
        let (mut inputs, mut placed) = (EntitySet::new(), EntitySet::new());
        validate_jumps(&self.body)?;
        self.validate_guesses()?;
        for statement in walk(&self.body) {
            self.origins.validate_span(statement.span)?;
            match &statement.kind {
                Kind::Do(instruction) => {
                    instruction.validate(&self.terms, &self.origins, &mut inputs)?
                }
                Kind::If { condition, .. } => self.terms.expect_sort(*condition, Sort::BOOL)?,
                Kind::Label(label) => {
                    ensure!(self.labels.is_valid(*label), "{label} is not declared");
                    ensure!(placed.insert(*label), "{label} is placed twice");
                }
                Kind::Quantify(quantify) => self.validate_quantify(quantify)?,
                Kind::Loop(_) | Kind::Goto(_) | Kind::Halt => {}
            }
        }
        Ok(())
    }

    fn size(&self) -> Size {
        vec![("statements", walk(&self.body).count()), ("variables", self.terms.variables().len())]
    }
}

impl Program {
    fn validate_guesses(&self) -> Result<(), Invalid> {
        for (&input, guess) in &self.origins.guesses {
            let (ty, Guess { operation, from, .. }) = (self.origins.input_type(input)?, guess);
            let Some(operands) = &guess.operands else { continue };
            let fits = !ty.is_array() && operation.fits(&vec![*from; operands.len()], ty.scalar);
            ensure!(fits, "{input} is no result of `{}`", operation.name());
            for &term in operands {
                self.terms.expect_sort(term, Sort::Bits(from.width()))?;
            }
        }
        Ok(())
    }

    fn validate_quantify(&self, quantify: &Quantify) -> Result<(), Invalid> {
        let Quantify { quantifier, result, index, low, high, value, ref body } = *quantify;
        let (counter, total) =
            (self.terms.declared_sort(index)?, self.terms.declared_sort(result)?);
        ensure!(!counter.is_array() && !total.is_array(), "{index} or {result} is an array");
        ensure!(quantifier == Quantifier::Sum || total == Sort::BOOL, "{result} is no truth value");
        self.terms.expect_sort(low, counter)?;
        self.terms.expect_sort(high, counter)?;
        self.terms.expect_sort(value, total)?;
        validate_jumps(body)
    }
}

/// Requires every jump in `block` to land in it, quantifiers apart.
fn validate_jumps(block: &[Statement]) -> Result<(), Invalid> {
    let (mut placed, mut targets) = (FxHashSet::<Label>::default(), Vec::new());
    let mut pending: Vec<&Statement> = block.iter().collect();
    while let Some(statement) = pending.pop() {
        match statement.kind {
            Kind::Label(label) => placed.extend([label]),
            Kind::Goto(label) => targets.push(label),
            Kind::Quantify(_) => {}
            _ => pending.extend(statement.blocks().flatten()),
        }
    }
    for label in targets {
        ensure!(placed.contains(&label), "{label} is jumped to from where it cannot be reached");
    }
    Ok(())
}
