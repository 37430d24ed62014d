//! `instanceof`, and the scopes of the variables that its patterns declare.

use super::flow::Question;
use super::{Java, Local};
use crate::common::Checker;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use rowan::TextRange;

pub(super) struct Pattern {
    local: Local,
    /// The parts of the text that a run comes to only once it has matched.
    scope: Vec<TextRange>,
}

impl Java {
    /// An `InstanceOf` node.
    pub(super) fn instance_of(&mut self, node: &SyntaxNode) -> ExprId {
        let (value, span) = (self.expression(&node.child(0)), self.builder.span(node));
        let (ty, truth) = (self.named_ty(&node.child(2)), self.builder.bool());
        let (value, erased) = (self.unnarrowed(value), self.erasure(&ty));
        let variable = node.name().map(|name| {
            let variable =
                self.builder.variable(name.text(), erased, self.builder.token_span(&name));
            self.give_ty(variable, ty);
            let local = Local { variable, is_fixed: false, constant: None };
            self.context.patterns.push(Pattern { local, scope: scope_of(node) });
            variable
        });
        if !self.sort_of(value).is_reference() {
            return self.mismatch(value, "an object");
        } else if !self.sort(erased).is_reference() {
            return self.unusable(erased, span).unwrap_or_else(|| {
                self.builder.error(span, "only a class or an array can be tested for")
            });
        }
        let Some(variable) = variable else {
            return self.ask(Question::Instance(erased), vec![value], truth, span);
        };
        self.context.code.matched.push(variable);
        let (mut steps, [object]) = self.settle([value]);
        let test = self.is_instance(object, erased);
        let matches = self.keep(&mut steps, "matches", test);
        let (object, [test, result]) =
            (self.retype(object, erased), [(); 2].map(|()| self.builder.place(matches, span)));
        let store = self.set(variable, object);
        steps.push(self.when(test, vec![store]));
        self.after(steps, result, span)
    }

    /// Whether the settled `object` is an instance of `ty`.
    pub(super) fn is_instance(&mut self, object: ExprId, ty: TypeId) -> ExprId {
        let (object, truth) = (self.copy(object), self.builder.bool());
        self.ask(Question::Instance(ty), vec![object], truth, self.span_of(object))
    }

    /// The variable that `name` stands for at `node`, among those of this code.
    pub(super) fn local_named(&self, name: &str, node: &SyntaxNode) -> Option<Local> {
        let is_it = |pattern: &&Pattern| {
            self.builder.program[pattern.local.variable].name == name
                && pattern.scope.iter().any(|range| range.contains_range(node.text_range()))
        };
        let matched = self.context.patterns.iter().rfind(is_it).map(|pattern| pattern.local);
        matched.or_else(|| self.context.locals.get(name).copied())
    }

    /// The `steps` of a function, after the declarations of the variables of its patterns.
    pub(super) fn with_patterns(&mut self, steps: Vec<StmtId>) -> Vec<StmtId> {
        let declare = |variable: VariableId| {
            self.builder.statement(
                StmtKind::Declare(variable, Initial::Zero),
                self.builder.program[variable].span,
            )
        };
        std::mem::take(&mut self.context.code.matched)
            .into_iter()
            .map(declare)
            .chain(steps)
            .collect()
    }
}

/// Follows the test `node` outwards, for as long as one of its outcomes shows that it has matched.
fn scope_of(node: &SyntaxNode) -> Vec<TextRange> {
    let (mut scope, mut node, mut outcome) = (Vec::new(), node.clone(), true);
    while let Some(parent) = node.parent() {
        let later: Vec<SyntaxNode> = node.siblings(rowan::Direction::Next).skip(1).collect();
        let operator = parent.tokens().next();
        match (parent.kind(), operator.as_ref().map_or("", |token| token.text())) {
            (SyntaxKind::Parenthesised | SyntaxKind::ForPart, _) => {}
            (SyntaxKind::Prefix, "!") => outcome = !outcome,
            (SyntaxKind::Binary, sign) if sign == if outcome { "&&" } else { "||" } => {
                scope.extend(later.iter().map(SyntaxNode::text_range));
            }
            (SyntaxKind::Conditional | SyntaxKind::If, _)
                if later.len() + 1 == parent.children().count() =>
            {
                let [own, other] =
                    [!outcome, outcome].map(|is_second| later.get(usize::from(is_second)));
                scope.extend(own.map(SyntaxNode::text_range));
                if parent.kind() == SyntaxKind::If
                    && other.is_some_and(|other| !can_complete(other))
                {
                    scope.extend(rest_of_block(&parent));
                }
                break;
            }
            (SyntaxKind::While | SyntaxKind::For | SyntaxKind::Do, _) => {
                match outcome {
                    true => scope.extend(later.iter().map(SyntaxNode::text_range)),
                    false if !is_left_by_break(&parent) => scope.extend(rest_of_block(&parent)),
                    false => {}
                }
                break;
            }
            _ => break,
        }
        node = parent;
    }
    scope
}

/// The statements after `statement`, up to the next `case`.
fn rest_of_block(statement: &SyntaxNode) -> Vec<TextRange> {
    match statement.parent() {
        Some(parent) if parent.kind() == SyntaxKind::Labelled => rest_of_block(&parent),
        Some(parent) if matches!(parent.kind(), SyntaxKind::Block | SyntaxKind::Switch) => {
            let later = statement.siblings(rowan::Direction::Next).skip(1);
            later
                .take_while(|one| one.kind() != SyntaxKind::Case)
                .map(|one| one.text_range())
                .collect()
        }
        _ => Vec::new(),
    }
}

/// Whether `statement` can complete normally, by the rules of the language.
pub(super) fn can_complete(statement: &SyntaxNode) -> bool {
    use SyntaxKind::*;
    let parts: Vec<SyntaxNode> = statement.children().collect();
    let is_endless = |test: Option<SyntaxNode>| {
        test.is_none_or(|test| test.text() == "true") && !is_left_by_break(statement)
    };
    match statement.kind() {
        Return | Throw | Break | Continue | Yield => false,
        Block | Synchronized | Catch | Finally => parts.last().is_none_or(can_complete),
        Labelled => can_complete(&parts[0]) || is_left_by_break(statement),
        If => parts.len() < 3 || parts[1..].iter().any(can_complete),
        While => !is_endless(parts.iter().rev().nth(1).cloned()),
        Do => !is_endless(parts.last().cloned()),
        For => !is_endless(statement.find_all(ForPart).nth(1).and_then(|part| part.first_child())),
        Try => {
            let mut ways = parts.iter().filter(|part| matches!(part.kind(), Block | Catch));
            ways.any(can_complete) && statement.find(Finally).is_none_or(|last| can_complete(&last))
        }
        Switch => {
            let has_default = statement.find_all(Case).any(|case| case.first_child().is_none());
            let is_rule = |part: &SyntaxNode| {
                part.kind() == Case && part.tokens().any(|token| token.text() == "->")
            };
            let ends = parts.windows(2).filter(|pair| is_rule(&pair[0])).map(|pair| &pair[1]);
            !has_default
                || is_left_by_break(statement)
                || ends.chain(parts.last()).any(can_complete)
        }
        _ => true,
    }
}

/// Whether a `break` in `statement` goes to its end.
fn is_left_by_break(statement: &SyntaxNode) -> bool {
    use SyntaxKind::*;
    statement.descendants().filter(|part| part.kind() == Break).any(|jump| {
        let target = jump.ancestors().find(|around| match jump.name() {
            Some(label) => around.kind() == Labelled && around.token().text() == label.text(),
            None => matches!(around.kind(), While | Do | For | ForEach | Switch),
        });
        target.is_some_and(|target| {
            target == *statement || target.kind() == Labelled && target.child(0) == *statement
        })
    })
}
