//! The built-in functions that count and rotate bits.

use crate::c::C;
use crate::c::expansion::Bindings;
use crate::c::types::{Rank, Sign, Ty};
use ir_specs::ast::*;
use ir_specs::origin::CheckKind;
use ir_specs::source::Span;

impl C {
    /// `name` is without its `__builtin_`.
    pub(super) fn bits_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        match *arguments {
            [value] => self.count_bits(name, value, span),
            [value, count] => self.rotate(name, value, count, span),
            _ => None,
        }
    }

    fn count_bits(&mut self, name: &str, value: ExprId, span: Span) -> Option<ExprId> {
        let families = ["clz", "ctz", "ffs", "clrsb", "parity", "popcount"];
        let (family, rank) = families
            .into_iter()
            .find_map(|family| Some((family, rank_of(name.strip_prefix(family)?)?)))?;
        let (ty, bits) = (Ty::integer(rank, Sign::Unsigned), self.types.model.bits(rank));
        let value = self.cast(value, ty);
        let constant =
            self.constant_value(value).and_then(|known| counted(family, known as u128, bits));
        if let Some(count) = constant.filter(|&count| self.fits(count.into(), Ty::INT)) {
            return Some(self.constant(count.into(), Ty::INT, span));
        }
        let shifts = (0..7).map(|power| 1 << power).filter(|&shift| shift < bits);
        let smear: String = shifts.map(|shift| format!("m |= m >> {shift}l;")).collect();
        let (leading, trailing) =
            ("__builtin_popcountll((U)~m)", "__builtin_popcountll(~n & (n - 1))");
        let text = match family {
            "clz" => format!("U m = n; {smear} n ? {leading} : __psqc_no_bit();"),
            "ctz" => format!("n ? {trailing} : __psqc_no_bit();"),
            "ffs" => format!("n ? {trailing} + 1 : 0;"),
            "clrsb" => format!("U m = n ^ -(n >> {}l); {smear} {leading} - 1;", bits - 1),
            "parity" => "__builtin_popcountll(n) & 1;".into(),
            _ => return self.call_prelude("__builtin_popcountll", &[value], span),
        };
        let bindings = Bindings { values: &[("n", value)], types: &[("U", ty)] };
        Some(self.expand(&text, bindings, Ty::INT, span))
    }

    /// What `clz` and `ctz` do with zero. Where the check is off, the value is that of a bad shift.
    pub(super) fn no_bit(&mut self, span: Span) -> ExprId {
        let never = self.constant(0, Ty::BOOL, span);
        let check =
            self.requirement(CheckKind::Shift, never, "zero has no first or last one-bit", span);
        let [one, count] = [1, -1].map(|value| self.constant(value, Ty::INT, span));
        let any = self.operation(BinaryOp::ShiftRight, one, count, span);
        let check = self.builder.evaluate(check);
        self.after(vec![check], Some(any), span)
    }

    fn rotate(&mut self, name: &str, value: ExprId, count: ExprId, span: Span) -> Option<ExprId> {
        let name = name.strip_prefix("rotate")?;
        let (bits, first, second) = match name.strip_prefix("left") {
            Some(bits) => (bits, "<<", ">>"),
            None => (name.strip_prefix("right")?, ">>", "<<"),
        };
        let bits: u32 = bits.parse().ok()?;
        let mut ranks = [Rank::Char, Rank::Short, Rank::Int, Rank::LongLong].into_iter();
        let ty =
            Ty::integer(ranks.find(|&rank| self.types.model.bits(rank) == bits)?, Sign::Unsigned);
        let [value, count] = [value, count].map(|operand| self.cast(operand, ty));
        let mask = bits - 1;
        let text =
            format!("(n + 0u) {first} (by & {mask}) | (n + 0u) {second} (0u + ~by + 1 & {mask});");
        Some(self.expand(
            &text,
            Bindings { values: &[("n", value), ("by", count)], types: &[] },
            ty,
            span,
        ))
    }
}

/// The rank that a name ends in.
pub(super) fn rank_of(suffix: &str) -> Option<Rank> {
    match suffix {
        "" => Some(Rank::Int),
        "l" => Some(Rank::Long),
        "ll" => Some(Rank::LongLong),
        _ => None,
    }
}

/// What a function of the `family` gives for a `value` of so many `bits`, if that is defined.
fn counted(family: &str, value: u128, bits: u32) -> Option<u32> {
    let top = value << (128 - bits);
    match family {
        "clz" => (value != 0).then(|| top.leading_zeros()),
        "ctz" => (value != 0).then(|| value.trailing_zeros()),
        "ffs" => Some(if value == 0 { 0 } else { value.trailing_zeros() + 1 }),
        "clrsb" => Some(top.leading_zeros().max(top.leading_ones()).min(bits) - 1),
        "parity" => Some(value.count_ones() & 1),
        _ => Some(value.count_ones()),
    }
}
