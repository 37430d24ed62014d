//! The statements of C and C++ that other languages lack, or have with other rules.

use super::C;
use super::names::Meaning;
use super::specifier::declared_name;
use super::types::Ty;
use crate::common::{self, Checker};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode, SyntaxToken};
use ir_specs::ast::*;
use ir_specs::source::Span;
use rustc_hash::FxHashMap;

/// The labels of the function that is being checked.
#[derive(Default)]
pub(super) struct Jumps {
    labels: FxHashMap<String, Label>,
    /// Innermost last.
    switches: Vec<Switch>,
}

struct Label {
    id: LabelId,
    first_mention: Span,
    is_placed: bool,
}

struct Switch {
    ty: Ty,
    cases: Vec<(Case, Span)>,
    default: Option<LabelId>,
    /// Whether the value of a case is not modelled.
    is_refused: bool,
}

impl C {
    pub(super) fn any_statement(&mut self, node: &SyntaxNode) -> StmtId {
        let (span, live) = (self.span(node), self.local.live.len());
        let kind = match node.kind() {
            SyntaxKind::Declaration | SyntaxKind::Assert | SyntaxKind::Using => {
                let statements = self.declaration(node);
                return self.builder.statement(StmtKind::Sequence(statements), span);
            }
            SyntaxKind::ExpressionStatement => self.expression_statement(&node.child(0)),
            SyntaxKind::Labelled => self.labelled(node),
            SyntaxKind::Switch => self.switch(node),
            SyntaxKind::Goto => self.goto(node),
            SyntaxKind::Return => self.return_statement(node),
            SyntaxKind::ForEach => self.scoped(|c| c.range_loop(node)),
            SyntaxKind::IfDeclaration => self.scoped(|c| c.if_with_declaration(node)),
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

    /// Reports the labels that are jumped to and never placed.
    pub(super) fn require_labels(&mut self) {
        for (name, label) in std::mem::take(&mut self.local.jumps.labels) {
            if !label.is_placed {
                self.builder
                    .error(label.first_mention, format!("this function has no label `{name}`"));
            }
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
            // A reference that a call returns is not read.
            &ExprKind::Deref(address) if self.is_cpp() || self.type_of(value) == Ty::VOID => {
                StmtKind::Evaluate(address)
            }
            _ => StmtKind::Evaluate(value),
        }
    }

    fn if_with_declaration(&mut self, node: &SyntaxNode) -> StmtKind {
        let (declaration, span) = (self.statement(&node.child(0)), self.span(node));
        let tested = node.child(1).first_child().or_else(|| declared_name(&node.child(0).child(1)));
        let choice = StmtKind::If {
            condition: match tested {
                Some(tested) => self.condition(&tested),
                None => self.builder.erroneous(span),
            },
            then: common::statement::substatement(self, &node.child(2)),
            otherwise: node
                .children()
                .nth(3)
                .map(|other| common::statement::substatement(self, &other)),
        };
        StmtKind::Scope(vec![declaration, self.builder.statement(choice, span)])
    }

    fn labelled(&mut self, node: &SyntaxNode) -> StmtKind {
        let mut statements = Vec::new();
        for part in node.children() {
            if part.kind() != SyntaxKind::Case {
                statements.push(self.statement(&part));
                continue;
            }
            let (token, span) = (part.token(), self.span(&part));
            let label = if token.kind() == SyntaxKind::Keyword {
                self.case(&part)
            } else {
                self.place_label(&token)
            };
            statements.push(self.builder.statement(StmtKind::Label(label), span));
            if self.options.error_label.as_deref() == Some(token.text()) {
                statements.push(self.failure(format!("the label `{token}` is reached"), span));
            }
        }
        StmtKind::Sequence(statements)
    }

    fn named_label(&mut self, name: &SyntaxToken) -> &mut Label {
        self.local.jumps.labels.entry(name.text().into()).or_insert_with(|| Label {
            id: self.builder.label(name.text()),
            first_mention: self.builder.token_span(name),
            is_placed: false,
        })
    }

    fn place_label(&mut self, name: &SyntaxToken) -> LabelId {
        let label = self.named_label(name);
        let (id, is_twice) = (label.id, std::mem::replace(&mut label.is_placed, true));
        if is_twice {
            self.builder.error(
                self.builder.token_span(name),
                format!("this function has two labels `{name}`"),
            );
        }
        id
    }

    fn goto(&mut self, node: &SyntaxNode) -> StmtKind {
        let refusal = match node.name() {
            Some(name) if self.local.live.is_empty() => {
                return StmtKind::Goto(self.named_label(&name).id);
            }
            Some(_) => "`goto` in the scope of an object with a destructor",
            None => "computed `goto`",
        };
        StmtKind::Evaluate(self.unsupported(refusal, Ty::VOID, self.span(node)))
    }

    fn switch(&mut self, node: &SyntaxNode) -> StmtKind {
        let (value, span) = (self.integer_operand(&node.child(0)), self.span(node));
        let (ty, exit) = (self.type_of(value), self.builder.label("break"));
        self.local.jumps.switches.push(Switch {
            ty,
            cases: Vec::new(),
            default: None,
            is_refused: false,
        });
        self.builder.frame.breaks.push(exit);
        let body = common::statement::substatement(self, &node.child(1));
        self.builder.frame.breaks.pop();
        let Switch { mut cases, default, is_refused, .. } =
            self.local.jumps.switches.pop().expect("it was pushed above");
        cases.retain(|(case, _)| case.low <= case.high);
        cases.sort_by_key(|(case, _)| case.low);
        for pair in cases.windows(2).filter(|pair| pair[0].0.high >= pair[1].0.low) {
            self.builder.error(pair[0].1.max(pair[1].1), "an earlier case has this value too");
        }
        let value = if is_refused {
            self.unsupported("cases that depend on what is not modelled", ty, span)
        } else {
            value
        };
        let cases = cases.into_iter().map(|(case, _)| case).collect();
        let jump = StmtKind::Switch { value, cases, default: default.unwrap_or(exit) };
        let [jump, exit] = [jump, StmtKind::Label(exit)]
            .map(|kind| self.builder.statement(kind, self.span_of(value)));
        StmtKind::Sequence(vec![jump, body, exit])
    }

    /// `case` or `default`
    fn case(&mut self, node: &SyntaxNode) -> LabelId {
        let (label, span) = (self.builder.label(node.token().text()), self.span(node));
        let Some(ty) = self.local.jumps.switches.last().map(|switch| switch.ty) else {
            self.error(node, format!("`{}` is not inside a `switch`", node.token()));
            return label;
        };
        let (wide, lowered) = (self.builder.bool(), self.lower_type(ty));
        let bounds = node.children().map(|bound| {
            let value = self.constant_expression(&bound)?;
            self.converted_constant(value, wide, lowered)
        });
        let bounds: Option<Vec<i128>> = bounds.collect();
        let switch = self.local.jumps.switches.last_mut().expect("it was found above");
        match bounds.as_deref() {
            None => switch.is_refused = true,
            Some(all @ &[low, ..]) => {
                switch.cases.push((Case { low, high: all[all.len() - 1], label }, span))
            }
            Some([]) if switch.default.is_none() => switch.default = Some(label),
            Some([]) => _ = self.error(node, "this `switch` has two `default`s"),
        }
        label
    }

    fn return_statement(&mut self, node: &SyntaxNode) -> StmtKind {
        let Some(routine) = self.local.routine else {
            return StmtKind::Evaluate(self.error(node, "`return` is not inside a function"));
        };
        let (mut result, span) = (self.functions.all[routine].signature.result, self.span(node));
        let value = node.first_child().map(|value| self.operand_for(&value, result));
        if self.has_auto(result) {
            let given = value.map_or(Ty::VOID, |value| self.type_of(value));
            result = Ty::of(self.deduced(result, given).kind);
            self.functions.all[routine].signature.result = result;
        }
        let mut statements = Vec::new();
        let mut value = match value {
            Some(value) if result == Ty::VOID => {
                statements.extend(self.discard(&[value]));
                None
            }
            Some(value) => Some(self.implicitly(value, result)),
            None if result.is_scalar() => {
                Some(self.make(ExprKind::Arbitrary("return".into()), result, span))
            }
            None if result == Ty::VOID => None,
            None => Some(self.error(node, "this function must return a value")),
        };
        if let Some(returned) = value.filter(|_| !self.local.live.is_empty()) {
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
            let refused = self.refusal(&[range], span);
            return StmtKind::Evaluate(
                refused.unwrap_or_else(|| self.unsupported("loops over a class", Ty::VOID, span)),
            );
        }
        let address = self.address(range);
        let (held, declaration) = self.hold(address);
        let address = self.variable(held, span);
        let array = self.dereference(address, span);
        let [exit, next] = ["break", "continue"].map(|name| self.builder.label(name));
        self.builder.frame.breaks.push(exit);
        self.builder.frame.continues.push(next);
        let repeat = self.for_each_element(array, false, |c, element| {
            let specifiers = c.specifiers(&parts[0].child(0));
            let declared = c.declarator(&specifiers, &parts[0].child(1));
            let ty = c.deduced(declared.ty, c.type_of(element));
            let name = declared.name.map_or(String::new(), |name| name.to_string());
            let variable = c.new_variable(&name, ty, c.span(&parts[0]));
            c.bind(&name, Meaning::Variable(variable), &parts[0]);
            let start = StmtKind::Declare(variable, Initial::Value(c.implicitly(element, ty)));
            let (start, body) =
                (c.builder.statement(start, span), common::statement::substatement(c, &parts[2]));
            vec![start, body, c.builder.statement(StmtKind::Label(next), span)]
        });
        self.builder.frame.breaks.pop();
        self.builder.frame.continues.pop();
        let exit = self.builder.statement(StmtKind::Label(exit), span);
        StmtKind::Scope([vec![declaration], repeat, vec![exit]].concat())
    }
}
