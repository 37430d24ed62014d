//! Expressions other than operators and calls: names, casts, and questions about types.

use super::C;
use super::layout::MISPLACED;
use super::names::{Meaning, Path};
use super::preprocess::UNKNOWN_LINE;
use super::types::{Extent, Kind, Sign, Ty};
use super::unmodelled::MEMBER_POINTERS;
use super::value::{Facts, Literal};
use crate::common::{Checker, contract};
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::ast::*;
use ir_specs::source::Span;

const USER_LITERALS: &str = "user-defined literals";

impl C {
    /// Any expression. A place stays one, and an array does not decay.
    pub(super) fn operand(&mut self, node: &SyntaxNode) -> ExprId {
        match node.kind() {
            _ if let Some(checked) = self.local.checked.remove(node) => checked,
            SyntaxKind::Literal if self.is_cpp() => self.cpp_literal(node),
            SyntaxKind::Literal => self.literal(node),
            SyntaxKind::Reference => self.reference(node),
            SyntaxKind::Parenthesised => self.operand(&node.child(0)),
            SyntaxKind::Prefix => self.prefix(node),
            SyntaxKind::Postfix => self.step(node, true),
            SyntaxKind::Binary => self.binary(node),
            SyntaxKind::Assignment => self.assignment(node),
            SyntaxKind::Conditional => self.conditional(node),
            SyntaxKind::Comma => self.comma(node),
            SyntaxKind::Call => contract::old(self, node)
                .unwrap_or_else(|| self.call_with(node.child(0), &node.child(1), node)),
            SyntaxKind::Index => self.index(node),
            SyntaxKind::Member => self.member_access(node),
            SyntaxKind::Quantifier => contract::quantifier(self, node),
            SyntaxKind::Binder => self.binder(node),
            SyntaxKind::Cast => self.with_setup(node, Self::explicit_cast),
            SyntaxKind::SizeOf => self.with_setup(node, Self::size_query),
            SyntaxKind::CompoundLiteral => self.with_setup(node, Self::compound_literal),
            SyntaxKind::TypeQuery => self.type_query(node),
            SyntaxKind::LabelAddress => self.label_address(node),
            SyntaxKind::StatementExpression => self.statement_expression(node),
            SyntaxKind::Construction => self.construction(node),
            SyntaxKind::New => self.with_setup(node, Self::new_expression),
            SyntaxKind::Delete => self.delete_expression(node),
            SyntaxKind::Condition => self.declared_condition(node),
            SyntaxKind::InitialiserList => self.braces(node),
            _ => self.skipped(node),
        }
    }

    /// An expression that must be an integer, after promotion.
    pub(super) fn integer_operand(&mut self, node: &SyntaxNode) -> ExprId {
        let operand = self.operand(node);
        let value = self.promote(operand);
        match self.type_of(value) {
            ty if ty.is_integer() => value,
            ty if self.unmodelled(ty).is_some() => self.cast(value, Ty::INT),
            _ => self.mismatch(value, Ty::INT),
        }
    }

    /// What the parser has passed over.
    pub(super) fn skipped(&mut self, node: &SyntaxNode) -> ExprId {
        let name = match node.token().text() {
            _ if node.tokens().any(|token| token.kind() == SyntaxKind::RawString) => "raw strings",
            _ if node.token().kind() == SyntaxKind::String => USER_LITERALS,
            "." | "->" => MEMBER_POINTERS,

            "__real__" | "__imag__" => "complex numbers",

            "throw" | "try" | "noexcept" => "exceptions",
            "typeid" => "run-time types",
            "[" => "lambdas",

            _ => "this declaration",
        };
        self.effects += 1;
        self.unsupported(name, Ty::unmodelled(name), self.span(node))
    }

    /// What a name with these meanings stands for as an expression.
    pub(super) fn meaning(&mut self, meanings: &[Meaning], node: &SyntaxNode) -> ExprId {
        let span = self.span(node);
        let value = match *meanings {
            [] => return self.built_in_name(node),
            [Meaning::Variable(variable)] => self.variable(variable, span),
            [Meaning::Global(global)] => match self.globals.all[global].ty {
                ty if self.unmodelled(ty).is_some() => self.constant(0, ty, span),
                _ => {
                    let variable = self.variable_of(global);
                    let whole = self.variable(variable, span);
                    self.as_declared(whole, self.globals.all[global].ty)
                }
            },
            [Meaning::Function(routine)] => self.function_address(routine, span),
            [Meaning::Constant(value, ty)] => self.constant(value, ty, span),
            [Meaning::Field(record)] => match self.this_of(record, span) {
                Some(object) => self.named_field(object, record, node),
                None if is_unevaluated(node) => {
                    let (name, class) = ("members without an object", Ty::of(Kind::Record(record)));
                    if !self.classes[record].is_complete {
                        return self.unsupported(name, Ty::unmodelled(name), span);
                    }
                    let object = self.unsupported(name, class, span);
                    self.named_field(object, record, node)
                }
                None => self.error(node, format!("`{node}` needs an object")),
            },
            [Meaning::Unsupported(name, ty), ..] => self.unsupported(name, ty, span),
            [Meaning::Type(ty)] if self.unmodelled(ty).is_some() => self.constant(0, ty, span),
            [Meaning::Function(_), ..] => {
                let name = "the address of an overloaded function";
                self.unsupported(name, Ty::unmodelled(name), span)
            }
            [_] => self.error(node, format!("`{node}` is not a value")),
            _ => self.error(node, format!("`{node}` is ambiguous")),
        };
        self.through_reference(value)
    }

    /// The size of `ty`, which for an array of variable length is computed in the run.
    pub(super) fn size_expression(&mut self, ty: Ty, span: Span) -> ExprId {
        let size = self.size_type();
        if let Some(bytes) = self.size_of(ty) {
            return self.constant(bytes.into(), size, span);
        }
        let length = match (self.types.element(ty), self.unmodelled(ty)) {
            (Some((_, Extent::Variable(length))), _) => self.variable(length, span),
            (Some((_, Extent::Fixed(length))), _) => self.constant(length.into(), size, span),
            (_, Some(name)) => return self.unsupported(name, size, span),
            _ => {
                return self.builder.error(
                    span,
                    format!("the size of `{}` is not known here", self.type_name(ty)),
                );
            }
        };
        let element = self.types.element(ty).map_or(ty, |(element, _)| element);
        let (length, each) = (self.cast(length, size), self.size_expression(element, span));
        self.make(ExprKind::Binary(BinaryOp::Multiply, length, each), size, span)
    }

    fn reference(&mut self, node: &SyntaxNode) -> ExprId {
        if let Some(result) = contract::result(&mut self.builder, node) {
            return self.through_reference(result);
        }
        let path = Path::of(node);
        let meanings = self.look_up(&path);
        if let [meaning] = meanings[..] {
            self.check_access(self.naming_class(&path), &path.last, meaning, self.span(node));
        }
        self.meaning(&meanings, node)
    }

    /// A literal with the type that C++ gives it, where that tells more than its size.
    fn cpp_literal(&mut self, node: &SyntaxNode) -> ExprId {
        let token = node.token();
        let is_number = token.kind() == SyntaxKind::Number;
        if is_number && (token.text().contains('_') || token.text().ends_with(['h', 'i', 'n', 's']))
        {
            return self.unsupported(USER_LITERALS, Ty::unmodelled(USER_LITERALS), self.span(node));
        }
        let value = self.literal(node);
        let mut facts = self.facts(value);
        let wide = node.tokens().find_map(|token| match token.text().as_bytes() {
            [b'L', ..] => Some(Ty::WCHAR),
            [b'u', b'"' | b'\'', ..] => Some(Ty::CHAR16),
            [b'U', ..] => Some(Ty::CHAR32),
            _ => None,
        });
        if let Some((element, extent)) = self.types.element(facts.ty) {
            facts.ty = self.types.array(wide.unwrap_or(element).constant(), extent);
            facts.literal = Some(Literal::String);
        } else if facts.ty.is_integer() {
            let is_zero = is_number && self.builder.program[value].kind == ExprKind::Constant(0);
            (facts.ty, facts.literal) =
                (wide.unwrap_or(facts.ty), is_zero.then_some(Literal::Zero));
        }
        self.with_facts(value, facts)
    }

    /// A name that the program has not declared.
    fn built_in_name(&mut self, node: &SyntaxNode) -> ExprId {
        let span = self.span(node);
        match node.to_string().as_str() {
            word @ ("true" | "false") => self.constant((word == "true").into(), Ty::BOOL, span),
            "nullptr" => self.constant(0, Ty::of(Kind::Null), span),
            // To GCC, `NULL` is an integer as wide as a pointer.
            "__null" => {
                let null = self.constant(0, self.types.model.pointer_sized(Sign::Signed), span);
                self.with_facts(null, Facts { literal: Some(Literal::Zero), ..self.facts(null) })
            }
            "this" if let Some(this) = self.local.this => {
                let this = self.variable(this, span);
                self.value(this)
            }
            "MAXSIZE" if self.builder.frame.contracts.is_exact() => {
                self.make(ExprKind::MaxSize, Ty::EXACT, span)
            }
            "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__" => {
                let name =
                    self.local.routine.map_or("", |routine| &self.functions.all[routine].name);
                let units: Vec<i128> =
                    name.rsplit("::").take(1).flat_map(str::bytes).map(i128::from).collect();
                self.string(Ty::CHAR, &units, span)
            }
            name if name.contains("operator new") || name.contains("operator delete") => {
                let name = "calls of `operator new` and `operator delete`";
                self.unsupported(name, Ty::unmodelled(name), span)
            }
            UNKNOWN_LINE => self.unsupported("`__LINE__` after `#line`", Ty::INT, span),
            _ => self.undeclared(node),
        }
    }

    /// Checks an expression that names a type, after the lengths of that type's arrays.
    fn with_setup(
        &mut self,
        node: &SyntaxNode,
        check: fn(&mut Self, &SyntaxNode) -> ExprId,
    ) -> ExprId {
        let earlier = self.local.setup.len();
        let value = check(self, node);
        let setup = self.local.setup.split_off(earlier);
        self.preceded(setup, value)
    }

    fn explicit_cast(&mut self, node: &SyntaxNode) -> ExprId {
        let (ty, operand) = (self.type_of_name(&node.child(0)), self.operand(&node.child(1)));
        self.cast_explicitly(operand, ty, node.token().text(), self.span(node))
    }

    /// `sizeof` or `alignof`.
    fn size_query(&mut self, node: &SyntaxNode) -> ExprId {
        let (operand, span, effects) = (node.child(0), self.span(node), self.effects);
        let ty = if operand.kind() == SyntaxKind::TypeName {
            let ty = self.type_of_name(&operand);
            self.types.referent(ty).unwrap_or(ty)
        } else {
            let value = self.operand(&operand);
            let ty = self.type_of(value).settled();
            if std::mem::replace(&mut self.effects, effects) != effects
                && self.size_of(ty).is_none()
            {
                return self.unsupported("effects in `sizeof`", self.size_type(), span);
            }
            ty
        };
        match (node.token().text(), self.unmodelled(ty)) {
            ("sizeof", _) if self.traits(ty).is_misplaced => {
                self.unsupported(MISPLACED, self.size_type(), span)
            }
            ("sizeof", _) => self.size_expression(ty, span),
            (_, Some(name)) if self.size_of(ty).is_none() => {
                self.unsupported(name, self.size_type(), span)
            }
            (word, _) => {
                // GNU's own operator gives what a variable gets, and not what a member does.
                let element = self.types.innermost(ty);
                let is_preferred = word.starts_with("__")
                    && element.record().is_none()
                    && self.size_of(element) == Some(8);
                let bytes = if is_preferred { 8 } else { self.alignment_of(ty) };
                self.constant(bytes.into(), self.size_type(), span)
            }
        }
    }

    fn compound_literal(&mut self, node: &SyntaxNode) -> ExprId {
        let (ty, span) = (self.type_of_name(&node.child(0)), self.span(node));
        let plan = self.plan_from(ty, &node.child(1));
        if self.is_cpp() && !ty.is_array() {
            return self.prvalue(plan, span);
        } else if self.builder.frame.function.is_none() {
            let variable = self.hidden_global("literal", plan, span);
            return self.variable(variable, span);
        }
        let variable = self.hidden_variable("literal", plan.ty, span);
        let statements = self.initialise(variable, plan, span);
        let place = self.variable(variable, span);
        let (ty, address) = (self.type_of(place), self.address(place));
        let address = self.after(statements, Some(address), span);
        self.make(ExprKind::Deref(address), ty, span)
    }

    /// `_Generic`, `va_arg`, `offsetof` or `__builtin_types_compatible_p`.
    fn type_query(&mut self, node: &SyntaxNode) -> ExprId {
        let span = self.span(node);
        if node.token().text() == "_Generic" {
            return self.generic_selection(node);
        } else if node.token().text() == "__builtin_va_arg" {
            return self.next_argument(node);
        }
        let ty = self.type_of_name(&node.child(0));
        if let Some(other) = node.find_all(SyntaxKind::TypeName).nth(1) {
            let other = self.type_of_name(&other);
            return self.constant(
                self.are_compatible(Ty::of(ty.kind), Ty::of(other.kind)).into(),
                Ty::INT,
                span,
            );
        }
        if self.traits(ty).is_misplaced {
            return self.unsupported(MISPLACED, self.size_type(), span);
        }
        let pointer = self.types.pointer(ty);
        let null = self.constant(0, pointer, span);
        let mut place = self.make(ExprKind::Deref(null), ty, span);
        for step in node.find_all(SyntaxKind::Designator) {
            place = match step.name() {
                Some(name) => self.field(place, name.text(), &step),
                None => {
                    let index = self.integer_operand(&step.child(0));
                    self.element(place, index, span)
                }
            };
        }
        if self.facts(place).bits.is_some() {
            return self.error(node, "a bit-field has no offset");
        }
        let offset = self.offset_of(place, span);
        match self.constant_value(offset) {
            Some(offset) => self.constant(offset, self.size_type(), span),
            None => offset,
        }
    }

    /// How many bytes into the object at null `place` lies. No index is checked.
    fn offset_of(&mut self, place: ExprId, span: Span) -> ExprId {
        let (size, program) = (self.size_type(), &self.builder.program);
        let (whole, step) = match program[place].kind {
            ExprKind::Deref(null) if program[null].kind == ExprKind::Constant(0) => {
                return self.constant(0, size, span);
            }
            ExprKind::Field(whole, field) if let &Type::Record(record) = program.type_of(whole) => {
                let offset = program[record].fields[field as usize].offset;
                (whole, self.constant(offset.into(), size, span))
            }
            ExprKind::Index(array, index) => {
                let (index, each) =
                    (self.cast(index, size), self.size_expression(self.type_of(place), span));
                (array, self.make(ExprKind::Binary(BinaryOp::Multiply, index, each), size, span))
            }
            _ => return self.unsupported("this `offsetof`", size, span),
        };
        let before = self.offset_of(whole, span);
        self.make(ExprKind::Binary(BinaryOp::Add, before, step), size, span)
    }

    fn generic_selection(&mut self, node: &SyntaxNode) -> ExprId {
        let value = self.expression(&node.child(0));
        if let Some(refused) = self.refusal(&[value], self.span(node)) {
            return refused;
        }
        let (ty, mut chosen) = (self.type_of(value).settled(), None);
        for case in node.find_all(SyntaxKind::Case) {
            let given = case.find(SyntaxKind::TypeName).map(|given| self.type_of_name(&given));
            if given.map_or(chosen.is_none(), |given| self.are_compatible(given, ty)) {
                chosen = case.last_child();
            }
        }
        match chosen {
            Some(chosen) => self.operand(&chosen),
            None => self.error(node, format!("no case is for `{}`", self.type_name(ty))),
        }
    }

    /// `({ statements; value; })`
    fn statement_expression(&mut self, node: &SyntaxNode) -> ExprId {
        if self.builder.frame.function.is_none() {
            return self.error(node, "statements must stand inside a function");
        }
        let mut parts: Vec<SyntaxNode> = node.child(0).children().collect();
        let is_value = |last: &SyntaxNode| last.kind() == SyntaxKind::ExpressionStatement;
        let labelled = parts.pop_if(|last| {
            last.kind() == SyntaxKind::Labelled && last.children().any(|inner| is_value(&inner))
        });
        let last = labelled
            .as_ref()
            .map_or_else(|| parts.pop_if(|last| is_value(last)), SyntaxNode::last_child);
        self.effects += 1;
        self.scoped(|c| {
            let mut statements: Vec<_> = parts.iter().map(|part| c.statement(part)).collect();
            statements.extend(labelled.iter().flat_map(|labelled| c.labels(labelled)));
            let value = last.map(|last| c.operand(&last.child(0))).map(|last| c.value(last));
            c.after(statements, value, c.span(node))
        })
    }
}

/// Whether `node` stands where only its type is asked for.
fn is_unevaluated(node: &SyntaxNode) -> bool {
    node.ancestors().any(|outer| matches!(outer.kind(), SyntaxKind::SizeOf | SyntaxKind::TypeOf))
}
