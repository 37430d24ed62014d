//! Proves recursive programs at every depth, by finding a precondition and a summary for each
//! function. [`passes::mir::memory::summary`] says why that is enough. It can only prove.

use super::horn::guesses::{self, Form};
use super::horn::{Application, Body, System};
use super::{Answer, GaveUp, Proof, SourceInvariant, Task};
use certificate::{Argument, Relation};
use ir_specs::ast::Language;
use passes::predicates::comparisons;

use ir_specs::oneloop::{Location, Program, Step};
use ir_specs::origin::{CheckKind, InputId, Limit};
use ir_specs::term::{Node, Rewriter, Term, Terms, Var, Variable};
use ir_specs::word::Operator;
use passes::mir::memory::summary::{Role, Summaries, Use};

use std::collections::BTreeMap;

const MOST_TERMS: usize = 5_000;

pub(super) fn run(task: &mut Task) -> Result<Answer, GaveUp> {
    // Termination is proved within some depth, which then has to be shown to be enough.
    if task.context.fixed.contains(&Limit::Depth)
        || task.settings.checks.is_on(CheckKind::Termination, Language::Psq)
        || task.lowered()?.origins.bounds.depth.is_none()
    {
        return Err(GaveUp::Exhausted);
    }
    if task.lowered()?.terms.nodes().len() > MOST_TERMS {
        return Err(GaveUp::Exhausted);
    }
    let summarised = certificate::with_summaries(&task.db, task.context.project, &task.settings);
    let (mut program, summaries) = summarised.map_err(GaveUp::Because)?.ok_or(GaveUp::Exhausted)?;
    let formals = declare_formals(&mut program.terms, &summaries);
    for form in [Form::Plain, Form::ByTest, Form::Products, Form::ClosedForms, Form::Table] {
        if form == Form::Products && !may_multiply(&program.terms) {
            continue;
        }
        if let Some(proof) = attempt(task, program.clone(), &summaries, &formals, form)? {
            return Ok(Answer::ProofAtAnyDepth(proof));
        }
        task.turn.reweigh(0.8);
    }
    Err(GaveUp::Exhausted)
}

/// A product comes only from arithmetic on two values that vary, and is costly to guess.
fn may_multiply(terms: &Terms) -> bool {
    terms.nodes().values().any(|node| match *node {
        Node::Binary(Operator::Add | Operator::Subtract | Operator::Multiply, left, right) => {
            terms.as_constant(left).or(terms.as_constant(right)).is_none()
        }
        _ => false,
    })
}

/// For each relation, the variables that stand for its inputs and then its outputs.
fn declare_formals(terms: &mut Terms, summaries: &Summaries) -> Vec<Vec<Var>> {
    let formals = summaries.relations.iter().map(|relation| {
        let variables = relation.inputs.iter().chain(&relation.outputs).enumerate();
        let formal = |(position, &variable): (usize, &Var)| {
            let mut formal: Variable = terms[variable].clone();
            if position < relation.inputs.len() && relation.outputs.contains(&variable) {
                formal.name = format!("old({})", formal.name);
            }
            terms.declare(formal)
        };
        variables.map(formal).collect()
    });
    formals.collect()
}

fn attempt(
    task: &Task,
    mut program: Program,
    summaries: &Summaries,
    formals: &[Vec<Var>],
    form: Form,
) -> Result<Option<Proof>, GaveUp> {
    let Program { primaries, terms, steps, .. } = &mut program;
    let values: BTreeMap<InputId, Term> =
        primaries.iter().map(|(&input, &primary)| (input, terms.variable(primary))).collect();
    let first = steps.len();
    // An input that has no primary is in code that no run reaches.
    let apply = |site: &Use| {
        let arguments = site.arguments.iter().map(|input| values.get(input).copied());
        let arguments = formals[site.relation]
            .iter()
            .zip(arguments)
            .map(|(&formal, value)| Some((formal, value?)));
        Some(Application {
            relation: first + site.relation,
            arguments: arguments.collect::<Option<_>>()?,
        })
    };
    let premises = |location: Location| {
        let assumed = summaries.uses.iter().filter_map(|site| match site.role {
            Role::Assumed(input) if program.steps[location].uses.contains_key(&input) => {
                Some((values[&input], apply(site)?))
            }
            _ => None,
        });
        assumed.collect()
    };
    let mut system = System::of(&program, premises);
    let constants = guesses::constants(&program.terms);
    for (relation, formals) in summaries.relations.iter().zip(formals) {
        let (inputs, outputs) = formals.split_at(relation.inputs.len());
        let tests = tests(&mut system.terms, &program, &relation.start, inputs);
        system.relations.push(guesses::function(
            &mut system.terms,
            inputs,
            outputs,
            &tests,
            &constants,
            form,
        ));
    }

    let mut failures = Vec::new();
    for (location, step) in &program.steps {
        for (&check, &fails) in &step.failures {
            let body = Body::at(&mut system.terms, location, fails, premises(location));
            match summaries
                .uses
                .iter()
                .find(|site| matches!(site.role, Role::Required(own) if own == check))
            {
                Some(site) => system.clauses.push((body, apply(site).ok_or(GaveUp::Exhausted)?)),
                None if task.goal.includes(&program.origins, check) => failures.push(body),
                None => {}
            }
        }
    }
    if !system.solve(task, &failures)? {
        return Ok(None);
    }
    let mut invariants = Vec::new();
    for (relation, found) in summaries.relations.iter().zip(&system.relations[first..]) {
        let equations = found.equations(&mut system.terms);
        invariants.extend(equations.into_iter().map(|equation| SourceInvariant {
            span: relation.span,
            text: system.terms.show(equation),
            in_c: None,
        }));
    }
    invariants.dedup();
    let relations = system.relations[first..].iter().zip(formals).map(|(found, formals)| {
        Relation { formals: formals.clone(), holds: found.formula(&mut system.terms) }
    });
    let relations = relations.collect();
    let argument = Argument::Summaries { invariant: system.invariant(&program), relations };
    Ok(Some(Proof { invariants, ..Proof::over(argument, system.terms) }))
}

/// The comparisons that a body makes of the values that it starts from, over its `formals`.
fn tests(terms: &mut Terms, program: &Program, start: &[InputId], formals: &[Var]) -> Vec<Term> {
    let primaries = start.iter().zip(formals).filter_map(|(input, &formal)| {
        Some((*program.primaries.get(input)?, terms.variable(formal)))
    });
    let primaries: BTreeMap<Var, Term> = primaries.collect();
    let atoms = comparisons(terms, program.steps.values().flat_map(Step::terms));
    let atoms: Vec<Term> = atoms
        .filter(|&atom| terms.support([atom]).iter().all(|read| primaries.contains_key(read)))
        .collect();
    let mut rewriter = Rewriter::default();
    atoms
        .into_iter()
        .map(|atom| rewriter.substitute(terms, atom, |read| primaries.get(&read).copied()))
        .collect()
}
