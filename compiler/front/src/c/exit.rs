//! What runs when a program exits: the handlers of `atexit`, and then the functions with the
//! attribute `destructor`, each last first.

use super::C;
use super::expansion::Bindings;
use super::function::RoutineId;
use super::plan::Plan;
use super::program::Mentions;
use super::types::{Extent, Signature, Ty};
use ir_specs::ast::*;
use ir_specs::source::Span;

/// As many as the standard promises.
const MAX_HANDLERS: u64 = 32;

#[derive(Default)]
pub(super) struct Exit {
    /// Whether any file names `atexit`, apart from declaring it.
    has_handlers: bool,
    /// The table of the handlers and their number, once they are needed.
    handlers: Option<[VariableId; 2]>,
    pub(super) destructors: Vec<RoutineId>,
}

impl C {
    /// Looks for a use of `atexit` in the present unit, whose text this is.
    pub(super) fn note_exit_handlers(&mut self, text: &str) {
        use crate::syntax::SyntaxKind::{Declarator, Reference};
        self.exit.has_handlers |= text.contains("atexit")
            && self.unit().parse.root().descendants().any(|node| {
                node.kind() == Reference
                    && node.last_token().is_some_and(|name| name.text() == "atexit")
                    && node.parent().is_some_and(|parent| parent.kind() != Declarator)
            });
    }

    /// `atexit`, and `exit` in a program that has anything to run then.
    pub(super) fn exit_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        match (name, arguments) {
            ("atexit", &[handler]) if self.exit.has_handlers => {
                let text = format!(
                    r#"if (*count == {MAX_HANDLERS}) __psqc_refuse("more than {MAX_HANDLERS} handlers of `atexit`");
                    table[(*count)++] = handler; 0;"#
                );
                let [table, count] = self.handlers(span);
                let values = &[("table", table), ("count", count), ("handler", handler)];
                Some(self.expand(&text, Bindings { values, types: &[] }, Ty::INT, span))
            }
            ("exit", _) if self.runs_code_at_exit() => {
                let mut statements = self.discard(arguments);
                statements.extend(self.run_at_exit(span));
                statements.push(self.builder.statement(StmtKind::Halt, span));
                Some(self.after(statements, None, span))
            }
            _ => None,
        }
    }

    /// Makes `main` run that code when it returns, after its locals are gone.
    pub(super) fn exit_from_main(&mut self) {
        let program = &self.builder.program;
        let Some(main) = program.main.filter(|_| self.runs_code_at_exit()) else { return };
        let Function { body: Some(body), span, ref postconditions, .. } = program[main] else {
            return;
        };
        let mentions = Mentions::of(program, program.functions.values().flat_map(Function::roots));
        if mentions.functions.contains(&main) || !postconditions.is_empty() {
            let name = "code that runs at exit, where `main` is called or has a contract";
            return self.refuse_program(name, span);
        }
        let returns = program.descendants(Child::Statement(body)).filter_map(|part| match part {
            Child::Statement(own) if let StmtKind::Return(value) = program[own].kind => {
                Some((own, value))
            }
            _ => None,
        });
        let returns: Vec<_> = returns.collect();
        let outer = self.builder.frame.function.replace(main);
        let end = self.builder.label("exit");
        for (statement, value) in returns {
            let span = self.builder.program[statement].span;
            let mut steps = Vec::from_iter(value.map(|value| self.builder.evaluate(value)));
            steps.push(self.builder.statement(StmtKind::Goto(end), span));
            self.builder.program.statements[statement].kind = StmtKind::Sequence(steps);
        }
        let mut statements = vec![body, self.builder.statement(StmtKind::Label(end), span)];
        statements.extend(self.run_at_exit(span));
        self.builder.frame.function = outer;
        self.builder.program.functions[main].body =
            Some(self.builder.statement(StmtKind::Scope(statements), span));
    }

    fn runs_code_at_exit(&self) -> bool {
        self.exit.has_handlers || !self.exit.destructors.is_empty()
    }

    fn run_at_exit(&mut self, span: Span) -> Vec<StmtId> {
        let mut effects = Vec::from_iter(self.run_handlers(span));
        for routine in self.exit.destructors.clone().into_iter().rev() {
            effects.push(self.call_routine(routine, None, Vec::new(), span));
        }
        // A destructor may add handlers too.
        if !self.exit.destructors.is_empty() {
            effects.extend(self.run_handlers(span));
        }
        effects.into_iter().map(|effect| self.builder.evaluate(effect)).collect()
    }

    fn run_handlers(&mut self, span: Span) -> Option<ExprId> {
        let [table, count] = self.exit.has_handlers.then(|| self.handlers(span))?;
        let bindings = Bindings { values: &[("table", table), ("count", count)], types: &[] };
        Some(self.expand("while (*count) table[--*count]();", bindings, Ty::VOID, span))
    }

    /// Pointers to the table and to the number.
    fn handlers(&mut self, span: Span) -> [ExprId; 2] {
        let [table, count] = self.exit.handlers.unwrap_or_else(|| {
            let function =
                self.types.function(Signature { is_prototype: true, ..Signature::default() });
            let handler = self.types.pointer(function);
            let table = self.types.array(handler, Extent::Fixed(MAX_HANDLERS));
            [("handlers", table), ("handlers.count", self.size_type())]
                .map(|(name, ty)| self.hidden_global(name, Plan::zero(ty), span))
        });
        self.exit.handlers = Some([table, count]);
        let [table, count] = [table, count].map(|variable| self.variable(variable, span));
        [table, self.address(count)]
    }
}
