//! PSQ's types, variables and function signatures.

use super::{Meaning, Psq};
use crate::common::Checker;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;

/// Whether a declaration or a parameter is `const`.
pub(super) fn is_constant(node: &SyntaxNode) -> bool {
    node.child(0).token().text() == "const"
}

/// Whether `item` declares constants from literals and `MAXSIZE` alone, so that it can be checked
/// before all else.
pub(super) fn is_plain_constant(item: &SyntaxNode) -> bool {
    let mut references = item.descendants().filter(|part| part.kind() == SyntaxKind::Reference);
    item.kind() == SyntaxKind::Declaration
        && is_constant(item)
        && references.all(|name| name.text() == "MAXSIZE")
}

impl Psq {
    pub(super) fn signature(&mut self, node: &SyntaxNode) -> FunctionId {
        let name = node.name().expect("a function has a name");
        let (span, result) = (self.builder.token_span(&name), self.base_type(&node.child(0)));
        if node.child(0).find(SyntaxKind::Dimension).is_some() {
            self.builder.error(span, "a function cannot return an array; pass one in and fill it");
        }
        let function = self.function(name.text(), span, result);
        self.bind(name.text(), span, Meaning::Function(function));
        self.builder.frame.function = Some(function);
        for parameter in node.child(1).children() {
            let ty = self.declared_type(&parameter.child(0), &parameter, None);
            let variable = match parameter.name() {
                Some(name) => {
                    self.builder.variable(name.text(), ty, self.builder.token_span(&name))
                }
                None => self.builder.hidden_variable("", ty, self.builder.span(&parameter)),
            };
            self.builder.program.functions[function].parameters.push(variable);
        }
        self.builder.frame.function = None;
        function
    }

    /// A prototype adds nothing, since functions may be used before they are defined.
    pub(super) fn prototype(&mut self, node: &SyntaxNode) {
        let name = node.name().expect("a function has a name");
        if !matches!(self.names.get(name.text()), Some(Meaning::Function(_))) {
            self.builder.error(
                self.builder.token_span(&name),
                format!("`{name}` is declared but never defined"),
            );
        }
    }

    pub(super) fn declaration(&mut self, node: &SyntaxNode) -> StmtId {
        let mut statements = Vec::new();
        for declarator in node.find_all(SyntaxKind::Declarator) {
            self.declarator(node, &declarator, &mut statements);
        }
        self.builder.statement(StmtKind::Sequence(statements), self.builder.span(node))
    }

    pub(super) fn type_name(&self, ty: TypeId) -> String {
        match self.builder.program[ty] {
            Type::Void => "void".into(),
            Type::Bool => "bool".into(),
            Type::Array(element, length) => {
                let inner = self.type_name(element);
                let (base, rest) = inner.split_at(inner.find('[').unwrap_or(inner.len()));
                if let Length::Fixed(length) = length {
                    format!("{base}[{length}]{rest}")
                } else {
                    format!("{base}[]{rest}")
                }
            }
            _ => "int".into(),
        }
    }

    /// A fresh copy of `value` with constants replaced by theirs, if it is known before a run.
    fn known_value(&mut self, value: ExprId) -> Option<ExprId> {
        let Expr { kind, ty, span } = self.builder.program[value].clone();
        let kind = match kind {
            ExprKind::Constant(_) | ExprKind::MaxSize => kind,
            ExprKind::Variable(constant) => {
                return self.known_value(*self.constants.get(&constant)?);
            }
            ExprKind::Unary(operator, operand) => {
                ExprKind::Unary(operator, self.known_value(operand)?)
            }
            ExprKind::Binary(operator, left, right) => {
                ExprKind::Binary(operator, self.known_value(left)?, self.known_value(right)?)
            }
            _ => return None,
        };
        Some(self.builder.expression(kind, ty, span))
    }

    fn declarator(
        &mut self,
        declaration: &SyntaxNode,
        node: &SyntaxNode,
        statements: &mut Vec<StmtId>,
    ) {
        let name = node.name().expect("a declarator has a name");
        let span =
            self.builder.span(if declaration.children().count() == 2 { declaration } else { node });
        let initialiser = node.children().find(|child| child.kind() != SyntaxKind::Dimension);
        let mut ty = self.declared_type(&declaration.child(0), node, Some(statements));
        if let (&Type::Array(element, Length::Open), Some(list)) =
            (&self.builder.program[ty], &initialiser)
        {
            ty = self
                .builder
                .ty(Type::Array(element, Length::Fixed(list.children().count().max(1) as u64)));
        }
        let variable = self.builder.variable(name.text(), ty, self.builder.token_span(&name));
        let mut elements = Vec::new();
        let initial = match &initialiser {
            None => Initial::Arbitrary,
            Some(list) if matches!(self.builder.program[ty], Type::Array(..)) => {
                self.elements(variable, ty, list, &mut Vec::new(), &mut elements);
                Initial::Zero
            }
            Some(value) => {
                let value = self.expression(value);
                Initial::Value(self.convert(value, ty))
            }
        };
        if let (Initial::Value(value), true) = (initial, is_constant(declaration)) {
            self.constants.insert(variable, value);
        }
        self.bind_variable(variable, is_constant(declaration));
        statements.push(self.builder.statement(StmtKind::Declare(variable, initial), span));
        statements.extend(
            elements
                .into_iter()
                .map(|element| self.builder.statement(StmtKind::Evaluate(element), span)),
        );
    }

    /// Adds the assignments that initialise the part of `array` at the indexes `path`, of type `ty`.
    fn elements(
        &mut self,
        array: VariableId,
        ty: TypeId,
        node: &SyntaxNode,
        path: &mut Vec<(usize, TypeId)>,
        assignments: &mut Vec<ExprId>,
    ) {
        let span = self.builder.span(node);
        let Type::Array(element, length) = self.builder.program[ty] else {
            let (value, exact) = (self.expression(node), self.builder.exact());
            let value = self.convert(value, ty);
            let place = path.iter().fold(self.builder.place(array, span), |place, &(index, ty)| {
                let index = self.builder.expression(ExprKind::Constant(index as i128), exact, span);
                self.builder.expression(ExprKind::Index(place, index), ty, span)
            });
            return assignments.push(self.builder.assign(place, value, span));
        };
        if node.kind() != SyntaxKind::InitialiserList {
            self.builder.error(span, "an array is initialised with a list in braces");
            return;
        }
        for (index, part) in node.children().enumerate() {
            if length == Length::Fixed(index as u64) {
                self.builder.error(
                    self.builder.span(&part),
                    format!("the array has only {index} elements"),
                );
            }
            path.push((index, element));
            self.elements(array, element, &part, path, assignments);
            path.pop();
        }
    }

    fn base_type(&mut self, node: &SyntaxNode) -> TypeId {
        self.builder.ty(match node.tokens().last().as_ref().map(|token| token.text()) {
            Some("bool") => Type::Bool,
            Some("void") => Type::Void,
            _ => Type::Word,
        })
    }

    /// The type of a variable. `setup` takes what a length that is not constant needs.
    fn declared_type(
        &mut self,
        base: &SyntaxNode,
        declarator: &SyntaxNode,
        mut setup: Option<&mut Vec<StmtId>>,
    ) -> TypeId {
        let mut ty = self.base_type(base);
        if self.builder.program[ty] == Type::Void {
            self.builder.error(self.builder.span(base), "a variable cannot be `void`");
            ty = self.int();
        }
        let dimensions: Vec<SyntaxNode> =
            declarator.find_all(SyntaxKind::Dimension).chain(base.children()).collect();
        if let Some(third) = dimensions.get(2) {
            self.builder.error(self.builder.span(third), "an array has at most two dimensions");
        }
        let lengths: Vec<Length> = (dimensions.iter().take(2))
            .map(|dimension| {
                dimension
                    .first_child()
                    .map_or(Length::Open, |length| self.length(&length, setup.as_deref_mut()))
            })
            .collect();
        lengths
            .into_iter()
            .rfold(ty, |element, length| self.builder.ty(Type::Array(element, length)))
    }

    fn length(&mut self, node: &SyntaxNode, setup: Option<&mut Vec<StmtId>>) -> Length {
        let (value, int, span) = (self.expression(node), self.int(), self.builder.span(node));
        let value = self.convert(value, int);
        let complaint = match (self.known_value(value), setup) {
            (Some(known), _) => match self.builder.program[known].kind {
                ExprKind::Constant(length) if let Ok(length @ 1..) = u64::try_from(length) => {
                    return Length::Fixed(length);
                }
                ExprKind::Constant(_) => "an array needs at least one element",
                _ => return Length::Computed(known),
            },
            _ if self.builder.is_erroneous(value) => return Length::Open,
            (None, Some(setup)) if self.builder.frame.function.is_some() => {
                let length = self.builder.hidden_variable("length", int, span);
                setup.push(
                    self.builder.statement(StmtKind::Declare(length, Initial::Value(value)), span),
                );
                return Length::Computed(self.builder.place(length, span));
            }
            _ => "the length of a global or a parameter must be a constant, or left out",
        };
        self.builder.error(span, complaint);
        Length::Open
    }
}
