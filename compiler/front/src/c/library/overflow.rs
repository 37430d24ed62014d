//! `__builtin_add_overflow` and its kin, which compute exactly and say whether the result fits.

use crate::c::C;
use crate::c::expansion::Bindings;
use crate::c::types::{Kind, Rank, Sign, Ty};
use ir_specs::ast::*;
use ir_specs::source::Span;

const RANKS: [Rank; 3] = [Rank::Int, Rank::LongLong, Rank::Int128];

impl C {
    /// `name` is without its `__builtin_`.
    pub(in crate::c) fn overflow_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let (stem, is_predicate) = match name.split_once("_overflow")? {
            (stem, "") => (stem, false),
            (stem, "_p") => (stem, true),
            _ => return None,
        };
        let (operator, fixed) = operation_of(stem)?;
        let &[a, b, third] = arguments else { return None };
        if let Some(refused) = self.refusal(arguments, span) {
            return Some(refused);
        }
        let [a, b] = [a, b].map(|one| match fixed {
            Some(ty) => self.cast(one, ty),
            None => self.promote(one),
        });
        let target = match is_predicate {
            true => Some(self.type_of(third)).filter(|_| self.facts(third).bits.is_none())?,
            false => {
                let pointer = self.types.decayed(self.type_of(third));
                fixed.or(self.types.pointee(pointer))?
            }
        };
        let [left, right, result] =
            [self.type_of(a), self.type_of(b), target].map(|ty| self.bits_and_sign(ty));
        let (left, right, result, target) = (left?, right?, result?, Ty::of(target.kind));
        let constants = self.constant_value(a).zip(self.constant_value(b));
        if let Some(exact) = constants.and_then(|(a, b)| operator.apply(a, b))
            && is_predicate
            && !self.has_effects(third)
            && result.0 < 128
        {
            return Some(self.constant((!self.fits(exact, target)).into(), Ty::BOOL, span));
        }

        let holding = |bits| RANKS.into_iter().find(|&rank| self.types.model.bits(rank) >= bits);
        let widest = holding(left.0.max(right.0).max(result.0))?;
        let negative = |name: &str, (_, is_signed): (u32, bool)| match is_signed {
            true => format!("({name} < 0)"),
            false => "0".into(),
        };
        let (na, nb, nr) = (negative("a", left), negative("b", right), negative("r", result));
        // `U` computes the low bits. Carries and signs say what the bits above them are.
        let (rank, low, is_wrong) = match (operator, holding(result.0.max(left.0 + right.0))) {
            (BinaryOp::Add, _) => {
                (widest, "(U)a + (U)b", format!("(low < (U)a) + {nr} != {na} + {nb}"))
            }
            (BinaryOp::Subtract, _) => {
                (widest, "(U)a - (U)b", format!("((U)a < (U)b) + {na} != {nb} + {nr}"))
            }
            (_, Some(whole)) => {
                let product = negative("(S)low", (0, left.1 || right.1));
                (whole, "(U)a * (U)b", format!("{product} != {nr}"))
            }
            (_, None) => {
                let (ma, mb) = (format!("({na} ? -(U)a : a)"), format!("({nb} ? -(U)b : b)"));
                let is_wrong = format!("a && b && ({mb} > ~(U)0 / {ma} || ({na} != {nb}) != {nr})");
                (widest, "(U)a * (U)b", is_wrong)
            }
        };
        let store = if is_predicate { "" } else { "*(R *)to = r;" };
        let text = format!("U low = {low}; R r = low; {store} ((U)r != low) | ({is_wrong});");
        let to = match is_predicate {
            true => {
                let (effects, zero) = (self.has_effects(third), self.constant(0, Ty::INT, span));
                if effects { third } else { zero }
            }
            false => third,
        };
        let [unsigned, signed] = [Sign::Unsigned, Sign::Signed].map(|sign| Ty::integer(rank, sign));
        let values = &[("a", a), ("b", b), ("to", to)];
        let types = &[("U", unsigned), ("S", signed), ("R", target)];
        Some(self.expand(&text, Bindings { values, types }, Ty::BOOL, span))
    }

    fn bits_and_sign(&self, ty: Ty) -> Option<(u32, bool)> {
        let ty = if ty.kind == Kind::Exact { Ty::INT } else { ty };
        let Kind::Integer(rank, sign) = ty.kind else { return None };
        Some((self.types.model.bits(rank), self.types.model.is_signed(rank, sign)))
    }
}

/// The operator of `add` or `umull`, and the type that such a name fixes.
fn operation_of(stem: &str) -> Option<(BinaryOp, Option<Ty>)> {
    let operators =
        [("add", BinaryOp::Add), ("sub", BinaryOp::Subtract), ("mul", BinaryOp::Multiply)];
    let ((sign, length), operator) = operators
        .into_iter()
        .find_map(|(name, operator)| Some((stem.split_once(name)?, operator)))?;
    let rank = super::bits::rank_of(length)?;
    match sign {
        "" if length.is_empty() => Some((operator, None)),
        "s" => Some((operator, Some(Ty::integer(rank, Sign::Signed)))),
        "u" => Some((operator, Some(Ty::integer(rank, Sign::Unsigned)))),
        _ => None,
    }
}
