//! The invariants of `oneloop`:
//!
//! - There is a first location.
//! - Every id is declared, every span lies in the sources, and every term has the sort of its use.
//! - Each primary stands for one input of its sort and is never updated. A step that reads it
//!   lists the input among its uses.
//! - A narrowed variable has fewer bits than its own type.

use super::Program;
use crate::stage::{Invalid, Ir, Size, Stage, ensure};
use crate::term::Sort;
use rustc_hash::FxHashMap;

impl Ir for Program {
    const STAGE: Stage = Stage::Oneloop;

    fn validate(&self) -> Result<(), Invalid> {
        let terms = &self.terms;
        terms.validate(&self.origins)?;
        terms.validate_narrowed(&self.narrowed)?;
        ensure!(!self.steps.is_empty(), "there is no location");
        let mut inputs = FxHashMap::default();
        for (&input, &primary) in &self.primaries {
            ensure!(
                self.origins.input_type(input)?.sort() == terms.declared_sort(primary)?,
                "{input} does not fit {primary}"
            );
            ensure!(inputs.insert(primary, input).is_none(), "{primary} stands for two inputs");
        }
        for (location, step) in &self.steps {
            self.origins.validate_span(step.span)?;
            step.conditions().try_for_each(|condition| terms.expect_sort(condition, Sort::BOOL))?;
            step.failures.keys().try_for_each(|&check| self.origins.validate_check(check))?;
            for (&variable, &next) in &step.updates {
                ensure!(
                    !inputs.contains_key(&variable),
                    "{location} updates the primary {variable}"
                );
                terms.expect_sort(next, terms.declared_sort(variable)?)?;
            }
            for &target in step.jumps.keys() {
                ensure!(
                    self.steps.is_valid(target),
                    "{location} jumps to {target}, which is not declared"
                );
            }
            for input in step.uses.keys() {
                ensure!(
                    self.primaries.contains_key(input),
                    "{location} uses {input}, which has no primary"
                );
            }
            for input in terms.support(step.terms()).iter().filter_map(|read| inputs.get(read)) {
                ensure!(step.uses.contains_key(input), "{location} reads {input} without using it");
            }
        }
        Ok(())
    }

    fn size(&self) -> Size {
        vec![
            ("locations", self.steps.len()),
            ("variables", self.registers().len()),
            ("terms", self.terms.cone(self.steps.values().flat_map(super::Step::terms)).len()),
        ]
    }
}
