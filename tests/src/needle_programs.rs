//! Random C programs that fail where an input gives what one secret value gives.

use crate::pick;
use fastrand::Rng;

/// `#` stands for an operand, and `@` for a constant.
#[rustfmt::skip]
const OVER_BYTES: [&str; 16] = [
    "(# + @)", "(# - @)", "(@ - #)", "(# & @)", "(# | @)", "(# ^ @)", "(# >> 6)", "(# | #)", "(# & #)", "((signed char)#)",
    "((unsigned char)#)", "((unsigned)# << 8)", "(# < @ ? # : @)", "((unsigned)# > @)", "(# == @)",
    "through_memory(#)",
];

#[rustfmt::skip]
const OVER_FLOATS: [&str; 10] = [
    "(# + #)", "(# - #)", "(# * #)", "(# * @)", "(# / (3 + x * x))", "(- #)", "((float)#)", "(# < @ ? # : #)",
    "__builtin_fabs(#)", "((int)#)",
];

/// It always fails, but for few of the values of its two bytes.
pub fn byte_program(random: &mut Rng) -> String {
    let [x, y] = [(); 2].map(|()| random.u8(..));
    let constants = ["1", "32", "48", "127", "128", "200", "255", "-128", "-16", "0xff00"];
    let tests = (0..3).map(|_| {
        let value = expression(random, &OVER_BYTES, &constants, 3);
        format!(
            "x = a[0], y = a[1], own = {value}; x = {x}, y = {y}; if (own != {value}) return 0;\n"
        )
    });
    format!(
        "// C\nint through_memory(int n) {{ unsigned cell[2]; unsigned char *bytes = (void *)cell;
            bytes[1] = n; bytes[2] = 5; return cell[0] >> 10 & 1023; }}
        int main() {{ unsigned char a[2], y; signed char x; long own;\n{} reach_error(); }}",
        String::from_iter(tests)
    )
}

/// If it is not wrong, then it asks only for a loose bound.
pub fn floating_program(random: &mut Rng, is_wrong: bool) -> String {
    let (ty, secret) = (pick(random, &["float", "double"]), random.f32() * 2.0 - 1.0);
    let step = expression(random, &OVER_FLOATS, &["0.1", "0.5f", "-0.75", "1e-3"], 3);
    let fails = if is_wrong { format!("f(x) == f({secret:e}f)") } else { "!(f(x) < 1e9)".into() };
    format!(
        "// C\n{ty} f({ty} x) {{ {ty} y = 0.5; for (int i = 0; i < {}; i++) y = {step} / 16.0; return y; }}
        int main() {{ {ty} x = __VERIFIER_nondet_{ty}(); if (-1 <= x && x <= 1 && {fails}) reach_error(); }}",
        random.u8(1..7)
    )
}

/// Over `x` and `y`.
fn expression(random: &mut Rng, forms: &[&str], constants: &[&str], depth: u32) -> String {
    if depth == 0 {
        return pick(random, &["x", "y"]).into();
    }
    let form = pick(random, forms);
    let fill = |hole| match hole {
        '#' => expression(random, forms, constants, depth - 1),
        '@' => format!("({})", pick(random, constants)),
        other => other.into(),
    };
    form.chars().map(fill).collect()
}
