//! The bodies of functions, and their parameters.

use super::C;
use super::function::{Definition, Routine, RoutineId};
use super::names::Meaning;
use super::specifier::declared_name;
use super::types::Ty;
use crate::annotation;
use crate::common::{self, Checker};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::diagnostic::Diagnostic;

impl C {
    /// Gives the function its parameters and its body, unless it has them or has no definition.
    pub(super) fn check_body(&mut self, routine: RoutineId) {
        if self.functions.all[routine]
            .receiver
            .is_some_and(|class| !self.classes[class].has_layout())
        {
            return;
        }
        let known = &mut self.functions.all[routine];
        let Some(definition) = known.definition.clone().filter(|_| !known.is_checked) else {
            return;
        };
        known.is_checked = true;
        let (function, reported) = (self.function_of(routine), self.builder.diagnostics.len());
        let effects = self.effects;
        self.within(definition.context, |c| {
            c.local.routine = Some(routine);
            let body = definition.node.last_child().expect("a definition has a body");
            c.scoped(|c| {
                common::statement::function_body(c, function, c.span(&body), |c| {
                    c.body_statements(routine, &definition, &body)
                });
            });
        });
        self.effects = effects;
        if self.has_auto(self.functions.all[routine].signature.result) {
            self.functions.all[routine].signature.result = Ty::VOID;
        }
        let Routine { ref signature, span, .. } = self.functions.all[routine];
        let result = self.lower_type(signature.result);
        let entry = &mut self.builder.program.functions[function];
        (entry.result, entry.span) = (result, span);

        let errors = self.builder.diagnostics.extract_if(reported.., |found| found.is_fatal());
        let errors: Vec<Diagnostic> = errors.collect();
        if let Some(first) = errors.first() {
            let name = format!("a function with an error ({})", first.message);
            let refused = self.unsupported(&name, Ty::VOID, first.span.unwrap_or(span));
            let refused = self.builder.evaluate(refused);
            let mut contracts = definition.node.descendants();
            let entry = &mut self.builder.program.functions[function];
            entry.has_contract |= contracts.any(|node| node.kind() == SyntaxKind::Contract);
            (entry.body, entry.postconditions) = (Some(refused), Vec::new());
            self.functions.errors.insert(function, errors);
        }
    }

    fn body_statements(
        &mut self,
        routine: RoutineId,
        definition: &Definition,
        body: &SyntaxNode,
    ) -> Vec<StmtId> {
        let mut statements = self.bind_parameters(routine, definition);
        let (function, result) =
            (self.function_of(routine), self.functions.all[routine].signature.result);
        self.builder.program.functions[function].result = self.lower_type(result);
        if let Some(error) = self.first_syntax_error(body, true) {
            self.builder.diagnostics.push(error);
            return statements;
        }
        let contracts = self.functions.all[routine].contracts.clone();
        statements.extend(annotation::function(self, &contracts, true));
        statements.extend(self.clause_statements(routine));
        statements.extend(self.construct_members(routine, &definition.node));
        statements.extend(common::statement::statements(self, body));
        statements.extend(self.end_lifetimes(0, body));
        self.require_labels();
        if self.functions.all[routine].name == "main" && result.is_integer() {
            let span = self.builder.token_span(&body.last_token().expect("a block has braces"));
            let zero = self.constant(0, result, span);
            statements.push(self.builder.statement(StmtKind::Return(Some(zero)), span));
        }
        statements
    }

    /// Gives what parameters that point to arrays of variable length need.
    fn bind_parameters(&mut self, routine: RoutineId, definition: &Definition) -> Vec<StmtId> {
        let (mut passed, function) =
            (self.passed_types(routine).into_iter(), self.function_of(routine));
        let (mut variables, mut statements) = (Vec::new(), Vec::new());
        if self.functions.all[routine].receiver.is_some() {
            let (ty, span) = (passed.next().unwrap_or_default(), self.functions.all[routine].span);
            self.local.this = Some(self.new_variable("this", ty.constant(), span));
            variables.extend(self.local.this);
        }
        for (node, passed) in definition.parameters.children().zip(passed) {
            let is_prototype = self.functions.all[routine].signature.is_prototype;
            let seen = if is_prototype { self.parameter(&node).ty } else { passed };
            let lengths = std::mem::take(&mut self.local.setup);
            let Some(name) = declared_name(&node.child(1)) else {
                variables.push(self.hidden_variable("", passed, self.span(&node)));
                continue;
            };
            let (text, span) = (name.to_string(), self.span(&name));
            let mut variable = self.new_variable(&text, passed.qualified_like(seen), span);
            self.protect(variable);
            variables.push(variable);
            if seen.kind != passed.kind && seen.is_pointer() {
                let value = self.variable(variable, span);
                let value = Initial::Value(self.cast(value, seen));
                variable = self.hidden_variable(&text, seen, span);
                statements.extend(lengths);
                statements.push(self.builder.statement(StmtKind::Declare(variable, value), span));
            }
            self.bind(&text, Meaning::Variable(variable), &name);
        }
        if definition.reads_rest {
            let (ty, span) = (self.rest_type(), self.span(&definition.parameters));
            self.local.rest = Some(self.hidden_variable("rest", ty, span));
            variables.extend(self.local.rest);
        }
        self.builder.program.functions[function].parameters = variables;
        statements
    }
}
