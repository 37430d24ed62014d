//! Small random PSQ programs over an array, with quantified contracts.
//!
//! Each is a function of `a`, its length `n` and a value `v`, and nothing else is arbitrary, so all
//! its runs can be tried. Most are textbook loops, as they are or with a slip, since a wrong proof
//! is likeliest of a program that is nearly right.

use crate::pick;
use fastrand::Rng;

/// Each is a precondition, a body and a postcondition. `~` stands for one comparison throughout.
const TEXTBOOK: &[[&str; 3]] = &[
    [
        "true",
        "for (int i = 0; i < n; i++) if (a[i] ~ v) return i; return -1;",
        "rv != -1 -> a[rv] ~ v; rv == -1 -> forall (int k) [0 .. n - 1] { !(a[k] ~ v) }",
    ],
    [
        "forall (int k) [0 .. n - 2] { a[k] <= a[k + 1] }",
        "int lo = 0; int hi = n - 1; while (lo <= hi) { int m = lo + (hi - lo) / 2; \
         if (a[m] == v) return m; if (a[m] < v) lo = m + 1; else hi = m - 1; } return -1;",
        "rv == -1 -> !(exists (int k) [0 .. n - 1] { a[k] == v })",
    ],
    [
        "forall (int k) [1 .. n - 1] { a[k - 1] ~ a[k] }",
        "int r = 0; for (int i = 1; i < n; i++) if (!(a[0] ~ a[i])) r = 1; return r;",
        "rv == 0",
    ],
    [
        "true",
        "for (int i = 0; i < n; i++) a[i] = v; return 0;",
        "forall (int k) [0 .. n - 1] { a[k] == v }; count (int k) [0 .. n - 1] { a[k] == v } == n",
    ],
    [
        "n > 0",
        "int m = 0; for (int i = 1; i < n; i++) if (a[m] < a[i]) m = i; return m;",
        "forall (int k) [0 .. n - 1] { a[k] <= a[rv] }",
    ],
    [
        "true",
        "int c = 0; for (int i = 0; i < n; i++) if (a[i] ~ v) c++; return c;",
        "rv == count (int k) [0 .. n - 1] { a[k] ~ v }",
    ],
    [
        "forall (int k) [0 .. n - 1] { 0 <= a[k] && a[k] <= 1 }",
        "int s = 0; for (int i = 0; i < n; i++) s += a[i]; return s;",
        "rv == sum (int k) [0 .. n - 1] { a[k] }",
    ],
    [
        "true",
        "int c = 0; for (int j = 0; j < n; j++) \
         if (a[j] ~ v) { int t = a[c]; a[c] = a[j]; a[j] = t; c++; } return c;",
        "forall (int k) [0 .. rv - 1] { a[k] ~ v }; \
         count (int k) [0 .. n - 1] { a[k] == v } == count (int k) [0 .. n - 1] { old(a[k]) == v }",
    ],
    [
        "true",
        "for (int i = n - 1; i > 0; i--) for (int j = 0; j < i; j++) \
         if (a[j] > a[j + 1]) { int t = a[j]; a[j] = a[j + 1]; a[j + 1] = t; } return 0;",
        "forall (int k) [0 .. n - 1] { forall (int l) [k .. n - 1] { a[k] <= a[l] } }",
    ],
    [
        "true",
        "int j = n - 1; for (int i = 0; i < j; i++) { int t = a[i]; a[i] = a[j]; a[j] = t; j--; } \
         return 0;",
        "sum (int k) [0 .. n - 1] { a[k] } == sum (int k) [0 .. n - 1] { old(a[k]) }; \
         forall (int k) [0 .. n - 1] { exists (int l) [0 .. n - 1] { a[l] == old(a[k]) } }",
    ],
    [
        "exists (int k) [0 .. n - 1] { a[k] ~ v }",
        "int i = 0; while (!(a[i] ~ v)) i++; return i;",
        "rv < n; forall (int k) [0 .. rv - 1] { !(a[k] ~ v) }",
    ],
    [
        "forall (int k) [0 .. n - 1] { a[k] ~ v }",
        "for (int i = 1; i < n; i++) { a[i] = a[i - 1]; \
         assert(forall (int k) [0 .. i] { a[k] ~ v }); } return 0;",
        "forall (int k) [0 .. n - 1] { old(a[k]) ~ v }",
    ],
    [
        "n > 0; -1 <= v && v <= 1; -1 <= a[0] && a[0] <= 1",
        "int p = 0; int q = 0; int x = a[0]; for (int i = 0; i < n; i++) p = x * v; \
         for (int j = 0; j < n; j++) q = v * x; return p - q;",
        "rv == 0",
    ],
    [
        "true",
        "for (int i = 0; i < n; i++) if (!(a[i] ~ v)) a[i] = a[0]; \
         for (int x = 0; x < n; x++) assert(a[x] ~ v || a[x] == a[0]); return 0;",
        "true",
    ],
    [
        "forall (int k) [0 .. n - 2] { a[k] < a[k + 1] }",
        "for (int x = 0; x < n; x++) for (int y = x + 1; y < n; y++) assert(a[x] < a[y]); return 0;",
        "true",
    ],
    [
        "n > 0; v >= 0",
        "for (int i = 0; i < n; i++) a[i] = v % n; return v / n;",
        "rv <= v; forall (int k) [0 .. n - 1] { a[k] < n }",
    ],
];

const COMPARISONS: [&str; 6] = ["<", "<=", "==", "!=", ">=", ">"];

pub fn array_program(seed: u64) -> String {
    let random = &mut Rng::with_seed(seed);
    let [pre, body, post] = if random.u8(..3) == 0 { invented(random) } else { textbook(random) };
    format!(
        "bool holds(int x, int y) {{ if (x < y) return true; return x == y; }}\n\
         int f(int[] a, int n, int v) {{\n  @pre p {{ 0 <= n && n <= MAXSIZE; {pre} }}\n  \
         {body}\n  @post p {{ {post} }}\n}}\n"
    )
}

fn textbook(random: &mut Rng) -> [String; 3] {
    let comparison = pick(random, &COMPARISONS);
    let mut parts = pick(random, TEXTBOOK).map(|part| part.replace('~', comparison));
    for _ in 0..pick(random, &[0, 1, 1, 2]) {
        slip(&mut parts[pick(random, &[0, 1, 1, 2])], &mut random.fork());
    }
    parts
}

/// Changes one piece of `text` to something near it.
fn slip(text: &mut String, random: &mut Rng) {
    let near: [&[&str]; 7] = [
        &[" < ", " <= ", " == ", " != ", " >= ", " > "],
        &["= 0;", "= 1;"],
        &["[0 ..", "[1 .."],
        &["n - 1", "n - 2", "n - 0"],
        &[" + 1", " + 2"],
        &["forall", "exists"],
        &[" * ", " / ", " % "],
    ];
    let pieces = near.iter().flat_map(|&group| group.iter().map(move |&piece| (piece, group)));
    let places: Vec<_> = pieces
        .flat_map(|(piece, group)| {
            text.match_indices(piece).map(move |(at, _)| (at..at + piece.len(), group))
        })
        .collect();
    if let Some((range, group)) = random.choice(places) {
        text.replace_range(range, pick(random, group));
    }
}

/// A contract that often asks for no more than it was given, around loops that may spoil it.
fn invented(random: &mut Rng) -> [String; 3] {
    let pre = quantified(random, "k", &["v", "0"]);
    let mut body = "int r = 0;".to_owned();
    for _ in 0..random.u8(1..=2) {
        let header =
            ["int i = 0; i < n; i++", "int i = n - 1; i >= 0; i--", "int i = 1; i < n; i++"];
        let (header, first, second) = (pick(random, &header), statement(random), statement(random));
        body += &format!(" for ({header}) {{ {first} {second} }}");
    }
    let other = quantified(random, "k", &["v", "rv", "old(a[k])"]);
    let post = match random.u8(..5) {
        0 | 1 => pre.clone(),
        2 => format!("({pre}) || ({other})"),
        3 => format!("({other}) -> rv {} 0", pick(random, &COMPARISONS)),
        _ => other,
    };
    [pre, body + " return r;", post]
}

fn statement(random: &mut Rng) -> String {
    let (comparison, value) =
        (pick(random, &COMPARISONS), pick(random, &["v", "0", "a[0]", "a[r]", "a[n - 1]", "i"]));
    let condition = quantified(random, "k", &["v", "a[i]"]);
    match random.u8(..12) {
        0 => format!("a[i] = {value};"),
        1 | 2 => format!("if (a[i] {comparison} {value}) r = i;"),
        3 => format!("if (a[i] {comparison} v) a[i] = {value};"),
        4 => "{ int t = a[i]; a[i] = a[r]; a[r] = t; }".to_owned(),
        5 => format!("if ({condition}) r = i;"),
        6 => format!("assume({condition});"),
        7 => format!("assert(a[i] {comparison} {value} -> ({condition}));"),
        8 => format!("if (a[i] {comparison} {value}) break;"),
        9 => format!("if (i > 0 && a[i] % i {comparison} v / i) r = 0;"),
        _ => String::new(),
    }
}

/// A condition over `a[index]` for a range of `index`.
fn quantified(random: &mut Rng, index: &str, values: &[&str]) -> String {
    let (comparison, value) = (pick(random, &COMPARISONS), pick(random, values));
    let (low, quantifier) =
        (pick(random, &[0, 0, 1]), pick(random, &["forall", "forall", "exists"]));
    let range = format!("(int {index}) [{low} .. n - 1]");
    let plain = format!("a[{index}] {comparison} {value}");
    match random.u8(..8) {
        0 => format!(
            "{quantifier} (int {index}) [{low} .. n - 2] {{ a[{index}] {comparison} a[{index} + 1] }}"
        ),
        1 => format!("count {range} {{ {plain} }} {} 1", pick(random, &COMPARISONS)),
        2 if index == "k" => {
            format!("{quantifier} {range} {{ {} }}", quantified(random, "l", &["a[k]"]))
        }
        3 => format!("{quantifier} {range} {{ {index} > 0 && holds(a[{index} - 1], {value}) }}"),
        4 => format!("{quantifier} (int {index}) [0 .. n] {{ {plain} }}"),
        _ => format!("{quantifier} {range} {{ {plain} }}"),
    }
}
