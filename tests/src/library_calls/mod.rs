//! Calls of the C library with random arguments, which `see` all that comes of them.
//!
//! A line of a table is `NARROW... | WIDE...: STATEMENTS`. The statements are repeated with each name
//! for `$0`, if they have that. `U` is the type of a character, and each other `$` a random argument.

use crate::pick;
use fastrand::Rng;

/// The functions whose result their arguments decide, if nothing fails.
pub const EXACT: &str = include_str!("exact.txt");
/// Those that depend on the world outside the program.
pub const CONTRACTS: &str = include_str!("contracts.txt");

const LETTERS: [&str; 9] = ["a", "a", "a", "b", "b", "A", ",", " ", "\\351"];

#[rustfmt::skip]
const EDGES: [i128; 14] = [
    0, 1, 7, 8, 10, 99, 255, 256, 65535, 1_000_000_000, 1 << 31, 1 << 32, 1 << 63, 1 << 64,
];

/// What must stand before `calls`, without the variadic functions that they do not use.
pub fn support(calls: &str) -> String {
    let is_needed = |line: &&str| {
        let name = line.strip_prefix("LIST(").and_then(|rest| rest.split(',').next());
        name.is_none_or(|name| calls.contains(&format!("list_{name}(")))
    };
    include_str!("support.c").split_inclusive('\n').filter(is_needed).collect()
}

/// The functions that `table` calls.
pub fn names(table: &str) -> impl Iterator<Item = &str> {
    let heads = table.lines().filter_map(|line| line.split_once(':'));
    heads.flat_map(|(names, _)| names.split_whitespace()).filter(|&name| name != "|")
}

/// For each line of `table`, its blocks of C.
pub fn blocks(table: &str, seed: u64) -> Vec<Vec<String>> {
    let mut random = Rng::with_seed(seed);
    let lines = table.lines().map(|line| {
        let (names, statements) = line.split_once(':').expect("a line has names");
        let (narrow, wide) = names.split_once('|').unwrap_or((names, ""));
        let narrow = narrow.split_whitespace().map(|name| (name, false));
        let all = narrow.chain(wide.split_whitespace().map(|name| (name, true)));
        let count =
            if statements.contains("$0") || statements.contains("$S") { usize::MAX } else { 1 };
        let blocks = all
            .take(count)
            .map(|(name, is_wide)| Call { random: &mut random, name, is_wide }.block(statements));
        blocks.collect()
    });
    lines.collect()
}

struct Call<'a> {
    random: &'a mut Rng,
    name: &'a str,
    is_wide: bool,
}

impl Call<'_> {
    fn block(&mut self, statements: &str) -> String {
        let mut parts = statements.split('$');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            // In a format it belongs to a position.
            text += &match text.ends_with(|c: char| c.is_ascii_digit()) {
                true => format!("${part}"),
                false => self.argument(part.as_bytes()[0]) + &part[1..],
            };
        }
        format!("{{ typedef {} U;{text} }}", if self.is_wide { "wchar_t" } else { "char" })
    }

    fn argument(&mut self, kind: u8) -> String {
        match kind {
            b'0' => self.name.into(),
            b'n' => self.random.u8(..=8).to_string(),
            b'i' => format!("(long long){}ull", self.integer() as u64),
            b'b' => pick(self.random, &[0, 0, 10, 10, 16, 16, 8, 2, 36, 1, 37, -1]).to_string(),
            b'c' => {
                pick(self.random, &["'a'", "'b'", "','", "0", "0351", "'a' + 256", "-23"]).into()
            }
            b's' | b't' => {
                let length = self.random.usize(..=if kind == b's' { 8 } else { 2 });
                let letters: String = (0..length).map(|_| pick(self.random, &LETTERS)).collect();
                self.literal(&letters)
            }
            b'N' => {
                let numeral = self.numeral();
                self.literal(&numeral)
            }
            b'R' => self.real(),
            b'a' => self.address(),
            b'p' => self.printed(),
            b'S' => self.scanned(),
            _ => panic!("no argument is `${}`", kind as char),
        }
    }

    fn literal(&self, text: &str) -> String {
        format!("{}\"{text}\"", if self.is_wide { "L" } else { "" })
    }

    fn integer(&mut self) -> i128 {
        let magnitude = match self.random.bool() {
            true => pick(self.random, &EDGES) + self.random.i128(-1..=1),
            false => (self.random.u64(..) >> self.random.u32(..64)).into(),
        };
        if self.random.u8(..3) == 0 { -magnitude } else { magnitude }
    }

    fn numeral(&mut self) -> String {
        let n = self.integer().abs();
        let digits = match self.random.u8(..10) {
            0 => format!("{n:#x}"),
            1 => format!("0X{n:X}"),
            2 => format!("0{n:o}"),
            3 => pick(self.random, &["", "0x", "0xg", "z", "08", "-1", "99999999999999999999999"])
                .into(),
            _ => n.to_string(),
        };
        let [before, sign, after] =
            [["", "", " ", "\\t\\n"], ["", "", "-", "+"], ["", "", " 1", "f."]]
                .map(|choices| pick(self.random, &choices));
        format!("{before}{sign}{digits}{after}")
    }

    fn real(&mut self) -> String {
        let [whole, fraction] = [(); 2].map(|()| self.integer().unsigned_abs());
        let power = self.random.i32(-30..30) * pick(self.random, &[1, 1, 11, 37]);
        let odd = [
            "", ".", "1e", "1e+", "0x", "0x.8", "INFINITE", "infinity", "nan(a_1)", "nan(", "0.000",
        ];
        let digits = match self.random.u8(..6) {
            0 => format!("0x{whole:x}.{fraction:x}p{power}"),
            1 => pick(self.random, &odd).into(),
            2 => format!("{whole}.{fraction}"),
            3 => format!("0.00{whole}{fraction}{whole}E{power:+}"),
            _ => format!("{whole}e{power}"),
        };
        format!(
            "\"{}{digits}{}\"",
            pick(self.random, &["", " ", "-", "+"]),
            pick(self.random, &["", ".5"])
        )
    }

    fn address(&mut self) -> String {
        let parts = ["0", "1", "127", "255", "10", "9", "200", "256", "010", "0x1f", "65536", ""];
        let count = pick(self.random, &[4, 4, 4, 4, 1, 2, 3, 5]);
        let most = pick(self.random, &[7, parts.len()]);
        let parts: Vec<_> = (0..count).map(|_| pick(self.random, &parts[..most])).collect();
        format!("\"{}{}\"", parts.join("."), pick(self.random, &["", "", "", " x", "x"]))
    }

    /// A length modifier, and its type.
    fn size(&mut self) -> (&'static str, &'static str) {
        #[rustfmt::skip]
        let sizes = [
            ("", "int"), ("", "int"), ("hh", "char"), ("h", "short"), ("l", "long"),
            ("ll", "long long"), ("z", "size_t"), ("j", "intmax_t"), ("t", "ssize_t"),
        ];
        pick(self.random, &sizes)
    }

    /// A format and its arguments, for less than 99 characters.
    fn printed(&mut self) -> String {
        let (mut format, mut arguments) = (String::new(), String::new());
        for _ in 0..2 {
            format += pick(self.random, &["%", "%", "x=%", "%%%"]);
            let letter =
                pick(self.random, &["d", "d", "i", "u", "o", "x", "X", "c", "lc", "s", "ls"]);
            let is_number = !letter.ends_with(['c', 's']);
            let flags = if is_number { "-+ #0" } else { "-" };
            format.extend(flags.chars().filter(|_| self.random.u8(..4) == 0));
            for start in ["", "."].into_iter().take(if letter.ends_with('c') { 1 } else { 2 }) {
                match self.random.u8(..5) {
                    0 => {
                        format += &format!("{start}*");
                        arguments += &format!(", {}", self.random.i8(-9..10));
                    }
                    1 | 2 => {
                        format +=
                            &format!("{start}{}", self.random.u8(u8::from(start.is_empty())..12))
                    }
                    _ => {}
                }
            }
            arguments += &match letter {
                "c" | "lc" => format!(", {}", self.random.u8(32..127)),
                "s" | "ls" => format!(
                    ", {}\"{}\"",
                    if letter == "s" { "" } else { "L" },
                    &"letters"[self.random.usize(..8)..]
                ),
                _ => {
                    let (size, ty) = self.size();
                    format += size;
                    format!(
                        ", ({}){}ull",
                        if size.starts_with('h') { "int" } else { ty },
                        self.integer() as u64
                    )
                }
            };
            format += letter;
        }
        format += pick(self.random, &["", "", "\\n", " and then a text that is long enough"]);
        self.literal(&format) + &arguments
    }

    /// Statements that scan a string.
    fn scanned(&mut self) -> String {
        let [mut input, mut format, mut before, mut arguments, mut after] =
            [const { String::new() }; 5];
        for field in 0..3 {
            let conversions =
                ["d", "d", "i", "u", "o", "x", "n", "c", "s", "ls", "[a-c,]", "[^], ]", "[-a]"];
            let conversion = pick(self.random, &conversions);
            let is_number = "diuoxn".contains(conversion);
            let (size, ty) = if is_number {
                self.size()
            } else {
                ("", if conversion == "ls" { "wchar_t" } else { "char" })
            };
            let is_plain = conversion == "n";
            let star = if !is_plain && self.random.u8(..6) == 0 { "*" } else { "" };
            let width =
                if is_plain { "" } else { pick(self.random, &["", "", "", "1", "2", "3", "12"]) };
            let (wanted, given) = pick(
                self.random,
                &[("", " "), (" ", " "), (" ", ""), (",", ","), ("%%", " %"), (",", " ")],
            );
            format += &format!("%{star}{width}{size}{conversion}{wanted}");
            input += &if is_number {
                self.numeral()
            } else {
                pick(self.random, &["a", "abc", " ca-b", "b,]", ""]).into()
            };
            input += given;
            if star.is_empty() {
                before +=
                    &format!("{ty} field{field}[{}] = {{ 7 }}; ", if is_number { 1 } else { 99 });
                arguments += &format!(", field{field}");
                after += &format!("all(field{field}); ");
            }
        }
        let (input, format) = (self.literal(&input), self.literal(&format));
        format!("{before}see({}({input}, {format}{arguments})); {after}", self.name)
    }
}
