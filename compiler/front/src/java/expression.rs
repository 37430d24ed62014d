//! Java's expressions, by their kind, and the names that stand in them.

use super::Java;
use super::call::Argument;
use super::class::ClassId;
use super::generic::Ty;
use super::place::Place;
use super::types::Sort;
use crate::common::{Checker, contract, operator};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

/// What an expression stands for, which before a dot need not be a value.
pub(super) enum Meaning {
    Value(ExprId),
    Place(Place),
    Class(ClassId),
    /// Names that are nothing else, with the span of the first.
    Package(Vec<String>, Span),
}

impl Java {
    /// `node`, which is to be an `expected` if anything.
    pub(super) fn any_expression(&mut self, node: &SyntaxNode, expected: Option<&Ty>) -> ExprId {
        let span = self.builder.span(node);
        match node.kind() {
            SyntaxKind::Literal => self.literal(node, 1, span),
            SyntaxKind::Reference | SyntaxKind::Member | SyntaxKind::Index => {
                let meaning = self.meaning(node);
                self.value(meaning, span)
            }
            SyntaxKind::Parenthesised => self.any_expression(&node.child(0), expected),
            SyntaxKind::Prefix if !matches!(node.token().text(), "++" | "--") => self.prefix(node),
            SyntaxKind::Prefix | SyntaxKind::Postfix | SyntaxKind::Assignment => {
                self.assignment(node)
            }
            SyntaxKind::Binary => operator::logical(self, node).unwrap_or_else(|| {
                let [left, right] = [0, 1].map(|side| self.expression(&node.child(side)));
                self.binary(node.token().text(), left, right, span)
            }),
            SyntaxKind::Conditional => {
                let condition = self.condition(&node.child(0));
                let arms =
                    [1, 2].map(|position| self.any_expression(&node.child(position), expected));
                self.conditional(condition, arms, span)
            }
            SyntaxKind::Comma => {
                let parts = node.children().map(|part| self.effect(&part)).collect();
                self.builder.perform(StmtKind::Sequence(parts), span)
            }
            SyntaxKind::Cast => {
                let (ty, operand) = (self.named_ty(&node.child(0)), self.prepare(&node.child(1)));
                let is_function = matches!(operand, Argument::Function(_));
                let (value, erased) =
                    (self.finish(operand, Some(&ty).filter(|_| is_function)), self.erasure(&ty));
                let value = self.cast(value, erased, span);
                self.with_ty(value, ty)
            }
            SyntaxKind::InstanceOf => self.instance_of(node),
            SyntaxKind::Call
            | SyntaxKind::New
            | SyntaxKind::Lambda
            | SyntaxKind::MethodReference => {
                let prepared = self.prepare(node);
                self.finish(prepared, expected)
            }
            SyntaxKind::NewArray => self.array_creation(node),
            SyntaxKind::Switch => self.switch_expression(node, expected),
            SyntaxKind::Quantifier => contract::quantifier(self, node),
            SyntaxKind::InitialiserList => {
                self.builder.error(span, "only an array is initialised with a list")
            }
            _ => self.builder.error(span, "this is a type, not a value"),
        }
    }

    pub(super) fn expression_as(&mut self, node: &SyntaxNode, expected: &Ty) -> ExprId {
        self.any_expression(node, Some(expected))
    }

    pub(super) fn prepare(&mut self, node: &SyntaxNode) -> Argument {
        match node.kind() {
            SyntaxKind::Parenthesised => self.prepare(&node.child(0)),
            SyntaxKind::Lambda | SyntaxKind::MethodReference => Argument::Function(node.clone()),
            SyntaxKind::Call => {
                contract::old(self, node).map_or_else(|| self.call(node), Argument::Value)
            }
            SyntaxKind::New => self.creation(node),
            _ => Argument::Value(self.expression(node)),
        }
    }

    /// The expression `node`, for its effects alone.
    pub(super) fn effect(&mut self, node: &SyntaxNode) -> StmtId {
        let value = self.expression(node);
        self.discard(value)
    }

    pub(super) fn meaning(&mut self, node: &SyntaxNode) -> Meaning {
        match node.kind() {
            SyntaxKind::Reference => self.simple_name(node),
            SyntaxKind::Member => self.qualified_name(node),
            SyntaxKind::Index => self.element(node),
            SyntaxKind::Parenthesised => self.meaning(&node.child(0)),
            _ => Meaning::Value(self.expression(node)),
        }
    }

    pub(super) fn value(&mut self, meaning: Meaning, span: Span) -> ExprId {
        match meaning {
            Meaning::Value(value) => value,
            Meaning::Place(place) => self.read(place, span),
            Meaning::Class(class) => {
                let name = &self.classes[class].name;
                self.builder.error(span, format!("`{name}` is a class, not a value"))
            }
            Meaning::Package(names, first) => self.undeclared(&names[0], first),
        }
    }

    /// A name that nothing in the table declares. It may yet come from a class that is open.
    pub(super) fn undeclared(&mut self, name: &str, span: Span) -> ExprId {
        let around =
            [self.classes.enclosing(self.context.class), self.static_imports(name)].concat();
        if let Some(&class) = around.iter().find(|&&class| self.classes.is_open(class)) {
            return self.no_member(class, name, span);
        }
        if name == "rv" {
            return self
                .builder
                .error(span, "`rv` is known only in the `@post` of a method with a result");
        }
        self.builder.diagnostics.push(self.context.locals.unknown(name, span));
        self.builder.erroneous(span)
    }

    fn simple_name(&mut self, node: &SyntaxNode) -> Meaning {
        let (token, span) = (node.token(), self.builder.span(node));
        let (name, here) = (token.text(), self.context.class);
        if name == "this" || name == "super" {
            let class = self.classes.superclass(here).filter(|_| name == "super").unwrap_or(here);
            return Meaning::Value(self.enclosing_instance(here, class, span));
        }
        if let Some(result) = contract::result(&mut self.builder, node) {
            return Meaning::Value(self.unusable(self.type_of(result), span).unwrap_or(result));
        }
        if let Some(local) = self.local_named(name, node) {
            return Meaning::Place(Place::Local(local));
        }
        for class in self.classes.enclosing(here) {
            if let Some(field) = self.find_field(class, name) {
                return self.own_field(class, field, span);
            } else if let Some(local) = self.capture_named(class, name) {
                return Meaning::Value(self.captured_value(local, span));
            }
        }
        let imported = self.static_imports(name);
        if let Some(field) = imported.iter().find_map(|&class| self.find_field(class, name)) {
            return self.field_of(None, field, span);
        }
        if name == "MAXSIZE" {
            let ty = self.arithmetic(&[]);
            return Meaning::Value(self.builder.expression(ExprKind::MaxSize, ty, span));
        }
        let is_qualifier = node.parent().is_some_and(|parent| {
            matches!(parent.kind(), SyntaxKind::Member | SyntaxKind::MethodReference)
        });
        let class = is_qualifier.then(|| self.class_named(name)).flatten();
        class.map_or_else(|| Meaning::Package(vec![name.into()], span), Meaning::Class)
    }

    fn qualified_name(&mut self, node: &SyntaxNode) -> Meaning {
        let (token, span) = (member_name(node), self.builder.span(node));
        let (name, qualifier) = (token.text(), node.child(0));
        if name == "class" && qualifier.kind() == SyntaxKind::Type {
            let ty = self.named_type(&qualifier);
            return Meaning::Value(self.class_value(ty, span));
        }
        match self.meaning(&qualifier) {
            Meaning::Class(class) if name == "class" => {
                let ty = self.class_type(class);
                Meaning::Value(self.class_value(ty, span))
            }
            Meaning::Package(mut names, first) => {
                names.push(name.into());
                self.qualified_class(&names).map_or(Meaning::Package(names, first), Meaning::Class)
            }
            Meaning::Class(class) if name == "this" => {
                Meaning::Value(self.enclosing_instance(class, class, span))
            }
            Meaning::Class(class) if name == "super" => {
                let (from, to) = match self.classes.superclass(class) {
                    Some(parent) if !self.classes[class].is_interface() => (class, parent),
                    _ => (self.context.class, class),
                };
                Meaning::Value(self.enclosing_instance(from, to, span))
            }
            Meaning::Class(class) => match self.find_field(class, name) {
                Some(field) => self.field_of(None, field, span),
                None => match self.member_class(class, name) {
                    Some(nested) => Meaning::Class(nested),
                    None => Meaning::Value(self.no_member(class, name, span)),
                },
            },
            meaning => {
                let object = self.value(meaning, self.builder.span(&qualifier));
                match self.sort_of(object) {
                    Sort::Class(class) if !self.is_unknown(object) => {
                        match self.find_field(class, name) {
                            Some(field) => self.field_of(Some(object), field, span),
                            None => Meaning::Value(self.no_member(class, name, span)),
                        }
                    }
                    Sort::Array(_) if name == "length" => Meaning::Value(self.length(object, span)),
                    _ => Meaning::Value(self.mismatch(object, &format!("an object with `{name}`"))),
                }
            }
        }
    }

    /// `ty.class`, which is a `Class<ty>`.
    fn class_value(&mut self, ty: TypeId, span: Span) -> ExprId {
        let (value, class, argument) =
            (self.class_literal(ty, span), self.library("Class"), self.boxed_type(ty));
        let ty = self.applied(class, vec![Ty::Plain(argument)], None);
        self.with_ty(value, ty)
    }
}

/// What stands after the dot of a `Member` node, or is a `Reference` node.
pub(super) fn member_name(node: &SyntaxNode) -> crate::syntax::SyntaxToken {
    node.tokens().last().expect("a member has a name")
}
