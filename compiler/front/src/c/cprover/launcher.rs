//! Where the verification of a contract starts: any arguments and globals, the memory that the
//! preconditions describe, and the frame condition around the call.

use super::offer::{Offer, uncast};
use super::target::Targets;
use super::{as_primitive, conjuncts, of_kind};
use crate::c::C;
use crate::c::function::RoutineId;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use crate::{annotation, common};
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;

impl C {
    /// The functions that have clauses and a body.
    pub(in crate::c) fn with_clauses(&self) -> Vec<(RoutineId, FunctionId)> {
        let known = self.contracts.keys().map(|&routine| (routine, &self.functions.all[routine]));
        let defined = known.filter(|(_, known)| known.definition.is_some());
        defined.filter_map(|(routine, known)| Some((routine, known.function?))).collect()
    }

    /// Gives `routine` a launcher that makes `globals` arbitrary.
    pub(in crate::c) fn launch_with_clauses(&mut self, routine: RoutineId, globals: &[VariableId]) {
        let function = self.function_of(routine);
        let launcher = annotation::new_launcher(&mut self.builder, function);
        let Function { parameters, result, span, .. } = self.builder.program[function].clone();
        common::statement::function_body(self, launcher, span, |c| {
            let forget =
                |&global| c.builder.statement(StmtKind::Declare(global, Initial::Arbitrary), span);
            let mut steps: Vec<StmtId> = globals.iter().map(forget).collect();
            let arguments: Vec<VariableId> =
                parameters.iter().map(|&one| c.argument(launcher, one, &mut steps)).collect();
            let (mut described, mut may_free) = (Vec::new(), false);
            c.in_clauses(routine, &arguments, |_, clauses| {
                may_free |= !of_kind(clauses, "frees").is_empty()
            });
            let how = Offer {
                lifetime: if may_free { Lifetime::Heap } else { Lifetime::Collected },
                is_after: false,
            };
            c.in_clauses(routine, &arguments, |c, clauses| {
                for conjunct in of_kind(clauses, "requires")
                    .iter()
                    .flat_map(|clause| conjuncts(&clause.child(0)))
                {
                    steps.extend(c.prepare_for(&conjunct, how));
                    let predicates = conjunct.descendants().filter_map(|part| as_primitive(&part));
                    described.extend(
                        predicates.filter_map(|(_, arguments)| {
                            Some(uncast(arguments.first()?).to_string())
                        }),
                    );
                }
            });
            c.note_undescribed(function, &described);
            let mut targets = Targets::default();
            c.in_clauses(routine, &arguments, |c, clauses| c.read_targets(clauses, &mut targets));
            let values = arguments.into_iter().map(|argument| c.held(argument)).collect();
            let call = c.builder.expression(
                ExprKind::Call(Callee::Function(function), values),
                result,
                span,
            );
            let call = c.builder.evaluate(call);
            steps.push(c.confine(targets, CheckKind::Post, call));
            steps
        });
    }

    /// A pointer leads into no object until it is offered one, and all else is a parameter of the launcher.
    fn argument(
        &mut self,
        launcher: FunctionId,
        parameter: VariableId,
        steps: &mut Vec<StmtId>,
    ) -> VariableId {
        let (Variable { name, span, .. }, ty) =
            (self.builder.program[parameter].clone(), self.variables[parameter].ty);
        let variable = self.new_variable(&name, crate::c::types::Ty::of(ty.kind), span);
        match ty.is_pointer() {
            true => steps.push(
                self.builder.statement(StmtKind::Declare(variable, Initial::Arbitrary), span),
            ),
            false => self.builder.program.functions[launcher].parameters.push(variable),
        }
        variable
    }

    /// Makes what `conjunct` describes, and assumes it for the sake of those after it. The function
    /// assumes them all once more, so a quantifier can be left to that.
    fn prepare_for(&mut self, conjunct: &SyntaxNode, how: Offer) -> Vec<StmtId> {
        let mut steps = self.offers(conjunct, how);
        if conjunct.descendants().all(|part| part.kind() != SyntaxKind::Binder) {
            let holds = self.trial(conjunct);
            steps.push(self.builder.statement(StmtKind::Assume(holds), self.span(conjunct)));
        }
        steps
    }

    /// Has a proof say so if `function` can come by a pointer that is not among the `described`.
    fn note_undescribed(&mut self, function: FunctionId, described: &[String]) {
        let program = &self.builder.program;
        let globals = annotation::globals_of(program, function);
        let is_open = |one: &&VariableId| match program[program[**one].ty] {
            Type::Pointer(to) if described.contains(&program[**one].name) => {
                program.holds_pointers(to)
            }
            _ => program.holds_pointers(program[**one].ty),
        };
        if let Some(&open) = program[function].parameters.iter().chain(&globals).find(is_open) {
            let message = "a pointer that no precondition describes leads into no object";
            self.builder.rely(Assumption::SimpleInputs, program[open].span, message);
        }
    }
}
