//! The program-counter encoding, from `oneloop` to `netlist`: `pc` becomes a register, and selects
//! among the steps.

use cranelift_entity::EntityRef;
use indexmap::IndexMap;
use ir_specs::netlist::{self, Input};
use ir_specs::oneloop;
use ir_specs::term::{Term, Terms, Var};
use ir_specs::value::Scalar;
use std::collections::BTreeMap;

pub fn lower(program: &oneloop::Program) -> netlist::Program {
    let mut terms = program.terms.clone();
    let (never, done) = (terms.truth(false), program.steps.len());
    let width = done.ilog2() + 1;
    let pc = terms.temporary("pc", Scalar::Unsigned(width));
    let mut cases: BTreeMap<Var, Cases> = program
        .registers()
        .into_iter()
        .chain([pc])
        .map(|register| (register, Cases::new()))
        .collect();
    let mut inputs: BTreeMap<_, _> = program
        .primaries
        .iter()
        .map(|(&id, &variable)| (id, Input { variable, used: never }))
        .collect();
    let (mut outputs, mut finishes, mut continues) = (BTreeMap::new(), never, never);
    for (location, step) in &program.steps {
        let current = terms.variable(pc);
        let here = terms.is(current, location.index() as i128);
        let add = |terms: &mut Terms, any: &mut Term, condition: Term| {
            let now = terms.and(here, condition);
            *any = terms.or(*any, now);
        };
        for (&variable, &next) in &step.updates {
            let when = cases.entry(variable).or_default().entry(next).or_insert(never);
            *when = terms.or(*when, here);
        }
        for (&target, &taken) in &step.jumps {
            let target = terms.integer(width, target.index() as i128);
            add(&mut terms, cases.entry(pc).or_default().entry(target).or_insert(never), taken);
            add(&mut terms, &mut continues, taken);
        }
        for (&check, &fails) in &step.failures {
            add(&mut terms, outputs.entry(check).or_insert(never), fails);
        }
        for (id, &used) in &step.uses {
            inputs.entry(*id).and_modify(|input| add(&mut terms, &mut input.used, used));
        }
        add(&mut terms, &mut finishes, step.finishes);
    }
    let registers: BTreeMap<Var, Term> = (cases.into_iter())
        .map(|(register, cases)| {
            let otherwise = if register == pc {
                terms.integer(width, done as i128)
            } else {
                terms.variable(register)
            };
            (
                register,
                cases
                    .into_iter()
                    .rfold(otherwise, |rest, (next, when)| terms.select(when, next, rest)),
            )
        })
        .collect();
    let mut narrowed = program.narrowed.clone();
    narrowed.retain(|variable, _| registers.contains_key(variable));
    let mut lowered = netlist::Program {
        inputs,
        registers,
        narrowed,
        outputs,
        finishes,
        continues,
        terms,
        origins: program.origins.clone(),
    };
    lowered.compact();
    lowered
}

/// A register's possible next values, and when it takes each.
type Cases = IndexMap<Term, Term>;
