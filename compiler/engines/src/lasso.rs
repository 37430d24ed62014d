//! Termination by unrolling: a run that comes back to a state never ends, and if no run is still
//! going after θ steps, all do.
//!
//! The circuit holds only what can affect control, so other variables need not repeat.

use super::unrolling::Unrolling;
use super::{Answer, GaveUp, Lasso, Task};
use ir_specs::aig::Literal;
use passes::netlist::circuit;

pub(super) fn run(task: &mut Task) -> Result<Answer, GaveUp> {
    let mut unrolling = Unrolling::from_reset(task)?;
    let recurring: Vec<Literal> =
        unrolling.state.iter().map(|_| unrolling.solver.graph.leaf()).collect();
    // Whether the state after each number of steps is the recurring one.
    let mut visits: Vec<Literal> = Vec::new();
    let (mut once, mut twice) = (Literal::FALSE, Literal::FALSE);
    loop {
        let first = unrolling.frames.len();
        for _ in 0..=first / 2 {
            task.checkpoint()?;
            let Unrolling { solver, state, .. } = &mut unrolling;
            let here = circuit::equal(&mut solver.graph, state, &recurring);
            let again = solver.graph.and(once, here);
            (once, twice) = (solver.graph.or(once, here), solver.graph.or(twice, again));
            visits.push(here);
            unrolling.extend()?;
        }
        if let Some(theta) = unrolling.termination_bound(first)? {
            return Ok(Answer::ended_after(theta));
        }
        // Showing that no state repeats can be very hard, and nothing rests on it.
        let effort = Some(5_000 + 500 * first.min(1000) as u32);
        if unrolling.solver.solve_within(&[twice], effort)? == Some(true) {
            let mut steps = (0..visits.len()).filter(|&step| unrolling.solver.value(visits[step]));
            let (start, end) = steps.next().zip(steps.next()).ok_or(GaveUp::Exhausted)?;
            let (stem, cycle) = (unrolling.choices(0..start), unrolling.choices(start..end));
            return Ok(Answer::Lasso(Lasso { stem, cycle }));
        }
    }
}
