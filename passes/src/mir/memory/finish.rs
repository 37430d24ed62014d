//! The last touches to `core`: dead temporaries go, and so do the terms that nothing uses.

use super::{Lowered, Lowering};
use cranelift_entity::{EntitySet, SecondaryMap};
use ir_specs::core::{self, Instruction, Kind, Statement};
use ir_specs::diagnostic::Diagnostic;
use ir_specs::origin::Origins;
use ir_specs::term::{Node, Term, Terms, Var};
use std::sync::Arc;

impl Lowering<'_> {
    /// `others` are further variables that must stay, and they are renumbered too.
    pub(super) fn finish(self, others: Vec<&mut Var>) -> Result<Lowered, Diagnostic> {
        let (mut out, mut replay) = (self.out, self.replay);
        if let Some(error) = out.error {
            return Err(error);
        }
        let roots = core::terms_mut(&mut out.body).into_iter().chain(replay.terms_mut());
        let roots = roots.chain(operands_mut(&mut out.origins));
        let mut dead = self.registers.temporaries;
        let needed = out
            .terms
            .support(roots.map(|root| *root))
            .into_iter()
            .chain(others.iter().map(|one| **one));
        let inputs = core::walk(&out.body).filter_map(|statement| match statement.kind {
            Kind::Do(Instruction::Havoc(target, _)) => Some(target),
            _ => None,
        });
        needed.chain(inputs).for_each(|variable| _ = dead.remove(variable));
        drop_assignments(&mut out.body, &dead);
        crate::core::tidy::tidy(&mut out.body, &out.marks);

        let (mut terms, mut variables) = (Terms::default(), SecondaryMap::new());
        for (id, variable) in out.terms.variables().iter().filter(|(id, _)| !dead.contains(*id)) {
            variables[id] = Some(terms.declare(variable.clone()));
        }
        let renumber =
            |variable: &mut Var| *variable = variables[*variable].expect("it is not dead");
        others.into_iter().chain(replay.variables_mut()).for_each(renumber);
        renumber_targets(&mut out.body, &renumber);
        let mut roots = core::terms_mut(&mut out.body);
        roots.extend(replay.terms_mut().chain(operands_mut(&mut out.origins)));
        let mut rebuilt = SecondaryMap::<Term, Option<Term>>::new();
        for term in out.terms.cone(roots.iter().map(|root| **root)) {
            let mut node =
                out.terms[term].map_operands(|operand| rebuilt[operand].expect("it came first"));
            if let Node::Variable(variable) = &mut node {
                renumber(variable);
            }
            rebuilt[term] = Some(terms.build(node));
        }
        roots.into_iter().for_each(|root| *root = rebuilt[*root].expect("it is in the cone"));
        let program = core::Program {
            body: out.body,
            labels: out.labels,
            terms,
            origins: Arc::new(out.origins),
        };
        Ok(Lowered {
            program: program.into(),
            replay,
            warnings: out.warnings.into_values().collect(),
        })
    }
}

fn operands_mut(origins: &mut Origins) -> impl Iterator<Item = &mut Term> {
    origins.guesses.values_mut().flat_map(|guess| guess.operands.iter_mut().flatten())
}

fn drop_assignments(block: &mut Vec<Statement>, dead: &EntitySet<Var>) {
    block.retain_mut(|statement| {
        statement.blocks_mut().for_each(|inner| drop_assignments(inner, dead));
        !matches!(statement.kind, Kind::Do(Instruction::Assign(target, _)) if dead.contains(target))
    });
}

/// Calls `renumber` on each variable that a statement writes.
pub(super) fn renumber_targets(block: &mut [Statement], renumber: &impl Fn(&mut Var)) {
    for statement in block {
        match &mut statement.kind {
            Kind::Do(
                Instruction::Assign(target, _)
                | Instruction::Store { array: target, .. }
                | Instruction::Havoc(target, _),
            ) => renumber(target),
            Kind::Quantify(quantify) => {
                [&mut quantify.result, &mut quantify.index].into_iter().for_each(renumber)
            }
            _ => {}
        }
        statement.blocks_mut().for_each(|inner| renumber_targets(inner, renumber));
    }
}
