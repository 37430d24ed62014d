//! The statements without control flow, which `core` and `cfg` share.

use crate::origin::{CheckId, InputId, Origins};
use crate::run::{Outcome, Supply};
use crate::stage::{Invalid, ensure};
use crate::term::{Environment, INDEX_WIDTH, Sort, Term, Terms, Var};
use cranelift_entity::EntitySet;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Instruction {
    /// To a word, or to a whole array.
    Assign(Var, Term),
    /// `array[index] = value`, where `index` is within the array.
    Store { array: Var, index: Term, value: Term },
    /// Gives the variable the input's next value. No other instruction uses that input.
    Havoc(Var, InputId),
    /// Ends the run, blocked, unless the condition holds.
    Assume(Term),
    /// Ends the run, failed, unless the condition holds.
    Check(CheckId, Term),
}

impl Instruction {
    /// The variable that it changes.
    pub fn target(self) -> Option<Var> {
        match self {
            Self::Assign(target, _)
            | Self::Store { array: target, .. }
            | Self::Havoc(target, _) => Some(target),
            Self::Assume(_) | Self::Check(..) => None,
        }
    }

    pub fn terms(mut self) -> impl Iterator<Item = Term> {
        let mut terms = self.terms_mut().map(|term| *term);
        [terms.next(), terms.next()].into_iter().flatten()
    }

    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let terms = match self {
            Self::Assign(_, term) | Self::Assume(term) | Self::Check(_, term) => [Some(term), None],
            Self::Store { index, value, .. } => [Some(index), Some(value)],
            Self::Havoc(..) => [None, None],
        };
        terms.into_iter().flatten()
    }

    /// Carries it out, and says how the run ends if it does.
    #[inline]
    pub(crate) fn execute(self, state: &mut Environment, supply: &mut Supply) -> Option<Outcome> {
        match self {
            Self::Assign(target, value) => {
                let value = state.value(value).clone();
                state.set(target, value);
            }
            Self::Store { array, index, value } => {
                let (index, value) = (state.word(index), state.word(value));
                state.store(array, index.unsigned() as u32, value);
            }
            Self::Havoc(target, input) => {
                state.set(target, supply.peek(input));
                supply.advance(input);
            }
            Self::Assume(condition) => {
                return (!state.holds(condition)).then_some(Outcome::Blocked);
            }
            Self::Check(check, condition) => {
                return (!state.holds(condition)).then_some(Outcome::Failed(check));
            }
        }
        None
    }

    /// `used` gathers the inputs of all instructions of the program.
    pub(crate) fn validate(
        self,
        terms: &Terms,
        origins: &Origins,
        used: &mut EntitySet<InputId>,
    ) -> Result<(), Invalid> {
        match self {
            Self::Assign(target, value) => terms.expect_sort(value, terms.declared_sort(target)?),
            Self::Store { array, index, value } => {
                let sort = terms.declared_sort(array)?;
                ensure!(sort.is_array(), "{array} is stored into but is no array");
                terms.expect_sort(index, Sort::Bits(INDEX_WIDTH))?;
                terms.expect_sort(value, Sort::Bits(sort.width()))
            }
            Self::Havoc(target, input) => {
                ensure!(
                    origins.input_type(input)?.sort() == terms.declared_sort(target)?,
                    "{input} does not fit {target}"
                );
                ensure!(used.insert(input), "{input} is used twice");
                Ok(())
            }
            Self::Assume(condition) => terms.expect_sort(condition, Sort::BOOL),
            Self::Check(check, condition) => {
                origins.validate_check(check)?;
                terms.expect_sort(condition, Sort::BOOL)
            }
        }
    }
}
