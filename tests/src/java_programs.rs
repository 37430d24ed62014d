//! Random Java programs that javac accepts and that always end.
//!
//! Each is one class whose `static long run()` gives a hash of all that happened, in its order, or
//! throws. Every statement has a line of its own, so that a stack trace tells which one threw.

use fastrand::Rng;

const TYPES: [&str; 5] = ["byte", "short", "char", "int", "long"];
const ARITHMETIC: [&str; 11] = ["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", ">>>"];
const CLASSES: [&str; 4] = ["A", "B", "C", "D"];

#[rustfmt::skip]
const LITERALS: [&str; 16] = [
    "-1", "127", "-128", "255", "32767", "0x8000", "'a'", "'\\uffff'", "31", "033", "64",
    "Integer.MAX_VALUE", "-2147483648", "0xdeadbeef", "Long.MIN_VALUE", "4_294_967_297L",
];

#[rustfmt::skip]
const CAUGHT: [&str; 8] = [
    "ArithmeticException", "NullPointerException", "IndexOutOfBoundsException", "Minor", "Oops",
    "ClassCastException | NegativeArraySizeException", "RuntimeException", "Throwable",
];

#[rustfmt::skip]
const LIBRARY: [&str; 16] = [
    "Math.abs(#)", "Math.min(#, #)", "Math.max(#, #)", "Math.floorMod(#, #)", "Math.floorDiv(#, #)",
    "Long.compare(#, #)", "Long.bitCount(#)", "Long.numberOfLeadingZeros(#)", "Long.signum(#)",
    "Integer.numberOfTrailingZeros((int) #)", "Integer.numberOfLeadingZeros((int) #)",
    "Integer.highestOneBit((int) #)", "Integer.rotateLeft((int) #, (int) #)",
    "Integer.compareUnsigned((int) #, (int) #)", "Math.addExact(#, #)", "Math.multiplyExact(#, #)",
];

#[rustfmt::skip]
const REALS: [&str; 16] = [
    "0.1", "-0.0", "2.5f", "-.5", "1e300", "3e9f", "0x1.8p-3", "1_0.5d", "Double.NaN", "Float.MIN_VALUE",
    "Double.NEGATIVE_INFINITY", "Math.PI", "sf", "sd", "reals[0]", "reals[1]",
];

#[rustfmt::skip]
const OVER_REALS: [&str; 26] = [
    "(§ + §)", "(§ - #)", "(# * §)", "(§ / §)", "(§ % 7)", "(- §)", "((float) §)", "((double) #)", "see(§)",
    "($ ? § : #)", "(sf += §)", "(sd *= §)", "(reals[@] -= §)", "(sf++)", "(--sd)", "Math.abs(§)",
    "Math.min(§, §)", "Math.max(§, #)", "Math.sqrt(§)", "Math.floor(§)", "Math.ceil(§)", "Math.rint(§)",
    "Math.signum(§)", "Math.toRadians(§)", "Math.toDegrees(§)", "Float.intBitsToFloat((int) #)",
];

#[rustfmt::skip]
const OF_REALS: [&str; 10] = [
    "((int) see(§))", "((long) §)", "((byte) §)", "((char) §)", "(ss += §)", "Math.round(§)",
    "Double.compare(§, §)", "(§ < § ? 1 : 2)", "(§ != # ? 1 : 2)", "(Double.isFinite(§) ? 1 : 2)",
];

#[rustfmt::skip]
const OVER_TEXTS: [&str; 14] = [
    "(¶ + ¶)", "(¶ + (byte) #)", "(¶ + $)", "(¶ + (char) (# & 127))", "¶.substring(@)", "¶.trim()", "(text = cut(¶))",
    "¶.replace('a', ' ')", "Integer.toHexString((byte) # & 255)", "($ ? ¶ : ¶)", "¶.concat(¶)",
    "new StringBuilder(¶).reverse().toString()", "new StringBuilder(¶).insert(@, ¶).toString()", "¶.repeat(@)",
];

#[rustfmt::skip]
const OF_OBJECTS: [&str; 30] = [
    "¶.length()", "¶.charAt(@)", "¶.hashCode()", "¶.indexOf(¶)", "¶.compareTo(¶)", "(¶.equals(¶) ? 1 : 2)",
    "(¶.endsWith(¶) ? 1 : 2)", "Integer.parseInt(¶)", "(switch (¶) { case \"ab\" -> #; default -> 2; })",
    "(list.add((int) #) ? 1 : 2)", "(+ list.get(@))", "(+ list.remove(@))", "(+ list.set(@, (int) #))",
    "list.indexOf((int) #)", "list.hashCode()", "(list.removeIf(n -> n < si) ? 1 : 2)",
    "list.stream().filter(n -> n != si).mapToInt(n -> n * 3).sum()", "(+ map.merge(@, (long) #, Long::sum))",
    "(+ map.get(@))", "(+ map.getOrDefault(@, (long) #))", "(map.remove(@) == null ? 1 : 2)", "map.keySet().hashCode()",
    "(set.add(cut(¶)) ? 1 : 2)", "(set.remove(¶) ? 1 : 2)", "set.first().length()", "(deque.offerFirst((int) #) ? 1 : 2)",
    "(+ deque.removeLast())", "(+ deque.peek())", "((Integer) (int) # == (Integer) (int) # ? 1 : 2)",
    "(+ java.util.Collections.max(list))",
];

/// What a program has that uses strings and collections.
const OBJECTS: &str = "
static String text = \"ab\";
static String cut(String text) { return text.length() > 4 ? text.substring(0, 4) : text; }
static java.util.List<Integer> list = new java.util.ArrayList<>();
static java.util.Map<Integer, Long> map = new java.util.HashMap<>();
static java.util.TreeSet<String> set = new java.util.TreeSet<>();
static java.util.Deque<Integer> deque = new java.util.ArrayDeque<>();
static { list.add(5); list.add(200); map.put(1, 7L); set.add(\"a\"); deque.add(3); }
";

/// What every program has. `see` adds a value to the hash, and tells the overloads apart.
const COMMON: &str = "
static long hash;
static int see(int x) { hash = hash * 31 + x + 1; return x; }
static long see(long x) { hash = hash * 37 + x + 2; return x; }
static char see(char x) { hash = hash * 41 + x + 3; return x; }
static short see(short x) { hash = hash * 43 + x + 4; return x; }
static float see(float x) { hash = hash * 53 + Float.floatToIntBits(x); return x; }
static double see(double x) { hash = hash * 59 + Double.doubleToLongBits(x); return x; }
static boolean see(boolean x) { hash = hash * 47 + (x ? 5 : 6); return x; }
static long down(int n, long x) { return n <= 0 ? x : down(n - 1, see(x) + n) * 3 - n; }
static class Oops extends RuntimeException { int code; Oops(int code) { this.code = code; } }
static class Minor extends Oops { Minor() { super(see(7)); } }
enum Colour { RED, GREEN, BLUE }
interface I { long f(long x); default int g() { return see(11); } }
static int[] ints = { 1, 2, 3, 4 };
static byte[] bytes = new byte[4];
static long[][] grid = new long[2][2];
static byte sb; static short ss = -3; static char sc = 'x'; static int si = 9; static long sl;
static float sf = 1.5f; static double sd; static double[] reals = { 2, -7.25 };
static A first, second;
";

/// The text of the class `name`, without its closing brace.
pub fn open_class(name: &str, seed: u64) -> String {
    let mut writer = Writer { random: Rng::with_seed(seed), ..Writer::default() };
    writer.line(&format!("class {name} {{{COMMON}"));
    if seed % 2 == 1 {
        writer.line(OBJECTS);
        // A few kinds in each, since every use is a copy of the library's code.
        writer.of_objects = writer.random.choose_multiple(OF_OBJECTS, 5);
    }
    writer.classes();
    writer.method("static long callee(long x)");
    writer.has_callee = true;
    writer.method("static long body(long x)");
    writer.line("static long run() {\nfirst = new B(1);\nsecond = new C(2);");
    writer.line("for (int round = 0; round < 2; round++)");
    let call = match writer.random.u8(..4) {
        0 => "see(body(round));",
        _ => "try { see(body(round)); } catch (RuntimeException e) { see(-1); }",
    };
    writer.line(call);
    writer.line("for (int x : ints) see(x);\nfor (int x : bytes) see(x);");
    writer.line("for (long[] row : grid) for (long x : row) see(x);");
    writer.line("return see(sb) + see(ss) + see(sc) + see(si) + see(sl) + hash;\n}");
    writer.text
}

#[derive(Default)]
struct Writer {
    random: Rng,
    text: String,
    /// The integer variables in scope that may be assigned.
    variables: Vec<String>,
    /// The labels around, each with whether it is that of a loop.
    labels: Vec<(String, bool)>,
    names: usize,
    /// Whether the method `callee` may be called.
    has_callee: bool,
    /// Whether objects may be made and called, which their own code must not do.
    has_objects: bool,
    /// The integers that it takes from strings and collections.
    of_objects: Vec<&'static str>,
}

impl Writer {
    fn classes(&mut self) {
        let [early, late, field, own] = [(); 4].map(|()| self.random.u8(..));
        self.line(&format!(
            "static class Early {{ static int n = see({early}); }}
            static class Late extends Early {{
            static long v = see({late}) + n; static {{ v += si++; }}
            static int id(int x) {{ return x + (int) v; }} }}"
        ));
        self.line(&format!(
            "static class A implements I {{ byte b; int i = see({field}); long l; A next;
            A(int k) {{ l = see(k) + g(); }}
            class Inner {{ int bump() {{ return ++i + b; }} }}"
        ));
        self.method("public long f(long x)");
        self.line(&format!(
            "}}\nstatic class B extends A {{ int i = see({own}); B(int k) {{ super(k + 1); }}
            public int g() {{ return see(i) + super.i; }} }}
            static class C extends B {{ {{ b = 5; }} C(int k) {{ this(k, 3); }}
            C(int k, int j) {{ super(k * j); next = this; }}
            public long f(long x) {{ return super.f(x + i) ^ 1; }} }}
            static class D extends A {{ D(int k) {{ super(-k); }}"
        ));
        self.method("public long f(long x)");
        self.line("}");
        self.has_objects = true;
    }

    fn method(&mut self, head: &str) {
        self.line(&format!("{head} {{"));
        self.variables = vec!["x".into()];
        let (count, depth) =
            if self.has_callee { (3, 2) } else { (1, u32::from(self.has_objects)) };
        (0..count).for_each(|_| self.statement(depth));
        let result = self.integer(1);
        self.line(&format!("return {result};\n}}"));
    }

    fn block(&mut self, head: &str, depth: u32) {
        self.line(&format!("{head} {{"));
        let variables = self.variables.len();
        (0..self.random.u8(1..3)).for_each(|_| self.statement(depth));
        self.variables.truncate(variables);
        self.line("}");
    }

    fn statement(&mut self, depth: u32) {
        let line = match self.random.u8(..if depth == 0 { 11 } else { 18 }) {
            0 | 1 => {
                let (ty, name, value) = (self.pick(&TYPES), self.name("v"), self.integer(2));
                self.variables.push(name.clone());
                format!("{ty} {name} = ({ty}) {value};")
            }
            2..=4 => format!("{};", self.assignment(2)),
            5 | 6 => format!("see({});", self.integer(2)),
            7 if self.has_objects => {
                let place = self.pick(&["first", "second", "first.next", "second.next"]);
                format!("{place} = {};", self.object(2))
            }
            7 | 8 => self.array_statement(),
            9 | 10 => format!("if ({}) {};", self.truth(1), self.jump()),
            11 => {
                let head = format!("if ({})", self.truth(2));
                self.block(&head, depth - 1);
                return self.block("else", depth - 1);
            }
            12 | 13 => return self.labelled(depth - 1),
            14 => return self.switch(depth - 1),
            _ => return self.attempt(depth - 1),
        };
        self.line(&line);
    }

    fn array_statement(&mut self) -> String {
        let template = self.pick(&[
            "grid[@] = new long[] { #, # };",
            "grid[@] = grid[@];",
            "grid = new long[2][(int) (# % 3) + 1];",
            "ints = ints.clone();",
            "System.arraycopy(ints, @, ints, @, @);",
            "java.util.Arrays.fill(bytes, (byte) #);",
        ]);
        self.fill(template, 1)
    }

    fn jump(&mut self) -> String {
        let label = self.random.choice(&self.labels).cloned();
        match (self.random.u8(..6), label) {
            (0 | 1, Some((label, true))) => format!("continue {label}"),
            (0..=2, Some((label, _))) => format!("break {label}"),
            (3, _) => self.fill("throw new Oops((int) #)", 1),
            (4, _) => self.pick(&["throw new Minor()", "throw new IllegalStateException()"]).into(),
            _ => self.fill("return #", 2),
        }
    }

    fn labelled(&mut self, depth: u32) {
        let (label, counter, form) = (self.name("l"), self.name("k"), self.random.u8(..4));
        self.labels.push((label.clone(), form > 0));
        match form {
            0 => self.block(&format!("{label}:"), depth),
            1 => self.block(
                &format!("{label}: for (int {counter} = 0; {counter} < 2; see({counter}++))"),
                depth,
            ),
            2 => {
                self.variables.push(counter.clone());
                self.block(&format!("{label}: for (long {counter} : grid[1])"), depth);
                self.variables.pop();
            }
            _ => {
                self.block(&format!("int {counter} = 0; {label}: do"), depth);
                self.line(&format!("while (++{counter} < 2);"));
            }
        }
        self.labels.pop();
    }

    fn switch(&mut self, depth: u32) {
        let (head, mut cases) = match self.random.bool() {
            true => ("(int) # & 3", ["case 0", "case 1, 1 + 1", "default"]),
            false => ("Colour.values()[@]", ["case BLUE", "case RED", "default"]),
        };
        let (head, is_rule) = (self.fill(head, 2), self.random.bool());
        self.line(&format!("switch ({head}) {{"));
        self.random.shuffle(&mut cases);
        for case in &cases[self.random.usize(..2)..] {
            self.block(&format!("{case}{}", if is_rule { " ->" } else { ":" }), depth);
            if !is_rule && self.random.bool() {
                self.line("break;");
            }
        }
        self.line("}");
    }

    fn attempt(&mut self, depth: u32) {
        self.block("try", depth);
        let caught: Vec<&str> = CAUGHT.into_iter().filter(|_| self.random.u8(..4) == 0).collect();
        for class in &caught {
            let name = self.name("e");
            self.line(&format!("catch ({class} {name}) {{"));
            match self.random.u8(..4) {
                0 => self.line(&format!(
                    "see({name} instanceof Object && (Object) {name} instanceof Minor);"
                )),
                1 if *class == "Oops" => self.line(&format!("see({name}.code);")),
                1 => self.line(&format!("if (see(hash) % 2 == 0) throw {name}; // again")),
                _ => {}
            }
            self.block("", 0);
            self.line("}");
        }
        if caught.is_empty() || self.random.u8(..3) == 0 {
            self.block("finally", depth);
        }
    }

    /// An expression of any integer type that can follow a cast.
    fn integer(&mut self, depth: u32) -> String {
        if depth == 0 {
            return match self.random.u8(..4) {
                0 => format!("({})", self.pick(&LITERALS)),
                1 => self.random.u8(1..9).to_string(),
                _ => self.place(0),
            };
        }
        let uses_library =
            self.has_callee && !self.of_objects.is_empty() && self.random.u8(..5) == 0;
        let template = match self.random.u8(..if self.has_objects { 18 } else { 15 }) {
            _ if uses_library => self.pick(&self.of_objects.clone()).into(),
            0..=3 => format!("(# {} #)", self.pick(&ARITHMETIC)),
            4 => format!("({} #)", self.pick(&["-", "~", "+"])),
            5 => format!("(({}) #)", self.pick(&TYPES)),
            6 => "see(#)".into(),
            7 => "($ ? # : #)".into(),
            8 | 9 => return format!("({})", self.assignment(depth - 1)),
            10 | 11 => return self.place(depth),
            12 if self.random.bool() => self.pick(&OF_REALS).into(),
            12 => self.pick(&LIBRARY).into(),
            13 => self.pick(&["down(@, #)", "Late.id((int) #)", "grid[@].length"]).into(),
            14 => "(switch (@) { case 0 -> #; case 1 -> { see(0); yield #; } default -> 'c'; })"
                .into(),
            15 if self.has_callee => "callee(#)".into(),
            _ => self.pick(&["`.f(#)", "((I) `).f(#)", "`.g()", "`.new Inner().bump()"]).into(),
        };
        self.fill(&template, depth - 1)
    }

    /// An expression of a floating type that can follow a cast.
    fn real(&mut self, depth: u32) -> String {
        if depth == 0 && self.random.bool() {
            return format!("({})", self.pick(&REALS));
        }
        let template = self.pick(&OVER_REALS);
        self.fill(template, depth.saturating_sub(1))
    }

    fn string(&mut self, depth: u32) -> String {
        if self.random.u8(..3) > depth.min(1) as u8 {
            return self
                .pick(&["text", "text", "\"\"", "\"ab\"", "\" a\"", "\"-12\"", "\"7\""])
                .into();
        }
        let template = self.pick(&OVER_TEXTS);
        self.fill(template, depth.saturating_sub(1))
    }

    fn assignment(&mut self, depth: u32) -> String {
        let (place, step) = (self.place(depth), self.pick(&["++", "--"]));
        match self.random.u8(..6) {
            0 => format!("{place}{step}"),
            1 => format!("{step}{place}"),
            2 => {
                let template =
                    self.pick(&["ints[@] = (int) #", "grid[@][@] = #", "Late.v = #", "x = #"]);
                self.fill(template, depth)
            }
            _ => format!("{place} {}= {}", self.pick(&ARITHMETIC), self.integer(depth)),
        }
    }

    fn place(&mut self, depth: u32) -> String {
        let template = match self.random.u8(..if depth == 0 { 5 } else { 9 }) {
            0..=2 => return self.random.choice(&self.variables).cloned().unwrap_or_default(),
            3 | 4 => self.pick(&["sb", "ss", "sc", "si", "sl", "ints[1]", "Late.n"]),
            5 | 6 if self.has_objects => self.pick(&["`.b", "`.i", "`.l", "((B) `).i"]),
            _ => self.pick(&["ints[@]", "bytes[@]", "grid[@][@]", "Late.v"]),
        };
        self.fill(template, depth.saturating_sub(1))
    }

    fn truth(&mut self, depth: u32) -> String {
        let template = match self.random.u8(..if depth == 0 { 3 } else { 7 }) {
            3 => format!("($ {} $)", self.pick(&["&&", "||", "&", "|", "^", "=="])),
            4 => "!see($)".into(),
            5 if self.has_objects => format!("(` instanceof {})", self.pick(&CLASSES)),
            6 if self.has_objects => "(` == `)".into(),
            _ => format!("(# {} #)", self.pick(&["<", "<=", ">", ">=", "==", "!="])),
        };
        self.fill(&template, depth.saturating_sub(1))
    }

    /// An expression of type `A`.
    fn object(&mut self, depth: u32) -> String {
        let template = match self.random.u8(..if depth == 0 { 6 } else { 11 }) {
            0..=2 => "first".into(),
            3..=5 => "second".into(),
            6 => "`.next".into(),
            7 => "($ ? ` : `)".into(),
            8 => "(first = `)".into(),
            _ => format!("((A) new {}((int) #))", self.pick(&CLASSES)),
        };
        self.fill(&template, depth.saturating_sub(1))
    }

    /// Puts an integer for `#`, an index that is seldom bad for `@`, a condition for `$`, a floating-point
    /// number for `§`, a string for `¶` and an object for a backquote.
    fn fill(&mut self, template: &str, depth: u32) -> String {
        let piece = |hole: char| match hole {
            '#' => self.integer(depth),
            '@' if self.random.u8(..16) == 0 => format!("(int) ({} % 5)", self.integer(depth)),
            '@' => format!("((int) {} & 1)", self.integer(depth)),
            '§' => self.real(depth),
            '¶' => self.string(depth),
            '$' => self.truth(depth),
            '`' => self.object(depth),
            other => other.into(),
        };
        template.chars().map(piece).collect()
    }

    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.random.usize(..options.len())]
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn line(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
    }
}
