//! Making the memory that a clause describes, before the clause is assumed.
//!
//! An arbitrary pointer leads into no object, so assuming that it does would leave no run. Each
//! predicate therefore offers its pointer what would satisfy it. The assumption that follows keeps
//! the right states, so an offer too many does no harm.

use super::{as_binary, as_primitive, unwrapped};
use crate::c::C;
use crate::c::types::Ty;
use crate::common::Checker;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use ir_specs::assumption::Assumption;
use ir_specs::ast::*;

const PREDICATES: [&str; 7] = [
    "is_fresh",
    "r_ok",
    "w_ok",
    "rw_ok",
    "pointer_equals",
    "pointer_in_range",
    "pointer_in_range_dfcc",
];

/// Which pointers a clause may set, and what their objects are.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub(super) lifetime: Lifetime,
    /// Whether this is a postcondition. Then only `is_fresh` and its kin set a pointer other than the
    /// result, since the function may have left it alone.
    pub(super) is_after: bool,
}

impl C {
    /// What can make the condition `node` true.
    pub(super) fn offers(&mut self, node: &SyntaxNode, how: Offer) -> Vec<StmtId> {
        let node = unwrapped(node);
        if !node.descendants().any(|part| is_predicate(&part)) {
            return Vec::new();
        } else if let Some((word, arguments)) = as_primitive(&node) {
            return self.offer_for(&word, &arguments, how).into_iter().collect();
        } else if node.kind() == SyntaxKind::Conditional && node.children().count() == 3 {
            let arms = [1, 2].map(|arm| self.offers(&node.child(arm), how));
            return self.offers_if(&node.child(0), arms);
        }
        let Some((operator, left, right)) = as_binary(&node) else { return Vec::new() };
        let (mut steps, arms) = match operator.as_str() {
            "&&" => (self.offers(&left, how), [self.offers(&right, how), Vec::new()]),
            "==>" => (Vec::new(), [self.offers(&right, how), Vec::new()]),
            "||" => {
                let first = self.offers(&left, how);
                (self.perhaps(first, &left), [Vec::new(), self.offers(&right, how)])
            }
            "==" => {
                let each = [(&left, &right), (&right, &left)]
                    .map(|(place, value)| self.offer_alias(place, value, how));
                return each.into_iter().flatten().collect();
            }
            _ => return Vec::new(),
        };
        steps.extend(self.offers_if(&left, arms));
        steps
    }

    /// `node` as a condition that leaves no trace among the objects that count as fresh.
    pub(super) fn trial(&mut self, node: &SyntaxNode) -> ExprId {
        let outer = self.local.view.fresh.replace(Vec::new());
        let condition = self.clause(node);
        let fresh = std::mem::replace(&mut self.local.view.fresh, outer).unwrap_or_default();
        let declarations = self.declare_null(fresh);
        self.preceded(declarations, condition)
    }

    pub(in crate::c) fn declare_null(&mut self, variables: Vec<VariableId>) -> Vec<StmtId> {
        let declare = |one| {
            self.builder
                .statement(StmtKind::Declare(one, Initial::Zero), self.builder.program[one].span)
        };
        variables.into_iter().map(declare).collect()
    }

    fn offers_if(&mut self, condition: &SyntaxNode, arms: [Vec<StmtId>; 2]) -> Vec<StmtId> {
        if arms.iter().all(Vec::is_empty) {
            return Vec::new();
        }
        let condition = self.trial(condition);
        vec![self.branches(condition, arms)]
    }

    fn perhaps(&mut self, steps: Vec<StmtId>, node: &SyntaxNode) -> Vec<StmtId> {
        if steps.is_empty() {
            return steps;
        }
        let is_chosen = self.choice_of(self.excerpt(node), self.span(node));
        vec![self.branches(is_chosen, [steps, Vec::new()])]
    }

    fn offer_for(&mut self, word: &str, arguments: &[SyntaxNode], how: Offer) -> Option<StmtId> {
        match (word, arguments) {
            ("is_fresh", [pointer, bytes]) => self.offer_object(pointer, Some(bytes), how),
            ("r_ok" | "w_ok" | "rw_ok", [pointer, bytes @ ..]) if may_set(pointer, how) => {
                let offer = self.offer_object(pointer, bytes.first(), how)?;
                let message = format!("`{}` has an object of its own", self.excerpt(pointer));
                let assumption = if how.is_after {
                    Assumption::TrustedContracts
                } else {
                    Assumption::SimpleInputs
                };
                self.builder.rely(assumption, self.span(pointer), &message);
                Some(self.unless_set(pointer, vec![offer]))
            }
            ("pointer_equals", [pointer, value]) => {
                let (place, value) = (self.pointer_place(pointer)?, self.expression(value));
                Some(self.set_place(place, value))
            }
            ("pointer_in_range" | "pointer_in_range_dfcc", [low, pointer, _]) => {
                let (place, low, span) =
                    (self.pointer_place(pointer)?, self.expression(low), self.span(pointer));
                let (bytes, name) = (
                    self.types.pointer(Ty::CHAR),
                    format!("the place of {}", self.excerpt(pointer)),
                );
                let (low, distance) = (
                    self.cast(low, bytes),
                    self.make(ExprKind::Arbitrary(name), self.size_type(), span),
                );
                let value = self.make(ExprKind::Offset(low, distance), bytes, span);
                Some(self.set_place(place, value))
            }
            _ => None,
        }
    }

    /// Without `bytes`, the object is one of what `pointer` points to.
    fn offer_object(
        &mut self,
        pointer: &SyntaxNode,
        bytes: Option<&SyntaxNode>,
        how: Offer,
    ) -> Option<StmtId> {
        let (place, span) = (self.pointer_place(pointer)?, self.span(pointer));
        let bytes = match bytes {
            Some(bytes) => self.expression(bytes),
            None => self.size_expression(self.types.pointee(self.type_of(place))?, span),
        };
        let block = self.allocate(bytes, how.lifetime, span);
        Some(self.set_place(place, block))
    }

    /// For `pointer == value`.
    fn offer_alias(
        &mut self,
        pointer: &SyntaxNode,
        value: &SyntaxNode,
        how: Offer,
    ) -> Option<StmtId> {
        let place = self.pointer_place(pointer).filter(|_| may_set(pointer, how))?;
        let value = self.expression(value);
        if !self.type_of(value).is_pointer() || self.is_null_constant(value) {
            return None;
        }
        let offer = self.set_place(place, value);
        Some(self.unless_set(pointer, vec![offer]))
    }

    /// Runs `steps` if `pointer` leads into no object yet.
    fn unless_set(&mut self, pointer: &SyntaxNode, steps: Vec<StmtId>) -> StmtId {
        let value = self.expression(pointer);
        let start = self.start_of(value);
        let is_set = self.cast(start, Ty::BOOL);
        self.branches(is_set, [Vec::new(), steps])
    }

    /// The pointer that `node` names, under any casts, if it can be assigned.
    fn pointer_place(&mut self, node: &SyntaxNode) -> Option<ExprId> {
        let place = self.operand(&uncast(node));
        let is_place = self.builder.program[place].kind.is_place() && self.is_lvalue(place);
        (is_place && self.type_of(place).is_pointer()).then_some(place)
    }
}

pub(super) fn uncast(node: &SyntaxNode) -> SyntaxNode {
    let mut node = unwrapped(node);
    while node.kind() == SyntaxKind::Cast {
        node = unwrapped(&node.child(1));
    }
    node
}

fn may_set(pointer: &SyntaxNode, how: Offer) -> bool {
    !how.is_after || uncast(pointer).text() == super::contract::RESULT
}

fn is_predicate(node: &SyntaxNode) -> bool {
    as_primitive(node).is_some_and(|(word, _)| PREDICATES.contains(&word.as_str()))
        || as_binary(node).is_some_and(|(operator, ..)| operator == "==")
}
