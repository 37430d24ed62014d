//! The order of evaluation.
//!
//! The operands of `ast` are in the order of the text, but a user may ask for all that the language
//! allows. So where it allows only one, the earlier operands are held in hidden variables.

use super::C;
use super::types::{Kind, Ty};
use super::value::Facts;
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;

/// What C++ says about the operands of a call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    Open,
    /// The first comes before the rest, as the object of a member function does.
    FirstBeforeRest,
    Forwards,
    Backwards,
}

impl Order {
    /// That of an operator, which is the same whether or not it is overloaded.
    pub(super) fn of_operator(symbol: &str) -> Self {
        match symbol {
            "<<" | ">>" | "[]" | "()" => Self::FirstBeforeRest,
            "==" | "!=" | "<=" | ">=" => Self::Open,
            _ if symbol.ends_with('=') => Self::Backwards,
            _ => Self::Open,
        }
    }
}

impl C {
    /// Gives what must run first, so that no later order of `operands` can go against `order`.
    pub(super) fn put_in_order(&mut self, operands: &mut [ExprId], order: Order) -> Vec<StmtId> {
        if order == Order::Open || !self.is_cpp() || self.builder.frame.contracts.is_exact() {
            return Vec::new();
        }
        let mut early: Vec<usize> =
            (0..operands.len()).filter(|&position| !self.is_inert(operands[position])).collect();
        if early.len() < 2 || !operands.iter().rev().any(|&operand| self.has_effects(operand)) {
            return Vec::new();
        }
        // Holding a call of a `constexpr` function would make the whole no constant.
        early.retain(|&position| self.constant_value(operands[position]).is_none());
        match order {
            _ if early.len() < 2 => return Vec::new(),
            Order::FirstBeforeRest => early.retain(|&position| position == 0),
            Order::Backwards => early = early[1..].iter().rev().copied().collect(),
            _ => _ = early.pop(),
        }
        let mut statements = Vec::new();
        for position in early {
            operands[position] = match self.type_of(operands[position]).is_array() {
                true => self.settle(operands[position], &mut statements),
                false => self.hold_operand(operands[position], &mut statements),
            };
        }
        statements
    }

    /// Whether the two sides of an assignment could tell in which order they run.
    pub(super) fn sides_interfere(&self, place: ExprId, value: ExprId, is_compound: bool) -> bool {
        // The calls on the right are over before the store in any order.
        let can_tell = is_compound || !self.is_fixed(place);
        !self.is_inert(value)
            && (self.has_effects(place)
                || can_tell && self.has_effects(value)
                || self.has_part(value, |kind| matches!(kind, ExprKind::Assign { .. })))
    }

    /// The value that `operand` has at the end of `statements`.
    pub(super) fn hold_operand(&mut self, operand: ExprId, statements: &mut Vec<StmtId>) -> ExprId {
        let value = self.value(operand);
        if self.is_inert(value) {
            return value;
        }
        let (facts, (held, declaration)) = (self.facts(value), self.hold(value));
        statements.push(declaration);
        let held = self.variable(held, self.span_of(value));
        self.with_facts(held, facts)
    }

    /// The place that `object` is at the end of `statements`.
    pub(super) fn settle(&mut self, object: ExprId, statements: &mut Vec<StmtId>) -> ExprId {
        let (facts, span) = (self.facts(object), self.span_of(object));
        let kind = match self.builder.program[object].kind.clone() {
            ExprKind::Variable(_) | ExprKind::Unsupported(_) => return object,
            ExprKind::Then(earlier, Some(last)) => {
                statements.extend(earlier);
                let place = self.settle(last, statements);
                return self.with_facts(place, facts);
            }
            ExprKind::Field(whole, field) => ExprKind::Field(self.settle(whole, statements), field),
            ExprKind::Index(array, index) => {
                let array = self.settle(array, statements);
                ExprKind::Index(array, self.hold_operand(index, statements))
            }
            _ => {
                let address = self.address(object);
                ExprKind::Deref(self.hold_operand(address, statements))
            }
        };
        let place = self.make(kind, facts.ty, span);
        self.with_facts(place, Facts { literal: None, ..facts })
    }

    /// Notes that `operands` run in one order, if another could make a difference.
    pub(super) fn rely_on_order(&mut self, operands: &[ExprId], message: &str) {
        if let Some(operand) = self.disturbing_operand(operands) {
            self.builder.rely(Assumption::LeftToRight, self.span_of(operand), message);
        }
    }

    /// Whether the order of `operands` could make a difference, and the user asks for each.
    pub(super) fn tries_each_order(&mut self, operands: &[ExprId], message: &str) -> bool {
        self.disturbing_operand(operands).is_some_and(|operand| {
            !self.builder.assumes(Assumption::LeftToRight, self.span_of(operand), message)
        })
    }

    fn disturbing_operand(&self, operands: &[ExprId]) -> Option<ExprId> {
        let mut active = operands.iter().copied().filter(|&operand| !self.is_inert(operand));
        let are_several = active.clone().count() > 1;
        active.find(|&operand| are_several && self.changes_the_state(operand))
    }

    /// Runs `groups` as the operands of one expression, so that their order is open.
    pub(super) fn in_open_order(&mut self, groups: Vec<Vec<StmtId>>) -> Option<StmtId> {
        let mut all = None;
        for group in groups.into_iter().filter(|group| !group.is_empty()) {
            let span = self.builder.program[group[0]].span;
            let done = self.constant(1, Ty::BOOL, span);
            let own = self.after(group, Some(done), span);
            all = Some(all.map_or(own, |all| {
                self.make(ExprKind::Binary(BinaryOp::And, all, own), Ty::BOOL, span)
            }));
        }
        all.map(|all| self.builder.evaluate(all))
    }

    /// Taking an input counts, since a replay gives the inputs in order.
    pub(super) fn has_effects(&self, operand: ExprId) -> bool {
        use ExprKind::*;
        self.has_part(operand, |kind| {
            matches!(kind, Call(..) | Assign { .. } | Arbitrary(_) | Allocate { .. })
                || matches!(kind, Free(_) | Delete { .. } | CopyBytes { .. } | FillBytes { .. })
        })
    }

    /// The variable that `place` lies in, unless it is behind a pointer.
    pub(super) fn root_variable(&self, place: ExprId) -> Option<VariableId> {
        match self.builder.program[place].kind {
            ExprKind::Variable(variable) => Some(variable),
            ExprKind::Field(whole, _) | ExprKind::Index(whole, _) => self.root_variable(whole),
            _ => None,
        }
    }

    fn changes_the_state(&self, operand: ExprId) -> bool {
        use ExprKind::*;
        self.has_part(operand, |kind| match *kind {
            Assign { place, .. } => {
                self.root_variable(place).is_none_or(|root| !self.builder.program[root].is_hidden)
            }
            _ => matches!(kind, Call(..) | Free(_) | CopyBytes { .. } | FillBytes { .. }),
        })
    }

    /// Whether the value of `operand` is the same whenever it is taken.
    fn is_inert(&self, operand: ExprId) -> bool {
        match self.builder.program[operand].kind {
            _ if self.type_of(operand).is_array() => self.is_fixed(operand),
            ExprKind::Constant(_) | ExprKind::FunctionAddress(_) | ExprKind::Unsupported(_) => true,
            ExprKind::Convert(inner) => self.is_inert(inner),
            ExprKind::AddressOf(place) => self.is_fixed(place),
            ExprKind::Variable(variable) => {
                let ty = self.variables[variable].ty;
                ty.is_const && ty.is_scalar() || matches!(ty.kind, Kind::Reference { .. })
            }
            _ => false,
        }
    }

    /// Likewise for the address of `place`.
    pub(super) fn is_fixed(&self, place: ExprId) -> bool {
        match self.builder.program[place].kind {
            ExprKind::Variable(_) | ExprKind::Unsupported(_) => true,
            ExprKind::Field(whole, _) => self.is_fixed(whole),
            ExprKind::Index(array, index) => self.is_inert(index) && self.is_fixed(array),
            ExprKind::Deref(pointer) => self.is_inert(pointer),
            _ => false,
        }
    }
}
