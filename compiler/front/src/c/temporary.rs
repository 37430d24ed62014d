//! Temporaries: making them, building them in place, and the end of their lives.
//!
//! A temporary is declared where it is made, and a scope around its full expression ends its life.
//! One that a reference keeps alive is declared before that scope.

use super::C;
use super::plan::{Entry, Plan};
use super::types::Ty;
use super::value::{Category, Facts};
use ir_specs::ast::*;
use ir_specs::source::Span;
use rustc_hash::FxHashMap;

pub(super) const WITH_DESTRUCTORS: &str = "temporaries and copies of objects with destructors";

#[derive(Default)]
pub(super) struct Temporaries {
    /// For each temporary, those that live as long as it does.
    kept: FxHashMap<VariableId, Vec<VariableId>>,
    /// How each prvalue of a class is built, so that it can be built in another object instead.
    plans: FxHashMap<ExprId, Plan>,
}

impl Temporaries {
    pub(super) fn plan(&self, value: ExprId) -> Option<&Plan> {
        self.plans.get(&value)
    }
}

impl C {
    /// The prvalue that `plan` builds.
    pub(super) fn prvalue(&mut self, plan: Plan, span: Span) -> ExprId {
        let ty = plan.ty;
        let value = match plan.root() {
            _ if ty.is_array() => return self.unsupported("temporary arrays", ty, span),
            Some(&Entry::Value(value)) if !self.traits(ty).needs_destruction => value,
            _ => {
                let value = self.materialise(plan.clone(), span);
                self.temporaries.plans.insert(value, plan);
                value
            }
        };
        let ty = if ty.record().is_some() { ty } else { Ty::of(ty.kind) };
        self.with_facts(value, Facts::prvalue(ty))
    }

    /// A new temporary that `plan` initialises.
    pub(super) fn materialise(&mut self, plan: Plan, span: Span) -> ExprId {
        if self.traits(plan.ty).needs_destruction {
            return self.unsupported(WITH_DESTRUCTORS, plan.ty, span);
        }
        let variable = self.hidden_variable("temporary", plan.ty, span);
        if self.is_cpp() {
            self.temporaries.kept.insert(variable, self.kept_by(&plan));
        } else if self.has_array(plan.ty) {
            self.note_unchecked(
                span,
                "an array in a record that is no lvalue lasts to the end of its block",
            );
        }
        let statements = self.initialise(variable, plan, span);
        let place = self.variable(variable, span);
        let object = self.preceded(statements, place);
        self.with_category(object, Category::Xvalue)
    }

    /// The plans of the objects that the prvalue `value` can be.
    pub(super) fn plans_of(&self, value: ExprId) -> Vec<&Plan> {
        match (self.temporaries.plan(value), &self.builder.program[value].kind) {
            (Some(plan), _) => vec![plan],
            (None, &ExprKind::Then(_, Some(last))) => self.plans_of(last),
            (None, &ExprKind::Conditional(_, then, otherwise)) => {
                [self.plans_of(then), self.plans_of(otherwise)].concat()
            }
            _ => Vec::new(),
        }
    }

    /// `value`, after which its temporaries are gone.
    pub(super) fn full_expression(&mut self, value: ExprId) -> ExprId {
        if self.temporaries_in(Child::Expression(value)).is_empty() {
            return value;
        }
        let (ty, span) = (self.type_of(value), self.span_of(value));
        if ty == Ty::VOID {
            let effect = self.builder.evaluate(value);
            return self.builder.perform(StmtKind::Scope(vec![effect]), span);
        }
        let held = self.hidden_variable("temporary", Ty::of(ty.kind), span);
        let [place, result] = [(); 2].map(|()| self.variable(held, span));
        let assignment = self.builder.assign(place, value, span);
        let scope = StmtKind::Scope(vec![self.builder.evaluate(assignment)]);
        let statements = [StmtKind::Declare(held, Initial::Zero), scope];
        let statements = statements.map(|kind| self.builder.statement(kind, span));
        self.after(statements.into(), Some(result), span)
    }

    /// `statements`, which come from one full expression, after which its temporaries are gone.
    pub(super) fn full_statements(&mut self, statements: Vec<StmtId>) -> Vec<StmtId> {
        if !self.has_temporaries(&statements) {
            return statements;
        }
        let span = self.builder.program[statements[0]].span;
        vec![self.builder.statement(StmtKind::Scope(statements), span)]
    }

    pub(super) fn has_temporaries(&self, statements: &[StmtId]) -> bool {
        statements.iter().any(|&one| !self.temporaries_in(Child::Statement(one)).is_empty())
    }

    /// Initialises a variable that has a name. Gives the declarations of the temporaries that live
    /// as long as it does, and then the rest, which starts with its own.
    pub(super) fn initialise_named(
        &mut self,
        variable: VariableId,
        plan: Plan,
        span: Span,
    ) -> (Vec<StmtId>, Vec<StmtId>) {
        let kept = self.kept_by(&plan);
        let mut statements = self.initialise(variable, plan, span);
        let mut found: Vec<_> =
            statements.iter().flat_map(|&one| self.temporaries_in(Child::Statement(one))).collect();
        found.retain(|(temporary, ..)| kept.contains(temporary));
        let lasting = found.into_iter().map(|one| self.declare_ahead(one)).collect();
        if let StmtKind::Declare(_, Initial::Value(value)) =
            self.builder.program[statements[0]].kind
        {
            let initial = Initial::Value(self.full_expression(value));
            self.builder.program.statements[statements[0]].kind =
                StmtKind::Declare(variable, initial);
        }
        let rest = statements.split_off(1);
        statements.extend(self.full_statements(rest));
        (lasting, statements)
    }

    /// Leaves only the initialisation where a temporary is declared, and gives a new declaration.
    fn declare_ahead(&mut self, (variable, initial, old): (VariableId, Initial, StmtId)) -> StmtId {
        let span = self.builder.program[old].span;
        let (left, ahead) = match initial {
            Initial::Value(value) => {
                let place = self.variable(variable, span);
                (StmtKind::Evaluate(self.builder.assign(place, value, span)), Initial::Zero)
            }
            _ => (StmtKind::Sequence(Vec::new()), initial),
        };
        self.builder.program.statements[old].kind = left;
        self.builder.statement(StmtKind::Declare(variable, ahead), span)
    }

    /// Each temporary that is declared in `code`, with how it starts and its declaration.
    fn temporaries_in(&self, code: Child) -> Vec<(VariableId, Initial, StmtId)> {
        let program = &self.builder.program;
        let parts = program.descendants(code).take_while(|_| !self.temporaries.kept.is_empty());
        let declarations = parts.filter_map(|part| match part {
            Child::Statement(statement)
                if let StmtKind::Declare(variable, initial) = program[statement].kind =>
            {
                Some((variable, initial, statement))
            }
            _ => None,
        });
        declarations.filter(|(variable, ..)| self.temporaries.kept.contains_key(variable)).collect()
    }

    /// The temporaries that the references in an object keep alive, if `plan` initialises it.
    fn kept_by(&self, plan: &Plan) -> Vec<VariableId> {
        let each = plan.entries.values().flat_map(|entry| match *entry {
            Entry::Value(value) if self.types.referent(self.type_of(value)).is_some() => {
                self.kept_through(value, false)
            }
            Entry::Value(value) => {
                self.plans_of(value).into_iter().flat_map(|plan| self.kept_by(plan)).collect()
            }
            Entry::Nested(ref plan) => self.kept_by(plan),
            _ => Vec::new(),
        });
        each.collect()
    }

    /// The temporaries that a place is part of, or that an address has just been taken of.
    fn kept_through(&self, operand: ExprId, is_place: bool) -> Vec<VariableId> {
        use ExprKind::*;
        match (&self.builder.program[operand].kind, is_place) {
            (&Variable(variable), true) => match self.temporaries.kept.get(&variable) {
                Some(others) => [&[variable], &others[..]].concat(),
                None => Vec::new(),
            },
            (&(Field(whole, _) | Index(whole, _)), true) | (&AddressOf(whole), false) => {
                self.kept_through(whole, true)
            }
            (&Deref(address), true) | (&(Convert(address) | Then(_, Some(address))), false) => {
                self.kept_through(address, false)
            }
            (&Conditional(_, then, otherwise), false) => {
                [self.kept_through(then, false), self.kept_through(otherwise, false)].concat()
            }
            _ => Vec::new(),
        }
    }
}
