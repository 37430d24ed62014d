//! Small random PSQ programs over two numbers, with one loop or one recursion.

use crate::pick;
use fastrand::Rng;

fn number(random: &mut Rng, depth: u32) -> String {
    match random.u8(..if depth == 0 { 3 } else { 8 }) {
        0 => random.i8(-3..8).to_string(),
        1 | 2 => pick(random, &["x", "y"]).into(),
        3 | 4 => format!(
            "({} {})",
            number(random, depth - 1),
            pick(random, &["/ 3", "% 3", "/ -2", ">> 1", "<< 1", "* -3"])
        ),
        _ => format!(
            "({} {} {})",
            number(random, depth - 1),
            pick(random, &["+", "-", "+", "-", "*", "&", "^"]),
            number(random, depth - 1)
        ),
    }
}

pub fn condition(random: &mut Rng) -> String {
    format!(
        "{} {} {}",
        pick(random, &["x", "y"]),
        pick(random, &["<", "<=", ">", "==", "!="]),
        number(random, 1)
    )
}

fn assignment(random: &mut Rng) -> String {
    match random.bool() {
        true => format!("{};", pick(random, &["x++", "x--", "y++", "y--"])),
        false => format!("{} = {};", pick(random, &["x", "y"]), number(random, 2)),
    }
}

/// It is broken by few states, so that about half of the programs are right.
fn assertion(random: &mut Rng) -> String {
    format!("assert(x != {} || {});", random.i8(-7..8), condition(random))
}

/// `guard` is the condition of its loop.
pub fn looping_program(random: &mut Rng, guard: &str) -> String {
    let [start, choice] = [(); 2].map(|()| condition(random));
    let [first, then, otherwise] = [(); 3].map(|()| assignment(random));
    let [inner, last] = [(); 2].map(|()| assertion(random));
    format!(
        "int main() {{ int x; int y; int i = 0; if ({start}) return 0;
           while ({guard}) {{ if ({choice}) {then} else {otherwise} {first} {inner} i++; }}
           {last} return 0; }}"
    )
}

pub fn recursive_program(random: &mut Rng) -> String {
    let [base, passed, result] = [(); 3].map(|()| number(random, 1));
    let (effect, last) = (pick(random, &["", "g++;", "g = y;"]), assertion(random));
    format!(
        "int g = 0;
         int f(int x, int y) {{ if (x <= 0) return {base}; {effect} y = f(x - 1, {passed}); return {result}; }}
         int main() {{ int x; int y; x = f(x, y); y = y + g; {last} return 0; }}"
    )
}
