//! Random C programs whose behaviour is defined, given two's complement conversions.
//!
//! Every name at the top level starts with `$`, so that many programs fit one file. The function
//! `$run` gives a checksum of all that the program has computed. Overflow is ruled out by the forms
//! of the operands, and effects stand only where the order of evaluation is fixed.
//!
//! This file writes the arithmetic and the control flow. Most programs also have a part on
//! the bytes of records, on addresses, on extensions, or on floating point.

mod addresses;
mod bytes;
mod extensions;
mod floats;
pub mod undefined;

use fastrand::Rng;

#[rustfmt::skip]
const TYPES: [&str; 13] = [
    "_Bool", "char", "signed char", "unsigned char", "short", "unsigned short", "int", "unsigned",
    "long", "unsigned long", "long long", "unsigned long long", "enum $colour",
];

/// The types whose values are so small that their products fit an `int`.
const SMALL: usize = 5;

#[rustfmt::skip]
const LITERALS: [&str; 22] = [
    "0", "1", "2", "7", "-1", "-100", "127", "255", "0x8000", "65535u", "2147483647", "0x80000000",
    "2147483648", "4294967295U", "-5L", "0xffffffffffffffff", "1ull << 63", "'a'", "'\\377'",
    "0777", "$green", "sizeof(struct $record)",
];

const SCALARS: usize = 5;
const FUNCTIONS: usize = 3;

/// What the parts on memory call. The library is declared here so that no header is needed.
const LIBRARY: &str = "\
void *malloc(unsigned long), free(void *), *memset(void *, int, unsigned long);
void *memcpy(void *, const void *, unsigned long), *memmove(void *, const void *, unsigned long);
int memcmp(const void *, const void *, unsigned long);
void $copy(void *to, const void *from, unsigned long bytes) {
  for (unsigned char *out = to; bytes--;) out[bytes] = ((const unsigned char *)from)[bytes];
}
";

pub fn program(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let element = TYPES[random.usize(..TYPES.len())];
    let mut writer = Writer { random, element, places: Vec::new(), functions: 0, labels: 0 };
    let mut text = writer.globals();
    let globals = writer.places.clone();
    for _ in 0..FUNCTIONS {
        text += &writer.function();
        writer.places.clone_from(&globals);
    }
    let mut calls: String =
        (0..FUNCTIONS).map(|_| format!("  $mix({});\n", writer.call())).collect();
    text += LIBRARY;
    if writer.random.u8(..4) > 0 {
        text += &bytes::part(&mut writer.random);
        calls += "  $bytes();\n";
    }
    if writer.random.bool() {
        text += &addresses::part(&mut writer.random);
        calls += "  $addresses();\n";
    }
    if writer.random.u8(..3) == 0 {
        text += &extensions::part(&mut writer.random);
        calls += "  $extensions();\n";
    }
    if writer.random.u8(..3) == 0 {
        text += &floats::part(&mut writer.random);
        calls += "  $floats();\n";
    }
    let sums: String = globals.iter().map(|place| format!(" $mix({place});")).collect();
    format!(
        "{text}unsigned long long $run(void) {{\n{calls} {sums}\n  \
         for (int i = 0; i < 4; i++) $mix($array[i]), $mix($grid[i / 2][i % 2]);\n  \
         return $sum;\n}}\n"
    )
}

/// A few of `all`, or many. One use of an object can decide how the whole of it is modelled, so
/// programs that had every kind of statement would all test the most general model.
fn some_of<T: Copy>(random: &mut Rng, all: &[T]) -> Vec<T> {
    let count = crate::pick(random, &[1, 2, 3, 5, all.len()]);
    random.choose_multiple(all.iter().copied(), count)
}

/// A literal, or an operand whose value only a run shows.
fn number_below(random: &mut Rng, limit: usize) -> String {
    match limit > 1 && random.bool() {
        true => format!("(($sum >> {}) % {limit})", random.u8(..32)),
        false => random.usize(..limit).to_string(),
    }
}

struct Writer {
    random: Rng,
    /// The type of all that `$pointer` can point to.
    element: &'static str,
    /// The scalars in scope.
    places: Vec<String>,
    /// How many have been written. Each calls only earlier ones.
    functions: usize,
    labels: usize,
}

impl Writer {
    fn globals(&mut self) -> String {
        let (element, blue) = (self.element, self.pick(&["-3", "9"]));
        let mut text = format!("enum $colour {{ $red, $green = 5, $blue = {blue} }};\n");
        text += "struct $record {";
        for field in 0..self.random.usize(2..7) {
            let (ty, bits) = match self.random.u8(..8) {
                0 | 1 => (self.pick(&["int", "unsigned", "long"]), self.random.u32(1..=32)),
                2 => (self.pick(&["signed char", "unsigned short"]), self.random.u32(1..=8)),
                3 => ("_Bool", 1),
                _ => (self.pick(&TYPES), 0),
            };
            let width = if bits > 0 { format!(" : {bits}") } else { String::new() };
            let gap = self.pick(&["", "", "", "", " int : 0;", " unsigned : 3;"]);
            text += &format!(" {ty} f{field}{width};{gap}");
            let owners = ["$one.", "$pair[0].", "$pair[1].", "$current->"];
            self.places.extend(owners.map(|owner| format!("{owner}f{field}")));
        }
        text += &format!(" {element} row[2]; }};\n");
        let [a, b, c, d] = [(); 4].map(|()| self.pick(&LITERALS));
        text += &format!(
            "struct $record $one = {{ {a}, {b} }}, *$current = &$one;\n\
             struct $record $pair[] = {{ {{ .f1 = {c}, .row[1] = {d} }}, {b}, {a} }};\n\
             {element} $array[4] = {{ {c}, [2] = {a}, {d} }}, *$pointer = $array + 1;\n\
             {element} $grid[2][2] = {{ {d}, {b}, {{ {c} }} }};\n\
             union {{ unsigned long whole; short halves[4]; unsigned char bytes[8]; }} $overlay;\n\
             unsigned long long $sum;\nunsigned $next;\n\
             void $mix(unsigned long long value) {{ $sum = ($sum ^ $sum >> 29) * 1000003 + value; }}\n"
        );
        let parts = ["$overlay.whole", "$overlay.halves[1]", "$overlay.bytes[3]", "$one.row[1]"];
        self.places.extend(parts.into_iter().chain(["(*$pointer)"]).map(String::from));
        for scalar in 0..SCALARS {
            text += &format!("{} $g{scalar} = {};\n", self.pick(&TYPES), self.pick(&LITERALS));
            self.places.extend([0; 3].map(|_| format!("$g{scalar}")));
        }
        text
    }

    fn function(&mut self) -> String {
        let [result, a, b, local, kept] = [(); 5].map(|()| self.pick(&TYPES));
        self.places.extend(["a", "b"].repeat(4).into_iter().map(String::from));
        let (start, literal) = (self.value(2), self.pick(&LITERALS));
        self.places.extend(["local", "kept"].repeat(3).into_iter().map(String::from));
        let (body, value, number) = (self.block(3, false), self.value(2), self.functions);
        self.functions += 1;
        format!(
            "{result} $f{number}({a} a, {b} b) {{\n{local} local = {start};\n\
             static {kept} kept = {literal};\nint rounds = 0;\n{body}\nreturn {value};\n}}\n"
        )
    }

    fn block(&mut self, depth: u32, in_loop: bool) -> String {
        let statements =
            (0..self.random.u32(1..=depth + 1)).map(|_| self.statement(depth, in_loop));
        format!("{{\n{}\n}}", statements.collect::<Vec<_>>().join("\n"))
    }

    /// All loops of a call share `rounds`, which bounds them.
    fn statement(&mut self, depth: u32, in_loop: bool) -> String {
        let (test, inner) = (self.value(2), depth.saturating_sub(1));
        match self.random.u8(if depth == 0 { 0..10 } else { 0..18 }) {
            0..=3 => format!("{};", self.effect(2)),
            4 => format!("$mix({});", self.effect(2)),
            5 => format!("$mix({});", self.value(4)),
            6 => match self.random.u8(..4) {
                0 => format!("$pointer = $array + 3 - ({test} & 3);"),
                1 => format!("$pointer = {test} ? &$grid[1][0] : $current->row;"),
                2 => format!("$current = {test} ? &$one : &$pair[$next++ % 2];"),
                _ => format!("{{ struct $record copy = $pair[{test} & 1]; *$current = copy; }}"),
            },
            7 => format!("$array[$next++ & 3] ^= {test}; $mix(&$array[{test} & 3] - $array);"),
            8 if in_loop => format!("if ({test}) {};", self.pick(&["break", "continue"])),
            8 | 9 => format!("if ({test} % 5 == 1) return {};", self.value(1)),
            10 | 11 => {
                let [then, otherwise] = [(); 2].map(|()| self.block(inner, in_loop));
                format!("if ({}) {then} else {otherwise}", self.effect(1))
            }
            12 => {
                format!("for (int i = 0; i < 2 && rounds++ < 4; i++) {}", self.block(inner, true))
            }
            13 => format!("do {} while ({test} && rounds++ < 4);", self.block(inner, true)),
            14 | 15 => {
                let mut labels = ["case 0:", "case -1:", "case 2 ... 3:", "default:", "case 1:"];
                self.random.shuffle(&mut labels);
                let arms = labels.map(|label| {
                    let end = self.pick(&["", "break;"]);
                    format!("{label} {} {end}\n", self.statement(inner.min(1), in_loop))
                });
                format!("switch ({test} % 6) {{\n{}}}", arms[..self.random.usize(1..5)].concat())
            }
            jump => {
                self.labels += 1;
                let (label, body) = (format!("label{}", self.labels), self.block(inner, in_loop));
                match jump {
                    16 => format!("{label}: {body} if ({test} && rounds++ < 4) goto {label};"),
                    _ => format!("if ({test}) goto {label}; if (b) {{ {body} {label}: $next++; }}"),
                }
            }
        }
    }

    /// An expression with effects, of which any two are ordered.
    fn effect(&mut self, depth: u32) -> String {
        let (place, value) = (self.place(2), self.value(3));
        let inner = depth.saturating_sub(1);
        match self.random.u8(if depth == 0 { 0..8 } else { 0..13 }) {
            0..=2 => format!("({place} = {value})"),
            3 => format!("({place} {}= {value})", self.pick(&["^", "|", "&"])),
            4 => format!("({place} {}= (unsigned long){value})", self.pick(&["+", "-", "*"])),
            5 => format!("({place} {}= {})", self.pick(&["/", "%"]), self.divisor(&value)),
            6 => format!("({place} >>= {value} & 15)"),
            7 => {
                let step = self.pick(&["#++", "#--", "++#", "--#", "# += 100", "# *= -3"]);
                format!(
                    "({place} > 999 || {place} + 0ull > 999 ? 0 : ({}))",
                    step.replace('#', &place)
                )
            }
            8 if self.functions > 0 => self.call(),
            8 | 9 => {
                let operator = self.pick(&["&&", "||", ","]);
                format!("({} {operator} {})", self.effect(inner), self.effect(inner))
            }
            10 => format!("({} ? {} : {value})", self.effect(inner), self.effect(inner)),
            11 => format!("(({}){})", self.pick(&TYPES), self.effect(inner)),
            _ => {
                let operator = self.pick(&["<", "^", ">="]);
                format!("({} {operator} ({}))", self.effect(inner), self.pick(&LITERALS))
            }
        }
    }

    fn call(&mut self) -> String {
        let callee = self.random.usize(..self.functions);
        let form = self.pick(&["#", "#", "(*&#)"]).replace('#', &format!("$f{callee}"));
        format!("{form}({}, {})", self.value(2), self.value(2))
    }

    /// An expression without effects, as an operand.
    fn value(&mut self, depth: u32) -> String {
        if depth == 0 || self.random.u8(..5) == 0 {
            return match self.random.u8(..4) {
                0 => format!("({})", self.pick(&LITERALS)),
                _ => self.place(depth),
            };
        }
        let [a, b] = [(); 2].map(|()| self.value(depth - 1));
        let (arithmetic, any) = (self.pick(&["+", "-", "*"]), self.pick(&TYPES));
        let [small, also_small] = [(); 2].map(|()| self.pick(&TYPES[..SMALL]));
        match self.random.u8(..15) {
            0 => format!("(({small}){a} {arithmetic} ({also_small}){b})"),
            1 => format!("((long)(int){a} {arithmetic} (unsigned){b})"),
            2 => format!("((unsigned){a} {arithmetic} (int){b})"),
            3 => format!("({a} {arithmetic} (unsigned long long){b})"),
            4 => format!("({a} {} {})", self.pick(&["/", "%"]), self.divisor(&b)),
            5 | 6 => format!("({a} {} {b})", self.pick(&["<", "<=", ">", ">=", "==", "!="])),
            7 | 8 => format!("({a} {} {b})", self.pick(&["&", "|", "^", "^", "&&", "||"])),
            9 => format!("({a} >> ({b} & 31))"),
            10 => {
                let ty =
                    self.pick(&["unsigned char", "unsigned short", "unsigned", "unsigned long"]);
                format!("(({ty}){a} << ({b} & 15))")
            }
            11 => format!("({a} ? {b} : {})", self.value(depth - 1)),
            12 => format!("({}{a})", self.pick(&["~", "!", "+", "-(short)", "-(unsigned)"])),
            13 => format!("(sizeof({a} + (char){b}) ^ {a})"),
            _ => format!("(({any}){a})"),
        }
    }

    fn place(&mut self, depth: u32) -> String {
        match self.random.u8(if depth == 0 { 3..12 } else { 0..12 }) {
            0 => format!("$array[{} & 3]", self.value(depth - 1)),
            1 => format!("$grid[!{}][{} & 1]", self.value(depth - 1), self.value(0)),
            2 => format!("(*($current->row + !{}))", self.value(depth - 1)),
            _ => self.places[self.random.usize(..self.places.len())].clone(),
        }
    }

    /// Neither zero nor minus one.
    fn divisor(&mut self, value: &str) -> String {
        self.pick(&["((# & 63) + 1)", "(-2 - (int)(# & 63))"]).replace('#', value)
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }
}
