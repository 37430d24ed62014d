//! Random C++ programs that sum up which functions ran, and in which order where that is fixed.
//!
//! Each is drawn from a grammar, one of the `.txt` files here. That starts with the text of a
//! program, and goes on with rules: a line `$name:`, and then one alternative a line. In both,
//!
//! - `$name` is any alternative of that rule, and `$name<A>` one with `A` for each `%` in it;
//! - `$name*9` is nine, each on a line that starts with a tab;
//! - `#` is a new number, and `@` one that stays the same throughout the alternative.
//!
//! Which overload is best is just what is tested, so the grammars do not try to know it. Instead,
//! each line that starts with a tab can be left out if a compiler rejects it.

use fastrand::Rng;
use std::collections::HashMap;

const GRAMMARS: [&str; 3] =
    [include_str!("overloads.txt"), include_str!("order.txt"), include_str!("lifetimes.txt")];

/// `mix` counts in order. `note` is for calls whose order is open: those between two of `mix`.
const CHECKSUM: &str = "unsigned long long sum;
unsigned mix(unsigned n) { sum = sum * 1000003 + n; return n; }
int note(int n) { sum += (n + 77ull) * (n + 77ull) * (n + 5ull); return n; }
";

/// From this depth on, a rule takes an alternative without further rules if it has one.
const MAX_DEPTH: usize = 4;

pub struct Program {
    /// They define `run()`, which gives the checksum.
    pub lines: Vec<String>,
    /// Statements that use a temporary after its end, to follow the call of `run`.
    pub dangling: Option<String>,
}

pub fn program(seed: u64) -> Program {
    // Half of the programs are on overloads, which have the most rules.
    let grammar = GRAMMARS[(seed % 4).saturating_sub(1) as usize];
    let mut sections = grammar.split("\n\n$");
    let start = sections.next().expect("a grammar has a program");
    let rules = sections.map(|rule| {
        let (name, alternatives) = rule.split_once(":\n").expect("a rule has a name");
        (name, alternatives.lines().map(str::trim).collect())
    });
    let mut writer = Writer { random: Rng::with_seed(seed), rules: rules.collect(), numbers: 0 };
    let text = CHECKSUM.to_owned() + &writer.expand(start, 0);
    let dangling = writer.rules.contains_key("dangling").then(|| writer.expand("$dangling", 0));
    Program { lines: text.lines().map(Into::into).collect(), dangling }
}

struct Writer {
    random: Rng,
    rules: HashMap<&'static str, Vec<&'static str>>,
    numbers: u32,
}

impl Writer {
    fn expand(&mut self, text: &str, depth: usize) -> String {
        let (text, mut done) = (text.replace('@', &self.number()), String::new());
        let mut rest = text.as_str();
        while let Some(at) = rest.find(['$', '#']) {
            done += &rest[..at];
            let (mark, after) = rest[at..].split_at(1);
            rest = after;
            if mark == "#" {
                done += &self.number();
                continue;
            }
            let name = take(&mut rest, "", |next| next.is_alphabetic() || next == '_');
            let argument = take(&mut rest, "<", |next| next != '>');
            rest = &rest[usize::from(!argument.is_empty())..];
            done += &match take(&mut rest, "*", |next| next.is_ascii_digit()).parse() {
                Ok(count) => {
                    let lines = (0..count).map(|_| format!("\t{}", self.draw(name, argument, 0)));
                    lines.collect::<Vec<_>>().join("\n")
                }
                Err(_) => self.draw(name, argument, depth + 1),
            };
        }
        done + rest
    }

    fn draw(&mut self, name: &str, argument: &str, depth: usize) -> String {
        let mut alternatives = self.rules[name].clone();
        if depth >= MAX_DEPTH && alternatives.iter().any(|one| !one.contains('$')) {
            alternatives.retain(|one| !one.contains('$'));
        }
        let chosen = crate::pick(&mut self.random, &alternatives);
        self.expand(&chosen.replace('%', argument), depth)
    }

    fn number(&mut self) -> String {
        self.numbers += 1;
        self.numbers.to_string()
    }
}

/// If `text` has that `start`, takes it off, and then gives what `belongs` and takes that off too.
fn take<'t>(text: &mut &'t str, start: &str, belongs: impl Fn(char) -> bool) -> &'t str {
    let Some(rest) = text.strip_prefix(start) else { return "" };
    let taken;
    (taken, *text) = rest.split_at(rest.find(|next| !belongs(next)).unwrap_or(rest.len()));
    taken
}
