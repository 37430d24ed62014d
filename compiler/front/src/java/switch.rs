//! `switch`, as a statement and as an expression.

use super::Java;
use super::class::ClassId;
use super::generic::Ty;
use super::types::Sort;
use crate::common::Checker;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use rustc_hash::FxHashSet;

/// The results of a switch expression, whose type is known only after the last.
pub(super) struct Yields {
    end: LabelId,
    is_passed: bool,
    expected: Option<Ty>,
    /// Each value, and the placeholder that is to store it.
    values: Vec<(ExprId, StmtId)>,
}

/// What the cases of a switch name.
enum Labels {
    Numbers,
    Constants(ClassId),
    /// Each text so far. The switch is on the position of the one that its value equals.
    Texts(Vec<Vec<u16>>),
}

impl Java {
    pub(super) fn switch(&mut self, node: &SyntaxNode, is_expression: bool) -> StmtKind {
        let (selector, span) = (self.expression(&node.child(0)), self.builder.span(node));
        let (mut steps, mut value, mut labels) = self.selector(selector);
        let end = self.builder.label("break");
        let (mut cases, mut seen, mut default, mut body) =
            (Vec::new(), FxHashSet::default(), None, Vec::new());
        self.builder.frame.breaks.push(end);
        self.scoped(|java| {
            let mut is_rule = false;
            for part in node.children().skip(1) {
                let span = java.builder.span(&part);
                if part.kind() != SyntaxKind::Case {
                    body.push(match part.kind() {
                        SyntaxKind::ExpressionStatement if is_rule && is_expression => {
                            java.yield_value(&part.child(0))
                        }
                        SyntaxKind::Switch if is_rule && is_expression => java.yield_value(&part),
                        _ => java.statement(&part),
                    });
                    if std::mem::take(&mut is_rule) {
                        body.push(java.builder.statement(StmtKind::Goto(end), span));
                    }
                    continue;
                }
                let label = java.builder.label("case");
                body.push(java.builder.statement(StmtKind::Label(label), span));
                is_rule = part.tokens().any(|token| token.text() == "->");
                let mut is_repeated =
                    part.first_child().is_none() && default.replace(label).is_some();
                let numbers: Vec<i128> = part
                    .children()
                    .filter_map(|case| java.case(&case, value, &mut labels))
                    .collect();
                for number in numbers {
                    is_repeated |= !seen.insert(number);
                    cases.push(Case { low: number, high: number, label });
                }
                if is_repeated {
                    java.builder.error(span, "the `switch` has this case already");
                }
            }
        });
        self.builder.frame.breaks.pop();
        if let Labels::Texts(texts) = labels {
            value = self.position_among(value, &texts);
        }
        if let Some(spoilt) = self.spoilt(&[value]) {
            return StmtKind::Evaluate(spoilt);
        }
        steps.push(
            self.builder.statement(
                StmtKind::Switch { value, cases, default: default.unwrap_or(end) },
                span,
            ),
        );
        steps.extend(body);
        steps.push(self.builder.statement(StmtKind::Label(end), span));
        StmtKind::Scope(steps)
    }

    pub(super) fn switch_expression(&mut self, node: &SyntaxNode, expected: Option<&Ty>) -> ExprId {
        let (end, span) = (self.builder.label("yield"), self.builder.span(node));
        let (is_passed, expected) =
            (self.is_passed(node), expected.filter(|ty| **ty != Ty::Unknown).cloned());
        self.context.code.switches.push(Yields {
            end,
            is_passed,
            expected: expected.clone(),
            values: Vec::new(),
        });
        let switch = self.switch(node, true);
        let yields =
            self.context.code.switches.pop().map(|yields| yields.values).unwrap_or_default();
        let values: Vec<ExprId> = yields.iter().map(|&(value, _)| value).collect();
        if values.is_empty() {
            return self.builder.error(span, "this `switch` gives no value");
        }
        if let Some(spoilt) = self.spoilt(&values) {
            return spoilt;
        }
        let common = expected.clone().unwrap_or_else(|| self.common_ty(&values, is_passed));
        let mut ty = self.erasure(common.without_wildcard());
        if self.builder.program[ty] == Type::Exact {
            ty = self.unmodelled_type("exact arithmetic in a `switch`");
        }
        if let Some(unusable) = self.unusable(ty, span) {
            return unusable;
        }
        let result = self.builder.hidden_variable("result", ty, span);
        for (value, placeholder) in yields {
            let value = self.convert(value, ty);
            let store = self.set(result, value);
            self.fill(placeholder, vec![store]);
        }
        let steps = [StmtKind::Declare(result, Initial::Zero), switch, StmtKind::Label(end)];
        let steps = steps.map(|kind| self.builder.statement(kind, span)).to_vec();
        let result = self.builder.place(result, span);
        let result = self.after(steps, result, span);
        self.switch_results.extend(expected.is_none().then_some((result, values)));
        self.with_ty(result, common)
    }

    /// Whether the switch `node` is an argument, or a result of one.
    fn is_passed(&self, node: &SyntaxNode) -> bool {
        use SyntaxKind::{Arguments, ExpressionStatement, Parenthesised, Switch, Yield};
        let user = node.ancestors().skip(1).find(|outer| outer.kind() != Parenthesised);
        match user
            .map(|user| (user.kind(), user.child(0).text_range().contains_range(node.text_range())))
        {
            Some((Arguments, _)) => true,
            Some((Yield | ExpressionStatement, _) | (Switch, false)) => {
                self.context.code.switches.last().is_some_and(|yields| yields.is_passed)
            }
            _ => false,
        }
    }

    /// `yield node;`
    pub(super) fn yield_value(&mut self, node: &SyntaxNode) -> StmtId {
        let expected = self.context.code.switches.last().and_then(|yields| yields.expected.clone());
        let (value, span) = (self.any_expression(node, expected.as_ref()), self.builder.span(node));
        let placeholder = self.placeholder(span);
        let Some(yields) = self.context.code.switches.last_mut() else {
            let error = self.builder.error(span, "`yield` is not inside a `switch` expression");
            return self.builder.evaluate(error);
        };
        yields.values.push((value, placeholder));
        let leave = self.builder.statement(StmtKind::Goto(yields.end), span);
        self.builder.statement(StmtKind::Sequence(vec![placeholder, leave]), span)
    }

    /// The steps up to what a switch tests, which is an integer or else a settled string.
    fn selector(&mut self, value: ExprId) -> (Vec<StmtId>, ExprId, Labels) {
        let (span, value) = (self.span_of(value), self.unboxed(value));
        let value = match self.sort_of(value) {
            Sort::Integer => value,
            Sort::Class(class) if self.classes[class].is_enum() => {
                let (steps, constant) = self.non_null(value, span);
                return (steps, self.ordinal(constant), Labels::Constants(class));
            }
            _ if self.is_string(value) => {
                let (steps, text) = self.non_null(value, span);
                return (steps, text, Labels::Texts(Vec::new()));
            }
            Sort::Class(class) if self.classes.is_opaque(class) => {
                self.unsupported(&format!("a `switch` on `{}`", self.classes[class].name), span)
            }
            _ => self.mismatch(value, "an integer, a string or an enum"),
        };
        (Vec::new(), value, Labels::Numbers)
    }

    /// The position among `texts` of the settled `string`, or else their number.
    fn position_among(&mut self, string: ExprId, texts: &[Vec<u16>]) -> ExprId {
        let (long, span) = (self.integer_type(8, true), self.span_of(string));
        let none = self.number(texts.len() as i128, long, span);
        texts.iter().enumerate().rev().fold(none, |later, (position, text)| {
            let (text, string) = (self.string_literal(text, span), self.copy(string));
            let (is_it, position) = (
                self.send(text, "equals", vec![string], span),
                self.number(position as i128, long, span),
            );
            self.builder.expression(ExprKind::Conditional(is_it, position, later), long, span)
        })
    }

    /// The number that the case `node` matches in `selector`.
    fn case(&mut self, node: &SyntaxNode, selector: ExprId, labels: &mut Labels) -> Option<i128> {
        let span = self.builder.span(node);
        if let Labels::Constants(class) = *labels {
            let ordinal = self.classes[class]
                .fields
                .get_full(&node.to_string())
                .filter(|(_, _, field)| self.classes[**field].is_enum_constant());
            let ordinal = ordinal.map(|(ordinal, ..)| ordinal as i128);
            if ordinal.is_none() {
                self.builder.error(
                    span,
                    format!("`{}` has no constant `{node}`", self.classes[class].name),
                );
            }
            return ordinal;
        }
        self.spoilt(&[selector]).is_none().then_some(())?;
        let value = self.expression(node);
        let value = self.convert(value, self.type_of(selector));
        let number = match (labels, self.constants.text(&self.builder.program, value)) {
            (Labels::Texts(texts), Some(text)) => {
                let position = texts.iter().position(|other| other == text).unwrap_or(texts.len());
                texts.extend((position == texts.len()).then(|| text.to_vec()));
                Some(position as i128)
            }
            _ => self.constant(value),
        };
        match &self.builder.program[value].kind {
            _ if number.is_some() || self.builder.is_erroneous(value) => {}
            ExprKind::Unsupported(name) => {
                _ = self.builder.error(span, format!("psqc does not model {name}"))
            }
            _ => _ = self.builder.error(span, "a case must be a constant"),
        }
        number
    }
}
