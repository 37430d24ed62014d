//! A part that uses variadic functions, packed bit-fields and GCC's built-in functions.

use super::{LITERALS, TYPES};
use crate::pick;
use fastrand::Rng;

/// Gives the function `$extensions`.
pub(super) fn part(random: &mut Rng) -> String {
    let (mut fields, mut body) = (String::new(), String::new());
    for field in 0..random.usize(2..6) {
        let (ty, most) = pick(random, &[("signed char", 8), ("unsigned short", 16), ("int", 31)]);
        let gap = pick(random, &["", "", " int : 0;", " char : 3;"]);
        fields += &format!(" {ty} f{field} : {};{gap}", random.u32(1..=most));
        body += &format!("  $packed.all.f{field} = {};\n", operand(random));
        body += &format!("  $mix($packed.all.f{});\n", random.usize(..=field));
    }
    let (passed, read): (String, String) = (0..random.usize(..4))
        .map(|_| {
            let ty = pick(random, &TYPES[6..]);
            (
                format!(", ({ty}){}", operand(random)),
                format!(" $mix(__builtin_va_arg(list, {ty}));"),
            )
        })
        .unzip();
    body.extend((0..6).map(|_| format!("  {{ {} }}\n", statement(random))));
    format!(
        "union {{ struct __attribute__((packed)) {{{fields} char end[7]; }} all; char bytes[4]; }} $packed;\n\
         void $rest(int first, ...) {{\n  __builtin_va_list list;\n  __builtin_va_start(list, first);\n \
         {read}\n  __builtin_va_end(list);\n}}\n\
         void $extensions(void) {{\n{body}  $rest(0{passed});\n  \
         $mix(sizeof $packed.all), $mix($packed.bytes[0]);\n}}\n"
    )
}

fn statement(random: &mut Rng) -> String {
    let (a, b, ty) = (operand(random), operand(random), integer(random));
    match random.u8(..5) {
        0..=2 => {
            let name = pick(random, &["add", "sub", "mul"]);
            format!("{ty} r; $mix(__builtin_{name}_overflow({a}, {b}, &r)); $mix(r);")
        }
        3 => {
            let name = pick(random, &["clz", "ctz", "ffs", "clrsb", "parity", "popcount"]);
            format!("$mix(__builtin_{name}{}({a} | 64));", pick(random, &["", "l", "ll"]))
        }
        _ => {
            let ty = ty.replace("__int128", "long");
            let name = pick(random, &["add", "sub", "and", "or", "xor", "nand"]);
            let name = pick(random, &["fetch_#", "#_fetch"]).replace('#', name);
            format!("{ty} r = {a}; $mix(__atomic_{name}(&r, {b}, 5)); $mix(r);")
        }
    }
}

fn operand(random: &mut Rng) -> String {
    let value = if random.bool() { "$sum" } else { pick(random, &LITERALS) };
    format!("({})({value})", integer(random))
}

/// Neither `_Bool` nor an enumeration.
fn integer(random: &mut Rng) -> &'static str {
    if random.u8(..8) == 0 {
        return pick(random, &["__int128", "unsigned __int128"]);
    }
    pick(random, &TYPES[1..TYPES.len() - 1])
}
