//! Loops that check an array element by element, which is how a `forall` is written without one.
//!
//! A run fails only once, so it can guess at the start where the loop's counters will then stand.

use super::edit;
use ir_specs::oneloop::Program;
use ir_specs::origin::{CheckKind, Event};
use ir_specs::term::{Node, Rewriter, Term, Var};

/// How many counters of one check are frozen.
const MOST_COUNTERS: usize = 2;

/// Lets a check that reads arrays at counters fail only where those equal variables that nothing
/// updates, and read at these instead. Gives the variables, which must start arbitrary.
pub(super) fn freeze_counters(program: &mut Program) -> Vec<Var> {
    let mut frozen: Vec<Var> = Vec::new();
    for location in program.steps.keys().skip(1) {
        for (check, fails) in program.steps[location].failures.clone() {
            if program.origins.checks[check].event != Event::Failure(CheckKind::Assert)
                || edit::has_quantifier(&program.terms, [fails])
            {
                continue;
            }
            let mut guesses: Vec<(Var, Var)> = Vec::new();
            for counter in counters(program, fails) {
                let terms = &mut program.terms;
                let is_free = |other: &Var| {
                    terms[*other].ty == terms[counter].ty
                        && guesses.iter().all(|(_, taken)| taken != other)
                };
                let guess = frozen.iter().copied().find(is_free).unwrap_or_else(|| {
                    let name = format!("{}_failing", terms[counter].name);
                    *frozen.push_mut(terms.temporary(name, terms[counter].ty.clone()))
                });
                guesses.push((counter, guess));
            }
            let terms = &mut program.terms;
            let guesses: Vec<(Var, Term)> = guesses
                .into_iter()
                .map(|(counter, guess)| (counter, terms.variable(guess)))
                .collect();
            let mut fails = Rewriter::default().substitute(terms, fails, |read| {
                guesses.iter().find(|(counter, _)| *counter == read).map(|&(_, guess)| guess)
            });
            for (counter, guess) in guesses {
                let counter = terms.variable(counter);
                let is_right = terms.equal(counter, guess);
                fails = terms.and(is_right, fails);
            }
            program.steps[location].failures.insert(check, fails);
        }
    }
    frozen
}

/// The registers that change and that `condition` reads arrays at, the latest reads first.
fn counters(program: &Program, condition: Term) -> Vec<Var> {
    let (terms, mut counters) = (&program.terms, Vec::new());
    for term in edit::outside_quantifiers(terms, [condition]).into_iter().rev() {
        let Node::Read(_, index) = terms[term] else { continue };
        for read in terms.support([index]) {
            let changes = program.steps.values().skip(1).any(|it| it.updates.contains_key(&read));
            if changes && !terms[read].ty.is_array() && !counters.contains(&read) {
                counters.push(read);
            }
            if counters.len() == MOST_COUNTERS {
                return counters;
            }
        }
    }
    counters
}
