//! PSQ's expressions. As in C, `int` and `bool` convert to each other.

use super::{Meaning, Psq};
use crate::common::{Checker, contract, operator};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

impl Psq {
    pub(super) fn any_expression(&mut self, node: &SyntaxNode) -> ExprId {
        let span = self.builder.span(node);
        match node.kind() {
            SyntaxKind::Literal => self.literal(node, 1, span),
            SyntaxKind::Reference => self.reference(node),
            SyntaxKind::Parenthesised => self.expression(&node.child(0)),
            SyntaxKind::Prefix | SyntaxKind::Postfix
                if matches!(node.token().text(), "++" | "--") =>
            {
                self.assignment(node)
            }
            SyntaxKind::Assignment => self.assignment(node),
            SyntaxKind::Prefix => self.prefix(node),
            SyntaxKind::Binary => operator::logical(self, node).unwrap_or_else(|| {
                let (left, right) =
                    (self.expression(&node.child(0)), self.expression(&node.child(1)));
                self.binary(node, left, right)
            }),
            SyntaxKind::Conditional => {
                let condition = self.condition(&node.child(0));
                let arms = [1, 2].map(|position| self.expression(&node.child(position)));
                let [then, otherwise] =
                    if self.are_all(&arms, &Type::Bool) || self.are_all(&arms, &Type::Void) {
                        arms
                    } else {
                        arms.map(|arm| self.integer(arm))
                    };
                self.builder.expression(
                    ExprKind::Conditional(condition, then, otherwise),
                    self.builder.program[then].ty,
                    span,
                )
            }
            SyntaxKind::Comma => operator::comma(self, node),
            SyntaxKind::Index => self.element(node),
            SyntaxKind::Call => contract::old(self, node).unwrap_or_else(|| self.call(node)),
            SyntaxKind::Quantifier => contract::quantifier(self, node),
            _ => self.builder.error(span, "only an array is initialised with a list"),
        }
    }

    /// The type that arithmetic has here.
    fn arithmetic(&mut self) -> TypeId {
        if self.builder.frame.contracts.is_exact() { self.builder.exact() } else { self.int() }
    }

    fn integer(&mut self, value: ExprId) -> ExprId {
        let ty = self.arithmetic();
        self.convert(value, ty)
    }

    fn are_all(&self, values: &[ExprId], ty: &Type) -> bool {
        values.iter().all(|&value| self.builder.program.type_of(value) == ty)
    }

    fn literal(&mut self, node: &SyntaxNode, sign: i128, span: Span) -> ExprId {
        let token = node.token();
        let text = token.text().to_lowercase();
        let (digits, radix) = match text.split_at_checked(2) {
            _ if token.kind() == SyntaxKind::Keyword => {
                let truth = self.builder.bool();
                return self.builder.expression(
                    ExprKind::Constant((text == "true").into()),
                    truth,
                    span,
                );
            }
            Some(("0x", digits)) => (digits, 16),
            Some(("0b", digits)) => (digits, 2),
            _ => (&text[..], if text.starts_with('0') { 8 } else { 10 }),
        };
        match i128::from_str_radix(digits, radix) {
            Ok(value) => {
                let ty = self.arithmetic();
                self.builder.expression(ExprKind::Constant(sign * value), ty, span)
            }
            Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => {
                self.builder.error(span, "this number is too large")
            }
            Err(_) => self
                .builder
                .error(span, format!("`{token}` is not an integer; PSQ has only `int` and `bool`")),
        }
    }

    fn reference(&mut self, node: &SyntaxNode) -> ExprId {
        let (name, span) = (node.token(), self.builder.span(node));
        if let Some(result) = contract::result(&mut self.builder, node) {
            return result;
        }
        match (self.names.get(name.text()), name.text()) {
            (Some(&Meaning::Variable { variable, .. }), _) => self.builder.place(variable, span),
            (Some(Meaning::Function(_)), _) => {
                self.builder.error(span, format!("`{name}` is a function, and must be called"))
            }
            (None, "MAXSIZE") => {
                let ty = self.arithmetic();
                self.builder.expression(ExprKind::MaxSize, ty, span)
            }
            (None, "rv") => self
                .builder
                .error(span, "`rv` is known only in the `@post` of a function with a result"),
            (None, name) => self.unknown(name, span),
        }
    }

    fn unknown(&mut self, name: &str, span: Span) -> ExprId {
        self.builder.diagnostics.push(self.names.unknown(name, span));
        self.builder.erroneous(span)
    }

    fn prefix(&mut self, node: &SyntaxNode) -> ExprId {
        let (sign, operand, span) = (node.token(), node.child(0), self.builder.span(node));
        // The smallest `int` is a literal, although its magnitude does not fit.
        if sign.text() == "-"
            && operand.kind() == SyntaxKind::Literal
            && operand.token().kind() == SyntaxKind::Number
        {
            return self.literal(&operand, -1, span);
        }
        let value = if sign.text() == "!" {
            self.condition(&operand)
        } else {
            let value = self.expression(&operand);
            self.integer(value)
        };
        let operator = match sign.text() {
            "!" => UnaryOp::Not,
            "-" => UnaryOp::Negate,
            "~" => UnaryOp::Complement,
            _ => return value,
        };
        self.builder.expression(
            ExprKind::Unary(operator, value),
            self.builder.program[value].ty,
            span,
        )
    }

    /// The operator of `node` on two values.
    fn binary(&mut self, node: &SyntaxNode, left: ExprId, right: ExprId) -> ExprId {
        use BinaryOp::*;
        let (text, span) = (node.token(), self.builder.span(node));
        let Some(operator) = operator::binary_operator(text.text()) else {
            return self
                .builder
                .error(self.builder.token_span(&text), format!("PSQ has no operator `{text}`"));
        };
        let is_logic = matches!(operator, And | Or | Xor | Equal | NotEqual)
            && self.are_all(&[left, right], &Type::Bool);
        let is_chain = matches!(operator, Less | LessEqual | Greater | GreaterEqual)
            && node.child(0).kind() == SyntaxKind::Binary;
        if is_chain && self.are_all(&[left], &Type::Bool) {
            return self.builder.error(span, "comparisons do not chain; join them with `&&`");
        }
        let [left, right] =
            [left, right].map(|side| if is_logic { side } else { self.integer(side) });
        self.builder.binary(operator, left, right, span)
    }

    /// `=`, `+=` and the like, `++` and `--`.
    fn assignment(&mut self, node: &SyntaxNode) -> ExprId {
        let (place, span) = (self.expression(&node.child(0)), self.builder.span(node));
        let (ty, int) = (self.builder.program[place].ty, self.int());
        let mut value = match node.kind() {
            SyntaxKind::Assignment => self.expression(&node.child(1)),
            _ => self.builder.expression(ExprKind::Constant(1), int, span),
        };
        if self.builder.is_erroneous(place) {
            return place;
        }
        if let Some(complaint) = self.why_not_assignable(place) {
            return self.builder.error(self.builder.program[place].span, complaint);
        }
        if node.token().text() != "=" {
            let current =
                self.builder.expression(ExprKind::Current, ty, self.builder.program[place].span);
            value = self.binary(node, current, value);
        }
        let (value, yields_old) = (self.convert(value, ty), node.kind() == SyntaxKind::Postfix);
        self.builder.expression(ExprKind::Assign { place, value, yields_old }, ty, span)
    }

    fn why_not_assignable(&self, place: ExprId) -> Option<&'static str> {
        if self.builder.frame.contracts.is_exact() {
            Some("a specification cannot assign; equality is `==`")
        } else if !self.builder.program[place].kind.is_place() {
            Some("only a variable or an element can be assigned")
        } else if !self.builder.program.type_of(place).is_scalar() {
            Some("an array cannot be assigned as a whole")
        } else {
            self.is_read_only(place).then_some("this is a constant, and cannot be assigned")
        }
    }

    fn is_read_only(&self, place: ExprId) -> bool {
        match self.builder.program[place].kind {
            ExprKind::Index(array, _) => self.is_read_only(array),
            ExprKind::Variable(variable) => {
                matches!(
                    self.names.get(&self.builder.program[variable].name),
                    Some(Meaning::Variable { is_constant: true, .. })
                )
            }
            _ => false,
        }
    }

    fn element(&mut self, node: &SyntaxNode) -> ExprId {
        let (array, index) = (self.expression(&node.child(0)), self.expression(&node.child(1)));
        let (index, span) = (self.integer(index), self.builder.span(node));
        let Expr { ref kind, ty, span: array_span } = self.builder.program[array];
        match self.builder.program[ty] {
            Type::Array(element, _) if kind.is_place() => {
                self.builder.expression(ExprKind::Index(array, index), element, span)
            }
            Type::Array(..) => self.builder.error(
                span,
                "only a named array can be indexed; write `old(a[k])` for `old(a)[k]`",
            ),
            _ if self.builder.is_erroneous(array) => array,
            _ => self
                .builder
                .error(array_span, format!("expected an array, found `{}`", self.type_name(ty))),
        }
    }

    fn call(&mut self, node: &SyntaxNode) -> ExprId {
        let (callee, span) = (node.child(0), self.builder.span(node));
        let (name, name_span) = (callee.to_string(), self.builder.span(&callee));
        let arguments: Vec<ExprId> =
            node.child(1).children().map(|argument| self.expression(&argument)).collect();
        let meaning = self.names.get(&name).copied();
        let expected = match (meaning, &name[..]) {
            (Some(Meaning::Function(function)), _) => {
                self.builder.program[function].parameters.len()
            }
            (None, "assert" | "assume") => 1,
            (None, "nondet") => 0,
            (None, "old") => {
                return self
                    .builder
                    .error(name_span, "`old` is known only in `@post` and `@invariant`");
            }
            (None, _) if callee.kind() == SyntaxKind::Reference => {
                return self.unknown(&name, name_span);
            }
            _ => return self.builder.error(name_span, "this is not a function"),
        };
        if arguments.len() != expected {
            let plural = if expected == 1 { "" } else { "s" };
            return self.builder.error(
                span,
                format!("`{name}` takes {expected} argument{plural}, not {}", arguments.len()),
            );
        }
        let Some(Meaning::Function(function)) = meaning else {
            return self.built_in(&name, &arguments, span);
        };
        let Function { parameters, result, .. } = self.builder.program[function].clone();
        let arguments = arguments
            .into_iter()
            .zip(parameters)
            .map(|(value, parameter)| self.argument(value, parameter))
            .collect();
        self.builder.expression(ExprKind::Call(Callee::Function(function), arguments), result, span)
    }

    fn built_in(&mut self, name: &str, arguments: &[ExprId], span: Span) -> ExprId {
        let (int, truth) = (self.int(), self.builder.bool());
        let Some(&condition) = arguments.first() else {
            return self.builder.expression(ExprKind::Arbitrary("nondet".into()), int, span);
        };
        let condition = self.convert(condition, truth);
        let statement = match name {
            "assume" => StmtKind::Assume(condition),
            _ => StmtKind::Check {
                kind: CheckKind::Assert,
                condition,
                message: "the assertion does not hold".into(),
            },
        };
        self.builder.perform(statement, span)
    }

    fn argument(&mut self, value: ExprId, parameter: VariableId) -> ExprId {
        let (wanted, Expr { ty, span, ref kind }) =
            (self.builder.program[parameter].ty, self.builder.program[value].clone());
        if self.builder.program[wanted].is_scalar() {
            self.convert(value, wanted)
        } else if self.builder.is_erroneous(value) || self.has_shape(ty, wanted) && kind.is_place()
        {
            value
        } else if self.has_shape(ty, wanted) {
            self.builder
                .error(span, "only a named array can be passed; put `old` around the whole call")
        } else {
            self.builder.error(
                span,
                format!("expected `{}`, found `{}`", self.type_name(wanted), self.type_name(ty)),
            )
        }
    }

    fn has_shape(&self, given: TypeId, wanted: TypeId) -> bool {
        match (&self.builder.program[given], &self.builder.program[wanted]) {
            (Type::Array(_, Length::Fixed(given)), Type::Array(_, Length::Fixed(wanted)))
                if given != wanted =>
            {
                false
            }
            (&Type::Array(given, _), &Type::Array(wanted, _)) => self.has_shape(given, wanted),
            _ => given == wanted,
        }
    }
}
