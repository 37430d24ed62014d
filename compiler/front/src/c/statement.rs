//! The statements of C and C++ that other languages lack, or have with other rules.

use super::C;
use super::names::{Meaning, Path};
use super::plan::{Entry, Plan};
use super::specifier::declared_name;
use super::temporary::WITH_DESTRUCTORS;
use super::types::Ty;
use crate::common::statement::substatement;
use crate::common::{self, Checker};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;

impl C {
    pub(super) fn any_statement(&mut self, node: &SyntaxNode) -> StmtId {
        let (span, live) = (self.span(node), self.local.live.len());
        let kind = match node.kind() {
            SyntaxKind::Declaration | SyntaxKind::Assert | SyntaxKind::Using => {
                let statements = self.declaration(node);
                return self.builder.statement(StmtKind::Sequence(statements), span);
            }
            SyntaxKind::ExpressionStatement if ends_a_literal(node) => {
                let kind = self.expression_statement(&node.child(0));
                StmtKind::Scope(vec![self.builder.statement(kind, span)])
            }
            SyntaxKind::ExpressionStatement => self.expression_statement(&node.child(0)),
            SyntaxKind::Labelled => self.labelled(node),
            SyntaxKind::If | SyntaxKind::Switch if has_own_scope(node) => {
                self.scoped(|c| c.selection(node))
            }
            SyntaxKind::If if self.context.site.is_some() => self.branch_of_prelude(node),
            SyntaxKind::Switch => self.switch(&node.child(0), &node.child(1)),
            SyntaxKind::Goto => self.goto(node),
            SyntaxKind::Assembly => self.assembly(node),
            SyntaxKind::LocalLabels => StmtKind::Sequence(Vec::new()),
            SyntaxKind::Return => self.return_statement(node),
            SyntaxKind::ForEach => self.scoped(|c| c.range_loop(node)),
            SyntaxKind::Skipped => StmtKind::Evaluate(self.skipped(node)),
            SyntaxKind::Function => {
                StmtKind::Evaluate(self.error(node, "psqc does not model nested functions"))
            }
            SyntaxKind::Break | SyntaxKind::Continue if live > 0 => {
                let mut statements = self.destroy_before(node);
                statements.push(common::statement::statement(self, node));
                StmtKind::Sequence(statements)
            }
            _ => {
                let statement = common::statement::statement(self, node);
                let destruction = self.end_lifetimes(live, node);
                if let StmtKind::Scope(parts) = &mut self.builder.program.statements[statement].kind
                {
                    parts.extend(destruction);
                }
                return statement;
            }
        };
        self.builder.statement(kind, span)
    }

    /// An expression of C++ that is evaluated for its effects, and is no part of another.
    pub(super) fn discarded_expression(&mut self, node: &SyntaxNode) -> ExprId {
        let operand = self.operand(node);
        let value = self.unread(operand);
        let statement = self.builder.evaluate(value);
        match self.full_statements(vec![statement]) {
            same if same == [statement] => value,
            scope => self.after(scope, None, self.span_of(value)),
        }
    }

    /// The `value` of `node`, after which its temporaries are gone if a statement tests it.
    pub(super) fn tested(&mut self, value: ExprId, node: &SyntaxNode) -> ExprId {
        use SyntaxKind::*;
        let is_whole = node
            .parent()
            .is_some_and(|parent| matches!(parent.kind(), If | Switch | While | Do | ForPart));
        if is_whole && node.kind() != Condition { self.full_expression(value) } else { value }
    }

    /// The `int x = f()` in `while (int x = f())`, which is `x` once that is declared.
    pub(super) fn declared_condition(&mut self, node: &SyntaxNode) -> ExprId {
        let statements = self.declaration(&node.child(0));
        let variable = match declared_name(&node.child(0).child(1)) {
            Some(name) => self.operand(&name),
            None => self.error(node, "a condition must declare one variable"),
        };
        self.preceded(statements, variable)
    }

    /// An `if` or a `switch` of C++ that declares something, or an `if constexpr`.
    fn selection(&mut self, node: &SyntaxNode) -> StmtKind {
        let (live, mut parts): (_, Vec<SyntaxNode>) =
            (self.local.live.len(), node.children().collect());
        let mut statements = Vec::new();
        if parts[0].kind() == SyntaxKind::ForPart {
            statements.push(self.statement(&parts.remove(0).child(0)));
        }
        // The jump of a `switch` must come after the declaration, or it would pass over it.
        if parts[0].kind() == SyntaxKind::Condition
            && let Some(name) = declared_name(&parts[0].child(0).child(1))
        {
            statements.extend(self.declaration(&parts[0].child(0)));
            parts[0] = name;
        }
        let kind = match node.kind() {
            SyntaxKind::If if self.context.site.is_some() => self.branch_of_prelude(node),
            SyntaxKind::Switch => self.switch(&parts[0], &parts[1]),
            _ => self.choice(&parts, is_constexpr(node)),
        };
        statements.push(self.builder.statement(kind, self.span(node)));
        StmtKind::Scope([statements, self.end_lifetimes(live, node)].concat())
    }

    /// An `if` of a condition and one or two branches.
    fn choice(&mut self, parts: &[SyntaxNode], is_constexpr: bool) -> StmtKind {
        let mut condition = self.condition(&parts[0]);
        // A branch that is discarded has no say in the type of the result.
        let is_deduced = self
            .local
            .routine
            .is_some_and(|own| self.has_auto(self.functions.all[own].signature.result));
        if is_constexpr && is_deduced {
            if let Some(truth) = self.constant_value(condition) {
                let taken = parts.get(if truth != 0 { 1 } else { 2 });
                return StmtKind::Sequence(Vec::from_iter(
                    taken.map(|taken| substatement(self, taken)),
                ));
            }
            let name = "this condition of `if constexpr`";
            condition = self.unsupported(name, Ty::BOOL, self.span(&parts[0]));
        }
        let then = substatement(self, &parts[1]);
        StmtKind::If {
            condition,
            then,
            otherwise: parts.get(2).map(|other| substatement(self, other)),
        }
    }

    /// The result of an output function would be an input of the circuit that nothing reads. That
    /// of a `nondet` function stays one, because a replay must supply a value for every call.
    fn expression_statement(&mut self, node: &SyntaxNode) -> StmtKind {
        let value = self.expression(node);
        let program = &self.builder.program;
        let is_needless = |value: ExprId| matches!(&program[value].kind, ExprKind::Arbitrary(name) if !name.contains("nondet_"));
        match &program[value].kind {
            _ if is_needless(value) => StmtKind::Sequence(Vec::new()),
            ExprKind::Then(statements, Some(last)) if is_needless(*last) => {
                StmtKind::Sequence(statements.clone())
            }
            &ExprKind::Deref(address) if self.type_of(value) == Ty::VOID => {
                StmtKind::Evaluate(address)
            }
            _ => StmtKind::Evaluate(value),
        }
    }

    fn return_statement(&mut self, node: &SyntaxNode) -> StmtKind {
        let Some(routine) = self.local.routine else {
            return StmtKind::Evaluate(self.error(node, "`return` is not inside a function"));
        };
        let (mut result, span) = (self.functions.all[routine].signature.result, self.span(node));
        let value = node.first_child().map(|value| self.operand(&value));
        if self.has_auto(result) {
            let deduced = value.map_or(Ty::VOID, |value| self.deduced(result, value));
            result = self.as_result(deduced);
            self.functions.all[routine].signature.result = result;
        }
        let mut statements = Vec::new();
        let mut value = match value {
            Some(value) if result == Ty::VOID => {
                let effects = self.discard(&[value]);
                statements = self.full_statements(effects);
                None
            }
            Some(value) => {
                let is_local = self.is_cpp() && self.names_a_local(&node.child(0));
                let value = if is_local { self.move_if_possible(value, result) } else { value };
                Some(self.hand_over(value, result))
            }
            None if result == Ty::VOID || result.is_scalar() => None,
            None => Some(self.error(node, "this function must return a value")),
        };
        if let Some(returned) = value.filter(|_| !self.local.live.is_empty()) {
            let returned = self.full_expression(returned);
            let (held, declaration) = self.hold(returned);
            statements.push(declaration);
            value = Some(self.variable(held, span));
        }
        statements.extend(self.destroy_before(node));
        if statements.is_empty() {
            return StmtKind::Return(value);
        }
        statements.push(self.builder.statement(StmtKind::Return(value), span));
        StmtKind::Sequence(statements)
    }

    /// Whether `node` is the name of an object that ends with the function.
    fn names_a_local(&self, node: &SyntaxNode) -> bool {
        match node.kind() {
            SyntaxKind::Parenthesised => self.names_a_local(&node.child(0)),
            SyntaxKind::Reference
                if let [Meaning::Variable(local)] = self.look_up(&Path::of(node))[..] =>
            {
                let ty = self.variables[local].ty;
                !ty.is_volatile && self.types.referent(ty).is_none()
            }
            _ => false,
        }
    }

    /// `for (auto &x : array) body`
    fn range_loop(&mut self, node: &SyntaxNode) -> StmtKind {
        let (span, parts): (_, Vec<SyntaxNode>) = (self.span(node), node.children().collect());
        if parts[0].kind() == SyntaxKind::Contract {
            return StmtKind::Evaluate(
                self.error(&parts[0], "a loop over a range cannot have an invariant"),
            );
        }
        let range = self.operand(&parts[1]);
        if !self.type_of(range).is_array() {
            let name = self.unmodelled(self.type_of(range)).unwrap_or("loops over a class");
            return StmtKind::Evaluate(self.unsupported(name, Ty::VOID, span));
        }
        let reference = self.types.reference(self.type_of(range), false);
        let (held, address) =
            (self.hidden_variable("range", reference, span), self.cast(range, reference));
        let (lasting, start) =
            self.initialise_named(held, Plan::of(reference, Entry::Value(address)), span);
        let reference = self.variable(held, span);
        let array = self.through_reference(reference);
        let [exit, next] = ["break", "continue"].map(|name| self.builder.label(name));
        self.builder.frame.breaks.push(exit);
        self.builder.frame.continues.push(next);
        let repeat = self.for_each_element(array, false, |c, element| {
            let (start, body) = (c.loop_variable(&parts[0], element), substatement(c, &parts[2]));
            [start, vec![body, c.builder.statement(StmtKind::Label(next), span)]].concat()
        });
        self.builder.frame.breaks.pop();
        self.builder.frame.continues.pop();
        let exit = self.builder.statement(StmtKind::Label(exit), span);
        StmtKind::Scope([lasting, start, repeat, vec![exit]].concat())
    }

    /// Declares what the `Parameter` node of a loop over a range names, for one `element`.
    fn loop_variable(&mut self, node: &SyntaxNode, element: ExprId) -> Vec<StmtId> {
        if let Some(refused) = self.structured_binding(&node.child(1)) {
            return vec![refused];
        }
        let (specifiers, span) = (self.specifiers(&node.child(0)), self.span(node));
        let declared = self.declarator(&specifiers, &node.child(1));
        let (ty, name) = (
            self.deduced(declared.ty, element),
            declared.name.map_or(String::new(), |name| name.to_string()),
        );
        let variable = self.new_variable(&name, ty, span);
        self.bind(&name, Meaning::Variable(variable), node);
        let value = match self.traits(ty).needs_destruction {
            true => self.unsupported(WITH_DESTRUCTORS, ty, span),
            false => self.implicitly(element, ty),
        };
        let (lasting, statements) =
            self.initialise_named(variable, Plan::of(ty, Entry::Value(value)), span);
        [lasting, statements].concat()
    }
}

fn is_constexpr(node: &SyntaxNode) -> bool {
    node.tokens().any(|token| token.text() == "constexpr")
}

/// Whether an `if` or a `switch` is more than that of C.
fn has_own_scope(node: &SyntaxNode) -> bool {
    is_constexpr(node)
        || matches!(node.child(0).kind(), SyntaxKind::ForPart | SyntaxKind::Condition)
}

/// An arm of `if` is a block even without braces, so its compound literals end with it.
fn ends_a_literal(statement: &SyntaxNode) -> bool {
    statement.parent().is_some_and(|outer| outer.kind() == SyntaxKind::If)
        && statement.descendants().any(|part| part.kind() == SyntaxKind::CompoundLiteral)
}
