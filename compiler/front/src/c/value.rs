//! Expressions with their C types: building them, and going between places, values and addresses.

use super::C;
use super::plan::{Entry, Plan};
use super::types::{Kind, Ty};
use ir_specs::ast::*;
use ir_specs::source::Span;

/// What C knows about an expression beyond its `ast`.
#[derive(Clone, Copy)]
pub(super) struct Facts {
    pub(super) ty: Ty,
    pub(super) category: Category,
    /// The width of the bit-field that it comes from, which decides its promotion.
    pub(super) bits: Option<u32>,
    pub(super) literal: Option<Literal>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Category {
    Lvalue,
    /// An object that may be moved from.
    Xvalue,
    Prvalue,
}

/// The literals of C++ that convert to more than other values of their type do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Literal {
    Zero,
    String,
}

impl Facts {
    pub(super) fn prvalue(ty: Ty) -> Self {
        Self { ty, category: Category::Prvalue, bits: None, literal: None }
    }
}

impl C {
    /// An expression of type `ty`, which is `Unsupported` if that type is.
    pub(super) fn make(&mut self, kind: ExprKind, ty: Ty, span: Span) -> ExprId {
        let kind = match self.unmodelled(ty) {
            Some(name) if !matches!(kind, ExprKind::Unsupported(_)) => {
                ExprKind::Unsupported(name.into())
            }
            _ => kind,
        };
        let category = if kind.is_place() { Category::Lvalue } else { Category::Prvalue };
        let lowered = self.lower_type(ty);
        let expression = self.builder.expression(kind, lowered, span);
        self.with_facts(expression, Facts { category, ..Facts::prvalue(ty) })
    }

    pub(super) fn constant(&mut self, value: i128, ty: Ty, span: Span) -> ExprId {
        self.make(ExprKind::Constant(value), ty, span)
    }

    pub(super) fn unsupported(&mut self, name: &str, ty: Ty, span: Span) -> ExprId {
        self.make(ExprKind::Unsupported(name.into()), ty, span)
    }

    /// What stands for an operation on `operands`, if the type of one is not modelled.
    pub(super) fn refusal(&mut self, operands: &[ExprId], span: Span) -> Option<ExprId> {
        let name =
            operands.iter().filter_map(|&operand| self.unmodelled(self.type_of(operand))).min()?;
        Some(self.unsupported(name, Ty::unmodelled(name), span))
    }

    /// The variable itself, even if it is a reference.
    pub(super) fn variable(&mut self, variable: VariableId, span: Span) -> ExprId {
        self.make(ExprKind::Variable(variable), self.variables[variable].ty, span)
    }

    pub(super) fn not(&mut self, condition: ExprId, span: Span) -> ExprId {
        self.make(ExprKind::Unary(UnaryOp::Not, condition), self.truth_type(), span)
    }

    /// The type of a comparison.
    pub(super) fn truth_type(&self) -> Ty {
        if self.is_cpp() { Ty::BOOL } else { Ty::of(Kind::Truth) }
    }

    /// Runs `statements` and then yields `value`.
    pub(super) fn after(
        &mut self,
        statements: Vec<StmtId>,
        value: Option<ExprId>,
        span: Span,
    ) -> ExprId {
        match value {
            Some(value) if statements.is_empty() => value,
            _ => {
                let ty = value.map_or(Ty::VOID, |value| self.type_of(value));
                self.make(ExprKind::Then(statements, value), ty, span)
            }
        }
    }

    /// Runs `then` if `condition` holds.
    pub(super) fn when(&mut self, condition: ExprId, then: StmtId) -> StmtId {
        let span = self.builder.program[then].span;
        self.builder.statement(StmtKind::If { condition, then, otherwise: None }, span)
    }

    /// Runs `statements` and then is `operand`, which stays a place if it is one.
    pub(super) fn preceded(&mut self, statements: Vec<StmtId>, operand: ExprId) -> ExprId {
        let (facts, span) = (self.facts(operand), self.span_of(operand));
        let whole = self.after(statements, Some(operand), span);
        self.with_facts(whole, facts)
    }

    /// A hidden variable that holds `value`, and its declaration.
    pub(super) fn hold(&mut self, value: ExprId) -> (VariableId, StmtId) {
        let span = self.span_of(value);
        let variable = self.hidden_variable("temporary", self.type_of(value), span);
        (variable, self.builder.statement(StmtKind::Declare(variable, Initial::Value(value)), span))
    }

    pub(super) fn facts(&self, value: ExprId) -> Facts {
        if let Some(facts) = self.expressions[value] {
            return facts;
        }
        // The shared checks have made it.
        let ty = match (&self.builder.program[value].kind, self.builder.program.type_of(value)) {
            (&ExprKind::Then(_, Some(last)), _) => return self.facts(last),
            (&ExprKind::Old(_, inner), _) => {
                return Facts { category: Category::Prvalue, ..self.facts(inner) };
            }
            (ExprKind::Result, _) if let Some(routine) = self.local.routine => {
                self.functions.all[routine].signature.result
            }
            (_, Type::Void) => Ty::VOID,
            (_, Type::Bool) => self.truth_type(),
            (_, Type::Exact) => Ty::EXACT,
            (_, Type::Integer(_)) => Ty::INT,
            _ => Ty::ERRONEOUS,
        };
        Facts::prvalue(ty)
    }

    pub(super) fn type_of(&self, value: ExprId) -> Ty {
        self.facts(value).ty
    }

    pub(super) fn is_lvalue(&self, value: ExprId) -> bool {
        self.facts(value).category == Category::Lvalue
    }

    pub(super) fn is_prvalue(&self, value: ExprId) -> bool {
        self.facts(value).category == Category::Prvalue
    }

    pub(super) fn span_of(&self, value: ExprId) -> Span {
        self.builder.program[value].span
    }

    pub(super) fn with_facts(&mut self, value: ExprId, facts: Facts) -> ExprId {
        self.expressions[value] = Some(facts);
        value
    }

    pub(super) fn with_category(&mut self, value: ExprId, category: Category) -> ExprId {
        self.with_facts(value, Facts { category, ..self.facts(value) })
    }

    /// Whether some part of `value` is not modelled, or has an error.
    pub(super) fn is_unsupported(&self, value: ExprId) -> bool {
        self.has_part(value, |kind| matches!(kind, ExprKind::Unsupported(_)))
    }

    pub(super) fn has_part(&self, value: ExprId, is_wanted: impl Fn(&ExprKind) -> bool) -> bool {
        let program = &self.builder.program;
        let mut parts = program.descendants(Child::Expression(value));
        parts.any(|part| matches!(part, Child::Expression(part) if is_wanted(&program[part].kind)))
    }

    /// `operand` where its value is needed: a place is read, and an array decays.
    pub(super) fn value(&mut self, operand: ExprId) -> ExprId {
        let facts = self.facts(operand);
        let ty = self.types.decayed(facts.ty);
        if facts.ty.is_array() {
            return self.address_as(operand, ty);
        }
        let value = if self.is_prvalue(operand) { operand } else { self.read(operand) };
        self.with_facts(value, Facts { ty, category: Category::Prvalue, ..facts })
    }

    /// `operand` where only its effects are needed. C++ does not read an object for that.
    pub(super) fn unread(&mut self, operand: ExprId) -> ExprId {
        let (ty, span) = (self.type_of(operand), self.span_of(operand));
        match self.builder.program[operand].kind.clone() {
            _ if !self.is_cpp() || self.is_prvalue(operand) => self.value(operand),
            ExprKind::Then(statements, Some(last)) => {
                let last = self.unread(last);
                self.after(statements, Some(last), span)
            }
            ExprKind::Assign { .. } => self.with_category(operand, Category::Prvalue),
            ExprKind::Deref(address) if !ty.is_volatile => address,
            ExprKind::Variable(_) if !ty.is_volatile => self.after(Vec::new(), None, span),
            _ => self.value(operand),
        }
    }

    /// What `value` refers to, if it is a reference.
    pub(super) fn through_reference(&mut self, value: ExprId) -> ExprId {
        match self.types.referent(self.type_of(value)) {
            Some(ty) if ty.is_function() => {
                let facts = Facts::prvalue(self.types.pointer(ty));
                self.with_facts(value, facts)
            }
            Some(ty) => self.make(ExprKind::Deref(value), ty, self.span_of(value)),
            None => value,
        }
    }

    /// Likewise for the result of a call or a cast, where an rvalue reference gives an xvalue.
    pub(super) fn through_result(&mut self, value: ExprId) -> ExprId {
        let is_xvalue = matches!(self.type_of(value).kind, Kind::Reference { is_rvalue: true, .. });
        match self.through_reference(value) {
            object if is_xvalue && object != value => self.with_category(object, Category::Xvalue),
            other => other,
        }
    }

    /// The address of `object`, which is put into a temporary if it is a prvalue.
    pub(super) fn address(&mut self, object: ExprId) -> ExprId {
        let (ty, span) = (self.type_of(object).settled(), self.span_of(object));
        let pointer = self.types.pointer(ty);
        if !self.is_prvalue(object) {
            return self.address_as(object, pointer);
        } else if ty.kind == Kind::Void {
            return self.builder.error(span, "`void` is no object");
        }
        let plan = match self.temporaries.plan(object) {
            Some(plan) => Plan { ty, ..plan.clone() },
            None if ty.record().is_some() => Plan::of(ty, Entry::Value(object)),
            None => Plan::of(ty, Entry::Value(self.cast(object, ty))),
        };
        let temporary = self.materialise(plan, span);
        self.address_as(temporary, pointer)
    }

    /// What `build` makes of `object` as one of the places of `ast`.
    pub(super) fn at_place(
        &mut self,
        object: ExprId,
        build: impl FnOnce(&mut Self, ExprId) -> ExprId,
    ) -> ExprId {
        let (facts, span) = (self.facts(object), self.span_of(object));
        let place = match self.builder.program[object].kind.clone() {
            // Going through its address would lose the check of an index against its own array.
            ExprKind::Then(statements, Some(last)) if !self.is_prvalue(object) => {
                let built = self.at_place(last, build);
                return self.preceded(statements, built);
            }
            kind if kind.is_place() && !self.is_prvalue(object) => object,
            _ if facts.bits.is_some() => {
                self.unsupported("computed references to bit-fields", facts.ty, span)
            }
            _ => {
                let address = self.address(object);
                self.make(ExprKind::Deref(address), facts.ty, span)
            }
        };
        build(self, place)
    }

    /// Another expression for a place that has no effects.
    pub(super) fn copy(&mut self, place: ExprId) -> ExprId {
        let Expr { kind, ty, span } = self.builder.program[place].clone();
        let kind = match kind {
            ExprKind::Index(array, index) => ExprKind::Index(self.copy(array), self.copy(index)),
            ExprKind::Field(record, field) => ExprKind::Field(self.copy(record), field),
            ExprKind::Deref(pointer) => ExprKind::Deref(self.copy(pointer)),
            ExprKind::Offset(base, by) => ExprKind::Offset(self.copy(base), self.copy(by)),
            leaf => leaf,
        };
        let copy = self.builder.expression(kind, ty, span);
        self.with_facts(copy, self.facts(place))
    }

    /// The address of an lvalue, or of its first part, as a value of the type `pointer`.
    fn address_as(&mut self, object: ExprId, pointer: Ty) -> ExprId {
        let Expr { kind, span, .. } = self.builder.program[object].clone();
        let kind = match kind {
            _ if self.facts(object).bits.is_some() => {
                return self.builder.error(span, "a bit-field has no address");
            }
            ExprKind::Unsupported(name) => ExprKind::Unsupported(name),
            ExprKind::Deref(address) if !self.type_of(object).is_array() => {
                return self.retype(address, pointer);
            }
            ExprKind::Then(statements, Some(last)) => {
                ExprKind::Then(statements, Some(self.address_as(last, pointer)))
            }
            ExprKind::Conditional(condition, then, otherwise) => {
                let [then, otherwise] = [then, otherwise].map(|arm| self.address_as(arm, pointer));
                ExprKind::Conditional(condition, then, otherwise)
            }
            ExprKind::Assign { place, value, .. } => {
                let address = self.address_as(place, pointer);
                let (held, declaration) = self.hold(address);
                let [address, result] = [(); 2].map(|()| self.variable(held, span));
                let place = self.make(ExprKind::Deref(address), self.type_of(place), span);
                let assignment = self.builder.assign(place, value, span);
                ExprKind::Then(vec![declaration, self.builder.evaluate(assignment)], Some(result))
            }
            _ if kind.is_place() => ExprKind::AddressOf(object),
            _ => ExprKind::Unsupported("this use of an array that has no address".into()),
        };
        let address = self.make(kind, pointer, span);
        self.with_facts(address, Facts::prvalue(pointer))
    }
}
