//! Labels, `goto` and `switch`.

use super::C;
use super::label_address::Targets;
use super::types::Ty;
use crate::common::Checker;
use crate::common::statement::substatement;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode, SyntaxToken};
use ir_specs::ast::*;
use ir_specs::source::Span;
use rowan::TextSize;
use rustc_hash::FxHashMap;

/// The labels of the function that is being checked.
#[derive(Default)]
pub(super) struct Jumps {
    labels: FxHashMap<LabelKey, Label>,
    pub(super) targets: Option<Targets>,
    /// Innermost last.
    switches: Vec<Switch>,
}

/// The name of a label, and where the block starts whose `__label__` declares it.
type LabelKey = (String, Option<TextSize>);

pub(super) struct Label {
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
    /// Reports the labels that are jumped to and never placed.
    pub(super) fn require_labels(&mut self) {
        for ((name, _), label) in std::mem::take(&mut self.local.jumps.labels) {
            if !label.is_placed {
                self.builder
                    .error(label.first_mention, format!("this function has no label `{name}`"));
            }
        }
    }

    pub(super) fn labelled(&mut self, node: &SyntaxNode) -> StmtKind {
        let mut statements = self.labels(node);
        let inner = node.children().filter(|part| part.kind() != SyntaxKind::Case);
        statements.extend(inner.map(|inner| self.statement(&inner)));
        StmtKind::Sequence(statements)
    }

    /// Places those of a `Labelled` node.
    pub(super) fn labels(&mut self, node: &SyntaxNode) -> Vec<StmtId> {
        let mut statements = Vec::new();
        for part in node.find_all(SyntaxKind::Case) {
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
        statements
    }

    pub(super) fn named_label(&mut self, name: &SyntaxToken) -> &mut Label {
        self.local.jumps.labels.entry(label_key(name)).or_insert_with(|| Label {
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

    pub(super) fn goto(&mut self, node: &SyntaxNode) -> StmtKind {
        match node.name() {
            Some(name) => self.jump_to(&name, self.span(node)),
            None => self.computed_goto(node),
        }
    }

    /// A jump to the label `name`, after the cleanups of the scopes that it leaves.
    pub(super) fn jump_to(&mut self, name: &SyntaxToken, span: Span) -> StmtKind {
        let jump = StmtKind::Goto(self.named_label(name).id);
        if self.local.live.is_empty() {
            return jump;
        }
        let function = name.parent_ancestors().find(|outer| outer.kind() == SyntaxKind::Function);
        let cases = function
            .iter()
            .flat_map(SyntaxNode::descendants)
            .filter(|part| part.kind() == SyntaxKind::Case);
        let mut labels = cases.filter_map(|case| case.name());
        let label =
            labels.find(|label| label.text() == name.text() && label_key(label) == label_key(name));
        let mut statements = self.clean_up_before(label.unwrap_or(name.clone()).text_range(), span);
        statements.push(self.builder.statement(jump, span));
        StmtKind::Sequence(statements)
    }

    pub(super) fn switch(&mut self, condition: &SyntaxNode, body: &SyntaxNode) -> StmtKind {
        let (value, span) = (self.integer_operand(condition), self.span(condition));
        let value = self.tested(value, condition);
        let (ty, exit) = (self.type_of(value), self.builder.label("break"));
        self.local.jumps.switches.push(Switch {
            ty,
            cases: Vec::new(),
            default: None,
            is_refused: false,
        });
        self.builder.frame.breaks.push(exit);
        let body = substatement(self, body);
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
}

pub(super) fn label_key(name: &SyntaxToken) -> LabelKey {
    let declares = |block: &SyntaxNode| {
        let lists = block.children().take_while(|first| first.kind() == SyntaxKind::LocalLabels);
        lists.flat_map(|list| list.tokens()).any(|label| label.text() == name.text())
    };
    (
        name.text().into(),
        name.parent_ancestors().find(declares).map(|block| block.text_range().start()),
    )
}
