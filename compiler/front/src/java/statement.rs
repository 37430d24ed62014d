//! The statements that are Java's own, apart from `switch` and `try`.

use super::class::has_modifier;
use super::generic::Ty;
use super::types::Sort;
use super::{Java, Local};
use crate::common::{self, Checker, contract};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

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
                self.local_class(node);
                StmtKind::Sequence(Vec::new())
            }
            SyntaxKind::ForEach => self.scoped(|java| java.for_each(node)),
            SyntaxKind::Labelled => self.labelled(node),
            SyntaxKind::Break | SyntaxKind::Continue if node.name().is_some() => {
                self.labelled_jump(node)
            }
            SyntaxKind::Return
                if let Some(value) = node.first_child()
                    && let Some(ty) = self.context.code.result.clone()
                    && ty != Ty::Plain(self.builder.void()) =>
            {
                let value = self.expression_as(&value, &ty);
                StmtKind::Return(Some(self.as_result(value)))
            }
            SyntaxKind::Assert => self.assertion(node),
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

    fn assertion(&mut self, node: &SyntaxNode) -> StmtKind {
        let (condition, span) = (self.condition(&node.child(0)), self.builder.span(node));
        let detail: Vec<ExprId> =
            node.children().skip(1).map(|detail| self.expression(&detail)).collect();
        if !self.options.only_runtime_exceptions || self.options.checks_assertions {
            // The detail would be evaluated only once the assertion has failed.
            return StmtKind::Check {
                kind: CheckKind::Assert,
                condition,
                message: "the assertion does not hold".into(),
            };
        }
        let error = self.library_object("AssertionError", detail, span);
        let (condition, throw) = (self.not(condition), self.throw_value(error, span));
        StmtKind::If { condition, then: self.builder.statement(throw, span), otherwise: None }
    }

    pub(super) fn local(&mut self, declaration: &SyntaxNode, node: &SyntaxNode) -> Option<StmtId> {
        let (base, given) = (declaration.child(1), initialiser(node));
        let (declared, value) = match given {
            Some(given) if base.text() == "var" => {
                let mut value = self.expression(&given);
                if matches!(self.sort_of(value), Sort::Void | Sort::Null) {
                    value = self.mismatch(value, "a value with a type");
                }
                (self.ty_of(value), Some(value))
            }
            _ => (self.declared_ty(&base, node), None),
        };
        let erased = self.erasure(&declared);
        let ty = value.map_or(erased, |value| self.type_of(value));
        let name = node.name().expect("a declarator has a name");
        let variable = self.builder.variable(name.text(), ty, self.builder.token_span(&name));
        self.give_ty(variable, declared.clone());
        self.bind_variable(variable);
        let value =
            value.or_else(|| initialiser(node).map(|given| self.initial_value(&given, &declared)));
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
        let (source, mut steps) = (self.expression(&parts[1]), Vec::new());
        let (element, repeat) = self.iteration(&mut steps, source, span);
        let ty = match declared.child(1) {
            base if base.text() == "var" => self.ty_of(element),
            base => self.declared_ty(&base, declared),
        };
        let (name, erased) = (declared.name().expect("a parameter has a name"), self.erasure(&ty));
        let variable = self.builder.variable(name.text(), erased, self.builder.token_span(&name));
        self.give_ty(variable, ty);
        let invariants = contract::invariants(self, node);
        if let Some(spoilt) = self.spoilt(&[element]).or_else(|| self.unusable(erased, span)) {
            self.bind_variable(variable);
            // The body is checked for its errors alone.
            common::statement::labelled_loop(self, span, |java| repeat(java.statement(body)));
            return StmtKind::Evaluate(spoilt);
        }
        let element = Initial::Value(self.convert(element, erased));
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

    /// Adds the steps that start to go through `source`. Gives its next element, and the loop around a body.
    fn iteration(
        &mut self,
        steps: &mut Vec<StmtId>,
        source: ExprId,
        span: Span,
    ) -> (ExprId, Box<dyn FnOnce(StmtId) -> Loop>) {
        let (ty, mut condition) = (self.ty_of(source), None);
        let element = match self.sort_of(source) {
            Sort::Array(element) if self.sort(element) != Sort::Unmodelled => {
                let array = self.keep(steps, "array", source);
                let settled = self.builder.place(array, span);
                self.guard_null(steps, settled, span);
                let ((element, repeat), ty) =
                    (self.walk(steps, array, span), self.element_ty(&ty).expect("it is an array"));
                return (self.narrowed(element, ty), Box::new(repeat));
            }
            Sort::Class(class) if self.classes.is_open(class) => {
                let iterator = self.send(source, "iterator", Vec::new(), span);
                self.spoilt(&[iterator]).unwrap_or_else(|| {
                    let iterator = self.keep(steps, "iterator", iterator);
                    let [has_next, next] = ["hasNext", "next"].map(|name| {
                        let iterator = self.builder.place(iterator, span);
                        self.send(iterator, name, Vec::new(), span)
                    });
                    condition = Some(has_next);
                    self.spoilt(&[has_next]).unwrap_or(next)
                })
            }
            _ => self.mismatch(source, "an array or an `Iterable`"),
        };
        (
            element,
            Box::new(move |body| Loop {
                invariants: Vec::new(),
                condition,
                tests_first: true,
                body,
                step: None,
            }),
        )
    }

    fn labelled(&mut self, node: &SyntaxNode) -> StmtKind {
        use SyntaxKind::{Do, For, ForEach, Labelled, While};
        let (name, exit) = (node.token().to_string(), self.builder.label("break"));
        let target = node.descendants().find(|inner| inner.kind() != Labelled);
        let is_loop =
            target.is_some_and(|target| matches!(target.kind(), While | Do | For | ForEach));
        let loops_around = is_loop.then_some(self.builder.frame.continues.len());
        self.context.code.labels.push(StatementLabel { name, exit, loops_around });
        let body = common::statement::substatement(self, &node.child(0));
        self.context.code.labels.pop();
        StmtKind::Sequence(vec![
            body,
            self.builder.statement(StmtKind::Label(exit), self.builder.span(node)),
        ])
    }

    fn labelled_jump(&mut self, node: &SyntaxNode) -> StmtKind {
        let name = node.name().expect("a labelled jump has a label");
        let complaint = match self
            .context
            .code
            .labels
            .iter()
            .rfind(|label| label.name == name.text())
        {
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
