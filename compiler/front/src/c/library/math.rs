//! math.h and fenv.h, for each floating type.

use crate::c::C;
use crate::c::expansion::Bindings;
use crate::c::floating::{floating_type, format_of};
use crate::c::types::{Rank, Sign, Ty};
use ir_specs::ast::*;
use ir_specs::float::{Function, Operation, Rounding};
use ir_specs::source::Span;

/// The types of a model's operands and of its result.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// So many operands, and a result, of the type that the suffix of the name gives.
    Real(usize),
    /// An `int` from so many operands, whose own type counts if the name has no suffix.
    Test(usize),
    Whole(Rank),
    /// Like `Real(1)`, with a second operand that is not floating.
    Mixed,
}

/// The operands are `x`, `y` and `z`, of the type `T`. `R` is the type of the result.
const MODELS: &[(&str, Shape, &str)] = {
    use Shape::*;
    &[
        ("fabs", Real(1), "__psqc_with_bits(x, MAGNITUDE)"),
        ("copysign", Real(2), "__psqc_with_bits(x, MAGNITUDE | __psqc_bits(y) & SIGN)"),
        ("floor", Real(1), "__psqc_round(x, DOWN)"),
        ("ceil", Real(1), "__psqc_round(x, UP)"),
        ("trunc", Real(1), "__psqc_round(x, TOWARD_ZERO)"),
        ("round", Real(1), "__psqc_round(x, AWAY)"),
        ("rint nearbyint", Real(1), "__psqc_round(x)"),
        ("lround", Whole(Rank::Long), "x = __psqc_round(x, AWAY); WHOLE"),
        ("llround", Whole(Rank::LongLong), "x = __psqc_round(x, AWAY); WHOLE"),
        ("lrint", Whole(Rank::Long), "x = __psqc_round(x); WHOLE"),
        ("llrint", Whole(Rank::LongLong), "x = __psqc_round(x); WHOLE"),
        ("sqrt", Real(1), "if (SEES_ERRNO && x < 0) __psqc_set_errno(33); __psqc_sqrt(x)"),
        ("fma", Real(3), "__psqc_fma(x, y, z)"),
        (
            "fmod",
            Real(2),
            "T r = __psqc_fmod(x, y); if (SEES_ERRNO && r != r && x == x && y == y) __psqc_set_errno(33); r",
        ),
        (
            "fdim",
            Real(2),
            "T r = x <= y ? 0 : x - y;
             if (SEES_ERRNO && __builtin_isinf(r) && !__builtin_isinf(x) && !__builtin_isinf(y)) __psqc_out_of_range(); r",
        ),
        ("fmin", Real(2), "x < y ? x : y < x ? y : EITHER"),
        ("fmax", Real(2), "x > y ? x : y > x ? y : EITHER"),
        (
            "modf",
            Mixed,
            "T whole = __psqc_round(x, TOWARD_ZERO), rest = x == whole ? 0 : x - whole; *(T *)y = whole;
             __psqc_with_bits(x, __psqc_bits(rest) & ~SIGN | __psqc_bits(x) & SIGN)",
        ),
        // A `long double` holds each narrower number as a normal one, and each such product exactly.
        (
            "frexp",
            Mixed,
            "NARROW int is_plain = x != 0 && MAGNITUDE < INFINITE;
             int power = is_plain ? EXPONENT + 1 : 0;
             *(int *)y = power; (T)(x * POWER(-power))",
        ),
        (
            "ldexp scalbn scalbln",
            Mixed,
            "NARROW T r = x * POWER(y < -3000 ? -3000 : y > 3000 ? 3000 : (int)y);
             if (SEES_ERRNO && x != 0 && MAGNITUDE < INFINITE && (r == 0 || __builtin_isinf(r))) __psqc_out_of_range(); r",
        ),
        (
            "remainder drem",
            Real(2),
            "T size = __psqc_with_bits(x, MAGNITUDE), unit = __psqc_with_bits(y, __psqc_bits(y) & ~SIGN);
             T below = __psqc_fmod(size, unit), above = unit - below;
             T twice = __psqc_bits(unit) < INFINITE - NORMAL ? unit + unit : __psqc_with_bits(x, INFINITE);
             T r = below > above || below == above && __psqc_fmod(size, twice) != below ? -above : below;
             if (SEES_ERRNO && r != r && x == x && y == y) __psqc_set_errno(33); __psqc_bits(x) & SIGN ? -r : r",
        ),
        (
            "nextafter",
            Real(2),
            "NARROW T r = x != x || y != y ? x + y : x == y ? y : x == 0 ? __psqc_with_bits(x, __psqc_bits(y) & SIGN | 1)
                 : __psqc_with_bits(x, __psqc_bits(x) + ((x < y) == (x > 0) ? 1 : -1));
             if (SEES_ERRNO && x != y && x != 0 && (__builtin_isinf(r) || (__psqc_bits(r) & ~SIGN) < NORMAL)) __psqc_out_of_range(); r",
        ),
        ("logb", Real(1), "NARROW x == 0 ? -__psqc_with_bits(x, INFINITE) : MAGNITUDE < INFINITE ? (T)EXPONENT : x * x"),
        (
            "ilogb",
            Whole(Rank::Int),
            "NARROW int is_plain = x != 0 && MAGNITUDE < INFINITE; if (SEES_ERRNO && !is_plain) __psqc_set_errno(33);
             is_plain ? EXPONENT : MAGNITUDE == INFINITE ? ~0u >> 1 : ~(~0u >> 1)",
        ),
        (
            "acos asin atan cbrt cos cosh exp exp2 expm1 log log10 log1p log2 sin sinh tan tanh",
            Real(1),
            "NARROW T r = __psqc_GUESS(x), y = x; ERRORS r",
        ),
        ("atan2 hypot", Real(2), "NARROW T r = __psqc_GUESS(x, y); ERRORS r"),
        // A whole power of a whole number is exact if it fits the significand.
        (
            "pow",
            Real(2),
            "NARROW T r = 1; int n = x == __psqc_round(x) && 0 <= y && y <= 64 && y == (int)y ? y : -1;
             for (; n > 0; n--) { r *= x; if (x != 2 && !(r < (T)NORMAL * 2 && r > (T)NORMAL * -2)) n = 0; }
             if (n) { r = __psqc_GUESS(x, y); ERRORS } r",
        ),
        ("isnan", Test(1), "x != x"),
        ("isinf isinf_sign", Test(1), "MAGNITUDE != INFINITE ? 0 : __psqc_bits(x) & SIGN ? -1 : 1"),
        ("isfinite finite", Test(1), "MAGNITUDE < INFINITE"),
        ("isnormal", Test(1), "MAGNITUDE < INFINITE && MAGNITUDE >= NORMAL"),
        ("signbit", Test(1), "(__psqc_bits(x) & SIGN) != 0"),
        ("fpclassify", Test(1), "x != x ? 0 : MAGNITUDE == INFINITE ? 1 : x == 0 ? 2 : MAGNITUDE < NORMAL ? 3 : 4"),
        ("isgreater", Test(2), "x > y"),
        ("isgreaterequal", Test(2), "x >= y"),
        ("isless", Test(2), "x < y"),
        ("islessequal", Test(2), "x <= y"),
        ("islessgreater", Test(2), "x < y || x > y"),
        ("isunordered", Test(2), "x != x || y != y"),
    ]
};

/// The words that stand for text in the models.
const MACROS: [(&str, &str); 8] = [
    // Whether an underflow sets `errno` is not specified.
    (
        "ERRORS",
        "if (SEES_ERRNO && x == x && y == y) { if (r != r) __psqc_set_errno(33);
         else if (!__builtin_isinf(x) && !__builtin_isinf(y) && (__builtin_isinf(r)
             || (__psqc_bits(r) & ~SIGN) < NORMAL && x != 0 && x != 1 && __VERIFIER_nondet_bool())) __psqc_out_of_range(); }",
    ),
    ("EXPONENT", "((int)(__psqc_bits((long double)x) >> 64 & 32767) - 16383)"),
    ("MAGNITUDE", "(__psqc_bits(x) & ~SIGN)"),
    ("SEES_ERRNO", "__psqc_is_named(\"__errno_location\")"),
    // Out of range, the result is not specified.
    (
        "WHOLE",
        "T end = (T)((R)1 << (8 * sizeof(R) - 2)) * 2; x >= -end && x < end ? (R)x : (R)__VERIFIER_nondet_longlong()",
    ),
    // Nor is the choice between two zeros, or whether a signalling NaN counts as a missing number.
    (
        "EITHER",
        "__psqc_bits(x) == __psqc_bits(y) ? x : x == y ? (__VERIFIER_nondet_bool() ? x : y)
        : x == x && __psqc_bits(y) & QUIET ? x : y == y && __psqc_bits(x) & QUIET ? y : x + y",
    ),
    ("NARROW", "if (sizeof(T) > 8) __psqc_refuse(\"this function on a `long double`\");"),
    ("POWER", "__psqc_power_of_two"),
];

impl C {
    /// `name` is without any `__builtin_`.
    pub(super) fn math_call(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        if let Some(name) = name.strip_prefix("__psqc_") {
            return self.floating_intrinsic(name, arguments, span);
        }
        let name = name.trim_start_matches("__");
        let typed = [("", None), ("f", Some(Ty::FLOAT)), ("l", Some(Ty::LONG_DOUBLE))];
        typed
            .into_iter()
            .find_map(|(suffix, ty)| {
                let stem = name.strip_suffix(suffix)?;
                (self.floating_constant(stem, ty.unwrap_or(Ty::DOUBLE), arguments, span))
                    .or_else(|| self.modelled_function(stem, ty, arguments, span))
            })
            .or_else(|| self.environment_call(name, arguments, span))
    }

    fn floating_constant(
        &mut self,
        stem: &str,
        ty: Ty,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let text = match (stem, arguments) {
            ("inf" | "huge_val", []) => "inf",
            ("nan", &[payload]) if self.literal_text(payload)?.is_empty() => "nan",
            _ => return None,
        };
        Some(self.constant(format_of(ty).parse(text)?.unsigned() as i128, ty, span))
    }

    fn modelled_function(
        &mut self,
        stem: &str,
        named: Option<Ty>,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let &(_, shape, text) =
            MODELS.iter().find(|(names, ..)| names.split(' ').any(|name| name == stem))?;
        let (floating, all) = match shape {
            Shape::Real(count) | Shape::Test(count) => (count, count),
            Shape::Whole(_) => (1, 1),
            Shape::Mixed => (1, 2),
        };
        let types: Vec<Ty> = arguments.iter().map(|&argument| self.type_of(argument)).collect();
        if types.len() != all || !types[..floating].iter().all(|ty| ty.is_number()) {
            return None;
        }
        let own = floating_type([types[0], types[floating - 1]])
            .filter(|_| matches!(shape, Shape::Test(_)));
        let ty = named.or(own).unwrap_or(Ty::DOUBLE);
        let result = match shape {
            Shape::Test(_) => Ty::INT,
            Shape::Whole(rank) => Ty::integer(rank, Sign::Signed),
            _ => ty,
        };
        let format = format_of(ty);
        let mut values = Vec::new();
        for (position, (name, &argument)) in ["x", "y", "z"].into_iter().zip(arguments).enumerate()
        {
            values
                .push((name, if position < floating { self.cast(argument, ty) } else { argument }));
        }
        let masks = [
            ("SIGN", format.sign_bit()),
            ("INFINITE", format.infinity().unsigned()),
            ("NORMAL", 1 << format.stored_digits()),
            ("QUIET", format.quiet_bit()),
        ];
        values.extend(
            masks.map(|(name, bits)| (name, self.constant(bits as i128, ty.bits_type(), span))),
        );
        let modes = [
            ("DOWN", Rounding::Down),
            ("UP", Rounding::Up),
            ("TOWARD_ZERO", Rounding::TowardZero),
            ("AWAY", Rounding::NearestAway),
        ];
        values.extend(
            modes.map(|(name, mode)| (name, self.constant(mode as i128, Ty::UNSIGNED, span))),
        );
        let text = MACROS
            .iter()
            .fold(format!("{text};").replace("GUESS", stem), |text, (word, meaning)| {
                text.replace(word, meaning)
            });
        Some(self.expand(
            &text,
            Bindings { values: &values, types: &[("T", ty), ("R", result)] },
            result,
            span,
        ))
    }

    fn floating_intrinsic(
        &mut self,
        name: &str,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let ty = Ty::of(self.type_of(*arguments.first()?).kind);
        let operation = match (name, arguments) {
            ("bits", &[value]) => return Some(self.bits_of(value)),
            ("with_bits", &[_, bits]) => {
                return Some(self.make(ExprKind::Reinterpret(bits), ty, span));
            }
            ("power_of_two", &[power]) => {
                let types = &[("W", Ty::LONG_DOUBLE.bits_type())];
                let text = "__psqc_with_bits(0.0L, (W)(16383 + power) << 64 | (W)1 << 63);";
                let bindings = Bindings { values: &[("power", power)], types };
                return Some(self.expand(text, bindings, Ty::LONG_DOUBLE, span));
            }
            ("round", &[value, mode]) => {
                return Some(self.rounded(Operation::Round, &[value], Some(mode), ty, span));
            }
            ("fma", _) if ty == Ty::LONG_DOUBLE => {
                return Some(self.unsupported("`fmal`", ty, span));
            }
            ("nearest", [_, operands @ ..]) => {
                return Some(self.guessed(Function::Numeral, operands, ty, span));
            }
            _ if let Some(function) = Function::named(name) => {
                return Some(self.guessed(function, arguments, ty, span));
            }
            ("round", _) => Operation::Round,
            ("sqrt", _) => Operation::SquareRoot,
            ("fma", _) => Operation::MultiplyAdd,
            ("fmod", _) => Operation::Binary(BinaryOp::Remainder),
            _ => return None,
        };
        Some(self.float(operation, arguments, ty, span))
    }

    fn guessed(&mut self, function: Function, operands: &[ExprId], ty: Ty, span: Span) -> ExprId {
        if ty == Ty::LONG_DOUBLE {
            return self.unsupported("this function on a `long double`", ty, span);
        } else if self.rounding_mode(span).is_some() {
            return self.unsupported(
                "this function in a program that sets the rounding mode",
                ty,
                span,
            );
        }
        self.rounded(Operation::Library(function), operands, None, ty, span)
    }

    /// The modes of x86 are those of [`Rounding`], times 1,024.
    fn environment_call(&mut self, name: &str, arguments: &[ExprId], span: Span) -> Option<ExprId> {
        let (text, mut values) = match (name, arguments) {
            ("fegetround", []) => ("*mode << 10;", Vec::new()),
            ("fesetround", &[wanted]) => (
                "wanted & ~0xc00 ? 1 : (*mode = wanted >> 10, 0);",
                vec![("wanted", self.cast(wanted, Ty::INT))],
            ),
            ("fpclassify", &[_, _, _, _, _, value]) => {
                let names = ["nan", "infinite", "normal", "subnormal", "zero"];
                let class = self.math_call(name, &[value], span)?;
                let values: Vec<_> = names
                    .into_iter()
                    .zip(arguments.iter().copied())
                    .chain([("class", class)])
                    .collect();
                let text = "class == 0 ? nan : class == 1 ? infinite : class == 2 ? zero : class == 3 ? subnormal : normal;";
                return Some(self.expand(
                    text,
                    Bindings { values: &values, types: &[] },
                    Ty::INT,
                    span,
                ));
            }
            _ => return None,
        };
        let Some(mode) = self.rounding_mode(span) else {
            return arguments.is_empty().then(|| self.constant(0, Ty::INT, span));
        };
        values.push(("mode", self.address(mode)));
        Some(self.expand(text, Bindings { values: &values, types: &[] }, Ty::INT, span))
    }
}
