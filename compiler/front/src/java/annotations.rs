//! What JML needs of Java: its names, types and calls, and the contracts of its methods.

use super::class::{CONSTRUCTOR, FieldId, MethodId};
use super::{Java, grammar};
use crate::annotation::{self, Contract, Host, TypeName};
use crate::common::{Checker, contract};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

impl Java {
    /// What the method that `node` declares starts with.
    pub(super) fn contracts(
        &mut self,
        method: MethodId,
        node: &SyntaxNode,
        parameters: &[VariableId],
    ) -> Vec<StmtId> {
        let (Some(block), Some(class)) = (node.find(SyntaxKind::Block), node.parent()) else {
            return Vec::new();
        };
        if self.builder.annotations.is_empty() || !self.classes.is_users(self.classes[method].class)
        {
            return Vec::new();
        }
        let (Span(file, start, _), end) = (self.builder.span(node), self.builder.span(&block).1);
        let is_static = self.classes[method].is_static;
        let names = parameters
            .iter()
            .skip(usize::from(!is_static))
            .map(|&one| self.builder.program[one].name.clone())
            .collect();
        let own = Contract::take(&mut self.builder.annotations, Span(file, start, end), names);
        let members =
            class.children_with_tokens().map(|member| u32::from(member.text_range().start()));
        let members: Vec<Span> = members.map(|start| Span(file, start, start)).collect();
        let is_constructor = self.classes[method].name == CONSTRUCTOR;
        let invariants = Contract::of_class(
            &mut self.builder.annotations,
            &members,
            own.as_ref(),
            is_constructor,
        );
        let contracts: Vec<Contract> =
            invariants.filter(|_| !is_static).into_iter().chain(own).collect();
        self.specified.extend(self.builder.frame.function.filter(|_| !contracts.is_empty()));
        annotation::function(self, &contracts, true)
    }
}

impl Host for Java {
    fn named(&mut self, name: &str, is_global: bool, span: Span) -> Option<ExprId> {
        let locals = is_global.then(|| std::mem::take(&mut self.context.locals));
        let value = self.snippet(name, &[], span);
        locals.into_iter().for_each(|locals| self.context.locals = locals);
        value
    }

    fn type_named(&mut self, name: &TypeName) -> Option<TypeId> {
        let sizes = [
            ("byte", 1, true),
            ("short", 2, true),
            ("char", 2, false),
            ("int", 4, true),
            ("long", 8, true),
        ];
        let (_, bytes, signed) = sizes.into_iter().find(|(word, ..)| name.words == [*word])?;
        Some(self.integer_type(bytes, signed))
    }

    fn shared_variables(&mut self) -> Vec<String> {
        let lineage = self.classes.lineage(self.context.class).to_vec();
        let own = lineage.into_iter().filter(|&class| self.classes.is_users(class));
        let fields = own.flat_map(|class| self.classes[class].fields.clone());
        let is_in_sight =
            |field: FieldId| self.classes[field].is_static || self.context.this.is_some();
        fields.filter(|(_, field)| is_in_sight(*field)).map(|(name, _)| name).collect()
    }

    fn snippet(&mut self, text: &str, variables: &[VariableId], span: Span) -> Option<ExprId> {
        let parse = grammar::parse_expression(text);
        let node = parse.root().first_child().filter(|_| parse.errors.is_empty())?;
        let (locate, reported) = (
            std::mem::replace(&mut self.builder.locate, Box::new(move |_| span)),
            self.builder.diagnostics.len(),
        );
        let value = self.scoped(|java| {
            variables.iter().for_each(|&variable| java.bind_variable(variable));
            contract::specify(java, |java| java.expression(&node))
        });
        self.builder.locate = locate;
        self.builder.diagnostics.drain(reported..).all(|found| !found.is_fatal()).then_some(value)
    }
}
