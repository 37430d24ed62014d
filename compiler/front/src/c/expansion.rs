//! Built-in operations that take operands of any type, and are written as text of C.
//!
//! The text is checked in place of the operation, and every position in it is the operation's.

use super::names::Meaning;
use super::preprocess::Positions;
use super::types::Ty;
use super::{C, Context, grammar};
use crate::common::Checker;
use crate::syntax::SyntaxKind;
use ir_specs::assumption::IN_ORDER;
use ir_specs::ast::*;
use ir_specs::source::Span;
use std::sync::Arc;

/// What the names in a text stand for.
#[derive(Clone, Copy)]
pub(super) struct Bindings<'b> {
    /// Each is evaluated once, before the text.
    pub(super) values: &'b [(&'b str, ExprId)],
    pub(super) types: &'b [(&'b str, Ty)],
}

impl C {
    /// Runs the `statements`, and yields the value of the last as a `result`.
    pub(super) fn expand(
        &mut self,
        statements: &str,
        Bindings { values, types }: Bindings,
        result: Ty,
        span: Span,
    ) -> ExprId {
        let operands: Vec<ExprId> = values.iter().map(|&(_, value)| value).collect();
        if let Some(refused) = self.refusal(&operands, span) {
            return self.stop_as(refused, result);
        } else if self.builder.frame.function.is_none() || self.builder.frame.contracts.is_exact() {
            let name = "this built-in function in a constant or a specification";
            return self.unsupported(name, result, span);
        }
        self.rely_on_order(&operands, IN_ORDER);
        let mut meanings: Vec<_> =
            types.iter().map(|&(name, ty)| (name, Meaning::Type(ty))).collect();
        let mut setup = Vec::new();
        for &(name, operand) in values {
            meanings.push((name, self.evaluated_once(operand, &mut setup)));
        }
        let typedefs: String =
            types.iter().map(|(name, _)| format!("typedef int {name};")).collect();
        let parse =
            grammar::parse_text(&format!("{typedefs} int x = ({{ {statements} }});"), false);
        debug_assert!(parse.errors.is_empty(), "{statements}");
        let node =
            parse.root().descendants().find(|node| node.kind() == SyntaxKind::StatementExpression);
        let node = node.expect("it was written above");

        let first = self.builder.program.variables.len();
        let context = Context { site: Some(span), ..self.unit_of_expansions() };
        let value = self.within(context, |c| {
            c.scoped(|c| {
                meanings.into_iter().for_each(|(name, meaning)| c.bind(name, meaning, &node));
                let value = c.operand(&node);
                c.cast(value, result)
            })
        });
        let variables = self.builder.program.variables.values_mut();
        variables.skip(first).for_each(|variable| variable.is_hidden = true);
        self.after(setup, Some(value), span)
    }

    /// What stands for the value of `operand` after `statements`, as often as it is needed.
    pub(super) fn evaluated_once(
        &mut self,
        operand: ExprId,
        statements: &mut Vec<StmtId>,
    ) -> Meaning {
        let value = self.value(operand);
        let ty = self.type_of(value);
        if let Some(constant) = self.constant_value(value).filter(|_| ty.is_integer()) {
            return Meaning::Constant(constant, ty);
        }
        let (held, declaration) = self.hold(value);
        statements.push(declaration);
        Meaning::Variable(held)
    }

    /// One use of what [`Self::evaluated_once`] has given.
    pub(super) fn held_value(&mut self, held: Meaning, span: Span) -> ExprId {
        match held {
            Meaning::Constant(value, ty) => self.constant(value, ty, span),
            Meaning::Variable(variable) => self.variable(variable, span),
            _ => unreachable!("nothing else is held"),
        }
    }

    /// An empty unit of C, so that the text sees no name of the program.
    fn unit_of_expansions(&mut self) -> Context {
        if let Some(context) = self.functions.expansions {
            return context;
        }
        let context =
            self.add_unit(false, grammar::parse_text("", false), Arc::new(Positions::default()));
        *self.functions.expansions.insert(context)
    }
}
