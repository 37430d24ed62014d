//! The solvers that engines share, and the scheduler that pauses and stops them.
//!
//! Each is given a [`Turn`](scheduler::Turn), works only while that has a core, and ends with
//! [`GaveUp`] once it is stopped. The certificate checker uses none of them.
//!
//! | Solver | Decides | By |
//! |---|---|---|
//! | [`WordSolver`] | terms, exactly and incrementally | lazy bit-blasting, with lemmas on demand for arrays |
//! | [`BitSolver`] | terms, with array elements free | eager bit-blasting |
//! | [`LinearSolver`] | terms, with all that is not linear free | CDCL(T) over simplex |
//! | [`SatSolver`] | literals of an and-inverter graph | CaDiCaL |
//! | [`abc::Abc`] | sequential circuits | ABC, as a child process |
//!
//! Those for terms implement [`Solver`]. The one for literals, which two of them are built on, has
//! the same `require`, `solve_within` and `failed`.

pub mod abc;
pub mod products;
pub mod scheduler;

mod bits;
mod linear;
mod process;
mod sat;
mod words;

pub use bits::BitSolver;
pub use linear::LinearSolver;
pub use sat::SatSolver;
pub use words::WordSolver;

use ir_specs::diagnostic::Diagnostic;
use ir_specs::term::{Term, Terms};
use ir_specs::word::Word;
use rustc_hash::FxHashMap;

/// An SMT solver for conditions without quantifiers, with assumptions and unsatisfiable cores.
///
/// A refutation is always right. A model can be spurious, unless the solver says that it is exact.
/// Every call on one solver must pass the same `Terms`, which may have grown.
pub trait Solver {
    /// From now on, `condition` holds.
    fn require(&mut self, terms: &mut Terms, condition: Term);

    /// Whether `assumptions` and all that is required can hold together, or `None` if the solver
    /// cannot tell, as when one search takes more than `conflicts`.
    fn solve_within(
        &mut self,
        terms: &mut Terms,
        assumptions: &[Term],
        conflicts: Option<u32>,
    ) -> Result<Option<bool>, GaveUp>;

    /// Whether the refutation that has just been found needed `assumption`, which it was given.
    fn failed(&mut self, assumption: Term) -> bool;

    /// The value of each word that the solver has seen, in the model that has just been found.
    /// It can be taken once.
    fn take_model(&mut self, terms: &Terms) -> Model;

    /// The places in `assumptions` of a small core of the refutation that has just been found, last
    /// first. It is deletion-based: each of the first `tries` is left out in turn.
    fn minimised_core(
        &mut self,
        terms: &mut Terms,
        assumptions: &[Term],
        tries: usize,
        conflicts: u32,
    ) -> Result<Vec<usize>, GaveUp> {
        let mut core: Vec<usize> = (0..assumptions.len()).rev().collect();
        core.retain(|&place| self.failed(assumptions[place]));
        for dropped in core.clone().into_iter().rev().take(tries) {
            let mut trial = core.clone();
            trial.retain(|&place| place != dropped);
            if trial.len() == core.len() {
                continue;
            }
            let asked: Vec<Term> = trial.iter().map(|&place| assumptions[place]).collect();
            if self.solve_within(terms, &asked, Some(conflicts))? == Some(false) {
                trial.retain(|&place| self.failed(assumptions[place]));
                core = trial;
            }
        }
        Ok(core)
    }
}

pub type Model = FxHashMap<Term, Word>;

/// Why a solver or an engine has no answer.
#[derive(Clone, Debug)]
pub enum GaveUp {
    /// The portfolio has stopped it.
    Stopped,
    /// Its method does not apply, or has run its course.
    Exhausted,
    /// Something that the user is told if no other engine answers. A fault ends the verification.
    Because(Diagnostic),
}

#[cfg(test)]
mod tests {
    use super::*;
    use ir_specs::value::Scalar;
    use scheduler::Turn;

    #[test]
    fn every_solver_gives_models_and_minimal_cores() {
        let turn = Turn::endless();
        let solvers: [&mut dyn Solver; 3] = [
            &mut WordSolver::new(&turn),
            &mut BitSolver::new(&turn),
            &mut LinearSolver::new(&turn),
        ];
        for solver in solvers {
            let mut terms = Terms::default();
            let [x, y, z] = [(); 3]
                .map(|()| terms.temporary("x", Scalar::Signed(8)))
                .map(|variable| terms.variable(variable));
            let ordered = terms.less(true, x, y);
            solver.require(&mut terms, ordered);
            let asked = [terms.is(x, 5), terms.is(z, 1), terms.is(y, 3)];

            assert_eq!(solver.solve_within(&mut terms, &asked[..2], None).unwrap(), Some(true));
            let model = solver.take_model(&terms);
            assert_eq!([x, z].map(|word| model[&word].signed()), [5, 1]);
            assert!(model[&y].signed() > 5);

            assert_eq!(solver.solve_within(&mut terms, &asked, None).unwrap(), Some(false));
            assert_eq!(solver.minimised_core(&mut terms, &asked, 3, 1000).unwrap(), [2, 0]);
        }
    }
}
