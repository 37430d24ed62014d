//! Checks that an invariant is inductive, and that it rules out every failure.

use super::evidence::{Invariant, Relation};
use super::model::Model;
use super::{Refusal, quantifiers, refusal, require};
use ir_specs::oneloop::Location;
use ir_specs::term::{Rewriter, Term};
use passes::mir::memory::summary::{Role, Use};
use rustc_hash::FxHashSet;

/// With `relations`, the model's recursive calls have been replaced by them.
pub(super) fn check_safety(
    model: &mut Model,
    invariant: &Invariant,
    relations: &[Relation],
) -> Result<(), Refusal> {
    check_inductive(model, invariant, relations)?;
    for location in model.program.steps.keys() {
        let mut failures = Vec::new();
        for (check, mut fails) in model.program.steps[location].failures.clone() {
            let requires = |site: &Use| matches!(site.role, Role::Required(own) if own == check);
            if let Some(site) = sites(model).into_iter().find(requires) {
                let holds = instance(model, relations, &site)?;
                let is_broken = model.terms.not(holds);
                fails = model.terms.and(fails, is_broken);
            }
            failures.push(fails);
        }
        let is_safe = rules_out_each(model, invariant, relations, location, failures)?;
        require(is_safe, format!("its invariant allows a failure from {}", model.place(location)))?;
    }
    Ok(())
}

pub(super) fn check_inductive(
    model: &mut Model,
    invariant: &Invariant,
    relations: &[Relation],
) -> Result<(), Refusal> {
    let is_known = |location: &Location| model.program.steps.is_valid(*location);
    require(invariant.keys().all(is_known), "it speaks of a step that the program lacks")?;
    let (start, zeros) = (formula(model, invariant, model.program.entry())?, model.initial_state());
    let holds = model.within(&zeros, &mut Rewriter::default(), start);
    let is_broken = model.terms.not(holds);
    require(model.is_impossible(is_broken)?, "its invariant does not hold at the start")?;
    for location in model.program.steps.keys() {
        let (next, mut rewriter) = (model.next_state(location), Rewriter::default());
        let mut breaches = Vec::new();
        for (target, taken) in model.program.steps[location].jumps.clone() {
            let whole = formula(model, invariant, target)?;
            for lemma in model.terms.conjuncts(whole, &mut FxHashSet::default()) {
                let holds = model.within(&next, &mut rewriter, lemma);
                let is_broken = model.terms.not(holds);
                breaches.push(model.terms.and(taken, is_broken));
            }
        }
        let is_kept = rules_out_each(model, invariant, relations, location, breaches)?;
        require(is_kept, format!("the step from {} breaks its invariant", model.place(location)))?;
    }
    Ok(())
}

pub(super) fn formula(
    model: &mut Model,
    invariant: &Invariant,
    location: Location,
) -> Result<Term, Refusal> {
    let cases = cases(model, invariant, location)?;
    Ok(model.terms.any(cases))
}

fn cases(model: &mut Model, invariant: &Invariant, at: Location) -> Result<Vec<Term>, Refusal> {
    match invariant.get(&at) {
        Some(cases) => cases.iter().map(|&case| model.condition(case)).collect(),
        None => Ok(vec![model.terms.truth(true)]),
    }
}

/// Whether none of `conditions` can hold in the step at `location`.
fn rules_out_each(
    model: &mut Model,
    invariant: &Invariant,
    relations: &[Relation],
    location: Location,
    conditions: Vec<Term>,
) -> Result<bool, Refusal> {
    let (cases, mut premises) = (cases(model, invariant, location)?, Vec::new());
    for site in sites(model) {
        if let Role::Assumed(input) = site.role
            && model.program.steps[location].uses.contains_key(&input)
        {
            let applies = model.terms.variable(model.program.primaries[&input]);
            let holds = instance(model, relations, &site)?;
            premises.push(model.terms.implies(applies, holds));
        }
    }
    // Each quantifier that is to be shown brings an index, at which all others are instantiated.
    let (apart, together): (Vec<Term>, Vec<Term>) = conditions
        .into_iter()
        .partition(|&condition| quantifiers::has_any(&model.terms, condition));
    for condition in [model.terms.any(together)].into_iter().chain(apart) {
        let condition = model.terms.all(premises.iter().copied().chain([condition]));
        if !model.rules_out(&cases, condition)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn sites(model: &Model) -> Vec<Use> {
    model.summaries.iter().flat_map(|summaries| summaries.uses.iter().cloned()).collect()
}

/// That the relation which `site` uses holds of the values there.
fn instance(model: &mut Model, relations: &[Relation], site: &Use) -> Result<Term, Refusal> {
    let relation = relations.get(site.relation).ok_or_else(|| refusal("it lacks a summary"))?;
    let primary = |input| Some(model.terms.variable(*model.program.primaries.get(input)?));
    let arguments: Option<Vec<Term>> = site.arguments.iter().map(primary).collect();
    let arguments = arguments.ok_or_else(|| refusal("a summary's arguments are missing"))?;
    model.apply(relation.holds, &relation.formals, &arguments)
}
