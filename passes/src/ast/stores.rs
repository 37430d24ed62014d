//! Two stores to one object with no sequence point between them, as in `a[i] = a[j]++`.

use super::Translator;
use super::effects::operands_of;
use super::place::Target;
use ir_specs::assumption::Assumption;
use ir_specs::ast::{self, BitField, ExprId, ExprKind};
use ir_specs::mir::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Stores {
    /// For the place of an assignment, those in its operands that may be the same object.
    rivals: FxHashMap<ExprId, Vec<ExprId>>,
    /// Where each of those lies, once it has been translated.
    addresses: FxHashMap<ExprId, Option<(Expr, Option<BitField>)>>,
}

impl Translator<'_> {
    /// Prepares for the assignment of `value` to `place`, before any operand is translated.
    pub(super) fn watch_rival_stores(&mut self, place: ExprId, value: ExprId, span: Span) {
        if self.rules.sequences_more {
            return;
        }
        let mut rivals = self.unsequenced_stores([operands_of(self.ast, place).1, vec![value]]);
        rivals.retain(|&rival| self.may_coincide(place, rival));
        let is_whole = |place: &ExprId| matches!(self.ast[*place].kind, ExprKind::Variable(_));
        let message = "unsequenced stores to one object go from left to right";
        if is_whole(&place) && rivals.iter().any(is_whole) {
            self.refute_unsequenced(span);
        } else if !rivals.is_empty() && !self.assumes(Assumption::LeftToRight, span, message) {
            self.frame.stores.addresses.extend(rivals.iter().map(|&rival| (rival, None)));
            self.frame.stores.rivals.insert(place, rivals);
        }
    }

    /// Requires `target`, which `place` has become, to be none of its rivals.
    pub(super) fn note_store(&mut self, place: ExprId, target: &mut Target) {
        let rivals = self.frame.stores.rivals.remove(&place).unwrap_or_default();
        if rivals.is_empty() && !self.frame.stores.addresses.contains_key(&place) {
            return;
        }
        self.out.settle(target.parts());
        let Target::Memory(at, bits) = target.clone() else { return };
        let (span, address) = (at.span, self.address(at));
        let address = self.out.keep("stored", address);
        self.frame.stores.addresses.insert(place, Some((address, bits)));
        for rival in rivals {
            if let Some((other, other_bits)) = self.frame.stores.addresses[&rival]
                && other_bits == bits
            {
                let holds = self.out.mir.binary(BinaryOp::NotEqual, address, other);
                let message = "an object is changed twice in no defined order";
                self.out.require(CheckKind::Undefined, span, message, holds);
            }
        }
    }

    /// The places that `operands` assign, with no sequence point before their values are used.
    fn unsequenced_stores(&self, operands: [Vec<ExprId>; 2]) -> Vec<ExprId> {
        let (mut pending, mut found) = (operands.concat(), Vec::new());
        while let Some(operand) = pending.pop() {
            match self.ast[operand].kind {
                _ if !self.survey.has_effects(operand) => continue,
                ExprKind::Call(..) | ExprKind::Allocate { .. } => continue,
                ExprKind::Assign { place, .. } => found.push(place),
                _ => {}
            }
            pending.extend(self.direct_operands(operand));
        }
        found
    }

    fn may_coincide(&self, one: ExprId, other: ExprId) -> bool {
        let may_share = match [one, other].map(|place| operands_of(self.ast, place).0) {
            [Some(one), Some(other)] => one == other,
            [Some(named), None] | [None, Some(named)] => self.survey.is_in_memory(named),
            [None, None] => true,
        };
        let member = |place: ExprId| match self.ast[place].kind {
            ExprKind::Field(outer, field)
                if let ast::Type::Record(record) = *self.ast.type_of(outer) =>
            {
                Some((record, self.ast[record].fields[field as usize].offset))
            }
            _ => None,
        };
        let are_siblings = (member(one).zip(member(other)))
            .is_some_and(|(one, other)| one.0 == other.0 && one.1 != other.1);
        may_share && !are_siblings && self.may_alias(self.ast[one].ty, self.ast[other].ty)
    }
}
