//! The statements that are Java's own, apart from `switch` and `try`.

use super::class::has_modifier;
use super::types::Sort;
use super::{Java, Local};
use crate::common::{self, Checker, contract};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;

pub(super) struct StatementLabel {
    name: String,
    exit: LabelId,
    /// For a loop, how many loops lie around it.
    loops_around: Option<usize>,
}

/// What stands after the `=` of a `Declarator`.
pub(super) fn initialiser(declarator: &SyntaxNode) -> Option<SyntaxNode> {
    let last = declarator.last_child().filter(|_| declarator.kind() == SyntaxKind::Declarator);
    last.filter(|last| last.kind() != SyntaxKind::Dimension)
}

impl Java {
    pub(super) fn any_statement(&mut self, node: &SyntaxNode) -> StmtId {
        let span = self.builder.span(node);
        let kind = match node.kind() {
            SyntaxKind::ExpressionStatement => return self.effect(&node.child(0)),
            SyntaxKind::Declaration => {
                let declarators = node.find_all(SyntaxKind::Declarator);
                StmtKind::Sequence(
                    declarators.flat_map(|declarator| self.local(node, &declarator)).collect(),
                )
            }
            SyntaxKind::Class => {
                self.context.local_classes.extend(super::imports::names_in(node).pop());
                StmtKind::Sequence(Vec::new())
            }
            SyntaxKind::ForEach => self.scoped(|java| java.for_each(node)),
            SyntaxKind::Labelled => self.labelled(node),
            SyntaxKind::Break | SyntaxKind::Continue if node.name().is_some() => {
                self.labelled_jump(node)
            }
            SyntaxKind::Assert => {
                let condition = self.condition(&node.child(0));
                // The message is evaluated only once the assertion has failed.
                node.children().skip(1).for_each(|message| _ = self.expression(&message));
                StmtKind::Check {
                    kind: CheckKind::Assert,
                    condition,
                    message: "the assertion does not hold".into(),
                }
            }
            SyntaxKind::Synchronized => {
                let lock = self.expression(&node.child(0));
                let mut steps = if self.sort_of(lock).is_reference() {
                    self.non_null(lock, self.span_of(lock)).0
                } else {
                    let spoilt = self.mismatch(lock, "an object");
                    vec![self.builder.evaluate(spoilt)]
                };
                steps.push(self.statement(&node.child(1)));
                StmtKind::Scope(steps)
            }
            SyntaxKind::Switch => self.switch(node, false),
            SyntaxKind::Yield => return self.yield_value(&node.child(0)),
            SyntaxKind::Throw => self.throw(node),
            SyntaxKind::Try => self.attempt(node),
            _ => return common::statement::statement(self, node),
        };
        self.builder.statement(kind, span)
    }

    fn local(&mut self, declaration: &SyntaxNode, node: &SyntaxNode) -> Option<StmtId> {
        let (base, given) = (declaration.child(1), initialiser(node));
        let (ty, value) = match given {
            Some(given) if base.text() == "var" => {
                let mut value = self.expression(&given);
                if matches!(self.sort_of(value), Sort::Void | Sort::Null) {
                    value = self.mismatch(value, "a value with a type");
                }
                (self.type_of(value), Some(value))
            }
            _ => {
                let ty = self.declared_type(&base, node);
                (ty, None)
            }
        };
        let name = node.name().expect("a declarator has a name");
        let variable = self.builder.variable(name.text(), ty, self.builder.token_span(&name));
        self.bind_variable(variable);
        let value = value.or_else(|| initialiser(node).map(|given| self.initial_value(&given, ty)));
        let value = self.initially_non_null(declaration, variable, value);
        if let (Some(value), true) = (value, has_modifier(declaration, "final")) {
            let constant = self.folded(value);
            self.context.locals.bind(name.text(), Local { variable, is_fixed: true, constant });
        }
        let span =
            self.builder.span(if declaration.children().count() == 3 { declaration } else { node });
        let initial = match (self.sort(ty), value) {
            (Sort::Unmodelled, _) => return value.map(|value| self.builder.evaluate(value)),
            (_, Some(value)) => Initial::Value(value),
            // Java reads no local before it is assigned.
            (sort, None) if sort.is_reference() => Initial::Zero,
            (_, None) => Initial::Arbitrary,
        };
        Some(self.builder.statement(StmtKind::Declare(variable, initial), span))
    }

    fn for_each(&mut self, node: &SyntaxNode) -> StmtKind {
        let parts: Vec<SyntaxNode> = node.children().skip_while(contract::is_invariant).collect();
        let (declared, body, span) = (&parts[0], &parts[2], self.builder.span(&parts[1]));
        let array = self.expression(&parts[1]);
        let array = match self.sort_of(array) {
            Sort::Array(element) => self.unusable(element, span).unwrap_or(array),
            Sort::Class(class) if self.classes.is_open(class) => {
                self.unsupported("iterators", span)
            }
            _ => self.mismatch(array, "an array"),
        };
        let ty = match declared.child(1) {
            base if base.text() == "var" => self.element_type(self.type_of(array)),
            base => self.declared_type(&base, declared),
        };
        let name = declared.name().expect("a parameter has a name");
        let variable = self.builder.variable(name.text(), ty, self.builder.token_span(&name));
        let invariants = contract::invariants(self, node);
        if let Some(spoilt) = self.spoilt(&[array]).or_else(|| self.unusable(ty, span)) {
            self.bind_variable(variable);
            // The body is checked for its errors alone.
            common::statement::labelled_loop(self, span, |java| {
                let body = java.statement(body);
                Loop { invariants, condition: None, tests_first: true, body, step: None }
            });
            return StmtKind::Evaluate(spoilt);
        }
        let mut steps = Vec::new();
        let array = self.keep(&mut steps, "array", array);
        let settled = self.builder.place(array, span);
        self.guard_null(&mut steps, settled, span);
        let (element, repeat) = self.walk(&mut steps, array, span);
        let element = Initial::Value(self.convert(element, ty));
        let declaration = self
            .builder
            .statement(StmtKind::Declare(variable, element), self.builder.span(declared));
        let span = self.builder.span(node);
        let repeat = common::statement::labelled_loop(self, span, |java| {
            java.annotate_loop(span, &mut steps, |java| {
                let own = java.scoped(|java| {
                    java.bind_variable(variable);
                    common::statement::substatement(java, body)
                });
                let body = java
                    .builder
                    .statement(StmtKind::Scope(vec![declaration, own]), java.builder.span(body));
                Loop { invariants, ..repeat(body) }
            })
        });
        steps.extend(repeat);
        StmtKind::Scope(steps)
    }

    fn labelled(&mut self, node: &SyntaxNode) -> StmtKind {
        use SyntaxKind::{Do, For, ForEach, Labelled, While};
        let (name, exit) = (node.token().to_string(), self.builder.label("break"));
        let target = node.descendants().find(|inner| inner.kind() != Labelled);
        let is_loop =
            target.is_some_and(|target| matches!(target.kind(), While | Do | For | ForEach));
        let loops_around = is_loop.then_some(self.builder.frame.continues.len());
        self.context.labels.push(StatementLabel { name, exit, loops_around });
        let body = common::statement::substatement(self, &node.child(0));
        self.context.labels.pop();
        StmtKind::Sequence(vec![
            body,
            self.builder.statement(StmtKind::Label(exit), self.builder.span(node)),
        ])
    }

    fn labelled_jump(&mut self, node: &SyntaxNode) -> StmtKind {
        let name = node.name().expect("a labelled jump has a label");
        let complaint = match self.context.labels.iter().rfind(|label| label.name == name.text()) {
            None => format!("no statement around this has the label `{name}`"),
            Some(label) if node.kind() == SyntaxKind::Break => return StmtKind::Goto(label.exit),
            Some(label) => {
                match label.loops_around.and_then(|depth| self.builder.frame.continues.get(depth)) {
                    Some(&next) => return StmtKind::Goto(next),
                    None => format!("`{name}` is not the label of a loop"),
                }
            }
        };
        StmtKind::Evaluate(self.builder.error(self.builder.token_span(&name), complaint))
    }
}
