//! Floating point of all three types: in variables, records, arrays, arguments and bytes.

use super::{number_below, some_of};
use crate::pick;
use fastrand::Rng;

#[rustfmt::skip]
const PLACES: [&str; 9] = [
    "single", "twice", "wide", "$reals.x", "$reals.y", "$reals.z", "$row[0]", "$row[$sum & 1]", "(*cursor)",
];

#[rustfmt::skip]
const LITERALS: [&str; 12] = [
    "0.1", "0.1f", "0.1L", "-0.0", "3.0f", "1e38f", "1e-40f", "1.7e308", "0x1.8p-1070", "16777217.0",
    "__builtin_inff()", "-2.5",
];

/// `#` stands for a floating-point operand.
#[rustfmt::skip]
const FORMS: [&str; 17] = [
    "(# + #)", "(# - #)", "(# * #)", "(# / (double)#)", "(- #)", "((float)#)", "((double)#)",
    "((long double)#)", "(# < # ? # : #)", "$half(#)", "((float)(long)$sum)", "((double)$sum)",
    "((double)(int)$sum * #)", "__builtin_fabs(#)", "__builtin_copysignf(#, 1)", "(1.0 * (# >= #))", "(!# + 0.5f)",
];

/// It defines `$floats`. The bits of a NaN are never seen, since the compiler may choose them.
pub(super) fn part(random: &mut Rng) -> String {
    let forms = some_of(random, &FORMS);
    let statements = (0..random.usize(3..9)).map(|_| {
        let (place, value) = (pick(random, &PLACES), value(random, &forms, 2));
        match random.u8(..7) {
            0 | 1 => format!("{place} = {value};"),
            2 => format!("{place} {}= {value};", pick(random, &["+", "-", "*", "/"])),
            3 => format!("$see({place}{});", pick(random, &["++", "--"])),
            4 => format!("wide = {value}; if (wide > -2e9 && wide < 2e9) $mix((int)wide);"),
            5 => format!(
                "if (twice == twice) ((unsigned char *)&twice)[{}] ^= 0x41;",
                number_below(random, 7)
            ),
            _ => format!("$see({value});"),
        }
    });
    let body = Vec::from_iter(statements).join("\n  ");
    let all = String::from_iter(PLACES.map(|place| format!(" $see({place});")));
    format!(
        "struct {{ float x; double y; long double z; }} $reals = {{ 0.1, -3, 1e-5f }};
double $row[2] = {{ 1.5 }};
float $half(double x) {{ return x / 2; }}
void $see(double x) {{ union {{ double x; unsigned long bits; }} u = {{ x }}; $mix(x == x ? u.bits : 1); }}
void $floats(void) {{
  float single = $sum & 255; double twice = 1.0 / 3, *cursor = $row + 1; long double wide = 7;
  {body}
 {all}
}}
"
    )
}

fn value(random: &mut Rng, forms: &[&str], depth: u32) -> String {
    match random.u8(..if depth == 0 { 3 } else { 9 }) {
        0 => format!("({})", pick(random, &LITERALS)),
        1 | 2 => pick(random, &PLACES).into(),
        _ => {
            let form = pick(random, forms).chars();
            form.map(|c| if c == '#' { value(random, forms, depth - 1) } else { c.into() })
                .collect()
        }
    }
}
